"""Each station of a pair: its margin of the joint fit, beside its own fits to the same years."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydrofreq.core.floods import DesignFlood, FloodCurve, Interval, Points, design_floods
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.fitting import record_warnings, scores, warnings
from hydrofreq.fitting.bivariate.curves import MODELS, JointEstimate, PairSample
from hydrofreq.fitting.bivariate.limits import margin_limits
from hydrofreq.fitting.bivariate.margins import station_candidates
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pair.warnings import about_station, reworded_for_pair
from hydrofreq.methods.single.result import Analysis
from hydrofreq.render.figures import longest_shown

_JOINT = 0
_POINTS_KEPT = 18


def name_alone(model: str, side: int) -> str:
    """The fit that shows what a station would get from this model without its neighbour."""
    return f"{MODELS[model][side].name} ml"


@dataclass(frozen=True)
class PairedStation:
    """The station on one `side` of a fitted pair. `record` holds the years of it that were used."""

    record: Record
    side: int
    sample: PairSample
    estimate: JointEstimate
    settings: PairSettings

    def analyse(self, about_pair: tuple[Notice, ...]) -> Analysis:
        record, settings, shared = self.record, self.settings, self.settings.for_stations
        candidates = station_candidates(
            settings.model, settings.method, self.estimate, self.side, record.values[None]
        )
        fits = [candidate.fits(settings.return_periods)[0] for candidate in candidates]
        order, chosen = self._ranking(fits)
        if settings.interval != "none":
            alone = name_alone(settings.model, self.side) if settings.all_years else None
            for index, fit in enumerate(fits):
                wanted = settings.all_limits or index in (_JOINT, chosen) or fit.name == alone
                if wanted and fit.reason is None:
                    fits[index] = self.with_limits(fit, candidates[index], shared.return_periods)

        selected, points = None if chosen is None else fits[chosen], candidates[_JOINT].batch.points
        notices = (
            *about_pair,
            *record.warnings,
            *about_station(record, fits[_JOINT]),
            *record_warnings.about_record(record, settings.return_periods),
            *record_warnings.about_strays(record),
            *record_warnings.about_order([record])[0],
            *map(reworded_for_pair, warnings.about_fits(record, fits, selected, shared)),
            *warnings.about_limits(fits[_JOINT], settings.interval),
        )
        return Analysis(
            record,
            tuple(fits[index] for index in order),
            selected,
            tuple(dict.fromkeys(notices)),
            Points(points.values[0], points.aep),
            ranked_by=settings.select,
            settings=shared,
            flood_curve=None if chosen is None else self._curve(fits[chosen], candidates[chosen]),
        )

    def _curve(self, fit: Fit, candidate: Candidate) -> _SelectedCurve:
        """Profile limits take new fits, so those that a plot needs are found now, and kept."""
        curve = _SelectedCurve(self, fit, candidate)
        if fit.interval is None or fit.interval.method != "profile":
            return curve
        longest = longest_shown(self.settings.return_periods, 1 / candidate.batch.points.aep.min())
        return replace(curve, kept_bands={longest: curve.band(longest, _POINTS_KEPT)})

    def _ranking(self, fits: list[Fit]) -> tuple[list[int], int | None]:
        """A joint fit to all years rests on more than any score here sees, so is not ranked."""
        order = scores.ranked(fits, self.settings.select)
        best = scores.best_selectable(fits, self.settings.select)
        if not self.settings.all_years:
            return order, best
        order.remove(_JOINT)
        return [_JOINT, *order], _JOINT if fits[_JOINT].selectable else best

    def with_limits(self, fit: Fit, candidate: Candidate, periods: Sequence[float]) -> Fit:
        assert fit.curve is not None
        model, method = self.settings.model, self.settings.method
        aep, request = 1 / np.array(periods), self.settings.for_stations.request
        if fit.distribution != model or request.kind == "none":
            ((interval, floods),) = candidate.floods([0], periods, request)
            return replace(fit, interval=interval, design_floods=floods)
        found = margin_limits(model, method, self.sample, self.estimate, self.side, aep, request)
        failed = None if found.failed_resamples is None else int(found.failed_resamples[0])
        floods = design_floods(periods, fit.curve.isf(aep), found.lower[0], found.upper[0])
        interval = Interval(found.method, request.level, found.resamples, failed)
        return replace(fit, interval=interval, design_floods=floods)


@dataclass(frozen=True, eq=False)
class _SelectedCurve(FloodCurve):
    station: PairedStation
    fit: Fit
    candidate: Candidate
    kept_bands: Mapping[float, Sequence[DesignFlood]] = field(default_factory=dict)

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        return self.kept_bands.get(longest) or super().band(longest, count)

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        return self.station.with_limits(self.fit, self.candidate, periods).design_floods

    def annual_chance(self, flow: float) -> float:
        assert self.fit.curve is not None
        return float(self.fit.curve.sf(flow))
