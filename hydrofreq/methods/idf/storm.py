"""Design storms (hyetographs): alternating blocks, Chicago, or the user's pattern."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row
from hydrofreq.core.windows import HOUR, MINUTE, Duration

SHAPES = ("blocks", "chicago")
CHICAGO_PEAK = 0.4
_MOST_BLOCKS = 20_000

DepthCurve = Callable[[Array], Array]
"""The design depth of one return period, against hours."""


@dataclass(frozen=True, eq=False)
class DesignStorm:
    """`depths` is the rain in each block, in time order; `factored` the same with an allowance."""

    return_period: float
    step: Duration
    depths: Array
    factored: Array | None = None

    def blocks(self) -> list[Row]:
        step, totals = self.step.minutes, self.depths.cumsum().tolist()
        rows = [
            {
                "start_minutes": index * step,
                "end_minutes": (index + 1) * step,
                "depth": depth,
                "intensity": depth * 60 / step,
                "cumulative_depth": totals[index],
            }
            for index, depth in enumerate(self.depths.tolist())
        ]
        if self.factored is not None:
            totals = self.factored.cumsum().tolist()
            for row, depth, total in zip(rows, self.factored.tolist(), totals, strict=True):
                row |= {"factored": depth, "factored_intensity": depth * 60 / step}
                row["factored_cumulative_depth"] = total
        return rows


@dataclass(frozen=True, eq=False)
class StormPattern:
    """The share of the rain that has fallen by each share of the storm's length."""

    name: str
    times: Array
    totals: Array
    read_as_cumulative: bool = False

    def own_step(self, length: Duration) -> Duration | None:
        """The length of its blocks in a storm, if they are equal and whole minutes."""
        widths = np.diff(self.times)
        if np.ptp(widths) > 1e-9 or length.seconds % (len(widths) * MINUTE):
            return None
        return Duration(length.seconds // len(widths))


def alternating_blocks(totals: Array, peak: float | None = None) -> Array:
    """From the design depths of 1, 2, 3... blocks (Chow, Maidment and Mays, 1988, section 14.4).

    The first increment goes at the peak and the rest to its right and left in turn, so that the
    storm holds the design depth of every length.
    """
    count = len(totals)
    centre = (count - 1) // 2 if peak is None else max(int(np.ceil(peak * count - 1e-9)) - 1, 0)
    turns = np.abs(np.arange(count) - centre - 0.25).argsort().argsort()
    return np.diff(totals, prepend=0)[turns]


def chicago(curve: DepthCurve, edges: Array, peak: float) -> Array:
    """Every window that the peak divides as it does the storm holds the design depth (Keifer and
    Chu, 1957). Blocks are differences of the running total, so that their sum is exact."""
    from_peak = edges - peak * edges[-1]
    shares = np.where(from_peak < 0, -peak, 1 - peak)
    away = np.abs(from_peak) > 1e-9 * edges[-1]
    totals = np.zeros(len(edges))
    totals[away] = shares[away] * curve(from_peak[away] / shares[away])
    return np.diff(totals)


def block_edges(length: Duration, step: Duration) -> Array:
    """In hours, from zero."""
    count, rest = divmod(length.seconds, step.seconds)
    if rest or count > _MOST_BLOCKS:
        raise OptionError(
            say(
                "a storm of {length} cannot be cut into blocks of {step}; give a [[--storm-step]] "
                "that divides it, into at most {most:,}",
                length=length,
                step=step,
                most=_MOST_BLOCKS,
            )
        )
    return np.arange(count + 1) * step.seconds / HOUR


def block_depths(
    curve: DepthCurve, edges: Array, shape: str | StormPattern, peak: float | None
) -> Array:
    if isinstance(shape, StormPattern):
        return np.diff(np.interp(edges / edges[-1], shape.times, shape.totals)) * curve(edges[-1:])
    totals = curve(edges[1:])
    if (falls := np.flatnonzero(np.diff(totals) < -1e-9 * totals[1:])).size:
        raise InputError(
            say(
                "there is no such storm, as the design depth falls after {turn}; give a shorter "
                "[[--storm]], or [[--model joint]] within the fitted durations",
                turn=Duration(round(HOUR * edges[falls[0] + 1])),
            )
        )
    if shape == "chicago":
        return np.maximum(chicago(curve, edges, CHICAGO_PEAK if peak is None else peak), 0)
    return np.maximum(alternating_blocks(totals, peak), 0)
