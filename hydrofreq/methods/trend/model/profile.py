"""Profile-likelihood limits on any quantity of a changing distribution, for one model or several.

A profile is traced by tying the quantity to a moving point with a spring. Wherever the likelihood
and the spring come to rest is exactly a point of the profile, and the spring's pull is its slope
there. So no quantity needs a parametrisation of its own.

Plain profile limits put the upper limit too low in short records. The root deviance r is therefore
shifted to r* = r + ln(q/r)/r, the tail area of a posterior that is flat in the five parameters
(DiCiccio and Martin, 1991). The shift needs only the Hessians that the search has already found.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.methods.trend.model.curves import SHAPE, Curves
from hydrofreq.methods.trend.model.likelihood import Models
from hydrofreq.numerics.newton import Minimum, minimise
from hydrofreq.numerics.roots import find_root

Quantity = Callable[[Curves, Array], Array]
"""A (rows, 1) column, from curves and a row of arguments for each."""

_STRIDE = 0.8  # in root deviance
_STIFFNESS = 3.0  # of the spring, over the curvature of the profile
_MOST_NODES = 16
_HEAVIEST_SHAPE = 0.95
_FARTHEST = 24.0  # some 100,000 standard errors, in the units of `_distance`
_PAIRS = list(combinations(range(5), 2))
_AXES = np.eye(5)
_STENCIL = np.vstack([np.zeros(5), _AXES, -_AXES, *(_AXES[i] + _AXES[j] for i, j in _PAIRS)])


def _distance(errors: Array) -> Array:
    """Standard errors, drawn in where they are many: the deviance grows with their logarithm."""
    return 2 * np.arcsinh(errors / 2)


@dataclass(frozen=True)
class Profiles:
    """Each row's root deviance, its slope and its shift, at (rows, 2 sides, nodes) distances."""

    estimate: Array
    error: Array
    distance: Array
    root: Array
    slope: Array
    shift: Array

    def unshifted(self) -> Profiles:
        return replace(self, shift=np.zeros_like(self.shift))

    def below(self, value: Array, rows: Integers) -> Array:
        """The confidence that the quantity is below `value`, by cubics between the nodes."""
        signed = _distance((value - self.estimate[rows]) / self.error[rows])
        side, distance = (signed > 0).astype(int), np.abs(signed)
        passed = (self.distance[rows, side] <= distance[..., None]).sum(axis=-1)
        last = self.distance.shape[-1] - 1
        (near, near_root, near_slope, near_shift), (far, far_root, far_slope, far_shift) = (
            [part[rows, side, node] for part in (self.distance, self.root, self.slope, self.shift)]
            for node in (np.maximum(passed - 1, 0), np.minimum(passed, last))
        )
        width = far - near
        t = (distance - near) / width
        bulge = (1 - t) * near_slope * width - t * far_slope * width
        between = near_root + (far_root - near_root) * t * t * (3 - 2 * t) + t * (1 - t) * bulge
        between = np.clip(between, near_root, far_root)
        between += near_shift + t * (far_shift - near_shift)
        beyond = near_root + near_shift + near_slope * (distance - near)
        root = np.where(passed > last, beyond, between)
        return ndtr((2 * side - 1) * root)

    def limits(self, rows: Integers, weights: Array, level: float) -> Array:
        """(2, m) limits, each from the models in a row of `rows`, with their tail areas averaged.

        Fletcher and Turek (2012). A limit that is unbounded, or beyond where a profile could be
        followed, is NaN.
        """
        chief = rows[np.arange(len(rows)), weights.argmax(axis=1)]
        centre, unit = self.estimate[chief], 2 * self.error[chief]
        wanted = np.array([[1 - level], [1 + level]]) / 2

        def excess(distance: Array) -> Array:
            below = self.below((centre + unit * np.sinh(distance / 2))[..., None], rows)
            return np.where(weights > 0, weights * below, 0.0).sum(axis=-1) - wanted

        reach = np.full((2, len(rows)), _FARTHEST)
        return centre + unit * np.sinh(find_root(excess, -reach, reach, 1e-9) / 2)


