"""The parametric bootstrap, for fits that have neither a pivot nor a regular likelihood."""

from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import never_falling
from hydrofreq.distributions.base import Distribution
from hydrofreq.intervals.limits import Fitted, LimitRequest, Limits, percentiles
from hydrofreq.numerics.sampling import exceedances_in_blocks

_RESAMPLES = 1000
_LEAST_SHARE_FITTED = 0.25


def _tail_spread(curve: Distribution, aep: Array) -> Array:
    """The rise from an ordinary flood to the design flood, which its error is proportional to."""
    tail = np.minimum(aep, 1 - aep)
    ends = np.minimum(tail, 0.1), np.clip(4 * tail, 0.2, 0.9)
    far, near = (curve.isf(np.where(aep <= 0.5, end, 1 - end)) for end in ends)
    return np.abs(far - near)


def limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    """Limits that never turn back on the way out from the median.

    The way passes the usual return periods, so that asking for fewer of them changes nothing.
    """
    usual = 1 / np.array(defaults.RETURN_PERIODS)
    way = np.r_[usual[usual > aep.min()], 1 - usual[1 - usual < aep.max()]]
    chances, asked = np.unique(np.r_[aep, way], return_inverse=True)
    found, estimates = _studentised(fitted, chances, request), fitted.curve.isf(chances)
    for outwards in (np.flatnonzero(chances <= 0.5)[::-1], np.flatnonzero(chances >= 0.5)):
        for limit in (found.lower, found.upper):
            limit[:, outwards] = never_falling(estimates[:, outwards], limit[:, outwards])
    asked = asked[: len(aep)]
    return replace(found, lower=found.lower[:, asked], upper=found.upper[:, asked])


def _studentised(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    """Studentised limits (Efron and Tibshirani, 1993, chapter 12).

    Plain percentiles of the resampled floods put the upper limit too low, since a record with a
    light tail also shows little spread. Resamples that cannot be fitted are counted.
    """
    draws = request.draws(_RESAMPLES, fitted.n)
    estimates, spreads = fitted.curve.isf(aep), _tail_spread(fitted.curve, aep)
    lower, upper = np.full((2, *estimates.shape), np.nan)
    failed = np.zeros(len(estimates), np.int64)
    for row, (estimate, spread) in enumerate(zip(estimates, spreads, strict=True)):
        blocks = []
        for exceedances in exceedances_in_blocks(request.seed, draws, fitted.n):
            refit = fitted.family.fit(fitted.method, fitted.curve.take(row).isf(exceedances))
            curves = refit.curve.take(refit.converged)
            blocks.append((curves.isf(aep) - estimate) / _tail_spread(curves, aep))
        errors = np.concatenate(blocks)
        failed[row] = draws - len(errors)
        if len(errors) / draws >= _LEAST_SHARE_FITTED:
            upper[row], lower[row] = estimate - spread * percentiles(np.sort(errors.T), request)
    return Limits("bootstrap", lower, upper, draws, failed)
