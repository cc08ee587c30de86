"""Profile-likelihood limits on one station's floods under a joint fit (Coles, 2001).

The flood is not fixed but pulled towards a target, as if by a spring. Wherever the fit comes to
rest it is the best that has its flood, so it lies on the profile; and each search can start where
the last one ended, inside the support. The target moves until the deviance is χ²₁.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.fitting.bivariate.curves import JointEstimate, PairSample
from hydrofreq.fitting.bivariate.likelihood import PairLikelihood
from hydrofreq.intervals.limits import LimitRequest, Limits
from hydrofreq.numerics.newton import Minimum, minimise, symmetric
from hydrofreq.numerics.special import expm1_over, nonzero

# In the units of `reach`, a flood some ten thousand times as far as the design flood itself.
_FARTHEST = 10.0
_MAX_STEPS = 40
_SEARCHES_AT_ONCE = 1000
# At the very end of a shape's range the best curve touches the record, and has no derivatives.
_SHAPE_CLEARANCE = 0.05
# Where two shapes add up to less than −1, the likelihood can rise without bound.
_LEAST_OF_TWO_SHAPES = -0.475
_MAX_STALLS = 5


def flood_slopes(parameters: Array, variate: Array) -> tuple[Array, Array, Array]:
    """The flood, with its gradient and Hessian by (loc, ln scale, and shape if there is one)."""
    size, scale = parameters.shape[1], np.exp(parameters[:, 1])
    shape = nonzero(parameters[:, 2], 1e-6) if size == 3 else np.full_like(scale, 1e-6)
    factor, growth = expm1_over(shape, variate), np.exp(shape * variate)
    slope = (variate * growth - factor) / shape
    bend = (variate * variate * growth - 2 * slope) / shape
    rise = scale * (factor if size == 3 else variate)
    zero = np.zeros_like(scale)
    gradient = np.column_stack([zero + 1, rise, scale * slope])
    hessian = symmetric([[zero, zero, zero], [rise, scale * slope], [scale * bend]])
    return parameters[:, 0] + rise, gradient[:, :size], hessian[:, :size, :size]


@dataclass(frozen=True)
class _Searches:
    """One search for each limit. `reach` is asinh of the flood's distance over a signed `unit`."""

    likelihood: PairLikelihood
    place: slice
    record: Integers
    variate: Array
    estimate: Array
    unit: Array
    stiffness: float
    bounds: tuple[Array, Array]

    def reach(self, points: Array, rows: Integers) -> tuple[Array, Array, Array]:
        """The reach, with its gradient and Hessian by the station's parameters."""
        flood, gradient, hessian = flood_slopes(points[:, self.place], self.variate[rows])
        distance = (flood - self.estimate[rows]) / self.unit[rows]
        root = np.hypot(1, distance)
        slope = 1 / (self.unit[rows] * root)
        gradient = gradient * slope[:, None]
        outer = gradient[:, :, None] * gradient[:, None]
        hessian = hessian * slope[:, None, None] - outer * (distance / root)[:, None, None]
        return np.arcsinh(distance), gradient, hessian

    def pulled_to(self, target: Array, start: Array, rows: Integers) -> Minimum:
        def objective(points: Array, among: Integers) -> Array:
            stretch = self.reach(points, rows[among])[0] - target[among]
            value = self.likelihood.value(points, self.record[rows[among]])
            return value + self.stiffness * stretch**2 / 2

        def derivatives(points: Array, among: Integers) -> tuple[Array, Array]:
            gradient, hessian = self.likelihood.derivatives(points, self.record[rows[among]])
            reach, slope, bend = self.reach(points, rows[among])
            stretch, own = (reach - target[among])[:, None], self.place
            gradient[:, own] += self.stiffness * stretch * slope
            outer = slope[:, :, None] * slope[:, None]
            hessian[:, own, own] += self.stiffness * (outer + stretch[:, :, None] * bend)
            return gradient, hessian

        lower, upper = self.bounds
        return minimise(objective, start, derivatives, lower[self.record[rows]], upper)

    def limit_reach(self, best: Array, rows: Integers, wanted: float) -> Array:
        """The reach at which the root of the deviance is `wanted`; inf or NaN if there is none."""
        peak, point = self.likelihood.value(best, self.record[rows]), best.copy()
        found, outer = np.full(len(rows), np.nan), np.full(len(rows), np.inf)
        inner, last, last_root, stalls = np.zeros((4, len(rows)))
        target = np.full(len(rows), 2 * wanted / np.sqrt(self.stiffness))
        at = np.flatnonzero(np.isfinite(peak))
        for _ in range(_MAX_STEPS):
            if not at.size:
                break
            here = target[at]
            rest = self.pulled_to(here, point[at], rows[at])
            drop = self.likelihood.value(rest.point, self.record[rows[at]]) - peak[at]
            root, reach = np.sqrt(2 * np.maximum(drop, 0)), self.reach(rest.point, rows[at])[0]
            inside, outside = rest.converged & (root < wanted), rest.converged & (root >= wanted)
            done = rest.converged & (np.abs(root - wanted) < 1e-6)
            unbounded = inside & (reach > _FARTHEST)
            found[at[done]], found[at[unbounded]] = reach[done], np.inf
            inner[at[inside]], outer[at[outside]] = here[inside], here[outside]
            point[at[rest.converged]] = rest.point[rest.converged]
            stalls[at] += ~rest.converged

            secant = here + (wanted - root) * (here - last[at]) / (root - last_root[at])
            ceiling = np.where(inside, np.minimum(outer[at], here + 1), here)
            usable = (secant > inner[at]) & (secant < ceiling) & rest.converged
            target[at] = np.where(usable, secant, (inner[at] + ceiling) / 2)
            last[at], last_root[at] = np.where(rest.converged, [here, root], 0)
            at = at[~done & ~unbounded & (stalls[at] < _MAX_STALLS)]
        return found


