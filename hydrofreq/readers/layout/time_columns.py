"""Which columns of a table tell the time, by their headers and by what they hold."""

from __future__ import annotations

import itertools

import numpy as np

from hydrofreq.core.arrays import Integers
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.counted_time import are_decimal_years
from hydrofreq.readers.cells.dates import (
    NO_YEAR,
    is_clock,
    is_date,
    is_span,
    parse_year,
    parse_years,
)
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.vocabulary import MEASURES, heading, month_number
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled, is_aside, mostly, variety
from hydrofreq.readers.layout.table import TextTable

# Time columns lead a table. Beyond this, a wide table's columns are all stations.
SEARCHED_COLUMNS = 40
_DAY_OF_YEAR = ("doy", "yday", "jday", "julian", "julian day", "day of year", "day_of_year")
_CYCLES = {"month": range(1, 13), "day": range(1, 32), "ordinal": range(1, 367), "hour": range(24)}
WITHIN_YEAR = ("month", "day", "ordinal")
_MEASURES = tuple(meaning for meaning in MEASURES if meaning != "peak")


def find_time_columns(table: TextTable, free: list[int], stated: str | None) -> dict[str, int]:
    """The columns of `free` by role, as in `Timing`. `stated` is the user's choice."""
    columns = _named_columns(table, free) if table.has_header else {}
    if any(is_aside(table, i) for i in columns.values()):
        # A year written once heads the days or months below it.
        kept = {role: i for role, i in columns.items() if not is_aside(table, i)}
        columns = columns if kept.keys() & set(WITHIN_YEAR) or not _has_dates(table, free) else kept
    if stated is not None:
        index = table.require(stated, "--year-column")
        role = "date" if _holds_dates(table, index) else "year"
        dropped = ("year", "date") if role == "date" else ("year",)
        columns = {r: i for r, i in columns.items() if r not in dropped and i != index}
        columns[role] = index
    elif not columns.keys() & {"year", "date"}:
        columns |= _unnamed_columns(table, [i for i in free if i not in columns.values()])
    if "year" in columns and not columns.keys() & {"date", *WITHIN_YEAR}:
        columns |= _parts_after_years(table, columns["year"], free)
    if "month" in columns and not columns.keys() & {"date", "day", "ordinal"}:
        beside = (i for i in (columns["month"] + 1, columns["month"] - 1) if i in free)
        if days := [i for i in beside if _counts_days(table, i)]:
            columns["day"] = days[0]
    return columns


def _has_dates(table: TextTable, free: list[int]) -> bool:
    return any(_holds_dates(table, i) and not is_aside(table, i) for i in free)


def _holds_dates(table: TextTable, column: int) -> bool:
    cells = filled(table, column)
    if mostly([is_span(cell) for cell in cells]):
        return False
    timed = heading(table.header[column]).means("year", "date", "time")
    if (timed or (column == 0 and not table.has_header)) and are_decimal_years(cells):
        return len(table.header) > 1
    if heading(table.header[column]).means("date", "time", "day"):
        serials = [cell.partition(".")[0] for cell in cells]
        if heading(table.header[column]).only("date") and mostly(
            [len(cell) == 5 and cell.isdecimal() for cell in serials]
        ):
            return True
        return mostly([is_date(cell) for cell in cells]) or dates.are_months(cells)
    # Eight digits without such a header may be a station's number, unless they advance.
    advances = not table.has_header or len(set(cells)) > max(5, len(cells) / 2)
    if advances and len(cells) >= 24 and dates.are_months(cells):
        return True
    return len(set(cells)) > 1 and mostly(
        [is_date(cell) and (advances or not cell.isdecimal()) for cell in cells]
    )


def other_time_column(table: TextTable, taken: set[int]) -> int | None:
    """A column of years or dates that could serve in place of the one that failed."""
    for i in range(min(len(table.header), SEARCHED_COLUMNS)):
        dated = i not in taken and (_holds_dates(table, i) or _holds_years(table, i))
        dated = dated and not any(map(is_missing, set(table.column(i))))
        if dated and 2 * variety(table, i) > min(len(table.rows), 5000):
            return i
    return None


def _holds_integers(table: TextTable, column: int, low: int, high: int, share: float = 0.9) -> bool:
    return mostly([low <= parse_year(cell) <= high for cell in filled(table, column)], share)


def _names_months(table: TextTable, column: int) -> bool:
    return mostly([month_number(cell) is not None for cell in filled(table, column)])


def _named_columns(table: TextTable, free: list[int]) -> dict[str, int]:
    found: dict[str, list[int]] = {}
    for i in free:
        if role := time_role(table, i):
            found.setdefault(role, []).append(i)
    return {role: advancing(table, columns) for role, columns in found.items()}


def advancing(table: TextTable, columns: list[int]) -> int:
    """The first, unless it stands still beside another, as a date of installation does."""
    if len(columns) == 1:
        return columns[0]
    counts = [variety(table, i) for i in columns]
    return next(i for i, count in zip(columns, counts, strict=True) if 3 * count >= max(counts))


