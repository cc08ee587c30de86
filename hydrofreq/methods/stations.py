"""What the methods that take many stations share: lots of work, and one result for all."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any, ClassVar, Generic, TypeVar

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation
from hydrofreq.core.rows import Row
from hydrofreq.core.workers import Workers
from hydrofreq.methods.result import Result
from hydrofreq.render.batch_warnings import warnings_by_kind

Analysed = TypeVar("Analysed", bound=Result)
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_lots(
    work: Callable[[list[Task]], Sequence[Outcome]],
    tasks: Mapping[int, tuple[int, Task]],
    most: int,
    workers: Workers,
    heavy: bool,
    advance: Callable[[int], None] | None = None,
) -> dict[int, Outcome]:
    """The outcome of each task, which comes with its record's length, under the same key.

    A lot holds at `most` so many records of one length, since those share batches and pivots. The
    longest go first. `advance` is told of each lot as it is finished.
    """
    by_length = defaultdict(list)
    for index, (length, _) in tasks.items():
        by_length[length].append(index)
    lots = [
        group[first : first + most]
        for _, group in sorted(by_length.items(), reverse=True)
        for first in range(0, len(group), most)
    ]
    outcomes: dict[int, Outcome] = {}
    given = [[tasks[index][1] for index in lot] for lot in lots]
    with closing(workers.run(work, given, heavy)) as finished:
        for position, found in finished:
            outcomes.update(zip(lots[position], found, strict=True))
            if advance:
                advance(len(found))
    return outcomes


class ManyStations(Result, Generic[Analysed]):
    """A result whose `stations` are each an analysis, or the reason why there is none."""

    stations: tuple[Analysed | FailedStation, ...]
    _columns: ClassVar[Iterable[str]]
    """Of the CSV."""

    @property
    def analysed(self) -> list[Analysed]:
        return [one for one in self.stations if not isinstance(one, FailedStation)]

    @property
    def failed(self) -> list[FailedStation]:
        return [one for one in self.stations if isinstance(one, FailedStation)]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """One of each kind. Each station has all its own."""
        analysed: list[Any] = self.analysed
        return tuple(warnings_by_kind(analysed))

    def to_dict(self) -> Row:
        return {"stations": [one.to_dict() for one in self.stations]}

    def to_rows(self) -> Iterator[Row]:
        """A station that failed keeps a row, with its reason."""
        for one in self.stations:
            yield from self._rows_of(one)

    def _rows_of(self, station: Any) -> Iterable[Row]:
        if isinstance(station, FailedStation):
            return [dict.fromkeys(self._columns) | station.to_dict()]
        return station.to_rows()
