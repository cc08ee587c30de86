"""Many stations in one run. Each gets exactly the numbers that it would get alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, frame
from hydrofreq.core.workers import Workers
from hydrofreq.methods.single.compare import analyse_many
from hydrofreq.methods.single.result import Analysis, station_rows
from hydrofreq.methods.single.settings import FitSettings

if TYPE_CHECKING:
    import pandas as pd

_STATIONS_PER_TASK = 400
_WORTH_SHARING = 150


@dataclass(frozen=True)
class RegionAnalysis:
    """Every station that was given, in order: its analysis, or the reason why it has none."""

    stations: tuple[Analysis | FailedStation, ...]

    @property
    def analysed(self) -> list[Analysis]:
        return [station for station in self.stations if isinstance(station, Analysis)]

    @property
    def failed(self) -> list[FailedStation]:
        return [station for station in self.stations if isinstance(station, FailedStation)]

    def to_dict(self) -> Row:
        return {"stations": [station.to_dict() for station in self.stations]}

    def to_rows(self) -> Iterator[Row]:
        for station in self.stations:
            yield from station_rows(station)

    def to_frame(self) -> pd.DataFrame:
        """A row for each station, fit and return period, as in CSV output."""
        return frame(self.to_rows())


def _tasks(stations: Sequence[Record | FailedStation]) -> list[dict[int, Record]]:
    """Records of one length go together, as they share batches and pivot tables. Longest first."""
    by_length = defaultdict(list)
    for index, station in enumerate(stations):
        if isinstance(station, Record):
            by_length[station.n].append((index, station))
    return [
        dict(group[first : first + _STATIONS_PER_TASK])
        for _, group in sorted(by_length.items(), reverse=True)
        for first in range(0, len(group), _STATIONS_PER_TASK)
    ]


def analyse_region(
    stations: Sequence[Record | FailedStation],
    settings: FitSettings,
    workers: Workers,
    advance: Callable[[int], None] | None = None,
    with_band: bool = False,
) -> RegionAnalysis:
    """`advance` is told of each lot of stations as it is finished."""
    results: dict[int, Analysis | FailedStation] = {
        index: station
        for index, station in enumerate(stations)
        if isinstance(station, FailedStation)
    }
    tasks = _tasks(stations)
    work = partial(analyse_many, settings=settings, with_band=with_band)
    heavy = len(stations) >= _WORTH_SHARING
    with closing(workers.run(work, [list(task.values()) for task in tasks], heavy)) as finished:
        for position, analyses in finished:
            for (index, record), analysis in zip(tasks[position].items(), analyses, strict=True):
                if isinstance(analysis, Analysis) and analysis.reason:
                    analysis = FailedStation(record.station, analysis.reason, record.path)
                results[index] = analysis
            if advance:
                advance(len(analyses))
    return RegionAnalysis(tuple(results[index] for index in range(len(stations))))
