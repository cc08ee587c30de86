"""The data that readers produce and analyses consume."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import Notice


@dataclass(frozen=True)
class Omission:
    """Something in the file that is not among a record's values, and why."""

    place: str
    reason: str
    year: int | None = None
    value: float | None = None


@dataclass(frozen=True)
class Source:
    """Where a record came from. `inferred` holds what the reader decided, by name."""

    path: str
    layout: str
    sha256: str
    inferred: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class FloodInterval:
    """A year's peak outside the systematic sample: historic, or known only as a range."""

    year: int
    lower: float
    upper: float
    codes: tuple[str, ...] = ()
    historic: bool = False


@dataclass(frozen=True)
class PerceptionPeriod:
    """Years in which any flood between `lower` and `upper` would have been recorded."""

    first_year: int
    last_year: int
    lower: float
    upper: float = math.inf


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """The daily or sub-daily values behind a record, in time order and without missing ones.

    `times` is datetime64[s] in the gauge's local time. A year starts in month `year_start` and is
    named by the calendar year of its start, or of its end where `named_by_end` (USGS).
    """

    times: Array
    values: Array
    step_seconds: int
    year_start: int = 1
    named_by_end: bool = False
    reduced_to_minima: bool = False


@dataclass(frozen=True, eq=False)
class Record:
    """One station's annual maxima.

    `values` is the systematic sample, in the order of `years` where years are known. `codes`
    holds each value's agency codes where the file has any. Floods that are not exact systematic
    values are in `intervals`, and never in `values`.
    """

    station: str
    values: Array
    years: Integers | None = None
    unit: str | None = None
    source: Source | None = None
    omitted: tuple[Omission, ...] = ()
    warnings: tuple[Notice, ...] = ()
    codes: tuple[tuple[str, ...], ...] | None = None
    intervals: tuple[FloodInterval, ...] = ()
    perception: tuple[PerceptionPeriod, ...] = ()
    dated: DatedSeries | None = None

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def first_year(self) -> int | None:
        return None if self.years is None or not self.n else int(self.years[0])

    @property
    def last_year(self) -> int | None:
        return None if self.years is None or not self.n else int(self.years[-1])

    @property
    def path(self) -> str | None:
        return self.source.path if self.source else None

    @property
    def label(self) -> str:
        """How an error message names this record."""
        if self.source is None:
            return f"station {self.station}"
        return f"{self.source.path}, station {self.station}"

    def summary(self) -> dict[str, Any]:
        """The keys that open every station's entry in JSON output."""
        return {
            "station": self.station,
            "status": "ok",
            "n": self.n,
            "first_year": self.first_year,
            "last_year": self.last_year,
            "unit": self.unit,
            "left_out": len(self.omitted),
        }


@dataclass(frozen=True)
class FailedStation:
    """A station that could not be read or analysed. In a batch it takes its result's place."""

    station: str
    reason: str
    path: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"station": self.station, "status": "failed", "reason": self.reason}
