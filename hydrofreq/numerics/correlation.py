"""Correlations between every two of many records, each over the years that the two share."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.core.arrays import Array, Integers

_PAIRS_AT_ONCE = 250_000


def shared_correlations(
    records: Sequence[tuple[Integers, Array]],
) -> Iterator[tuple[Integers, Array, Array]]:
    """From each record's (years, values), a few rows of the matrix at a time.

    Gives the rows, the years shared, and the correlations: NaN for a record with itself, and where
    one does not vary. The sums over shared years are products of tables by year.
    """
    calendar = np.unique([year for years, _ in records for year in years.tolist()])
    present, values = np.zeros((2, len(records), len(calendar)))
    for row, (years, own) in enumerate(records):
        place = np.searchsorted(calendar, years)
        present[row, place], values[row, place] = 1, (own - own.mean()) / own.std()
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
            correlations = products / np.sqrt(own_spread * other_spread)
        varied = np.minimum(own_spread, other_spread) > 1e-9
        yield rows, count, np.where(varied & (count > 0), correlations, np.nan)
