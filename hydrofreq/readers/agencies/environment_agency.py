"""Readings from England's Environment Agency: its Hydrology and Flood Monitoring services."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hydrofreq.readers.agencies.columns import marked, table_under
from hydrofreq.readers.agencies.facts import of_quantity, of_statistic
from hydrofreq.readers.agencies.series import readings_in, series_station
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.layout.stations import rows_of_each
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_HEADER = r"(?=.*\bmeasure\b)(?=.*\bdate(?:time)?\b).*\bvalue\b"
# As in STATION-flow-max-86400-m3s-qualified, or STATION-level-stage-i-15_min-mASD.
_MEASURE = re.compile(r"(.+?)-(flow|level|rainfall|gw)-(.*)")
_QUANTITIES = {"flow": "flow", "level": "level", "gw": "level", "rainfall": "rain"}


def read(document: OpenedFile) -> list[Station] | None:
    table = table_under(document, "measure", _HEADER)
    if table is None:
        return None
    measure = table.find("measure")
    if measure is None or "/measures/" not in table.rows[0][measure]:
        return None
    value = table.require(document.options.value_column or "value", "--value-column")
    origin = FileMetadata(document, "Environment Agency", column=table.header[value])
    date = table.require("date" if table.find("datetime") is None else "datetime", "--year-column")
    suspect = marked(table, table.find("quality"), "suspect")
    origin, readings = readings_in(origin, table, date, value, doubtful=suspect)
    measures = rows_of_each(
        table.columns[measure].recoded(lambda cell: cell.rpartition("/")[2]),
        np.arange(len(table.rows)),
    )
    counts = Counter(map(_site, measures))
    return [
        series_station(
            _of_measure(origin, name),
            _site(name) if counts[_site(name)] == 1 else name,
            readings,
            rows,
        )
        for name, rows in measures.items()
    ]


def _site(measure: str) -> str:
    match = _MEASURE.fullmatch(measure)
    return match[1] if match else measure


def _of_measure(origin: FileMetadata, measure: str) -> FileMetadata:
    origin = origin.noting({"measure": measure})
    if not (match := _MEASURE.fullmatch(measure)):
        return origin
    words = match[3].removesuffix("-qualified").split("-")
    unit = "m" if words[-1] in ("mASD", "mAOD") else find_unit(words[-1])
    origin = of_quantity(replace(origin, unit=unit), _QUANTITIES[match[2]])
    return of_statistic(origin, words[0] if words[0] in ("max", "min") else None)
