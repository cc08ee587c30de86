from dataclasses import replace

import click

from hydrofreq.cli.options import Command, listing, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.methods.counts.model.estimators import METHODS
from hydrofreq.methods.counts.model.families import FAMILIES
from hydrofreq.methods.counts.reader import read_counts
from hydrofreq.methods.counts.result import analyse_counts
from hydrofreq.methods.counts.view import counts_view
from hydrofreq.readers.options import ReadOptions


@click.command("counts", cls=Command)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@station_option
@click.option(
    "--dist",
    "distributions",
    type=click.Choice([*FAMILIES, "all"], case_sensitive=False),
    metavar="NAME",
    multiple=True,
    help=listing("Distribution; repeatable. By default, all of:", FAMILIES),
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(METHODS, case_sensitive=False),
    multiple=True,
    help="Moments or maximum likelihood.  [default: both]",
)
@click.option(
    "--trials", type=int, metavar="M", help="The binomial's m, if known.  [default: estimated]"
)
@output_options()
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    distributions: tuple[str, ...],
    methods: tuple[str, ...],
    trials: int | None,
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
    if len(stations) > 1:
        raise OptionError(f"--station is given {len(stations)} times; this command takes one")
    output.check([file])
    analysis = analyse_counts(read_counts(file, reading, stations), distributions, methods, trials)
    settings = {"distributions": distributions, "methods": methods, "trials": trials}
    view = counts_view(analysis, settings)
    if analysis.reason:
        output.deliver(replace(view, warnings=()))
        raise InputError(analysis.reason)
    output.deliver(view)


# Counts have no unit and never come from a daily series, so help does not offer these.
for parameter in command.params:
    if isinstance(parameter, click.Option) and parameter.name in ("unit", "min_coverage"):
        parameter.hidden = True
