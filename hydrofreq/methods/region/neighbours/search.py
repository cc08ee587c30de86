"""Each station's best neighbour: the one with the strongest evidence of positive correlation."""

from collections.abc import Sequence

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.record import Record
from hydrofreq.fitting.bivariate.records import FEW_COMMON_YEARS

_PAIRS_AT_ONCE = 250_000


def evidence(correlation: Array, years: Array | int) -> Array:
    """Fisher's z over its standard error: a normal score, if the stations are independent."""
    return np.arctanh(np.clip(correlation, -1 + 1e-9, 1 - 1e-9)) * np.sqrt(years - 3)


def _by_year(records: Sequence[Record]) -> tuple[Array, Array]:
    """(stations, years) tables: 1 where there is a value, and the standardised value or 0."""
    years = np.unique([year for record in records for year in np.asarray(record.years).tolist()])
    present, values = np.zeros((2, len(records), len(years)))
    for row, record in enumerate(records):
        place = np.searchsorted(years, np.asarray(record.years))
        present[row, place] = 1
        values[row, place] = (record.values - record.values.mean()) / record.values.std()
    return present, values


def best_neighbours(records: Sequence[Record]) -> tuple[Integers, Integers]:
    """Each station's best neighbour, or −1; and how many had enough years in common with it.

    Sums over the common years of every pair are products of the tables by year, taken a few rows
    at a time. Of equally good neighbours the first is taken.
    """
    best, candidates = np.full(len(records), -1), np.zeros(len(records), np.int64)
    present, values = _by_year(records)
    squares, step = values * values, max(1, _PAIRS_AT_ONCE // max(len(records), 1))
    for first in range(0, len(records), step):
        rows = np.arange(first, min(first + step, len(records)))
        count = present[rows] @ present.T
        count[rows - first, rows] = 0
        own, other = values[rows] @ present.T, present[rows] @ values.T
        with np.errstate(all="ignore"):
            own_spread = squares[rows] @ present.T - own * own / count
            other_spread = present[rows] @ squares.T - other * other / count
            products = values[rows] @ values.T - own * other / count
            score = evidence(products / np.sqrt(own_spread * other_spread), count)
        usable = (count >= FEW_COMMON_YEARS) & (np.minimum(own_spread, other_spread) > 1e-9)
        # Rounded, so that the last digits of a matrix product never decide between equals.
        score = np.where(usable, score.round(7), 0)
        best[rows] = np.where(score.max(axis=1) > 0, score.argmax(axis=1), -1)
        candidates[rows] = usable.sum(axis=1)
    return best, candidates
