"""Calendar and water years of datetime64 values.

A year starts on the first of month `year_start`. It is named by the calendar year in which it
starts or, with `named_by_end` (the USGS convention), by the one in which it ends.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say

MONTH_NAMES = (
    say("January"), say("February"), say("March"), say("April"), say("May"), say("June"),
    say("July"), say("August"), say("September"), say("October"), say("November"), say("December"),
)  # fmt: skip
_SPANS_SHOWN = 12
_EVER = 10**9


@dataclass(frozen=True)
class YearChoice:
    """The years to use, as rising spans that include both their ends."""

    spans: tuple[tuple[int, int], ...] = ((-_EVER, _EVER),)

    @classmethod
    def of(cls, wanted: Iterable[str], excluded: Iterable[str]) -> YearChoice:
        """From spans as they are typed. Where none is wanted, all are."""
        inside = cls._outside(cls._outside(map(_span, wanted)).spans)
        return (inside if inside.spans else cls()) & cls._outside(map(_span, excluded))

    @classmethod
    def _outside(cls, spans: Iterable[tuple[int, int]]) -> YearChoice:
        others, start = [], -_EVER
        for first, last in [*sorted(spans), (_EVER + 1, _EVER + 1)]:
            if first > start:
                others.append((start, first - 1))
            start = max(start, last + 1)
        return cls(tuple(others))

    def __and__(self, other: YearChoice) -> YearChoice:
        return self._outside([*self._outside(self.spans).spans, *self._outside(other.spans).spans])

    def __contains__(self, year: int) -> bool:
        return any(first <= year <= last for first, last in self.spans)

    def keeps(self, years: Integers) -> Mask:
        edges = [edge for first, last in self.spans for edge in (first, last + 1)]
        return np.searchsorted(edges, years, "right") % 2 == 1

    def shifted(self, years: int) -> YearChoice:
        def moved(year: int) -> int:
            return year if abs(year) == _EVER else year + years

        return YearChoice(tuple((moved(first), moved(last)) for first, last in self.spans))


EVERY_YEAR = YearChoice()


def _span(text: str) -> tuple[int, int]:
    first, dash, last = text.partition("-")
    return int(first or -_EVER), int(last or _EVER) if dash else int(first)


def year_span(given: object) -> str:
    """A year or a span of them, checked: 1983, 1970-2020, or with one end open, 1970-."""
    text = re.sub(r" *[-–:] *", "-", str(given).strip().removesuffix(".0"))
    if (
        text in ("", "-")
        or not re.fullmatch(r"\d{0,6}-?\d{0,6}", text)
        or _span(text)[0] > _span(text)[1]
    ):
        raise ValueError(say("give years in full, the earlier first, as in 1983,1990-1992"))
    return text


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
