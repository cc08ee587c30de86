"""The tables of CONAGUA's BANDAS, Mexico's bank of river records, exported from its databases."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.agencies.columns import (
    passing_over_others,
    table_under,
    variable_column,
)
from hydrofreq.readers.agencies.facts import of_levels, of_statistic
from hydrofreq.readers.agencies.series import Readings, readings_in, series_station
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_TIMES = r"PK_\w+"
_DAYS = [f"ngasto_d{day:02}" for day in range(1, 32)]


def read(document: OpenedFile) -> list[Station] | None:
    header = r"(?:.*,)?pk_(?:anio|fecha)(?:,|$)"
    table = table_under(document, "pk_", header)
    if table is None:
        return None
    origin = FileMetadata(
        document, "CONAGUA BANDAS", unit="m3/s", quantity="flow", date_order="dmy"
    )
    parts = [i for name in ("pk_anio", "pk_mes") if (i := table.find(name)) is not None]
    days = [i for name in _DAYS if (i := table.find(name)) is not None]
    if len(days) == len(_DAYS) and len(parts) == 2 and document.options.value_column is None:
        origin = replace(origin, column="ngasto_d01-31", step=DAY)
        origin, readings = readings_in(origin, table, parts, *days)
        origin = passing_over_others(origin, table, days, _TIMES)
        return [series_station(origin, document.stem, _as_flows(readings))]
    column = _value_column(document, table)
    name = table.header[column].lower()
    if "gasto" not in name:
        origin = replace(origin, unit=None, quantity=None)
        origin = of_levels(replace(origin, unit="m")) if "escala" in name else origin
    origin = passing_over_others(origin, table, [column], _TIMES)
    extreme = re.search("max|min", name)
    origin = of_statistic(replace(origin, column=name), extreme[0] if extreme else None)
    when = parts or table.require("pk_fecha", "--year-column")
    origin, readings = readings_in(origin, table, when, column)
    if not parts and (hour := table.find("pk_hora")) is not None:
        readings = replace(readings, times=readings.times + _since_midnight(table, hour))
    readings = _as_flows(readings) if "gasto" in name else readings
    return [series_station(origin, document.stem, readings)]


def _value_column(document: OpenedFile, table: InputTable) -> int:
    """The flow itself, or of a month's or a year's flows the extreme that is wanted."""
    extreme = "min" if document.options.minima else "max"
    pattern = rf"n?_?gasto(?:_?{extreme}\w*)?"
    found = [i for i, name in enumerate(table.header) if re.fullmatch(pattern, name.lower())]
    if len(found) == 1 and document.options.value_column is None:
        return found[0]
    return variable_column(document, table, _TIMES, {})


def _as_flows(readings: Readings) -> Readings:
    """Any negative flow, such as -1, marks a gap."""
    return replace(readings, values=np.where(readings.values < 0, np.nan, readings.values))


def _since_midnight(table: InputTable, hour: int) -> Array:
    seconds = np.nan_to_num(table.columns[hour].numbers(table.likely_decimal)).clip(0, 24) * 3600
    return np.minimum(seconds, DAY - 1).astype("timedelta64[s]")
