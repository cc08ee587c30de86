"""Stations with their covariate, from a column of their own table or from a second file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.methods.trend.sample import Covariate
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.readers import InputTable, ReadOptions
from hydrofreq.readers.agencies import READERS
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.folders import read_files, told_apart
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.reshape import constant
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.pick import named_stations
from hydrofreq.readers.records.marks import gap_marks
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.records.selection import as_asked, in_chosen_years
from hydrofreq.readers.source.document import OpenedFile, open_document

Matched = tuple[list[Station], dict[str, Covariate]]
"""Stations, and the covariate of each by the station's name."""

_SPELLING_DOUBTS = ("number-format", "two-digit-years")


def covariate_file_of(settings: TrendSettings) -> TrendSettings:
    """A file named as the covariate is its file."""
    name = settings.covariate
    if name and not settings.covariate_file and "." in name and os.path.isfile(name):  # noqa: PTH113
        return replace(settings, covariate=None, covariate_file=name)
    return settings


def read_with_covariates(
    files: Sequence[str], names: Sequence[str], reading: ReadOptions, settings: TrendSettings
) -> Matched:
    """Every station, or those named. The covariate's file may lie among the stations' own."""
    if second := settings.covariate_file:
        if len(files) > 1:
            files = [one for one in files if os.path.realpath(one) != os.path.realpath(second)]
        if os.path.realpath(files[0]) != os.path.realpath(second) or not settings.covariate:
            return from_file(read_files(files, names, reading), second, settings.covariate)
    if settings.covariate is None:
        return read_files(files, names, reading), {}

    pairs: list[tuple[Station, Covariate | None]] = []
    for file in files:
        try:
            pairs += _with_own_column(open_document(file, reading), settings.covariate)
        except InputError as error:
            if len(files) == 1:
                raise
            pairs.append((FailedStation(os.path.basename(file), error.args[0], file), None))  # noqa: PTH119
    stations = told_apart([station for station, _ in pairs])
    covariates = {one.station: own for one, (_, own) in zip(stations, pairs, strict=True) if own}
    where = files[0] if len(files) == 1 else say("the input")
    stations = named_stations(stations, names, where)
    if reading.name and stations[0].station in covariates:
        covariates[reading.name] = covariates[stations[0].station]
    return as_asked(stations, reading), covariates


def _with_own_column(document: OpenedFile, name: str) -> list[tuple[Station, Covariate | None]]:
    if any(read(document) is not None for read in READERS):
        raise InputError(
            say(
                "{path} is an agency's file, with no column for a covariate; give it in "
                "[[--covariate-file]]",
                path=document.path,
            )
        )
    table = locate_table(document)
    column = table.require(name, "--covariate")
    reading = document.options
    if reading.value_column and table.require(reading.value_column, "--value-column") == column:
        raise InputError(
            say(
                "{path}: {name} cannot be both the values and the covariate; name two columns",
                path=table.path,
                name=table.describe(column),
            )
        )
    layout = ("year_column", "station_column", "decimal", "date_order", "year_start", "missing")
    same = ReadOptions(**{key: getattr(reading, key) for key in layout})
    found = _covariates(replace(document, options=same), table, column)
    stations = in_chosen_years(
        read_general(FileMetadata(document), _without(table, column)), reading
    )
    matched = [_match(station, found) for station in stations]
    return [(_without_future_rows(station, own), own) for station, own in matched]


def _without(table: InputTable, column: int) -> InputTable:
    """The column is emptied and not removed, so that the others keep their positions."""
    header = (*table.header[:column], "", *table.header[column + 1 :])
    return replace(table.with_columns({column: constant("", len(table.rows))}), header=header)


def _without_future_rows(station: Station, covariate: Covariate | None) -> Station:
    """Rows that only project the covariate are not floods that were left out."""
    if isinstance(station, FailedStation) or covariate is None or station.last_year is None:
        return station
    future = {year for year in covariate.by_year if year > station.last_year}
    kept = (one for one in station.omitted if one.year not in future or one.value is not None)
    return replace(station, omitted=tuple(kept))


