"""Floods that change."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any, Unpack

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import (
    Data,
    Names,
    Numbers,
    Path,
    ReadingKeywords,
    Stations,
    documented,
    paths_in,
)
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_among, refuse, settings_from, several
from hydrofreq.core.record import Record
from hydrofreq.core.workers import Workers
from hydrofreq.methods.trend.analysis import analyse_trends
from hydrofreq.methods.trend.reader import (
    Matched,
    covariate_file_of,
    covariate_in_memory,
    from_file,
    read_with_covariates,
)
from hydrofreq.methods.trend.result import TrendAnalysis, TrendStudy
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.folders import noting_files, station_files
from hydrofreq.readers.memory import as_record, as_records, is_one_station
from hydrofreq.readers.pick import named_stations
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.records.selection import as_asked, labels_or_choice


@documented(TrendSettings, Workers, ReadOptions)
def fit_trend(  # type: ignore[misc]  # here `years` may also be those of an array
    data: Data | Stations,
    years: ArrayLike | None = None,
    *,
    station: Names | None = None,
    covariate: str | Mapping[int, float] | ArrayLike | None = None,
    covariate_file: Path | None = None,
    at: float | None = None,
    versus: float | None = None,
    dist: Names | None = None,
    model: str = "auto",
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = 0.9,
    interval: str = "auto",
    all_limits: bool = False,
    flows: Numbers | None = None,
    life: int | None = None,
    life_start: int | None = None,
    risk: Numbers | None = None,
    extrapolate: bool = False,
    minima: bool = False,
    factor: float | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> TrendAnalysis | TrendStudy:
    """Fit floods that change with the year, or with a covariate.

    `data` is one station, which gives a TrendAnalysis, or several, which give a TrendStudy: files,
    folders, a DataFrame, or a list or mapping of stations. `station` picks among them. `covariate`
    names a column, or is a Series or mapping by year, or has a value for each of the data's years.

    >>> import hydrofreq as hf
    >>> result = hf.fit_trend("examples/urbanising.csv", return_periods=100)
    >>> result.clear, result.selected.model, result.at
    (True, 'proportional', 2024.0)
    """
    given = locals()
    in_memory = None if isinstance(covariate, str | PathLike) else covariate
    settings = settings_from(
        TrendSettings, given | ({} if in_memory is None else {"covariate": None})
    )
    settings = covariate_file_of(settings)
    reading = settings_from(ReadOptions, keywords, minima=settings.minima)
    years, reading = labels_or_choice(years, reading)
    found, covariates = _read(data, years, several(station), reading, settings, in_memory)
    return analyse_trends(found, settings, covariates, settings_from(Workers, given))


def _read(
    data: Any,
    years: ArrayLike | None,
    names: Sequence[str],
    reading: ReadOptions,
    settings: TrendSettings,
    covariate: Any,
) -> Matched:
    """The stations, with the covariate from wherever it was given."""
    if covariate is not None:
        why = say("the covariate is given as values")
        refuse(changed_among(settings, ("--covariate-file", "--extrapolate")), why)
    if paths := paths_in(data):
        if years is not None:
            refuse(["--years"], say("a file brings its own years"))
        files, passed_over = station_files(paths)
        stations, covariates = read_with_covariates(files, names, reading, settings)
        stations = noting_files(stations, passed_over)
        if covariate is None:
            return stations, covariates
    else:
        if settings.covariate and not settings.covariate_file:
            data, covariate = _split_column(data, settings.covariate, reading)
        stations = _stations(data, years, reading)
        stations = as_asked(named_stations(stations, names, say("the data")), reading)
        if settings.covariate_file:
            return from_file(stations, settings.covariate_file, settings.covariate)
        if covariate is None:
            return stations, {}
    if isinstance(covariate, dict) and all(isinstance(one, Record) for one in covariate.values()):
        return stations, {name: covariate_in_memory(one, None) for name, one in covariate.items()}
    if years is None and len(stations) == 1:
        years = getattr(stations[0], "years", None)
        years = data.index if getattr(data, "ndim", 0) == 1 and hasattr(data, "index") else years
    shared = covariate_in_memory(covariate, years)
    return stations, {one.station: shared for one in stations}


def _stations(data: Any, years: ArrayLike | None, reading: ReadOptions) -> list[Station]:
    if is_one_station(data) or years is not None or len(getattr(data, "columns", ())) == 1:
        return [as_record(data, years, reading=replace(reading, name=None))]
    return as_records(data, reading)


def _split_column(table: Any, name: str, reading: ReadOptions) -> tuple[Any, Any]:
    """A DataFrame without its covariate, and the covariate: a Record, or one for each station."""
    if name not in getattr(table, "columns", ()):
        raise InputError(
            say(
                "the data have no column {name!r}; give the covariate as a Series by year, or "
                "its file as [[--covariate-file]]",
                name=name,
            )
        )
    labels = [one for one in table.columns if heading(str(one)).only("year", "date", "station")]
    found = as_records(table[[*labels, name]], ReadOptions(year_start=reading.year_start))
    records = {one.station: replace(as_record(one), station=name) for one in found}
    by_station = any(heading(str(one)).only("station") for one in labels)
    return table.drop(columns=name), records if by_station else records.popitem()[1]
