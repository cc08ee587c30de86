"""A table with a row of L-moments for each site, from a file or from memory."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.methods.pool.model.sites import SiteSummary
from hydrofreq.readers import stations_of
from hydrofreq.readers.cells.vocabulary import find_unit, without_unit
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.document import Document, open_document

Summaries = list[SiteSummary | FailedStation]

# Headers as `_key` leaves them, the likeliest first.
_SPELLINGS = {
    "station": "name site station siteid stationid sitename stationname siteno id gauge estacion",
    "n": "n years nyears length recordlength nrec samplesize",
    "mean": "mean l1 lambda1 indexflood media",
    "t": "t lcv t2 tau tau2 τ τ2",
    "l2": "l2 lambda2 lscale",
    "t_3": "t3 tau3 τ3 lskew lskewness lca lcs",
    "t_4": "t4 tau4 τ4 lkurt lkurtosis lkur lck",
    "t_5": "t5 tau5 τ5",
}
_FIGURES = ("n", "mean", "t", "l2", "t_3", "t_4", "t_5")
_LAYOUT = "A table of L-moments has the columns name, n, mean, t, t_3, t_4 and perhaps t_5."


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", fold(without_unit(header)))


def _columns(header: Sequence[str]) -> dict[str, int]:
    keys = [_key(name) for name in header]
    found = {
        role: [keys.index(word) for word in words.split() if word in keys]
        for role, words in _SPELLINGS.items()
    }
    columns = {role: indices[0] for role, indices in found.items() if indices}
    if "t" in columns:
        columns.pop("l2", None)
    return columns


def _require(columns: Mapping[str, int], where: str) -> None:
    missing = [
        role
        for role in ("n", "mean", "t", "t_3", "t_4")
        if role not in columns and not (role == "t" and "l2" in columns)
    ]
    if missing:
        raise InputError(f"{where} has no column for {' or '.join(missing)}. {_LAYOUT}")


def _summary(name: str, figures: dict[str, Any], unit: str | None) -> SiteSummary:
    """`figures` holds None where a value is missing."""
    for role, value in figures.items():
        if value is None and role != "t_5":
            raise InputError(f"station {name}: {role} is missing; supply it or leave the site out")
    if "l2" in figures:
        figures["t"] = figures.pop("l2") / (figures["mean"] or math.nan)
    return SiteSummary(name, **figures, unit=unit)


def _without_repeats(sites: Summaries, where: str) -> Summaries:
    uses = Counter(site.station for site in sites)
    return [
        FailedStation(
            site.station,
            f"{where}: station {site.station} has {uses[site.station]} rows; keep one, or "
            "give each its own name",
        )
        if uses[site.station] > 1
        else site
        for site in sites
    ]


def _lmoment_table(document: Document) -> Table | None:
    # Looking at the first lines spares a large file of records from being split twice.
    letters = re.sub(r"[\W_]", "", document.folded_head)
    if not all(any(word in letters for word in _SPELLINGS[r].split()) for r in ("t_3", "t_4")):
        return None
    try:
        table = locate_table(document)
    except InputError:
        return None
    columns = _columns(table.header).keys()
    # T3 and T4 alone might be the names of two stations.
    return table if {"t_3", "t_4"} <= columns and columns & {"n", "mean"} else None


def _read_row(
    table: Table, row: int, columns: Mapping[str, int], unit: str | None
) -> SiteSummary | FailedStation:
    name = table.rows[row][columns["station"]] if "station" in columns else ""
    name = str(name) or table.place(row)
    try:
        figures = {role: table.number(row, columns[role]) for role in _FIGURES if role in columns}
    except InputError as error:
        return FailedStation(name, str(error), table.path)
    try:
        return _summary(name, figures, unit)
    except InputError as error:
        return FailedStation(name, f"{table.path}, {table.place(row)}, {error}", table.path)


def _read_summaries(table: Table, options: ReadOptions) -> Summaries:
    columns = _columns(table.header)
    _require(columns, table.path)
    if options.station_column:
        columns["station"] = table.require(options.station_column, "--station-column")
    elif 0 not in columns.values():
        columns.setdefault("station", 0)
    figures = [columns[role] for role in _FIGURES if role in columns]
    table = replace(table, stated_decimal=table.decimal_of(figures).mark)
    unit = options.unit or find_unit(table.header[columns["mean"]])
    sites = [_read_row(table, row, columns, unit) for row in range(len(table.rows))]
    sites += [
        FailedStation(line.place, f"{table.path}, {line.place} is not a site: {line.reason}")
        for line in table.omitted
    ]
    return _without_repeats(sites, table.path)


def holds_lmoments(file: str, options: ReadOptions) -> bool:
    """Whether a file is a table of L-moments. One that cannot be opened is not."""
    try:
        return _lmoment_table(open_document(file, options)) is not None
    except InputError:
        return False


def read_sites(file: str, options: ReadOptions) -> Sequence[Record | SiteSummary | FailedStation]:
    """A file's sites, as L-moments or as records. It is opened once, so it may be a pipe."""
    document = open_document(file, options)
    table = _lmoment_table(document)
    return stations_of(document) if table is None else _read_summaries(table, options)


def _number(name: str, role: str, value: Any) -> float | None:
    if value is None or str(value) in ("nan", "<NA>"):
        return None
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(
            f"station {name}: {role} is {quote(str(value))}, which is not a number; correct it"
        ) from None


def as_summaries(rows: Any, unit: str | None = None) -> Summaries:
    """Sites from a DataFrame, from mappings (one a site), or from a mapping of names to them.

    Columns are spelled as in a file. A site without a name takes its key, index or position.
    """
    labelled: Iterable[tuple[Any, Any]]
    if hasattr(rows, "columns"):
        labelled = zip(rows.index, rows.to_dict("records"), strict=True)
    elif isinstance(rows, Mapping):
        labelled = rows.items()
    else:
        labelled = enumerate(rows if isinstance(rows, Iterable) else [rows], start=1)
    sites: Summaries = []
    for label, row in labelled:
        if not isinstance(row, Mapping):
            raise InputError(f"site {label} is not a mapping of names to values. {_LAYOUT}")
        columns, cells = _columns([str(key) for key in row]), list(row.values())
        _require(columns, f"site {label}")
        name = str(cells[columns.pop("station")] if "station" in columns else label)
        try:
            figures = {role: _number(name, role, cells[at]) for role, at in columns.items()}
            sites.append(_summary(name, figures, unit))
        except InputError as error:
            sites.append(FailedStation(name, str(error)))
    return _without_repeats(sites, "the table")
