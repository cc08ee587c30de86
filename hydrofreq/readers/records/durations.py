"""One record for each station and duration, from a single reading where the series is at hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.windows import Duration
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.records.reduction import reduce_again


def each_duration(
    read: Callable[[ReadOptions], Sequence[Station]], reading: ReadOptions
) -> list[Station]:
    """What `read` gives for every duration of `reading`: station by station, shortest first.

    It is called again for each duration only if its records come without their dated series.
    """
    first = list(read(replace(reading, durations=reading.durations[:1])))
    if len(reading.durations) < 2:
        return first
    records = [station for station in first if isinstance(station, Record)]
    if all(record.dated for record in records):
        longer = [[_again(record, one) for record in records] for one in reading.durations[1:]]
    else:
        longer = [list(read(replace(reading, durations=(one,)))) for one in reading.durations[1:]]

    grouped: dict[tuple[str, str | None], list[Station]] = {}
    for station in [*first, *(station for stations in longer for station in stations)]:
        group = grouped.setdefault((station.station, station.path), [])
        if station not in group:
            group.append(station)
    return [station for group in grouped.values() for station in group]


def _again(record: Record, duration: Duration) -> Station:
    try:
        return reduce_again(record, duration, record.season)
    except InputError as error:
        return FailedStation(record.station, error.args[0], record.path)


def warnings_by_duration(
    warned: Sequence[tuple[Duration | None, Sequence[Notice]]],
) -> tuple[Notice, ...]:
    """Each warning once, with its durations unless it holds for them all."""
    durations: dict[Notice, list[str]] = {}
    for duration, notices in warned:
        for notice in dict.fromkeys(notices):
            durations.setdefault(notice, []).append(str(duration))
    return tuple(
        notice
        if len(own) == len(warned)
        else replace(notice, message=joined([joined(own), notice.message], ": "))
        for notice, own in durations.items()
    )
