"""The Expected Moments Algorithm (Cohn, Lane and Baier, 1997), on logarithms of flow.

Parameters travel as (mean, variance, skew) on the last axis of an array.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.methods.b17c.model.truncated import shifted, truncated_moments

# Below this the iteration can run away on a record with low outliers (Griffis et al., 2004).
LEAST_SKEW = -1.41
_TOLERANCE = 1e-10
_MAX_PASSES = 3000
_NUDGE = 1e-6
_NEWTON_REACH = 0.25
# PeakFQ takes censored years as normal below the first skew; its effect is gone by the second.
_TAKEN_AS_NORMAL, _CLEAR_OF_NORMAL = 1e-3, 1e-2


@dataclass(frozen=True, eq=False)
class Ranges:
    """Distinct ranges of log flow, and how many years have each."""

    lower: Array
    upper: Array
    count: Array

    @classmethod
    def of(cls, lower: Array, upper: Array) -> Ranges:
        pairs, count = np.unique(np.c_[lower, upper], axis=0, return_counts=True)
        return cls(pairs[:, 0], pairs[:, 1], count)

    @property
    def years(self) -> int:
        return int(self.count.sum())

    def standardised(self, mean: Array, sd: Array) -> tuple[Array, Array]:
        return (self.lower - mean) / sd, (self.upper - mean) / sd


def expected_moments(
    exact: Array, ranges: Ranges, regional_skew: float = 0.0, regional_share: float = 0.0
) -> Array | None:
    """The moments that reproduce themselves, or None if the iteration does not settle.

    In every pass the regional skew has `regional_share` of the weight (Bulletin 17C, eq. 7-10).
    """
    centre, spread = exact.mean(), exact.std(ddof=1)
    z = (exact - centre) / spread
    standard = Ranges(*ranges.standardised(centre, spread), ranges.count)
    powers = np.array([0.0, np.mean(z**2), np.mean(z**3)])

    def next_pass(moments: Array, normal_below: float = 0.0) -> Array:
        moments = np.c_[moments[:, :2], moments[:, 2] * (np.abs(moments[:, 2]) >= normal_below)]
        result = _one_pass(moments, powers, len(z), standard)
        skew = result[:, 2] + regional_share * (regional_skew - result[:, 2])
        result[:, 2] = np.maximum(skew, LEAST_SKEW)
        return result

    start = np.array([0.0, 1.0, 0.0])
    with np.errstate(all="ignore"):
        found = _fixed_point(next_pass, start) if ranges.years else next_pass(start[None])[0]
        if found is None:
            return None
        if ranges.years and abs(found[2]) < _CLEAR_OF_NORMAL:
            # That rule is a step in the passes, which Newton's method cannot follow.
            stepped = _plain_passes(lambda moments: next_pass(moments, _TAKEN_AS_NORMAL), start)
            found = found if stepped is None else stepped
    return np.array([centre + spread * found[0], spread**2 * found[1], found[2]])


def _one_pass(moments: Array, powers: Array, m: int, ranges: Ranges) -> Array:
    """New moments for each row of old ones. `powers` are the raw moments of the m exact values."""
    mean, sd, skew = moments[:, :1], np.sqrt(moments[:, 1:2]), moments[:, 2:]
    _, within = truncated_moments(*ranges.standardised(mean, sd), skew, 3)
    sums = (ranges.count[:, None] * within).sum(axis=1)
    others, n = ranges.years, m + ranges.years
    new_mean = (others * mean[:, 0] + sd[:, 0] * sums[:, 0]) / n
    censored = others * shifted(sums / max(others, 1), mean[:, 0] - new_mean, sd[:, 0])
    observed = m * shifted(powers, -new_mean, np.ones(1))
    # The corrections for bias apply to the exact values alone.
    variance = (m / (m - 1) * observed[:, 1] + censored[:, 1]) / n
    third = (m * m / ((m - 1) * (m - 2)) * observed[:, 2] + censored[:, 2]) / n
    return np.stack([new_mean, variance, third / variance**1.5], axis=-1)


def _plain_passes(next_pass: Callable[[Array], Array], point: Array) -> Array | None:
    for _ in range(_MAX_PASSES):
        previous, point = point, next_pass(point[None])[0]
        if np.abs(point - previous).max() < _TOLERANCE:
            return point
    return None


def _fixed_point(next_pass: Callable[[Array], Array], point: Array) -> Array | None:
    """Plain passes, with Newton's shortcut wherever it leads to where they are heading.

    Heavy censoring makes plain passes crawl. A shortcut is kept short, is tried only where the
    passes contract, and is undone if it does not bring the point closer to settling.
    """
    nudges = np.r_[np.zeros((1, 3)), _NUDGE * np.eye(3)]
    retreat: tuple[Array, float] | None = None
    for _ in range(_MAX_PASSES):
        images = next_pass(point + nudges)
        change = images[0] - point
        size = float(np.abs(change / [1, max(1, point[1]), 1]).max())
        if size < _TOLERANCE:
            return images[0]
        if retreat and not size < retreat[1]:
            point, retreat = retreat[0], None
            continue
        if not np.isfinite(images).all():
            return None
        slopes = (images[1:] - images[0]).T / _NUDGE
        point, retreat = images[0], None
        if np.linalg.eigvals(slopes).real.max() < 1 - 1e-7:
            leap = np.linalg.solve(np.eye(3) - slopes, change) - change
            reach = np.abs(leap / [np.sqrt(point[1]), point[1], 1]).max()
            point, retreat = point + leap / max(1, reach / _NEWTON_REACH), (point, size)
            point[2] = max(point[2], LEAST_SKEW)
    return None
