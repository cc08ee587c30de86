"""Any table to stations: one value a row, a column for each station, or a matrix of dates."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.readers.cells.dates import DAY, parse_year
from hydrofreq.readers.cells.numbers import is_missing, is_number
from hydrofreq.readers.cells.units import find_unit, unit_quantity, without_unit
from hydrofreq.readers.cells.vocabulary import heading, is_summary
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.blocks import stack_blocks, upright, with_months_named
from hydrofreq.readers.layout.description import describe_plan
from hydrofreq.readers.layout.eras import in_common_era
from hydrofreq.readers.layout.names import Group, group_rows, unguard, with_name_warnings
from hydrofreq.readers.layout.parameters import of_one_parameter
from hydrofreq.readers.layout.plan import Plan, make_plan
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.sparse import days_apart, dry_days, with_coarse_step, with_dry_days
from hydrofreq.readers.layout.spellings import with_times_spelled_out
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import month_numbers, other_time_column
from hydrofreq.readers.layout.values import Cells, parse_values, with_cell_warnings
from hydrofreq.readers.layout.water_years import with_water_years
from hydrofreq.readers.layout.yearbook import with_years_of_blocks
from hydrofreq.readers.records.annual import Place, annual_record, dated_annual_record
from hydrofreq.readers.records.censored import censored_record
from hydrofreq.readers.records.dated import MONTH, reduced_record
from hydrofreq.readers.records.marks import without_marks
from hydrofreq.readers.records.origin import FileMetadata, Station, StationFault
from hydrofreq.readers.source.grid import Row

WARNING_CODES = {
    "rows-left-out": "A row with a value but no year or date was left out.",
    "stacked-tables": "Rows that may be of two stations were read as one.",
}


def read_general(
    origin: FileMetadata, table: TextTable, value: int | None = None, station: int | None = None
) -> list[Station]:
    """An agency's reader passes the columns that its layout fixes. Options overrule them."""
    if not table.rows:
        raise InputError(say("{path} has a header but no values under it.", path=table.path))
    table = stack_blocks(upright(table), origin.options.value_column)
    if value is None:
        table = with_years_of_blocks(with_months_named(table))
        origin, table = of_one_parameter(origin, table)
    origin, table = in_common_era(origin, with_times_spelled_out(table))
    plan = make_plan(origin, table, value, station)
    origin = describe_plan(origin.omitting(table.omitted), table, plan)
    cells, origin = parse_values(origin, table, plan)
    rows, origin = _rows_with_a_time(origin, table, plan)
    stations = []
    described: dict[tuple[int, str | None], FileMetadata] = {}
    for (name, chosen, spellings), columns in _split_stations(origin, table, plan, rows):
        unit = None if plan.unit is None else unguard(table.rows[chosen[0]][plan.unit])
        if (key := (plan.numeric[columns][0], unit)) not in described:
            described[key] = with_quantity(origin, table, key[0], plan.kind, unit)
        own = with_name_warnings(described[key], name, spellings)
        stations.append(own.attempt(name, _build, cells, chosen, columns))
    return stations


