"""Rain that is given as a running total, as by ERA5-Land and many loggers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.calendars import month_starts, months_of
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.steps import MONTH, steps_of
from hydrofreq.core.windows import DAY, HOUR

WARNING_CODES = {
    "running-total": "Rain seemed to be a running total, or some of its rises have no time."
}
TAKEN_AS_RUNNING = Notice(
    "running-total",
    say(
        "The rain only rises until it is reset, so it was taken as a running total, and each step "
        "was given the rise. [[--values running-total]] confirms that; [[--values depth]] takes "
        "the values as they are."
    ),
)
_YEAR = 12 * MONTH
_PERIODS = (_YEAR, MONTH, 7 * DAY, DAY, 12 * HOUR, 6 * HOUR, 3 * HOUR, HOUR)
_FEWEST_RISES, _MOST_PAIRS, _MOST_FALLS = 20, 50_000, 500


@dataclass(frozen=True)
class Resets:
    """A total starts again every `period`, from the second `phase`; without one, where it falls.

    A total that falls to more than `largest_rise` was not emptied, and says nothing of its step.
    A rise over a gap may belong to any of its steps, so is kept only up to a `usual_rise`.
    """

    calendar: str
    largest_rise: float = np.inf
    usual_rise: float = 0.0
    period: int | None = None
    phase: int = 0

    def between(self, earlier: Integers, later: Integers) -> Mask:
        if self.period is None:
            return np.zeros(len(later), bool)
        if self.period < MONTH:
            return (earlier - self.phase) // self.period != (later - self.phase) // self.period
        month = int(months_of(self.phase, self.calendar))
        into, months = self.phase - month_starts(month, self.calendar), self.period // MONTH
        one, other = (months_of(time - into, self.calendar) - month for time in (earlier, later))
        return one // months != other // months

    def depths(self, totals: Array, seconds: Integers, step: int) -> Array:
        """(rows, times) rises, or NaN. A gauge's small falls stay, to cancel in sums."""
        lengths = np.broadcast_to(steps_of(seconds, step, rain=True).lengths, len(seconds))
        own = np.append(lengths[0], lengths[:-1])
        before = np.full(totals.shape, np.nan)
        before[:, 1:] = totals[:, :-1]
        after_gap = 2 * np.diff(seconds, prepend=seconds[0]) > 3 * own
        before[after_gap & (np.abs(totals - before) > 1.001 * self.usual_rise)] = np.nan
        emptied = np.where(totals <= self.largest_rise, totals, np.nan)
        rises = np.where((totals < 0.9 * before) | (totals == 0), emptied, totals - before)
        return np.where(self.between(seconds - own, seconds), totals, np.round(rises, 12))


def unplaced_rises(totals: Array, depths: Array) -> list[Notice]:
    """For one station, a warning of the rain that fell in its gaps, if that is not negligible."""
    rises = np.diff(totals, prepend=totals[0])
    lost = rises[np.isnan(depths) & (rises > 0)]
    if not len(lost) or lost.sum() <= 0.01 * np.nansum(depths):
        return []
    message = say(
        "The running total rises across gaps, by up to {largest:g}. That rain has no time, and was "
        "left out; if the absent steps were dry, list them.",
        largest=float(lost.max()),
    )
    return [Notice("running-total", message)]


def find_resets(
    values: Array, seconds: Integers, step: int, calendar: str, stated: bool, hinted: bool
) -> Resets | None:
    """From a sample of (rows, times); None unless they are, or are `stated` to be, running totals.

    After a wet step rain falls more often than it rises, and a total does so only when it is reset.
    A header that has `hinted` at totals excuses the jitter of a weighing gauge.
    """
    adjacent = 2 * np.diff(seconds) <= 3 * step
    wet = np.nonzero((values[:, :-1] > 0) & (values[:, 1:] >= 0) & adjacent)
    row, at = (index[:_MOST_PAIRS] for index in wet)
    before, after = values[row, at], values[row, at + 1]
    change = after - before
    if not (change > 0).any() or (np.ptp(change[change >= 0]) == 0 and not stated):
        return Resets(calendar) if stated else None
    noise = 0.01 * change[change > 0].mean()
    rises, falls = change > noise, change < -noise
    if step >= DAY and not (stated or hinted) and 2 * falls.sum() > rises.sum():
        return None
    emptied = falls & (after < 0.9 * before)
    earlier, later = seconds[at], seconds[at + 1]
    irregular = Resets(
        calendar,
        float(change.max()) if rises.sum() >= _FEWEST_RISES else np.inf,
        float(np.median(change[rises])),
    )
    fallen = np.flatnonzero(emptied if stated or hinted else falls)[:_MOST_FALLS]
    for resets in _cycles(irregular, earlier[fallen], later[fallen], step):
        inside = ~resets.between(earlier, later)
        risen, fell = (int(np.count_nonzero(one & inside)) for one in (rises, emptied))
        if stated or risen >= max(_FEWEST_RISES, 50 * fell):
            return resets
    steady = 5 * np.count_nonzero(~rises & ~falls) >= len(change)
    if hinted:
        seldom = 10 * emptied.sum() <= len(change) and 2 * emptied.sum() <= rises.sum()
    else:
        seldom = steady and 10 * falls.sum() <= rises.sum()
    return irregular if stated or (seldom and rises.sum() >= _FEWEST_RISES) else None


def _cycles(irregular: Resets, earlier: Integers, later: Integers, step: int) -> Iterator[Resets]:
    """Those that explain the falls between these times, longest first.

    A total is reset just after a time, as ERA5-Land's is after midnight, or else at one.
    """
    if len(later) < 3:
        return
    for period in (period for period in _PERIODS if period > step):
        for middle in (len(later) // 2, len(later) // 3):
            just_after = earlier[middle] % HOUR == 0 and later[middle] % DAY != 0
            phase = int(earlier[middle] + 1 if just_after else later[middle])
            resets = replace(irregular, period=period, phase=phase)
            if resets.between(earlier, later).mean() >= 0.95:
                yield resets
                break
