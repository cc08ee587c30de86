"""The way in: Bayesian design floods for a batch of samples, each row by itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.posterior import checks, summaries
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MODELS
from hydrofreq.posterior.inference import (
    Posterior,
    average_posterior,
    family_posterior,
    weighted_mean,
)
from hydrofreq.posterior.priors import RIVERS, Priors
from hydrofreq.posterior.sampler import effective_draws

AVERAGE = "average"
FEWEST_EFFECTIVE_DRAWS = 500


class SampleSize(NamedTuple):
    """Draws of each family, in each small round and in the last, and how many must be effective."""

    pilot: int
    draws: int
    enough: int = FEWEST_EFFECTIVE_DRAWS


# A row that has too few effective draws moves on to the next.
_THOROUGH = (SampleSize(1024, 16384), SampleSize(2048, 131072))
_DIAGNOSTICS = ("own_shape", "misfit", "conflict", "at_shape_limit")
_SHORT_SAMPLE = 20
_DRAWS_AT_ONCE = 32768


@dataclass(frozen=True)
class PosteriorRequest:
    """What is asked of each row. A `level` of None asks for no limits.

    The first `predictive` of the `aep` get an expected-probability flood; None means all.
    Unless `diagnosed`, the signs of a doubtful posterior are not looked for, and are NaN.
    """

    name: str
    aep: Array
    level: float | None
    seed: int
    priors: Priors = Priors()
    predictive: int | None = None
    diagnosed: bool = True


@dataclass(frozen=True)
class Inference:
    """Arrays with a row for each sample. A row with too few effective draws is NaN throughout.

    `shape` is the posterior mean of the shape under the wider prior, and `misfit` the smallest A²
    among the families. `conflict` has a column for the prior on the shape and one for each flood
    prior: the chance that the record puts that value above the prior's. `at_shape_limit` is the
    share of the posterior in the outer twentieth of the shape's range, at either end.
    """

    curve: Distribution
    lower: Array
    upper: Array
    predictive: Array
    effective_draws: Array
    shape: Array
    misfit: Array
    conflict: Array
    at_shape_limit: Array

    @property
    def failed(self) -> Mask:
        return ~(self.effective_draws[:, 0] >= FEWEST_EFFECTIVE_DRAWS)


def infer(request: PosteriorRequest, observations: Observations) -> Inference:
    """`observations` holds sorted (rows, n) samples, each with some spread."""
    count = len(observations.exact)
    pending = np.arange(count)
    table: dict[str, Array] = {}
    with np.errstate(all="ignore"):
        for size in _sample_sizes(request, observations):
            for rows in _lots(pending, max(1, _DRAWS_AT_ONCE // size.draws)):
                curve, found = _answer(request, observations.take(rows), size)
                for name, values in (found | curve.parameters()).items():
                    table.setdefault(name, np.empty((count, values.shape[1])))[rows] = values
            pending = pending[~(table["effective_draws"][pending, 0] >= size.enough)]
    for name in table.keys() - {"effective_draws"}:
        table[name][pending] = np.nan
    return Inference(
        type(curve)(*(table[name] for name in curve.parameters())),
        *(table[name] for name in found),
    )


def _sample_sizes(request: PosteriorRequest, observations: Observations) -> tuple[SampleSize, ...]:
    """The plain average, which regions and grids use, starts small. Short samples need more."""
    aided = request.priors.shape or request.priors.floods or observations.years is not None
    if aided or request.name != AVERAGE:
        return _THOROUGH
    short = observations.exact.shape[1] < _SHORT_SAMPLE
    return (
        SampleSize(128, 1024, 850) if short else SampleSize(128, 512),
        SampleSize(1024, 2048),
        *_THOROUGH,
    )


def _lots(rows: Array, size: int) -> Iterator[Array]:
    return (rows[first : first + size] for first in range(0, len(rows), size))


def _posterior(
    request: PosteriorRequest, observations: Observations, size: SampleSize
) -> Posterior:
    if request.name == AVERAGE:
        return average_posterior(observations, request.priors, request.seed, *size[:2])
    return family_posterior(request.name, observations, request.priors, request.seed, *size[:2])


def floods_of(
    posterior: Posterior, aep: Array, level: float | None, predictive: int | None = None
) -> tuple[Array, Array, Array]:
    """(rows, periods) lower and upper limits and expected-probability floods; NaN if not asked."""
    lower, upper, expected = np.full((3, len(posterior.weight), len(aep)), np.nan)
    if level is not None:
        ends = summaries.limits(posterior.parts, posterior.for_limits, aep, level)
        lower, upper = posterior.restore(ends)
    if (chances := aep[:predictive]).size:
        floods = posterior.standardise(posterior.curve.isf(np.r_[0.5, chances]))
        width = 0.1 + np.abs(floods[:, 1:] - floods[:, :1]) / 2
        expected[:, :predictive] = posterior.restore(
            summaries.expected_probability(
                posterior.parts, posterior.weight, chances, floods[:, 1:], width
            )
        )
    return lower, upper, expected


def _answer(
    request: PosteriorRequest, observations: Observations, size: SampleSize
) -> tuple[Distribution, dict[str, Array]]:
    """The estimate, and the other fields of an `Inference` in their order."""
    posterior = _posterior(request, observations, size)
    lower, upper, predictive = floods_of(posterior, request.aep, request.level, request.predictive)
    effective = np.minimum(*map(effective_draws, (posterior.weight, posterior.for_limits)))
    found = {"lower": lower, "upper": upper, "predictive": predictive}
    found["effective_draws"] = effective[:, None]
    if request.diagnosed:
        return posterior.curve, found | _diagnostics(request, posterior, observations)
    return posterior.curve, found | dict.fromkeys(_DIAGNOSTICS, np.full((len(lower), 1), np.nan))


def _diagnostics(
    request: PosteriorRequest, posterior: Posterior, observations: Observations
) -> dict[str, Array]:
    unaided = posterior
    if request.priors.shape or request.priors.floods:
        unaided = _posterior(replace(request, priors=Priors()), observations, _THOROUGH[0])
    found = (
        weighted_mean(unaided.for_limits, unaided.shapes),
        _anderson_darling(unaided, observations),
        _conflict(request, unaided),
        checks.share_at_limit(posterior, _shape_range(request.name)),
    )
    return dict(zip(_DIAGNOSTICS, found, strict=True))


def _shape_range(name: str) -> tuple[float, ...]:
    return LSKEWNESS_RANGE if name == AVERAGE else MODELS[name].shapes or (-1.0, 1.0)


def _anderson_darling(posterior: Posterior, observations: Observations) -> Array:
    """NaN where years are known only as ranges, since the exact values are then no fair sample."""
    if observations.years is None:
        return checks.least_anderson_darling(posterior, observations.exact)
    return np.full((len(observations.exact), 1), np.nan)


def _conflict(request: PosteriorRequest, unaided: Posterior) -> Array:
    priors = request.priors
    on_shape = priors.shape or (RIVERS if request.name == AVERAGE else None)
    columns = [np.full((len(unaided.shapes), 1), np.nan)]
    if on_shape:
        columns[0] = checks.chance_above(unaided, unaided.shapes, on_shape)
    for prior in priors.floods:
        columns.append(checks.chance_above(unaided, unaided.floods(priors.aep_of(prior)), prior))
    return np.hstack(columns)
