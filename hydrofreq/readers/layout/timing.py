"""Which columns of a table tell the time, and the year or the date of each row."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, field, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.dates import (
    NO_YEAR,
    is_clock,
    is_date,
    is_span,
    parse_year,
    parse_years,
)
from hydrofreq.readers.cells.numbers import is_missing, parse_numbers
from hydrofreq.readers.cells.vocabulary import MEASURES, heading, month_number
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled, is_aside, mostly, variety
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.records.origin import Origin

# Time columns lead a table. Beyond this, a wide table's columns are all stations.
SEARCHED_COLUMNS = 40
_DAY_OF_YEAR = ("doy", "yday", "jday", "julian", "julian day", "day of year", "day_of_year")
_CYCLES = {"month": range(1, 13), "day": range(1, 32), "ordinal": range(1, 367), "hour": range(24)}
_WITHIN_YEAR = ("month", "day", "ordinal")
_MEASURES = tuple(meaning for meaning in MEASURES if meaning != "peak")


@dataclass(frozen=True, eq=False)
class Timing:
    """The time columns by role: year, end (a second year), date, month, day, ordinal (day of the
    year), clock, hour, minute or count (a year column that merely numbers the rows).

    `times` is NaT for an unreadable row. `spelling` is set where it comes from a date column,
    and `year_start` where the column of years turns in another month than January.
    """

    columns: dict[str, int] = field(default_factory=dict)
    years: Integers | None = None
    times: Array | None = None
    spelling: dates.Dates | None = None
    year_start: int | None = None
    named_by_end: bool = False

    @property
    def when(self) -> Array | None:
        return self.years if self.times is None else self.times

    @property
    def unreadable(self) -> Mask | None:
        if self.times is not None:
            return np.isnat(self.times)
        return None if self.years is None else self.years == NO_YEAR


def find_timing(origin: Origin, table: Table, taken: set[int]) -> Timing:
    """`taken` are the columns known to be something else."""
    free = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in taken]
    columns = _named_columns(table, free) if table.has_header else {}
    if any(is_aside(table, i) for i in columns.values()):
        # A year written once heads the days or months below it.
        kept = {role: i for role, i in columns.items() if not is_aside(table, i)}
        columns = (
            columns if kept.keys() & set(_WITHIN_YEAR) or not _has_dates(table, free) else kept
        )
    if (stated := origin.options.year_column) is not None:
        index = table.require(stated, "--year-column")
        role = "date" if _holds_dates(table, index) else "year"
        dropped = ("year", "date") if role == "date" else ("year",)
        columns = {r: i for r, i in columns.items() if r not in dropped and i != index}
        columns[role] = index
    elif not columns.keys() & {"year", "date"}:
        columns |= _unnamed_columns(table, [i for i in free if i not in columns.values()])
    if "year" in columns and not columns.keys() & {"date", *_WITHIN_YEAR}:
        columns |= _parts_after_years(table, columns["year"], free)
    if "year" not in columns and "date" not in columns:
        return Timing({role: i for role, i in columns.items() if role in _WITHIN_YEAR})
    timing = Timing(columns)
    if "year" in columns:
        timing = _with_years(table, timing, free)
    return _with_times(origin, table, timing)


def _has_dates(table: Table, free: list[int]) -> bool:
    return any(_holds_dates(table, i) and not is_aside(table, i) for i in free)


def _holds_dates(table: Table, column: int) -> bool:
    cells = filled(table, column)
    if mostly([is_span(cell) for cell in cells]):
        return False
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


def dated_like(origin: Origin, table: Table, timing: Timing, value: int) -> Timing:
    """Of several columns of dates, the one that shares a word with the values, as peak_date."""
    if "date" not in timing.columns:
        return timing

    def shared(column: int) -> int:
        own, other = (
            set(re.findall(r"[^\W\d_]{3,}", fold(table.header[i]))) for i in (value, column)
        )
        return len(own & other)

    usual = timing.columns["date"]
    for i in range(min(len(table.header), SEARCHED_COLUMNS)):
        if (
            i != value
            and shared(i) > shared(usual)
            and _role(table, i) == "date"
            and _advancing(table, [i, usual]) == i
        ):
            own = _with_times(origin, table, Timing(timing.columns | {"date": i}, timing.years))
            if own.times is None or timing.times is None:
                return own
            blank = np.array([is_missing(cell) for cell in table.column(i)])
            return replace(own, times=np.where(blank, timing.times, own.times))
    return timing


def other_time_column(table: Table, taken: set[int]) -> int | None:
    """A column of years or dates that could serve in place of the one that failed."""
    for i in range(min(len(table.header), SEARCHED_COLUMNS)):
        dated = i not in taken and (_holds_dates(table, i) or _holds_years(table, i))
        dated = dated and not any(map(is_missing, set(table.column(i))))
        if dated and 2 * variety(table, i) > min(len(table.rows), 5000):
            return i
    return None


def _holds_integers(table: Table, column: int, low: int, high: int, share: float = 0.9) -> bool:
    return mostly([low <= parse_year(cell) <= high for cell in filled(table, column)], share)


def _names_months(table: Table, column: int) -> bool:
    return mostly([month_number(cell) is not None for cell in filled(table, column)])


def _named_columns(table: Table, free: list[int]) -> dict[str, int]:
    found: dict[str, list[int]] = {}
    for i in free:
        if role := _role(table, i):
            found.setdefault(role, []).append(i)
    return {role: _advancing(table, columns) for role, columns in found.items()}


def _advancing(table: Table, columns: list[int]) -> int:
    """The first, unless it stands still beside another, as a date of installation does."""
    if len(columns) == 1:
        return columns[0]
    counts = [variety(table, i) for i in columns]
    return next(i for i, count in zip(columns, counts, strict=True) if 3 * count >= max(counts))


def _role(table: Table, i: int) -> str | None:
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
    dated = meaning.only("date") or (meaning.only("time") and i == 0)
    cells = filled(table, i) if dated and name != "data" else []
    return "date" if mostly([len(cell) > 4 for cell in cells]) else None


def _unnamed_columns(table: Table, free: list[int]) -> dict[str, int]:
    """Time columns known only by what they hold."""
    for i in free:
        if mostly([is_span(cell) for cell in filled(table, i)]):
            return {"year": i}
        if _holds_dates(table, i):
            i = _advancing(table, [j for j in free if j >= i and _holds_dates(table, j)])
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


def _holds_years(table: Table, column: int) -> bool:
    if not _holds_integers(table, column, 1500, 2200, 0.75):
        return False
    # Under a header of its own, a column might be a station whose floods are near 2,000.
    steps = np.abs(np.diff(parse_years(table.column(column)[:2000])))
    return not table.header[column] or not len(steps) or np.median(steps) <= 2


def _is_year_run(table: Table, column: int) -> bool:
    years = parse_years(table.column(column))
    return len(years) > 2 and years.min() >= 1500 and np.median(np.abs(np.diff(years))) == 1


def _date_parts_beside(table: Table, year: int, last: int) -> dict[str, int] | None:
    def within(column: int, high: int) -> bool:
        return 0 <= column < last and _holds_integers(table, column, 1, high, 1.0)

    for month, day in ((year + 1, year + 2), (year - 1, year - 2), (year - 2, year - 1)):
        if within(day, 31) and (within(month, 12) or (month >= 0 and _names_months(table, month))):
            parts = {"year": year, "month": month, "day": day}
            return parts | _clock_after(table, max(parts.values()), last)
    if last - year == 2 and within(year + 1, 12) and len(set(table.column(year + 1))) == 12:
        return {"year": year, "month": year + 1}
    return None


def _clock_after(table: Table, day: int, last: int) -> dict[str, int]:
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


def _parts_after_years(table: Table, year: int, free: list[int]) -> dict[str, int]:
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


def running_within_years(table: Table, timing: Timing) -> list[int]:
    """Columns of months or days that run in order, so that the rows cannot be whole years."""
    if any(month_number(name) for name in table.header[:SEARCHED_COLUMNS]):
        return []
    running = []
    for role, column in timing.columns.items():
        if role in _WITHIN_YEAR and len(table.rows) >= 12:
            steps = np.diff(month_numbers(table.column(column)[:400]))
            running += [column] * bool(np.mean(steps == 1) > 0.8)
    return running


def has_short_spans(table: Table, column: int) -> bool:
    return mostly([dates.is_short_span(cell) for cell in filled(table, column)])


def _with_years(table: Table, timing: Timing, free: list[int]) -> Timing:
    columns = dict(timing.columns)
    short = has_short_spans(table, columns["year"])
    years = (dates.parse_short_spans if short else parse_years)(table.column(columns["year"]))
    known = years[years != NO_YEAR]
    counts = 2 * len(known) > len(years) and known.max() < 1000
    # So many rows without years would be suspected of being days.
    counts = counts and not count_up(known)
    if counts and "month" not in columns:
        columns["count"] = columns.pop("year")
        return Timing(columns)
    if (after := columns["year"] + 1) in free and after not in columns.values():
        starts, ends = (parse_years(table.sample(i)) for i in (columns["year"], after))
        if np.mean((ends == starts + 1) | (ends == (starts + 1) % 100)) > 0.8:
            columns["end"] = after
    if columns.keys() & set(_WITHIN_YEAR):
        years = _carried(years, table.column(columns["year"]))
    return Timing(columns, years)


def count_up(years: Integers) -> bool:
    """Whether years are numbered from 0 or 1 without a gap, as a simulated record's are."""
    distinct = np.unique(years)
    return len(distinct) >= 365 and distinct[0] in (0, 1) and bool((np.diff(distinct) == 1).all())