@dataclass(frozen=True)
class _ModelQuantity:
    """A quantity of each model, with its derivatives by differences of `steps`."""

    curves: Curves
    quantity: Quantity
    arguments: Array
    steps: Array

    def value(self, points: Array, rows: Integers) -> Array:
        return self.quantity(self.curves.take(rows).moved_to(points), self.arguments[rows])[:, 0]

    def derivatives(self, points: Array, rows: Integers) -> tuple[Array, Array, Array]:
        steps = self.steps[rows]
        trials = (points[:, None] + _STENCIL * steps[:, None]).reshape(-1, 5)
        values = self.value(trials, np.repeat(rows, len(_STENCIL))).reshape(len(rows), -1)
        rise = values - values[:, :1]
        ahead, behind, both = rise[:, 1:6], rise[:, 6:11], rise[:, 11:]
        first, second = np.transpose(_PAIRS)
        bend = (ahead + behind)[:, None] * _AXES
        bend[:, first, second] = bend[:, second, first] = both - ahead[:, first] - ahead[:, second]
        return values[:, 0], (ahead - behind) / (2 * steps), bend / _outer(steps)


class _Peak(NamedTuple):
    """`heading` moves the parameters so that the quantity rises by one standard `error`."""

    estimate: Array
    error: Array
    heading: Array
    determinant: Array


def _outer(vectors: Array) -> Array:
    return vectors[:, :, None] * vectors[:, None, :]


def _curvature_across(hessian: Array, direction: Array, free: Mask) -> Array:
    """The determinant of the Hessian at right angles to `direction`, times its squared length."""
    bordered = np.zeros((len(hessian), 6, 6))
    bordered[:, :5, :5] = np.where(_outer(free), hessian, _AXES)
    bordered[:, 5, :5] = bordered[:, :5, 5] = np.where(free, direction, 0.0)
    return -np.linalg.det(bordered)


def profile(models: Models, quantity: Quantity, arguments: Array, level: float) -> Profiles:
    """Trace each model's profile both ways, well past the limits of this level."""
    rows, free = np.arange(len(models)), models.free
    with np.errstate(all="ignore"):
        information = np.where(_outer(free), models.derivatives(models.points, rows)[1], _AXES)
        steps = np.where(free, 0.01 / np.sqrt(np.abs(information.diagonal(0, 1, 2))), 1e-9)
        measured = _ModelQuantity(models.curves, quantity, arguments, steps)
        estimate, gradient, _ = measured.derivatives(models.points, rows)
        size = np.abs(gradient * free).max(axis=1)
        gradient = gradient * free / size[:, None]
        lean = np.linalg.solve(information, gradient[..., None])[..., 0]
        error = np.sqrt((gradient * lean).sum(axis=1))
        peak = _Peak(estimate, size * error, lean / error[:, None], np.linalg.det(information))
        nodes = _trace(models, measured, peak, ndtri((1 + level) / 2) + 1.1)
    distance, root, slope, shift = nodes.reshape(4, len(models), 2, -1)
    # At the estimate the shift is 0/0, and is taken from the first node on either side.
    first = (distance > 0).argmax(axis=-1)[..., None]
    below, above = np.take_along_axis(shift, first, axis=-1).transpose(1, 0, 2)
    shift = np.where(distance > 0, shift, np.stack([below - above, above - below], axis=1) / 2)
    return Profiles(estimate, peak.error, distance, root, slope, shift)


@dataclass(frozen=True)
class _Springs:
    """A row for each side of each model: minus its log-likelihood, plus a spring to `anchor`.

    `unit` is the quantity's standard error, signed towards the side. The last four arrays are
    changed in place: `forces` leaves its latest Hessian and the direction of the pull in two.
    """

    models: Models
    measured: _ModelQuantity
    model: Integers
    estimate: Array
    unit: Array
    anchor: Array
    stiffness: Array
    hessian: Array
    direction: Array

    def distance(self, points: Array, sides: Integers) -> Array:
        value = self.measured.value(points, self.model[sides])
        return _distance((value - self.estimate[sides]) / self.unit[sides])

    def energy(self, points: Array, sides: Integers) -> Array:
        stretch = self.distance(points, sides) - self.anchor[sides]
        return (
            self.models.negative_log_likelihood(points, self.model[sides])
            + self.stiffness[sides] * stretch**2 / 2
        )

    def forces(self, points: Array, sides: Integers) -> tuple[Array, Array]:
        """The gradient and the Hessian of `energy`."""
        gradient, hessian = self.models.derivatives(points, self.model[sides])
        value, rise, bend = self.measured.derivatives(points, self.model[sides])
        unit, stiffness = self.unit[sides], self.stiffness[sides]
        errors = (value - self.estimate[sides]) / unit
        rise, bend = rise / unit[:, None], bend / unit[:, None, None]
        ease = 1 / np.hypot(1, errors / 2)  # the derivative of `_distance`
        pull = stiffness * (_distance(errors) - self.anchor[sides]) * ease
        along = (stiffness - pull * errors / 4) * ease**2
        hessian += pull[:, None, None] * bend + along[:, None, None] * _outer(rise)
        self.hessian[sides], self.direction[sides] = hessian, rise * ease[:, None]
        return gradient + pull[:, None] * rise, hessian

    def settle(self, here: Array, ahead: Array, sides: Integers) -> Minimum:
        """Where these sides come to rest, from the better of two starts."""
        model = self.model[sides]
        lower, upper = self.models.lower[model], self.models.upper[model]
        # A tail too heavy to have a mean would not be selected, so it is not entertained here.
        heaviest = np.maximum(_HEAVIEST_SHAPE, self.models.points[model, SHAPE])
        upper[:, SHAPE] = np.minimum(upper[:, SHAPE], heaviest)
        ahead = np.clip(ahead, lower, upper)
        better = self.energy(ahead, sides) < self.energy(here, sides)
        return minimise(
            lambda points, among: self.energy(points, sides[among]),
            np.where(better[:, None], ahead, here),
            lambda points, among: self.forces(points, sides[among]),
            lower,
            upper,
            tolerance=1e-6,
            max_steps=25,
        )


