"""Reading files."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta

from hydrofreq.api.keywords import Data, Stations, documented
from hydrofreq.core.options import MINIMA, settings_from
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.methods.series.reader import read_series
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.origin import without_other_extreme


@documented(ReadOptions)
def read(
    path: Data,
    station: str | None = None,
    *,
    value_column: str | int | None = None,
    year_column: str | int | None = None,
    station_column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    year_start: int | None = None,
    min_coverage: float = 0.9,
    keep_larger: bool = False,
    minima: bool = False,
    quantity: str | None = None,
    duration: str | timedelta | None = None,
    season: str | tuple[int, int] | None = None,
) -> Record:
    """One station of a file, or of data in memory: `station` names it where there are several.

    A daily or sub-daily series is reduced to each year's maximum or, with `minima`, its minimum.
    The record's `omitted` lists what was left out, and its `warnings` what is doubtful.

    >>> import hydrofreq
    >>> record = hydrofreq.read("data/papaloapan.csv", "Achotal")
    >>> record.first_year, float(record.values[0]), record.unit
    (1949, 352.0, 'm3/s')
    >>> hydrofreq.read("examples/daily.csv", minima=True, duration="7d").extreme
    'min'
    """
    reading = settings_from(ReadOptions, locals(), minima=MINIMA.read(minima))
    return without_other_extreme(as_record(path, reading=reading, station=station))


@documented(ReadOptions)
def read_all(
    path: Stations,
    *,
    value_column: str | int | None = None,
    year_column: str | int | None = None,
    station_column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    year_start: int | None = None,
    min_coverage: float = 0.9,
    keep_larger: bool = False,
    minima: bool = False,
    quantity: str | None = None,
    duration: str | timedelta | Iterable[str | timedelta] | None = None,
    season: str | tuple[int, int] | None = None,
) -> list[Record | FailedStation]:
    """Every station of a file or a table; one that cannot be read is a FailedStation.

    With several durations there is a record for each station and duration.

    >>> import hydrofreq
    >>> hydrofreq.read_all("data/papaloapan.csv")[0].station
    'Achotal'
    >>> records = hydrofreq.read_all("examples/daily.csv", duration=["1d", "3d"])
    >>> [str(record.duration) for record in records]
    ['1d', '3d']
    """
    return read_series(path, (), settings_from(ReadOptions, locals(), minima=MINIMA.read(minima)))