def from_file(stations: Sequence[Station], path: str, name: str | None) -> Matched:
    """One covariate for all, or one for each station, in columns or beside a column of names."""
    document = open_document(path, ReadOptions())
    table = locate_table(document)
    column = _only_column(table) if name is None else table.require(name, "--covariate")
    try:
        found = _covariates(document, table, column)
    except InputError as error:
        # That option is of the floods, and would not help here.
        if column is None and "value_column" in str(error).replace("-", "_"):
            raise _name_the_covariate(table) from None
        raise
    matched = [_match(station, found) for station in stations]
    return [one for one, _ in matched], {one.station: own for one, own in matched if own}


def _only_column(table: InputTable) -> int | None:
    """Beside the years, whatever its header: among floods, "index" would number the rows."""
    return 1 if len(table.header) == 2 and table.meaning(0).only("year", "date") else None


def _name_the_covariate(table: InputTable) -> InputError:
    return InputError(
        say(
            "{path} has the columns {columns}; name the covariate with [[--covariate]]",
            path=table.path,
            columns=list_some([quote(header) for header in table.header if header]),
        )
    )


def _covariates(
    document: OpenedFile, table: InputTable, column: int | None
) -> dict[str | None, Covariate | FailedStation]:
    """By folded station name, or under None where one serves every station."""
    position = None if column is None else str(column + 1)
    document = replace(document, options=replace(document.options, value_column=position))
    stations = read_general(FileMetadata(document), table)
    found: dict[str | None, Covariate | FailedStation] = {}
    for one in stations:
        if isinstance(one, FailedStation):
            found[fold(one.station) if len(stations) > 1 else None] = one
            continue
        inferred = one.source.inferred if one.source else {}
        if not _is_yearly(one):
            raise InputError(
                say(
                    "{path}: a covariate needs one value a year, beside its year; for daily or "
                    "monthly values, put each year's mean in a [[--covariate-file]]",
                    path=table.path,
                )
            )
        shared = len(stations) == 1 and "station column" not in inferred
        if column is None and shared and sum(map(bool, table.header)) > 2:
            raise _name_the_covariate(table)
        wide = len(stations) > 1 and "station column" not in inferred
        title = table.header[column] if column is not None else None if wide else one.column
        found[None if shared else fold(one.station)] = _covariate(one, title or document.stem)
    return found


def _is_yearly(record: Record) -> bool:
    """Not the annual maxima of finer values, which would be a strange covariate."""
    reduced = record.dated is not None or (record.source and "series" in record.source.inferred)
    return record.years is not None and not reduced


def _covariate(record: Record, name: str) -> Covariate:
    assert record.years is not None
    marks = gap_marks(record.values, "other")
    by_year = dict(zip(record.years[~marks].tolist(), record.values[~marks].tolist(), strict=True))
    doubts = tuple(notice for notice in record.warnings if notice.code in _SPELLING_DOUBTS)
    if marks.any():
        message = say(
            "{mark:g} in {name} was taken to mark a gap, in {years}.",
            mark=record.values[marks][0],
            name=quote(name),
            years=list_some(record.years[marks].tolist()),
        )
        doubts += (Notice("gap-mark", message),)
    return Covariate(name, by_year, record.path, doubts)


def _match(
    station: Station, found: Mapping[str | None, Covariate | FailedStation]
) -> tuple[Station, Covariate | None]:
    if isinstance(station, FailedStation):
        return station, None
    own = found.get(None) or found.get(fold(station.station))
    if isinstance(own, Covariate):
        return station, own
    reason = say(
        "{record}: there is no covariate under this station's name, only for {names}; add it, or "
        "name one column for all with [[--covariate]]",
        record=station.label,
        names=list_some(list(found)),
    )
    return FailedStation(station.station, own.reason if own else reason, station.path), None


def covariate_in_memory(data: Any, years: Any) -> Covariate:
    """A Series or a mapping by year, or a value for each of `years`. NaN is missing."""
    name = data.station if isinstance(data, Record) else getattr(data, "name", None)
    if hasattr(data, "columns") and len(data.columns) == 1:
        name, data = data.columns[0], data.iloc[:, 0]
    name = "covariate" if name is None else str(name)
    record = as_record(data, name=name)
    if record.years is None and years is not None:
        if np.size(data) != len(years):
            raise InputError(
                say(
                    "the covariate has {count} values for {n} years; give one for each year, or "
                    "a Series or a mapping by year",
                    count=np.size(data),
                    n=len(years),
                )
            )
        record = as_record(np.asarray(data, float), years, name)
    if not _is_yearly(record):
        raise InputError(say("give the covariate as a Series or a mapping, with one value a year"))
    return _covariate(record, name)
