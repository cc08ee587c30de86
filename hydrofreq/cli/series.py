from dataclasses import replace

import click

from hydrofreq.cli.options import Command, minima_option, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.methods.series.view import series_view
from hydrofreq.readers import ReadOptions, pick_stations, read_stations


@click.command("series", cls=Command)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@station_option
@minima_option
@output_options()
@reading_options
def command(
    file: str, stations: tuple[str, ...], minima: bool, output: Output, reading: ReadOptions
) -> None:
    """Show the annual maxima as read, and what was left out.

    Lists what the reader inferred about FILE, the values that other commands will use, and
    everything left out, with the reason. The CSV output is valid input. A FILE of - is standard
    input.

    \b
    Examples:
      hydrofreq series data/mezcala.csv
      hydrofreq series data/papaloapan.csv --station Canton -o canton.csv
    """
    output.check([file])
    reading = replace(reading, minima=minima)
    found = read_stations(file, reading)
    chosen = list(dict.fromkeys(pick_stations(found, stations, file))) if stations else found
    output.deliver(series_view(chosen, reading))
