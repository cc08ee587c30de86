"""Catchment descriptors on a common scale, with blanks filled and the doubt about them kept."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask

FEWEST_KNOWN = 3
_SKEWED = 0.5
_WIDE_RATIO = 10.0
_LOCAL_GAUGES = 5


def varies(values: Array, axis: int) -> Mask:
    """Whether there are two different values along the axis, blanks aside."""
    most = np.fmax.reduce(values, axis, initial=-np.inf)
    return np.asarray(most > np.fmin.reduce(values, axis, initial=np.inf))


def informative(gauges: Array) -> Mask:
    """The descriptors that enough gauges have, and in which they differ."""
    return varies(gauges, 0) & (np.isfinite(gauges).sum(axis=0) >= FEWEST_KNOWN)


def _skewness(values: Array) -> float:
    return float(np.mean((values - values.mean()) ** 3) / values.std() ** 3)


def _log_offset(values: Array, is_area: bool) -> float:
    """What is added to a descriptor before its logarithm is taken; NaN to leave it as it is."""
    least = values.min()
    if least > 0 and (is_area or _skewness(values) > _SKEWED or values.max() > _WIDE_RATIO * least):
        closer = abs(_skewness(np.log(values))) < abs(_skewness(values))
        return 0.0 if is_area or closer else np.nan
    return float(values.mean()) if least == 0 and _skewness(values) > 2 * _SKEWED else np.nan


@dataclass(frozen=True)
class Scaling:
    """Set by the gauges alone, so that listing one more ungauged site changes no other answer."""

    offset: Array
    centre: Array
    spread: Array

    @classmethod
    def of(cls, descriptors: Array, is_area: Mask) -> Scaling:
        """From the gauges' `informative` descriptors."""
        known = [column[np.isfinite(column)] for column in descriptors.T]
        offset = np.array([_log_offset(*each) for each in zip(known, is_area, strict=True)])
        plain = cls(offset, np.zeros(len(known)), np.ones(len(known))).apply(descriptors)
        return cls(offset, np.nanmean(plain, axis=0), np.nanstd(plain, axis=0))

    def apply(self, descriptors: Array) -> Array:
        """A value that has no logarithm becomes a blank."""
        shifted = descriptors + self.offset
        logs = np.log(np.where(shifted > 0, shifted, np.nan))
        return (np.where(np.isnan(self.offset), descriptors, logs) - self.centre) / self.spread


def local_means(gauges: Array, neighbours: Integers) -> Array:
    """Each descriptor's mean over the nearest few gauges that have it, drawn a little to zero."""
    values = gauges[neighbours]
    used = np.isfinite(values) & (np.isfinite(values).cumsum(axis=1) <= _LOCAL_GAUGES)
    return np.where(used, values, 0).sum(axis=1) / (used.sum(axis=1) + 0.5)


def covariance(departures: Array) -> Array:
    """Of descriptors about their local means. A few made-up, unrelated gauges keep it regular."""
    known = np.isfinite(departures)
    filled, counts = np.where(known, departures, 0), known.sum(axis=0) + 3
    return (filled.T @ filled + 3 * np.eye(len(counts))) / np.sqrt(np.outer(counts, counts))


def filled(descriptors: Array, local: Array, among: Array) -> tuple[Array, dict[int, Array]]:
    """Blanks as their normal conditional means; and the covariance of each row that had any."""
    values, doubts = descriptors.copy(), {}
    for row in np.flatnonzero(np.isnan(descriptors).any(axis=1)).tolist():
        known = np.isfinite(descriptors[row])
        slopes = np.linalg.solve(among[np.ix_(known, known)], among[known]).T
        guess = local[row] + slopes @ (descriptors[row] - local[row])[known]
        values[row, ~known] = guess[~known]
        doubts[row] = among - slopes @ among[known]
    return values, doubts
