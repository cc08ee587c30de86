"""How well a station knows its skew, and how that weighs against a regional skew."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.methods.b17c.model.covariance import SMALL_SKEW, standard_covariance, tail_slopes
from hydrofreq.methods.b17c.model.ema import Ranges
from hydrofreq.numerics.roots import find_root

WEIGHTINGS = ("hwn", "inv", "erl")
_LONGEST_CALIBRATED = 150
_NO_SKEW = 0.04


def uncensored_mse(years: int, skew: Array) -> Array:
    """Bulletin 17B, equation 6."""
    size = np.abs(skew)
    level = np.where(size <= 0.9, -0.33 + 0.08 * size, -0.52 + 0.30 * size)
    decay = np.where(size <= 1.5, 0.94 - 0.26 * size, 0.55)
    return 10**level * (years / 10) ** -decay


def censored_mse(perception: Ranges, moments: Array) -> Array:
    """Bulletin 17B's error, scaled by what censoring does to the large-sample variance."""
    years = min(perception.years, _LONGEST_CALIBRATED)
    mse = uncensored_mse(years, moments[:, 2])
    complete = np.isinf(perception.lower).all() and np.isinf(perception.upper).all()
    if complete and years == perception.years:
        return mse
    gauged = Ranges(np.array([-np.inf]), np.array([np.inf]), np.array([years]))
    return mse * _skew_variance(perception, moments) / _skew_variance(gauged, moments)


def _skew_variance(perception: Ranges, moments: Array) -> Array:
    small = np.abs(moments[:, 2]) <= SMALL_SKEW
    points = np.r_[moments, moments[small]]
    points[: len(moments)][small, 2], points[len(moments) :, 2] = SMALL_SKEW, -SMALL_SKEW
    found = standard_covariance(perception, points)[0][:, 2, 2]
    variance, mirrored = found[: len(moments)], found[len(moments) :]
    # PeakFQ's weight runs from −1 to 0, so this extrapolates. It is kept, to agree with PeakFQ.
    weight = (moments[small, 2] - SMALL_SKEW) / (2 * SMALL_SKEW)
    variance[small] += weight * (mirrored - variance[small])
    return variance


def weight_factor(weighting: str, perception: Ranges, moments: Array) -> float:
    """W, in the regional skew's equivalent years n·W·MSE/MSE_regional, at the station's fit."""
    skew = float(moments[2])
    if weighting == "erl":
        return _effective_years(perception.years, skew) / perception.years
    if weighting == "inv" or abs(skew) < _NO_SKEW:
        return 1.0
    # The share of a push on the skew that survives, once the censored years have responded.
    response = np.eye(3) - tail_slopes(perception, moments[None])[0]
    response[2, :2] += 3, 1.5 * skew
    return float(np.linalg.det(response) / np.linalg.det(response[:2, :2]))


def _effective_years(years: int, skew: float) -> float:
    """The record length at which Griffis et al. (2004) give Bulletin 17B's error for the skew."""
    mse = uncensored_mse(years, np.asarray(skew))

    def excess(n: Array) -> Array:
        a = -17.75 / n**2 + 50.06 / n**3
        b = 3.93 / n**0.3 - 30.97 / n**0.6 + 37.1 / n**0.9
        c = -6.16 / n**0.56 + 36.83 / n**1.12 - 66.9 / n**1.68
        return (6 / n + a) * (1 + (1.5 + b) * skew**2 + (15 / 48 + c) * skew**4) - mse

    # The formula turns over at small n and large skew; the longest record that fits is meant.
    lengths = np.geomspace(2, 1e7, 120)
    last = np.flatnonzero(excess(lengths[:-1]) > 0)[-1:]
    return float(find_root(excess, lengths[last], lengths[last + 1])[0]) if last.size else np.nan
