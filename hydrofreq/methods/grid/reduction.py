"""The cells of a field through the one reduction, a year at a time, and what is doubted in each.

A station's marks for gaps are judged against its whole series, which no task here sees. So a year
that seems to have one is reduced both without it and with it, and `well_covered` chooses.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.series import Year
from hydrofreq.core.steps import Read
from hydrofreq.methods.grid.status import Doubt
from hydrofreq.readers.records import marks
from hydrofreq.readers.records.extremes import Reduction, row_medians
from hydrofreq.readers.records.running import Resets

RULED_OUT = 2.0**100
"""What a value that its file rules out is read as: a mark for a gap that can be counted."""

YEARLY = np.dtype(
    [
        ("extreme", "f8"), ("doubts", "i2"), ("ruled_out", "i4"), ("across_edge", "f4"),
        ("extreme_with_mark", "f8"), ("doubts_with_mark", "i2"),
        ("mark", "f4"), ("lowest", "f4"), ("highest", "f4"),
    ]
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Stretch:
    """The readings that a year needs: its own, those around its start, and one before them."""

    year: Year
    edge: Year | None
    first: int
    seconds: Integers

    @classmethod
    def of(cls, year: Year, edge: Year | None, seconds: Integers, differenced: bool) -> Stretch:
        first = max((edge or year).first - differenced, 0)
        return cls(year, edge, first, seconds[first : max(year.stop, (edge or year).stop)])

    @property
    def stop(self) -> int:
        return self.first + len(self.seconds)


@dataclass
class _Cleaner:
    """Reads values without their marks, or their fills alone, and notes what it has seen."""

    read: Read
    rule: Reduction
    resets: Resets | None
    stretch: Stretch
    rows: int
    fills_only: bool = False
    counted_to: int = 0
    seen: Array = field(init=False)

    def __post_init__(self) -> None:
        self.seen = np.zeros(self.rows, YEARLY)
        self.seen["mark"] = self.seen["lowest"] = self.seen["highest"] = np.nan

    def __call__(self, first: int, stop: int) -> Array:
        if self.resets is None:
            return self._without_marks(first, stop)
        start = max(first - 1, self.stretch.first)
        seconds = self.stretch.seconds[start - self.stretch.first : stop - self.stretch.first]
        depths = self.resets.depths(self._without_marks(start, stop), seconds, self.rule.step)
        return depths[:, first - start :]

    def _without_marks(self, first: int, stop: int) -> Array:
        slab, seen, quantity = self.read(first, stop), self.seen, self.rule.meaning.quantity
        lowest, highest = np.fmin.reduce(slab, axis=1), np.fmax.reduce(slab, axis=1)
        odd = (lowest <= marks.HIGHEST_SENTINEL) | (highest >= marks.LEAST_FILL)
        negative = lowest <= -1
        odd[negative] |= marks.stands_apart(lowest[negative], np.nan, np.nan, quantity)
        odd |= marks.is_high_mark(highest)
        if odd.any():
            own = slab[odd]
            fresh = max(self.counted_to, self.stretch.year.first, first) - first
            seen["ruled_out"][odd] += (own[:, fresh:] == RULED_OUT).sum(axis=1)
            fills = marks.is_fill(own)
            seen["doubts"][odd] |= fills.any(axis=1) * np.int16(Doubt.GAP_MARKS)
            gaps = fills if self.fills_only else marks.gap_marks(own, quantity)
            mark = np.fmax.reduce(np.where(gaps & ~fills, own, np.nan), axis=1)
            seen["mark"][odd] = np.fmax(seen["mark"][odd], mark)
            own[gaps], slab = np.nan, slab.copy(order="K")
            slab[odd] = own
            lowest[odd], highest[odd] = np.fmin.reduce(own, axis=1), np.fmax.reduce(own, axis=1)
        seen["lowest"] = np.fmin(seen["lowest"], lowest)
        seen["highest"] = np.fmax(seen["highest"], highest)
        self.counted_to = stop
        return slab

    def reduced(self) -> Array:
        found, seen = self.rule.of_year(self, self.stretch.year, self.rows), self.seen
        kept, has_values = found.covering(self.rule.min_coverage), ~np.isnan(seen["lowest"])
        doubts = {
            Doubt.YEARS_LEFT_OUT: ~kept & has_values,
            Doubt.BROKEN_WINDOWS: kept & found.broken,
            Doubt.NEGATIVE_VALUES: (seen["lowest"] <= -1) & (not self.rule.meaning.signed),
        }
        for doubt, holds in doubts.items():
            seen["doubts"] |= holds * np.int16(doubt)
        infinite = np.isinf(seen["lowest"]) | np.isinf(seen["highest"])
        seen["extreme"] = np.where(infinite, np.inf, found.values)
        return seen


@np.errstate(all="ignore")
def reduce_years(
    read: Read, rule: Reduction, resets: Resets | None, stretches: Sequence[Stretch], rows: int
) -> Array:
    """(rows, years) of `YEARLY`. `resets` are given where the values are running totals."""
    years = np.empty((rows, len(stretches)), YEARLY)
    for index, stretch in enumerate(stretches):
        found = _Cleaner(read, rule, resets, stretch, rows).reduced()
        again = found
        if (~np.isnan(found["mark"]) & ~np.isnan(found["lowest"])).any():
            again = _Cleaner(read, rule, resets, stretch, rows, fills_only=True).reduced()
        found["extreme_with_mark"], found["doubts_with_mark"] = again["extreme"], again["doubts"]
        found["across_edge"] = np.nan
        if stretch.edge:
            cleaned = _Cleaner(read, rule, resets, stretch, rows)
            found["across_edge"] = rule.of_year(cleaned, stretch.edge, rows).values
        years[:, index] = found
    return years


@np.errstate(all="ignore")
def well_covered(years: Array, rule: Reduction) -> tuple[Array, Array]:
    """From `reduce_years`, the extremes of the years that count, and each cell's doubts."""
    extremes, by_year = _marks_settled(years, rule.meaning.quantity)
    left_out = by_year & Doubt.YEARS_LEFT_OUT.value != 0
    kept = np.where(left_out, np.nan, extremes)
    sign = -1 if rule.minima else 1
    large = (left_out & (sign * extremes > row_medians(sign * kept)[..., None])).any(axis=-1)
    largest = np.fmax.reduce(extremes, axis=-1)
    cut = np.fmax.reduce(years["across_edge"], axis=-1) > largest + 1e-6 * np.abs(largest)
    doubts = np.bitwise_or.reduce(by_year, axis=-1) | large * Doubt.LARGE_VALUE_LEFT_OUT.value
    return kept, doubts | cut * Doubt.MAXIMUM_AT_YEAR_EDGE.value


