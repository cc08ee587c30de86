"""Annual floods from a distribution of yearly counts and one of excesses over a threshold.

If the peaks have distribution G, the annual maximum has F(x) = P(G(x)), P being the counts'
generating function. With Poisson counts and Pareto excesses that is the GEV (Coles, 2001, 4.3).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.counts.distribution import CountDistribution
from hydrofreq.distributions.counts.families import count_distribution
from hydrofreq.distributions.pareto import GPA, above_threshold
from hydrofreq.fitting.partial_duration.exposure import Dispersion, dispersion_test
from hydrofreq.numerics.special import expm1_over, log1p_over

DISPERSION_LEVEL = 0.05
_YEARS_TO_TEST = 5


def peak_frequency(contagion: Array, periods: Array) -> Array:
    """The mean number of peaks a year above the flood of each annual return period.

    `contagion` is 0, 1/r or −1/m, and is the same for the peaks above any level.
    """
    return expm1_over(contagion, -np.log1p(-1 / periods))


@dataclass(frozen=True)
class Arrivals:
    """How many peaks a year brings. `duration` is the time observed, in years."""

    counts: CountDistribution
    peaks: int
    duration: float
    scatter: Dispersion | None = None

    @property
    def test(self) -> Dispersion | None:
        """The scatter of the yearly counts, where there are enough of them to choose a model."""
        return self.scatter if self.scatter and self.scatter.years >= _YEARS_TO_TEST else None

    @property
    def rate(self) -> float:
        return self.peaks / self.duration

    @property
    def dispersion(self) -> float:
        return self.counts.variance / self.counts.mean

    @property
    def _contagion(self) -> Array:
        return np.asarray((self.dispersion - 1) / self.rate)

    def frequency(self, periods: Array) -> Array:
        return peak_frequency(self._contagion, periods)

    def annual_chance(self, frequency: Array | float) -> Array:
        """The chance of one or more peaks in a year above a level passed so often."""
        return -np.expm1(-log1p_over(self._contagion, np.asarray(frequency)))


def fit_arrivals(peaks: int, duration: float, counts: Integers, shares: Array) -> Arrivals:
    """Poisson, unless the test on the well-observed years' `counts` rejects it; then by moments."""
    rate, test = peaks / duration, dispersion_test(counts, shares)
    if test is None or test.years < _YEARS_TO_TEST or test.p_value >= DISPERSION_LEVEL:
        model = count_distribution("poisson", lam=rate)
    elif test.index > 1:
        beta = test.index - 1
        model = count_distribution("negative-binomial", r=rate / beta, beta=beta)
    else:
        m = max(round(rate / (1 - test.index)), int(counts.max()), int(rate) + 1)
        model = count_distribution("binomial", q=rate / m, m=m)
    return Arrivals(model, peaks, duration, test)


def fit_excesses(name: str, ordered: Array, threshold: float) -> GPA | None:
    """By maximum likelihood, or None where that has no maximum. The exponential has shape 0."""
    if name == "exponential":
        return GPA(np.asarray(threshold), np.asarray(ordered.mean() - threshold), np.asarray(0.0))
    curve = above_threshold(ordered[None], threshold).curve
    values = np.array([value.item() for value in curve.parameters().values()])
    return GPA(*map(np.asarray, values)) if np.isfinite(values).all() else None


def annual_floods(curve: GPA, arrivals: Arrivals, periods: Array) -> Array:
    """NaN where the flood would be below the threshold, of which the model knows nothing."""
    share = arrivals.frequency(periods) / arrivals.rate
    return np.where(share <= 1, curve.isf(np.minimum(share, 1)), np.nan)
