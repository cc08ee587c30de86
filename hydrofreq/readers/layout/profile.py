"""What is known of one column: what its header says, and what its cells hold.

Each fact is worked out when it is first asked for, and once.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.cells.column import sampled_rows
from hydrofreq.readers.cells.counted_time import are_decimal_years
from hydrofreq.readers.cells.dates import NO_YEAR, are_months, is_date, is_span, parse_year
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.units import unit_quantity, without_unit
from hydrofreq.readers.cells.vocabulary import HeaderMeaning
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.table import InputTable

TIME_WORDS = ("year", "date", "month", "day", "time")
# Fewer rows than this can look like anything.
_FEWEST = 8
_MOST = 5000
# Beyond this many columns, a plain name over numbers is a station.
EXAMINED = 60


class Profile:
    def __init__(self, table: InputTable, index: int, meaning: HeaderMeaning | None = None) -> None:
        self.table, self.index, self.header = table, index, table.header[index]
        self.meaning = meaning or table.meaning(index)
        self.says, self.says_only = self.meaning.means, self.meaning.only
        self.column = table.columns[index]

    @cached_property
    def name(self) -> str:
        return fold(without_unit(self.header))

    @cached_property
    def words(self) -> set[str]:
        return set(re.findall(r"[^\W_]+", fold(self.header)))

    @cached_property
    def quantity(self) -> str | None:
        return self.meaning.quantity or unit_quantity(self.meaning.unit)

    @property
    def is_name(self) -> bool:
        """Whether the header is a station's name, or words that the vocabulary lacks."""
        return self.meaning.named and self.meaning.meanings <= {"label", "station"}

    @property
    def is_proper_name(self) -> bool:
        return len(self.header) > 2 and (self.header.istitle() or self.header.isdecimal())

    def mostly(self, test: Callable[[str], object], share: float = 0.6) -> bool:
        cells = self.column.filled
        return bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)

    def within(self, low: int, high: int, share: float = 0.9) -> bool:
        """Whether it holds whole numbers in this range."""
        return self.mostly(lambda cell: low <= parse_year(cell) <= high, share)

    @property
    def empty(self) -> bool:
        return not self.column.filled

    @property
    def last(self) -> bool:
        """Whether every column after it is empty."""
        return not any(other.filled for other in self.table.columns[self.index + 1 :][:40])

    @cached_property
    def numbers(self) -> bool:
        if self.index >= EXAMINED and is_number(self.column[len(self.column) // 2]):
            return True
        return self.mostly(is_number, 0.5)

    @cached_property
    def dates(self) -> bool:
        """Bare numbers are dates only where the header says so, or where they advance."""
        cells, headed = self.column.filled, self.table.has_header
        if self.mostly(is_span):
            return False
        timed = self.says("year", "date", "time") or (self.index == 0 and not headed)
        if timed and are_decimal_years(cells):
            return len(self.table.header) > 1
        if self.says_only("date") and self.mostly(re.compile(r"\d{5}(\..*)?").fullmatch):
            return True
        if self.says("date", "time", "day"):
            return self.mostly(is_date) or are_months(cells)
        advances = not headed or len(set(cells)) > max(5, len(cells) / 2)
        if advances and len(cells) >= 24 and are_months(cells):
            return True
        return len(set(cells)) > 1 and self.mostly(
            lambda cell: (advances or not cell.isdecimal()) and is_date(cell)
        )

    @cached_property
    def usual_step(self) -> float:
        """From one whole number to the next."""
        steps = np.abs(np.diff(self.column.whole[:2000]))
        return float(np.median(steps)) if len(steps) else 1.0

    @cached_property
    def cycles(self) -> bool:
        """Whether it counts up and starts again, as months, days and hours do."""
        whole = self.column.whole[:20_000]
        whole = whole[whole != NO_YEAR]
        steps = np.abs(np.diff(whole))
        steps = steps[steps > 0]
        if len(steps) < _FEWEST or whole.min() < 0 or whole.max() > 366:
            return False
        if len(counted := np.unique(whole)) in (12, 31, 365, 366) and counted[-1] == len(counted):
            return len(whole) >= 2 * len(counted) or bool(np.mean(steps == 1) > 0.7)
        return bool(np.bincount(steps).max() > 0.7 * len(steps))

    @cached_property
    def _sample(self) -> list[str]:
        return self.column.sample(_MOST // 5 if len(self.column) > _MOST else _MOST)

    @cached_property
    def variety(self) -> int:
        """How many different cells it has, in a large sample."""
        return len(set(self._sample) - {""})

    @property
    def repeats(self) -> bool:
        return 2 * self.variety <= len(self._sample)

    @cached_property
    def sparse(self) -> bool:
        """Whether it has only a few cells, as of a sum worked out beside the table."""
        blank = self.column.rows_where(lambda cell: not cell)
        return 20 * int(np.count_nonzero(~blank)) < len(blank)

    @cached_property
    def runs(self) -> int:
        return 1 + int(np.count_nonzero(self.column.codes[1:] != self.column.codes[:-1]))

    @property
    def in_blocks(self) -> bool:
        """Whether it keeps one cell for many rows, as a station's number does."""
        return 5 * self.runs <= len(self.column)

    @cached_property
    def values(self) -> Array:
        """Its first numbers and a spread of the rest, NaN where there is none."""
        count = len(self.column)
        column = self.column
        if count > _MOST:
            rows = np.union1d(np.arange(_MOST // 2), sampled_rows(count, _MOST // 10))
            column = column.take(rows)
        return column.numbers(self.table.likely_decimal)

    @cached_property
    def known(self) -> Array:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def varies(self) -> bool:
        """Whether most of its numbers differ, apart from the dry days of a rain gauge."""
        cells = [cell for cell in self.column.filled if cell.strip("0.,")]
        return 2 * len(set(filter(is_number, cells))) > len(cells)

    @cached_property
    def codes(self) -> bool:
        """A few whole numbers, over and over."""
        if len(set(self.column.filled)) > 5:
            return False
        different = np.unique(self.known)
        few = 0 < len(different) <= min(5, len(self.known) / 6)
        return few and len(self.column) >= _FEWEST and not (different % 1).any()

    @cached_property
    def bookkeeping(self) -> bool:
        """A constant, a counter, a rank, a plotting position or a time."""
        if len(values := self.known[:200]) < 3:
            return False
        steps = np.diff(values)
        counts = ((steps == 1) | (values[1:] == values[0])).all()
        if counts and values[0] in (0, 1) and values.max() > 1:
            return True
        if len(values) > 3 and not steps.any():
            # Nothing but zeros may be a dry river.
            return bool(values[0]) and bool((self.known == values[0]).all())
        if len(values) < _FEWEST:
            return False
        if 1700 < values.min() < values.max() - 5 < 2200:
            return bool(np.mean((steps > 0) & (steps < 2)) > 0.8)
        if values.min() >= 1e7 and self.mostly(is_date, 1):
            return True
        # Ranks, plotting positions and return periods are evenly spaced, or their reciprocals are.
        ordered = np.sort(values)
        if ordered[0] < 1e-9 or ordered[-1] > 1e9:
            return False
        spacings = (np.diff(ordered), -np.diff(1 / ordered))
        return any(gaps.min() > 0 and np.ptp(gaps) < 0.15 * gaps.mean() for gaps in spacings)

    @cached_property
    def derived(self) -> bool:
        """A running total, or a value kept for months, as a year's maximum is beside its days."""
        steps = np.diff(self.known[self.known != 0])
        if len(steps) > 200 and 100 * np.count_nonzero(steps) < len(steps):
            return True
        return len(self.column) > 200 and (steps > 0).sum() > max(20, 20 * (steps < 0).sum())

    def proportional_to(self, other: Profile) -> bool:
        both = (self.values > 0) & (other.values > 0)
        gaps = np.log(self.values[both]) - np.log(other.values[both])
        return len(gaps) >= _FEWEST and bool(np.mean(abs(gaps - np.median(gaps)) < 0.02) > 0.9)

    def summarises(self, others: list[Profile]) -> bool:
        """Whether it is, to within rounding, the sum, mean or extreme of these in most rows."""
        if len(others) < 2 or not len(self.known):
            return False
        cells = np.ma.masked_invalid([other.values for other in others])
        known = ~np.isnan(self.values)
        return any(
            np.isclose(summary.filled(0)[known], self.known, rtol=0.01).mean() > 0.7
            for summary in (cells.sum(0), cells.mean(0), cells.max(0), cells.min(0))
        )
