"""What the commands that take whole regions share: paths and workers."""

import click

from hydrofreq.cli.options import declared
from hydrofreq.core.workers import Workers

paths_argument = click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(allow_dash=True, readable=False),
)

worker_options = declared("workers", Workers)
