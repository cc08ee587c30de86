"""The U family (20): a power of the flow is Gumbel."""

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.castillo.criterion import NO_MINIMUM, TransformedGumbel, fit_tail
from hydrofreq.distributions.family import Estimate, Family, ShapePivot
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.numerics.special import expm1_over, log1p_over

STARTING_POWERS = (0.0, 0.5, 1.0, 2.0, 5.0)
# The limit γ → 0 exists only where the values keep clear of zero.
_LEAST_POWER_ACROSS_ZERO = 0.05


def box_cox(ratio: Array, power: Array) -> Array:
    """(sign(r)·|r|^power − 1)/power, which is ln r at power 0."""
    rising = expm1_over(power, np.log(np.abs(ratio)))
    if (ratio > 0).all():
        return rising
    return np.where(ratio > 0, rising, -(np.abs(ratio) ** power + 1) / power)


def inverse_box_cox(t: Array, power: Array) -> Array:
    base = 1 + power * t
    return np.where(base < 0, -(np.abs(base) ** (1 / power)), np.exp(log1p_over(power, t)))


class CastilloU(TransformedGumbel):
    """U in Box-Cox form, so that its limit at γ = 0 is an ordinary point.

    With s = reference > 0, the paper's a is 1/(γ·scale·s^γ) and its b is (loc + 1/γ)/scale. A
    negative reference, which low flows bring by reflection, mirrors the transform.
    """

    def _transform(self, x: Array) -> Array:
        return np.sign(self.reference) * box_cox(x / self.reference, self.gamma)

    def _invert(self, t: Array) -> Array:
        return self.reference * inverse_box_cox(np.sign(self.reference) * t, self.gamma)

    def _log_slope(self, x: Array) -> Array:
        size = np.abs(self.reference)
        return (self.gamma - 1) * np.log(np.abs(x) / size) - np.log(size)

    def has_mean(self) -> Mask:
        return (self.gamma > 0) | (self.scale < 1) | (self.reference < 0)

    def special_cases(self) -> dict[str, Mask]:
        at_limit = self.gamma == 0
        return {
            say("at its Fréchet limit (gamma = 0)"): at_limit & (self.reference > 0),
            say("at its Weibull limit (gamma = 0)"): at_limit & (self.reference < 0),
        }


def by_tail_criterion(ordered: Array) -> Estimate:
    """The reference is the value farthest from zero, so the transformed values are of order one."""
    smallest, largest = ordered[:, :1], ordered[:, -1:]
    reference = np.where(largest >= -smallest, largest, smallest)
    ratio, side = ordered / reference, np.sign(reference)

    def transform(power: Array, rows: Integers) -> Array:
        return side[rows] * box_cox(ratio[rows], power)

    least = np.where(smallest * largest > 0, 0.0, _LEAST_POWER_ACROSS_ZERO)
    fit = fit_tail(transform, ordered, STARTING_POWERS, least)
    return Estimate(CastilloU(fit.loc, fit.scale, fit.gamma, reference), NO_MINIMUM, fit.objective)


def _log_quantile(skewness: Array, aep: Array) -> Array:
    """ln x is a shift and stretch of ln(1 + κy)/κ, with κ = −skewness; κ = 0 is the Fréchet limit.

    The range of shapes goes a little past that limit. Stopping at it would double the upper
    limit's rate of failure on Fréchet records.
    """
    y = reduced_variate(aep)
    within = np.log(np.maximum(1 - skewness * y, 1e-2)) / -skewness
    return np.where(skewness < -1e-8, within, expm1_over(skewness, y))


CASTILLO = Family(
    name="castillo",
    title=say("Castillo's U"),
    curve=CastilloU,
    free_parameters=3,
    estimators={"tail-ls": by_tail_criterion},
    default_methods=("tail-ls",),
    mirrors=True,
    pivot=ShapePivot(_log_quantile, (-1.0, 0.06), on_logs=True, trim=2),
)
