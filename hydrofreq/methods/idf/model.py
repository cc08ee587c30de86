"""The duration-dependent GEV (Koutsoyiannis, Kozonis and Manetas, 1998), by maximum likelihood.

The largest intensity of a year over a duration d is GEV, with one shape for all durations,
scale(d) = σ₀/(d + θ)^η and location(d) = μ̃·scale(d). The likelihood takes durations as
independent, which leaves the estimates consistent but says nothing true of their errors.

The search is in other terms, a point being (μ̃, level, shape, bend, slope). `level` is the mean of
ln scale over the durations, and θ = shortest·(exp(bend) − 1). `slope` is −d ln scale/d ln d at the
longest duration: while it is at most 1, a longer duration never has less rain.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.distributions.gumbel import EULER, reduced_variate
from hydrofreq.numerics.newton import Minimum, minimise
from hydrofreq.numerics.special import expm1_over, log1p_over, nonzero

LOCATION, LEVEL, SHAPE, BEND, SLOPE = range(5)
_SHAPES = (-0.9, 1.5)
# Beyond this many times the longest duration, a larger θ no longer changes the curves.
_LARGEST_OFFSET = 100.0
# The derivatives in the shape are 0/0 at zero.
_LEAST_SHAPE = 1e-6


@dataclass(frozen=True, eq=False)
class Scaling:
    """How the scale varies with duration. `hours` are the fitted durations, rising."""

    hours: Array

    @property
    def bounds(self) -> tuple[Array, Array]:
        """A slope needs two durations, and a bend three."""
        count, span = len(self.hours), self.hours[-1] / self.hours[0]
        bend = np.log1p(_LARGEST_OFFSET * span) if count > 2 else 0.0
        return (
            np.array([-np.inf, -np.inf, _SHAPES[0], 0.0, 0.0]),
            np.array([np.inf, np.inf, _SHAPES[1], bend, float(count > 1)]),
        )

    def offset(self, points: Array) -> Array:
        """θ in hours, as an (m, 1) column."""
        return self.hours[0] * np.expm1(points[:, BEND, None])

    def _lengths(self, points: Array, hours: Array) -> Array:
        """(3, m, durations): what `slope` multiplies in ln scale, and its derivatives in `bend`."""
        offset, longest = self.offset(points), self.hours[-1]
        ratio = (longest + offset) / (np.r_[self.hours, hours] + offset)
        log, rate = np.log(ratio), self.hours[0] + offset
        first = (log + 1 - ratio) * rate
        second = ((ratio - 1) * rate) ** 2 / (longest + offset) + first
        lengths = np.stack([(longest + offset) * log, first, second]) / longest
        fitted = len(self.hours)
        return lengths[..., fitted:] - lengths[..., :fitted].mean(axis=-1, keepdims=True)

    def log_scale(self, points: Array, hours: Array) -> Array:
        return points[:, LEVEL, None] + points[:, SLOPE, None] * self._lengths(points, hours)[0]

    def derivatives(self, points: Array, hours: Array) -> tuple[Array, Array, Array]:
        """Of ln scale: its (m, durations, 5) gradient, then in (bend, bend) and (bend, slope)."""
        length, first, second = self._lengths(points, hours)
        slope = points[:, SLOPE, None]
        gradient = np.zeros((*length.shape, 5))
        gradient[..., LEVEL], gradient[..., BEND], gradient[..., SLOPE] = 1, slope * first, length
        return gradient, slope * second, first

    def intensities(self, points: Array, hours: Array, periods: Array) -> Array:
        """(m, durations, periods)."""
        return np.exp(self.log_scale(points, hours))[..., None] * _growth(points, periods)[:, None]

    def log_intensity_gradient(self, points: Array, hours: Array, periods: Array) -> Array:
        """(m, durations, periods, 5)."""
        shape, variate = nonzero(points[:, SHAPE, None], _LEAST_SHAPE), reduced_variate(1 / periods)
        by_shape = (variate * np.exp(shape * variate) - expm1_over(shape, variate)) / shape
        growth = _growth(points, periods)
        gradient = np.repeat(self.derivatives(points, hours)[0][:, :, None], len(periods), axis=2)
        gradient[..., LOCATION] = (1 / growth)[:, None]
        gradient[..., SHAPE] = (by_shape / growth)[:, None]
        return gradient

    def parameters(self, point: Array) -> dict[str, float]:
        """In the literature's terms, for durations in hours."""
        offset, longest = self.offset(point[None]).item(), self.hours[-1]
        eta = point[SLOPE] * (longest + offset) / longest
        log_scale = self.log_scale(point[None], self.hours[-1:]).item()
        return {
            "mu_tilde": float(point[LOCATION]),
            "sigma0": float(np.exp(log_scale + eta * np.log(longest + offset))),
            "shape": float(point[SHAPE]),
            "theta": offset,
            "eta": float(eta),
        }


