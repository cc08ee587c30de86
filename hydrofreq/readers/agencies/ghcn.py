"""NOAA's Global Historical Climatology Network: .dly files and its CSV downloads.

Layouts and units are those of the readme.txt of GHCN-Daily (Menne and others, 2012).
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.columns import (
    choose_variable,
    passing_over_others,
    rows_by_cell,
    table_under,
    variable_column,
)
from hydrofreq.readers.agencies.facts import (
    of_quantity,
    of_statistic,
    refuse_columns,
)
from hydrofreq.readers.agencies.series import readings_in, stations_by_column
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.limits import check_limit

_MONTH_ROW = re.compile(r"\s*[A-Z]{2}[\w-]{9}\d{6}[A-Z][A-Z\d*]{3}[ \d-]{4}\d")
_DAY_ROW = re.compile(r"[A-Z]{2}[\w-]{9},\d{8},[A-Z][A-Z\d]{3},-?\d+,")
_DAY_HEADER = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME"
_WIDE_HEADER = r"station,(?:.*,)?date,(?:.*,)?(?:prcp|emxp|tmax|tmin)(?:,|$)"
_NOT_ELEMENTS = r"STATION.*|NAME|DATE|L[AO]\w+TUDE|ELEVATION|.*_ATTRIBUTES|.* FLAG|TIME OF .*"
_ROW_LENGTH = 269
# EMXP is the largest daily rain of a month or a year, in whose files PRCP is their total.
_QUANTITIES = {
    **dict.fromkeys(("EMXP", "PRCP"), "rain"),
    **dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), "temperature"),
    **dict.fromkeys(("WSFG", "WSF5", "WSF2", "WSF1", "WSFI", "WSFM", "AWND"), "wind"),
}
_EXTREMES = {"EMXP": "max", "TMAX": "max", "TMIN": "min"} | {f"WSF{x}": "max" for x in "G521IM"}
_UNITS = {"rain": "mm", "temperature": "°C", "wind": "m/s"}
_HOTTEST_FAHRENHEIT = 135
_WHOLE_MILLIMETRES = ("SNOW", "SNWD")
# The Global Summary of the Day has the same first columns, in inches, with nines for a gap.
_SUMMARY_GAPS = (99.99, 999.9, 9999.9)


def read(document: OpenedFile) -> list[Station] | None:
    if _MONTH_ROW.match(document.head):
        return _read_dly(FileMetadata(document, "GHCN-Daily", step=DAY))
    origin = FileMetadata(document, "NOAA GHCN CSV", date_order="mdy")
    if table := _table_of_days(document):
        return _read_days(replace(origin, step=DAY), table)
    table = table_under(document, "station", _WIDE_HEADER)
    # The names alone could be anybody's.
    if table and re.fullmatch(r"(?:\w+:)?[A-Z\d][\w-]{10}", table.rows[0][0]):
        return _read_wide(origin, table)
    return None


def _of_element(origin: FileMetadata, element: str, in_tenths: bool) -> tuple[FileMetadata, int]:
    """The origin, and the number by which the element's values are divided."""
    quantity = _QUANTITIES.get(element)
    origin = of_quantity(replace(origin, column=element), quantity or "other")
    origin = of_statistic(origin, _EXTREMES.get(element))
    if not in_tenths or quantity is None:
        return replace(
            origin, unit="mm" if in_tenths and element in _WHOLE_MILLIMETRES else None
        ), 1
    note = {"scale": say("converted from tenths of {unit}", unit=_UNITS[quantity])}
    return replace(origin, unit=_UNITS[quantity]).noting(note), 10


def _read_dly(origin: FileMetadata) -> list[Station]:
    refuse_columns(origin, values_too=False, marks_too=False)
    document = origin.document
    check_limit(document.path, "cells", 31 * document.text.count("\n"))
    lines = {n: line for n, line in enumerate(document.text.split("\n"), 1) if line.strip()}
    for number, line in lines.items():
        if not _MONTH_ROW.match(line) or line[0].isspace() or len(line.rstrip()) > _ROW_LENGTH:
            raise InputError(
                say(
                    "{path}, line {number}: {text} is not a row of GHCN-Daily. Remove it, or "
                    "download the file again.",
                    path=document.path,
                    number=number,
                    text=quote(line),
                )
            )
    elements = list(dict.fromkeys(line[17:21] for line in lines.values()))
    element = choose_variable(document, elements, _QUANTITIES)
    lines = {n: line.ljust(_ROW_LENGTH) for n, line in lines.items() if line[17:21] == element}
    starts = range(21, _ROW_LENGTH, 8)
    table = InputTable(
        document.path,
        ("ID", "YEAR", "MONTH", *(f"VALUE{day}" for day in range(1, 32))),
        [
            (x[:11], x[11:15], x[15:17], *(x[i : i + 5].strip() for i in starts))
            for x in lines.values()
        ],
        list(lines),
        stated_decimal=".",
    )
    origin = origin.passing_over(columns=tuple(name for name in elements if name != element))
    origin, divisor = _of_element(origin, element, in_tenths=True)
    failed = np.array([[line[i + 6] != " " for i in starts] for line in lines.values()])
    origin, readings = readings_in(origin, table, (1, 2), *range(3, 34), unfit=failed)
    return stations_by_column(origin, replace(readings, values=readings.values / divisor), 0)


