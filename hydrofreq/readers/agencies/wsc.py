"""Water Survey of Canada downloads, in which discharge and level share a column."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import mentions, of_levels, omitting_others
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.dated import DAILY_MEANS
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_HEADER = (
    r"^(?=.*\bid\b).*\bparam(?:eter/param\S*)?\b"
    r"|^param[,; ]+(?:type[,; ]+)?(?:date|year)\b"
    r"|^(?=.*\bsym\b).*\bparam\b"
    r"|^(?=.*\bstation_number\b).*\b(?:parameter|data_type|data_type_en)\b"
)
_PARAMETER = ("param", "parameter", "parameter/parametre", "data_type", "data_type_en")
# The historical service, the real-time service, HYDAT and GeoMet.
_DISCHARGE = {"1", "47", "6", "flow", "discharge", "q", "debit"}
_LEVEL = {"2", "46", "3", "level", "water level", "h", "niveau"}


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, _HEADER):
        return None
    table = locate_table(document)
    site, parameter = table.find("station_number", "id"), table.find(*_PARAMETER)
    if parameter is None:
        return None
    origin = FileMetadata(document, "Water Survey of Canada", unit="m3/s", quantity="flow")
    if _holds_daily_extremes(document, table):
        origin = replace(origin, warnings=(DAILY_MEANS,))
    table = _extremes_only(table, document.options.minima)
    kinds = [fold(cell).partition("/")[0].removesuffix(".0") for cell in table.column(parameter)]
    sites = [""] * len(kinds) if site is None else table.column(site)
    flows = [i for i, kind in enumerate(kinds) if kind in _DISCHARGE]
    gauged = {sites[i] for i in flows}
    levels = [i for i, kind in enumerate(kinds) if kind in _LEVEL and sites[i] not in gauged]
    if not flows and not levels:
        if site is None:
            return None
        raise InputError(
            say("{path} has no rows of discharge (PARAM 1) or level (PARAM 2).", path=document.path)
        )
    reason = say("rows of level or another parameter, not discharge")
    origin = omitting_others(origin, table, flows + levels, reason)
    value = table.find("peak", "value/valeur")
    stations = read_general(origin, table.select(flows), value, site) if flows else []
    if levels:
        origin = of_levels(replace(origin, unit="m"))
        stations += read_general(origin, table.select(levels), value, site)
    return stations


def _holds_daily_extremes(document: OpenedFile, table: InputTable) -> bool:
    """Annual extremes of daily means have a date but no time of day, unlike the peaks."""
    if mentions(document, "instantaneous") or table.find("hh:mm", "hour") is not None:
        return False
    dated = table.find("mm--dd", "mm--jj", "max_month", "sum_stat") is not None
    return dated or mentions(document, r"annual.* daily|extremes")


def _extremes_only(table: InputTable, minima: bool) -> InputTable:
    """HYDAT lists each year's maximum and minimum on separate rows."""
    kind = table.find("peak_code", "peak_code_en", "sum_stat")
    if kind is None:
        return table
    wanted = ("min", "minimum", "l") if minima else ("max", "maximum", "h")
    table = table.select(i for i, cell in enumerate(table.column(kind)) if fold(cell) in wanted)
    # Left under its name, the column would be read as USGS peak codes.
    return replace(table, header=(*table.header[:kind], "", *table.header[kind + 1 :]))
