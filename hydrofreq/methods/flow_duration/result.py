"""A station's flow-duration curves, and those of many stations."""

from __future__ import annotations

from dataclasses import dataclass, field

from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import IN_JSON_IF_SET, NOT_IN_JSON, JsonFields, Row, row_of
from hydrofreq.methods.flow_duration.settings import FlowDurationSettings
from hydrofreq.methods.result import Result
from hydrofreq.methods.stations import ManyStations

_COLUMNS = (
    *("station", "status", "n", "unit", "month", "exceeded", "flow", "lower", "upper", "level"),
    *("mean", "harmonic_mean", "zero_share", "missing_share", "reason", "warnings"),
)


@dataclass(frozen=True)
class Percentile(JsonFields):
    """The flow that is equalled or `exceeded` for so many per cent of the time."""

    exceeded: float
    flow: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class DurationCurve(JsonFields):
    """Of one calendar `month`, or else of the whole year or season. `outline` is for plots."""

    month: int | None = field(metadata=IN_JSON_IF_SET)
    mean: float
    harmonic_mean: float | None
    zero_share: float
    percentiles: tuple[Percentile, ...]
    outline: tuple[Percentile, ...] = field(metadata=NOT_IN_JSON, repr=False)

    def to_rows(self) -> list[Row]:
        shared = row_of(self, "month", "mean", "harmonic_mean", "zero_share")
        return [shared | one.to_dict() for one in self.percentiles]


@dataclass(frozen=True, eq=False, repr=False)
class FlowDuration(Result):
    """One station's flow-duration `curve`, and those of its `months` if they were asked for.

    `record` holds the mean of each year used. `missing_share` of those years' time has no value.
    """

    record: Record
    curve: DurationCurve
    months: tuple[DurationCurve, ...]
    missing_share: float
    settings: FlowDurationSettings
    warnings: tuple[Notice, ...]

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def headline(self) -> Percentile:
        return self.curve.percentiles[self.settings.headline]

    def to_dict(self) -> Row:
        named = ("missing_share", "months") if self.months else ("missing_share",)
        return self.record.summary() | self.curve.to_dict() | row_of(self, *named, "warnings")

    def to_rows(self) -> list[Row]:
        station = dict.fromkeys(_COLUMNS) | row_of(self.record, "station", "n", "unit")
        station |= {"status": "ok", "level": self.settings.level}
        station |= {"missing_share": self.missing_share, "warnings": codes_of(self.warnings)}
        return [station | row for curve in (self.curve, *self.months) for row in curve.to_rows()]


@dataclass(frozen=True, eq=False, repr=False)
class FlowDurationStudy(ManyStations[FlowDuration]):
    """The flow-duration curves of several `stations`."""

    stations: tuple[FlowDuration | FailedStation, ...]
    settings: FlowDurationSettings

    _columns = _COLUMNS
