"""Where a table holds its annual maxima: durations across, durations down, or a row for each."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from hydrofreq.methods.idf.reader import headers
from hydrofreq.readers import InputTable, ReadOptions
from hydrofreq.readers.cells.dates import NO_YEAR, is_date, parse_year
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.unused import unused_columns
from hydrofreq.readers.source.document import OpenedFile

# Down a column with no telling header, these are times of day.
_CLOCK = re.compile(r"\d+:")
_FEWEST_YEARS_ACROSS = 5
_LONGEST_TITLE = 30
# A series has hundreds of rows a year.
_MOST_ROWS_A_YEAR = 3


class Cell(NamedTuple):
    """A value's place, with its duration and its year as they are written."""

    row: int
    column: int
    duration: str
    year: str | None


@dataclass(frozen=True, eq=False)
class Layout:
    """`about_durations` and `about_values` are the headers that may tell their units.

    `others` are the columns of years and of durations.
    """

    table: InputTable
    cells: list[Cell]
    about_durations: str
    about_values: Sequence[str]
    station_column: int | None
    others: Collection[int | None]

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(cell.duration for cell in self.cells))

    @property
    def unused_columns(self) -> tuple[str, ...]:
        used = {self.station_column, *self.others, *(cell.column for cell in self.cells)}
        return unused_columns(self.table, used)


def find_layout(table: InputTable, options: ReadOptions) -> Layout | None:
    """None if the table is not one of annual maxima by duration."""
    if not table.has_header or not table.rows or options.across not in (None, "durations", "years"):
        return None
    stations = _station_column(table, options)
    across = [i for i, name in enumerate(table.header) if parse_year(name) != NO_YEAR]
    down = next((i for i in range(len(table.header)) if _holds_durations(table, i)), None)
    rows = range(len(table.rows))
    if len(across) >= _FEWEST_YEARS_ACROSS and down is not None and options.across != "durations":
        cells = [Cell(r, c, table.rows[r][down], table.header[c]) for r in rows for c in across]
        return Layout(table, cells, table.header[down], [table.header[down]], stations, [down])
    if options.across == "years":
        return None

    years = _year_column(table, options)
    wide = _duration_columns(table, {years, stations, down})
    if down is not None and years is not None and len(wide) < 2 and not options.across:
        values = _value_column(table, options, {years, stations, down})
        if values is None:
            return None
        cells = [Cell(r, values, table.rows[r][down], table.rows[r][years]) for r in rows]
        unit = table.find("unit", "units")
        about = [table.header[values], *([] if unit is None else set(table.column(unit)))]
        return Layout(table, cells, table.header[down], about, stations, [years, down])

    if not wide or _is_series(table, years, stations):
        return None
    cells = [
        Cell(r, c, table.header[c], None if years is None else table.rows[r][years])
        for c in wide
        for r in rows
    ]
    corner = "" if wide[0] == 0 else table.header[0]
    return Layout(table, cells, corner, [table.header[c] for c in wide], stations, [years])


def year_in(cell: str) -> int:
    """Of a year, a span of two, or an ISO date; otherwise NO_YEAR."""
    return parse_year(cell[:4] if re.match(r"\d{4}-\d\d-\d\d", cell) else cell)


def table_under_durations(document: OpenedFile) -> InputTable | None:
    """For a header that looks like data: the durations alone, perhaps under a line of titles."""
    if document.options.header_row is not None or document.options.names:
        return None
    grid = document.grid()
    filled = ((line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row))
    for line, row in islice(filled, _LONGEST_TITLE):
        labels = [cell for cell in row[1:] if cell]
        if len(labels) > 1 and headers.are_durations(labels):
            stated = replace(document.options, header_row=line)
            return locate_table(replace(document, options=stated), grid)
        if sum(map(is_number, row)) > 1:
            break
    return None


def _station_column(table: InputTable, options: ReadOptions) -> int | None:
    if options.station_column:
        return table.require(options.station_column, "--station-column")
    return next((i for i, name in enumerate(table.header) if heading(name).means("station")), None)


def _year_column(table: InputTable, options: ReadOptions) -> int | None:
    if options.year_column:
        return table.require(options.year_column, "--year-column")
    others = [i for i, name in enumerate(table.header) if not headers.stated_seconds(name)]

    def holds_years(column: int) -> bool:
        years = [1700 <= year_in(cell) <= 2300 for cell in table.columns[column].filled]
        return 2 * sum(years) > len(years) and not heading(table.header[column]).means("station")

    named = (i for i in others if heading(table.header[i]).only("year"))
    return next(named, next(filter(holds_years, others), None))


def _holds_durations(table: InputTable, column: int) -> bool:
    cells = table.columns[column].filled
    if headers.names_duration(table.header[column]):
        return bool(cells) and not headers.stated_seconds(table.header[column])
    short = all(len(cell) < 17 and not _CLOCK.match(cell) and not is_date(cell) for cell in cells)
    return bool(cells) and short and all(map(headers.stated_seconds, cells))


def _duration_columns(table: InputTable, taken: set[int | None]) -> list[int]:
    """Those whose header is a duration, less any that give the date of its maximum."""
    free = [
        i
        for i, name in enumerate(table.header)
        if i not in taken and not heading(name).means("date", "flag")
    ]
    stated = [i for i in free if headers.stated_seconds(table.header[i])]
    bare = [i for i in free if i not in stated and headers.bare_number(table.header[i])]
    return sorted(stated + bare) if stated or len(bare) > 1 else []


def _value_column(table: InputTable, options: ReadOptions, taken: set[int | None]) -> int | None:
    if options.value_column:
        return table.require(options.value_column, "--value-column")
    free = (i for i in range(len(table.header)) if i not in taken)
    numeric = [i for i in free if any(map(is_number, table.columns[i].filled))]

    def of_rain(column: int) -> bool:
        name = table.header[column]
        known = heading(name).means("rain", "value", "peak")
        tests = (headers.rain_unit, headers.names_depth, headers.names_intensity)
        return known or any(test(name) for test in tests)

    return next(filter(of_rain, numeric), numeric[0] if len(numeric) == 1 else None)


def _is_series(table: InputTable, years: int | None, stations: int | None) -> bool:
    """A series' header may name a duration too, as rain_5min does."""
    if years is None:
        return any(any(map(is_date, table.sample(i, 5))) for i in range(len(table.header)))
    keys = {(row[years][:4], stations is None or row[stations]) for row in table.rows}
    return len(table.rows) > _MOST_ROWS_A_YEAR * len(keys)
