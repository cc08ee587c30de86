"""One station's fits."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Unpack, cast

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, FitKeywords, Names, documented
from hydrofreq.core.options import settings_from
from hydrofreq.core.record import Record
from hydrofreq.distributions.base import Distribution
from hydrofreq.fitting.curve import curve_from
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.durations.analysis import analyse_durations
from hydrofreq.methods.mixed.analysis import StationData, analyse_mixed
from hydrofreq.methods.mixed.settings import KindSettings
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.methods.single.result import Analysis
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.selection import labels_or_choice


def fit_settings(
    keywords: Mapping[str, Any], distributions: Names | None, methods: Names | None
) -> FitSettings:
    """`distributions` and `methods` are other spellings of `dist` and `method`."""
    given = {name: value for name, value in keywords.items() if value is not None}
    return settings_from(FitSettings, {"dist": distributions, "method": methods} | given)


@documented(FitSettings, ReadOptions, KindSettings)
def fit(  # type: ignore[misc]  # only here may `season` be several
    data: Data,
    years: ArrayLike | None = None,
    *,
    cause: str | int | Iterable[str | int] | None = None,
    season: str | tuple[int, int] | Iterable[str | tuple[int, int]] | None = None,
    second_population: int | None = None,
    distributions: Names | None = None,
    methods: Names | None = None,
    station: str | None = None,
    **keywords: Unpack[FitKeywords],
) -> Analysis:
    """Design floods with confidence limits for one station.

    `data` is a file, a Record, an array of annual values, or a Series indexed by year or by date.
    `station` picks one from a file or a table of several. `years` gives the years of an array or,
    as text such as "1970-2020", chooses those to use.
    With several durations the result is a DurationAnalysis, which holds an Analysis of each.
    With floods of several kinds it is a MixedAnalysis, which also has `populations`.
    `distributions` and `methods` are other spellings of `dist` and `method`.

    >>> import hydrofreq
    >>> result = hydrofreq.fit("data/mezcala.csv", dist="gumbel", method="ml", return_periods=100)
    >>> round(result.selected.q100)
    3393
    """
    settings = fit_settings(keywords, distributions, methods)
    kinds = settings_from(KindSettings, locals())
    reading = kinds.for_reader(settings_from(ReadOptions, keywords, minima=settings.minima))
    years, reading = labels_or_choice(years, reading)
    if kinds.flags:
        return analyse_mixed(StationData(data, station, years), reading, settings, kinds)

    def read(options: ReadOptions) -> Record:
        return as_record(data, years, reading=options, station=station)

    if len(reading.durations) > 1:
        return cast(Analysis, analyse_durations(read, reading, settings))
    return analyse(read(reading), settings)


def distribution(name: str, **parameters: float) -> Distribution:
    """A curve from its parameters, with `ppf`, `isf`, `cdf`, `sf`, `pdf` and `logpdf`.

    `name` and `parameters` are those of a fit, the average and `p_zero` included.

    >>> import hydrofreq
    >>> curve = hydrofreq.distribution("gumbel", loc=100, scale=30)
    >>> round(float(curve.isf(0.01)))
    238
    """
    return curve_from(name, parameters)
