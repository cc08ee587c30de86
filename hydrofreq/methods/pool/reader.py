"""A table with a row of L-moments for each site, from a file or from memory."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.core.record import FailedStation, PassedOver, Record
from hydrofreq.methods.pool.model.sites import SiteSummary
from hydrofreq.readers import stations_of
from hydrofreq.readers.cells.vocabulary import find_unit, without_unit
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.unused import unused_columns
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.document import OpenedFile, open_document

Site = Record | SiteSummary | FailedStation
Summaries = list[SiteSummary | FailedStation]

# Headers as `_key` leaves them, the likeliest first.
_SPELLINGS = {
    "station": "name site station siteid stationid sitename stationname siteno id gauge estacion",
    "n": "n years nyears length recordlength nrec samplesize yearsofdata",
    "mean": "mean l1 lambda1 indexflood media",
    "t": "t lcv t2 tau tau2 τ τ2",
    "l2": "l2 lambda2 lscale",
    "t_3": "t3 tau3 τ3 lskew lskewness lca lcs",
    "t_4": "t4 tau4 τ4 lkurt lkurtosis lkur lck",
    "t_5": "t5 tau5 τ5",
    "l3": "l3 lambda3",
    "l4": "l4 lambda4",
    "l5": "l5 lambda5",
}
_AS_GIVEN = ReadOptions()
_FIGURES = [role for role in _SPELLINGS if role != "station"]
# Each ratio, and the L-moment from which it can be worked out.
_RATIOS = {"t": "l2", "t_3": "l3", "t_4": "l4", "t_5": "l5"}
# Words that are nobody's names for stations, as T3 and L3 might be.
_TELLING = re.compile("lcv|lskew|lkur|lscale")
_LAYOUT = say("A table of L-moments has the columns name, n, mean, t, t_3, t_4 and perhaps t_5.")
_OPTIONS_OF_A_TABLE = (
    "station_column",
    "sheet",
    "decimal",
    "unit",
    "encoding",
    "quantity",
    "header_row",
    "names",
)


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", fold(without_unit(header)))


def _columns(header: Sequence[str]) -> dict[str, int]:
    keys = [_key(name) for name in header]
    found = {
        role: [keys.index(word) for word in words.split() if word in keys]
        for role, words in _SPELLINGS.items()
    }
    columns = {role: indices[0] for role, indices in found.items() if indices}
    for ratio, moment in _RATIOS.items():
        if ratio in columns:
            columns.pop(moment, None)
    return columns


def _require(columns: Mapping[str, int], where: str) -> None:
    missing = [
        role
        for role in ("n", "mean", "t", "t_3", "t_4")
        if role not in columns and _RATIOS.get(role) not in columns
    ]
    if missing:
        raise InputError(
            say(
                "{where} has no column for {names}. {layout}",
                where=where,
                names=joined(missing),
                layout=_LAYOUT,
            )
        )


def _summary(
    name: str, figures: dict[str, Any], reading: ReadOptions, passed_over: PassedOver
) -> SiteSummary:
    """`figures` holds None where a value is missing."""
    for role, value in figures.items():
        if value is None and role not in ("t_5", "l5"):
            raise InputError(
                say(
                    "station {name}: {figure} is missing; supply it or leave the site out",
                    name=name,
                    figure=role,
                )
            )
    if "l2" in figures:
        figures["t"] = figures.pop("l2") / (figures["mean"] or math.nan)
    for ratio, moment in _RATIOS.items():
        if (value := figures.pop(moment, None)) is not None:
            figures[ratio] = value / (figures["t"] * figures["mean"] or math.nan)
    return SiteSummary(
        name, **figures, unit=reading.unit, quantity=reading.quantity, passed_over=passed_over
    )


def _without_repeats(sites: Summaries, where: str) -> Summaries:
    uses = Counter(site.station for site in sites)
    return [
        FailedStation(
            site.station,
            say(
                "{where}: station {name} has {count} rows; keep one, or give each its own name",
                where=where,
                name=site.station,
                count=uses[site.station],
            ),
        )
        if uses[site.station] > 1
        else site
        for site in sites
    ]


def _lmoment_table(document: OpenedFile) -> InputTable | None:
    # Looking at the first lines spares a large file of records from being split twice.
    named = " ".join(document.options.names)
    letters = re.sub(r"[\W_]", "", fold(named) + document.as_text.folded_head)
    if not any(word in letters for role in ("t_3", "l3") for word in _SPELLINGS[role].split()):
        return None
    try:
        table = locate_table(document)
    except InputError as error:
        lines = [line for line in document.head.split("\n") if line.strip(" \t,;")]
        headers = [
            _names_lmoments(re.split(r"[,;|\t]| {2,}", line)) or _names_lmoments(line.split())
            for line in lines
        ]
        if not any(headers):
            return None
        why = say("it has no sites; add a row for each") if headers[-1] else error.args[0]
        raise InputError(
            say("{path} is a table of L-moments, but {why}", path=document.path, why=why)
        ) from None
    return table if _names_lmoments(table.header) else None


def _names_lmoments(header: Sequence[str]) -> bool:
    columns = _columns(header).keys()
    if sum(bool(_TELLING.match(_key(name))) for name in header) > 1:
        return True
    if {"t_3", "t_4"} <= columns:
        return bool(columns & {"n", "mean"})
    return {"n", "mean"} <= columns and bool(columns & {"t_3", "l3"})


def _refuse_reading(reading: ReadOptions, obeyed: Sequence[str]) -> None:
    refuse(changed_flags(reading, obeyed), say("a table of L-moments holds no years or values"))


def _read_row(
    table: InputTable,
    row: int,
    columns: Mapping[str, int],
    reading: ReadOptions,
    passed_over: PassedOver,
) -> SiteSummary | FailedStation:
    name = table.rows[row][columns["station"]] if "station" in columns else ""
    name = str(name or table.place(row))
    try:
        figures = {role: table.number(row, columns[role]) for role in _FIGURES if role in columns}
    except InputError as error:
        return FailedStation(name, error.args[0], table.path)
    try:
        return _summary(name, figures, reading, passed_over)
    except InputError as error:
        return FailedStation(
            name, joined([table.path, table.place(row), error.args[0]]), table.path
        )


def _read_summaries(table: InputTable, document: OpenedFile) -> Summaries:
    options = document.options
    _refuse_reading(options, _OPTIONS_OF_A_TABLE)
    columns = _columns(table.header)
    _require(columns, table.path)
    if options.station_column:
        columns["station"] = table.require(options.station_column, "--station-column")
    elif 0 not in columns.values():
        columns.setdefault("station", 0)
    figures = [columns[role] for role in _FIGURES if role in columns]
    table = replace(table, stated_decimal=table.decimal_of(figures).mark)
    options = replace(options, unit=options.unit or find_unit(table.header[columns["mean"]]))
    unused = document.passed_over + PassedOver(unused_columns(table, set(columns.values())))
    sites = [_read_row(table, row, columns, options, unused) for row in range(len(table.rows))]
    sites += [
        FailedStation(
            line.place,
            say(
                "{path}, {place} is not a site: {reason}",
                path=table.path,
                place=line.place,
                reason=line.reason,
            ),
        )
        for line in table.omitted
    ]
    return _without_repeats(sites, table.path)


def holds_lmoments(file: str, options: ReadOptions) -> bool:
    """Whether a file is a table of L-moments. One that cannot be opened is not."""
    try:
        document = open_document(file, options)
    except InputError:
        return False
    try:
        return _lmoment_table(document) is not None
    except InputError:
        return True


def read_sites(file: str, options: ReadOptions) -> Sequence[Site]:
    """A file's sites, as L-moments or as records. It is opened once, so it may be a pipe."""
    document = open_document(file, options)
    table = _lmoment_table(document)
    return stations_of(document) if table is None else _read_summaries(table, document)


