import os

import click

from hydrofreq.cli.batch import paths_argument, worker_options
from hydrofreq.cli.messages import progress
from hydrofreq.cli.options import INPUT, Command, CommonOption, settings_options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.messages import say
from hydrofreq.core.workers import Workers
from hydrofreq.methods.network.analysis import analyse_network, gather
from hydrofreq.methods.network.settings import NetworkSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.records.durations import each_duration


@click.command("network", cls=Command)
@paths_argument
@click.option(
    "--sites",
    type=INPUT,
    metavar="FILE",
    cls=CommonOption,
    help="A table of stations, with latitude, longitude and catchment descriptors as far as they "
    "are known. One that has no record is an ungauged site.",
)
@click.option(
    "--station",
    "stations",
    metavar="NAME",
    multiple=True,
    cls=CommonOption,
    help="Answer only for this site; repeatable. All the gauges still lend.",
)
@settings_options("settings", NetworkSettings)
@worker_options
@output_options(plot="the map, and a site's curve alone and with the network")
@reading_options_without(["name"])
def command(
    paths: tuple[str, ...],
    sites: str | None,
    stations: tuple[str, ...],
    settings: NetworkSettings,
    workers: Workers,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Floods at short records and ungauged sites, from all gauges.

    Every gauge in the files or folders lends what it can, by its place, its catchment and the
    floods that it shares. A site that cannot be answered is listed with its reason, and the exit
    status is 3. -o NAME.geojson writes the sites as points for a GIS.

    \b
    Examples:
      hydrofreq network data/papaloapan.csv --sites examples/network_sites.csv --validate
      hydrofreq network data/papaloapan.csv --sites examples/network_sites.csv --station Bridge
    """
    files = find_files(paths)
    output.check([*files, sites] if sites else files)
    if sites:
        # The table of sites may well lie in the folder of stations.
        files = [
            file for file in files if os.path.realpath(file) != os.path.realpath(sites)
        ] or files
    assembly = gather(each_duration(lambda one: read_all(files, (), one), reading), sites, reading)
    with progress(say("Fitting"), len(stations or assembly.records)) as advance:
        network = analyse_network(assembly, stations, settings, workers, advance)
    output.deliver(network, workers)
