"""What became of each cell, and the totals over many of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, IntFlag

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say


class Status(IntEnum):
    """A cell has estimates if and only if its status is OK."""

    OK = 0
    NO_DATA = 1
    TOO_FEW_YEARS = 2
    DRY = 3
    CONSTANT = 4
    INFINITE_VALUE = 5
    OUT_OF_BOUNDS = 6
    NO_SOLUTION = 7


STATUS_TITLES = {
    Status.OK: say("fitted"),
    Status.NO_DATA: say("no data"),
    Status.TOO_FEW_YEARS: say("too few years"),
    Status.DRY: say("too few years above zero"),
    Status.CONSTANT: say("all values equal"),
    Status.INFINITE_VALUE: say("an infinite value"),
    Status.OUT_OF_BOUNDS: say("a value that the distribution cannot take"),
    Status.NO_SOLUTION: say("the estimator has no solution"),
}


class Doubt(IntFlag):
    """Reasons to look twice at a cell. They add up."""

    IMPLAUSIBLE_FIT = 1
    LIMIT_MISSING = 2
    SHORT_RECORD = 4
    ZEROS = 8
    NEGATIVE_ESTIMATE = 16
    HIGH_OUTLIER = 32
    GAP_MARKS = 64
    YEARS_LEFT_OUT = 128
    LARGE_VALUE_LEFT_OUT = 256
    NEGATIVE_VALUES = 512
    BROKEN_WINDOWS = 1024
    MAXIMUM_AT_YEAR_EDGE = 2048
    SUSPECT_VALUE = 4096


def _range_of(rows: Array) -> Array:
    return np.array([end.reduce(rows, axis=0, initial=np.nan) for end in (np.fmin, np.fmax)])


@dataclass(frozen=True)
class CellTotals:
    """Counts of cells, and the range of the fitted ones. Those of two parts of a grid add up.

    `least`, `total` and `most` are of the estimates, and run along the return periods.
    `flow_periods` are the shortest and the longest return period of each flow that was asked about.
    """

    statuses: Counter[Status]
    doubts: Counter[Doubt]
    lengths: frozenset[int]
    least: Array
    total: Array
    most: Array
    flow_periods: Array

    @classmethod
    def of(cls, fits: Mapping[str, Array]) -> CellTotals:
        status, fitted = fits["status"].ravel(), fits["status"].ravel() == Status.OK
        estimate = fits["estimate"].reshape(len(status), fits["estimate"].shape[-1])
        flows = fits.get("flow_return_period", np.empty((len(status), 0)))
        flows = flows.reshape(len(status), flows.size // len(status))
        counts = np.bincount(status, minlength=len(Status)).tolist()
        doubts = Counter({one: int(np.count_nonzero(fits["doubts"] & one.value)) for one in Doubt})
        return cls(
            +Counter(dict(zip(Status, counts, strict=True))),
            +doubts,
            frozenset(np.flatnonzero(np.bincount(fits["n"].ravel()[fitted])).tolist()),
            np.fmin.reduce(estimate, axis=0, initial=np.nan),
            estimate.sum(axis=0, where=fitted[:, None]),
            np.fmax.reduce(estimate, axis=0, initial=np.nan),
            _range_of(flows),
        )

    def __add__(self, other: CellTotals) -> CellTotals:
        return CellTotals(
            self.statuses + other.statuses,
            self.doubts + other.doubts,
            self.lengths | other.lengths,
            np.fmin(self.least, other.least),
            self.total + other.total,
            np.fmax(self.most, other.most),
            _range_of(np.concatenate([self.flow_periods, other.flow_periods])),
        )

    @property
    def cells(self) -> int:
        return self.statuses.total()

    @property
    def fitted(self) -> int:
        return self.statuses[Status.OK]

    @property
    def mean(self) -> Array:
        return self.total / (self.fitted or np.nan)
