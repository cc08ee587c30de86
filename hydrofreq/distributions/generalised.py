"""The pattern shared by the GEV, generalised logistic, lognormal and Pareto families.

Each is x = loc + scale·(exp(shape·y) − 1)/shape for a parameter-free variate y (Hosking and
Wallis, 1997, appendix). `shape` > 0 is a heavy upper tail; Hosking's k is its negative.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import NO_MAXIMUM, Estimate, only_where
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.numerics.newton import Minimum, columns, in_pieces, minimise, symmetric
from hydrofreq.numerics.special import expm1_over, log1p_over, nonzero

ShapePrior = Callable[[Array], tuple[Array, Array, Array]]
"""A log-density of the shape, with its first two derivatives."""

_LEAST_SHAPE = 1e-6  # the derivatives by the shape are 0/0 at zero


@dataclass(frozen=True, eq=False)
class GeneralisedCurve(LocationScale):
    loc: Array
    scale: Array
    shape: Array

    @staticmethod
    @abstractmethod
    def variate_isf(aep: Array, /) -> Array: ...

    @staticmethod
    @abstractmethod
    def variate_sf(y: Array, /) -> Array: ...

    @staticmethod
    @abstractmethod
    def variate_cdf(y: Array, /) -> Array: ...

    @staticmethod
    @abstractmethod
    def variate_logpdf(y: Array, /) -> Array: ...

    @staticmethod
    @abstractmethod
    def variate_slopes(y: Array, /) -> tuple[Array, Array]:
        """The first two derivatives of `variate_logpdf`."""

    @classmethod
    @abstractmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "GeneralisedCurve": ...

    @classmethod
    def at_shape(cls, shape: Array, aep: Array) -> Array:
        """The standard quantile as a function of the shape."""
        return expm1_over(shape, cls.variate_isf(aep))

    def _standard_isf(self, aep: Array) -> Array:
        return self.at_shape(self.shape, aep)

    def _standard_sf(self, z: Array) -> Array:
        return self.variate_sf(log1p_over(self.shape, z))

    def _standard_cdf(self, z: Array) -> Array:
        return self.variate_cdf(log1p_over(self.shape, z))

    def _standard_logpdf(self, z: Array) -> Array:
        y = log1p_over(self.shape, z)
        return np.where(np.isinf(y), -np.inf, self.variate_logpdf(y) - self.shape * y)

    def has_mean(self) -> Mask:
        return self.shape < 1


def _dot(left: Array, right: Array) -> Array:
    return np.einsum("ij,ij->i", left, right)


class _Likelihood:
    """Minus the log-likelihood of standardised samples, in (loc, ln scale, shape).

    `value` keeps each row's reduced variates, since `derivatives` follows it at the same point.
    """

    def __init__(
        self, curve: type[GeneralisedCurve], sample: Array, prior: ShapePrior | None
    ) -> None:
        self.curve, self.sample, self.prior = curve, sample, prior
        self._z, self._y = np.empty((2, *sample.shape))

    def value(self, points: Array, rows: Integers) -> Array:
        loc, log_scale, shape = columns(points)
        shape = nonzero(shape, _LEAST_SHAPE)
        z = self.sample[rows]
        z -= loc
        z *= np.exp(-log_scale)
        y = np.log1p(shape * z)
        total = -y.sum(axis=1)
        y /= shape
        self._z[rows], self._y[rows] = z, y
        total += self.curve.variate_logpdf(y).sum(axis=1)
        if self.prior:
            total += self.prior(points[:, 2])[0]
        return self.sample.shape[1] * points[:, 1] - total

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """By the chain rule through y, whose derivatives are y_z, lever = z·y_z and y_shape."""
        precision, shape = np.exp(-points[:, 1]), nonzero(points[:, 2:], _LEAST_SHAPE)
        z, y = self._z[rows], self._y[rows]
        y_z = 1 / (1 + shape * z)
        lever = z * y_z
        y_shape = (lever - y) / shape
        slope, bend = self.curve.variate_slopes(y)
        slope = slope - shape
        curvature = bend - shape * slope
        curved_y_z, slope_lever, bent = curvature * y_z, slope * lever, bend * y_shape - 1
        mixed = bent - slope_lever
        by_z, by_log_z, by_shape = _dot(slope, y_z), slope_lever.sum(axis=1), _dot(slope, y_shape)

        gradient = [precision * by_z, z.shape[1] + by_log_z, y.sum(axis=1) - by_shape]
        hessian = symmetric(
            [
                [
                    -(precision**2) * _dot(curved_y_z, y_z),
                    -precision * (_dot(curved_y_z, lever) + by_z),
                    precision * _dot(mixed, y_z),
                ],
                [-_dot(curvature * lever, lever) - by_log_z, _dot(mixed, lever)],
                [(_dot(slope_lever, lever) + 2 * by_shape) / shape[:, 0] - _dot(bent - 1, y_shape)],
            ]
        )
        if self.prior:
            _, prior_slope, prior_bend = self.prior(points[:, 2])
            gradient[2] -= prior_slope
            hessian[:, 2, 2] -= prior_bend
        return np.stack(gradient, axis=1), hessian


def _feasible_start(curve: GeneralisedCurve, sample: Array) -> Array:
    """A curve as a starting point, its shape drawn in until the sample is well inside it."""
    reach = np.where(curve.shape > 0, curve.loc - sample[:, :1], sample[:, -1:] - curve.loc)
    limit = 0.9 * curve.scale / np.maximum(reach, 1e-9)
    return np.hstack([curve.loc, np.log(curve.scale), np.clip(curve.shape, -limit, limit)])


def _start_at_shape(curve: type[GeneralisedCurve], sample: Array, shape: float) -> Array:
    """The curve of this shape through the smallest value and the median, or their mirror image."""
    n = sample.shape[1]
    end = 0 if shape > 0 else n - 1
    aep = np.array([(n - end - 0.5) / n, (n - n // 2 - 0.5) / n])
    at_end, at_middle = curve.at_shape(np.asarray(shape), aep)
    scale = (sample[:, n // 2] - sample[:, end]) / (at_middle - at_end)
    return np.column_stack(
        [sample[:, end] - scale * at_end, np.log(scale), np.full_like(scale, shape)]
    )


def fit_by_likelihood(
    curve: type[GeneralisedCurve],
    ordered: Array,
    shapes: tuple[float, float],
    prior: ShapePrior | None = None,
    to_beat: Array | float = -np.inf,
) -> Estimate:
    """The highest interior maximum of the likelihood, with the shape inside `shapes`.

    The likelihood of these families is unbounded as an end of the support closes on an
    observation (Smith, 1985), so a search that runs to the edge is a failure, not a fit. So is a
    maximum whose mean log-density is under the column `to_beat`.
    """
    mean, spread, t3 = lmoment_ratios(ordered, 3)
    sample = (ordered - mean) / spread
    likelihood = _Likelihood(curve, sample, prior)
    value, derivatives = in_pieces(likelihood.value, likelihood.derivatives, sample.shape[1])

    def search(start: Array) -> Minimum:
        bounds = [-np.inf, -np.inf, shapes[0]], [np.inf, np.inf, shapes[1]]
        found = minimise(value, start, derivatives, *bounds)
        shape = found.point[:, 2]
        interior = found.converged & (shape > shapes[0]) & (shape < shapes[1])
        return Minimum(found.point, np.where(interior, found.value, np.inf), interior)

    guess = curve.from_lmoments(np.zeros_like(t3), np.ones_like(t3), np.clip(t3, -0.4, 0.45))
    best = search(_feasible_start(guess, sample))
    # Second maxima belong to short records, and to those that strain the family.
    suspect = ~best.converged | (np.abs(best.point[:, 2]) > 0.6) | (ordered.shape[1] < 30)
    if suspect.any():
        for shape in (0.3 * shapes[0], min(1.5, 0.7 * shapes[1])):
            best = best.or_better(
                search(only_where(suspect, _start_at_shape(curve, sample, shape)))
            )

    density = -best.value[:, None] / ordered.shape[1] - np.log(spread)
    found = best.converged & (density >= to_beat)[:, 0]
    loc, log_scale, shape_found = columns(only_where(found, best.point))
    return Estimate(curve(mean + spread * loc, spread * np.exp(log_scale), shape_found), NO_MAXIMUM)
