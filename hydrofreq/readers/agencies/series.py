"""Stations from a layout whose columns are known, so that nothing has to be inferred."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.series import from_spans
from hydrofreq.readers.agencies.columns import rows_by_cell
from hydrofreq.readers.agencies.facts import named
from hydrofreq.readers.agencies.site import with_site
from hydrofreq.readers.layout.table import TextTable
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
    """Arrays of one length, for one station or several. `values` is NaN where missing.

    The agency marks `unfit` values as not to be used. `doubtful` ones are used, with a warning
    where one of them is a year's extreme. Rain with `ends` holds up to those times, as one row
    may stand for a whole dry spell or outage.
    """

    times: Array
    values: Array
    place: Place
    unfit: Mask | None = None
    doubtful: Mask | None = None
    doubt: Doubt | None = None
    ends: Array | None = None

    def select(self, rows: Integers) -> Readings:
        optional = (self.unfit, self.doubtful, self.ends)
        unfit, doubtful, ends = (None if one is None else one[rows] for one in optional)
        times, values = self.times[rows], self.values[rows]
        return Readings(
            times, values, lambda i: self.place(rows[i]), unfit, doubtful, self.doubt, ends
        )


def month_by_day(months: Array, values: Array, place: Place, unfit: Mask | None) -> Readings:
    """From a row of 31 values for each month, less the days that the month does not have."""
    days = months[:, None].astype("datetime64[D]") + np.arange(31)
    real = days.astype("datetime64[M]") == months[:, None].astype("datetime64[M]")
    rows = np.nonzero(real)[0]
    times = days[real].astype("datetime64[s]")
    flags = None if unfit is None else unfit[real]
    return Readings(times, values[real], lambda i: place(rows[i]), flags)


def _step_by_step(origin: FileMetadata, readings: Readings, ends: Array, step: int) -> Readings:
    seconds = (ends - readings.times).astype("timedelta64[s]").astype(np.int64)
    check_limit(origin.document.path, "cells", int(seconds.clip(0).sum()) // step)
    times, values, rows = from_spans(readings.times, ends, readings.values, step, depths=True)
    return Readings(times, values, lambda i: readings.place(rows[i]))


def stations_by_column(
    origin: FileMetadata,
    table: TextTable,
    readings: Readings,
    site: int | None,
    name: int | None = None,
) -> list[Station]:
    """A station for each number in the column `site`, noting what the column `name` calls it."""
    if site is None:
        return [series_station(origin, origin.default_station, readings)]
    stations = []
    for station, rows in rows_by_cell(table, site).items():
        first = table.rows[rows[0]]
        own = origin if name is None else origin.noting(named(first[name]))
        found = series_station(own, station or origin.default_station, readings.select(rows))
        stations.append(with_site(found, zip(table.header, first, strict=True)))
    return stations


def series_station(origin: FileMetadata, station: str, readings: Readings) -> Station:
    return origin.attempt(station, _build, readings)


def _build(origin: FileMetadata, station: str, readings: Readings) -> Record:
    if not len(readings.times):
        raise StationFault(say("there are no values. Check the station and the dates."))
    if readings.unfit is not None and readings.unfit.any():
        origin = without_unfit(origin, readings.values, readings.unfit, readings.place)
        readings = replace(readings, values=np.where(readings.unfit, np.nan, readings.values))
    if readings.ends is not None and origin.step:
        readings = _step_by_step(origin, readings, readings.ends, origin.step)
    values, times, place = readings.values, readings.times, readings.place
    if step := time_step(times) or origin.step:
        record = reduced_record(origin, station, values, times, place, step)
    else:
        record = dated_annual_record(origin, station, values, times, place)
    if readings.doubtful is None:
        return record
    if readings.doubt is None:
        return with_suspect_extremes(record, times, values, readings.doubtful)
    listed = doubtful_extremes(record, times, values, readings.doubtful)
    return (
        replace(record, warnings=(*record.warnings, readings.doubt(listed))) if listed else record
    )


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
