"""The quantile-beta distribution. Equation and criterion numbers are those of Mirás."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import beta, betainc, betaln

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import QuantileDefined
from hydrofreq.distributions.family import Estimate, Estimator, Family, only_where
from hydrofreq.numerics.moments import exceedance_positions, mean_and_sd, row_mean, straight_line
from hydrofreq.numerics.newton import columns, minimise
from hydrofreq.numerics.roots import find_root

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_OUT_OF_RANGE = say("the criterion has no solution with a > 1 and 0 < b < 1")

Equation = Callable[[Array, Array, Array], Array]
"""(a, b, mean) to the model's value of the third statistic that a criterion matches."""


@dataclass(frozen=True, eq=False)
class QuantileBeta(QuantileDefined):
    """x = shift + K·u^(a − 1)·(1 − u)^(b − 1), u being the distribution function (3.1, 8.2)."""

    K: Array
    a: Array
    b: Array
    shift: Array = field(default_factory=lambda: np.asarray(0.0))

    def _quantile(self, below: Array, above: Array) -> Array:
        return self.shift + self.K * below ** (self.a - 1) * above ** (self.b - 1)

    def _sparsity(self, below: Array, above: Array) -> Array:
        """3.12."""
        slope = (self.a - 1) * above + (1 - self.b) * below
        return self.K * slope * below ** (self.a - 2) * above ** (self.b - 2)

    def is_valid(self) -> Mask:
        return (self.K > 0) & (self.a > 1) & (self.b > 0) & (self.b < 1)

    def _unshifted_share(self) -> Array:
        mean = self.K * beta(self.a, self.b)
        return mean / (self.shift + mean)

    def gini(self) -> Array:
        """The Gini index (3.18, 2.19)."""
        return self._unshifted_share() * (self.a - self.b) / (self.a + self.b)

    def lorenz(self, u: ArrayLike) -> Array:
        """The Lorenz curve: the share of the total held by the smallest fraction u (3.5)."""
        share = self._unshifted_share()
        return share * betainc(self.a, self.b, u) + (1 - share) * np.asarray(u, float)


def _positions(ordered: Array) -> Array:
    return 1 - exceedance_positions(ordered.shape[-1])


def log_regression(u: Array, values: Array) -> QuantileBeta:
    """Criterion 1: ln x regressed on ln u and ln(1 − u)."""
    design = np.column_stack([np.ones_like(u), np.log(u), np.log1p(-u)])
    log_k, head, tail = (
        (np.log(values) * weights).sum(axis=1, keepdims=True) for weights in np.linalg.pinv(design)
    )
    return QuantileBeta(np.exp(log_k), 1 + head, 1 + tail)


def least_squares(u: Array, values: Array, free_shift: bool = False) -> QuantileBeta:
    """Criterion 2. K and any shift are linear, so the search is over a and b alone."""
    size = mean_and_sd(values)[1]
    sample = values / size

    def best_line(points: Array, rows: Integers | slice) -> tuple[Array, Array, Array]:
        a, b = columns(points)
        form = np.exp((a - 1) * np.log(u) + (b - 1) * np.log1p(-u))
        if free_shift:
            return *straight_line(form, sample[rows]), form
        return np.zeros_like(a), row_mean(form * sample[rows]) / row_mean(form * form), form

    def objective(points: Array, rows: Integers) -> Array:
        shift, k, form = best_line(points, rows)
        return np.square(shift + k * form - sample[rows]).sum(axis=1)

    start = np.tile([1.3, 0.8], (len(values), 1))
    found = minimise(objective, start, lower=[1.0, 0.0], upper=[np.inf, 1.0], tolerance=1e-11)
    point = only_where(found.converged, found.point)
    shift, k, _ = best_line(point, slice(None))
    a, b = columns(point)
    return QuantileBeta(size * k, a, b, size * shift)


def variance_equation(a: Array, b: Array, mean: Array) -> Array:
    """Criterion 3, derived from 5.2 because 5.3 is misprinted. Needs b > ½."""
    relative = np.expm1(betaln(2 * a - 1, 2 * b - 1) - 2 * betaln(a, b))
    return np.where(b > 0.5, mean**2 * relative, np.inf)


