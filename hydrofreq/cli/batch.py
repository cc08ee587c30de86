"""What the commands that take whole regions share: paths and workers."""

import click

from hydrofreq.cli.options import INPUT, declared
from hydrofreq.core.workers import Workers

paths_argument = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=INPUT)

worker_options = declared("workers", Workers)
