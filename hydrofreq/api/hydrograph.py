"""Design hydrographs."""

from __future__ import annotations

from datetime import timedelta
from typing import Unpack

from hydrofreq.api.keywords import Data, Names, Numbers, ReadingKeywords, documented
from hydrofreq.core import defaults
from hydrofreq.core.options import settings_from
from hydrofreq.methods.hydrograph.analysis import analyse_hydrograph
from hydrofreq.methods.hydrograph.result import HydrographAnalysis
from hydrofreq.methods.hydrograph.settings import HydrographSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record


@documented(ReadOptions, HydrographSettings, without=["values"])
def design_hydrograph(
    data: Data,
    *,
    length: str | timedelta = "10d",
    pattern: int | None = None,
    step: str | timedelta | None = None,
    dist: Names | None = None,
    method: Names | None = None,
    select: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | Names | None = None,
    level: float = defaults.LEVEL,
    interval: str = "auto",
    seed: int = defaults.SEED,
    shape_prior: tuple[float, float] | str | None = None,
    factor: float | None = None,
    station: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> HydrographAnalysis:
    """A design hydrograph for each return period, from daily or finer flows.

    `data` is a file, a Record or a Series indexed by date. `station` picks one of several.

    >>> import hydrofreq
    >>> result = hydrofreq.design_hydrograph("examples/daily.csv", length="3d")
    >>> result.hydrographs[0].flows.round().tolist()
    [249.0, 595.0, 386.0]
    """
    duration = keywords.pop("duration", None)
    settings = settings_from(HydrographSettings, locals())
    record = as_record(data, None, reading=settings_from(ReadOptions, keywords), station=station)
    return analyse_hydrograph(record, settings)
