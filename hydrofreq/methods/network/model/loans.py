"""What a network lends one site: a prior for its curve, and how wet its years were."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.methods.network.model import places
from hydrofreq.methods.network.model.correlation import Wetness, paired, wetness
from hydrofreq.methods.network.model.network import Network
from hydrofreq.methods.network.model.sites import FEWEST_YEARS
from hydrofreq.methods.network.model.summaries import curves_of, yearly_variances
from hydrofreq.posterior.families import MEMBERS
from hydrofreq.posterior.priors import FOR_ESTIMATES

# Real floods have heavier tails than the three families give to their L-moments. With this added
# to L-skewness, give or take as much, expected-probability floods are exceeded as often as stated.
_HEAVIER_TAIL = 0.04
# The kernels are taken as known, which makes the index's variance too small at hidden gauges.
_WIDENING = np.array([1.25, 1.0, 1.0])
_DEGREES = (4, 8)
_REALISED_GAIN = 0.5
"""Of the years that theory adds to a record, about this share shows on years that were held out."""
_WORTH_CONSULTING = 1.25
"""Neighbours' records must be so many times a site's own to tell how wet its years were."""
_YEARS_BEHIND_DRY_SHARE = 10
_LEAST_DRY_SHARE = 0.01
_YEARS = np.geomspace(0.01, 1e4, 200)


@dataclass(frozen=True)
class Loan:
    """All that one site's answer rests on, so that it can be worked out anywhere.

    `flows` are its own that are not zero, in order of size, and `wetness` follows them. The prior
    of the three summaries is Student's, with this `mean`, `scale` and `degrees` of freedom. The
    record has `own_years`; the river is taken to be dry in `dry_years` of `years`.
    """

    flows: Array
    wetness: Wetness | None
    mean: Array
    scale: Array
    degrees: int
    own_years: int
    dry_years: float
    years: float

    @property
    def dry_share(self) -> float:
        return self.dry_years / self.years if self.dry_years else 0.0


class Lenders(NamedTuple):
    """Rows of the sites, most generous first. `shares` sum to one over a site's neighbours."""

    rows: Integers
    shares: Array
    distances: Array
    correlations: Array
    shared_years: Integers


def loan_to(network: Network, row: int) -> Loan:
    record = network.sites.flows[row]
    years = np.flatnonzero(record > 0)
    years = years[np.argsort(record[years], kind="stable")]
    least, most = _DEGREES
    variances = network.variances[row] * _WIDENING + [0, 0, _HEAVIER_TAIL**2]
    # The floods that a record shares with its lenders would otherwise be counted twice.
    variances += 2 * network.shared_errors[row]
    return Loan(
        record[years],
        _wetness(network, row, years),
        network.means[row] + [0, 0, _HEAVIER_TAIL],
        np.sqrt(variances * (1 - 2 / most)),
        # With few gauges the variance is itself in doubt.
        min(max(len(network.gauges), least), most),
        int(np.isfinite(record).sum()),
        *_dry_years(network, row),
    )


def _wetness(network: Network, row: int, years: Integers) -> Wetness | None:
    near, needed = network.neighbours[row], _WORTH_CONSULTING * len(years)
    if not (years.size and network.sites.dated[row]) or network.lengths[near].max() < needed:
        return None
    located = network.places[np.r_[row, network.gauges[near]]]
    among = network.correlogram(places.distances(located, located))
    scores = network.scores[near[:, None], years]
    found = wetness(scores, network.lengths[near], among[0, 1:], among[1:, 1:])
    return found if found and found.lent_years >= needed else None


def _dry_years(network: Network, row: int) -> tuple[float, float]:
    """A record counts its own; one too short for that also takes its neighbours' share."""
    record = network.sites.flows[row]
    dry, years = float((record == 0).sum()), float(np.isfinite(record).sum())
    if years >= FEWEST_YEARS:
        return dry, years
    theirs = network.sites.flows[network.gauges[network.neighbours[row]]]
    share = _shares(network, row, None) @ ((theirs == 0).sum(1) / np.isfinite(theirs).sum(1))
    if share >= _LEAST_DRY_SHARE:
        dry += _YEARS_BEHIND_DRY_SHARE * float(share)
    return dry, years + _YEARS_BEHIND_DRY_SHARE


def _shares(network: Network, row: int, wet: Wetness | None) -> Array:
    """Each neighbour's mean weight in the three summaries and in the years, if positive."""
    weights = np.maximum(network.weights[row], 1e-12)
    parts = (weights / weights.sum(axis=1, keepdims=True)).sum(axis=0) + (wet.weights if wet else 0)
    return parts / parts.sum()


def lenders_of(network: Network, row: int, loan: Loan, count: int) -> Lenders:
    """A correlation is NaN where two gauges share too few years."""
    shares = _shares(network, row, loan.wetness)
    best = np.argsort(-shares, kind="stable")[:count]
    near = network.neighbours[row, best]
    rows, own = network.gauges[near], network.own[row]
    record = network.sites.flows[row] if network.sites.dated[row] else np.nan
    shared = np.isfinite(network.scores[near] + record).sum(axis=1)
    correlations = np.full(len(near), np.nan)
    if own >= 0:
        found, years = paired(network.scores[own], network.scores[near])
        correlations = np.where(years >= FEWEST_YEARS, found, np.nan)
    apart = places.distances(network.places[row, None], network.places[rows])[0]
    return Lenders(rows, shares[best], apart, correlations, shared)


def equivalent_years(loans: list[Loan], summaries: Array, aep: float) -> Array:
    """The length of record that alone would fix the flood as closely (Hardison, 1971).

    Both variances are to first order in the (loans, 3) `summaries` of the answers. The gain from
    neighbours' years is that of Matalas and Jacobs (1964).
    """
    steps = 1e-3 * np.vstack([np.zeros(3), np.eye(3)])
    floods = curves_of(MEMBERS["gev"], (summaries[:, None] + steps).transpose(2, 0, 1)).isf(aep)
    slopes = np.square(floods[:, 1:] / floods[:, :1] - 1)
    yearly, found = yearly_variances(expit(summaries[:, 1])), []
    for loan, slope, variance in zip(loans, slopes, yearly, strict=True):
        years = np.full(3, float(len(loan.flows)))
        if loan.wetness:
            lent = loan.wetness.explained.mean() ** np.arange(1, 4)
            years = 1 / ((1 - lent) / years + lent / loan.wetness.lent_years)
        prior = loan.scale**2 * loan.degrees / (loan.degrees - 2)
        together = (slope / (years / variance + 1 / prior)).sum()
        alone = slope / (_YEARS[:, None] / variance + [0, 0, FOR_ESTIMATES.scale**-2])
        worth = np.exp(np.interp(-np.log(together), -np.log(alone.sum(axis=1)), np.log(_YEARS)))
        found.append(loan.own_years + _REALISED_GAIN * (worth - len(loan.flows)))
    return np.array(found)
