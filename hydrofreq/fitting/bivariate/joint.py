"""One fitted pair as a distribution: joint chances, their contours, and the sum of the flows."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.gumbel import reduced_logpdf, reduced_sf, reduced_variate
from hydrofreq.fitting.bivariate.dependence import Dependence
from hydrofreq.numerics.roots import find_root
from hydrofreq.numerics.special import expm1_over, log1p_over

EVENTS = ("or", "kendall", "and")
"""Ways for a year to be worse than a pair of flows, from the commonest to the rarest."""

# Reduced variates beyond which a flow is certain to be exceeded, or never is.
_CERTAIN, _NEVER = -6.0, 200.0
_SUM_GRID = np.arange(-4, 36, 0.005)


def _with_shape(margin: LocationScale) -> tuple[Array, ...]:
    return (*margin.in_order(), np.zeros(()))[:3]


def _variate(margin: LocationScale, flow: Array) -> Array:
    loc, scale, shape = _with_shape(margin)
    with np.errstate(divide="ignore", over="ignore"):
        return np.clip(log1p_over(shape, (flow - loc) / scale), _CERTAIN, _NEVER)


def _flow(margin: LocationScale, variate: Array) -> Array:
    loc, scale, shape = _with_shape(margin)
    return loc + scale * expm1_over(shape, variate)


@dataclass(frozen=True, eq=False)
class JointDistribution:
    margins: tuple[LocationScale, LocationScale]
    dependence: Dependence
    m: Array

    def chance(self, event: str, first: Array, second: Array) -> Array:
        """The annual chance of one of `EVENTS`; 0 where it needs a flow beyond a margin's bound."""
        chance = self._chance(event, *map(_variate, self.margins, (first, second)))
        beyond = self.margins[0].sf(first) == 0, self.margins[1].sf(second) == 0
        never = beyond[0] | beyond[1] if event == "and" else beyond[0] & beyond[1]
        return np.where(never, 0.0, np.minimum(chance, 1.0))

    def _chance(self, event: str, y1: Array, y2: Array) -> Array:
        u1, u2 = np.exp(-y1), np.exp(-y2)
        shared = self.dependence.shared(u1, u2, self.m)
        v = u1 + u2 - shared
        if event == "or":
            return -np.expm1(-v)
        if event == "and":
            return reduced_sf(y1) * reduced_sf(y2) - np.exp(-v) * np.expm1(-shared)
        # 1 − K(F), where K(t) = t − (1 − τ) t ln t (Ghoudi, Khoudraji and Rivest, 1998).
        tau = self.dependence.kendall_tau(self.m)
        independent = np.where(
            v < 1e-5, v * v / 2 * (1 - 2 * v / 3), -np.expm1(-v) - v * np.exp(-v)
        )
        return independent + tau * v * np.exp(-v)

    def _on_contour(self, event: str, aep: Array | float, gap: Array) -> tuple[Array, Array]:
        """The reduced variates that differ by `gap` and give the event this chance."""
        reach = np.abs(gap) / 2

        def excess(middle: Array) -> Array:
            return np.log(self._chance(event, middle + gap / 2, middle - gap / 2) / aep)

        middle = find_root(excess, -4 - reach, 25 + reach)
        return middle + gap / 2, middle - gap / 2

    def _gaps(self, aep: Array | float) -> Array:
        """Differences of the variates that span a contour, closest together at its corner."""
        return (6 - np.log(aep)) * np.sinh(np.linspace(-4, 4, 161)) / np.sinh(4)

    def contour(self, event: str, aep: float) -> tuple[Array, Array]:
        """The pairs of flows at which the event has this chance."""
        y1, y2 = self._on_contour(event, aep, self._gaps(aep))
        return _flow(self.margins[0], y1), _flow(self.margins[1], y2)

    def most_likely(self, event: str, aep: Array) -> tuple[Array, Array]:
        """The densest point of each contour (Salvadori, De Michele and Durante, 2011)."""
        gaps, every = self._gaps(aep[:, None]), np.arange(len(aep))
        shapes = [_with_shape(margin)[2] for margin in self.margins]
        for _ in range(5):
            y1, y2 = self._on_contour(event, aep[:, None], gaps)
            with np.errstate(all="ignore"):
                density = self.dependence.logpdf(y1, y2, self.m) - shapes[0] * y1 - shapes[1] * y2
            best = np.nan_to_num(density, nan=-np.inf).argmax(axis=1)
            beside = (np.maximum(best - 1, 0), np.minimum(best + 1, gaps.shape[1] - 1))
            gaps = np.linspace(gaps[every, beside[0]], gaps[every, beside[1]], 41, axis=1)
        return _flow(self.margins[0], y1[every, best]), _flow(self.margins[1], y2[every, best])

    def sum_isf(self, aep: Array) -> Array:
        """The value that the sum of the two flows exceeds with this chance.

        It integrates over the station of smaller scale, along which the other's chance of making
        up the rest changes slowly enough for the grid even at the largest m.
        """
        smaller, larger = sorted(self.margins, key=lambda margin: float(margin.in_order()[1]))
        flows, u = _flow(smaller, _SUM_GRID), np.exp(-_SUM_GRID)
        weights = np.exp(reduced_logpdf(_SUM_GRID))
        weights /= weights.sum()
        # By Boole's inequality the answer lies between these sums.
        low, high = (
            _flow(smaller, variate) + _flow(larger, variate)
            for variate in (reduced_variate((1 + aep) / 2), reduced_variate(aep / 3))
        )

        def excess(share: Array) -> Array:
            rest = _variate(larger, (low + share * (high - low))[:, None] - flows)
            below = self.dependence.conditional_cdf(u, np.exp(-rest), self.m)
            return np.log((weights * (1 - below)).sum(axis=1) / aep)

        share = find_root(excess, np.zeros_like(aep), np.ones_like(aep), 1e-10)
        return low + share * (high - low)
