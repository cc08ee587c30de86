"""Downloads of Colombia's IDEAM: DHIME in both its layouts, and the open-data portal."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.readers.agencies.columns import (
    one_series,
    passing_over_others,
    table_under,
)
from hydrofreq.readers.agencies.facts import (
    of_quantity,
    of_statistic,
)
from hydrofreq.readers.agencies.series import readings_in, stations_by_column
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_HEADER = r"(?=.*\bcodigoestacion\b)(?=.*\bfecha(?:observacion)?\b).*\bvalor(?:observado)?\b"
# The older layout states no unit. Levels may be in metres or in centimetres.
_LABELS = r"CODIGO.*|FECHA.*|ID.*|GRADO|CALIFICADOR|NIVELAPROBACION"
_UNITS = {"flow": "m3/s", "rain": "mm"}


def read(document: OpenedFile) -> list[Station] | None:
    table = table_under(document, "codigoestacion", _HEADER)
    if table is None:
        return None
    value, date = table.find("valor", "valorobservado"), table.find("fecha", "fechaobservacion")
    if value is None or date is None:
        return None
    order = "dmy" if table.find("codigosensor") is None else "mdy"
    origin = FileMetadata(document, "IDEAM", date_order=order)
    wanted = document.options.value_column
    if wanted and table.find(wanted) is not None:
        value, wanted = table.require(wanted, "--value-column"), None
    kind = table.find("descripcionserie", "parametro", "descripcionsensor", "etiqueta")
    if kind is not None:
        chooser = replace(document, options=replace(document.options, value_column=wanted))
        origin, table = one_series(origin, table, kind, chooser)
    elif wanted:
        value = table.require(wanted, "--value-column")
    column = table.find("unidad", "unidadmedida")
    written = None if column is None else table.rows[0][column]
    series = origin.column or ""
    origin = _of_series(
        replace(origin, column=series or table.header[value]), fold(series), written
    )
    origin = passing_over_others(origin, table, [value], _LABELS)
    origin, readings = readings_in(origin, table, date, value)
    site, name = table.find("codigoestacion"), table.find("nombreestacion")
    return stations_by_column(origin, readings, site, name)


def _of_series(origin: FileMetadata, series: str, written: str | None) -> FileMetadata:
    quantity = "rain" if "pluviom" in series else heading(series).quantity
    unit = (written and find_unit(written)) or written or _UNITS.get(quantity or "")
    origin = of_quantity(replace(origin, unit=unit), quantity)
    extreme = re.search(r"\b(max|min)im", series)
    if not extreme and (annual := re.search(r"\b(medi[oa]|total)\b.*\banual", series)):
        return replace(origin, inferred={}, kind="depth" if annual[1] == "total" else "mean")
    if "total mensual" in series:
        # These are not the totals of days, and keep the warning for monthly values.
        return replace(origin, inferred={})
    return of_statistic(origin, extreme[1] if extreme else None)
