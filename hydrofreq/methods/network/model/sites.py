"""A network's sites as arrays, and which of them are one river entered twice."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.methods.network.model.descriptors import varies

FEWEST_YEARS = 5
"""Of flow, for a gauge to lend."""
FEWEST_GAUGES = 3
_RUN = 6
_SAME_RATIO = 0.01
_MOST_YEARS = 0.8


@dataclass(frozen=True)
class Sites:
    """Rows of `flows` by year, with NaN for none; degrees north and east; and descriptors.

    Any of them may be blank. The columns of a row that is not `dated` stand for no year.
    `is_area` marks the descriptor that is the catchment's area.
    """

    flows: Array
    dated: Mask
    coordinates: Array
    descriptors: Array
    is_area: Mask

    @property
    def wet(self) -> Array:
        return np.where(self.flows > 0, self.flows, np.nan)

    @property
    def can_lend(self) -> Mask:
        return varies(self.wet, 1) & ((self.flows > 0).sum(axis=1) >= FEWEST_YEARS)


def repeated_rivers(sites: Sites) -> dict[int, int]:
    """Rows that repeat a longer record, perhaps in another unit, each with that record's row.

    Candidates share a run of year-to-year ratios, which one sort finds among any number of gauges.
    """
    logs = np.where(sites.can_lend[:, None], np.log(sites.wet), np.nan)
    if logs.shape[1] < _RUN:
        return {}
    runs = sliding_window_view(np.round(np.diff(logs) / (2 * _SAME_RATIO)), _RUN - 1, axis=1)
    keys = np.einsum("...i,i", runs, 509.0 ** np.arange(_RUN - 1))
    rows, columns = np.nonzero(np.isfinite(keys) & (keys != 0))
    lengths = np.isfinite(logs).sum(axis=1)
    order = np.lexsort((-lengths[rows], keys[rows, columns], columns))
    rows, columns = rows[order], columns[order]
    starts = np.r_[True, (np.diff(keys[rows, columns]) != 0) | (np.diff(columns) != 0)][: len(rows)]
    edges = np.r_[np.flatnonzero(starts), len(rows)].tolist()
    candidates = {
        (int(row), int(rows[first]))
        for first, end in pairwise(edges)
        for row in rows[first + 1 : end]
    }
    return {row: longer for row, longer in sorted(candidates) if _in_step(logs[row] - logs[longer])}


def _in_step(log_ratios: Array) -> bool:
    shared = log_ratios[np.isfinite(log_ratios)]
    return bool(np.mean(np.abs(shared - np.median(shared)) < _SAME_RATIO) >= _MOST_YEARS)
