"""What the methods that take many stations share: lots of work, and one result for all."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation
from hydrofreq.core.rows import Row
from hydrofreq.methods.result import Result
from hydrofreq.render.batch_warnings import warnings_by_kind

Analysed = TypeVar("Analysed", bound=Result)


def lots_by_length(lengths: Mapping[int, int], most: int) -> list[list[int]]:
    """The keys of `lengths`, longest first. Records of one length share batches and pivots."""
    by_length = defaultdict(list)
    for index, length in lengths.items():
        by_length[length].append(index)
    return [
        group[first : first + most]
        for _, group in sorted(by_length.items(), reverse=True)
        for first in range(0, len(group), most)
    ]


class ManyStations(Result, Generic[Analysed]):
    """A result whose `stations` are each an analysis, or the reason why there is none."""

    stations: tuple[Analysed | FailedStation, ...]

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
