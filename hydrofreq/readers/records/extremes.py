"""The arithmetic of reducing a dated series: each year's extreme, and how well it is covered.

A window lies wholly inside its year or season and has no gap, as in the USGS program SWSTAT.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.record import DatedSeries
from hydrofreq.core.windows import DAY, Duration, Season
from hydrofreq.core.years import year_begins, year_of

MONTH = 31 * DAY
"""The step of a monthly series."""


@dataclass(frozen=True, eq=False)
class YearlyExtremes:
    """An entry for each year that has a reading. `values` is NaN where no window is whole.

    `times` are when each extreme began, and `steps` the seconds between that year's readings.
    `covered` of a year's `periods` (months, days or, with a duration, steps) have values, and the
    share `whole_windows` of its windows have no gap. `across_gaps` is the largest window when its
    gaps count as zero, which the true maximum must have reached; it is NaN where that says nothing.
    """

    years: Integers
    values: Array
    times: Array
    steps: Integers
    covered: Integers
    periods: Integers
    whole_windows: Array
    across_gaps: Array

    def covering(self, share: float) -> Mask:
        return (self.covered >= share * self.periods - 1e-9) & ~np.isnan(self.values)


def year_bounds(
    series: DatedSeries, first: np.datetime64, last: np.datetime64, season: Season | None
) -> tuple[Integers, Array, Array]:
    """The years or seasons that reach into a span of time: names, first days and days after."""
    definition = (series.year_start, series.named_by_end)
    calendar = np.arange(int(year_of(first)) - 1, int(year_of(last)) + 1)
    if season:
        begins, ends = season.bounds(calendar)
    else:
        begins, ends = (year_begins(calendar + ahead, series.year_start) for ahead in (0, 1))
    reached = (ends > first) & (begins <= last)
    return year_of(begins[reached], *definition), begins[reached], ends[reached]


def yearly_extremes(
    series: DatedSeries,
    duration: Duration | None = None,
    season: Season | None = None,
    summed: bool = False,
) -> YearlyExtremes:
    """The extremes of the readings or, with a duration, of their moving mean or sum.

    It works a year at a time, so that a century of 5-minute values needs no second copy.
    """
    times, step = series.times, series.step_seconds
    sign = -1 if series.reduced_to_minima else 1
    names, entries = [], []
    if len(times):
        seconds = times.astype("datetime64[s]", copy=False).view(np.int64)
        years, begins, ends = year_bounds(series, times[0], times[-1], season)
        edges = np.array([begins, ends], "datetime64[s]").view(np.int64)
        periods = np.diff(np.array([begins, ends], "datetime64[M]" if step == MONTH else None).T)
        rows = zip(*np.searchsorted(seconds, edges).tolist(), *edges.tolist(), strict=True)
        for index, (start, stop, begin, end) in enumerate(rows):
            if start == stop:
                continue
            when, values = seconds[start:stop], series.values[start:stop]
            names.append(years[index])
            if duration:
                entry = _over_windows(when, values, step, end - begin, duration, sign, summed)
            else:
                entry = _over_readings(when, values, step, periods[index, 0].astype(int), sign)
            entries.append(entry)
    values, at, steps, covered, lengths, *rest = np.array(entries, float).reshape(-1, 7).T
    counts = (column.astype(np.int64) for column in (steps, covered, lengths))
    moments = at.astype(np.int64).astype("datetime64[s]")
    return YearlyExtremes(np.array(names, np.int64), values.copy(), moments, *counts, *rest)


def _over_readings(
    seconds: Integers, values: Array, step: int, periods: int, sign: int
) -> tuple[float, ...]:
    """A day of shorter steps counts if its readings span half as long as is usual that year.

    Counting the readings would fail loggers that record seldom while the river is steady.
    """
    at = values.argmax() if sign > 0 else values.argmin()
    days = seconds // DAY
    if step == MONTH:
        covered = len(np.unique(days.astype("datetime64[D]").astype("datetime64[M]")))
    elif step >= DAY:
        covered = 1 + int(np.count_nonzero(days[1:] != days[:-1]))
    else:
        changes = np.flatnonzero(days[1:] != days[:-1])
        spans = seconds[np.append(changes, -1)] - seconds[np.append(0, changes + 1)]
        usual = np.median(spans)
        covered, step = int(np.count_nonzero(2 * spans >= usual)), step if usual else DAY
    return values[at], seconds[at], step, covered, periods, 1.0, np.nan


def _over_windows(
    seconds: Integers,
    values: Array,
    step: int,
    span: int,
    duration: Duration,
    sign: int,
    summed: bool,
) -> tuple[float, ...]:
    gaps = seconds[1:] - seconds[:-1]
    slots = None
    if not (gaps == step).all():
        step = _step_of_year(gaps, step)
        slots, seconds, values = _in_slots(seconds, values, step, summed)
    width, rest = divmod(duration.seconds, step)
    count, periods = len(values), max(1, span // step)
    if rest or width > count:
        return np.nan, seconds[0], step, count, periods, 0.0, np.nan

    totals, divisor = _moving_sums(values, width), 1 if summed else width
    whole, across_gaps = len(totals), np.nan
    if slots is not None:
        broken = slots[width - 1 :] - slots[:whole] != width - 1
        totals[broken] = -sign * np.inf
        whole -= int(np.count_nonzero(broken))
        if sign > 0 and whole < len(totals) and values.min() >= 0:
            filled = np.zeros(slots[-1] - slots[0] + 1)
            filled[slots - slots[0]] = values
            across_gaps = _extreme_at(filled, _moving_sums(filled, width).argmax(), width, divisor)
    at = totals.argmax() if sign > 0 else totals.argmin()
    extreme = _extreme_at(values, at, width, divisor) if whole else np.nan
    share = whole / max(1, periods - width + 1)
    return extreme, seconds[at], step, count, periods, share, across_gaps


def _moving_sums(values: Array, width: int) -> Array:
    if width == 1:
        return values.astype(float)
    running = np.zeros(len(values) + 1)
    np.cumsum(values, out=running[1:])
    return running[width:] - running[:-width]


def _extreme_at(values: Array, start: np.intp, width: int, divisor: int) -> float:
    """Summed afresh and rounded, so that dry windows are exactly zero and equal ones tie."""
    value = float(values[start : start + width].sum() / divisor)
    return float(f"{value:.13g}") if width > 1 else value


def _step_of_year(gaps: Integers, step: int) -> int:
    """A gauge's step may change over its life. Clocks drift, so it is taken to the minute."""
    if 2 * np.count_nonzero(gaps == step) >= len(gaps):
        return step
    usual = int(np.partition(gaps, (len(gaps) - 1) // 2)[(len(gaps) - 1) // 2])
    return DAY if usual > 0.75 * DAY else 60 * round(usual / 60) or usual


def _in_slots(
    seconds: Integers, values: Array, step: int, summed: bool
) -> tuple[Integers, Integers, Array]:
    """Number the readings by the step that each falls in, and merge any that share one."""
    slots = seconds // DAY if step == DAY else (seconds - seconds[0] + step // 2) // step
    opens = np.append(True, slots[1:] != slots[:-1])
    if opens.all():
        return slots, seconds, values
    firsts = np.flatnonzero(opens)
    totals = np.add.reduceat(values, firsts)
    merged = totals if summed else totals / np.diff(firsts, append=len(values))
    return slots[firsts], seconds[firsts], merged
