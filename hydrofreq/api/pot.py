"""Peaks over a threshold."""

from __future__ import annotations

from typing import Unpack

from hydrofreq.api.keywords import Data, Names, Numbers, ReadingKeywords, documented
from hydrofreq.core import defaults
from hydrofreq.core.options import settings_from
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.options import ReadOptions


@documented(PotSettings, ReadOptions, without=["duration", "season"])
def fit_pot(
    data: Data,
    *,
    above: float | None = None,
    rate: float | None = None,
    separation: float = PotSettings.separation,
    trough: float = PotSettings.trough,
    dist: Names = (),
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = defaults.LEVEL,
    seed: int = defaults.SEED,
    flows: Numbers = (),
    life: int | None = None,
    factor: float | None = None,
    station: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> PotAnalysis:
    """Design floods from the peaks over a threshold, beside those from the annual maxima.

    `data` is a daily or finer series: a file, a Record, or a Series indexed by date. It may also
    be an NRFA .PT file. `station` picks one from a file or a table of several.

    >>> import hydrofreq
    >>> result = hydrofreq.fit_pot("examples/daily.csv", above=150, return_periods=100)
    >>> len(result.peaks), round(result.selected.design_floods[0].estimate)
    (21, 459)
    """
    settings = settings_from(PotSettings, locals())
    record = as_record(data, reading=settings_from(ReadOptions, keywords), station=station)
    return analyse_pot(record, settings)
