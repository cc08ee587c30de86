"""Bytes to records. Knows no statistics.

A file, or each file in an archive, becomes an OpenedFile (text, or a workbook's sheet). An agency's
reader takes it if it knows the layout; otherwise the table in it is located, its columns are given
roles, and each station's rows become a Record.
"""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers.agencies import READERS
from hydrofreq.readers.agencies.refused import refuse_unread_layouts
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.records.selection import in_chosen_years
from hydrofreq.readers.source.document import (
    OpenedFile,
    Unopened,
    files_in,
    open_document,
)
from hydrofreq.readers.source.limits import memory_explained
from hydrofreq.readers.stored import read_stored

__all__ = ["InputTable", "ReadOptions", "pick_stations", "read_stations", "read_table", "read_text"]

_DEFAULTS = ReadOptions()


def read_stations(
    source: str | PathLike[str], options: ReadOptions = _DEFAULTS
) -> list[Record | FailedStation]:
    """Every station in a file, or in standard input for "-".

    A fault in one of several stations makes it a FailedStation; any other raises InputError.
    """
    with _collector_paused():
        files = files_in(source, options)
        # Popped, so that the bytes are freed once they are text.
        stations = _stations_in(files) if len(files) > 1 else stations_of(files.pop().open())
    if len(stations) == 1 and isinstance(stations[0], FailedStation):
        raise InputError(stations[0].reason)
    return stations


def read_table(source: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> InputTable:
    """A file's table as text cells, for input that is not a flood record."""
    return locate_table(open_document(source, options), any_rows=True)


def read_text(source: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> str:
    """A text file, decoded, with plain newlines."""
    document = open_document(source, options)
    if document.sheet is not None or document.netcdf is not None:
        raise InputError(
            say("{path} is a workbook or NetCDF, where a text file is needed.", path=document.path)
        )
    return document.text


def stations_of(document: OpenedFile) -> list[Record | FailedStation]:
    return in_chosen_years(_every_year_of(document), document.options)


def _every_year_of(document: OpenedFile) -> list[Record | FailedStation]:
    # Columns are weighed by their sums and steps, which a value such as 1e308 makes infinite.
    with np.errstate(over="ignore", invalid="ignore"), memory_explained(document.path):
        if document.sheets:
            from hydrofreq.readers.layout.sheets import read_sheets

            return read_sheets(document, _every_year_of)
        for read in (read_stored, *READERS):
            if (stations := read(document)) is not None:
                return stations
        refuse_unread_layouts(document)
        return read_general(FileMetadata(document), locate_table(document))


def _stations_in(files: list[Unopened]) -> list[Record | FailedStation]:
    """The stations of an archive's files. Those that share a name take their file's as well."""
    found: list[tuple[str, Record | FailedStation]] = []
    for file in files:
        try:
            found += [(file.member.name, station) for station in stations_of(file.open())]
        except InputError as error:
            failed = FailedStation(file.blank.stem, error.args[0], file.blank.path)
            found.append((file.member.name, failed))
    counts = Counter(station.station for _, station in found)
    return [
        each if counts[each.station] == 1 else replace(each, station=f"{each.station} ({name})")
        for name, each in found
    ]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and searching millions of them for one doubles the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
