"""Whether the joint curves depart from a duration's own maxima by more than chance would.

Years are independent and durations are not, so each test takes the year as its unit.
"""

from __future__ import annotations

import numpy as np
from scipy.special import fdtrc, gamma, stdtr

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.gev import GEV_FAMILY
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.methods.idf.model import BEND, LEVEL, SHAPE, SLOPE, DurationGevFit
from hydrofreq.numerics.special import nonzero

# In logarithms. Under the first, a departure is not worth a warning however sure it is; over the
# second, it is worth one even in a record too short to test.
_MATERIAL, _GROSS = np.log(1.12), np.log(1.6)
_SIGNIFICANCE = 0.02
_STANDARD_ERRORS = 2.2
_JACKKNIFE_GROUPS = 40
_FEWEST_YEARS = 8
# With so many years, a duration's own shape is known well enough to be set against the curves.
_YEARS_FOR_A_SHAPE = 50
# A GEV with a shape of 1 has no mean.
_HEAVIEST_SHAPE = 0.9


def departures(fit: DurationGevFit, period: float, limits: Array) -> tuple[Array, Mask]:
    """Each duration's own intensity of this return period, and where the curves are far from it.

    `limits` is the joint model's (2, durations), NaN where there are none. A departure counts if
    it is gross; or if it is material, and either the table as a whole rejects the model or the
    duration differs from the others and lies outside the limits. A long record is also fitted with
    its own shape, and the farther of its two fits is set against the limits.
    """
    joint = fit.estimates(fit.scaling.hours, np.array([period]))[:, 0]
    years = fit.intensities.shape[1]
    groups = min(years, _JACKKNIFE_GROUPS)
    left_out = np.arange(years) % groups == np.arange(-1, groups)[:, None]
    with np.errstate(all="ignore"):
        samples = np.where(left_out[:, None], np.nan, fit.intensities)
        own = _own_intensities(samples, min(fit.point[SHAPE], _HEAVIEST_SHAPE), period)
        gaps = np.log(own / joint)
        apart = gaps - gaps.mean(axis=1, keepdims=True)
        errors = apart[1:].std(axis=0) * np.sqrt(groups - 1)
        differs = np.sign(gaps[0]) * apart[0] > _STANDARD_ERRORS * errors
        alone = np.array([_own_shape_intensity(row, period) for row in fit.intensities])
        alone = np.where(np.sign(gaps[0]) * (alone - own[0]) > 0, alone, own[0])
        outside = (alone < limits[0]) | (alone > limits[1])
        shown = _is_rejected(fit) | (differs & outside)
    return alone, np.abs(gaps[0]) > np.where(shown, _MATERIAL, _GROSS)


def _own_shape_intensity(sample: Array, period: float) -> float:
    """The GEV by L-moments, or NaN in a short record."""
    known = np.sort(sample[~np.isnan(sample)])
    if len(known) < _YEARS_FOR_A_SHAPE:
        return np.nan
    return GEV_FAMILY.estimators["lmom"](known[None]).curve.isf(1 / period).item()


def _own_intensities(samples: Array, shape: float, period: float) -> Array:
    """The GEV of a known shape by L-moments (Hosking and Wallis, 1997), along the last axis.

    One duration's own shape would be too uncertain to judge the curves by.
    """
    ordered = np.sort(samples, axis=-1)
    counts = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True)
    weights = 2 * np.arange(ordered.shape[-1]) / (counts - 1) - 1
    mean, spread = (np.nansum(x / counts, axis=-1) for x in (ordered, ordered * weights))
    xi = nonzero(np.array(shape), 1e-6)
    growth = np.exp(xi * reduced_variate(np.array(1 / period))) / gamma(1 - xi)
    return mean + spread * (growth - 1) / (2**xi - 1)


def _is_rejected(fit: DurationGevFit) -> bool:
    """Over its scale, every duration should have the same mean and the same spread."""
    hours, point = fit.scaling.hours, fit.point[None]
    whole = fit.intensities[:, (fit.intensities > 0).all(axis=0)]
    if whole.shape[1] < _FEWEST_YEARS or len(hours) < 2:
        return False
    logs = np.log(whole) - fit.scaling.log_scale(point, hours).T
    fitted = fit.scaling.derivatives(point, hours)[0][0][:, [LEVEL, BEND, SLOPE]]
    return min(hotelling_p(logs, fitted), _spread_p(logs, hours)) < _SIGNIFICANCE


def hotelling_p(logs: Array, fitted: Array) -> float:
    """Hotelling's T², on the contrasts between durations that the fit could not absorb."""
    contrasts = np.linalg.svd(fitted)[0][:, fitted.shape[1] :].T @ logs
    count, years = contrasts.shape
    if not 0 < count < years - 1:
        return 1.0
    mean = contrasts.mean(axis=1)
    squared = years * mean @ np.linalg.pinv(np.atleast_2d(np.cov(contrasts))) @ mean
    ratio = squared * (years - count) / (count * (years - 1))
    return float(fdtrc(count, years - count, ratio))


def _spread_p(logs: Array, hours: Array) -> float:
    """Student's t, on each year's slope of its distances from the medians against ln duration."""
    distances = np.abs(logs - np.median(logs, axis=1, keepdims=True))
    slopes = (np.log(hours) - np.log(hours).mean()) @ distances
    t = np.sqrt(len(slopes)) * slopes.mean() / slopes.std(ddof=1)
    return float(2 * stdtr(len(slopes) - 1, -abs(t)))
