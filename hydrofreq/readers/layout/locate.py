"""Finding the table among a file's titles, units, comments and notes."""

from __future__ import annotations

import itertools
import re
import statistics
from collections.abc import Sequence

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.dates import parse_year
from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_number
from hydrofreq.readers.cells.vocabulary import heading, is_summary, is_unit
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.source.document import Document
from hydrofreq.readers.source.grid import (
    SPACES,
    WIDE_SPACES,
    Grid,
    Row,
    carry_forward,
    is_data,
    spread,
)

_LONGEST_PREAMBLE = 500
_MISTYPED = re.compile(
    r"[-+<>~≤≥]?=? ?\d\S*(?: \S+| o[ru]? m\w+| ou plus)?|-?inf(?:inity)?|#\w\S*", re.IGNORECASE
)
_RULE = "-=_+*|: `"


def locate_table(document: Document, grid: Grid | None = None, any_rows: bool = False) -> Table:
    """The file's table. With `any_rows`, its cells need not be numbers."""
    grid = grid or document.grid()
    rows, lines = _filled_rows(grid)
    columns = _data_columns(rows)
    if any_rows and rows and (not columns or _is_table_of_names(rows)):
        return _table_of_names(document, grid, rows, lines)
    if not columns:
        raise InputError(
            f"{document.path} holds no numbers. It needs a column of values, with or without years."
        )
    start = _first_data_row(rows, columns)
    width = _width(rows[start:] or rows, grid.delimiter)
    header, above = _header(rows[:start], columns, width, grid.delimiter)
    if not header and _is_numeric_header(rows[start:], columns):
        header, start = list(rows[start]), start + 1
    names = dict(enumerate(header))
    columns = [i for i in columns if not heading(names.get(i, "")).means("station")] or columns
    end = _end_of_data(rows, start, columns, header)
    width = max(width, len(header)) if header else max(map(len, rows[start:end]), default=width)
    noun = "row" if grid.from_workbook else "line"
    body, numbers, omitted = _body(rows[start:end], lines[start:end], header, columns, noun)
    omitted += [
        Omission(f"{noun} {line}", f"a note below the table: {_show(row)}")
        for row, line in zip(rows[end:], lines[end:], strict=True)
        if any(is_number(cell) for cell in row)
    ]
    table = Table(
        document.path,
        (*header, *[""] * (width - len(header))),
        body,
        numbers,
        grid.delimiter,
        document.options.decimal,
        "\n".join(" ".join(row) for row in rows[:above]),
        tuple(omitted),
        noun,
        rows[:above],
    )
    _square(table, columns)
    return table


def _is_table_of_names(rows: list[Row]) -> bool:
    titles = sum(bool(re.search("station|estaci|site|neighbo", fold(cell))) for cell in rows[0])
    return titles > 1 or 3 * sum(any(map(is_data, row)) for row in rows[:200]) < len(rows[:200])


def _table_of_names(document: Document, grid: Grid, rows: list[Row], lines: list[int]) -> Table:
    """With no numbers to go by, the first row is the header."""
    kept = [i for i, row in enumerate(rows) if row[0][:2] not in ("#", "# ")] or [0]
    body, numbers = [rows[i] for i in kept[1:]], [lines[i] for i in kept[1:]]
    table = Table(document.path, tuple(rows[kept[0]]), body, numbers, grid.delimiter)
    _square(table, [])
    return table


def _filled_rows(grid: Grid) -> tuple[list[Row], list[int]]:
    """The rows that hold more than a ruled line."""
    keep = [bool("".join(row).strip(_RULE)) for row in grid.rows]
    return list(itertools.compress(grid.rows, keep)), list(itertools.compress(grid.lines, keep))


def _is_comment(row: Row, columns: Sequence[int]) -> bool:
    if not row[0].startswith(("#", "//")) or is_missing(row[0]) or row[0].endswith(("!", "?")):
        return False
    # A station's name may start with a hash.
    return 0 in columns or len(row[0]) < 2 or _count_data(row, columns) < len(columns)


def _data_columns(rows: list[Row]) -> list[int]:
    """The columns in which numbers and dates outnumber words."""
    sample = spread(rows, 60 if rows and len(rows[-1]) < 200 else 5)
    for candidates in ([row for row in sample if row[0][:1] != "#"], sample, rows[:20_000]):
        balance: dict[int, int] = {}
        for row in candidates:
            kinds = [(i, is_data(cell)) for i, cell in enumerate(row) if not is_missing(cell)]
            if any(data for _, data in kinds):
                for i, data in kinds:
                    balance[i] = balance.get(i, 0) + (2 if data else -1)
        # A column that only a title or a note reaches is not the table's.
        usual = statistics.median_high(map(len, candidates)) if candidates else 0
        if columns := sorted(i for i, lead in balance.items() if lead > 0 and i < usual):
            return columns
    return []


def _count_data(row: Row, columns: Sequence[int]) -> int:
    return sum(is_data(row[i]) for i in columns[:40] if i < len(row))


def _names_time(row: Row) -> bool:
    return any(heading(cell).only("year", "date") for cell in row[:10] if not is_data(cell))


