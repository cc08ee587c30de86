"""Reports."""

from __future__ import annotations

from typing import Unpack

from hydrofreq.api.keywords import (
    Data,
    FitKeywords,
    Names,
    Path,
    Stations,
    documented,
    paths_in,
    stations_from,
)
from hydrofreq.core.language import speaking
from hydrofreq.core.messages import Notice
from hydrofreq.core.options import several
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.folders import station_files
from hydrofreq.readers.memory import as_record, is_one_station
from hydrofreq.readers.records.durations import each_duration
from hydrofreq.report.analyses import contents_of_files, contents_of_records
from hydrofreq.report.settings import Request, Sections
from hydrofreq.report.writing import write


@documented(TitleBlock, Sections, FitSettings, B17CSettings, Workers, ReadOptions)
def write_report(
    stations: Stations | Data,
    path: Path,
    *,
    station: Names | None = None,
    title: str | None = None,
    author: str | None = None,
    project: str | None = None,
    date: str | None = None,
    lang: str | None = None,
    pair: bool = False,
    all_years: bool = False,
    joint: bool = False,
    rate: float | None = None,
    trend: bool = False,
    idf: bool = False,
    b17c: bool = False,
    data: Path | None = None,
    skew: str | None = None,
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    regional_skew_se: float | None = None,
    weighting: str | None = None,
    low_outliers: str | None = None,
    low_outlier_threshold: float | None = None,
    keep_regulated: bool = False,
    extend_from: Data | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **keywords: Unpack[FitKeywords],
) -> tuple[Notice, ...]:
    """Analyse stations and write a report, as `hydrofreq report` does; return its warnings.

    `stations` is files or folders, or data as `fit` or `fit_region` takes it. The ending of `path`
    gives the format: .html, .docx, .md or .xlsx. `lang` is its language, "en" or "es". Every result
    also has a `report` method.

    >>> import hydrofreq
    >>> warnings = hydrofreq.write_report("data/mezcala.csv", "mezcala.html", title="Balsas bridge")
    >>> warnings[0].code
    'short-record'
    """
    given = locals() | keywords
    with speaking(lang):
        request = Request.of(given, several(station))
        if paths := paths_in(stations):
            files, passed_over = station_files(paths)
            contents = contents_of_files(files, request, passed_over=passed_over)
        elif is_one_station(stations) and not request.names:
            contents = contents_of_records(
                each_duration(lambda one: [as_record(stations, reading=one)], request.reading),
                request,
            )
        else:
            found = stations_from(stations, station, request.reading, keep_dated=True)
            contents = contents_of_records(found, request)
        return write(contents, path, request.title_block, workers=request.workers)
