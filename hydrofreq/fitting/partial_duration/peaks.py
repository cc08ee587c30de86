"""The independent peaks of a dated series."""

from __future__ import annotations

import operator
from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, real
from hydrofreq.core.record import DatedSeries
from hydrofreq.core.windows import DAY


def _days(value: Any) -> float:
    if not 0 <= (days := real(value)) <= 366:
        raise ValueError(say("give days, from 0 to 366"))
    return days


def _share(value: Any) -> float:
    if not 0 < (share := real(value)) <= 1:
        raise ValueError(say("give a share above 0 and at most 1 (75% is 0.75)"))
    return share


SEPARATION = Option(
    "--separation", "Declustering: the least time between independent peaks.", _days, 7.0, "DAYS"
)
TROUGH = Option(
    "--trough",
    "Declustering: the series must fall between peaks to this share of the smaller; 1 asks for "
    "any fall.",
    _share,
    0.75,
    "SHARE",
)


@dataclass(frozen=True, eq=False)
class Peaks:
    """Peaks in time order. One `beside_gap` may have gone higher while no one was looking."""

    times: Array
    values: Array
    beside_gap: Mask

    def __len__(self) -> int:
        return len(self.values)

    def above(self, threshold: float) -> Peaks:
        kept = self.values > threshold
        return Peaks(self.times[kept], self.values[kept], self.beside_gap[kept])


def independent_peaks(series: DatedSeries, separation: float, trough: float) -> Peaks:
    """The peaks that pass the two tests of the US Water Resources Council (Lang et al., 1999).

    On each side the flow must fall to `trough` times the peak before it rises higher; and of two
    such peaks less than `separation` days apart, only the larger is kept. Neither test looks at a
    threshold, so raising one only ever removes peaks.
    """
    seconds = series.times.astype("datetime64[s]").astype(np.int64)
    waits = np.diff(seconds)
    gap = waits > max(1.5 * series.step_seconds, DAY)
    # A long gap may hide any trough, so the values on its two sides are not compared.
    breaks = np.flatnonzero(gap & (waits > max(separation, 2) * DAY)) + 1
    runs = zip([0, *breaks], np.split(series.values, breaks), strict=True)
    found = np.concatenate([start + _prominent(values, trough) for start, values in runs])
    kept = found[_apart(seconds[found], series.values[found], separation * DAY)]
    edge = np.r_[True, gap] | np.r_[gap, True]
    return Peaks(series.times[kept], series.values[kept], edge[kept])


def _prominent(values: Array, trough: float) -> Integers:
    """Of a flat top, the first reading is the peak; of equal peaks, the earlier is the higher."""
    changes = np.flatnonzero(np.r_[True, np.diff(values) != 0])
    rises = np.diff(values[changes]) > 0
    tops = changes[np.r_[True, rises] & np.r_[~rises, True]]
    heights, dips = values[tops], np.minimum.reduceat(values, tops)[:-1]
    before = _lowest_since_higher(heights, dips, operator.lt)
    after = _lowest_since_higher(heights[::-1], dips[::-1], operator.le)
    # The margin keeps a fall to exactly the share from depending on the unit.
    return tops[np.maximum(before, after[::-1]) <= trough * heights + 1e-12 * np.abs(heights)]


def _lowest_since_higher(
    heights: Array, dips: Array, is_lower: Callable[[float, float], bool]
) -> Array:
    """For each top, the lowest dip since the last higher top; −inf if there was none."""
    lowest: list[float] = []
    stack: list[tuple[float, float]] = []
    for height, low in zip(heights.tolist(), [-np.inf, *dips.tolist()], strict=True):
        while stack and is_lower(stack[-1][0], height):
            low = min(low, stack.pop()[1])
        stack.append((height, low))
        lowest.append(low)
    return np.array(lowest)


def _apart(seconds: Integers, values: Array, separation: float) -> Mask:
    kept = np.zeros(len(values), bool)
    taken: list[int] = []
    for index in np.argsort(-values, kind="stable"):
        time = int(seconds[index])
        place = bisect(taken, time)
        if all(abs(time - other) >= separation for other in taken[max(0, place - 1) : place + 1]):
            taken.insert(place, time)
            kept[index] = True
    return kept
