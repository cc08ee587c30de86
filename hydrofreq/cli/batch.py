"""What the commands that take whole regions share: paths and workers."""

import click

from hydrofreq.cli.options import INPUT, settings_options
from hydrofreq.core.workers import Workers

paths_argument = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=INPUT)

worker_options = settings_options("workers", Workers)
