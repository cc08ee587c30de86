"""What the commands that take whole regions share: paths, workers and progress."""

from collections.abc import Sequence

import click

from hydrofreq.cli.messages import progress
from hydrofreq.cli.options import declared
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.workers import Workers
from hydrofreq.methods.region.result import RegionAnalysis, analyse_region
from hydrofreq.methods.single.settings import FitSettings

paths_argument = click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(allow_dash=True, readable=False),
)

worker_options = declared("workers", Workers)


def fit_with_progress(
    stations: Sequence[Record | FailedStation],
    settings: FitSettings,
    workers: Workers,
    with_band: bool = False,
) -> RegionAnalysis:
    with progress(
        say("Fitting"), sum(isinstance(station, Record) for station in stations)
    ) as advance:
        return analyse_region(stations, settings, workers, advance, with_band)
