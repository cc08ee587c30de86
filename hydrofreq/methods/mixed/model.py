"""The two ways of combining kinds of flood, and limits on the curve that results.

Each kind's own maximum in every year: F = F₁F₂, the probability of union of independent causes.
Only each year's largest, labelled by kind: F = w₁G₁ + w₂G₂, with w the shares of the years.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve, design_floods
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_sf, reduced_variate
from hydrofreq.fitting.batches import dry_share_limits
from hydrofreq.numerics.roots import find_root

# Gumbel's reduced variate, from a return period of 1.0001 years to beyond the longest allowed.
_VARIATES = 2 * np.sinh(np.linspace(-0.95, 3.1, 45))
_FLOWS_BETWEEN = 8


@dataclass(frozen=True, eq=False)
class Combined(Distribution):
    """The annual maximum of `parts`: their mixture in these `shares` or, without, their product."""

    parts: tuple[Distribution, ...]
    shares: tuple[float, ...] | None

    def _sf(self, x: Array) -> Array:
        each = np.array([part.sf(x) for part in self.parts])
        if self.shares:
            return np.tensordot(self.shares, each, 1)
        return -np.expm1(np.log1p(-each).sum(axis=0))

    def _logpdf(self, x: Array) -> Array:
        below = np.array([part.cdf(x) for part in self.parts])
        others = (np.delete(below, index, axis=0).prod(axis=0) for index in range(len(below)))
        terms = zip(self.shares or others, self.parts, strict=True)
        return np.log(sum(weight * part.pdf(x) for weight, part in terms))

    def _isf(self, aep: Array) -> Array:
        """It is no less than every part's flood, and no more than every part's rarer flood."""
        least = np.min([part.isf(aep) for part in self.parts], axis=0)
        most = np.max([part.isf(aep / len(self.parts)) for part in self.parts], axis=0)

        def excess(share: Array) -> Array:
            return self._sf(least + (most - least) * np.expm1(20 * share) / np.expm1(20)) / aep - 1

        share = find_root(excess, 0.0, 1.0)
        found = least + (most - least) * np.expm1(20 * share) / np.expm1(20)
        ends = np.where(self._sf(least) <= aep, least, most)
        return np.where(np.isnan(found) | (aep >= 1), np.where(aep > 0, ends, most), found)

    def parameters(self) -> dict[str, Array]:
        return {f"share{k}": np.asarray(share) for k, share in enumerate(self.shares or (), 1)}


@dataclass(frozen=True, eq=False)
class CombinedCurve(FloodCurve):
    """Limits come from each kind's own, by variance estimates recovery (Zou and Donner, 2008).

    A flow's annual chance is a sum with a term for each kind. The distances from each term to its
    limits add as independent errors do, and so does the doubt of the shares. Where one kind rules,
    the limits are therefore that kind's. A `level` of None asks for none, and no limit is put
    below the `floor` of what is possible.
    """

    curve: Combined
    kinds: tuple[FloodCurve, ...]
    counts: tuple[int, ...]
    level: float | None
    floor: float = -np.inf

    def annual_chance(self, flow: float) -> float:
        return float(self.curve.sf(flow))

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        aep = 1 / np.array(periods, float)
        estimate = self.curve.isf(aep)
        if self.level is None:
            return design_floods(periods, estimate)
        flows, *edges = self._edges
        lower, upper = (np.interp(reduced_variate(aep), y, flows, right=np.nan) for y in edges)
        lower = np.minimum(np.maximum(lower, self.floor), estimate)
        return design_floods(periods, estimate, lower, np.maximum(upper, estimate))

    @cached_property
    def _edges(self) -> tuple[Array, Array, Array]:
        """Rising flows, and the reduced variates at which each is the lower and the upper limit."""
        periods = (1 / reduced_sf(_VARIATES)).tolist()
        bands = np.array([[one[1:] for one in kind.floods(periods)] for kind in self.kinds], float)
        known = np.unique(bands[np.isfinite(bands)])
        steps = np.arange(0, len(known) - 0.999, 1 / _FLOWS_BETWEEN)
        flows = np.interp(steps, np.arange(len(known)), known)
        with np.errstate(all="ignore"):
            lower, upper = (
                reduced_variate(np.clip(self._chance_limit(flows, bands, side), 1e-15, 1 - 1e-15))
                for side in (-1, 1)
            )
        return flows, np.maximum.accumulate(lower), np.minimum.accumulate(upper[::-1])[::-1]

    def _chance_limit(self, flows: Array, bands: Array, side: int) -> Array:
        """The lower (−1) or the upper (1) limit of each flow's annual chance."""
        each = np.array([part.sf(flows) for part in self.curve.parts])
        edges = np.array([_chance_at_edge(band[:, 1 + (side > 0)], flows, side) for band in bands])
        if self.curve.shares is None:
            rates, rate_edges = (-np.log1p(-np.minimum(one, 1 - 1e-15)) for one in (each, edges))
            return -np.expm1(-_limit_of_sum(rates.sum(axis=0), rate_edges - rates, side))
        errors = np.array(self.curve.shares)[:, None] * (edges - each)
        errors = np.vstack([errors, *self._errors_of_shares(each, np.max if side > 0 else np.min)])
        return _limit_of_sum(self.curve.sf(flows), errors, side)

    def _errors_of_shares(self, each: Array, outermost: Callable[..., Array]) -> list[Array]:
        """Years that a kind gains or loses are lost or gained by the commonest."""
        assert self.level is not None
        years, commonest = sum(self.counts), int(np.argmax(self.counts))
        errors = []
        for index, count in enumerate(self.counts):
            moves = np.array(dry_share_limits(count, years, self.level)) - count / years
            errors.append(outermost(moves[:, None] * (each[index] - each[commonest]), axis=0))
        return errors


def _limit_of_sum(total: Array, errors: Array, side: int) -> Array:
    return total + side * np.sqrt(np.square(np.maximum(side * errors, 0.0)).sum(axis=0))


def _chance_at_edge(edge: Array, flows: Array, side: int) -> Array:
    """The chance at which a band's edge passes each flow. Past its known part, the worst case."""
    known = np.isfinite(edge)
    if not known.any():
        return np.full(len(flows), float(side > 0))
    variates = _VARIATES[known]
    ends = (-np.inf, variates[-1]) if side > 0 else (variates[0], np.inf)
    return reduced_sf(np.interp(flows, edge[known], variates, *ends))
