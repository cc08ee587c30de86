"""Rainfall intensity-duration-frequency curves."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from typing import TypeAlias, Unpack

from hydrofreq.api.keywords import Data, Names, Numbers, Path, ReadingKeywords, documented
from hydrofreq.core import defaults
from hydrofreq.core.options import settings_from, several
from hydrofreq.methods.idf.analysis import read_and_analyse
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.readers.options import ReadOptions

Length: TypeAlias = str | timedelta


@documented(IdfSettings, ReadOptions, without=["duration"])
def fit_idf(
    data: Data,
    *,
    durations: Length | Iterable[Length] = (),
    model: str = "joint",
    dist: Names = (),
    method: Names = (),
    select: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = defaults.LEVEL,
    interval: str = "auto",
    seed: int = defaults.SEED,
    correct_fixed_interval: bool = False,
    equation_from: str = "design",
    storm: Length | None = None,
    storm_step: Length | None = None,
    duration_unit: str | None = None,
    step: Length | None = None,
    unlisted_dry: bool = False,
    hour_ratio: float | None = None,
    ratios: str | Path | None = None,
    storm_shape: str | Path = "blocks",
    storm_peak: float | None = None,
    warming: float | None = None,
    factor: float | None = None,
    separation: float = 1.0,
    trough: float = 0.75,
    station: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> IdfAnalysis:
    """Design rainfall by duration and return period, with limits, equations and a design storm.

    `data` is a file that `hydrofreq idf` reads, a Series of rain indexed by time, a Record read
    from one, or a DataFrame of annual maxima with a column for each duration. `station` picks one
    from a file of several.

    >>> import hydrofreq
    >>> result = hydrofreq.fit_idf("examples/rain_maxima.csv", return_periods=[10, 100])
    >>> result.design_frame().shape
    (16, 10)
    >>> [round(rain.estimate) for rain in result.curve("45min").floods([10, 100])]
    [28, 43]
    """
    settings = settings_from(IdfSettings, locals() | {**keywords})
    reading = settings_from(ReadOptions, keywords)
    return read_and_analyse(data, several(station), reading, settings)
