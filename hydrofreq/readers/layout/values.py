"""The cells of the value columns as numbers, with what was odd about any of them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.readers.cells.column import Column, Text, Typed
from hydrofreq.readers.cells.numbers import is_trace, parse_numbers, unflagged, unit_in
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.reshape import as_stated
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, StationFault

WARNING_CODES = {
    "number-format": "The likelier of two readings of a number was taken, or a mark ignored.",
    "error-cells": "Cells that hold a spreadsheet's #N/A were taken as missing.",
    "odd-cells": "A few cells among the values are not numbers, and were left out.",
}

# More odd cells than this share are no slips: the column is not what it was taken for.
MOST_ODD = 0.1
_SLIP = re.compile(r"\d+[.,]\d{1,2}")
_MINUS_ONE_IS_TRACE = re.compile(r"(?i)-1\b[^\n]{0,30}(?:<|under|less|below|trace)")


class Cell(IntEnum):
    """MARKED is a number with a mark, SLIP one with the other decimal mark, WORD text without a
    figure, and ODD anything else that is no number."""

    PLAIN, BLANK, MARKED, ERROR, UNIT, TRACE, SLIP, WORD, ODD = range(9)


@dataclass(frozen=True, eq=False)
class Cells:
    """`values` and `states` are (rows, value columns). A value is NaN where there is none."""

    plan: Plan
    mark: str
    values: Array
    states: Array

    @cached_property
    def plain(self) -> bool:
        """Whether every cell is a number, a blank or a known mark for a gap."""
        return bool(self.states.max(initial=0) <= Cell.BLANK)


def parse_values(origin: FileMetadata, plan: Plan) -> tuple[Cells, FileMetadata]:
    table, options = plan.table, origin.options
    mark, origin = _decimal_mark(origin, table, plan)
    columns = [table.columns[i] for i in plan.values]
    if all(isinstance(column, Text) for column in columns):
        columns = [Text([cell for column in columns for cell in column.spellings])]
    values, states = (
        (np.concatenate(part) if len(part) > 1 else part[0]).reshape(-1, len(table.rows)).T
        for part in zip(*(_read(column, mark) for column in columns), strict=True)
    )
    if states.max(initial=0) >= Cell.UNIT:
        origin = _settle_odd_cells(origin, plan, values, states)
    if _MINUS_ONE_IS_TRACE.search(table.title) and _quantity(origin, plan) in ("rain", None):
        origin = _with_traces(origin, values, values == -1)
    if options.missing:
        values[np.isin(values, parse_numbers(options.missing, ".")[0])] = np.nan
        values[np.isin(values, parse_numbers(options.missing, mark)[0])] = np.nan
        origin = origin.noting({"marks for a gap": joined(options.missing)})
    if options.blank:
        values[states == Cell.BLANK] = 0.0
        origin = origin.noting({"blank cells": say("read as 0")})
    return Cells(plan, mark, values, states), origin


def parse_columns(
    origin: FileMetadata, table: InputTable, columns: Sequence[int], step: int | None = None
) -> tuple[Cells, FileMetadata]:
    """For a reader that knows where its values are. `step` is None for annual ones."""
    table = as_stated(table, origin.options)
    profiles = [Profile(table, i) for i in range(len(table.header))]
    return parse_values(origin, Plan(profiles, values=list(columns), step=step))


def _read(column: Column, mark: str) -> tuple[Array, Array]:
    """Each row's value and state."""
    if isinstance(column, Typed) and column.holds_numbers:
        states = np.isnan(column.values) * Cell.BLANK + np.isinf(column.values) * Cell.ODD
        return column.numbers(mark), states.astype(np.int8)
    cells = column.spellings if isinstance(column, Text) else column.kinds
    values, wrong = parse_numbers(cells, mark)
    states = np.zeros(len(cells), np.int8)
    for i in np.flatnonzero(np.isnan(values) & ~wrong).tolist():
        states[i] = Cell.ERROR if cells[i][:1] == "#" else Cell.PLAIN if cells[i] else Cell.BLANK
    odd = np.flatnonzero(wrong).tolist()
    values[odd], still = parse_numbers([unflagged(cells[i]) for i in odd], mark)
    states[odd] = [
        _state(cells[i]) if bad else Cell.MARKED for i, bad in zip(odd, still, strict=True)
    ]
    if re.search("[A-Za-z%]", "".join(cells)):
        states[[i for i, cell in enumerate(cells) if not wrong[i] and unit_in(cell)]] = Cell.UNIT
    return (
        (values, states)
        if isinstance(column, Text)
        else (values[column.codes], states[column.codes])
    )


def _state(cell: str) -> Cell:
    if is_trace(cell):
        return Cell.TRACE
    if _SLIP.fullmatch(cell):
        return Cell.SLIP
    return Cell.ODD if any(map(str.isdecimal, cell)) else Cell.WORD


