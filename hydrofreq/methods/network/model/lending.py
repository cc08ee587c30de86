"""What a network's gauges lend to each site: a prior for its curve, and how wet its years were."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.methods.network.model import descriptors, places, summaries
from hydrofreq.methods.network.model.correlation import (
    Correlogram,
    Wetness,
    normal_scores,
    paired,
    wetness,
)
from hydrofreq.methods.network.model.field import Field
from hydrofreq.methods.network.model.kernel import Catchments, Expectation
from hydrofreq.numerics.sampling import generator

FEWEST_YEARS = 5
"""Of flow, for a gauge to lend."""
_NEIGHBOURS = 30
_BLOCK = 256
_SITES_AT_ONCE = 128
_EXPECTED = (
    Expectation(mean=np.nan, doubt=5.0, scatter=0.55, slope=0.2, area_slope=1.0),
    Expectation(mean=-0.9, doubt=0.8, scatter=0.3, slope=0.06, area_slope=0.05),
    Expectation(mean=0.01, doubt=0.05, scatter=0.05, slope=0.008, area_slope=0.005),
)
# Sampling errors of higher moments are less alike than the floods are (Stedinger, 1983).
_POWERS = (1, 2, 3)
_GAUGES_BEHIND_VARIANCE = 20


@dataclass(frozen=True)
class Sites:
    """Rows of `flows` by year, with NaN for none; degrees north and east; and descriptors.

    Any of them may be blank. `is_area` marks the descriptor that is the catchment's area.
    """

    flows: Array
    coordinates: Array
    descriptors: Array
    is_area: Mask

    @property
    def can_lend(self) -> Mask:
        wet = np.where(self.flows > 0, self.flows, np.nan)
        varied = np.fmax.reduce(wet, axis=1, initial=0) > np.fmin.reduce(wet, axis=1, initial=np.inf)
        return varied & (np.isfinite(wet).sum(axis=1) >= FEWEST_YEARS)


@dataclass(frozen=True)
class Loan:
    """All that one site's answer rests on, so that it can be worked out anywhere.

    `flows` are its own, in order of size, and `wetness` follows them. `mean` and `scale` are the
    prior's, for the three summaries. `dry_share` is the share of years of no flow among its
    `neighbours`, which are rows of the sites, and `shares` says how much each of those lent.
    """

    flows: Array
    wetness: Wetness
    mean: Array
    scale: Array
    dry_share: float
    neighbours: Integers
    shares: Array
    distances: Array
    correlations: Array
    shared_years: Integers


def _in_lots(rows: Integers) -> Iterator[Integers]:
    return (rows[first : first + _SITES_AT_ONCE] for first in range(0, len(rows), _SITES_AT_ONCE))


class Network:
    """Learnt from the sites that `lend`, and from nothing about the others."""

    def __init__(self, sites: Sites, lend: Mask) -> None:
        self.sites, self.gauges = sites, np.flatnonzero(lend)
        self.own = np.where(lend, np.cumsum(lend) - 1, -1)
        flows = sites.flows[lend]
        wet = np.where(flows > 0, flows, np.nan)
        self.present = np.isfinite(wet).astype(np.float32)
        self.lengths = np.isfinite(wet).sum(axis=1)
        self.scores = normal_scores(flows)
        self.summaries = summaries.of_records(wet)

        self.places = places.on_globe(*sites.coordinates.T)
        longest = np.argsort(-self.lengths, kind="stable")
        count = min(_NEIGHBOURS, len(flows) - 1)
        self.neighbours = places.nearest(self.places, self.places[lend], self.own, count, longest)
        self.correlogram = self._correlogram()
        self.catchments, self.blanks, area_spread = self._catchments()

        # A gauge's own L-CV would give the most weight to those whose floods happened to be even.
        lcv = expit(self.summaries[:, 1])
        local = lcv[self.neighbours[lend, :10]].mean(axis=1)
        lcv = (self.lengths * lcv + 50 * local) / (self.lengths + 50)
        self.sampling = summaries.yearly_variances(lcv) / self.lengths[:, None]
        self.unexplained = np.zeros((len(lend), 3))
        self.fields = self._fields(area_spread)
        self.means, self.variances, self.weights = self._predictions()
        errors = self.summaries - self.means[lend]
        self.departures = errors / np.sqrt(self.variances[lend] + self.sampling)
        self.variances *= self._local_inflation()

    def _correlogram(self) -> Correlogram:
        """From each of up to 600 gauges, with its nearest few and with a few more drawn at random."""
        first = np.arange(0, len(self.gauges), -(-len(self.gauges) // 600))
        near = self.neighbours[self.gauges[first]]
        drawn = generator(0, "pairs of gauges").integers(0, len(self.gauges), (len(first), 2))
        second = np.hstack([near, drawn])
        correlation, shared = paired(self.scores[first, None], self.scores[second])
        located = self.places[self.gauges]
        apart = places.distances(located[first, None], located[second])[:, 0]
        others = second != first[:, None]
        return Correlogram.fitted(apart[others], correlation[others], shared[others])

    def _catchments(self) -> tuple[Catchments, dict[int, Array], Array]:
        sites = self.sites
        self.scaling = descriptors.Scaling.of(sites.descriptors[self.gauges], sites.is_area)
        scaled = self.scaling.apply(sites.descriptors)
        local = descriptors.local_means(scaled[self.gauges], self.neighbours)
        local[~places.is_placed(self.places)] = 0
        among = descriptors.covariance((scaled - local)[self.gauges])
        values, blanks = descriptors.filled(scaled, local, among)
        return Catchments(self.places, values), blanks, self.scaling.spread * sites.is_area

    def _sharing(self, gauges: Integers) -> tuple[Array, Array]:
        """Among (..., gauges): the correlation of their floods, and the overlap of their years."""
        located, present = self.places[self.gauges[gauges]], self.present[gauges]
        correlation = self.correlogram(places.distances(located, located))
        diagonal = np.arange(gauges.shape[-1])
        correlation[..., diagonal, diagonal] = 1
        root = np.sqrt(self.lengths[gauges])
        shared = present @ present.swapaxes(-1, -2)
        return correlation, shared / (root[..., :, None] * root[..., None, :])

    def _errors(
        self, which: int, gauges: Integers, sharing: tuple[Array, Array] | None = None
    ) -> Array:
        """Sampling errors are shared as floods are (Stedinger and Tasker, 1985)."""
        correlation, overlap = sharing or self._sharing(gauges)
        sd = np.sqrt(self.sampling[gauges, which])
        matrix = correlation ** _POWERS[which] * overlap * sd[..., :, None] * sd[..., None, :]
        diagonal = np.arange(gauges.shape[-1])
        matrix[..., diagonal, diagonal] += self.unexplained[self.gauges[gauges], which]
        return matrix

    def _fields(self, area_spread: Array) -> list[Field]:
        gauges = self.catchments[self.gauges]
        blocks = places.compact_blocks(gauges.places, _BLOCK)
        centred = self.summaries - self.summaries.mean(axis=0)
        normal = gauges.descriptors.T @ gauges.descriptors + np.eye(len(area_spread))
        slopes = np.linalg.solve(normal, gauges.descriptors.T @ centred)
        for row, doubt in self.blanks.items():
            self.unexplained[row] = np.maximum(np.diag(slopes.T @ doubt @ slopes), 0)
        return [
            Field.learn(gauges, values, partial(self._errors, which), blocks, expected, area_spread)
            for which, (values, expected) in enumerate(zip(self.summaries.T, _EXPECTED, strict=True))
        ]

    def _predictions(self) -> tuple[Array, Array, Array]:
        means, variances = np.empty((2, len(self.own), 3))
        weights = np.empty((len(self.own), 3, self.neighbours.shape[1]))
        for rows in _in_lots(np.arange(len(self.own))):
            near = self.neighbours[rows]
            sharing = self._sharing(near)
            for which, field in enumerate(self.fields):
                errors = self._errors(which, near, sharing)
                found = field.predict(self.catchments[rows], self.own[rows], near, errors)
                means[rows, which], variances[rows, which], weights[rows, which] = found
        return means, variances + self.unexplained, weights

    def _local_inflation(self) -> Array:
        """Some parts of a network are harder to predict than others, as their gauges' errors show."""
        squares = np.minimum(self.departures**2, 9)[self.neighbours].sum(axis=1)
        behind = _GAUGES_BEHIND_VARIANCE
        return (behind + squares) / (behind + self.neighbours.shape[1])

    def loan(self, row: int) -> Loan:
        record, near = self.sites.flows[row], self.neighbours[row]
        years = np.flatnonzero(record > 0)
        years = years[np.argsort(record[years], kind="stable")]
        located = self.places[self.gauges[near]]
        apart = places.distances(self.places[row, None], located)[0]
        towards, scores = self.correlogram(apart), self.scores[near]
        among = self.correlogram(places.distances(located, located))
        wet = wetness(scores[:, years], self.lengths[near], towards, among)
        theirs = self.sites.flows[self.gauges[near]]
        shares = np.maximum(self.weights[row], 0).sum(axis=0) + wet.weights
        return Loan(
            record[years],
            wet,
            self.means[row],
            np.sqrt(self.variances[row]),
            0.0,
            self.gauges[near],
            shares / shares.sum(),
            apart,
            towards,
            np.isfinite(theirs + record).sum(axis=1),
        )
