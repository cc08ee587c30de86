"""Long, regular series, read by way of an excerpt.

The ordinary reader is given the file's first lines, a spread of the rest, and one line for each
code or mark that occurs anywhere. From the times and values that it finds there, the columns are
learnt; they are then read whole with NumPy. Unless they give exactly what the ordinary reader
gave for the excerpt, `Irregular` is raised, and that reader is given the whole file.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.dates import DAY, from_parts
from hydrofreq.readers.source.columns import Block, CellSpans, Pattern, time_pattern
from hydrofreq.readers.source.document import Irregular, Place
from hydrofreq.readers.source.limits import check_limit

_FIRST_LINES = 2000
_SPREAD_LINES = 600
_BLOCK_LENGTH = 1 << 19
_LONGEST_CLOSE = 2000
_MOST_KINDS = 300
_MOST_COLUMNS = 40
# Marks for a gap lie at or below this, where a series with many negative values has few.
_LARGEST_MARK = -99.0
# Where the excerpt shows no decimal mark, the rest of the file may have none either.
_MARKS = ("\n", ".", ",")
# A year with its month and day, in one cell or three. A table of annual values has none.
_DATE = re.compile(r"\d{4}(?:\D{1,5}\d\d?){2}\D|(?:\d\d?\D{1,5}){2}\d{4}|\d{8}")
_UNITS = ("Y", "M", "D", "h", "m", "s")


@dataclass(eq=False)
class _Kinds:
    """The different cells met in a column, until there are too many for them to be codes."""

    keys: Array = field(default_factory=lambda: np.empty(0, np.uint64))
    few: bool = True

    def new_rows(self, cells: CellSpans) -> Integers:
        keys = cells.keys()
        rows = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
        rows = rows[~np.isin(keys[rows], self.keys, kind="sort")] if len(self.keys) else rows
        new, first = np.unique(keys[rows], return_index=True)
        self.keys = np.append(self.keys, new)
        self.few = len(self.keys) <= _MOST_KINDS
        return rows[first] if self.few else rows[:0]


@dataclass(frozen=True, eq=False)
class _Clock:
    """Where the year, month, day, hour, minute and second are: a column and a part of its cells.

    `idle` has the values seen in the other parts of those cells, such as a time zone.
    """

    patterns: dict[int, Pattern]
    places: list[tuple[int, int] | None]
    idle: dict[tuple[int, int], Integers]

    def times(self, block: Block) -> Array:
        parts = {i: block.column(i).parts(pattern) for i, pattern in self.patterns.items()}
        if not all(np.isin(parts[i][j], seen).all() for (i, j), seen in self.idle.items()):
            raise Irregular
        year, month, day, hour, minute, second = (
            parts[place[0]][place[1]].astype(np.int32) if place else np.zeros(1, np.int32)
            for place in self.places
        )
        # Each date is worked out once, for all the readings that follow under it.
        firsts = np.flatnonzero(np.diff((year * 10_000 + month) * 10_000.0 + day, prepend=-1))
        days = from_parts(year[firsts], month[firsts], day[firsts])
        clock = hour * 3600 + minute * 60 + second
        if np.isnat(days).any() or clock.max() > DAY or max(minute.max(), second.max()) > 59:
            raise Irregular
        # 24:00 closes the day that it is written under.
        seconds = np.minimum(clock, DAY - 1).astype("timedelta64[s]")
        return np.repeat(days, np.diff(firsts, append=block.rows)) + seconds


@dataclass(frozen=True, eq=False)
class _Values:
    """The column of values, and the keys of the cells that mark a gap in it."""

    column: int
    mark: str
    gaps: Array
    seen: Array

    def read(self, block: Block) -> Array:
        cells = block.column(self.column)
        values = cells.numbers(self.mark)
        odd = np.flatnonzero(~(values >= 0))
        keys = cells.select(odd).keys()
        if not (np.isin(keys, self.seen) | (values[odd] > _LARGEST_MARK)).all():
            raise Irregular
        values[odd[np.isin(keys, self.gaps)]] = np.nan
        return values


class Excerpt:
    """`text` is for the ordinary reader, which calls `extend` with each series that it finds.

    `extended` counts those calls.
    """

    def __init__(self, whole: str, path: str) -> None:
        self._whole, self._start, self._end = whole, 0, len(whole)
        for _ in range(_FIRST_LINES):
            self._start = whole.find("\n", self._start) + 1 or len(whole)
        # Closing lines without a figure, such as a note of the source, go with the excerpt.
        last = re.search(r"\n\D*\Z", whole[-_LONGEST_CLOSE:])
        self._end -= len(last[0]) if last else 0
        if self._start >= self._end:
            raise Irregular
        first = whole[: self._start]
        lines = first.split("\n")[-21:-1]
        self._delimiter, self._width = _shape(lines)
        if not _DATE.search(lines[-1][:2000]):
            raise Irregular
        self._blocks: list[Block] = []
        self._rows = self.extended = 0
        for block in self._split():
            self._blocks.append(block)
            self._rows += block.rows
            check_limit(path, "rows", _FIRST_LINES + self._rows)
            check_limit(path, "cells", self._rows * self._width)
        self._picked = "".join(self._pick())
        if "#" in self._picked:
            # The warning for a spreadsheet's #N/A lists its lines.
            raise Irregular
        self.text = first + self._picked + whole[self._end + 1 :]

    def _split(self) -> Iterator[Block]:
        start = self._start
        while start < self._end:
            end = self._whole.find("\n", start + _BLOCK_LENGTH, self._end)
            end = self._end if end < 0 else end
            yield Block(self._whole[start:end] + "\n", self._delimiter, self._width)
            start = end + 1

    def _pick(self) -> Iterator[str]:
        kinds = [(_Kinds(), _Kinds()) for _ in range(self._width)]
        each = max(2, _SPREAD_LINES * _BLOCK_LENGTH // max(self._end - self._start, _BLOCK_LENGTH))
        for block in self._blocks:
            # Uneven steps, which cannot fall in with the hours of the day.
            rows = [(np.linspace(0, 1, each) ** 1.1 * (block.rows - 1)).astype(np.int64)]
            for column, (codes, marks) in enumerate(kinds):
                cells = block.column(column) if codes.few or marks.few else None
                if cells and codes.few:
                    rows.append(codes.new_rows(cells))
                    marks.few = codes.few or not _are_times(cells)
                if cells and marks.few and not codes.few:
                    unusual = np.flatnonzero(cells.unusual())
                    rows.append(unusual[marks.new_rows(cells.select(unusual))])
            yield from map(block.line, np.unique(np.concatenate(rows)))

    def extend(self, values: Array, times: Array, place: Place) -> tuple[Array, Array, Place]:
        sample = Block(self._picked, self._delimiter, self._width)
        first = len(values) - sample.rows
        if first < _FIRST_LINES // 2:
            raise Irregular
        clock = self._find_clock(sample, times[first:])
        column = self._find_values(sample, values[first:])
        all_values, all_times = (np.empty(first + self._rows, a.dtype) for a in (values, times))
        all_values[:first], all_times[:first] = values[:first], times[:first]
        done = first
        for block in self._blocks:
            all_values[done : done + block.rows] = column.read(block)
            all_times[done : done + block.rows] = clock.times(block)
            done += block.rows
        self.extended += 1

        def line(i: int) -> str:
            number = _FIRST_LINES + 1 + i - first
            return place(i) if i < first else say("line {number}", number=number)

        return all_values, all_times, line

    def _find_clock(self, sample: Block, times: Array) -> _Clock:
        patterns: dict[int, Pattern] = {}
        parts: dict[tuple[int, int], Array] = {}
        for i in range(self._width):
            cells = sample.column(i)
            if pattern := time_pattern([cells.text(row) for row in range(sample.rows)]):
                patterns[i] = pattern
                parts |= {(i, j): part for j, part in enumerate(cells.parts(pattern))}
        places: list[tuple[int, int] | None] = []
        rows = times.astype(np.int64) % DAY != DAY - 1
        for wanted in _components(times[rows]):
            found = [key for key, part in parts.items() if np.array_equal(part[rows], wanted)]
            found = [key for key in found if key not in places]
            places.append(found[0] if found and wanted.any() else None)
        if None in places[:3]:
            raise Irregular
        used = {place[0] for place in places if place}
        idle = {k: np.unique(p) for k, p in parts.items() if k[0] in used and k not in places}
        clock = _Clock({i: patterns[i] for i in used}, places, idle)
        if not np.array_equal(clock.times(sample), times):
            raise Irregular
        return clock

    def _find_values(self, sample: Block, values: Array) -> _Values:
        found: dict[int, _Values] = {}
        for column, mark in itertools.product(range(self._width), _MARKS):
            keys = sample.column(column).keys()
            reading = _Values(column, mark, keys[np.isnan(values)], keys)
            try:
                if np.array_equal(reading.read(sample), values, equal_nan=True):
                    found.setdefault(column, reading)
            except Irregular:
                continue
        if len(found) != 1:
            raise Irregular
        return found.popitem()[1]


def _are_times(cells: CellSpans) -> bool:
    return bool(re.match(rb"\d+[-/:]\d", cells.text(0)))


def _shape(lines: list[str]) -> tuple[str, int]:
    """The delimiter that these lines share, and their number of cells."""
    for delimiter in "\t;|, ":
        widths = {len(line.split(None if delimiter == " " else delimiter)) for line in lines}
        if len(widths) == 1 and 1 < min(widths) <= _MOST_COLUMNS:
            return delimiter, widths.pop()
    raise Irregular


def _components(times: Array) -> list[Integers]:
    """The year, month, day, hour, minute and second of each time."""
    floors = [times.astype(f"datetime64[{unit}]") for unit in _UNITS]
    within = [(fine - coarse).astype(np.int64) for coarse, fine in itertools.pairwise(floors)]
    return [floors[0].astype(np.int64) + 1970, within[0] + 1, within[1] + 1, *within[2:]]
