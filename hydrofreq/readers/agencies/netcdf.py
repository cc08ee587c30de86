"""Station series in NetCDF, laid out as in chapter 9 and appendix H of the CF conventions."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.calendars import STANDARD
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.readers.agencies.columns import choose_variable
from hydrofreq.readers.agencies.facts import of_quantity, of_statistic, refuse_columns
from hydrofreq.readers.agencies.series import dated_record
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.cf import station_times, undated
from hydrofreq.readers.cf.packing import Packing, as_written
from hydrofreq.readers.cf.times import at_start_of_step, counted_dates, is_counted
from hydrofreq.readers.records.annual import annual_record
from hydrofreq.readers.records.meaning import described, meaning_of
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.extras import load_extra
from hydrofreq.readers.source.isolated import Crashed, in_own_process
from hydrofreq.readers.source.limits import check_limit

_Contents = tuple[FileMetadata, Array, list[tuple[str, Any, Array, list[Notice]]]]
"""The times, and for each station its name, its share of the times, its values and warnings."""

_PATIENCE, _SLOWEST_BYTES_PER_SECOND = 60, 500_000
_NOT_SERIES = re.compile(r".*(?:bnds|bounds|flags?|quality|qc)|lat\w*|lon\w*|year|month|day")
_YEARS = (-62_000_000_000, 250_000_000_000)


def read(document: OpenedFile) -> list[Station] | None:
    if document.netcdf is None:
        return None
    load_extra("netCDF4", document.path, "NetCDF")
    origin = FileMetadata(document, "NetCDF")
    refuse_columns(origin, values_too=False)
    try:
        seconds = _PATIENCE + len(document.netcdf) / _SLOWEST_BYTES_PER_SECOND
        origin, times, series = in_own_process(seconds, _opened, origin)
    except Crashed:
        raise _damaged(document, say("it stops the NetCDF library")) from None
    return [
        _station(replace(origin, warnings=(*origin.warnings, *notices)), name, times[rows], values)
        for name, rows, values, notices in series
    ]


def _opened(origin: FileMetadata) -> _Contents:
    import netCDF4

    document = origin.document
    origin = replace(origin, document=replace(document, netcdf=None))
    try:
        # The library warns of attributes that it cannot apply, and then does without them.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            with netCDF4.Dataset("memory.nc", memory=document.netcdf) as dataset:
                dataset.set_auto_maskandscale(False)
                return _contents(origin, dataset)
    except InputError:
        raise
    except Exception as error:  # A damaged file fails in many ways, and in any call.
        raise _damaged(document, str(error)) from None


def _damaged(document: OpenedFile, reason: str) -> InputError:
    return InputError(
        say(
            "{path} cannot be read as NetCDF ({reason}). Download it again, or save its series as "
            "CSV.",
            path=document.path,
            reason=reason,
        )
    )


def _station(origin: FileMetadata, name: str, times: Array, values: Array) -> Station:
    def place(index: int) -> str:
        return say("time step {number}", number=index + 1)

    if times.dtype.kind == "i":
        return origin.attempt(name, annual_record, values, times, place)
    if (unset := np.isnat(times)).any():
        times, values = times[~unset], values[~unset]
    return origin.attempt(name, dated_record, values, times, place)


def _text(owner: Any, attribute: str) -> str:
    return str(owner.getncattr(attribute)) if attribute in owner.ncattrs() else ""


def _attributes(variable: Any) -> dict[str, Any]:
    return {name: variable.getncattr(name) for name in variable.ncattrs()}


def _contents(origin: FileMetadata, dataset: Any) -> _Contents:
    path, asked = origin.document.path, origin.options.value_column
    clock = _time_variable(dataset, path)
    candidates = {
        name: variable
        for name, variable in dataset.variables.items()
        if set(clock.dimensions) <= set(variable.dimensions) and variable is not clock
        if _is_series(variable, asked)
    }
    quantities = {
        name: meaning_of(name, _attributes(one)).quantity for name, one in candidates.items()
    }
    variable = candidates[_choice(origin.document, quantities)]
    check_limit(path, "rows", math.prod(clock.shape))
    check_limit(path, "cells", math.prod(variable.shape))
    times, calendar = _times(dataset, clock, path)
    origin = replace(origin, column=variable.name, calendar=calendar)
    origin = described(origin, variable.name, _attributes(variable))
    origin = of_quantity(origin, origin.quantity)
    origin = of_statistic(origin, origin.kind if origin.kind in ("max", "min") else None)
    packing = Packing.of(_attributes(variable), variable.dtype)
    series = [
        (name, rows, _finite(as_written(packing.decoded(held))), packing.notices(held))
        for name, rows, held in _series(origin, dataset, variable, clock)
    ]
    return origin, times, series


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, np.nan)


def _time_variable(dataset: Any, path: str) -> Any:
    """Each station may have times of its own, in a variable of two dimensions."""
    bounds = {_text(variable, "bounds") for variable in dataset.variables.values()}
    every = [one for name, one in dataset.variables.items() if name not in bounds]
    counted = [one for one in every if one.ndim in (1, 2) and is_counted(_attributes(one))]
    clocks = [one for one in counted if one.ndim == 1 or one.name == "time"] or counted
    clocks = clocks or [one for one in every if one.ndim == 1 and heading(one.name).only("year")]
    if not clocks:
        raise InputError(
            say(
                "{path} has no variable of times, with units such as 'days since 1950-01-01', "
                "and none of years. Add one, or save the series as CSV.",
                path=path,
            )
        )
    return max(clocks, key=lambda variable: (variable.name == "time", variable.size))


def _is_series(variable: Any, asked: str | None) -> bool:
    attributes, name = _attributes(variable), variable.name.lower()
    if getattr(variable.dtype, "kind", "") not in ("f", "i", "u") or is_counted(attributes):
        return False
    flags = {"instance_dimension", "flag_values", "flag_masks"} & attributes.keys()
    quality = name.endswith("_q") and _text(variable, "units") in ("", "1")
    return name == str(asked).lower() or not (flags or quality or _NOT_SERIES.fullmatch(name))


def _choice(document: OpenedFile, quantities: dict[str, str | None]) -> str:
    """The only flow, or else the only rain. Among several, the user must choose."""
    names = list(quantities)
    if document.options.value_column is None:
        for wanted in filter(None, (document.options.quantity, "flow", "rain")):
            if found := [name for name in names if quantities[name] == wanted]:
                return choose_variable(document, found, {})
    return choose_variable(document, names, {})


def _counts(variable: Any) -> Array:
    return Packing.of(_attributes(variable), variable.dtype).decoded(variable[:])


def _times(dataset: Any, clock: Any, path: str) -> tuple[Array, str]:
    """Times as datetime64[s], or years as integers, and their calendar."""
    counts, attributes = _counts(clock), _attributes(clock)
    if not is_counted(attributes):
        if not (np.abs(counts) < 1e6).all():
            raise ValueError(clock.name)
        return counts.astype(np.int64), STANDARD
    bounds = dataset.variables.get(_text(clock, "bounds"))
    if bounds is not None and bounds.shape == (*clock.shape, 2):
        counts = at_start_of_step(counts, _counts(bounds))
    known = ~np.isnan(counts.ravel())
    try:
        dates = counted_dates(counts.ravel()[known], attributes)
    except ValueError:
        raise undated(clock.name, attributes["units"], path) from None
    if ((dates.seconds < _YEARS[0]) | (dates.seconds > _YEARS[1])).any():
        raise ValueError(attributes["units"])
    times = np.full(len(known), np.datetime64("NaT", "s"))
    times[known] = station_times(dates, path)
    return times, dates.calendar


def _series(
    origin: FileMetadata, dataset: Any, variable: Any, clock: Any
) -> Iterator[tuple[str, Any, Array]]:
    """Each station's name, its rows among the times, and its numbers as they are stored."""
    along = clock.dimensions[-1]
    if clock.ndim == 2:
        named = (one for one in dataset.variables.values() if _text(one, "cf_role"))
        if any(one.dimensions[:1] == (along,) for one in named):
            along = clock.dimensions[0]
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    others = [name for name in sizes if name != along]
    if len(across := [name for name in others if sizes[name] > 1]) > 1:
        raise InputError(
            say(
                "{path}: {name} is a grid, with the dimensions {dimensions}. Give it to "
                "[[hydrofreq grid]].",
                path=origin.document.path,
                name=quote(variable.name),
                dimensions=list_some(list(sizes)),
            )
        )
    values = np.moveaxis(variable[:], variable.dimensions.index(along), -1)
    values = values.reshape(-1, sizes[along])
    if not others and (ragged := _ragged_rows(dataset, along, origin.document.path)):
        names = _names(origin, dataset, ragged[0], len(ragged[1]))
        yield from ((n, rows, values[0, rows]) for n, rows in zip(names, ragged[1], strict=True))
    else:
        names = _names(origin, dataset, next(iter(across or others), None), len(values))
        rows: Any = [slice(None)] * len(values)
        if clock.ndim == 2:
            rows = np.arange(clock.size).reshape(clock.shape)
            rows = np.moveaxis(rows, clock.dimensions.index(along), -1)
        yield from zip(names, rows, values, strict=True)


