"""What the public functions share: the types of their data, and the help for their keywords."""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from os import PathLike, fspath
from typing import Any, TypeAlias, TypedDict, TypeVar, cast

from numpy.typing import ArrayLike

from hydrofreq.core.messages import fill, say
from hydrofreq.core.options import Option, options_of, several
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.folders import noting_files, read_files, station_files
from hydrofreq.readers.memory import as_records
from hydrofreq.readers.pick import named_stations
from hydrofreq.readers.records.durations import each_duration
from hydrofreq.readers.records.selection import as_asked

Path: TypeAlias = str | PathLike[str]
Data: TypeAlias = Record | ArrayLike | Path
"""One station: a Record, an array, a Series, a one-column DataFrame, a DataArray or a file."""
Stations: TypeAlias = Iterable[Record | FailedStation | Data] | Mapping[str, Data] | Path
Numbers: TypeAlias = float | Iterable[float]
Names: TypeAlias = str | Iterable[str]

Function = TypeVar("Function", bound=Callable[..., Any])


class ReadingKeywords(TypedDict, total=False):
    """The keywords of `ReadOptions`, which holds their defaults and their help."""

    value_column: str | int | None
    year_column: str | int | None
    station_column: str | int | None
    sheet: str | int | None
    decimal: str | None
    unit: str | None
    encoding: str | None
    date_order: str | None
    year_start: int | None
    min_coverage: float
    keep_larger: bool
    quantity: str | None
    duration: str | timedelta | Iterable[str | timedelta] | None
    season: str | tuple[int, int] | None
    header_row: int | None
    names: str | Iterable[str] | None
    across: str | None
    missing: str | float | Iterable[str | float] | None
    blank: str | None
    values: str | None
    years: str | Iterable[int | str] | None
    exclude: str | int | Iterable[int | str] | None
    name: str | None


class FitKeywords(ReadingKeywords, total=False):
    """With those of `FitSettings`, for the functions that take every option of `fit`."""

    dist: Names | None
    method: Names | None
    select: str | None
    return_periods: Numbers | None
    aep: Numbers | Names | None
    level: float
    interval: str
    all_limits: bool
    seed: int
    plotting_position: str
    minima: bool
    lower_bound: float | None
    upper_bound: float | None
    flows: Numbers | None
    life: int | None
    tail_types: bool
    thresholds: Iterable[Sequence[float] | str] | None
    systematic_only: bool
    shape_prior: tuple[float, float] | str | None
    flood_prior: Sequence[float] | Iterable[Sequence[float] | str] | None
    censor_below: float | None
    factor: float | None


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
            files, passed_over = station_files(paths)
            return noting_files(read_files(files, wanted, one, keep_dated), passed_over)
        return as_asked(named_stations(as_records(stations, one), wanted, say("the input")), one)

    return each_duration(read, reading)


def documented(*settings: type, without: Collection[str] = ()) -> Callable[[Function], Function]:
    """Add to a function's docstring the help of each keyword that these settings declare.

    Its `**keywords: Unpack[...]` are spelt out in its signature, except those that it is
    `without`, and any other keyword is refused as Python would refuse it.
    """
    declared = {
        form.keyword: form
        for one in settings
        for option in options_of(one).values()
        for form in option.forms
    }

    def document(function: Function) -> Function:
        signature = _spelt_out(inspect.signature(function), declared, without)

        @functools.wraps(function)
        def checked(*args: Any, **keywords: Any) -> Any:
            for name in keywords:
                if name not in signature.parameters or name in positional_only:
                    name_of = function.__name__
                    raise TypeError(f"{name_of}() got an unexpected keyword argument {name!r}")
            return function(*args, **keywords)

        positional_only = [
            name for name, one in signature.parameters.items() if one.kind is one.POSITIONAL_ONLY
        ]
        entries = [
            f"{name}\n" + textwrap.indent(textwrap.fill(fill(declared[name].help, {}), 84), "    ")
            for name in signature.parameters
            if name in declared
        ]
        opening = inspect.cleandoc(function.__doc__ or "")
        checked.__doc__ = "\n".join([opening, "", "Other Parameters", "-" * 16, *entries])
        checked.__signature__ = signature  # type: ignore[attr-defined]
        return cast(Function, checked)

    return document


def _spelt_out(
    signature: inspect.Signature, declared: Mapping[str, Option], without: Collection[str]
) -> inspect.Signature:
    """The signature with each keyword in place of `**keywords`, if it has that."""
    *own, last = signature.parameters.values()
    if last.kind is not last.VAR_KEYWORD:
        return signature
    unpacked = FitKeywords if FitKeywords.__name__ in last.annotation else ReadingKeywords

    def default(option: Option) -> Any:
        """None stands for not given, where there may be several or another form."""
        return None if option.default == () or option.other_form else option.default

    keywords = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=default(declared[name]),
            annotation=annotation.__forward_arg__,
        )
        for name, annotation in unpacked.__annotations__.items()
        if name not in without and name not in signature.parameters
    ]
    return signature.replace(parameters=own + keywords)
