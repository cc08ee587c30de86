"""Two stations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike, fspath
from typing import Unpack

from hydrofreq.api.keywords import Data, Names, Numbers, ReadingKeywords, documented
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import refuse, settings_from, several
from hydrofreq.core.record import Record
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.reader import read_pair
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.readers.memory import as_record, as_records
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations


@documented(PairSettings, ReadOptions, without=["name"])
def fit_pair(
    first: Data,
    second: Data | None = None,
    *,
    station: Names | None = None,
    model: str = "bev11",
    method: str | None = None,
    dependence: str = "logistic",
    all_years: bool = False,
    flows: Iterable[Sequence[float]] = (),
    joint: bool = False,
    select: str = "se",
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = 0.9,
    interval: str = "auto",
    all_limits: bool = False,
    seed: int = 1995,
    factor: float | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> PairAnalysis:
    """Analyse two stations together with a bivariate extreme-value model.

    Give two records with years, two files, or one file or table that holds both; `station` names
    those to take. `flows` is a list of pairs, each with a flow for either station.

    >>> import hydrofreq as hf
    >>> pair = hf.fit_pair("data/papaloapan.csv", station=["Canton", "La Estrella"])
    >>> pair.joint.n_common, round(pair.joint.m, 2)
    (17, 1.85)
    """
    settings, reading = settings_from(PairSettings, locals()), settings_from(ReadOptions, keywords)
    given = [first] if second is None else [first, second]
    files = [fspath(one) for one in given if isinstance(one, str | PathLike)]
    if len(files) == len(given):
        records = read_pair(files, several(station), reading)
    elif second is None:
        records = _both_of(first, several(station), reading)
    else:
        if station:
            refuse(["--station"], say("the stations are not both from files"))
        records = [as_record(one, reading=reading) for one in given]
    return analyse_pair(records[0], records[1], settings)


def _both_of(table: Data, names: Sequence[str], reading: ReadOptions) -> list[Record]:
    found = as_records(table, reading) if getattr(table, "ndim", 1) == 2 else []
    if len(found) < 2 or len(names) not in (0, 2):
        raise OptionError(say("give a second station, or a file that holds both"))
    both = [one.station for one in found] if len(found) == 2 else []
    return pick_stations(found, [str(name) for name in names] or both, say("the table"))
