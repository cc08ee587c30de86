"""Bytes to records. Knows no statistics.

A file becomes a Document (text, or a workbook's sheet). An agency's reader takes it if it knows
the layout; otherwise the table in it is located, its columns are given roles, and each station's
rows become a Record.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers.agencies import READERS
from hydrofreq.readers.agencies.refused import refuse_unread_layouts
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations
from hydrofreq.readers.records.origin import Origin
from hydrofreq.readers.source.document import Document, open_document
from hydrofreq.readers.stored import read_stored

__all__ = ["ReadOptions", "Table", "pick_stations", "read_stations", "read_table", "read_text"]

_DEFAULTS = ReadOptions()


def read_stations(
    source: str | PathLike[str], options: ReadOptions = _DEFAULTS
) -> list[Record | FailedStation]:
    """Every station in a file, or in standard input for "-".

    A fault in one of several stations makes it a FailedStation; any other raises InputError.
    """
    with _collector_paused():
        stations = stations_of(open_document(source, options))
    if len(stations) == 1 and isinstance(stations[0], FailedStation):
        raise InputError(stations[0].reason)
    return stations


def read_table(source: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> Table:
    """A file's table as text cells, for input that is not a flood record."""
    return locate_table(open_document(source, options), any_rows=True)


def read_text(source: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> str:
    """A text file, decoded, with plain newlines."""
    document = open_document(source, options)
    if document.sheet is not None:
        raise InputError(f"{document.path} is a workbook, where a text file is needed.")
    return document.text


def stations_of(document: Document) -> list[Record | FailedStation]:
    for read in (read_stored, *READERS):
        if (stations := read(document)) is not None:
            return stations
    refuse_unread_layouts(document)
    return read_general(Origin(document), locate_table(document))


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
