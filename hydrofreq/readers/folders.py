"""The stations of several files and folders."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, PassedOver, Record
from hydrofreq.readers import ReadOptions, read_stations
from hydrofreq.readers.pick import named_stations
from hydrofreq.readers.records.selection import as_asked
from hydrofreq.readers.source.clutter import is_clutter_by_content, is_clutter_by_name, is_hidden


def _is_clutter(file: str) -> bool:
    """A file that cannot be opened is left to fail when it is read."""
    if is_clutter_by_name(file):
        return True
    with suppress(OSError):
        if Path(file).is_file():
            with Path(file).open("rb") as stream:
                return is_clutter_by_content(file, stream)
    return False


def station_files(paths: Sequence[str]) -> tuple[list[str], list[str]]:
    """The files named and those under the folders named, each once; and those passed over."""
    files: list[str] = []
    passed_over: list[str] = []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on absurd names)
            files.append(path)
            continue
        visible = _visible_files(path)
        clutter = set(filter(_is_clutter, visible))
        passed_over += sorted(clutter)
        if not (found := [file for file in visible if file not in clutter]):
            raise InputError(
                say("the folder {path} holds no station files; check its name", path=path)
            )
        files += found
    unique: dict[str, str] = {}
    for file in files:
        unique.setdefault(os.path.realpath(file), file)
    return list(unique.values()), passed_over


def _visible_files(folder: str) -> list[str]:
    """A folder that cannot be listed stands for its files, so that it fails in the open."""
    found: list[str] = []
    walk = os.walk(folder, onerror=lambda error: found.append(error.filename))
    for parent, folders, names in walk:
        folders[:] = [name for name in folders if not is_hidden(name)]
        found += [Path(parent, name).as_posix() for name in names if not is_hidden(name)]
    return sorted(found)


def read_files(
    files: Sequence[str],
    names: Sequence[str],
    reading: ReadOptions,
    keep_dated: bool = False,
    advance: Callable[[int], None] | None = None,
) -> list[Record | FailedStation]:
    """Every station, or those named. Among several files, an unreadable one is a failed station.

    Daily values are let go as each file is read, unless `keep_dated`.
    """
    stations: list[Record | FailedStation] = []
    for file in files:
        try:
            found = read_stations(file, reading)
        except InputError as error:
            if len(files) == 1:
                raise
            found = [FailedStation(Path(file).stem, error.args[0], file)]
        stations += [
            one if keep_dated or isinstance(one, FailedStation) else replace(one, dated=None)
            for one in found
        ]
        if advance:
            advance(1)
    stations = told_apart(stations)
    where = files[0] if len(files) == 1 else say("the input")
    return as_asked(named_stations(stations, names, where), reading)


def noting_files(
    stations: Sequence[Record | FailedStation], passed_over: Sequence[str]
) -> list[Record | FailedStation]:
    """The stations, each telling of the files in their folders that were not read."""
    files = PassedOver(members=tuple(Path(file).name for file in passed_over))
    return [
        replace(one, source=replace(one.source, passed_over=one.passed_over + files))
        if files and isinstance(one, Record) and one.source
        else one
        for one in stations
    ]


def told_apart(stations: list[Record | FailedStation]) -> list[Record | FailedStation]:
    """Stations of one name get their file's name added, or its path where that is not enough."""

    def names(station: Record | FailedStation) -> list[str]:
        marks = Path(station.path or "").name, station.path
        return [station.station, *(f"{station.station} ({mark})" for mark in marks)]

    uses = Counter(name for station in stations for name in set(names(station)))
    return [
        replace(station, station=min(names(station), key=uses.__getitem__))
        if uses[station.station] > 1
        else station
        for station in stations
    ]
