"""Running sums of errors, and the indices of performance that come from them.

The indices are those of Domínguez Esquivel (1995), 4.5-4.9, but an error here is the estimate
less the truth: the thesis has the opposite sign.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.rows import finite


@dataclass(frozen=True)
class Outcome:
    """One quantity's estimates from a lot of samples, NaN where the fit failed."""

    truth: float
    estimate: Array
    lower: Array | None = None
    upper: Array | None = None

    @property
    def error(self) -> Array:
        return self.estimate - self.truth


@dataclass(frozen=True)
class Performance:
    """Bias and RMSE are in the quantity's unit. Each `_se` is a Monte Carlo standard error.

    `below_lower` and `above_upper` are the shares of samples whose limits missed the truth.
    """

    truth: float
    fitted: int
    failed: int
    bias: float | None
    bias_se: float | None
    rmse: float | None
    rmse_se: float | None
    efficiency: float | None
    efficiency_se: float | None
    coverage: float | None
    coverage_se: float | None
    below_lower: float | None
    below_lower_se: float | None
    above_upper: float | None
    above_upper_se: float | None


@dataclass
class _Moments:
    """The count, means and covariance of two quantities, from their running sums."""

    count: int = 0
    sums: Array = field(default_factory=lambda: np.zeros(2))
    products: Array = field(default_factory=lambda: np.zeros((2, 2)))

    def add(self, first: Array, second: Array) -> None:
        both = np.stack([first, second])
        both = both[:, np.isfinite(both).all(axis=0)]
        self.count += both.shape[1]
        self.sums += both.sum(axis=1)
        self.products += (both[:, None] * both).sum(axis=2)

    @property
    def means(self) -> Array:
        return self.sums / self.count

    def standard_error(self, *weights: float) -> float:
        """Of a weighted sum of the two means."""
        covariance = self.products / self.count - np.outer(self.means, self.means)
        variance = (covariance * np.outer(weights, weights)).sum() / (self.count - 1)
        return float(np.sqrt(np.maximum(variance, 0)))


@dataclass
class ErrorSums:
    truth: float = math.nan
    samples: int = 0
    errors: _Moments = field(default_factory=_Moments)
    squares: _Moments = field(default_factory=_Moments)
    """The squared errors of the reference estimator and of this one."""
    misses: _Moments = field(default_factory=_Moments)

    def add(self, outcome: Outcome, reference: Outcome | None) -> None:
        self.truth, self.samples = outcome.truth, self.samples + len(outcome.estimate)
        with np.errstate(over="ignore", invalid="ignore"):
            self.errors.add(outcome.error, outcome.error**2)
            if reference:
                self.squares.add(reference.error**2, outcome.error**2)
        if outcome.lower is not None and outcome.upper is not None:
            known = ~np.isnan(outcome.lower) & ~np.isnan(outcome.upper)
            self.misses.add(
                (outcome.lower > self.truth)[known], (outcome.upper < self.truth)[known]
            )

    def performance(self) -> Performance:
        errors, squares, misses = self.errors, self.squares, self.misses
        with np.errstate(all="ignore"):
            bias, rmse = errors.means[0], np.sqrt(errors.means[1])
            theirs, ours = squares.means
            below, above = misses.means
            indices = (
                (bias, errors.standard_error(1, 0)),
                (rmse, errors.standard_error(0, 0.5 / rmse)),
                (theirs / ours, squares.standard_error(1 / ours, -theirs / ours**2)),
                (1 - below - above, misses.standard_error(1, 1)),
                (below, misses.standard_error(1, 0)),
                (above, misses.standard_error(0, 1)),
            )
        figures = (finite(value) for pair in indices for value in pair)
        return Performance(self.truth, errors.count, self.samples - errors.count, *figures)