def _bounds(likelihood: PairLikelihood, best: Array) -> tuple[Array, Array]:
    """Each row's lower bounds, and the upper bounds that all share."""
    lower, upper = likelihood.bounds(_SHAPE_CLEARANCE)
    lower = np.tile(lower, (len(best), 1))
    shapes = [one.place.stop - 1 for one in likelihood.margins if one.family.likelihood_shapes]
    if len(shapes) == 2:
        least = np.minimum(_LEAST_OF_TWO_SHAPES, best[:, shapes] - _SHAPE_CLEARANCE)
        lower[:, shapes] = np.maximum(lower[:, shapes], least)
    return lower, upper


def profile_limits(
    model: str,
    sample: PairSample,
    estimate: JointEstimate,
    side: int,
    aep: Array,
    request: LimitRequest,
) -> Limits:
    likelihood = PairLikelihood.of(model, sample, estimate.dependence)
    margin, best = likelihood.margins[side], likelihood.point(estimate.margins, estimate.m)
    record, period, upward = (index.ravel() for index in np.indices((len(best), len(aep), 2)))
    own, variate = best[record, margin.place], reduced_variate(aep)[period]
    flood = flood_slopes(own, variate)[0]
    unit = (2.0 * upward - 1) * np.hypot(np.exp(own[:, 1]), flood - own[:, 0])
    stiffness, bounds = 2.0 * margin.values.shape[1], _bounds(likelihood, best)
    searches = _Searches(likelihood, margin.place, record, variate, flood, unit, stiffness, bounds)

    lots = np.array_split(np.arange(len(record)), len(record) // _SEARCHES_AT_ONCE + 1)
    wanted = -ndtri(request.tail)
    reach = np.concatenate([searches.limit_reach(best[record[lot]], lot, wanted) for lot in lots])
    standard = (flood + unit * np.sinh(reach)).reshape(len(best), len(aep), 2)
    lower, upper = margin.centre + margin.spread * standard.transpose(2, 0, 1)
    return Limits("profile", lower, upper)
