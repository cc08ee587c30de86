"""Exports of eHYD, Austria's hydrographic service: facts about the gauge, then "Werte:"."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.windows import HOUR, MINUTE
from hydrofreq.readers.agencies.facts import of_quantity, of_statistic, refuse_columns, stated
from hydrofreq.readers.agencies.series import Readings, readings_in, series_station
from hydrofreq.readers.cells.units import find_unit, unit_quantity
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.long import long_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid, Row, split_line
from hydrofreq.readers.source.limits import check_limit

_VALUES = re.compile(r'^"?Werte:[ ";,\t]*$', re.MULTILINE)
_READING = re.compile(
    r'[\s"]*(\S+?(?:[ T]\d\d?:[\d:]+)?)(?:$|[\s"]*+[;\t]?[\s"]*+(?<=[\s;])([^\s;"]*))'
)
# The series is described as in "Abfluss,I,Max,M,1": parameter, kind, statistic and step.
_SERIES = re.compile(r"Exportzeitreihe:(?:.*\n)??.*?(\w+),[IK],(\w*),(\w*),")
_SUMMED_OVER = re.compile(r"([1-9]\d{0,2}) *(Minute|Stunde)")
_GAP = re.compile(r"L.{1,2}cke|Luecke")


def read(document: OpenedFile) -> list[Station] | None:
    start = _VALUES.search(document.head[:40_000])
    name = start and stated(document, "Messstelle")
    if not (start and name):
        return None
    series = _SERIES.search(document.head[: start.start()])
    parameter, statistic, step = series.groups() if series else ("", "", "")
    written = (stated(document, "Einheit") or "").strip("[]")
    unit = find_unit(written) or written or None
    number = stated(document, "HZB-Nummer")
    facts = {"HZB number": number} if number else {}
    origin = FileMetadata(document, "eHYD", name, unit, inferred=facts, column=parameter or None)
    refuse_columns(origin, marks_too=False)
    origin = of_quantity(origin, heading(parameter).quantity or unit_quantity(unit))
    origin = of_statistic(origin, {"max": "max", "min": "min"}.get(statistic.lower()))
    above = document.head.count("\n", 0, start.start()) + 1
    parted = document
    if document.text.find(";", start.end()) < 0:
        parted = replace(document, text=document.text.replace(":00  ", ":00;"))
    table = long_table(parted, lambda ends: _table(document, ends, above), ";")
    table = table or _table(document, _grid(document, above), above)
    written = "".join(table.columns[1].spellings)
    table = table.assuming("," if "," in written else ".")
    if "cke" in written:
        gaps = table.columns[1].recoded(lambda cell: "NA" if _GAP.fullmatch(cell) else cell)
        table = table.with_columns({1: gaps})
    origin, readings = readings_in(origin, table, 0, 1)
    if step == "M":
        months = readings.times.astype("datetime64[M]").astype("datetime64[s]")
        readings = replace(readings, times=months)
    if interval := _SUMMED_OVER.match(stated(document, "Summenintervall") or ""):
        seconds = int(interval[1]) * (MINUTE if interval[2] == "Minute" else HOUR)
        origin, readings = replace(origin, step=seconds), _with_runs(readings, seconds)
    return [series_station(origin, name, readings)]


def _with_runs(readings: Readings, step: int) -> Readings:
    """A run of zeros, or of gaps, is written as its first row."""
    ends = readings.times + np.timedelta64(step, "s")
    ends[:-1] = np.where(readings.values[:-1] > 0, ends[:-1], readings.times[1:])
    return replace(readings, ends=ends)


def _grid(document: OpenedFile, above: int) -> Grid:
    """The time and the value of each line, whether semicolons, spaces or commas part them."""
    if document.sheet:
        lines = ["\t".join(row) for row in document.sheet.rows[above:]]
    else:
        check_limit(document.path, "rows", document.text.count("\n"))
        lines = document.text.split("\n")[above:]
    # A spreadsheet may have saved the file again with commas.
    commas = re.search(r'^"?Messstelle:[ "]*,', document.head, re.MULTILINE)
    rows: list[Row] = []
    numbers = []
    for number, line in enumerate(lines, above + 1):
        if line.strip(" ;,\t"):
            match = _READING.match((";".join(split_line(line, ",")) if commas else line)[:200])
            rows.append(match.groups("") if match else (line, ""))
            numbers.append(number)
    return Grid(rows, numbers, ";")


def _table(document: OpenedFile, grid: Grid, above: int) -> InputTable:
    kept = [i for i, row in enumerate(grid.rows) if grid.lines[i] > above and any(row)]
    if {len(grid.rows[i]) for i in kept} != {2}:
        raise InputError(say("{path} has a header but no values under it.", path=document.path))
    rows, lines = [grid.rows[i] for i in kept], [grid.lines[i] for i in kept]
    return InputTable(document.path, ("Datum", "Werte"), rows, lines, ";", document.options.decimal)
