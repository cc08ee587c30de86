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
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.reshape import constant, with_years, with_years_of_pages
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.timing import time_columns
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile, wants_all_sheets

# A year, or the first of a span of years.
_YEAR = re.compile(r"(?<!\d)((?:1[89]|20)\d\d)(?: ?[-–_] ?(?:\d{4}|\d\d))?(?!\d)")


def read_sheets(document: OpenedFile, read: Callable[[OpenedFile], list[Station]]) -> list[Station]:
    """Sheets that differ only in their year are one table. `read` takes any other sheet alone.

    Unless all are asked for, the sheets are read only if each has a year, and some share the rest.
    """
    groups: dict[tuple[str, bool], dict[str, InputTable | None]] = {}
    for sheet in document.sheets:
        table = _of_its_year(document, sheet)
        name = _YEAR.sub(" ", sheet).strip(" _-–.,()") if table else sheet
        groups.setdefault((name, table is not None), {})[sheet] = table
    dated = all(yearly for _, yearly in groups)
    if not wants_all_sheets(document.options) and not (
        dated and len(groups) < len(document.sheets)
    ):
        document.grid()
    stations: list[Station] = []
    for (name, _), group in groups.items():
        # Year 2001 and Rain 2001 name no station.
        named = heading(name).named or (name and len(groups) > 1)
        own = replace(document.of_sheet(next(iter(group))), stem=name if named else document.stem)
        tables = {sheet: table for sheet, table in group.items() if table}
        try:
            found = _read_years(document, own, tables) if tables else read(own)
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


def _read_years(book: OpenedFile, own: OpenedFile, tables: dict[str, InputTable]) -> list[Station]:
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


def _headers(table: InputTable) -> list[str]:
    return [_YEAR.sub("", fold(name)) for name in table.header]


def _of_its_year(book: OpenedFile, sheet: str) -> InputTable | None:
    """The sheet's table, with the year of its name unless its rows have their own. None if the name
    has no year, or a station's number that looks like one."""
    if not (year := _YEAR.search(sheet)):
        return None
    table = with_years_of_pages(locate_table(book.of_sheet(sheet)), year[1])
    roles = time_columns(Plan([Profile(table, i) for i in range(len(table.header))]).leading, None)
    if (own := roles.get("year") or roles.get("date")) is None:
        return with_years(table, constant(year[1], len(table.rows)))
    written = {int(found[0]) for cell in own.column.filled if (found := re.search(r"\d{4}", cell))}
    return (
        None
        if written and abs(min(written) - int(year[1])) > 1 + 20 * (year[0] != year[1])
        else table
    )
