"""The role of every column of a table, settled before any station is read."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.years import describe_year, year_of
from hydrofreq.readers.cells.dates import NO_YEAR, is_span
from hydrofreq.readers.cells.vocabulary import heading, names_minima
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.matrix import Matrix, find_matrix, suits
from hydrofreq.readers.layout.roles import (
    named_station_column,
    unnamed_station_column,
    value_columns,
)
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.layout.timing import SEARCHED_COLUMNS, Timing, find_timing, has_short_spans
from hydrofreq.readers.records.censored import censoring_columns
from hydrofreq.readers.records.dated import time_step
from hydrofreq.readers.records.origin import Origin

_FIRST_YEAR, _LAST_YEAR = 1000, 2300


@dataclass(frozen=True, eq=False)
class Plan:
    """Columns by index. `step` is None unless the rows are a daily, sub-daily or monthly series."""

    timing: Timing
    values: list[int]
    station: int | None
    unit: int | None
    matrix: Matrix | None
    censoring: dict[str, int]
    step: int | None

    @property
    def wide(self) -> bool:
        return len(self.values) > 1 and self.matrix is None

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


def make_plan(origin: Origin, table: Table, value: int | None, station: int | None) -> Plan:
    options = origin.options
    if options.value_column is not None:
        value = table.require(options.value_column, "--value-column")
    if options.station_column is not None:
        station = table.require(options.station_column, "--station-column")
    elif station is None and (station := named_station_column(table)) == value:
        station = None
    censoring = {role: i for role, i in censoring_columns(table).items() if i != value}
    if value is not None:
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
    if station is None:
        station = _find_station(table, timing, matrix, taken)
    taken |= set() if station is None else {station}

    if station is not None and timing.when is None and matrix is None:
        _refuse_list_of_stations(origin, table, station)
    if matrix:
        values = matrix.columns
    elif value is not None:
        values = [value]
    else:
        values = _find_values(table, taken, censoring, station is None, origin.options.minima)
    timing, step = _settle_timing(origin, table, timing, station, matrix)
    if censoring:
        timing = _years_only(origin, table, timing, step)
        censoring |= {"value": values[0]} if values else {}
    elif timing.years is not None and timing.times is None:
        # A simulated record may run far into the future, a year for each row.
        plausible = (timing.years >= _FIRST_YEAR) & (timing.years <= _LAST_YEAR + len(table.rows))
        timing = replace(timing, years=np.where(plausible, timing.years, NO_YEAR))
    return Plan(timing, values, station, unit, matrix, censoring, step)


def _find_station(
    table: Table, timing: Timing, matrix: Matrix | None, taken: set[int]
) -> int | None:
    if matrix and matrix.across == "years":
        return 0 if len(table.rows) > 1 and 0 not in taken else None
    return unnamed_station_column(table, timing, taken)


def _refuse_list_of_stations(origin: Origin, table: Table, station: int) -> None:
    if len(table.rows) > 2 and len(set(table.column(station)) - {""}) == len(table.rows):
        raise origin.error(
            f" has one row for each name in {table.describe(station)} and no years, so it is a "
            "list of stations and not of their floods. Give a file with a value for each year."
        )


def _find_values(
    table: Table, taken: set[int], censoring: dict[str, int], may_be_wide: bool, minima: bool
) -> list[int]:
    if "lower" not in censoring:
        return value_columns(table, taken, may_be_wide and not censoring, minima)
    free = (i for i in range(len(table.header)) if i not in taken)
    return [i for i in free if heading(table.header[i]).only("flow", "peak", "value")][:1]


def _settle_timing(
    origin: Origin, table: Table, timing: Timing, station: int | None, matrix: Matrix | None
) -> tuple[Timing, int | None]:
    """Decide whether the dates or the years rule, and find the step of a series."""
    if timing.times is None:
        return timing, None
    known = ~np.isnat(timing.times)
    groups = None
    if station is not None:
        numbers: dict[str, int] = {}
        names = table.column(station)
        groups = np.array([numbers.setdefault(name, len(numbers)) for name in names])[known]
    step = time_step(timing.times[known], groups) or origin.step
    other = timing.spelling.other if timing.spelling else None
    if other is not None:
        step = step or time_step(other[known], groups)
    if step is None and matrix is None and timing.years is not None:
        regrouped = timing.spelling is None and origin.options.year_start is not None
        if not regrouped:
            return Timing(timing.columns, timing.years), None
    if other is not None:
        years = [year_of(times[known], origin.first_month) for times in (timing.times, other)]
        if step is not None or not np.array_equal(years[0], years[1]):
            raise _ambiguous_dates(table, timing, other)
    return timing, step


def _ambiguous_dates(table: Table, timing: Timing, other: np.ndarray) -> InputError:
    assert timing.times is not None
    days = [times.astype("datetime64[D]") for times in (timing.times, other)]
    row = int(np.argmax((days[0] != days[1]) & ~np.isnat(other)))
    return InputError(
        f"{table.path}, {table.place(row)}: {quote(table.rows[row][timing.columns['date']])} could "
        f"be {days[0][row]} or {days[1][row]}. Give --date-order dmy or --date-order mdy."
    )


def _years_only(origin: Origin, table: Table, timing: Timing, step: int | None) -> Timing:
    if step is not None or (timing.years is None and timing.times is None):
        raise InputError(
            f"{table.path} has columns for ranges, thresholds or historic floods, so it needs one "
            "row a year and a column of years. Name that column with --year-column."
        )
    if timing.times is None:
        return timing
    years = year_of(timing.times, origin.first_month, origin.named_by_end)
    return replace(timing, years=np.where(np.isnat(timing.times), NO_YEAR, years))


def describe_plan(origin: Origin, table: Table, plan: Plan) -> Origin:
    """The origin, with what the plan decided and the warnings that follow from it."""
    origin = _describe_values(origin, table, plan)
    if plan.station is not None:
        origin = origin.noting({"station column": table.describe(plan.station)})
    origin = _describe_timing(origin, table, plan)
    used = {*plan.numeric, *plan.censoring.values(), *_time_columns(plan), plan.station, plan.unit}
    unused = [table.describe(i) for i, name in enumerate(table.header) if name and i not in used]
    if not plan.censoring and plan.step is None:
        origin = _warn_of_historic_remarks(origin, table, used)
    return origin.noting({"columns not used": list_some(unused, 6)}) if unused else origin


def _warn_of_historic_remarks(origin: Origin, table: Table, used: set[int | None]) -> Origin:
    for column in (i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in used):
        coded = re.search(r"code|_cd|qualif", table.header[column], re.IGNORECASE)
        mark = re.compile(r"(?i)\bhist[oó]ri" + r"|(?<![\d.])7(?![\d.])" * bool(coded))
        if marked := {cell for cell in set(table.column(column)) if mark.search(cell)}:
            row = next(i for i, cells in enumerate(table.rows) if cells[column] in marked)
            message = (
                f"{quote(table.rows[row][column])} at {table.place(row)} may mark a historic "
                "flood, but it was read as a gauged one. If it is historic, put yes in a column "
                "named historic."
            )
            return origin.warning("historic-remark", message)
    return origin


def _time_columns(plan: Plan) -> list[int]:
    columns = plan.timing.columns
    roles = ["year", "end", "month", "day", "ordinal"] if plan.matrix else ["year", "end"]
    if plan.timing.times is not None:
        parts = ["date"] if plan.timing.spelling else ["year", "month", "day", "ordinal"]
        roles = [*parts, "clock", "hour", "minute"]
    return [columns[role] for role in roles if role in columns]


def _describe_values(origin: Origin, table: Table, plan: Plan) -> Origin:
    names = [table.describe(i) for i in (plan.numeric[0], plan.numeric[-1])]
    if plan.matrix:
        text = f"{plan.matrix.across} across the page, {names[0]} to {names[1]}"
    elif plan.wide:
        text = "one for each station"
    else:
        text = list_some([table.describe(i) for i in plan.numeric])
    origin = origin.noting({"value column": text})
    if plan.wide:
        return origin
    meaning = heading(table.title[-200:] if plan.matrix else table.header[plan.numeric[0]])
    if meaning.means("rain") and not meaning.is_flow and plan.step:
        origin = origin.noting({"statistic": "rainfall totals"})
    elif meaning.means("peak", "instant") and (plan.step or plan.matrix):
        origin = origin.noting({"statistic": "maxima"})
    if origin.options.minima and meaning.means("peak") and not names_minima(names[0]):
        message = f"Low flows were asked for, but {names[0]} seems to hold maxima."
        origin = origin.warning("maxima-as-minima", message)
    if meaning.means("stage") and not (meaning.is_flow or meaning.named or plan.matrix):
        message = f"The values, from {names[0]}, are water levels and not discharges."
        origin = origin.warning("stage-values", message)
    return origin


def _describe_timing(origin: Origin, table: Table, plan: Plan) -> Origin:
    timing, matrix = plan.timing, plan.matrix
    if columns := _time_columns(plan):
        label = "year column" if timing.times is None else "date column"
        origin = origin.noting({label: ", ".join(map(table.describe, columns))})
    if timing.spelling and timing.spelling.order:
        order = {"dmy": "day first", "mdy": "month first"}[timing.spelling.order]
        origin = origin.noting({"date order": order})
    if (
        timing.years is not None
        and "year" in timing.columns
        and has_short_spans(table, timing.columns["year"])
    ):
        known = timing.years[timing.years != NO_YEAR]
        message = f"The years have two digits, and were read as {known.min()} to {known.max()}."
        origin = origin.warning("two-digit-years", message)
    if timing.spelling and timing.spelling.short_years:
        message = "The dates have two-digit years, which were placed in the last hundred years."
        origin = origin.warning("two-digit-years", message)
    if matrix and matrix.across == "months" and matrix.labels[0] != 1:
        return replace(origin, year_start=matrix.labels[0])
    if timing.times is not None or plan.dated_matrix:
        return origin
    if timing.years is None and matrix is None:
        counted = timing.columns.get("count")
        why = "" if counted is None else f" ({table.describe(counted)} only numbers the rows)"
        return origin.noting({"year": "none" + why})
    spans = "end" in timing.columns or any(
        map(is_span, table.sample(columns[0], 3) if columns else ())
    )
    return given_years(origin, "as in the file" + ", named by the year they start in" * spans)


def given_years(origin: Origin, description: str = "") -> Origin:
    """The origin of values whose years the file has already fixed."""
    if origin.year_start is not None:
        description = describe_year(origin.year_start, origin.named_by_end)
    if origin.options.year_start not in (None, origin.year_start):
        message = "--year-start has no effect: the file already gives one value for each year."
        origin = origin.warning("option-ignored", message)
    return origin.noting({"year": description})
