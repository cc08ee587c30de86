"""Design rainfall at any duration and return period, from either model.

`depths` gives (durations, periods) estimates, and `at` one duration's curve with its limits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve, Interval, design_floods
from hydrofreq.distributions.gev import GEV
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.intervals.limits import LimitRequest
from hydrofreq.methods.idf.limits import Resamples, resample
from hydrofreq.methods.idf.model import LOCATION, SHAPE, DurationGevFit


@dataclass(frozen=True, eq=False)
class JointCurves:
    fit: DurationGevFit
    request: LimitRequest

    @cached_property
    def resamples(self) -> Resamples | None:
        return None if self.request.kind == "none" else resample(self.fit, self.request)

    @property
    def interval(self) -> Interval | None:
        if (drawn := self.resamples) is None:
            return None
        return Interval("bootstrap", self.request.level, drawn.drawn, drawn.failed)

    def depths(self, hours: Array, periods: Array) -> Array:
        return self.fit.estimates(hours, periods) * hours[:, None]

    def at(self, hours: float) -> FloodCurve:
        return _JointCurve(self, hours)


@dataclass(frozen=True, eq=False)
class _JointCurve(FloodCurve):
    curves: JointCurves
    hours: float

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        where, resamples = (np.array([self.hours]), np.array(periods, float)), self.curves.resamples
        limits = () if resamples is None else self.hours * resamples.limits(*where)[:, 0]
        return design_floods(periods, self.curves.depths(*where)[0], *limits)

    def annual_chance(self, flow: float) -> float:
        fit = self.curves.fit
        log_scale = fit.scaling.log_scale(fit.point[None], np.array([self.hours]))[0, 0]
        scale = self.hours * fit.typical * np.exp(log_scale)
        return float(GEV(fit.point[LOCATION] * scale, scale, fit.point[SHAPE]).sf(flow))


@dataclass(frozen=True, eq=False)
class SeparateCurves:
    """A fit for each of `hours`."""

    hours: Array
    analyses: tuple[FittedRecord, ...]

    @property
    def fits(self) -> list[Fit]:
        return [analysis.selected for analysis in self.analyses if analysis.selected]

    def depths(self, hours: Array, periods: Array) -> Array:
        known = np.array([fit.curve.isf(1 / periods) for fit in self.fits if fit.curve])
        return between_durations(hours, self.hours, known)

    def at(self, hours: float) -> FloodCurve:
        curve = self.analyses[self.hours.tolist().index(hours)].flood_curve
        assert curve is not None
        return curve


@dataclass(frozen=True, eq=False)
class ScaledCurve(FloodCurve):
    curve: FloodCurve
    ratio: float

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return [scaled(flood, self.ratio) for flood in self.curve.floods(periods)]

    def annual_chance(self, flow: float) -> float:
        return self.curve.annual_chance(flow / self.ratio)


def between_durations(hours: Array, known: Array, depths: Array) -> Array:
    """Log-log lines through (durations, periods) depths, and a constant intensity below them."""
    logs = np.log(np.maximum(depths, np.finfo(float).tiny))
    found = np.exp([np.interp(np.log(hours), np.log(known), one) for one in logs.T]).T
    return np.where(found > 1e-100, found, 0.0) * np.minimum(hours / known[0], 1)[:, None]


def scaled(depth: DesignFlood, factor: float) -> DesignFlood:
    lower, upper = (limit and limit * factor for limit in (depth.lower, depth.upper))
    return type(depth)(depth.return_period, depth.estimate * factor, lower, upper)
