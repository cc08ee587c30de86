"""Limits from pivots: quantities whose distribution is free of the unknown parameters.

The simulations depend on the family and the record's length alone, so a region shares them.
"""

from dataclasses import dataclass
from functools import lru_cache, partial
from math import comb

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.family import ShapePivot
from hydrofreq.distributions.gumbel import GUMBEL, reduced_variate
from hydrofreq.intervals.growth_table import GrowthTable
from hydrofreq.intervals.limits import (
    Fitted,
    LimitRequest,
    Limits,
    percentiles,
    percentiles_in_place,
)
from hydrofreq.numerics.sampling import exceedances_in_blocks

_GUMBEL_DRAWS = 6000
_SHAPE_DRAWS = 2500
_SHAPE_NODES = 33
_FINE_STEPS = 16
_SCORES = np.linspace(-5.1, 5.1, 69)
_ROWS_AT_ONCE = 4
_TABLE_STEPS = (0.003, 0.0005)
_TABLE_TOLERANCE = 0.004


def limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    if fitted.family.pivot is None:
        return _gumbel_limits(fitted, aep, request)
    return _generalised_limits(fitted.family.pivot, fitted.observations.exact, aep, request)


@lru_cache(maxsize=32)
def _standard_gumbel_fits(method: str, seed: int, draws: int, n: int) -> tuple[Array, ...]:
    fits = [
        GUMBEL.estimators[method](reduced_variate(block)).curve.parameters().values()
        for block in exceedances_in_blocks(seed, draws, n)
    ]
    return tuple(np.concatenate(blocks).T for blocks in zip(*fits, strict=True))


def _gumbel_limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    """(Q − loc)/scale, both as estimated, has one distribution for each n (Lawless, 1974)."""
    draws = request.draws(_GUMBEL_DRAWS, fitted.n)
    drawn_loc, drawn_scale = _standard_gumbel_fits(fitted.method, request.seed, draws, fitted.n)
    pivots = np.sort((reduced_variate(aep)[:, None] - drawn_loc) / drawn_scale)
    loc, scale = fitted.curve.parameters().values()
    lower, upper = loc + scale * percentiles(pivots, request)[:, None]
    return Limits("pivotal", lower, upper, draws)


@lru_cache(maxsize=64)
def _moment_weights(n: int, trim: int) -> Array:
    """Weights for the first three LH-moments (Wang, 1997); with no trim they are L-moments."""

    def expected(rank: int, size: int) -> Array:
        ways = [comb(i, rank - 1) * comb(n - 1 - i, size - rank) for i in range(n)]
        return np.array(ways, float) / comb(n, size)

    return np.array(
        [
            sum((-1) ** k * comb(r - 1, k) * expected(trim + r - k, trim + r) for k in range(r)) / r
            for r in (1, 2, 3)
        ]
    )


def _drawn_cells(exceedances: Array) -> tuple[Array, Array]:
    """For each value of each draw, the two `_SCORES` either side of it and their shares in it."""
    score = -ndtri(exceedances)
    position = np.clip((score - _SCORES[0]) / (_SCORES[1] - _SCORES[0]), 0, len(_SCORES) - 1.001)
    node = position.astype(np.intp)
    beyond = position - node
    cell = node + len(_SCORES) * np.arange(len(exceedances))[:, None]
    return np.stack([cell, cell + 1]).ravel(), np.stack([1 - beyond, beyond])


@lru_cache(maxsize=2)
def _moment_loadings(seed: int, draws: int, n: int, trim: int) -> list[Array]:
    """For each moment, (draws, scores) weights that give it from a curve tabulated at `_SCORES`.

    Moments are linear in the sample, and a sample is linear in the table that it is interpolated
    from. So one product gives every draw's moment at every shape, with no quantile evaluated.
    """
    loadings: list[list[Array]] = [[], [], []]
    for block in exceedances_in_blocks(seed, draws, n):
        cells, shares = _drawn_cells(block)
        for found, weights in zip(loadings, _moment_weights(n, trim), strict=True):
            found.append(np.bincount(cells, (shares * weights).ravel(), len(block) * len(_SCORES)))
    return [np.concatenate(blocks).reshape(draws, -1) for blocks in loadings]


@lru_cache(maxsize=16)
def _tabulated_curves(pivot: ShapePivot) -> Array:
    return pivot.standard_isf(np.linspace(*pivot.shapes, _SHAPE_NODES), ndtr(-_SCORES)[:, None])


@lru_cache(maxsize=16)
def _frequency_factors(pivot: ShapePivot, aep: tuple[float, ...]) -> Array:
    """(periods, shapes) quantiles and their rises, on a finer grid: they bend more than moments."""
    shapes = np.linspace(*pivot.shapes, (_SHAPE_NODES - 1) * _FINE_STEPS + 1)
    factors = pivot.standard_isf(shapes, np.array(aep)[:, None])
    return np.stack([factors, np.diff(factors, append=factors[:, -1:])])


@dataclass(frozen=True)
class _DrawnMoments:
    """l₁, l₂ and t₃ of each draw at each shape, flattened from (draws, shapes)."""

    mean: Array
    spread: Array
    skewness: Array


