"""What the USGS layouts share: water years, cubic feet and coded peaks."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from hydrofreq.core.arrays import Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.readers.agencies.columns import not_a_date, rows_by_cell
from hydrofreq.readers.agencies.facts import OCTOBER
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.layout.plan import given_years
from hydrofreq.readers.layout.rows import without_timeless
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.values import Cells, parse_columns, with_cell_warnings
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.records.peaks import coded_peak, peak_record, split_codes
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Row

DISCHARGE = "00060"
EXTREMES = {"00001": "max", "maximum": "max", "00002": "min", "minimum": "min"}


# Where the month is blank or zero, the year is already the water year.
_SITE, _YEAR, _MONTH, _FLOW, _CODES, _SINCE = range(6)


def usgs_origin(document: OpenedFile, layout: str) -> FileMetadata:
    return FileMetadata(
        document, layout, unit="ft3/s", year_start=OCTOBER, named_by_end=True, words_missing=True
    )


def preferred_statistics(origin: FileMetadata) -> tuple[str, ...]:
    """For floods the daily maximum, else the daily mean. Low flows are defined on the mean."""
    if origin.options.minima:
        return ("00003", "mean", "00002", "minimum")
    return ("00001", "maximum", "00003", "mean")


def peak_stations(
    origin: FileMetadata, peaks: dict[int, Row], facts: dict[str, dict[str, str]]
) -> list[Station]:
    """`peaks` has, by line, each one's site, year, month, flow, codes and "highest since"."""
    path = origin.document.path
    if not peaks:
        raise InputError(
            say(
                "{path} is a {layout} file with no peak discharges in it.",
                path=path,
                layout=origin.layout,
            )
        )
    header = ("site", "year", "month", origin.column or "peak", "codes", "since")
    mark = origin.options.decimal or "."
    table = InputTable(path, header, list(peaks.values()), list(peaks), None, mark)
    origin = replace(origin, quantity=origin.quantity or "flow", extreme="max", words_missing=False)
    cells, origin = parse_columns(given_years(origin), table, [_FLOW])
    return [
        origin.noting(facts.get(site, {})).attempt(
            site or origin.default_station, _build, cells, rows
        )
        for site, rows in rows_by_cell(table, _SITE).items()
    ]


def _build(origin: FileMetadata, station: str, cells: Cells, rows: Integers) -> Record:
    table = cells.plan.table
    dated = table.columns[_YEAR].each(lambda year: _is_integer(year, 9999))
    dated &= table.columns[_MONTH].each(lambda month: _is_integer(month or "0", 12))
    fault = partial(not_a_date, table, (_YEAR, _MONTH))
    rows, origin = without_timeless(origin, table, rows, ~dated[rows], fault)
    origin = with_cell_warnings(origin, cells, rows, slice(None))
    peaks = []
    for i in rows.tolist():
        row, flow = table.rows[i], float(cells.values[i, 0])
        year = int(row[_YEAR]) + (int(row[_MONTH] or 0) >= OCTOBER)
        codes = () if is_missing(row[_CODES]) else split_codes(row[_CODES])
        since = row[_SINCE].removesuffix(".0")
        since = since if since.isdecimal() else ""
        peaks.append(
            coded_peak(table.place(i), year, flow if flow >= 0 else math.nan, codes, since)
        )
    return peak_record(origin, station, peaks)


def _is_integer(text: str, largest: int) -> bool:
    return text.isdecimal() and len(text) < 5 and int(text) <= largest
