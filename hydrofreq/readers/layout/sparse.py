"""Series that lack most days by design: ten-day or weekly values, and lists of wet days."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import say
from hydrofreq.readers.records.origin import Origin

WARNING_CODES = {
    "coarse-step": "The values are several days apart, so a year's extreme may lie between them.",
    "dry-days-assumed": "The file seems to list only wet days, and the others were taken as dry.",
}

# Fewer dates a year than this may be a list of storms or floods.
_FEWEST_A_YEAR = 20


def days_apart(times: Array) -> int | None:
    """The step of a series of pentads, weeks, ten days or half months; None for any other."""
    gaps = np.diff(np.sort(times.astype("datetime64[D]").astype(np.int64)))
    if len(gaps) < 2 * _FEWEST_A_YEAR:
        return None
    usual = int(np.median(gaps))
    regular = np.mean(abs(gaps - usual) <= usual // 5) > 0.9
    return usual if regular and 5 <= usual <= 16 else None


def with_coarse_step(origin: Origin, days: int) -> Origin:
    message = say(
        "The values are {days} days apart. If they are means, totals or single readings, a year's "
        "extreme among them is not that of a day or an instant.",
        days=days,
    )
    step = say("one value every {days} days", days=days)
    return origin.noting({"statistic": step}).warning("coarse-step", message)


def dry_days(values: Array, times: Array) -> Array | None:
    """The days that a list of wet days leaves out; None unless it is such a list.

    A spell twice as long as a usual year's longest is a gap in the record, and is not filled.
    """
    days = np.sort(times.astype("datetime64[D]")).astype(np.int64)
    if len(days) < 2 * _FEWEST_A_YEAR or 3 * np.count_nonzero(values == 0) > len(values):
        return None
    gaps = np.diff(days)
    # Wet days come in runs, and the runs are short.
    if gaps.min() < 1 or not 0.15 < np.mean(gaps == 1) < 0.85:
        return None
    years = _years(days[1:])
    starts = np.flatnonzero(np.diff(years, prepend=years[0] - 1))
    if np.median(np.diff(starts, append=len(years))) < _FEWEST_A_YEAR:
        return None
    usual = float(np.median(np.maximum.reduceat(gaps, starts)))
    # The record's ends are dry too, where the year's edge is within a usual dry spell.
    first, last = (_years(days[[0, -1]]) + np.array([0, 1])).astype("datetime64[Y]")
    before, after = np.array([first, last], "datetime64[D]").astype(np.int64) - [1, 0]
    bounds = np.concatenate([[before], days, [after]])
    spells = np.diff(bounds)
    dry = (spells > 1) & (spells <= min(max(2 * usual, 30), 300))
    filled = [np.arange(bounds[i] + 1, bounds[i + 1]) for i in np.flatnonzero(dry)]
    return np.concatenate(filled).astype("datetime64[D]") if filled else None


def _years(days: Integers) -> Integers:
    return days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64)


def with_dry_days(origin: Origin, count: int) -> Origin:
    message = say(
        "The file seems to list only days with rain, so {count:,} days that it lacks were taken as "
        "dry. If the gauge was not read on some of them, a year's maximum may be too low.",
        count=count,
    )
    return origin.warning("dry-days-assumed", message)
