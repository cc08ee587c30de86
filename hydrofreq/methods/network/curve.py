"""A site's curve under the network, at any return period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve, band_periods, design_floods
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.methods.network.model.floods import FloodRequest, floods_at
from hydrofreq.methods.network.model.loans import Loan


@dataclass(frozen=True, eq=False)
class NetworkCurve(FloodCurve):
    """It keeps no draws. `floods` draws them again; `band` passes through the `outline`.

    That has rows of return periods in rising order, lower limits and upper limits.
    """

    curve: Distribution
    outline: Array
    loan: Loan
    request: FloodRequest

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        request = replace(self.request, periods=tuple(periods), predictive=len(periods))
        (found,) = floods_at([self.loan], request)
        if found is None:
            return design_floods(periods, self.curve.isf(1 / np.array(periods)))
        return design_floods(periods, found.estimate, found.lower, found.upper, found.predictive)

    def annual_chance(self, flow: float) -> float:
        return float(self.curve.sf(flow))

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        from scipy.interpolate import PchipInterpolator

        periods, (known, *ends) = band_periods(longest, count), self.outline
        if longest > known[-1]:
            return self.floods(periods.tolist())
        through = PchipInterpolator(reduced_variate(1 / known), np.array(ends), axis=1)
        lower, upper = np.maximum(through(reduced_variate(1 / periods)), 0)
        estimate = np.maximum(self.curve.isf(1 / periods), 0)
        return design_floods(periods.tolist(), estimate, lower, upper)

    def _search_band(self, longest: float) -> Sequence[DesignFlood]:
        return self.floods(band_periods(longest, 100).tolist())
