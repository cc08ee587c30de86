"""The likelihood of a pair: joint terms for common years, and marginal terms for the rest.

A point is (loc, ln scale, and shape if GEV) of each standardised station, then the coordinate of
the dependence.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.gumbel import reduced_logpdf
from hydrofreq.fitting.bivariate.curves import MODELS, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, Dependence
from hydrofreq.numerics.moments import mean_and_sd
from hydrofreq.numerics.newton import columns
from hydrofreq.numerics.special import log1p_over, nonzero


def _dot(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Margin:
    """One station's standardised values, and the `place` of its parameters in a point."""

    family: Family
    values: Array
    centre: Array
    spread: Array
    place: slice

    def curve(self, points: Array) -> LocationScale:
        """The margin in the station's own unit."""
        loc, log_scale, *shape = columns(points[:, self.place])
        assert issubclass(self.family.curve, LocationScale)
        return self.family.curve.of(
            self.centre + self.spread * loc, self.spread * np.exp(log_scale), *shape
        )

    def coordinates(self, curve: LocationScale) -> Array:
        """The inverse of `curve`. A Gumbel curve stands for the GEV of shape 0."""
        loc, scale, *shape = curve.in_order()
        parts = [(loc - self.centre) / self.spread, np.log(scale / self.spread), *shape, 0 * loc]
        return np.hstack(parts[: self.family.free_parameters])

    def reduced(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """The reduced variates, and the sum of the logarithms of their slopes by the flow."""
        loc, log_scale, *shape = columns(points[:, self.place])
        z = (self.values[rows] - loc) * np.exp(-log_scale)
        stretch = -z.shape[1] * log_scale[:, 0]
        if not shape:
            return z, stretch
        y = log1p_over(shape[0], z)
        return y, stretch - shape[0][:, 0] * y.sum(axis=1)

    def expansion(self, points: Array, rows: Integers) -> _Expansion:
        loc, log_scale, *shaped = columns(points[:, self.place])
        precision = np.exp(-log_scale)
        z = (self.values[rows] - loc) * precision
        if not shaped:
            return _Expansion(z, [-precision, -z], {(0, 1): precision, (1, 1): z})
        shape = nonzero(shaped[0], 1e-6)  # the derivatives by shape are 0/0 at zero
        y, y_z = log1p_over(shape, z), 1 / (1 + shape * z)
        lever, pull = z * y_z, precision * y_z
        y_shape = (lever - y) / shape
        second = {
            (0, 0): -shape * pull * pull,
            (0, 1): pull * y_z,
            (0, 2): pull * lever,
            (1, 1): lever * y_z,
            (1, 2): lever * lever,
            (2, 2): -(lever * lever + 2 * y_shape) / shape,
        }
        return _Expansion(y, [-pull, -lever, y_shape], second, shape)


@dataclass(frozen=True)
class _Expansion:
    """A station's reduced variates, with their derivatives by its parameters."""

    y: Array
    first: list[Array]
    second: dict[tuple[int, int], Array]
    shape: Array | None = None

    def own_block(self, slope: Array, bend: Array) -> tuple[Array, Array]:
        """Gradient and Hessian by these parameters, from those by y in the common years."""
        if self.y.shape[1] > slope.shape[1]:
            decay = np.exp(-self.y[:, slope.shape[1] :])
            slope, bend = np.hstack([slope, decay - 1]), np.hstack([bend, -decay])
        if self.shape is not None:
            slope = slope - self.shape
        gradient = np.stack([_dot(slope, by) for by in self.first], axis=1)
        gradient[:, 1] -= self.y.shape[1]
        hessian = np.empty((*gradient.shape, len(self.first)))
        bent = [bend * by for by in self.first]
        for i, j in combinations_with_replacement(range(len(self.first)), 2):
            entry = _dot(bent[i], self.first[j])
            if (i, j) in self.second:
                entry += _dot(slope, self.second[i, j])
            hessian[:, i, j] = hessian[:, j, i] = entry
        if self.shape is not None:
            gradient[:, 2] -= self.y.sum(axis=1)
            sums = np.stack([by.sum(axis=1) for by in self.first], axis=1)
            hessian[:, 2] -= sums
            hessian[:, :, 2] -= sums
        return gradient, hessian


@dataclass(frozen=True, eq=False)
class PairLikelihood:
    """Minus the log-likelihood of a batch of standardised pairs, for `minimise`."""

    margins: tuple[Margin, Margin]
    n_common: int
    dependence: Dependence

    @classmethod
    def of(cls, model: str, sample: PairSample, dependence: str) -> PairLikelihood:
        margins, first = [], 0
        for family, values in zip(MODELS[model], sample.records(), strict=True):
            centre, spread = mean_and_sd(values)
            spread = np.where(np.ptp(values, axis=1, keepdims=True) > 0, spread, np.nan)
            place = slice(first, first + family.free_parameters)
            margins.append(Margin(family, (values - centre) / spread, centre, spread, place))
            first = place.stop
        return cls((margins[0], margins[1]), sample.layout[0], DEPENDENCES[dependence])

    def with_values(self, first: Array, second: Array, n_common: int) -> PairLikelihood:
        """The same model on other standardised values."""
        margins = replace(self.margins[0], values=first), replace(self.margins[1], values=second)
        return replace(self, margins=margins, n_common=n_common)

    def point(self, curves: tuple[LocationScale, ...], m: Array) -> Array:
        parts = map(Margin.coordinates, self.margins, curves)
        return np.hstack([*parts, self.dependence.coordinate(m)])

    def bounds(self, clearance: float = 0.0) -> tuple[Array, Array]:
        """The range of each coordinate, with the shapes kept `clearance` from their ends."""
        ranges: list[tuple[float, float]] = []
        for margin in self.margins:
            ranges += [(-np.inf, np.inf)] * 2
            if shapes := margin.family.likelihood_shapes:
                ranges.append((shapes[0] + clearance, shapes[1] - clearance))
        ranges.append((0.0, float(self.dependence.coordinate(self.dependence.nodes[-1]))))
        lower, upper = np.array(ranges).T
        return lower, upper

    def in_flows(self, points: Array) -> Array:
        """The log-likelihood of every row, in the stations' own units."""
        units = sum(one.values.shape[1] * np.log(one.spread[:, 0]) for one in self.margins)
        return -self.value(points, np.arange(len(points))) - units

    def value(self, points: Array, rows: Integers) -> Array:
        n, m = self.n_common, self.dependence.parameter(points[:, -1:])
        (y1, stretch1), (y2, stretch2) = (one.reduced(points, rows) for one in self.margins)
        joint = self.dependence.logpdf(y1[:, :n], y2[:, :n], m).sum(axis=1)
        alone = sum(reduced_logpdf(y[:, n:]).sum(axis=1) for y in (y1, y2))
        return -(joint + alone + (stretch1 + stretch2))

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        n, m = self.n_common, self.dependence.parameter(points[:, -1:])
        stations = [margin.expansion(points, rows) for margin in self.margins]
        first, second = self.dependence.slopes(stations[0].y[:, :n], stations[1].y[:, :n], m)
        gradient, hessian = np.empty(points.shape), np.empty((*points.shape, points.shape[1]))
        gradient[:, -1], hessian[:, -1, -1] = first[2].sum(axis=1), second[2, 2].sum(axis=1)
        common = []
        for side, (margin, station) in enumerate(zip(self.margins, stations, strict=True)):
            own = margin.place
            gradient[:, own], hessian[:, own, own] = station.own_block(
                first[side], second[side, side]
            )
            common.append([(i, by[:, :n]) for i, by in enumerate(station.first, own.start)])
            for i, by in common[-1]:
                hessian[:, i, -1] = hessian[:, -1, i] = _dot(second[side, 2], by)
        weighted = [(i, second[0, 1] * by) for i, by in common[0]]
        for (i, by_i), (j, by_j) in product(weighted, common[1]):
            hessian[:, i, j] = hessian[:, j, i] = _dot(by_i, by_j)
        return -gradient, -hessian
