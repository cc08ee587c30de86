"""The equations that drainage manuals ask for, by least squares in logarithms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.methods.idf.maxima import RainMaxima

_SEARCH_POINTS = 33
_SEARCH_ROUNDS = 7


@dataclass(frozen=True)
class PowerLaw:
    """i = A·d^B at one return period, with d in hours, as Environment Canada publishes it.

    The errors are from the design intensities; the mean and the largest are shares of them.
    """

    return_period: float
    A: float
    B: float
    standard_error: float | None
    mean_error: float
    largest_error: float


@dataclass(frozen=True)
class GeneralEquation:
    """i = k·T^m/(d + c)^n, with d and c in minutes. The errors are shares of the design values."""

    k: float
    m: float
    c: float
    n: float
    mean_error: float
    largest_error: float


def power_law(hours: Array, period: float, intensities: Array) -> PowerLaw:
    exponent, log_coefficient = np.polyfit(np.log(hours), np.log(intensities), 1)
    gaps = np.abs(np.exp(log_coefficient) * hours**exponent - intensities)
    freedom, shares = len(hours) - 2, gaps / intensities
    return PowerLaw(
        period,
        float(np.exp(log_coefficient)),
        float(exponent),
        float(np.sqrt(gaps @ gaps / freedom)) if freedom else None,
        float(shares.mean()),
        float(shares.max()),
    )


def design_points(hours: Array, periods: Array, intensities: Array) -> Array:
    """(3, points): the minutes, return period and intensity of each cell of a design table."""
    return np.stack(np.broadcast_arrays(60 * hours[:, None], periods, intensities)).reshape(3, -1)


def ranked_points(maxima: RainMaxima) -> Array:
    """The same for each observation, at T = (n + 1)/rank within its duration."""
    parts = []
    for duration, row in zip(maxima.durations, maxima.intensities, strict=True):
        falling = np.sort(row[~np.isnan(row)])[::-1]
        periods = (len(falling) + 1) / np.arange(1, len(falling) + 1)
        parts.append(np.stack([np.full(len(falling), duration.minutes), periods, falling]))
    points = np.hstack(parts)
    return points[:, points[2] > 0]


def general_equation(points: Array, design: Array) -> GeneralEquation:
    """Fitted to `points` and judged on `design`. With two durations, c is zero.

    For a given c the fit is linear, so only c is searched for, from 0 to the longest duration.
    """
    minutes, periods, intensities = points
    logs, shortest = np.log(intensities), minutes.min()

    def terms(minutes: Array, periods: Array, c: float) -> Array:
        return np.column_stack([np.ones(len(minutes)), np.log(periods), -np.log(minutes + c)])

    def solve(c: float) -> tuple[float, Array]:
        matrix = terms(minutes, periods, c)
        found = np.linalg.lstsq(matrix, logs, rcond=None)[0]
        return float(((matrix @ found - logs) ** 2).sum()), found

    c, low, high = 0.0, shortest, shortest + minutes.max()
    for _ in range(_SEARCH_ROUNDS if len(np.unique(minutes)) > 2 else 0):
        grid = np.geomspace(low, high, _SEARCH_POINTS)
        best = int(np.argmin([solve(total - shortest)[0] for total in grid]))
        c = float(grid[best] - shortest)
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, _SEARCH_POINTS - 1)]
    log_k, m, n = found = solve(c)[1]
    shares = np.abs(np.exp(terms(design[0], design[1], c) @ found) / design[2] - 1)
    return GeneralEquation(
        float(np.exp(log_k)), float(m), c, float(n), float(shares.mean()), float(shares.max())
    )
