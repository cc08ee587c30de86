"""Design for two rivers at once: how rare a pair of flows is, and the pairs to design for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrofreq.core.rows import Row, finite, whole_if_so
from hydrofreq.fitting.bivariate.joint import EVENTS, JointDistribution

Both = tuple[float | None, float | None]
"""A figure for each station."""


@dataclass(frozen=True)
class FlowPair:
    """The return periods of a flow at each station. None means never.

    `conditional` counts only the years in which the other station's flow is exceeded.
    """

    flows: tuple[float, float]
    alone: Both
    by_event: dict[str, float | None]
    conditional: Both

    def to_dict(self) -> Row:
        periods = {"alone": list(self.alone), **self.by_event}
        periods["conditional"] = list(self.conditional)
        return {"flows": list(self.flows), "return_periods": periods}

    def to_row(self, side: int) -> Row:
        return {
            "flow": self.flows[side],
            "flow_return_period": self.alone[side],
            **{f"{event}_return_period": period for event, period in self.by_event.items()},
            "conditional_return_period": self.conditional[side],
        }


@dataclass(frozen=True)
class JointDesign:
    """For one return period, each event's most likely pair of flows, and their sum's flood."""

    return_period: float
    most_likely: dict[str, Both]
    confluence: float | None

    def to_dict(self) -> Row:
        period = self.return_period
        return {
            "return_period": whole_if_so(period),
            "aep": 1 / period,
            "most_likely": {event: list(pair) for event, pair in self.most_likely.items()},
            "confluence": self.confluence,
        }

    def to_row(self, side: int) -> Row:
        pairs = {f"most_likely_{event}": pair[side] for event, pair in self.most_likely.items()}
        return pairs | {"confluence": self.confluence}


class Coincidence(NamedTuple):
    """The annual chances that either station, and that both, pass their value of one period."""

    return_period: float
    either: float
    both: float

    @property
    def conditional(self) -> float:
        return self.both * self.return_period


def coincidence(distribution: JointDistribution, period: float) -> Coincidence:
    first, second = (np.asarray(margin.isf(1 / period)) for margin in distribution.margins)
    either, both = (float(distribution.chance(event, first, second)) for event in ("or", "and"))
    return Coincidence(period, either, both)


def rate_flows(distribution: JointDistribution, flows: Sequence[float]) -> FlowPair:
    first, second = (np.asarray(flow, float) for flow in flows)
    own = float(distribution.margins[0].sf(first)), float(distribution.margins[1].sf(second))
    chances = {event: float(distribution.chance(event, first, second)) for event in EVENTS}

    def period(chance: float, among: float = 1.0) -> float | None:
        return finite(max(among / chance, 1.0)) if chance else None

    return FlowPair(
        (float(first), float(second)),
        (period(own[0]), period(own[1])),
        {event: period(chance) for event, chance in chances.items()},
        (period(chances["and"], own[1]), period(chances["and"], own[0])),
    )


def design_pairs(
    distribution: JointDistribution, periods: Sequence[float], addable: bool
) -> tuple[JointDesign, ...]:
    """`addable` says that the two stations' flows are in one unit."""
    aep = 1 / np.array(periods)
    pairs = {event: distribution.most_likely(event, aep) for event in EVENTS}
    sums = distribution.sum_isf(aep) if addable else np.full(len(aep), np.nan)
    return tuple(
        JointDesign(
            period,
            {event: (finite(x[index]), finite(y[index])) for event, (x, y) in pairs.items()},
            finite(sums[index]),
        )
        for index, period in enumerate(periods)
    )
