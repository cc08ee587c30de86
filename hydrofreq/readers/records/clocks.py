"""Putting times on one clock, where daylight saving moves it twice a year."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import months_of, seconds_of
from hydrofreq.core.windows import DAY, HOUR

_NIGHT = (23, 0, 1, 2, 3)
_SUMMER = (100 * DAY, 260 * DAY)


def on_one_clock(times: Array, offsets: Integers | None, step: int, year_start: int) -> Array:
    """By the clock that holds when the year starts, so that a reading keeps its year.

    `offsets` are seconds east of UTC. A daily value belongs to its date, whatever they are.
    """
    if step >= DAY or len(times) < 2:
        return times
    seconds = seconds_of(times)
    if offsets is None:
        offsets = _daylight_saving(seconds, step)
    if offsets is None or offsets.min() == offsets.max():
        return times
    opening = np.flatnonzero(months_of(seconds) % 12 == year_start - 1)
    kept = offsets[opening[seconds[opening].argmin()]] if len(opening) else offsets.min()
    return (seconds - offsets + kept).view("datetime64[s]")


def _daylight_saving(seconds: Integers, step: int) -> Integers | None:
    """Offsets for times in their written order that skip an hour, and months later repeat one."""
    if step > HOUR or (seconds[1:] > seconds[:-1]).all():
        return None
    waits = np.diff(seconds)
    back, forward = (np.flatnonzero(waits == step + jump) + 1 for jump in (-HOUR, HOUR))
    back, forward = (at[is_night(seconds[at])] for at in (back, forward))
    if not len(back) or (np.diff(seconds[back]) < 300 * DAY).any():
        return None
    offsets = np.zeros(len(seconds), np.int64)
    for end in back.tolist():
        starts = forward[_a_season_apart(seconds[end] - seconds[forward])]
        if len(starts) or seconds[end] - seconds[0] < _SUMMER[1]:
            offsets[starts[0] if len(starts) else 0 : end] = HOUR
    last = forward[_a_season_apart(seconds[forward] - seconds[back[-1]])]
    if len(last) and seconds[-1] - seconds[last[0]] < _SUMMER[1]:
        offsets[last[0] :] = HOUR
    return offsets


def _a_season_apart(seconds: Integers) -> Array:
    """Both changes fall on the same day of the week, which tells one from an outage."""
    weekly = (seconds + 6 * HOUR) % (7 * DAY) <= 12 * HOUR
    return weekly & (seconds > _SUMMER[0]) & (seconds < _SUMMER[1])


def is_night(seconds: Integers) -> Array:
    return np.isin(seconds // HOUR % 24, _NIGHT)
