"""The CSV that `hydrofreq series` writes, whose last columns say what its values are."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.windows import Duration, Season
from hydrofreq.readers.cells.vocabulary import names_minima
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.stations import names_in, rows_of_each
from hydrofreq.readers.layout.table import InputTable, Rows
from hydrofreq.readers.records.origin import EXTREME_UNSAID, FileMetadata, Station
from hydrofreq.readers.records.warnings import DAILY_MEANS
from hydrofreq.readers.source.document import OpenedFile

_CHOICES: dict[str, dict[str, Any]] = {
    "extreme": {"max": "max", "min": "min"},
    "quantity": {name: name for name in QUANTITIES},
    "year_start": {f"{month}{end}": month for month in range(1, 13) for end in ("", ".0")},
    "year_named_by": {"start": False, "end": True},
    "taken_from": {
        "daily": DAILY_MEANS,
        "partly-daily": Notice(
            "daily-means",
            say("Some of these are maxima of daily values, and lower than instantaneous peaks."),
        ),
        "monthly": Notice(
            "monthly-values",
            say(
                "These are extremes of monthly values. They are the annual extremes only if those "
                "were extremes too, and not means or totals."
            ),
        ),
    },
}
_LOW_FLOW = re.compile(r"lowflow|(?<!\d)\d\d?q(2|5|10)(?!\d)|drought", re.IGNORECASE)
_TELLING = ("extreme", "quantity", "duration", "season", "year_start")
COLUMNS = (*_TELLING, "year_named_by", "taken_from")


def stored_facts(record: Record) -> dict[str, Any]:
    """A record's cells for `COLUMNS`. A season is in days: spreadsheets take 7-9 for a date."""
    named = ("end" if record.named_by_end else "start") if (record.year_start or 1) > 1 else None
    duration, season = record.duration and str(record.duration), record.season
    cells = (record.extreme, record.quantity, duration, season and season.in_days)
    return dict(zip(COLUMNS, (*cells, record.year_start, named, _taken_from(record)), strict=True))


def _taken_from(record: Record) -> str | None:
    """Why the values may fall short of the true extremes. Peak codes say so for themselves."""
    codes = {notice.code for notice in record.warnings}
    if "daily-means" in codes and not any("1" in own for own in record.codes or ()):
        return "daily" if DAILY_MEANS in record.warnings else "partly-daily"
    return "monthly" if "monthly-values" in codes else None


def read_stored(document: OpenedFile) -> list[Station] | None:
    """None for any other file. One of release 1.0.0 tells its extreme only by its name."""
    header = re.split(r"[,;\t]", document.head[:400].partition("\n")[0].replace('"', "").strip())
    if document.frame is not None:
        header = list(map(str, document.frame.columns))
    if header == ["station", "year", "value", "unit"] and document.options.minima:
        named = names_minima(document.stem) or _LOW_FLOW.search(document.stem)
        origin = FileMetadata(document, warnings=() if named else (EXTREME_UNSAID,))
        return read_general(origin, locate_table(document))
    if not ({"station", "value", "unit"} <= set(header) and "extreme" in header):
        return None
    table = locate_table(document)
    described = [i for i, name in enumerate(table.header) if name in COLUMNS]
    key = [Profile(table, i) for i in described]
    kinds = rows_of_each(names_in(key), np.arange(len(table.rows))) if table.rows else {}
    origins = [(_origin(document, table, rows[0], described), rows) for rows in kinds.values()]
    for name in ("duration", "season"):
        if asked := getattr(document.options, name):
            origins = [one for one in origins if getattr(one[0], name) == asked] or origins

    plain = [i for i in range(len(table.header)) if i not in described]
    bare = replace(
        table,
        header=tuple(table.header[i] for i in plain),
        rows=Rows([table.columns[i] for i in plain]),
    )
    found = [
        (origin, station)
        for origin, rows in origins or [(FileMetadata(document), np.arange(0))]
        for station in read_general(origin, bare.select(rows))
    ]
    names = [name.removeprefix("'") for name in table.columns[header.index("station")].kinds]
    order = {name: place for place, name in enumerate(dict.fromkeys(names))}
    found.sort(key=lambda pair: order.get(pair[1].station, 0))
    return _told_apart(found)


def _origin(
    document: OpenedFile, table: InputTable, row: int, described: list[int]
) -> FileMetadata:
    facts: dict[str, Any] = {}
    for column in described:
        name, cell = table.header[column], table.rows[row][column]
        parse = {"duration": Duration.parse, "season": Season.parse}.get(name)
        try:
            facts[name] = (parse(cell) if parse else _CHOICES[name][cell]) if cell else None
        except (KeyError, ValueError):
            raise InputError(
                say(
                    "{path}, {place}: {cell} in {column} is not as [[hydrofreq series]] writes "
                    "it. Correct it, or leave the cell empty.",
                    path=table.path,
                    place=table.place(row),
                    cell=quote(cell),
                    column=table.describe(column),
                )
            ) from None
    by_end, doubt = bool(facts.pop("year_named_by", False)), facts.pop("taken_from", None)
    return FileMetadata(document, named_by_end=by_end, warnings=(doubt,) if doubt else (), **facts)


def _told_apart(found: list[tuple[FileMetadata, Station]]) -> list[Station]:
    """A station that stands in the file more than once is named by what differs: river (7d)."""
    origins: dict[str, list[FileMetadata]] = {}
    for origin, station in found:
        origins.setdefault(station.station, []).append(origin)
    stations: list[Record | FailedStation] = []
    for origin, station in found:
        marks = [
            str(getattr(origin, name))
            for name in _TELLING
            if getattr(origin, name)
            and len({getattr(other, name) for other in origins[station.station]}) > 1
        ]
        name = f"{station.station} ({', '.join(marks)})"
        stations.append(replace(station, station=name) if marks else station)
    return stations
