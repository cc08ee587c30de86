"""The table of sites: a name, perhaps a place, and any numeric descriptors."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Record
from hydrofreq.methods.network.cells import Cells, file_cells, frame_cells
from hydrofreq.readers.cells.numbers import is_missing, parse_number
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.options import ReadOptions

_LATITUDE = {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"}
_LONGITUDE = {"lon", "long", "lng", "longitude", "longitud", "longitudine", "langengrad"}
_AREA = {"area", "km2", "mi2", "sqkm", "sqmi", "superficie", "flache", "dtmarea", "drainarea"}
_PROJECTED = {"easting", "northing", "x", "y", "utm", "este", "norte"}
_NAME = {"station", "site", "name", "id", "gauge", "gage", "estacion", "nombre", "sitio", "clave"}
# Numbers that label a catchment, or date its record, say nothing of its floods.
_LABEL = {"id", "code", "no", "number", "codigo", "clave", "huc", "zone", "region", "index", "fid"}
_LABEL |= {"year", "years", "start", "end", "opened", "closed", "unnamed"}
_MARKS_FOR_MISSING = (-99999, -9999.99, -9999.9, -9999, -999.99, -999.9, -999)


@dataclass(frozen=True)
class SiteTable:
    """(sites, 2) degrees north and east, and each descriptor by its header. NaN is a blank."""

    names: Sequence[str]
    coordinates: Array
    descriptors: Mapping[str, Array]
    path: str | None = None
    unused_columns: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @property
    def area(self) -> str | None:
        """The header of the catchment's area."""
        shares = {"pct", "percent", "fraction", "frac", "lake", "lakes", "urban", "forest"}
        areas = (name for name in self.descriptors if _words(name) & _AREA and "%" not in name)
        return next((name for name in areas if not _words(name) & shares), None)


def name_key(name: str) -> str:
    """Without case, accents, an agency's prefix, or the zeros that a spreadsheet drops."""
    key = fold(name).removeprefix("usgs-").strip()
    return key.lstrip("0") if key.isdecimal() else key


def _words(header: str) -> set[str]:
    return set(re.findall(r"[a-z]+2?", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))))


def stated_sites(records: Sequence[Record]) -> SiteTable:
    """What the records' own files say of their catchments."""
    stated = [record.site or {} for record in records]
    keys = dict.fromkeys(["latitude", "longitude", *(key for site in stated for key in site)])
    columns = {key: np.array([site.get(key, np.nan) for site in stated], float) for key in keys}
    coordinates = np.c_[columns.pop("latitude"), columns.pop("longitude")]
    return SiteTable([one.station for one in records], coordinates, columns)


def _numbers(table: Cells, index: int) -> Array | None:
    """None for a column of text. A slip among numbers is an error."""
    cells = table.columns[index]
    values = [np.nan if is_missing(one) else parse_number(one, table.decimal) for one in cells]
    text = [row for row, value in enumerate(values) if value is None]
    if not text:
        return np.array(values, float)
    numeric = sum(value is not None and not np.isnan(value) for value in values)
    if numeric <= len(text) and not _words(table.header[index]) & (_LATITUDE | _LONGITUDE):
        return None
    advice = say("Give a decimal number, or leave the cell empty if it is not known.")
    raise table.wrong(text[0], index, advice)


def _name_column(cells: Cells, stations: Collection[str]) -> int:
    """The one that names the most stations, since a table often has both names and numbers."""
    keys = set(map(name_key, stations))
    found = [len(keys.intersection(map(name_key, column))) for column in cells.columns]
    named = [bool(_words(header) & _NAME) for header in cells.header]
    best = max(range(len(found)), key=lambda at: (found[at], named[at]), default=0)
    if not any(found):
        likely = cells.columns[best] if found else ()
        raise InputError(
            say(
                "{path} names none of the stations that have records. It has {sites}, and the "
                "records have {stations}. Give it a column with the records' names.",
                path=cells.where,
                sites=list_some(likely, 3) if likely else say("no rows"),
                stations=list_some(list(stations), 3),
            )
        )
    names = cells.columns[best]
    uses = Counter(names)
    for row, name in enumerate(names):
        if not name or uses[name] > 1:
            raise cells.wrong(row, best, say("Give each site one row, and a name of its own."))
    return best


