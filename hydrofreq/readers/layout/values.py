"""The cells of the value columns as numbers: their marks, traces of rain and stray units."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say, say_count
from hydrofreq.readers.cells.numbers import is_trace, parse_numbers, unflagged, unit_in
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.matrix import cell_times
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "number-format": "The likelier of two readings of a number was taken, or a mark ignored.",
    "error-cells": "Cells that hold a spreadsheet's #N/A were taken as missing.",
}

_LETTER = re.compile("[A-Za-z]")
_SLIP = re.compile(r"\d+[.,]\d{1,2}")
_MINUS_ONE_IS_TRACE = re.compile(r"(?i)-1\b[^\n]{0,30}(?:<|under|less|below|trace)")


@dataclass(frozen=True, eq=False)
class Cells:
    """The value columns, parsed: `values`, `wrong`, `flagged` and `errors` are (rows, columns).
    `times` is too, for a matrix of dates. `flagged` and `errors` are None where no cell is."""

    table: TextTable
    plan: Plan
    mark: str
    values: Array
    wrong: Mask
    flagged: Mask | None
    errors: Mask | None
    times: Array | None
    step: int | None


def parse_values(origin: FileMetadata, table: TextTable, plan: Plan) -> tuple[Cells, FileMetadata]:
    mark, origin = _decimal_mark(origin, table, plan)
    texts = [row[i] for i in plan.values for row in table.rows]
    values, wrong = parse_numbers(texts, mark)
    flagged = wrong.copy()
    odd = np.flatnonzero(wrong).tolist()
    values[odd], wrong[odd] = parse_numbers([unflagged(texts[i]) for i in odd], mark)
    if 0 < 50 * wrong.sum() < len(texts):
        # A slip of the finger, as 4,5 among 3.5 and 6.1. With three digits it could be thousands.
        slips = [i for i in odd if _SLIP.fullmatch(texts[i]) and table.delimiter != ","]
        values[slips], wrong[slips] = [float(texts[i].replace(",", ".")) for i in slips], False
    flagged &= ~wrong
    if traces := _traces(origin, table, plan, texts, values, odd):
        values[traces], wrong[traces] = 0.0, False
        note = say_count(len(traces), "{count} read as 0", "{count:,} read as 0")
        origin = origin.noting({"traces of rain": note})
    if origin.words_missing:
        wrong[odd] &= np.array([any(map(str.isdecimal, texts[i])) for i in odd], dtype=bool)

    def shaped(cells: Array) -> Array:
        return cells.reshape(-1, len(table.rows)).T

    whole, errors = "".join(texts), None
    if _LETTER.search(whole):
        for position, column in enumerate(plan.values):
            shaped(wrong)[_rows_in_another_unit(table, column), position] = True
    if "#" in whole:
        errors = shaped(np.array([text[:1] == "#" for text in texts]))
    times, step = plan.timing.times, plan.step
    if plan.matrix and plan.dated_matrix:
        times, step = cell_times(plan.matrix, table, plan.timing)
    marked = shaped(flagged) if flagged.any() else None
    cells = Cells(table, plan, mark, shaped(values), shaped(wrong), marked, errors, times, step)
    return cells, origin


def _decimal_mark(origin: FileMetadata, table: TextTable, plan: Plan) -> tuple[str, FileMetadata]:
    decimal = table.decimal_of(plan.numeric)
    mark = decimal.mark or "."
    if mark == ",":
        origin = origin.noting({"decimal mark": say("comma")})
    if decimal.doubt:
        message = say(
            "{cell} was read as {number:g}. If wrongly, give [[--decimal {other}]].",
            cell=quote(decimal.doubt),
            number=float(parse_numbers([decimal.doubt], mark)[0][0]),
            other="." if mark == "," else ",",
        )
        origin = origin.warning("number-format", message)
    return mark, origin


def _traces(
    origin: FileMetadata,
    table: TextTable,
    plan: Plan,
    texts: list[str],
    values: Array,
    odd: list[int],
) -> list[int]:
    """Cells such as T, in a series that is or may be of rain; and -1, where a legend says so."""
    found = [i for i in odd if is_trace(texts[i])]
    if _MINUS_ONE_IS_TRACE.search(table.title):
        found += np.flatnonzero(values == -1).tolist()
    if not found:
        return []
    own = with_quantity(origin, table, plan.values[0], plan.kind)
    quantity = origin.options.quantity or own.quantity
    if quantity is None and (plan.step or plan.dated_matrix):
        return [i for i in found if not texts[i].startswith("<")]
    return found if quantity == "rain" else []


def _rows_in_another_unit(table: TextTable, column: int) -> list[int]:
    """Rows whose cell names a unit other than the header's, or than the first one named."""
    cells = table.column(column)
    units = {cell: unit_in(cell) for cell in cells if not cell[-1:].isdecimal()}
    usual = heading(table.header[column]).unit or next(filter(None, units.values()), None)
    others = {cell for cell, unit in units.items() if unit not in (None, usual)}
    return [i for i, cell in enumerate(cells) if cell in others] if others else []


def with_cell_warnings(
    origin: FileMetadata, cells: Cells, rows: Integers, columns: slice
) -> FileMetadata:
    """The origin, with warnings of one station's marked values and error cells."""

    def listed(chosen: Mask) -> str:
        table, own = cells.table, cells.plan.values[columns]
        found = np.argwhere(chosen[rows, columns])
        shown = [
            say(
                "{cell} ({place})",
                cell=quote(table.rows[rows[i]][own[j]]),
                place=table.place(rows[i]),
            )
            for i, j in found[:3].tolist()
        ]
        return list_some([*shown, *[""] * (len(found) - 3)], 3)

    if cells.flagged is not None and cells.flagged[rows, columns].any():
        message = say(
            "Marked values were read as plain numbers: {cells}. See what the file says of the "
            "mark, and empty any cell that is not a sound gauged value.",
            cells=listed(cells.flagged),
        )
        origin = origin.warning("number-format", message)
    if cells.errors is not None and cells.errors[rows, columns].any():
        message = say(
            "A spreadsheet's errors were taken as missing values: {cells}. If a formula failed, "
            "mend it.",
            cells=listed(cells.errors),
        )
        origin = origin.warning("error-cells", message)
    return origin
