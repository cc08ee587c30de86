"""Damped Newton minimisation of many small, independent problems at once.

Callbacks take `(points, rows)`: an (m, k) array of trial points and the index of the problem that
each belongs to. Only unfinished problems are evaluated. Parameters should be of order one.
A problem's derivatives are asked for only at the point where its objective was last evaluated.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask

Objective = Callable[[Array, Integers], Array]
"""The (m,) values to minimise; inf or NaN at an impossible point."""

Derivatives = Callable[[Array, Integers], tuple[Array, Array]]
"""The (m, k) gradients and (m, k, k) Hessians, or an approximation to the Hessians."""

_HALVINGS = 30
_LONGEST_STEP = 2.0
_VALUES_AT_ONCE = 10_000


@dataclass(frozen=True)
class Minimum:
    """Where each search ended. `converged` means a true local minimum within the bounds."""

    point: Array
    value: Array
    converged: Mask

    def or_better(self, other: "Minimum", margin: float = 1e-7) -> "Minimum":
        """Row by row, `other` where it is lower, or converged and as low."""
        better = (other.value < self.value - margin) | (
            other.converged & ~self.converged & (other.value < self.value + margin)
        )
        return Minimum(
            np.where(better[:, None], other.point, self.point),
            np.where(better, other.value, self.value),
            np.where(better, other.converged, self.converged),
        )


def minimise(
    objective: Objective,
    start: Array,
    derivatives: Derivatives | None = None,
    lower: Sequence[float] | Array | float = -np.inf,
    upper: Sequence[float] | Array | float = np.inf,
    tolerance: float = 1e-9,
    max_steps: int = 80,
) -> Minimum:
    """Minimise from each row of `start`, within bounds, by projected Newton steps.

    A search converges when the Hessian is positive definite and the next step promises less than
    `tolerance`. Without `derivatives`, finite differences are used. A row that starts at NaN is
    left alone.
    """
    derivatives = derivatives or by_differences(objective)
    floor, ceiling = (np.broadcast_to(bound, start.shape) for bound in (lower, upper))
    point = np.clip(start, floor, ceiling)
    value = np.full(len(point), np.inf)
    converged = np.zeros(len(point), bool)
    with np.errstate(all="ignore"):
        rows = np.flatnonzero(np.isfinite(point).all(axis=1))
        value[rows] = objective(point[rows], rows)
        value[~np.isfinite(value)] = np.inf
        rows = np.flatnonzero(np.isfinite(value))
        for _ in range(max_steps):
            if not rows.size:
                break
            here, low, high = point[rows], floor[rows], ceiling[rows]
            gradient, hessian = derivatives(here, rows)
            held = ((here <= low) & (gradient >= 0)) | ((here >= high) & (gradient <= 0))
            step, promise, definite = _newton_step(gradient, hessian, held)
            done = definite & (promise < tolerance)
            converged[rows[done]] = True

            moved = np.zeros(len(rows), bool)
            trying = np.flatnonzero(np.isfinite(promise))
            for halving in range(_HALVINGS):
                trial = np.clip(here[trying] + step[trying] / 2**halving, low[trying], high[trying])
                trial_value = objective(trial, rows[trying])
                # The last step is too small for the objective to judge, but it doubles the digits.
                accept = np.isfinite(trial_value) & (
                    trial_value < value[rows[trying]] + tolerance * done[trying]
                )
                taken = trying[accept]
                point[rows[taken]], value[rows[taken]] = trial[accept], trial_value[accept]
                moved[taken] = True
                trying = trying[~accept & ~done[trying]]
                if not trying.size:
                    break
            # Rounding can stall a search a hair's breadth from the minimum.
            converged[rows[~moved & definite & (promise < 1e3 * tolerance)]] = True
            rows = rows[moved & ~done]
    return Minimum(point, value, converged)


def _newton_step(gradient: Array, hessian: Array, held: Mask) -> tuple[Array, Array, Mask]:
    """The step, the decrease that it promises, and whether the Hessian was positive definite."""
    if held.any():
        gradient = np.where(held, 0.0, gradient)
        hessian = np.where(held[:, :, None] | held[:, None, :], np.eye(held.shape[1]), hessian)
    step, definite = _solve_definite(hessian, -gradient)
    finite = np.isfinite(hessian).all(axis=(1, 2))
    saddles = np.flatnonzero(finite & ~definite)
    if saddles.size:
        # Reversing the negative curvatures makes the step run downhill along them.
        curvature, axes = np.linalg.eigh(hessian[saddles])
        size = np.abs(curvature)
        size = np.maximum(size, 1e-10 * size.max(axis=1, keepdims=True) + 1e-300)
        along = (axes * gradient[saddles, :, None]).sum(axis=1) / size
        step[saddles] = -(axes * along[:, None, :]).sum(axis=2)
    promise = np.where(finite, -0.5 * (gradient * step).sum(axis=1), np.nan)
    length = np.abs(step).max(axis=1, keepdims=True)
    return step / np.maximum(1.0, length / _LONGEST_STEP), promise, definite


def _solve_definite(matrix: Array, right: Array) -> tuple[Array, Mask]:
    """Elimination without pivoting; its pivots are all positive just where `matrix` is definite."""
    size = right.shape[1]
    system = np.concatenate([matrix, right[:, :, None]], axis=2).transpose(1, 2, 0).copy()
    definite = np.ones(len(right), bool)
    for i in range(size):
        definite &= system[i, i] > 0
        pivot_row = system[i] / system[i, i]
        system -= system[:, i, None] * pivot_row
        system[i] = pivot_row
    return system[:, size].T.copy(), definite


def in_pieces(
    objective: Objective, derivatives: Derivatives, n: int
) -> tuple[Objective, Derivatives]:
    """The same callbacks, on so few samples of `n` at a time as stay in the processor's cache."""
    size = max(1, _VALUES_AT_ONCE // n)

    def pieces(points: Array, rows: Integers) -> list[tuple[Array, Integers]]:
        return [(points[i : i + size], rows[i : i + size]) for i in range(0, len(rows) or 1, size)]

    def whole_objective(points: Array, rows: Integers) -> Array:
        return np.concatenate([objective(*piece) for piece in pieces(points, rows)])

    def whole_derivatives(points: Array, rows: Integers) -> tuple[Array, Array]:
        found = [derivatives(*piece) for piece in pieces(points, rows)]
        gradients, hessians = map(np.concatenate, zip(*found, strict=True))
        return gradients, hessians

    return whole_objective, whole_derivatives


def by_differences(objective: Objective, spacing: float = 1e-4) -> Derivatives:
    """Central differences of `objective`, closing in where it is steep or ends nearby."""

    def at_spacing(points: Array, rows: Integers, h: float) -> tuple[Array, Array]:
        size = points.shape[1]
        axes, centre = np.eye(size) * h, objective(points, rows)

        def both_ways(offset: Array) -> tuple[Array, Array]:
            ahead, behind = objective(points + offset, rows), objective(points - offset, rows)
            return (ahead - behind) / (2 * h), (ahead + behind - 2 * centre) / h**2

        gradient, hessian = np.empty(points.shape), np.empty((len(points), size, size))
        for i in range(size):
            gradient[:, i], hessian[:, i, i] = both_ways(axes[i])
        for i, j in combinations(range(size), 2):
            mixed = both_ways(axes[i] + axes[j])[1] - hessian[:, i, i] - hessian[:, j, j]
            hessian[:, i, j] = hessian[:, j, i] = mixed / 2
        return gradient, hessian

    def derivatives(points: Array, rows: Integers) -> tuple[Array, Array]:
        gradient, hessian = at_spacing(points, rows, spacing)
        for finer in (spacing / 30, spacing / 900):
            rough = np.flatnonzero(~(np.abs(hessian).max(axis=(1, 2)) * (30 * finer) ** 2 < 1e-4))
            if not rough.size:
                break
            gradient[rough], hessian[rough] = at_spacing(points[rough], rows[rough], finer)
        return gradient, hessian

    return derivatives


def from_gradient(
    gradient: Callable[[Array, Integers], Array], spacing: float = 1e-6
) -> Derivatives:
    """An exact gradient, with the Hessian from its forward differences."""

    def derivatives(points: Array, rows: Integers) -> tuple[Array, Array]:
        centre = gradient(points, rows)
        offsets = np.eye(points.shape[1]) * spacing
        change = np.stack([gradient(points + offset, rows) - centre for offset in offsets], axis=1)
        return centre, (change + change.transpose(0, 2, 1)) / (2 * spacing)

    return derivatives


def columns(points: Array) -> list[Array]:
    """Each parameter of (m, k) points as an (m, 1) column, ready to broadcast over a sample."""
    return [points[:, i : i + 1].copy() for i in range(points.shape[1])]


def symmetric(upper_triangle: Sequence[Sequence[Array]]) -> Array:
    """(m, k, k) matrices from the rows of their upper triangle."""
    size = len(upper_triangle)
    matrix = np.empty((len(upper_triangle[0][0]), size, size))
    for i, row in enumerate(upper_triangle):
        for j, entry in enumerate(row, start=i):
            matrix[:, i, j] = matrix[:, j, i] = entry
    return matrix
