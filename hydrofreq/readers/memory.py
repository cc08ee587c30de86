"""Records from whatever a Python caller has: arrays, Series, mappings, tables, Records and paths.

Data in memory goes through the same stages as a file's columns, and raises the same doubts.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike, fspath
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.cells.column import cell_of
from hydrofreq.readers.cells.numbers import parse_number, parse_numbers
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import heading, names_minima
from hydrofreq.readers.frames import (
    as_frame,
    columns_of,
    is_a_table,
    read_frame,
    variable_of,
)
from hydrofreq.readers.layout.typed import label_of
from hydrofreq.readers.records.annual import annual_record, dated_annual_record
from hydrofreq.readers.records.dated import reduced_record, time_step
from hydrofreq.readers.records.labels import Labels, read_labels
from hydrofreq.readers.records.meaning import described
from hydrofreq.readers.records.origin import (
    FileMetadata,
    Station,
    StationFault,
    needless_options,
    other_extreme,
    relabelled,
    without_other_extreme,
)
from hydrofreq.readers.records.reduction import is_as_read, reduce_again
from hydrofreq.readers.records.selection import as_asked, chosen, labels_or_choice
from hydrofreq.readers.source.document import OpenedFile

WARNING_CODES = {"missing-values": "Missing values in an array or a Series were left out."}
_DEFAULTS = ReadOptions()
_FOR_VALUES = (
    "unit",
    "quantity",
    "year_start",
    "min_coverage",
    "durations",
    "season",
    "years",
    "exclude",
    "name",
)
_FOR_LABELS = (*_FOR_VALUES, "date_order", "keep_larger", "decimal", "missing", "blank", "values")


def as_record(
    data: Any,
    years: Any = None,
    name: str | None = None,
    reading: ReadOptions = _DEFAULTS,
    station: str | None = None,
) -> Record:
    """One station. Its labels (an index, a coordinate, keys or `years`) may be years or dates.

    NaN is missing. Every option in `reading` is obeyed or refused. `station` picks one from a file
    or a table, and `name` is what to call it.
    """
    years, reading = labels_or_choice(years, reading)
    record = chosen(_one_record(data, years, name, reading, station), reading.choice)
    return as_asked([record], reading)[0]


def _one_record(
    data: Any, years: Any, name: str | None, reading: ReadOptions, station: str | None
) -> Record:
    names = [] if station is None else [str(station)]
    if isinstance(data, FailedStation):
        raise InputError(data.reason)
    if isinstance(data, Record):
        _refuse_years(years, data.label)
        return pick_stations([_obeying(data, reading)], names, say("the input"))[0]
    if isinstance(data, str | PathLike):
        _refuse_years(years, fspath(data))
        (record,) = pick_stations(read_stations(data, reading), names, fspath(data))
        return record if name is None else replace(record, station=name)
    data = as_frame(data)
    if hasattr(data, "data_vars"):
        data = variable_of(data, reading.value_column)
        return as_record(data, years, name, replace(reading, value_column=None), station)
    if (
        hasattr(data, "columns")
        and len(data.columns) == data.index.nlevels == 1
        and not reading.names
    ):
        chosen = reading.value_column == str(data.columns[0])
        data, reading = data.iloc[:, 0], replace(reading, value_column=None) if chosen else reading
    if hasattr(data, "columns"):
        _refuse_years(years, say("the table"))
        return _only_station(read_frame(data, name or "table", reading), names)
    return pick_stations([_of_values(data, years, name, reading)], names, say("the input"))[0]


def as_records(stations: Any, reading: ReadOptions = _DEFAULTS) -> list[Station]:
    """From a file, a table, a sequence, or a mapping, groups or a DataFrame of stations by name."""
    if isinstance(stations, str | PathLike):
        return read_stations(stations, reading)
    if hasattr(stations, "data_vars") and reading.value_column:
        stations = variable_of(stations, reading.value_column)
        reading = replace(reading, value_column=None)
    stations = as_frame(stations)
    if is_a_table(stations) or (hasattr(stations, "columns") and _names_columns(reading)):
        return read_frame(stations, "table", reading)
    named: list[tuple[str | None, Any]]
    if hasattr(stations, "columns"):
        named = columns_of(stations)
    elif is_one_station(stations):
        named = [(None, stations)]
    elif isinstance(stations, Mapping):
        named = [(str(name), data) for name, data in stations.items()]
    elif hasattr(stations, "ngroups"):
        named = [(label_of(name), data) for name, data in stations]
    else:
        named = [(_own_name(data, index), data) for index, data in enumerate(stations)]
    uses = Counter(data.station for _, data in named if isinstance(data, Record))
    records: list[Station] = []
    for name, data in named:
        if name and isinstance(data, Record) and uses[data.station] > 1:
            data = replace(data, station=name)
        try:
            if isinstance(data, FailedStation):
                records.append(data)
            elif name is None and isinstance(data, str | PathLike):
                records += read_stations(data, reading)
            else:
                records.append(chosen(_one_record(data, None, name, reading, None), reading.choice))
        except InputError as error:
            known = name or getattr(data, "station", None) or str(data)[:80]
            records.append(FailedStation(known, error.args[0]))
    return records


def is_one_station(data: Any) -> bool:
    """A Record, or a row of values in whatever container."""
    if isinstance(data, Mapping | list | tuple) and not hasattr(data, "data_vars"):
        items = data.values() if isinstance(data, Mapping) else data
        return len(data) > 0 and all(item is None or isinstance(item, Real) for item in items)
    row = getattr(data, "ndim", None) == 1 and not hasattr(data, "ngroups")
    return row or isinstance(data, Record)


def _names_columns(reading: ReadOptions) -> bool:
    columns = (reading.value_column, reading.year_column, reading.station_column)
    return any((*columns, reading.names, reading.across))


def _own_name(data: Any, index: int) -> str | None:
    if isinstance(data, Record | str | PathLike):
        return None
    return str(index + 1 if (name := getattr(data, "name", None)) is None else name)


def _refuse_years(years: Any, where: str) -> None:
    if years is not None:
        raise InputError(say("{where} brings its own years; leave out `years`", where=where))


def _obeying(record: Record, reading: ReadOptions) -> Record:
    """A Record as these options would have read it, where it still holds what that takes."""
    if reading is not _DEFAULTS:
        refuse(changed_flags(reading, _FOR_VALUES), say("a Record has already been read"))
    record, series = without_other_extreme(record), record.dated
    other = series and reading.minima and not series.reduced_to_minima
    again = (
        series
        and (other or changed_flags(reading, ["unit", "years", "exclude", "name"]))
        and is_as_read(record)
    )
    warnings = relabelled(record.unit, reading.unit)
    if reading.unit or reading.quantity:
        record = replace(
            record,
            unit=reading.unit or record.unit,
            quantity=reading.quantity or record.quantity,
            dated=series and replace(series, unit=reading.unit or series.unit),
        )
    if again:
        coverage = reading.min_coverage
        record = reduce_again(
            record,
            reading.duration or record.duration,
            reading.season or record.season,
            minima=reading.minima or None,
            year_start=reading.year_start,
            min_coverage=None if coverage == ReadOptions.min_coverage else coverage,
        )
    else:
        warnings += needless_options(reading, record.duration, record.season, record.label)
        if reading.year_start != record.year_start:
            _refuse_year_start(reading)
    said = {notice.code for notice in record.warnings}
    warnings += [n for n in other_extreme(record.extreme, reading.minima) if n.code not in said]
    return replace(record, warnings=(*record.warnings, *warnings)) if warnings else record


def _refuse_year_start(reading: ReadOptions) -> None:
    if reading.year_start is not None:
        refuse(["--year-start"], say("the values have no dates by which to put them in years"))


def _of_values(data: Any, years: Any, name: str | None, reading: ReadOptions) -> Record:
    refuse(changed_flags(reading, _FOR_LABELS), say("the data are not a table or a file"))
    column = getattr(data, "name", None)
    station = name or ("record" if column is None else str(column))
    data, index = _values_and_index(data)
    years = _in_order_of(index, years)
    values, marked = _numbers(data, station, reading)
    labels = Labels()
    if years is not None or index is not None:
        given = index if years is None else years
        labels = read_labels(given, station, reading.date_order, stated=years is not None)
    when = labels.years if labels.times is None else labels.times
    if when is not None and len(when) != len(values):
        raise InputError(
            say(
                "{where}: {years} years for {values} values; give one for each",
                where=station,
                years=len(when),
                values=len(values),
            )
        )
    origin = _origin(station, column, getattr(data, "attrs", {}), labels, reading)
    try:
        return _build(origin, station, values, labels, marked)
    except StationFault as fault:
        raise InputError(say("{where}, {fault}", where=station, fault=fault.args[0])) from None


def _in_order_of(index: Any, years: Any) -> Any:
    """Two columns of one table belong together by row, even if one has since been sorted."""
    if index is None or not hasattr(years, "iloc") or not hasattr(index, "is_unique"):
        return years
    alike = index.is_unique and len(index) == len(years) and index.isin(years.index).all()
    return years.loc[index] if alike else years


def _build(
    origin: FileMetadata, station: str, values: Array, labels: Labels, marked: Array
) -> Record:
    def place(index: int) -> str:
        return say("position {index}", index=index)

    step = None if labels.times is None else time_step(labels.times)
    if len(marked):
        message = say_count(
            len(marked),
            "{count} value of {mark:g} was taken to mark a gap, and left out.",
            "{count:,} values such as {mark:g} were taken to mark gaps, and left out.",
            mark=marked[0],
        )
        notice = Notice("gap-mark", message) if step else Notice("negative-values", message)
        origin = origin.with_notice(notice)
    if labels.times is not None and step:
        return reduced_record(origin, station, values, labels.times, place, step, labels.offsets)
    if missing := int(np.isnan(values).sum()) - len(marked):
        message = say_count(
            missing, "{count} missing value was left out.", "{count} missing values were left out."
        )
        origin = origin.with_notice(Notice("missing-values", message))
    if labels.times is not None:
        return replace(
            dated_annual_record(origin, station, values, labels.times, place), source=None
        )
    if origin.options.year_start != labels.year_start:
        _refuse_year_start(origin.options)
    return replace(annual_record(origin, station, values, labels.years, place), source=None)


def _origin(
    station: str, column: Any, attributes: Mapping[str, Any], labels: Labels, reading: ReadOptions
) -> FileMetadata:
    """A Series's name is read as a header is, and a DataArray's attributes beside it."""
    header = column if isinstance(column, str) and _is_a_header(column) else ""
    meaning = heading(header)
    origin = FileMetadata(
        OpenedFile(station, station, "", reading, "", {}),
        year_start=labels.year_start,
        named_by_end=labels.named_by_end,
        warnings=labels.warnings,
        names=(str(column),),
    )
    origin = described(origin, column if attributes.get("units") else header, attributes)
    if origin.kind in ("max", "min") and not (labels.times is not None and time_step(labels.times)):
        origin = replace(origin, extreme=origin.kind)
    if meaning.means("peak", "instant") or origin.kind == "max":
        origin = origin.noting({"statistic": "maxima"})
    if not meaning.named and (names_minima(header) or meaning.means("peak")):
        origin = replace(origin, extreme="min" if names_minima(header) else "max")
    return origin


def _is_a_header(name: str) -> bool:
    """Whether a name says what is measured, and is not a station's, such as Wind River."""
    meaning = heading(name)
    if meaning.is_flow or (meaning.unit and meaning.quantity) or without_unit(name) != name:
        return True
    return not (meaning.named or meaning.means("label", "station"))


