"""What the methods that take many stations share: choosing, grouping, and listing failures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import FailedStation
from hydrofreq.readers.pick import find_station
from hydrofreq.render.document import Block, Heading, Notes


def named_stations(stations: Sequence[Any], names: Sequence[str], where: str) -> list[Any]:
    """The stations of these names, each once; or all of them where none is named."""
    return list(dict.fromkeys(find_station(stations, name, where) for name in names) or stations)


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


def failure_blocks(failed: Sequence[FailedStation]) -> list[Block]:
    lines = [joined([one.station, one.reason], ": ") for one in failed]
    return [Heading(say("Stations without a result")), Notes(lines)] if lines else []
