"""What the public functions share: the types of their data, and the help for their keywords."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike, fspath
from typing import Any, TypeAlias, TypeVar

from numpy.typing import ArrayLike

from hydrofreq.core.messages import fill, say
from hydrofreq.core.options import options_of, several
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.folders import read_files, station_files
from hydrofreq.readers.memory import as_records
from hydrofreq.readers.pick import named_stations
from hydrofreq.readers.records.durations import each_duration

Path: TypeAlias = str | PathLike[str]
Data: TypeAlias = Record | ArrayLike | Path
"""One station: a Record, an array, a Series, a one-column DataFrame, a DataArray or a file."""
Stations: TypeAlias = Iterable[Record | FailedStation | Data] | Mapping[str, Data] | Path
Numbers: TypeAlias = float | Iterable[float]
Names: TypeAlias = str | Iterable[str]

Function = TypeVar("Function", bound=Callable[..., Any])


def paths_in(stations: Any) -> list[str]:
    """The paths, if that is all that was given."""
    given = stations if isinstance(stations, list | tuple) else [stations]
    return list(map(fspath, given)) if all(isinstance(one, str | PathLike) for one in given) else []


def stations_from(
    stations: Any, names: Names | None, reading: ReadOptions, keep_dated: bool = False
) -> list[Record | FailedStation]:
    """Every station of some files or of data in memory, or those named."""
    wanted = [str(name) for name in several(names)]
    stations = list(stations) if isinstance(stations, Iterator) else stations

    def read(one: ReadOptions) -> list[Record | FailedStation]:
        if paths := paths_in(stations):
            return read_files(station_files(paths)[0], wanted, one, keep_dated)
        return named_stations(as_records(stations, one), wanted, say("the input"))

    return each_duration(read, reading)


def documented(*settings: type) -> Callable[[Function], Function]:
    """Add to a function's docstring the help of each keyword that these settings declare."""
    declared = {
        form.keyword: form
        for one in settings
        for option in options_of(one).values()
        for form in option.forms
    }

    def document(function: Function) -> Function:
        entries = [
            f"{name}\n" + textwrap.indent(textwrap.fill(fill(declared[name].help, {}), 84), "    ")
            for name in inspect.signature(function).parameters
            if name in declared
        ]
        opening = inspect.cleandoc(function.__doc__ or "")
        function.__doc__ = "\n".join([opening, "", "Other Parameters", "-" * 16, *entries])
        return function

    return document
