"""What weighted draws say of a flood: its limits, and its expected-probability value.

Draws come in `parts` of (rows, draws) curves, one for each family, and a `weight` runs along all
the parts in turn. The work is done in the precision of the curves' parameters.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.distributions.pearson import PearsonIII
from hydrofreq.numerics.special import expm1_over, log1p_over

_SKEWS = np.linspace(-2, 2, 401)
_MOST_STEPS = 60
_LAST_STEP = 0.02
_QUICK_DRAWS = 1024
_POSITION_BITS = 0xFFF

# A percentile is read from a parabola through its neighbours, evenly spaced in normal score. That
# removes most of the draws' roughness, and next to none of the posterior's own shape.
_NEIGHBOURS = np.linspace(-0.9, 0.9, 19)
_TAPER = np.sqrt(1 - _NEIGHBOURS**2)
_PARABOLA = np.linalg.pinv(np.vander(_NEIGHBOURS, 3) * _TAPER[:, None])[-1] * _TAPER


def quantiles(curves: LocationScale, aep: float) -> Array:
    """(rows, draws) floods. Pearson's are slow to compute, and come from a table of skews."""
    loc, scale, shape = curves.in_order()
    if isinstance(curves, GeneralisedCurve):
        variate = float(curves.variate_isf(np.asarray(aep, float)))
        return loc + scale / shape * np.expm1(shape * variate)
    return loc + scale * np.interp(shape, _SKEWS, PearsonIII.of(0, 1, _SKEWS).isf(aep))


def _exceedance(curves: LocationScale, rows: Integers, flow: Array) -> Array:
    if not isinstance(curves, GeneralisedCurve):
        return curves.take(rows).sf(flow)
    shape = curves.shape[rows]
    y = flow.astype(shape.dtype) - curves.loc[rows]
    y *= (curves.shape / curves.scale)[rows]
    np.log1p(np.maximum(y, -1, out=y), out=y)
    y /= shape
    return curves.variate_sf(y)


def _order(values: Array) -> Array:
    """`argsort` of each row, and for short rows a sort, which is several times quicker.

    Each value's position then takes the place of its last bits. That can only swap values within
    0.05% of each other.
    """
    if values.dtype != np.float32 or values.shape[1] > _POSITION_BITS:
        return np.argsort(values, axis=1)
    keys = values.view(np.int32) & ~_POSITION_BITS
    keys |= np.arange(values.shape[1], dtype=np.int32)
    keys.view(np.float32).sort()
    return (keys & _POSITION_BITS).astype(np.intp)


def limits(parts: Sequence[LocationScale], weight: Array, aep: Array, level: float) -> Array:
    """(2, rows, periods) equal-tailed limits."""
    shares = ndtr(ndtri([[(1 - level) / 2], [(1 + level) / 2]]) + _NEIGHBOURS)
    found = np.empty((len(weight), len(aep), *shares.shape))
    for period, chance in enumerate(aep):
        floods = np.hstack([quantiles(curves, chance) for curves in parts])
        for row, order in enumerate(_order(floods)):
            ranks = weight[row].take(order).cumsum().searchsorted(shares)
            found[row, period] = floods[row].take(order.take(ranks, mode="clip"))
    return np.moveaxis(_smoothed(found), -1, 0)


def _smoothed(neighbours: Array) -> Array:
    """The middle one of each run of percentiles, on the shifted logarithm that straightens it."""
    least, middle, most = (neighbours[..., at, None] for at in (0, len(_NEIGHBOURS) // 2, -1))
    curvature = 1 / (middle - least) - 1 / (most - middle)
    straight = (log1p_over(curvature, neighbours - middle) * _PARABOLA).sum(axis=-1, keepdims=True)
    shift = expm1_over(curvature, straight)
    return (middle + np.where(np.isfinite(shift), shift, 0.0))[..., 0]


def expected_probability(
    parts: Sequence[LocationScale], weight: Array, aep: Array, estimate: Array, width: Array
) -> Array:
    """(rows, periods) values whose posterior mean exceedance probability is `aep` (Beard, 1960).

    The secant method starts from the `estimate`, on a scale set by the `width` of its limits, along
    which the equation is nearly straight. A root is frozen once found, and is NaN if it is not.
    """
    # A mean needs fewer draws than a percentile, and part of a lattice is a lattice too.
    count = weight.shape[1] // len(parts)
    stride = count // 256 if count <= _QUICK_DRAWS else 1
    weight = weight[:, ::stride] / weight[:, ::stride].sum(axis=1, keepdims=True)
    parts = [curves.map(lambda value: value[:, ::stride].copy()) for curves in parts]
    weights = np.split(weight.astype(parts[0].in_order()[0].dtype), len(parts), axis=1)

    def excess(step: Array, rows: Integers, periods: Integers) -> Array:
        flow = (estimate[rows, periods] + width[rows, periods] * np.sinh(step))[:, None]
        chance = sum(
            (_exceedance(curves, rows, flow) * share[rows]).sum(axis=1).astype(float)
            for curves, share in zip(parts, weights, strict=True)
        )
        odds = np.maximum(chance, 1e-300) / np.maximum(1 - chance, 1e-16)
        return np.log(odds * (1 - aep[periods]) / aep[periods])

    roots = np.full(estimate.shape, np.nan)
    rows, periods = np.nonzero(np.isfinite(estimate + width))
    here = np.zeros(len(rows))
    gap = excess(here, rows, periods)
    step = np.copysign(np.clip(np.abs(gap) / 2, 1e-3, 1), gap)
    low, high = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        low, high = np.where(gap >= 0, here, low), np.where(gap >= 0, high, here)
        there = here + step
        there = np.where((low < there) & (there < high), there, (low + high) / 2)
        new_gap = excess(there, rows, periods)
        slope = np.minimum((new_gap - gap) / (there - here), -1e-9)
        step = np.clip(-new_gap / slope, -2, 2)
        done = (np.abs(step) < _LAST_STEP) & (np.abs(new_gap) < 0.1)
        roots[rows[done], periods[done]] = (there + step)[done]
        rows, periods, here, gap, step, low, high = (
            part[~done] for part in (rows, periods, there, new_gap, step, low, high)
        )
    return estimate + width * np.sinh(roots)
