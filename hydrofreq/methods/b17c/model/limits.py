"""Confidence limits for EMA's quantiles (Cohn, Lane and Stedinger, 2001), as in PeakFQ."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.pearson import frequency_factor
from hydrofreq.methods.b17c.model.covariance import SMALL_SKEW, grid

Covariance = Callable[[Array], tuple[Array, Mask]]

_LEAST_FREEDOM, _LEAST_DIVISOR = 5.0, 0.5
# PeakFQ's probabilities from the median outward, along which limits may not turn back.
_RARER = np.array(
    [0.5, 0.4292, 0.4, 0.3, 0.2, 0.1, 0.05, 0.04, 0.025, 0.02, 0.01, 5e-3, 2e-3, 1e-3, 1e-4, 1e-5]
)
_COMMONER = np.array(
    [0.5, 0.5704, 0.6, 0.6667, 0.7, 0.8, 0.9, 0.95, 0.96, 0.975, 0.98, 0.99, 0.995, 0.998, 0.999]
)


class LogLimits(NamedTuple):
    """Limits in log flow. They are not `solved` where a covariance had no exact solution."""

    lower: Array
    upper: Array
    solved: bool


def confidence_limits(
    moments: Array, covariance: Covariance, aep: Array, level: float
) -> LogLimits:
    rarer, commoner = _RARER[aep.min() <= _RARER], _COMMONER[aep.max() >= _COMMONER]
    every = np.r_[aep, rarer, commoner]
    centres, shares = moments[None], np.ones(1)
    if abs(moments[2]) <= SMALL_SKEW:
        centres = np.array([[*moments[:2], -SMALL_SKEW], [*moments[:2], SMALL_SKEW]])
        shares = 0.5 + np.array([-0.5, 0.5]) * moments[2] / SMALL_SKEW
    found, solved = _adjusted_limits(centres, covariance, every, level)
    own, above, below = np.split(
        np.einsum("c,scp->sp", shares, found), [len(aep), len(aep) + len(rarer)], axis=1
    )
    floor = np.where(aep[:, None] <= rarer, above[:, None], -np.inf).max(axis=-1, initial=-np.inf)
    cap = np.where(aep[:, None] >= commoner, below[:, None], np.inf).min(axis=-1, initial=np.inf)
    lower, upper = np.minimum(np.maximum(own, floor), cap)
    return LogLimits(lower, upper, solved)


def _quantiles(moments: Array, aep: Array) -> Array:
    return moments[..., :1] + np.sqrt(moments[..., 1:2]) * frequency_factor(moments[..., 2:], aep)


def _deviations(values: Array, weights: Array) -> Array:
    return values - _average(values, weights)[:, None]


def _average(values: Array, weights: Array) -> Array:
    return np.einsum("rg,rgp->rp", weights, values)


def _student_quantile(freedom: Array, probability: float) -> Array:
    """Exact up to 20 degrees of freedom; then, like PeakFQ, Abramowitz and Stegun's 26.7.8."""
    z = special.ndtri(probability)
    nearly_normal = z / np.sqrt((1 - 1 / (4 * freedom)) ** 2 - z * z / (2 * freedom))
    return np.where(freedom > 20, nearly_normal, special.stdtrit(freedom, probability))


def _adjusted_limits(
    centres: Array, covariance: Covariance, aep: Array, level: float
) -> tuple[Array, bool]:
    """(2, centres, probabilities) Student limits, corrected as the error grows with the quantile.

    A grid about the fit shows how the quantile varies, and a grid about each of its points how
    the quantile's standard error varies with it.
    """
    spread, solved = covariance(centres)
    points, weights = grid(centres, spread)
    inner_spread, inner_solved = covariance(points.reshape(-1, 3))
    inner_points, inner_weights = grid(points.reshape(-1, 3), inner_spread)

    inner = _deviations(_quantiles(inner_points, aep), inner_weights)
    errors = np.sqrt(_average(inner**2, inner_weights)).reshape(len(centres), -1, len(aep))
    flood, error = _deviations(_quantiles(points, aep), weights), _deviations(errors, weights)
    variance = _average(flood**2, weights)
    slope = _average(flood * error, weights) / variance
    unexplained = _average((error - slope[:, None] * flood) ** 2, weights)
    freedom = np.clip(variance / (2 * unexplained), _LEAST_FREEDOM, 1e9)

    t = _student_quantile(freedom, (1 + level) / 2) * np.array([-1, 1])[:, None, None]
    reach = t * np.sqrt(variance) / np.maximum(_LEAST_DIVISOR, 1 - slope * t)
    return _quantiles(centres, aep) + reach, bool(solved.all() and inner_solved.all())
