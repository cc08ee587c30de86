"""A table in a long text: it is found in the two ends, and the rest is read by columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.layout.header import is_comment
from hydrofreq.readers.layout.table import InputTable, Rows, place_of
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid, is_data

# Below this many characters, reading by columns saves nothing.
LONG_TEXT = 400_000
RULE = "-=_+*|: `"


def long_table(
    document: OpenedFile, find: Callable[[Grid], InputTable | None], delimiter: str | None = None
) -> InputTable | None:
    """The table that `find` would make of the whole text. None for a short text, and for one whose
    rows are not all alike, which is then to be read row by row."""
    if len(document.text) < LONG_TEXT or document.sheet is not None:
        return None
    from hydrofreq.readers.source.long_text import columns_between, ends_of

    try:
        ends = ends_of(document.text, document.path, document.options.decimal, delimiter)
        short = ends and find(ends.grid)
    except InputError:
        return None
    if not (ends and short and short.rows and short.lines[0] <= ends.head < short.lines[-1]):
        return None
    first, last = int(short.lines[0]), int(short.lines[-1])
    span = (ends.starts[first], ends.starts[last + 1])
    columns = columns_between(document.text, *span, short.delimiter, short.rows)
    if columns is None or columns[0].rows_where(lambda cell: cell == short.header[0] != "").any():
        return None
    # A number beyond the last name may be half of one that a comma split.
    named = max((i + 1 for i, name in enumerate(short.header) if name), default=len(columns))
    if (
        short.delimiter == ","
        and named < len(columns)
        and any(map(is_number, columns[named].kinds))
    ):
        return None
    table = replace(short, rows=Rows(columns), lines=range(first, last + 1))
    comments = columns[0].rows_where(lambda cell: cell.startswith(("#", "//")))
    figures = [i for i, cell in enumerate(short.rows[0]) if is_data(cell)]
    for i in np.flatnonzero(comments).tolist():
        comments[i] = is_comment(table.rows[i], figures)
    below = {place_of("line", line) for line in ends.starts if line > last}
    omitted = [
        Omission(table.place(i), say("a comment: {text}", text=table.text(i)))
        for i in np.flatnonzero(comments).tolist()
        if any(map(is_number, table.rows[i]))
    ]
    table = replace(
        table, omitted=(*omitted, *(one for one in short.omitted if one.place in below))
    )
    ruled = np.ones(len(comments), bool)
    for column in columns:
        if ruled.any():
            ruled &= column.rows_where(lambda cell: not cell.strip(RULE))
    dropped = comments | ruled
    return table.select(np.flatnonzero(~dropped)) if dropped.any() else table
