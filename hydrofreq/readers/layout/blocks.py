"""Tables laid out sideways to fit a page: year, value, year, value; or a list on one line."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.readers.cells.dates import are_months, is_date, is_span, parse_months
from hydrofreq.readers.cells.numbers import is_number, parse_numbers
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.source.grid import Row


def upright(table: TextTable) -> TextTable:
    """A lone line of five numbers or more, as a column; or dates across the page, down it."""
    if sum(map(_is_spelled_date, table.header[:60])) >= 12:
        # Among months, 2000-01 is January and not a span of years.
        return _transposed(table, [i for i, name in enumerate(table.header) if is_date(name)])
    if len(table.header) > 24 and _are_successive_months(table.header[-24:]):
        return _transposed(
            table, [i for i, name in enumerate(table.header) if name[:4].isdecimal()]
        )
    cells = [cell for cell in table.rows[0] if cell]
    if len(table.rows) > 1 or table.has_header or len(cells) < 5 or not all(map(is_number, cells)):
        return table
    lines = [table.lines[0]] * len(cells)
    return replace(table, header=("",), rows=[(cell,) for cell in cells], lines=lines)


def _is_spelled_date(cell: str) -> bool:
    return not cell.isdecimal() and not is_span(cell) and is_date(cell)


def _are_successive_months(names: Row) -> bool:
    """Stations are numbered like 196101 too, but not from 196112 to 196201."""
    if not (names[0][:4].isdecimal() and are_months(names)):
        return False
    return bool((np.diff(parse_months(names).times.astype("datetime64[M]")).astype(int) == 1).all())


def _transposed(table: TextTable, dated: list[int]) -> TextTable:
    keys = [*([i] for i in range(dated[0])), list(range(dated[0]))[:2]]
    labels = (table.joined(key) for key in keys if key)
    numbered = [f"{table.noun} {line}" for line in table.lines]
    names = next((each for each in labels if len(set(each) - {""}) == len(each)), numbered)
    rows: list[Row] = [(table.header[i], *table.column(i)) for i in dated]
    lines = [i + 1 for i in dated]
    return replace(table, header=("date", *names), rows=rows, lines=lines, noun="column")


def with_months_named(table: TextTable) -> TextTable:
    """With no header, twelve columns between a year and their sum or maximum are its months."""
    if table.has_header or len(table.header) != 14 or len(table.rows) < 3:
        return table
    mark = table.decimal_of(range(1, 14)).mark or "."
    *months, last = (parse_numbers(table.sample(i), mark)[0] for i in range(1, 14))
    summaries = (np.sum(months, axis=0), np.max(months, axis=0), np.mean(months, axis=0))
    if not any(np.isclose(summary, last, rtol=0.01).mean() > 0.7 for summary in summaries):
        return table
    return replace(table, header=("", *map(str, range(1, 13)), ""))


def stack_blocks(table: TextTable, value_column: str | None) -> TextTable:
    """The blocks one under another. Blocks that share years are several stations, and are left
    as they are until `value_column` picks one."""
    blocks = _blocks(table)
    if len(blocks) < 2:
        return table
    if value_column is not None and value_column.isdecimal():
        chosen = table.require(value_column, "--value-column")
        others = {i for block in blocks if chosen not in block for i in block}
        header = tuple("" if i in others else name for i, name in enumerate(table.header))
        return replace(table, header=header)
    cut = [
        (tuple(row[i] for i in block), line)
        for block in blocks
        for row, line in zip(table.rows, table.lines, strict=True)
        if any(row[i] for i in block)
    ]
    if not cut or len({row[0] for row, _ in cut}) < len(cut):
        return table
    header = tuple(table.header[i] for i in blocks[0])
    return replace(table, header=header, rows=[row for row, _ in cut], lines=[n for _, n in cut])


def _blocks(table: TextTable) -> list[list[int]]:
    named = [i for i, name in enumerate(table.header) if name]
    names = [table.header[i] for i in named]
    if not names or names.count(names[0]) < 2 or not heading(names[0]).only("year", "date"):
        return []
    size = names.index(names[0], 1)
    if size < 2 or names != names[:size] * (len(names) // size):
        return []
    return [named[start : start + size] for start in range(0, len(named), size)]
