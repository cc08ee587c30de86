"""The warnings that go with a trend analysis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.terms import terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.record_warnings import (
    about_flows,
    about_record,
    about_strays,
    bounded_at_zero,
    origin_of,
)
from hydrofreq.fitting.warnings import about_limits, about_size
from hydrofreq.methods.trend.result import TrendAnalysis

WARNING_CODES = {
    "trend-extrapolated": "A fitted change is carried beyond the years or values observed.",
    "trend-held": "The design life takes the change to stop where the record does.",
    "trend-unclear": "The answer changes because that was asked for, not on clear evidence.",
    "trend-ignored": "The answer is stationary because that was asked for, though change is clear.",
    "trend-relief": "The fitted change makes the design value less severe than the stationary one.",
    "persistent-years": "Neighbouring years are alike even after the change, so it is less sure.",
    "shape-unfitted": "The Gumbel is the answer only because no fit with a shape is usable.",
    "history-unused": "Historic or inexact peaks were left out.",
    "negative-flow": "An estimate or a limit is negative, although no observed value is.",
}

_PERSISTENCE = 0.01


def warnings_of(analysis: TrendAnalysis) -> Iterator[Notice]:
    record, sample, settings = analysis.record, analysis.sample, analysis.settings
    yield from record.warnings
    if record.intervals or record.perception:
        message = say("A trend is fitted to the gauged years alone, without any historical floods.")
        yield Notice("history-unused", message)
    if sample.covariate:
        yield from (one for one in sample.covariate.warnings if one not in record.warnings)
    yield from _about_choice(analysis)
    yield from _about_shape(analysis)
    yield from _about_reach(analysis)
    yield from _about_persistence(analysis)
    yield from about_record(record, settings.return_periods, zeros=record.n - len(sample.values))
    if not settings.minima:
        yield from about_strays(record)
    yield from about_flows(record, settings.flows)
    yield from _about_figures(analysis)


def _about_choice(analysis: TrendAnalysis) -> Iterator[Notice]:
    changes, form = analysis.selected is analysis.changing, analysis.settings.model
    if changes and not analysis.clear:
        message = say(
            "The answer changes because of [[--model {form}]]. The record alone does not show "
            "that it should: give the physical reason beside these figures.",
            form=form,
        )
        yield Notice("trend-unclear", message)
    if analysis.clear and not changes:
        message = say(
            "The answer is stationary because of [[--model stationary]], yet change is clear."
        )
        yield Notice("trend-ignored", message)
    quoted = analysis.headline
    answer, usual = (fit.design_floods[quoted] for fit in (analysis.selected, analysis.stationary))
    if analysis.curve.sign * (answer.estimate - usual.estimate) < 0:
        message = say(
            "The {period}-year {event} is less severe with the change than without it. Design for "
            "the milder figure only if the cause of the change is known, and will last.",
            period=number(answer.return_period),
            event=terms_of(analysis.record, analysis.settings.minima).event,
        )
        yield Notice("trend-relief", message)


def _about_shape(analysis: TrendAnalysis) -> Iterator[Notice]:
    form = analysis.selected.model
    shaped = [one for one in analysis.fits if one.model == form and one.distribution != "gumbel"]
    if shaped and all(fit.reason or fit.objection for fit in shaped):
        message = say(
            "The Gumbel is used only because no distribution with a shape could be fitted. The "
            "record's tail is extreme, so these figures, their limits and the test of change may "
            "be far out. Look at the residuals, and prefer [[hydrofreq fit]]."
        )
        yield Notice("shape-unfitted", message)


def _about_reach(analysis: TrendAnalysis) -> Iterator[Notice]:
    sample = analysis.sample
    assert analysis.record.years is not None
    observed = sample.x_of(analysis.record.years)
    low, high = observed.min(), observed.max()
    asked = np.array(
        [sample.at, sample.at if sample.versus is None else sample.versus, *sample.life_x]
    )
    beyond = np.maximum(low - asked, asked - high)
    if beyond.max() > 0:
        message = say(
            "The fitted change is carried to {x}, outside the {low} to {high} that was observed. "
            "The record cannot show that it holds there, and the limits assume that it does.",
            x=sample.describe(asked[beyond.argmax()]),
            low=number(low, 6),
            high=number(high, 6),
        )
        yield Notice("trend-extrapolated", message)
    held = (
        sample.covariate is None
        and len(sample.life_x)
        and sample.life_x[-1] < sample.life_years[-1]
    )
    if held and analysis.selected is analysis.changing:
        message = say(
            "Over the design life the change is taken to stop in {year}. To carry it on, give "
            "[[--extrapolate]].",
            year=sample.describe(sample.life_x[-1]),
        )
        yield Notice("trend-held", message)


def _about_persistence(analysis: TrendAnalysis) -> Iterator[Notice]:
    """A one-sided test of the lag-1 correlation of the residuals' ranks."""
    neighbours = np.flatnonzero(np.diff(analysis.sample.years) == 1)
    if not analysis.clear or not neighbours.size:
        return
    ranks = analysis.residuals.argsort().argsort()
    centred = (ranks - ranks.mean()) / ranks.std()
    correlation = float((centred[neighbours] * centred[neighbours + 1]).mean())
    if ndtr(-(correlation + 1 / len(ranks)) * len(neighbours) ** 0.5) < _PERSISTENCE:
        message = say(
            "Neighbouring years are alike even after the fitted change (correlation {r:.2f}). A "
            "step, a cycle or storage may be posing as a trend: the evidence is weaker than p "
            "says, and the limits too narrow. See [[hydrofreq check]].",
            r=correlation,
        )
        yield Notice("persistent-years", message)


def _about_figures(analysis: TrendAnalysis) -> Iterator[Notice]:
    floods = analysis.design_floods
    if min(flood.estimate for flood in floods) < 0 and bounded_at_zero(analysis.record):
        message = say(
            "Some estimates are negative, as the fit is not bounded at zero. Read them as zero."
        )
        yield Notice("negative-flow", message)
    record, fit, minima = analysis.record, analysis.selected, analysis.settings.minima
    origin, quoted = origin_of(record), floods[analysis.headline]
    if not minima:
        largest, event = np.abs(record.values).max(), terms_of(record).event
        yield from about_size(quoted.estimate, largest, event, quoted.return_period, origin)
    limited = Fit(fit.distribution, "ml", interval=fit.interval, design_floods=floods)
    # The limits are made to take in the estimate, so one that meets it is no sign of trouble.
    yield from (
        one
        for one in about_limits(limited, "auto", minima, origin)
        if one.code != "estimate-outside-limits"
    )
