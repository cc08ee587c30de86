"""Calendar and water years of datetime64 values.

A year starts on the first of month `year_start`. It is named by the calendar year in which it
starts or, with `named_by_end` (the USGS convention), by the one in which it ends.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import say

MONTH_NAMES = (
    say("January"), say("February"), say("March"), say("April"), say("May"), say("June"),
    say("July"), say("August"), say("September"), say("October"), say("November"), say("December"),
)  # fmt: skip
_SPANS_SHOWN = 12


def year_of(times: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Integers:
    """The year to which each time belongs."""
    months = np.asarray(times).astype("datetime64[M]").astype(np.int64)
    return (months - (year_start - 1)) // 12 + 1970 + name_shift(year_start, named_by_end)


def year_begins(years: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Array:
    """The first day of each year, as datetime64[D]."""
    starts = np.asarray(years, dtype=np.int64) - name_shift(year_start, named_by_end)
    return ((starts - 1970) * 12 + year_start - 1).astype("datetime64[M]").astype("datetime64[D]")


def days_in_year(years: ArrayLike, year_start: int = 1, named_by_end: bool = False) -> Integers:
    """The length of each year: 365 or 366."""
    begins = year_begins(years, year_start, named_by_end)
    ends = year_begins(np.asarray(years) + 1, year_start, named_by_end)
    return (ends - begins).astype(np.int64)


def describe_year(year_start: int = 1, named_by_end: bool = False) -> str:
    """The definition in words, as it is shown beside every record made from dates."""
    if year_start == 1:
        return say("calendar years")
    month = MONTH_NAMES[year_start - 1]
    if named_by_end:
        return say("from 1 {month}, named by the year they end in", month=month)
    return say("from 1 {month}, named by the year they start in", month=month)


def name_shift(year_start: int, named_by_end: bool) -> int:
    """How far a year's name is past the calendar year in which it starts."""
    return int(named_by_end and year_start > 1)


def year_runs(years: Iterable[int]) -> list[list[int]]:
    """The years in order, parted wherever one is absent."""
    groups = groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0])
    return [[year for _, year in group] for _, group in groups]


def year_spans(years: Iterable[int]) -> str:
    """Years for a message: 1897, 1919-1921."""
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in year_runs(years)]
    shown, more = ", ".join(spans[:_SPANS_SHOWN]), len(spans) - _SPANS_SHOWN
    return say("{years} and {more} more", years=shown, more=more) if more > 0 else shown
