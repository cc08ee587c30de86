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
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.columns import choose_variable
from hydrofreq.readers.agencies.facts import of_quantity, of_statistic, refuse_columns
from hydrofreq.readers.agencies.series import Readings, series_station
from hydrofreq.readers.cells.units import find_unit, is_unit, measures, unit_quantity
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.records.annual import annual_record
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.extras import load_extra
from hydrofreq.readers.source.isolated import Crashed, in_own_process
from hydrofreq.readers.source.limits import check_limit

_Contents = tuple[FileMetadata, Array, list[tuple[str, Any, Array]]]
"""The times, and for each station its name, its share of the times and its values."""

_PATIENCE, _SLOWEST_BYTES_PER_SECOND = 60, 500_000
_SECONDS = {"s": 1, "mi": 60, "h": 3600, "d": 86_400, "mill": 1e-3, "mic": 1e-6, "n": 1e-9}
_SINCE = re.compile(r"\s*(mill|mic|mi|[shdn])[a-z]* since \d", re.IGNORECASE)
_ZONE = re.compile(r"(?<=:\d\d)(?:\.\d+)? ?(?:Z|UTC|[-+]\d\d?(?::?\d\d)?)\s*$")
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_CF_NAMES = {"pr": "rain", "tp": "rain", "tas": "temperature", "dis": "flow"}
_NOT_SERIES = re.compile(r".*(?:bnds|bounds|flags?|quality|qc|_q)|lat\w*|lon\w*|year|month|day")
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
    return [_station(origin, name, times[rows], values) for name, rows, values in series]


def _opened(origin: FileMetadata) -> _Contents:
    import netCDF4

    document = origin.document
    origin = replace(origin, document=replace(document, netcdf=None))
    try:
        # The library warns of attributes that it cannot apply, and then does without them.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            with netCDF4.Dataset("memory.nc", memory=document.netcdf) as dataset:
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
    return series_station(origin, name, Readings(times, values, place))


def _text(owner: Any, attribute: str) -> str:
    return str(owner.getncattr(attribute)) if attribute in owner.ncattrs() else ""


def _contents(origin: FileMetadata, dataset: Any) -> _Contents:
    path = origin.document.path
    clock = _time_variable(dataset, path)
    (along,) = clock.dimensions
    candidates = {
        name: variable
        for name, variable in dataset.variables.items()
        if along in variable.dimensions and variable is not clock and _is_series(variable)
    }
    quantities = {name: _quantity(variable) for name, variable in candidates.items()}
    variable = candidates[_choice(origin.document, quantities)]
    check_limit(path, "rows", clock.size)
    check_limit(path, "cells", math.prod(variable.shape))
    quantity = quantities[variable.name]
    origin = replace(origin, unit=_unit(variable), column=variable.name)
    if quantity == "rain" and origin.unit and unit_quantity(origin.unit) is None:
        # A rate such as kg m-2 s-1, which must not be summed as if it were a depth.
        quantity = "other"
    origin = of_quantity(origin, quantity)
    method = re.search(r"time: (max|min)", _text(variable, "cell_methods"))
    origin = of_statistic(origin, method[1] if method else None)
    return origin, _times(clock, path), list(_series(origin, dataset, variable, along))


def _time_variable(dataset: Any, path: str) -> Any:
    lines = [variable for variable in dataset.variables.values() if variable.ndim == 1]
    clocks = [variable for variable in lines if _SINCE.match(_text(variable, "units"))]
    clocks = clocks or [variable for variable in lines if heading(variable.name).only("year")]
    if not clocks:
        raise InputError(
            say(
                "{path} has no variable of times, with units such as 'days since 1950-01-01', "
                "and none of years. Add one, or save the series as CSV.",
                path=path,
            )
        )
    return max(clocks, key=lambda variable: (variable.name == "time", variable.size))


def _is_series(variable: Any) -> bool:
    described = {"instance_dimension", "flag_values", "flag_masks"} & set(variable.ncattrs())
    numeric = getattr(variable.dtype, "kind", "") in ("f", "i", "u")
    timed = _SINCE.match(_text(variable, "units"))
    return numeric and not (described or timed or _NOT_SERIES.fullmatch(variable.name.lower()))


def _unit(variable: Any) -> str | None:
    """The unit in its usual spelling, where it has one: m s-1 is m/s, and kg m-2 of water is mm."""
    written = _text(variable, "units").strip()
    usual = re.sub(r"[ .](s|d|day|h|hr)(?:\^|\*\*)?-1$", r"/\1", written)
    usual = re.sub(r"^kg[ .]m(?:\^|\*\*)?-2$", "mm", usual)
    return find_unit(usual) if is_unit(usual) else written or None


