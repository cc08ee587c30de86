import click

from hydrofreq.cli.options import Command, file_argument, settings_options, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.methods.counts.analysis import analyse_counts
from hydrofreq.methods.counts.reader import read_counts
from hydrofreq.methods.counts.settings import CountSettings
from hydrofreq.readers.options import ReadOptions


@click.command("counts", cls=Command)
@file_argument
@station_option
@settings_options("settings", CountSettings)
@output_options(plot="the observed and expected years")
@reading_options_without(["quantity", "durations", "season"])
def command(
    file: str,
    stations: tuple[str, ...],
    settings: CountSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Fit distributions to the number of floods a year.

    FILE holds a count for each year, or a table with the columns k,n: n years had k floods. Its
    last k may be open, as in 6+. The prefix zt- rules out a count of zero, and zm- gives zero a
    chance of its own; etnb is the truncated negative binomial. A FILE of - is standard input.

    \b
    Examples:
      hydrofreq counts examples/flood_counts.csv
      hydrofreq counts examples/flood_counts.csv --dist binomial --trials 12
    """
    output.check([file])
    output.deliver(analyse_counts(read_counts(file, reading, stations), settings))


# Counts have no unit and never come from a daily series, so these are refused, and not offered.
for parameter in command.params:
    if isinstance(parameter, click.Option) and parameter.name in ("unit", "min_coverage"):
        parameter.hidden = True
