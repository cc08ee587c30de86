"""Annual extremes of daily, sub-daily or monthly fields, by the rules of `series`.

Years are independent, since a window lies wholly inside its year or season. Each is read in slabs
of whole days, so that a field need not fit in memory.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.windows import DAY
from hydrofreq.methods.grid.marks import HIGHEST_NEGATIVE_MARK, LEAST_FILL, is_gap_mark
from hydrofreq.methods.grid.status import Doubt

VALUES_AT_ONCE = 4_000_000
_LEAST_SHARE_WHOLE = 0.6

Read = Callable[[int, int], Array]
"""From one time step up to another, the values of some cells, as (steps, ...)."""


@dataclass(frozen=True, eq=False)
class Year:
    """A year or its season: where it starts on the time axis, and its times.

    `period` numbers the day or month of each step, and a whole year has `periods` of them. With a
    duration, both count steps.
    """

    name: int
    first: int
    seconds: Integers
    period: Integers
    periods: int

    @property
    def stop(self) -> int:
        return self.first + len(self.seconds)


@dataclass(frozen=True)
class Reduction:
    """`width` is the steps in a duration, or 0 for none; `factor` multiplies a window's sum."""

    step: int
    minima: bool
    min_coverage: float
    signed: bool
    width: int = 0
    factor: float = 1.0

    @property
    def by_daily_span(self) -> bool:
        return self.step < DAY and not self.width

    def of_years(self, read: Read, years: Sequence[Year], cells: tuple[int, ...]) -> Array:
        """(*cells, 2 × years): for each year, its extreme and then its doubts."""
        with np.errstate(all="ignore"):
            found = [self._of_year(read, year, int(np.prod(cells))) for year in years]
        return np.concatenate(found).T.reshape(*cells, 2 * len(years))

    def _of_year(self, read: Read, year: Year, cells: int) -> Array:
        pick = np.fmin if self.minima else np.fmax
        extreme = np.full(cells, np.nan)
        covered, windows = np.zeros((2, cells), np.int64)
        marked, negative, infinite, seen = np.zeros((4, cells), bool)
        spans = []
        for first, stop in self._slabs(year, cells):
            reach = min(stop + max(self.width - 1, 0), len(year.seconds))
            slab = np.asarray(read(year.first + first, year.first + reach)).reshape(-1, cells)
            slab, lowest, highest = _without_marks(slab, marked)
            negative |= lowest <= -1
            infinite |= np.isinf(lowest) | np.isinf(highest)
            seen |= ~np.isnan(lowest)
            present, period = ~np.isnan(slab[: stop - first]), year.period[first:reach]
            if self.width:
                found, whole = self._over_windows(slab, period)
                extreme, windows = pick(extreme, found), windows + whole
            else:
                extreme = pick(extreme, lowest if self.minima else highest)
            if self.by_daily_span:
                spans.append(_daily_spans(present, year.seconds[first:stop]))
            else:
                covered += _periods_present(present, period[: stop - first])
        if spans:
            covered = _days_well_spanned(np.concatenate(spans))
        short = (covered < self.min_coverage * year.periods - 1e-9) | np.isnan(extreme)
        expected = covered / year.periods * max(1, year.periods - self.width + 1)
        broken = (windows < _LEAST_SHARE_WHOLE * expected) & ~short & (self.width > 0)
        doubts = (
            (short & seen) * Doubt.YEARS_LEFT_OUT.value
            + broken * Doubt.BROKEN_WINDOWS.value
            + marked * Doubt.GAP_MARKS.value
            + (negative & (not self.signed)) * Doubt.NEGATIVE_VALUES.value
        )
        return np.stack([np.where(infinite, np.inf, extreme), doubts])

    def _slabs(self, year: Year, cells: int) -> Iterator[tuple[int, int]]:
        days = max(1, max(VALUES_AT_ONCE // cells, self.width) * self.step // DAY)
        slab = (year.seconds // DAY - year.seconds[0] // DAY) // days
        return pairwise([0, *(np.flatnonzero(np.diff(slab)) + 1).tolist(), len(slab)])

    def _over_windows(self, slab: Array, period: Integers) -> tuple[Array, Array | int]:
        """The extreme of the moving sums that have no gap, and how many those are."""
        width, windows = self.width, len(slab) - self.width + 1
        if windows < 1:
            return np.full(slab.shape[1], np.nan), 0
        missing = np.isnan(slab)
        totals = _moving_sums(np.where(missing, 0, slab), width, np.float64)
        whole = (period[width - 1 :] - period[:windows] == width - 1)[:, None]
        if missing.any():
            whole = whole & (_moving_sums(missing, width, np.int32) == 0)
        at = np.where(whole, -totals if self.minima else totals, -np.inf).argmax(axis=0)
        # Summed afresh, so that equal windows tie and a constant cell is seen to be one.
        extreme, cells = np.zeros(len(at)), np.arange(len(at))
        for ahead in range(width):
            extreme += slab[at + ahead, cells]
        return np.where(whole.any(axis=0), extreme * self.factor, np.nan), whole.sum(axis=0)


def _without_marks(slab: Array, marked: Mask) -> tuple[Array, Array, Array]:
    """The slab with NaN for its gap marks, which are noted in `marked`, and each cell's range."""
    slab = slab if slab.dtype.kind == "f" else slab.astype(float)
    lowest, highest = np.fmin.reduce(slab), np.fmax.reduce(slab)
    if not ((lowest <= HIGHEST_NEGATIVE_MARK) | (highest >= LEAST_FILL)).any():
        return slab, lowest, highest
    marks = is_gap_mark(slab)
    marked |= marks.any(axis=0)
    slab = np.where(marks, np.nan, slab)
    return slab, np.fmin.reduce(slab), np.fmax.reduce(slab)


def _moving_sums(values: Array, width: int, kind: type) -> Array:
    running: Array = np.zeros((len(values) + 1, values.shape[1]), kind)
    np.cumsum(values, axis=0, dtype=kind, out=running[1:])
    return running[width:] - running[:-width]


def _openings(period: Integers) -> Integers:
    return np.flatnonzero(np.diff(period, prepend=period[0] - 1))


def _periods_present(present: Mask, period: Integers) -> Integers:
    openings = _openings(period)
    if len(openings) < len(period):
        present = np.logical_or.reduceat(present, openings)
    return present.sum(axis=0)


def _daily_spans(present: Mask, seconds: Integers) -> Array:
    """(days, cells) seconds from a day's first reading to its last; negative if it has none."""
    openings, clock = _openings(seconds // DAY), (seconds % DAY).astype(np.int32)[:, None]
    return np.stack(
        [
            np.where(present[day], clock[day], -1).max(axis=0)
            - np.where(present[day], clock[day], DAY).min(axis=0)
            for day in map(slice, openings, [*openings[1:], None])
        ]
    )


def _days_well_spanned(spans: Array) -> Integers:
    """A day counts if its readings span half as long as is usual for that cell and year."""
    ordered, days = np.sort(spans, axis=0), (spans >= 0).sum(axis=0)
    middle = np.minimum(len(spans) - days + [(days - 1) // 2, days // 2], len(spans) - 1)
    usual = np.take_along_axis(ordered, middle, axis=0).mean(axis=0)
    return ((spans >= 0) & (2 * spans >= usual)).sum(axis=0)


def well_covered(reduced: Array, minima: bool) -> tuple[Array, Array]:
    """From `Reduction.of_years`, the extremes of the years that count, and each cell's doubts."""
    extremes, by_year = reduced[..., ::2], reduced[..., 1::2].astype(np.int16)
    left_out = by_year & Doubt.YEARS_LEFT_OUT.value != 0
    kept = np.where(left_out, np.nan, extremes)
    doubts = np.bitwise_or.reduce(by_year, axis=-1)

    sign = -1 if minima else 1
    ordered, n = np.sort(sign * kept), (~np.isnan(kept)).sum(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore"):
        middle = np.take_along_axis(ordered, np.concatenate([(n - 1) // 2, n // 2], -1), -1)
        large = (left_out & (sign * extremes > middle.mean(axis=-1, keepdims=True))).any(axis=-1)
    return kept, doubts | large * Doubt.LARGE_VALUE_LEFT_OUT.value
