"""How well a network does on its own gauges, when it is learnt again without what is tested."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.methods.network.model.floods import FloodRequest, floods_at
from hydrofreq.methods.network.model.loans import loan_to
from hydrofreq.methods.network.model.network import Network
from hydrofreq.methods.network.model.sites import FEWEST_GAUGES, Sites
from hydrofreq.numerics.sampling import generator
from hydrofreq.posterior.batch import AVERAGE, PosteriorRequest, infer

SHORT_YEARS = 10
_LONG_YEARS = 15
"""That a record must have, besides those held out, to be cut short."""
_HIDDEN_PARTS, _EACH_IN_TURN = 10, 30
_CUT_PARTS, _MOST_CUT = 4, 150


@dataclass(frozen=True)
class Trial:
    """Gauges to hide altogether; or, with `held` years, to cut short from their `starts` (0-1)."""

    sites: Sites
    lend: Mask
    rows: Integers
    request: FloodRequest
    held: Mask | None = None
    starts: Array | None = None


class Hidden(NamedTuple):
    """Each hidden gauge's observed median, and the network's estimate of it with limits."""

    rows: Integers
    observed: Array
    estimate: Array
    lower: Array
    upper: Array


class CutShort(NamedTuple):
    """For each record that was cut short: its tests' years, and what happened in them."""

    rows: Integers
    years: Integers
    above_expected: Integers
    loss: Array
    loss_alone: Array


def trials(sites: Sites, lend: Mask, request: FloodRequest) -> list[Trial]:
    """`request` asks for the median and for the flood that is scored, in that order."""
    random, gauges = generator(request.seed, "validation"), np.flatnonzero(lend)
    if len(gauges) <= FEWEST_GAUGES:
        return []
    flows = sites.flows[gauges]
    testable = (np.isfinite(flows).sum(axis=1) >= SHORT_YEARS) & (np.nanmedian(flows, axis=1) > 0)
    parts = len(gauges) if len(gauges) <= _EACH_IN_TURN else _HIDDEN_PARTS
    hidden = np.array_split(random.permutation(gauges[testable]), parts)
    found = [Trial(sites, lend, rows, request) for rows in hidden if rows.size]
    for third in range(3):
        # Neighbours share floods, so the years that are tested are taken from every gauge.
        held = np.arange(flows.shape[1]) % 3 == third
        long = ((flows[:, ~held] > 0).sum(axis=1) >= _LONG_YEARS) & ~(flows == 0).any(axis=1)
        long &= sites.dated[gauges] & np.isfinite(flows[:, held]).any(axis=1)
        for rows in np.array_split(random.permutation(gauges[long]), _CUT_PARTS):
            if rows.size:
                rows = rows[:_MOST_CUT]
                found.append(Trial(sites, lend, rows, request, held, random.random(len(rows))))
    return found


def run(trial: Trial) -> Hidden | CutShort:
    return _hide(trial) if trial.held is None else _cut_short(trial)


def _answers(trial: Trial, flows: Array) -> Array:
    """(4, rows, 2) estimates, lower and upper limits and expected-probability floods, or NaN."""
    sites = replace(trial.sites, flows=flows)
    lend = trial.lend & sites.can_lend
    found = np.full((4, len(trial.rows), 2), np.nan)
    if lend.sum() < FEWEST_GAUGES:
        return found
    network = Network(sites, lend)
    loans = [loan_to(network, row) for row in trial.rows.tolist()]
    for at, one in enumerate(floods_at(loans, trial.request)):
        if one:
            found[:, at] = one.estimate, one.lower, one.upper, one.predictive
    return found


def _hide(trial: Trial) -> Hidden:
    flows = trial.sites.flows.copy()
    flows[trial.rows] = np.nan
    observed = np.nanmedian(trial.sites.flows[trial.rows], axis=1)
    return Hidden(trial.rows, observed, *_answers(trial, flows)[:3, :, 0])


def _cut_short(trial: Trial) -> CutShort:
    """The quantile loss (Koenker and Bassett, 1978) is in units of each gauge's mean flood."""
    assert trial.held is not None and trial.starts is not None
    whole, request = trial.sites.flows[trial.rows], trial.request
    flows, samples = np.where(trial.held, np.nan, trial.sites.flows), []
    for row, start in zip(trial.rows, trial.starts, strict=True):
        years = np.flatnonzero(np.isfinite(flows[row]))
        kept = years[int(start * (len(years) - SHORT_YEARS + 1)) :][:SHORT_YEARS]
        flows[row, np.setdiff1d(years, kept)] = np.nan
        samples.append(np.sort(flows[row, kept]))
    aep = 1 / np.array(request.periods[1:])
    alone = infer(
        PosteriorRequest(AVERAGE, aep, None, request.seed), Observations(np.array(samples))
    )
    estimate, _, _, expected = _answers(trial, flows)[:, :, 1:]
    tests, means = whole[:, trial.held], np.nanmean(whole, axis=1)

    def loss(floods: Array) -> Array:
        excess = np.where(np.isnan(tests), 0, tests - floods)
        return np.maximum((1 - aep) * excess, -aep * excess).sum(axis=1) / means

    counts = np.isfinite(tests).sum(axis=1), (tests > expected).sum(axis=1)
    return CutShort(trial.rows, *counts, loss(estimate), loss(alone.curve.isf(aep)))
