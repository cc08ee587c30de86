"""Odd numbers in a dated series: a mark for a gap, a mark for a trace of rain, or real."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import Notice, say_count
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "gap-mark": "A number that stands apart, such as -1 or 9999, was taken to mark gaps.",
    "trace-mark": "Scattered readings of -1 were taken to mark a trace of rain, and read as zero.",
}
_MAY_BE_NEGATIVE = ("level", "temperature", "other")
_HIGH_MARKS = (99.99, 999.0, 999.9, 999.99, 8888.0, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
_STUCK_RUN = 5
_LEAST_SHARE_OF_TRACES = 0.03


def without_marks(values: Array, origin: FileMetadata) -> tuple[Array, FileMetadata]:
    """The values with NaN for gaps and zero for traces, and the origin with a warning of each."""
    return _without_negative_mark(*_without_high_marks(values, origin))


def _without_high_marks(values: Array, origin: FileMetadata) -> tuple[Array, FileMetadata]:
    """Nines or eights are a mark where they are over three times every other value."""
    if np.fmax.reduce(values, initial=0.0) not in _HIGH_MARKS:
        return values, origin
    marked = np.isin(values, _HIGH_MARKS)
    marked &= values > 3 * np.fmax.reduce(values[~marked], initial=0.0)
    if not marked.any():
        return values, origin
    marks = ", ".join(f"{mark:g}" for mark in np.unique(values[marked]))
    notice = Notice("gap-mark", _taken_for_gaps(int(marked.sum()), marks))
    origin = origin.noting({"missing mark": marks}).with_notice(notice)
    return np.where(marked, np.nan, values), origin


def _taken_for_gaps(count: int, mark: str) -> str:
    return say_count(
        count,
        "{count} reading of {mark} was taken to mark a gap, and left out.",
        "{count:,} readings of {mark} were taken to mark gaps, and left out.",
        mark=mark,
    )


def _without_negative_mark(values: Array, origin: FileMetadata) -> tuple[Array, FileMetadata]:
    """A real negative series varies, so only a series with one negative number is in doubt."""
    negative = values < 0
    marks = values[negative]
    if not len(marks) or marks.min() != marks.max() or marks[0] > -1:
        return values, origin
    mark, count = float(marks[0]), len(marks)
    quantity = origin.measured
    edges = np.flatnonzero(np.diff(negative, prepend=False, append=False))
    runs = edges[1::2] - edges[::2]
    if mark == -1 and quantity in ("rain", None) and _are_traces(values, runs, quantity):
        message = say_count(
            count,
            "{count} reading of -1 was taken as a trace of rain, and read as 0. If it marks a "
            "gap, empty that cell.",
            "{count:,} readings of -1 were taken as traces of rain, and read as 0. If they mark "
            "gaps, empty those cells.",
        )
        return np.where(negative, 0.0, values), origin.with_notice(Notice("trace-mark", message))
    if not _marks_gaps(mark, values, negative, int(runs.max()), quantity):
        return values, origin
    message = _taken_for_gaps(count, f"{mark:g}")
    if not _marks_gaps(mark, values, negative, int(runs.max()), "other"):
        message = say_count(
            count,
            "{warning} If it is real, give [[--quantity other]].",
            "{warning} If they are real, give [[--quantity other]].",
            warning=message,
        )
    origin = origin.noting({"missing mark": f"{mark:g}"}).with_notice(Notice("gap-mark", message))
    return np.where(negative, np.nan, values), origin


def _are_traces(values: Array, runs: Array, quantity: str | None) -> bool:
    """Traces are common and come singly, where gaps are rare or come in runs."""
    scattered = len(runs) >= 5 and runs.mean() < 2
    common = runs.sum() >= _LEAST_SHARE_OF_TRACES * len(values)
    # What may be a river must have dry days, or look like no river, to be taken for rain.
    return bool(scattered and common and (quantity == "rain" or _is_showery(values)))


def _is_showery(values: Array) -> bool:
    """Whether one reading says little of the next, as with rain and not with flows or levels."""
    known = values[values >= 0]
    if len(known) < 3 or known.min() == known.max():
        return False
    return bool(np.mean(np.abs(np.diff(known))) > 0.5 * known.mean())


def _marks_gaps(
    mark: float, values: Array, negative: Mask, longest_run: int, quantity: str | None
) -> bool:
    others = values[~negative & ~np.isnan(values)]
    if not len(others):
        return True
    looks_typed = mark % 1 == 0 or set(f"{-mark:g}") <= {"9", "."}
    if quantity in _MAY_BE_NEGATIVE:
        out_of_reach = others.min() - mark > others.max() - others.min()
        return bool((looks_typed and out_of_reach) or longest_run >= _STUCK_RUN)
    return looks_typed or longest_run >= _STUCK_RUN or quantity in ("rain", "wind")
