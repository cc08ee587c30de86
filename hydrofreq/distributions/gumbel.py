"""The Gumbel distribution. Equation numbers are those of Domínguez Esquivel (1995)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import exp1

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import Estimate, Family
from hydrofreq.numerics.moments import (
    exceedance_positions,
    lmoment_ratios,
    mean_and_sd,
    row_mean,
    straight_line,
)

EULER = float(np.euler_gamma)
_SCALE_PER_SD = np.sqrt(6) / np.pi


def reduced_variate(aep: Array) -> Array:
    """y = −ln(−ln(1 − aep))."""
    return -np.log(-np.log1p(-aep))


def reduced_sf(y: Array) -> Array:
    return -np.expm1(-np.exp(-y))


def reduced_cdf(y: Array) -> Array:
    return np.exp(-np.exp(-y))


def reduced_logpdf(y: Array) -> Array:
    return -y - np.exp(-y)


@dataclass(frozen=True, eq=False)
class Gumbel(LocationScale):
    """F = exp(−exp(−(x − loc)/scale))."""

    loc: Array
    scale: Array

    _standard_isf = staticmethod(reduced_variate)
    _standard_sf = staticmethod(reduced_sf)
    _standard_cdf = staticmethod(reduced_cdf)
    _standard_logpdf = staticmethod(reduced_logpdf)


def _with_mean(mean: Array, scale: Array) -> Estimate:
    return Estimate(Gumbel(mean - EULER * scale, scale))


def by_moments(ordered: Array) -> Estimate:
    mean, sd = mean_and_sd(ordered)
    return _with_mean(mean, _SCALE_PER_SD * sd)


def by_lmoments(ordered: Array) -> Estimate:
    """The same as probability-weighted moments (Greenwood and others, 1979)."""
    mean, l2 = lmoment_ratios(ordered, 2)
    return _with_mean(mean, l2 / np.log(2))


def _solve_for_scale(
    ordered: Array, newton_step: Callable[[Array, Array, Array], Array]
) -> tuple[Array, Array, Array]:
    """Iterate on the rate 1/scale of the standardised sample. Gives mean, scale and ln mean(e^−y).

    `newton_step` gets the rate, the sample and the weights exp(−rate·sample).
    """
    mean, sd = mean_and_sd(ordered)
    sample = (ordered - mean) / sd
    # Far-flung low values would overflow the weights at the moment estimate of the rate.
    rate = np.minimum(1 / _SCALE_PER_SD, -30 / sample[:, :1])
    rows = np.flatnonzero(np.isfinite(rate))
    for _ in range(100):
        active = sample if len(rows) == len(sample) else sample[rows]
        step = newton_step(rate[rows], active, np.exp(-rate[rows] * active))
        rate[rows] += np.clip(step, -rate[rows] / 2, rate[rows])
        rows = rows[~(np.abs(step[:, 0]) < 1e-7)]
        if not rows.size:
            break
    rate[rows] = np.nan
    return mean, sd / rate, np.log(row_mean(np.exp(-rate * sample)))


def by_likelihood(ordered: Array) -> Estimate:
    """Newton's method on the one likelihood equation that is left when `loc` is eliminated."""

    def step(rate: Array, sample: Array, weights: Array) -> Array:
        total, weighted = row_mean(weights), weights * sample
        centre = row_mean(weighted) / total
        variance = row_mean(weighted * sample) / total - centre**2
        return (1 / rate + centre) / (1 / rate**2 + variance)

    mean, scale, log_mean = _solve_for_scale(ordered, step)
    return Estimate(Gumbel(mean - scale * log_mean, scale), say("the iteration did not converge"))


def by_entropy(ordered: Array) -> Estimate:
    """Phien's (1987) Newton iteration on mean(y) = γ and mean(e^−y) = 1 (2.82-2.84).

    The first constraint is met exactly at every step. The sample's own Jacobian is used, not its
    expectation (2.85), with which the iteration can overshoot on a record with a low outlier.
    """

    def step(rate: Array, sample: Array, weights: Array) -> Array:
        total = row_mean(weights)
        return (np.log(total) - EULER) * total / row_mean(weights * sample)

    mean, scale, _ = _solve_for_scale(ordered, step)
    return Estimate(Gumbel(mean - EULER * scale, scale), say("the iteration did not converge"))


def by_least_squares(ordered: Array) -> Estimate:
    """Flow regressed on the reduced variate of the Weibull positions (section 1.8)."""
    variate = reduced_variate(exceedance_positions(ordered.shape[-1]))
    return Estimate(Gumbel(*straight_line(variate, ordered)))


def by_incomplete_means(ordered: Array) -> Estimate:
    """Houghton (1978): match the mean of the values above the mean, and of those above that.

    Above the point where −ln F = u, the mean reduced variate is
    (γ + E₁(u) + e^−u ln u)/(1 − e^−u), the closed form of the series in example 1.13.
    """
    cut = row_mean(ordered)
    slack = 1e-9 * (ordered[:, -1:] - cut)  # so that rounding never decides a tie with a mean
    means, variates = [], []
    for _ in range(2):
        above = ordered > cut + slack
        share = row_mean(above)
        cut = row_mean(ordered * above) / share
        u = -np.log1p(-share)
        means.append(cut)
        variates.append((EULER + exp1(u) + (1 - share) * np.log(u)) / share)
    # Where nothing exceeds the first incomplete mean, the whole mean takes the second's place.
    alone = np.isnan(means[1])
    other_mean = np.where(alone, row_mean(ordered), means[1])
    scale = (other_mean - means[0]) / (np.where(alone, EULER, variates[1]) - variates[0])
    return Estimate(Gumbel(means[0] - scale * variates[0], scale))


GUMBEL = Family(
    name="gumbel",
    title=say("Gumbel"),
    curve=Gumbel,
    free_parameters=2,
    estimators={
        "mom": by_moments,
        "ml": by_likelihood,
        "pome": by_entropy,
        "lmom": by_lmoments,
        "ls": by_least_squares,
        "incomplete-means": by_incomplete_means,
    },
    default_methods=("mom", "ml", "pome", "lmom"),
    mirrors=True,
    likelihood_shapes=(),
    takes_censoring=True,
)