def _is_plain_header(row: Row, columns: Sequence[int]) -> bool:
    known = ("year", "date", "flow", "peak", "value")
    if sum(map(bool, row)) < min(2, columns[-1] + 1):
        return False
    if _is_comment(row, columns) or _count_data(row, columns):
        return False
    return any(heading(cell).only(*known) for cell in row[:10])


def _first_data_row(rows: list[Row], columns: list[int]) -> int:
    def holds(row: Row, count: int) -> bool:
        if _is_comment(row, columns):
            return False
        return _count_data(row, columns) >= count and not _names_time(row)

    head = rows[:_LONGEST_PREAMBLE]
    start = next((i for i, row in enumerate(head) if holds(row, min(2, len(columns)))), None)
    if start is None:
        start = next((i for i, row in enumerate(rows) if holds(row, 1)), len(rows))
    # Lines such as "Area,530" above a header are facts about the station.
    if not any(_is_plain_header(row, columns) for row in rows[:start]):
        for i in range(start + 1, min(start + 40, len(rows) - 1)):
            if _is_plain_header(rows[i], columns) and not any(is_data(r[0]) for r in rows[:i]):
                return i + 1 + _first_data_row(rows[i + 1 :], columns)
    headers = [i for i, row in enumerate(head[:start]) if _is_plain_header(row, columns)]
    if headers:
        below = range(headers[-1] + 1, start)
        start = next((i for i in below if holds(rows[i], 1) or _is_spoilt(rows[i])), start)
    while start and _is_incomplete_row(rows[start - 1], columns):
        start -= 1
    return start


def _is_spoilt(row: Row) -> bool:
    """Whether a lone cell under a header is a bad value, and not a unit or a second title."""
    meaning = heading(row[0])
    return len(row) == 1 and row[0].islower() and not (meaning.meanings or meaning.unit)


def _is_incomplete_row(row: Row, columns: list[int]) -> bool:
    if _is_comment(row, columns) or _names_time(row):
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


def _header(
    above: list[Row], columns: list[int], width: int, delimiter: str | None
) -> tuple[list[str], int]:
    """The header, with any units joined on, and the number of title rows above it."""
    spaced = delimiter in (SPACES, WIDE_SPACES)
    kept = [i for i, row in enumerate(above) if not _is_comment(row, columns)]
    units: Row = []
    if len(kept) > 1 and _is_units_row(above[kept[-1]], above[kept[-2]]):
        units = above[kept.pop()]
    # A subtitle may stand between the header and the first row.
    if len(kept) > 1 and sum(map(bool, above[kept[-1]])) == 1 and len(columns) > 1:
        kept = kept[:-1] if _is_plain_header(above[kept[-2]], columns) else kept
    header = list(above[kept[-1]]) if kept else []
    header = _regroup(header, width) if spaced else header
    if not _heads_columns(header, columns):
        return _commented_header(above, width, spaced), len(above)
    if len(kept) > 1 and not spaced and _is_upper_header(above[kept[-2]], header, columns):
        kept.pop()
        header = _stack(above[kept[-1]], header)
    if spaced and units:
        units = [*[""] * (len(header) - len(units)), *units]
    for i, unit in enumerate(units[: len(header)]):
        if not is_missing(unit) or is_unit(unit):
            header[i] = f"{header[i]} ({unit.strip('()[] ')})".strip()
    return [" ".join(cell.split()) for cell in header], kept[-1]


def _heads_columns(row: Row, columns: list[int]) -> bool:
    named = [i for i in columns if i < len(row) and row[i]]
    if len(columns) < 2:
        return bool(named)
    return any(i != columns[0] for i in named) or _is_plain_header(row, columns)


def _is_units_row(row: Row, header: Row) -> bool:
    cells = [cell for cell in row if cell.strip("-")]
    unit = [is_unit(cell) or (cell[0] in "([" and cell[-1] in ")]") for cell in cells]
    if sum(map(bool, header)) < len(cells) or (sum(map(bool, header)) < 2 <= len(row)):
        return False
    if all(unit):
        return True
    plain = all(heading(cell).only("unit", "year", "date") or is_unit(cell) for cell in cells)
    return any(unit) and (plain or 2 * sum(unit) >= len(cells)) and _names_time(header)


def _is_upper_header(upper: Row, lower: Row, columns: list[int]) -> bool:
    if sum(map(bool, upper)) < 2 and not any(upper[1:]):
        return False
    named = [lower[i] if i < len(lower) else "" for i in columns]
    if _names_time(upper) and not _names_time(lower):
        return len(upper) == len(lower)
    return len(set(named)) < len(named) and len(upper) == len(lower) and not upper[0]


def _stack(upper: Row, lower: Row) -> list[str]:
    """Two header rows as one. A merged cell of the upper row spans the blanks to its right."""
    return [
        f"{span if below else top} {below}".strip()
        for top, span, below in zip(upper, carry_forward(upper), lower, strict=True)
    ]


