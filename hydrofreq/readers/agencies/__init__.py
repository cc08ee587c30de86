"""Agencies' own layouts, each recognised by content and never by a file's name.

A reader returns None for a file that is not its own.
"""

from __future__ import annotations

from hydrofreq.readers.agencies import (
    ana,
    bandas,
    bom,
    camels,
    cedex,
    ehyd,
    environment_agency,
    flike,
    ghcn,
    grdc,
    hydroportail,
    ideam,
    netcdf,
    nrfa,
    smn,
    usgs_rdb,
    usgs_waterdata,
    watstore,
    weather,
    winfap,
    wsc,
    zrxp,
)

READERS = (
    netcdf.read,
    usgs_rdb.read,
    usgs_waterdata.read,
    watstore.read,
    winfap.read,
    nrfa.read,
    flike.read,
    wsc.read,
    smn.read,
    bandas.read,
    cedex.read,
    ana.read,
    ideam.read,
    grdc.read,
    bom.read_water,
    bom.read_climate,
    hydroportail.read,
    camels.read_us,
    camels.read_france,
    environment_agency.read,
    zrxp.read,
    ehyd.read,
    ghcn.read,
    weather.read_knmi,
    weather.read_ecad,
    weather.read_dwd,
)
