"""The one reduction of dated values to annual ones, on arrays with time last. A station is one row.

A window lies wholly inside its year or season and has no gap, as in the USGS program SWSTAT. Years
are so independent, and each is read in slabs, so that a field need not fit in memory.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.calendars import STANDARD, months_of
from hydrofreq.core.series import Meaning, Year
from hydrofreq.core.steps import MONTH, Read, reader_of, slots_of
from hydrofreq.core.windows import DAY, Duration

VALUES_AT_ONCE = 3_500_000
_LEAST_SHARE_WHOLE = 0.6
_DIGITS = 13
_MOST_STACKED = 2000


class Extremes(NamedTuple):
    """Of one year for many rows, or of many years for one. `values` is NaN if no window is whole.

    `seconds` are when each extreme began, and `steps` the seconds between the year's readings.
    `covered` of its `periods` (months, days or, with a duration, steps) have values, and the share
    `whole_windows` of its windows have no gap. `across_gaps` is the largest window when its gaps
    count as zero, which the true maximum must have reached; it is NaN where that says nothing.
    """

    values: Any
    seconds: Any
    steps: Any
    covered: Any
    periods: Any
    whole_windows: Any = 1.0
    across_gaps: Any = np.nan

    def covering(self, share: float) -> Mask:
        return (self.covered >= share * self.periods - 1e-9) & ~np.isnan(self.values)

    @property
    def broken(self) -> Mask:
        """Whether gaps spoil more windows than the coverage would suggest."""
        return np.less(self.whole_windows, _LEAST_SHARE_WHOLE * self.covered / self.periods)


@dataclass(frozen=True)
class Reduction:
    """How a series or a field, whose commonest step is `step` seconds, becomes annual values.

    Only if `timed` are the times of extremes found, which needs values without NaN.
    """

    step: int
    meaning: Meaning
    minima: bool
    min_coverage: float
    duration: Duration | None = None
    calendar: str = STANDARD
    timed: bool = True

    @property
    def unit(self) -> str | None:
        """That of the annual values. Over a duration, a rate of rain is a depth."""
        rate = self.duration and self.meaning.rate
        return rate[0] if rate else self.meaning.unit

    @property
    def held_for_a_row(self) -> int:
        """The fewest numbers of each row that are in memory at once."""
        if self.duration:
            return max(1, 2 * self.duration.seconds // self.step)
        return 366 if self.step < DAY else 92

    def of_year(self, read: Read, year: Year, rows: int = 1) -> Extremes:
        """`read` counts from the first reading of all years."""
        if self.duration:
            return self._over_windows(year.within(read), year, rows, self.duration.seconds)
        return self._over_readings(year.within(read), year, rows)

    def of_station(self, values: Array, years: Sequence[Year]) -> Extremes:
        """For speed, short years whose readings fall alike are reduced together, as rows."""
        alike: dict[Any, list[int]] = {}
        for index, year in enumerate(years):
            short = len(year.seconds) <= _MOST_STACKED
            times = (year.seconds - year.begin).tobytes() if short else index
            alike.setdefault((times, year.end - year.begin), []).append(index)
        table = np.empty((len(Extremes._fields), len(years)))
        for group in alike.values():
            rows = [values[years[index].first : years[index].stop] for index in group]
            stack = np.array(rows) if len(rows) > 1 else rows[0][None]
            model = replace(years[group[0]], first=0)
            found = self.of_year(reader_of(stack), model, len(group))
            place = np.array(group)
            later = np.array([years[index].begin - model.begin for index in group])
            for row, column in zip(
                table, found._replace(seconds=found.seconds + later), strict=True
            ):
                row[place] = column
        return Extremes(table[0], *table[1:5].astype(np.int64), *table[5:])

    def edge_before(self, year: Year, seconds: Integers) -> Year | None:
        """The readings around a year's start, whose windows it may cut. `seconds` are all times."""
        if self.minima or not self.duration or self.duration.seconds <= self.step:
            return None
        begin, end = year.begin - self.duration.seconds, year.begin + self.duration.seconds
        first, stop = seconds.searchsorted((begin, end)).tolist()
        crosses = first < year.first < stop
        return Year(year.name, begin, end, first, seconds[first:stop]) if crosses else None

    def _over_readings(self, read: Read, year: Year, rows: int) -> Extremes:
        """A day of shorter steps counts if its readings span half as long as is usual that year.

        Counting the readings would fail loggers that record seldom while the river is steady.
        """
        seconds, pick = year.seconds, np.fmin if self.minima else np.fmax
        if self.step == MONTH:
            period, edges = (months_of(t, self.calendar) for t in (seconds, [year.begin, year.end]))
            periods = int(edges[1] - edges[0])
        else:
            period, periods = seconds // DAY, (year.end - year.begin) // DAY
        extreme: Any = None
        when, spans = seconds[0], []
        for first, stop in _slabs(period, rows):
            slab = read(first, stop)
            if self.timed:
                at = (slab.argmin if self.minima else slab.argmax)(axis=1)
                best, own = slab[np.arange(rows), at], seconds[first + at]
                when = np.where(_beats(best, extreme, self.minima), own, when) if first else own
            else:
                best = (slab.min if self.minima else slab.max)(axis=1)
            present = ~np.isnan(slab) if np.isnan(best).any() else None
            if present is not None:
                best = pick.reduce(slab, axis=1)
            extreme = pick(extreme, best) if first else best
            spans.append(_spans(present, seconds[first:stop], period[first:stop]))
            del slab  # before the next is read
        every = spans[0] if len(spans) == 1 else _side_by_side(spans, rows)
        if self.step >= DAY:
            return Extremes(extreme, when, self.step, (every >= 0).sum(axis=1), periods)
        usual = row_medians(np.where(every < 0, np.nan, every))
        covered = (2 * every >= usual[:, None]).sum(axis=1)
        return Extremes(extreme, when, np.where(usual > 0, self.step, DAY), covered, periods)

    def _over_windows(self, read: Read, year: Year, rows: int, window: int) -> Extremes:
        slots = slots_of(year.seconds, self.step, window, self.meaning.is_rain, self.meaning.summed)
        width, rest = divmod(window, slots.step)
        periods = max(1, (year.end - year.begin) // slots.step)
        extreme, across_gaps = np.full((2, rows), np.nan)
        covered, whole, at = np.zeros((3, rows), np.int64)
        at_once = max(VALUES_AT_ONCE // rows, width, 1)
        for first in range(0, slots.count, at_once):
            stop = min(first + at_once + max(width - 1, 0), slots.count)
            slab = slots.values(read, first, stop, rows)
            absent = np.isnan(slab)
            covered += min(at_once, stop - first)
            missing = np.zeros(rows, np.int64)
            if absent.any():
                missing = absent.sum(axis=1)
                covered -= missing - absent[:, at_once:].sum(axis=1)
            if rest or stop - first < width:
                continue
            totals, starts, unbroken, reached = _windows(slab, missing, width, self.minima)
            better = _beats(totals, extreme, self.minima)
            extreme[better], at[better] = totals[better], first + starts[better]
            whole, across_gaps = whole + unbroken, np.fmax(across_gaps, reached)
            del slab, absent  # before the next is read
        factor = self._factor(window, slots.step)
        if width > 1:
            extreme, across_gaps = _rounded(np.array([extreme, across_gaps]) * factor)
        else:
            extreme, across_gaps = extreme * factor, across_gaps * factor
        when, share = slots.origin + at * slots.step, whole / max(1, periods - width + 1)
        return Extremes(extreme, when, slots.step, covered, periods, share, across_gaps)

    def _factor(self, window: int, step: int) -> float:
        """What turns the sum of a window's values into its depth or its mean."""
        if rate := self.meaning.rate:
            return step / rate[1]
        return 1.0 if self.meaning.summed else step / window


def _slabs(period: Integers, rows: int) -> list[tuple[int, int]]:
    """Stretches of whole days or months, of about as many values as may be held at once."""
    at_once = max(1, VALUES_AT_ONCE // rows)
    if at_once >= len(period):
        return [(0, len(period))]
    opens = np.unique(np.searchsorted(period, period[::at_once]))
    return list(pairwise([*opens.tolist(), len(period)]))


def _beats(new: Array, old: Array, minima: bool) -> Mask:
    return np.isnan(old) | (new < old if minima else new > old)


def _side_by_side(spans: list[Array], rows: int) -> Array:
    return np.concatenate([np.broadcast_to(one, (rows, one.shape[1])) for one in spans], axis=1)


def _spans(present: Mask | None, seconds: Integers, period: Integers) -> Array:
    """For each day or month, the seconds from its first value to its last; negative if it has none.

    Where nothing is missing, one row stands for all.
    """
    changes = period[1:] != period[:-1]
    if changes.all():
        return np.zeros((1, len(period)), np.int8) if present is None else present.view(np.int8) - 1
    opens = np.append(0, np.flatnonzero(changes) + 1)
    if present is None:
        return (seconds[np.append(opens[1:], 0) - 1] - seconds[opens])[None]
    clock = (seconds - seconds[0]).astype(np.int32)
    last = np.maximum.reduceat(np.where(present, clock, -1), opens, axis=1)
    return last - np.minimum.reduceat(np.where(present, clock, clock[-1]), opens, axis=1)


def row_medians(values: Array) -> Array:
    """Along the last axis, passing over NaN. It is far quicker than `nanmedian`."""
    ordered, count = np.sort(values), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)


def _windows(slab: Array, missing: Integers, width: int, minima: bool) -> tuple[Array, ...]:
    """Each row's extreme sum and its start, its whole windows, and its largest sum across gaps."""
    rows, length = slab.shape
    totals, reached = np.full((2, rows), np.nan)
    starts, unbroken = np.zeros(rows, np.int64), np.where(missing, 0, length - width + 1)
    best = np.argmin if minima else np.argmax
    if (complete := missing == 0).any():
        own = slab if complete.all() else slab[complete]
        starts[complete] = best(_moving_sums(own, width), axis=1)
        totals[complete] = _sums_from(own, starts[complete], width)
    if (gappy := (missing > 0) & (missing < length)).any():
        absent = np.isnan(own := slab[gappy])
        own[absent] = 0
        sums, broken = _moving_sums(own, width), _moving_sums(absent, width) > 0
        if not minima:
            largest = _sums_from(own, sums.argmax(axis=1), width)
            reached[gappy] = np.where(own.min(axis=1) >= 0, largest, np.nan)
        sums[broken] = np.inf if minima else -np.inf
        starts[gappy], unbroken[gappy] = best(sums, axis=1), (~broken).sum(axis=1)
        totals[gappy] = np.where(unbroken[gappy], _sums_from(own, starts[gappy], width), np.nan)
    return totals, starts, unbroken, reached


def _moving_sums(values: Array, width: int) -> Array:
    if width == 1:
        return values.astype(float)
    running = np.empty_like(values, float, shape=(len(values), values.shape[1] + 1))
    running[:, 0] = 0
    np.cumsum(values, axis=1, dtype=float, out=running[:, 1:])
    return running[:, width:] - running[:, :-width]


def _sums_from(values: Array, starts: Integers, width: int) -> Array:
    """Summed afresh, so that dry windows are exactly zero."""
    window = values[np.arange(len(values))[:, None], starts[:, None] + np.arange(width)]
    return window.sum(axis=1, dtype=float)


@np.errstate(all="ignore")
def _rounded(values: Array) -> Array:
    """To so few digits that equal windows tie, and a constant series is seen to be one."""
    places = _DIGITS - 1 - np.floor(np.log10(np.abs(values)))
    scale = 10.0**places
    return np.where(np.isfinite(scale * values), np.round(values * scale) / scale, values)
