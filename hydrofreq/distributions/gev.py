"""The generalised extreme-value distribution."""

import numpy as np
from scipy.special import gammaln, zeta

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.distributions import gumbel
from hydrofreq.distributions.family import (
    LSKEW_OUT_OF_RANGE,
    SKEW_OUT_OF_RANGE,
    Estimate,
    Family,
    ShapePivot,
)
from hydrofreq.distributions.generalised import GeneralisedCurve, fit_by_likelihood
from hydrofreq.numerics.moments import lmoment_ratios, product_moments, row_mean
from hydrofreq.numerics.roots import find_root, invert
from hydrofreq.numerics.special import expm1_over, nonzero

_LN2, _LN3 = np.log(2), np.log(3)
_LIKELIHOOD_SHAPES = (-1.0, 4.0)
_CURVATURE_SERIES = [zeta(k) / k for k in range(8, 1, -1)]


def _log_gamma_curvature(shape: Array) -> Array:
    """ln Γ(1 − shape) − γ·shape, by its series where the difference would lose digits."""
    series = shape * shape * np.polyval(_CURVATURE_SERIES, shape)
    return np.where(np.abs(shape) < 0.01, series, gammaln(1 - shape) - gumbel.EULER * shape)


def _standard_mean(shape: Array) -> Array:
    shape = nonzero(shape)
    return np.expm1(gumbel.EULER * shape + _log_gamma_curvature(shape)) / shape


def lskewness(shape: Array) -> Array:
    """τ₃ = 2(3^shape − 1)/(2^shape − 1) − 3."""
    shape = nonzero(shape)
    return 2 * np.expm1(_LN3 * shape) / np.expm1(_LN2 * shape) - 3


def _sd_and_skew(shape: Array) -> tuple[Array, Array]:
    shape = nonzero(shape, 1e-7)
    first, second, third = (_log_gamma_curvature(order * shape) for order in (1, 2, 3))
    variance = np.expm1(second - 2 * first)
    skew = np.sign(shape) * (np.expm1(third - 3 * first) - 3 * variance) / variance**1.5
    return np.exp(gammaln(1 - shape)) * np.sqrt(variance) / np.abs(shape), skew


class GEV(GeneralisedCurve):
    """The Gumbel distribution with a shape (Jenkinson, 1955). SciPy's `c` is −shape."""

    variate_isf = staticmethod(gumbel.reduced_variate)
    variate_sf = staticmethod(gumbel.reduced_sf)
    variate_cdf = staticmethod(gumbel.reduced_cdf)
    variate_logpdf = staticmethod(gumbel.reduced_logpdf)

    @staticmethod
    def variate_slopes(y: Array) -> tuple[Array, Array]:
        decay = np.exp(-y)
        return decay - 1, -decay

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "GEV":
        """Hosking, Wallis and Wood (1985), solved exactly and not by their approximation."""
        shape = invert(lskewness, t3, -10.0, 0.9999)
        scale = l2 / (np.exp(gammaln(1 - shape)) * expm1_over(shape, _LN2))
        return cls(l1 - scale * _standard_mean(shape), scale, shape)

    @classmethod
    def from_moments(cls, mean: Array, sd: Array, skew: Array) -> "GEV":
        """Stedinger, Vogel and Foufoula-Georgiou (1993), section 18.2.2."""
        shape = find_root(lambda shape: _sd_and_skew(shape)[1] - skew, -10.0, 0.3333)
        scale = sd / _sd_and_skew(shape)[0]
        return cls(mean - scale * _standard_mean(shape), scale, shape)


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(GEV.from_lmoments(*lmoment_ratios(ordered, 3)), LSKEW_OUT_OF_RANGE)


def by_moments(ordered: Array) -> Estimate:
    return Estimate(GEV.from_moments(*product_moments(ordered)), SKEW_OUT_OF_RANGE)


def by_likelihood(ordered: Array) -> Estimate:
    """Maximum likelihood. A local maximum that the edge at shape −1 beats is no answer."""
    # At shape −1 the curve is an exponential hanging down from the largest value.
    at_edge = -1 - np.log(row_mean(ordered[:, -1:] - ordered))
    return fit_by_likelihood(GEV, ordered, _LIKELIHOOD_SHAPES, to_beat=at_edge)


def _geophysical_prior(shape: Array) -> tuple[Array, Array, Array]:
    """Martins and Stedinger (2000): a beta(6, 9) on Hosking's k in (−½, ½); mean shape 0.1."""
    room_above, room_below = 0.5 - shape, 0.5 + shape
    return (
        5 * np.log(room_above) + 8 * np.log(room_below),
        8 / room_below - 5 / room_above,
        -8 / room_below**2 - 5 / room_above**2,
    )


def by_generalised_likelihood(ordered: Array) -> Estimate:
    return fit_by_likelihood(GEV, ordered, (-0.5, 0.5), _geophysical_prior)


GEV_FAMILY = Family(
    name="gev",
    title=say("generalised extreme value"),
    curve=GEV,
    free_parameters=3,
    estimators={
        "lmom": by_lmoments,
        "mom": by_moments,
        "ml": by_likelihood,
        "gml": by_generalised_likelihood,
    },
    default_methods=("lmom",),
    mirrors=True,
    pivot=ShapePivot(GEV.at_shape, (-1.2, 1.0)),
    likelihood_shapes=_LIKELIHOOD_SHAPES,
    takes_censoring=True,
)
