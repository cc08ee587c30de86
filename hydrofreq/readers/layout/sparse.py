"""What the spacing of dates says: weekly or monthly values, lists of wet days, water years."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import ONE_YEAR, Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.core.years import MONTH_NAMES, year_of
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "coarse-step": "The values are several days apart, so a year's extreme may lie between them.",
    "dry-days-assumed": "The file seems to list only wet days, and the others were taken as dry.",
    "blanks-as-gaps": "Many scattered cells are blank, and were taken as gaps and not as zeros.",
    "year-start-inferred": "The month in which years start was inferred from dates.",
}

# Fewer dates a year than this may be a list of storms or floods.
_FEWEST_A_YEAR = 20
_MOST_MISSED = 10
_FEWEST = 15
_USUAL_FIRST = (10, 9, 7, 11, 4, 6, 8, 5, 12, 3, 2)


def days_apart(times: Array) -> int | None:
    """The step of a series of pentads, weeks, ten days or half months; None for any other."""
    gaps = np.diff(np.sort(times.astype("datetime64[D]"))).astype(np.int64)
    if len(gaps) < 2 * _FEWEST_A_YEAR:
        return None
    usual = int(np.median(gaps))
    regular = np.mean(abs(gaps - usual) <= usual // 5) > 0.9
    return usual if regular and 5 <= usual <= 16 else None


def one_a_month(times: Array) -> bool:
    """Whether nearly every month has one value, dated on a day of its own."""
    gaps = np.diff(np.sort(times.astype("datetime64[M]"))).astype(np.int64)
    return len(gaps) >= 11 and gaps.min() > 0 and bool(np.mean(gaps == 1) > 0.7)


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


def with_doubt_of_blanks(origin: FileMetadata, values: Array, blank: Mask) -> FileMetadata:
    """Gaps come in long runs. Blanks that come and go, where no value is 0, may be dry spells."""
    runs = np.count_nonzero(blank[1:] & ~blank[:-1])
    if blank.mean() < 0.3 or 100 * runs < len(blank) or (values == 0).any():
        return origin
    message = say(
        "{count:,} blank cells were taken as gaps, and no value is 0. If a blank means that "
        "nothing fell or flowed, give [[--blank zero]].",
        count=int(blank.sum()),
    )
    return origin.warning("blanks-as-gaps", message)


def with_water_years(origin: FileMetadata, times: Array) -> FileMetadata:
    """Where calendar years repeat, but other years hold one value each and few are skipped.

    The values are the same whichever such year is taken. Only their labels depend on it.
    """
    stated = origin.options.year_start or origin.year_start or origin.options.keep_larger
    if stated or len(times) < _FEWEST or len(np.unique(year_of(times, 1))) == len(times):
        return origin
    for month in _USUAL_FIRST:
        years = np.unique(year_of(times, month))
        if len(years) == len(times) and np.mean(np.diff(years) == 1) > 0.8:
            message = say(
                "Some calendar years hold two values, so years were taken to start in {month}, "
                "which gives each one value. If they start in another month, give "
                "[[--year-start]].",
                month=MONTH_NAMES[month - 1],
            )
            return replace(origin, year_start=month).warning("year-start-inferred", message)
    return origin
