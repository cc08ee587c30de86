"""The likelihood, in coordinates in which a posterior is nearly normal and has no edge.

Every family here is x = loc + scale·(exp(shape·y) − 1)/shape for some reduced variate y. A curve is
named by what it makes of the exact values, which are scaled to run from 0 to 1:

    bend      shape × (y of the largest value − y of the smallest)
    centre    the mean of their y
    spread    the logarithm of the standard deviation of their y

Any three such numbers give a curve whose range holds every value. Whatever the river, `centre` and
`spread` stay near the mean and the spread of the variate itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.pearson import PearsonIII
from hydrofreq.numerics.special import expm1_over, nonzero

_VALUES_AT_ONCE = 40_000  # so that they stay in the processor's cache
_LONG_SAMPLE = 500
_BENDS = (-30.0, 30.0)


@dataclass(frozen=True)
class Model:
    """A family as the sampler sees it. `shapes` is the range allowed, or () to hold it at zero.

    Single `precision` is twice as quick, and its error far below that of sampling.
    """

    curve: type[LocationScale]
    variate_mean: float
    variate_sd: float
    shapes: tuple[float, ...]
    precision: type[np.floating] = np.float64

    @property
    def dimensions(self) -> int:
        return 3 if self.shapes else 2


def _variate_logpdf(curve: type[LocationScale], y: Array, shape: Array) -> Array:
    if issubclass(curve, GeneralisedCurve):
        return curve.variate_logpdf(y)
    # Pearson III has this form with half its skew for a shape, y being a log-gamma variate.
    return PearsonIII.of(0, 1, 2 * shape).logpdf(expm1_over(shape, y)) + shape * y


def _exact_part(
    curve: type[LocationScale], values: Array, stretch: Array, centre: Array, sd: Array
) -> tuple[Array, Array, Array]:
    """For one sample: a and b of y = a + b·ln(1 + stretch·x)/stretch, and the log-likelihood."""
    n = len(values)
    y = np.log1p(values[:, None] * stretch)
    mean_log = y.sum(axis=0) / n
    y -= mean_log
    shape = np.copysign(np.sqrt(np.einsum("ij,ij->j", y, y) / n), stretch) / sd
    y /= shape
    y += centre
    slope = stretch / shape
    density = _variate_logpdf(curve, y, shape).sum(axis=0)
    return centre - mean_log / shape, slope, density + n * (np.log(slope) - mean_log)


def _in_pieces(curve: type[LocationScale], values: Array, *draws: Array) -> Sequence[Array]:
    step, count = max(8, _VALUES_AT_ONCE // len(values)), len(draws[0])
    if count <= step:
        return _exact_part(curve, values, *draws)
    pieces = [
        _exact_part(curve, values, *(column[first : first + step] for column in draws))
        for first in range(0, count, step)
    ]
    return [np.concatenate(column) for column in zip(*pieces, strict=True)]


def at_edge(model: Model, bend: Array) -> Mask:
    """Whether a curve's bound is almost too near a value for the model's precision to part them."""
    return (bend > _BENDS[1] - 5) | (
        bend < max(_BENDS[0], np.log(np.finfo(model.precision).eps)) + 3
    )


def evaluate(model: Model, sample: Observations, points: Array) -> tuple[LocationScale, Array]:
    """The curves at (dimensions, rows, draws) `points`, and the log-density of each.

    That is the likelihood, times the Jacobian that makes a prior flat in location, ln scale and
    shape. The points' coordinates are centre, spread and, if the shape is free, bend.
    """
    centre, sd = points[0], np.exp(points[1])
    bend = points[2] if model.shapes else np.zeros_like(centre)
    stretch = np.expm1(nonzero(np.clip(bend, *_BENDS), 1e-12))
    precision = model.precision if sample.exact.shape[1] <= _LONG_SAMPLE else np.float64
    inputs = (part.astype(precision) for part in (sample.exact, stretch, centre, sd))
    found = [
        _in_pieces(model.curve, values[~np.isnan(values)], *row)
        for values, *row in zip(*inputs, strict=True)
    ]
    intercept, slope, density = (np.array(part, float) for part in zip(*found, strict=True))

    shape = stretch / slope
    loc = np.expm1(-shape * intercept) / stretch
    scale = np.exp(-shape * intercept) / slope
    curves = model.curve.of(loc, scale, shape * (2 if model.curve is PearsonIII else 1))
    density += _ranges_part(sample, curves)
    if not model.shapes:
        return curves, np.nan_to_num(density - np.log(slope), nan=-np.inf, neginf=-np.inf)
    density += bend - 2 * np.log(slope)
    shape = curves.in_order()[2]
    allowed = (model.shapes[0] < shape) & (shape < model.shapes[1]) & (np.abs(bend) < _BENDS[1])
    return curves, np.where(allowed & np.isfinite(density), density, -np.inf)


def _ranges_part(sample: Observations, curves: LocationScale) -> Array | float:
    """Years known only within bounds (Stedinger and Cohn, 1986)."""
    if sample.lower is None or sample.upper is None or sample.years is None:
        return 0.0
    total: Array | float = 0.0
    for lower, upper, years in zip(
        *(part.T[..., None] for part in (sample.lower, sample.upper, sample.years)), strict=True
    ):
        if np.isneginf(lower).all():
            within = curves.cdf(upper)
        else:
            within = curves.sf(lower) - curves.sf(upper)
        total = total + np.where(years > 0, years * np.log(within), 0.0)
    return total
