"""What a column holds, whatever it is called: measurements, or constants, counters and codes."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.cells.dates import is_date
from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_numbers
from hydrofreq.readers.layout.table import TextTable

# Fewer rows than this can look like anything.
_FEWEST = 8
_MOST = 5000


def filled(table: TextTable, column: int, count: int = 60) -> list[str]:
    """A sample of the cells that are not marked as missing."""
    return [cell for cell in table.sample(column, count) if not is_missing(cell)]


def mostly(flags: Sequence[bool], share: float = 0.6) -> bool:
    return bool(flags) and sum(flags) >= share * len(flags)


def variety(table: TextTable, column: int) -> int:
    """How many different cells a column has, in a large sample."""
    return len(set(table.sample(column, _MOST)) - {""})


def holds_numbers(table: TextTable, column: int) -> bool:
    cells = filled(table, column, 20) or [c for c in set(table.column(column)) if not is_missing(c)]
    return mostly([is_number(cell) for cell in cells], 0.5)


def is_aside(table: TextTable, column: int) -> bool:
    """Whether a column has only a few cells, as of a sum worked out beside the table."""
    cells = table.sample(column, _MOST)
    return 20 * (len(cells) - cells.count("")) < len(cells)


def is_derived(table: TextTable, column: int) -> bool:
    """Whether a column is a running total, or keeps each value for months as a year's maximum
    does beside its days."""
    cells = [row[column] for row in table.rows[:_MOST] if row[column].strip("0.")]
    if len(cells) > 200 and 100 * sum(1 for _ in itertools.groupby(cells)) < len(cells):
        return True
    steps = np.diff(_numbers(cells))
    return len(table.rows) > 200 and (steps > 0).sum() > max(20, 20 * (steps < 0).sum())


def are_proportional(table: TextTable, one: int, other: int) -> bool:
    mark = table.decimal_of([one, other]).mark or "."
    first, second = (parse_numbers(table.sample(i, 200), mark)[0] for i in (one, other))
    both = (first > 0) & (second > 0)
    gaps = np.log(first[both]) - np.log(second[both])
    return len(gaps) >= _FEWEST and bool(np.mean(abs(gaps - np.median(gaps)) < 0.02) > 0.9)


def is_no_measurement(table: TextTable, column: int, stations: Sequence[int] = ()) -> bool:
    """Whether a column is a constant of each station, a code, a counter, a rank or a time."""
    if len(table.rows) < _FEWEST:
        return _counts_rows(_numbers(table.column(column)))
    return (
        _is_constant(table, column, stations)
        or _is_code(table, column)
        or _is_sequence(table, column)
    )


def _numbers(cells: Sequence[str]) -> Array:
    values = parse_numbers([cell.replace(",", ".") for cell in cells], ".")[0]
    return values[~np.isnan(values)]


def _is_constant(table: TextTable, column: int, stations: Sequence[int]) -> bool:
    """As an id or a coordinate is. Nothing but zeros may be a dry river."""
    for rows in (table.rows[:_FEWEST], table.rows):
        pairs = {(*(row[i] for i in stations), row[column]) for row in rows}
        if len(pairs) > len({pair[:-1] for pair in pairs}):
            return False
    return 2 * len(pairs) <= len(table.rows) and bool(_numbers([p[-1] for p in pairs]).any())


def _is_code(table: TextTable, column: int) -> bool:
    """A few whole numbers, over and over."""
    for cells in (table.sample(column, 20), table.sample(column, _MOST)):
        codes = {cell for cell in set(cells) if not is_missing(cell)}
        if len(codes) > 5 or not all(code.lstrip("-").isdecimal() for code in codes):
            return False
    return bool(codes) and sum(cell in codes for cell in cells) >= 6 * len(codes)


def _is_sequence(table: TextTable, column: int) -> bool:
    cells = [row[column] for row in table.rows[:200]]
    if all(len(cell) >= 8 and is_date(cell) for cell in cells):
        return True
    values = _numbers(cells)
    if len(values) < _FEWEST:
        return False
    return _counts_rows(values) or _is_decimal_year(values) or _is_ranked(values)


def _counts_rows(values: Array) -> bool:
    """From 0 or 1 in steps of one, starting again for each station."""
    if len(values) < 3 or values[0] not in (0, 1) or values.max() <= 1:
        return False
    return bool(((np.diff(values) == 1) | (values[1:] == values[0])).all())


def _is_decimal_year(values: Array) -> bool:
    steps = np.diff(values)
    within = values.min() > 1700 and values.max() < 2200
    return bool(within and np.mean((steps > 0) & (steps < 2)) > 0.8 and np.ptp(values) > 5)


def _is_ranked(values: Array) -> bool:
    """Ranks, plotting positions and return periods are evenly spaced, or their reciprocals are."""
    ordered = np.sort(values)
    if ordered[0] < 1e-9 or ordered[-1] > 1e9:
        return False
    steps = (np.diff(ordered), -np.diff(1 / ordered))
    return any(step.min() > 0 and np.ptp(step) < 0.15 * step.mean() for step in steps)
