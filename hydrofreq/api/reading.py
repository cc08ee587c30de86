"""Reading files."""

from __future__ import annotations

from os import PathLike, fspath
from typing import Any

from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions, pick_stations, read_stations


def read(path: str | PathLike[str], station: str | None = None, **options: Any) -> Record:
    """One station of a file. `options` are the command line's reading options, such as `unit`."""
    names = [] if station is None else [station]
    (record,) = pick_stations(read_all(path, **options), names, fspath(path))
    return record


def read_all(path: str | PathLike[str], **options: Any) -> list[Record | FailedStation]:
    """Every station of a file; one that cannot be read is a FailedStation with its reason."""
    return read_stations(path, ReadOptions(**options))