def _values_and_index(data: Any) -> tuple[Any, Any]:
    if isinstance(data, Mapping):
        return list(data.values()), list(data)
    if hasattr(data, "dims"):
        if data.ndim > 1 and data.squeeze().ndim == 1:
            data = data.squeeze()
        return data, data.indexes.get(data.dims[0]) if data.ndim == 1 else None
    if hasattr(data, "iloc"):
        return data, data.index
    return list(data) if isinstance(data, Iterable) and not hasattr(
        data, "__array__"
    ) else data, None


def _numbers(data: Any, station: str, reading: ReadOptions) -> tuple[Array, Array]:
    """A copy of the values, NaN where missing, and the marks such as -999 that were among them."""
    given = np.asarray(data, object if isinstance(data, list) else None)
    if given.dtype.kind == "O" and {*map(type, given.flat)} <= {int, float}:
        given = given.astype(float)
    if given.ndim == 2 and given.shape[1] == 1 and not hasattr(data, "filled"):
        given = given[:, 0]
    if given.ndim != 1:
        raise InputError(
            say(
                "{where}: the values have shape {shape}; give one for each year or date",
                where=station,
                shape=given.shape,
            )
        )
    if given.dtype.kind in "iuf":
        values = given.astype(float)
        wrong = np.zeros(len(values), dtype=bool)
    else:
        cells = ("NA" if cell in reading.missing else cell for cell in map(cell_of, given.tolist()))
        values, wrong = parse_numbers(list(cells), reading.decimal or ".")
        wrong |= given.dtype.kind in "mM"
    if hasattr(data, "filled"):
        values[np.ma.getmaskarray(data)] = np.nan
    if (wrong := wrong | np.isinf(values)).any():
        raise InputError(
            say(
                "{where}, position {index}: {value!r} is not a finite number; correct it, or "
                "mark it NaN if it is missing",
                where=station,
                index=int(wrong.argmax()),
                value=given[wrong][:1].tolist()[0],
            )
        )
    if reading.blank:
        values[[cell_of(item) == "" for item in given.tolist()]] = 0.0
    if reading.missing:
        values[np.isin(values, parse_numbers(reading.missing, ".")[0])] = np.nan
    low = np.unique(values[values <= -99]).tolist()
    marks = [one for one in low if math.isnan(parse_number(f"{one:.7g}", ".") or 0)]
    marked = np.isin(values, marks)
    return np.where(marked, np.nan, values), values[marked]


def _only_station(stations: list[Station], names: list[str]) -> Record:
    if len(stations) > 1 and not names:
        raise InputError(
            say(
                "the table holds {count:,} stations, such as {name}; give one of them, or give "
                "it to [[hydrofreq region]]",
                count=len(stations),
                name=stations[0].station,
            )
        )
    return pick_stations(stations, names, say("the table"))[0]
