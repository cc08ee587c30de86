"""Ratios that keep their digits, and their limits, as a shape parameter passes through zero."""

import numpy as np

from hydrofreq.core.arrays import Array

# Small enough to give the limit to full precision, large enough that products do not underflow.
_VANISHING = 1e-100


def nonzero(value: Array, least: float = _VANISHING) -> Array:
    """`value`, moved out to ±`least` where it is closer to zero than that."""
    return np.where(np.abs(value) < least, np.copysign(least, value), value)


def expm1_over(shape: Array, y: Array | float) -> Array:
    """(exp(shape·y) − 1)/shape, which is y at shape 0."""
    safe = nonzero(shape)
    return np.where((shape == 0) & np.isinf(y), y, np.expm1(safe * y) / safe)


def log1p_over(shape: Array, z: Array) -> Array:
    """The inverse of `expm1_over`; ±inf beyond the end of its range."""
    safe = nonzero(shape)
    return np.log1p(np.maximum(safe * z, -1.0)) / safe
