import os
from collections.abc import Sequence

import click

from hydrofreq.cli import options
from hydrofreq.cli.batch import paths_argument
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options_without
from hydrofreq.cli.stations import find_files, read_all
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.methods.pool.analysis import analyse_pool
from hydrofreq.methods.pool.reader import Site, holds_lmoments, read_sites
from hydrofreq.methods.pool.settings import PoolSettings
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import named_stations


def _read(files: Sequence[str], names: Sequence[str], reading: ReadOptions) -> Sequence[Site]:
    if len(files) == 1:
        return named_stations(read_sites(files[0], reading), names, files[0])
    for file in files:
        # A pipe can be read only once, and that is left to `read_all`.
        if os.path.isfile(file) and holds_lmoments(file, reading):  # noqa: PTH113
            raise InputError(
                say(
                    "{file} is a table of L-moments, which is a whole region; give it alone, or "
                    "give only files of records",
                    file=file,
                )
            )
    return read_all(files, names, reading)


@click.command("pool", cls=options.Command)
@paths_argument
@options.station_option
@options.settings_options("settings", PoolSettings)
@output_options(plot="the L-moment ratio diagram and the growth curve")
@reading_options_without(["name"])
def command(
    paths: tuple[str, ...],
    stations: tuple[str, ...],
    settings: PoolSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Pool stations by the index-flood method.

    Regional frequency analysis by L-moments. Tests whether the sites form one region (Hosking and
    Wallis), fits its growth curve, and gives each site's floods with limits. PATH is records, in
    files or folders, or one table of L-moments with the columns name, n, mean, t, t_3, t_4 and
    perhaps t_5. Repeat --station to choose the sites. One that cannot be used is listed with its
    reason, and the exit status is 3. Where the sites are not alike, or one has no gauge, see
    `hydrofreq network`.

    \b
    Examples:
      hydrofreq pool data/sinaloa.csv
      hydrofreq pool data/sinaloa.csv --index-flood 850 --plot region.png
    """
    files = find_files(paths)
    output.check(files)
    output.deliver(analyse_pool(_read(files, stations, reading), settings))
