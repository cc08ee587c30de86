"""Each station of a pair: its margin of the joint fit, beside its own fits to the same years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, Interval, Points, design_floods
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.distributions.family import Estimate
from hydrofreq.distributions.gumbel import GUMBEL
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.methods.pair.model.curves import MODELS, JointEstimate, PairSample
from hydrofreq.methods.pair.model.limits import margin_limits
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pair.warnings import about_station, without_fit_options
from hydrofreq.methods.single import scores
from hydrofreq.methods.single import warnings as cautions
from hydrofreq.methods.single.batches import Batch
from hydrofreq.methods.single.candidate import Trial
from hydrofreq.methods.single.compare import band_periods
from hydrofreq.methods.single.result import Analysis, Fit
from hydrofreq.numerics.moments import exceedance_positions

OWN_METHODS = ("mom", "ml", "pome")
"""The Gumbel fits that the thesis sets beside the joint one."""

_JOINT = 0


def station_trials(
    model: str, method: str, estimate: JointEstimate, side: int, values: Array
) -> list[Trial]:
    """The joint fit's margin, then the station's own fits, all scored on (rows, n) `values`.

    Zeros are ordinary values here, as they are in the joint fit.
    """
    ordered, n = np.sort(values), values.shape[1]
    batch = Batch(Observations(ordered), Points(ordered, exceedance_positions(n)), n)
    family, fitted = MODELS[model][side], Estimate(estimate.margins[side])
    margin = replace(family, name=model, estimators={method: lambda _: fitted})
    own = [Trial(GUMBEL, own_method, batch) for own_method in OWN_METHODS]
    if family is not GUMBEL:
        own.append(Trial(family, "ml", batch))
    return [Trial(margin, method, batch), *own]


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

    def analyse(self, about_pair: tuple[Notice, ...], with_band: bool) -> Analysis:
        record, settings, shared = self.record, self.settings, self.settings.for_stations
        trials = station_trials(
            settings.model, settings.method, self.estimate, self.side, record.values[None]
        )
        fits = [trial.fits(settings.return_periods)[0] for trial in trials]
        order, chosen = self._ranking(fits)
        band: Sequence[DesignFlood] = ()
        if settings.interval != "none":
            alone = name_alone(settings.model, self.side) if settings.all_years else None
            for index, fit in enumerate(fits):
                wanted = settings.all_limits or index in (_JOINT, chosen) or fit.name == alone
                if wanted and fit.reason is None:
                    fits[index] = self._limited(fit, trials[index], np.array(shared.return_periods))
            if with_band and chosen is not None:
                periods = band_periods(shared)
                band = self._limited(fits[chosen], trials[chosen], periods).design_floods

        selected, points = None if chosen is None else fits[chosen], trials[_JOINT].batch.points
        warnings = (
            *about_pair,
            *record.warnings,
            *about_station(record, fits[_JOINT]),
            *cautions.about_record(record, settings.return_periods),
            *cautions.about_strays(record),
            *cautions.about_order([record])[0],
            *map(without_fit_options, cautions.about_fits(record, fits, selected, shared)),
            *cautions.about_limits(fits[_JOINT], settings.interval),
        )
        return Analysis(
            record,
            tuple(fits[index] for index in order),
            selected,
            tuple(dict.fromkeys(warnings)),
            Points(points.values[0], points.aep),
            band,
            ranked_by=settings.select,
        )

    def _ranking(self, fits: list[Fit]) -> tuple[list[int], int | None]:
        """A joint fit to all years rests on more than any score here sees, so is not ranked."""
        order = scores.ranked(fits, self.settings.select)
        best = scores.best_selectable(fits, self.settings.select)
        if not self.settings.all_years:
            return order, best
        order.remove(_JOINT)
        return [_JOINT, *order], _JOINT if fits[_JOINT].selectable else best

    def _limited(self, fit: Fit, trial: Trial, periods: Array) -> Fit:
        assert fit.curve is not None
        model, method = self.settings.model, self.settings.method
        aep, request = 1 / periods, self.settings.for_stations.request
        if fit.distribution == model:
            found = margin_limits(
                model, method, self.sample, self.estimate, self.side, aep, request
            )
        else:
            found = trial.limits(np.array([0]), periods, request)
        failed = None if found.failed_resamples is None else int(found.failed_resamples[0])
        floods = design_floods(periods.tolist(), fit.curve.isf(aep), found.lower[0], found.upper[0])
        interval = Interval(found.method, request.level, found.resamples, failed)
        return replace(fit, interval=interval, design_floods=floods)
