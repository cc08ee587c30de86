"""The tables of CONAGUA's BANDAS, Mexico's bank of river records, exported from its databases."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.agencies.columns import (
    passing_over_others,
    table_under,
    times_from_parts,
    times_in,
    values_in,
    variable_column,
)
from hydrofreq.readers.agencies.facts import of_levels, of_statistic
from hydrofreq.readers.agencies.series import Readings, month_by_day, series_station
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.layout.table import TextTable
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
        values = np.column_stack([_flows(origin, table, day) for day in days])
        readings = month_by_day(times_from_parts(table, parts), values, table.place, None)
        origin = replace(origin, column="ngasto_d01-31", step=DAY)
        origin = passing_over_others(origin, table, days, _TIMES)
        return [series_station(origin, document.stem, readings)]
    column = _value_column(document, table)
    name = table.header[column].lower()
    if "gasto" in name:
        values = _flows(origin, table, column)
    else:
        values = values_in(origin, table, column)
        origin = replace(origin, unit=None, quantity=None)
        origin = of_levels(replace(origin, unit="m")) if "escala" in name else origin
    origin = passing_over_others(origin, table, [column], _TIMES)
    extreme = re.search("max|min", name)
    origin = of_statistic(replace(origin, column=name), extreme[0] if extreme else None)
    times = times_from_parts(table, parts) if parts else _hours(origin, table)
    return [series_station(origin, document.stem, Readings(times, values, table.place))]


def _value_column(document: OpenedFile, table: TextTable) -> int:
    """The flow itself, or of a month's or a year's flows the extreme that is wanted."""
    extreme = "min" if document.options.minima else "max"
    pattern = rf"n?_?gasto(?:_?{extreme}\w*)?"
    found = [i for i, name in enumerate(table.header) if re.fullmatch(pattern, name.lower())]
    if len(found) == 1 and document.options.value_column is None:
        return found[0]
    return variable_column(document, table, _TIMES, {})


def _flows(origin: FileMetadata, table: TextTable, column: int) -> Array:
    """Any negative flow, such as -1, marks a gap."""
    values = values_in(origin, table, column)
    return np.where(values < 0, np.nan, values)


def _hours(origin: FileMetadata, table: TextTable) -> Array:
    times = times_in(origin, table, table.require("pk_fecha", "--year-column"))
    if (column := table.find("pk_hora")) is None:
        return times
    seconds = np.nan_to_num(values_in(origin, table, column)).clip(0, 24) * 3600
    return times + np.minimum(seconds, DAY - 1).astype("timedelta64[s]")
