"""Australia's Bureau of Meteorology: reference stations, Water Data and Climate Data Online."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Notice, say
from hydrofreq.readers.agencies.columns import marked, table_under
from hydrofreq.readers.agencies.facts import (
    mentions,
    named,
    of_quantity,
    of_statistic,
    stated,
)
from hydrofreq.readers.agencies.series import readings_in, stations_by_column, without_unfit
from hydrofreq.readers.cells.column import Typed
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.quantity import with_quantity
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

_SITE = re.compile(r'^#[,\t;]"?([^"\n]{1,200}) \((\w*\d{3}\w*)\)"?[,\t;]*$', re.MULTILINE)
_NOT_OF_RELEASE_QUALITY = "210"
_CLIMATE_HEADER = "product code,bureau of meteorology station number,year,month,day,[^,]"


def read_water(document: OpenedFile) -> list[Station] | None:
    if mentions(document, r"^#.*hydrologic reference stations"):
        site = _SITE.search(document.head[:20_000])
        name, station = site.groups() if site else (None, None)
        origin = FileMetadata(document, "BoM Hydrologic Reference Stations", station)
    elif mentions(document, r"^#(?:ts_id|station_no|station number|timestamp)[;, ]"):
        name = stated(document, "station[_ ](?:long )?name")
        unit = stated(document, "(?:ts_)?unit ?symbol|ts_unitname|unit name")
        station = stated(document, "station_no|station number")
        origin = FileMetadata(
            document, "BoM Water Data Online", station, (unit and find_unit(unit)) or unit
        )
        parameter = stated(document, "parameter ?type[_ ]name") or ""
        origin = of_quantity(origin, heading(parameter).quantity)
        extreme = re.search("max|min(?!ute)", (stated(document, "ts_name") or "").lower())
        origin = of_statistic(origin, extreme[0] if extreme else None)
    else:
        return None
    origin = replace(origin, date_order="dmy").noting(named(name))
    return read_general(*_of_release_quality(origin, locate_table(document).assuming(".")))


def _of_release_quality(origin: FileMetadata, table: InputTable) -> tuple[FileMetadata, InputTable]:
    value = table.find("value")
    unfit = marked(table, table.find("quality code"), _NOT_OF_RELEASE_QUALITY)
    if value is None or unfit is None or not unfit.any():
        return origin, table
    values = table.columns[value].numbers(".")
    origin = without_unfit(origin, values, unfit, table.place)
    return origin, table.with_columns({value: Typed(np.where(unfit, np.nan, values))})


def read_climate(document: OpenedFile) -> list[Station] | None:
    """Daily rain or temperature. The column after the value counts the days that it covers."""
    table = table_under(document, "product code", _CLIMATE_HEADER)
    if table is None:
        return None
    column = table.require(document.options.value_column or "6", "--value-column")
    origin = with_quantity(
        FileMetadata(document, "BoM Climate Data Online", step=DAY), table, column
    )
    origin = of_statistic(of_quantity(origin, origin.quantity), origin.extreme)
    days = table.find("period over which rainfall was measured (days)")
    doubtful = None if days is None else table.columns[days].numbers(".") > 1
    origin, readings = readings_in(
        origin, table, (2, 3, 4), column, doubtful=doubtful, doubt=_accumulated
    )
    return stations_by_column(origin, readings, 1)


def _accumulated(listed: str) -> Notice:
    message = say(
        "The largest rain of these years fell over several days, and overstates one day's: "
        "{years}. It was used; share it among its days if you can.",
        years=listed,
    )
    return Notice("accumulated-rain", message)
