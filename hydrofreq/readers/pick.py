"""Choosing stations by name."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.records.origin import Station

DURATIONS_AS_STATIONS = "durations-as-stations"
_KINDS = re.compile("(?i)caus|kind|mechanism|type|tipo")


def pick_stations(stations: Sequence[Station], names: Sequence[str], path: str) -> list[Record]:
    """The named stations, or the file's only station where none is named."""
    if not names and len(stations) != 1:
        message = say(
            "{path} holds {count:,} stations: {names}. Choose with [[--station NAME]].",
            path=path,
            count=len(stations),
            names=_list_names(stations),
        )
        source = getattr(stations[0], "source", None) if stations else None
        if source and _KINDS.search(column := source.inferred.get("station column", "")):
            advice = say(
                "If they are floods of different kinds, [[hydrofreq fit]] combines them with "
                "[[--cause '{names}']].",
                names=column.strip("'"),
            )
            message = joined([message, advice], " ")
        raise InputError(joined(filter(None, [message, *map(_doubt, stations[:1])]), " "))
    records = []
    for station in [find_station(stations, name, path) for name in names] or stations:
        if isinstance(station, FailedStation):
            raise InputError(station.reason)
        records.append(station)
    return records


def named_stations(stations: Sequence[Any], names: Sequence[str], where: str) -> list[Any]:
    """The stations of these names, each once; or all of them where none is named.

    One of a gauge's durations may be picked, but together they must not pass for a region.
    """
    if names:
        return list(dict.fromkeys(find_station(stations, name, where) for name in names))
    doubts = [_doubt(one) for one in stations]
    if doubts and all(doubts):
        raise InputError(say("{where}: {fault}", where=where, fault=doubts[0]))
    return [
        FailedStation(one.station, say("{where}: {fault}", where=one.label, fault=doubt), one.path)
        if doubt
        else one
        for one, doubt in zip(stations, doubts, strict=True)
    ]


def _doubt(station: Any) -> str | None:
    notices = station.warnings if isinstance(station, Record) else ()
    return next((one.message for one in notices if one.code == DURATIONS_AS_STATIONS), None)


def find_station(stations: Sequence[Station], name: str, path: str) -> Station:
    """The station of this name, ignoring case and accents unless that leaves a choice."""
    matches = [station for station in stations if station.station == name]
    matches = matches or [station for station in stations if fold(station.station) == fold(name)]
    matches = matches or [station for station in stations if f"USGS-{station.station}" == name]
    matches = matches or _alone_in_file(stations, name)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(
            say(
                "{path}: {name} could be {names}. Give [[--station]] the exact spelling.",
                path=path,
                name=quote(name),
                names=_list_names(matches),
            )
        )
    raise InputError(
        say(
            "{path} has no station {name}. {hint}",
            path=path,
            name=quote(name),
            hint=_suggest(stations, name),
        )
    )


def _alone_in_file(stations: Sequence[Station], stem: str) -> list[Station]:
    """A file's only station answers to the file's name, whatever its title calls it."""
    by_file: dict[str, list[Station]] = {}
    for each in stations:
        path = getattr(each, "path", None)  # a row of L-moments has none
        if path and fold(PurePath(path).stem) == fold(stem):
            by_file.setdefault(path, []).append(each)
    return [held[0] for held in by_file.values() if len(held) == 1]


def _suggest(stations: Sequence[Station], name: str) -> str:
    by_key = {fold(station.station): station for station in stations}
    near = [key for key in by_key if fold(name) in key]
    near = near or difflib.get_close_matches(fold(name), by_key)
    if near:
        return say("Did you mean {names}?", names=_list_names([by_key[key] for key in near]))
    return say("It holds {names}.", names=_list_names(stations))


def _list_names(stations: Sequence[Station]) -> str:
    return list_some([station.station for station in stations])
