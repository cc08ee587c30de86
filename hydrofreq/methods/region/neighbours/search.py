"""Each station's best neighbour: the one with the strongest evidence of positive correlation."""

from collections.abc import Sequence

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.record import Record
from hydrofreq.fitting.bivariate.records import FEW_COMMON_YEARS
from hydrofreq.numerics.correlation import shared_correlations


def evidence(correlation: Array, years: Array | int) -> Array:
    """Fisher's z over its standard error: a normal score, if the stations are independent."""
    return np.arctanh(np.clip(correlation, -1 + 1e-9, 1 - 1e-9)) * np.sqrt(years - 3)


def best_neighbours(records: Sequence[Record]) -> tuple[Integers, Integers]:
    """Each station's best neighbour, or −1; and how many had enough years in common with it.

    Of equally good neighbours the first is taken.
    """
    best, candidates = np.full(len(records), -1), np.zeros(len(records), np.int64)
    dated = [(np.asarray(record.years), record.values) for record in records]
    for rows, count, correlations in shared_correlations(dated):
        usable = (count >= FEW_COMMON_YEARS) & ~np.isnan(correlations)
        score = evidence(correlations, np.maximum(count, FEW_COMMON_YEARS))
        # Rounded, so that the last digits of a matrix product never decide between equals.
        score = np.where(usable, score.round(7), 0)
        best[rows] = np.where(score.max(axis=1) > 0, score.argmax(axis=1), -1)
        candidates[rows] = usable.sum(axis=1)
    return best, candidates