def _marks_settled(years: Array, quantity: str | None) -> tuple[Array, Array]:
    """Each year's extreme and doubts, with its mark as a value if other years show it to be one."""
    mark = years["mark"]
    if np.isnan(mark).all():
        return years["extreme"], years["doubts"]
    negative = np.where(mark < 0, mark, np.nan)
    least, most = (end.reduce(negative, axis=-1, keepdims=True) for end in (np.fmin, np.fmax))
    lowest = np.fmin.reduce(years["lowest"], axis=-1, keepdims=True)
    lowest = np.where(least < most, np.fmin(lowest, most), lowest)
    highest = np.fmax.reduce(years["highest"], axis=-1, keepdims=True)
    is_mark = marks.stands_apart(mark, lowest, highest, quantity)
    real = ~np.isnan(mark) & ~is_mark
    doubts = np.where(real, years["doubts_with_mark"], years["doubts"])
    extremes = np.where(real, years["extreme_with_mark"], years["extreme"])
    return extremes, doubts | is_mark * np.int16(Doubt.GAP_MARKS)


def count_ruled_out(values: Array) -> int:
    """Among annual values, or reduced years."""
    ruled_out = values["ruled_out"] if values.dtype == YEARLY else values == RULED_OUT
    return int(ruled_out.sum())
