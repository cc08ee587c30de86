"""Reading files."""

from __future__ import annotations

from typing import Unpack

from hydrofreq.api.keywords import Data, ReadingKeywords, Stations, documented
from hydrofreq.core.options import settings_from
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.shared_options import MINIMA
from hydrofreq.methods.series.reader import read_series
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.origin import without_other_extreme


@documented(ReadOptions)
def read(
    path: Data,
    station: str | None = None,
    *,
    minima: bool = False,
    explain: bool = False,
    **keywords: Unpack[ReadingKeywords],
) -> Record:
    """One station of a file, or of data in memory: `station` names it where there are several.

    A daily or sub-daily series is reduced to each year's maximum or, with `minima`, its minimum.
    The record's `omitted` lists what was left out, and its `warnings` what is doubtful. With
    `explain`, its `source.plan` gives each column's role and why.

    >>> import hydrofreq
    >>> record = hydrofreq.read("data/papaloapan.csv", "Achotal")
    >>> record.first_year, float(record.values[0]), record.unit
    (1949, 352.0, 'm3/s')
    >>> hydrofreq.read("examples/daily.csv", minima=True, duration="7d").extreme
    'min'
    """
    reading = settings_from(ReadOptions, keywords, minima=MINIMA.read(minima), explain=explain)
    return without_other_extreme(as_record(path, reading=reading, station=station))


@documented(ReadOptions)
def read_all(
    path: Stations,
    *,
    minima: bool = False,
    explain: bool = False,
    **keywords: Unpack[ReadingKeywords],
) -> list[Record | FailedStation]:
    """Every station of a file or a table; one that cannot be read is a FailedStation.

    With several durations there is a record for each station and duration. `explain` is as
    in `read`.

    >>> import hydrofreq
    >>> hydrofreq.read_all("data/papaloapan.csv")[0].station
    'Achotal'
    >>> records = hydrofreq.read_all("examples/daily.csv", duration=["1d", "3d"])
    >>> [str(record.duration) for record in records]
    ['1d', '3d']
    """
    reading = settings_from(ReadOptions, keywords, minima=MINIMA.read(minima), explain=explain)
    return read_series(path, (), reading)
