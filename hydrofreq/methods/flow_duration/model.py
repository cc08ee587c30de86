"""Percentiles of flows over time, with limits from resampling whole years."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.numerics.sampling import generator

RESAMPLES = 1000
FEWEST_YEARS_FOR_LIMITS = 5
# Set on three simulated rivers; benchmarks/flow_duration.py tries it on others.
_REACH_PER_SCORE = 0.75
_NODES = ndtr(np.linspace(-4.5, 4.5, 301))


@dataclass(frozen=True)
class Flows:
    """Readings in rising order, each with the time that it stands for and its year, from 0."""

    values: Array
    weights: Array
    years: Integers

    @classmethod
    def of(cls, values: Array, weights: Array, years: Integers) -> Flows:
        order = np.argsort(values, kind="stable")
        return cls(values[order], weights[order], np.unique(years, return_inverse=True)[1][order])

    @property
    def year_count(self) -> int:
        return int(self.years.max()) + 1

    def mean(self) -> float:
        return float(np.average(self.values, weights=self.weights))

    def zero_share(self) -> float:
        return float(np.average(self.values == 0, weights=self.weights))

    def harmonic_mean(self) -> float | None:
        """That of the flows above zero, times their share of the time (Rossman, 1990)."""
        if self.values[0] < 0:
            return None
        if not (wet := self.values > 0).any():
            return 0.0
        reciprocal = np.average(1 / self.values[wet], weights=self.weights[wet])
        return float((1 - self.zero_share()) / reciprocal)

    def percentiles(self, exceeded: Array) -> Array:
        """The flows exceeded for these shares of the time; a reading stands mid-way in its own."""
        return np.interp(1 - exceeded, _middles(self.weights), self.values)

    def resampled(self, exceeded: Array, seed: int) -> Array:
        """(resamples, shares) percentiles of records made of years drawn at random.

        Days follow each other closely, so only whole years are nearly independent.
        """
        # Between nodes the curve is taken as straight, which spares sorting each resample.
        edges = np.unique(np.r_[0, np.searchsorted(_middles(self.weights), _NODES)])
        edges = edges[edges < len(self.values)]
        bins = np.searchsorted(edges, np.arange(len(self.values)), side="right") - 1
        count = self.year_count
        by_year = np.bincount(self.years * len(edges) + bins, self.weights, count * len(edges))
        drawn = generator(seed, "years", count).multinomial(count, [1 / count] * count, RESAMPLES)
        flows = np.add.reduceat(self.values * self.weights, edges) / np.bincount(bins, self.weights)
        return np.array(
            [
                np.interp(1 - exceeded, _middles(weights[weights > 0]), flows[weights > 0])
                for weights in drawn @ by_year.reshape(count, -1)
            ]
        )

    def limits(self, exceeded: Array, level: float, seed: int, on_logs: bool) -> Array:
        """(2, shares) limits; NaN with too few years.

        Percentiles of the resamples are widened as Student's t widens a normal (Hesterberg, 2015).
        No resample is drier than the driest year seen, so towards either end of the curve the outer
        limit reaches at least as far from the estimate as the inner: as a ratio, if `on_logs`.
        """
        count = self.year_count
        if count < FEWEST_YEARS_FOR_LIMITS:
            return np.full((2, len(exceeded)), np.nan)
        tail = ndtr(np.sqrt(count / (count - 1)) * stdtrit(count - 1, (1 - level) / 2))
        estimate = self.percentiles(exceeded)
        lower, upper = np.quantile(self.resampled(exceeded, seed), [tail, 1 - tail], axis=0)
        lower, upper = np.minimum(lower, estimate), np.maximum(upper, estimate)
        reach = np.maximum(1, _REACH_PER_SCORE * np.abs(ndtri(exceeded)))
        inner = np.where(exceeded > 0.5, upper, lower)
        if on_logs:
            ratio = np.divide(estimate, inner, out=np.ones_like(inner), where=inner > 0)
            outer = estimate * ratio**reach
        else:
            outer = estimate + (estimate - inner) * reach
        return np.array([np.minimum(lower, outer), np.maximum(upper, outer)])


def _middles(weights: Array) -> Array:
    running = np.cumsum(weights)
    return (running - weights / 2) / running[-1]
