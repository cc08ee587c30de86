"""The two-parameter exponential distribution."""

from dataclasses import dataclass

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import Estimate, Family, ShapePivot
from hydrofreq.distributions.pareto import GPA
from hydrofreq.numerics.moments import lmoment_ratios, mean_and_sd, row_mean


@dataclass(frozen=True, eq=False)
class Exponential(LocationScale):
    """1 − F = exp(−(x − loc)/scale); `loc` is the lower bound."""

    loc: Array
    scale: Array

    _standard_isf = staticmethod(GPA.variate_isf)
    _standard_sf = staticmethod(GPA.variate_sf)
    _standard_cdf = staticmethod(GPA.variate_cdf)
    _standard_logpdf = staticmethod(GPA.variate_logpdf)


def by_lmoments(ordered: Array) -> Estimate:
    """Hosking and Wallis (1997), A.2."""
    mean, l2 = lmoment_ratios(ordered, 2)
    return Estimate(Exponential(mean - 2 * l2, 2 * l2))


def by_moments(ordered: Array) -> Estimate:
    mean, sd = mean_and_sd(ordered)
    return Estimate(Exponential(mean - sd, sd))


def by_likelihood(ordered: Array) -> Estimate:
    """The likelihood rises with the lower bound, so that is the smallest value."""
    return Estimate(Exponential(ordered[:, :1], row_mean(ordered - ordered[:, :1])))


EXPONENTIAL = Family(
    name="exponential",
    title=say("exponential"),
    curve=Exponential,
    free_parameters=2,
    estimators={"lmom": by_lmoments, "mom": by_moments, "ml": by_likelihood},
    mirrors=True,
    pivot=ShapePivot(GPA.at_shape, (0.0, 0.0)),
)
