"""Station files of the Global Runoff Data Centre, in the older and the current layout."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import mentions, named, stated
from hydrofreq.readers.agencies.series import without_unfit
from hydrofreq.readers.cells.numbers import parse_numbers
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_NOT_RECOMMENDED = "99"


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^#.*(?:grdc station data file|grdc-no)"):
        return None
    name = " at ".join(filter(None, (stated(document, "River"), stated(document, "Station"))))
    station = stated(document, r"GRDC-No\.?")
    origin = FileMetadata(
        document, "GRDC", station=station, unit="m3/s", inferred=named(name), quantity="flow"
    )
    table = locate_table(document).assuming(".")
    original, calculated = table.find("original"), table.find("calculated")
    if original is None or calculated is None or document.options.value_column is not None:
        return read_general(origin, table, table.find("value"))
    origin = origin.noting(
        {"corrections": say("'Calculated' replaces 'Original'; flag 99 is missing")}
    )
    return read_general(*_corrected(origin, table, original, calculated), original)


def _corrected(
    origin: FileMetadata, table: TextTable, original: int, calculated: int
) -> tuple[FileMetadata, TextTable]:
    flag = table.find("flag")
    rows = [list(row) for row in table.rows]
    unfit = np.zeros(len(rows), dtype=bool)
    for i, row in enumerate(rows):
        if row[calculated] and not row[calculated].startswith("-999"):
            row[original] = row[calculated]
        elif flag is not None and row[flag] == _NOT_RECOMMENDED:
            row[original], unfit[i] = "", True
    values = parse_numbers(table.column(original), ".")[0]
    return without_unfit(origin, values, unfit, table.place), replace(table, rows=list(rows))
