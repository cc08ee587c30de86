"""Times written as one number: a spreadsheet's days, Unix seconds or decimal years."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.cells.dates import DAY, from_serials

_DECIMAL_YEAR = re.compile(r"(?:1[6-9]|2[01])\d\d(?:\.\d+)?")
_UNIX = re.compile(r"\d{9,10}|\d{12,13}")
_FEWEST = 8


def are_decimal_years(cells: Sequence[str]) -> bool:
    """Whether a column runs on as 1961.042, 1961.125 does. Levels near 2,000 m rise and fall."""
    if len(cells) < _FEWEST or not all(map(_DECIMAL_YEAR.fullmatch, cells)):
        return False
    years = np.array(cells, dtype=float)
    return bool(np.mean(years % 1 > 0) > 0.5 and np.mean(np.diff(years) > 0) > 0.95)


def are_unix_times(cells: Sequence[str]) -> bool:
    return len(cells) >= _FEWEST and all(map(_UNIX.fullmatch, cells))


def counted_times(numbers: Array, sample: Sequence[str]) -> Array:
    """NaT where a number is none of these. Unix time is read in UTC."""
    if are_decimal_years(sample):
        return _from_decimal_years(numbers)
    if are_unix_times(sample):
        seconds = np.where(numbers > 1e11, numbers / 1000, numbers)
        # As late as 2030, no Unix time is a mistyped date and hour of the twentieth century.
        return _as_times(np.where(seconds < 1.9e9, seconds, np.nan))
    return from_serials(numbers)


def _from_decimal_years(numbers: Array) -> Array:
    valid = (numbers > 1) & (numbers < 9999)
    years = np.where(valid, numbers, 1970)
    first, last = (
        (years.astype(np.int64) - 1970 + later).astype("M8[Y]").astype("M8[D]").astype(np.int64)
        for later in (0, 1)
    )
    days = first + years % 1 * (last - first)
    step = np.median(np.abs(np.diff(days)))
    if 28 < step < 32:
        # A twelfth of a year is no calendar month, and may be counted from its start or its middle.
        months = (years - 1970) * 12
        days = (
            np.floor(months + 0.25)
            .astype(np.int64)
            .astype("M8[M]")
            .astype("M8[D]")
            .astype(np.int64)
        )
    elif step > 0.5:
        days = np.floor(days + 0.25)
    return _as_times(np.where(valid, days * DAY, np.nan))


def _as_times(seconds: Array) -> Array:
    times = np.nan_to_num(seconds).round().astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "s"), times)
