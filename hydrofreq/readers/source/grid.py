"""Text to rows of cells: finding the delimiter and splitting on it."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from hydrofreq.readers.cells.dates import is_date, is_span
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import heading, is_unit
from hydrofreq.readers.source.limits import check_limit

Row = Sequence[str]
Item = TypeVar("Item")

SPACES = " "
WIDE_SPACES = "  "
_SNIFFED_LENGTH = 2000
_GAP = re.compile(r"\s{2,}")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of trimmed cells, with the line on which each starts. A workbook's has no delimiter."""

    rows: list[Row]
    lines: Sequence[int]
    delimiter: str | None
    from_workbook: bool = False


def is_data(cell: str) -> bool:
    """Whether a cell holds a number, a year or a date."""
    return len(cell) < 60 and (is_number(cell) or is_span(cell) or is_date(cell))


def spread(items: Sequence[Item], count: int) -> Sequence[Item]:
    """About `count` items, evenly spaced."""
    return items[:: max(1, len(items) // count)]


def carry_forward(cells: Row) -> list[str]:
    """Blank cells filled from the last one before them, as a merged cell reads."""
    filled = list(cells)
    for i in range(1, len(filled)):
        filled[i] = filled[i] or filled[i - 1]
    return filled


def split_text(text: str, path: str, decimal: str | None, delimiter: str | None = None) -> Grid:
    check_limit(path, "rows", text.count("\n"))
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    delimiter = delimiter or _sniff(lines, decimal)
    if (delimiter and not delimiter.isspace()) or delimiter == "\t":
        check_limit(path, "cells", text.count(delimiter))
    elif delimiter:
        check_limit(path, "cells", text.count(" ") - 2 * text.count("  "))
    numbers: Sequence[int] = range(1, len(lines) + 1)
    if delimiter in (None, SPACES, WIDE_SPACES) or '"' in text:
        rows, numbers = _split_carefully(lines, delimiter)
        rows = [tuple(map(str.strip, row)) for row in rows]
    else:
        rows = [tuple(map(str.strip, line.split(delimiter))) for line in lines]
    check_limit(path, "columns", max(map(len, rows)))
    return Grid(rows, numbers, delimiter)


def _split_carefully(lines: list[str], delimiter: str | None) -> tuple[list[Row], Sequence[int]]:
    if delimiter not in (None, SPACES, WIDE_SPACES):
        assert delimiter is not None
        if whole := _split_quoted(lines, delimiter):
            return whole
    rows = [split_line(line, delimiter) for line in lines]
    if delimiter in (SPACES, WIDE_SPACES):
        rows = _realign(lines, rows)
    return rows, range(1, len(lines) + 1)


def split_line(line: str, delimiter: str | None) -> Row:
    if delimiter is None:
        return [line.strip().strip('"')]
    if delimiter == WIDE_SPACES:
        return [cell.strip('"') for cell in _GAP.split(line.strip())]
    if '"' not in line:
        return line.split(None if delimiter == SPACES else delimiter)
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _split_quoted(lines: list[str], delimiter: str) -> tuple[list[Row], list[int]] | None:
    """Rows whose quoted cells may span lines, or None where a stray quote would swallow data."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    numbers, done = [], 0
    try:
        for row in reader:
            if reader.line_num > done + 1 and any(
                '"' not in line and any(map(is_data, line.split(delimiter)))
                for line in lines[done + 1 : reader.line_num]
            ):
                return None
            rows.append(row)
            numbers.append(done + 1)
            done = reader.line_num
    except csv.Error:
        return None
    return rows, numbers


def _realign(lines: list[str], rows: list[Row]) -> list[Row]:
    """Cut aligned columns by position where gaps or names with spaces make the rows uneven."""
    chosen = [i for i, row in enumerate(rows) if _mostly_figures(row)]
    # A title with a date in it lies across the columns.
    if chosen and all(
        is_data(rows[i][0]) for i in chosen[len(chosen) // 4 :: 1 + len(chosen) // 50]
    ):
        chosen = list(itertools.dropwhile(lambda i: not is_data(rows[i][0]), chosen))
    if len({len(rows[i]) for i in chosen}) < 2:
        return rows
    filled = {match.span() for i in chosen for match in re.finditer(r"\S+", lines[i])}
    fields: list[list[int]] = []
    for start, end in sorted(filled):
        if fields and start <= fields[-1][1]:
            fields[-1][1] = max(end, fields[-1][1])
        else:
            fields.append([start, end])
    cut = {i: [lines[i][start:end].strip() for start, end in fields] for i in chosen}
    if not any(re.search(r"\d\s+[-\d]", cell) for row in cut.values() for cell in row):
        return [cut.get(i, row) for i, row in enumerate(rows)]
    return [_join_name(row) if i in cut else row for i, row in enumerate(rows)]


def _mostly_figures(row: Row) -> bool:
    if not row or row[0].startswith("#"):
        return False
    figures = sum(cell[-1:].isdecimal() for cell in row)
    return 2 * figures >= len(row) or (figures > 1 and is_number(row[-1]) and is_number(row[-2]))


def _join_name(row: Row) -> Row:
    words = next((i for i, cell in enumerate(row) if is_data(cell)), 0)
    return [" ".join(row[:words]), *row[words:]] if words > 1 else row


def _sniff(lines: list[str], decimal: str | None) -> str | None:
    """The delimiter that makes the most data of a sample of lines; None for a single column."""
    sample = [line[:_SNIFFED_LENGTH] for line in spread(lines, 60) if line.strip()]
    if len(sample) < 20:
        sample = list(spread([line[:_SNIFFED_LENGTH] for line in lines if line.strip()], 60))
    sample = [line for line in sample if not line.lstrip().startswith("#")] or sample
    shares = {
        mark: [_data_share(line, mark) for line in sample]
        for mark in ("\t", ";", "|", ",", WIDE_SPACES, SPACES)
    }
    counts = {mark: sum(share > 0 for share in found) for mark, found in shares.items()}
    alone = [line for line in sample if is_number(split_line(line, None)[0])]
    most = max(counts.values())
    # These three are never part of a number or a date.
    for mark in "\t;|":
        if counts[mark] and 2 * counts[mark] >= most and counts[mark] >= len(alone) / 4:
            # Some columns may be divided by spaces and the rest by tabs.
            mixed = mark == "\t" and sum(shares[SPACES]) > 0.95 * counts[mark] > sum(shares[mark])
            return SPACES if mixed and _has_spaced_numbers(sample) else mark
    best = max((",", WIDE_SPACES, SPACES), key=lambda mark: sum(shares[mark]))
    if best == SPACES and counts[WIDE_SPACES] >= 0.9 * most and _keeps_cells_whole(sample):
        best = WIDE_SPACES
    if len(alone) >= 0.7 * most and not _is_two_columns(lines, alone, best, decimal):
        return None if alone else next((m for m in "\t;|," if m in "".join(sample[:1])), None)
    return best


def _data_share(line: str, delimiter: str) -> float:
    if delimiter not in line:
        return 0.0
    cells = [cell.strip() for cell in split_line(line, delimiter)]
    filled = [cell for cell in cells if cell][:20]
    return sum(map(is_data, filled)) / len(filled) if filled and len(cells) > 1 else 0.0


def _has_spaced_numbers(sample: list[str]) -> bool:
    return 2 * sum(bool(re.match(r"\s*\d+ +\d+ +\d+ +\d+\t", line)) for line in sample) > len(
        sample
    )


def _keeps_cells_whole(sample: list[str]) -> bool:
    """Whether splitting only on wide gaps leaves no two numbers in one cell."""
    cells = [cell for line in sample for cell in split_line(line, WIDE_SPACES)]
    return not any(re.search(r"\d [-\d]", cell) and not is_data(cell) for cell in cells)


def _is_two_columns(lines: list[str], alone: list[str], mark: str, decimal: str | None) -> bool:
    """Tell 1962,1453 (a year and a flood) from 784,5 and 1 453 (one number)."""
    pieces = [split_line(line, mark) for line in alone]
    firsts = [int(row[0]) for row in pieces if len(row) > 1 and row[0].strip().isdecimal()]
    first_data = next((i for i, line in enumerate(lines) if is_number(line.strip())), 0)
    above = [line for line in lines[:first_data] if line.strip()]
    header = split_line(above[-1], mark) if above else []
    if len(header) > 1 and heading(header[0]).only("year", "index", "station", "date"):
        return True
    if not firsts or (decimal == "," and mark == ","):
        return False
    if len(header) == 2 and mark == "," and not is_unit(header[1]) and header[1][:1] != " ":
        return True
    ordered = firsts in (sorted(set(firsts)), sorted(set(firsts), reverse=True))
    if all(1700 <= first <= 2100 for first in firsts) and len(firsts) > 0.7 * len(alone):
        return ordered or not above
    return ordered and len(firsts) == len(alone) > 2 and firsts[0] <= 1 and firsts[-1] <= len(lines)
