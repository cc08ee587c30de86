"""What the USGS layouts share: water years, cubic feet and coded peaks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.readers.agencies.facts import OCTOBER
from hydrofreq.readers.cells.numbers import parse_number
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.plan import given_years
from hydrofreq.readers.records.origin import FileMetadata, Station, StationFault
from hydrofreq.readers.records.peaks import coded_peak, peak_record
from hydrofreq.readers.source.document import OpenedFile

DISCHARGE = "00060"
EXTREMES = {"00001": "max", "maximum": "max", "00002": "min", "minimum": "min"}


@dataclass(frozen=True)
class PeakRow:
    """A peak as written. Where `month` is blank or zero, `year` is already the water year."""

    place: str
    year: str
    month: str
    flow: str
    codes: tuple[str, ...]
    highest_since: str


def usgs_origin(document: OpenedFile, layout: str) -> FileMetadata:
    return FileMetadata(
        document, layout, unit="ft3/s", year_start=OCTOBER, named_by_end=True, words_missing=True
    )


def preferred_statistics(origin: FileMetadata) -> tuple[str, ...]:
    """For floods the daily maximum, else the daily mean. Low flows are defined on the mean."""
    if origin.options.minima:
        return ("00003", "mean", "00002", "minimum")
    return ("00001", "maximum", "00003", "mean")


def peak_stations(
    origin: FileMetadata, rows: dict[str, list[PeakRow]], facts: dict[str, dict[str, str]]
) -> list[Station]:
    if not rows:
        raise InputError(
            say(
                "{path} is a {layout} file with no peak discharges in it.",
                path=origin.document.path,
                layout=origin.layout,
            )
        )
    origin = given_years(replace(origin, quantity=origin.quantity or "flow", extreme="max"))
    return [
        origin.noting(facts.get(site, {})).attempt(site, _build, peaks)
        for site, peaks in rows.items()
    ]


def _build(origin: FileMetadata, station: str, rows: Sequence[PeakRow]) -> Record:
    peaks = []
    for row in rows:
        month = row.month or "0"
        if not (_is_integer(row.year, 9999) and _is_integer(month, 12)):
            when = quote(f"{row.year} {row.month}".strip())
            raise StationFault(
                say(
                    "{place}: {when} is not a year and month. Correct the date.",
                    place=row.place,
                    when=when,
                )
            )
        flow = parse_number(row.flow, origin.options.decimal or ".")
        if flow is None:
            raise StationFault(
                say(
                    "{place}: the peak {text} is not a number. Correct it, or leave "
                    "it blank if it is missing.",
                    place=row.place,
                    text=quote(row.flow),
                )
            )
        year = int(row.year) + (int(month) >= OCTOBER)
        since = row.highest_since.removesuffix(".0")
        since = since if since.isdecimal() else ""
        peaks.append(coded_peak(row.place, year, flow if flow >= 0 else math.nan, row.codes, since))
    return peak_record(origin, station, peaks)


def _is_integer(text: str, largest: int) -> bool:
    return text.isdecimal() and len(text) < 5 and int(text) <= largest
