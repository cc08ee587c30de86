"""A table: typed columns under a header, from text, a sheet or a data frame alike."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.column import Column, Text, sampled_rows
from hydrofreq.readers.cells.numbers import (
    DecimalMark,
    decimal_in,
    infer_decimal,
    parse_number,
    unit_in,
)
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import HeaderMeaning, heading
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.preamble import Preamble
from hydrofreq.readers.source.grid import Row


class Rows(Sequence[Row]):
    """Columns seen as rows of text, each made when it is asked for."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[i] for i in range(len(self))[row]]
        return tuple(column[row] for column in self.columns)

    def __iter__(self) -> Iterator[Row]:
        return zip(*(column.cells() for column in self.columns), strict=True)


@dataclass(frozen=True, eq=False)
class InputTable:
    """`rows` are as wide as `header`, whose cells are all empty where the file has none.

    `lines` numbers the rows as the file does, on the `sheets` that they came from. `title` is the
    text above the header, `above` its rows, and `omitted` lists the lines with figures that are
    not rows of the table. `stated` are the columns that the user named, and `skipped` the headers
    of the columns of numbers that the user had emptied.
    """

    path: str
    header: tuple[str, ...]
    rows: Sequence[Row]
    lines: Sequence[int]
    delimiter: str | None = None
    stated_decimal: str | None = None
    title: str = ""
    omitted: tuple[Omission, ...] = ()
    noun: str = "line"
    above: Sequence[Row] = ()
    header_line: int | None = None
    sheets: Sequence[str] = ()
    stated: frozenset[int] = frozenset()
    skipped: tuple[str, ...] = ()

    @functools.cached_property
    def columns(self) -> Sequence[Column]:
        if isinstance(self.rows, Rows):
            return self.rows.columns
        cells = zip(*self.rows, strict=False) if self.rows else [()] * len(self.header)
        return [Text(column) for column in cells]

    def with_columns(self, changed: dict[int, Column]) -> InputTable:
        columns = [changed.get(i, column) for i, column in enumerate(self.columns)]
        return replace(self, rows=Rows(columns)) if changed else self

    @functools.cached_property
    def preamble(self) -> Preamble:
        return Preamble(self.above or [(line,) for line in self.title.splitlines()])

    def meaning(self, index: int) -> HeaderMeaning:
        """What a column's header means, or else what the preamble's legend says of it."""
        own = heading(self.header[index])
        gloss = self.preamble.gloss(self.header[index]) if self.title else None
        if gloss is None:
            return own
        if own.meanings or not (gloss.quantity or gloss.means("other", "flag")):
            return replace(own, unit=own.unit or gloss.unit)
        return HeaderMeaning(
            gloss.meanings - {"year", "date", "month", "day", "label"}, gloss.unit, False
        )

    @functools.cached_property
    def has_header(self) -> bool:
        return any(self.header)

    def column(self, index: int) -> list[str]:
        return self.columns[index].cells()

    def cell(self, row: int, column: int) -> str:
        return self.columns[column][row]

    def sample(self, index: int, count: int = 60) -> list[str]:
        return self.columns[index].sample(count)

    def text(self, row: int) -> str:
        """How a message quotes a row."""
        return quote(" ".join(cell for cell in self.rows[row] if cell))

    def place(self, row: int) -> str:
        """How a message names a row, given its index in `rows`."""
        place = place_of(self.noun, int(self.lines[row]))
        if not self.sheets:
            return place
        return say("sheet {name}, {place}", name=quote(self.sheets[row]), place=place)

    def describe(self, index: int) -> str:
        """How a message names a column."""
        return (
            quote(self.header[index])
            if self.header[index]
            else say("column {number}", number=index + 1)
        )

    def find(self, *names: str) -> int | None:
        """The column with the first of these headers that the table has, in any case."""
        folded = [fold(name) for name in self.header]
        return next((folded.index(fold(name)) for name in names if fold(name) in folded), None)

    def require(self, name: str, option: str) -> int:
        """The column that an option names, by its header or its position."""
        for spell in (str, fold, lambda header: fold(without_unit(header))):
            matches = [i for i, header in enumerate(self.header) if spell(header) == spell(name)]
            if len(matches) > 1:
                message = say(
                    "{path} has several columns called {name}. Give [[{option}]] a position: "
                    "{positions}.",
                    path=self.path,
                    name=quote(name),
                    option=option,
                    positions=list_some([i + 1 for i in matches]),
                )
                raise InputError(message)
            if matches:
                return matches[0]
        # The start of a word in one header will do, as snow for Snowmelt peak (cfs).
        start = re.compile(rf"(?<![^\W_]){re.escape(fold(name))}")
        parts = [
            i
            for i, header in enumerate(self.header)
            if len(name) > 2 and start.search(fold(header))
        ]
        if len(parts) == 1 and not name.isdecimal():
            return parts[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        values = {
            "path": self.path,
            "name": quote(name),
            "option": option,
            "last": len(self.header),
        }
        if not self.has_header:
            message = say(
                "{path} has no column {name}. Give [[{option}]] a position from 1 to {last}.",
                **values,
            )
        else:
            message = say(
                "{path} has no column {name}. Give [[{option}]] one of {headers}, or a position "
                "from 1 to {last}.",
                headers=list_some([quote(header) for header in self.header if header]),
                **values,
            )
        raise InputError(message)

    def select(self, rows: Iterable[int]) -> InputTable:
        """The table with only these rows."""
        kept = rows if isinstance(rows, np.ndarray) else np.fromiter(rows, np.intp)
        if isinstance(self.rows, Rows):
            chosen: Sequence[Row] = Rows([column.take(kept) for column in self.columns])
        else:
            chosen = [self.rows[i] for i in kept.tolist()]
        lines = self.lines
        numbers: Any = lines.start + kept if isinstance(lines, range) else np.asarray(lines)[kept]
        sheets = self.sheets and [self.sheets[i] for i in kept.tolist()]
        return replace(self, rows=chosen, lines=numbers, sheets=sheets)

    def assuming(self, mark: str) -> InputTable:
        """The table with an agency's usual decimal mark, unless the user has stated one."""
        return replace(self, stated_decimal=self.stated_decimal or mark)

    def decimal_of(self, columns: Sequence[int]) -> DecimalMark:
        """The decimal mark of these columns; the others are asked only where these leave doubt."""
        if self.stated_decimal:
            return DecimalMark(self.stated_decimal)
        found = decimal_in([self.columns[i].spellings for i in columns], self.delimiter)
        if found.doubt is None:
            return found
        second = infer_decimal((cell for cell in self._spread() if not cell.isdecimal()), ";")
        if found.mark is None and second.doubt is None and second.mark:
            return second
        if found.mark is None:
            raise InputError(self._two_readings(found.doubt, columns))
        return found

    def _spread(self) -> Iterator[str]:
        return (cell for row in sampled_rows(len(self.rows), 200) for cell in self.rows[row])

    @functools.cached_property
    def likely_decimal(self) -> str:
        """Good enough to weigh columns by, and never an error."""
        if self.stated_decimal:
            return self.stated_decimal
        rows = (self.rows[row] for row in sampled_rows(len(self.rows), 200))
        return decimal_in(list(zip(*rows, strict=False)), self.delimiter).mark or "."

    @functools.cached_property
    def decimal(self) -> str:
        return self.decimal_of(range(len(self.header))).mark or "."

    def number(self, row: int, column: int) -> float | None:
        """A cell's value, or None where it is marked as missing. Text raises InputError."""
        value = self.parse(self.rows[row][column])
        if value is None:
            raise InputError(
                say("{path}, {fault}", path=self.path, fault=self.not_a_number(row, column))
            )
        return None if math.isnan(value) else value

    def parse(self, cell: str) -> float | None:
        """Text as a number under the table's decimal mark: NaN if missing, None if no number."""
        return parse_number(cell, self.decimal)

    def not_a_number(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        if unit_in(cell):
            remedy = say("Its unit or its decimal mark is not the column's: convert it.")
        elif any(parse_number(cell, mark) is not None for mark in ".,"):
            remedy = say("Its decimal mark is not the column's: correct it.")
        else:
            remedy = say("Correct it, or leave the cell empty if the value is missing.")
        return say(
            "{place}: {cell} in {column} is not a number. {remedy}",
            place=self.place(row),
            cell=quote(cell),
            column=self.describe(column),
            remedy=remedy,
        )

    def _two_readings(self, cell: str, columns: Sequence[int]) -> str:
        holding = (i for i, row in enumerate(self.rows) if any(cell in row[j] for j in columns))
        return say(
            "{path}, {place}: {cell} could be {one:g} or {other:g}. Give [[--decimal .]] for the "
            "first or [[--decimal ,]] for the second.",
            path=self.path,
            place=self.place(next(holding, 0)),
            cell=quote(cell),
            one=parse_number(cell, "."),
            other=parse_number(cell, ","),
        )


def place_of(noun: str, number: int) -> str:
    """`noun` is "row" in a workbook, "line" in text, and "column" in a table turned upright."""
    if noun == "row":
        return say("row {number}", number=number)
    if noun == "column":
        return say("column {number}", number=number)
    return say("line {number}", number=number)
