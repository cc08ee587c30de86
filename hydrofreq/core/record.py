"""The data that readers produce and analyses consume."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import digits_for
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.windows import Duration, Season

LONGEST_HISTORY = 100_000


@dataclass(frozen=True)
class Omission:
    """Something in the file that is not among a record's values, and why."""

    place: str
    reason: str
    year: int | None = None
    value: float | None = None

    @classmethod
    def of_year(cls, year: int, reason: str, value: float | None = None) -> Omission:
        """A whole year of a dated series, which has no one place in the file."""
        return cls(say("year {year}", year=year), reason, year, value)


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

    The rest lets the series be reduced again as it was read. `usual_year_start` is the file's own
    month, which a season or low flows may move; it is None where the user fixed the year.
    """

    times: Array
    values: Array
    step_seconds: int
    year_start: int = 1
    named_by_end: bool = False
    reduced_to_minima: bool = False
    usual_year_start: int | None = None
    min_coverage: float = 0.9
    unit: str | None = None


@dataclass(frozen=True, eq=False)
class Record:
    """One station's annual maxima.

    `values` is the systematic sample, in the order of `years` where years are known. `codes`
    holds each value's agency codes where the file has any. Floods that are not exact systematic
    values are in `intervals`, and never in `values`.

    `column` is the header that the values stood under. `quantity` is flow, rain, level, wind,
    temperature or other, and `extreme` is max or min. A year starts in month `year_start`, and is
    named by the calendar year of its start, or of its end where `named_by_end`. Each of these is
    None where it is not known.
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
    column: str | None = None
    quantity: str | None = None
    extreme: str | None = None
    year_start: int | None = None
    named_by_end: bool = False
    duration: Duration | None = None
    season: Season | None = None

    @property
    def digits(self) -> int:
        """Significant digits enough to tell this record's values apart."""
        return digits_for(self.values.tolist())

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
            return say("station {name}", name=self.station)
        return say("{path}, station {name}", path=self.source.path, name=self.station)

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
            "column": self.column,
            "quantity": self.quantity,
            "duration": self.duration and str(self.duration),
            "season": self.season and str(self.season),
        }


@dataclass(frozen=True)
class FailedStation:
    """A station that could not be read or analysed. In a batch it takes its result's place."""

    station: str
    reason: str
    path: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"station": self.station, "status": "failed", "reason": self.reason}
