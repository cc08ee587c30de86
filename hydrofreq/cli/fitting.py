"""The options that choose and compare fits, shared by `fit`, `region` and `report`."""

import click

from hydrofreq.cli import options
from hydrofreq.cli.thresholds import threshold_option
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.methods.single.settings import FitSettings

dist_option = click.option(
    "--dist",
    "distributions",
    type=click.Choice([*FAMILIES, "all"], case_sensitive=False),
    metavar="NAME",
    multiple=True,
    help=options.listing("Distribution, by all its methods; repeatable:", [*FAMILIES, "all"]),
)

method_option = click.option(
    "--method",
    "methods",
    type=click.Choice(list(METHOD_TITLES), case_sensitive=False),
    metavar="NAME",
    multiple=True,
    help=options.listing("Estimator; repeatable:", METHOD_TITLES),
)

_OPTIONS = [
    dist_option,
    method_option,
    options.select_option,
    options.periods_option(),
    options.level_option,
    options.interval_option,
    options.all_limits_option,
    options.flow_option,
    click.option("--life", type=int, metavar="YEARS", help="Give the risk over a design life."),
    options.minima_option,
    click.option(
        "--lower-bound",
        type=float,
        metavar="Q",
        help="Known least flow, for Castillo's bounded forms and quantile-beta.",
    ),
    click.option(
        "--upper-bound",
        type=float,
        metavar="Q",
        help="Known greatest flow, for Castillo's bounded forms.",
    ),
    click.option(
        "--tail-types", is_flag=True, help="Rank Castillo's types of tail on this record."
    ),
    threshold_option,
    click.option(
        "--systematic-only",
        is_flag=True,
        help="Ignore historical floods, and take each gauged peak as exact.",
    ),
    options.plotting_position_option,
    options.seed_option,
]

fitting_options = options.gathered("settings", FitSettings, _OPTIONS)
