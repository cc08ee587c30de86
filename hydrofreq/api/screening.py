"""Tests of a record."""

from __future__ import annotations

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, documented
from hydrofreq.core.options import settings_from
from hydrofreq.methods.screening.analysis import screen
from hydrofreq.methods.screening.result import Screening
from hydrofreq.methods.screening.settings import ScreeningSettings
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.options import ReadOptions


@documented(ScreeningSettings, ReadOptions)
def check(
    data: Data,
    years: ArrayLike | None = None,
    *,
    minima: bool | None = None,
    unit: str | None = None,
    quantity: str | None = None,
    year_start: int | None = None,
    min_coverage: float = 0.9,
    duration: str | None = None,
    season: str | None = None,
    station: str | None = None,
    value_column: str | int | None = None,
    year_column: str | int | None = None,
    station_column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    keep_larger: bool = False,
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
    reading = settings_from(ReadOptions, locals(), minima=settings.minima)
    return screen(as_record(data, years, reading=reading, station=station), settings)
