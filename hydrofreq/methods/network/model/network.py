"""A network learnt from its gauges: what each site's summaries should be, given the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.methods.network.model import descriptors, places, summaries
from hydrofreq.methods.network.model.correlation import Correlogram, normal_scores, paired
from hydrofreq.methods.network.model.field import Field
from hydrofreq.methods.network.model.kernel import Catchments, Expectation, Kernel
from hydrofreq.methods.network.model.sites import Sites
from hydrofreq.numerics.sampling import generator

_NEIGHBOURS = 30
_BLOCK = 256
_TOO_FEW_TO_JUDGE, _FEW_GAUGES = 5, 60
_SITES_AT_ONCE = 128
_EXPECTED = (
    Expectation(mean=np.nan, doubt=5.0, scatter=0.55, slope=0.2, area_slope=1.0),
    Expectation(mean=-0.9, doubt=0.8, scatter=0.3, slope=0.06, area_slope=0.05),
    Expectation(mean=0.01, doubt=0.05, scatter=0.05, slope=0.008, area_slope=0.005),
)
# Sampling errors of higher moments are less alike than the floods are (Stedinger, 1983).
_POWERS = (1, 2, 3)
_GAUGES_BEHIND_VARIANCE = 20
DISCORDANT = 4.0
"""A gauge whose summary is so many standard errors from its prediction is little trusted."""


def _in_lots(rows: Integers) -> Iterator[Integers]:
    return (rows[first : first + _SITES_AT_ONCE] for first in range(0, len(rows), _SITES_AT_ONCE))


class Network:
    """Learnt from the sites that `lend`, and from nothing about the others.

    `gauges` are those sites' rows, and `own` is each site's place among them, or −1. `means` and
    `variances` predict each site's summaries without its own record, and `departures` are the
    gauges' from them, in standard errors. `shared_errors` is the covariance of a prediction with
    the sampling error of the site's own record. `neighbours` are places among the gauges, and
    `used` marks the descriptors that could be learnt from.
    """

    def __init__(self, sites: Sites, lend: Mask) -> None:
        self.sites, self.gauges = sites, np.flatnonzero(lend)
        self.own = np.where(lend, np.cumsum(lend) - 1, -1)
        flows = sites.flows[lend]
        wet = np.where(flows > 0, flows, np.nan)
        dated = sites.dated[lend, None]
        self.present = (np.isfinite(wet) & dated).astype(np.float32)
        self.lengths = np.isfinite(wet).sum(axis=1)
        self.scores = np.where(dated, normal_scores(flows), np.nan)
        self.summaries = summaries.of_records(wet)

        self.places = places.on_globe(*sites.coordinates.T)
        if not places.is_placed(self.places[lend]).any():
            self.places[:] = np.nan
        longest = np.argsort(-self.lengths, kind="stable")
        count = min(_NEIGHBOURS, len(flows) - 1)
        self.neighbours = places.nearest(self.places, self.places[lend], self.own, count, longest)
        self.correlogram = self._correlogram()
        self.catchments, self.unexplained = self._catchments()

        # A gauge's own L-CV would give the most weight to those whose floods happened to be even.
        lcv = expit(self.summaries[:, 1])
        local = lcv[self.neighbours[lend, :10]].mean(axis=1)
        lcv = (self.lengths * lcv + 50 * local) / (self.lengths + 50)
        self.sampling = summaries.yearly_variances(lcv) / self.lengths[:, None]
        self.own_variances = self.unexplained[lend]
        self._learn_without_discordant()
        self.variances *= self._local_inflation()

    def _correlogram(self) -> Correlogram:
        """From up to 600 gauges, each with its neighbours and with two more drawn at random."""
        first = np.arange(0, len(self.gauges), -(-len(self.gauges) // 600))
        near = self.neighbours[self.gauges[first]]
        drawn = generator(0, "pairs of gauges").integers(0, len(self.gauges), (len(first), 2))
        second = np.hstack([near, drawn])
        correlation, shared = paired(self.scores[first, None], self.scores[second])
        located = self.places[self.gauges]
        apart = places.distances(located[first, None], located[second])[:, 0]
        others = second != first[:, None]
        return Correlogram.fitted(apart[others], correlation[others], shared[others])

    def _catchments(self) -> tuple[Catchments, Array]:
        """Also the variance that each site's blank descriptors add to its summaries."""
        sites = self.sites
        known = sites.descriptors[self.gauges]
        self.used = used = descriptors.informative(known)
        scaling = descriptors.Scaling.of(known[:, used], sites.is_area[used])
        self.area_spread = scaling.spread * sites.is_area[used]
        scaled = scaling.apply(sites.descriptors[:, used])
        local = descriptors.local_means(scaled[self.gauges], self.neighbours)
        local[~places.is_placed(self.places)] = 0
        among = descriptors.covariance((scaled - local)[self.gauges])
        values, blanks = descriptors.filled(scaled, local, among)
        design, centred = values[self.gauges], self.summaries - self.summaries.mean(axis=0)
        slopes = np.linalg.solve(design.T @ design + np.eye(used.sum()), design.T @ centred)
        unexplained = np.zeros((len(values), 3))
        for row, doubt in blanks.items():
            unexplained[row] = np.maximum(np.diag(slopes.T @ doubt @ slopes), 0)
        return Catchments(self.places, values), unexplained

    def _sharing(self, gauges: Integers) -> tuple[Array, Array]:
        """Among (..., gauges): the correlation of their floods, and the overlap of their years."""
        located, present = self.places[self.gauges[gauges]], self.present[gauges]
        correlation = self.correlogram(places.distances(located, located))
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
        matrix[..., diagonal, diagonal] = sd**2 + self.own_variances[gauges, which]
        return matrix

    def _learn_without_discordant(self) -> None:
        """A dam, or a mistaken unit, must not spread to the neighbours' answers."""
        kernels, trusting = self._learn([None] * 3), self.own_variances
        size, few = np.abs(self.departures), len(self.gauges) <= _FEW_GAUGES
        suspect = size > DISCORDANT
        if few and len(self.gauges) > _TOO_FEW_TO_JUDGE:
            # Among few gauges, an odd one widens the very scatter by which it is judged.
            suspect |= (size == size.max()) & (size > DISCORDANT / 2)
        if not suspect.any():
            return
        errors = np.square(self.summaries - self.means[self.gauges])
        self.own_variances = trusting + suspect * errors
        self._learn([None] * 3 if len(self.gauges) <= _BLOCK else kernels)
        if few and not (np.abs(self.departures) > DISCORDANT).any():
            self.own_variances = trusting
            self._learn(kernels)

    def _learn(self, kernels: Sequence[Kernel | None]) -> list[Kernel]:
        gauges = self.catchments[self.gauges]
        blocks = places.compact_blocks(gauges.places, _BLOCK)
        fields = []
        for which, (expected, kernel) in enumerate(zip(_EXPECTED, kernels, strict=True)):
            values, errors = self.summaries[:, which], partial(self._errors, which)
            fields.append(
                Field.learn(gauges, values, errors, blocks, expected, self.area_spread, kernel)
            )
        self.means, self.variances, self.weights, self.shared_errors = self._predictions(fields)
        spread = np.sqrt(self.variances[self.gauges] + self.sampling)
        self.departures = (self.summaries - self.means[self.gauges]) / spread
        return [field.basis.kernel for field in fields]

    def _predictions(self, fields: Sequence[Field]) -> tuple[Array, Array, Array, Array]:
        means, variances = np.empty((2, len(self.own), 3))
        weights = np.empty((len(self.own), 3, self.neighbours.shape[1]))
        shared = np.empty_like(means)
        for rows in _in_lots(np.arange(len(self.own))):
            own, near = self.own[rows], self.neighbours[rows]
            group = np.c_[own, near]
            sharing = self._sharing(group)
            for which, field in enumerate(fields):
                errors = self._errors(which, group, sharing)
                found = field.predict(self.catchments[rows], own, near, errors[:, 1:, 1:])
                means[rows, which], variances[rows, which], weights[rows, which] = found
                shared[rows, which] = (found.weights * errors[:, 0, 1:]).sum(axis=1) * (own >= 0)
        return means, variances + self.unexplained, weights, np.maximum(shared, 0)

    def _local_inflation(self) -> Array:
        """Some parts of a network are harder to predict, as their gauges' errors show."""
        squares = np.minimum(self.departures**2, 9)[self.neighbours].sum(axis=1)
        behind = _GAUGES_BEHIND_VARIANCE
        return (behind + squares) / (behind + self.neighbours.shape[1])
