"""A file's stations for no analysis in particular."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hydrofreq.core.record import Record
from hydrofreq.readers import ReadOptions, pick_stations
from hydrofreq.readers.memory import as_records
from hydrofreq.readers.records.durations import each_duration
from hydrofreq.readers.records.origin import Station, without_other_extreme
from hydrofreq.readers.records.selection import as_asked


def read_series(path: Any, names: Sequence[str], reading: ReadOptions) -> list[Station]:
    """A record for each duration of the named stations, or of all where none is named."""

    def read(options: ReadOptions) -> Sequence[Station]:
        found = as_records(path, options)
        found = list(dict.fromkeys(pick_stations(found, names, str(path)))) if names else found
        return as_asked(found, options)

    return [
        without_other_extreme(station) if isinstance(station, Record) else station
        for station in each_duration(read, reading)
    ]
