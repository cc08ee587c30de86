"""The CAMELS sets whose columns do not explain themselves. The others are ordinary tables."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.readers.agencies.facts import mentions, stated
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_ROW = re.compile(r"\s*\d{8} +\d{4} +\d\d? +\d\d? +-?\d+\.\d\d +[AMP][:\w<>]* *\n")
_HEADER = ("station", "year", "month", "day", "flow", "flag")


def read_us(document: OpenedFile) -> list[Station] | None:
    if not _ROW.match(document.head):
        return None
    table = locate_table(document)
    if len(table.header) != len(_HEADER):
        return None
    table = replace(table, header=_HEADER, stated_decimal=".")
    return read_general(FileMetadata(document, "CAMELS-US", unit="ft3/s", quantity="flow"), table)


def read_france(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^tsd_date[;, ].*\btsd_q_l\b"):
        return None
    unit = None if document.options.value_column else "l/s"
    origin = FileMetadata(document, "CAMELS-FR", stated(document, "Station code *"), unit)
    table = locate_table(document).assuming(".")
    return read_general(origin, table, table.find("tsd_q_l"))
