import os
from collections.abc import Sequence
from typing import Any

import click

from hydrofreq.cli import options
from hydrofreq.cli.batch import paths_argument
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.errors import InputError
from hydrofreq.methods.pool.analysis import Site, analyse_pool
from hydrofreq.methods.pool.model.growth import DISTRIBUTIONS
from hydrofreq.methods.pool.reader import holds_lmoments, read_sites
from hydrofreq.methods.pool.result import SIMULATIONS, PoolSettings
from hydrofreq.methods.pool.view import pool_view
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import find_station

_OPTIONS = [
    click.option(
        "--dist",
        "distribution",
        type=click.Choice(DISTRIBUTIONS, case_sensitive=False),
        metavar="NAME",
        help=f"Growth curve: one of {', '.join(DISTRIBUTIONS)}.  [default: the smallest |Z|]",
    ),
    options.periods_option(),
    options.level_option,
    click.option(
        "--index-flood",
        type=float,
        metavar="Q",
        help="Give the floods of an ungauged site whose mean annual flood is Q.",
    ),
    click.option(
        "--simulations",
        type=int,
        metavar="N",
        default=SIMULATIONS,
        show_default=True,
        help="Regions to simulate, for the tests and for the limits.",
    ),
    options.seed_option,
]


def _read(files: Sequence[str], names: Sequence[str], reading: ReadOptions) -> Sequence[Site]:
    if len(files) == 1:
        sites: Sequence[Any] = read_sites(files[0], reading)
        chosen = (find_station(sites, name, files[0]) for name in names)
        return list(dict.fromkeys(chosen)) or sites
    for file in files:
        # A pipe can be read only once, and that is left to `read_all`.
        if os.path.isfile(file) and holds_lmoments(file, reading):  # noqa: PTH113
            raise InputError(
                f"{file} is a table of L-moments, which is a whole region; give it alone, or "
                "give only files of records"
            )
    return read_all(files, names, reading)


@click.command("pool", cls=options.Command)
@paths_argument
@options.station_option
@options.gathered("settings", PoolSettings, _OPTIONS)
@output_options(plot="the L-moment ratio diagram and the growth curve")
@reading_options
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: PoolSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Pool stations by the index-flood method.

    Tests whether the sites form one region (Hosking and Wallis), fits its growth curve, and gives
    each site's floods with limits. PATH is records, in files or folders, or one table of L-moments
    with the columns name, n, mean, t, t_3, t_4 and perhaps t_5. Repeat --station to choose the
    sites. One that cannot be used is listed with its reason, and the exit status is 3.

    \b
    Examples:
      hydrofreq pool data/sinaloa.csv
      hydrofreq pool data/sinaloa.csv --index-flood 850 --plot region.png
    """
    files = find_files(paths)
    output.check(files)
    output.deliver(pool_view(analyse_pool(_read(files, stations, reading), settings)))
