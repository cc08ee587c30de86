"""Water Survey of Canada downloads, in which discharge and level share a column."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.readers.agencies.facts import mentions
from hydrofreq.readers.dated import DAILY_MEANS
from hydrofreq.readers.document import Document
from hydrofreq.readers.general import read_general
from hydrofreq.readers.locate import locate_table
from hydrofreq.readers.origin import Origin, Station
from hydrofreq.readers.table import Table
from hydrofreq.readers.words import fold
from hydrofreq.record import Omission

_HEADER = r"^(?=.*\bid\b).*\bparam\b|^(?=.*\bstation_number\b).*\bparameter\b"
# The historical service, the real-time service and HYDAT.
_DISCHARGE = {"1", "47", "6", "flow", "discharge", "q", "debit"}
_LEVEL = {"2", "46", "3", "level", "water level", "h", "niveau"}


def read(document: Document) -> list[Station] | None:
    if not mentions(document, _HEADER):
        return None
    table = locate_table(document)
    site, parameter = table.find("id", "station_number"), table.find("param", "parameter")
    if site is None or parameter is None:
        return None
    table = _maxima_only(table, document.options.minima)
    origin = Origin(document, "Water Survey of Canada", unit="m3/s")
    if mentions(document, r"annual.* daily|extremes") and not mentions(document, "instantaneous"):
        origin = replace(origin, warnings=(DAILY_MEANS,))
    kinds, sites = (
        [fold(cell).removesuffix(".0") for cell in table.column(parameter)],
        table.column(site),
    )
    flows = [i for i, kind in enumerate(kinds) if kind in _DISCHARGE]
    gauged = {sites[i] for i in flows}
    levels = [i for i, kind in enumerate(kinds) if kind in _LEVEL and sites[i] not in gauged]
    if not flows and not levels:
        raise origin.error(" has no rows of discharge (PARAM 1) or level (PARAM 2).")
    if others := sorted(set(range(len(kinds))) - {*flows, *levels}):
        reason = f"level or another parameter, not discharge ({len(others):,} rows from here on)"
        origin = origin.omitting([Omission(table.place(others[0]), reason)])
    stations = read_general(origin, table.select(flows), station=site) if flows else []
    if levels:
        message = "The station has no discharges, so the values are water levels."
        origin = replace(origin, unit="m").warning("stage-values", message)
        stations += read_general(origin, table.select(levels), station=site)
    return stations


def _maxima_only(table: Table, minima: bool) -> Table:
    """HYDAT lists each year's maximum and minimum on separate rows."""
    kind = table.find("peak_code", "sum_stat")
    if kind is None:
        return table
    wanted = ("min", "l") if minima else ("max", "h")
    return table.select(i for i, cell in enumerate(table.column(kind)) if fold(cell) in wanted)
