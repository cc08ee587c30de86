"""Signs that a posterior should not be taken at its word."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.arrays import Array
from hydrofreq.posterior.inference import Posterior, weighted_mean
from hydrofreq.posterior.priors import FloodPrior, ShapePrior
from hydrofreq.posterior.samples import tied_runs


def chance_above(posterior: Posterior, values: Array, prior: ShapePrior | FloodPrior) -> Array:
    """The chance that the record's value is above the prior's. Near 0 or 1 the two conflict."""
    return weighted_mean(posterior.for_limits, ndtr((values - prior.mean) / prior.sd))


def share_at_limit(posterior: Posterior, allowed: tuple[float, ...]) -> Array:
    least, most = allowed
    outer = np.abs(posterior.shapes - (least + most) / 2) > 0.45 * (most - least)
    return weighted_mean(posterior.weight, outer)


def upper_anderson_darling(below: Array) -> Array:
    """A² over the range of the exact values, from their (rows, n) probabilities, as a column.

    NaN stands for a small value that was set aside (Pettitt and Stephens, 1976).
    """
    n = below.shape[1]
    below = np.clip(below, 0.01 / n, 1 - 0.01 / n)
    share, following = np.arange(1, n + 1) / n, np.c_[below[:, 1:], np.ones(len(below))]
    terms = share**2 * np.log(following / below)
    terms[:, :-1] -= (1 - share[:-1]) ** 2 * np.diff(np.log1p(-below))
    start = np.fmin.reduce(below, axis=1, keepdims=True)
    return n * (np.nansum(terms, axis=1, keepdims=True) - (1 - start))


def _unrounded(ordered: Array) -> Array:
    """Equal values, spread evenly over the record's least step, so that rounding is no misfit."""
    gaps, rank = np.diff(ordered), np.arange(ordered.shape[1])
    step = np.where(gaps > 0, gaps, 1.0).min(axis=1, keepdims=True)
    first, last = tied_runs(ordered)
    return ordered + step * ((rank - first + 0.5) / (last - first + 1) - 0.5)


def least_anderson_darling(posterior: Posterior, observed: Array) -> Array:
    """The smallest A² among the families, each at its own posterior mean."""
    set_aside = np.isnan(posterior.sample.observations.exact)
    exact, found = _unrounded(np.where(set_aside, np.nan, posterior.standardise(observed))), []
    weights = np.split(posterior.for_limits, len(posterior.parts), axis=1)
    for curves, weight in zip(posterior.parts, weights, strict=True):
        own = weight / weight.sum(axis=1, keepdims=True)
        loc, scale, shape = curves.in_order()
        loc, log_scale, shape = (weighted_mean(own, one) for one in (loc, np.log(scale), shape))
        score = upper_anderson_darling(curves.of(loc, np.exp(log_scale), shape).cdf(exact))
        found.append(np.where(np.isfinite(loc), score, np.inf))
    return np.asarray(np.min(found, axis=0))