def _growth(points: Array, periods: Array) -> Array:
    """(m, periods) intensities over their scale, the same for every duration."""
    variate = reduced_variate(1 / periods)
    return points[:, LOCATION, None] + expm1_over(points[:, SHAPE, None], variate)


@dataclass(frozen=True, eq=False)
class DurationLikelihood:
    """Minus the log-likelihood of (m, durations, years) intensities, NaN where there is none."""

    scaling: Scaling
    samples: Array

    @cached_property
    def _known(self) -> Mask | None:
        known = ~np.isnan(self.samples)
        return None if known.all() else known

    def _where_known(self, terms: Array, rows: Integers) -> Array:
        return terms if self._known is None else np.where(self._known[rows], terms, 0.0)

    def _reduced(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """ln scale, and the intensities over their scale."""
        log_scale = self.scaling.log_scale(points, self.scaling.hours)[..., None]
        return log_scale, self.samples[rows] * np.exp(-log_scale)

    def value(self, points: Array, rows: Integers) -> Array:
        log_scale, scaled = self._reduced(points, rows)
        shape = points[:, SHAPE, None, None]
        y = log1p_over(shape, scaled - points[:, LOCATION, None, None])
        return self._where_known(log_scale + (1 + shape) * y + np.exp(-y), rows).sum(axis=(1, 2))

    def _terms(self, points: Array, rows: Integers) -> tuple[list[Array], list[Array]]:
        """Each value's derivatives in (location, ln scale, shape): 3 first and 6 second."""
        scaled = self._reduced(points, rows)[1]
        shape = nonzero(points[:, SHAPE, None, None], _LEAST_SHAPE)
        z = scaled - points[:, LOCATION, None, None]
        y_z = 1 / (1 + shape * z)
        y = log1p_over(shape, z)
        decay, lever = np.exp(-y), z * y_z
        y_shape, by_y = (lever - y) / shape, 1 + shape - decay
        by_z, by_z_z = by_y * y_z, (decay - shape * by_y) * y_z * y_z
        bent = decay * y_shape + 1
        by_z_shape = (bent - by_y * lever) * y_z
        by_shape_shape = (bent + 1) * y_shape - by_y * (lever * lever + 2 * y_shape) / shape
        stretch = scaled * by_z_z
        first = [-by_z, 1 - scaled * by_z, y + by_y * y_shape]
        second = [by_z_z, stretch, -by_z_shape]
        return first, [*second, scaled * (stretch + by_z), -scaled * by_z_shape, by_shape_shape]

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        scores, hessian = self.scores_and_hessian(points, rows)
        return scores.sum(axis=1), hessian

    def scores_and_hessian(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """Each year's part of the gradient, (m, years, 5), and the (m, 5, 5) Hessian."""
        first, second = self._terms(points, rows)
        by_location, by_scale, by_shape = (self._where_known(terms, rows) for terms in first)
        ll, ls, lx, ss, sx, xx = (np.einsum("mdy->md", self._where_known(t, rows)) for t in second)
        chain, bend_bend, bend_slope = self.scaling.derivatives(points, self.scaling.hours)

        scores = by_scale.transpose(0, 2, 1) @ chain
        scores[..., LOCATION], scores[..., SHAPE] = by_location.sum(axis=1), by_shape.sum(axis=1)

        cross, pull = np.zeros((len(points), 5, 5)), by_scale.sum(axis=2)
        cross[:, [LOCATION, SHAPE]] = np.stack([ls, sx], axis=1) @ chain
        cross[:, LOCATION, SHAPE] = lx.sum(axis=1)
        cross[:, BEND, SLOPE] = (pull * bend_slope).sum(axis=1)
        hessian = (
            cross + cross.transpose(0, 2, 1) + chain.transpose(0, 2, 1) @ (ss[..., None] * chain)
        )
        hessian[:, LOCATION, LOCATION], hessian[:, SHAPE, SHAPE] = ll.sum(axis=1), xx.sum(axis=1)
        hessian[:, BEND, BEND] += (pull * bend_bend).sum(axis=1)
        return scores, hessian

    def search(self, start: Array, tolerance: float = 1e-9) -> Minimum:
        return minimise(self.value, start, self.derivatives, *self.scaling.bounds, tolerance)


@dataclass(frozen=True, eq=False)
class DurationGevFit:
    """`intensities` is (durations, years). The search is made on them divided by `typical`."""

    scaling: Scaling
    intensities: Array
    typical: float
    point: Array
    log_likelihood: float

    @property
    def parameters(self) -> dict[str, float]:
        found = self.scaling.parameters(self.point)
        return found | {"sigma0": found["sigma0"] * self.typical}

    def estimates(self, hours: Array, periods: Array) -> Array:
        """(durations, periods) intensities. Where the curve is below zero, there is no rain."""
        found = self.scaling.intensities(self.point[None], hours, periods)[0]
        return self.typical * np.maximum(found, 0.0)


def fit_joint(hours: Array, intensities: Array) -> DurationGevFit | None:
    """None where the likelihood has no maximum with a shape that rain could have."""
    scaling, typical = Scaling(hours), float(np.nanmean(intensities))
    sample = intensities / typical
    starts = _starts(scaling, sample)
    found = DurationLikelihood(
        scaling, np.broadcast_to(sample, (len(starts), *sample.shape))
    ).search(starts)
    shapes = found.point[:, SHAPE]
    values = np.where(
        found.converged & (shapes > _SHAPES[0]) & (shapes < _SHAPES[1]), found.value, np.inf
    )
    if not np.isfinite(values[best := values.argmin()]):
        return None
    log_likelihood = -values[best] - np.count_nonzero(~np.isnan(sample)) * np.log(typical)
    return DurationGevFit(scaling, intensities, typical, found.point[best], float(log_likelihood))


def _starts(scaling: Scaling, sample: Array) -> Array:
    """Gumbel curves by moments, at the bend that best follows the means and at none."""
    upper, log_means = scaling.bounds[1], np.log(np.nanmean(sample, axis=1))
    points = np.zeros((24, 5))
    points[:, BEND], points[:, SLOPE] = np.linspace(0, upper[BEND], len(points)), 1
    lengths = scaling.log_scale(points, scaling.hours)
    slopes = lengths @ log_means / np.maximum((lengths**2).sum(axis=1), 1e-300)
    points[:, SLOPE] = np.clip(slopes, 0, upper[SLOPE])
    logs = points[:, SLOPE, None] * lengths
    chosen = np.unique([0, (logs - log_means).var(axis=1).argmin()])
    points, pooled = points[chosen], sample * np.exp(-logs[chosen, :, None])
    scale = np.nanstd(pooled, axis=(1, 2)) * np.sqrt(6) / np.pi
    points[:, LEVEL] = np.log(scale)
    points[:, LOCATION] = np.nanmean(pooled, axis=(1, 2)) / scale - EULER
    return points
