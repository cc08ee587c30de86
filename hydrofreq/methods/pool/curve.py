"""A region's growth curve at any return period, and each site's multiple of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve
from hydrofreq.core.rows import Row, finite
from hydrofreq.distributions.base import Distribution
from hydrofreq.methods.pool.model.accuracy import SimulatedRegions


class PooledFlood(NamedTuple):
    """A flood or growth factor, with its limits and root-mean-square error where they exist."""

    return_period: float
    estimate: float
    lower: float | None
    upper: float | None
    rmse: float | None

    @property
    def design_flood(self) -> DesignFlood:
        return DesignFlood(*self[:4])

    def to_dict(self) -> Row:
        return self.design_flood.to_dict() | {"rmse": self.rmse}


def with_errors(
    periods: Sequence[float], estimates: Array, factors: Array
) -> tuple[PooledFlood, ...]:
    """Errors are multiples of the estimate, so one that is not positive has none.

    A biased estimate can lie outside its simulated limits, which are then moved out to meet it.
    """
    lower, upper, rmse = factors
    holding = np.array([np.minimum(lower, 1), np.maximum(upper, 1), rmse])
    errors = np.where(estimates > 0, estimates, np.nan) * holding
    return tuple(
        PooledFlood(period, estimate, *map(finite, error))
        for period, estimate, error in zip(periods, estimates.tolist(), errors.T, strict=True)
    )


@dataclass(frozen=True, eq=False)
class PooledCurve(FloodCurve):
    """The growth curve times an index flood. `site` is a row of the region, if it is one."""

    growth: Distribution
    simulated: SimulatedRegions
    level: float
    site: int | None = None
    index_flood: float = 1.0

    def pooled_floods(self, periods: Sequence[float]) -> tuple[PooledFlood, ...]:
        aep = 1 / np.array(periods, float)
        (errors,) = self.simulated.errors(aep, self.level, [self.site])
        return with_errors(periods, self.index_flood * self.growth.isf(aep), errors)

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return [flood.design_flood for flood in self.pooled_floods(periods)]

    def annual_chance(self, flow: float) -> float:
        return float(self.growth.sf(flow / self.index_flood))
