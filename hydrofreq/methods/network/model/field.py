"""One summary over the whole network: a Gaussian process, in time proportional to the gauges.

The broad pattern is a regression on the descriptors and on the covariances with a few knots. What
that leaves is kriged from the nearest gauges (the full-scale approximation; Sang and Huang, 2012).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.methods.network.model.kernel import (
    Block,
    Catchments,
    Expectation,
    Kernel,
    learn_kernel,
)

_KNOTS = 150
_GAUGES_TO_LEARN_FROM = 1000

Errors = Callable[[Integers], Array]
"""The covariance of the sampling errors of (..., gauges)."""


class Prediction(NamedTuple):
    """For each site, from gauges other than its own; `weights` are its neighbours'."""

    mean: Array
    variance: Array
    weights: Array


def _evenly(count: int, wanted: int) -> Integers:
    return np.unique(np.linspace(0, count - 1, min(count, wanted)).round().astype(np.intp))


@dataclass(frozen=True)
class _Basis:
    """Columns whose coefficients are independent and standard normal before any gauge is seen."""

    kernel: Kernel
    doubt: float
    slopes: Array
    knots: Catchments
    whitening: Array

    def at(self, sites: Catchments) -> Array:
        """A product for each site, so that its digits do not depend on the sites beside it."""
        near = self.kernel.between(sites[:, None], self.knots) @ self.whitening
        level = np.full((len(near), 1), self.doubt)
        return np.hstack([level, sites.descriptors * self.slopes, near[:, 0]])

    def remainder(self, sites: Catchments, columns: Array) -> Array:
        """The covariance among (..., sites) that their `columns` leave out."""
        broad = columns[..., 1 + len(self.slopes) :]
        matrix = self.kernel.between(sites, sites)
        diagonal = np.arange(matrix.shape[-1])
        matrix[..., diagonal, diagonal] = self.kernel.variance
        return matrix - broad @ broad.swapaxes(-1, -2)


@dataclass(frozen=True)
class Field:
    """`influence`, `surprise` and `precision` say what each gauge added to the regression."""

    gauges: Catchments
    values: Array
    centre: float
    basis: _Basis
    columns: Array
    coefficients: Array
    covariance: Array
    influence: Array
    surprise: Array
    precision: Array

    @classmethod
    def learn(
        cls,
        gauges: Catchments,
        values: Array,
        errors: Errors,
        blocks: Sequence[Integers],
        expected: Expectation,
        area_spread: Array,
        kernel: Kernel | None = None,
    ) -> Field:
        """`area_spread` is that of ln area, for the descriptor that is an area, and else 0."""
        centre = float(values.mean()) if np.isnan(expected.mean) else expected.mean
        values, free = values - centre, expected.area_slope * area_spread
        kernel = kernel or _kernel(gauges, values, errors, blocks, expected, free)
        knots = gauges[np.concatenate(blocks)[_evenly(len(values), _KNOTS)]]
        among = kernel.between(knots, knots)
        np.fill_diagonal(among, kernel.smooth + kernel.rough + 0.01 * kernel.nugget)
        root = cholesky(among, lower=True)
        whitening = solve_triangular(root, np.eye(len(root)), lower=True).T
        slopes = np.where(free > 0, free, np.sqrt(kernel.slope))
        basis = _Basis(kernel, expected.doubt, slopes, knots, whitening)

        columns = basis.at(gauges)
        influence, (surprise, precision) = np.empty_like(columns), np.empty((2, len(values)))
        information, pull = np.eye(columns.shape[1]), np.zeros(columns.shape[1])
        for block in blocks:
            inverse = np.linalg.inv(basis.remainder(gauges[block], columns[block]) + errors(block))
            weighted, scale = inverse @ columns[block], np.sqrt(np.diag(inverse))
            information += columns[block].T @ weighted
            pull += values[block] @ weighted
            influence[block] = weighted / scale[:, None]
            surprise[block] = inverse @ values[block] / scale
            precision[block] = scale**2
        covariance = np.linalg.inv(information)
        fitted = covariance @ pull, covariance, influence, surprise, precision
        return cls(gauges, values, centre, basis, columns, *fitted)

    def predict(
        self, sites: Catchments, own: Integers, neighbours: Integers, errors: Array
    ) -> Prediction:
        """`own` is the gauge that each site is, or −1; `errors` are among its neighbours."""
        near = self.gauges[neighbours]
        group = Catchments(
            np.hstack([sites.places[:, None], near.places]),
            np.hstack([sites.descriptors[:, None], near.descriptors]),
        )
        columns = np.hstack([self.basis.at(sites)[:, None], self.columns[neighbours]])
        matrix = self.basis.remainder(group, columns)
        weights = np.linalg.solve(matrix[:, 1:, 1:] + errors, matrix[:, 1:, :1])[..., 0]
        lever = columns[:, 0] - (weights[:, None] @ columns[:, 1:])[:, 0]
        moved = (lever[:, None] @ self.covariance)[:, 0]
        mean = _dot(lever, self.coefficients) + _dot(weights, self.values[neighbours])
        variance = matrix[:, 0, 0] - _dot(weights, matrix[:, 0, 1:]) + _dot(lever, moved)
        # Sherman and Morrison's formula takes a site's own gauge out of the regression.
        influence = self.influence[own] * (own >= 0)[:, None]
        pulled = (influence[:, None] @ self.covariance)[:, 0]
        rest, shared = 1 - _dot(influence, pulled), _dot(moved, influence)
        mean -= shared * (self.surprise[own] - _dot(influence, self.coefficients)) / rest
        moved += pulled * (shared / rest)[:, None]
        through_regression = (self.influence[neighbours] @ moved[..., None])[..., 0]
        weights += through_regression * np.sqrt(self.precision[neighbours])
        return Prediction(self.centre + mean, variance + shared**2 / rest, weights)


def _dot(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=-1)


def _kernel(
    gauges: Catchments,
    values: Array,
    errors: Errors,
    blocks: Sequence[Integers],
    expected: Expectation,
    free_slopes: Array,
) -> Kernel:
    """A thousand gauges fix a kernel, so a larger network lends only some of its blocks."""
    wanted = -(-_GAUGES_TO_LEARN_FROM // len(blocks[0]))
    # Blocks share one mean, which is then well known; its doubt would hide how they differ.
    mean, doubt = (values.mean(), 0.0) if len(blocks) > 1 else (0.0, expected.doubt)
    samples = []
    for block in (blocks[at] for at in _evenly(len(blocks), wanted)):
        free = gauges.descriptors[block] * free_slopes
        known = errors(block) + free @ free.T + doubt**2
        samples.append(Block(gauges[block], values[block] - mean, known))
    shrunk: Mask = free_slopes == 0
    return learn_kernel(samples, expected, shrunk)
