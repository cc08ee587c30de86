"""Limits from pivots: quantities whose distribution is free of the unknown parameters.

The simulations depend on the family and the record's length alone, so a region shares them.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import comb

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.arrays import Array
from hydrofreq.distributions.family import ShapePivot
from hydrofreq.distributions.gumbel import GUMBEL, reduced_variate
from hydrofreq.intervals.limits import Fitted, Limits, Request, percentile
from hydrofreq.numerics.sampling import ordered_exceedances

_GUMBEL_DRAWS = 8000
_SHAPE_DRAWS = 2500
_SHAPE_NODES = 65
_SCORES = np.linspace(-5.4, 5.4, 109)
_ROWS_AT_ONCE = 16


def limits(fitted: Fitted, aep: Array, request: Request) -> Limits:
    if fitted.family.pivot is None:
        return _gumbel_limits(fitted, aep, request)
    return _generalised_limits(fitted.family.pivot, fitted.observations.exact, aep, request)


@lru_cache(maxsize=4)
def _standard_gumbel_samples(seed: int, draws: int, n: int) -> Array:
    return reduced_variate(ordered_exceedances(seed, draws, n))


@lru_cache(maxsize=32)
def _standard_gumbel_fits(method: str, seed: int, draws: int, n: int) -> tuple[Array, ...]:
    fits = GUMBEL.estimators[method](_standard_gumbel_samples(seed, draws, n)).curve
    return tuple(value.T for value in fits.parameters().values())


def _gumbel_limits(fitted: Fitted, aep: Array, request: Request) -> Limits:
    """(Q − loc)/scale, both as estimated, has one distribution for each n (Lawless, 1974)."""
    draws = request.draws(_GUMBEL_DRAWS)
    drawn_loc, drawn_scale = _standard_gumbel_fits(fitted.method, request.seed, draws, fitted.n)
    pivots = np.sort((reduced_variate(aep)[:, None] - drawn_loc) / drawn_scale)
    loc, scale = fitted.curve.parameters().values()
    lower, upper = (loc + scale * percentile(pivots, p) for p in (request.tail, 1 - request.tail))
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


@lru_cache(maxsize=4)
def _moment_loadings(seed: int, draws: int, n: int, trim: int) -> Array:
    """(3·draws, scores) weights that give each draw's moments from a curve tabulated at `_SCORES`.

    Moments are linear in the sample, and a sample is linear in the table that it is interpolated
    from. So one product gives every draw's moments at every shape, with no quantile evaluated.
    """
    score = -ndtri(ordered_exceedances(seed, draws, n))
    position = np.clip((score - _SCORES[0]) / (_SCORES[1] - _SCORES[0]), 0, len(_SCORES) - 1.001)
    node = position.astype(np.intp)
    beyond = position - node
    cell = (node + len(_SCORES) * np.arange(draws)[:, None]).ravel()
    cells = np.concatenate([cell, cell + 1])
    shares = np.stack([1 - beyond, beyond])
    loadings = [
        np.bincount(cells, (shares * weights).ravel(), draws * len(_SCORES))
        for weights in _moment_weights(n, trim)
    ]
    return np.concatenate(loadings).reshape(-1, len(_SCORES))


@lru_cache(maxsize=16)
def _tabulated_curves(pivot: ShapePivot) -> tuple[Array, Array]:
    shapes = np.linspace(*pivot.shapes, _SHAPE_NODES)
    return shapes, pivot.standard_isf(shapes, ndtr(-_SCORES)[:, None])


@dataclass(frozen=True)
class _DrawnMoments:
    """l₁, l₂ and t₃ of each draw at each shape, flattened from (draws, shapes)."""

    mean: Array
    spread: Array
    skewness: Array


@lru_cache(maxsize=8)
def _drawn_moments(pivot: ShapePivot, seed: int, draws: int, n: int) -> _DrawnMoments:
    product = _moment_loadings(seed, draws, n, pivot.trim) @ _tabulated_curves(pivot)[1]
    # Single precision hides the last digits, which vary with the number of threads.
    mean, spread, third = product.astype(np.float32).reshape(3, -1)
    return _DrawnMoments(mean, spread, third / spread)


def _generalised_limits(pivot: ShapePivot, ordered: Array, aep: Array, request: Request) -> Limits:
    """Generalised pivots (Weerahandi, 1993) on the first three L-moments.

    For each uniform draw, find the curve under which that draw would have had the record's
    L-moments. The percentiles of those curves' floods are the limits.
    """
    draws, n = request.draws(_SHAPE_DRAWS), ordered.shape[1]
    drawn = _drawn_moments(pivot, request.seed, draws, n)
    factors = pivot.standard_isf(_tabulated_curves(pivot)[0], aep[:, None])

    sample = np.log(ordered) if pivot.on_logs else ordered
    mean, spread, third = (
        (sample * weights).sum(axis=1, keepdims=True) for weights in _moment_weights(n, pivot.trim)
    )
    growth = np.concatenate(
        [
            _growth_limits(drawn, factors, (third / spread)[first : first + _ROWS_AT_ONCE], request)
            for first in range(0, len(sample), _ROWS_AT_ONCE)
        ],
        axis=1,
    )
    lower, upper = np.exp(mean + spread * growth) if pivot.on_logs else mean + spread * growth
    return Limits("pivotal", lower, upper, draws)


def _growth_limits(
    drawn: _DrawnMoments, factors: Array, skewness: Array, request: Request
) -> Array:
    """(2, rows, periods) limits on (Q − l₁)/l₂ for a column of observed L-skewness."""
    first_cell = np.arange(0, len(drawn.skewness), _SHAPE_NODES)
    cell = np.tile(first_cell, (len(skewness), 1))
    stride = (_SHAPE_NODES - 1) // 2
    while stride:
        cell += stride * (drawn.skewness.take(cell + stride) <= skewness)
        stride //= 2
    below, above = drawn.skewness.take(cell), drawn.skewness.take(cell + 1)
    # A draw that cannot reach the record's skewness stays at the end of the range of shapes.
    share = np.clip(np.nan_to_num((skewness - below) / (above - below)), 0, 1)

    node = cell - first_cell
    near, far = (1 - share) / drawn.spread.take(cell), share / drawn.spread.take(cell + 1)
    growth = factors.take(node, axis=1) * near + factors.take(node + 1, axis=1) * far
    growth -= drawn.mean.take(cell) * near + drawn.mean.take(cell + 1) * far
    growth.sort()
    return np.stack([percentile(growth, p).T for p in (request.tail, 1 - request.tail)])
