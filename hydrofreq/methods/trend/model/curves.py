"""Gumbel, GEV and GLO distributions whose location and scale move with a covariate x.

Every family and form is a case of five parameters, some of them held at zero, so that all the fits
to many records make one batch. With flows and x standardised,

    location = level + slope·x        ln scale = log_scale + rate·x        shape

except in the proportional form, where the location, measured from zero flow, is multiplied by
exp(rate·x) as the scale is (Coles, 2001, chapter 6; Philip and others, 2020).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.numerics.newton import columns
from hydrofreq.numerics.special import expm1_over, log1p_over

LEVEL, SLOPE, LOG_SCALE, RATE, SHAPE = range(5)

FORMS = {
    "stationary": (),
    "location": (SLOPE,),
    "location-scale": (SLOPE, RATE),
    "proportional": (RATE,),
}
"""The parameters of change that each form sets free."""

# At shapes of −1, and for the GLO of 1, the best curve touches the record and has no derivatives.
SHAPE_RANGES = {"gumbel": (0.0, 0.0), "gev": (-0.95, 2.0), "glo": (-0.95, 0.95)}


@dataclass(frozen=True, eq=False)
class Curves:
    """A changing distribution in each row. `points` is (rows, 5), and the rest are columns.

    A `logistic` row is a GLO, and any other a GEV. Methods take and give the data's own units.
    """

    points: Array
    logistic: Mask
    proportional: Mask
    centre: Array
    spread: Array
    x_centre: Array
    x_spread: Array

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Any) -> Self:
        return type(self)(*(part[rows] for part in vars(self).values()))

    @classmethod
    def stack(cls, batches: Sequence[Self]) -> Self:
        parts = zip(*(vars(batch).values() for batch in batches), strict=True)
        return cls(*map(np.concatenate, parts))

    def moved_to(self, points: Array) -> Self:
        return replace(self, points=points)

    def standard_parameters(self, x: Array) -> tuple[Array, Array, Array]:
        """Location, ln scale and shape in standard units, at standardised x."""
        level, slope, log_scale, rate, shape = columns(self.points)
        loc, growth = level + slope * x, rate * x
        if self.proportional.any():
            above_zero = level + self.centre / self.spread
            loc = loc + above_zero * np.expm1(self.proportional * growth)
        return loc, log_scale + growth, shape

    def parameters(self, x: Array | float) -> tuple[Array, Array, Array]:
        """Location, scale and shape at x."""
        loc, log_scale, shape = self.standard_parameters((x - self.x_centre) / self.x_spread)
        return self.centre + self.spread * loc, self.spread * np.exp(log_scale), shape

    def flood(self, x: Array | float, aep: Array | float) -> Array:
        """The flow that is exceeded with chance `aep` in a year at x."""
        loc, scale, shape = self.parameters(x)
        odds = np.where(self.logistic, aep / (1 - aep), -np.log1p(-aep))
        return loc + scale * expm1_over(shape, -np.log(odds))

    def hazard(self, x: Array | float, flow: Array | float) -> Array:
        """−ln F(flow) at x. It adds over years, and its −ln is a standard Gumbel variate."""
        loc, scale, shape = self.parameters(x)
        with np.errstate(divide="ignore", over="ignore"):
            odds = np.exp(-log1p_over(shape, (flow - loc) / scale))
        return np.where(self.logistic, np.log1p(odds), odds)
