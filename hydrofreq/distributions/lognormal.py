"""The two- and three-parameter lognormal distributions."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erf, erfinv, owens_t

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import (
    LSKEW_OUT_OF_RANGE,
    Estimate,
    Family,
    ShapePivot,
    only_where,
)
from hydrofreq.distributions.generalised import GeneralisedCurve, fit_by_likelihood
from hydrofreq.distributions.normal import normal_cdf, normal_isf, normal_logpdf, normal_sf
from hydrofreq.numerics.moments import lmoment_ratios, mean_and_sd, product_moments, row_mean
from hydrofreq.numerics.roots import invert
from hydrofreq.numerics.special import expm1_over, nonzero

_LIKELIHOOD_SHAPES = (-3.5, 3.5)


def lskewness(shape: Array) -> Array:
    """τ₃ of the lognormal: Hosking's (1990) integral, written with Owen's T."""
    exact = (1 - 12 * owens_t(shape / np.sqrt(2), 1 / np.sqrt(3))) / erf(shape / 2)
    return np.where(np.abs(shape) < 1e-4, np.sqrt(0.75 / np.pi) * shape, exact)


class Lognormal3(GeneralisedCurve):
    """Hosking's generalised normal: `loc` is the median, `shape` the sd of ln|x − bound|.

    The bound is loc − scale/shape. This form passes through the normal to negative skew.
    """

    variate_isf = staticmethod(normal_isf)
    variate_sf = staticmethod(normal_sf)
    variate_cdf = staticmethod(normal_cdf)
    variate_logpdf = staticmethod(normal_logpdf)

    @staticmethod
    def variate_slopes(y: Array) -> tuple[Array, Array]:
        return -y, np.asarray(-1.0)

    def has_mean(self) -> Mask:
        return np.asarray(True)

    @classmethod
    def _with_mean(cls, mean: Array, scale: Array, shape: Array) -> "Lognormal3":
        return cls(mean - scale * expm1_over(shape, shape / 2), scale, shape)

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "Lognormal3":
        """Hosking and Wallis (1997), A.8."""
        shape = nonzero(invert(lskewness, t3, -5.0, 5.0))
        return cls._with_mean(l1, l2 * shape * np.exp(-(shape**2) / 2) / erf(shape / 2), shape)

    @classmethod
    def from_moments(cls, mean: Array, sd: Array, skew: Array) -> "Lognormal3":
        """Solves skew = 3v + v³, v being the coefficient of variation about the bound."""
        variation = nonzero(2 * np.sinh(np.arcsinh(skew / 2) / 3))
        shape = np.sign(variation) * np.sqrt(np.log1p(variation**2))
        return cls._with_mean(mean, sd * shape / (variation * np.exp(shape**2 / 2)), shape)


@dataclass(frozen=True, eq=False)
class Lognormal2(LocationScale):
    """ln x is normal."""

    meanlog: Array
    sdlog: Array

    log_base = np.e
    _standard_isf = staticmethod(normal_isf)
    _standard_sf = staticmethod(normal_sf)
    _standard_cdf = staticmethod(normal_cdf)
    _standard_logpdf = staticmethod(normal_logpdf)


def _two_with_mean(ordered: Array, mean: Array, sdlog: Array) -> Estimate:
    return Estimate(Lognormal2(np.log(mean) - sdlog**2 / 2, only_where(ordered[:, 0] > 0, sdlog)))


def two_by_lmoments(ordered: Array) -> Estimate:
    """L-CV = erf(sdlog/2)."""
    mean, l2 = lmoment_ratios(ordered, 2)
    return _two_with_mean(ordered, mean, 2 * erfinv(l2 / mean))


def two_by_moments(ordered: Array) -> Estimate:
    """The mean and variance of the flows themselves."""
    mean, sd = mean_and_sd(ordered)
    return _two_with_mean(ordered, mean, np.sqrt(np.log1p((sd / mean) ** 2)))


def two_by_likelihood(ordered: Array) -> Estimate:
    logs = np.log(ordered)
    meanlog = row_mean(logs)
    return Estimate(Lognormal2(meanlog, np.sqrt(row_mean(np.square(logs - meanlog)))))


def three_by_lmoments(ordered: Array) -> Estimate:
    return Estimate(Lognormal3.from_lmoments(*lmoment_ratios(ordered, 3)), LSKEW_OUT_OF_RANGE)


def three_by_moments(ordered: Array) -> Estimate:
    return Estimate(Lognormal3.from_moments(*product_moments(ordered)))


def three_by_likelihood(ordered: Array) -> Estimate:
    return fit_by_likelihood(Lognormal3, ordered, _LIKELIHOOD_SHAPES)


LN2 = Family(
    name="ln2",
    title=say("two-parameter lognormal"),
    curve=Lognormal2,
    free_parameters=2,
    estimators={"lmom": two_by_lmoments, "mom": two_by_moments, "ml": two_by_likelihood},
    positive_only=True,
    pivot=ShapePivot(Lognormal3.at_shape, (0.0, 0.0), on_logs=True),
    likelihood_shapes=(),
    takes_censoring=True,
)

LN3 = Family(
    name="ln3",
    title=say("three-parameter lognormal"),
    curve=Lognormal3,
    free_parameters=3,
    estimators={"lmom": three_by_lmoments, "mom": three_by_moments, "ml": three_by_likelihood},
    default_methods=("lmom",),
    pivot=ShapePivot(Lognormal3.at_shape, (-2.4, 2.4)),
    likelihood_shapes=_LIKELIHOOD_SHAPES,
    takes_censoring=True,
)
