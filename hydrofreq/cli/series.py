from dataclasses import replace

import click

from hydrofreq.cli.options import Command, CommonOption, file_argument, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core.shared_options import MINIMA
from hydrofreq.methods.series.reader import read_series
from hydrofreq.methods.series.view import SeriesView
from hydrofreq.readers import ReadOptions


@click.command("series", cls=Command)
@file_argument
@station_option
@click.option(MINIMA.flag, is_flag=True, cls=CommonOption, help=MINIMA.help)
@click.option(
    "--explain",
    is_flag=True,
    cls=CommonOption,
    help="Show each column's role and why, and the options that state the same.",
)
@output_options()
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    minima: bool,
    explain: bool,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Show the annual values as read, and what was left out.

    Lists what the reader inferred about FILE, the values that other commands will use, and
    everything left out, with the reason. The CSV output is valid input, and remembers its
    duration, season and kind of year. A FILE of - is standard input.

    \b
    Examples:
      hydrofreq series data/mezcala.csv
      hydrofreq series data/papaloapan.csv --station Canton -o canton.csv
      hydrofreq series examples/daily.csv --minima --duration 1d,7d,30d
    """
    output.check([file])
    reading = replace(reading, minima=minima, explain=explain)
    output.deliver(SeriesView(read_series(file, stations, reading), reading))
