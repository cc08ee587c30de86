"""Design hydrographs, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

from dataclasses import dataclass, field

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import with_factor
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.core.rows import IN_JSON_IF_SET, JsonFields, Row, row_of, whole_if_so
from hydrofreq.core.windows import Duration
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.methods.hydrograph.settings import HydrographSettings
from hydrofreq.methods.result import Result

_TOLERANCE = 0.03


@dataclass(frozen=True)
class Target(JsonFields):
    """The design mean flow over a duration, and the largest that the hydrograph has `reached`."""

    duration: Duration
    estimate: float
    lower: float | None
    upper: float | None
    reached: float
    volume: float
    volume_reached: float

    @property
    def difference(self) -> float:
        return self.reached / self.estimate - 1

    @property
    def missed(self) -> bool:
        return abs(self.difference) > _TOLERANCE


@dataclass(frozen=True, eq=False)
class Hydrograph(JsonFields):
    """`flows` are means over each step. `volume` is theirs in all, in `volume_unit`.

    Its limits are those of the target, and so are None for a volume that misses it.
    """

    return_period: float
    step_minutes: float
    flows: Array
    peak: float
    volume: float
    volume_lower: float | None
    volume_upper: float | None
    volume_unit: str
    targets: tuple[Target, ...]
    factored_flows: Array | None = field(metadata=IN_JSON_IF_SET)
    factored_volume: float | None = field(metadata=IN_JSON_IF_SET)

    def to_rows(self) -> list[Row]:
        """`hours` is where a step starts."""
        columns = {"flow": self.flows}
        if self.factored_flows is not None:
            columns["factored"] = self.factored_flows
        return [
            {"hours": whole_if_so(step * self.step_minutes / 60)}
            | {name: float(flows[step]) for name, flows in columns.items()}
            | {"return_period": self.return_period}
            for step in range(len(self.flows))
        ]


@dataclass(frozen=True, eq=False, repr=False)
class HydrographAnalysis(Result):
    """A station's design `hydrographs`, one for each return period.

    `fitted` has the record and the fits of each target's duration. With a pattern, `observed` is
    that flood as it was gauged, from the time `observed_from`.
    """

    fitted: tuple[FittedRecord, ...]
    hydrographs: tuple[Hydrograph, ...]
    settings: HydrographSettings
    warnings: tuple[Notice, ...]
    observed: Array | None = None
    observed_from: str | None = None

    @property
    def record(self) -> Record:
        return self.fitted[0].record

    @property
    def station(self) -> str:
        return self.record.station

    def to_dict(self) -> Row:
        curves = [
            row_of(one.record, "duration") | fit.identity | row_of(fit, "parameters")
            for one in self.fitted
            if (fit := one.selected)
        ]
        named = row_of(self, "hydrographs", "observed_from", "warnings")
        return self.record.summary() | {"duration": None, "curves": curves} | named

    def to_rows(self) -> list[Row]:
        station = row_of(self.record, "unit", "station")
        return [row | station for one in self.hydrographs for row in one.to_rows()]

    def target_rows(self) -> list[Row]:
        """The volumes wanted and reached, for each return period and duration."""
        return [
            with_factor(
                {"return_period": one.return_period, "difference": target.difference}
                | target.to_dict(),
                self.settings.factor,
            )
            for one in self.hydrographs
            for target in one.targets
        ]
