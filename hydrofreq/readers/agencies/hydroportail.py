"""Exports of HydroPortail, France, whose code columns are numbers too."""

from __future__ import annotations

from hydrofreq.readers.agencies.facts import mentions
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.records.origin import Origin, Station
from hydrofreq.readers.source.document import Document


def read(document: Document) -> list[Station] | None:
    if not mentions(document, r"date.*\(tu\).*valeur \(en "):
        return None
    table = locate_table(document)
    value = next(
        (i for i, name in enumerate(table.header) if fold(name).startswith("valeur")), None
    )
    return read_general(Origin(document, "HydroPortail", date_order="dmy"), table, value)
