"""The role of every column of a table, settled before any station is read."""

from __future__ import annotations

import contextlib
import functools
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.years import describe_year, year_of
from hydrofreq.readers.cells.dates import NO_YEAR
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.matrix import Matrix, find_matrix, suits
from hydrofreq.readers.layout.roles import value_columns
from hydrofreq.readers.layout.stations import (
    named_station_column,
    row_name_columns,
    station_columns,
)
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import SEARCHED_COLUMNS
from hydrofreq.readers.layout.timing import (
    Timing,
    count_up,
    dated_like,
    find_timing,
    running_within_years,
    unread_dates,
)
from hydrofreq.readers.layout.wide import as_plain_names, words_among_names
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.censored import censoring_columns
from hydrofreq.readers.records.dated import time_step
from hydrofreq.readers.records.origin import FileMetadata

_FIRST_YEAR, _LAST_YEAR = 1000, 2300


@dataclass(frozen=True, eq=False)
class Plan:
    """Columns by index. `step` is None unless the rows are a daily, sub-daily or monthly series."""

    timing: Timing
    values: list[int]
    stations: list[int]
    unit: int | None
    matrix: Matrix | None
    censoring: dict[str, int]
    step: int | None

    @property
    def wide(self) -> bool:
        return len(self.values) > 1 and self.matrix is None

    @property
    def kind(self) -> str:
        """What a value column's header names: the values, a station, or part of a matrix."""
        return "matrix" if self.matrix else "station" if self.wide else "values"

    @property
    def dated_matrix(self) -> bool:
        """Whether a matrix's cells are months or days, and not whole years."""
        if self.matrix is None:
            return False
        return self.matrix.across != "years" or bool(
            {"month", "ordinal"} & self.timing.columns.keys()
        )

    @functools.cached_property
    def numeric(self) -> list[int]:
        bounds = [i for role, i in self.censoring.items() if role not in ("historic", "codes")]
        return list(dict.fromkeys(self.values + bounds))

    @functools.cached_property
    def unreadable(self) -> Mask | None:
        return self.timing.unreadable

    @property
    def time_column(self) -> int:
        return self.timing.columns["date" if self.timing.spelling else "year"]


def make_plan(
    origin: FileMetadata, table: TextTable, value: int | None, station: int | None
) -> Plan:
    options = origin.options
    chosen = (value, station, options.value_column, options.station_column, options.year_column)
    if all(each is None for each in chosen) and (places := words_among_names(table)):
        with contextlib.suppress(InputError):
            if (plan := _plan(origin, as_plain_names(table, places), None, None)).wide:
                return plan
    return _plan(origin, table, value, station)


def _plan(origin: FileMetadata, table: TextTable, value: int | None, station: int | None) -> Plan:
    options = origin.options
    if options.value_column is not None:
        value = table.require(options.value_column, "--value-column")
    if options.station_column is not None:
        station = table.require(options.station_column, "--station-column")
    elif station is None and (station := named_station_column(table)) == value:
        station = None
    censoring = {role: i for role, i in censoring_columns(table).items() if i != value}
    if value is not None or _are_extremes(table, censoring):
        censoring = {role: i for role, i in censoring.items() if role not in ("lower", "upper")}
    headers = enumerate(table.header[:SEARCHED_COLUMNS])
    unit = next((i for i, name in headers if heading(name).only("unit")), None)
    taken = {i for i in (value, station, unit, *censoring.values()) if i is not None}

    matrix = find_matrix(table) if value is None else None
    timing = find_timing(origin, table, taken | set(matrix.columns if matrix else ()))
    if matrix and matrix.across == "years" and np.all(timing.unreadable):
        timing = Timing()
    if matrix and not suits(matrix, timing):
        matrix = None
    taken |= {*timing.columns.values(), *(matrix.columns if matrix else ())}
    if options.station_column is not None:
        stations = [] if station is None else [station]
    elif matrix and matrix.across == "years" and not timing.columns.keys() & {"month", "ordinal"}:
        stations = row_name_columns(table, taken, station)
    else:
        stations = station_columns(table, timing, taken, station)
    taken |= set(stations)

    if timing.when is None and matrix is None:
        _refuse_without_years(table, timing, stations)
    if matrix:
        values = matrix.columns
    elif value is not None:
        values = [value]
    else:
        values = _find_values(table, taken, censoring, stations, options)
        stations = stations if len(values) < 2 else []
    if len(values) == 1 and options.year_column is None:
        timing = dated_like(origin, table, timing, values[0])
    timing, step = _settle_timing(origin, table, timing, stations, matrix)
    if censoring:
        timing = _years_only(origin, table, timing, step)
        censoring |= {"value": values[0]} if values else {}
    elif timing.years is not None and timing.times is None:
        # A simulated record may run far into the future, a year for each row.
        first = 0 if count_up(timing.years[timing.years != NO_YEAR]) else _FIRST_YEAR
        plausible = (timing.years >= first) & (timing.years <= _LAST_YEAR + len(table.rows))
        timing = replace(timing, years=np.where(plausible, timing.years, NO_YEAR))
    return Plan(timing, values, stations, unit, matrix, censoring, step)