def _trace(models: Models, measured: _ModelQuantity, peak: _Peak, reach: float) -> Array:
    """Distance, root deviance, slope and shift, (4, 2·rows, nodes). A side that ends stays put."""
    model, count = np.repeat(np.arange(len(models)), 2), 2 * len(models)
    estimate, error, heading, determinant = (part[model] for part in peak)
    way, free = np.tile([-1.0, 1.0], len(models)), models.free[model]
    least = models.negative_log_likelihood(models.points, np.arange(len(models)))[model]
    anchor, stiffness, tension = np.zeros((3, count))
    hessian, direction = np.zeros((count, 5, 5)), np.zeros((count, 5))
    springs = _Springs(
        models, measured, model, estimate, way * error, anchor, stiffness, hessian, direction
    )
    point, heading, stride = models.points[model], heading * way[:, None], np.full(count, _STRIDE)
    node = np.array([[0.0], [0.0], [1.0], [0.0]]).repeat(count, axis=1)
    nodes, going = [node.copy()], np.flatnonzero(error > 0)
    while going.size and len(nodes) <= _MOST_NODES:
        distance, root, slope, shift = node[:, going]
        steepness, here = np.maximum(slope, 0.25), point[going]
        step = stride[going] / steepness
        stiffness[going] = _STIFFNESS * steepness**2 * _STRIDE / stride[going]
        anchor[going] = distance + step + (tension[going] + slope**2 * step) / stiffness[going]
        rest = springs.settle(here, here + heading[going] * step[:, None], going)

        new_distance = springs.distance(rest.point, going)
        new_root = np.sqrt(
            2 * (models.negative_log_likelihood(rest.point, model[going]) - least[going])
        )
        new_tension = stiffness[going] * (anchor[going] - new_distance)
        # A second peak on the way is passed over as level ground.
        rose = new_root >= root
        new_slope = np.where(rose, np.maximum(new_tension / new_root, 0), 0.0)
        new_root = np.where(rose, new_root, root)
        across = _curvature_across(hessian[going], direction[going], free[going])
        new_shift = np.log(new_slope * np.sqrt(across / determinant[going])) / new_root
        # The shift is an expansion about one peak, and is not trusted where it leaps.
        leap = np.where(distance > 0, 0.25, 1.0)
        new_shift = shift + np.clip(np.nan_to_num(new_shift - shift), -leap, leap)

        sound = rest.converged & (new_distance > distance)
        moved = going[sound]
        heading[moved] = ((rest.point - here) / (new_distance - distance)[:, None])[sound]
        point[moved], tension[moved] = rest.point[sound], new_tension[sound]
        node[:, moved] = np.array([new_distance, new_root, new_slope, new_shift])[:, sound]
        nodes.append(node.copy())
        stride[going] = np.where(sound, np.minimum(_STRIDE, 2 * stride[going]), stride[going] / 3)
        unfinished = (node[1, going] + node[3, going] < reach) & (node[0, going] < _FARTHEST)
        going = going[unfinished & (stride[going] > _STRIDE / 50)]

    # Nothing is known beyond the end of a profile that stopped short, so it is taken as level.
    node[2, node[1] + node[3] < reach] = 0.0
    return np.stack([*nodes, node], axis=-1)