def _settle_odd_cells(
    origin: FileMetadata, plan: Plan, values: Array, states: Array
) -> FileMetadata:
    """Read the cells that the rest of the table explains. Those left are ODD."""
    table = plan.table

    def cells(state: Cell) -> list[tuple[int, int, str]]:
        places = np.argwhere(states == state).tolist()
        return [(i, j, table.cell(i, plan.values[j])) for i, j in places]

    # A slip of the finger, as 4,5 among 3.5 and 6.1. With three digits it could be thousands.
    if 50 * np.count_nonzero(states >= Cell.SLIP) < states.size and table.delimiter != ",":
        for i, j, cell in cells(Cell.SLIP):
            values[i, j], states[i, j] = float(cell.replace(",", ".")), Cell.MARKED
    units = {j: plan.columns[column].meaning.unit for j, column in enumerate(plan.values)}
    for i, j, cell in cells(Cell.UNIT):
        units[j] = units[j] or unit_in(cell)
        states[i, j] = Cell.PLAIN if unit_in(cell) == units[j] else Cell.ODD
    quantity = _quantity(origin, plan)
    if quantity == "rain" or (quantity is None and (plan.step or plan.dated_band)):
        traces = states == Cell.TRACE
        for i, j, cell in cells(Cell.TRACE) if quantity is None else ():
            traces[i, j] = not cell.startswith("<")
        origin = _with_traces(origin, values, traces)
        states[traces] = Cell.PLAIN
    if origin.words_missing:
        states[(states == Cell.WORD) | (states == Cell.TRACE)] = Cell.PLAIN
    states[states >= Cell.TRACE] = Cell.ODD
    values[states == Cell.ODD] = np.nan
    return origin


def _quantity(origin: FileMetadata, plan: Plan) -> str | None:
    return (
        origin.options.quantity
        or with_quantity(origin, plan.table, plan.values[0], plan.headers_name).quantity
    )


def _with_traces(origin: FileMetadata, values: Array, traces: Array) -> FileMetadata:
    values[traces] = 0.0
    note = say_count(int(traces.sum()), "{count} read as 0", "{count:,} read as 0")
    return origin.noting({"traces of rain": note}) if traces.any() else origin


def _decimal_mark(origin: FileMetadata, table: InputTable, plan: Plan) -> tuple[str, FileMetadata]:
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


def with_cell_warnings(
    origin: FileMetadata, cells: Cells, rows: Integers, columns: slice
) -> FileMetadata:
    """The origin, with warnings of one station's marked values, errors and odd cells."""
    if cells.plain:
        return origin
    table, own, states = cells.plan.table, cells.plan.values[columns], cells.states[rows, columns]

    def places(state: Cell) -> Sequence[tuple[int, int]]:
        return [(rows[i], own[j]) for i, j in np.argwhere(states == state).tolist()]

    def listed(found: Sequence[tuple[int, int]]) -> str:
        shown = [
            say("{cell} ({place})", cell=quote(table.cell(*at)), place=table.place(at[0]))
            for at in found[:3]
        ]
        return list_some([*shown, *[""] * (len(found) - 3)], 3)

    if odd := places(Cell.ODD):
        # To leave out a flood known only as >5000, or a year's known as <5, would bias the sample.
        bounds = ">≥" if cells.plan.step or cells.plan.dated_band else "<>≤≥"
        stops = [at for at in odd if table.cell(*at)[0] in bounds]
        if stops or len(odd) > MOST_ODD * np.count_nonzero(states != Cell.BLANK):
            raise StationFault(_not_a_number(table, *(stops or odd)[0]))
        message = say(
            "Cells that are not numbers were left out: {cells}. Correct them, or give "
            "[[--missing]] any that marks a gap.",
            cells=listed(odd),
        )
        origin = origin.warning("odd-cells", message)
    if marked := places(Cell.MARKED):
        message = say(
            "Marked values were read as plain numbers: {cells}. See what the file says of the "
            "mark, and empty any cell that is not a sound gauged value.",
            cells=listed(marked),
        )
        origin = origin.warning("number-format", message)
    if errors := places(Cell.ERROR):
        message = say(
            "A spreadsheet's errors were taken as missing values: {cells}. If a formula failed, "
            "mend it.",
            cells=listed(errors),
        )
        origin = origin.warning("error-cells", message)
    return origin


def with_odd_cells_quoted(record: Record, cells: Cells, rows: Integers, columns: slice) -> Record:
    """Among what was left out, an odd cell is shown as written, and not as having no value."""
    if cells.plain:
        return record
    table, own = cells.plan.table, cells.plan.values[columns]
    odd = np.argwhere(cells.states[rows, columns] == Cell.ODD).tolist() if len(own) == 1 else []
    written = {table.place(rows[i]): quote(table.cell(rows[i], own[j])) for i, j in odd}
    omitted = (
        replace(one, reason=say("{cell} is not a number", cell=written[one.place]))
        if one.place in written and one.value is None
        else one
        for one in record.omitted
    )
    return replace(record, omitted=tuple(omitted)) if odd else record


def _not_a_number(table: InputTable, row: int, column: int) -> str:
    fault, cell = table.not_a_number(row, column), table.cell(row, column)
    if cell[0] == "#" or any(map(str.isdecimal, cell)):
        return fault
    return say(
        "{fault} If it marks a gap, give [[--missing {cell}]].", fault=fault, cell=quote(cell)
    )
