"""Numbers that stand for a gap where a file has not declared them as its fill value."""

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.readers.cells.numbers import SENTINELS

HIGHEST_NEGATIVE_MARK = max(SENTINELS)
LEAST_FILL = 1e19
"""Climate models fill with 1e20, and the NetCDF library with 9.97e36."""

_MARKS = np.array(sorted(SENTINELS), np.float32)


def is_gap_mark(values: Array) -> Mask:
    filled = np.isfinite(values) & (np.abs(values) >= LEAST_FILL)
    return filled | np.isin(np.where(filled, 0, values).astype(np.float32), _MARKS)
