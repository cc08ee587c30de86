"""Records and a table of sites, checked to be of one kind and matched into arrays."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import has_datum
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.methods.network.model.sites import FEWEST_YEARS, Sites
from hydrofreq.methods.network.reader import SiteTable, name_key, stated_sites
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.records.matching import doubt_about_years, named_alike

Station = Record | FailedStation

_MOST_SUGGESTIONS = 3


@dataclass(frozen=True)
class Assembly:
    """`stations` are those with records and then the ungauged, whose records are empty.

    `records` are the rows of `sites`, in order of name, so that a file's order changes nothing.
    """

    stations: Sequence[Station]
    records: Sequence[Record]
    sites: Sites
    table: SiteTable
    warnings: tuple[Notice, ...]


def assemble(stations: Sequence[Station], table: SiteTable | None) -> Assembly:
    stations = list(map(_usable, stations))
    gauged = [one for one in stations if isinstance(one, Record)]
    if not gauged:
        raise InputError(joined([one.reason for one in stations[:3]], "; "))  # type: ignore[union-attr]
    _require_one_kind(gauged)
    warnings = [*_about_units(gauged), *_about_years(gauged)]
    renamed = iter(named_alike(gauged))
    stations = [next(renamed) if isinstance(one, Record) else one for one in stations]

    listed = table is not None
    table = table or stated_sites(gauged)
    row_of = _matched([one.station for one in stations], table.names)
    taken = set(row_of.values())
    ungauged = {name: row for row, name in enumerate(table.names) if row not in taken}
    if listed:
        unlisted = [one.station for one in gauged if one.station not in row_of]
        warnings += [*table.warnings, *_about_unlisted(unlisted, list(ungauged))]
    unit = next((one.unit for one in gauged if one.unit), None)
    kind = {key: getattr(gauged[0], key) for key in ("quantity", "duration", "season")}
    stations += [Record(name, np.empty(0), unit=unit, **kind) for name in ungauged]
    row_of |= ungauged

    records = sorted((one for one in stations if isinstance(one, Record)), key=lambda r: r.station)
    rows = [row_of.get(one.station, -1) for one in records]
    columns = np.column_stack([table.coordinates, *table.descriptors.values()])
    known = np.vstack([columns, np.full(columns.shape[1], np.nan)])[rows]
    coordinates = np.where(np.isnan(known[:, :2]), stated_sites(records).coordinates, known[:, :2])
    dated = np.array([one.years is not None for one in records])
    is_area = np.array([name == table.area for name in table.descriptors], bool)
    sites = Sites(_by_year(records), dated, coordinates, known[:, 2:], is_area)
    return Assembly(stations, records, sites, table, tuple(warnings))


def _usable(station: Station) -> Station:
    if isinstance(station, FailedStation):
        return station
    values, wet = station.values, station.values[station.values > 0]
    if station.extreme == "min":
        why = say("its values are minima, and a network is for floods")
    elif (values < 0).any():
        why = say("it has a negative value, {value:g}; correct it or remove it", value=values.min())
    elif len(values) >= FEWEST_YEARS and not wet.size:
        why = say("all its values are zero")
    elif len(wet) >= FEWEST_YEARS and wet.min() == wet.max():
        why = say("all its floods are {value:g}; check that they are flows", value=wet[0])
    else:
        return station
    return FailedStation(station.station, joined([station.label, why], ": "), station.path)


def _require_one_kind(records: Sequence[Record]) -> None:
    if level := next(filter(has_datum, records), None):
        raise InputError(
            say(
                "{record} holds levels or temperatures, whose zero is only a datum, so they "
                "cannot be lent from site to site; use [[hydrofreq region]]",
                record=level.label,
            )
        )
    kinds = {
        "unit": say("units"),
        "quantity": say("quantities"),
        "duration": say("durations"),
        "season": say("seasons"),
    }
    for attribute, plural in kinds.items():
        names = defaultdict(list)
        for record in records:
            if (value := getattr(record, attribute)) not in (None, "other"):
                names[str(value)].append(record.station)
        if len(names) > 1:
            listed = [f"{value} ({list_some(some, 2)})" for value, some in names.items()]
            raise InputError(
                say(
                    "a network cannot mix {what}, and this one has {kinds}; convert the records "
                    "to one, or leave some out",
                    what=plural,
                    kinds=joined(listed),
                )
            )


def _about_units(records: Sequence[Record]) -> Iterator[Notice]:
    bare = [one.station for one in records if not one.unit]
    if bare and len(bare) < len(records):
        message = say(
            "No unit is stated for {stations}, which are taken to be in {unit} like the others.",
            stations=list_some(bare, 5),
            unit=next(one.unit for one in records if one.unit),
        )
        yield Notice("unit-assumed", message)


def _about_years(records: Sequence[Record]) -> Iterator[Notice]:
    if undated := [one.station for one in records if one.years is None and one.n]:
        message = say(
            "No years are given for {stations}, so the floods that they share with other gauges "
            "cannot be allowed for.",
            stations=list_some(undated, 5),
        )
        yield Notice("no-years", message)
    dated = [one for one in records if one.years is not None]
    first, *others = {one.year_start: one for one in dated[::-1]}.values() or [records[0]]
    if doubt := next(filter(None, (doubt_about_years(first, other) for other in others)), None):
        yield Notice("years-differ", doubt)


def _matched(stations: Sequence[str], names: Sequence[str]) -> dict[str, int]:
    """Each station's row: the one of its exact name, or else the only one that is spelt alike."""
    exact = {name: row for row, name in enumerate(names)}
    found = {name: exact[name] for name in stations if name in exact}
    alike = defaultdict(list)
    for name, row in exact.items():
        if name not in found:
            alike[name_key(name)].append(row)
    for name in stations:
        if name not in found and len(alike[name_key(name)]) == 1:
            found[name] = alike[name_key(name)].pop()
    return found


def _about_unlisted(unlisted: Sequence[str], ungauged: Sequence[str]) -> Iterator[Notice]:
    if not unlisted:
        return
    sentences = [
        say_count(
            len(unlisted),
            "{count} station has a record and no row among the sites, so no descriptors: {names}.",
            "{count} stations have a record and no row among the sites, so no descriptors: "
            "{names}.",
            names=list_some(unlisted, 5),
        )
    ]
    for name in unlisted[:_MOST_SUGGESTIONS]:
        for near in difflib.get_close_matches(name, ungauged, 1):
            words = {"site": quote(near), "station": quote(name)}
            sentences.append(
                say("{site} is taken as ungauged; if it is {station}, spell them alike.", **words)
            )
    yield Notice("unmatched-stations", joined(sentences, " "))


def _by_year(records: Sequence[Record]) -> Array:
    """A column for each year that any record has. One without years fills the first columns."""
    years = np.unique(np.concatenate([[], *(r.years for r in records if r.years is not None)]))
    flows = np.full((len(records), max(len(years), *(one.n for one in records))), np.nan)
    for row, record in zip(flows, records, strict=True):
        columns = np.arange(record.n) if record.years is None else years.searchsorted(record.years)
        row[columns] = record.values
    return flows
