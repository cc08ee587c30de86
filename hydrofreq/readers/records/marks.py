"""Odd numbers among values: a mark for a gap, a residue of rounding, or real."""

from __future__ import annotations

from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.series import Meaning
from hydrofreq.readers.cells.numbers import SENTINELS

HIGHEST_SENTINEL = max(SENTINELS)
LEAST_FILL = 1e19
"""Climate models fill with 1e20, and the NetCDF library with 9.97e36."""

_HIGH_MARKS = (99.99, 999.0, 999.9, 999.99, 8888.0, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
_HIGH_IN_SINGLE = frozenset(np.array(_HIGH_MARKS, np.float32).tolist())
_LOW_MARKS = (-9.9, -9.99, -9.999, *SENTINELS)


@np.errstate(over="ignore")
def _is_among(values: Any, marks: Any) -> Mask:
    """In single precision, in which 999.9 may have been stored."""
    return np.isin(np.asarray(values, np.float32), np.array(list(marks), np.float32))


def is_fill(values: Array) -> Mask:
    """The marks that are never real, whatever stands beside them."""
    return (np.isfinite(values) & (np.abs(values) >= LEAST_FILL)) | _is_among(values, SENTINELS)


def is_high_mark(values: Any) -> Any:
    if isinstance(values, float):
        return values < 1e7 and float(np.float32(max(values, 0))) in _HIGH_IN_SINGLE
    return _is_among(values, _HIGH_MARKS)


@np.errstate(all="ignore")
def stands_apart(mark: Any, lowest: Any, highest: Any, quantity: str | None) -> Mask:
    """The one rule: whether a number marks gaps, given the range of the others (NaN if none).

    Nines or eights do where they are over three times every other value. A real negative series
    varies, so a negative number is in doubt only if it is the only one, or far below the rest.
    """
    lowest, highest = np.asarray(lowest), np.asarray(highest)
    typed = (mark % 1 == 0) | _is_among(mark, _LOW_MARKS)
    if Meaning(quantity).signed:
        below = typed & ~(lowest - mark <= highest - lowest)
        below &= ~(lowest < 0) | _is_among(mark, _LOW_MARKS)
    else:
        below = (typed | (quantity in ("rain", "wind"))) & ~(lowest < 0)
    above = is_high_mark(mark) & ~(mark <= 3 * highest)
    above |= (mark >= LEAST_FILL) & (np.abs(highest) < 1e9)
    return above | ((mark <= -1) & below)


def gap_marks(values: Array, quantity: str | None) -> Mask:
    """Which values mark gaps, each row along the last axis being judged on its own."""
    fills = is_fill(values)
    return fills | standing_apart(np.where(fills, np.nan, values), quantity)


def standing_apart(values: Array, quantity: str | None) -> Mask:
    """As `gap_marks`, but a number such as -99 is judged like any other."""
    high = is_high_mark(values) | (np.isfinite(values) & (values >= LEAST_FILL))
    rest = np.where(high, np.nan, values)
    highest = np.fmax.reduce(rest, -1, keepdims=True, initial=np.nan)
    marked = high & stands_apart(values, highest, highest, quantity)
    rest = np.where(marked, np.nan, values)
    least = np.fmin.reduce(rest, axis=-1, keepdims=True, initial=np.nan)
    others = np.where(rest == least, np.nan, rest)
    lowest, highest = (
        end.reduce(others, -1, keepdims=True, initial=np.nan) for end in (np.fmin, np.fmax)
    )
    return marked | ((rest == least) & (least < 0) & stands_apart(least, lowest, highest, quantity))


def without_residues(values: Array) -> Array:
    """Zero for what rounding has left of it, such as -3e-15, in each row along the last axis."""
    size = np.abs(values)
    if not np.count_nonzero(tiny := size < 1e-9):
        return values
    return np.where(tiny & (size < 1e-10 * np.fmax.reduce(size, -1, keepdims=True)), 0.0, values)