def _regroup(words: Row, width: int) -> list[str]:
    """A space-separated header whose names have spaces of their own; [] if it is a title."""
    if len(words) == width:
        return list(words)
    names: list[str] = []
    for word in " ".join(words).split():
        meaning, last = heading(word), heading(names[-1] if names else "")
        qualifies = is_unit(word) or word[0] in "([" or not (meaning.meanings or meaning.named)
        measure = ("flow", "peak", "value", "instant", "daily")
        awaits = bool(names) and not (last.meanings or last.named)
        if names and (qualifies or awaits or (meaning.only(*measure) and last.only(*measure))):
            names[-1] += " " + word
        else:
            names.append(word)
    if len(names) > width == 2 and _names_time(names[:1]):
        return [names[0], " ".join(names[1:])]
    plain = _names_time(names) and not any(heading(name).named for name in names)
    return names if len(names) == width or (len(names) > width and plain) else []


def _commented_header(above: list[Row], width: int, spaced: bool) -> list[str]:
    if not above or not above[-1][0].startswith("#"):
        return []
    row = [above[-1][0].lstrip("# "), *above[-1][1:]]
    row = _regroup([cell for cell in row if cell], width) if spaced else row
    return row if len(row) >= width and _names_time(row) else []


def _is_numeric_header(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first row holds station numbers, or years that run across the page."""
    if len(rows) < 2:
        return False
    first = rows[0]
    cells = {i: first[i] for i in columns if i < len(first) and is_data(first[i])}
    years = [parse_year(cell) for cell in cells.values()]
    if len(years) >= 5 and all(0 < b - a < 10 for a, b in itertools.pairwise(years)):
        return 1700 <= years[0] <= years[-1] <= 2200
    if not all(map(str.isdecimal, cells.values())) or len(set(cells.values())) < len(cells):
        return False
    if columns[0] not in cells and len(cells) > 1:
        return True
    return bool(cells) and all(_is_id(cell, rows[1:200], i) for i, cell in cells.items())


def _is_id(cell: str, below: list[Row], column: int) -> bool:
    cells = [row[column] for row in below if column < len(row)]
    if len(cell) < 4 or cell in cells:
        return False
    sizes = [parse_number(other, ".") or parse_number(other, ",") or 0 for other in cells]
    return cell[0] == "0" or (len(cell) > 4 and all(not size * 30 > float(cell) for size in sizes))


def _end_of_data(rows: list[Row], start: int, columns: list[int], header: Row) -> int:
    labelled = bool(header) and heading(header[0]).means("station", "label")
    end = len(rows)
    while end > start and _is_note(rows[end - 1], columns, labelled):
        # A station may be called Media; a row of means comes only once.
        if labelled and end > 1 and rows[end - 1][0] == rows[end - 2][0] != "":
            break
        end -= 1
    return end


def _is_note(row: Row, columns: list[int], labelled: bool) -> bool:
    cells = [row[i] if i < len(row) else "" for i in columns]
    key, others = cells[0], any(map(is_data, cells[1:]))
    if _is_comment(row, columns):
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


def _body(
    rows: list[Row], lines: list[int], header: Row, columns: list[int], noun: str
) -> tuple[list[Row], list[int], list[Omission]]:
    """The rows that are neither comments nor the header again."""
    opening = header[0] if header else None
    odd = [i for i, row in enumerate(rows) if row[0][:1] in ("#", "/") or row[0] == opening]
    comments = [i for i in odd if _is_comment(rows[i], columns)]
    folded = [fold(cell) for cell in header]
    again = [i for i in odd if opening and [fold(cell) for cell in rows[i]] == folded]
    omitted = [
        Omission(f"{noun} {lines[i]}", f"a comment: {_show(rows[i])}")
        for i in comments
        if any(map(is_number, rows[i]))
    ]
    if dropped := {*comments, *again}:
        keep = [i not in dropped for i in range(len(rows))]
        rows, lines = list(itertools.compress(rows, keep)), list(itertools.compress(lines, keep))
    return rows, lines, omitted


def _square(table: Table, columns: list[int]) -> None:
    """Make every row as wide as the header, unless that would lose or misplace a number."""
    width = len(table.header)
    named = max((i + 1 for i, name in enumerate(table.header) if name), default=width)
    spaced = table.delimiter in (SPACES, WIDE_SPACES)
    # In a comma-separated file, cells beyond the last name are the mark of a split number.
    limit = named if table.delimiter in (",", SPACES) and named > 1 else width
    for i, row in enumerate(table.rows):
        if len(row) == limit == width:
            continue
        if len(row) > limit and any(row[limit:]) and is_number(row[limit]):
            raise InputError(
                f"{table.path}, {table.place(i)}: {_show(row)} has more cells than the header's "
                f"{limit}. Name every column, and quote any number or name with a separator in it."
            )
        if len(row) == width:
            continue
        if spaced and len(columns) > 2 and 1 < len(row) <= columns[-1] and is_data(row[-1]):
            raise InputError(
                f"{table.path}, {table.place(i)}: {_show(row)} has {len(row)} cells of {width}, "
                "and spaces do not show which are missing. Write NA in each gap."
            )
        table.rows[i] = (*row[:width], *[""] * (width - len(row)))


def _show(row: Row) -> str:
    return quote(" ".join(cell for cell in row if cell))
