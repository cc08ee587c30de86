"""Design floods, and the curve that they are read from."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, finite_real
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row, finite, whole_if_so

FLOW_SEARCH_PERIOD = 1e4
"""Limits on a flow's return period are looked for at least this far."""


def risk(aep: float, years: int) -> float:
    """The chance of at least one exceedance in so many years."""
    return 1.0 if aep >= 1 else -math.expm1(years * math.log1p(-aep))


def with_risk(entry: Row, life: int | None) -> Row:
    """A row that has an `aep`, and its risk too if there is a design life."""
    if life is None:
        return entry
    return entry | {"risk": None if entry["aep"] is None else risk(entry["aep"], life)}


def _factor(value: Any) -> float:
    if str(value).endswith("%") or (factor := finite_real(value)) <= 0:
        raise ValueError(say("give a multiplier above zero, such as 1.2 for 20% more"))
    return factor


FACTOR = Option(
    "--factor",
    "Also give the design values times this allowance, such as 1.2 for a climate uplift of 20%.",
    _factor,
    metavar="X",
)
FACTORED = {"factored": "estimate", "factored_lower": "lower", "factored_upper": "upper"}
"""The fields that an allowance adds to a design value, and the field that each multiplies."""


def with_factor(entry: Row, factor: float | None) -> Row:
    """A design value's row, and after its own fields the factored ones if there is an allowance."""
    if factor is None:
        return entry
    plain = {name: entry.get(source) for name, source in FACTORED.items()}
    return entry | {name: value and value * factor for name, value in plain.items()}


class _Allowances(Protocol):
    @property
    def life(self) -> int | None: ...

    @property
    def factor(self) -> float | None: ...


def with_options(entry: Row, settings: _Allowances) -> Row:
    """A design value's row, with what --life and --factor add."""
    return with_factor(with_risk(entry, settings.life), settings.factor)


def flow_entries(flows: Sequence[FlowFrequency], life: int | None) -> Row:
    """What --flow adds to a station's JSON."""
    return {"flows": [with_risk(flow.to_dict(), life) for flow in flows]} if flows else {}


def has_datum(record: Record) -> bool:
    """Whether the record's zero is only a datum, so that no answer may depend on it."""
    return record.quantity in ("level", "temperature")


def require_scalable(record: Record, factor: float | None) -> None:
    if factor is not None and has_datum(record):
        raise InputError(
            say(
                "{record}: a multiple of a level or a temperature depends on its datum; leave out "
                "[[--factor]], and add the allowance to the answer",
                record=record.label,
            )
        )


def headline(periods: Sequence[float], minima: bool = False) -> int:
    """Which return period to quote: 100 years, or 10 for minima, or else the nearest to that."""
    usual = defaults.LOW_FLOW_HEADLINE_PERIOD if minima else defaults.HEADLINE_PERIOD
    distances = [abs(math.log(period / usual)) for period in periods]
    return distances.index(min(distances))


def extrapolated(period: float, years: float) -> bool:
    """Whether a return period is so far beyond the years known as to rest on the curve alone."""
    return period > defaults.REACH_OF_A_RECORD * years


def never_falling(estimate: Array, limit: Array) -> Array:
    """A limit that never turns back as the event gets rarer, which it does along the last axis.

    The rarer flood is at least the commoner one, so a limit reached holds from there on. For
    minima, whose estimates fall, the limits never rise. A missing limit stays missing.
    """
    trend = estimate[..., -1:] - estimate[..., :1]
    known = np.where(np.isfinite(limit), limit, np.nan)
    furthest = np.where(trend > 0, np.fmax.accumulate(known, -1), np.fmin.accumulate(known, -1))
    return np.where(np.isfinite(limit) & (np.abs(trend) > 0), furthest, limit)


class DesignFlood(NamedTuple):
    """A flood and its confidence limits, which are None where they were not found or asked for."""

    return_period: float
    estimate: float
    lower: float | None = None
    upper: float | None = None

    @property
    def aep(self) -> float:
        return 1 / self.return_period

    @property
    def predictive(self) -> float | None:
        """The expected-probability flood, which only a Bayesian fit has."""
        return None

    def to_dict(self) -> Row:
        period, estimate, lower, upper = self
        return {
            "return_period": whole_if_so(period),
            "aep": self.aep,
            "estimate": estimate,
            "lower": lower,
            "upper": upper,
            "predictive": self.predictive,
        }


