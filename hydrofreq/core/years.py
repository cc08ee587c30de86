"""Calendar and water years of datetime64 values.

A year starts on the first of month `year_start`. It is named by the calendar year in which it
starts or, with `named_by_end` (the USGS convention), by the one in which it ends.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.arrays import Array, Integers

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def year_of(times: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Integers:
    """The year to which each time belongs."""
    months = np.asarray(times).astype("datetime64[M]").astype(np.int64)
    return (months - (year_start - 1)) // 12 + 1970 + _name_shift(year_start, named_by_end)


def year_begins(years: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Array:
    """The first day of each year, as datetime64[D]."""
    starts = np.asarray(years, dtype=np.int64) - _name_shift(year_start, named_by_end)
    return ((starts - 1970) * 12 + year_start - 1).astype("datetime64[M]").astype("datetime64[D]")


def days_in_year(years: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Integers:
    """The length of each year: 365 or 366."""
    begins = year_begins(years, year_start, named_by_end)
    ends = year_begins(np.asarray(years) + 1, year_start, named_by_end)
    return (ends - begins).astype(np.int64)


def describe_year(year_start: int = 1, named_by_end: bool = False) -> str:
    """The definition in words, as it is shown beside every record made from dates."""
    if year_start == 1:
        return "calendar years"
    edge = "end" if named_by_end else "start"
    return f"from 1 {MONTH_NAMES[year_start - 1]}, named by the year they {edge} in"


def _name_shift(year_start: int, named_by_end: bool) -> int:
    return int(named_by_end and year_start > 1)
