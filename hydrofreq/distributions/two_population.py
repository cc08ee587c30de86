"""Two Gumbel populations, for regions where cyclones bring a second kind of flood.

Either likelihood is unbounded as one population shrinks onto an observation. Following Hathaway
(1985), the ratio of the scales is confined: the second population is the wider, by at most 20.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions import gumbel
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Estimate, Family, only_where
from hydrofreq.distributions.gumbel import reduced_cdf, reduced_logpdf, reduced_sf, reduced_variate
from hydrofreq.numerics.moments import mean_and_sd, row_mean
from hydrofreq.numerics.newton import Minimum, columns, from_gradient, minimise
from hydrofreq.numerics.roots import find_root

_WIDEST = np.log(20.0)
_LEAST_ORDINARY_SHARE = 0.3
_NEARLY_AS_LIKELY = 3.0  # in log-likelihood: a twentieth
_ONE_POPULATION = say("the record shows no second population, so this is the plain Gumbel")


@dataclass(frozen=True, eq=False)
class TwoGumbels(Distribution):
    loc1: Array
    scale1: Array
    loc2: Array
    scale2: Array

    @abstractmethod
    def score(self, x: Array) -> list[Array]:
        """The derivatives of ln f by loc1, ln scale1, loc2, ln scale2 and any weight."""

    @abstractmethod
    def ordinary_chance(self, x: Array) -> Array:
        """The chance that a flood of this size belongs to the first population."""

    def _variates(self, x: Array) -> tuple[Array, Array]:
        return (x - self.loc1) / self.scale1, (x - self.loc2) / self.scale2

    def _isf(self, aep: Array) -> Array:
        def each_at(aep: Array) -> tuple[Array, Array]:
            y = reduced_variate(aep)
            return self.loc1 + self.scale1 * y, self.loc2 + self.scale2 * y

        def mismatch(y: Array) -> Array:
            x = self.loc1 + self.scale1 * y
            return np.where(aep < 0.5, np.log(aep / self._sf(x)), np.log(self._cdf(x) / (1 - aep)))

        least, most = np.minimum(*each_at(aep)), np.maximum(*each_at(aep / 2))
        y = find_root(mismatch, self._variates(least)[0] - 0.1, self._variates(most)[0] + 0.1)
        return np.where(np.isinf(least), least, self.loc1 + self.scale1 * y)

    def is_valid(self) -> Mask:
        return (self.scale1 > 0) & (self.scale2 > 0)

    def special_cases(self) -> dict[str, Mask]:
        return {_ONE_POPULATION: (self.loc1 == self.loc2) & (self.scale1 == self.scale2)}


@dataclass(frozen=True, eq=False)
class GumbelMixture(TwoGumbels):
    """F = weight·F₁ + (1 − weight)·F₂: a year's flood is ordinary or else cyclonic."""

    weight: Array

    def _mix(self, function: Callable[[Array], Array], x: Array) -> Array:
        first, second = self._variates(x)
        return self.weight * function(first) + (1 - self.weight) * function(second)

    def _sf(self, x: Array) -> Array:
        return self._mix(reduced_sf, x)

    def _cdf(self, x: Array) -> Array:
        return self._mix(reduced_cdf, x)

    def _log_parts(self, first: Array, second: Array) -> tuple[Array, Array]:
        return (
            np.log(self.weight / self.scale1) + reduced_logpdf(first),
            np.log((1 - self.weight) / self.scale2) + reduced_logpdf(second),
        )

    def _logpdf(self, x: Array) -> Array:
        return np.logaddexp(*self._log_parts(*self._variates(x)))

    def ordinary_chance(self, x: Array) -> Array:
        floored = (np.maximum(y, -300.0) for y in self._variates(x))
        return expit(np.subtract(*self._log_parts(*floored)))

    def score(self, x: Array) -> list[Array]:
        # Far below a population its share is exactly zero; the floor keeps 0·inf out.
        first, second = (np.maximum(y, -300.0) for y in self._variates(x))
        ordinary = self.ordinary_chance(x)
        pull1, pull2 = -np.expm1(-first) * ordinary, -np.expm1(-second) * (1 - ordinary)
        return [
            pull1 / self.scale1,
            pull1 * first - ordinary,
            pull2 / self.scale2,
            pull2 * second - (1 - ordinary),
            ordinary / self.weight - (1 - ordinary) / (1 - self.weight),
        ]

    def is_valid(self) -> Mask:
        return super().is_valid() & (self.weight >= 0) & (self.weight <= 1)


