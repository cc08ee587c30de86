"""Errors of pooled floods, by simulating regions like the real one (Hosking and Wallis, 1997, 6.4).

Each simulated region is analysed as the real one was. How far its floods fall from the truth, as
a ratio, gives the limits and the root-mean-square error of the real floods.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import Distribution
from hydrofreq.methods.pool.model.growth import exists, growth_curve, kappa_or_logistic
from hydrofreq.methods.pool.model.measures import Scatter, blocks
from hydrofreq.methods.pool.model.sites import Region, simulated_ratios
from hydrofreq.numerics.sampling import generator
from hydrofreq.numerics.special import nonzero

_SKEW_STEP, _SKEW_STEPS = 0.02, 20
_SKEW_RANGE = (-0.5, 0.85)
_SCORE_STEP, _SCORE_REACH = 0.02, 6.0
_LARGEST_LCV = 0.9
# About the spread among all of a country's rivers: L-CV by 40% of itself, L-skewness by 0.12.
_WIDEST_LIKELY = (0.4, 0.12)
# Variable rivers are skewed too: large sets of British, US and Mexican ones give 0.3 to 0.6. This
# stands in for the measured correlation of the two ratios as far as sampling hides that.
_USUAL_LINK = 0.5
_UNGAUGED_SITES = 10


@dataclass(frozen=True, eq=False)
class SiteVariation:
    """How the simulated sites differ from each other, and how their floods go together.

    `spread` is the standard deviation among sites of their true L-CV and L-skewness. It is
    uncertain, so each simulation has its own, a column of `spreads`. `link` correlates the two
    ratios, and `correlation` any two sites' floods in one year.
    """

    spread: Array
    spreads: Array
    link: float
    correlation: float


def site_variation(
    region: Region, observed: Scatter, simulated: Scatter, correlation: float
) -> SiteVariation:
    """The scatter that sampling does not explain is taken to be real.

    The ratio of a simulated variance to its mean serves as a pivot for the observed one. Floods
    correlated by ρ give sample ratios correlated by about ρ², which scatter that much less.
    """
    correlation = max(0.0, correlation)
    independent, freedom = 1 - correlation**2, 1 - np.square(region.weights).sum()
    sampling = simulated.variances.mean(axis=1, keepdims=True)

    def real_part(variances: Array) -> Array:
        return np.sqrt(np.maximum(variances - independent * sampling, 0) / freedom)

    seen = observed.variances[:, None]
    spread = real_part(seen)
    # A few sites cannot rule out any spread at all, however absurd.
    widest = np.maximum(1.5 * spread, np.multiply(_WIDEST_LIKELY, [region.average[0], 1])[:, None])
    pivots = sampling / nonzero(simulated.variances)
    spreads = np.minimum(real_part(seen * pivots), widest)
    shared = (observed.covariance - independent * simulated.covariance.mean()) / freedom
    measured = np.clip(shared / nonzero(spread.prod()), -1, 1)
    trust = np.prod(spread * np.sqrt(freedom / nonzero(seen)))
    # With no sampling error left, as between gauges on one river, rounding can carry it past 1.
    link = np.clip(trust * measured + (1 - trust) * _USUAL_LINK, -1, 1)
    return SiteVariation(spread[:, 0], spreads, float(link), correlation)


class _Population:
    """The true curves of simulated sites: 1 + L-CV × one of a ladder of standard curves.

    The ladder rises in L-skewness, and is tabulated against the normal score, so that no site
    needs a fit and no flood an inverse function of its own.
    """

    def __init__(self, name: str, average: Array, variation: SiteVariation, seed: int) -> None:
        self.t, t_3, t_4, t_5 = average
        self.variation, self.seed = variation, seed
        offsets = _SKEW_STEP * np.arange(-_SKEW_STEPS, _SKEW_STEPS + 1)[:, None]
        skews = t_3 + offsets
        # L-kurtosis keeps its distance from the GLO's, (1 + 5τ₃²)/6.
        ratios = np.array(np.broadcast_arrays(1.0, skews, t_4 + (skews**2 - t_3**2) * 5 / 6, t_5))
        ladder = growth_curve(name, ratios)
        plausible = (skews > _SKEW_RANGE[0]) & (skews < _SKEW_RANGE[1])
        usable = np.flatnonzero(exists(ladder) & (plausible | (offsets == 0)))
        ladder = ladder.take(usable[np.abs(offsets - offsets[usable].T).argmin(axis=1)])
        scores = np.arange(-_SCORE_REACH, _SCORE_REACH + 1.5 * _SCORE_STEP, _SCORE_STEP)
        self.table = ladder.isf(ndtr(-scores)) - 1
        self.ladder = ladder

    def site(self, index: int) -> tuple[Array, Integers]:
        """One site's L-CV and rung in every simulation, as columns."""
        spread_t, spread_t_3 = self.variation.spreads[..., None]
        link = self.variation.link
        first, second = generator(self.seed, "site", index).standard_normal((2, *spread_t.shape))
        sigma = np.sqrt(np.log1p(np.square(spread_t / self.t)))
        t = np.minimum(self.t * np.exp(sigma * first - sigma**2 / 2), max(self.t, _LARGEST_LCV))
        steps = np.rint(spread_t_3 * (link * first + np.sqrt(1 - link**2) * second) / _SKEW_STEP)
        return t, _SKEW_STEPS + np.clip(steps, -_SKEW_STEPS, _SKEW_STEPS).astype(np.int64)

    def growth(self, index: int, aep: Array) -> Array:
        t, rung = self.site(index)
        return 1 + t * (self.ladder.isf(aep) - 1)[rung[:, 0]]

    def floods(self, t: Array, rung: Integers, scores: Array) -> Array:
        position = (np.clip(scores, -_SCORE_REACH, _SCORE_REACH) + _SCORE_REACH) / _SCORE_STEP
        whole = position.astype(np.int64)
        cell = whole + rung * self.table.shape[1]
        below, above = self.table.take(cell), self.table.take(cell + 1)
        return 1 + t * (below + (position - whole) * (above - below))


