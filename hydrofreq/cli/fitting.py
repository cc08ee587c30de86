"""The options that choose and compare fits, shared by `fit`, `region` and `report`."""

import click

from hydrofreq.cli import options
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

fitting_options = options.declared("settings", FitSettings)
