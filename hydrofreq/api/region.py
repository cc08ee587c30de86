"""Many stations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Unpack

from hydrofreq.api.keywords import (
    FitKeywords,
    Names,
    Path,
    Stations,
    documented,
    stations_from,
)
from hydrofreq.api.single import fit_settings
from hydrofreq.core.options import settings_from
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.region.analysis import analyse_region, with_neighbours
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.region.settings import NeighbourSettings
from hydrofreq.readers import ReadOptions


@documented(FitSettings, NeighbourSettings, Workers, ReadOptions)
def fit_region(
    stations: Stations,
    *,
    station: Names | None = None,
    neighbours: bool = False,
    pairs: Path | Iterable[Sequence[str]] | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    distributions: Names | None = None,
    methods: Names | None = None,
    **keywords: Unpack[FitKeywords],
) -> RegionAnalysis:
    """`fit` for many stations.

    `stations` is files or folders, a list of Records, a mapping from names to data, or a DataFrame.
    `station` chooses some of them by name. `pairs` may also be a list of pairs of names.
    `distributions` and `methods` are other spellings of `dist` and `method`.

    >>> import hydrofreq
    >>> region = hydrofreq.fit_region("data/sinaloa.csv", return_periods=100)
    >>> len(region.analysed), len(region.design_frame())
    (7, 7)
    """
    settings = fit_settings(keywords, distributions, methods)
    reading = settings_from(ReadOptions, keywords, minima=settings.minima)
    pairing, workers = settings_from(NeighbourSettings, locals()), settings_from(Workers, locals())
    pairing.refuse_minima(settings)
    found = stations_from(stations, station, reading)
    return with_neighbours(analyse_region(found, settings, workers), found, pairing, reading)
