from collections.abc import Sequence

import click

from hydrofreq.cli import options
from hydrofreq.cli.output import Output, output_options
from hydrofreq.cli.reading import reading_options
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.record import Record
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.model.curves import MODELS
from hydrofreq.methods.pair.model.dependence import DEPENDENCES
from hydrofreq.methods.pair.model.fitting import METHODS
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pair.view import pair_view
from hydrofreq.readers import read_stations
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations

all_years_option = click.option(
    "--all-years",
    is_flag=True,
    help="Use both whole records, so that the longer helps the shorter.",
)

joint_option = click.option(
    "--joint",
    is_flag=True,
    help="Give the most likely pairs of flows, and the flood below a confluence.",
)

_OPTIONS = [
    click.option(
        "--model",
        type=click.Choice(list(MODELS), case_sensitive=False),
        metavar="NAME",
        default="bev11",
        help="Margins: bev11 is Gumbel at both stations, bev12 GEV at the second, bev22 GEV at "
        "both.  [default: bev11]",
    ),
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        help="Estimator of the joint fit.  [default: pome for the logistic bev11 on common years, "
        "else ml]",
    ),
    click.option(
        "--dependence",
        type=click.Choice(list(DEPENDENCES), case_sensitive=False),
        metavar="NAME",
        default="logistic",
        help="Model of the dependence: logistic or mixed.  [default: logistic]",
    ),
    all_years_option,
    click.option(
        "--flows",
        type=options.Numbers(),
        metavar="Q1,Q2",
        multiple=True,
        help="Give the joint return periods of a flow at each station; repeatable.",
    ),
    joint_option,
    options.select_option,
    options.periods_option(),
    options.level_option,
    options.interval_option,
    options.all_limits_option,
    options.seed_option,
]


def read_pair(files: Sequence[str], names: Sequence[str], reading: ReadOptions) -> list[Record]:
    """Two stations of one file, or one of each of two. A lone name goes where it is needed."""
    if len(files) > 2 or len(names) > 2:
        extra = f"{len(files)} files" if len(files) > 2 else f"--station {len(names)} times"
        raise OptionError(
            f"a pair has two stations, and you gave {extra}; `hydrofreq region` takes several"
        )
    found = {file: read_stations(file, reading) for file in dict.fromkeys(files)}
    if len(files) == 1:
        (file,), (stations,) = found, found.values()
        if len(stations) == 1:
            raise InputError(f"{file} holds one station; give its neighbour's file as well")
        if len(names) == 1:
            raise OptionError("--station is given once; give it twice, once for each station")
        if not names and len(stations) > 2:
            raise InputError(
                f"{file} holds {len(stations):,} stations: "
                f"{list_some([one.station for one in stations])}. Choose two with --station NAME."
            )
        return pick_stations(stations, names or [one.station for one in stations], file)
    wanted = [[name] for name in names]
    if len(names) < 2:
        wanted = [[], list(names)] if len(found[files[0]]) == 1 else [list(names), []]
        if all(len(stations) == 1 for stations in found.values()) and names:
            raise OptionError("each file holds one station; leave out --station")
    return [
        pick_stations(found[file], name, file)[0] for file, name in zip(files, wanted, strict=True)
    ]


@click.command("pair", cls=options.Command)
@click.argument(
    "files",
    metavar="FILE [FILE]",
    nargs=-1,
    required=True,
    type=click.Path(allow_dash=True, readable=False),
)
@options.station_option
@options.gathered("settings", PairSettings, _OPTIONS)
@output_options(plot="the pairs with their contours, and each station's curves")
@reading_options
def command(
    files: tuple[str, ...],
    stations: tuple[str, ...],
    settings: PairSettings,
    output: Output,
    reading: ReadOptions,
) -> None:
    """Analyse two stations together with a bivariate model.

    Takes two stations of one FILE, or one from each of two. Fits them jointly on the years that
    both have, and sets that beside each station's own fits. A neighbour sharpens a station's
    floods only through the years that the station lacks: use --all-years for that.

    \b
    Examples:
      hydrofreq pair data/papaloapan.csv --station Canton --station "La Estrella"
      hydrofreq pair data/sinaloa.csv --station Urique --station Chinipas --joint
    """
    output.check(files)
    first, second = read_pair(files, stations, reading)
    result = analyse_pair(first, second, settings, with_band=output.plot is not None)
    output.deliver(pair_view(result))
