"""The two-parameter gamma distribution."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Estimate, Family, only_where
from hydrofreq.distributions.pearson import PearsonIII
from hydrofreq.numerics.moments import lmoment_ratios, mean_and_sd, row_mean
from hydrofreq.numerics.roots import find_root

_LOG_SHAPES = (-7.0, 20.0)


@dataclass(frozen=True, eq=False)
class Gamma(Distribution):
    """Density proportional to x^(shape − 1) exp(−x/scale)."""

    scale: Array
    shape: Array

    def _isf(self, aep: Array) -> Array:
        return self.scale * special.gammainccinv(self.shape, aep)

    def _sf(self, x: Array) -> Array:
        return special.gammaincc(self.shape, np.maximum(x, 0.0) / self.scale)

    def _cdf(self, x: Array) -> Array:
        return special.gammainc(self.shape, np.maximum(x, 0.0) / self.scale)

    def _logpdf(self, x: Array) -> Array:
        z, root = x / self.scale, np.sqrt(self.shape)
        direct = (self.shape - 1) * np.log(z) - z - special.gammaln(self.shape) - np.log(self.scale)
        # At large shapes the direct terms cancel; the Pearson form is built to avoid that.
        centred = PearsonIII(self.scale * self.shape, self.scale * root, 2 / root).logpdf(x)
        return np.where(x > 0, np.where(self.shape > 50, centred, direct), -np.inf)

    def is_valid(self) -> Mask:
        return (self.scale > 0) & (self.shape > 0)


def _with_mean(ordered: Array, shape: Array) -> Estimate:
    return Estimate(Gamma(row_mean(ordered) / shape, only_where(ordered[:, 0] > 0, shape)))


def by_lmoments(ordered: Array) -> Estimate:
    """L-CV = Γ(shape + ½)/(√π Γ(shape + 1)) (Hosking, 1990)."""
    mean, l2 = lmoment_ratios(ordered, 2)

    def mismatch(log_shape: Array) -> Array:
        return np.log(np.sqrt(np.pi) * special.poch(np.exp(log_shape) + 0.5, 0.5) * l2 / mean)

    return _with_mean(ordered, np.exp(find_root(mismatch, *_LOG_SHAPES)))


def by_moments(ordered: Array) -> Estimate:
    mean, sd = mean_and_sd(ordered)
    return _with_mean(ordered, (mean / sd) ** 2)


def by_likelihood(ordered: Array) -> Estimate:
    """ln shape − ψ(shape) = ln mean − mean ln x (Thom, 1958)."""
    gap = -row_mean(np.log(ordered / row_mean(ordered)))

    def mismatch(log_shape: Array) -> Array:
        return np.log((log_shape - special.digamma(np.exp(log_shape))) / gap)

    return _with_mean(ordered, np.exp(find_root(mismatch, *_LOG_SHAPES)))


GAMMA = Family(
    name="gamma",
    title=say("gamma"),
    curve=Gamma,
    free_parameters=2,
    estimators={"lmom": by_lmoments, "mom": by_moments, "ml": by_likelihood},
    positive_only=True,
    likelihood_shapes=(0.0, np.inf),
)