def time_role(table: TextTable, i: int) -> str | None:
    name, meaning = fold(table.header[i]), heading(table.header[i])
    if meaning.means("year", "date", "time", "day", "month") and _holds_dates(table, i):
        return "date"
    if meaning.only("year", "index") and meaning.means("year"):
        return "year"
    if meaning.means("year", "date", "time") and not meaning.is_flow:
        measured = meaning.means("peak", *_MEASURES) and not meaning.only("year", "date", "peak")
        if not measured and (
            _holds_integers(table, i, 1000, 2200, 0.6) or has_short_spans(table, i)
        ):
            return "year"
    if meaning.means("time") and mostly([is_clock(cell) for cell in filled(table, i)]):
        return "clock"
    if (meaning.only("month", "peak") and meaning.means("month")) or name in ("mm", "m"):
        return "month" if _names_months(table, i) or _holds_integers(table, i, 1, 12) else None
    if name in _DAY_OF_YEAR or (meaning.only("day") and _holds_integers(table, i, 32, 366, 0.5)):
        return "ordinal" if _holds_integers(table, i, 1, 366) else None
    if (meaning.only("day", "peak") and meaning.means("day")) or name == "d":
        return "day" if _holds_integers(table, i, 1, 31) else None
    if meaning.only("date") and name != "data" and _holds_integers(table, i, 1, 31):
        return "day"
    if meaning.only("time") and _holds_integers(table, i, 0, 59):
        return "minute" if name == "minute" else "hour"
    # Dates that cannot be read must stop the file, or a daily series would pass for an annual one.
    dated = meaning.only("date") or (
        meaning.only("time") and (i == 0 or len(table.rows[0][i]) > 12)
    )
    cells = filled(table, i) if dated and name != "data" else []
    return "date" if mostly([len(cell) > 4 for cell in cells]) else None


def _unnamed_columns(table: TextTable, free: list[int]) -> dict[str, int]:
    """Time columns known only by what they hold."""
    for i in free:
        if mostly([is_span(cell) for cell in filled(table, i)]):
            return {"year": i}
        if _holds_dates(table, i):
            i = advancing(table, [j for j in free if j >= i and _holds_dates(table, j)])
            clock = i + 1 in free and mostly([is_clock(cell) for cell in filled(table, i + 1)])
            return {"date": i, "clock": i + 1} if clock else {"date": i}
    plain = [i for i in free if not heading(table.header[i]).means("peak", "station", *_MEASURES)]
    used = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if filled(table, i)]
    years = [i for i in plain if i < used[-1] and _holds_years(table, i)] if used else []
    # A first column of station numbers may look like years, but it repeats itself.
    if years[:1] == [0] and len(years) > 1 and len(set(table.column(0))) < len(table.rows) / 2:
        years.append(years.pop(0))
    if not table.has_header:
        for i in years:
            if parts := _date_parts_beside(table, i, used[-1]):
                return parts
    if not years and len(used) > 1:
        # A run of consecutive years is no flood record, whatever stands above it.
        years = [i for i in free if _holds_years(table, i) and _is_year_run(table, i)]
    return {"year": years[0]} if years else {}


def _holds_years(table: TextTable, column: int) -> bool:
    if not _holds_integers(table, column, 1500, 2200, 0.75):
        return False
    # Under a header of its own, a column might be a station whose floods are near 2,000.
    steps = np.abs(np.diff(parse_years(table.column(column)[:2000])))
    return not table.header[column] or not len(steps) or np.median(steps) <= 2


def _is_year_run(table: TextTable, column: int) -> bool:
    years = parse_years(table.column(column))
    return len(years) > 2 and years.min() >= 1500 and np.median(np.abs(np.diff(years))) == 1


def _date_parts_beside(table: TextTable, year: int, last: int) -> dict[str, int] | None:
    def within(column: int, high: int) -> bool:
        return 0 <= column < last and _holds_integers(table, column, 1, high, 1.0)

    for month, day in ((year + 1, year + 2), (year - 1, year - 2), (year - 2, year - 1)):
        if within(day, 31) and (within(month, 12) or (month >= 0 and _names_months(table, month))):
            parts = {"year": year, "month": month, "day": day}
            return parts | _clock_after(table, max(parts.values()), last)
    if last - year == 2 and within(year + 1, 12) and len(set(table.column(year + 1))) == 12:
        return {"year": year, "month": year + 1}
    return None


def _clock_after(table: TextTable, day: int, last: int) -> dict[str, int]:
    """Hours and minutes with no header, where the days repeat."""
    days = table.column(day)[:200]
    if 2 * sum(a == b for a, b in itertools.pairwise(days)) < len(days) - 2 or day + 1 >= last:
        return {}
    if mostly([is_clock(cell) for cell in filled(table, day + 1)]):
        return {"clock": day + 1}
    if not _holds_integers(table, day + 1, 0, 24, 1.0):
        return {}
    minutes = day + 2 < last and _holds_integers(table, day + 2, 0, 59, 1.0)
    return {"hour": day + 1} | ({"minute": day + 2} if minutes else {})


def _counts_days(table: TextTable, column: int) -> bool:
    days = parse_years([row[column] for row in table.rows[:200]])
    return len(days) > 27 and 27 < days.max() < 32 and bool(np.mean(np.diff(days) == 1) > 0.9)


def _parts_after_years(table: TextTable, year: int, free: list[int]) -> dict[str, int]:
    """Months, days and hours under unknown headers, known by how they count beside the years."""
    if 10 * variety(table, year) > min(len(table.rows), 5000):
        return {}
    parts: dict[str, int] = {}
    last = len(table.header) - 1
    for i in (i for i in free if year - 2 <= i <= year + 3 and i not in (year, last)):
        cells = table.column(i)[:20_000]
        counted = set(month_numbers(cells).tolist()) - {NO_YEAR}
        for role, full in _CYCLES.items():
            if counted == set(full) or (role == "ordinal" and counted == set(full[:-1])):
                parts.setdefault(role, i)
    return parts if parts.keys() & {"month", "ordinal"} else {}


def has_short_spans(table: TextTable, column: int) -> bool:
    return mostly([dates.is_short_span(cell) for cell in filled(table, column)])


def month_numbers(cells: list[str]) -> Integers:
    return dates.parse_each(lambda cell: month_number(cell) or parse_year(cell), cells)
