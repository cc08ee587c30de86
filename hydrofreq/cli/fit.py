from dataclasses import replace

import click

from hydrofreq.cli.options import Command, file_argument, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import read_one
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.mixed.settings import KindSettings
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.readers import ReadOptions


@click.command("fit", cls=Command)
@file_argument
@station_option
@settings_options("settings", FitSettings)
@settings_options("kinds", KindSettings, "Mixed populations (floods of two kinds)")
@output_options(plot="the frequency curves")
@reading_options_without(["season"])
def command(
    file: str,
    stations: tuple[str, ...],
    settings: FitSettings,
    kinds: KindSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Design floods with confidence limits for one station.

    The answer is an average of the GEV, GLO and LN3 distributions, or for low flows of the gamma,
    Weibull and LP3, with single fits beside it for comparison. Name a --dist, --method or --select
    to get one of those instead. A FILE of - is standard input.

    \b
    Examples:
      hydrofreq fit data/mezcala.csv
      hydrofreq fit data/tennessee.csv --dist gev -T 10,100 --plot curve.png
      hydrofreq fit examples/historical.csv --dist lp3 --method bayes
      hydrofreq fit examples/daily.csv --minima --duration 7d
      hydrofreq fit examples/daily.csv --season 10-3 --season 4-9
    """
    output.check([file])
    reading = kinds.for_reader(replace(reading, minima=settings.minima))
    if kinds.flags and len(stations) < 2:
        from hydrofreq.methods.mixed.analysis import StationData, analyse_mixed

        output.deliver(analyse_mixed(StationData(file, *stations), reading, settings, kinds))
        return
    if len(reading.durations) > 1:
        from hydrofreq.methods.durations.analysis import analyse_durations

        result = analyse_durations(lambda one: read_one(file, stations, one), reading, settings)
        output.deliver(result)
        return
    analysis = analyse(read_one(file, stations, reading), settings)
    output.deliver(analysis)
