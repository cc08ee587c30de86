"""Records from data already in memory: arrays, Series, mappings and DataFrames."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Omission, Record
from hydrofreq.readers import ReadOptions, stations_of
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.records.annual import doubts
from hydrofreq.readers.source.document import Document

_EARLIEST_INDEX_YEAR = 1000
_DEFAULTS = ReadOptions()


def as_record(
    data: Any, years: Any = None, name: str | None = None, reading: ReadOptions = _DEFAULTS
) -> Record:
    """A Series gives its name, and its years if it is indexed by years or dates. NaN is missing.

    One of daily values is reduced to annual maxima, or `minima`, as a file would be.
    """
    if isinstance(data, Record):
        if years is not None:
            raise InputError(f"{data.label}: a Record brings its own years; leave out `years`")
        return data
    if isinstance(data, FailedStation):
        raise InputError(data.reason)
    label = getattr(data, "name", None)
    station = name or ("record" if label is None else str(label))
    if years is None and _is_daily(data):
        table = data.rename_axis("date").to_frame("value").reset_index()
        return as_record(_as_file(table, station, reading)[0])
    values = _numbers(data, station, "values")
    if years is None:
        years = _years_of_index(getattr(data, "index", None))
    if np.isinf(values).any():
        position = np.flatnonzero(np.isinf(values))[0]
        raise InputError(f"{station}: the value at position {position} is infinite; mark it NaN")

    known = (
        None
        if years is None
        else _checked_years(_numbers(years, station, "years"), len(values), station)
    )
    missing = np.isnan(values)
    omitted = tuple(
        Omission(f"position {i}", "missing value", None if known is None else int(known[i]))
        for i in np.flatnonzero(missing)
    )
    warnings = (
        [Notice("missing-values", f"{len(omitted)} missing values were left out.")]
        if omitted
        else []
    )
    warnings += doubts(values[~missing])
    kept = np.flatnonzero(~missing)
    if known is not None:
        kept = kept[np.argsort(known[kept])]
        known = known[kept]
    return Record(station, values[kept], known, omitted=omitted, warnings=tuple(warnings))


def _is_daily(data: Any) -> bool:
    dated = hasattr(getattr(data, "index", None), "year") and data.ndim == 1
    return dated and len(data) > 2 * len(set(data.index.year))


def _is_a_table(data: Any) -> bool:
    """Whether a DataFrame has columns of years or stations, and not a station in each column."""
    headings = (heading(str(column)) for column in getattr(data, "columns", ()))
    return any(one.only("year", "date", "station") for one in headings)


def _as_file(table: Any, name: str, reading: ReadOptions) -> list[Record | FailedStation]:
    options = replace(reading, decimal=".")
    return stations_of(
        Document(name, name, "", options, table.to_csv(index=False, lineterminator="\n"), {})
    )


def as_records(stations: Any, reading: ReadOptions = _DEFAULTS) -> list[Record | FailedStation]:
    """From a sequence, or from a mapping or DataFrame of stations by name."""
    if _is_a_table(stations):
        indexed = any(name is not None for name in stations.index.names)
        return _as_file(stations.reset_index() if indexed else stations, "table", reading)
    if hasattr(stations, "items"):
        named = [(str(name), data) for name, data in stations.items()]
    else:
        named = [
            (str(getattr(data, "name", index + 1)), data) for index, data in enumerate(stations)
        ]
    records: list[Record | FailedStation] = []
    for name, data in named:
        try:
            records.append(
                data if isinstance(data, FailedStation) else as_record(data, None, name, reading)
            )
        except InputError as error:
            records.append(FailedStation(name, str(error)))
    return records


def _numbers(data: Any, station: str, what: str) -> Array:
    try:
        if hasattr(data, "to_numpy"):
            data = data.to_numpy(dtype=float, na_value=np.nan)
        numbers: Array = np.ma.filled(np.ma.asarray(data, float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{station}: the {what} are not all numbers ({error}); for a file, use hydrofreq.read"
        ) from None
    if numbers.ndim != 1:
        raise InputError(
            f"{station}: the {what} have shape {numbers.shape}; give one for each year"
        )
    return numbers


def _years_of_index(index: Any) -> Any:
    """The index of a Series, unless it only counts rows."""
    if hasattr(index, "year"):
        return index.year
    whole = getattr(getattr(index, "dtype", None), "kind", None) in ("i", "u")
    return index if whole and len(index) and index.min() >= _EARLIEST_INDEX_YEAR else None


def _checked_years(years: Array, count: int, station: str) -> Array:
    if len(years) != count:
        raise InputError(f"{station}: {len(years)} years for {count} values; give one for each")
    odd = years[~np.isfinite(years) | (years != np.round(years))]
    if odd.size:
        raise InputError(f"{station}: {odd[0]} is not a year; give whole numbers")
    distinct, counts = np.unique(years, return_counts=True)
    if (counts > 1).any():
        raise InputError(
            f"{station}: the year {distinct[counts > 1][0]:.0f} is repeated; give one maximum "
            "for each year"
        )
    return years.astype(np.int64)
