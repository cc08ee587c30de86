import os
from collections.abc import Sequence
from dataclasses import replace

import click

from hydrofreq.cli.batch import fit_with_progress, paths_argument, worker_options
from hydrofreq.cli.fitting import fitting_options
from hydrofreq.cli.options import Command, station_option
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.errors import OptionError
from hydrofreq.core.record import Record
from hydrofreq.core.workers import Workers
from hydrofreq.methods.pair.neighbours import analyse_neighbours
from hydrofreq.methods.pair.reader import read_pairs
from hydrofreq.methods.region.view import region_view, with_neighbours
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.records.origin import Station


def _positions(
    pairs: Sequence[tuple[Station, Station]], records: Sequence[Station]
) -> list[tuple[int, int]]:
    """A pair with an unreadable station drops out; that station is listed as failed."""
    place = {record: index for index, record in enumerate(records)}
    return [(place[one], place[other]) for one, other in pairs if one in place and other in place]


@click.command("region", cls=Command)
@paths_argument
@station_option
@fitting_options
@click.option(
    "--neighbours",
    is_flag=True,
    help="Also pair each station with its best neighbour, and compare BEV11 with Gumbel.",
)
@click.option(
    "--pairs", metavar="FILE", help="Do that for the pairs in a file, two names to a row."
)
@worker_options
@output_options(plot="every station's growth curve")
@reading_options
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: FitSettings,
    neighbours: bool,
    pairs: str | None,
    workers: Workers,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Fit every station in files or folders.

    Each station gets the numbers that `fit` would give it. One that cannot be read or fitted is
    listed with its reason, and the exit status is 3.

    \b
    Examples:
      hydrofreq region data/sinaloa.csv data/papaloapan.csv -o floods.csv
      hydrofreq region data/sinaloa.csv --neighbours
    """
    if (neighbours or pairs) and settings.minima:
        raise OptionError("--neighbours and --pairs are about floods; leave out --minima")
    files = find_files(paths)
    output.check([*files, pairs] if pairs else files)
    if pairs:
        # The list of pairs may well lie in the folder of stations.
        files = [file for file in files if os.path.realpath(file) != os.path.realpath(pairs)]
    found = read_all(files, stations, replace(reading, minima=settings.minima))
    records = [station for station in found if isinstance(station, Record)]
    listed = _positions(read_pairs(pairs, found, reading), records) if pairs else None
    view = region_view(fit_with_progress(found, settings, workers), settings)
    if neighbours or pairs:
        view = with_neighbours(view, analyse_neighbours(records, listed))
    output.deliver(view)
