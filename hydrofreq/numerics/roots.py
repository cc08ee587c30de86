"""Roots of arrays of independent equations."""

from collections.abc import Callable
from functools import cache

import numpy as np

from hydrofreq.core.arrays import Array

_MAX_STEPS = 120
_TABLE_NODES, _CHORD_STEPS = 2049, 4


def find_root(
    function: Callable[[Array], Array],
    lower: Array | float,
    upper: Array | float,
    tolerance: float = 1e-12,
) -> Array:
    """The root of an elementwise `function` in each bracket; NaN where there is none.

    Chandrupatla's (1997) method: inverse quadratic interpolation where it is safe, otherwise
    bisection. An element is frozen once it converges, so its neighbours cannot change it.
    """
    with np.errstate(all="ignore"):
        ends = np.asarray(lower, float), np.asarray(upper, float)
        new, far, f_new, f_far = np.broadcast_arrays(*ends, function(ends[0]), function(ends[1]))
        root = np.where(f_new == 0, new, np.where(f_far == 0, far, np.nan))
        searching = np.sign(f_new) * np.sign(f_far) < 0
        share = np.full(root.shape, 0.5)
        for _ in range(_MAX_STEPS):
            if not searching.any():
                break
            trial = new + share * (far - new)
            f_trial = function(trial)
            same_side = (f_trial > 0) == (f_new > 0)
            old, f_old = np.where(same_side, new, far), np.where(same_side, f_new, f_far)
            far, f_far = np.where(same_side, far, new), np.where(same_side, f_far, f_new)
            new, f_new = trial, f_trial

            margin = tolerance * (1 + np.abs(new)) / np.abs(far - new)
            searching = searching & ~np.isnan(f_new)
            found = searching & ((margin > 0.5) | (f_new == 0))
            root = np.where(found, np.where(np.abs(f_new) <= np.abs(f_far), new, far), root)
            searching = searching & ~found

            share = _interpolated_share(new, far, old, f_new, f_far, f_old)
            share = np.where(searching, np.minimum(np.maximum(share, margin), 1 - margin), 0.0)
        return root


def _interpolated_share(a: Array, b: Array, c: Array, fa: Array, fb: Array, fc: Array) -> Array:
    """How far from a towards b to look next, c being the point just discarded."""
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (
        fc - fb
    )
    return np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)


@cache
def _tabulated(function: Callable[[Array], Array], lower: float, upper: float) -> Array:
    nodes = np.linspace(lower, upper, _TABLE_NODES)
    with np.errstate(all="ignore"):
        return np.array([nodes, function(nodes)])


def invert(function: Callable[[Array], Array], target: Array, lower: float, upper: float) -> Array:
    """Where a smooth, rising `function` reaches each target; NaN if not from `lower` to `upper`.

    A table gives the start and the slope, so each step along the chord gains two or three digits.
    The table is kept, so `function` should be a module's own and not a closure.
    """
    nodes, values = _tabulated(function, lower, upper)
    cell = np.clip(np.searchsorted(values, target), 1, len(nodes) - 1)
    run = (nodes[cell] - nodes[cell - 1]) / (values[cell] - values[cell - 1])
    root = nodes[cell - 1] + run * (target - values[cell - 1])
    root = np.where((values[0] <= target) & (target <= values[-1]), root, np.nan)
    with np.errstate(all="ignore"):
        for _ in range(_CHORD_STEPS):
            root = root + run * (target - function(root))
    return root
