"""The fitted curve in the record's own units, with its limits at any return period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve, design_floods
from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.methods.b17c.model.procedure import MomentFit

_BAND_POINTS = 60


def named_moments(moments: Array) -> dict[str, float]:
    mean, variance, skew = moments.tolist()
    return {"mean": mean, "sd": variance**0.5, "skew": skew}


@dataclass(frozen=True, eq=False)
class B17CCurve(FloodCurve):
    estimate: MomentFit
    level: float

    @property
    def distribution(self) -> LogPearsonIII:
        return LogPearsonIII(*map(np.asarray, named_moments(self.estimate.moments).values()))

    def solve(self, periods: Sequence[float]) -> tuple[Sequence[DesignFlood], bool]:
        """The floods, and whether the covariance behind their limits had an exact solution."""
        aep = 1 / np.array(periods, float)
        limits = self.estimate.limits(aep, self.level)
        with np.errstate(all="ignore"):
            lower, upper = 10**limits.lower, 10**limits.upper
        return design_floods(periods, self.distribution.isf(aep), lower, upper), limits.solved

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return self.solve(periods)[0]

    def annual_chance(self, flow: float) -> float:
        return float(self.distribution.sf(flow))

    def between(self, commonest: float, rarest: float) -> Sequence[DesignFlood]:
        """Floods between two annual chances, evenly spaced on normal paper."""
        aep = ndtr(np.linspace(ndtri(commonest), ndtri(rarest), _BAND_POINTS))
        return self.floods((1 / aep).tolist())