def _quantity(variable: Any) -> str | None:
    unit = _unit(variable)
    unit = unit if unit_quantity(unit) else None
    if unit_quantity(unit) == "flow":
        return "flow"
    names = (variable.name, _text(variable, "standard_name"), _text(variable, "long_name"))
    named = (_CF_NAMES.get(name) or heading(name).quantity for name in names)
    return next((each for each in named if each and (not unit or measures(unit, each))), None)


def _choice(document: OpenedFile, quantities: dict[str, str | None]) -> str:
    """The only flow, or else the only rain. Among several, the user must choose."""
    names = list(quantities)
    if document.options.value_column is None:
        for wanted in filter(None, (document.options.quantity, "flow", "rain")):
            if found := [name for name in names if quantities[name] == wanted]:
                return choose_variable(document, found, {})
    return choose_variable(document, names, {})


def _numbers(variable: Any) -> Array:
    """Single precision is read as it was written: 12.3, and not 12.300000190734863."""
    stored = variable[:]
    values: Array = np.ma.filled(np.ma.asarray(stored, float), np.nan)
    values[~np.isfinite(values)] = np.nan
    if stored.dtype == np.float32:
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(values))), 0, 22)
        short = np.round(values * scale) / scale
        return np.where(short.astype(np.float32) == values, short, values)
    return values


def _times(clock: Any, path: str) -> Array:
    """Times as datetime64[s], by the file's own clock; or years as integers."""
    import cftime

    counts: Array = np.ma.filled(np.ma.asarray(clock[:], float), np.nan)
    units = _text(clock, "units")
    if not (since := _SINCE.match(units)):
        if not (np.abs(counts) < 1e6).all():
            raise ValueError(clock.name)
        return counts.astype(np.int64)
    calendar = _text(clock, "calendar").lower() or "standard"
    if calendar not in (*_REAL_CALENDARS, "noleap", "365_day"):
        raise InputError(
            say(
                "{path} has the calendar {calendar}, whose days are not real dates. Give it to "
                "[[hydrofreq grid]].",
                path=path,
                calendar=quote(calendar),
            )
        )
    epoch = "seconds since" + _ZONE.sub("", units[since.end() - 2 :])
    new_year = cftime.date2num(cftime.datetime(1970, 1, 1, calendar=calendar), epoch, calendar)
    seconds = np.round(counts * _SECONDS[since[1].lower()] - new_year)
    known = ~np.isnan(seconds)
    if ((seconds < _YEARS[0]) | (seconds > _YEARS[1])).any():
        raise ValueError(units)
    whole = np.where(known, seconds, 0).astype(np.int64)
    times = whole.astype("datetime64[s]") if calendar in _REAL_CALENDARS else _with_leap_days(whole)
    return np.where(known, times, np.datetime64("NaT"))


def _with_leap_days(seconds: Array) -> Array:
    """Real times for those of a calendar that has no 29 February."""
    years, within = np.divmod(seconds, 365 * 86_400)
    begins = years.astype("datetime64[Y]")
    march = (begins.astype("datetime64[M]") + 2).astype("datetime64[s]")
    after = within - 59 * 86_400
    return np.where(after < 0, begins.astype("datetime64[s]") + within, march + after)


def _series(
    origin: FileMetadata, dataset: Any, variable: Any, along: str
) -> Iterator[tuple[str, Any, Array]]:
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
    values = np.moveaxis(_numbers(variable), variable.dimensions.index(along), -1)
    values = values.reshape(-1, sizes[along])
    if not others and (ragged := _ragged_rows(dataset, along, origin.document.path)):
        names = _names(origin, dataset, ragged[0], len(ragged[1]))
        yield from ((n, rows, values[0, rows]) for n, rows in zip(names, ragged[1], strict=True))
    else:
        names = _names(origin, dataset, next(iter(across or others), None), len(values))
        yield from ((name, slice(None), row) for name, row in zip(names, values, strict=True))


def _ragged_rows(dataset: Any, along: str, path: str) -> tuple[str, list[Any]] | None:
    """The dimension of stations and the rows of each, where their series share one array."""
    for variable in dataset.variables.values():
        if _text(variable, "sample_dimension") == along:
            check_limit(path, "columns", variable.size)
            ends = np.cumsum(variable[:]).tolist()
            return variable.dimensions[0], list(map(slice, [0, *ends], ends))
        if (across := _text(variable, "instance_dimension")) and variable.dimensions == (along,):
            check_limit(path, "columns", count := len(dataset.dimensions[across]))
            owners = np.ma.filled(variable[:], -1)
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
            cells = np.ma.getdata(variable[...]).reshape(count, -1)
            names = [_label(cell, letters) for cell in cells]
            if all(names) and len(set(names)) == count:
                return names
    return [origin.document.stem] if count == 1 else [str(i + 1) for i in range(count)]


def _label(cell: Array, letters: bool) -> str:
    text = cell.tobytes().decode("utf-8", "replace") if letters else str(cell[0])
    return text.strip("\x00 ").removesuffix(".0")
