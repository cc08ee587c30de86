"""The rows of a long text, tokenised by pandas into columns with no Python object for a cell."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.readers.cells.column import Column, Stamps, Text, Typed
from hydrofreq.readers.cells.numbers import DecimalMark, infer_decimal
from hydrofreq.readers.source.grid import SPACES, WIDE_SPACES, Grid, Row, split_text
from hydrofreq.readers.source.limits import check_limit

_CHUNK_BYTES, _FEWEST_ROWS = 4_000_000, 5000
_FEWEST_LINES, _FIRST_LINES, _FIRST_LENGTH = 60, 2000, 200_000
_WIDEST_CELL = 512
_MOST_KINDS = 100_000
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


def ends_of(text: str, path: str, decimal: str | None) -> Ends | None:
    """None for a text of few lines."""
    count = text.count("\n") + 1
    check_limit(path, "rows", count)
    starts, head = {1: 0, count + 1: len(text) + 1}, 1
    while head < _FEWEST_LINES or (head < _FIRST_LINES and starts[head] < _FIRST_LENGTH):
        starts[head + 1] = text.find("\n", starts[head]) + 1
        head += 1
    if count < head + 2 * _FEWEST_LINES:
        return None
    for line in range(count, count - _FEWEST_LINES, -1):
        starts[line] = text.rfind("\n", 0, starts[line + 1] - 1) + 1
    grid = split_text(text[: starts[head]] + text[starts[line] :], path, decimal)
    lines = [number if number < head else number + line - head for number in grid.lines]
    return Ends(replace(grid, lines=lines), head, starts)


class _Slice(io.TextIOBase):
    """Part of a text as a file, without a copy."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self._text, self._at, self._end = text, start, end

    def read(self, size: int | None = -1) -> str:
        start = self._at
        self._at = self._end if size is None or size < 0 else min(start + size, self._end)
        return self._text[start : self._at]


def columns_between(
    text: str, start: int, end: int, delimiter: str | None, sample: Sequence[Row]
) -> list[Column] | None:
    """A row for each line of `text[start:end]`, as wide as the rows of `sample`.

    None where a row is wider or spans lines, or where spaces do not show which cell is missing:
    such a text is left to the reader of short files, which says what is wrong and where.
    """
    end = min(end, len(text))
    cells = list(zip(*sample, strict=True))
    widths = [8 * (max(len(cell.encode()) for cell in column) // 8 + 2) for column in cells]
    parts = None
    while parts is None and max(widths) <= _WIDEST_CELL:
        try:
            parts = _tokenised(_Slice(text, start, end), delimiter, widths, cells)
        except (ValueError, Warning):
            return None
    if parts is None:
        return None
    columns = [
        Stamps(*map(_column, own)) if len(own) == 2 else _typed(own[0], sample)
        for own, sample in zip(parts, cells, strict=True)
    ]
    if len(columns[0]) != text.count("\n", start, end - 1) + 1:
        return None
    if delimiter in (SPACES, WIDE_SPACES):
        first, last = (columns[i].opening_with(lambda cell: not cell) for i in (0, -1))
        return None if len(columns) > 2 and (last & ~first).any() else columns
    # Some versions of pandas drop the surplus cells of a chunk's first row.
    bare = delimiter and text.find('"', start, end) < 0
    surplus = bare and text.count(delimiter or "", start, end) > len(columns[0]) * (
        len(columns) - 1
    )
    return None if surplus else columns


def _tokenised(
    file: _Slice, delimiter: str | None, widths: list[int], sample: Sequence[Row]
) -> list[list[Coded]] | None:
    """Each column, or its days and its clocks. None if a cell was cut: `widths` are then wider."""
    import pandas as pd

    chunks: list[list[list[Coded]]] = [[] for _ in widths]
    cuts = [_clock_start(cells) for cells in sample]
    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        for chunk in pd.read_csv(
            file,
            sep=r"\s+" if delimiter in (SPACES, WIDE_SPACES) else delimiter or "\x1f",
            names=range(len(widths)),
            dtype={i: f"S{width}" for i, width in enumerate(widths)},
            index_col=False,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=max(_FEWEST_ROWS, _CHUNK_BYTES // sum(widths)),
        ):
            for i, width in enumerate(widths):
                letters = np.asarray(chunk[i], f"S{width}").view(np.uint8).reshape(-1, width)
                if letters[:, -1].any():
                    widths[i] *= 4
                    return None
                parts = [letters] if cuts[i] is None else _days_and_clocks(letters, cuts[i])
                chunks[i].append([_factorised(part) for part in parts])
    return [[_joined(part) for part in zip(*own, strict=True)] for own in chunks]


def _clock_start(cells: Row) -> int | None:
    """Where the time of day starts in these cells: 0 if that varies, None if they have none."""
    filled = [cell for cell in cells if cell]
    if filled and all(map(_COMPACT.fullmatch, filled)):
        return 8
    return 0 if filled and sum(map(bool, map(_CLOCK.fullmatch, filled))) > len(cells) / 2 else None


def _days_and_clocks(letters: Array, start: int | None) -> list[Array]:
    starts: Array = np.array([start])
    if not start:
        colons = (letters == ord(":")).argmax(axis=1)
        # The clock keeps the space or the T before its hour, which has one digit or two.
        two_digits = letters[np.arange(len(letters)), colons - 2] - ord("0") <= 9
        starts = np.where(colons > 7, colons - 2 - two_digits, letters.shape[1])
    days, clocks = letters.copy(), np.zeros_like(letters)
    for cut in np.flatnonzero(np.bincount(starts)).tolist():
        rows = slice(None) if starts.min() == starts.max() else starts == cut
        days[rows, cut:], clocks[rows, : letters.shape[1] - cut] = 0, letters[rows, cut:]
    return [days, clocks]


def _factorised(letters: Array) -> Coded:
    """Cells are compared eight bytes at a time, as whole numbers."""
    import pandas as pd

    first, *others = letters.view(np.uint64).T
    codes = pd.factorize(first)[0]
    for word in (word for word in others if word.any()):
        own, different = pd.factorize(word)
        codes = pd.factorize(codes * len(different) + own)[0]
    rows = np.empty(codes.max() + 1, np.intp)
    rows[codes] = np.arange(len(codes))
    return letters[rows], codes.astype(np.min_scalar_type(len(rows)))


def _joined(chunks: Sequence[Coded]) -> Coded:
    kinds, numbers = _factorised(np.concatenate([kinds for kinds, _ in chunks]))
    parts = np.split(numbers, np.cumsum([len(kinds) for kinds, _ in chunks]))
    codes = np.concatenate([own[codes] for own, (_, codes) in zip(parts, chunks, strict=False)])
    return kinds.view(f"S{kinds.shape[1]}").ravel(), codes


def _column(coded: Coded) -> Column:
    kinds, codes = Text([kind.decode().rstrip() for kind in coded[0].tolist()]).coded
    return Column(kinds, codes.astype(coded[1].dtype)[coded[1]])


def _typed(coded: Coded, sample: Row) -> Column:
    """Numbers that are nearly all different are not worth keeping as text."""
    kinds, codes = coded
    plain = len(kinds) > _MOST_KINDS and not kinds.tobytes().translate(None, b"\x000123456789.-+eE")
    if plain and infer_decimal(sample, ";") == DecimalMark("."):
        try:
            return Typed(np.where(kinds == b"", b"nan", kinds).astype(float)[codes])
        except ValueError:
            pass
    return _column(coded)
