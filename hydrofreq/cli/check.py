from dataclasses import replace

import click

from hydrofreq.cli.options import Command, file_argument, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import read_one
from hydrofreq.methods.screening.analysis import screen
from hydrofreq.methods.screening.settings import ScreeningSettings
from hydrofreq.readers import ReadOptions


@click.command("check", cls=Command)
@file_argument
@station_option
@settings_options("settings", ScreeningSettings)
@output_options(plot="the record and its correlogram")
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    settings: ScreeningSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Test a record for trend, breaks, dependence and outliers.

    A frequency analysis assumes independent years from one population. Each failed test is a
    warning, so --strict turns it into exit status 3.

    \b
    Example:
      hydrofreq check data/sinaloa.csv --station Zopilote
    """
    output.check([file])
    reading = replace(reading, minima=settings.minima)
    output.deliver(screen(read_one(file, stations, reading), settings))