def _rows_with_a_time(
    origin: FileMetadata, table: TextTable, plan: Plan
) -> tuple[Integers, FileMetadata]:
    """Set aside subtitles and totals. Any other row without a time will fail its station."""
    keep = np.ones(len(table.rows), dtype=bool)
    unreadable = plan.timing.unreadable
    if unreadable is None:
        return np.flatnonzero(keep), origin
    if unreadable.all():
        raise InputError(say("{path}, {fault}", path=table.path, fault=_no_time(table, plan, 0)))
    first, last = np.flatnonzero(~unreadable)[[0, -1]]
    omitted, doubtful = [], []
    for i in np.flatnonzero(unreadable).tolist():
        row = table.rows[i]
        text = quote(" ".join(cell for cell in row if cell))
        if not any(is_number(row[j]) for j in plan.numeric):
            keep[i] = False
            omitted += [
                Omission(table.place(i), say("no year or date and no value: {text}", text=text))
            ]
            if first < i < last and heading(" ".join(row)).means("station"):
                message = say(
                    "Another station seems to start at {place} ({text}), but the rows below it "
                    "were read as the same one. Add a column of stations.",
                    place=table.place(i),
                    text=text,
                )
                origin = origin.warning("stacked-tables", message)
        elif _is_past_its_month(row, plan):
            keep[i] = False
            omitted += [
                Omission(
                    table.place(i), say("a day that the month does not have: {text}", text=text)
                )
            ]
            if any(table.parse(row[j]) for j in plan.numeric):
                doubtful.append(say("{place} ({text})", place=table.place(i), text=text))
        elif any(map(is_summary, row)):
            keep[i] = False
            omitted += [Omission(table.place(i), say("a summary row: {text}", text=text))]
        elif not first < i < last and not row[plan.time_column][:1].isdecimal():
            keep[i] = False
            omitted += [Omission(table.place(i), say("no year or date: {text}", text=text))]
            doubtful.append(say("{place} ({text})", place=table.place(i), text=text))
    if doubtful:
        message = say("Left out for want of a year or date: {rows}.", rows=joined(doubtful[:3]))
        origin = origin.warning("rows-left-out", message)
    return np.flatnonzero(keep), origin.omitting(omitted)


def _is_past_its_month(row: Row, plan: Plan) -> bool:
    """A matrix unfolded to a row for each cell keeps its 31 April."""
    columns = plan.timing.columns
    if plan.step is None or plan.timing.spelling or not columns.keys() >= {"year", "month", "day"}:
        return False
    year, day = (parse_year(row[columns[role]]) for role in ("year", "day"))
    return (
        year > 0
        and 29 <= day <= 31
        and month_numbers([row[columns["month"]]])[0] in (2, 4, 6, 9, 11)
    )


def _no_time(table: TextTable, plan: Plan, row: int) -> str:
    columns = plan.timing.columns
    where = {"place": table.place(row), "column": table.describe(plan.time_column)}
    if plan.timing.times is None:
        fault = say(
            "{place}: {cell} in {column} is not a year such as 1962 or 1961-62.",
            cell=quote(table.rows[row][plan.time_column]),
            **where,
        )
    else:
        roles = ["date"] if plan.timing.spelling else ["year", "month", "day"]
        fault = say(
            "{place}: {cell} in {column} is not a date such as 1962-09-30, or is not written like "
            "the others.",
            cell=quote(" ".join(table.rows[row][columns[r]] for r in roles if r in columns)),
            **where,
        )
    if (other := other_time_column(table, {plan.time_column, *plan.numeric})) is None:
        return say("{fault} Correct it.", fault=fault)
    return say(
        "{fault} Correct it, or use {column} with [[--year-column {number}]].",
        fault=fault,
        column=table.describe(other),
        number=other + 1,
    )


def _split_stations(
    origin: FileMetadata, table: TextTable, plan: Plan, rows: Integers
) -> Iterator[tuple[Group, slice]]:
    """Each station's name and rows, and its share of the value columns."""
    if plan.wide:
        for position, column in enumerate(plan.values):
            name = unguard(without_unit(table.header[column]))
            yield (name, rows, []), slice(position, position + 1)
    elif not plan.stations:
        yield (_lone_name(origin, table, plan), rows, []), slice(None)
    else:
        for group in group_rows(origin, table, plan.stations, rows, plan.timing.when):
            yield group, slice(None)


def _lone_name(origin: FileMetadata, table: TextTable, plan: Plan) -> str:
    """A lone column headed by a number is named after its station, as is one under a name."""
    header = table.header[plan.values[0]] if len(plan.values) == 1 else ""
    if origin.station:
        return origin.station
    return header if header.isdecimal() else table.preamble.station() or origin.default_station


