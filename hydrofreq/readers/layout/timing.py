"""Which columns tell the time, and the year or the date of each row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.column import Column
from hydrofreq.readers.cells.counted_time import are_decimal_years, are_unix_times, counted_times
from hydrofreq.readers.cells.dates import NO_YEAR, Dates
from hydrofreq.readers.cells.vocabulary import month_number
from hydrofreq.readers.layout.evidence import ranked
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.records.origin import FileMetadata

WITHIN_YEAR = ("month", "day", "ordinal")
_RANGES = {
    "month": (1, 12),
    "day": (1, 31),
    "ordinal": (1, 366),
    "hour": (0, 24),
    "minute": (0, 59),
}
# Where the parts of a date stand, counted from the year, under unknown words or none.
_ORDERS = (
    {"month": 1, "day": 2},
    {"day": -2, "month": -1},
    {"month": -2, "day": -1},
    {"month": 1},
    {"month": -1},
    {"day": 1},
    {"ordinal": 1},
)
_SURE = 20

Roles = dict[str, Profile]


@dataclass(frozen=True, eq=False)
class Timing:
    """The time columns by role: year, end (a second year), date, month, day, ordinal (day of the
    year), clock, hour, minute or count (a year column that merely numbers the rows).

    `times` is NaT for an unreadable row. `spelling` is set where it comes from a date column,
    and `year_start` where the column of years turns in another month than January.
    """

    columns: Roles = field(default_factory=dict)
    years: Integers | None = None
    times: Array | None = None
    spelling: Dates | None = None
    year_start: int | None = None
    named_by_end: bool = False
    months_counted: bool = False

    @property
    def when(self) -> Array | None:
        return self.years if self.times is None else self.times

    @cached_property
    def unreadable(self) -> Mask | None:
        if self.times is not None:
            return np.isnat(self.times)
        return None if self.years is None else self.years == NO_YEAR

    @property
    def leading(self) -> Profile:
        """The column that a message names."""
        return self.columns["date" if self.spelling else "year"]


def time_columns(free: list[Profile], stated: Profile | None, like: Profile | None = None) -> Roles:
    """`stated` is the user's column of years or dates. Of several columns of dates, the one that
    shares a word with `like` is taken, as peak_date is with peak_flow."""
    roles: Roles = {}

    def unused() -> list[Profile]:
        return [c for c in free if c not in roles.values()]

    if stated:
        roles["date" if stated.dates else "year"] = stated
    found = [one for one in ranked("date", unused()) if not stated or one[0] >= _SURE]
    if found and "date" not in roles:
        # A date of installation stands still beside the dates of the readings.
        most = max(c.variety for _, c in found) if len(found) > 1 else 0
        moving = [c for _, c in found if not most or 3 * c.variety >= most]
        words = {word for word in like.words if len(word) > 2} if like else set()
        roles["date"] = max(moving, key=lambda c: len(c.words & words))
    for role in ("ordinal", "month", "day", "clock", "minute", "hour"):
        for score, c in ranked(role, unused()):
            if score >= _SURE or ("date" in roles and c.index == roles["date"].index + 1):
                roles.setdefault(role, c)
    years = ranked("year", unused())
    if stated or "date" in roles:
        years = (
            [] if stated else [(score, c) for score, c in years if score > _SURE and not c.sparse]
        )
    if "date" in roles:
        return roles | {"year": years[0][1]} if years else roles
    readings = [
        (score + 10 * len(parts) - 6 * _may_be_ids(year, score), roles | {"year": year} | parts)
        for score, year in ([(0, stated)] if stated else years[:3])
        for parts in _parts_beside(year, unused(), roles)
    ]
    return max(readings, key=lambda one: one[0])[1] if readings else roles


def _may_be_ids(year: Profile, score: int) -> bool:
    """A first column of station numbers may look like years, but it repeats itself."""
    return score < _SURE and year.index == 0 and year.repeats


def _parts_beside(year: Profile, free: list[Profile], named: Roles) -> Iterator[Roles]:
    """Months, days and hours that no header names, known by their place and how they count."""
    yield {}
    headed, width = year.table.has_header, len(year.table.header)
    if "ordinal" in named or (headed and not (year.repeats or year.sparse)):
        return
    # The last column is left for the values.
    at = {c.index: c for c in free if c is not year and not (c.empty or c.last)}

    def fits(role: str, index: int, counting: bool) -> bool:
        if role in named or (c := at.get(index % width)) is None:
            return role in named and named[role].index == index % width
        if role == "month" and c.mostly(month_number):
            return True
        within = c.within(*_RANGES[role], 0.75 if counting else 1) and not c.meaning.quantity
        if not counting:
            return within
        return within and c.cycles and c.column.whole.max() > 0.6 * _RANGES[role][1]

    for order in _ORDERS:
        places = {role: year.index + offset for role, offset in order.items()}
        whole_date = len(order) == 2
        if min(places.values()) >= 0 and all(
            fits(role, index, headed or width > 12 or not whole_date)
            for role, index in places.items()
        ):
            after = (max(year.index, *places.values()) + 1) % width
            if whole_date:
                days = year.table.columns[places["day"] % width].whole[:200]
                if 2 * np.count_nonzero(days[1:] == days[:-1]) >= len(days) - 2:
                    places |= _clock_at(at, after, named)
            yield {role: at[i % width] for role, i in places.items() if role not in named}


def _clock_at(free: dict[int, Profile], index: int, named: Roles) -> dict[str, int]:
    if index not in free or named.keys() & {"clock", "hour"}:
        return {}
    if free[index].mostly(dates.is_clock):
        return {"clock": index}
    if not (free[index].within(0, 24, 1) and free[index].cycles):
        return {}
    minutes = free.get(index + 1)
    counts = minutes and minutes.within(0, 59, 1) and minutes.cycles
    return {"hour": index, "minute": index + 1} if counts else {"hour": index}


def read_times(origin: FileMetadata, roles: Roles, free: list[Profile]) -> Timing:
    if not roles.keys() & {"year", "date"}:
        return Timing({role: c for role, c in roles.items() if role in WITHIN_YEAR})
    timing = _with_years(roles, free) if "year" in roles else Timing(roles)
    if "date" in roles:
        spelling = _dates(roles["date"].column, origin)
        if not _contradict(spelling.times, timing.years):
            timing = replace(timing, times=spelling.times, spelling=spelling)
    if timing.years is not None and (timing.times is None or np.isnat(timing.times).all()):
        if "month" in roles:
            timing = _from_parts(timing.columns, timing.years)
        elif "ordinal" in roles and timing.years is not None:
            times = dates.from_ordinals(timing.years, roles["ordinal"].column.whole)
            timing = Timing(timing.columns, timing.years, times)
    if timing.times is None or not roles.keys() & {"clock", "hour", "minute"}:
        return timing
    midnight = timing.times == timing.times.astype("datetime64[D]")
    seconds = _time_of_day(roles).astype("timedelta64[s]")
    return replace(timing, times=np.where(midnight, timing.times + seconds, timing.times))


def _dates(column: Column, origin: FileMetadata) -> Dates:
    cells = column.filled
    if not any(map(dates.is_date, cells)) and dates.are_months(cells):
        return dates.parse_months(column.cells())
    counted = are_decimal_years(cells) or are_unix_times(cells)
    if not (counted and sum(map(dates.is_date, cells)) < len(cells) / 2):
        spelling = column.dates(origin.options.date_order, origin.date_order)
        if np.isnat(spelling.times).mean() <= 0.5:
            return spelling
        if dates.are_months(cells):
            return dates.parse_months(column.cells())
    return Dates(counted_times(column.numbers("."), cells))


def _with_years(roles: Roles, free: list[Profile]) -> Timing:
    roles, year = dict(roles), roles["year"]
    short = year.mostly(dates.is_short_span)
    years = dates.parse_short_spans(year.column.cells()) if short else year.column.whole
    known = years[years != NO_YEAR]
    # So many rows without years would be suspected of being days.
    counts = 2 * len(known) > len(years) and known.max() < 1000 and not count_up(known)
    if counts and "month" not in roles:
        roles["count"] = roles.pop("year")
        return Timing(roles)
    for c in (c for c in free if c.index == year.index + 1 and c not in roles.values()):
        starts, ends = year.column.whole, c.column.whole if c.within(0, 9999, 0.8) else 0
        if np.mean((ends == starts + 1) | (ends == (starts + 1) % 100)) > 0.8:
            roles["end"] = c
    if roles.keys() & set(WITHIN_YEAR):
        years = _carried(years, year.column)
    return Timing(roles, years)


def count_up(years: Integers) -> bool:
    """Whether years run on for centuries, from 1 as a simulation's or from 622 as the Nile's."""
    distinct = np.unique(years)
    return len(distinct) >= 365 and distinct[0] >= 0 and bool(np.diff(distinct).max() <= 50)


def _carried(numbers: Integers, column: Column) -> Integers:
    """A year or a month written once, or in a merged cell, heads the rows below it."""
    blank = column.rows_where(lambda cell: not cell)
    if 2 * np.count_nonzero(blank) <= len(blank):
        return numbers
    return numbers[np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]


def _from_parts(roles: Roles, years: Integers) -> Timing:
    """October to September under one year belong to two calendar years."""
    months, days = roles["month"].column.whole, np.array(1)
    if "day" in roles:
        months, days = _carried(months, roles["month"].column), roles["day"].column.whole
    shift = _months_counted_from(months, days) - 1
    months = np.where(months > 0, (months + shift - 1) % 12 + 1, months) if shift else months
    turns = np.diff(years) != 0
    new_year = (months[:-1] == 12) & (months[1:] == 1)
    firsts = months[1:][turns & (np.diff(months) == 1)]
    in_order = len(months) > 12 and np.isin(np.diff(months), (0, 1, -11)).mean() > 0.9
    if not shift and (
        not (in_order and len(firsts) and new_year.any()) or (turns & new_year).any()
    ):
        return Timing(roles, years, dates.from_parts(years, months, days))
    start = shift + 1 if shift else int(np.bincount(firsts.clip(0, 12)).argmax())
    by_start, by_end = (
        dates.from_parts(years + (months < start) - back, months, days) for back in (0, 1)
    )
    # Leap days show which of the two names the year. Failing them, a water year is named by its
    # end, and so is the year from November of central Europe.
    lead = int(np.isnat(by_start).sum() - np.isnat(by_end).sum())
    ends = lead > 0 if lead else start > 10 or bool(re.search("wy|water", roles["year"].name))
    return Timing(roles, years, by_end if ends else by_start, None, start, ends, shift > 0)


def _months_counted_from(months: Integers, days: Array) -> int:
    """The month that is numbered 1, as the lengths of all twelve show."""
    if not days.ndim:
        return 1
    longest = np.zeros(13, np.int64)
    late = (days > 27) & (months > 0) & (months <= 12)
    np.maximum.at(longest, months[late], days[late])
    lengths = np.array([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    fits = (np.array_equal(longest[1:].clip(29), np.roll(lengths, -k)) for k in range(12))
    return next((month for month, same in enumerate(fits, 1) if same), 1)


def _contradict(times: Array, years: Integers | None) -> bool:
    """A spreadsheet puts a day typed as 30/08 in the year of typing. The column of years rules."""
    if years is None or not (known := ~np.isnat(times) & (years != NO_YEAR)).any():
        return False
    return bool(np.mean(np.abs(year_of(times[known], 1) - years[known]) > 1) > 0.5)


def _time_of_day(roles: Roles) -> Integers:
    seconds = np.zeros(1, np.int64)
    if "clock" in roles:
        clocks = roles["clock"].column
        seconds = dates.parse_clocks(clocks.kinds).clip(0)[clocks.codes]
    for role, length in (("hour", 3600), ("minute", 60)):
        if role in roles:
            seconds = seconds + roles[role].column.whole.clip(0) * length
    return seconds.clip(max=dates.DAY - 1)
