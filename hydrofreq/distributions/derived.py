"""Curves made from another: its mirror image, and a river that is sometimes dry."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import Distribution


@dataclass(frozen=True, eq=False)
class Reflected(Distribution):
    """The distribution of −x, which turns a family for maxima into one for minima."""

    base: Distribution

    def _isf(self, aep: Array) -> Array:
        return -self.base.ppf(aep)

    def _sf(self, x: Array) -> Array:
        return self.base.cdf(-x)

    def _cdf(self, x: Array) -> Array:
        return self.base.sf(-x)

    def _logpdf(self, x: Array) -> Array:
        return self.base.logpdf(-x)

    def parameters(self) -> dict[str, Array]:
        return self.base.parameters()

    def map(self, change: Callable[[Array], Array]) -> Reflected:
        return Reflected(self.base.map(change))


@dataclass(frozen=True, eq=False)
class WithZeros(Distribution):
    """Zero with probability `p_zero`, otherwise `base` (Jennings and Benson, 1969).

    Whatever probability `base` gives to negative flows also counts as zero.
    """

    base: Distribution
    p_zero: float

    def conditional(self, aep: Array) -> Array:
        """The exceedance probability among wet years; 1 or more means a dry one."""
        return aep / (1 - self.p_zero)

    def _isf(self, aep: Array) -> Array:
        wet = self.conditional(aep)
        return np.where(wet < 1, np.maximum(self.base.isf(np.minimum(wet, 1.0)), 0.0), 0.0)

    def _sf(self, x: Array) -> Array:
        return np.where(x < 0, 1.0, (1 - self.p_zero) * self.base.sf(x))

    def _logpdf(self, x: Array) -> Array:
        return np.where(x == 0, np.log(self.p_zero), np.log1p(-self.p_zero) + self.base.logpdf(x))

    def parameters(self) -> dict[str, Array]:
        return {**self.base.parameters(), "p_zero": np.asarray(self.p_zero)}

    def map(self, change: Callable[[Array], Array]) -> WithZeros:
        return WithZeros(self.base.map(change), self.p_zero)