def _are_extremes(table: TextTable, censoring: dict[str, int]) -> bool:
    """Low and High, with nothing else of a flood's range, are each year's least and greatest."""
    names = {fold(without_unit(table.header[i])) for i in censoring.values()}
    exact = any(
        heading(name).only("flow", "peak", "value")
        for name in table.header
        if fold(without_unit(name)) not in names
    )
    return names == {"low", "high"} and not exact


def _refuse_without_years(table: TextTable, timing: Timing, stations: list[int]) -> None:
    count = len(table.rows)
    if stations and count > 2 and len(set(table.joined(stations)) - {""}) == count:
        message = say(
            "{path} has one row for each name in {column} and no years, so it is a list of "
            "stations and not of their records. Give a file with a value for each year.",
            path=table.path,
            column=table.describe(stations[0]),
        )
        raise InputError(message)
    if (dated := unread_dates(table)) is not None:
        message = say(
            "{path}, {place}: {cell} in {column} seems to tell the time, but cannot be read. Write "
            "whole dates, such as 1962-09-30 14:00.",
            path=table.path,
            place=table.place(0),
            cell=quote(table.rows[0][dated]),
            column=table.describe(dated),
        )
        raise InputError(message)
    if within := running_within_years(table, timing):
        message = say(
            "{path} runs through the days or months in {column}, but names no years. Add a column "
            "of years or of whole dates.",
            path=table.path,
            column=table.describe(within[0]),
        )
        raise InputError(message)


def _find_values(
    table: TextTable,
    taken: set[int],
    censoring: dict[str, int],
    stations: list[int],
    options: ReadOptions,
) -> list[int]:
    if "lower" not in censoring:
        # One gauge's durations are read as so many stations.
        rest = [name for i, name in enumerate(table.header) if name and i not in taken]
        durations = len(rest) > 1 and all(name[0].isdecimal() for name in rest)
        wide = not stations or (durations and len(set(table.joined(stations))) == 1)
        return value_columns(table, taken, stations, wide and not censoring, options)
    free = (i for i in range(len(table.header)) if i not in taken)
    return [i for i in free if heading(table.header[i]).only("flow", "peak", "value")][:1]


def _settle_timing(
    origin: FileMetadata,
    table: TextTable,
    timing: Timing,
    stations: list[int],
    matrix: Matrix | None,
) -> tuple[Timing, int | None]:
    """Decide whether the dates or the years rule, and find the step of a series."""
    if timing.times is None:
        return timing, None
    known = ~np.isnat(timing.times)
    groups = None
    if stations:
        numbers: dict[str, int] = {}
        names = table.joined(stations)
        groups = np.array([numbers.setdefault(name, len(numbers)) for name in names])[known]
    step = time_step(timing.times[known], groups) or origin.step
    other = timing.spelling.other if timing.spelling else None
    if other is not None:
        step = step or time_step(other[known], groups)
    if step is None and matrix is None and timing.years is not None:
        regrouped = timing.spelling is None and origin.options.year_start is not None
        # A column that is only the year of each date says nothing of which year a flood counts in.
        same = known.all() and np.array_equal(year_of(timing.times, 1), timing.years)
        repeats = not stations and len(np.unique(timing.years)) < len(timing.years)
        if not (regrouped or (same and repeats)):
            return Timing(timing.columns, timing.years), None
    if other is not None:
        years = [year_of(times[known], origin.first_month) for times in (timing.times, other)]
        if step is not None or not np.array_equal(years[0], years[1]):
            raise _ambiguous_dates(table, timing, other)
    return timing, step


def _ambiguous_dates(table: TextTable, timing: Timing, other: np.ndarray) -> InputError:
    assert timing.times is not None
    days = [times.astype("datetime64[D]") for times in (timing.times, other)]
    row = int(np.argmax((days[0] != days[1]) & ~np.isnat(other)))
    return InputError(
        say(
            "{path}, {place}: {cell} could be {one} or {other}. Give [[--date-order dmy]] or "
            "[[--date-order mdy]].",
            path=table.path,
            place=table.place(row),
            cell=quote(table.rows[row][timing.columns["date"]]),
            one=str(days[0][row]),
            other=str(days[1][row]),
        )
    )


def _years_only(origin: FileMetadata, table: TextTable, timing: Timing, step: int | None) -> Timing:
    if step is not None or (timing.years is None and timing.times is None):
        raise InputError(
            say(
                "{path} has columns for ranges, thresholds or historic floods, so it needs one row "
                "a year, and a column of years, headed year.",
                path=table.path,
            )
        )
    if timing.times is None:
        return timing
    years = year_of(timing.times, origin.first_month, origin.named_by_end)
    return replace(timing, years=np.where(np.isnat(timing.times), NO_YEAR, years))


def given_years(origin: FileMetadata, description: str = "") -> FileMetadata:
    """The origin of values whose years the file has already fixed."""
    if origin.year_start is not None:
        description = describe_year(origin.year_start, origin.named_by_end)
    if origin.options.year_start not in (None, origin.year_start):
        message = say(
            "[[--year-start]] has no effect: the file already gives one value for each year."
        )
        origin = origin.warning("option-ignored", message)
    return origin.noting({"year": description})
