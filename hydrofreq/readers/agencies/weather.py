"""The daily and hourly files of Europe's weather services: KNMI, DWD and ECA&D."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.windows import MINUTE
from hydrofreq.readers.agencies.columns import (
    marked,
    passing_over_others,
    table_under,
    times_in,
    variable_column,
)
from hydrofreq.readers.agencies.facts import named, of_quantity, of_statistic
from hydrofreq.readers.agencies.series import readings_in, stations_by_column
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

# KNMI and ECA&D share their names.
_DUTCH = {
    **dict.fromkeys(("RH", "RD", "RR", "RHX"), "rain"),
    **dict.fromkeys(("FXX", "FX", "FHX", "FG", "FH", "FF"), "wind"),
    **dict.fromkeys(("TX", "TN", "TG", "T"), "temperature"),
}
# A month's or a year's largest daily rain comes before its total.
_GERMAN = {
    **dict.fromkeys(("MX_RS", "JA_MX_RS", "RSK", "RS", "R1", "RWS_10", "RS_05", "RS_01"), "rain"),
    **dict.fromkeys(("NIEDERSCHLAGSHOEHE", "MO_RR", "JA_RR"), "rain"),
    **dict.fromkeys(("FX", "FX_911", "FX_10", "MX_FX", "FM", "F", "FF_10"), "wind"),
    **dict.fromkeys(("TXK", "TNK", "TMK", "TT_TU", "TT_10", "MX_TX", "MX_TN"), "temperature"),
}
_UNITS = {"rain": "mm", "wind": "m/s", "temperature": "°C"}
_MAXIMA = r"FXX?|FHX|TXK?|RHX|FX_\d+|(?:JA_)?MX_(?:RS|FX|TX)"
_MINIMA = r"TNK?|MX_TN"


def read_knmi(document: OpenedFile) -> list[Station] | None:
    table = table_under(document, "stn", "stn,yyyymmdd,")
    if table is None:
        return None
    others = "STN|YYYYMMDD|HH?"
    column = variable_column(document, table, others, _DUTCH)
    origin = _as_in_legend(FileMetadata(document, "KNMI", step=DAY), table, column)
    origin = passing_over_others(origin, table, [column], others)
    origin, readings = readings_in(origin, table, 1, column)
    values = readings.values
    if origin.quantity == "rain" and (values == -1).any():
        values[values == -1] = 0
        origin = origin.noting({"traces": say("-1 is under 0.05 mm, and was read as 0")})
    if (hour := table.find("hh", "h")) is not None:
        times = readings.times + _hour_starts(table, hour)
        readings = replace(readings, when=(1, hour), times=times)
    return stations_by_column(origin, readings, 0)


def _hour_starts(table: InputTable, column: int) -> np.ndarray:
    """Hour 1 runs from midnight, and hour 24 ends the day. An hour 0 would shift them all."""
    hours = table.columns[column].whole
    if (wrong := hours == 0).any():
        row = int(wrong.argmax())
        raise InputError(
            say(
                "{path}, {place}: {text} is not an hour from 1 to 24. Correct it.",
                path=table.path,
                place=table.place(row),
                text=quote(table.rows[row][column]),
            )
        )
    starts = (hours - 1).astype("timedelta64[h]")
    return np.where((hours < 1) | (hours > 24), np.timedelta64("NaT", "h"), starts)


def read_ecad(document: OpenedFile) -> list[Station] | None:
    header = r"(?:staid,souid|staid|souid),date,(\w+),q_\1$"
    table = table_under(document, "q_", header)
    if table is None:
        return None
    column = variable_column(document, table, r"STAID|SOUID|DATE|Q_\w+", _DUTCH)
    site = re.search(r"station (.{1,80}?) \(STAID: *(\d+)", document.head[:5000])
    name, number = site.groups() if site else (None, None)
    origin = FileMetadata(document, "ECA&D", number, step=DAY, inferred=named(name))
    origin = _as_in_legend(origin, table, column)
    date, quality = len(table.header) - 3, len(table.header) - 1
    unfit, doubtful = marked(table, quality, "9"), marked(table, quality, "1")
    origin, readings = readings_in(origin, table, date, column, unfit=unfit, doubtful=doubtful)
    # A blended series changes its source from day to day.
    by_source = number is None and len(table.columns[0].kinds) == 1
    column_of_sites = 0 if by_source else table.find("staid")
    return stations_by_column(origin, readings, column_of_sites)


def _as_in_legend(origin: FileMetadata, table: InputTable, column: int) -> FileMetadata:
    """The origin, with the unit in the lines above the table. Whole numbers are tenths."""
    name = table.header[column].upper()
    entry = rf"^[#\d -]{{0,12}}{re.escape(name)} *(?:[=:]| is )(.*(?:(?<=/)\n.*)?)"
    found = re.search(entry, origin.document.head[:40_000], re.MULTILINE)
    legend = found[1] if found else ""
    scale = re.search(r"\bin (0\.1 )?(mm|m/s|(?:degrees |graden |\W*|&#176;)C)", legend)
    unit = f"{scale[1] or ''}{find_unit(scale[2]) or '°C'}" if scale else None
    whole = all(cell.lstrip("-").isdecimal() for cell in table.sample(column, 500) if cell)
    if unit is None and whole and name in _DUTCH:
        unit = f"0.1 {_UNITS[_DUTCH[name]]}"
    origin = _of_variable(replace(origin, unit=unit), name, _DUTCH.get(name))
    return with_quantity(origin, table, column)


def _of_variable(origin: FileMetadata, name: str, quantity: str | None) -> FileMetadata:
    extreme = "max" if re.fullmatch(_MAXIMA, name) else re.fullmatch(_MINIMA, name) and "min"
    return of_statistic(of_quantity(replace(origin, column=name), quantity or "other"), extreme)


def read_dwd(document: OpenedFile) -> list[Station] | None:
    header = "stations_id,mess_datum"
    table = table_under(document, "mess_datum", header)
    if table is None:
        return None
    others = r"STATIONS_ID|MESS_DATUM\w*|QN\w*|QUALITAETS\w*|EOR"
    column = variable_column(document, table, others, _GERMAN)
    name = table.header[column].upper()
    quantity = _GERMAN.get(name)
    origin = FileMetadata(document, "DWD", unit=_UNITS.get(quantity or ""))
    origin = passing_over_others(_of_variable(origin, name, quantity), table, [column], others)
    if name in ("MO_RR", "JA_RR"):
        origin = replace(origin, inferred={}, kind="depth" if name == "JA_RR" else None)
    origin, readings = readings_in(origin, table, 1, column)
    if name.endswith("_01") and (last := table.find("mess_datum_ende")) is not None:
        origin = replace(origin, step=MINUTE)
        readings = replace(readings, ends=times_in(origin, table, last) + np.timedelta64(1, "m"))
    return stations_by_column(origin, readings, 0)
