"""Fit the forms, judge the evidence, and measure what was asked, for one station or many."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import Interval
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.core.workers import Workers
from hydrofreq.methods.stations import in_lots
from hydrofreq.methods.trend.comparison import CHANGING, ModelComparison, compare
from hydrofreq.methods.trend.curve import TrendCurve, measure
from hydrofreq.methods.trend.measures import with_measures
from hydrofreq.methods.trend.model import quantities
from hydrofreq.methods.trend.model.curves import FORMS, RATE, SLOPE
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE, FormTest, q_values
from hydrofreq.methods.trend.result import TrendAnalysis, TrendFit, TrendStudy
from hydrofreq.methods.trend.sample import Covariate, Sample, sample_of
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.methods.trend.warnings import warnings_of

_STATIONS_PER_TASK = 40
_WORTH_SHARING = 60
_HERE = Workers(1)


def analyse_trend(
    record: Record, settings: TrendSettings, covariate: Covariate | None = None
) -> TrendAnalysis:
    """Raises InputError for a record that has no years, too few, or no usable fit."""
    (analysis,) = analyse_batch([(sample_of(record, covariate, settings), None)], settings)
    analysis.band  # noqa: B018 (it is kept, so that a plot fits nothing)
    return analysis


def analyse_trends(
    stations: Sequence[Record | FailedStation],
    settings: TrendSettings,
    covariates: Mapping[str, Covariate] | None = None,
    workers: Workers = _HERE,
    advance: Callable[[int], None] | None = None,
) -> TrendAnalysis | TrendStudy:
    """One station's analysis, or a study of several. `covariates` are by the station's name.

    A first pass finds every p-value, since whether one station's change is clear depends on all.
    """
    covariates = covariates or {}
    if len(stations) == 1:
        if isinstance(stations[0], FailedStation):
            raise InputError(stations[0].reason)
        return analyse_trend(stations[0], settings, covariates.get(stations[0].station))
    results: dict[int, Any] = dict(enumerate(stations))
    samples = {}
    for index, station in enumerate(stations):
        if isinstance(station, Record):
            try:
                samples[index] = sample_of(station, covariates.get(station.station), settings)
            except InputError as error:
                results[index] = FailedStation.of(station, error)

    def run(work: Any, tasks: Mapping[int, Any], tell: Callable[[int], None] | None) -> None:
        sized = {index: (len(samples[index].values), task) for index, task in tasks.items()}
        work, heavy = partial(work, settings=settings), len(tasks) >= _WORTH_SHARING
        results.update(in_lots(work, sized, _STATIONS_PER_TASK, workers, heavy, tell))

    run(_p_values, samples, None)
    tested = [index for index in samples if isinstance(results[index], float)]
    adjusted = q_values(np.array([results[index] for index in tested])).tolist()
    run(analyse_batch, {i: (samples[i], q) for i, q in zip(tested, adjusted, strict=True)}, advance)
    return TrendStudy(tuple(results.values()), settings)


def _p_values(samples: Sequence[Sample], settings: TrendSettings) -> list[float | FailedStation]:
    outcomes: list[float | FailedStation] = []
    for comparison in compare(samples, settings):
        try:
            _chosen_rows(comparison, settings)
            outcomes.append(comparison.p_value)
        except InputError as error:
            outcomes.append(FailedStation.of(comparison.sample.record, error))
    return outcomes


def _chosen_rows(comparison: ModelComparison, settings: TrendSettings) -> tuple[int, int]:
    """The best stationary model, and the best changing one."""
    stationary = comparison.require("stationary")
    if settings.model in CHANGING:
        return stationary, comparison.require(settings.model)
    if (changing := comparison.best(CHANGING)) is None or not comparison.tests:
        raise InputError(
            say(
                "{record}: no changing form could be fitted, so change cannot be tested; try "
                "another [[--dist]], and check that the values are measured ones",
                record=comparison.sample.record.label,
            )
        )
    return stationary, changing


def analyse_batch(
    tasks: Sequence[tuple[Sample, float | None]], settings: TrendSettings
) -> list[TrendAnalysis]:
    """Samples of one length, each with its q-value where it is one of many."""
    comparisons = compare([sample for sample, _ in tasks], settings)
    plans = [
        _curves_and_choice(one, q, settings) for one, (_, q) in zip(comparisons, tasks, strict=True)
    ]
    curves = [curve for plan, _ in plans for curve in plan.values()]
    periods = settings.return_periods
    arguments = [curve.flood_arguments(curve.at, periods) for curve in curves]
    floods = iter(measure(curves, quantities.flood, arguments))

    analyses = []
    for comparison, (plan, chosen), (sample, q) in zip(comparisons, plans, tasks, strict=True):
        fits = [
            TrendFit(*kind, comparison.reason(row)) for row, kind in enumerate(comparison.kinds)
        ]
        for row, curve in plan.items():
            fits[row] = replace(
                _fit_of(comparison, curve), design_floods=curve.as_floods(periods, next(floods))
            )
        ranked = tuple(sorted(fits, key=lambda fit: np.inf if fit.aicc is None else fit.aicc))
        selected, stationary, changing = (fits[row] for row in chosen)
        evidence = comparison.tests, comparison.p_value, q
        analyses.append(
            TrendAnalysis(sample, settings, ranked, selected, stationary, changing, *evidence)
        )
    analyses = with_measures(analyses, comparisons, settings)
    return [replace(analysis, warnings=tuple(warnings_of(analysis))) for analysis in analyses]


def _curves_and_choice(
    comparison: ModelComparison, q_value: float | None, settings: TrendSettings
) -> tuple[dict[int, TrendCurve], tuple[int, int, int]]:
    """The curve of each model that has one; and the selected, stationary and changing rows."""
    stationary, changing = _chosen_rows(comparison, settings)
    clear = (comparison.p_value if q_value is None else q_value) < SIGNIFICANCE
    changes = clear if settings.model == "auto" else settings.model != "stationary"
    selected = changing if changes else stationary
    sample, curves = comparison.sample, {}
    for row in np.flatnonzero(~np.isnan(comparison.log_likelihood)).tolist():
        weights, method = comparison.alone(row), "modified-profile"
        shown = row in (stationary, changing)
        if settings.interval == "profile":
            method = "profile"
        elif shown:
            any_form = row == selected and settings.model == "auto"
            weights = comparison.weights(row, FORMS if any_form else [comparison.kinds[row][1]])
            method = "averaged-profile"
        limited = settings.interval != "none" and (shown or settings.all_limits)
        interval = Interval(method, settings.level) if limited else None
        curves[row] = TrendCurve(
            comparison.models, row, weights, sample.at, interval, sample.wet_share, settings.minima
        )
    return curves, (selected, stationary, changing)


def _fit_of(comparison: ModelComparison, curve: TrendCurve) -> TrendFit:
    row, fitted, unit = curve.row, curve.fitted, np.ones((1, 1))
    family, form = comparison.kinds[row]
    loc, scale, shape = fitted.parameters(curve.at)
    parameters = {"loc": curve.sign * loc, "scale": scale}
    if family != "gumbel":
        parameters["shape"] = shape
    if SLOPE in FORMS[form]:
        parameters["loc_slope"] = curve.sign * quantities.location_slope(fitted, unit)
    if RATE in FORMS[form]:
        name = "rate" if form == "proportional" else "log_scale_slope"
        parameters[name] = quantities.log_scale_slope(fitted, unit)
    deviance = finite(comparison.deviance[row]) if FORMS[form] else None
    return TrendFit(
        family,
        form,
        objection=comparison.objection(row),
        parameters={name: value.item() for name, value in parameters.items()},
        log_likelihood=float(comparison.log_likelihood[row]),
        aicc=float(comparison.aicc[row]),
        deviance=deviance,
        p_value=None if deviance is None else FormTest(deviance, len(FORMS[form])).p_value,
        curve=curve,
    )
