"""Bytes to records. Knows no statistics."""

from __future__ import annotations

import csv
import hashlib
import sys
from os import PathLike
from pathlib import Path

import numpy as np

from hydrofreq.errors import InputError
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations
from hydrofreq.record import FailedStation, Record, Source

__all__ = ["ReadOptions", "pick_stations", "read_stations", "read_text"]

_DEFAULTS = ReadOptions()


def read_text(source: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> str:
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
        return data.decode(options.encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{source}: {error}") from None


def read_stations(
    source: str | PathLike[str], options: ReadOptions = _DEFAULTS
) -> list[Record | FailedStation]:
    """Every station of a CSV file: value; year, value; or station, year, value."""
    text = read_text(source, options)
    rows = [row for row in csv.reader(text.splitlines()) if row]
    if len(rows) < 2:
        raise InputError(f"{source} holds no values.")
    unit = options.unit or {"peak_m3s": "m3/s", "peak_kcfs": "1000 ft3/s"}.get(rows[0][-1])
    origin = Source(str(source), "table", hashlib.sha256(text.encode()).hexdigest())
    groups: dict[str, list[list[str]]] = {}
    for row in rows[1:]:
        groups.setdefault(row[0] if len(row) > 2 else Path(source).stem, []).append(row)
    stations: list[Record | FailedStation] = []
    for name, group in groups.items():
        try:
            values = np.array([float(row[-1]) for row in group])
            years = np.array([int(row[-2]) for row in group]) if len(group[0]) > 1 else None
        except ValueError as error:
            raise InputError(f"{source}: {error}") from None
        stations.append(Record(name, values, years, unit, origin))
    return stations
