"""Stations from a layout whose columns are known, so that nothing has to be inferred."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.series import from_spans
from hydrofreq.readers.agencies.columns import not_a_date, rows_by_cell, times_in
from hydrofreq.readers.agencies.facts import named
from hydrofreq.readers.agencies.site import with_site
from hydrofreq.readers.layout.rows import without_timeless
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.values import Cells, parse_columns, with_cell_warnings
from hydrofreq.readers.records.annual import dated_annual_record
from hydrofreq.readers.records.dated import reduced_record, time_step
from hydrofreq.readers.records.doubtful import doubtful_extremes, with_suspect_extremes
from hydrofreq.readers.records.origin import FileMetadata, Station, StationFault
from hydrofreq.readers.source.document import Place
from hydrofreq.readers.source.limits import check_limit

Doubt = Callable[[str], Notice]
"""Makes a warning from a list of years and their values."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Arrays with an item for each row of a table, for one station or several. `values` is NaN
    where missing, and has 31 columns where a row is a month. `when` are the columns of `times`.

    The agency marks `unfit` values as not to be used. `doubtful` ones are used, with a warning
    where one of them is a year's extreme. Rain with `ends` holds up to those times, as one row
    may stand for a whole dry spell or outage.
    """

    cells: Cells
    when: Sequence[int]
    times: Array
    values: Array
    unfit: Mask | None = None
    doubtful: Mask | None = None
    doubt: Doubt | None = None
    ends: Array | None = None

    @property
    def table(self) -> InputTable:
        return self.cells.plan.table


def readings_in(
    origin: FileMetadata, table: InputTable, when: int | Sequence[int], *columns: int, **marks: Any
) -> tuple[FileMetadata, Readings]:
    """The values are read as those of any table are. `marks` are further fields of Readings."""
    times = times_in(origin, table, when)
    first = np.unique(times[:1000])
    step = origin.step or time_step(first[~np.isnat(first)])
    cells, origin = parse_columns(origin, table, columns, step)
    values = cells.values[:, 0] if len(columns) == 1 else cells.values
    when = [when] if isinstance(when, int) else when
    return origin, Readings(cells, when, times, values, **marks)


def stations_by_column(
    origin: FileMetadata, readings: Readings, site: int | None, name: int | None = None
) -> list[Station]:
    """A station for each number in the column `site`, noting what the column `name` calls it."""
    if site is None:
        return [series_station(origin, origin.default_station, readings)]
    stations, table = [], readings.table
    for station, rows in rows_by_cell(table, site).items():
        first = table.rows[rows[0]]
        own = origin if name is None else origin.noting(named(first[name]))
        found = series_station(own, station or origin.default_station, readings, rows)
        stations.append(with_site(found, zip(table.header, first, strict=True)))
    return stations


def series_station(
    origin: FileMetadata, station: str, readings: Readings, rows: Integers | None = None
) -> Station:
    rows = np.arange(len(readings.times)) if rows is None else rows
    return origin.attempt(station, _build, readings, rows)


def rows_to_use(
    origin: FileMetadata, readings: Readings, rows: Integers
) -> tuple[FileMetadata, Integers]:
    """A station's rows that have a time, with warnings of the others and of odd cells."""
    timeless = np.isnat(readings.times[rows])
    if readings.ends is not None:
        timeless |= np.isnat(readings.ends[rows])
    if timeless.any():
        fault = partial(not_a_date, readings.table, readings.when)
        rows, origin = without_timeless(origin, readings.table, rows, timeless, fault)
    return with_cell_warnings(origin, readings.cells, rows, slice(None)), rows


def _build(origin: FileMetadata, station: str, readings: Readings, rows: Integers) -> Record:
    table, ends = readings.table, readings.ends
    origin, rows = rows_to_use(origin, readings, rows)
    times = readings.times[rows]
    at: Any = rows
    if readings.values.ndim == 2:
        times, at = _day_by_day(times, rows)
        rows = at[0]
    values = readings.values[at]
    if readings.unfit is not None and (unfit := readings.unfit[at]).any():
        origin = without_unfit(origin, values, unfit, lambda i: table.place(rows[i]))
        values[unfit] = np.nan
    if ends is not None and origin.step:
        seconds = (ends[rows] - times).astype("timedelta64[s]").astype(np.int64)
        check_limit(origin.document.path, "cells", int(seconds.clip(0).sum()) // origin.step)
        times, values, spans = from_spans(times, ends[rows], values, origin.step, depths=True)
        rows = rows[spans]
    record = dated_record(origin, station, values, times, lambda i: table.place(rows[i]))
    if readings.doubtful is None:
        return record
    if readings.doubt is None:
        return with_suspect_extremes(record, times, values, readings.doubtful[rows])
    listed = doubtful_extremes(record, times, values, readings.doubtful[rows])
    return (
        replace(record, warnings=(*record.warnings, readings.doubt(listed))) if listed else record
    )


def _day_by_day(months: Array, rows: Integers) -> tuple[Array, tuple[Integers, Integers]]:
    """The days that these months have, and the row and the column of each."""
    days = months[:, None].astype("datetime64[D]") + np.arange(31)
    real = days.astype("datetime64[M]") == months[:, None].astype("datetime64[M]")
    month, day = np.nonzero(real)
    return days[real].astype("datetime64[s]"), (rows[month], day)


def dated_record(
    origin: FileMetadata, station: str, values: Array, times: Array, place: Place
) -> Record:
    """A series reduced to its years, or else a flood for each year."""
    if not len(times):
        raise StationFault(say("there are no values. Check the station and the dates."))
    if step := time_step(times) or origin.step:
        return reduced_record(origin, station, values, times, place, step)
    return dated_annual_record(origin, station, values, times, place)


def without_unfit(origin: FileMetadata, values: Array, unfit: Mask, place: Place) -> FileMetadata:
    """The origin, telling of the values that an agency's quality code rules out."""
    rows = np.flatnonzero(unfit & ~np.isnan(values))
    if not len(rows):
        return origin
    extreme = rows[(np.argmin if origin.options.minima else np.argmax)(values[rows])]
    message = say(
        "Values that the agency's quality code marks as unfit for use were left out: {count:,}. "
        "The most extreme is {value:g}, at {place}. To use one, clear its code.",
        count=len(rows),
        value=float(values[extreme]),
        place=place(int(extreme)),
    )
    reason = say("marked as unfit for use ({count:,} from here on)", count=len(rows))
    origin = origin.omitting([Omission(place(int(rows[0])), reason)])
    return origin.warning("agency-quality", message)
