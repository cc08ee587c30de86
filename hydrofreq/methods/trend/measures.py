"""What is measured beyond the design floods: change, probability ratios, and the design life."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.rows import finite
from hydrofreq.methods.trend.comparison import ModelComparison
from hydrofreq.methods.trend.curve import TrendCurve, measure
from hydrofreq.methods.trend.model import quantities
from hydrofreq.methods.trend.model.curves import FORMS, RATE, SLOPE
from hydrofreq.methods.trend.result import Measured, TrendAnalysis
from hydrofreq.methods.trend.settings import TrendSettings


def _each(measured: Array) -> list[Measured]:
    return [Measured(*map(finite, column)) for column in measured.T]


def with_measures(
    analyses: Sequence[TrendAnalysis],
    comparisons: Sequence[ModelComparison],
    settings: TrendSettings,
) -> list[TrendAnalysis]:
    """Analyses of records of one length, with the rest of what was asked."""
    # Limits on change take the form as given: under the stationary one there is none to measure.
    alone, of_form = [], []
    for analysis, comparison in zip(analyses, comparisons, strict=True):
        curve = analysis.changing.curve
        assert curve is not None
        alone.append(replace(curve, weights=comparison.alone(curve.row)))
        weights = comparison.weights(curve.row, [analysis.changing.model])
        of_form.append(
            alone[-1] if settings.interval == "profile" else replace(curve, weights=weights)
        )
    with np.errstate(all="ignore"):
        return [
            replace(
                analysis,
                change=change,
                probability_ratios=ratios,
                flows=analysis.curve.frequencies(settings.flows, settings.return_periods[-1]),
                life_levels=_life_levels(analysis),
                life_risks=_life_risks(analysis),
            )
            for analysis, change, ratios in zip(
                analyses, _changes(analyses, alone), _ratios(analyses, of_form), strict=True
            )
        ]


def _changes(
    analyses: Sequence[TrendAnalysis], curves: Sequence[TrendCurve]
) -> list[dict[str, Measured]]:
    changes: list[dict[str, Measured]] = [{} for _ in analyses]
    for parameter, quantity in (
        (SLOPE, quantities.location_slope),
        (RATE, quantities.log_scale_slope),
    ):
        having = [i for i, one in enumerate(analyses) if parameter in FORMS[one.changing.model]]
        if not having:
            continue
        steps = [np.full((1, 1), float(analyses[index].per)) for index in having]
        found = measure([curves[index] for index in having], quantity, steps)
        for index, measured in zip(having, found, strict=True):
            if parameter == SLOPE:
                (changes[index]["location"],) = _each(curves[index].in_flows(measured))
            else:
                name = "all" if analyses[index].changing.model == "proportional" else "scale"
                (changes[index][name],) = _each(np.expm1(measured))
    return changes


def _ratios(
    analyses: Sequence[TrendAnalysis], curves: Sequence[TrendCurve]
) -> list[dict[float, Measured]]:
    """For the flows given, or else for the changing fit's own 100-year flood."""
    ratios: list[dict[float, Measured]] = [{} for _ in analyses]
    flows, arguments = {}, []
    for index, one in enumerate(analyses):
        if one.sample.versus is not None:
            quoted = one.changing.design_floods[one.headline]
            flows[index] = one.settings.flows or (quoted.estimate,)
            rows = [[one.curve.sign * flow, one.at, one.sample.versus] for flow in flows[index]]
            arguments.append(np.array(rows))
    if flows:
        found = measure([curves[i] for i in flows], quantities.log_probability_ratio, arguments)
        for index, measured in zip(flows, np.exp(found), strict=True):
            ratios[index] = dict(zip(flows[index], _each(measured), strict=True))
    return ratios


def _life_arguments(analysis: TrendAnalysis, firsts: Sequence[float]) -> list[Array]:
    sample = analysis.sample
    return [np.array([[first, sample.wet_share, *sample.life_x] for first in firsts])]


def _life_levels(analysis: TrendAnalysis) -> dict[float, Measured]:
    curve, risks = analysis.curve, analysis.settings.risks
    if not analysis.sample.life_years:
        return {}
    (measured,) = measure([curve], quantities.life_level, _life_arguments(analysis, risks))
    return dict(zip(risks, _each(curve.in_flows(measured)), strict=True))


def _life_risks(analysis: TrendAnalysis) -> dict[float, Measured]:
    curve, flows = analysis.curve, analysis.settings.flows
    if not (analysis.sample.life_years and flows):
        return {}
    arguments = _life_arguments(analysis, [curve.sign * flow for flow in flows])
    (measured,) = measure([curve], quantities.log_life_hazard, arguments)
    return dict(zip(flows, _each(-np.expm1(-np.exp(measured))), strict=True))
