"""Sample moments, L-moments and plotting positions, along the last axis.

Sums are taken row by row and not by matrix products, whose rounding depends on the size of the
batch: a station must get the same digits alone as in a region.
"""

from functools import lru_cache

import numpy as np

from hydrofreq.core.arrays import Array


def row_mean(values: Array) -> Array:
    """The mean of each row, as a column."""
    return values.sum(axis=-1, keepdims=True) / values.shape[-1]


def mean_and_sd(sample: Array) -> tuple[Array, Array]:
    """Mean and standard deviation (divisor n − 1), as columns."""
    mean = row_mean(sample)
    squares = np.square(sample - mean).sum(axis=-1, keepdims=True)
    return mean, np.sqrt(squares / (sample.shape[-1] - 1))


def product_moments(sample: Array) -> tuple[Array, Array, Array]:
    """Mean, standard deviation and skew with the factor n²/((n − 1)(n − 2)), as columns."""
    n = sample.shape[-1]
    mean, sd = mean_and_sd(sample)
    z = (sample - mean) / sd
    return mean, sd, row_mean(z * z * z) * n * n / ((n - 1) * (n - 2))


@lru_cache(maxsize=512)
def lmoment_weights(n: int, count: int) -> Array:
    """(count, n) weights that turn a sorted sample into its unbiased L-moments.

    They are discrete Legendre polynomials over n (Hosking and Balakrishnan, 2015).
    """
    position = 2.0 * np.arange(n) - (n - 1)
    weights = [np.ones(n), position / (n - 1)]
    for r in range(2, count):
        weights.append(
            ((2 * r - 1) * position * weights[-1] - (r - 1) * (n + r - 1) * weights[-2])
            / (r * (n - r))
        )
    return np.array(weights[:count]) / n


def lmoment_ratios(ordered: Array, count: int) -> tuple[Array, ...]:
    """l₁, l₂, t₃, t₄, … of sorted rows, `count` of them, as columns (Hosking, 1990)."""
    mean = row_mean(ordered)
    centred = ordered - mean
    l2, *higher = (
        (centred * weights).sum(axis=-1, keepdims=True)
        for weights in lmoment_weights(ordered.shape[-1], count)[1:]
    )
    return (mean, l2, *(moment / l2 for moment in higher))


def exceedance_positions(n: int, constant: float = 0.0) -> Array:
    """Exceedance probabilities of n values in rising order: (rank − a)/(n + 1 − 2a)."""
    return (np.arange(n, 0, -1) - constant) / (n + 1 - 2 * constant)


def straight_line(x: Array, y: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """Intercept and slope of each row's least-squares line, as columns."""
    weights = np.ones(1) if weights is None else weights
    x, y, weights = np.broadcast_arrays(x, y, weights)
    total = row_mean(weights)
    x_mean, y_mean = row_mean(weights * x) / total, row_mean(weights * y) / total
    lever = weights * (x - x_mean)
    slope = row_mean(lever * (y - y_mean)) / row_mean(lever * (x - x_mean))
    return y_mean - slope * x_mean, slope
