"""The bounded forms of Table III.1: U, applied to a flow whose bounds are sent to infinity.

The paper's x + 1/(w − x) adds a flow to its reciprocal, so here flows and bounds are first divided
by `unit`: the record's mean size, or half the distance between two bounds.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.castillo.power import CastilloU, by_tail_criterion
from hydrofreq.distributions.family import Estimate, Family
from hydrofreq.numerics.moments import row_mean


@dataclass(frozen=True, eq=False)
class _Bounded(CastilloU):
    @abstractmethod
    def unbind(self, x: Array) -> Array:
        """The flow stretched over the whole line; ±inf at and beyond a bound."""

    @abstractmethod
    def _bind(self, y: Array) -> Array: ...

    @abstractmethod
    def _stretch(self, x: Array) -> Array:
        """The derivative of `unbind`."""

    def _transform(self, x: Array) -> Array:
        return super()._transform(self.unbind(x))

    def _invert(self, t: Array) -> Array:
        return self._bind(super()._invert(t))

    def _log_slope(self, x: Array) -> Array:
        return super()._log_slope(self.unbind(x)) + np.log(self._stretch(x))

    def special_cases(self) -> dict[str, Mask]:
        return {}


def _one_bound(x: Array, bound: Array, unit: Array, side: int) -> Array:
    """y = x + 1/(w − x); `side` is +1 for an upper bound and −1 for a lower."""
    room = np.maximum(side * (bound - x) / unit, 0.0)
    return bound / unit + side * (1 / room - room)


def _inside_one_bound(y: Array, bound: Array, unit: Array, side: int) -> Array:
    return bound - side * unit * np.exp(-np.arcsinh(side * (y - bound / unit) / 2))


@dataclass(frozen=True, eq=False)
class BoundedBelow(_Bounded):
    """y = x + 1/(lower − x)."""

    lower: Array
    unit: Array

    def unbind(self, x: Array) -> Array:
        return _one_bound(x, self.lower, self.unit, -1)

    def _bind(self, y: Array) -> Array:
        return _inside_one_bound(y, self.lower, self.unit, -1)

    def _stretch(self, x: Array) -> Array:
        return 1 / self.unit + self.unit / (x - self.lower) ** 2


@dataclass(frozen=True, eq=False)
class BoundedAbove(_Bounded):
    """y = x + 1/(upper − x)."""

    upper: Array
    unit: Array

    def unbind(self, x: Array) -> Array:
        return _one_bound(x, self.upper, self.unit, 1)

    def _bind(self, y: Array) -> Array:
        return _inside_one_bound(y, self.upper, self.unit, 1)

    def _stretch(self, x: Array) -> Array:
        return 1 / self.unit + self.unit / (self.upper - x) ** 2

    def has_mean(self) -> Mask:
        return np.asarray(True)


@dataclass(frozen=True, eq=False)
class BoundedBoth(_Bounded):
    """y = 1/(upper − x) + 1/(lower − x), which includes the paper's x/(w² − x²)."""

    lower: Array
    upper: Array

    def _centred(self, x: Array) -> Array:
        """x on a scale from −1 at the lower bound to 1 at the upper."""
        return np.clip(2 * (x - self.lower) / (self.upper - self.lower) - 1, -1.0, 1.0)

    def _uncentred(self, v: Array) -> Array:
        return self.lower + (v + 1) * (self.upper - self.lower) / 2

    def unbind(self, x: Array) -> Array:
        v = self._centred(x)
        return 2 * v / (1 - v * v)

    def _bind(self, y: Array) -> Array:
        return self._uncentred(np.tan(np.arctan(y) / 2))

    def _stretch(self, x: Array) -> Array:
        square = self._centred(x) ** 2
        return 4 * (1 + square) / ((1 - square) ** 2 * (self.upper - self.lower))

    def has_mean(self) -> Mask:
        return np.asarray(True)


class BoundedByTangent(BoundedBoth):
    """y = tan(πx/2w), with x measured from midway between the bounds."""

    def unbind(self, x: Array) -> Array:
        v = self._centred(x)
        return np.where(np.abs(v) == 1, v * np.inf, np.tan(np.pi * v / 2))

    def _bind(self, y: Array) -> Array:
        return self._uncentred(2 * np.arctan(y) / np.pi)

    def _stretch(self, x: Array) -> Array:
        return np.pi * (1 + self.unbind(x) ** 2) / (self.upper - self.lower)


def _family(name: str, title: str, curve: type[_Bounded], *bounds: str) -> Family:
    def by_criterion(ordered: Array, **given: float) -> Estimate:
        frame = {side: np.asarray(given[side]) for side in bounds}
        if len(bounds) == 1:
            frame["unit"] = row_mean(np.abs(ordered))
        unfitted = curve(*np.full(4, np.nan), **frame)
        estimate = by_tail_criterion(unfitted.unbind(ordered))
        return replace(estimate, curve=replace(unfitted, **estimate.curve.parameters()))

    return Family(
        name, title, curve, 3, {"tail-ls": by_criterion}, mirrors=True, needs_bounds=bounds
    )


CASTILLO_LOWER: Family = replace(
    _family("castillo-lower", say("Castillo's U, bounded below"), BoundedBelow, "lower"),
    mirror_image=lambda: CASTILLO_UPPER,
)
CASTILLO_UPPER: Family = replace(
    _family("castillo-upper", say("Castillo's U, bounded above"), BoundedAbove, "upper"),
    mirror_image=lambda: CASTILLO_LOWER,
)
CASTILLO_BOUNDED = _family(
    "castillo-bounded", say("Castillo's U, bounded both ways"), BoundedBoth, "lower", "upper"
)
CASTILLO_TANGENT = _family(
    "castillo-tangent", say("Castillo's U, tangent form"), BoundedByTangent, "lower", "upper"
)