class _PredictiveFlood(DesignFlood):
    """Not a fifth field, since programs unpack a design flood into four names."""

    predictive: float | None = None


class _Estimates(Sequence[DesignFlood]):
    """Floods without limits, made as they are read: a region has a million that it may not show."""

    __slots__ = ("_estimates", "_periods")

    def __init__(self, periods: Sequence[float], estimates: Sequence[float]) -> None:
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
    predictive: Array | None = None,
) -> Sequence[DesignFlood]:
    """One station's floods, from arrays that run along `periods`."""
    limits = [_in_order(periods, estimate, limit) for limit in (lower, upper) if limit is not None]
    if predictive is not None:
        floods = tuple(map(_PredictiveFlood, periods, estimate.tolist(), *limits))
        for flood, value in zip(floods, predictive.tolist(), strict=True):
            flood.predictive = finite(value)
        return floods
    if not limits:
        return _Estimates(periods, array("d", estimate.tolist()))
    return tuple(map(DesignFlood, periods, estimate.tolist(), *limits))


def _in_order(periods: Sequence[float], estimate: Array, limit: Array) -> Iterator[float | None]:
    values = limit.tolist()
    rising = len(values) > 1 and estimate[-1] > estimate[0]
    in_order = list(periods) == sorted(periods) and values == sorted(values, reverse=not rising)
    # Nearly all limits are in order already, and a region has thousands to look at.
    if not in_order or math.isnan(sum(values)):
        order = np.argsort(periods)
        values = never_falling(estimate[order], limit[order])[np.argsort(order)].tolist()
    return map(finite, values)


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

    def to_dict(self) -> Row:
        return dict(vars(self))

    def to_row(self) -> Row:
        """What it changes in a CSV row of design floods."""
        return dict.fromkeys(("estimate", "lower", "upper")) | {
            "return_period": self.return_period,
            "aep": self.aep,
            "flow": self.flow,
            "return_period_lower": self.lower,
            "return_period_upper": self.upper,
        }


@dataclass(frozen=True)
class Points:
    """Observed values with the exceedance probabilities at which they plot."""

    values: Array
    aep: Array


def band_periods(longest: float, count: int = 36) -> Array:
    """Return periods from 1.01 years up to at least 100, evenly spaced on Gumbel paper."""
    top = math.log(max(longest, defaults.HEADLINE_PERIOD))
    return -1 / np.expm1(-np.exp(-np.linspace(-1.55, top, count)))


class FloodCurve(ABC):
    """Estimates and limits at any return periods. Tables, plots and `--flow` all ask this.

    A method supplies the two abstract methods. Limits are worked out only when they are asked for.
    """

    minima: bool = False

    @abstractmethod
    def floods(self, periods: Sequence[float]) -> Sequence[DesignFlood]: ...

    @abstractmethod
    def annual_chance(self, flow: float) -> float:
        """The chance that a year's extreme passes this flow: above it, or for minima below."""

    def band(self, longest: float, count: int = 36) -> Sequence[DesignFlood]:
        """Floods close enough together to draw the curve and its limits through."""
        return self.floods(band_periods(longest, count).tolist())

    def frequencies(self, flows: Sequence[float], longest: float = 0) -> tuple[FlowFrequency, ...]:
        """How rare each flow is. The limits are where the band's edges pass through it."""
        band = self._search_band(max(longest, FLOW_SEARCH_PERIOD)) if flows else ()
        return tuple(self._frequency(flow, band) for flow in flows)

    def _search_band(self, longest: float) -> Sequence[DesignFlood]:
        return self.band(longest, 100)

    def _frequency(self, flow: float, band: Sequence[DesignFlood]) -> FlowFrequency:
        aep = self.annual_chance(flow)
        period = finite(1 / aep) if aep else None
        sign = -1 if self.minima else 1

        def crossing(edge: str) -> float | None:
            known = [(getattr(one, edge), one.return_period) for one in band]
            edges, periods = np.array(known, float).reshape(-1, 2).T
            found = np.isfinite(edges)
            rising = np.maximum.accumulate(sign * edges[found])
            # An edge that runs level with the flow, as at zero, passes it at no one period.
            if not found.any() or np.count_nonzero(rising == sign * flow) > 1:
                return None
            logs = np.log(periods[found])
            return finite(np.exp(np.interp(sign * flow, rising, logs, np.nan, np.nan)))

        sooner, later = (crossing(edge) for edge in ("upper", "lower")[::sign])
        return FlowFrequency(flow, aep, period, sooner, later)
