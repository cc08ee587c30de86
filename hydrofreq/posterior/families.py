"""The families that have a posterior, and the three that are averaged, in terms of L-moments."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erf, gamma

from hydrofreq.core.arrays import Array
from hydrofreq.distributions import gev, lognormal
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.gumbel import EULER
from hydrofreq.distributions.logistic import GLO
from hydrofreq.distributions.pearson import PearsonIII
from hydrofreq.numerics.special import nonzero
from hydrofreq.posterior.likelihood import Model

_GUMBEL_SD, _LOGISTIC_SD = np.pi / np.sqrt(6), np.pi / np.sqrt(3)

# The log families are their plain forms on logarithms, and Gumbel is a GEV of shape 0.
MODELS = {
    "gumbel": Model(gev.GEV, EULER, _GUMBEL_SD, ()),
    "gev": Model(gev.GEV, EULER, _GUMBEL_SD, (-2.0, 2.0)),
    "glo": Model(GLO, 0.0, _LOGISTIC_SD, (-2.0, 2.0)),
    "ln2": Model(lognormal.Lognormal3, 0.0, 1.0, ()),
    "ln3": Model(lognormal.Lognormal3, 0.0, 1.0, (-4.0, 4.0)),
    "pe3": Model(PearsonIII, 0.0, 1.0, (-2.0, 2.0)),
    "lp3": Model(PearsonIII, 0.0, 1.0, (-2.0, 2.0)),
}

# Lower down, the GEV's density is infinite at its upper bound.
LSKEWNESS_RANGE = (-0.33, 0.9)
_TABLE_STEPS = 4000


@dataclass(frozen=True)
class AveragedFamily:
    """A family of the average. `lmoments` gives λ₁ and λ₂ of a shape, at location 0 and scale 1.

    The formulas are those of Hosking and Wallis (1997), appendix A.
    """

    model: Model
    lskewness: Callable[[Array], Array]
    lmoments: Callable[[Array], tuple[Array, Array]]

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        shapes = np.linspace(self.model.shapes[0], self.model.shapes[1], _TABLE_STEPS + 1)
        return shapes, self.lskewness(shapes)

    @cached_property
    def _segments(self) -> tuple[Array, Array]:
        """The intercept and the slope of τ₃ over each step of the table."""
        shapes, t3 = self._table
        slopes = np.diff(t3) / np.diff(shapes)
        intercepts = t3[:-1] - slopes * shapes[:-1]
        return intercepts.astype(self.model.precision), slopes.astype(self.model.precision)

    def lskewness_and_slope(self, shape: Array) -> tuple[Array, Array]:
        """τ₃ and its derivative, from a table, which is far quicker than the formulas."""
        least, most = self.model.shapes
        step = ((shape - least) * (_TABLE_STEPS / (most - least))).astype(np.intp)
        intercept, slope = (column.take(step, mode="clip") for column in self._segments)
        return intercept + slope * shape, slope

    def curve(self, l1: Array | float, l2: Array | float, t3: Array) -> LocationScale:
        shapes, table = self._table
        shape = np.interp(t3, table, shapes)
        mean, spread = self.lmoments(nonzero(shape, 1e-8))
        return self.model.curve.of(l1 - l2 * mean / spread, l2 / spread, shape)


def _gev_lmoments(shape: Array) -> tuple[Array, Array]:
    factor = gamma(1 - shape)
    return (factor - 1) / shape, factor * np.expm1(shape * np.log(2)) / shape


def _glo_lmoments(shape: Array) -> tuple[Array, Array]:
    return (1 / np.sinc(shape) - 1) / shape, 1 / np.sinc(shape)


def _ln3_lmoments(shape: Array) -> tuple[Array, Array]:
    return np.expm1(shape**2 / 2) / shape, np.exp(shape**2 / 2) * erf(shape / 2) / shape


MEMBERS = {
    "gev": AveragedFamily(
        Model(gev.GEV, EULER, _GUMBEL_SD, (-1.0, 0.95), np.float32), gev.lskewness, _gev_lmoments
    ),
    "glo": AveragedFamily(
        Model(GLO, 0.0, _LOGISTIC_SD, (-0.35, 0.95), np.float32), np.asarray, _glo_lmoments
    ),
    "ln3": AveragedFamily(
        Model(lognormal.Lognormal3, 0.0, 1.0, (-0.75, 2.8), np.float32),
        lognormal.lskewness,
        _ln3_lmoments,
    ),
}
