"""USGS NWIS peak, daily and instantaneous files (RDB), also when saved again as CSV."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.columns import passing_over_others
from hydrofreq.readers.agencies.facts import named, of_levels, of_statistic, refuse_columns
from hydrofreq.readers.agencies.usgs import (
    DISCHARGE,
    EXTREMES,
    peak_stations,
    preferred_statistics,
    usgs_origin,
)
from hydrofreq.readers.cells.dates import DAY, parse_dates
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.long import long_table
from hydrofreq.readers.layout.refusals import ambiguous_values
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid, Row, split_text

_HEADER = re.compile(
    r"^(?!#)(?:(?=.*\bpeak_dt\b)(?=.*\bpeak_va\b)|(?=.*\bagency_cd\b)(?=.*\bsite_no\b)).*?([\t,;])",
    re.MULTILINE | re.IGNORECASE,
)
_SITE = re.compile(r"^#\s+[A-Z]{3,5}\d{0,2} (\d{8,15}) +(\S.*?)\s*$", re.MULTILINE)
# Of three numbers, the last is a statistic, which may be a time of day such as 32400.
_SERIES = re.compile(
    r"(?:\d+_(?=\d{5}_\d{5}$)|(?:.*_)?)(?!0000\d)(\d{5})"
    r"(?:_(0000\d|(?<=_\d{5}_)\d{5}|mean|maximum|minimum|inst))?"
)
_ABOUT_A_PEAK = r"SITE_NO|YEAR_LAST_PK|.*_(?:CD|DT|TM)|"
_WIDTH = re.compile(r"\d+[sdn]")
_PARAMETERS = {DISCHARGE: ("flow", "ft3/s"), "00065": ("level", "ft"), "00045": ("rain", "in")}


def read(document: OpenedFile) -> list[Station] | None:
    header = _HEADER.search(document.head)
    if not header:
        return None
    names = {site: named(name) for site, name in _SITE.findall(document.head)}

    def only_table(grid: Grid) -> InputTable | None:
        found = list(_tables(document, grid))
        return found[0] if len(found) == 1 else None

    if table := long_table(document, only_table, header[1]):
        tables = [table]
    else:
        grid = document.sheet or split_text(document.text, document.path, None, header[1])
        tables = list(_tables(document, grid))
    if tables and tables[0].find("peak_va") is not None:
        return _read_peaks(usgs_origin(document, "USGS peak RDB"), tables, names)
    origin = usgs_origin(document, "USGS time-series RDB")
    stations = [s for table in tables if table.rows for s in _read_series(origin, table, names)]
    if not stations:
        raise InputError(
            say(
                "{path} is a USGS file with no values in it. Check the site and the dates.",
                path=document.path,
            )
        )
    return stations


def _tables(document: OpenedFile, grid: Grid) -> Iterator[InputTable]:
    """A table for each header: a file of several sites repeats it, with other columns."""
    header: Row = ()
    rows: list[Row] = []
    lines: list[int] = []

    def table() -> InputTable:
        names = tuple(cell.lower() for cell in header)
        decimal = document.options.decimal or "."
        return InputTable(document.path, names, rows, lines, grid.delimiter, decimal)

    for row, line in zip(grid.rows, grid.lines, strict=True):
        if not any(row) or row[0].startswith("#") or _WIDTH.fullmatch(row[0]):
            continue
        if (not header or row[:2] == header[:2]) and _HEADER.match("\t".join(row)):
            if header:
                yield table()
            header, rows, lines = row, [], []
        elif header:
            short = len(header) - len(row)
            rows.append((*row, *[""] * short) if short > 0 else row)
            lines.append(line)
    if header:
        yield table()


def _read_peaks(
    origin: FileMetadata, tables: list[InputTable], names: dict[str, dict[str, str]]
) -> list[Station]:
    value = origin.options.value_column or "peak_va"
    value = tables[0].header[tables[0].require(value, "--value-column")]
    origin = replace(origin, column=value)
    refuse_columns(origin, values_too=False)
    if "gage_ht" in value:
        origin = of_levels(replace(origin, unit="ft"))
    elif value != "peak_va":
        origin = replace(origin, unit=None, quantity="other")
    origin = passing_over_others(origin, tables[0], [tables[0].find(value)], _ABOUT_A_PEAK)
    peaks: dict[int, Row] = {}
    for table in tables:
        flows = table.column(table.require(value, "--value-column"))
        sited, written, codes, since = (
            [""] * len(flows) if (i := table.find(name)) is None else table.column(i)
            for name in ("site_no", "peak_dt", "peak_cd", "year_last_pk")
        )
        for i, when in enumerate(_years_and_months(written, origin)):
            peaks[table.lines[i]] = (sited[i], *when, flows[i], codes[i], since[i])
    return peak_stations(origin.noting({"value column": repr(value)}), peaks, names)


def _years_and_months(cells: list[str], origin: FileMetadata) -> Iterator[tuple[str, str]]:
    """Dates such as 1858-00-00 are read as text; a spreadsheet rewrites the rest month first."""
    times = parse_dates(cells, origin.options.date_order, "mdy").times
    for cell, time in zip(cells, times, strict=True):
        if match := re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-\d\d.*)?)?", cell):
            yield match[1], match[2] or ""
        elif np.isnat(time) or not re.search(r"\d{4}", cell):
            yield cell, ""
        else:
            yield str(time)[:4], str(time)[5:7]


def _read_series(
    origin: FileMetadata, table: InputTable, names: dict[str, dict[str, str]]
) -> list[Station]:
    series = {i: match for i, name in enumerate(table.header) if (match := _SERIES.fullmatch(name))}
    if origin.options.value_column is not None:
        chosen = [table.require(origin.options.value_column, "--value-column")]
    else:
        chosen = [i for i, match in series.items() if match[1] == DISCHARGE] or list(series)
        for statistic in preferred_statistics(origin):
            chosen = [i for i in chosen if series[i][2] == statistic] or chosen
    if len(chosen) > 1:
        raise ambiguous_values(table, chosen)
    value = chosen[0] if chosen else None
    parameter, statistic = series[value].groups("") if value in series else ("", "")
    quantity, unit = _PARAMETERS.get(parameter, ("other" if parameter else None, None))
    origin = replace(origin, quantity=quantity, unit=unit, step=DAY)
    if parameter not in (DISCHARGE, ""):
        message = say(
            "The values are of USGS parameter {code}, not discharge (00060).", code=parameter
        )
        origin = origin.warning("stage-values", message)
    origin = of_statistic(origin, EXTREMES.get(statistic))
    site = table.find("site_no")
    if site is not None and len(sites := set(table.columns[site].kinds)) == 1:
        origin = origin.noting(names.get(sites.pop(), {}))
    return read_general(origin, table, value, site)
