"""Pivotal limits on (Q − l₁)/l₂, tabulated against L-skewness for records of one length."""

from collections.abc import Callable
from threading import Lock

import numpy as np
from scipy.special import expit, logit

from hydrofreq.core.arrays import Array, Integers

_SKEWNESS_STEP, _LOGIT_STEP = 0.05, 0.5
_SKEWNESS_NODES = np.arange(-22, 23) * _SKEWNESS_STEP
_LOGIT_NODES = np.arange(-48, 49) * _LOGIT_STEP


class GrowthTable:
    """Nodes are simulated when first needed. They are fixed, so no record depends on another."""

    def __init__(self, simulate: Callable[[Array], Array], periods: int, step: float) -> None:
        reach = round(1 / step) + 2
        self._simulate, self._step = simulate, step
        self._nodes = np.arange(-reach, reach + 1) * step
        self._growth = np.zeros((len(self._nodes), 2, periods), np.float32)
        self._known = np.zeros(len(self._nodes), bool)
        self._lock = Lock()

    def read(self, skewness: Array) -> tuple[Array, Array]:
        """(rows, 2, periods) limits, and an estimate of the error of interpolating.

        A percentile of draws has a corner wherever two draws change places. A corner between
        two nodes puts a straight line out by at most half the second difference beside it. Two
        corners can hide each other, so a share of the rise is always allowed for.
        """
        position = (skewness - self._nodes[0]) / self._step
        node = np.clip(position.astype(np.intp), 1, len(self._nodes) - 3)
        wanted = np.convolve(np.bincount(node, minlength=len(self._nodes)), [1, 1, 1, 1])[1:-2] > 0
        first = node.min() - 1
        with self._lock:
            if (new := np.flatnonzero(wanted & ~self._known)).size:
                self._growth[new] = self._simulate(self._nodes[new, None]).swapaxes(0, 1)
                self._known[new] = True
            table = self._growth[first : node.max() + 3].copy()
        rise = np.diff(table, axis=0)
        bend = np.abs(np.diff(rise, axis=0)) / 2
        growth = rise.take(node - first, axis=0)
        growth *= (position - node).astype(np.float32)[:, None, None]
        growth += table.take(node - first, axis=0)
        error = np.maximum(np.maximum(bend[:-1], bend[1:]), np.abs(rise[1:-1]) / 8)
        return growth, error.take(node - first - 1, axis=0)


def _cubic_stencil(values: Array, nodes: Array) -> tuple[Integers, Array]:
    """(4, values) indices of the even `nodes` around each value, and their Lagrange weights."""
    position = np.clip((values - nodes[0]) / (nodes[1] - nodes[0]), 1, len(nodes) - 2.001)
    node = position.astype(np.intp)
    x = position - node
    outer, inner = x * (x - 1) / 6, (x + 1) * (x - 2) / 2
    weights = np.array([-outer * (x - 2), inner * (x - 1), -inner * x, outer * (x + 1)])
    return node + np.arange(-1, 3)[:, None], weights


class GrowthSurface:
    """A coarser table that runs over the exceedance probability too, and so serves any periods.

    It smooths the roughness of the simulation over, and is off by less than another seed would be.
    """

    def __init__(self, simulate: Callable[[tuple[float, ...], Array], Array]) -> None:
        self._simulate = simulate
        self._growth = np.zeros((len(_SKEWNESS_NODES), 2, len(_LOGIT_NODES)))
        self._known = np.zeros((len(_SKEWNESS_NODES), len(_LOGIT_NODES)), bool)
        self._lock = Lock()

    def _fill(self, rows: Integers, columns: Integers) -> None:
        missing = ~self._known[np.ix_(rows, columns)]
        if missing.any():
            rows, columns = rows[missing.any(axis=1)], columns[missing.any(axis=0)]
            found = self._simulate(
                tuple(expit(-_LOGIT_NODES[columns])), _SKEWNESS_NODES[rows, None]
            )
            self._growth[np.ix_(rows, [0, 1], columns)] = found.swapaxes(0, 1)
            self._known[np.ix_(rows, columns)] = True

    def read(self, skewness: Array, aep: Array) -> Array:
        """(2, rows, periods) limits."""
        rows, row_weights = _cubic_stencil(skewness, _SKEWNESS_NODES)
        columns, column_weights = _cubic_stencil(-logit(aep), _LOGIT_NODES)
        with self._lock:
            self._fill(np.unique(rows), np.unique(columns))
            at_periods = (self._growth[:, :, columns] * column_weights).sum(axis=2)
        # Heavy tails grow about exponentially with the skewness, which this straightens.
        straight = np.arcsinh(at_periods)[rows] * row_weights[..., None, None]
        return np.sinh(straight.sum(axis=0)).swapaxes(0, 1)
