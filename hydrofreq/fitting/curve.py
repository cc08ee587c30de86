"""A fit as a curve: at any return period with its limits, or rebuilt from its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace

import numpy as np

from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import (
    DesignFlood,
    FloodCurve,
    FlowFrequency,
    band_periods,
    design_floods,
)
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import word
from hydrofreq.core.record import Record
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.derived import WithZeros
from hydrofreq.distributions.registry import curve_named
from hydrofreq.fitting.batches import batch_of, count_zeros, dry_share_limits
from hydrofreq.fitting.bayesian import candidates_for
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.families import LSKEWNESS_RANGE


def curve_from(name: str, parameters: Mapping[str, float]) -> Distribution:
    """The curve that a fit of this name and these parameters has."""
    wet = {key: value for key, value in parameters.items() if key != "p_zero"}
    curve = _average(wet) if word(name) == AVERAGE else curve_named(name, wet)
    if not 0 <= (p_zero := parameters.get("p_zero", 0)) < 1:
        raise OptionError(say("p_zero is {share}; give a share from 0 to under 1", share=p_zero))
    return WithZeros(curve, p_zero) if p_zero else curve


def _average(parameters: Mapping[str, float]) -> Average:
    with suppress(TypeError, ValueError):
        curve = Average(**{key: np.float64(value) for key, value in parameters.items()})  # type: ignore[arg-type]
        if np.isfinite(list(curve.parameters().values())).all() and curve.is_valid():
            return curve
    raise OptionError(
        say(
            "the average takes the parameters {wanted}, with l2 above zero, t3 from {least} to "
            "{most}, and weights that sum to 1",
            wanted=joined(field.name for field in fields(Average)),
            least=LSKEWNESS_RANGE[0],
            most=LSKEWNESS_RANGE[1],
        )
    )


@dataclass(frozen=True, eq=False)
class FittedCurve(FloodCurve):
    """The selected fit of a record. It is small, since a region has thousands.

    Limits are worked out from the fitted curve when they are asked for. A Bayesian fit keeps no
    draws: its band is drawn through the outline that it kept, and `floods` draws them again.
    """

    record: Record
    settings: FitSettings
    fit: Fit

    @property
    def minima(self) -> bool:  # type: ignore[override]
        return self.settings.minima

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return self._floods(periods, predictive=True)

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        periods = band_periods(longest, count)
        found, curve = self.fit.diagnostics, self.fit.curve
        if found is None or curve is None:
            return self.floods(periods.tolist())

        estimate = curve.ppf(1 / periods) if self.minima else curve.isf(1 / periods)
        if found.outline is None:
            return design_floods(periods.tolist(), estimate)
        known, known_estimate, *ends = found.outline
        if longest > known[-1]:
            return self._floods(periods.tolist(), predictive=False)
        # A limit is nearly straight against the estimate. The slope parts estimates that are zero.
        slope = 1e-6 * (estimate[-1] - estimate[0]) or 1.0
        there, here = estimate / slope + np.log(periods), known_estimate / slope + np.log(known)
        limits = (np.interp(there, here, end) for end in ends)
        return design_floods(periods.tolist(), estimate, *limits)

    def _search_band(self, longest: float) -> Sequence[DesignFlood]:
        return self._floods(band_periods(longest, 100).tolist(), predictive=False)

    def _floods(self, periods: Sequence[float], predictive: bool) -> Sequence[DesignFlood]:
        batch = batch_of(self.record, self.settings)
        candidates = candidates_for(batch, self.settings, predictive)
        candidate = next(one for one in candidates if one.name == self.fit.name)
        kept = replace(candidate, fitted=self.fit.curve)
        return kept.floods([0], periods, self.settings.request)[0][1]

    def annual_chance(self, flow: float) -> float:
        curve = self.fit.curve
        assert curve is not None
        return float(curve.cdf(flow) if self.minima else curve.sf(flow))

    def _frequency(self, flow: float, band: Sequence[DesignFlood]) -> FlowFrequency:
        found = super()._frequency(flow, band)
        if flow != 0 or "p_zero" not in self.fit.parameters or self.fit.interval is None:
            return found
        # How often the river is dry is a matter of counting, whatever the curve.
        least, most = dry_share_limits(count_zeros(self.record), self.record.n, self.settings.level)
        lower, upper = (1 / most, 1 / least) if self.minima else (1 / (1 - least), 1 / (1 - most))
        period = found.return_period or lower
        return replace(found, lower=min(lower, period), upper=max(upper, period))
