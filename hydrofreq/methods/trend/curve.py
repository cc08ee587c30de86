"""The flood curve of one year, and the quantities that are measured on fitted models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FloodCurve, Interval, design_floods
from hydrofreq.methods.trend.model import quantities
from hydrofreq.methods.trend.model.curves import FORMS, Curves
from hydrofreq.methods.trend.model.likelihood import Models
from hydrofreq.methods.trend.model.profile import Quantity, profile


@dataclass(frozen=True, eq=False)
class TrendCurve(FloodCurve):
    """The floods at x = `at` under one `row` of a station's models, which for minima are mirrored.

    Each row of `weights` averages some of the models, and the limits take in those of every row.
    """

    models: Models
    row: int
    weights: Array
    at: float
    interval: Interval | None
    wet_share: float = 1.0
    minima: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.minima else 1

    @property
    def fitted(self) -> Curves:
        return self.models.curves.take([self.row])

    def flood_arguments(self, x: Array | float, periods: Sequence[float]) -> Array:
        aep = 1 / (np.asarray(periods, float) * self.wet_share)
        return np.column_stack(np.broadcast_arrays(x, aep))

    def in_flows(self, measured: Array) -> Array:
        """Estimates, lower and upper limits, from the side on which they were fitted."""
        return -measured[[0, 2, 1]] if self.minima else measured

    def as_floods(self, periods: Sequence[float], measured: Array) -> Sequence[DesignFlood]:
        dry = np.asarray(periods) * self.wet_share <= 1
        flows = self.in_flows(measured)
        if self.wet_share < 1:
            flows = np.where(dry, 0.0, np.maximum(flows, 0.0))
        return design_floods(periods, *flows[: 3 if self.interval else 1])

    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]:
        arguments = self.flood_arguments(self.at, periods)
        return self.as_floods(periods, measure([self], quantities.flood, [arguments])[0])

    def along(self, x: Array, period: float) -> Array:
        """One return period's flood at each x, with its lower and upper limits: (3, len(x))."""
        arguments = self.flood_arguments(x, [period])
        return self.in_flows(measure([self], quantities.flood, [arguments])[0])

    def annual_chance(self, flow: float) -> float:
        if flow < 0 and self.wet_share < 1:
            return 1.0
        return -self.wet_share * float(
            np.expm1(-self.fitted.hazard(self.at, self.sign * flow))[0, 0]
        )


def measure(curves: Sequence[TrendCurve], quantity: Quantity, arguments: Sequence[Array]) -> Array:
    """(curves, 3, rows of arguments): each curve's estimates, and lower and upper limits or NaN.

    The curves have records of one length and one level. Those of one station have the same
    arguments, so that each model's profile is traced once.
    """
    count = len(arguments[0])
    found = np.full((len(curves), 3, count), np.nan)
    fitted = Curves.stack([curve.fitted for curve in curves])
    with np.errstate(all="ignore"):
        each = fitted.take(np.repeat(np.arange(len(curves)), count))
        found[:, 0] = quantity(each, np.concatenate(arguments)).reshape(-1, count)
        if limited := [index for index, curve in enumerate(curves) if curve.interval]:
            lower, upper = _limits(
                [curves[index] for index in limited], quantity, [arguments[i] for i in limited]
            )
            found[limited, 1] = np.minimum(lower, found[limited, 0])
            found[limited, 2] = np.maximum(upper, found[limited, 0])
    return found


def _limits(
    curves: Sequence[TrendCurve], quantity: Quantity, arguments: Sequence[Array]
) -> tuple[Array, Array]:
    count, interval = len(arguments[0]), curves[0].interval
    assert interval is not None
    place: dict[tuple[int, int], int] = {}
    traced: list[Models] = []
    asked, firsts = [], []
    averages: list[Array] = []
    for curve, own in zip(curves, arguments, strict=True):
        firsts.append(len(averages))
        for weights in curve.weights:
            average = np.zeros((2, len(FORMS)))
            for slot, row in enumerate(np.flatnonzero(weights).tolist()):
                if (key := (id(curve.models), row)) not in place:
                    place[key] = len(traced)
                    traced.append(curve.models.take([row] * count))
                    asked.append(own)
                average[:, slot] = place[key], weights[row]
            averages.append(average)

    profiles = profile(Models.stack(traced), quantity, np.concatenate(asked), interval.level)
    if interval.method == "profile":
        profiles = profiles.unshifted()
    places, weights = np.repeat(averages, count, axis=0).transpose(1, 0, 2)
    rows = places.astype(int) * count + np.tile(np.arange(count), len(averages))[:, None]
    lower, upper = profiles.limits(rows, weights, interval.level).reshape(2, -1, count)
    return np.minimum.reduceat(lower, firsts), np.maximum.reduceat(upper, firsts)
