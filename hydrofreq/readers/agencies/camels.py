"""CAMELS-US streamflow files: station, year, month, day, cubic feet per second and a flag.

The other CAMELS sets are ordinary tables.
"""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.readers.document import Document
from hydrofreq.readers.general import read_general
from hydrofreq.readers.locate import locate_table
from hydrofreq.readers.origin import Origin, Station

_ROW = re.compile(r"\s*\d{8} +\d{4} +\d\d? +\d\d? +-?\d+\.\d\d +[AMP][:\w<>]* *\n")
_HEADER = ("station", "year", "month", "day", "flow", "flag")


def read(document: Document) -> list[Station] | None:
    if not _ROW.match(document.head):
        return None
    table = locate_table(document)
    if len(table.header) != len(_HEADER):
        return None
    table = replace(table, header=_HEADER, stated_decimal=".")
    return read_general(Origin(document, "CAMELS-US", unit="ft3/s"), table)
