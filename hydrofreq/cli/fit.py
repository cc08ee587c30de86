from dataclasses import replace

import click

from hydrofreq.cli.options import Command, declared, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import read_one
from hydrofreq.core.errors import InputError
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions


@click.command("fit", cls=Command)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@station_option
@declared("settings", FitSettings)
@output_options(plot="the frequency curves")
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    settings: FitSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Design floods with confidence limits for one station.

    Fits distributions to the annual maxima in FILE, compares them and selects one. Without
    --dist it compares Gumbel, Castillo, GEV, GLO, LN3, PE3 and LP3. A FILE of - is standard input.

    \b
    Examples:
      hydrofreq fit data/mezcala.csv
      hydrofreq fit data/tennessee.csv --dist gev -T 10,100 --plot curve.png
    """
    output.check([file])
    record = read_one(file, stations, replace(reading, minima=settings.minima))
    analysis = analyse(record, settings)
    view = analysis._view()
    if analysis.reason:
        output.deliver(replace(view, warnings=()))
        raise InputError(analysis.reason)
    output.deliver(view)
