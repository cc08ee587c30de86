"""The multiple Grubbs-Beck test for potentially influential low floods (Cohn et al., 2013)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from hydrofreq.core.arrays import Array

_OUTWARD_LEVEL, _INWARD_LEVEL = 0.005, 0.10
FEWEST_PEAKS, _FEWEST_POSITIVE = 10, 6
_LOG_OF_ZERO = -88.0
_NODES = 96
# PeakFQ approximates the noncentral t from here on, and a borderline count can turn on that.
_NEARLY_NORMAL_FREEDOM = 20


@dataclass(frozen=True, eq=False)
class LowOutliers:
    """`count` peaks lie below `threshold`, which is 0 where there are none.

    `p_values` belong to the lower half of the peaks, smallest first. They are empty where the
    record is too short, or too often zero, for the multiple test. `test` names the one that was
    applied, and `critical` is the flow at which the single test draws its line.
    """

    count: int
    threshold: float
    p_values: Array
    test: str = "mgbt"
    critical: float | None = None

    @property
    def cut(self) -> float:
        """Flows below this would have been flagged."""
        return self.threshold if self.critical is None else self.critical


def multiple_grubbs_beck(peaks: Array) -> LowOutliers:
    """Test systematic peaks, in flow units. Zeros are always low outliers.

    The threshold is the smallest peak that is kept. Where half of the peaks are zero the single
    test of Bulletin 17B is applied to the rest, as PeakFQ does.
    """
    ordered = np.sort(np.asarray(peaks, float))
    logs = np.log10(ordered[ordered > 0])
    zeros = len(ordered) - len(logs)
    if len(ordered) < FEWEST_PEAKS or len(logs) < _FEWEST_POSITIVE:
        return _lowest(ordered, zeros, np.empty(0))
    if zeros >= len(ordered) // 2:
        return single_grubbs_beck(ordered)
    p_values = _p_values(np.r_[np.full(zeros, _LOG_OF_ZERO), logs])
    return _lowest(ordered, max(zeros, _swept_count(p_values)), p_values)


def single_grubbs_beck(peaks: Array) -> LowOutliers:
    """Bulletin 17B's 10% test on the positive peaks, by a formula for its table of factors."""
    ordered = np.sort(np.asarray(peaks, float))
    logs = np.log10(ordered[ordered > 0])
    if len(logs) < _FEWEST_POSITIVE or logs[0] == logs[-1]:
        return replace(_lowest(ordered, len(ordered) - len(logs), np.empty(0)), test="gbt")
    size = math.log10(len(logs))
    factor = -0.9043 + 3.345 * math.sqrt(size) - 0.4046 * size
    critical = float(10 ** (logs.mean() - factor * logs.std(ddof=1)))
    found = _lowest(ordered, int((ordered < critical).sum()), np.empty(0))
    return replace(found, test="gbt", critical=critical)


def _lowest(ordered: Array, flagged: int, p_values: Array) -> LowOutliers:
    """A flagged peak that ties with the first one kept is kept too."""
    threshold = float(ordered[flagged]) if 0 < flagged < len(ordered) else 0.0
    count = np.count_nonzero((ordered < threshold) | (ordered <= 0))
    return LowOutliers(int(count), threshold, p_values)


def _swept_count(p_values: Array) -> int:
    outward = np.flatnonzero(p_values < _OUTWARD_LEVEL).max(initial=-1) + 1
    inward = np.cumprod(p_values < _INWARD_LEVEL).sum()
    return int(max(outward, inward))


def _p_values(logs: Array) -> Array:
    """The chance that each order statistic lies so far below those above it, in a normal sample."""
    n, half = len(logs), len(logs) // 2
    centred = logs - logs[-1]
    count = n - np.arange(1, half + 1)
    total, squares = (np.cumsum(power[::-1])[::-1][1 : half + 1] for power in (centred, centred**2))
    gap = centred[:half] - total / count
    spread = np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1))
    # Above a run of equal values any gap is infinite, and no gap is nothing.
    distance = np.maximum(gap / np.maximum(spread, 1e-12), -1e6)[:, None]

    weights, slope, offset, shift, freedom = _null_distribution(n)
    t = -slope * (distance + offset)
    beyond = special.ndtr((shift - t * (1 - 1 / (4 * freedom))) / np.sqrt(1 + t * t / freedom / 2))
    few = (freedom <= _NEARLY_NORMAL_FREEDOM) & np.isfinite(t)
    exact = 1 - special.nctdtr(freedom[few], shift[few], t[few])
    # SciPy gives NaN far out in the tails, where the approximation is as good.
    beyond[few] = np.where(np.isnan(exact), beyond[few], exact)
    return np.clip((np.nan_to_num(beyond) * weights).sum(axis=1), 0, 1)


@lru_cache(maxsize=1)
def _quadrature() -> tuple[Array, Array]:
    """Gauss-Legendre on (0, 1), through 3v² − 2v³ to crowd the nodes at the ends."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    v = (nodes + 1) / 2
    return v * v * (3 - 2 * v), weights * 3 * v * (1 - v)


@lru_cache(maxsize=128)
def _null_distribution(n: int) -> tuple[Array, ...]:
    """The statistic as a noncentral t, for each rank (rows) and each place it may fall (columns).

    Given the order statistic z, the larger values are a truncated normal sample. Their variance
    is taken as gamma, and their mean as normal once its regression on their sd is removed.
    """
    nodes, weights = _quadrature()
    rank = np.arange(1, n // 2 + 1)[:, None]
    k = n - rank
    p = special.betaincinv(rank, k + 1, nodes)
    z = special.ndtri(p)
    mean = np.exp(-z * z / 2) / math.sqrt(2 * math.pi) / (1 - p)
    raw2, raw3 = 1 + mean * z, mean * (2 + z * z)
    raw4 = 3 * raw2 + mean * z**3
    m2 = raw2 - mean**2
    m3 = raw3 - 3 * mean * raw2 + 2 * mean**3
    m4 = raw4 - 4 * mean * raw3 + 6 * mean**2 * raw2 - 3 * mean**4

    shape = m2**2 / ((m4 - m2**2) / k + 2 * m2**2 / (k * (k - 1.0)))
    sd_mean = np.sqrt(m2 / shape) * special.poch(shape, 0.5)
    covariance = m3 / (2 * sd_mean * np.sqrt(k * (k - 1.0)))
    regression = covariance / (m2 - sd_mean**2)
    residual = m2 / k - covariance * regression
    error = np.sqrt(np.where(residual > 0, residual, np.nan))
    shift = (mean - regression * sd_mean - z) / error
    return weights, np.sqrt(m2) / error, regression, shift, 2 * shape
