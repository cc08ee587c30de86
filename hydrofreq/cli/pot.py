import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import read_one
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import EXCESS_TITLES, USUAL_RATE, PotSettings
from hydrofreq.methods.pot.view import pot_view
from hydrofreq.readers.options import ReadOptions

rate_option = click.option(
    "--rate",
    type=float,
    metavar="N",
    help=f"Set the threshold to give N peaks a year.  [default: {USUAL_RATE:g}]",
)

_OPTIONS = [
    click.option(
        "--above",
        "--threshold",
        "threshold",
        type=float,
        metavar="Q",
        help="The threshold: use the peaks above this flow, in place of --rate.",
    ),
    rate_option,
    click.option(
        "--separation",
        type=float,
        metavar="DAYS",
        default=PotSettings.separation,
        help=f"Least time between independent peaks.  [default: {PotSettings.separation:g}]",
    ),
    click.option(
        "--trough",
        type=float,
        metavar="SHARE",
        default=PotSettings.trough,
        show_default=True,
        help="Between them the flow must fall to this share of the smaller; 1 asks for any fall.",
    ),
    click.option(
        "--dist",
        "distributions",
        type=click.Choice(list(EXCESS_TITLES), case_sensitive=False),
        metavar="NAME",
        multiple=True,
        help="Distribution of the excesses: exponential or gpa.  [default: the lower AICc]",
    ),
    options.periods_option(),
    options.level_option,
    options.seed_option,
]


@click.command("pot", cls=options.Command)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@options.station_option
@options.gathered("settings", PotSettings, _OPTIONS)
@output_options(plot="the curve, and aids to choosing the threshold")
@reading_options
def command(
    file: str,
    stations: tuple[str, ...],
    settings: PotSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Design floods from peaks over a threshold.

    Takes the independent peaks of the daily or finer series in FILE, fits their sizes and their
    yearly counts, and gives annual design floods beside those from the annual maxima. A FILE of -
    is standard input.

    \b
    Examples:
      hydrofreq pot examples/daily.csv
      hydrofreq pot examples/daily.csv --rate 2 --plot threshold.png
      hydrofreq pot examples/daily.csv --above 150 --separation 10 -T 10,100
    """
    output.check([file])
    output.deliver(pot_view(analyse_pot(read_one(file, stations, reading), settings)))
