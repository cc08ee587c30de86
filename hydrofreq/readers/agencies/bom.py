"""Australia's Bureau of Meteorology: Hydrologic Reference Stations and Water Data Online."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.readers.agencies.facts import mentions, named, of_levels, stated
from hydrofreq.readers.cells.vocabulary import find_unit
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.records.origin import Origin, Station
from hydrofreq.readers.source.document import Document

_SITE = re.compile(r'^#[,\t;]"?([^"\n]{1,200}) \((\w*\d{3}\w*)\)"?[,\t;]*$', re.MULTILINE)


def read(document: Document) -> list[Station] | None:
    if mentions(document, r"^#.*hydrologic reference stations"):
        site = _SITE.search(document.head[:20_000])
        name, station = site.groups() if site else (None, None)
        origin = Origin(document, "BoM Hydrologic Reference Stations", station)
    elif mentions(document, r"^#(?:ts_id|station_no|station number|timestamp)[;, ]"):
        name = stated(document, "station[_ ](?:long )?name")
        unit = stated(document, "(?:ts_)?unit ?symbol|ts_unitname|unit name")
        station = stated(document, "station_no|station number")
        origin = Origin(
            document, "BoM Water Data Online", station, (unit and find_unit(unit)) or unit
        )
        if "max" in (stated(document, "ts_name") or "").lower():
            origin = origin.noting({"statistic": "maxima"})
        if "level" in (stated(document, "parameter ?type[_ ]name") or "").lower():
            origin = of_levels(origin)
    else:
        return None
    table = locate_table(document).assuming(".")
    return read_general(replace(origin, date_order="dmy").noting(named(name)), table)
