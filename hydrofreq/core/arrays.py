"""Names for the array types that pass between modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Floating-point values. A batch of samples is (rows, n), with one sample in each row."""

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]

ONE_DAY, ONE_MONTH, ONE_YEAR = (np.timedelta64(1, unit) for unit in ("D", "M", "Y"))
