"""The table of sites as text, from a file or from memory."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.numbers import decimal_in, is_number
from hydrofreq.readers.cells.units import is_unit
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.table import place_of
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.document import open_document

# A rule under the header, or the widths of the columns as USGS states them.
_LAYOUT = re.compile(r"[-=: ]*|\d{1,3}[sdn]")


@dataclass(frozen=True)
class Cells:
    """A table as text. `places` name its rows in messages."""

    where: str
    header: Sequence[str]
    columns: Sequence[Sequence[str]]
    places: Sequence[str]
    decimal: str = "."

    def wrong(self, row: int, index: int, advice: str) -> InputError:
        return InputError(
            say(
                "{path}, {place}: {column} cannot be {cell}. {advice}",
                path=self.where,
                place=self.places[row],
                column=quote(self.header[index]),
                cell=quote(self.columns[index][row]),
                advice=advice,
            )
        )


def file_cells(path: str, reading: ReadOptions) -> Cells:
    """Every line under the header is a site, even one that has only a name."""
    document = open_document(path, ReadOptions(encoding=reading.encoding))
    if document.sheets:
        message = say("{path} has several sheets; save the sites in a file of their own", path=path)
        raise InputError(message)
    grid = document.grid()
    noun = "row" if grid.from_workbook else "line"
    numbered = [
        (row, place_of(noun, line))
        for row, line in zip(grid.rows, grid.lines, strict=True)
        if any(row) and not row[0].startswith("#") and not all(map(_LAYOUT.fullmatch, row))
    ]
    # Titles above the header fill few of the columns.
    filled = [sum(map(bool, row)) for row, _ in numbered]
    start = next((at for at, count in enumerate(filled) if 2 * count > max(filled)), 0)
    header, body = numbered[start][0] if numbered else (), numbered[start + 1 :]
    if body and any(map(is_unit, body[0][0])) and not any(map(is_number, body[0][0])):
        body = body[1:]
    for row, place in body:
        if any(row[len(header) :]):
            raise InputError(
                say(
                    "{path}, {place} has more cells than the header; put quotes round any cell "
                    "that holds a comma",
                    path=path,
                    place=place,
                )
            )
    columns = [[row[at] if at < len(row) else "" for row, _ in body] for at in range(len(header))]
    kept = [at for at, column in enumerate(columns) if header[at] or any(column)]
    return Cells(
        path,
        [header[at] for at in kept],
        [columns[at] for at in kept],
        [place for _, place in body],
        _decimal_mark(path, columns, grid.delimiter, reading.decimal),
    )


def _decimal_mark(
    path: str, columns: Sequence[Sequence[str]], delimiter: str | None, stated: str | None
) -> str:
    """The `stated` mark is that of the records, and settles only what this table leaves open."""
    found = decimal_in(columns, delimiter)
    if found.doubt is None:
        return found.mark or "."
    if mark := stated or found.mark:
        return mark
    message = say(
        "{path}: {cell} can be read two ways. Give [[--decimal .]] or [[--decimal ,]].",
        path=path,
        cell=quote(found.doubt),
    )
    raise InputError(message)


def frame_cells(given: Any) -> Cells:
    """A DataFrame, or what makes one: rows, columns, or a mapping from names to rows."""
    import pandas as pd

    where = say("the table of sites")
    try:
        by_name = isinstance(given, Mapping) and all(isinstance(v, Mapping) for v in given.values())
        table = pd.DataFrame.from_dict(given, "index") if by_name else pd.DataFrame(given)
    except (TypeError, ValueError):
        message = say("give [[--sites]] as a file, or as a DataFrame with a row for each site")
        raise InputError(message) from None
    header, series = list(map(str, table.columns)), [column for _, column in table.items()]
    if table.index.name or not pd.api.types.is_integer_dtype(table.index):
        header, series = [str(table.index.name or "station"), *header], [table.index, *series]
    columns = [["" if pd.isna(cell) else str(cell).strip() for cell in one] for one in series]
    places = [say("row {number}", number=row + 1) for row in range(len(table))]
    return Cells(where, header, columns, places)
