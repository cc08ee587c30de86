"""The generalised logistic distribution, the standard of the UK Flood Estimation Handbook."""

import numpy as np
from scipy.special import expit, logit

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.distributions.family import LSKEW_OUT_OF_RANGE, Estimate, Family, ShapePivot
from hydrofreq.distributions.generalised import GeneralisedCurve, fit_by_likelihood
from hydrofreq.numerics.moments import lmoment_ratios

_SHAPES = (-1.0, 1.0)


class GLO(GeneralisedCurve):
    """The logistic distribution with a shape; `loc` is the median."""

    @staticmethod
    def variate_isf(aep: Array) -> Array:
        return -logit(aep)

    @staticmethod
    def variate_sf(y: Array) -> Array:
        return expit(-y)

    @staticmethod
    def variate_cdf(y: Array) -> Array:
        return expit(y)

    @staticmethod
    def variate_logpdf(y: Array) -> Array:
        size = np.abs(y)
        return -size - 2 * np.log1p(np.exp(-size))

    @staticmethod
    def variate_slopes(y: Array) -> tuple[Array, Array]:
        slope = -np.tanh(y / 2)
        return slope, (slope * slope - 1) / 2

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "GLO":
        """Hosking and Wallis (1997), A.7."""
        shape = np.where(np.abs(t3) < 0.9999, t3, np.nan)
        scale = l2 * np.sinc(shape)
        skewed_mean = np.where(
            np.abs(shape) < 1e-4, np.pi**2 / 6 * shape, (1 / np.sinc(shape) - 1) / shape
        )
        return cls(l1 - scale * skewed_mean, scale, shape)


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(GLO.from_lmoments(*lmoment_ratios(ordered, 3)), LSKEW_OUT_OF_RANGE)


def by_likelihood(ordered: Array) -> Estimate:
    return fit_by_likelihood(GLO, ordered, _SHAPES)


GLO_FAMILY = Family(
    name="glo",
    title=say("generalised logistic"),
    curve=GLO,
    free_parameters=3,
    estimators={"lmom": by_lmoments, "ml": by_likelihood},
    default_methods=("lmom",),
    mirrors=True,
    pivot=ShapePivot(GLO.at_shape, _SHAPES),
    likelihood_shapes=_SHAPES,
    takes_censoring=True,
)
