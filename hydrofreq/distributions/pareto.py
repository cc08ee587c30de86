"""The generalised Pareto distribution."""

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import say
from hydrofreq.distributions.family import (
    LSKEW_OUT_OF_RANGE,
    NO_MAXIMUM,
    SKEW_OUT_OF_RANGE,
    Estimate,
    Family,
    ShapePivot,
    only_where,
)
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.numerics.moments import lmoment_ratios, product_moments, row_mean
from hydrofreq.numerics.newton import columns, minimise
from hydrofreq.numerics.roots import find_root
from hydrofreq.numerics.special import log1p_over


class GPA(GeneralisedCurve):
    """The exponential distribution with a shape; `loc` is the lower bound."""

    @staticmethod
    def variate_isf(aep: Array) -> Array:
        return -np.log(aep)

    @staticmethod
    def variate_sf(y: Array) -> Array:
        return np.exp(-np.maximum(y, 0.0))

    @staticmethod
    def variate_cdf(y: Array) -> Array:
        return -np.expm1(-np.maximum(y, 0.0))

    @staticmethod
    def variate_logpdf(y: Array) -> Array:
        return np.where(y >= 0, -y, -np.inf)

    @staticmethod
    def variate_slopes(y: Array) -> tuple[Array, Array]:
        return np.asarray(-1.0), np.asarray(0.0)

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "GPA":
        """Hosking and Wallis (1997), A.5."""
        shape = np.where(np.abs(t3) < 0.9999, (3 * t3 - 1) / (1 + t3), np.nan)
        return cls(l1 - (2 - shape) * l2, (1 - shape) * (2 - shape) * l2, shape)


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(GPA.from_lmoments(*lmoment_ratios(ordered, 3)), LSKEW_OUT_OF_RANGE)


def by_moments(ordered: Array) -> Estimate:
    """Hosking and Wallis (1987), with the location free."""
    mean, sd, skew = product_moments(ordered)

    def mismatch(shape: Array) -> Array:
        return 2 * (1 + shape) * np.sqrt(1 - 2 * shape) / (1 - 3 * shape) - skew

    shape = find_root(mismatch, -100.0, 0.3333)
    scale = sd * (1 - shape) * np.sqrt(1 - 2 * shape)
    return Estimate(GPA(mean - scale / (1 - shape), scale, shape), SKEW_OUT_OF_RANGE)


def above_threshold(ordered: Array, threshold: Array | float) -> Estimate:
    """Maximum likelihood with the lower bound known, in Grimshaw's (1993) one dimension.

    For a given ratio r = shape/scale the best scale is the mean of ln(1 + r·excess)/r. The search
    is over ln(1 + r·largest excess), which cannot leave the support.
    """
    largest = ordered[:, -1:] - threshold
    excess = (ordered - threshold) / largest

    def scale_and_shape(points: Array, rows: Integers | slice) -> tuple[Array, Array]:
        ratio = np.expm1(columns(points)[0])
        scale = row_mean(log1p_over(ratio, excess[rows]))
        return scale, scale * ratio

    def objective(points: Array, rows: Integers) -> Array:
        scale, shape = scale_and_shape(points, rows)
        return ordered.shape[1] * np.where(shape > -1, np.log(scale) + shape, np.inf)[:, 0]

    found = minimise(objective, np.zeros((len(ordered), 1)), upper=25.0)
    interior = found.converged & (found.point[:, 0] < 25)
    scale, shape = scale_and_shape(only_where(interior, found.point), slice(None))
    return Estimate(GPA(threshold + np.zeros_like(scale), largest * scale, shape), NO_MAXIMUM)


def by_likelihood(ordered: Array) -> Estimate:
    """The likelihood rises with the lower bound, so that is the smallest value."""
    return above_threshold(ordered, ordered[:, :1])


GPA_FAMILY = Family(
    name="gpa",
    title=say("generalised Pareto"),
    curve=GPA,
    free_parameters=3,
    estimators={"lmom": by_lmoments, "mom": by_moments, "ml": by_likelihood},
    mirrors=True,
    pivot=ShapePivot(GPA.at_shape, (-3.0, 1.0)),
)
