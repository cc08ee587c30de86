"""The time axis of a grid, in any CF calendar: finding it, reading it, and its months."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.windows import DAY, HOUR, MINUTE

_NAMES = frozenset(("time", "times", "t", "date", "valid_time", "tiempo", "fecha")) | frozenset(
    ("year", "years", "yr", "water_year", "wateryear", "año", "anio", "ano")
)
_MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SAME_CALENDAR = {
    "gregorian": "standard",
    "proleptic_gregorian": "standard",
    "365_day": "noleap",
    "366_day": "all_leap",
}


@dataclass(frozen=True, eq=False)
class CalendarDates:
    """Times as months since the year 0, and the seconds that have passed of each month."""

    months: Integers
    into_month: Integers
    calendar: str

    @classmethod
    def end_to_end(cls, parts: Sequence[CalendarDates]) -> CalendarDates:
        months = np.concatenate([part.months for part in parts])
        return cls(months, np.concatenate([part.into_month for part in parts]), parts[0].calendar)

    @cached_property
    def years(self) -> Integers:
        """Every year that a water year or a season of these times could touch."""
        return np.arange(self.months.min() // 12 - 1, self.months.max() // 12 + 3)

    @cached_property
    def _month_starts(self) -> Integers:
        years = self.years
        gregorian = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
        leap = {"noleap": False, "all_leap": True, "julian": years % 4 == 0}
        days = np.tile(_MONTH_DAYS, (len(years), 1))
        days[:, 1] += leap.get(self.calendar, gregorian)
        if self.calendar == "360_day":
            days[:] = 30
        return np.append(0, np.cumsum(days)) * DAY

    def start_of(self, months: Any) -> Any:
        """The second at which a month begins, on the scale of `seconds`."""
        return self._month_starts[months - 12 * self.years[0]]

    @cached_property
    def seconds(self) -> Integers:
        return self.start_of(self.months) + self.into_month

    def label(self, index: int) -> str:
        year, month = divmod(int(self.months[index]), 12)
        day, second = divmod(int(self.into_month[index]), DAY)
        clock = f" {second // HOUR:02}:{second % HOUR // MINUTE:02}" if second else ""
        return f"{year:04}-{month + 1:02}-{day + 1:02}{clock}"


def _holds_dates(coordinate: Any) -> bool:
    if coordinate.dtype.kind == "O":
        return coordinate.size > 0 and hasattr(coordinate.values.flat[0], "calendar")
    return coordinate.dtype.kind == "M" or " since " in str(coordinate.attrs.get("units", ""))


def time_coordinate(array: Any, dim: str) -> Any:
    """The coordinate that dates a dimension, else its own, else None."""
    along = [one for one in array.coords.values() if one.dims == (dim,)]
    along.sort(key=lambda one: one.name != dim)
    return next(filter(_holds_dates, along), along[0] if along and along[0].name == dim else None)


def time_dimensions(array: Any) -> list[str]:
    """The dimensions that are called time or year or, failing any, that have dates."""
    coordinates = {dim: time_coordinate(array, dim) for dim in array.dims}
    return [dim for dim in array.dims if str(dim).lower() in _NAMES] or [
        dim for dim, one in coordinates.items() if one is not None and _holds_dates(one)
    ]


def read_times(coordinate: Any, where: str) -> CalendarDates | Array | None:
    """Dates, or the numbers of years, or None where the steps have no labels that tell."""
    if coordinate is None:
        return None
    values, units = coordinate.values, str(coordinate.attrs.get("units", "")).strip()
    if values.dtype.kind in "US" or isinstance(values.flat[0], str):
        values = _from_text(values)
        if values is None:
            return None
    if values.dtype.kind in "iuf":
        if " since " in units and not units.lower().startswith("year"):
            return _dates(_decoded(coordinate, where), where)
        shorter = units.lower().startswith(("month", "day", "hour", "minute", "second"))
        if shorter or not (np.diff(np.unique(values)) > 0.9).all() or np.isnan(values).any():
            raise _undated(coordinate, where)
        return values
    if values.dtype.kind == "M" or hasattr(values.flat[0], "year"):
        return _dates(values, where)
    raise _undated(coordinate, where)


def _from_text(values: Array) -> Array | None:
    for kind in (np.int64, "datetime64[s]"):
        try:
            found = values.astype(str).astype(kind)
        except ValueError:
            continue
        # Read as a date, 19910131 would be a year.
        if kind is not np.int64 or found.max() < 1e6:
            return found
    return None


def _undated(coordinate: Any, where: str) -> InputError:
    return InputError(
        say(
            "{where}: {name!r}, with units {units!r}, holds neither years nor dates; give it CF "
            "units, such as 'days since 1950-01-01', and a calendar",
            where=where,
            name=coordinate.name,
            units=str(coordinate.attrs.get("units", "")),
        )
    )


def _on_the_clock(coordinate: Any) -> Array:
    """Single precision can put an hourly time minutes out; move it to the round time nearby."""
    values = coordinate.values
    minutes = {"day": 1440, "hou": 60}.get(coordinate.attrs["units"].strip().lower()[:3])
    if values.dtype != np.float32 or minutes is None:
        return values
    for grain in (60, 30, 15, 10, 5):
        rounded = np.round(values.astype(float) * minutes / grain) * grain / minutes
        if (rounded.astype(np.float32) == values).all():
            return rounded
    return values


def _decoded(coordinate: Any, where: str) -> Array:
    import xarray as xr

    attributes = {key: coordinate.attrs[key] for key in {"units", "calendar"} & {*coordinate.attrs}}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that early or late dates need cftime
            bare = xr.Dataset({"when": ("step", _on_the_clock(coordinate), attributes)})
            return xr.decode_cf(bare)["when"].values
    except (ValueError, OverflowError):
        raise _undated(coordinate, where) from None


def _dates(values: Array, where: str) -> CalendarDates:
    if values.dtype.kind == "M":
        if np.isnat(values).any():
            raise InputError(say("{where}: some times are missing; remove them", where=where))
        # Times stored as fractions of a day come back a moment early or late.
        minutes = (values + np.timedelta64(30, "s")).astype("datetime64[m]")
        months = minutes.astype("datetime64[M]")
        into_month = (minutes - months).astype(np.int64) * MINUTE
        return CalendarDates(months.astype(np.int64) + 1970 * 12, into_month, "standard")
    nudged = values + timedelta(seconds=30) if hasattr(values.flat[0], "hour") else values
    fields = np.array([time.timetuple()[:5] for time in nudged], np.int64).T
    into_month = (fields[2] - 1) * DAY + fields[3] * HOUR + fields[4] * MINUTE
    calendar = getattr(values.flat[0], "calendar", "standard")
    return CalendarDates(
        fields[0] * 12 + fields[1] - 1, into_month, _SAME_CALENDAR.get(calendar, calendar)
    )