def _ragged_rows(dataset: Any, along: str, path: str) -> tuple[str, list[Any]] | None:
    """The dimension of stations and the rows of each, where their series share one array."""
    for variable in dataset.variables.values():
        if _text(variable, "sample_dimension") == along:
            check_limit(path, "columns", variable.size)
            ends = np.cumsum(variable[:]).tolist()
            return variable.dimensions[0], list(map(slice, [0, *ends], ends))
        if (across := _text(variable, "instance_dimension")) and variable.dimensions == (along,):
            check_limit(path, "columns", count := len(dataset.dimensions[across]))
            owners = variable[:]
            order = np.argsort(owners, kind="stable")
            return across, np.split(order, np.searchsorted(owners[order], range(count + 1)))[1:-1]
    return None


def _names(origin: FileMetadata, dataset: Any, across: str | None, count: int) -> list[str]:
    """The stations' identifiers, or else their positions from 1."""
    check_limit(origin.document.path, "columns", count)

    def rank(variable: Any) -> int:
        if _text(variable, "cf_role") == "timeseries_id":
            return 0
        labels = heading(variable.name).only("station", "label", "index") or re.search(
            r"(?:id|name)s?$", variable.name.lower()
        )
        return 1 if labels else 2 if variable.name == across else 3

    for variable in sorted(dataset.variables.values(), key=rank):
        letters = getattr(variable.dtype, "kind", "") == "S"
        own = variable.dimensions[: variable.ndim - letters]
        if rank(variable) < 3 and own == ((across,) if across else ()):
            check_limit(origin.document.path, "cells", math.prod(variable.shape))
            variable.set_auto_chartostring(False)
            cells = np.asarray(variable[...]).reshape(count, -1)
            names = [_label(cell, letters) for cell in cells]
            if all(names) and len(set(names)) == count:
                return names
    return [origin.document.stem] if count == 1 else [str(i + 1) for i in range(count)]


def _label(cell: Array, letters: bool) -> str:
    text = cell.tobytes().decode("utf-8", "replace") if letters else str(cell[0])
    return text.strip("\x00 ").removesuffix(".0")
