"""One lot of a study: draw samples, and give every estimator's outcome on them."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.fitting.batches import Batch, exact_batch
from hydrofreq.fitting.bayesian import candidates_for, posterior_floods
from hydrofreq.fitting.bivariate import PairSample, draw_reduced, fit_joint, joint_limits
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.scores import SCORE_OF_RULE
from hydrofreq.methods.simulate.performance import Outcome
from hydrofreq.methods.simulate.result import Key
from hydrofreq.methods.simulate.settings import SELECTED_BY, Design

Outcomes = Iterator[tuple[Key, Outcome]]


def _flood_outcomes(
    design: Design, name: str, station: int | None, truth: Distribution, floods: Array
) -> Outcomes:
    """`floods` is (estimate, lower, upper) × samples × periods."""
    for period, columns in zip(design.return_periods, floods.transpose(2, 0, 1), strict=True):
        yield Key(name, "flood", station, period), Outcome(float(truth.isf(1 / period)), *columns)


def _parameter_outcomes(
    name: str, station: int | None, truth: Distribution, fitted: Distribution
) -> Outcomes:
    # Castillo's parameters are relative to each sample's reference, and so have no true value.
    if type(fitted) is type(truth) and "reference" not in truth.parameters():
        for key, value in truth.parameters().items():
            yield Key(name, key, station), Outcome(float(value), fitted.parameters()[key][:, 0])


def _floods_with_limits(design: Design, candidate: Candidate) -> Array:
    periods = np.array(design.return_periods)
    floods = np.full((3, len(candidate.batch), len(periods)), np.nan)
    floods[0] = candidate.curve.isf(1 / periods)
    # The kind of limits can depend on whether a record is all positive.
    positive = candidate.batch.observations.exact[:, 0] > 0
    for alike in (positive, ~positive) if design.interval != "none" else ():
        if (rows := np.flatnonzero(alike & candidate.estimate.converged)).size:
            limits = candidate.limits(rows, periods, design.fitting.request)
            floods[1:, rows] = limits.lower, limits.upper
    return floods


def _at_site_outcomes(
    design: Design, batch: Batch, station: int | None, truth: Distribution
) -> Outcomes:
    """Every candidate on one station's samples, then the estimate that each rule ends up with."""
    settings = design.fitting
    candidates = candidates_for(batch, settings, predictive=False) if design.candidates else []
    floods = np.array([_floods_with_limits(design, candidate) for candidate in candidates])
    for candidate, own in zip(candidates, floods, strict=True):
        yield from _parameter_outcomes(candidate.name, station, truth, candidate.curve)
        yield from _flood_outcomes(design, candidate.name, station, truth, own)
    if design.tries_average:
        found = posterior_floods(AVERAGE, batch, settings, design.return_periods, predictive=False)
        average = np.array([found.estimate, found.lower, found.upper])
        yield from _flood_outcomes(design, SELECTED_BY + AVERAGE, station, truth, average)
    if design.compares_rules:
        for rule, chosen in _selections(candidates, floods):
            yield from _flood_outcomes(design, SELECTED_BY + rule, station, truth, chosen)


def _selections(candidates: Sequence[Candidate], floods: Array) -> Iterator[tuple[str, Array]]:
    """Each rule, with the floods of the fit that it selects on each sample."""
    barred = [~candidate.estimate.converged for candidate in candidates]
    for flags, candidate in zip(barred, candidates, strict=True):
        for objection in candidate.objections().values():
            flags |= np.ravel(objection)
    measures = [candidate.scores() for candidate in candidates]
    for rule, measure in SCORE_OF_RULE.items():
        scores = np.array([own[measure] for own in measures])
        scores[np.array(barred) | np.isnan(scores)] = np.inf
        chosen = floods[scores.argmin(axis=0), :, np.arange(scores.shape[1])]
        chosen[np.isinf(scores.min(axis=0))] = np.nan
        yield rule, chosen.swapaxes(0, 1)


def simulate_records(design: Design, random: np.random.Generator, count: int, n: int) -> Outcomes:
    (truth,) = design.population.curves
    samples = truth.isf(random.uniform(np.finfo(float).tiny, 1, (count, n)))
    yield from _at_site_outcomes(design, exact_batch(samples), None, truth)


def simulate_pairs(design: Design, random: np.random.Generator, count: int, n: int) -> Outcomes:
    model, m, truths = (
        design.population.name,
        design.population.parameters["m"],
        design.population.curves,
    )
    reduced = draw_reduced(random, m, (count, design.neighbour_years or n))
    x, y = (truth.isf(reduced_sf(variate)) for truth, variate in zip(truths, reduced, strict=True))
    sample = PairSample(x[:, :n], y[:, :n], x[:, :0], y[:, n:])
    for station, (truth, record) in enumerate(zip(truths, sample.records(), strict=True), start=1):
        yield from _at_site_outcomes(design, exact_batch(record), station, truth)

    aep = 1 / np.array(design.return_periods)
    for method in design.joint_methods:
        name, estimate = f"{model} {method}", fit_joint(model, method, sample)
        floods = np.full((2, 3, count, len(aep)), np.nan)
        floods[:, 0] = [margin.isf(aep) for margin in estimate.margins]
        if design.interval != "none":
            both = joint_limits(model, method, sample, estimate, aep, design.fitting.request)
            floods[:, 1:] = [(limits.lower, limits.upper) for limits in both]
        for index, (truth, margin) in enumerate(zip(truths, estimate.margins, strict=True)):
            yield from _parameter_outcomes(name, index + 1, truth, margin)
            yield from _flood_outcomes(design, name, index + 1, truth, floods[index])
        yield Key(name, "m"), Outcome(m, estimate.m[:, 0])
