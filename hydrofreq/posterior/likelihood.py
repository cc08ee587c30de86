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

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.logistic import GLO
from hydrofreq.distributions.lognormal import Lognormal3
from hydrofreq.distributions.pearson import PearsonIII
from hydrofreq.numerics.special import expm1_over

_VALUES_AT_ONCE = 120_000  # so that they stay in the processor's cache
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


def _variate_log_likelihood(
    curve: type[LocationScale], logs: Array, shape: Array, lowest: Array, centre: Array, sd: Array
) -> Array:
    """The sum of the log-densities of y = lowest + logs/shape. `logs` is overwritten.

    Since y has the mean `centre` and the deviation `sd`, most of the sum needs no pass over it.
    """
    n = logs.shape[1]
    if curve is Lognormal3:
        return -n / 2 * (centre**2 + sd**2 + math.log(2 * math.pi))
    if curve is PearsonIII:
        # It has this form with half its skew for a shape, y being a log-gamma variate.
        y, shapes = lowest[:, None] + logs / shape[:, None], shape[:, None]
        density = PearsonIII.of(0, 1, 2 * shapes).logpdf(expm1_over(shapes, y))
        return density.sum(axis=1) + n * shape * centre
    logs *= (-1 / shape)[:, None]
    decay = np.exp(logs, out=logs)  # exp(lowest − y)
    if curve is GEV:
        return -n * centre - np.exp(-lowest) * _column_sums(decay)
    decay += np.exp(lowest)[:, None]
    # A product costs less than a logarithm, and one of four terms is far from underflow.
    fours = n // 4 * 4
    products = decay[:, :fours].reshape(len(decay), 4, n // 4, decay.shape[2]).prod(axis=1)
    total = _column_sums(np.log(products)) + _column_sums(np.log(decay[:, fours:]))
    return n * (2 * lowest - centre) - 2 * total


def _column_sums(matrices: Array) -> Array:
    """Each is a product of its own, so that a row's digits do not depend on the rows beside it."""
    return np.ones(matrices.shape[1], matrices.dtype) @ matrices


def _exact_part(
    curve: type[LocationScale], values: Array, stretch: Array, centre: Array, sd: Array
) -> tuple[Array, Array, Array]:
    """For (rows, n) values: the mean of ln(1 + stretch·x), the shape, and the likelihood of y."""
    n = values.shape[1]
    logs = np.einsum("ri,rj->rij", values, stretch)
    logs += 1
    np.log(logs, out=logs)
    mean_log = _column_sums(logs) / n
    variance = np.einsum("rij,rij->rj", logs, logs) / n - mean_log**2
    shape = np.copysign(np.sqrt(variance), stretch) / sd
    lowest = centre - mean_log / shape
    return mean_log, shape, _variate_log_likelihood(curve, logs, shape, lowest, centre, sd)


def _in_pieces(
    curve: type[LocationScale], exact: Array, counts: Integers, *draws: Array
) -> Sequence[Array]:
    """`_exact_part` of (rows, draws) `draws`. A row's values are its last `counts`."""
    found, count = [np.empty_like(one) for one in draws], draws[0].shape[1]
    for n in np.unique(counts).tolist():
        alike = np.flatnonzero(counts == n)
        width = min(count, max(8, _VALUES_AT_ONCE // n))
        height = max(1, _VALUES_AT_ONCE // (n * width))
        for top, left in product(range(0, len(alike), height), range(0, count, width)):
            piece = alike[top : top + height], slice(left, left + width)
            parts = _exact_part(curve, exact[piece[0], -n:], *(one[piece] for one in draws))
            for whole, part in zip(found, parts, strict=True):
                whole[piece] = part
    return found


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
    precision = model.precision if sample.exact.shape[1] <= _LONG_SAMPLE else np.float64
    points = points.astype(precision, copy=False)
    centre, sd = points[0], np.exp(points[1])
    bend = points[2] if model.shapes else np.zeros_like(centre)
    # exp and log are several times as quick as expm1 and log1p, and as good this far from zero.
    least_bend = 3 * math.sqrt(np.finfo(model.precision).eps)
    stretch = np.exp(np.copysign(np.clip(np.abs(bend), least_bend, _BENDS[1]), bend)) - 1
    counts = np.isfinite(sample.exact).sum(axis=1)
    mean_log, shape, density = _in_pieces(
        model.curve, sample.exact.astype(precision), counts, stretch, centre, sd
    )

    slope = stretch / shape
    log_slope, growth = np.log(slope), np.exp(mean_log - shape * centre)
    density += counts[:, None].astype(precision) * (log_slope - mean_log)
    shape = shape * 2 if model.curve is PearsonIII else shape
    parameters: Sequence[Array] = (growth - 1) / stretch, growth / slope, shape
    curves = model.curve(*parameters)
    density += _ranges_part(sample, curves)
    if not model.shapes:
        return curves, np.nan_to_num(density - log_slope, nan=-np.inf, neginf=-np.inf)
    density += bend - 2 * log_slope
    allowed = (model.shapes[0] < shape) & (shape < model.shapes[1]) & (np.abs(bend) < _BENDS[1])
    return curves, np.where(allowed & np.isfinite(density), density, -np.inf)


def variates(curves: GeneralisedCurve, flow: Array) -> Array:
    """The reduced variate of a column of flows under (rows, draws) curves, in their precision."""
    y = flow.astype(curves.shape.dtype) - curves.loc
    y *= curves.shape
    y /= curves.scale
    y += 1
    np.log(np.maximum(y, 0, out=y), out=y)
    y /= curves.shape
    return y


def _ranges_part(sample: Observations, curves: LocationScale) -> Array | float:
    """Years known only within bounds (Stedinger and Cohn, 1986)."""
    if sample.lower is None or sample.upper is None or sample.years is None:
        return 0.0
    total: Array | float = 0.0
    for lower, upper, years in zip(
        *(part.T[..., None] for part in (sample.lower, sample.upper, sample.years)), strict=True
    ):
        if np.isneginf(lower).all():
            within = _log_cdf(curves, upper)
        else:
            within = np.log(curves.sf(lower) - curves.sf(upper))
        total = total + np.where(years > 0, years.astype(within.dtype) * within, 0.0)
    return total


def _log_cdf(curves: LocationScale, flow: Array) -> Array:
    if isinstance(curves, GEV):
        return -np.exp(-variates(curves, flow))
    if isinstance(curves, GLO):
        return -np.log(1 + np.exp(-variates(curves, flow)))
    if isinstance(curves, Lognormal3):
        return np.log(ndtr(variates(curves, flow)))
    return np.log(curves.cdf(flow))
