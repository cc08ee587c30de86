"""Series that lack most days by design: ten-day or weekly values, and lists of wet days."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import ONE_YEAR, Array
from hydrofreq.core.messages import say
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "coarse-step": "The values are several days apart, so a year's extreme may lie between them.",
    "dry-days-assumed": "The file seems to list only wet days, and the others were taken as dry.",
}

# Fewer dates a year than this may be a list of storms or floods.
_FEWEST_A_YEAR = 20
_MOST_MISSED = 10


def days_apart(times: Array) -> int | None:
    """The step of a series of pentads, weeks, ten days or half months; None for any other."""
    gaps = np.diff(np.sort(times.astype("datetime64[D]"))).astype(np.int64)
    if len(gaps) < 2 * _FEWEST_A_YEAR:
        return None
    usual = int(np.median(gaps))
    regular = np.mean(abs(gaps - usual) <= usual // 5) > 0.9
    return usual if regular and 5 <= usual <= 16 else None


def with_coarse_step(origin: FileMetadata, days: int) -> FileMetadata:
    message = say(
        "The values are {days} days apart. If they are means, totals or single readings, a year's "
        "extreme among them is not that of a day or an instant.",
        days=days,
    )
    step = say("one value every {days} days", days=days)
    return origin.noting({"statistic": step}).warning("coarse-step", message)


def dry_days(values: Array, times: Array) -> Array | None:
    """The days that a list of wet days leaves out; None unless it is such a list.

    A spell in which the season should have brought many wet days is a gap in the record, and is
    not filled. Nor is a month that never has an entry, as the gauge may be closed in it.
    """
    days = np.sort(times.astype("datetime64[D]"))
    if len(days) < 2 * _FEWEST_A_YEAR or 3 * np.count_nonzero(values == 0) > len(values):
        return None
    gaps = np.diff(days).astype(np.int64)
    # Wet days come in runs, and the runs are short.
    if gaps.min() < 1 or not 0.15 < np.mean(gaps == 1) < 0.85:
        return None
    years, counts = np.unique(days.astype("datetime64[Y]"), return_counts=True)
    if np.median(counts) < _FEWEST_A_YEAR:
        return None
    calendar = np.arange(years[0], years[-1] + ONE_YEAR, dtype="datetime64[D]")
    months = calendar.astype("datetime64[M]").astype(np.int64) % 12
    wet = np.isin(calendar, days)
    chance = np.bincount(months, wet) / np.bincount(months)
    spells = np.cumsum(wet)
    expected = np.bincount(spells, chance[months] * ~wet)
    # The length of the spells that come about twice a year, in wet days missed.
    usual = np.sort(expected)[-2 * len(years)]
    dry = ~wet & (chance[months] > 0) & (expected[spells] <= max(3 * usual, _MOST_MISSED))
    return calendar[dry] if dry.any() else None


def with_dry_days(origin: FileMetadata, count: int) -> FileMetadata:
    message = say(
        "The file seems to list only days with rain, so {count:,} days that it lacks were taken as "
        "dry. If the gauge was not read on some of them, a year's maximum may be too low.",
        count=count,
    )
    return origin.warning("dry-days-assumed", message)
