"""Values that a quality flag casts doubt on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Record
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells.words import list_some


def doubtful_extremes(record: Record, when: Array, values: Array, doubtful: Mask) -> str:
    """The record's years whose most extreme value is doubtful, listed. `when` is years or times."""
    if record.years is None or not doubtful.any():
        return ""
    years = when
    if when.dtype.kind == "M":
        years = year_of(when, record.year_start or 1, record.named_by_end)
    sign = -1 if record.extreme == "min" else 1
    order = np.lexsort((doubtful, -sign * values, years))
    extremes = order[np.unique(years[order], return_index=True)[1]]
    rows = extremes[doubtful[extremes] & np.isin(years[extremes], record.years)]
    return list_some([f"{years[i]} ({values[i]:g})" for i in rows], 6) if len(rows) else ""


def with_suspect_extremes(record: Record, when: Array, values: Array, doubtful: Mask) -> Record:
    if not (listed := doubtful_extremes(record, when, values, doubtful)):
        return record
    message = say(
        "The agency marks the most extreme value of these years as suspect: {years}. They were "
        "used; empty any that you do not trust.",
        years=listed,
    )
    return replace(record, warnings=(*record.warnings, Notice("suspect-extremes", message)))
