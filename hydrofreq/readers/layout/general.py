"""Any table to stations: one value a row, a column for each station, or a matrix of dates."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.record import Omission, Record
from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_numbers, unflagged, unit_in
from hydrofreq.readers.cells.vocabulary import heading, is_summary, without_unit
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.blocks import stack_blocks, upright
from hydrofreq.readers.layout.matrix import cell_times
from hydrofreq.readers.layout.names import Group, group_rows, unguard, with_name_warnings
from hydrofreq.readers.layout.plan import Plan, describe_plan, make_plan
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.records.annual import Place, annual_record, dated_annual_record
from hydrofreq.readers.records.censored import censored_record
from hydrofreq.readers.records.dated import reduced_record
from hydrofreq.readers.records.origin import Origin, Station, StationFault

_LETTER = re.compile("[A-Za-z]")


@dataclass(frozen=True, eq=False)
class _Cells:
    """The value columns, parsed: `values`, `wrong` and `flagged` are (rows, columns). `times`
    is too, for a matrix of dates. `flagged` is None where no cell is."""

    table: Table
    plan: Plan
    mark: str
    values: Array
    wrong: Mask
    flagged: Mask | None
    times: Array | None
    step: int | None


def read_general(
    origin: Origin, table: Table, value: int | None = None, station: int | None = None
) -> list[Station]:
    """An agency's reader passes the columns that its layout fixes. Options overrule them."""
    if not table.rows:
        raise origin.error(" has a header but no values under it.")
    table = stack_blocks(upright(table), origin.options.value_column)
    plan = make_plan(origin, table, value, station)
    origin = describe_plan(origin.omitting(table.omitted), table, plan)
    cells, origin = _parse(origin, table, plan)
    rows, origin = _rows_with_a_time(origin, table, plan)
    stations = []
    described: dict[tuple[int, str | None], Origin] = {}
    kind = "matrix" if plan.matrix else "station" if plan.wide else "values"
    for (name, chosen, spellings), columns in _split_stations(origin, table, plan, rows):
        unit = None if plan.unit is None else unguard(table.rows[chosen[0]][plan.unit])
        if (key := (plan.numeric[columns][0], unit)) not in described:
            described[key] = with_quantity(origin, table, key[0], kind, unit)
        own = with_name_warnings(described[key], name, spellings)
        stations.append(own.attempt(name, _build, cells, chosen, columns))
    return stations


def _parse(origin: Origin, table: Table, plan: Plan) -> tuple[_Cells, Origin]:
    decimal = table.decimal_of(plan.numeric)
    mark = decimal.mark or "."
    if mark == ",":
        origin = origin.noting({"decimal mark": "comma"})
    texts = [row[i] for i in plan.values for row in table.rows]
    values, wrong = parse_numbers(texts, mark)
    flagged = wrong.copy()
    odd = np.flatnonzero(wrong).tolist()
    values[odd], wrong[odd] = parse_numbers([unflagged(texts[i]) for i in odd], mark)
    flagged &= ~wrong
    if origin.words_missing:
        wrong[odd] &= np.array([any(map(str.isdecimal, texts[i])) for i in odd], dtype=bool)
    values, wrong, flagged = (a.reshape(-1, len(table.rows)).T for a in (values, wrong, flagged))
    if decimal.doubt:
        number = parse_numbers([decimal.doubt], mark)[0][0]
        message = f"{quote(decimal.doubt)} was read as {number:g}. If wrongly, give --decimal."
        origin = origin.warning("number-format", message)
    if _LETTER.search("".join(texts)):
        for position, column in enumerate(plan.values):
            wrong[_rows_in_another_unit(table, column), position] = True
    times, step = plan.timing.times, plan.step
    if plan.matrix and plan.dated_matrix:
        times, step = cell_times(plan.matrix, table, plan.timing)
    cells = _Cells(
        table, plan, mark, values, wrong, flagged if flagged.any() else None, times, step
    )
    return cells, origin


def _rows_in_another_unit(table: Table, column: int) -> list[int]:
    """Rows whose cell names a unit other than the header's, or than the first one named."""
    cells = table.column(column)
    units = {cell: unit_in(cell) for cell in cells if not cell[-1:].isdecimal()}
    usual = heading(table.header[column]).unit or next(filter(None, units.values()), None)
    others = {cell for cell, unit in units.items() if unit not in (None, usual)}
    return [i for i, cell in enumerate(cells) if cell in others] if others else []


def _rows_with_a_time(origin: Origin, table: Table, plan: Plan) -> tuple[Integers, Origin]:
    """Set aside subtitles and totals. Any other row without a time will fail its station."""
    keep = np.ones(len(table.rows), dtype=bool)
    unreadable = plan.timing.unreadable
    if unreadable is None:
        return np.flatnonzero(keep), origin
    if unreadable.all():
        raise origin.error(f", {_no_time(table, plan, 0)}")
    first, last = np.flatnonzero(~unreadable)[[0, -1]]
    omitted, doubtful = [], []
    for i in np.flatnonzero(unreadable).tolist():
        row = table.rows[i]
        text = quote(" ".join(cell for cell in row if cell))
        if not any(is_number(row[j]) for j in plan.numeric):
            keep[i] = False
            omitted += [Omission(table.place(i), f"no year or date and no value: {text}")]
            if first < i < last and heading(" ".join(row)).means("station"):
                message = (
                    f"{table.place(i).capitalize()} ({text}) seems to start another station, but "
                    "the rows below it were read as the same one. Add a column of stations."
                )
                origin = origin.warning("stacked-tables", message)
        elif any(map(is_summary, row)):
            keep[i] = False
            omitted += [Omission(table.place(i), f"a summary row: {text}")]
        elif not first < i < last and not row[plan.time_column][:1].isdecimal():
            keep[i] = False
            omitted += [Omission(table.place(i), f"no year or date: {text}")]
            doubtful.append(f"{table.place(i)} ({text})")
    if doubtful:
        message = f"Left out for want of a year or date: {', '.join(doubtful[:3])}."
        origin = origin.warning("rows-left-out", message)
    return np.flatnonzero(keep), origin.omitting(omitted)


