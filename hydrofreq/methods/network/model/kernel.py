"""How alike two catchments are expected to be in one summary, and learning that from gauges.

The covariance is the sum of a regression on the descriptors, a smooth function of descriptors and
place, a rough function of place alone, and a nugget (Rasmussen and Williams, 2006, chapters 4, 5).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.methods.network.model.places import distances, is_placed, squared_distances

_RANGE_KM = 80.0
_SMOOTH_RANGE_KM = 800.0
_DESCRIPTOR_LENGTH = 4.0
_MOST_STEPS = 25
_TOLERANCE = 0.05


class Expectation(NamedTuple):
    """What is thought of a summary before any gauge is seen; it matters only where they are few.

    `doubt` is the standard deviation of its mean over a network, `scatter` that of a catchment
    about what its descriptors suggest, and `slope` that of a standardised descriptor's effect.
    """

    mean: float
    doubt: float
    scatter: float
    slope: float
    area_slope: float


@dataclass(frozen=True)
class Catchments:
    """(..., sites, 3) places in km, and (..., sites, descriptors) standardised, with no blanks."""

    places: Array
    descriptors: Array

    def __getitem__(self, rows: Any) -> Catchments:
        return Catchments(self.places[rows], self.descriptors[rows])


@dataclass(frozen=True)
class Kernel:
    """Variances of the four parts, and the lengths over which two of them fade."""

    slope: float
    smooth: float
    rough: float
    nugget: float
    range_km: float
    smooth_range_km: float
    lengths: Array

    @classmethod
    def from_logs(cls, logs: Array) -> Kernel:
        slope, smooth, rough, nugget, range_km, smooth_range_km = np.exp(logs[:6]).tolist()
        return cls(slope, smooth, rough, nugget, range_km, smooth_range_km, np.exp(logs[6:]))

    def parts(self, first: Catchments, second: Catchments, apart: Array) -> tuple[Array, Array]:
        """The smooth and the rough covariances of sites that are `apart` by so many km."""
        unlike = squared_distances(
            first.descriptors / self.lengths, second.descriptors / self.lengths
        )
        # Sites with no place are compared with one another by their descriptors alone.
        placed = is_placed(first.places)[..., :, None] | is_placed(second.places)[..., None, :]
        unlike += np.where(placed, np.square(apart / self.smooth_range_km), 0)
        return self.smooth * np.exp(-0.5 * unlike), self.rough * np.exp(-apart / self.range_km)

    def between(self, first: Catchments, second: Catchments) -> Array:
        """Without the regression and the nugget."""
        smooth, rough = self.parts(first, second, distances(first.places, second.places))
        return smooth + rough

    @property
    def variance(self) -> float:
        return self.smooth + self.rough + self.nugget


@dataclass(frozen=True)
class Block:
    """Some gauges, their summaries about the mean, and the known part of their covariance."""

    catchments: Catchments
    values: Array
    known: Array


def _evidence(kernel: Kernel, block: Block, apart: Array, shrunk: Mask) -> tuple[float, Array]:
    """Minus the log marginal likelihood, and its gradient in the logarithms of the parameters."""
    catchments, x = block.catchments, block.catchments.descriptors
    smooth, rough = kernel.parts(catchments, catchments, apart)
    regression = kernel.slope * x[:, shrunk] @ x[:, shrunk].T
    matrix = block.known + regression + smooth + rough
    matrix[np.diag_indices_from(matrix)] += kernel.nugget
    root, failed = lapack.dpotrf(matrix, lower=True)
    if failed:
        return np.inf, np.zeros(6 + len(kernel.lengths))
    inverse = lapack.dpotri(root, lower=True)[0]
    inverse += np.tril(inverse, -1).T
    pull = inverse @ block.values
    slack = inverse - np.outer(pull, pull)
    smooth *= slack
    rough *= slack
    finite = np.where(np.isfinite(apart), apart, 0)
    by_length = 2 * (smooth.sum(axis=0) @ x**2 - np.einsum("ij,ij->j", x, smooth @ x))
    gradient = [
        np.vdot(slack, regression),
        smooth.sum(),
        rough.sum(),
        kernel.nugget * np.trace(slack),
        np.vdot(rough, finite) / kernel.range_km,
        np.vdot(smooth, finite**2) / kernel.smooth_range_km**2,
        *by_length / kernel.lengths**2,
    ]
    return 0.5 * block.values @ pull + np.log(np.diag(root)).sum(), 0.5 * np.array(gradient)


def learn_kernel(blocks: Sequence[Block], expected: Expectation, shrunk: Mask) -> Kernel:
    """The most probable parameters, with blocks taken as independent and lognormal priors.

    The slopes of the `shrunk` descriptors share one variance; the others' are in `Block.known`.
    """
    variances = np.r_[expected.slope**2, expected.scatter**2 * np.array([0.3, 0.3, 0.4])]
    lengths = np.full(len(shrunk), _DESCRIPTOR_LENGTH)
    centre = np.log(np.r_[variances, _RANGE_KM, _SMOOTH_RANGE_KM, lengths])
    widths = np.r_[1.5, 1.5, 1.5, 1.0, 1.0, 1.0, np.ones(len(shrunk))]
    aparts = [distances(block.catchments.places, block.catchments.places) for block in blocks]
    for apart in aparts:
        np.fill_diagonal(apart, 0)

    def cost(steps: Array) -> tuple[float, Array]:
        kernel = Kernel.from_logs(centre + widths * steps)
        found = [_evidence(kernel, *each, shrunk) for each in zip(blocks, aparts, strict=True)]
        values, gradients = zip(*found, strict=True)
        return float(sum(values) + 0.5 * steps @ steps), widths * sum(gradients) + steps

    # Stopping on the gradient alone keeps the answer the same in every unit of flow.
    options = {"maxiter": _MOST_STEPS, "gtol": _TOLERANCE, "ftol": 0.0}
    bounds = [(-5.0, 5.0)] * len(centre)
    best = minimize(cost, 0 * centre, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return Kernel.from_logs(centre + widths * best.x)
