"""Bulletin 17C from end to end: screen the low floods, fit, weight the skew, give limits."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import say
from hydrofreq.fitting import low_outliers
from hydrofreq.fitting.low_outliers import LowOutliers
from hydrofreq.methods.b17c.model import skew
from hydrofreq.methods.b17c.model.covariance import standard_covariance
from hydrofreq.methods.b17c.model.ema import Ranges, expected_moments
from hydrofreq.methods.b17c.model.limits import LogLimits, confidence_limits

_FEWEST_EXACT = 3
_WIDEST_SKEW = 1.5
# A matrix with no variance at all in the skew would not be positive definite.
_LEAST_MSE = 1e-12


@dataclass(frozen=True)
class RegionalSkew:
    """`weighting` is one of `skew.WEIGHTINGS`, or None to use the regional skew alone."""

    skew: float
    mse: float
    weighting: str | None


@dataclass(frozen=True, eq=False)
class MomentFit:
    """The fitted (mean, variance, skew) of log₁₀ flow, and the steps that led to them."""

    moments: Array
    station_moments: Array
    station_mse: float
    weight_factor: float | None
    regional: RegionalSkew | None
    low_outliers: LowOutliers
    perception: Ranges

    def limits(self, aep: Array, level: float) -> LogLimits:
        with np.errstate(all="ignore"):
            try:
                return confidence_limits(self.moments, self._covariance, aep, level)
            except np.linalg.LinAlgError:
                return LogLimits(aep * np.nan, aep * np.nan, solved=False)

    def _covariance(self, moments: Array) -> tuple[Array, Mask]:
        moments = np.c_[moments[:, :2], np.clip(moments[:, 2], -_WIDEST_SKEW, _WIDEST_SKEW)]
        covariance, solved = standard_covariance(self.perception, moments)
        if self.regional:
            mse, own = max(self.regional.mse, _LEAST_MSE), np.zeros(len(moments))
            if self.regional.weighting:
                own = mse / (mse + _station_mse(self.perception, moments, self.low_outliers))
            covariance[:, 2, :] *= own[:, None]
            covariance[:, :, 2] *= own[:, None]
            covariance[:, 2, 2] += (1 - own) ** 2 * mse
        return covariance, solved


def screen_low_outliers(known: FloodYears, test: str = "mgbt", fixed: float = 0.0) -> LowOutliers:
    """The low outliers by `test` (mgbt, gbt, fixed or none), counted over all years.

    The tests see the gauged peaks, and any "less than" that is surely below all of them.
    """
    gauged = known.lower[known.systematic & known.exact]
    bounds = known.upper[known.systematic & known.below]
    sample = np.r_[gauged, bounds[bounds <= gauged.min()]] if gauged.size else gauged
    if test == "mgbt":
        found = low_outliers.multiple_grubbs_beck(sample)
    elif test == "gbt":
        found = low_outliers.single_grubbs_beck(sample)
    else:
        found = LowOutliers(0, fixed if test == "fixed" else 0.0, np.empty(0), test)
    positive = known.lower[known.exact & (known.lower > 0)]
    if not found.threshold and (known.upper == 0).any() and positive.size:
        found = replace(found, threshold=float(positive.min()))  # zero has no logarithm
    return replace(found, count=int((known.upper < found.cut).sum()))


def fit_curve(known: FloodYears, low: LowOutliers, regional: RegionalSkew | None) -> MomentFit:
    censored = known.upper < low.cut
    with np.errstate(divide="ignore"):
        lower = np.log10(np.where(censored, 0.0, known.lower))
        upper = np.log10(np.where(censored, low.threshold, known.upper))
        seen_from = np.maximum(known.perception_lower, low.cut)
        seen_to = np.maximum(known.perception_upper, seen_from)
        perception = Ranges.of(np.log10(seen_from), np.log10(seen_to))
    is_exact = lower == upper
    exact = lower[is_exact & (known.upper > 0)]
    ranges = Ranges.of(lower[~is_exact], upper[~is_exact])
    _require_spread(exact, low)

    station = _converged(expected_moments(exact, ranges), low)
    mse, factor = _station_weights(perception, station, low, regional)
    moments = station
    if regional:
        share = 1.0 if factor is None else factor * mse / (factor * mse + regional.mse)
        moments = _converged(expected_moments(exact, ranges, regional.skew, share), low)
    return MomentFit(moments, station, mse, factor, regional, low, perception)


def _require_spread(exact: Array, low: LowOutliers) -> None:
    where = say("above zero")
    if low.threshold:
        where = say("at or above the low-outlier threshold of {flow}", flow=number(low.threshold))
    advice = (
        say("Give a lower [[--low-outlier-threshold]]") if low.count else say("Check the record")
    )
    if len(exact) < _FEWEST_EXACT:
        raise InputError(
            say(
                "a skew needs {least} exactly known peaks {where}, and there are {count}. "
                "{advice}, or use a longer one.",
                least=_FEWEST_EXACT,
                where=where,
                count=len(exact),
                advice=advice,
            )
        )
    if np.ptp(exact) < 1e-9:
        raise InputError(
            say(
                "all the peaks {where} are equal, so no curve can be fitted. {advice}.",
                where=where,
                advice=advice,
            )
        )


def _converged(moments: Array | None, low: LowOutliers) -> Array:
    if moments is None:
        advice = (
            say("Try another [[--low-outlier-threshold]].")
            if low.count
            else say("Try other thresholds.")
        )
        raise InputError(
            say(
                "the expected moments do not converge: too much is censored. {advice}",
                advice=advice,
            )
        )
    return moments


def _station_mse(perception: Ranges, moments: Array, low: LowOutliers) -> Array:
    # The multiple test picks its threshold from the data, which the large-sample theory ignores.
    if low.test == "mgbt" and low.count:
        return skew.uncensored_mse(perception.years, moments[:, 2])
    return skew.censored_mse(perception, moments)


def _station_weights(
    perception: Ranges, station: Array, low: LowOutliers, regional: RegionalSkew | None
) -> tuple[float, float | None]:
    """The station skew's mean square error, and the factor W where skews are weighted."""
    weighting = regional.weighting if regional else None
    with np.errstate(all="ignore"):
        try:
            mse = float(_station_mse(perception, station[None], low)[0])
        except np.linalg.LinAlgError:
            mse = np.nan
        if weighting is None:
            return mse, None
        factor = skew.weight_factor(weighting, perception, station)
    if not (0 < mse < np.inf and 0 < factor < np.inf):
        raise InputError(
            say(
                "the station skew, {skew:.2f}, cannot be weighted by {rule} on this record. Try "
                "another [[--weighting]], or [[--skew regional]].",
                skew=float(station[2]),
                rule=weighting.upper(),
            )
        )
    return mse, factor
