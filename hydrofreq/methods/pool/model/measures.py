"""Discordancy, heterogeneity and goodness of fit (Hosking and Wallis, 1997, chapters 3 to 5)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import Distribution
from hydrofreq.methods.pool.model.sites import Region, simulated_ratios
from hydrofreq.numerics.sampling import generator

FEWEST_FOR_DISCORDANCY = 5
ACCEPTABLE_Z = 1.64
_VALUES_AT_ONCE = 500_000


def discordancy(region: Region) -> Array | None:
    """D = N/3 · (u − ū)ᵀ A⁻¹ (u − ū) for each site's u = (t, t₃, t₄).

    None where it says nothing: with under five sites, or with all their points in one plane.
    """
    centred = region.ratios[:, :3] - region.ratios[:, :3].mean(axis=0)
    if len(centred) < FEWEST_FOR_DISCORDANCY:
        return None
    directions, spreads, _ = np.linalg.svd(centred, full_matrices=False)
    if spreads[-1] < 1e-9:
        return None
    return len(centred) / 3 * np.square(directions).sum(axis=1)


def critical_discordancy(sites: int) -> float:
    """The 10% point of the largest D, by Bonferroni's bound, and at most 3 (their Table 3.1)."""
    return min(3.0, (sites - 1) / 3 * float(betaincinv(1.5, (sites - 4) / 2, 1 - 0.1 / sites)))


def blocks(simulations: int, values_in_each: int) -> Iterator[slice]:
    """Runs of simulations that are small enough to hold at once."""
    size = max(1, _VALUES_AT_ONCE // values_in_each)
    for first in range(0, simulations, size):
        yield slice(first, min(first + size, simulations))


@dataclass(frozen=True, eq=False)
class Scatter:
    """How a region's sites differ. The last axis runs over regions, if there are several."""

    v: Array
    """V₁, V₂ and V₃."""
    variances: Array
    """The weighted variances of t and of t₃."""
    covariance: Array
    t_4: Array
    """The regional L-kurtosis."""


def _scatter(weights: Array, ratios: Array) -> Array:
    """The seven figures of a Scatter, from ratios as (3, ..., sites)."""
    average = (ratios * weights).sum(axis=-1)
    t, t_3, t_4 = ratios - average[..., None]
    terms = (np.hypot(t, t_3), np.hypot(t_3, t_4), t * t, t_3 * t_3, t * t_3)
    means = [(term * weights).sum(axis=-1) for term in terms]
    return np.array([np.sqrt(means[2]), *means, average[2]])


def _named(figures: Array) -> Scatter:
    return Scatter(figures[:3], figures[3:5], figures[5], figures[6])


def observed_scatter(region: Region) -> Scatter:
    return _named(_scatter(region.weights, region.ratios[:, :3].T))


def homogeneous_scatter(
    region: Region, curve: Distribution, simulations: int, seed: int
) -> Scatter:
    """The scatter of regions whose sites are independent and all follow `curve`."""
    random = generator(seed, "homogeneous regions")
    figures = []
    for block in blocks(simulations, max(len(region.lengths), region.lengths.max())):
        count = block.stop - block.start
        ratios = np.empty((3, count, len(region.lengths)))
        for site, n in enumerate(region.lengths):
            sample = curve.ppf(np.sort(random.random((count, n))))
            ratios[..., site] = simulated_ratios(sample)[1][:3]
        figures.append(_scatter(region.weights, ratios))
    return _named(np.hstack(figures))


def heterogeneity(observed: Scatter, simulated: Scatter) -> Array:
    """H₁, H₂, H₃ = (V − mean of simulated V)/(their standard deviation)."""
    return (observed.v - simulated.v.mean(axis=1)) / simulated.v.std(axis=1, ddof=1)


def z_statistic(tau_4: float, simulated: Scatter, t_4: float) -> float:
    """Z = (τ₄ − t₄ + B₄)/σ₄, B₄ being the mean excess of simulated over observed t₄."""
    bias = simulated.t_4.mean() - t_4
    return float((tau_4 - t_4 + bias) / simulated.t_4.std(ddof=1))
