"""Adaptive importance sampling of a posterior, on a randomly shifted lattice.

A few small rounds move a heavy-tailed proposal onto each row's posterior; a last, large one gives
the draws (Kuczera, 1999). There is no chain to tune, and the weights give the evidence too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.numerics.sampling import generator
from hydrofreq.posterior.likelihood import Model, at_edge, evaluate

LogPrior = Callable[[LocationScale, Integers], Array | float]
"""Takes (rows, draws) curves, and which rows of the batch those are."""

# Generators of even rank-1 lattices, by size, found by a search on the P₂ criterion (Sloan and
# Joe, 1994). Those of 512 and 1,024 points each hold an even one of 256.
_LATTICES = {
    128: (13, 33, 1),
    512: (123, 291, 1),
    1024: (365, 535, 1),
    2048: (297, 667, 1),
    16384: (1565, 5647, 1),
    131072: (37119, 60667, 1),
}
_MOST_ROUNDS = 30
_SETTLED = 0.2
"""The share of a round's draws that must be effective, for its moments to be trusted."""
_FEWEST_TO_LEARN_FROM = 12


@dataclass(frozen=True)
class Draws:
    """(rows, draws) curves. The mean of exp(`log_weight`) along a row is that row's evidence."""

    curves: LocationScale
    log_weight: Array


@lru_cache(maxsize=32)
def standard_points(seed: int, stream: str, count: int, dimensions: int) -> tuple[Array, Array]:
    """(dimensions, count) independent Student variates of 4 degrees, and their log-density."""
    shift = generator(seed, stream, count).random((dimensions, 1))
    uniform = (
        np.outer(_LATTICES[count][-dimensions:], np.arange(count)) % count / count + shift
    ) % 1
    root = np.sqrt(4 * uniform * (1 - uniform))
    points = np.sign(uniform - 0.5) * 2 * np.sqrt(np.cos(np.arccos(root) / 3) / root - 1)
    return points, (np.log(3 / 8) - 2.5 * np.log1p(points**2 / 4)).sum(axis=0)


def normalised(log_weight: Array) -> Array:
    """Weights that sum to one along the last axis; NaN in a row that has none."""
    weight = np.exp(log_weight - log_weight.max(axis=-1, keepdims=True))
    weight /= weight.sum(axis=-1, keepdims=True)
    return weight


def effective_draws(weight: Array) -> Array:
    """Kish's (1965) effective sample size, from normalised weights."""
    return np.fmax(1 / np.square(weight).sum(axis=-1), 0)


def _first_proposal(model: Model, exact: Array) -> tuple[Array, Array]:
    """(rows, dimensions) centres and (rows, dimensions, dimensions) upper-triangular scales."""
    rows, n = len(exact), np.isfinite(exact).sum(axis=1)
    middle = exact[np.arange(rows)[:, None], -1 - np.outer(n - 1, [2, 3, 4]) // 6].sum(axis=1) / 3
    middle = np.clip(middle, 1e-6, 1 - 1e-6)
    # The bend that puts the middle of the sample midway between its ends; Gumbel's lies lower.
    bend = 2 * np.log(1 / middle - 1) - 2.5 * model.variate_mean
    # Setting the smallest values aside raises the mean of the rest, and lessens their spread.
    aside = 1 - n / exact.shape[1]
    mean = model.variate_mean + 1.7 * aside * model.variate_sd
    centre = np.c_[mean, np.log(model.variate_sd) - aside, 0.6 * bend]
    widths = np.c_[model.variate_sd / np.sqrt(n), 0.85 / np.sqrt(n), np.full(rows, 0.9)]
    size = model.dimensions
    return centre[:, :size], widths[:, :size, None] * np.eye(size)


def _matched(points: Array, log_weight: Array) -> tuple[Array, Array, Array]:
    """The mean, scale and effective number of weighted points.

    For the first two, weights that too few points hold are flattened.
    """
    weight = normalised(log_weight)
    effective = effective_draws(weight)
    few = np.flatnonzero(effective < _FEWEST_TO_LEARN_FROM)
    for halvings in range(1, 24):
        if not few.size:
            break
        weight[few] = normalised(log_weight[few] / 2**halvings)
        few = few[effective_draws(weight[few]) < _FEWEST_TO_LEARN_FROM]
    mean = (points * weight).sum(axis=-1, keepdims=True)
    offsets = (points - mean)[::-1]
    # Gram-Schmidt from the last coordinate, so that the bend has a lattice axis to itself.
    size = len(points)
    scale = np.zeros((len(weight), size, size))
    for axis, offset in enumerate(offsets):
        unit = offset / np.sqrt((weight * offset**2).sum(axis=-1, keepdims=True))
        parts = (offsets[axis:] * (weight * unit)).sum(axis=-1, keepdims=True)
        scale[:, axis:, axis] = parts[..., 0].T
        offsets[axis + 1 :] -= parts[1:] * unit
    return mean[..., 0].T, scale[:, ::-1, ::-1], effective


def sample(
    model: Model, observations: Observations, prior: LogPrior, seed: int, pilot: int, count: int
) -> Draws:
    """`count` draws for each row, after rounds of `pilot` draws; both are sizes of lattice."""
    centre, scale = _first_proposal(model, observations.exact)

    def draw(rows: Integers, count: int) -> tuple[Array, Draws]:
        lattice = standard_points(seed, model.curve.__name__, count, centre.shape[1])
        standard, log_density, centres, scales = (
            part.astype(model.precision) for part in (*lattice, centre[rows].T, scale[rows].T)
        )
        points = centres[..., None] + scales[-1, ..., None] * standard[-1]
        for axis, column in enumerate(standard[:-1]):
            points[: axis + 1] += scales[axis, : axis + 1, :, None] * column
        curves, weight = evaluate(model, observations.take(rows), points)
        volume = np.log(np.diagonal(scales, axis1=0, axis2=1)).sum(axis=1, keepdims=True)
        weight += prior(curves, rows) + volume - log_density
        return points, Draws(curves, np.fmax(weight, -np.inf))

    moving = every = np.arange(len(centre))
    for _ in range(_MOST_ROUNDS):
        points, draws = draw(moving, pilot)
        new_centre, new_scale, effective = _matched(points, draws.log_weight)
        learnt = np.isfinite(draws.log_weight).sum(axis=1) >= _FEWEST_TO_LEARN_FROM
        centre[moving[learnt]], scale[moving[learnt]] = new_centre[learnt], new_scale[learnt]
        # A proposal far from its posterior has seen only the near edge of it, so must not shrink.
        scale[moving[effective < _FEWEST_TO_LEARN_FROM]] *= 1.5
        if not (moving := moving[effective < _SETTLED * pilot]).size:
            break
    if model.shapes:
        # The upper limit is decided among the heavy tails, so draw more of them than their share.
        centre += 0.3 * scale[:, :, -1]
        scale[:, :, -1] *= 1.2
    points, draws = draw(every, count)
    if model.shapes:
        # With many equal values the posterior runs off to a curve whose bound sits on them.
        lost = (normalised(draws.log_weight) * at_edge(model, points[2])).sum(axis=1) > 0.02
        draws.log_weight[lost] = -np.inf
    return draws
