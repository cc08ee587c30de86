"""Hosking's (1994) four-parameter kappa distribution."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, poch

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Estimate, Family
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.numerics.roots import find_root
from hydrofreq.numerics.special import expm1_over, log1p_over, nonzero

_LARGEST_K = 40.0


def _log_weighted_moments(k: Array, h: Array) -> list[Array]:
    """ln g₁ … ln g₄ (Hosking and Wallis, 1997, A.10), whose formulas are 0/0 at k or h = 0."""
    size = np.abs(nonzero(h, 1e-6))
    common = gammaln(1 + k) - (1 + k) * np.log(size)
    return [
        np.log(r) + common - np.log(poch(r / size - np.where(h < 0, k, 0.0), 1 + k))
        for r in (1, 2, 3, 4)
    ]


def _ratios(k: Array, h: Array) -> tuple[Array, Array]:
    """τ₃ and τ₄."""
    first, *others = _log_weighted_moments(nonzero(k, 1e-6), h)
    d2, d3, d4 = (np.expm1(moment - first) for moment in others)
    return (2 * d3 - 3 * d2) / d2, (6 * d2 - 10 * d3 + 5 * d4) / d2


@dataclass(frozen=True, eq=False)
class Kappa(Distribution):
    """x = loc + scale·(((1 − Fʰ)/h)^−shape − 1)/shape. h = −1, 0, 1 give GLO, GEV and GPA."""

    loc: Array
    scale: Array
    shape: Array
    h: Array

    def _variate(self, x: Array) -> tuple[Array, Array]:
        """y, and ln F."""
        y = log1p_over(self.shape, (x - self.loc) / self.scale)
        return y, log1p_over(self.h, -np.exp(-y))

    def _isf(self, aep: Array) -> Array:
        y = -np.log(np.abs(expm1_over(self.h, np.log1p(-aep))))
        return self.loc + self.scale * expm1_over(self.shape, y)

    def _sf(self, x: Array) -> Array:
        return -np.expm1(self._variate(x)[1])

    def _cdf(self, x: Array) -> Array:
        return np.exp(self._variate(x)[1])

    def _logpdf(self, x: Array) -> Array:
        y, log_cdf = self._variate(x)
        density = (1 - self.h) * log_cdf - (1 + self.shape) * y - np.log(self.scale)
        return np.where(np.isinf(y) | np.isinf(log_cdf), -np.inf, density)

    def is_valid(self) -> Mask:
        return self.scale > 0

    def has_mean(self) -> Mask:
        return self.shape < 1

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array, t4: Array) -> "Kappa":
        """Match τ₄ by h, with k matching τ₃ at each h. There is no fit above the GLO's τ₄."""

        def k_at(h: Array) -> Array:
            largest = np.where(h < -1 / _LARGEST_K, -0.999999 / h, 0.999999 * _LARGEST_K)
            return find_root(lambda k: _ratios(k, h)[0] - t3, -0.999999, largest, 1e-11)

        def excess_kurtosis(h: Array) -> Array:
            k = k_at(h)
            # Where no k serves, h has gone too far, which counts as too little kurtosis.
            return np.where(np.isnan(k), -1.0, _ratios(k, h)[1] - t4)

        h = find_root(excess_kurtosis, -1.0, 12.0, 1e-10)
        k = nonzero(k_at(h), 1e-6)
        first, second, *_ = _log_weighted_moments(k, h)
        scale = -l2 * k / (np.exp(first) * np.expm1(second - first))
        # A huge scale cancels against a huge location and leaves no digits for the flood.
        sound = (np.abs(_ratios(k, h)[1] - t4) < 1e-5) & (scale < 1e9 * l2)
        return cls(l1 + scale * np.expm1(first) / k, np.where(sound, scale, np.nan), -k, h)


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(
        Kappa.from_lmoments(*lmoment_ratios(ordered, 4)),
        say("the record's L-kurtosis is outside the family's range"),
    )


KAPPA = Family(
    name="kappa",
    title=say("kappa"),
    curve=Kappa,
    free_parameters=4,
    estimators={"lmom": by_lmoments},
    mirrors=True,
)
