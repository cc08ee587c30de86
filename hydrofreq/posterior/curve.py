"""The curve of the average: six numbers that give every design flood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.base import Distribution
from hydrofreq.numerics.roots import find_root
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MEMBERS

_LOGIT_REACH = (-30.0, 120.0)
_ROUNDING_OF_WEIGHTS = 0.02

Parts = list[tuple[Array, Distribution]]


def _quantile(parts: Parts, aep: Array) -> Array:
    terms = (weight * np.where(weight > 0, curve.isf(aep), 0.0) for weight, curve in parts)
    return np.asarray(sum(terms))


def _logit(parts: Parts, x: Array) -> Array:
    """ln(F/(1 − F)). A mean of quantiles passes x between where the first and last of them do."""
    logits = np.array([np.log(curve.cdf(x) / curve.sf(x)) for _, curve in parts])
    low = np.clip(logits.min(axis=0) - 0.01, _LOGIT_REACH[0], _LOGIT_REACH[1] - 1)
    high = np.clip(logits.max(axis=0) + 0.01, _LOGIT_REACH[0] + 1, _LOGIT_REACH[1])
    logit = find_root(lambda logit: _quantile(parts, expit(-logit)) - x, low, high, 1e-10)
    if (outside := np.isnan(logit)).any():
        beyond = (x - _quantile(parts, np.asarray(0.5))) * np.inf
        return np.where(outside, beyond, logit)
    return logit


@dataclass(frozen=True, eq=False)
class Average(Distribution):
    """The weighted mean of the quantiles of a GEV, a GLO and an LN3 with the same L-moments.

    `l1` is the mean, `l2` the L-scale and `t3` the L-skewness, of all three and of their average.
    """

    l1: Array
    l2: Array
    t3: Array
    w_gev: Array
    w_glo: Array
    w_ln3: Array

    @property
    def _weights(self) -> tuple[Array, Array, Array]:
        return self.w_gev, self.w_glo, self.w_ln3

    def _parts(self) -> Parts:
        """Weights are rescaled to sum to one, as printed ones may not quite do."""
        return [
            (weight / sum(self._weights), member.curve(self.l1, self.l2, self.t3))
            for weight, member in zip(self._weights, MEMBERS.values(), strict=True)
        ]

    def _isf(self, aep: Array) -> Array:
        return _quantile(self._parts(), aep)

    def _sf(self, x: Array) -> Array:
        return expit(-_logit(self._parts(), x))

    def _cdf(self, x: Array) -> Array:
        return expit(_logit(self._parts(), x))

    def _logpdf(self, x: Array) -> Array:
        parts = self._parts()
        logit = _logit(parts, x)
        slopes = (
            np.where(weight > 0, weight / curve.pdf(curve.isf(expit(-logit))), 0.0)
            for weight, curve in parts
        )
        return np.where(np.isinf(logit), -np.inf, -np.log(sum(slopes)))

    def is_valid(self) -> Mask:
        shares = (np.minimum.reduce(self._weights) >= 0) & (
            np.abs(sum(self._weights) - 1) <= _ROUNDING_OF_WEIGHTS
        )
        least, most = LSKEWNESS_RANGE
        return shares & (self.l2 > 0) & (least <= self.t3) & (self.t3 <= most)