def _simulate(
    population: _Population, region: Region, years: Sequence[Integers | None]
) -> tuple[Array, Array]:
    """Each site's sample means as (sites, simulations), and the regional ratios as (4, …)."""
    correlation, simulations = (
        population.variation.correlation,
        population.variation.spreads.shape[1],
    )
    calendar = np.unique(np.concatenate([[], *(own for own in years if own is not None)]))
    means = np.empty((len(years), simulations), np.float32)
    average = np.zeros((4, simulations))
    for block in blocks(simulations, max(len(calendar), region.lengths.max())):
        random = generator(population.seed, "regions", block.start)
        weather = random.standard_normal((block.stop - block.start, len(calendar)))
        for site, (n, weight) in enumerate(zip(region.lengths, region.weights, strict=True)):
            scores = random.standard_normal((len(weather), n))
            if (own := years[site]) is not None:
                shared = weather[:, np.searchsorted(calendar, own)]
                scores = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * scores
            t, rung = population.site(site)
            sample = population.floods(t[block], rung[block], np.sort(scores))
            means[site, block], ratios = simulated_ratios(sample)
            average[:, block] += weight * ratios
    return means, average


def _refit(name: str, average: Array) -> Distribution:
    ratios = average[..., None]
    return kappa_or_logistic(ratios)[0] if name == "kappa" else growth_curve(name, ratios)


def _factors(estimated: Array, true: Array, level: float) -> Array:
    """Lower limit, upper limit and RMSE as multiples of an estimate; NaN where there is none."""
    if not len(true):
        return np.full((3, true.shape[1]), np.nan)
    with np.errstate(all="ignore"):
        needed = np.where(estimated > 0, true / estimated, np.inf)
        lower, upper = np.quantile(needed, [(1 - level) / 2, (1 + level) / 2], axis=0)
        errors = np.where(true > 0, estimated / true - 1, np.nan)
        return np.array([lower, upper, np.sqrt(np.square(errors).mean(axis=0))])


class SimulatedRegions:
    """Regions like the real one, each analysed once, which give the errors at any return period.

    Errors are the lower limit, upper limit and RMSE as multiples of the estimate, as (3, periods).
    `failed` counts the regions to which the family could not be fitted.
    """

    def __init__(
        self,
        name: str,
        region: Region,
        years: Sequence[Integers | None],
        variation: SiteVariation,
        seed: int,
    ) -> None:
        self.population = _Population(name, region.average, variation, seed)
        self.means, average = _simulate(self.population, region, years)
        self.refitted = _refit(name, average)
        self.good = exists(self.refitted)[:, 0]
        self.failed = int((~self.good).sum())

    def errors(self, aep: Array, level: float, sites: Sequence[int | None]) -> list[Array]:
        """`sites` are rows of the region. None is the growth curve at a site outside it."""
        growth = self.refitted.isf(aep)[self.good]

        def true(site: int) -> Array:
            return self.population.growth(site, aep)[self.good]

        def at(site: int | None) -> Array:
            if site is not None:
                return _factors(self.means[site, self.good, None] * growth, true(site), level)
            others = [true(len(self.means) + index) for index in range(_UNGAUGED_SITES)]
            return _factors(np.tile(growth, (_UNGAUGED_SITES, 1)), np.vstack(others), level)

        return list(map(at, sites))
