"""Years, dates and times in their usual spellings. Times stay as written, beside any offset from
UTC: a gauge's own clock decides to which day and year a reading belongs."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.readers.cells.vocabulary import MONTHS, plain

NO_YEAR = -(10**9)
DAY = 86_400
_NO_TIME = np.iinfo(np.int64).min
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30).toordinal() - _EPOCH

_YEAR = re.compile(r"(?:wy ?)?(-?\d{1,5})(?:[.,]0+|[年년日])?|([12])[.,\s](\d{3})", re.IGNORECASE)
_SPAN = re.compile(r"(\d{4}) ?[-/–—_] ?(\d{4}|\d{1,2})")
_SHORT_SPAN = re.compile(r"(\d\d) ?[-/–—] ?(\d\d)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d{1,2})(?:[-/. ](\d{1,2}))?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d\d)")
_MONTH_YEAR = re.compile(r"(\d{1,2})[-/](\d{4})")
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:[a-z]{1,4})? ?(?:[-+]\d\d?:?(?:\d\d)?)?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?:Z|([-+])(\d\d?):?(\d\d)?)$")
_IDLE_WORDS = re.compile(
    r"del?|of|st|nd|rd|th|er|(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun"
)
_COMPACT = re.compile(r"((?:1[789]|2[01])\d{6})[T:_/ ]?([01]\d|2[0-4])([0-5]\d)?([0-5]\d)?Z?")
_WITH_HOUR = re.compile(
    r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ]([01]?\d|2[0-4])(?:[.h]([0-5]\d)(?:\.([0-5]\d))?)?"
)
_COMPACT_MONTH = re.compile(r"((?:1[789]|2[01])\d\d)[Mm.]?(0[1-9]|1[0-2]|(?<=[Mm])[1-9])")
_NAMED_MONTH = re.compile(r"([^\W\d]+)\.?[-/ ](\d\d)|(\d\d)[-/. ]([^\W\d]+)")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d{1,2}) ?[月월](?: ?(\d{1,2}) ?[日일])?")


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's times, NaT where a cell is not a date. `other` is their second reading, where
    nothing tells day from month. `offsets` are in seconds east of UTC, if the cells say."""

    times: Array
    other: Array | None = None
    order: str | None = None
    short_years: bool = False
    offsets: Integers | None = None

    def take(self, rows: Integers) -> Dates:
        other, offsets = (None if one is None else one[rows] for one in (self.other, self.offsets))
        return replace(self, times=self.times[rows], other=other, offsets=offsets)


def parse_year(cell: str) -> int:
    """The year of 1961, 1961-62 or 1961/1962, or NO_YEAR."""
    if match := _YEAR.fullmatch(cell):
        return int(match[1] or match[2] + match[3])
    if (match := _SPAN.fullmatch(cell)) and str(int(match[1]) + 1).endswith(match[2]):
        return int(match[1])
    return NO_YEAR


def parse_years(cells: Sequence[str]) -> Integers:
    return parse_each(parse_year, cells)


def parse_each(parse: Callable[[str], int], cells: Sequence[str]) -> Integers:
    """Each distinct cell is parsed once, however many rows share it."""
    lookup = {cell: parse(cell) for cell in set(cells)}
    return np.fromiter(map(lookup.__getitem__, cells), np.int64, len(cells))


def parse_short_spans(cells: Sequence[str]) -> Integers:
    """The years of 61-62 and the like. The record ends before the longest run of absent years,
    as lately as it can: 20-21 to 89-90 starts in 1920."""
    digits = parse_each(_short_span, cells)
    present = np.unique(digits[digits != NO_YEAR])
    last = present[np.diff(present, append=present[0] + 100).argmax()]
    return np.where(digits == NO_YEAR, NO_YEAR, _full_year(str(last)) - (last - digits) % 100)


def _short_span(cell: str) -> int:
    match = _SHORT_SPAN.fullmatch(cell)
    return int(match[1]) if match and (int(match[1]) + 1) % 100 == int(match[2]) else NO_YEAR


def is_short_span(cell: str) -> bool:
    return _short_span(cell) != NO_YEAR


def is_span(cell: str) -> bool:
    return is_short_span(cell) or (bool(_SPAN.fullmatch(cell)) and parse_year(cell) != NO_YEAR)


