"""The three-parameter Weibull distribution: the mirror image of a bounded GEV."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions import gev
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import (
    LSKEW_OUT_OF_RANGE,
    NO_MAXIMUM,
    SKEW_OUT_OF_RANGE,
    Estimate,
    Estimator,
    Family,
    ShapePivot,
    only_where,
)
from hydrofreq.numerics.special import expm1_over

_LARGEST_SHAPE = 1000.0


@dataclass(frozen=True, eq=False)
class Weibull(LocationScale):
    """1 − F = exp(−((x − loc)/scale)^shape); `loc` is the lower bound."""

    loc: Array
    scale: Array
    shape: Array

    def _standard_isf(self, aep: Array) -> Array:
        return np.abs(np.log(aep)) ** (1 / self.shape)

    def _standard_sf(self, z: Array) -> Array:
        return np.exp(-(np.maximum(z, 0.0) ** self.shape))

    def _standard_cdf(self, z: Array) -> Array:
        return -np.expm1(-(np.maximum(z, 0.0) ** self.shape))

    def _standard_logpdf(self, z: Array) -> Array:
        density = np.log(self.shape) + (self.shape - 1) * np.log(z) - z**self.shape
        return np.where(z > 0, density, -np.inf)

    def is_valid(self) -> Mask:
        return (self.scale > 0) & (self.shape > 0)


def _mirrored(gev_estimator: Estimator, failure: str) -> Estimator:
    def fit(ordered: Array) -> Estimate:
        loc, scale, shape = gev_estimator(-ordered[:, ::-1]).curve.parameters().values()
        power = only_where(shape < -1 / _LARGEST_SHAPE, -1 / shape)
        return Estimate(Weibull(-loc - scale * power, scale * power, power), failure)

    return fit


def _at_inverse_shape(inverse: Array, aep: Array) -> Array:
    return expm1_over(inverse, np.log(-np.log(aep)))


WEIBULL = Family(
    name="weibull",
    title=say("three-parameter Weibull"),
    curve=Weibull,
    free_parameters=3,
    estimators={
        "lmom": _mirrored(gev.by_lmoments, LSKEW_OUT_OF_RANGE),
        "mom": _mirrored(gev.by_moments, SKEW_OUT_OF_RANGE),
        "ml": _mirrored(gev.by_likelihood, NO_MAXIMUM),
    },
    pivot=ShapePivot(_at_inverse_shape, (0.0, 3.0)),
    likelihood_shapes=(1.0, _LARGEST_SHAPE),
)