class TCEV(TwoGumbels):
    """F = F₁·F₂: the larger of two floods each year (Rossi, Fiorentino and Versace, 1984)."""

    def _intensity(self, x: Array) -> Array:
        first, second = self._variates(x)
        return np.exp(-first) + np.exp(-second)

    def _sf(self, x: Array) -> Array:
        return -np.expm1(-self._intensity(x))

    def _cdf(self, x: Array) -> Array:
        return np.exp(-self._intensity(x))

    def _logpdf(self, x: Array) -> Array:
        first, second = self._variates(x)
        rates = np.logaddexp(-first - np.log(self.scale1), -second - np.log(self.scale2))
        return rates - self._intensity(x)

    def ordinary_chance(self, x: Array) -> Array:
        first, second = self._variates(x)
        return expit(second - first + np.log(self.scale2 / self.scale1))

    def score(self, x: Array) -> list[Array]:
        first, second = self._variates(x)
        ordinary = self.ordinary_chance(x)
        pull1, pull2 = ordinary - np.exp(-first), 1 - ordinary - np.exp(-second)
        return [
            pull1 / self.scale1,
            pull1 * first - ordinary,
            pull2 / self.scale2,
            pull2 * second - (1 - ordinary),
        ]


def _build(curve: type[TwoGumbels], points: Array) -> TwoGumbels:
    """From (loc1, ln scale1, loc2 − loc1, ln scale2/scale1, weight), where the guards are boxes."""
    loc, log_scale, gap, log_ratio, *weight = columns(points)
    return curve(loc, np.exp(log_scale), loc + gap, np.exp(log_scale + log_ratio), *weight)


def _fit(
    curve: type[TwoGumbels],
    ordered: Array,
    starts: Callable[[Array], list[Array]],
    single: Callable[[Array, Array], list[Array]],
    bounds: tuple[Sequence[float], Sequence[float]],
) -> Estimate:
    """The best maximum from several starts, or the `single` Gumbel if none beats it."""
    loc, scale = gumbel.by_likelihood(ordered).curve.parameters().values()
    sample = (ordered - loc) / scale

    def objective(points: Array, rows: Integers) -> Array:
        return -_build(curve, points).logpdf(sample[rows]).sum(axis=1)

    def gradient(points: Array, rows: Integers) -> Array:
        total = -np.stack(
            [part.sum(axis=1) for part in _build(curve, points).score(sample[rows])], 1
        )
        total[:, :2] += total[:, 2:4]
        return total

    plain = np.hstack(single(np.zeros_like(loc), np.ones_like(loc)))
    best = Minimum(plain, -reduced_logpdf(sample).sum(axis=1), np.isfinite(scale[:, 0]))
    maxima = [
        minimise(objective, start, from_gradient(gradient), *bounds, tolerance=1e-8)
        for start in starts(sample)
    ]
    for found in maxima:
        # The single Gumbel is a ridge, where searches wander without gain: it keeps its place.
        worthwhile = found.value < best.value - 1e-4
        best = best.or_better(
            Minimum(found.point, np.where(worthwhile, found.value, np.inf), found.converged)
        )

    def curve_at(found: Minimum) -> TwoGumbels:
        likely = found.converged & (found.value < best.value + _NEARLY_AS_LIKELY)
        standard = _build(curve, only_where(likely, found.point))
        loc1, scale1, loc2, scale2, *weight = standard.parameters().values()
        return curve(
            loc + scale * loc1, scale * scale1, loc + scale * loc2, scale * scale2, *weight
        )

    narrowest = say("one population has shrunk to the narrowest that is allowed")
    return Estimate(
        curve_at(best),
        say("the search did not converge"),
        doubts={narrowest: best.point[:, 3:4] >= _WIDEST},
        rivals=(*map(curve_at, maxima), _broadened(curve_at(best), ordered)),
    )


