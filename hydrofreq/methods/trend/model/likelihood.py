"""Maximum likelihood for changing distributions, with exact first and second derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.methods.trend.model.curves import (
    FORMS,
    LEVEL,
    LOG_SCALE,
    RATE,
    SHAPE,
    SHAPE_RANGES,
    SLOPE,
    Curves,
)
from hydrofreq.numerics.newton import Minimum, minimise
from hydrofreq.numerics.special import log1p_over, nonzero

# Values in one pass through the arithmetic: more fall out of the processor's cache.
_VALUES_AT_ONCE = 12_000

# Of the record's spread. A scale can shrink onto a run of equal values, and explain nothing.
_LEAST_SCALE = 1e-3


@dataclass(frozen=True, eq=False)
class Models(Curves):
    """Curves, each with its standardised record, (rows, n), and the bounds of its parameters."""

    values: Array
    x: Array
    lower: Array
    upper: Array

    @property
    def curves(self) -> Curves:
        return Curves(*(getattr(self, name) for name in Curves.__dataclass_fields__))

    @property
    def free(self) -> Mask:
        return self.lower < self.upper

    def log_likelihood(self) -> Array:
        """In the data's own units; NaN where there is no fit."""
        with np.errstate(all="ignore"):
            standard = self.negative_log_likelihood(self.points, np.arange(len(self)))
        return -standard - self.values.shape[1] * np.log(self.spread[:, 0])

    def negative_log_likelihood(self, points: Array, rows: Integers) -> Array:
        """Minus the log-likelihood of the standardised records, at trial points."""
        parts = [part._negative_log_likelihood() for part in self._in_parts(points, rows)]
        return np.concatenate(parts)

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """The gradient and the Hessian of `negative_log_likelihood`."""
        parts = (part._derivatives() for part in self._in_parts(points, rows))
        gradients, hessians = zip(*parts, strict=True)
        return np.concatenate(gradients), np.concatenate(hessians)

    def _in_parts(self, points: Array, rows: Integers) -> list[Models]:
        size = max(1, _VALUES_AT_ONCE // self.values.shape[1])
        return [
            self.take(rows[first : first + size]).moved_to(points[first : first + size])
            for first in range(0, max(1, len(rows)), size)
        ]

    def _negative_log_likelihood(self) -> Array:
        loc, log_scale, shape = self.standard_parameters(self.x)
        y = log1p_over(shape, (self.values - loc) * np.exp(-log_scale))
        tail, logistic = np.exp(-y), self.logistic[:, 0]
        tail[logistic] = 2 * np.log1p(tail[logistic])
        return (log_scale + (1 + shape) * y + tail).sum(axis=1)

    def _derivatives(self) -> tuple[Array, Array]:
        x = self.x
        loc, log_scale, shape = self.standard_parameters(x)
        shape = nonzero(shape, 1e-6)  # the shape derivatives below are 0/0 at zero
        precision = np.exp(-log_scale)
        z = (self.values - loc) * precision
        y, y_z = log1p_over(shape, z), 1 / (1 + shape * z)
        lever = z * y_z
        y_shape = (lever - y) / shape

        # Each year's term is differentiated by the reduced variate y, then by z and the shape.
        odds = np.exp(-y)
        damping = 1 / (1 + self.logistic * odds)
        pull = (1 + self.logistic) * odds * damping
        by_y, by_y_y = 1 + shape - pull, pull * damping
        by_z = by_y * y_z
        by_z_z = (by_y_y - shape * by_y) * y_z * y_z
        bent = by_y_y * y_shape + 1
        by_z_shape = (bent - by_y * lever) * y_z
        by_shape_shape = (bent + 1) * y_shape - by_y * (lever * lever + 2 * y_shape) / shape

        # Minus the derivative of z by each of the first four parameters.
        growth = np.exp(self.proportional * self.points[:, RATE, None] * x)
        swell = self.proportional * (loc + self.centre / self.spread) * precision
        moves = np.stack([growth * precision, x * precision, z, (z + swell) * x], axis=1)

        gradient, hessian = np.empty((len(x), 5)), np.empty((len(x), 5, 5))
        first = -(moves @ np.stack([by_z, by_z * x, by_z_shape], axis=2))
        gradient[:, :SHAPE] = first[:, :, 0]
        gradient[:, LOG_SCALE] += x.shape[1]  # x is centred, so the rate gains nothing here
        gradient[:, SHAPE] = (y + by_y * y_shape).sum(axis=1)
        hessian[:, :SHAPE, :SHAPE] = (moves * by_z_z[:, None]) @ moves.transpose(0, 2, 1)
        hessian[:, :SHAPE, SHAPE] = hessian[:, SHAPE, :SHAPE] = first[:, :, 2]
        hessian[:, SHAPE, SHAPE] = by_shape_shape.sum(axis=1)

        # The second derivatives of z. In the proportional form, level and rate do not interact.
        additive = ~self.proportional[:, 0]
        for one, other, term in (
            (LEVEL, LOG_SCALE, first[:, LEVEL, 0]),
            (SLOPE, LOG_SCALE, first[:, SLOPE, 0]),
            (RATE, LOG_SCALE, first[:, RATE, 0]),
            (LEVEL, RATE, first[:, LEVEL, 1] * additive),
            (SLOPE, RATE, first[:, SLOPE, 1]),
        ):
            hessian[:, one, other] -= term
            hessian[:, other, one] -= term
        hessian[:, LOG_SCALE, LOG_SCALE] -= first[:, LOG_SCALE, 0]
        hessian[:, RATE, RATE] -= first[:, RATE, 1]
        return gradient, hessian


def _standardised(data: Array) -> tuple[Array, Array, Array]:
    centre = data.mean(axis=1, keepdims=True)
    spread = np.abs(data - centre).mean(axis=1, keepdims=True)
    return (data - centre) / spread, centre, spread


def _unfitted(values: Array, x: Array, kinds: Sequence[tuple[str, str]]) -> Models:
    """Each record under each (family, form), starting from least squares and a shape of zero."""
    bounds = np.zeros((2, len(kinds), 5))
    for row, (family, form) in enumerate(kinds):
        bounds[:, row, [LEVEL, LOG_SCALE, *FORMS[form]]] = [[-np.inf], [np.inf]]
        bounds[:, row, SHAPE] = SHAPE_RANGES[family]
    flags = np.array([[family == "glo", form == "proportional"] for family, form in kinds])
    lower, upper = np.tile(bounds, (1, len(values), 1))
    logistic, proportional = np.hsplit(np.tile(flags, (len(values), 1)), 2)
    values, centre, spread, x, x_centre, x_spread = (
        np.repeat(part, len(kinds), axis=0) for part in (*_standardised(values), *_standardised(x))
    )

    slope = (upper[:, SLOPE] > 0) * (values * x).sum(axis=1) / (x * x).sum(axis=1)
    deviation = np.abs(values - slope[:, None] * x).mean(axis=1)
    scale = deviation * np.where(logistic[:, 0], 0.7, 1.0)
    points = np.zeros((len(values), 5))
    points[:, LEVEL] = -deviation * np.where(logistic[:, 0], 0.2, 0.55)
    with np.errstate(divide="ignore"):
        points[:, SLOPE], points[:, LOG_SCALE] = slope, np.log(scale)
    curves = points, logistic, proportional, centre, spread, x_centre, x_spread
    return Models(*curves, values, x, lower, upper)


def _climb(models: Models, start: Array) -> Minimum:
    """The likelihood is unbounded at the edge of the shapes, so only an inner maximum counts."""
    found = minimise(
        models.negative_log_likelihood, start, models.derivatives, models.lower, models.upper
    )
    at_edge = (found.point == models.lower) | (found.point == models.upper)
    with np.errstate(all="ignore"):
        log_scale = found.point[:, [LOG_SCALE]] + found.point[:, [RATE]] * models.x
    collapsed = log_scale.min(axis=1) < np.log(_LEAST_SCALE)
    inner = found.converged & ~(at_edge & models.free).any(axis=1) & ~collapsed
    return Minimum(found.point, np.where(inner, found.value, np.inf), inner)


def fit_models(values: Array, x: Array, kinds: Sequence[tuple[str, str]]) -> Models:
    """Fit each (family, form) to each row of (records, n) values: a record's rows are together.

    The points of a model whose likelihood has no maximum are NaN.
    """
    models = _unfitted(values, x, kinds)
    best = _climb(models, models.points)
    # A form is searched again from each simpler one that it contains, if it fell short of that
    # one, or is of the sort that has second maxima: a short record, or a strained shape.
    for simpler in ("stationary", "location"):
        places = [
            kinds.index((family, simpler))
            if (family, simpler) in kinds and set(FORMS[simpler]) < set(FORMS[form])
            else place
            for place, (family, form) in enumerate(kinds)
        ]
        within = (np.arange(len(values))[:, None] * len(kinds) + places).ravel()
        suspect = (best.value > best.value[within]) | (np.abs(best.point[:, SHAPE]) > 0.5)
        suspect |= values.shape[1] < 30
        again = suspect & best.converged[within] & (within != np.arange(len(models)))
        if again.any():
            retried = _climb(models, np.where(again[:, None], best.point[within], np.nan))
            best = best.or_better(retried)
        sound = best.converged & ~(again & (best.value > best.value[within] + 1e-6))
        best = Minimum(best.point, np.where(sound, best.value, np.inf), sound)
    return models.moved_to(np.where(best.converged[:, None], best.point, np.nan))
