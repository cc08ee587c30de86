"""A region's result: each station's analysis, or the reason why it has none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation
from hydrofreq.core.rows import Row
from hydrofreq.fitting.fit import FIT_COLUMNS
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.stations import ManyStations

if TYPE_CHECKING:
    from hydrofreq.methods.region.neighbours.result import NeighbourStudy


@dataclass(frozen=True, eq=False, repr=False)
class RegionAnalysis(ManyStations[Analysis]):
    """Every station that was given, in order, and the study of `neighbours` if it was asked for."""

    stations: tuple[Analysis | FailedStation, ...]
    settings: FitSettings
    neighbours: NeighbourStudy | None = None

    _columns = FIT_COLUMNS

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """One of each kind. Each station has all its own."""
        of_pairs = self.neighbours.warnings if self.neighbours else ()
        return (*super().warnings, *of_pairs)

    def to_dict(self) -> Row:
        study = {"neighbours": self.neighbours.to_dict()} if self.neighbours else {}
        return super().to_dict() | study

    def _windows(self) -> list[str]:
        """The columns that tell one station's records apart, where they have any."""
        records = [station.record for station in self.analysed]
        return [key for key in ("duration", "season") if any(getattr(one, key) for one in records)]

    def to_rows(self) -> Iterator[Row]:
        windows = self._windows()
        for station in self.stations:
            rows = self._rows_of(station)
            if windows and isinstance(station, Analysis):
                summary = station.record.summary()
                rows = [row | {key: summary[key] for key in windows} for row in rows]
            yield from rows

    def design_rows(self) -> Iterator[Row]:
        opening = ("station", "unit", *self._windows())
        for station in self.analysed:
            summary = station.record.summary()
            yield from (
                {key: summary[key] for key in opening} | row for row in station.design_rows()
            )
