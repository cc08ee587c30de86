"""A workbook's sheets as records: a sheet's name may hold the station, the year or both."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import FailedStation
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.reshape import constant, with_years, with_years_of_pages
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.timing import time_columns
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile, wants_all_sheets

# A year, or the first of a span of years.
_YEAR = re.compile(r"(?<!\d)((?:1[89]|20)\d\d)(?: ?[-–_] ?(?:\d{4}|\d\d))?(?!\d)")


def read_sheets(document: OpenedFile, read: Callable[[OpenedFile], list[Station]]) -> list[Station]:
    """Sheets that differ only in their year are one table. `read` takes any other sheet alone.

    Unless all are asked for, the sheets are read only if each has a year, and some share the rest.
    """
    groups: dict[str, dict[str, str | None]] = {}
    for sheet in document.sheets:
        year = _YEAR.search(sheet)
        rest = _YEAR.sub(" ", sheet).strip(" _-–.,()")
        name = sheet if not year else "" if heading(rest).only("year", "date") else rest
        groups.setdefault(name, {})[sheet] = year and year[1]
    dated = all(all(group.values()) for group in groups.values())
    if not wants_all_sheets(document.options) and not (
        dated and len(groups) < len(document.sheets)
    ):
        document.grid()
    stations: list[Station] = []
    for name, group in groups.items():
        own = replace(document.of_sheet(next(iter(group))), stem=name or document.stem)
        try:
            found = _read_years(document, own, group) if all(group.values()) else read(own)
        except InputError as error:
            if len(groups) == 1:
                raise
            fault = say("sheet {name}, {place}", name=quote(next(iter(group))), place=error.args[0])
            found = [FailedStation(own.stem, fault, document.path)]
        taken = {one.station for one in stations}
        stations += [
            replace(one, station=f"{one.station} ({name})") if one.station in taken else one
            for one in found
        ]
    return stations


def _read_years(book: OpenedFile, own: OpenedFile, years: dict[str, str | None]) -> list[Station]:
    tables = {
        name: _with_year(locate_table(book.of_sheet(name)), year or "")
        for name, year in years.items()
    }
    (opening, first), *others = tables.items()
    for name, table in others:
        if _headers(table) != _headers(first):
            raise InputError(
                say(
                    "{path}: the sheets {one} and {other} have different columns. Make them alike, "
                    "or read one with [[--sheet NAME]].",
                    path=book.path,
                    one=quote(opening),
                    other=quote(name),
                )
            )
    stacked = replace(
        first,
        rows=[row for table in tables.values() for row in table.rows],
        lines=[line for table in tables.values() for line in table.lines],
        sheets=[name for name, table in tables.items() for _ in table.lines],
        omitted=tuple(
            replace(one, place=say("sheet {name}, {place}", name=quote(name), place=one.place))
            for name, table in tables.items()
            for one in table.omitted
        ),
    )
    origin = FileMetadata(own, station=own.stem if own.stem != book.stem else None)
    ends = joined(dict.fromkeys([opening, list(tables)[-1]]), " ... ")
    return read_general(origin.noting({"sheet": ends}), stacked)


def _headers(table: TextTable) -> list[str]:
    return [_YEAR.sub("", fold(name)) for name in table.header]


def _with_year(table: TextTable, year: str) -> TextTable:
    """The sheet's table with the year of its name, unless its rows have their own."""
    table = with_years_of_pages(table, year)
    roles = time_columns([Profile(table, i) for i in range(min(len(table.header), 40))], None)
    return (
        table
        if roles.keys() & {"year", "date"}
        else with_years(table, constant(year, len(table.rows)))
    )
