import click

from hydrofreq.cli.batch import paths_argument
from hydrofreq.cli.options import Command, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.methods.flow_duration.analysis import analyse_flow_durations
from hydrofreq.methods.flow_duration.settings import FlowDurationSettings
from hydrofreq.readers import ReadOptions


@click.command("flow-duration", cls=Command)
@paths_argument
@station_option
@settings_options("settings", FlowDurationSettings)
@output_options(plot="the flow-duration curves")
@reading_options_without(["durations", "values"])
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: FlowDurationSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Q95 and the other percentiles of daily flows.

    Gives the flow-duration curve of each station's daily or finer flows, with confidence limits,
    the mean and the harmonic mean. Years with too little data are left out.

    \b
    Examples:
      hydrofreq flow-duration examples/daily.csv
      hydrofreq flow-duration examples/daily.csv --exceeded 5,50,95 --season 7-9
      hydrofreq flow-duration examples/daily.csv --monthly --plot months.png
    """
    files = find_files(paths)
    output.check(files)
    found = read_all(files, stations, reading, keep_dated=True)
    output.deliver(analyse_flow_durations(found, settings))
