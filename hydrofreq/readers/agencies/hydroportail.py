"""Exports of HydroPortail, France, whose code columns are numbers too."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.readers.agencies.columns import one_series, table_under
from hydrofreq.readers.agencies.facts import mentions, of_quantity, of_statistic
from hydrofreq.readers.agencies.series import readings_in, stations_by_column
from hydrofreq.readers.cells.units import find_unit, unit_quantity
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile


def read(document: OpenedFile) -> list[Station] | None:
    origin = FileMetadata(document, "HydroPortail", date_order="dmy")
    if "<resobs" in document.folded_head:
        header = r"(?=.*<dtobs(?:elabor)?hydro>).*<resobs(?:elabor)?hydro>"
        batch = table_under(document, "<resobs", header)
        return None if batch is None else _read_batch(origin, batch)
    if not mentions(document, r"date.*\(tu\).*valeur \(en "):
        return None
    table = locate_table(document)
    value = next(
        (i for i, name in enumerate(table.header) if fold(name).startswith("valeur")), None
    )
    if value is not None and document.options.value_column is None:
        # Only flows and heights are exported, and heights may be in millimetres.
        unit = find_unit(table.header[value])
        quantity = "flow" if unit_quantity(unit) == "flow" else "level"
        origin = of_quantity(replace(origin, unit=unit), unit and quantity)
    return read_general(origin, table, value)


def _read_batch(origin: FileMetadata, table: InputTable) -> list[Station] | None:
    """Columns under their SANDRE names and a row of labels. Flows are in l/s, heights in mm."""
    date, value = (
        next((i for i, name in enumerate(table.header) if fold(name).endswith(endings)), None)
        for endings in (
            ("<dtobselaborhydro>", "<dtobshydro>"),
            ("<resobselaborhydro>", "<resobshydro>"),
        )
    )
    if date is None or value is None:
        return None
    kind = table.find("<TypDeGrdSerieObsElaborHydro>", "<GrdSerieObsHydro>")
    origin = replace(origin, column=table.header[value])
    if kind is not None:
        origin, table = one_series(origin, table, kind, origin.document)
        series = origin.column or ""
        quantity, unit = ("level", "mm") if series.startswith("H") else ("flow", "l/s")
        origin = of_quantity(replace(origin, unit=unit), quantity)
        origin = of_statistic(origin, {"IX": "max", "IN": "min"}.get(series[1:3]))
    origin, readings = readings_in(origin, table, date, value)
    sites = [
        i for name in ("<CdStationHydro>", "<CdSiteHydro>") if (i := table.find(name)) is not None
    ]
    return stations_by_column(origin, readings, next((i for i in sites if table.rows[0][i]), None))
