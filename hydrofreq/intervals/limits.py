"""What goes into a calculation of confidence limits, and what comes out."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.likelihood import Observations

_MOST_DRAWN_VALUES = 10_000_000


@dataclass(frozen=True)
class LimitRequest:
    """`tabulated` lets pivotal limits be interpolated, which pays from some hundreds of records.

    In single `precision` they take half the time, and keep about five digits.
    """

    kind: str = "auto"
    level: float = defaults.LEVEL
    seed: int = defaults.SEED
    tabulated: bool = False
    precision: type[np.floating] = np.float64

    @property
    def tail(self) -> float:
        """The chance of missing on each side."""
        return (1 - self.level) / 2

    def draws(self, usual: int, n: int = 1) -> int:
        """`usual` draws, or fewer of a huge sample, but always enough to put 25 in each tail."""
        return max(min(usual, _MOST_DRAWN_VALUES // n), math.ceil(round(25 / self.tail, 6)))


@dataclass(frozen=True)
class Fitted:
    """A batch of converged fits by one method, with the sorted samples that they came from."""

    family: Family
    method: str
    curve: Distribution
    observations: Observations

    @property
    def n(self) -> int:
        return self.observations.exact.shape[1]


@dataclass(frozen=True)
class Limits:
    """(rows, periods) limits. One that could not be found, or is unbounded, is not finite."""

    method: str
    lower: Array
    upper: Array
    resamples: int | None = None
    failed_resamples: Integers | None = None

    def holding(self, estimate: Array) -> Limits:
        return replace(
            self, lower=np.minimum(self.lower, estimate), upper=np.maximum(self.upper, estimate)
        )


def _percentile(ordered: Array, probability: float) -> Array:
    """Percentiles of draws sorted along the last axis, any NaN being last and not counted."""
    count = (~np.isnan(ordered)).sum(axis=-1, keepdims=True)
    position = np.clip(probability * (count + 1) - 1, 0, np.maximum(count - 1, 0))
    below = np.take_along_axis(ordered, np.floor(position).astype(int), axis=-1)
    above = np.take_along_axis(ordered, np.ceil(position).astype(int), axis=-1)
    return (below + (position % 1) * (above - below))[..., 0]


def percentiles(ordered: Array, request: LimitRequest) -> Array:
    """The two tail percentiles of draws sorted along the last axis, stacked on a new first axis."""
    count = ordered.shape[-1]
    if np.isnan(ordered[..., -1]).any():
        return np.stack([_percentile(ordered, p) for p in (request.tail, 1 - request.tail)])
    rank, share = divmod(request.tail * (count + 1) - 1, 1)
    ranks = int(rank), int(rank) + 1
    outer, inner = (np.array([ordered[..., i], ordered[..., count - 1 - i]]) for i in ranks)
    return outer + share * (inner - outer)


def percentiles_in_place(draws: Array, request: LimitRequest) -> Array:
    """The same of draws in any order. Finding just the ranks needed is quicker than a sort."""
    rank, share = divmod(request.tail * (draws.shape[-1] + 1) - 1, 1)
    beyond = int(rank) + 1
    draws.partition(beyond)
    rest = draws[..., beyond + 1 :]
    rest.partition(rest.shape[-1] - beyond - 1)
    outer = np.array([draws[..., :beyond].max(axis=-1), draws[..., -beyond:].min(axis=-1)])
    if np.isnan(outer).any():
        return percentiles(np.sort(draws), request)
    inner = np.array([draws[..., beyond], draws[..., -beyond - 1]])
    return outer + share * (inner - outer)
