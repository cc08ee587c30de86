"""Moments of a standard Pearson III variate that is known to lie in a range."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.pearson import PearsonIII

_ZERO, _ONE = np.float64(0), np.float64(1)
_UNDERFLOW = 1e-290


def truncated_moments(lower: Array, upper: Array, skew: Array, order: int) -> tuple[Array, Array]:
    """P(lower < z < upper), and E[zᵏ | that] for k = 1 … order along a new last axis.

    The density f obeys ((1 + γz/2) f)′ = −z f, so integration by parts gives each moment from
    the two before it. A range that the curve cannot reach counts as its end nearer the mean.
    """
    lower, upper, skew = np.broadcast_arrays(lower, upper, skew)
    ends = np.stack([lower, upper])
    with np.errstate(all="ignore"):
        # Mirror ranges below the mean, so that a small probability is never 1 less another.
        side = np.where(upper < 0, -1.0, 1.0)
        beyond = PearsonIII(_ZERO, _ONE, side * skew).sf(side * ends)  # type: ignore[arg-type]
        beyond = np.where(np.isinf(ends), side * ends < 0, beyond)
        chance = side * (beyond[0] - beyond[1])

        lever = 1 + skew * ends / 2
        inside = np.isfinite(ends) & (lever > 0)
        density = PearsonIII(_ZERO, _ONE, skew).pdf(ends)  # type: ignore[arg-type]
        edge = np.where(inside, lever * density / chance, 0.0)
        ends = np.where(inside, ends, 0.0)

        moments = [np.ones(chance.shape), edge[0] - edge[1]]
        for k in range(1, order):
            edge = edge * ends
            moments.append(k * (moments[k - 1] + skew * moments[k] / 2) + edge[0] - edge[1])
    result = np.stack(moments[1:], axis=-1)
    unreached = ~(chance > _UNDERFLOW)
    if unreached.any():
        nearer = np.where(np.abs(lower) < np.abs(upper), lower, upper)[unreached]
        nearer = np.nan_to_num(nearer, posinf=0, neginf=0)
        result[unreached] = nearer[:, None] ** np.arange(1, order + 1)
    return np.where(unreached, 0.0, chance), result


def shifted(moments: Array, offset: Array, scale: Array) -> Array:
    """The first three raw moments of offset + scale·z, from those of z on the last axis."""
    first, second, third = (scale ** (k + 1) * moments[..., k] for k in range(3))
    return np.stack(
        [
            offset + first,
            second + offset * (2 * first + offset),
            third + offset * (3 * second + offset * (3 * first + offset)),
        ],
        axis=-1,
    )
