"""The UK National River Flow Archive: its water days, and its CSV downloads."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.core.years import year_of
from hydrofreq.readers.agencies.facts import OCTOBER, mentions, named, stated
from hydrofreq.readers.cells.dates import parse_dates
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_ONE_DAY = np.timedelta64(1, "D")


def water_days(times: Array) -> Array:
    """The UK water day starts at 09:00. Midnight exactly means that no time was given."""
    timed = times != times.astype("datetime64[D]")
    return np.where(timed, times - np.timedelta64(9, "h"), times)


def annual_water_days(origin: FileMetadata, times: Array) -> tuple[FileMetadata, Array]:
    """The water days of annual maxima.

    A flood dated 1 October with no time may have come before 09:00. It did if the water year that
    starts that day has a maximum of its own, and the year before has none.
    """
    days = water_days(times)
    if origin.year_start != OCTOBER:
        return origin, days
    years = year_of(days, OCTOBER)
    opening = (times == times.astype("datetime64[M]")) & (year_of(days - _ONE_DAY, OCTOBER) < years)
    rows = sorted(np.flatnonzero(opening).tolist(), key=lambda i: -years[i])
    counts, movable = Counter(years.tolist()), Counter(years[opening].tolist())
    moved, uncertain = [], []
    for i in rows:
        year = int(years[i])
        # A year before that is held only by another such flood may yet be vacated.
        free = counts[year - 1] <= movable[year - 1]
        if counts[year] > 1 and free:
            days[i] -= _ONE_DAY
            counts.update({year: -1, year - 1: 1})
            moved.append(year)
        elif not counts[year - 1] and year > years.min():
            uncertain.append(year)
    if moved:
        note = say(
            "before 09:00, so in the water year before: {years}", years=list_some(moved[::-1])
        )
        origin = origin.noting({"floods of 1 October": note})
    if uncertain:
        message = say(
            "A flood is dated 1 October, with no time, in {years}. It was put in the water year "
            "that starts that day; if it came before 09:00, date it 30 September.",
            years=list_some(uncertain[::-1]),
        )
        origin = origin.warning("ambiguous-year", message)
    return origin, days


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^database[,; ]+(?:id[,; ]+nrfa|name[,; ]+.*national river flow)"):
        return None
    grid = document.grid()
    origin = FileMetadata(
        document,
        "NRFA time series",
        station=stated(document, r'station"?[,;\t]"?id'),
        unit=stated(document, r'dataType"?[,;\t]"?units'),
        year_start=OCTOBER,
        date_order="dmy",
        inferred=named(stated(document, r'station"?[,;\t]"?name')),
    )
    data = [i for i, row in enumerate(grid.rows) if row and row[0][:1].isdecimal()]
    rows = [(*grid.rows[i], "")[:2] for i in data]
    parameter = stated(document, r'dataType"?[,;\t]"?parameter') or "flow"
    lines = [grid.lines[i] for i in data]
    mark = document.options.decimal or "."
    table = InputTable(document.path, ("date", parameter), list(rows), lines, grid.delimiter, mark)
    if "amax" in (stated(document, r'dataType"?[,;\t]"?id') or "") and rows:
        times = parse_dates(table.column(0), document.options.date_order, "dmy").times
        origin, shifted = annual_water_days(replace(origin, extreme="max"), times)
        days = [
            row[0] if np.isnat(day) else str(day) for row, day in zip(rows, shifted, strict=True)
        ]
        table = replace(table, rows=list(zip(days, table.column(1), strict=True)))
        note = say("not marked in this layout, but in the .AM file")
        origin = origin.noting({"rejected years": note})
    return read_general(origin, table, 1)
