"""Three nearly independent numbers that fix a flood curve, and their estimates from a record.

    index      the logarithm of the median flood
    spread     the logit of L-CV
    skew       L-skewness less 0.8 × L-CV, since the two rise together in real rivers

The sampling variances and biases are smooth fits to simulated GEV, GLO and LN3 samples.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import LocationScale
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.posterior.families import AveragedFamily

SKEW_PER_LCV = 0.8
_LCV_RANGE = (0.01, 0.95)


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
    unit = member.curve(1.0, lcv, skew + SKEW_PER_LCV * lcv)
    loc, scale, shape = unit.in_order()
    mean = np.exp(index) / unit.isf(0.5)
    return unit.of(mean * loc, mean * scale, shape)
