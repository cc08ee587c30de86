"""Profile-likelihood limits: the floods at which the best curve is just rejected (Coles, 2001)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import Distribution, LocationScale
from hydrofreq.distributions.gamma import Gamma
from hydrofreq.distributions.weibull import Weibull
from hydrofreq.intervals.limits import Fitted, LimitRequest, Limits
from hydrofreq.numerics.newton import Minimum, columns, minimise

# In the units of `reach` below, a flood some ten thousand scales from the estimate.
_FARTHEST = 10.0
_MAX_STEPS = 40


@dataclass(frozen=True)
class _ThroughTwoQuantiles:
    """Location-scale curves, each set by its flood, a second quantile and its shape.

    Holding a quantile among the smaller floods, and not the location, keeps the lower end of the
    support clear of the record while the design flood moves.
    """

    fitted: LocationScale
    aep: Array
    shapes: tuple[float, ...]

    def start(self) -> Array:
        shape = map(self._recode, self.fitted.in_order()[2:])
        return np.hstack([np.zeros_like(self.aep), *shape])

    def _recode(self, shape: Any) -> Any:
        """Between a shape and its coordinate, either way. Weibull curves move with 1/shape."""
        return 1 / shape if isinstance(self.fitted, Weibull) else shape

    def bounds(self) -> tuple[list[float], list[float]]:
        ends = sorted(map(self._recode, self.shapes))
        return [-np.inf, *ends[:1]], [np.inf, *ends[1:]]

    def curve(self, reach: Array, points: Array, rows: Integers) -> Distribution:
        fitted, aep = self.fitted.take(rows), self.aep[rows]
        loc, scale, *_ = fitted.in_order()
        nudge, *coded = columns(points)
        shape = [self._recode(value) for value in coded]
        both = np.hstack([aep, np.where(aep < 0.7, 0.95, 0.3)])
        flood, anchor = columns(loc + scale * fitted.standard_isf(both))
        unit = np.abs(flood - anchor) / 2
        flood, anchor = flood + unit * np.sinh(reach), anchor + np.minimum(unit, scale) * nudge
        at_flood, at_anchor = columns(fitted.of(0, 1, *shape).standard_isf(both))
        new_scale = (flood - anchor) / (at_flood - at_anchor)
        return fitted.of(anchor - new_scale * at_anchor, new_scale, *shape)


@dataclass(frozen=True)
class _ThroughOneQuantile:
    """Gamma curves, each set by its flood and the logarithm of its shape."""

    fitted: Gamma
    aep: Array

    def start(self) -> Array:
        return np.log(self.fitted.shape)

    def bounds(self) -> tuple[list[float], list[float]]:
        return [-np.inf], [np.inf]

    def curve(self, reach: Array, points: Array, rows: Integers) -> Distribution:
        fitted, aep, shape = self.fitted.take(rows), self.aep[rows], np.exp(points)
        flood = fitted.isf(aep) * np.exp(np.sinh(reach) / np.sqrt(fitted.shape))
        return Gamma(flood / Gamma(np.asarray(1.0), shape).isf(aep), shape)


def _chart(
    fitted: Fitted, record: Integers, aep: Array
) -> _ThroughTwoQuantiles | _ThroughOneQuantile:
    curve = fitted.curve.take(record)
    if isinstance(curve, Gamma):
        return _ThroughOneQuantile(curve, aep)
    assert isinstance(curve, LocationScale)
    shapes = fitted.family.likelihood_shapes or ()
    if shapes:
        # At the very edge of the range the best curve touches the record, and has no derivatives.
        margin = 0.05 * min(abs(end) for end in shapes)
        shapes = (shapes[0] + margin, shapes[1] - margin)
    return _ThroughTwoQuantiles(curve, aep, shapes)


def limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    """Walk each flood outward from its estimate, re-maximising, until the deviance is χ²₁."""
    peak = fitted.observations.log_likelihood(fitted.curve)
    record, period, upward = (index.ravel() for index in np.indices((len(peak), len(aep), 2)))
    chart = _chart(fitted, record, aep[period, None])
    direction, target = 2.0 * upward - 1, -ndtri(request.tail)

    def best_curves(reach: Array, starts: list[Array], rows: Integers) -> Minimum:
        def drop(points: Array, among: Integers) -> Array:
            curve = chart.curve((direction[rows] * reach)[among, None], points, rows[among])
            records = record[rows[among]]
            return peak[records] - fitted.observations.log_likelihood(curve, records)

        drops = np.nan_to_num([drop(start, np.arange(len(rows))) for start in starts], nan=np.inf)
        start = np.array(starts)[drops.argmin(axis=0), np.arange(len(rows))]
        return minimise(drop, start, None, *chart.bounds(), tolerance=1e-8, max_steps=40)

    # For the nearest points known inside and outside the limit: reach, root deviance, parameters.
    inner, inner_root, inner_point = np.zeros(len(record)), np.zeros(len(record)), chart.start()
    outer, outer_root, outer_point = inner + np.inf, inner + np.inf, chart.start()
    reach = np.full(len(record), 1.5 / np.sqrt(fitted.n))
    found = np.full(len(record), np.nan)
    rows = np.arange(len(record))
    for step in range(_MAX_STEPS):
        here = reach[rows]
        lighter = np.clip(0.7 * inner_point[rows], *chart.bounds())  # in case both are impossible
        best = best_curves(here, [inner_point[rows], outer_point[rows], lighter], rows)
        root = np.sqrt(2 * np.maximum(best.value, 0))
        # A search that stalled has only bounded the deviance: it can vouch for inside alone.
        inside, outside = root < target, (root >= target) & best.converged
        for side, known in (
            (inside, (inner, inner_root, inner_point)),
            (outside, (outer, outer_root, outer_point)),
        ):
            for store, value in zip(known, (here, root, best.point), strict=True):
                store[rows[side]] = value[side]

        done = best.converged & (np.abs(root - target) < 1e-5)
        curves = chart.curve((direction[rows] * here)[:, None], best.point, rows)
        found[rows[done]] = curves.isf(aep[period[rows], None])[done, 0]
        unbounded = inside & (here >= _FARTHEST)
        found[rows[unbounded]] = direction[rows[unbounded]] * np.inf

        onward = _next_reach(
            inner[rows], inner_root[rows], outer[rows], outer_root[rows], target, step
        )
        reach[rows] = np.where(inside | outside, onward, (inner[rows] + here) / 2)
        rows = rows[~done & ~unbounded]
        if not rows.size:
            break
    lower, upper = found.reshape(len(peak), len(aep), 2).transpose(2, 0, 1)
    return Limits("profile", lower, upper)


def _next_reach(
    inner: Array, inner_root: Array, outer: Array, outer_root: Array, target: float, step: int
) -> Array:
    """False position once the limit is bracketed, and before that a bounded stride outward."""
    stride = inner * np.clip(1.05 * target / inner_root, 1.02, 3.0)
    share = (target - inner_root) / (outer_root - inner_root)
    if step % 3 == 2:
        # Overshooting now and then moves the end that false position would leave behind.
        share = np.where(share < 0.5, np.minimum(2 * share, 0.5), np.maximum(2 * share - 1, 0.5))
    bracketed = inner + (outer - inner) * share
    return np.where(
        np.isfinite(outer), bracketed, np.minimum(stride, np.minimum(inner + 1, _FARTHEST))
    )
