"""Pages of a yearbook: a block of days by months for each year, with the year written above it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.dates import parse_year
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import heading, month_number
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.matrix import Matrix, find_matrix
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.source.grid import Row

_YEAR = re.compile(r"(?<![\d.,/-])(?:1[789]|20)\d\d(?![\d/-]|[.,]\d)")


def with_years_of_blocks(table: TextTable) -> TextTable:
    """The table with a column of years, if it is such a yearbook; otherwise as it was."""
    matrix = find_matrix(table)
    if matrix is None or matrix.across == "years" or (key := _key_column(table, matrix)) is None:
        return table
    year = _year_above(table.above)
    rows: list[Row] = []
    lines, omitted, last = [], [], 0
    between: list[Row] = []
    for i, row in enumerate(table.rows):
        if not (number := _position(row, key, matrix)):
            between.append(row)
            if any(is_number(row[j]) for j in matrix.columns):
                text = quote(" ".join(cell for cell in row if cell))
                omitted.append(Omission(table.place(i), say("not a day: {text}", text=text)))
            continue
        if number < last or not rows:
            year = _year_above(between) or (None if rows else year)
        if year is None:
            raise InputError(
                say(
                    "{path}, {place}: a block of days and months starts with no year above it. "
                    "Write one there, as in Year 1962.",
                    path=table.path,
                    place=table.place(i),
                )
            )
        rows.append((year, *row))
        lines.append(table.lines[i])
        last, between = number, []
    header = ["year", *table.header]
    header[key + 1] = "day" if matrix.across == "months" else "month"
    omitted += table.omitted
    return replace(table, header=tuple(header), rows=rows, lines=lines, omitted=tuple(omitted))


def _key_column(table: TextTable, matrix: Matrix) -> int | None:
    """The only column before the matrix, if it counts the days or the months."""
    before = [i for i in range(matrix.columns[0]) if any(table.sample(i))]
    if len(before) != 1 or any(heading(name).only("year") for name in table.header):
        return None
    count = 28 if matrix.across == "months" else 12
    numbers = [n for row in table.rows[: count + 10] if (n := _position(row, before[0], matrix))]
    return before[0] if numbers[:count] == list(range(1, count + 1)) else None


def _position(row: Row, key: int, matrix: Matrix) -> int | None:
    if matrix.across == "days" and (month := month_number(row[key])):
        return month
    number = parse_year(row[key])
    return number if 1 <= number <= (31 if matrix.across == "months" else 12) else None


def _year_above(rows: Sequence[Row]) -> str | None:
    """The one year that these lines name; or else the one that a line gives as the year."""
    years, labelled = set(), set()
    for row in rows:
        if sum(map(is_number, row)) > 2:
            continue
        line = " ".join(cell for cell in row if cell)
        for match in _YEAR.finditer(line):
            label = heading(line[: match.start()])
            # A station has a year of founding too.
            if not (label.means("year") and label.named and len(line[: match.start()].split()) < 3):
                years.add(match[0])
            if label.only("year", "date") and label.means("year"):
                labelled.add(match[0])
    found = labelled or years
    return found.pop() if len(found) == 1 else None
