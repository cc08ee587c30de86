"""Tests of a record."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, ReadingKeywords, documented
from hydrofreq.core.options import settings_from
from hydrofreq.methods.screening.analysis import screen
from hydrofreq.methods.screening.result import Screening
from hydrofreq.methods.screening.settings import ScreeningSettings
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.options import ReadOptions


@documented(ScreeningSettings, ReadOptions)
def check(  # type: ignore[misc]  # here `years` may also be those of an array
    data: Data,
    years: ArrayLike | None = None,
    *,
    minima: bool | None = None,
    station: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> Screening:
    """Test a record for trend, breaks, dependence and outliers.

    Each failed test is also a warning. Without years, only the outliers are tested. `station`
    picks one from a file or a table of several.

    >>> import hydrofreq as hf
    >>> hf.check("examples/urbanising.csv").tests[0].verdict
    "Rising trend. Sen's slope 1.09 a year."
    """
    if minima is None:
        minima = getattr(data, "extreme", None) == "min"
    settings = settings_from(ScreeningSettings, locals())
    reading = settings_from(ReadOptions, keywords, minima=settings.minima)
    return screen(as_record(data, years, reading=reading, station=station), settings)
