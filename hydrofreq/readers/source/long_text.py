"""The rows of a long text as columns, with no Python object for a cell.

NumPy tokenises it a block at a time. pandas is quicker by the row, but its import costs as much
time as a million rows, and more memory: see benchmarks/reading.py.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.readers.cells.column import Column, Stamps, Typed
from hydrofreq.readers.cells.numbers import DecimalMark, infer_decimal
from hydrofreq.readers.source.grid import SPACES, WIDE_SPACES, Grid, Row, split_line, split_text

_FEWEST_LINES, _FIRST_LINES, _FIRST_LENGTH = 60, 1000, 100_000
_BLOCK_LENGTH = 1 << 20
_WIDEST_CELL = 200
_MOST_KINDS = 20_000
_CLOCK = re.compile(r"\d{1,4}[-/. ]\w+[-/. ]\d+,?[ T]\d\d?:\d\d.*")
_COMPACT = re.compile(r"(?:19|20)\d\d[01]\d[0-3]\d[T_ ]?[0-2]\d[0-5]\d\w*")

Coded = tuple[Array, Integers]
"""The different cells, as bytes, and the number of each row's."""


@dataclass(frozen=True, eq=False)
class Ends:
    """A text's first `head` lines and its last few, and where each of them starts."""

    grid: Grid
    head: int
    starts: dict[int, int]


def ends_of(text: str, path: str, decimal: str | None, delimiter: str | None) -> Ends | None:
    """None for a text of few lines."""
    count = text.count("\n") + 1
    starts, head = {1: 0, count + 1: len(text) + 1}, 1
    while head < _FEWEST_LINES or (head < _FIRST_LINES and starts[head] < _FIRST_LENGTH):
        starts[head + 1] = text.find("\n", starts[head]) + 1
        head += 1
    if count < head + 2 * _FEWEST_LINES:
        return None
    for line in range(count, count - _FEWEST_LINES, -1):
        starts[line] = text.rfind("\n", 0, starts[line + 1] - 1) + 1
    grid = split_text(text[: starts[head]] + text[starts[line] :], path, decimal, delimiter)
    lines = [number if number < head else number + line - head for number in grid.lines]
    return Ends(replace(grid, lines=lines), head, starts)


