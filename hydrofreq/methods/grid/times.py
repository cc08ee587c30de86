"""The time axis of a grid: finding it, and reading it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.readers.cf import undated
from hydrofreq.readers.cf.times import CalendarDates, counted_dates, dates_of, is_counted

_NAMES = frozenset(("time", "times", "t", "date", "valid_time", "tiempo", "fecha")) | frozenset(
    ("year", "years", "yr", "water_year", "wateryear", "año", "anio", "ano")
)


def _holds_dates(coordinate: Any) -> bool:
    if coordinate.dtype.kind == "O":
        return coordinate.size > 0 and hasattr(coordinate.values.flat[0], "calendar")
    return coordinate.dtype.kind == "M" or is_counted(coordinate.attrs)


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


def sampled_dimensions(array: Any, named: tuple[str, ...], where: str) -> list[str]:
    """The dimension of years or times, then any others that are named to be pooled with it."""
    timed = time_dimensions(array)
    found = sorted(dict.fromkeys(named), key=lambda dim: dim not in timed) if named else timed
    if absent := [dim for dim in named if dim not in array.dims]:
        problem = say("it has no dimension {dim!r}", dim=absent[0])
    elif named or len(found) == 1:
        return found
    elif found:
        problem = say("more than one of its dimensions could be time")
    else:
        problem = say("it has no time axis")
    raise InputError(
        say(
            "{where}: {problem}. Its dimensions are {dims}; name the one of years or times with "
            "[[--dim]]",
            where=where,
            problem=problem,
            dims=joined(map(str, array.dims)) or say("none"),
        )
    )


def read_times(coordinate: Any, where: str) -> CalendarDates | Array | None:
    """Dates, or the numbers of years, or None where the steps have no labels that tell."""
    if coordinate is None:
        return None
    values, units = coordinate.values, str(coordinate.attrs.get("units", "")).strip()
    if values.dtype.kind in "US" or isinstance(values.flat[0], str):
        values = _from_text(values)
        if values is None:
            return None
    if values.dtype.kind == "M" and np.isnat(values).any():
        raise InputError(say("{where}: some times are missing; remove them", where=where))
    if values.dtype.kind == "M" or hasattr(values.flat[0], "year"):
        return dates_of(values)
    if values.dtype.kind in "iuf" and is_counted(coordinate.attrs):
        with suppress(ValueError, OverflowError):
            return counted_dates(values, coordinate.attrs)
    elif values.dtype.kind in "iuf":
        shorter = units.lower().startswith(("month", "day", "hour", "minute", "second"))
        if not (shorter or np.isnan(values).any()) and (np.diff(np.unique(values)) > 0.9).all():
            return values
    raise undated(coordinate.name, units, where)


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
