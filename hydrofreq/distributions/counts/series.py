"""The three power series behind every distribution of class (a, b).

Each gives the probabilities of 1, 2, 3, ... up to a factor, so its terms over their sum are a
zero-truncated distribution. All is in logarithms, which keeps large means within range.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, gammaln

from hydrofreq.core.arrays import Array
from hydrofreq.numerics.special import expm1_over


def _log_expm1(x: Array | float) -> Array:
    with np.errstate(divide="ignore"):
        return x + np.log(-np.expm1(-x))


@dataclass(frozen=True)
class Poisson:
    """λ^k / k!"""

    lam: float

    @property
    def ab(self) -> tuple[float, float]:
        return 0.0, self.lam

    @property
    def log_p0(self) -> float:
        """The chance of zero in the plain form."""
        return -self.lam

    @property
    def factorial_ratio(self) -> float:
        """E[N(N − 1)]/E[N], which no change to the chance of zero alters."""
        return self.lam

    @property
    def truncated_mean(self) -> float:
        return self.lam / -math.expm1(-self.lam)

    def log_term(self, k: Array) -> Array:
        return k * math.log(self.lam) - gammaln(k + 1)

    def log_sum(self, z: Array | float) -> Array:
        """The sum of term(k)·z^k from k = 1, for z ≥ 0."""
        return _log_expm1(self.lam * z)


@dataclass(frozen=True)
class Binomial:
    """C(m, k)·(q/(1 − q))^k"""

    q: float
    m: int

    @property
    def _odds(self) -> float:
        return self.q / (1 - self.q)

    @property
    def ab(self) -> tuple[float, float]:
        return -self._odds, (self.m + 1) * self._odds

    @property
    def log_p0(self) -> float:
        return self.m * math.log1p(-self.q)

    @property
    def factorial_ratio(self) -> float:
        return self.q * (self.m - 1)

    @property
    def truncated_mean(self) -> float:
        return self.m * self.q / -math.expm1(self.log_p0)

    def log_term(self, k: Array) -> Array:
        ways = -math.log(self.m + 1) - betaln(np.maximum(self.m - k, 0) + 1, k + 1)
        return np.where(k <= self.m, ways + k * math.log(self._odds), -np.inf)

    def log_sum(self, z: Array | float) -> Array:
        return _log_expm1(self.m * np.log1p(self._odds * z))


@dataclass(frozen=True)
class NegativeBinomial:
    """C(k + r − 1, k)·(β/(1 + β))^k / r, for r > −1: geometric at r = 1, logarithmic at r = 0."""

    r: float
    beta: float

    @property
    def ab(self) -> tuple[float, float]:
        a = self.beta / (1 + self.beta)
        return a, (self.r - 1) * a

    @property
    def log_p0(self) -> float:
        return -self.r * math.log1p(self.beta)

    @property
    def factorial_ratio(self) -> float:
        return self.beta * (self.r + 1)

    @property
    def truncated_mean(self) -> float:
        if self.r == 0:
            return self.beta / math.log1p(self.beta)
        return self.beta * self.r / -math.expm1(self.log_p0)

    def log_term(self, k: Array) -> Array:
        ways = -betaln(self.r + 1, k) - np.log(k * (k + self.r))
        return ways - k * math.log1p(1 / self.beta)

    def log_sum(self, z: Array | float) -> Array:
        with np.errstate(all="ignore"):
            room = 1 + self.beta * (1 - np.asarray(z))
            spread = np.log1p(self.beta * z / room)
            total = max(self.r, 0) * spread + np.log(expm1_over(np.asarray(-abs(self.r)), spread))
        return np.where(room > 0, total, np.inf)


PowerSeries = Poisson | Binomial | NegativeBinomial