def _build(
    origin: FileMetadata, station: str, cells: Cells, rows: Integers, columns: slice
) -> Record:
    table, plan = cells.table, cells.plan
    _check_rows(cells, rows, columns)
    years = None if plan.timing.years is None else plan.timing.years[rows]
    if plan.censoring:
        assert years is not None
        return censored_record(origin, station, table, rows, years, plan.censoring, cells.mark)
    origin = with_cell_warnings(origin, cells, rows, columns)
    values = cells.values[rows, columns].ravel()
    width = len(values) // len(rows)

    if cells.step is None and (values < -1).sum() >= 3:
        values, origin = without_marks(values, origin)

    def place(index: int) -> str:
        return table.place(rows[index // width])

    if plan.matrix and not plan.dated_matrix:
        return annual_record(origin, station, values, np.tile(plan.matrix.labels, len(rows)), place)
    if cells.times is None:
        if years is None and plan.wide:
            values = values[: 1 + np.flatnonzero(~np.isnan(values)).max(initial=-1)]
        return annual_record(origin, station, values, years, place)
    times = cells.times[rows].ravel()
    if not plan.matrix and not origin.document.extend and cells.step in (None, DAY):
        if cells.step is None and (days := days_apart(times)):
            # A year's coverage is then counted in months.
            return _reduce(with_coarse_step(origin, days), station, values, times, place, MONTH)
        if origin.measured == "rain" and (dry := dry_days(values, times)) is not None:
            origin = with_dry_days(origin, len(dry))
            values, times = np.append(values, np.zeros(len(dry))), np.append(times, dry)
            return _reduce(origin, station, values, times, place, DAY)
    if cells.step is None:
        origin = with_water_years(origin, times[~np.isnan(values)])
        return dated_annual_record(origin, station, values, times, place)
    return _reduce(origin, station, values, times, place, cells.step)


def _reduce(
    origin: FileMetadata, station: str, values: Array, times: Array, place: Place, step: int
) -> Record:
    """Reduce a series, less the cells of a matrix that fall on no day of the calendar."""
    unreal = np.isnat(times)
    stray = [
        Omission(
            place(i), say("a value on a day that the month does not have"), None, float(values[i])
        )
        for i in np.flatnonzero(unreal & (values > 0)).tolist()
    ]
    real = np.flatnonzero(~unreal)
    return reduced_record(
        origin.omitting(stray), station, values[real], times[real], lambda i: place(real[i]), step
    )


def _check_rows(cells: Cells, rows: Integers, columns: slice) -> None:
    table, plan = cells.table, cells.plan
    if plan.unreadable is not None and (bad := plan.unreadable[rows]).any():
        raise StationFault(_no_time(table, plan, rows[bad.argmax()]))
    if not plan.censoring and (wrong := cells.wrong[rows, columns]).any():
        row, column = np.argwhere(wrong)[0]
        raise StationFault(table.not_a_number(rows[row], plan.values[columns][column]))
    if plan.unit is not None:
        _check_units(table, plan.unit, rows)


def _check_units(table: TextTable, column: int, rows: Integers) -> None:
    units = {table.rows[i][column]: i for i in rows.tolist()[::-1]}
    named = sorted((i, unit) for unit, i in units.items() if unit == "m" or not is_missing(unit))
    if len(named) < 2:
        return
    (one, first), (other, second) = named[:2]
    places = {"one": table.place(one), "other": table.place(other)}
    cells = {"first": quote(first), "second": quote(second)}
    kinds = {unit_quantity(find_unit(unit)) for unit in (first, second)}
    if "flow" in kinds and kinds & {"level", "wind", "temperature"}:
        raise StationFault(
            say(
                "{one} and {other}: {first} and {second} are units of different quantities. Keep "
                "the rows of only one.",
                **places,
                **cells,
            )
        )
    raise StationFault(
        say(
            "{one} and {other}: the units differ, {first} and {second}. Convert the values to one "
            "unit.",
            **places,
            **cells,
        )
    )
