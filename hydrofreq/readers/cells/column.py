"""A column of a table: text, numbers or times, which all answer the same questions.

Text is parsed once for each different cell. Numbers and times that came typed stay as they are,
and only a sample of them, or a cell that a message quotes, is ever written out.
"""

from __future__ import annotations

import datetime
import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.readers.cells.dates import NO_YEAR, Dates, parse_dates, parse_year
from hydrofreq.readers.cells.numbers import Exact, is_missing, parse_numbers, without_sentinels
from hydrofreq.readers.cells.vocabulary import month_number

_GOLDEN = 0.618033988749895


@functools.lru_cache(maxsize=16)
def sampled_rows(length: int, count: int) -> Sequence[int]:
    """About `count` rows, at uneven steps that cannot fall in with the hours or the months."""
    if length < 2 * count:
        return range(length)
    return [int((i + i * _GOLDEN % 1) * length / count) for i in range(count)]


class Column:
    """Each row holds one of `kinds`, the different cells, by its number in `codes`."""

    def __init__(self, kinds: Sequence[str], codes: Integers) -> None:
        self.coded = kinds, codes

    def __len__(self) -> int:
        return len(self.coded[1])

    def __getitem__(self, row: int) -> str:
        return self.coded[0][self.coded[1][row]]

    @property
    def kinds(self) -> Sequence[str]:
        return self.coded[0]

    @property
    def codes(self) -> Integers:
        """Equal where the cells are equal."""
        return self.coded[1]

    def cells(self) -> list[str]:
        return list(map(self.kinds.__getitem__, self.codes.tolist()))

    @property
    def spellings(self) -> Sequence[str]:
        """Cells that show how its numbers are written."""
        return self.kinds

    def take(self, rows: Integers) -> Column:
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.kinds)) > 0
        kinds = [self.kinds[i] for i in np.flatnonzero(used).tolist()]
        return Column(kinds, (np.cumsum(used) - 1).astype(codes.dtype)[codes])

    def recoded(self, change: Callable[[str], str]) -> Column:
        kinds, codes = Text(list(map(change, self.kinds))).coded
        return Column(kinds, codes.astype(np.min_scalar_type(len(kinds)))[self.codes])

    def each(self, read: Callable[[str], Any], dtype: Any = bool) -> Array:
        """What `read` makes of each row's cell."""
        return np.fromiter(map(read, self.kinds), dtype, len(self.kinds))[self.codes]

    def rows_where(self, test: Callable[[str], bool]) -> Mask:
        """The rows that pass a test which no number or time passes, such as being blank."""
        passed = np.fromiter(map(test, self.kinds), bool, len(self.kinds))
        return passed[self.codes] if passed.any() else np.zeros(len(self), bool)

    def sample(self, count: int = 60) -> list[str]:
        return [self[row] for row in sampled_rows(len(self), count)]

    @functools.cached_property
    def filled(self) -> list[str]:
        """A sample of the cells that are not marked as missing."""
        cells = [cell for cell in self.sample() if not is_missing(cell)]
        return cells or [cell for cell in self.kinds[:200] if not is_missing(cell)]

    @functools.cached_property
    def whole(self) -> Integers:
        """Years, days and the like, and months by number or name; NO_YEAR for any other cell."""
        return self.each(_whole, np.int32)

    def numbers(self, mark: str) -> Array:
        """NaN where a cell is no number."""
        return parse_numbers(self.kinds, mark)[0][self.codes]

    def dates(self, order: str | None, custom: str | None) -> Dates:
        return parse_dates(self.kinds, order, custom).take(self.codes)


def _whole(cell: str) -> int:
    return (not cell.isdecimal() and month_number(cell)) or parse_year(cell)


