"""Limits on floods from peaks over a threshold, by generalised pivots (Weerahandi, 1993).

Let θ be shape/scale. At the true θ the values ln(1 + θ·excess)/θ are exponential. Their sum over
the scale is then a gamma variable; and, independently of it, their partial totals on test over
the whole are sorted uniform variables, whose mean rises with θ. Drawing that mean and that sum
gives a θ and a scale. The rate is drawn from the gamma pivot of a count, and the counts' dispersion
from the chi-square pivot of a variance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.pareto import GPA
from hydrofreq.intervals.limits import LimitRequest, percentiles
from hydrofreq.methods.pot.model import Arrivals, peak_frequency
from hydrofreq.numerics.sampling import generator
from hydrofreq.numerics.special import expm1_over, log1p_over

# Values of ln(1 + θ·largest excess), closest together near the exponential.
_GRID = np.sinh(np.linspace(-4.2, 5.0, 401))
_NORMAL_FROM = 50
# Two or three years leave the counts' variance over their mean all but unbounded.
_MOST_DISPERSED = 20.0


@dataclass(frozen=True, eq=False)
class Pivots:
    """Draws of the counts' and the excesses' parameters that are in keeping with a record."""

    request: LimitRequest
    rate: Array
    contagion: Array
    scale: Array
    shape: Array

    def excess_limits(self, periods: Array) -> Array:
        """(2, periods) limits on the floods' excesses; negative means below the threshold."""
        rarity = np.log(self.rate / peak_frequency(self.contagion, periods[:, None]))
        return percentiles(np.sort(self.scale * expm1_over(self.shape, rarity)), self.request)

    def shape_limits(self) -> Array:
        return percentiles(np.sort(self.shape), self.request)


def draw_pivots(
    excesses: Array, arrivals: Arrivals, request: LimitRequest, heaviest: float | None, usual: int
) -> Pivots:
    """`excesses` is sorted. Shapes up to `heaviest` are allowed; None holds the shape at zero."""
    n, draws = len(excesses), request.draws(usual)
    random = generator(request.seed, "peaks over a threshold", n)
    sums = random.standard_gamma(n, draws)
    if heaviest is None:
        scale, shape = excesses.sum() / sums, np.zeros(draws)
    else:
        means = _uniform_means(random, n - 1, draws)
        scale, shape = _pareto_draws(excesses, sums, means, heaviest)
    dispersion = _dispersion_draws(random, arrivals, draws)
    # Peaks that come in clusters tell as much of the rate as fewer independent ones would.
    clustering = np.maximum(dispersion, 1.0)
    rate = clustering * random.standard_gamma(n / clustering + 0.5) / arrivals.duration
    return Pivots(request, rate, (dispersion - 1) / arrivals.rate, scale, shape)


def heaviest_shape(fitted: GPA | None) -> float:
    """As for annual maxima, the tail is taken to have a mean, unless the fit is near that edge."""
    return 1.0 if fitted is None else max(1.0, float(fitted.shape) + 0.5)


def _dispersion_draws(random: np.random.Generator, arrivals: Arrivals, draws: int) -> Array:
    """A test that keeps the Poisson has not ruled out wet and dry years, so they are drawn too."""
    if arrivals.scatter is None:
        return np.full(draws, arrivals.dispersion)
    freedom = arrivals.scatter.years - 1
    drawn = arrivals.scatter.index * freedom / random.chisquare(freedom, draws)
    return np.clip(drawn, min(arrivals.dispersion, 1.0), max(arrivals.dispersion, _MOST_DISPERSED))


def _uniform_means(random: np.random.Generator, count: int, draws: int) -> Array:
    if count >= _NORMAL_FROM:
        return 0.5 + random.standard_normal(draws) / np.sqrt(12 * count)
    return random.random((count, draws)).mean(axis=0)


def _pareto_draws(
    excesses: Array, sums: Array, means: Array, heaviest: float
) -> tuple[Array, Array]:
    n, largest = len(excesses), excesses[-1]
    ratios = np.expm1(_GRID)
    exponential = log1p_over(ratios[:, None], excesses / largest)
    totals = exponential.sum(axis=1)
    on_test = 2 * (exponential * np.arange(n - 1, -1, -1)).sum(axis=1) / ((n - 1) * totals)
    # A draw that is out of reach stays at the end of the grid, or at the heaviest shape.
    place = np.minimum(
        np.interp(means, np.maximum.accumulate(on_test), _GRID),
        np.interp(heaviest * sums, ratios * totals, _GRID),
    )
    scale = np.exp(np.interp(place, _GRID, np.log(totals))) / sums
    return largest * scale, np.expm1(place) * scale
