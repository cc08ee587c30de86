"""The index-flood method."""

from __future__ import annotations

from typing import Any

from hydrofreq.api.keywords import Stations, _settings
from hydrofreq.core.errors import OptionError
from hydrofreq.methods.pool.analysis import PoolSettings, analyse_pool
from hydrofreq.methods.pool.reader import as_summaries
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.readers.memory import as_records


def pool(
    stations: Stations | None = None,
    *,
    lmoments: Any = None,
    dist: str | None = None,
    **options: Any,
) -> PoolAnalysis:
    """The index-flood method, on `stations` as `fit_region` takes them or on a table of `lmoments`.

    `options` are those of `hydrofreq pool`: return_periods, level, index_flood, simulations and
    seed.
    """
    if (stations is None) == (lmoments is None):
        raise OptionError("give pool either stations or lmoments")
    sites = as_records(stations) if lmoments is None else as_summaries(lmoments)
    return analyse_pool(sites, PoolSettings(dist, **_settings(options)))
