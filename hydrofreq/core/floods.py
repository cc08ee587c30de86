"""Design floods, and the curve that they are read from."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.rows import Row, finite


def risk(aep: float, years: int) -> float:
    """The chance of at least one exceedance in so many years."""
    return 1.0 if aep >= 1 else -math.expm1(years * math.log1p(-aep))


def headline(periods: Sequence[float]) -> int:
    """Which return period to quote when there is room for one: 100, or the nearest to it."""
    distances = [abs(math.log(period / defaults.HEADLINE_PERIOD)) for period in periods]
    return distances.index(min(distances))


class DesignFlood(NamedTuple):
    """A flood and its confidence limits, which are None where they were not found or asked for."""

    return_period: float
    estimate: float
    lower: float | None = None
    upper: float | None = None

    @property
    def aep(self) -> float:
        return 1 / self.return_period

    def to_dict(self) -> Row:
        period, estimate, lower, upper = self
        return {
            "return_period": int(period) if period % 1 == 0 else period,
            "aep": 1 / period,
            "estimate": estimate,
            "lower": lower,
            "upper": upper,
        }


class _Estimates(Sequence[DesignFlood]):
    """Floods without limits, made as they are read: a region has a million that it may not show."""

    __slots__ = ("_estimates", "_periods")

    def __init__(self, periods: Sequence[float], estimates: list[float]) -> None:
        self._periods, self._estimates = periods, estimates

    def __len__(self) -> int:
        return len(self._estimates)

    def __iter__(self) -> Iterator[DesignFlood]:
        return map(DesignFlood, self._periods, self._estimates)

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Estimates, (self._periods, self._estimates)


def design_floods(
    periods: Sequence[float],
    estimate: Array,
    lower: Array | None = None,
    upper: Array | None = None,
) -> Sequence[DesignFlood]:
    """One station's floods, from arrays that run along `periods`."""
    if lower is None or upper is None:
        return _Estimates(periods, estimate.tolist())
    limits = (map(finite, limit.tolist()) for limit in (lower, upper))
    return tuple(map(DesignFlood, periods, estimate.tolist(), *limits))


@dataclass(frozen=True)
class Interval:
    """How a fit's limits were found."""

    method: str
    level: float
    resamples: int | None = None
    failed_resamples: int | None = None

    def to_dict(self) -> Row:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class FlowFrequency:
    """How rare a given flow is under the selected fit. None means never, or out of reach."""

    flow: float
    aep: float
    return_period: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Points:
    """Observed values with the exceedance probabilities at which they plot."""

    values: Array
    aep: Array
