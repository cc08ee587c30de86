"""The index-flood method."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from hydrofreq.api.keywords import (
    Names,
    Numbers,
    ReadingKeywords,
    Stations,
    documented,
    stations_from,
)
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import settings_from, several
from hydrofreq.methods.pool.analysis import analyse_pool
from hydrofreq.methods.pool.reader import Site, as_summaries, read_sites
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.methods.pool.settings import PoolSettings
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import named_stations

if TYPE_CHECKING:
    import pandas as pd


@documented(PoolSettings, ReadOptions, without=["name"])
def pool(
    stations: Stations | None = None,
    *,
    lmoments: pd.DataFrame
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | str
    | PathLike[str]
    | None = None,
    station: Names | None = None,
    dist: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = 0.9,
    index_flood: float | None = None,
    simulations: int = 2000,
    seed: int = 1995,
    flows: Numbers | None = None,
    life: int | None = None,
    factor: float | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> PoolAnalysis:
    """Pool sites by the index-flood method of Hosking and Wallis.

    Give `stations`, as `fit_region` takes them, or `lmoments`, a table with the columns name, n,
    mean, t, t_3, t_4 and perhaps t_5. `station` names the sites to keep.

    >>> import hydrofreq as hf
    >>> region = hf.pool("data/sinaloa.csv", return_periods=100)
    >>> len(region.sites), region.heterogeneity.verdict
    (7, 'acceptably homogeneous')
    """
    settings, reading = settings_from(PoolSettings, locals()), settings_from(ReadOptions, keywords)
    if (stations is None) == (lmoments is None):
        raise OptionError(say("give pool either `stations` or `lmoments`"))
    given = lmoments if stations is None else stations
    sites: Sequence[Site]
    names, where = several(station), say("the input")
    if isinstance(given, str | PathLike) and not Path(given).is_dir():
        sites = named_stations(read_sites(fspath(given), reading), names, fspath(given))
    elif stations is None:
        sites = named_stations(as_summaries(lmoments, reading), names, where)
    else:
        reading.duration  # noqa: B018 (it refuses several, which would be pooled as more sites)
        sites = stations_from(stations, names, reading)
    return analyse_pool(sites, settings)