class Text(Column):
    """Cells as a file or a sheet gave them."""

    def __init__(self, cells: Sequence[str]) -> None:
        self._cells = cells

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, row: int) -> str:
        return self._cells[row]

    @functools.cached_property
    def coded(self) -> tuple[Sequence[str], Integers]:  # type: ignore[override]
        numbers = {cell: i for i, cell in enumerate(dict.fromkeys(self._cells))}
        return list(numbers), np.fromiter(map(numbers.get, self._cells), np.int32, len(self))

    def cells(self) -> list[str]:
        return list(self._cells)

    @property
    def spellings(self) -> Sequence[str]:
        return self._cells

    def take(self, rows: Integers) -> Column:
        return Text([self._cells[row] for row in rows.tolist()])

    def dates(self, order: str | None, custom: str | None) -> Dates:
        return parse_dates(self._cells, order, custom)


class Typed(Column):
    """Numbers with NaN, or datetime64[s] with NaT, where a cell is blank. `offsets` are those of
    the times from UTC, in seconds."""

    def __init__(self, values: Array, offsets: Integers | None = None) -> None:
        self.values, self.offsets = values, offsets

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, row: int) -> str:
        return cell_of(self.values[row])

    @functools.cached_property
    def _distinct(self) -> tuple[Array, Integers]:
        return np.unique(self.values, return_inverse=True)

    @functools.cached_property
    def coded(self) -> tuple[Sequence[str], Integers]:  # type: ignore[override]
        return list(map(cell_of, self._distinct[0])), self.codes

    @property
    def codes(self) -> Integers:
        return self._distinct[1]

    @property
    def spellings(self) -> Sequence[str]:
        return self.filled

    def take(self, rows: Integers) -> Column:
        return Typed(self.values[rows], None if self.offsets is None else self.offsets[rows])

    def rows_where(self, test: Callable[[str], bool]) -> Mask:
        return (self.values != self.values) & test("")

    @property
    def holds_numbers(self) -> bool:
        return self.values.dtype.kind == "f"

    @functools.cached_property
    def whole(self) -> Integers:
        if not self.holds_numbers:
            return np.full(len(self), NO_YEAR)
        fits = (np.abs(self.values) < 100_000) & (self.values == np.round(self.values))
        return np.where(fits, self.values, NO_YEAR).astype(np.int32)

    def numbers(self, mark: str) -> Array:
        if not self.holds_numbers:
            return np.full(len(self), np.nan)
        return without_sentinels(np.where(np.isinf(self.values), np.nan, self.values))

    def dates(self, order: str | None, custom: str | None) -> Dates:
        if self.holds_numbers:
            return super().dates(order, custom)
        return Dates(self.values, offsets=self.offsets)


class Stamps(Column):
    """Millions of different times, as a few thousand days and the clocks that follow them."""

    def __init__(self, days: Column, clocks: Column) -> None:
        self.days, self.clocks = days, clocks

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, row: int) -> str:
        return self.days[row] + self.clocks[row]

    @functools.cached_property
    def coded(self) -> tuple[Sequence[str], Integers]:  # type: ignore[override]
        return Text([self[row] for row in range(len(self))]).coded

    def take(self, rows: Integers) -> Column:
        return Stamps(self.days.take(rows), self.clocks.take(rows))

    def rows_where(self, test: Callable[[str], bool]) -> Mask:
        return self.days.rows_where(test)

    def dates(self, order: str | None, custom: str | None) -> Dates:
        days = self.days.dates(order, custom)
        epoch = "19700101" if self.days.filled[0].isdecimal() else "1970-01-01"
        clocks = parse_dates([epoch + clock for clock in self.clocks.kinds], "dmy")
        since = (clocks.times - np.datetime64(0, "s"))[self.clocks.codes]
        return replace(
            days,
            times=days.times + since,
            other=None if days.other is None else days.other + since,
            offsets=None if clocks.offsets is None else clocks.offsets[self.clocks.codes],
        )


def cell_of(item: Any) -> str:
    """A typed value as the cell of a sheet."""
    if isinstance(item, float | int | np.number) and not isinstance(item, bool):
        return "" if math.isnan(item) else Exact(str(item).removesuffix(".0"))
    if isinstance(item, datetime.date):
        return item.isoformat().replace("NaT", "")
    return "" if item is None or str(item) in ("<NA>", "NaT") else str(item).strip()
