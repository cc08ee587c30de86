"""Months in the real calendar and in those of climate models.

Months count from January 1970, and seconds from its first midnight, each in its own calendar.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.windows import DAY

STANDARD = "standard"
JULIAN_LAG = 13 * DAY
"""How long after ours the Julian year 1970 began."""
_DAYS_BEFORE = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


def month_starts(months: Any, calendar: str = STANDARD) -> Integers:
    """The second at which each month begins."""
    months = np.asarray(months, np.int64)
    if calendar == STANDARD:
        return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    if calendar == "360_day":
        return months * 30 * DAY
    years, month = np.divmod(months, 12)
    begun = years + (month > 1)
    leap_days = {"noleap": 0, "all_leap": begun, "julian": (begun + 1) // 4}[calendar]
    return (365 * years + _DAYS_BEFORE[month] + leap_days) * DAY


def months_of(seconds: Any, calendar: str = STANDARD) -> Integers:
    """The month in which each second falls."""
    seconds = np.asarray(seconds, np.int64)
    if calendar == STANDARD:
        return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    near = np.floor(seconds / (month_starts(48, calendar) / 48) + 0.5).astype(np.int64)
    return near - (month_starts(near, calendar) > seconds)


def _redated(seconds: Integers, source: str, target: str) -> Integers:
    """The same day of the month or, as 30 February is no real day, of the year."""
    if "julian" in (source, target):
        return seconds + (JULIAN_LAG if source == "julian" else -JULIAN_LAG)
    months = months_of(seconds, source)
    if "360_day" in (source, target):
        months -= months % 12
    return seconds - month_starts(months, source) + month_starts(months, target)


def real_times(seconds: Integers, calendar: str) -> Array:
    """As datetime64[s]. The calendar all_leap has days for which there is no room."""
    real = seconds if calendar == STANDARD else _redated(seconds, calendar, STANDARD)
    return real.view("datetime64[s]")


def seconds_of(times: Array, calendar: str = STANDARD) -> Integers:
    """The inverse of `real_times`."""
    seconds = times.astype("datetime64[s]", copy=False).view(np.int64)
    return seconds if calendar == STANDARD else _redated(seconds, STANDARD, calendar)
