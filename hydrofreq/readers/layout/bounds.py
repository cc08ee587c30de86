"""Where a table starts and ends, among a file's titles, units, comments and notes."""

from __future__ import annotations

import re
import statistics
from dataclasses import dataclass, replace
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.dates import is_date, parse_year
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.vocabulary import heading, is_summary, is_unit
from hydrofreq.readers.layout.header import (
    count_data,
    find_header,
    header_of_positions,
    heads_times,
    is_comment,
    is_numeric_header,
    is_plain_header,
    names_time,
    stated_header,
    with_upper_names,
)
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import (
    SPACES,
    WIDE_SPACES,
    Row,
    is_data,
    spread,
)

_LONGEST_PREAMBLE = 500
# So many columns show where a table starts and ends, however many more it has.
_WIDEST = 400
_MISTYPED = re.compile(
    r"[-+<>~≤≥]?=? ?\d\S*(?: \S+| o[ru]? m\w+| ou plus)?|-?inf(?:inity)?|#\w\S*", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Bounds:
    """Where a table lies among a file's filled rows: from `start` to before `end`, under the
    header in row `above`. `columns` are those in which numbers and dates outnumber words."""

    header: list[str]
    above: int
    start: int
    end: int
    width: int
    columns: list[int]


def header_line(bounds: Bounds, lines: list[int]) -> int:
    return lines[min(bounds.above, bounds.start - 1)] if bounds.header else 0


def find_bounds(rows: list[Row], columns: list[int], delimiter: str | None) -> Bounds:
    start = _after_dated_preamble(rows, columns, _first_data_row(rows, columns))
    width = _width(rows[start:] or rows, delimiter)
    header, above = find_header(rows[:start], rows[start : start + 200], columns, width, delimiter)
    first = rows[start : start + 200]
    if (len(first) > 1 and heads_times(first[0])) or (
        not header and is_numeric_header(first, columns)
    ):
        header, above, start = with_upper_names(header, rows[start]), start, start + 1
    if not header and (positions := header_of_positions(first[:2])):
        header, above, start = positions, start, start + 2
    return _with_end(rows, Bounds(header, above, start, 0, width, columns))


def _with_end(rows: list[Row], bounds: Bounds) -> Bounds:
    """With the table's end and its width, which follow from its header."""
    header, names = bounds.header, dict(enumerate(bounds.header))
    columns = [i for i in bounds.columns if not heading(names.get(i, "")).means("station")]
    end = _end_of_data(rows, bounds.start, columns or bounds.columns, header)
    widest = len(header) or max(map(len, rows[bounds.start : end]), default=0)
    return replace(
        bounds, end=end, width=max(bounds.width, widest), columns=columns or bounds.columns
    )


def stated_bounds(
    document: OpenedFile,
    rows: list[Row],
    lines: list[int],
    found: Bounds,
    line: Any,
    delimiter: str | None,
) -> Bounds:
    if line == 0:
        figures = found.header and count_data(rows[found.above], found.columns) > 1
        start = found.above if figures else found.start
        return _with_end(rows, replace(found, header=[], above=start, start=start))
    if line not in lines[:-1]:
        raise InputError(
            say(
                "{path}: [[--header-row {line}]] names a line that is empty, or has no rows under "
                "it. Lines are counted from 1.",
                path=document.path,
                line=line,
            )
        )
    at = lines.index(line)
    width = _width(rows[at + 1 :], delimiter)
    header, start = stated_header(rows[at], rows[at + 1], width, delimiter)
    return _with_end(
        rows,
        Bounds(header, at, at + start, 0, width, data_columns(rows[at + 1 :]) or found.columns),
    )


def data_columns(rows: list[Row]) -> list[int]:
    """The columns in which numbers and dates outnumber words."""
    sample = spread(rows, 60 if rows and len(rows[-1]) < 200 else 5)
    for candidates in ([row for row in sample if row[0][:1] != "#"], sample, rows[:20_000]):
        balance: dict[int, int] = {}
        for row in candidates:
            kinds = [
                (i, is_data(cell)) for i, cell in enumerate(row[:_WIDEST]) if not is_missing(cell)
            ]
            if any(data for _, data in kinds):
                for i, data in kinds:
                    balance[i] = balance.get(i, 0) + (2 if data else -1)
        # A column that only a title or a note reaches is not the table's.
        usual = statistics.median_high(map(len, candidates)) if candidates else 0
        if columns := sorted(i for i, lead in balance.items() if lead > 0 and i < usual):
            return columns
    return []


def _first_data_row(rows: list[Row], columns: list[int]) -> int:
    def holds(row: Row, count: int) -> bool:
        if is_comment(row, columns):
            return False
        return count_data(row, columns) >= count and not names_time(row)

    head = rows[:_LONGEST_PREAMBLE]
    start = next((i for i, row in enumerate(head) if holds(row, min(2, len(columns)))), None)
    if start is None:
        start = next((i for i, row in enumerate(rows) if holds(row, 1)), len(rows))
    # Lines such as "Area,530" above a header are facts about the station.
    if not any(is_plain_header(row, columns) for row in rows[:start]):
        for i in range(start + 1, min(start + 40, len(rows) - 1)):
            if is_plain_header(rows[i], columns) and not any(is_data(r[0]) for r in rows[:i]):
                return i + 1 + _first_data_row(rows[i + 1 :], columns)
    headers = [i for i, row in enumerate(head[:start]) if is_plain_header(row, columns)]
    if headers:
        below = range(headers[-1] + 1, start)
        start = next((i for i in below if holds(rows[i], 1) or _is_spoilt(rows[i])), start)
    while start and _is_incomplete_row(rows[start - 1], columns):
        start -= 1
    return start


def _after_dated_preamble(rows: list[Row], columns: list[int], start: int) -> int:
    """A few lines of figures, such as the dates of a gauge's datum, are not the table if words
    follow them and then many lines of another shape."""
    head = range(start + 1, min(start + 80, len(rows) - 10))
    breaks = [
        i for i in head if not any(map(is_data, rows[i][:40])) and not is_comment(rows[i], columns)
    ]
    if not breaks:
        return start
    usual = _shape(rows[(breaks[-1] + len(rows)) // 2])
    for i in reversed(breaks):
        before = [row for row in rows[start:i] if any(map(is_data, row[:40]))]
        few = len(before) <= 30 and 3 * len(before) < len(rows) - i
        # Early years may merely lack their dates.
        few = few and not any(_opens_with_year(row) for row in before)
        if few and _shape(rows[i + 1]) == usual and usual not in map(_shape, before):
            return i + 1
    return start


def _opens_with_year(row: Row) -> bool:
    return any(1500 < parse_year(cell) < 2300 for cell in row[:2])


def _shape(row: Row) -> tuple[str, int | None]:
    """How a row opens (with a word, a number or a form of date), and where its first date is."""
    dates = [i for i, cell in enumerate(row[:20]) if is_date(cell) and not cell.isdecimal()]
    if dates[:1] == [0]:
        return re.sub(r"[^\W_]+", "0", row[0]), 0
    return "number" if is_data(row[0]) else "word", min(dates, default=None)


def _is_spoilt(row: Row) -> bool:
    """Whether a lone cell under a header is a bad value, and not a unit or a second title."""
    meaning = heading(row[0])
    return len(row) == 1 and row[0].islower() and not (meaning.meanings or meaning.unit)


def _is_incomplete_row(row: Row, columns: list[int]) -> bool:
    if is_comment(row, columns) or names_time(row):
        return False
    cells = [row[i] for i in columns if i < len(row)]
    if cells and (is_data(cells[0]) or (len(cells[0]) < 9 and _MISTYPED.fullmatch(cells[0]))):
        return True
    return any(cells) and all(is_missing(cell) and not is_unit(cell) for cell in cells)


def _width(rows: list[Row], delimiter: str | None) -> int:
    widths = [len(row) for row in spread(rows, 200) if any(map(is_data, row[:10]))]
    if delimiter in (SPACES, WIDE_SPACES):
        return max(statistics.multimode(widths or [1]))
    return min(statistics.multimode(widths or [1]))


def _end_of_data(rows: list[Row], start: int, columns: list[int], header: Row) -> int:
    labelled = bool(header) and heading(header[0]).means("station", "label")
    end = _before_second_table(rows, start) if header and heads_times(header) else len(rows)
    while end > start and _is_note(rows[end - 1], columns, labelled):
        # A station may be called Media; a row of means comes only once.
        if labelled and end > 1 and rows[end - 1][0] == rows[end - 2][0] != "":
            break
        end -= 1
    return end


def _before_second_table(rows: list[Row], start: int) -> int:
    """Averages may follow a table of years by months, under the months' names again."""
    for i in range(len(rows) - 1, max(start, len(rows) - 30), -1):
        if is_data(rows[i][0]) and sum(map(is_data, rows[i])) > 2:
            break
        if heads_times(rows[i]) and _opens_with_year(rows[i - 1]):
            return i if is_data(rows[i - 1][0]) else len(rows)
    return len(rows)


def _is_note(row: Row, columns: list[int], labelled: bool) -> bool:
    cells = [row[i] if i < len(row) else "" for i in columns]
    key, others = cells[0], any(map(is_data, cells[1:]))
    if is_comment(row, columns):
        return True
    if is_summary(row[0]):
        return not (labelled and len(columns) > 1 and is_data(key))
    if is_data(key):
        footnote = len(key) < 3 and len(row) > len(columns) + 1 and len(columns) > 1
        return footnote and not others
    if is_missing(key):
        return not (others or key or (labelled and all(row[:2]) and len(row) > 1))
    # A mistyped last value is not a note, nor is a named station's row among numbered ones.
    mistyped = _MISTYPED.fullmatch(key) or sum(map(is_data, cells[1:])) > 1
    return not (mistyped or (labelled and columns[0] > 0 and bool(row[0]) and len(key) < 20))
