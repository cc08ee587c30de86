"""Agencies' own layouts, each recognised by content and never by a file's name.

A reader returns None for a file that is not its own.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.options import changed_among
from hydrofreq.core.record import Record
from hydrofreq.readers.agencies.facts import refuse_for_layout
from hydrofreq.readers.agencies.site import stated_above, with_site
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.source.document import OpenedFile

Reader = Callable[[OpenedFile], list[Station] | None]

_LAYOUT_OPTIONS = ("--header-row", "--names", "--across")


def _reader(name: str, *words: str, planned: bool = False) -> Reader:
    """The function `name`, imported only for a file with one of these words near its start.

    One that is `planned` leaves the header and the roles to the general reader, and so obeys the
    options that state them.
    """
    module, function = name.split(".")

    def read(document: OpenedFile) -> list[Station] | None:
        if not _may_be(document, words):
            return None
        own: Reader = getattr(importlib.import_module(f"{__name__}.{module}"), function)
        stations = own(document.as_text) if planned else _with_fixed_layout(own, document.as_text)
        if stations and len(stations) == 1:
            return [with_site(stations[0], stated_above(document.head))]
        return stations

    return read


def _may_be(document: OpenedFile, words: Sequence[str]) -> bool:
    if document.frame is not None:
        names = " ".join(map(str, [*document.frame.index.names, *document.frame])).lower()
        return any(word in names for word in words)
    return not document.sheets and (not words or any(word in document.lower_head for word in words))


def _with_fixed_layout(read: Reader, document: OpenedFile) -> list[Station] | None:
    """A stated layout is refused for a file that reads as the agency's, as what the agency says
    of units and rejected values would be lost. For one that does not, it is obeyed."""
    stated = changed_among(document.options, _LAYOUT_OPTIONS)
    if document.options.cause_column is not None:
        stated.append("--cause")
    if not stated:
        return read(document)
    plain = replace(document.options, header_row=None, names=(), across=None, cause_column=None)
    try:
        stations = read(replace(document, options=plain))
    except InputError:
        if document.netcdf is not None:
            raise
        return None
    for station in stations or ():
        if isinstance(station, Record) and station.source:
            refuse_for_layout(document.path, station.source.layout, stated)
    return None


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
    _reader("wsc.read", "param", "data_type", planned=True),
    _reader("smn.read", "meteorol", "climatol", "cna-smn"),
    _reader("bandas.read", "pk_"),
    _reader("cedex.read", "indroea", "ref_ceh", planned=True),
    _reader("ana.read", "vazao01", "chuva01", "cota01"),
    _reader("ideam.read", "codigoestacion"),
    _reader("grdc.read", "grdc", planned=True),
    _reader("bom.read_water", "#", planned=True),
    _reader("bom.read_climate", "product code"),
    _reader("hydroportail.read", "(tu)", "<resobs"),
    _reader("camels.read_us"),
    _reader("camels.read_france", "tsd_date", planned=True),
    _reader("environment_agency.read", "/measures/"),
    _reader("zrxp.read", "|*|", ";*;"),
    _reader("ehyd.read", "werte:"),
    _reader("ghcn.read", "prcp", "emxp", "tmax", "tmin", "tavg", "snow", "snwd", "data_value"),
    _reader("weather.read_knmi", "yyyymmdd"),
    _reader("weather.read_ecad", "q_"),
    _reader("weather.read_dwd", "mess_datum"),
)
