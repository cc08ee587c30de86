"""How gauges share floods, and what neighbours say of how wet each year was."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array, Integers

_MOST_CORRELATION = 0.95
_RANGES_KM = np.geomspace(5, 2000, 27)
_FEWEST_SHARED = 5
_YEAR_LENDERS = 10
_FEWEST_TO_RANK = 10


def normal_scores(flows: Array) -> Array:
    """Blom's scores along rows that vary, with a variance of one. Ties share one; NaN stays."""
    scores = np.full(flows.shape, np.nan)
    for row, values in zip(scores, flows, strict=True):
        known = np.isfinite(values)
        ordered = np.sort(values[known])
        ranks = sum(ordered.searchsorted(values[known], side) for side in ("left", "right")) + 1
        found = ndtri((ranks / 2 - 0.375) / (len(ordered) + 0.25))
        row[known] = (found - found.mean()) / found.std()
    return scores


def paired(first: Array, second: Array) -> tuple[Array, Array]:
    """The correlation along the last axis over shared years, 0 if too few; and their number."""
    shared = np.isfinite(first + second)
    count = shared.sum(axis=-1)
    a, b = (np.where(shared, one, 0) for one in (first, second))
    n = np.maximum(count, 1)

    def product(x: Array, y: Array) -> Array:
        return np.einsum("...i,...i", x, y) - x.sum(axis=-1) * y.sum(axis=-1) / n

    spread = np.sqrt(np.maximum(product(a, a) * product(b, b), 1e-12))
    return np.where(count >= _FEWEST_SHARED, product(a, b) / spread, 0.0), count


@dataclass(frozen=True)
class Correlogram:
    """far + (near − far)·exp(−distance/range), and `unplaced` where the distance is not known."""

    near: float
    far: float
    range_km: float
    unplaced: float

    def __call__(self, distance: Array) -> Array:
        fading = self.far + (self.near - self.far) * np.exp(-distance / self.range_km)
        return np.where(np.isfinite(distance), fading, self.unplaced)

    @classmethod
    def fitted(cls, distance: Array, correlation: Array, shared: Array) -> Correlogram:
        """Least squares over pairs of gauges, weighted by their shared years."""
        weight = np.where(shared >= _FEWEST_SHARED, shared, 0.0)
        mean = float(np.clip((weight * correlation).sum() / (weight.sum() + 10), 0, 0.9))
        placed = np.isfinite(distance) & (weight > 0)
        if placed.sum() < 10:
            return cls(mean, mean, 100.0, mean)
        distance, correlation, weight = distance[placed], correlation[placed], weight[placed]
        best = (np.inf, mean, mean, 100.0)
        for range_km in _RANGES_KM.tolist():
            fading = np.exp(-distance / range_km)
            basis = np.array([fading, 1 - fading])
            # Both ends are drawn to the mean, as if by one more pair: few gauges fix neither.
            normal = (basis * weight) @ basis.T + 30 * np.eye(2)
            near, far = np.linalg.solve(normal, (basis * weight) @ correlation + 30 * mean)
            near = float(np.clip(near, 0, _MOST_CORRELATION))
            far = float(np.clip(far, 0, near))
            misfit = weight @ np.square(correlation - far - (near - far) * fading)
            best = min(best, (misfit, near, far, range_km))
        # No more than the far value keeps a matrix of placed and unplaced gauges positive.
        return cls(*best[1:], min(mean, best[2]))


@dataclass(frozen=True)
class Wetness:
    """For each year of a record, the normal score that its neighbours lead one to expect.

    `explained` is the share of the score's variance that they account for. `lent_years` is the
    length of the records in which their own scores were ranked, and `weights` each one's part.
    """

    expected: Array
    explained: Array
    lent_years: float
    weights: Array


def wetness(scores: Array, lengths: Integers, towards: Array, among: Array) -> Wetness | None:
    """Simple kriging of each year's score from the best of the neighbours that have that year.

    `scores` is (neighbours, the site's years); `towards` are their correlations with the site.
    """
    neighbours, years = scores.shape
    # A short record's ranks say little of the long run, which is what is wanted of them.
    merit = np.where(lengths >= _FEWEST_TO_RANK, towards * np.sqrt(1 - 3 / lengths), 0.0)
    order = np.argsort(-merit, kind="stable")
    present = np.isfinite(scores[order]).T & (merit[order] > 0)
    first = np.argsort(~present, axis=1, kind="stable")[:, :_YEAR_LENDERS]
    chosen, used = order[first], np.take_along_axis(present, first, axis=1)
    if not used.any():
        return None
    matrix = among[chosen[:, :, None], chosen[:, None, :]] * used[:, :, None] * used[:, None, :]
    diagonal = np.arange(chosen.shape[1])
    matrix[:, diagonal, diagonal] = 1 + 3 / lengths[chosen]
    wanted = towards[chosen] * used
    weights = np.linalg.solve(matrix, wanted[..., None])[..., 0]
    values = np.where(used, scores[chosen, np.arange(years)[:, None]], 0)
    parts = np.bincount(chosen.ravel(), np.maximum(weights, 0).ravel(), neighbours)
    shares = parts / parts.sum()
    return Wetness(
        (weights * values).sum(axis=1),
        np.clip((weights * wanted).sum(axis=1), 0, _MOST_CORRELATION**2),
        float(1 / (shares / lengths).sum()),
        shares,
    )
