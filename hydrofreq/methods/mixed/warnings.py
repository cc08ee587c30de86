"""Doubts about the kinds of flood, and about the curve that combines them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.special import stdtr

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.years import year_of, year_spans
from hydrofreq.fitting import record_warnings, warnings
from hydrofreq.methods.mixed.reader import Kinds
from hydrofreq.methods.mixed.result import MixedAnalysis
from hydrofreq.methods.mixed.settings import days_of

WARNING_CODES = {
    "kinds-correlated": "Two kinds of flood are large in the same years, and not independent.",
    "kind-absent": "A kind has no value in some years, which were taken to have no such flood.",
    "flood-counted-twice": "One flood on the boundary is the largest of both seasons.",
    "seasons-incomplete": "The seasons leave out part of the year.",
    "split-by-size": "The kinds were told apart by size alone, which decides the rare floods.",
}

_CORRELATED = 0.05
_ONE_FLOOD = np.timedelta64(3, "D")
# What is said of a kind's own fit, and not already of the record or of the combined curve.
_OF_A_KIND = (
    "high-outlier",
    "poor-fit",
    "prior-conflict",
    "tail-fit-selected",
    "interval-replaced",
    "option-ignored",
    "limits-too-narrow",
    "resamples-failed",
)


def about_mixed(result: MixedAnalysis, kinds: Kinds) -> tuple[Notice, ...]:
    record, settings, fit = result.record, result.settings, result.fits[0]
    period, estimate = fit.design_floods[result.headline][:2]
    origin = record_warnings.origin_of(record)
    return (
        *record.warnings,
        *kinds.warnings,
        *_about_history(record),
        *record_warnings.about_record(record, settings.return_periods),
        *record_warnings.about_order([record])[0],
        *_about_each_kind(result),
        *_about_split(result),
        *(_about_dependence(kinds) if kinds.every_year else ()),
        *_about_seasons(result, kinds),
        *warnings.about_size(estimate, record.values.max(), period=period, origin=origin),
        *warnings.about_negative(record, fit),
        *warnings.about_limits(fit, origin=origin),
        *record_warnings.about_flows(record, settings.flows),
    )


def _about_history(record: Record) -> Iterator[Notice]:
    if record.intervals or record.perception:
        message = say(
            "The kinds are fitted to exact gauged values only, so the historic or inexact peaks "
            "were not used. Compare the fit of one population, which uses them."
        )
        yield Notice("history-unused", message)


def _about_each_kind(result: MixedAnalysis) -> Iterator[Notice]:
    for one in result.populations:
        for notice in one.warnings:
            if notice.code in _OF_A_KIND and notice not in result.record.warnings:
                yield Notice(notice.code, joined([one.name, notice.message], ": "))
        if one.n < warnings.FEW_IN_POPULATION and not result.kind_settings.second_population:
            message = say(
                "The curve of the kind '{name}' rests on only {count} floods, so its family is an "
                "assumption. The limits do not cover it, and can miss more often than they claim.",
                name=one.name,
                count=one.n,
            )
            yield Notice("few-in-population", message)


def _about_split(result: MixedAnalysis) -> Iterator[Notice]:
    if count := result.kind_settings.second_population:
        message = say(
            "The rare floods rest on the {count} largest, which were chosen by their size. The "
            "limits do not cover that choice, and can miss more often than they claim. Check the "
            "floods' causes, and give them with [[--cause]] if you can.",
            count=count,
        )
        yield Notice("split-by-size", message)


def _ranks(values: Array) -> Array:
    ordered = np.sort(values)
    return np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 0.0


def _about_dependence(kinds: Kinds) -> Iterator[Notice]:
    spare = kinds.annual.n - 2
    for (first, one), (second, other) in combinations(
        zip(kinds.names, kinds.records, strict=True), 2
    ):
        rho = np.corrcoef(_ranks(one.values), _ranks(other.values))[0, 1]
        if stdtr(spare, -rho * np.sqrt(spare / max(1 - rho**2, 1e-12))) < _CORRELATED / 2:
            message = say(
                "The kinds '{first}' and '{second}' are large in the same years (Spearman's rho "
                "= {rho:.2f}). The formula takes them as independent, so it overstates the "
                "frequent floods: for those, use the curve of one population.",
                first=first,
                second=second,
                rho=rho,
            )
            yield Notice("kinds-correlated", message)


def _about_seasons(result: MixedAnalysis, kinds: Kinds) -> Iterator[Notice]:
    if len(seasons := result.kind_settings.seasons) < 2:
        return
    if left := int(np.count_nonzero(~np.any([days_of(one) for one in seasons], axis=0))):
        message = say(
            "The seasons leave out {days} days of the year, whose floods are not counted. Let "
            "them cover the year for the annual flood.",
            days=left,
        )
        yield Notice("seasons-incomplete", message)
    twice: set[int] = set()
    for one, other in combinations(kinds.records, 2):
        times = _peak_times(other)
        for year, time in _peak_times(one).items():
            if any(abs(time - later) <= _ONE_FLOOD for later in times.values()):
                twice.add(year)
    if twice:
        message = say(
            "One flood on the boundary is the largest of two seasons in {years}, and counts "
            "twice. Move the boundary to a quieter time of year.",
            years=year_spans(twice),
        )
        yield Notice("flood-counted-twice", message)


def _peak_times(record: Record) -> dict[int, np.datetime64]:
    """When each year's largest single value of the season came."""
    series, season = record.dated, record.season
    if series is None or season is None or record.years is None:
        return {}
    within = days_of(season, series.times)
    times, values = series.times[within], series.values[within]
    years = year_of(times, record.year_start or 1, record.named_by_end)
    rising = np.argsort(values, kind="stable")
    latest = dict(zip(years[rising].tolist(), times[rising], strict=True))
    return {year: latest[year] for year in record.years.tolist() if year in latest}
