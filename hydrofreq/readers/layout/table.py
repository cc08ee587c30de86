"""A table of text cells under a header."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.numbers import DecimalMark, infer_decimal, parse_number, unit_in
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import HeaderMeaning, heading
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.preamble import Preamble
from hydrofreq.readers.source.grid import Row, spread


@dataclass(frozen=True, eq=False)
class TextTable:
    """`rows` are as wide as `header`, whose cells are all empty where the file has none.

    `lines` numbers the rows as the file does. `title` is the text above the header, `above` its
    rows, and `omitted` lists the lines with figures that are not rows of the table.
    """

    path: str
    header: tuple[str, ...]
    rows: list[Row]
    lines: Sequence[int]
    delimiter: str | None = None
    stated_decimal: str | None = None
    title: str = ""
    omitted: tuple[Omission, ...] = ()
    noun: str = "line"
    above: Sequence[Row] = ()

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

    @property
    def has_header(self) -> bool:
        return any(self.header)

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def joined(self, columns: Sequence[int]) -> list[str]:
        """Several columns as one. Whole numbers are joined by a point, as in 2.11."""
        if len(columns) == 1:
            return self.column(columns[0])
        parts = list(zip(*map(self.column, columns), strict=True))
        names = {
            key: ("." if all(map(str.isdecimal, key)) else " ").join(key) for key in set(parts)
        }
        return [names[key].strip() for key in parts]

    def sample(self, index: int, count: int = 60) -> list[str]:
        return [row[index] for row in spread(self.rows, count)]

    def place(self, row: int) -> str:
        """How a message names a row, given its index in `rows`."""
        return place_of(self.noun, self.lines[row])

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

    def select(self, rows: Iterable[int]) -> TextTable:
        """The table with only these rows."""
        kept = list(rows)
        return replace(self, rows=[self.rows[i] for i in kept], lines=[self.lines[i] for i in kept])

    def assuming(self, mark: str) -> TextTable:
        """The table with an agency's usual decimal mark, unless the user has stated one."""
        return replace(self, stated_decimal=self.stated_decimal or mark)

    def decimal_of(self, columns: Sequence[int]) -> DecimalMark:
        """The decimal mark of these columns; the others are asked only where these leave doubt."""
        if self.stated_decimal:
            return DecimalMark(self.stated_decimal)
        found = infer_decimal((row[i] for i in columns for row in self.rows), self.delimiter)
        if found.doubt is None:
            return found
        others = (cell for row in spread(self.rows, 200) for cell in row if not cell.isdecimal())
        second = infer_decimal(others, ";")
        if found.mark is None and second.doubt is None and second.mark:
            return second
        if found.mark is None:
            raise InputError(self._two_readings(found.doubt, columns))
        return found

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