def _carried(numbers: Integers, cells: list[str]) -> Integers:
    """A year or a month written once, or in a merged cell, heads the rows below it."""
    if 2 * cells.count("") <= len(cells):
        return numbers
    given = np.where([bool(cell) for cell in cells], np.arange(len(cells)), 0)
    return numbers[np.maximum.accumulate(given)]


def _with_times(origin: Origin, table: Table, timing: Timing) -> Timing:
    columns = timing.columns
    if "date" in columns:
        cells = table.column(columns["date"])
        spelling = dates.parse_dates(cells, origin.options.date_order, origin.date_order)
        if np.isnat(spelling.times).mean() > 0.5 and dates.are_months(cells):
            spelling = dates.parse_months(cells)
        elif np.isnat(spelling.times).mean() > 0.5:
            spelling = dates.Dates(dates.from_serials(parse_numbers(cells, ".")[0]))
        if not _contradict(spelling.times, timing.years):
            timing = replace(timing, times=spelling.times, spelling=spelling)
    if timing.years is not None and "month" in columns and _lacks_times(timing):
        days = parse_years(table.column(columns["day"])) if "day" in columns else np.array(1)
        cells = table.column(columns["month"])
        months = _carried(month_numbers(cells), cells) if "day" in columns else month_numbers(cells)
        timing = _from_parts(table, timing, months, days)
    elif timing.years is not None and "ordinal" in columns and _lacks_times(timing):
        days = parse_years(table.column(columns["ordinal"]))
        timing = Timing(columns, timing.years, dates.from_ordinals(timing.years, days))
    if timing.times is None:
        return timing
    seconds = _time_of_day(table, columns).astype("timedelta64[s]")
    midnight = timing.times == timing.times.astype("datetime64[D]")
    return replace(timing, times=np.where(midnight, timing.times + seconds, timing.times))