def _coordinates(cells: Cells, numbers: dict[int, Array]) -> Array:
    """Takes their columns out of `numbers`."""
    north, east = (
        next((at for at in numbers if _words(cells.header[at]) & words), None)
        for words in (_LATITUDE, _LONGITUDE)
    )
    if north is None and east is None:
        return np.full((len(cells.places), 2), np.nan)
    if north is None or east is None or north == east:
        raise InputError(
            say("{path} needs a column for latitude and one for longitude", path=cells.where)
        )
    found = np.c_[numbers.pop(north), numbers.pop(east)]
    for at, values, most in ((north, found[:, 0], 90), (east, found[:, 1], 360)):
        if (beyond := np.flatnonzero(np.abs(values) > most)).size:
            advice = say("Give decimal degrees, and check that the two are not exchanged.")
            raise cells.wrong(beyond[0], at, advice)
        if (half := np.flatnonzero(np.isnan(values) & np.isfinite(found).any(axis=1))).size:
            raise cells.wrong(half[0], at, say("Give both latitude and longitude, or neither."))
    found[:, 1] -= 360 * (found[:, 1] > 180)
    return found


def read_sites(given: Any, stations: Collection[str], reading: ReadOptions) -> SiteTable:
    """From a file or from memory. `stations` are the names that have records."""
    path = fspath(given) if isinstance(given, str | PathLike) else None
    cells = file_cells(path, reading) if path else frame_cells(given)
    if not all(map(str.strip, cells.header[1:])) or not any(cells.header):
        raise InputError(say("{path}: give each column a header", path=cells.where))
    if twice := [name for name, count in Counter(cells.header).items() if count > 1]:
        words = {"path": cells.where, "name": quote(twice[0])}
        raise InputError(say("{path} has two columns called {name}; rename one", **words))
    name = _name_column(cells, stations)
    others = [at for at in range(len(cells.header)) if at != name]
    measured = [at for at in others if cells.header[at] and not _words(cells.header[at]) & _LABEL]
    numbers = {at: values for at in measured if (values := _numbers(cells, at)) is not None}
    unused = tuple(cells.header[at] for at in others if at not in numbers and cells.header[at])
    warnings = list(_blank_out_marks(cells, numbers))
    coordinates = _coordinates(cells, numbers)
    descriptors = {cells.header[at]: values for at, values in numbers.items()}
    projected = [header for header in descriptors if _words(header) & _PROJECTED]
    if len(projected) > 1 and np.isnan(coordinates).all():
        message = say(
            "{columns} are used as descriptors, not as places. Latitude and longitude would also "
            "tell which gauges share floods, and give a map.",
            columns=list_some(projected),
        )
        warnings.append(Notice("no-places", message))
    table = SiteTable(cells.columns[name], coordinates, descriptors, path, unused, tuple(warnings))
    if table.area and (flat := np.flatnonzero(descriptors[table.area] <= 0)).size:
        advice = say("Give an area above zero, or leave the cell empty if it is not known.")
        raise cells.wrong(flat[0], list(cells.header).index(table.area), advice)
    return table


def _blank_out_marks(cells: Cells, numbers: dict[int, Array]) -> list[Notice]:
    marked = []
    for at, values in numbers.items():
        # The commonest marks were made blanks as their cells were read.
        figures = np.array([any(map(str.isdigit, cell)) for cell in cells.columns[at]], bool)
        marks = np.isin(values, _MARKS_FOR_MISSING) | np.isinf(values) | figures & np.isnan(values)
        if marks.any():
            marked.append(f"{cells.header[at]} ({cells.columns[at][int(marks.argmax())]})")
            values[marks] = np.nan
    message = say("Marks for missing values were read as blanks: {where}.", where=list_some(marked))
    return [Notice("descriptor-marks", message)] if marked else []