def _number(name: str, role: str, value: Any) -> float | None:
    if value is None or str(value) in ("nan", "<NA>"):
        return None
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(
            say(
                "station {name}: {figure} is {value}, which is not a number; correct it",
                name=name,
                figure=role,
                value=quote(str(value)),
            )
        ) from None


def as_summaries(rows: Any, reading: ReadOptions = _AS_GIVEN) -> Summaries:
    """Sites from a DataFrame, from mappings (one a site), or from a mapping of names to them.

    Columns are spelled as in a file. A site without a name takes its key, index or position.
    """
    _refuse_reading(reading, ("unit", "quantity"))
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
            raise InputError(
                say(
                    "site {label} is not a mapping of names to values. {layout}",
                    label=label,
                    layout=_LAYOUT,
                )
            )
        columns, cells = _columns([str(key) for key in row]), list(row.values())
        _require(columns, say("site {label}", label=label))
        others = (key for i, key in enumerate(row) if i not in columns.values())
        unused = PassedOver(tuple(str(key) for key in others if isinstance(row[key], Real)))
        name = str(cells[columns.pop("station")] if "station" in columns else label)
        try:
            figures = {role: _number(name, role, cells[at]) for role, at in columns.items()}
            sites.append(_summary(name, figures, reading, unused))
        except InputError as error:
            sites.append(FailedStation(name, error.args[0]))
    return _without_repeats(sites, say("the table"))