def is_date(cell: str) -> bool:
    if len(cell) < 6:
        return False
    day = _split_clock(_spelled_out(cell))[0]
    return len(day) < 40 and any(_day_number(day, order) != NO_YEAR for order in ("dmy", "mdy"))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def parse_dates(cells: Sequence[str], order: str | None, custom: str | None = None) -> Dates:
    """`order` is binding. An agency's `custom` decides only where the dates themselves do not."""
    offsets = _offsets(cells)
    if (times := _parse_iso(cells)) is not None:
        return Dates(times, offsets=offsets)
    seconds: Integers | int = 0
    if any(_spelled_out(cell) != cell for cell in cells[:: len(cells) // 20 + 1]):
        cells = [_spelled_out(cell) for cell in cells]
    if any(":" in cell for cell in cells):
        clocks = [_split_clock(cell)[1] for cell in cells]
        cells = [cell[: len(cell) - len(clock)] for cell, clock in zip(cells, clocks, strict=True)]
        seconds = parse_clocks(clocks)
    spelled = [match for cell in set(cells) if (match := _YEAR_LAST.fullmatch(cell.rstrip(" T,")))]
    orders = [order] if order else _possible_orders(spelled)
    if custom in orders:
        orders = [custom]
    readings = [_to_times(cells, each, seconds) for each in orders]
    return Dates(
        readings[0],
        readings[1] if len(readings) > 1 else None,
        orders[0] if spelled and len(orders) == 1 else None,
        any(_has_short_year(cell) for cell in cells[:50]),
        offsets,
    )


def _offsets(cells: Sequence[str]) -> Integers | None:
    def seconds(end: str) -> int:
        if not (match := _OFFSET.search(end)):
            return NO_YEAR
        return (
            int(f"{match[1]}1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60)
            if match[1]
            else 0
        )

    if not any(_OFFSET.search(cell.partition(":")[2]) for cell in cells[:20]):
        return None
    offsets = parse_each(seconds, [cell.partition(":")[2][-6:] for cell in cells])
    # A time without an offset has that of the last one before it.
    known = offsets != NO_YEAR
    return offsets[np.maximum.accumulate(np.where(known, np.arange(len(cells)), known.argmax()))]


def _spelled_out(cell: str) -> str:
    """A compact timestamp, such as 196109301430, with its time of day set apart."""
    match = len(cell) > 9 and (_COMPACT.fullmatch(cell) or _WITH_HOUR.fullmatch(cell))
    return f"{match[1]} {match[2]:0>2}:{match[3] or '00'}:{match[4] or '00'}" if match else cell


def are_months(cells: Sequence[str]) -> bool:
    """Whether a column holds 196109 or Sep-61. One such cell alone could be a number or a day."""
    parts = [part for cell in cells[:400] if (part := _month_parts(cell))]
    if not parts or len(parts) < 0.9 * len(cells[:400]):
        return False
    # Sep-30 may be a day. Beside Sep-61, or with the months running in order, it is not.
    years = np.array([year for year, _ in parts])
    steps = np.diff(years)
    if cells[0][:4].isdecimal():
        return bool(np.mean(steps >= 0) > 0.9 or np.mean(steps <= 0) > 0.9) if len(steps) else True
    turns = np.diff([month for _, month in parts])
    return bool((years % 100 > 31).any() or (len(parts) >= 12 and np.mean(turns != 0) > 0.8))


def parse_months(cells: Sequence[str]) -> Dates:
    years, months = np.array([_month_parts(cell) or (0, 0) for cell in cells]).T
    short = not any(cell[:4].isdecimal() for cell in cells[:50])
    return Dates(from_parts(years, months, np.array(1)), short_years=short)


def _month_parts(cell: str) -> tuple[int, int] | None:
    if match := _COMPACT_MONTH.fullmatch(cell):
        return int(match[1]), int(match[2])
    match = _NAMED_MONTH.fullmatch(cell)
    if match and (month := MONTHS.get(plain(match[1] or match[4]))):
        return _full_year(match[2] or match[3]), month
    return None


def _parse_iso(cells: Sequence[str]) -> Array | None:
    """The quick way, for a column in which every cell has the same ISO 8601 form."""
    match = _ISO.match(cells[0]) if cells else None
    if not match or not re.fullmatch(r"(?:[-+Z.][\d:.Z+-]*)?", cells[0][match.end() :]):
        return None
    if len(set(map(len, cells))) > 1:
        return None
    try:
        # The cut drops any offset, which numpy would convert to UTC.
        cut = np.array(cells, dtype=f"S{match.end()}")
        marks = cut.view("S1").reshape(len(cut), -1)[:, 4::3]
        if (marks != marks[0]).any():
            return None
        # Not `astype`, in which an impossible date crashes the interpreter.
        return np.array(cut.tolist(), "datetime64[s]")
    except ValueError:
        return None


def parse_clocks(cells: Sequence[str]) -> Integers:
    """Seconds since midnight: 0 for an empty cell, and -1 for one that is not a time."""
    return parse_each(lambda cell: _seconds(cell.strip()), cells)


def from_serials(serials: Array) -> Array:
    """Times from a spreadsheet's day numbers."""
    valid = (serials > 0) & (serials < 100_000)
    seconds = np.round((np.where(valid, serials, 0) + _SPREADSHEET_EPOCH) * DAY).astype(np.int64)
    return _masked(seconds, valid)


def from_parts(years: Array, months: Array, days: Array) -> Array:
    """Times from numbers, NaT where they name no day of the calendar."""
    valid = (years >= 1) & (years <= 9999) & (months >= 1) & (months <= 12)
    valid = valid & (days >= 1) & (days <= 31)
    month = np.where(valid, (years - 1970) * 12 + months - 1, 0).astype(np.int64)
    first = month.astype("datetime64[M]")
    day = first.astype("datetime64[D]") + np.where(valid, days - 1, 0).astype(np.int64)
    return _masked(day.astype(np.int64) * DAY, valid & (day.astype("datetime64[M]") == first))


def from_ordinals(years: Array, days: Array) -> Array:
    """Times from days of the year, NaT where the year has no such day."""
    new_year = from_parts(years, np.where(days > 0, 1, 0), np.array(1))
    times: Array = new_year + (days - 1).astype("timedelta64[D]")
    same_year = times.astype("datetime64[Y]") == new_year.astype("datetime64[Y]")
    return _masked(times.astype(np.int64), same_year)


def _masked(seconds: Integers, valid: Mask) -> Array:
    return np.where(valid, seconds, _NO_TIME).astype("datetime64[s]")


def _to_times(cells: Sequence[str], order: str, seconds: Integers | int) -> Array:
    days = parse_each(lambda cell: _day_number(cell, order), cells)
    return _masked(days * DAY + seconds, (days != NO_YEAR) & (seconds >= 0))


def _possible_orders(spelled: list[re.Match[str]]) -> list[str]:
    firsts, seconds = [int(match[1]) for match in spelled], [int(match[2]) for match in spelled]
    day_first, month_first = sum(n > 12 for n in firsts), sum(n > 12 for n in seconds)
    if day_first or month_first:
        return ["dmy" if day_first >= month_first else "mdy"]
    if firsts == seconds:
        return ["dmy"]
    # A monthly series is dated on the first of each month.
    if set(firsts) == {1} and len(set(seconds)) == 12:
        return ["dmy"]
    if set(seconds) == {1} and len(set(firsts)) == 12:
        return ["mdy"]
    return ["dmy", "mdy"]


def _split_clock(cell: str) -> tuple[str, str]:
    colon = cell.find(":")
    return (cell, "") if colon < 2 else (cell[: colon - 2], cell[colon - 2 :])


def _seconds(cell: str) -> int:
    match = _CLOCK.fullmatch(cell)
    if not match:
        return 0 if not cell.strip("-:") else -1
    hour, minute = int(match[1]), int(match[2])
    if match[4]:
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    if hour > 24 or minute > 59:
        return -1
    # 24:00 closes the day that it is written under.
    return min(hour * 3600 + minute * 60 + int(match[3] or 0), DAY - 1)


def _day_number(cell: str, order: str) -> int:
    parts = _date_parts(cell.rstrip(" T,"), order)
    try:
        return NO_YEAR if parts is None else datetime.date(*parts).toordinal() - _EPOCH
    except ValueError:
        return NO_YEAR


def _date_parts(cell: str, order: str) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month, day = match.group(1, 2, 3) if match[1] else match.group(4, 5, 6)
        # 1961.5 is a number.
        return None if day is None and cell[4] in ". " else (int(year), int(month), int(day or 1))
    if match := _YEAR_LAST.fullmatch(cell):
        day, month = match.group(1, 2) if order == "dmy" else match.group(2, 1)
        return _full_year(match[3]), int(month), int(day)
    if match := _MONTH_YEAR.fullmatch(cell):
        return int(match[2]), int(match[1]), 1
    if match := _EAST_ASIAN.fullmatch(cell):
        return int(match[1]), int(match[2]), int(match[3] or 1)
    return _named_month_parts(cell)


def _named_month_parts(cell: str) -> tuple[int, int, int] | None:
    words = re.findall(r"[^\W\d_]+", plain(cell))
    names = [word for word in words if not _IDLE_WORDS.fullmatch(word)]
    numbers = re.findall(r"\d+", cell)
    if len(names) != 1 or names[0] not in MONTHS or any(len(number) > 4 for number in numbers):
        return None
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return int(numbers[0]), MONTHS[names[0]], 1
    if len(numbers) != 2:
        return None
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return (_full_year(year), MONTHS[names[0]], int(day)) if len(year) in (2, 4) else None


def _full_year(digits: str) -> int:
    """A two-digit year is the latest one that is not in the future."""
    if len(digits) > 2:
        return int(digits)
    this_year = datetime.date.today().year
    return this_year - (this_year - int(digits)) % 100


def _has_short_year(cell: str) -> bool:
    return not re.search(r"\d{4}", cell) and is_date(cell)
