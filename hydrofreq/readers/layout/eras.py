"""Years of the Buddhist era, in which Thai records are dated."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.core.messages import say
from hydrofreq.readers.cells.dates import is_date
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.evidence import filled
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {"buddhist-era": "The years were read as those of the Buddhist era."}

_AHEAD = 543
# 1897 to 2056. A simulation that reaches these years starts before them.
_YEAR = re.compile(r"(?<![\d.])(?:24[4-9]|25\d)\d(?![\d.])")


def in_common_era(origin: FileMetadata, table: TextTable) -> tuple[FileMetadata, TextTable]:
    for column in range(min(len(table.header), 5)):
        if not _YEAR.search(table.rows[0][column]):
            continue
        cells = filled(table, column)
        dated = any(is_date(cell) and not cell.isdecimal() for cell in cells)
        dated = dated or heading(table.header[column]).only("year")
        if dated and all(map(_YEAR.search, cells)):
            rows = [
                (*row[:column], _YEAR.sub(_earlier, row[column]), *row[column + 1 :])
                for row in table.rows
            ]
            message = say(
                "The years in {column} were read as those of the Buddhist era, 543 ahead.",
                column=table.describe(column),
            )
            return origin.warning("buddhist-era", message), replace(table, rows=list(rows))
    return origin, table


def _earlier(year: re.Match[str]) -> str:
    return str(int(year[0]) - _AHEAD)