def _no_time(table: Table, plan: Plan, row: int) -> str:
    columns = plan.timing.columns
    if plan.timing.times is None:
        cell, kind = table.rows[row][plan.time_column], "a year such as 1962 or 1961-62"
    else:
        roles = ["date"] if plan.timing.spelling else ["year", "month", "day"]
        cell = " ".join(table.rows[row][columns[role]] for role in roles if role in columns)
        kind = "a date such as 1962-09-30, or is not written like the others"
    return (
        f"{table.place(row)}: {quote(cell)} in {table.describe(plan.time_column)} is not {kind}. "
        "Correct it, or name another column with --year-column."
    )


def _split_stations(
    origin: Origin, table: Table, plan: Plan, rows: Integers
) -> Iterator[tuple[Group, slice]]:
    """Each station's name and rows, and its share of the value columns."""
    if plan.wide:
        for position, column in enumerate(plan.values):
            name = unguard(without_unit(table.header[column]))
            yield (name, rows, []), slice(position, position + 1)
    elif plan.station is None:
        yield (_lone_name(origin, table, plan), rows, []), slice(None)
    else:
        for group in group_rows(origin, table, plan.station, rows, plan.timing.when):
            yield group, slice(None)


def _lone_name(origin: Origin, table: Table, plan: Plan) -> str:
    """A lone column headed by a number is named after its station."""
    header = table.header[plan.values[0]] if len(plan.values) == 1 else ""
    return header if header.isdecimal() and not origin.station else origin.default_station


def _build(origin: Origin, station: str, cells: _Cells, rows: Integers, columns: slice) -> Record:
    table, plan = cells.table, cells.plan
    _check_rows(cells, rows, columns)
    years = None if plan.timing.years is None else plan.timing.years[rows]
    if plan.censoring:
        assert years is not None
        return censored_record(origin, station, table, rows, years, plan.censoring, cells.mark)
    origin = _with_flag_warning(origin, cells, rows, columns)
    values = cells.values[rows, columns].ravel()
    width = len(values) // len(rows)

    def place(index: int) -> str:
        return table.place(rows[index // width])

    if plan.matrix and not plan.dated_matrix:
        return annual_record(origin, station, values, np.tile(plan.matrix.labels, len(rows)), place)
    if cells.times is None:
        if years is None and plan.wide:
            values = values[: 1 + np.flatnonzero(~np.isnan(values)).max(initial=-1)]
        return annual_record(origin, station, values, years, place)
    times = cells.times[rows].ravel()
    if cells.step is None:
        return dated_annual_record(origin, station, values, times, place)
    return _reduce(origin, station, values, times, place, cells.step)


def _with_flag_warning(origin: Origin, cells: _Cells, rows: Integers, columns: slice) -> Origin:
    if cells.flagged is None or not (flagged := cells.flagged[rows, columns]).any():
        return origin
    table, own = cells.table, cells.plan.values[columns]
    listed = [
        f"{quote(table.rows[rows[i]][own[j]])} ({table.place(rows[i])})"
        for i, j in np.argwhere(flagged).tolist()
    ]
    message = (
        f"Marked values were read as plain numbers: {list_some(listed, 3)}. See what the file "
        "says of the mark, and empty any cell that is not a sound gauged value."
    )
    return origin.warning("number-format", message)


def _reduce(
    origin: Origin, station: str, values: Array, times: Array, place: Place, step: int
) -> Record:
    """Reduce a series, less the cells of a matrix that fall on no day of the calendar."""
    unreal = np.isnat(times)
    stray = [
        Omission(place(i), "a value on a day that the month does not have", None, float(values[i]))
        for i in np.flatnonzero(unreal & (values > 0)).tolist()
    ]
    real = np.flatnonzero(~unreal)
    return reduced_record(
        origin.omitting(stray), station, values[real], times[real], lambda i: place(real[i]), step
    )


def _check_rows(cells: _Cells, rows: Integers, columns: slice) -> None:
    table, plan = cells.table, cells.plan
    if plan.unreadable is not None and (bad := plan.unreadable[rows]).any():
        raise StationFault(_no_time(table, plan, rows[bad.argmax()]))
    if not plan.censoring and (wrong := cells.wrong[rows, columns]).any():
        row, column = np.argwhere(wrong)[0]
        raise StationFault(table.not_a_number(rows[row], plan.values[columns][column]))
    if plan.unit is not None:
        units = {table.rows[i][plan.unit]: i for i in rows.tolist()[::-1]}
        named = sorted(
            (i, unit) for unit, i in units.items() if unit == "m" or not is_missing(unit)
        )
        if len(named) > 1:
            (one, first), (other, second) = named[:2]
            raise StationFault(
                f"{table.place(one)} and {table.place(other)}: the units differ, {quote(first)} "
                f"and {quote(second)}. Convert the values to one unit."
            )
