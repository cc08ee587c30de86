"""Limits on the joint curves, by resampling whole years.

One storm often gives a year's maxima at several durations, so a year is drawn with all of them.
The limits are studentised (Efron and Tibshirani, 1993, chapter 12) by the sandwich standard error
that treats each year as a cluster; plain percentiles put the upper limit far too low.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, stdtrit

from hydrofreq.core.arrays import Array
from hydrofreq.intervals.limits import LimitRequest, percentiles
from hydrofreq.methods.idf.model import DurationGevFit, DurationLikelihood
from hydrofreq.numerics.sampling import generator

_RESAMPLES = 1000
_LEAST_SHARE_FITTED = 0.75
# A resample that misses the wettest years of a short record can fit a bounded tail with almost no
# error, and so give an absurd limit. Its error is kept to this share of the record's own.
_LEAST_ERROR = 1 / 3
# So many values at a time stay in the processor's cache.
_VALUES_AT_ONCE = 30_000
# In log-likelihood: a hundredth of a standard error.
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Resamples:
    """Fits to resampled years, and their covariances. The first row is the record's own."""

    fit: DurationGevFit
    request: LimitRequest
    points: Array
    covariances: Array
    drawn: int

    @property
    def failed(self) -> int:
        return self.drawn + 1 - len(self.points)

    def limits(self, hours: Array, periods: Array) -> Array:
        """(2, durations, periods) intensities, NaN where there are no limits."""
        if self.failed > (1 - _LEAST_SHARE_FITTED) * self.drawn:
            return np.full((2, len(hours), len(periods)), np.nan)
        scaling = self.fit.scaling
        widened = replace(self.request, level=1 - 2 * self._tail)
        with np.errstate(all="ignore"):
            found = scaling.intensities(self.points, hours, periods)
            gradient = scaling.log_intensity_gradient(self.points, hours, periods)
            errors = np.sqrt(((gradient @ self.covariances[:, None]) * gradient).sum(axis=-1))
            errors = np.maximum(errors, _LEAST_ERROR * errors[0])
            ratios = found[0] / found[1:]

            def reach(gaps: Array) -> Array:
                pivots = np.sort(np.moveaxis(gaps / errors[1:], 0, -1))
                return errors[0] * percentiles(pivots, widened)

            # Logarithms keep the lower limit above zero, but would let the upper one run away.
            lower = np.exp(np.minimum(reach(np.log(ratios))[0], 0))
            upper = 1 + np.maximum(reach(ratios - 1)[1], 0)
        return np.where(
            found[0] > 0, self.fit.typical * found[0] * np.stack([lower, upper]), np.nan
        )

    @property
    def _tail(self) -> float:
        """Resamples scatter less than new records would, so the percentiles are moved out as
        Student's t moves the normal's (Hesterberg, 2015), but at most to half the tail."""
        years, tail = self.fit.intensities.shape[1], self.request.tail
        freedom = max(years - len(self.fit.point), 1)
        return max(float(ndtr(np.sqrt(years / freedom) * stdtrit(freedom, tail))), tail / 2)


def resample(fit: DurationGevFit, request: LimitRequest, usual: int = _RESAMPLES) -> Resamples:
    sample = fit.intensities / fit.typical
    years, draws = sample.shape[1], request.draws(usual, sample.size)
    picks = generator(request.seed, "years of rain", years).integers(years, size=(draws, years))
    picks = np.vstack([np.arange(years), picks])
    points, covariances = [], []
    for chunk in np.array_split(picks, min(len(picks), 1 + draws * sample.size // _VALUES_AT_ONCE)):
        likelihood = DurationLikelihood(fit.scaling, sample[:, chunk].transpose(1, 0, 2).copy())
        found = likelihood.search(np.tile(fit.point, (len(chunk), 1)), _TOLERANCE)
        rows = np.flatnonzero(found.converged)
        points.append(found.point[rows])
        covariances.append(_sandwich(likelihood, found.point[rows], rows))
    return Resamples(fit, request, np.vstack(points), np.vstack(covariances), draws)


def _sandwich(likelihood: DurationLikelihood, points: Array, rows: Array) -> Array:
    """(m, 5, 5) covariances. A parameter at one of its bounds is taken as known."""
    with np.errstate(all="ignore"):
        scores, hessian = likelihood.scores_and_hessian(points, rows)
    lower, upper = likelihood.scaling.bounds
    free = (points > lower) & (points < upper)
    hessian = np.where(free[:, :, None] & free[:, None, :], hessian, np.eye(5))
    influence = np.linalg.solve(hessian, (scores * free[:, None, :]).transpose(0, 2, 1))
    return influence @ influence.transpose(0, 2, 1)
