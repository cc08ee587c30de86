"""The rise of design rainfall with warming, by Australian Rainfall and Runoff 4.2."""

import numpy as np

from hydrofreq.core.arrays import Array

_HOURS = (1, 1.5, 2, 3, 4.5, 6, 9, 12, 18, 24)
_PERCENT_PER_DEGREE = (15, 13.7, 12.8, 11.8, 10.8, 10.2, 9.5, 9, 8.4, 8)


def warming_factors(hours: Array, degrees: float) -> Array:
    """The guide has no rule between its durations; the rate is interpolated in their logarithm."""
    rates = np.interp(np.log(np.maximum(hours, 1)), np.log(_HOURS), _PERCENT_PER_DEGREE)
    return (1 + rates / 100) ** degrees
