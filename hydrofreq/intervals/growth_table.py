"""Pivotal limits on (Q − l₁)/l₂, tabulated against L-skewness for records of one length."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from hydrofreq.core.arrays import Array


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