def _broadened(best: TwoGumbels, ordered: Array) -> TwoGumbels:
    """With a second population three times as wide about its own floods, where nearly as likely.

    A few floods that happen to lie together give a narrow population, and a ridge but no second
    peak in the likelihood.
    """
    weights = 1 - best.ordinary_chance(ordered)
    centre = row_mean(weights * ordered) / row_mean(weights)
    broad = replace(best, loc2=centre - 3 * (centre - best.loc2), scale2=3 * best.scale2)
    loss = (best.logpdf(ordered) - broad.logpdf(ordered)).sum(axis=1)
    return broad.map(lambda value: only_where(loss < _NEARLY_AS_LIKELY, value))


def _ordinary_floods(sample: Array, share: float) -> tuple[int, Array, Array]:
    """How many of the smaller floods make up `share`, with their Gumbel location and ln scale."""
    count = min(max(round(share * sample.shape[1]), 3), sample.shape[1] - 1)
    mean, sd = mean_and_sd(sample[:, :count])
    scale = np.maximum(0.78 * sd, 0.05)
    return count, mean - gumbel.EULER * scale, np.log(scale)


def mixture_by_likelihood(ordered: Array) -> Estimate:
    """The Mexican double Gumbel (González Villarreal, 1970). Cyclonic floods are the larger."""
    n = ordered.shape[1]

    def starts(sample: Array) -> list[Array]:
        points = []
        for share in (0.45, 0.7, 0.85, 0.95):
            count, loc, log_scale = _ordinary_floods(sample, share)
            gap = np.median(sample[:, count:], axis=1, keepdims=True) - loc
            ones = np.ones_like(loc)
            points.append(np.hstack([loc, log_scale, gap, 0.5 * ones, count / n * ones]))
        return points

    bounds = (
        [-np.inf, -np.inf, 0.0, 0.0, _LEAST_ORDINARY_SHARE],
        [np.inf, np.inf, np.inf, _WIDEST, 1 - 1 / n],
    )
    estimate = _fit(GumbelMixture, ordered, starts, lambda zero, one: [zero] * 4 + [one], bounds)
    cyclones = n * (1 - estimate.curve.parameters()["weight"])
    lone = {say("its second population rests on a single flood"): (cyclones > 0) & (cyclones < 1.5)}
    return replace(estimate, doubts={**estimate.doubts, **lone})


def tcev_by_likelihood(ordered: Array) -> Estimate:
    def starts(sample: Array) -> list[Array]:
        points = []
        for share, ratio in ((0.5, 4.0), (0.75, 3.0), (0.95, 3.0)):
            _, loc, log_scale = _ordinary_floods(sample, share)
            gap = ratio * np.exp(log_scale) * np.log(1.1 - share)
            points.append(np.hstack([loc, log_scale, gap, np.full_like(loc, np.log(ratio))]))
        return points

    bounds = [-np.inf, -np.inf, -np.inf, 0.0], [np.inf, np.inf, np.inf, _WIDEST]
    return _fit(TCEV, ordered, starts, lambda zero, one: [-np.log(2) * one] + [zero] * 3, bounds)


MIXTURE = Family(
    name="gumbel-mixture",
    title=say("two-population Gumbel mixture"),
    curve=GumbelMixture,
    free_parameters=5,
    estimators={"ml": mixture_by_likelihood},
    mirrors=True,
)

TCEV_FAMILY = Family(
    name="tcev",
    title=say("two-component extreme value"),
    curve=TCEV,
    free_parameters=4,
    estimators={"ml": tcev_by_likelihood},
    mirrors=True,
)
