"""The UK National River Flow Archive: WINFAP annual-maximum files (.AM) and CSV downloads."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.years import year_of
from hydrofreq.readers.agencies.facts import OCTOBER, mentions, named, stated
from hydrofreq.readers.cells.dates import parse_dates
from hydrofreq.readers.cells.numbers import parse_numbers
from hydrofreq.readers.cells.vocabulary import month_number
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.plan import given_years
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.records.annual import annual_record
from hydrofreq.readers.records.origin import Origin, Station, StationFault
from hydrofreq.readers.source.document import Document

_Lines = list[tuple[int, list[str]]]


def read_am(document: Document) -> list[Station] | None:
    if not mentions(document, r"^\[(?:station number|am values|am details)\]"):
        return None
    sections = _sections(document.text)
    origin = Origin(document, "NRFA annual maxima (.AM)", unit="m3/s", year_start=OCTOBER)
    if not sections.get("am values"):
        raise origin.error(" is a WINFAP file without [AM Values]. Give the station's .AM file.")
    for _, cells in sections.get("am details", []):
        if cells[0].lower() == "year type":
            calendar = "calendar" in "".join(cells).lower()
            month = month_number(cells[-1]) or (1 if calendar else OCTOBER)
            origin = replace(origin, year_start=month)
    number = sections.get("station number")
    station = number[0][1][0] if number else document.stem
    return [given_years(origin).attempt(station, _build_am, sections)]


def _sections(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    current: _Lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if title := re.match(r"\s*\[(.*)\]", line):
            current = sections.setdefault(title[1].lower(), [])
        elif line.strip(" \t,"):
            current.append((number, [cell.strip() for cell in line.split(",")]))
    return sections


def _build_am(origin: Origin, station: str, sections: dict[str, _Lines]) -> Record:
    rows = [(*cells, "")[:2] for _, cells in sections["am values"]]
    lines = [number for number, _ in sections["am values"]]
    table = Table(origin.document.path, ("date", "flow"), list(rows), lines)
    times = parse_dates(table.column(0), "dmy").times
    if np.isnat(times).any():
        row = int(np.isnat(times).argmax())
        raise StationFault(f"{table.place(row)}: {quote(rows[row][0])} is not a date. Correct it.")
    flows, wrong = parse_numbers(table.column(1), ".")
    if wrong.any():
        raise StationFault(table.not_a_number(int(wrong.argmax()), 1))
    flows[flows < 0] = np.nan
    years = year_of(_water_days(times), origin.year_start or OCTOBER)
    rejected = np.zeros(len(years), dtype=bool)
    for first, last in _rejected_ranges(sections.get("am rejected", [])):
        rejected |= (years >= first) & (years <= last) & ~np.isnan(flows)
    if rejected.any():
        origin = origin.omitting(
            [
                Omission(table.place(i), "rejected by the NRFA", int(years[i]), float(flows[i]))
                for i in np.flatnonzero(rejected).tolist()
            ]
        ).warning(
            "rejected-years",
            f"Left out because the NRFA rejects them: {list_some(years[rejected].tolist())}.",
        )
    kept = np.flatnonzero(~rejected)
    return annual_record(origin, station, flows[kept], years[kept], lambda i: table.place(kept[i]))


def _water_days(times: Array) -> Array:
    """The UK water day starts at 09:00. Midnight exactly means that no time was given."""
    timed = times != times.astype("datetime64[D]")
    return np.where(timed, times - np.timedelta64(9, "h"), times)


def _rejected_ranges(lines: _Lines) -> list[tuple[int, int]]:
    ranges: list[tuple[int, int]] = []
    for number, cells in lines:
        years = [cell for cell in cells if cell]
        years *= 2 if len(years) == 1 else 1
        if len(years) % 2 or not all(re.fullmatch(r"\d{4}", year) for year in years):
            raise StationFault(
                f"line {number}: {quote(','.join(cells))} is not a range of rejected years. "
                "Write it as 1970,1972."
            )
        ranges += zip(map(int, years[::2]), map(int, years[1::2]), strict=True)
    return ranges


def read_csv(document: Document) -> list[Station] | None:
    if not mentions(document, r"^database[,; ]+(?:id[,; ]+nrfa|name[,; ]+.*national river flow)"):
        return None
    grid = document.grid()
    origin = Origin(
        document,
        "NRFA time series",
        station=stated(document, r'station"?[,;\t]"?id'),
        unit=stated(document, r'dataType"?[,;\t]"?units'),
        year_start=OCTOBER,
        date_order="dmy",
        inferred=named(stated(document, r'station"?[,;\t]"?name')),
    )
    data = [i for i, row in enumerate(grid.rows) if row and row[0][:1].isdecimal()]
    rows = [(*grid.rows[i], "")[:2] for i in data]
    parameter = stated(document, r'dataType"?[,;\t]"?parameter') or "flow"
    lines = [grid.lines[i] for i in data]
    mark = document.options.decimal or "."
    table = Table(document.path, ("date", parameter), list(rows), lines, grid.delimiter, mark)
    if "amax" in (stated(document, r'dataType"?[,;\t]"?id') or "") and rows:
        times = parse_dates(table.column(0), document.options.date_order, "dmy").times
        days = [
            row[0] if np.isnat(time) else str(time)
            for row, time in zip(rows, _water_days(times), strict=True)
        ]
        table = replace(table, rows=list(zip(days, table.column(1), strict=True)))
        origin = origin.noting({"rejected years": "not marked in this layout, but in the .AM file"})
    return read_general(origin, table, 1)