def median_equation(a: Array, b: Array, mean: Array) -> Array:
    """Criterion 4 (5.5)."""
    return mean / beta(a, b) * 2 ** (2 - a - b)


def log_mean_equation(a: Array, b: Array, mean: Array) -> Array:
    """Criterion 5, derived from 5.7 because 5.8 is misprinted."""
    return np.log(mean) - betaln(a, b) + 2 - a - b


def log_variance_equation(a: Array, b: Array, mean: Array) -> Array:
    """Criterion 6 (5.9)."""
    return np.pi**2 / 3 * (a - 1) * (1 - b) + (a + b - 2) ** 2


def matching_curves(
    equation: Equation, mean: Array, gini: Array, statistic: Array
) -> tuple[QuantileBeta, QuantileBeta]:
    """The curves of least and greatest a that have this mean, Gini index and third statistic."""
    b_per_a = (1 - gini) / (1 + gini)

    def mismatch(a: Array) -> Array:
        return equation(a, b_per_a * a, mean) - statistic

    grid = 1 + (1 / b_per_a - 1) * np.linspace(0, 1, 65)
    above = mismatch(grid) > 0
    crossing = above[:, 1:] != above[:, :-1]
    first = crossing.argmax(axis=1)[:, None]
    last = crossing.shape[1] - 1 - crossing[:, ::-1].argmax(axis=1)[:, None]

    def solved_in(cell: Integers) -> QuantileBeta:
        lower, upper = (np.take_along_axis(grid, cell + end, 1) for end in (0, 1))
        a = find_root(mismatch, lower, upper)
        return QuantileBeta(mean / beta(a, b_per_a * a), a, b_per_a * a)

    return solved_in(first), solved_in(last)


def _matching(
    equation: Equation, statistic: Callable[[Array], Array]
) -> Callable[[Array, Array], QuantileBeta]:
    """Criteria 3 to 6. Of two roots, the one that lies closer to the data is taken."""

    def fit(u: Array, values: Array) -> QuantileBeta:
        mean = row_mean(values)
        gini = 2 * row_mean(values * (u - 0.5)) / mean
        first, last = matching_curves(equation, mean, gini, statistic(values))
        closer = row_mean((last.ppf(u) - values) ** 2) < row_mean((first.ppf(u) - values) ** 2)
        return QuantileBeta(
            np.where(closer, last.K, first.K),
            np.where(closer, last.a, first.a),
            np.where(closer, last.b, first.b),
        )

    return fit


def _above_bound(criterion: Callable[[Array, Array], QuantileBeta]) -> Estimator:
    def fit(ordered: Array, lower: float = 0.0) -> Estimate:
        curve = criterion(_positions(ordered), only_where(ordered[:, 0] > lower, ordered - lower))
        return Estimate(QuantileBeta(curve.K, curve.a, curve.b, np.asarray(lower)), _OUT_OF_RANGE)

    return fit


def _with_free_shift(ordered: Array) -> Estimate:
    return Estimate(least_squares(_positions(ordered), ordered, free_shift=True), _OUT_OF_RANGE)


_CRITERIA = {
    "log-ls": log_regression,
    "ls": least_squares,
    "variance": _matching(variance_equation, lambda x: mean_and_sd(x)[1] ** 2),
    "median": _matching(median_equation, lambda x: np.median(x, axis=1, keepdims=True)),
    "log-mean": _matching(log_mean_equation, lambda x: row_mean(np.log(x))),
    "log-variance": _matching(log_variance_equation, lambda x: mean_and_sd(np.log(x))[1] ** 2),
}

QUANTILE_BETA = Family(
    name="quantile-beta",
    title=say("quantile-beta"),
    curve=QuantileBeta,
    free_parameters=3,
    estimators={name: _above_bound(criterion) for name, criterion in _CRITERIA.items()},
    positive_only=True,
    takes_bounds=("lower",),
)

SHIFTED_QUANTILE_BETA = Family(
    name="quantile-beta-shifted",
    title=say("shifted quantile-beta"),
    curve=QuantileBeta,
    free_parameters=4,
    estimators={"ls": _with_free_shift},
)
