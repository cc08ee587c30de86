"""The time that each reading stands for, where steps change, drift, or are uneven."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.windows import DAY, MINUTE

MONTH = 31 * DAY
"""The step of a monthly series."""

Read = Callable[[int, int], Array]
"""The values from one reading up to another, as (rows, readings), with NaN for a gap."""

# So many equal waits in a row are a step, and not gaps that happen to be alike.
_RUN = 12
_LONGEST_WAIT = DAY + DAY // 4


def reader_of(values: Array, start: int = 0) -> Read:
    """For (rows, readings) values in memory, which begin at the reading `start`."""
    return lambda first, stop: values[:, first - start : stop - start]


@dataclass(frozen=True, eq=False)
class Steps:
    """`lengths` is one step for all the readings, or the seconds of each.

    `uneven` readings follow no step, as when a logger quickens in floods. Each lasts to the next.
    `unbroken` ones follow theirs exactly, with none absent.
    """

    lengths: int | Integers
    uneven: bool = False
    unbroken: bool = False


def steps_of(seconds: Integers, usual: int, rain: bool) -> Steps:
    """For about a year of times. Rain belongs to its own step, so only others can be uneven."""
    waits = seconds[1:] - seconds[:-1]
    if usual == MONTH or (waits == usual).all():
        return Steps(usual, unbroken=True)
    opens = np.flatnonzero(np.diff(waits, prepend=0))
    runs = opens[(np.diff(opens, append=len(waits)) >= _RUN) & (waits[opens] <= DAY)]
    changes = np.count_nonzero(np.diff(waits[runs]))
    if changes and (rain or changes < 3):
        return Steps(_changing_steps(waits, runs))
    step = int(waits[runs[0]]) if len(runs) else _likeliest_step(waits, usual)
    if rain or (not changes and _follows(waits, step)):
        return Steps(step)
    short = waits[waits <= _LONGEST_WAIT]
    last = int(np.median(short))
    return Steps(np.append(np.where(waits <= _LONGEST_WAIT, waits, last), last), uneven=True)


def _changing_steps(waits: Integers, runs: Integers) -> Integers:
    """Where two steps meet, a reading is of the longer if its wait is a multiple of that."""
    following = np.searchsorted(runs, np.arange(len(waits)), "right")
    before, after = (waits[runs[np.clip(following + back, 0, len(runs) - 1)]] for back in (-1, 0))
    # The earlier step ends at the first wait that only the later one explains.
    only_later = np.where(after < before, waits % before != 0, False)
    only_earlier = np.where(after > before, waits % after != 0, False)
    index = np.arange(len(waits))
    opened = runs[np.maximum(following - 1, 0)]
    closes = np.append(runs, len(waits))[following]
    quickened = np.maximum.accumulate(np.where(only_later, index, -1)) >= opened
    still_quick = np.minimum.accumulate(np.where(only_earlier, index, len(waits))[::-1])[::-1]
    lengths = np.where(quickened | ((after > before) & (still_quick >= closes)), after, before)
    return np.append(lengths, lengths[-1])


def _likeliest_step(waits: Integers, usual: int) -> int:
    """Clocks drift, so a step is taken to the minute."""
    shortest = int(waits.min())
    if shortest <= DAY and np.mean(waits == shortest) >= 0.05 and not (waits % shortest).any():
        return shortest
    if 2 * np.count_nonzero(waits == usual) >= len(waits):
        return usual
    middle = int(np.partition(waits, (len(waits) - 1) // 2)[(len(waits) - 1) // 2])
    return DAY if middle > 0.75 * DAY else MINUTE * round(middle / MINUTE) or middle


def _follows(waits: Integers, step: int) -> bool:
    """Whether the waits are this step, give or take gaps, drift and a few extra readings."""
    short = waits[waits <= _LONGEST_WAIT]
    if len(short) < _RUN:
        return True
    on_time = 4 * np.abs(short - step) <= step
    return bool(4 * short[on_time].sum() >= short.sum() and np.mean(2 * short < step) < 0.02)


@dataclass(frozen=True, eq=False)
class Slots:
    """Readings laid on `count` equal steps from the second `origin`.

    Slot `slots[i]` takes `shares[i]` of the reading `readings[i]`. They are None where each
    reading is one slot and none is absent.
    """

    step: int
    origin: int
    count: int
    summed: bool = False
    slots: Integers | None = None
    readings: Integers | None = None
    shares: Array | None = None

    def values(self, read: Read, first: int, stop: int, rows: int) -> Array:
        """(rows, slots). Readings that share a slot are added if depths, or else averaged."""
        if self.slots is None or self.readings is None:
            return read(first, stop)
        part = slice(*np.searchsorted(self.slots, [first, stop]))
        slots, readings = self.slots[part], self.readings[part]
        regular = np.full((rows, stop - first), np.nan)
        if not len(slots):
            return regular
        values = read(int(readings[0]), int(readings[-1]) + 1)[:, readings - readings[0]]
        if self.shares is not None:
            values = values * self.shares[part]
        opens = np.flatnonzero(np.diff(slots, prepend=-1))
        if len(opens) < len(slots):
            known = ~np.isnan(values)
            totals = np.add.reduceat(np.where(known, values, 0), opens, axis=1, dtype=float)
            counts = np.add.reduceat(known, opens, axis=1, dtype=int)
            values = np.where(counts, totals / (1 if self.summed else counts.clip(1)), np.nan)
        regular[:, slots[opens] - first] = values
        return regular


def slots_of(seconds: Integers, usual: int, window: int, rain: bool, depths: bool) -> Slots:
    """On a step that divides a window of so many seconds, if the readings allow one."""
    steps = steps_of(seconds, usual, rain)
    if not isinstance(step := steps.lengths, int):
        usable = steps.uneven | (window % step == 0) | ((step < DAY) & (not rain))
        return _spread(seconds, step, usable, window, depths, steps.uneven)
    origin = int(seconds[0] - (seconds[0] % DAY if step == DAY else 0))
    if steps.unbroken:
        return Slots(step, origin, len(seconds))
    slots = (seconds - (origin if step == DAY else origin - step // 2)) // step
    count = int(slots[-1]) + 1
    return Slots(step, origin, count, depths, slots, np.arange(len(slots)))


def _spread(
    seconds: Integers, lengths: Integers, usable: Mask, window: int, depths: bool, uneven: bool
) -> Slots:
    """Each reading fills the slots of its own time, so that it weighs as long as it lasts."""
    if not usable.any():
        return Slots(int(lengths.max()), int(seconds[0]), len(seconds))
    step = int(np.gcd.reduce(lengths[usable], initial=window))
    if step < MINUTE:
        step = math.gcd(window, 5 * MINUTE)
    starts, ends = seconds.copy(), seconds + lengths
    ends[:-1] = np.minimum(ends[:-1], seconds[1:])
    if uneven:
        # To change over half way to the next reading is to integrate by trapezoids.
        joined = np.flatnonzero(ends[:-1] == seconds[1:])
        ends[joined] = starts[joined + 1] = seconds[joined] + lengths[joined] // 2
    firsts, stops = ((edge - seconds[0] + step // 2) // step for edge in (starts, ends))
    counts = np.where(usable, np.maximum(stops - firsts, 1), 0)
    readings = np.repeat(np.arange(len(seconds)), counts)
    slots = (firsts - np.cumsum(counts) + counts)[readings] + np.arange(len(readings))
    shares = 1 / counts[readings] if depths else None
    return Slots(step, int(seconds[0]), int(slots[-1]) + 1, depths, slots, readings, shares)
