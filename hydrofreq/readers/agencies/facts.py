"""What the agencies' readers share: facts from the lines above a table, and rows set aside."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_among
from hydrofreq.core.record import Omission
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.document import OpenedFile

OCTOBER = 10


def stated(document: OpenedFile, key: str) -> str | None:
    """What follows `key`, a regular expression, and a separator at the start of a line."""
    pattern = rf'^[#\s",]{{0,20}}(?:{key})[ "]{{0,20}}[:;,\t](.*)$'
    match = re.search(pattern, document.head[:20_000], re.MULTILINE | re.IGNORECASE)
    return (match[1].strip(' \t";,') or None) if match else None


def mentions(document: OpenedFile, pattern: str) -> bool:
    """Whether a line near the start matches. The pattern is lower-case and has no accents."""
    return bool(re.search(pattern, document.folded_head, re.MULTILINE))


def named(name: str | None) -> dict[str, str]:
    return {"name": name} if name else {}


def of_levels(origin: FileMetadata) -> FileMetadata:
    message = say("The values are water levels, not discharges.")
    return replace(origin, quantity="level").warning("stage-values", message)


def of_quantity(origin: FileMetadata, quantity: str | None) -> FileMetadata:
    """The origin of a series of this quantity. Of rain, the day's total is what is wanted."""
    if quantity == "level":
        return of_levels(origin)
    origin = replace(origin, quantity=quantity)
    return origin.noting({"statistic": say("rainfall totals")}) if quantity == "rain" else origin


def of_statistic(origin: FileMetadata, extreme: str | None) -> FileMetadata:
    """The origin of a series of each day's or month's max or min; None for any other."""
    if extreme is None:
        return origin
    statistic = say("maxima") if extreme == "max" else say("minima")
    origin = replace(origin, extreme=extreme)
    wanted = "min" if origin.options.minima else "max"
    return origin.noting({"statistic": statistic}) if extreme == wanted else origin


def names_columns(document: OpenedFile) -> bool:
    """Whether the user has said where the years or the stations are, overruling the layout."""
    return document.options.year_column is not None or document.options.station_column is not None


def refuse_columns(origin: FileMetadata, values_too: bool = True, marks_too: bool = True) -> None:
    """For a layout that has no columns to choose among, and perhaps only its own marks of gaps."""
    flags = ["--year-column", "--station-column"]
    if values_too:
        flags.append("--value-column")
    if marks_too:
        flags += ["--missing", "--blank"]
    refuse_for_layout(origin.document.path, origin.layout, changed_among(origin.options, flags))


def refuse_for_layout(path: str, layout: str, flags: Sequence[str]) -> None:
    if flags:
        raise InputError(
            say(
                "{path} has the fixed layout {layout}, in which [[{flag}]] has nothing to choose. "
                "Leave it out.",
                path=path,
                layout=layout,
                flag=flags[0],
            )
        )


def omitting_others(
    origin: FileMetadata, table: InputTable, kept: Sequence[int] | Integers, reason: str
) -> FileMetadata:
    """The origin, with one omission that stands for all the rows not kept."""
    others = np.delete(np.arange(len(table.rows)), np.asarray(kept, np.intp))
    if not len(others):
        return origin
    reason = say("{reason} ({count:,} from here on)", reason=reason, count=len(others))
    origin = origin.passing_over(rows=len(others))
    return origin.omitting([Omission(table.place(others[0]), reason)])
