from dataclasses import replace

import click

from hydrofreq.analysis.settings import FitSettings
from hydrofreq.analysis.workers import Workers
from hydrofreq.cli.batch import fit_with_progress, paths_argument, worker_options
from hydrofreq.cli.fitting import fitting_options
from hydrofreq.cli.options import Command, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.readers import ReadOptions
from hydrofreq.render.region import region_view


@click.command("region", cls=Command)
@paths_argument
@station_option
@fitting_options
@worker_options
@output_options(plot="every station's growth curve")
@reading_options
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: FitSettings,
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
    files = find_files(paths)
    output.check(files)
    records = read_all(files, stations, replace(reading, minima=settings.minima))
    output.deliver(region_view(fit_with_progress(records, settings, workers), settings))
