"""Agencies' own layouts, each recognised by content and never by a file's name.

A reader returns None for a file that is not its own.
"""

from __future__ import annotations

from hydrofreq.readers.agencies import (
    ana,
    bom,
    camels,
    cedex,
    grdc,
    hydroportail,
    nrfa,
    smn,
    usgs_rdb,
    usgs_waterdata,
    watstore,
    wsc,
)

READERS = (
    usgs_rdb.read,
    usgs_waterdata.read,
    watstore.read,
    nrfa.read_am,
    nrfa.read_csv,
    wsc.read,
    smn.read,
    cedex.read,
    ana.read,
    grdc.read,
    bom.read,
    hydroportail.read,
    camels.read_us,
    camels.read_france,
)