def _from_parts(table: Table, timing: Timing, months: Integers, days: Array) -> Timing:
    """October to September under one year belong to two calendar years."""
    columns, years = timing.columns, timing.years
    assert years is not None
    turns = np.diff(years) != 0
    new_year = (months[:-1] == 12) & (months[1:] == 1)
    firsts = months[1:][turns & (np.diff(months) == 1)]
    in_order = np.isin(np.diff(months), (0, 1, -11)).mean() > 0.9 if len(months) > 12 else False
    if not (in_order and len(firsts) and new_year.any()) or (turns & new_year).any():
        return Timing(columns, years, dates.from_parts(years, months, days))
    start = int(np.bincount(firsts.clip(0, 12)).argmax())
    by_start, by_end = (
        dates.from_parts(years + (months < start) - back, months, days) for back in (0, 1)
    )
    # Leap days show which of the two names the year; failing them, a water year's end does.
    lead = int(np.isnat(by_start).sum() - np.isnat(by_end).sum())
    ends = lead > 0 or (
        lead == 0 and bool(re.search("wy|water", fold(table.header[columns["year"]])))
    )
    return Timing(columns, years, by_end if ends else by_start, None, start, ends)


def _contradict(times: Array, years: Integers | None) -> bool:
    """A spreadsheet puts a day typed as 30/08 in the year of typing. The column of years rules."""
    if years is None or not (known := ~np.isnat(times) & (years != NO_YEAR)).any():
        return False
    return bool(np.mean(np.abs(year_of(times[known], 1) - years[known]) > 1) > 0.5)


def _lacks_times(timing: Timing) -> bool:
    return timing.times is None or bool(np.isnat(timing.times).all())


def month_numbers(cells: list[str]) -> Integers:
    return dates.parse_each(lambda cell: month_number(cell) or parse_year(cell), cells)


def _time_of_day(table: Table, columns: dict[str, int]) -> Integers:
    seconds = np.zeros(len(table.rows), dtype=np.int64)
    if "clock" in columns:
        seconds += dates.parse_clocks(table.column(columns["clock"])).clip(0)
    for role, length in (("hour", 3600), ("minute", 60)):
        if role in columns:
            seconds += parse_years(table.column(columns[role])).clip(0) * length
    return seconds.clip(max=dates.DAY - 1)
