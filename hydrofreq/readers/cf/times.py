"""From counts such as 'days since 1950-01-01' to dates, in any CF calendar (CF section 4.4)."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import JULIAN_LAG, STANDARD, month_starts, months_of
from hydrofreq.core.windows import DAY, HOUR, MINUTE

_SINCE = re.compile(r"\s*(mill|ms|mic|us|mi|mo|[shdnwy])[a-z]* since (?=-?\d)", re.IGNORECASE)
_SECONDS = {"s": 1, "mi": MINUTE, "h": HOUR, "d": DAY, "w": 7 * DAY}
_SECONDS_AND_LESS = _SECONDS | {"mill": 1e-3, "ms": 1e-3, "mic": 1e-6, "us": 1e-6, "n": 1e-9}
_MONTHS = {"mo": 1, "y": 12}
_ZONE = re.compile(r"(?<=:\d\d)(?:\.\d+)? ?(?:Z|UTC|[-+]\d\d?(?::?\d\d)?)\s*$")
_CALENDARS = {
    **dict.fromkeys((STANDARD, "gregorian", "proleptic_gregorian"), STANDARD),
    **dict.fromkeys(("noleap", "365_day"), "noleap"),
    **dict.fromkeys(("all_leap", "366_day"), "all_leap"),
    **{name: name for name in ("360_day", "julian")},
}
_GREGORIAN_BEGINS = int(np.datetime64("1582-10-15", "s").astype(np.int64))
_MOST_SECONDS = 1e13


@dataclass(frozen=True, eq=False)
class CalendarDates:
    """Times as seconds since 1970 in their own calendar."""

    seconds: Integers
    calendar: str

    def year(self, index: int) -> int:
        return int(months_of(self.seconds[index], self.calendar)) // 12 + 1970

    def label(self, index: int) -> str:
        month = int(months_of(self.seconds[index], self.calendar))
        day, second = divmod(int(self.seconds[index] - month_starts(month, self.calendar)), DAY)
        clock = f" {second // HOUR:02}:{second % HOUR // MINUTE:02}" if second else ""
        return f"{self.year(index):04}-{month % 12 + 1:02}-{day + 1:02}{clock}"


def is_counted(attributes: Mapping[str, Any]) -> bool:
    return bool(_SINCE.match(str(attributes.get("units", ""))))


def at_start_of_step(counts: Array, bounds: Array | None) -> Array:
    """Models often stamp a mean or a total with the end of its step, which may be next year."""
    if bounds is None or bounds.shape != (*counts.shape, 2):
        return counts
    starts, ends = np.moveaxis(np.sort(bounds), -1, 0)
    at_end = ((counts == ends) | (counts.dtype.kind == "f" and np.isnan(counts))).all()
    return starts if at_end and len(np.unique(starts)) == len(np.unique(ends)) else counts


def counted_dates(counts: Array, attributes: Mapping[str, Any]) -> CalendarDates:
    """By the file's own clock, whatever its zone. Raises ValueError if they are not dates."""
    import cftime

    units, named = str(attributes["units"]), str(attributes.get("calendar") or STANDARD).lower()
    since = _SINCE.match(units)
    if not since or named not in _CALENDARS or not np.isfinite(counts).all():
        raise ValueError(units if named in _CALENDARS else named)
    unit, origin, calendar = since[1].lower(), units[since.end() :], _CALENDARS[named]
    if unit in _MONTHS:
        return CalendarDates(_after_months(counts * _MONTHS[unit], origin, calendar), calendar)
    with warnings.catch_warnings(action="ignore"):  # of years before 1, which CF discourages
        new_year = cftime.datetime(1970, 1, 1, calendar=named)
        before = cftime.date2num(new_year, f"seconds since {_ZONE.sub('', origin)}", named)
    exact = _on_the_clock(counts, _SECONDS_AND_LESS[unit]) - before
    if (np.abs(exact) > _MOST_SECONDS).any():
        raise ValueError(units)
    seconds = np.round(exact).astype(np.int64)
    if calendar == STANDARD and named != "proleptic_gregorian":
        early = seconds < _GREGORIAN_BEGINS
        months = months_of(julian := seconds[early] - JULIAN_LAG, "julian")
        seconds[early] = julian - month_starts(months, "julian") + month_starts(months)
    return CalendarDates(seconds, calendar)


def _after_months(months: Array, origin: str, calendar: str) -> Integers:
    """Months and years are meant as those of the calendar, though CF gives them a fixed length."""
    year, month, day = (*map(int, re.findall(r"\d+", origin)), 1, 1)[:3]
    if (np.abs(months) > _MOST_SECONDS / (31 * DAY)).any():
        raise ValueError(origin)
    whole = np.floor(months + 0.01)
    days = np.minimum(day - 1 + np.round(30 * (months - whole)).astype(np.int64), 27)
    return month_starts(12 * (year - 1970) + month - 1 + whole, calendar) + days * DAY


def _on_the_clock(counts: Array, unit: float) -> Array:
    """In seconds. Fractions of a day can be minutes out; move them to the round time nearby."""
    seconds = counts.astype(float) * unit
    if counts.dtype.kind != "f" or unit < HOUR:
        return seconds
    for grain in (60, 30, 15, 10, 5) if counts.dtype == np.float32 else ():
        rounded = np.round(seconds / (grain * MINUTE)) * grain * MINUTE
        if ((rounded / unit).astype(np.float32) == counts).all():
            return rounded
    minutes = np.round(seconds / MINUTE) * MINUTE
    return minutes if len(np.unique(minutes)) == len(np.unique(seconds)) else seconds


def dates_of(times: Array) -> CalendarDates:
    """From datetime64 or cftime. Times that were stored as fractions come back a moment out."""
    if times.dtype.kind == "M":
        minutes = (times + np.timedelta64(30, "s")).astype("datetime64[m]")
        return CalendarDates(minutes.astype(np.int64) * MINUTE, STANDARD)
    nudged = times + timedelta(seconds=30) if hasattr(times.flat[0], "hour") else times
    year, month, day, hour, minute = np.array([one.timetuple()[:5] for one in nudged], np.int64).T
    calendar = _CALENDARS.get(getattr(times.flat[0], "calendar", STANDARD), STANDARD)
    into_month = (day - 1) * DAY + hour * HOUR + minute * MINUTE
    return CalendarDates(
        month_starts(12 * (year - 1970) + month - 1, calendar) + into_month, calendar
    )
