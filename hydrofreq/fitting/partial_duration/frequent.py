"""Events of once a year and more often, read from the ranks of the independent peaks.

No annual maximum is passed with a chance of one or more. A return period of a year or less can
therefore mean only the mean time between events: the average recurrence interval.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.special import gdtrib

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import DesignFlood
from hydrofreq.core.messages import say
from hydrofreq.core.options import check_periods
from hydrofreq.core.rows import Row, finite
from hydrofreq.core.shared_options import RETURN_PERIODS
from hydrofreq.fitting.partial_duration.exposure import Exposure, dispersion_test, yearly_counts
from hydrofreq.fitting.partial_duration.peaks import Peaks

_MOST_A_YEAR = 100


def is_frequent(period: float) -> bool:
    return period <= 1


def check_periods_with_frequent(periods: Iterable[float]) -> tuple[float, ...]:
    """Like `check_periods`, for a method that also gives frequent events."""
    given = sorted(set(map(float, periods)))
    frequent = [period for period in given if is_frequent(period)]
    if not frequent:
        return check_periods(given)
    if frequent[0] < 1 / _MOST_A_YEAR:
        raise OptionError(
            say(
                "return period {period:g} is out of range; give years, {least:g} or more (four "
                "times a year is 0.25)",
                period=frequent[0],
                least=1 / _MOST_A_YEAR,
            )
        )
    annual = [period for period in given if period not in frequent]
    return (*frequent, *(check_periods(annual) if annual else ()))


PERIODS_WITH_FREQUENT = replace(
    RETURN_PERIODS,
    help="Return periods, in years. One of 1 or less is the mean time between events: 0.25 is "
    "four times a year.",
    check=check_periods_with_frequent,
)


class FrequentEvent(DesignFlood):
    """A design value whose `return_period` is the mean time between events."""

    @property
    def aep(self) -> float:
        """Of events that come at random (Langbein, 1949): 63.2% for one a year."""
        return -math.expm1(-1 / self.return_period)

    def to_dict(self) -> Row:
        return super().to_dict() | {"per_year": 1 / self.return_period}


def frequent_events(
    peaks: Peaks, exposure: Exposure, periods: Iterable[float], level: float
) -> list[FrequentEvent]:
    """For those of the `periods` that are frequent, and no more so than the `peaks` themselves."""
    return [
        _event(peaks, exposure, period, level)
        for period in periods
        if is_frequent(period) and exposure.duration / period + 0.5 <= len(peaks)
    ]


def _event(peaks: Peaks, exposure: Exposure, period: float, level: float) -> FrequentEvent:
    """The value passed once in `period` years on average.

    The limits assume no distribution. The number of peaks expected above the k-th largest is a
    gamma variable of shape k, which is widened where wet and dry years scatter the counts.
    """
    falling, expected = np.sort(peaks.values)[::-1], exposure.duration / period
    estimate = float(_at_ranks(falling, np.array(max(expected + 0.5, 1))))
    observed = exposure.shares > 0
    counts = yearly_counts(exposure, peaks.above(estimate))
    scatter = dispersion_test(counts[observed], exposure.shares[observed])
    clustering = max(1.0, scatter.index) if scatter else 1.0
    tails = np.array([1 - level, 1 + level]) / 2
    ranks = clustering * (gdtrib(1, tails, expected / clustering) - 0.5) + 0.5
    return FrequentEvent(period, estimate, *map(finite, _at_ranks(falling, ranks)))


def _at_ranks(falling: Array, ranks: Array) -> Array:
    """NaN beyond the largest and the smallest."""
    return np.interp(ranks, np.arange(1, len(falling) + 1), falling, np.nan, np.nan)