def _table_of_days(document: OpenedFile) -> InputTable | None:
    """A row for each day and element, which may come without its header."""
    if not _DAY_ROW.match(document.head):
        return table_under(
            document, "data_value", r"id,date(?:time)?,element,data_value,m_flag,q_flag"
        )
    table = table_under(replace(document, text=f"{_DAY_HEADER}\n{document.text}"), "id", "id,")
    return table and replace(table, lines=np.asarray(table.lines) - 1)


def _read_days(origin: FileMetadata, table: InputTable) -> list[Station]:
    elements = rows_by_cell(table, 2)
    element = choose_variable(origin.document, list(elements), _QUANTITIES)
    table = table.select(elements[element])
    origin = origin.passing_over(columns=tuple(name for name in elements if name != element))
    origin, divisor = _of_element(origin, element, in_tenths=True)
    origin, readings = readings_in(origin, table, 1, 3, unfit=table.columns[5].each(bool))
    return stations_by_column(origin, replace(readings, values=readings.values / divisor), 0)


def _is_in_tenths(table: InputTable, element: str, values: Array) -> bool:
    """The archive's whole numbers are tenths. An order placed with NOAA has decimals, or whole
    degrees Fahrenheit, and does not say in which units it was placed."""
    columns = [i for name in {*_QUANTITIES, element} if (i := table.find(name)) is not None]
    if any(re.search("[.,]", cell) for i in columns for cell in set(table.columns[i].spellings)):
        return False
    if _QUANTITIES.get(element) != "temperature" or table.find("prcp") is not None:
        return True
    return bool((np.abs(values) > _HOTTEST_FAHRENHEIT).any())


def _with_unreported(origin: FileMetadata, unreported: Mask) -> FileMetadata:
    message = say(
        "Days with flag I, on which the station sent no report of rain, were taken as gaps: "
        "{count:,}. If it reports only when it rains, give [[--blank zero]].",
        count=int(unreported.sum()),
    )
    return origin.warning("unreported-days", message) if unreported.any() else origin


def _read_wide(origin: FileMetadata, table: InputTable) -> list[Station]:
    """A column for each element."""
    column = variable_column(origin.document, table, _NOT_ELEMENTS, _QUANTITIES)
    element = table.header[column].upper()
    date, flags = table.require("date", "--year-column"), table.find(f"{element}_ATTRIBUTES")
    first_date = table.sample(date, 1)[0]
    annual, failed = len(first_date) == 4, None
    origin, readings = readings_in(origin, table, [date] if annual else date, column)
    values = readings.values
    origin, divisor = _of_element(origin, element, _is_in_tenths(table, element, values))
    origin = passing_over_others(origin, table, [column], _NOT_ELEMENTS + "|FRSHTT")
    if table.find("frshtt") is not None:
        values[np.isin(values, _SUMMARY_GAPS[element != "PRCP" :])] = np.nan
        origin = replace(origin, unit="in" if element == "PRCP" else None)
        if element == "PRCP" and flags is not None and not origin.options.blank:
            unreported = table.columns[flags].each(lambda cell: cell == "I") & (values == 0)
            origin, values[unreported] = _with_unreported(origin, unreported), np.nan
    elif flags is not None and element != "EMXP":
        # The quality flag follows the measurement flag, which in monthly files follows a count.
        before = 2 if re.fullmatch(r"\d{4}-\d\d", first_date) else 1
        check = re.compile(rf"(?:[^,]*,){{{before}}}[A-Z],")
        failed = table.columns[flags].each(lambda cell: bool(check.match(cell)))
    if annual and element == "PRCP":
        origin = replace(origin, inferred={}, kind="depth")
    readings = replace(readings, values=values / divisor, unfit=failed)
    return stations_by_column(origin, readings, 0, table.find("name", "station_name"))