@lru_cache(maxsize=48)
def _drawn_moments(pivot: ShapePivot, seed: int, draws: int, n: int) -> _DrawnMoments:
    # Single precision hides the last digits, which vary with the number of threads.
    mean, spread, third = (
        (loading @ _tabulated_curves(pivot)).astype(np.float32).ravel()
        for loading in _moment_loadings(seed, draws, n, pivot.trim)
    )
    return _DrawnMoments(mean, spread, third / spread)


def _generalised_limits(
    pivot: ShapePivot, ordered: Array, aep: Array, request: LimitRequest
) -> Limits:
    """Generalised pivots (Weerahandi, 1993) on the first three L-moments.

    For each uniform draw, find the curve under which that draw would have had the record's
    L-moments. The percentiles of those curves' floods are the limits.
    """
    n, chances = ordered.shape[1], tuple(aep)
    sample = np.log(ordered) if pivot.on_logs else ordered
    weights = _moment_weights(n, pivot.trim)
    if request.tabulated:
        mean, spread, third = (np.einsum("ij,j->i", sample, one)[:, None] for one in weights)
        growth = _tabulated_growth(pivot, n, chances, request, mean, spread, third / spread)
    else:
        mean, spread, third = ((sample * one).sum(axis=1, keepdims=True) for one in weights)
        growth = _simulated_growth(pivot, n, request, chances, third / spread)
    lower, upper = np.exp(mean + spread * growth) if pivot.on_logs else mean + spread * growth
    return Limits("pivotal", lower, upper, request.draws(_SHAPE_DRAWS, n))


@lru_cache(maxsize=256)
def _growth_table(
    pivot: ShapePivot, n: int, aep: tuple[float, ...], request: LimitRequest, step: float
) -> GrowthTable:
    return GrowthTable(partial(_simulated_growth, pivot, n, request, aep), len(aep), step)


def _tabulated_growth(
    pivot: ShapePivot,
    n: int,
    aep: tuple[float, ...],
    request: LimitRequest,
    mean: Array,
    spread: Array,
    skewness: Array,
) -> Array:
    """From a coarse table, a fine one or, where neither is close enough, the simulation itself."""
    growth = np.empty((len(mean), 2, len(aep)), np.float32)
    rows = np.arange(len(mean))
    for step in _TABLE_STEPS:
        found, error = _growth_table(pivot, n, aep, request, step).read(skewness[rows, 0])
        growth[rows] = found
        # The limit itself, in units of l₂. Near zero, a small error is a large share of it.
        offset = ((1 if pivot.on_logs else mean[rows]) / spread[rows]).astype(np.float32)[..., None]
        size = offset if pivot.on_logs else np.abs(offset + found)
        rough = np.zeros(len(rows), bool)
        rough[np.flatnonzero(error > _TABLE_TOLERANCE * size) // found[0].size] = True
        rows = rows[rough]
        if not rows.size:
            break
    else:
        growth[rows] = _simulated_growth(pivot, n, request, aep, skewness[rows]).swapaxes(0, 1)
    return np.ascontiguousarray(growth.swapaxes(0, 1), float)


def _simulated_growth(
    pivot: ShapePivot, n: int, request: LimitRequest, aep: tuple[float, ...], skewness: Array
) -> Array:
    drawn = _drawn_moments(pivot, request.seed, request.draws(_SHAPE_DRAWS, n), n)
    factors = _frequency_factors(pivot, aep).astype(request.precision)
    skewness = skewness.astype(request.precision)
    return np.concatenate(
        [
            _growth_limits(drawn, factors, skewness[first : first + _ROWS_AT_ONCE], request)
            for first in range(0, len(skewness), _ROWS_AT_ONCE)
        ],
        axis=1,
    )


def _growth_limits(
    drawn: _DrawnMoments, factors: Array, skewness: Array, request: LimitRequest
) -> Array:
    """(2, rows, periods) limits on (Q − l₁)/l₂ for a column of observed L-skewness."""
    first_cell = np.arange(0, len(drawn.skewness), _SHAPE_NODES)
    cell = first_cell + np.zeros((len(skewness), 1), np.intp)
    stride = (_SHAPE_NODES - 1) // 2
    while stride:
        cell += stride * (drawn.skewness[stride:].take(cell, mode="clip") <= skewness)
        stride //= 2
    below, above = drawn.skewness.take(cell), drawn.skewness.take(cell + 1)
    # A draw that cannot reach the record's skewness stays at the end of the range of shapes.
    share = np.fmin(np.fmax((skewness - below) / (above - below), 0), 1)

    mean, spread = (
        (1 - share) * moment.take(cell) + share * moment.take(cell + 1)
        for moment in (drawn.mean, drawn.spread)
    )
    fine = ((cell - first_cell).astype(share.dtype) + share) * _FINE_STEPS
    node = fine.astype(np.intp)
    growth = factors[1].take(node, axis=1, mode="clip")
    growth *= fine - np.floor(fine)
    growth += factors[0].take(node, axis=1, mode="clip")
    growth -= mean
    growth /= spread
    return percentiles_in_place(growth, request).transpose(0, 2, 1)
