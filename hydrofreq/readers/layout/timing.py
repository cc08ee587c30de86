"""The year or the date of each row of a table."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.counted_time import parse_counted_times
from hydrofreq.readers.cells.dates import (
    NO_YEAR,
    parse_years,
)
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.vocabulary import month_number
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled, mostly, variety
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import (
    SEARCHED_COLUMNS,
    WITHIN_YEAR,
    advancing,
    find_time_columns,
    has_short_spans,
    month_numbers,
    time_role,
)
from hydrofreq.readers.records.origin import FileMetadata

_LIKE_A_DATE = re.compile(r"\d[-/. ]\w+[-/. ]\d|\d:\d\d|^(?:1[89]|20)\d\d[-/_]\w")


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


def find_timing(origin: FileMetadata, table: TextTable, taken: set[int]) -> Timing:
    """`taken` are the columns known to be something else."""
    free = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in taken]
    columns = find_time_columns(table, free, origin.options.year_column)
    if "year" not in columns and "date" not in columns:
        return Timing({role: i for role, i in columns.items() if role in WITHIN_YEAR})
    timing = Timing(columns)
    if "year" in columns:
        timing = _with_years(table, timing, free)
    return _with_times(origin, table, timing)


def dated_like(origin: FileMetadata, table: TextTable, timing: Timing, value: int) -> Timing:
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
            and time_role(table, i) == "date"
            and advancing(table, [i, usual]) == i
        ):
            own = _with_times(origin, table, Timing(timing.columns | {"date": i}, timing.years))
            if own.times is None or timing.times is None:
                return own
            blank = np.array([is_missing(cell) for cell in table.column(i)])
            return replace(own, times=np.where(blank, timing.times, own.times))
    return timing


def running_within_years(table: TextTable, timing: Timing) -> list[int]:
    """Columns of months or days that run in order, so that the rows cannot be whole years."""
    if len(table.rows) < 12 or any(month_number(name) for name in table.header[:SEARCHED_COLUMNS]):
        return []
    columns = [column for role, column in timing.columns.items() if role in WITHIN_YEAR]
    first = range(min(len(table.header), 3))
    columns += [i for i in first if mostly([bool(month_number(c)) for c in filled(table, i)])]
    steps = {i: np.diff(month_numbers([row[i] for row in table.rows[:400]])) for i in columns}
    return [i for i in columns if np.mean(steps[i] == 1) > 0.7]


def unread_dates(table: TextTable) -> int | None:
    """A column that seems to date more rows than any record has years."""
    for i in range(min(len(table.header), SEARCHED_COLUMNS) if len(table.rows) > 250 else 0):
        dated = mostly([bool(_LIKE_A_DATE.search(cell)) for cell in filled(table, i)])
        if dated and variety(table, i) > 125:
            return i
    return None


def _with_years(table: TextTable, timing: Timing, free: list[int]) -> Timing:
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
    if columns.keys() & set(WITHIN_YEAR):
        years = _carried(years, table.column(columns["year"]))
    return Timing(columns, years)


def count_up(years: Integers) -> bool:
    """Whether years run on for centuries, from 1 as a simulation's or from 622 as the Nile's."""
    distinct = np.unique(years)
    return len(distinct) >= 365 and distinct[0] >= 0 and bool(np.diff(distinct).max() <= 50)


def _carried(numbers: Integers, cells: list[str]) -> Integers:
    """A year or a month written once, or in a merged cell, heads the rows below it."""
    if 2 * cells.count("") <= len(cells):
        return numbers
    given = np.where([bool(cell) for cell in cells], np.arange(len(cells)), 0)
    return numbers[np.maximum.accumulate(given)]


def _with_times(origin: FileMetadata, table: TextTable, timing: Timing) -> Timing:
    columns = timing.columns
    if "date" in columns:
        cells = table.column(columns["date"])
        spelling = dates.parse_dates(cells, origin.options.date_order, origin.date_order)
        if np.isnat(spelling.times).mean() > 0.5 and dates.are_months(cells):
            spelling = dates.parse_months(cells)
        elif np.isnat(spelling.times).mean() > 0.5:
            spelling = dates.Dates(parse_counted_times(cells))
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


def _from_parts(table: TextTable, timing: Timing, months: Integers, days: Array) -> Timing:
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


def _time_of_day(table: TextTable, columns: dict[str, int]) -> Integers:
    seconds = np.zeros(len(table.rows), dtype=np.int64)
    if "clock" in columns:
        seconds += dates.parse_clocks(table.column(columns["clock"])).clip(0)
    for role, length in (("hour", 3600), ("minute", 60)):
        if role in columns:
            seconds += parse_years(table.column(columns[role])).clip(0) * length
    return seconds.clip(max=dates.DAY - 1)
