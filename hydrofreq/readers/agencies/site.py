"""Where a gauge is, and the area that it drains, as far as an agency's file says."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from hydrofreq.core.record import Record
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.records.origin import Station

_NAMES = {
    "latitude": r"(?:station_)?latitude?(?: \(de.*\))?",
    "longitude": r"(?:station_)?longitude?(?: \(de.*\))?",
    "area_km2": r"(?:catchment area|orogr\. ?einzugsgebiet) [(\[]km.?[)\]]",
    "elevation_m": r"elevation|altitude?(?: \(m.*\))?",
}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "area_km2": (0, 10_000_000),
    "elevation_m": (-500, 9000),
}
# Degrees, minutes and seconds do not match, and are left out.
_NUMBER = re.compile(r"(-?\d+(?:[.,]\d+)?) *(?:°|º|m|msnm)?")
_STATED = re.compile(r"^[# ]*([^:;,\t\n]{7,40})[:;,\t][ :;,\t]*([^;\t\n]*)", re.MULTILINE)


def site_key(name: str) -> str | None:
    return next((key for key, names in _NAMES.items() if re.fullmatch(names, fold(name))), None)


def stated_above(head: str) -> list[tuple[str, str]]:
    """The names and values in lines such as "Latitude: 50.79"."""
    return _STATED.findall(head[:3000])


def with_site(station: Station, facts: Iterable[tuple[str, str]]) -> Station:
    site = {}
    for name, cell in facts:
        if (key := site_key(name.strip())) and (found := _NUMBER.fullmatch(cell.strip(' ,"'))):
            value = float(found[1].replace(",", "."))
            if _RANGES[key][0] < value < _RANGES[key][1]:
                site[key] = value
    return replace(station, site=site) if site and isinstance(station, Record) else station
