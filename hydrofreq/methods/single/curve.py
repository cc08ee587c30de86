"""The selected fit at any return period, for plots and for the rarity of given flows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydrofreq.core.floods import DesignFlood, FloodCurve, FlowFrequency, band_periods
from hydrofreq.core.record import Record
from hydrofreq.methods.single.batches import batch_of, count_zeros, dry_share_limits
from hydrofreq.methods.single.bayesian import candidates_for
from hydrofreq.methods.single.result import Fit
from hydrofreq.methods.single.settings import FitSettings


@dataclass(frozen=True, eq=False)
class FittedCurve(FloodCurve):
    """It fits the record afresh when asked, which gives the same digits and keeps results small."""

    record: Record
    settings: FitSettings
    fit: Fit

    @property
    def minima(self) -> bool:  # type: ignore[override]
        return self.settings.minima

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return self._floods(periods, predictive=True)

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        return self._floods(band_periods(max(longest, 100.0), count).tolist(), predictive=False)

    def _floods(self, periods: Sequence[float], predictive: bool) -> Sequence[DesignFlood]:
        batch = batch_of(self.record, self.settings)
        candidates = candidates_for(batch, self.settings, predictive)
        candidate = next(one for one in candidates if one.name == self.fit.name)
        return candidate.floods([0], periods, self.settings.request)[0][1]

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
