"""Fit the candidates to records, compare them, select one and give it limits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import DesignFlood, FlowFrequency, Interval, Points, design_floods
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.castillo.iterated import tail_types
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.methods.single import scores
from hydrofreq.methods.single import warnings as cautions
from hydrofreq.methods.single.batches import (
    Batch,
    count_zeros,
    gauged_batch,
    has_history,
    historical_batch,
    require_fittable,
)
from hydrofreq.methods.single.candidate import Trial
from hydrofreq.methods.single.result import Analysis, Fit
from hydrofreq.methods.single.settings import FitSettings


def band_periods(settings: FitSettings, rarest_observed: float = 1.0) -> Array:
    """Return periods close enough together to draw a curve and its limits through."""
    top = np.log(max(*settings.return_periods, rarest_observed, 1e4 if settings.flows else 100.0))
    return 1 / reduced_sf(np.linspace(-1.55, top, 100 if settings.flows else 36))


def analyse(record: Record, settings: FitSettings, with_band: bool = False) -> Analysis:
    """One station. `with_band` adds the selected fit's limits along its whole curve, for plots."""
    (result,) = analyse_many([record], settings, with_band)
    if isinstance(result, FailedStation):
        raise InputError(result.reason)
    return result


def analyse_many(
    records: Sequence[Record], settings: FitSettings, with_band: bool = False
) -> list[Analysis | FailedStation]:
    """Many stations, in order. Alike records share batches, which changes none of their numbers."""
    results: dict[int, Analysis | FailedStation] = {}
    alike = defaultdict(list)
    for index, record in enumerate(records):
        try:
            require_fittable(record)
            if record.dated and record.dated.reduced_to_minima != settings.minima:
                raise InputError(
                    f"{record.label}: its daily values were reduced to the other extreme; read "
                    f"the file with minima={settings.minima}"
                )
            if has_history(record, settings):
                batch = historical_batch(record, settings)
                (results[index],) = _compare([record], batch, settings, with_band)
            else:
                alike[record.n, count_zeros(record), record.values.min() < 0].append(index)
        except InputError as error:
            results[index] = FailedStation(record.station, str(error), record.path)

    for indices in alike.values():
        group = [records[index] for index in indices]
        analyses = _compare(group, gauged_batch(group, settings), settings, with_band)
        results.update(zip(indices, analyses, strict=True))
    return [results[index] for index in range(len(records))]


def _compare(
    records: list[Record], batch: Batch, settings: FitSettings, with_band: bool
) -> list[Analysis]:
    if batch.censored and settings.select == "ad":
        settings = replace(settings, select="aicc")
        why = "Anderson-Darling does not apply to censored years, so the fit is selected by AICc."
        batch = replace(batch, warnings=(*batch.warnings, Notice("rule-replaced", why)))
    trials = [
        Trial(family, method, batch) for family, method in settings.candidates(batch.censored)
    ]
    by_trial = [trial.fits(settings.return_periods) for trial in trials]
    by_station = [list(fits) for fits in zip(*by_trial, strict=True)]
    chosen = [scores.best_selectable(fits, settings.select) for fits in by_station]

    bands: dict[int, Sequence[DesignFlood]] = {}
    rarest = 1 / batch.points.aep.min()
    extra = band_periods(settings, rarest) if with_band or settings.flows else np.empty(0)
    for position, trial in enumerate(trials if settings.interval != "none" else ()):
        rows = [
            row
            for row, fit in enumerate(by_trial[position])
            if chosen[row] == position or (settings.all_limits and fit.reason is None)
        ]
        for row, interval, floods in _with_limits(trial, rows, settings, extra):
            asked = len(settings.return_periods)
            fit = by_trial[position][row]
            by_station[row][position] = replace(
                fit, interval=interval, design_floods=floods[:asked]
            )
            if chosen[row] == position:
                bands[row] = floods[asked:]

    order_warnings = cautions.about_order(records)
    analyses = []
    for row, (record, fits, choice) in enumerate(zip(records, by_station, chosen, strict=True)):
        selected, band = None if choice is None else fits[choice], bands.get(row, ())
        warnings = (
            *cautions.from_reading(record, batch.history),
            *batch.warnings,
            *cautions.about_record(record, settings.return_periods, batch.years, batch.zeros),
            *(() if settings.minima else cautions.about_strays(record, batch.history)),
            *order_warnings[row],
            *cautions.about_fits(record, fits, selected, settings),
        )
        flows = [
            _frequency_of(flow, selected, band, settings) for flow in settings.flows if selected
        ]
        types = None
        if settings.tail_types:
            types = _rank_tail_types(batch.observations.exact[row], settings.upper_bound)
        analyses.append(
            Analysis(
                record,
                tuple(fits[index] for index in scores.ranked(fits, settings.select)),
                selected,
                warnings,
                Points(batch.points.values[row], batch.points.aep),
                band=band,
                flows=tuple(flows),
                life=settings.life,
                tail_types=types,
                history=batch.history,
                ranked_by=settings.select,
            )
        )
    return analyses


def _with_limits(
    trial: Trial, rows: list[int], settings: FitSettings, extra: Array
) -> list[tuple[int, Interval, Sequence[DesignFlood]]]:
    """For each of `rows`, the floods asked for and then those at the `extra` periods."""
    if not rows:
        return []
    periods = np.concatenate([settings.return_periods, extra])
    limits = trial.limits(np.array(rows), periods, settings.request)
    estimates = trial.curve.take(rows).isf(trial.batch.exceedance(periods))
    failed = limits.failed_resamples
    return [
        (
            row,
            Interval(
                limits.method,
                settings.level,
                limits.resamples,
                None if failed is None else int(failed[i]),
            ),
            design_floods(periods.tolist(), estimates[i], limits.lower[i], limits.upper[i]),
        )
        for i, row in enumerate(rows)
    ]


def _frequency_of(
    flow: float, fit: Fit, band: Sequence[DesignFlood], settings: FitSettings
) -> FlowFrequency:
    """The return period of a flow. Its limits are where the band's edges pass through that flow."""
    assert fit.curve is not None
    aep = float(fit.curve.cdf(flow) if settings.minima else fit.curve.sf(flow))
    sign = -1 if settings.minima else 1

    def crossing(edge: str) -> float | None:
        known = [
            (sign * getattr(f, edge), f.return_period) for f in band if getattr(f, edge) is not None
        ]
        if not known:
            return None
        flows, periods = np.transpose(known)
        log_period = np.interp(
            sign * flow, np.maximum.accumulate(flows), np.log(periods), np.nan, np.nan
        )
        return finite(np.exp(log_period))

    sooner, later = (crossing(edge) for edge in ("upper", "lower")[::sign])
    return FlowFrequency(flow, aep, finite(1 / aep) if aep else None, sooner, later)


def _rank_tail_types(ordered: Array, upper_bound: float | None) -> dict[str, float | None]:
    """None marks a type that cannot be fitted, as none can to values that are not positive."""
    minima = tail_types(ordered[None], upper_bound)
    found = [(finite(value.item()), name) for name, value in minima.items()]
    return {name: value for value, name in sorted(found, key=lambda pair: (pair[0] is None, pair))}
