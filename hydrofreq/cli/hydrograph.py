import click

from hydrofreq.cli.options import Command, file_argument, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import read_one
from hydrofreq.methods.hydrograph.analysis import analyse_hydrograph
from hydrofreq.methods.hydrograph.settings import HydrographSettings
from hydrofreq.readers import ReadOptions


@click.command("hydrograph", cls=Command)
@file_argument
@station_option
@settings_options("settings", HydrographSettings)
@output_options(plot="the hydrographs")
@reading_options_without(["durations", "values"])
def command(
    file: str,
    stations: tuple[str, ...],
    settings: HydrographSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """A design hydrograph, with the right peak and volumes.

    Fits the flood volumes of the daily or finer flows in FILE, and shapes a hydrograph that holds
    them: by alternating blocks, or by balancing an observed flood. Its CSV opens with hours and
    flow, for a routing program.

    \b
    Examples:
      hydrofreq hydrograph examples/daily.csv -T 100 --length 10d
      hydrofreq hydrograph examples/daily.csv --pattern 2010 -o inflow.csv
    """
    output.check([file])
    output.deliver(analyse_hydrograph(read_one(file, stations, reading), settings))