def columns_between(
    text: str, start: int, end: int, delimiter: str | None, sample: Sequence[Row]
) -> list[Column] | None:
    """A row for each line of `text[start:end]`, as wide as the rows of `sample`.

    None where a row is wider or spans lines, or where spaces do not show which cell is missing:
    such a text is left to the reader of short files, which says what is wrong and where.
    """
    cells = list(zip(*sample, strict=True))
    widths = [max(len(cell.encode()) for cell in column) + 4 for column in cells]
    cuts = [_clock_start(column) for column in cells]
    coded: list[list[list[Coded]]] = [[] for _ in cells]
    for block in _blocks(text, start, end, _BLOCK_LENGTH * (1 + len(cells) // 20)):
        columns = _by_numpy(block, delimiter, widths) or _line_by_line(block, delimiter, len(cells))
        if columns is None:
            return None
        for i, (column, cut) in enumerate(zip(columns, cuts, strict=True)):
            widths[i] = max(widths[i], column.itemsize)
            parts = [column] if cut is None else _days_and_clocks(column, cut)
            coded[i].append([_factorised(part) for part in parts])
    joined = ([_joined(part) for part in zip(*own, strict=True)] for own in coded)
    return [
        Stamps(*map(_column, own)) if len(own) == 2 else _typed(own[0], some)
        for own, some in zip(joined, cells, strict=True)
    ]


def _blocks(text: str, start: int, end: int, length: int) -> Iterator[str]:
    while start < min(end, len(text)):
        stop = text.find("\n", start + length, end) + 1 or end
        yield text[start:stop].removesuffix("\n")
        start = stop


def _by_numpy(block: str, delimiter: str | None, widths: list[int]) -> list[Array] | None:
    """None unless every line has all its cells, and none is too long for its width."""
    spaced = delimiter in (SPACES, WIDE_SPACES)
    if (spaced and not block.isascii()) or (delimiter and f'{delimiter} "' in block):
        return None
    try:
        with warnings.catch_warnings(action="error"):
            rows = np.loadtxt(
                io.BytesIO(block.encode()),
                [("", f"S{width}") for width in widths],
                comments=None,
                delimiter=None if spaced else delimiter or "\x1f",
                encoding="latin1",
                quotechar='"',
                ndmin=1,
            )
    except (ValueError, Warning):
        return None
    last_bytes = _letters(rows)[:, np.cumsum(widths) - 1]
    whole = len(rows) == block.count("\n") + 1 and not last_bytes.any()
    return [rows[name] for name in rows.dtype.names or ()] if whole else None


def _line_by_line(block: str, delimiter: str | None, width: int) -> list[Array] | None:
    rows = []
    for line in block.split("\n"):
        row = split_line(line, delimiter)
        short = delimiter in (SPACES, WIDE_SPACES) and 1 < len(row) < width
        if line.startswith("# "):
            row = [" ".join(row)] if short or len(row) > width else row
        elif short or any(row[width:]) or line.count('"') % 2:
            return None
        cells = (cell.encode()[:_WIDEST_CELL] for cell in row[:width])
        rows.append([*cells, *[b""] * (width - len(row))])
    return [np.array(column) for column in zip(*rows, strict=True)]


def _letters(cells: Array) -> Array:
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)


def _clock_start(cells: Row) -> int | None:
    """Where the time of day starts in these cells: 0 if that varies, None if they have none."""
    if all(map(_COMPACT.fullmatch, cells)):
        return 8
    return 0 if sum(map(bool, map(_CLOCK.fullmatch, cells))) > len(cells) / 2 else None


def _days_and_clocks(cells: Array, start: int | None) -> list[Array]:
    letters = _letters(cells.astype(f"S{max(cells.itemsize, 10)}"))
    width, starts = letters.shape[1], np.array([start])
    if not start:
        colons = (letters == ord(":")).argmax(axis=1)
        # The clock keeps the space or the T before its hour, which has one digit or two.
        two_digits = letters[np.arange(len(letters)), colons - 2] - ord("0") <= 9
        starts = np.where(colons > 7, colons - 2 - two_digits, width)
    days, clocks = letters.copy(), np.zeros_like(letters)
    for cut in np.flatnonzero(np.bincount(starts)).tolist():
        rows = slice(None) if starts.min() == starts.max() else starts == cut
        days[rows, cut:], clocks[rows, : width - cut] = 0, letters[rows, cut:]
    return [part.view(f"S{width}").ravel() for part in (days, clocks)]


def _factorised(cells: Array) -> Coded:
    """Cells are compared eight bytes at a time, as whole numbers, and a run of one cell once."""
    words = _letters(cells.astype(f"S{-(-cells.itemsize // 8) * 8}")).view(np.uint64).T
    first, *others = [words[0], *(word for word in words[1:] if word.any())]
    changes = np.logical_or.reduce([word[1:] != word[:-1] for word in (first, *others)])
    runs = np.flatnonzero(np.append(True, changes))
    keys = first[runs]
    for word in others:
        keys = _numbered(keys) * len(runs) + _numbered(word[runs])
    codes = _numbered(keys)
    rows = np.empty(codes.max() + 1, np.intp)
    rows[codes] = runs
    lengths = np.diff(runs, append=len(cells))
    return cells[rows], codes.astype(np.min_scalar_type(len(rows))).repeat(lengths)


def _numbered(keys: Array) -> Integers:
    return np.unique(keys, return_inverse=True)[1]


def _joined(blocks: Sequence[Coded]) -> Coded:
    kinds, numbers = _factorised(np.concatenate([kinds for kinds, _ in blocks]))
    parts = np.split(numbers, np.cumsum([len(kinds) for kinds, _ in blocks]))
    return kinds, np.concatenate(
        [own[codes] for own, (_, codes) in zip(parts, blocks, strict=False)]
    )


def _column(coded: Coded) -> Column:
    return Column(b"\n".join(coded[0].tolist()).decode(errors="ignore").split("\n"), coded[1])


def _typed(coded: Coded, sample: Row) -> Column:
    """Numbers with a decimal point are not worth keeping as text, if they are very many."""
    kinds, codes = coded
    if ((stripped := np.char.strip(kinds)) != kinds).any():
        kinds, numbers = _factorised(stripped)
        codes = numbers[codes]
    plain = not kinds.tobytes().translate(None, b"\x000123456789.-+eE")
    pointed = len(kinds) > _MOST_KINDS and any("." in cell for cell in sample)
    if plain and pointed and infer_decimal(sample, ";") == DecimalMark("."):
        try:
            return Typed(np.where(kinds == b"", b"nan", kinds).astype(float)[codes])
        except ValueError:
            pass
    column = _column((kinds, codes))
    # Only the spaces of ASCII have been stripped.
    return column if kinds.tobytes().isascii() else column.recoded(str.strip)
