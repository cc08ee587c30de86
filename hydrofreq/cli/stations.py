"""From the files and names on the command line to records."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hydrofreq.cli.messages import progress, tell
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.pick import find_station

# What lies beside station files in a folder without being one.
_NOT_DATA = {".md", ".html", ".pdf", ".png", ".svg", ".jpg", ".py", ".sh", ".yml", ".docx", ".psf"}
_HIDDEN = (".", "~$")  # the second is a spreadsheet's lock file


def read_one(file: str, names: Sequence[str], reading: ReadOptions) -> Record:
    if len(names) > 1:
        raise OptionError(
            f"--station is given {len(names)} times, and this command takes one station; "
            "`hydrofreq region` takes several"
        )
    (record,) = pick_stations(read_stations(file, reading), names, file)
    return record


def find_files(paths: Sequence[str]) -> list[str]:
    """The files named, and those under the folders named, each once and in a fixed order."""
    files, passed_over = [], []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on absurd names)
            files.append(path)
            continue
        found = _visible_files(path)
        passed_over += [file for file in found if Path(file).suffix.lower() in _NOT_DATA]
        found = [file for file in found if Path(file).suffix.lower() not in _NOT_DATA]
        if not found:
            raise InputError(f"the folder {path} holds no station files; check its name")
        files += found
    if passed_over:
        tell("note", f"Not read, as not station files: {list_some(passed_over)}.")
    unique: dict[str, str] = {}
    for file in files:
        unique.setdefault(os.path.realpath(file), file)
    return list(unique.values())


def _visible_files(folder: str) -> list[str]:
    """A folder that cannot be listed stands for its files, so that it fails in the open."""
    found: list[str] = []
    walk = os.walk(folder, onerror=lambda error: found.append(error.filename))
    for parent, folders, names in walk:
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name).as_posix() for name in names if not name.startswith(_HIDDEN)]
    return sorted(found)


def read_all(
    files: Sequence[str], names: Sequence[str], reading: ReadOptions, keep_dated: bool = False
) -> list[Record | FailedStation]:
    """Every station, or those named. Among several files, an unreadable one is a failed station.

    Daily values are let go as each file is read, unless `keep_dated`.
    """
    stations: list[Record | FailedStation] = []
    with progress("Reading", len(files)) as advance:
        for file in files:
            try:
                found = read_stations(file, reading)
            except InputError as error:
                if len(files) == 1:
                    raise
                found = [FailedStation(Path(file).stem, str(error), file)]
            stations += [
                station
                if keep_dated or isinstance(station, FailedStation)
                else replace(station, dated=None)
                for station in found
            ]
            advance(1)
    stations = _told_apart(stations)
    where = files[0] if len(files) == 1 else "the input"
    return list(dict.fromkeys(find_station(stations, name, where) for name in names)) or stations


def _told_apart(stations: list[Record | FailedStation]) -> list[Record | FailedStation]:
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
