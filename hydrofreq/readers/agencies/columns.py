"""The table of a layout whose header is known, and its columns as values, times and flags."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import names_columns, omitting_others
from hydrofreq.readers.agencies.site import site_key
from hydrofreq.readers.cells.dates import from_parts, from_serials
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.locate import squared
from hydrofreq.readers.layout.long import long_table
from hydrofreq.readers.layout.stations import rows_of_each
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.unused import unused_columns
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid, Row, is_data, split_text


def table_under(document: OpenedFile, word: str, header: str) -> InputTable | None:
    """The table under the first line that `header`, a lower-case pattern, matches from its start.

    The pattern sees no quotes, no spaces round the names, and a comma between them. It is tried
    only on lines with `word` in them, which spares other files the cost. A user who names
    the column of years or of stations gets the general reader.
    """
    if names_columns(document):
        return None
    head = document.lower_head[:40_000]
    for line in [line for line in head.split("\n")[:200] if word in line] if word in head else ():
        delimiter = next((mark for mark in "\t;," if mark in line), None)
        if delimiter and re.match(header, _names(line[:3000].split(delimiter))):
            break
    else:
        return None

    def find(grid: Grid) -> InputTable | None:
        start = next((i for i, row in enumerate(grid.rows) if re.match(header, _names(row))), None)
        return None if start is None else _table_from(document, grid, start)

    return long_table(document, find, delimiter) or find(
        document.sheet or split_text(document.text, document.path, None, delimiter)
    )


def _table_from(document: OpenedFile, grid: Grid, start: int) -> InputTable:
    top = grid.rows[start]
    kept = [i for i in range(start + 1, len(grid.rows)) if _is_data_row(grid.rows[i], top)]
    # A row of units or labels may open the table, and a note may close it.
    for end in (0, -1):
        if kept and not any(map(is_data, grid.rows[kept[end]])):
            del kept[end]
    if not kept:
        raise InputError(say("{path} has a header but no values under it.", path=document.path))
    table = InputTable(
        document.path,
        (top[0].lstrip("# "), *top[1:]),
        [grid.rows[i] for i in kept],
        [grid.lines[i] for i in kept],
        grid.delimiter,
        document.options.decimal,
        noun="row" if grid.from_workbook else "line",
    )
    return squared(table, [])


def _names(cells: Row) -> str:
    return ",".join(fold(cell.strip('#" ')).replace(",", " ") for cell in cells[:400])


def _is_data_row(row: Row, header: Row) -> bool:
    return any(row) and row != header and not row[0].startswith(("#", "\x1a"))


def choose_variable(
    document: OpenedFile, present: Sequence[str], quantities: Mapping[str, str | None]
) -> str:
    """The one of a weather file's variables that is named, or else that is of the quantity asked
    for, which is rain unless the user says. `quantities` is in order of preference."""
    options = document.options
    if options.value_column is not None:
        chosen = [name for name in present if fold(name) == fold(options.value_column)]
    else:
        wanted = options.quantity or "rain"
        chosen = [name for name in quantities if quantities[name] == wanted and name in present]
        # A day's highest temperature and its lowest are equally likely to be wanted.
        chosen = chosen[:1] if wanted != "temperature" else chosen
        chosen = chosen or list(present)
    if len(chosen) == 1:
        return chosen[0]
    if not present:
        raise InputError(say("{path} has no column of values.", path=document.path))
    raise InputError(
        say(
            "{path}: choose what to analyse. Give [[--value-column]] one of {names}.",
            path=document.path,
            names=list_some([quote(name) for name in chosen or present], 40),
        )
    )


def rows_by_cell(table: InputTable, column: int) -> dict[str, Integers]:
    return rows_of_each(table.columns[column], np.arange(len(table.rows)))


def one_series(
    origin: FileMetadata, table: InputTable, column: int, chooser: OpenedFile
) -> tuple[FileMetadata, InputTable]:
    """Of a download with several series one after another, the rows of that which is wanted."""
    kinds = rows_by_cell(table, column)
    series = choose_variable(chooser, list(kinds), {})
    origin = omitting_others(origin, table, kinds[series], say("rows of another series"))
    return replace(origin, column=series), table.select(kinds[series])


def variable_column(
    document: OpenedFile, table: InputTable, others: str, quantities: Mapping[str, str | None]
) -> int:
    """The column to analyse. `others` is a pattern for the headers that are not variables."""
    if document.options.value_column is not None:
        return table.require(document.options.value_column, "--value-column")
    names = [name.upper() for name in table.header]
    present = [name for name in names if name and not re.fullmatch(others, name)]
    return names.index(choose_variable(document, present, quantities))


def passing_over_others(
    origin: FileMetadata, table: InputTable, used: Collection[int | None], explained: str
) -> FileMetadata:
    """The origin, naming the columns of numbers that are neither `used` nor, by a pattern for
    their upper-case headers, `explained` as labels, times or flags."""
    known = [
        i
        for i, name in enumerate(table.header)
        if re.fullmatch(explained, name.upper()) or site_key(name)
    ]
    return origin.passing_over(columns=unused_columns(table, {*used, *known}))


def times_in(origin: FileMetadata, table: InputTable, when: int | Sequence[int]) -> Array:
    """From a column of dates, or from columns of the year, the month and the day, of which any of
    the last two left out is 1. NaT where they are no date."""
    if not isinstance(when, int):
        parts = [table.columns[i].whole.astype(np.int64) for i in when] + [np.array(1)] * 2
        return from_parts(*parts[:3])
    cells = table.columns[when]
    if len(cells[0].partition(".")[0]) == 5 and is_number(cells[0]):
        return from_serials(cells.numbers("."))
    return cells.dates(origin.options.date_order, origin.date_order or "dmy").times


def not_a_date(table: InputTable, when: Sequence[int], row: int) -> str:
    return say(
        "{place}: {text} is not a date. Correct it, or remove the row.",
        place=table.place(row),
        text=quote(" ".join(table.cell(row, i) for i in when).strip()),
    )


def marked(table: InputTable, column: int | None, *codes: str) -> Mask | None:
    """The rows that have one of these codes, in any case."""
    if column is None:
        return None
    return table.columns[column].each(lambda cell: cell.lower() in codes)
