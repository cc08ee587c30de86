"""The tail criterion (26), and the form of curve that it fits."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import only_where
from hydrofreq.distributions.gumbel import reduced_cdf, reduced_logpdf, reduced_sf, reduced_variate
from hydrofreq.numerics.moments import exceedance_positions, straight_line
from hydrofreq.numerics.newton import columns, minimise, symmetric

NO_MINIMUM = say("the tail criterion has no minimum")
LARGEST_POWER = 40.0

Transform = Callable[[Array, Integers], Array]
"""The transformed samples of some rows, for a column of powers."""


@dataclass(frozen=True, eq=False)
class TransformedGumbel(Distribution):
    """F = exp(−exp(−(t(x) − loc)/scale)), where t has the power `gamma` and acts on x/reference."""

    loc: Array
    scale: Array
    gamma: Array
    reference: Array

    @abstractmethod
    def _transform(self, x: Array) -> Array: ...

    @abstractmethod
    def _invert(self, t: Array) -> Array: ...

    @abstractmethod
    def _log_slope(self, x: Array) -> Array:
        """ln dt/dx."""

    def _variate(self, x: Array) -> Array:
        return (self._transform(x) - self.loc) / self.scale

    def _isf(self, aep: Array) -> Array:
        return self._invert(self.loc + self.scale * reduced_variate(aep))

    def _sf(self, x: Array) -> Array:
        return reduced_sf(self._variate(x))

    def _cdf(self, x: Array) -> Array:
        return reduced_cdf(self._variate(x))

    def _logpdf(self, x: Array) -> Array:
        y = self._variate(x)
        density = reduced_logpdf(y) + self._log_slope(x) - np.log(self.scale)
        return np.where(np.isinf(y), -np.inf, density)

    def is_valid(self) -> Mask:
        return (self.scale > 0) & (self.gamma >= 0) & (self.reference != 0)


@dataclass(frozen=True)
class TailFit:
    """The criterion's minimum for each row, as columns; NaN where there is none."""

    loc: Array
    scale: Array
    gamma: Array
    objective: Array


@dataclass(frozen=True)
class _Criterion:
    """Σ (pᵢ/(1 − F(xᵢ)) − 1)², at points (y of the smallest value, y of the largest, power).

    Pinning the two ends leaves the power to bend the curve between them. In terms of loc and
    scale, the three parameters would trade off along a long, curved valley.
    """

    transform: Transform
    positions: Array

    def span(self, power: Array, rows: Integers) -> Array:
        """The transformed sample, scaled to run from 0 to 1."""
        t = self.transform(power, rows)
        return (t - t[:, :1]) / (t[:, -1:] - t[:, :1])

    def at_variates(self, y: Array) -> Array:
        return np.square(self.positions / reduced_sf(y) - 1).sum(axis=1)

    def value(self, points: Array, rows: Integers) -> Array:
        bottom, top, power = columns(points)
        return self.at_variates(bottom + (top - bottom) * self.span(power, rows))

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        bottom, top, power = columns(points)
        step = 1e-4
        behind, span, ahead = (self.span(power + shift, rows) for shift in (-step, 0.0, step))
        drift, swerve = (ahead - behind) / (2 * step), (ahead + behind - 2 * span) / step**2

        decay = np.exp(-bottom - (top - bottom) * span)
        hazard = decay / np.expm1(decay)
        ratio = self.positions / -np.expm1(-decay)
        ratio_slope = ratio * hazard
        slope = 2 * (ratio - 1) * ratio_slope
        bend = 2 * ratio_slope**2 + slope * (2 * hazard + decay - 1)

        rest, by_power = 1 - span, (top - bottom) * drift
        twist, bend_rest, bend_span = slope * drift, bend * rest, bend * span
        gradient = [slope * rest, slope * span, slope * by_power]
        hessian = [
            [bend_rest * rest, bend_rest * span, bend_rest * by_power - twist],
            [bend_span * span, bend_span * by_power + twist],
            [bend * by_power * by_power + slope * (top - bottom) * swerve],
        ]
        return (
            np.stack([term.sum(axis=1) for term in gradient], axis=1),
            symmetric([[term.sum(axis=1) for term in row] for row in hessian]),
        )


def fit_tail(
    transform: Transform, ordered: Array, powers: Sequence[float], least: Array | float = 0.0
) -> TailFit:
    """Minimise the criterion, starting from the most promising of `powers`.

    With a single power given, the power is held there. Otherwise it is free above `least`.
    """
    count, n = ordered.shape
    everyone = np.arange(count)
    criterion = _Criterion(transform, exceedance_positions(n))
    variates = reduced_variate(criterion.positions)
    # To first order the criterion is least squares on the reduced variate, with these weights.
    weights = (np.exp(-variates) / np.expm1(np.exp(-variates))) ** 2
    lower, upper = np.full((count, 3), -np.inf), np.full((count, 3), np.inf)
    lower[:, 2:], upper[:, 2:] = (least, LARGEST_POWER) if len(powers) > 1 else (powers[0],) * 2

    start, lowest = np.full((count, 3), np.nan), np.full(count, np.inf)
    for candidate in powers:
        power = np.maximum(candidate, lower[:, 2:])
        span = criterion.span(power, everyone)
        bottom, rise = straight_line(span, variates, weights)
        value = criterion.at_variates(bottom + rise * span)
        better = value < lowest
        start[better], lowest[better] = (
            np.hstack([bottom, bottom + rise, power])[better],
            value[better],
        )

    found = minimise(criterion.value, start, criterion.derivatives, lower, upper, tolerance=1e-10)
    good = found.converged & (found.point[:, 2] < LARGEST_POWER)
    bottom, top, power = columns(only_where(good, found.point))
    t = transform(power, everyone)
    scale = (t[:, -1:] - t[:, :1]) / (top - bottom)
    return TailFit(t[:, -1:] - scale * top, scale, power, only_where(good, found.value[:, None]))
