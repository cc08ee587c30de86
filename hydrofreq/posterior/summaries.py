"""What weighted draws say of a flood: its limits, and its expected-probability value.

Draws come in `parts` of (rows, draws) curves, one for each family, and a `weight` runs along all
the parts in turn. The work is done in the precision of the curves' parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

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
_WEIGHT_BITS = 0xFFF
_VARIATES = np.arange(-20, 44, 2.0**-8)
_FLOODS_AT_ONCE = 60_000  # so that they stay in the processor's cache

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
        return loc + scale / shape * (np.exp(shape * variate) - 1)
    return loc + scale * np.interp(shape, _SKEWS, PearsonIII.of(0, 1, _SKEWS).isf(aep))


@cache
def _tabulated_sf(family: type[GeneralisedCurve], precision: np.dtype) -> Array:
    return family.variate_sf(_VARIATES).astype(precision)


def _exceedance(curves: LocationScale) -> Callable[[Integers, Array], Array]:
    """The (rows, draws) chances of a column of flows, for some of the rows.

    The nearest entry of a table serves, since its errors cancel in a mean over draws.
    """
    if not isinstance(curves, GeneralisedCurve):
        return lambda rows, flow: curves.take(rows).sf(flow)
    start, step = float(_VARIATES[0]), float(_VARIATES[1] - _VARIATES[0])
    table = _tabulated_sf(type(curves), curves.shape.dtype)
    slope, entries_per_log = curves.shape / curves.scale, 1 / (step * curves.shape)
    intercept = 1 - slope * curves.loc

    def chances(rows: Integers, flow: Array) -> Array:
        entry = slope[rows]
        entry *= flow.astype(entry.dtype)
        entry += intercept[rows]
        # Beyond a curve's bound, this is as good as zero and keeps the entry finite.
        np.log(np.maximum(entry, 1e-30, out=entry), out=entry)
        entry *= entries_per_log[rows]
        entry += 0.5 - start / step
        return table.take(entry.astype(np.intp), mode="clip")

    return chances


def _floods_by_chance(parts: Sequence[LocationScale]) -> Callable[[float], Array]:
    """The (rows, draws) floods of all the parts in turn."""
    families = [type(curves) for curves in parts if isinstance(curves, GeneralisedCurve)]
    if not families:
        return lambda aep: np.hstack([quantiles(curves, aep) for curves in parts])
    loc, scale, shape = np.stack([curves.in_order() for curves in parts], axis=2)
    reach = scale / shape
    bound = loc - reach

    def floods(aep: float) -> Array:
        variates = [[family.variate_isf(np.asarray(aep, float))] for family in families]
        found = shape * np.array(variates, shape.dtype)
        np.exp(found, out=found)
        found *= reach
        found += bound
        return found.reshape(len(found), -1)

    return floods


def _percentiles(floods: Array, weight: Array, shares: Array) -> Array:
    """(rows, shares) weighted percentiles of (rows, draws) floods."""
    found = np.empty((len(floods), len(shares)))
    for row, order in enumerate(np.argsort(floods, axis=1)):
        ranks = weight[row].take(order).cumsum(dtype=float).searchsorted(shares)
        found[row] = floods[row].take(order.take(ranks, mode="clip"))
    return found


def _quick_percentiles(floods: Array, counts: Integers, shares: Array) -> Array:
    """The same for floods in single precision, whose weights are whole `counts`.

    A flood's count takes the place of its last bits, so that one sort orders both. That rounds it
    by up to 0.025%. Sums of whole numbers are exact, so all rows can share one running total.
    """
    keys = floods.view(np.int32)
    keys += _WEIGHT_BITS // 2
    keys &= ~_WEIGHT_BITS
    keys |= counts
    floods.sort()
    running = (keys & _WEIGHT_BITS).cumsum(dtype=np.int32)
    ends = running[floods.shape[1] - 1 :: floods.shape[1]]
    starts = np.concatenate([ends[:1] * 0, ends[:-1]])[:, None]
    wanted = starts + np.ceil(shares * (ends[:, None] - starts)).astype(np.int32)
    return (keys.take(running.searchsorted(wanted)) & ~_WEIGHT_BITS).view(np.float32)


def limits(parts: Sequence[LocationScale], weight: Array, aep: Array, level: float) -> Array:
    """(2, rows, periods) equal-tailed limits."""
    shares = ndtr(ndtri([[(1 - level) / 2], [(1 + level) / 2]]) + _NEIGHBOURS).ravel()
    found = np.empty((len(weight), len(aep), len(shares)))
    lost = np.isnan(weight[:, 0])
    percentiles: Callable[[Array, Array, Array], Array] = _percentiles
    if parts[0].in_order()[0].dtype == np.float32 and weight.shape[1] <= len(parts) * _QUICK_DRAWS:
        counts = np.fmax(weight * (_WEIGHT_BITS / weight.max(axis=1, keepdims=True)), 0)
        percentiles, weight = _quick_percentiles, np.rint(counts).astype(np.int32)
    size = max(1, _FLOODS_AT_ONCE // weight.shape[1])
    for rows in (slice(first, first + size) for first in range(0, len(weight), size)):
        floods = _floods_by_chance([curves.take(rows) for curves in parts])
        for period, chance in enumerate(aep):
            found[rows, period] = percentiles(floods(chance), weight[rows], shares)
    found[lost] = np.nan
    return np.moveaxis(_smoothed(found.reshape(*found.shape[:2], 2, len(_NEIGHBOURS))), -1, 0)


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
    chances = [_exceedance(curves.take(np.s_[:, ::stride])) for curves in parts]
    weights = np.split(weight.astype(parts[0].in_order()[0].dtype), len(parts), axis=1)

    def excess(step: Array, rows: Integers, periods: Integers) -> Array:
        flow = (estimate[rows, periods] + width[rows, periods] * np.sinh(step))[:, None]
        chance, size = np.zeros(len(rows)), max(1, _FLOODS_AT_ONCE // weight.shape[1] * 2)
        for some in (slice(first, first + size) for first in range(0, len(rows), size)):
            for exceeded, share in zip(chances, weights, strict=True):
                own = rows[some]
                chance[some] += np.einsum("ij,ij->i", exceeded(own, flow[some]), share[own])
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
