"""The table of a layout whose header is known, and its columns as values, times and flags."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import names_columns
from hydrofreq.readers.agencies.site import site_key
from hydrofreq.readers.cells.dates import from_parts, from_serials, parse_dates, parse_years
from hydrofreq.readers.cells.numbers import is_number, parse_numbers
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.unused import unused_columns
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Row, is_data, split_text


def table_under(document: OpenedFile, word: str, header: str) -> TextTable | None:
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
    grid = document.sheet or split_text(document.text, document.path, None, delimiter)
    start = next((i for i, row in enumerate(grid.rows) if re.match(header, _names(row))), None)
    if start is None:
        return None
    top = grid.rows[start]
    names = (top[0].lstrip("# "), *top[1:])
    kept = [i for i in range(start + 1, len(grid.rows)) if _is_data_row(grid.rows[i], top)]
    # A row of units or labels may open the table, and a note may close it.
    for end in (0, -1):
        if kept and not any(map(is_data, grid.rows[kept[end]])):
            del kept[end]
    table = TextTable(
        document.path,
        names,
        [grid.rows[i] for i in kept],
        [grid.lines[i] for i in kept],
        grid.delimiter,
        document.options.decimal,
        noun="row" if grid.from_workbook else "line",
    )
    return _squared(table)


def _names(cells: Row) -> str:
    return ",".join(fold(cell.strip('#" ')).replace(",", " ") for cell in cells[:400])


def _is_data_row(row: Row, header: Row) -> bool:
    return any(row) and row != header and not row[0].startswith(("#", "\x1a"))


def _squared(table: TextTable) -> TextTable:
    width = len(table.header)
    if not table.rows:
        raise InputError(say("{path} has a header but no values under it.", path=table.path))
    for i, row in enumerate(table.rows):
        if len(row) != width:
            if any(row[width:]):
                raise InputError(
                    say(
                        "{path}, {place}: the row has more cells than the header's {width}. Quote "
                        "any number or name with a separator in it.",
                        path=table.path,
                        place=table.place(i),
                        width=width,
                    )
                )
            table.rows[i] = (*row[:width], *[""] * (width - len(row)))
    return table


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


def variable_column(
    document: OpenedFile, table: TextTable, others: str, quantities: Mapping[str, str | None]
) -> int:
    """The column to analyse. `others` is a pattern for the headers that are not variables."""
    if document.options.value_column is not None:
        return table.require(document.options.value_column, "--value-column")
    names = [name.upper() for name in table.header]
    present = [name for name in names if name and not re.fullmatch(others, name)]
    return names.index(choose_variable(document, present, quantities))


def passing_over_others(
    origin: FileMetadata, table: TextTable, used: Collection[int | None], explained: str
) -> FileMetadata:
    """The origin, naming the columns of numbers that are neither `used` nor, by a pattern for
    their upper-case headers, `explained` as labels, times or flags."""
    known = [
        i
        for i, name in enumerate(table.header)
        if re.fullmatch(explained, name.upper()) or site_key(name)
    ]
    return origin.passing_over(columns=unused_columns(table, {*used, *known}))


def values_in(origin: FileMetadata, table: TextTable, column: int) -> Array:
    """NaN for the user's marks of gaps as for the usual ones."""
    cells, options = table.column(column), origin.options
    mark = table.decimal_of([column]).mark or "."
    values, wrong = parse_numbers(cells, mark)
    if options.blank:
        values[np.array([not cell for cell in cells])] = 0
    if options.missing:
        gaps = np.isin(values, parse_numbers(list(options.missing), mark)[0])
        gaps |= np.array([cell in options.missing for cell in cells])
        values[gaps], wrong = np.nan, wrong & ~gaps
    if wrong.any():
        fault = table.not_a_number(int(wrong.argmax()), column)
        raise InputError(say("{path}, {fault}", path=table.path, fault=fault))
    return values


def times_in(origin: FileMetadata, table: TextTable, column: int) -> Array:
    cells = table.column(column)
    if len(cells[0].partition(".")[0]) == 5 and is_number(cells[0]):
        times = from_serials(parse_numbers(cells, ".")[0])
    else:
        times = parse_dates(cells, origin.options.date_order, origin.date_order or "dmy").times
    return _checked(table, times, [column])


def times_from_parts(table: TextTable, columns: Sequence[int]) -> Array:
    """From columns of the year, the month and the day. Any of the last two left out is 1."""
    parts = [parse_years(table.column(i)) for i in columns] + [np.array(1)] * 2
    return _checked(table, from_parts(*parts[:3]), columns)


def _checked(table: TextTable, times: Array, columns: Sequence[int]) -> Array:
    if (unreadable := np.isnat(times)).any():
        row = int(unreadable.argmax())
        raise InputError(
            say(
                "{path}, {place}: {text} is not a date. Correct it, or remove the row.",
                path=table.path,
                place=table.place(row),
                text=quote(" ".join(table.rows[row][i] for i in columns)),
            )
        )
    return times


def marked(table: TextTable, column: int | None, *codes: str) -> Mask | None:
    """The rows that have one of these codes, in any case."""
    if column is None:
        return None
    return np.array([cell.lower() in codes for cell in table.column(column)], dtype=bool)
