"""Annual, monthly and daily tables of the CEDEX Anuario de Aforos, Spain."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Record
from hydrofreq.readers.agencies.facts import OCTOBER, mentions, of_quantity, of_statistic
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.dated import DAILY_MEANS
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_KINDS = {"q": ("flow", "m3/s"), "c": ("flow", "m3/s"), "h": ("level", "m")}
_EXTREMES = {"qci": "max", "qc": "max", "hci": "max", "hc": "max", "qcn": "min"}


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^(?:indroea|ref_ceh)[;, ]"):
        return None
    table = locate_table(document)
    if table.delimiter == ";" and not any("," in "".join(row) for row in table.rows[:2000]):
        table = table.assuming(".")
    value = table.find(*(("qcn",) if document.options.minima else ("qci", "qc")), "caudal")
    if document.options.value_column is not None:
        value = table.require(document.options.value_column, "--value-column")
    name = "" if value is None else table.header[value].lower()
    quantity, unit = _KINDS.get(name[:1], (None, None))
    origin = FileMetadata(document, "CEDEX", unit=unit, year_start=OCTOBER, date_order="dmy")
    origin = of_statistic(of_quantity(origin, quantity), _EXTREMES.get(name))
    table = _with_months(table)
    if name == "qc":
        origin = replace(origin, warnings=(DAILY_MEANS,))
    if (year := table.find("ano_hidr")) is not None and document.options.year_column is None:
        options = replace(document.options, year_column=table.header[year])
        origin = replace(origin, document=replace(document, options=options))
    stations = read_general(origin, table, value, station=0)
    if name != "qci" or value is None:
        return stations
    counts = _years_with_only_a_daily_maximum(table, value)
    return [_advise(station, counts[station.station]) for station in stations]


def _with_months(table: InputTable) -> InputTable:
    """In a monthly table, anomes is the year and month as 199110. Other tables date their floods
    in the same way, beside the hydrological year."""
    month = next((i for i, h in enumerate(table.header) if h.lower().startswith("anomes")), None)
    if month is None or table.find("ano_hidr") is not None:
        return table

    days = table.columns[month].recoded(lambda cell: re.sub(r"^(\d{4})(\d\d)$", r"\1-\2-01", cell))
    header = (*table.header[:month], "fecha", *table.header[month + 1 :])
    return replace(table.with_columns({month: days}), header=header)


def _years_with_only_a_daily_maximum(table: InputTable, peak: int) -> Counter[str]:
    daily = table.find("qc")
    return Counter(row[0] for row in table.rows if daily and row[daily] and not row[peak])


def _advise(station: Station, count: int) -> Station:
    if not count or not isinstance(station, Record):
        return station
    notice = Notice(
        "missing-peaks",
        say(
            "Years left out that have a largest daily mean (qc) but no instantaneous peak (qci): "
            "{count}. [[--value-column qc]] reads the daily means.",
            count=count,
        ),
    )
    return replace(station, warnings=(*station.warnings, notice))
