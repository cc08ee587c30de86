"""Three nearly independent numbers that fix a flood curve, and their estimates from a record.

    index      the logarithm of the median flood
    spread     the logit of L-CV
    skew       L-skewness less 0.8 × L-CV, since the two rise together in real rivers

The sampling variances and biases are smooth fits to simulated GEV, GLO and LN3 samples.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.special import expit, logit

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import LocationScale
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.numerics.special import nonzero
from hydrofreq.posterior.families import LSKEWNESS_RANGE, AveragedFamily

SKEW_PER_LCV = 0.8
_LCV_RANGE = (0.01, 0.95)
_TABLE_STEPS = 8000


def of_records(flows: Array) -> Array:
    """(gauges, 3) summaries of rows of positive flows, in which NaN is a year with no value."""
    ordered, lengths = np.sort(flows, axis=1), np.isfinite(flows).sum(axis=1)
    found = np.empty((len(flows), 3))
    for n in np.unique(lengths).tolist():
        sample = ordered[lengths == n, :n]
        middle_half = 2 * np.diff(np.clip(np.arange(n + 1) / n, 0.25, 0.75))
        mean, scale, t3 = (column[:, 0] for column in lmoment_ratios(sample, 3))
        lcv = np.clip(scale / mean, *_LCV_RANGE)
        found[lengths == n] = np.c_[
            (np.log(sample) * middle_half).sum(axis=1),
            logit(lcv) + (0.3 + 4 * lcv**2) / n,
            t3 - SKEW_PER_LCV * lcv + 1.3 * lcv / n,
        ]
    return found


def yearly_variances(lcv: Array) -> Array:
    """(..., 3) sampling variances of the summaries, times the years of record."""
    return np.stack([2.5 * np.log1p(-lcv) ** 2, 0.75 + 8 * lcv**2, np.full_like(lcv, 0.26)], -1)


def curves_of(member: AveragedFamily, summaries: Array) -> LocationScale:
    """The family's curves that have these (3, ...) summaries."""
    index, spread, skew = summaries
    lcv = expit(spread)
    unit = member.curve(1.0, lcv, np.clip(skew + SKEW_PER_LCV * lcv, *LSKEWNESS_RANGE))
    loc, scale, shape = unit.in_order()
    mean = np.exp(index) / unit.isf(0.5)
    return unit.of(mean * loc, mean * scale, shape)


@cache
def _unit_table(member: AveragedFamily) -> Array:
    """λ₁, λ₂ and the median at location 0 and scale 1, in the middle of each step of the shape."""
    edges = np.linspace(member.model.shapes[0], member.model.shapes[1], _TABLE_STEPS + 1)
    shapes = nonzero((edges[1:] + edges[:-1]) / 2, 1e-8)
    median = member.model.curve.of(0, 1, shapes).isf(0.5)
    return np.array([*member.lmoments(shapes), median], np.float32)


def of_curves(
    member: AveragedFamily, curves: LocationScale, origin: Array
) -> tuple[tuple[Array, Array, Array], Array]:
    """The summaries of `origin` + `curves`; and ln of their Jacobian in location, ln scale, shape.

    That is −∞ or NaN for a curve that has no summaries, such as one whose median is negative.
    """
    loc, scale, shape = curves.in_order()
    least, most = member.model.shapes
    step = ((shape - least) * (_TABLE_STEPS / (most - least))).astype(np.intp)
    mean, l2, median = (scale * row.take(step, mode="clip") for row in _unit_table(member))
    t3, slope = member.lskewness_and_slope(shape)
    loc = loc + origin
    mean += loc
    log_rest = np.log(mean - l2)
    found = np.log(loc + median), np.log(l2) - log_rest, t3 - SKEW_PER_LCV * l2 / mean
    allowed = (LSKEWNESS_RANGE[0] < t3) & (t3 < LSKEWNESS_RANGE[1])
    return found, np.where(allowed, np.log(slope) - log_rest, -np.inf)
