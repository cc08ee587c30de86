"""A file's one table, whatever holds it."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.bounds import data_columns, find_bounds, header_line, stated_bounds
from hydrofreq.readers.layout.header import (
    is_comment,
)
from hydrofreq.readers.layout.long import RULE, long_table
from hydrofreq.readers.layout.reshape import as_stated
from hydrofreq.readers.layout.table import InputTable, place_of
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import (
    SPACES,
    WIDE_SPACES,
    Grid,
    Row,
    is_data,
)


def locate_table(
    document: OpenedFile, grid: Grid | None = None, any_rows: bool = False
) -> InputTable:
    """The file's table, as the options state it. With `any_rows`, its cells need not be numbers."""
    table = None
    if grid is None and document.frame is not None:
        from hydrofreq.readers.layout.typed import frame_grid, frame_table

        table = frame_table(document)
        grid = None if table else frame_grid(document.frame)
    elif grid is None:
        table = long_table(document, lambda ends: _table(document, ends))
    return as_stated(table or _table(document, grid or document.grid(), any_rows), document.options)


def _table(document: OpenedFile, grid: Grid, any_rows: bool = False) -> InputTable:
    rows, lines = _filled_rows(grid)
    columns = data_columns(rows)
    if any_rows and rows and (not columns or _is_table_of_names(rows)):
        return _table_of_names(document, grid, rows, lines)
    if not columns:
        raise InputError(
            say(
                "{path} holds no numbers. It needs a column of values, with or without years.",
                path=document.path,
            )
        )
    bounds = find_bounds(rows, columns, grid.delimiter)
    if (stated := document.options.header_row) not in (None, header_line(bounds, lines)):
        bounds = stated_bounds(document, rows, lines, bounds, stated, grid.delimiter)
    header, above, start, end = bounds.header, bounds.above, bounds.start, bounds.end
    noun = "row" if grid.from_workbook else "line"
    notes = [
        Omission(place_of(noun, line), say("a note below the table: {text}", text=_show(row)))
        for row, line in zip(rows[end:], lines[end:], strict=True)
        if any(is_number(cell) for cell in row)
    ]
    table = InputTable(
        document.path,
        (*header, *[""] * (bounds.width - len(header))),
        rows[start:end],
        lines[start:end],
        grid.delimiter,
        document.options.decimal,
        "\n".join(" ".join(row) for row in rows[:above]),
        tuple(notes),
        noun,
        # A subtitle under the header belongs with the lines above it.
        [*rows[:above], *(row for row in rows[above + 1 : start] if sum(map(bool, row)) == 1)],
        header_line(bounds, lines),
    )
    table = _without_comments(table, bounds.columns)
    return squared(table, bounds.columns, len(header) == bounds.width)


def _is_table_of_names(rows: list[Row]) -> bool:
    titles = sum(bool(re.search("station|estaci|site|neighbo", fold(cell))) for cell in rows[0])
    return titles > 1 or 3 * sum(any(map(is_data, row)) for row in rows[:200]) < len(rows[:200])


def _table_of_names(
    document: OpenedFile, grid: Grid, rows: list[Row], lines: list[int]
) -> InputTable:
    """With no numbers to go by, the first row is the header."""
    kept = [i for i, row in enumerate(rows) if row[0][:2] not in ("#", "# ")] or [0]
    body, numbers = [rows[i] for i in kept[1:]], [lines[i] for i in kept[1:]]
    return squared(
        InputTable(document.path, tuple(rows[kept[0]]), body, numbers, grid.delimiter), []
    )


def _filled_rows(grid: Grid) -> tuple[list[Row], list[int]]:
    """The rows that hold more than a ruled line."""
    keep = [bool(row and (row[0].isalnum() or "".join(row).strip(RULE))) for row in grid.rows]
    return list(itertools.compress(grid.rows, keep)), list(itertools.compress(grid.lines, keep))


def _without_comments(table: InputTable, columns: list[int]) -> InputTable:
    """Less the rows that are comments, or the header again."""
    header = [fold(name) for name in table.header if name]
    odd = [i for i, row in enumerate(table.rows) if row[0][:1] in "#/" or row[0] == table.header[0]]
    comments = [i for i in odd if is_comment(table.rows[i], columns)]
    again = [i for i in odd if header and [fold(cell) for cell in table.rows[i] if cell] == header]
    omitted = [
        Omission(table.place(i), say("a comment: {text}", text=table.text(i)))
        for i in comments
        if any(map(is_number, table.rows[i]))
    ]
    if dropped := {*comments, *again}:
        table = table.select(i for i in range(len(table.rows)) if i not in dropped)
    return replace(table, omitted=(*omitted, *table.omitted))


def squared(table: InputTable, columns: list[int], headed: bool = False) -> InputTable:
    """Make every row as wide as the header, unless that would lose or misplace a number.

    `headed` means that the header has a cell, if only an empty one, over every column.
    """
    width, rows = len(table.header), list(table.rows)
    named = max((i + 1 for i, name in enumerate(table.header) if name), default=width)
    spaced = table.delimiter in (SPACES, WIDE_SPACES)
    # In a comma-separated file, cells beyond the last name are the mark of a split number.
    limit = named if table.delimiter in (",", SPACES) and named > 1 else width
    for i, row in enumerate(table.rows):
        if len(row) == limit == width:
            continue
        aside = headed and len(row) == width and not _may_hold_split_number(row[: limit + 1])
        if len(row) > limit and is_number(row[limit]) and not aside:
            raise InputError(
                say(
                    "{path}, {place}: {text} has more cells than the header's {count}. Name every "
                    "column, and quote any number or name with a separator in it.",
                    path=table.path,
                    place=table.place(i),
                    text=_show(row),
                    count=limit,
                )
            )
        if len(row) == width:
            continue
        if spaced and len(columns) > 2 and 1 < len(row) <= columns[-1] and is_data(row[-1]):
            raise InputError(
                say(
                    "{path}, {place}: {text} has {count} cells of {width}, and spaces do not show "
                    "which are missing. Write NA in each gap.",
                    path=table.path,
                    place=table.place(i),
                    text=_show(row),
                    count=len(row),
                    width=width,
                )
            )
        rows[i] = (*row[:width], *[""] * (width - len(row)))
    return replace(table, rows=rows)


def _may_hold_split_number(row: Row) -> bool:
    """Beside numbers with decimal points, a comma could only have grouped thousands."""
    pointed = any("." in cell and is_number(cell) for cell in row)
    split = r"-?[1-9]\d{0,2},\d{3}(?:\.\d+)?" if pointed else r"-?\d+,\d+"
    return any(re.fullmatch(split, f"{a},{b}") for a, b in itertools.pairwise(row))


def _show(row: Row) -> str:
    return quote(" ".join(cell for cell in row if cell))
