"""The normal distribution."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import Estimate, Family, ShapePivot
from hydrofreq.numerics.moments import lmoment_ratios, mean_and_sd


def normal_isf(aep: Array) -> Array:
    return -ndtri(aep)


def normal_sf(z: Array) -> Array:
    return ndtr(-z)


def normal_cdf(z: Array) -> Array:
    return ndtr(z)


def normal_logpdf(z: Array) -> Array:
    return -0.5 * (z * z + np.log(2 * np.pi))


@dataclass(frozen=True, eq=False)
class Normal(LocationScale):
    mean: Array
    sd: Array

    _standard_isf = staticmethod(normal_isf)
    _standard_sf = staticmethod(normal_sf)
    _standard_cdf = staticmethod(normal_cdf)
    _standard_logpdf = staticmethod(normal_logpdf)


def by_lmoments(ordered: Array) -> Estimate:
    """Hosking and Wallis (1997), A.4."""
    mean, l2 = lmoment_ratios(ordered, 2)
    return Estimate(Normal(mean, np.sqrt(np.pi) * l2))


def by_moments(ordered: Array) -> Estimate:
    return Estimate(Normal(*mean_and_sd(ordered)))


def by_likelihood(ordered: Array) -> Estimate:
    mean, sd = mean_and_sd(ordered)
    return Estimate(Normal(mean, sd * np.sqrt(1 - 1 / ordered.shape[-1])))


def _at_any_shape(shape: Array, aep: Array) -> Array:
    return normal_isf(aep) + np.zeros_like(shape)


NORMAL = Family(
    name="normal",
    title=say("normal"),
    curve=Normal,
    free_parameters=2,
    estimators={"lmom": by_lmoments, "mom": by_moments, "ml": by_likelihood},
    pivot=ShapePivot(_at_any_shape, (0.0, 0.0)),
    likelihood_shapes=(),
    takes_censoring=True,
)
