"""Fit the excesses over one threshold, select a fit and give it limits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import digits_for, number
from hydrofreq.core.floods import DesignFlood, FloodCurve, Interval, band_periods, design_floods
from hydrofreq.core.messages import say
from hydrofreq.core.rows import finite
from hydrofreq.distributions.family import NO_MAXIMUM
from hydrofreq.distributions.likelihood import aicc
from hydrofreq.distributions.pareto import GPA
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.partial_duration.frequent import FrequentEvent
from hydrofreq.methods.pot.limits import Pivots, draw_pivots, heaviest_shape
from hydrofreq.methods.pot.model import Arrivals, annual_floods, fit_excesses
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.numerics.moments import exceedance_positions

# With fewer, a fitted shape is mostly noise, and often puts a bound just above the largest peak.
PEAKS_FOR_A_SHAPE = 15
_TOO_FEW = say("a shape needs {least} peaks or more", least=PEAKS_FOR_A_SHAPE)


@dataclass(frozen=True, eq=False)
class Exceedances:
    """The sorted peaks above a threshold, and how often they came."""

    ordered: Array
    threshold: float
    arrivals: Arrivals
    settings: PotSettings
    draws: int = 10_000

    @cached_property
    def pareto(self) -> GPA | None:
        return fit_excesses("gpa", self.ordered, self.threshold)

    @cached_property
    def pivots(self) -> Pivots:
        """The shape is free unless it was never in question: a choice from the data is no proof."""
        heaviest = heaviest_shape(self.pareto) if "gpa" in self.settings.candidates else None
        excesses = self.ordered - self.threshold
        return draw_pivots(excesses, self.arrivals, self.settings.request, heaviest, self.draws)

    def floods(self, curve: GPA, periods: Array, with_limits: bool) -> Sequence[DesignFlood]:
        """Those that are above the threshold. A lower limit below it is None."""
        estimate = annual_floods(curve, self.arrivals, periods)
        periods, estimate = periods[~np.isnan(estimate)], estimate[~np.isnan(estimate)]
        if not with_limits or not len(periods):
            return design_floods(periods.tolist(), estimate)
        lower, upper = self.threshold + self.pivots.excess_limits(periods)
        lower = np.where(lower < self.threshold, np.nan, np.minimum(lower, estimate))
        return design_floods(periods.tolist(), estimate, lower, np.maximum(upper, estimate))

    def on_curve(self, curve: GPA, event: FrequentEvent) -> FrequentEvent:
        """Above the threshold the curve gives the estimate, so that it joins the rarer ones."""
        share = 1 / (event.return_period * self.arrivals.rate)
        estimate = float(curve.isf(share)) if share < 1 else min(event.estimate, self.threshold)
        lower = event.lower and min(event.lower, estimate)
        upper = event.upper and max(event.upper, estimate)
        return FrequentEvent(event.return_period, estimate, lower, upper)

    def compare(self) -> tuple[Fit, ...]:
        """The selected fit first, with its limits: the one of lower AICc that may be selected."""
        fits = sorted(
            map(self._fit, self.settings.candidates),
            key=lambda fit: (not fit.selectable, fit.aicc or 0),
        )
        if isinstance(curve := fits[0].curve, GPA):
            fits[0] = replace(
                fits[0],
                interval=Interval("pivotal", self.settings.level, len(self.pivots.rate)),
                design_floods=self.floods(curve, np.array(self.settings.annual_periods), True),
            )
        return tuple(fits)

    def _fit(self, name: str) -> Fit:
        n, has_shape = len(self.ordered), name == "gpa"
        curve = self.pareto if has_shape else fit_excesses(name, self.ordered, self.threshold)
        if curve is None:
            return Fit(name, "ml", NO_MAXIMUM)
        free = 2 if has_shape else 1
        log_likelihood = float(curve.logpdf(self.ordered).sum())
        gaps = self.ordered - curve.isf(exceedance_positions(n))
        parameters = {key: float(value) for key, value in curve.parameters().items()}
        if not has_shape:
            del parameters["shape"]
        too_few = has_shape and n < PEAKS_FOR_A_SHAPE and len(self.settings.candidates) > 1
        bound = number(float(curve.isf(0.0)), digits_for(self.ordered.tolist()))
        of_bound = say("its upper bound, {bound}, is only an estimate", bound=bound)
        q100 = annual_floods(curve, self.arrivals, np.array(defaults.HEADLINE_PERIOD))
        return Fit(
            name,
            "ml",
            curve=curve,
            parameters=parameters,
            standard_error=float(np.sqrt((gaps**2).sum() / (n - free))),
            log_likelihood=log_likelihood,
            aicc=float(aicc(np.asarray(log_likelihood), n, free)),
            q100=finite(q100),
            objection=_TOO_FEW if too_few else None,
            notes=(of_bound,) if curve.shape < 0 else (),
            design_floods=self.floods(curve, np.array(self.settings.annual_periods), False),
        )


@dataclass(frozen=True, eq=False)
class PeaksCurve(FloodCurve):
    """The annual curve that one fit to the excesses gives. It begins at the threshold."""

    sample: Exceedances
    excesses: GPA

    @property
    def shortest_period(self) -> float:
        arrivals = self.sample.arrivals
        return 1 / float(arrivals.annual_chance(arrivals.rate))

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return self.sample.floods(self.excesses, np.array(periods, float), True)

    def annual_chance(self, flow: float) -> float:
        arrivals = self.sample.arrivals
        return float(arrivals.annual_chance(arrivals.rate * self.excesses.sf(flow)))

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        start = max(1.01, self.shortest_period * (1 + 1e-9))
        periods = band_periods(max(longest, 2 * start), count)
        return self.floods([start, *periods[periods > start].tolist()])
