"""Odd numbers among values: a mark for a gap, a mark for a trace of rain, a residue, or real."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import Notice, say_count
from hydrofreq.core.series import Meaning
from hydrofreq.readers.cells.numbers import SENTINELS

if TYPE_CHECKING:
    from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "gap-mark": "A number that stands apart, such as -1 or 9999, was taken to mark gaps.",
    "trace-mark": "Scattered readings of -1 were taken to mark a trace of rain, and read as zero.",
}
HIGHEST_SENTINEL = max(SENTINELS)
LEAST_FILL = 1e19
"""Climate models fill with 1e20, and the NetCDF library with 9.97e36."""

_HIGH_MARKS = (99.99, 999.0, 999.9, 999.99, 8888.0, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
_LOW_MARKS = (-9.9, -9.99, -9.999, *SENTINELS)
_STUCK_RUN = 5
_LEAST_SHARE_OF_TRACES = 0.03


@np.errstate(over="ignore")
def _is_among(values: Any, marks: Any) -> Mask:
    """In single precision, in which 999.9 may have been stored."""
    return np.isin(np.asarray(values, np.float32), np.array(list(marks), np.float32))


def is_fill(values: Array) -> Mask:
    """The marks that are never real, whatever stands beside them."""
    return (np.isfinite(values) & (np.abs(values) >= LEAST_FILL)) | _is_among(values, SENTINELS)


def is_high_mark(values: Any) -> Mask:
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
    return fills | _standing_apart(np.where(fills, np.nan, values), quantity)


def _standing_apart(values: Array, quantity: str | None) -> Mask:
    high = is_high_mark(values) | (np.isfinite(values) & (values >= LEAST_FILL))
    rest = np.where(high, np.nan, values)
    highest = np.fmax.reduce(rest, -1, keepdims=True, initial=np.nan)
    marked = high & stands_apart(values, highest, highest, quantity)
    rest = np.where(marked, np.nan, values)
    least = np.fmin.reduce(rest, axis=-1, keepdims=True, initial=np.nan)
    others = np.where(rest == least, np.nan, rest)
    ends = (end.reduce(others, -1, keepdims=True, initial=np.nan) for end in (np.fmin, np.fmax))
    return marked | ((rest == least) & (least < 0) & stands_apart(least, *ends, quantity))


def may_have_marks(lowest: Any, highest: Any) -> Mask:
    """From a row's range, whether it is worth looking."""
    return (lowest <= -1) | (highest >= LEAST_FILL) | is_high_mark(highest)


def without_marks(values: Array, origin: FileMetadata) -> tuple[Array, FileMetadata]:
    """The values with NaN for gaps and zero for traces, and the origin with a warning of each."""
    lowest, highest = (end.reduce(values, initial=0.0) for end in (np.fmin, np.fmax))
    if not may_have_marks(lowest, highest):
        return values, origin
    quantity, negative = origin.measured, values < 0
    edges = np.flatnonzero(np.diff(negative, prepend=False, append=False))
    runs = edges[1::2] - edges[::2]
    alone = lowest <= -1 and (values[negative] == lowest).all()
    if alone and lowest == -1 and _are_traces(values, runs, quantity):
        message = say_count(
            int(runs.sum()),
            "{count} reading of -1 was taken as a trace of rain, and read as 0. If it marks a "
            "gap, empty that cell.",
            "{count:,} readings of -1 were taken as traces of rain, and read as 0. If they mark "
            "gaps, empty those cells.",
        )
        origin = origin.with_notice(Notice("trace-mark", message))
        return without_marks(np.where(negative, 0.0, values), origin)
    stuck = negative & (alone and runs.max() >= _STUCK_RUN)
    # Whether -99 is a reading was settled when the cells were read.
    marked = _standing_apart(values, quantity) | stuck
    if not marked.any():
        return values, origin
    marks = ", ".join(f"{mark:g}" for mark in np.unique(values[marked]))
    message = say_count(
        int(marked.sum()),
        "{count} reading of {mark} was taken to mark a gap, and left out.",
        "{count:,} readings of {mark} were taken to mark gaps, and left out.",
        mark=marks,
    )
    if (marked & ~stuck & ~_standing_apart(values, "other")).any():
        message = say_count(
            int(marked.sum()),
            "{warning} If it is real, give [[--quantity other]].",
            "{warning} If they are real, give [[--quantity other]].",
            warning=message,
        )
    origin = origin.noting({"missing mark": marks}).with_notice(Notice("gap-mark", message))
    return np.where(marked, np.nan, values), origin


def _are_traces(values: Array, runs: Array, quantity: str | None) -> bool:
    """Traces are common and come singly, where gaps are rare or come in runs."""
    scattered = len(runs) >= 5 and runs.mean() < 2
    common = runs.sum() >= _LEAST_SHARE_OF_TRACES * len(values)
    # What may be a river must have dry days, or look like no river, to be taken for rain.
    like_rain = quantity == "rain" or (quantity is None and _is_showery(values))
    return bool(scattered and common and like_rain)


def _is_showery(values: Array) -> bool:
    """Whether one reading says little of the next, as with rain and not with flows or levels."""
    known = values[values >= 0]
    if len(known) < 3 or known.min() == known.max():
        return False
    return bool(np.mean(np.abs(np.diff(known))) > 0.5 * known.mean())


def without_residues(values: Array) -> Array:
    """Zero for what rounding has left of it, such as -3e-15, in each row along the last axis."""
    size = np.abs(values)
    if not (tiny := (size < 1e-9) & (size > 0)).any():
        return values
    return np.where(tiny & (size < 1e-10 * np.fmax.reduce(size, -1, keepdims=True)), 0.0, values)
