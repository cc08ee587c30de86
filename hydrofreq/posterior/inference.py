"""The posterior of one family, and of the average of three, for a batch of sorted samples."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import Distribution, LocationScale
from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.posterior import priors as beliefs
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MEMBERS, MODELS, AveragedFamily
from hydrofreq.posterior.likelihood import Model
from hydrofreq.posterior.priors import Priors, normal_logpdf
from hydrofreq.posterior.sampler import Draws, normalised, sample
from hydrofreq.posterior.samples import Scaled, scaled, transformed, with_small_values_censored
from hydrofreq.posterior.summaries import quantiles

_ANCHORS = (0.5, 0.1)


@dataclass(frozen=True)
class Posterior:
    """Weighted draws, in `sample`'s units; weights and `shapes` run along all the parts in turn.

    `curve` is the estimate, in the data's own units. `for_limits` are the weights under the wider
    of the average's two priors. The draws of a log `family` describe logarithms.
    """

    curve: Distribution
    sample: Scaled
    parts: Sequence[LocationScale]
    shapes: Array
    weight: Array
    for_limits: Array
    family: type[LocationScale] = GEV

    def restore(self, values: Array) -> Array:
        return self.family.restore(self.sample.restore(values))

    def standardise(self, flows: Array) -> Array:
        return (self.family.linearise(flows) - self.sample.origin) / self.sample.span

    def floods(self, aep: float) -> Array:
        return self.restore(np.hstack([quantiles(curves, aep) for curves in self.parts]))


def weighted_mean(weight: Array, values: Array) -> Array:
    return (weight * values).sum(axis=1, keepdims=True).astype(float)


def _with_finite_curves(draws: Draws, model: Model) -> LocationScale:
    """Draws without weight may be anything, and must not turn a weighted sum into NaN."""
    weightless = ~(draws.log_weight > draws.log_weight.max(axis=1, keepdims=True) - 60)
    parameters = np.array(draws.curves.in_order(), model.precision)
    for values, harmless in zip(parameters, (0.0, 1.0, 0.1), strict=True):
        np.copyto(values, harmless, where=weightless)
    return model.curve(*parameters)


def _flood_priors(
    priors: Priors,
    curves: LocationScale,
    data: Scaled,
    rows: Integers,
    family: type[LocationScale] = GEV,
) -> Array | float:
    """Each multiplies the prior by a normal density of that flood (Viglione et al., 2013)."""
    total: Array | float = 0.0
    for prior in priors.floods:
        flood = data.origin[rows] + data.span[rows] * quantiles(curves, priors.aep_of(prior))
        total = total + normal_logpdf(prior, family.restore(flood))
    return total


def family_posterior(
    name: str, observations: Observations, priors: Priors, seed: int, pilot: int, count: int
) -> Posterior:
    """Flat in location, ln scale and shape; the estimate is at their mean (Kuczera, 1999)."""
    model, family = MODELS[name], FAMILIES[name].curve
    assert issubclass(family, LocationScale)
    data = scaled(transformed(observations, family.linearise))

    def prior(curves: LocationScale, rows: Integers) -> Array | float:
        density = _flood_priors(priors, curves, data, rows, family)
        if priors.shape and model.shapes:
            density = density + normal_logpdf(priors.shape, curves.in_order()[2])
        return density

    draws = sample(model, data.observations, prior, seed, pilot, count)
    weight, curves = normalised(draws.log_weight), _with_finite_curves(draws, model)
    loc, scale, shape = curves.in_order()
    curve = family.of(
        data.restore(weighted_mean(weight, loc)),
        data.span * np.exp(weighted_mean(weight, np.log(scale))),
        *([weighted_mean(weight, shape)] if model.shapes else []),
    )
    return Posterior(curve, data, [curves], shape, weight, weight, family)


def _member_prior(
    member: AveragedFamily, priors: Priors, data: Scaled, curves: LocationScale, rows: Integers
) -> Array:
    """The prior on τ₃, the user's or else the wide one, as a density of the family's shape."""
    t3, slope = member.lskewness_and_slope(curves.in_order()[2])
    density = normal_logpdf(priors.shape, t3) if priors.shape else beliefs.FOR_LIMITS.logpdf(t3)
    density += np.log(slope) + _flood_priors(priors, curves, data, rows)
    return np.where((LSKEWNESS_RANGE[0] < t3) & (t3 < LSKEWNESS_RANGE[1]), density, -np.inf)


def average_posterior(
    observations: Observations, priors: Priors, seed: int, pilot: int, count: int
) -> Posterior:
    """Bayesian model averaging (Hoeting et al., 1999), with one prior on τ₃ for all families.

    A prior that is flat in location and ln scale is flat in λ₁ and ln λ₂ too, at the same density,
    so the families' evidences can be compared.
    """
    data = scaled(with_small_values_censored(observations))
    priors_of = [partial(_member_prior, member, priors, data) for member in MEMBERS.values()]
    draws = [
        sample(member.model, data.observations, prior, seed, pilot, count)
        for member, prior in zip(MEMBERS.values(), priors_of, strict=True)
    ]
    return averaged(draws, data, None if priors.shape else _towards_rivers)


def _towards_rivers(t3: Array) -> Array:
    return beliefs.FOR_ESTIMATES.logpdf(t3) - beliefs.FOR_LIMITS.logpdf(t3)


def averaged(
    draws: Sequence[Draws], data: Scaled, narrowing: Callable[[Array], Array] | None = None
) -> Posterior:
    """The posterior that equally many draws of each of `MEMBERS` make together.

    `narrowing` is a further log-density of τ₃, which the estimate takes and the limits do not.
    """
    parts, skewness = [], []
    for member, drawn in zip(MEMBERS.values(), draws, strict=True):
        parts.append(_with_finite_curves(drawn, member.model))
        skewness.append(member.lskewness_and_slope(parts[-1].in_order()[2])[0])
    t3, log_weight = np.hstack(skewness), np.hstack([drawn.log_weight for drawn in draws])
    # If one family's posterior is lost, its share of the average is unknown.
    log_weight[np.any([np.isneginf(drawn.log_weight.max(axis=1)) for drawn in draws], 0)] = -np.inf
    for_limits = normalised(log_weight)
    weight = normalised(log_weight + narrowing(t3)) if narrowing else for_limits
    return Posterior(_central_curve(parts, t3, weight, data), data, parts, t3, weight, for_limits)


def _central_curve(
    parts: Sequence[LocationScale], t3: Array, weight: Array, data: Scaled
) -> Average:
    """At the posterior mean of τ₃, of the median, and of ln(10-year flood − median).

    λ₁ and λ₂ follow from those. Their own means would be led by the few heaviest tails drawn.
    """
    median, decadal = (np.hstack([quantiles(curves, aep) for curves in parts]) for aep in _ANCHORS)
    totals = weight.reshape(len(weight), len(parts), -1).sum(axis=2).astype(float)
    shares = np.split(totals / totals.sum(axis=1, keepdims=True), len(parts), axis=1)
    unit = Average(np.asarray(0.0), np.asarray(1.0), weighted_mean(weight, t3), *shares)
    middle, high = np.split(unit.isf(_ANCHORS), 2, axis=1)
    l2 = np.exp(weighted_mean(weight, np.log(decadal - median))) / (high - middle)
    return replace(
        unit, l1=data.restore(weighted_mean(weight, median) - l2 * middle), l2=data.span * l2
    )
