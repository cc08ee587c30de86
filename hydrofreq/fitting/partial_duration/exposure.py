"""The time for which a gauge was watched, and the peaks that each year of it brought."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr

from hydrofreq.core.arrays import ONE_DAY, ONE_MONTH, Array, Integers
from hydrofreq.core.record import DatedSeries, ListedPeaks
from hydrofreq.core.years import days_in_year, year_of
from hydrofreq.fitting.partial_duration.peaks import Peaks

_DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Exposure:
    """The days that have a value: in all, and as a share of each year from first to last."""

    days: int
    missing_days: int
    years: Integers
    shares: Array
    by_month: Array
    """How many times over each calendar month was observed."""
    period: tuple[str, str]
    year_start: int
    named_by_end: bool

    @property
    def duration(self) -> float:
        """In years."""
        return self.days / _DAYS_A_YEAR


def exposure_of(series: DatedSeries) -> Exposure:
    days = series.times.astype("datetime64[D]")
    firsts = np.r_[True, days[1:] != days[:-1]]
    return exposure_over(days[firsts], series.year_start, series.named_by_end)


def days_watched(listed: ListedPeaks) -> Array:
    """The record period less its gaps. A day with a listed peak was watched, whatever they say."""
    days = np.arange(listed.first, listed.last + ONE_DAY)
    for first, last in listed.gaps:
        days = days[(days < first) | (days > last)]
    return np.union1d(days, listed.times.astype("datetime64[D]"))


def exposure_over(days: Array, year_start: int, named_by_end: bool) -> Exposure:
    """`days` are datetime64[D], rising."""
    of_day = year_of(days, year_start, named_by_end)
    years = np.arange(of_day[0], of_day[-1] + 1)
    shares = np.bincount(of_day - years[0]) / days_in_year(years, year_start, named_by_end)
    months = days.astype("datetime64[M]")
    lengths = (
        (months + ONE_MONTH).astype("datetime64[D]") - months.astype("datetime64[D]")
    ).astype(int)
    by_month = np.bincount(months.astype(np.int64) % 12, 1 / lengths, 12)
    period = str(days[0]), str(days[-1])
    missing = int((days[-1] - days[0]).astype(int)) + 1 - len(days)
    return Exposure(len(days), missing, years, shares, by_month, period, year_start, named_by_end)


def yearly_counts(exposure: Exposure, peaks: Peaks) -> Integers:
    """The peaks in each of the exposure's years."""
    years = year_of(peaks.times, exposure.year_start, exposure.named_by_end)
    return np.bincount(years - exposure.years[0], minlength=len(exposure.years))


@dataclass(frozen=True)
class Dispersion:
    """The test of Cunnane (1979), two-sided. `index` is the counts' variance over their mean."""

    index: float
    p_value: float
    years: int


def dispersion_test(counts: Integers, shares: Array) -> Dispersion | None:
    """Each year expects floods in proportion to the share of it that was observed."""
    if len(counts) < 2 or not counts.any():
        return None
    expected = shares * counts.sum() / shares.sum()
    statistic, freedom = float(((counts - expected) ** 2 / expected).sum()), len(counts) - 1
    below = float(chdtr(freedom, statistic))
    return Dispersion(statistic / freedom, 2 * min(below, 1 - below), len(counts))
