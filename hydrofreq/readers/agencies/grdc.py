"""Station files of the Global Runoff Data Centre, in the older and the current layout."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.columns import marked
from hydrofreq.readers.agencies.facts import mentions, named, stated
from hydrofreq.readers.agencies.series import without_unfit
from hydrofreq.readers.cells.column import Text
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.reshape import constant
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.values import Cell, parse_columns
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_NOT_RECOMMENDED = "99"


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^#.*(?:grdc station data file|grdc-no)"):
        return None
    name = " at ".join(filter(None, (stated(document, "River"), stated(document, "Station"))))
    station = stated(document, r"GRDC-No\.?")
    origin = FileMetadata(
        document, "GRDC", station=station, unit="m3/s", inferred=named(name), quantity="flow"
    )
    table = locate_table(document).assuming(".")
    original, calculated = table.find("original"), table.find("calculated")
    if original is None or calculated is None or document.options.value_column is not None:
        return read_general(origin, table, table.find("value"))
    origin = origin.noting(
        {"corrections": say("'Calculated' replaces 'Original'; flag 99 is missing")}
    )
    return read_general(*_corrected(origin, table, original, calculated), original)


def _corrected(
    origin: FileMetadata, table: InputTable, original: int, calculated: int
) -> tuple[FileMetadata, InputTable]:
    cells, _ = parse_columns(origin, table, (original, calculated))
    corrected = ~np.isnan(cells.values[:, 1]) | (cells.states[:, 1] == Cell.ODD)
    merged = np.where(corrected, table.column(calculated), table.column(original)).astype(object)
    unfit = marked(table, table.find("flag"), _NOT_RECOMMENDED)
    if unfit is not None:
        unfit &= ~corrected
        origin = without_unfit(origin, cells.values[:, 0], unfit, table.place)
        merged[unfit] = "NA"
    changed = {original: Text(merged.tolist()), calculated: constant("", len(merged))}
    return origin, table.with_columns(changed)
