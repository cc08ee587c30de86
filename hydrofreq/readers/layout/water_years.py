"""Dated annual maxima that were taken over years that do not start in January."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.core.years import MONTH_NAMES, year_of
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {"year-start-inferred": "The month in which years start was inferred from dates."}

_FEWEST = 15
_USUAL_FIRST = (10, 9, 7, 11, 4, 6, 8, 5, 12, 3, 2)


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
