import os
from dataclasses import replace

import click

from hydrofreq.cli.batch import paths_argument, worker_options
from hydrofreq.cli.messages import progress
from hydrofreq.cli.options import Command, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.region.analysis import analyse_region, with_neighbours
from hydrofreq.methods.region.settings import NeighbourSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.records.durations import each_duration


@click.command("region", cls=Command)
@paths_argument
@station_option
@settings_options("settings", FitSettings)
@settings_options("pairing", NeighbourSettings)
@worker_options
@output_options(plot="every station's growth curve")
@reading_options
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: FitSettings,
    pairing: NeighbourSettings,
    workers: Workers,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Fit every station in files or folders.

    Each station gets the numbers that `fit` would give it. One that cannot be read or fitted is
    listed with its reason, and the exit status is 3.

    \b
    Examples:
      hydrofreq region data/sinaloa.csv data/papaloapan.csv -o floods.csv
      hydrofreq region data/sinaloa.csv --neighbours
    """
    pairing.refuse_minima(settings)
    files, pairs = find_files(paths), pairing.pairs
    output.check([*files, pairs] if pairs else files)
    if pairs:
        # The list of pairs may well lie in the folder of stations.
        files = [file for file in files if os.path.realpath(file) != os.path.realpath(pairs)]
    found = each_duration(
        lambda one: read_all(files, stations, one), replace(reading, minima=settings.minima)
    )
    with progress(say("Fitting"), sum(isinstance(one, Record) for one in found)) as advance:
        region = analyse_region(found, settings, workers, advance)
    output.deliver(with_neighbours(region, found, pairing, reading), workers)
