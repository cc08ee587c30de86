"""Clearing one station's series of its marks for gaps and for traces of rain, and saying so."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice, say_count
from hydrofreq.readers.records.marks import LEAST_FILL, is_high_mark, standing_apart
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "gap-mark": "A number that stands apart, such as -1 or 9999, was taken to mark gaps.",
    "trace-mark": "Scattered readings of -1 were taken to mark a trace of rain, and read as zero.",
}
_STUCK_RUN = 5
_LEAST_SHARE_OF_TRACES = 0.03


def without_marks(values: Array, origin: FileMetadata) -> tuple[Array, FileMetadata]:
    """The values with NaN for gaps and zero for traces, and the origin with a warning of each."""
    lowest, highest = (end.reduce(values, initial=0.0) for end in (np.fmin, np.fmax))
    if lowest > -1 and highest < LEAST_FILL and not is_high_mark(highest):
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
    marked = standing_apart(values, quantity) | stuck
    if not marked.any():
        return values, origin
    marks = ", ".join(f"{mark:g}" for mark in np.unique(values[marked]))
    message = say_count(
        int(marked.sum()),
        "{count} reading of {mark} was taken to mark a gap, and left out.",
        "{count:,} readings of {mark} were taken to mark gaps, and left out.",
        mark=marks,
    )
    if (marked & ~stuck & ~standing_apart(values, "other")).any():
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
