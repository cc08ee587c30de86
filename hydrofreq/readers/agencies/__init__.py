"""Agencies' own layouts, each recognised by content and never by a file's name.

A reader returns None for a file that is not its own.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable

from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.source.document import OpenedFile

Reader = Callable[[OpenedFile], list[Station] | None]


def _reader(name: str, *words: str) -> Reader:
    """The function `name`, imported only for a file with one of these words near its start."""
    module, function = name.split(".")

    def read(document: OpenedFile) -> list[Station] | None:
        if document.sheets:
            return None
        if document.frame is not None:
            names = " ".join(map(str, [*document.frame.index.names, *document.frame])).lower()
            if not any(word in names for word in words):
                return None
        elif words and not any(word in document.lower_head for word in words):
            return None
        return getattr(importlib.import_module(f"{__name__}.{module}"), function)(document.as_text)

    return read


def _read_netcdf(document: OpenedFile) -> list[Station] | None:
    return None if document.netcdf is None else _reader("netcdf.read")(document)


READERS = (
    _read_netcdf,
    _reader("usgs_rdb.read", "peak_va", "agency_cd"),
    _reader("usgs_waterdata.read", "monitoring_location_id"),
    _reader("watstore.read"),
    _reader("winfap.read", "[station", "[am ", "[pot "),
    _reader("nrfa.read", "database"),
    _reader("flike.read", "flike"),
    _reader("wsc.read", "param", "data_type"),
    _reader("smn.read", "meteorol", "climatol", "cna-smn"),
    _reader("bandas.read", "pk_"),
    _reader("cedex.read", "indroea", "ref_ceh"),
    _reader("ana.read", "vazao01", "chuva01", "cota01"),
    _reader("ideam.read", "codigoestacion"),
    _reader("grdc.read", "grdc"),
    _reader("bom.read_water", "#"),
    _reader("bom.read_climate", "product code"),
    _reader("hydroportail.read", "(tu)", "<resobs"),
    _reader("camels.read_us"),
    _reader("camels.read_france", "tsd_date"),
    _reader("environment_agency.read", "/measures/"),
    _reader("zrxp.read", "|*|", ";*;"),
    _reader("ehyd.read", "werte:"),
    _reader("ghcn.read", "prcp", "emxp", "tmax", "tmin", "tavg", "snow", "snwd", "data_value"),
    _reader("weather.read_knmi", "yyyymmdd"),
    _reader("weather.read_ecad", "q_"),
    _reader("weather.read_dwd", "mess_datum"),
)
