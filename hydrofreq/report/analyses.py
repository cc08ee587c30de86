"""The analyses that `report` runs: those that its options ask for, and the record allows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_among, changed_flags, options_of, refuse
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.windows import DAY
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.b17c.analysis import analyse_b17c, analyse_b17c_file, as_result
from hydrofreq.methods.b17c.reader import is_psf
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.methods.durations.analysis import analyse_durations
from hydrofreq.methods.idf.analysis import analyse_idf
from hydrofreq.methods.idf.reader import is_idf_file, read_maxima
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.region.analysis import analyse_region
from hydrofreq.methods.result import Result
from hydrofreq.methods.screening.analysis import screen
from hydrofreq.methods.screening.settings import ScreeningSettings
from hydrofreq.methods.screening.view import ChecksBesideFit
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.trend.analysis import analyse_trend, analyse_trends
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import View, view_of
from hydrofreq.readers import ReadOptions, pick_stations
from hydrofreq.readers.folders import noting_files, read_files
from hydrofreq.readers.records.durations import each_duration
from hydrofreq.report.contents import Contents, Leading, Progress, no_progress
from hydrofreq.report.settings import SHARED_WITH_B17C, Request, Sections
from hydrofreq.report.writing import check_format, write

WARNING_CODES = {
    "not-a-pair": "A report's two stations could not be analysed together.",
    "section-left-out": "A report lacks a section that it would add, as that analysis failed.",
}

_OF_EVERY_ANALYSIS = ("return_periods", "level", "seed", "factor")
_OF_EVIDENCE = ("--rate", "--all-limits", "--tail-types")
_NO_SECTIONS = Sections()


def _shown(result: Result) -> View[Any]:
    return view_of(result, in_report=True)


def _shared(fitting: FitSettings, settings: type, *more: str) -> dict[str, Any]:
    """Of the options that another analysis shares with `fit`, those that were given."""
    given = changed_flags(fitting)
    return {
        name: getattr(fitting, name)
        for name in (*_OF_EVERY_ANALYSIS, *more)
        if name in options_of(settings) and options_of(FitSettings)[name].flag in given
    }


def _further(analysis: Analysis, sections: Sections) -> Iterator[tuple[bool, Callable[[], Result]]]:
    """The analyses that this record allows, each with whether the user asked for it."""
    record, fitting = analysis.record, analysis.settings
    whole_year = not (fitting.minima or record.duration or record.season)
    if (
        whole_year
        and record.quantity == "rain"
        and record.dated
        and record.dated.step_seconds < DAY
    ):
        rain = IdfSettings(**_shared(fitting, IdfSettings))
        yield False, lambda: analyse_idf(read_maxima(record, (), ReadOptions(), rain), rain)
    usable = record.peaks or (record.dated and record.dated.step_seconds <= DAY)
    if whole_year and usable and (record.quantity != "rain" or sections.rate):
        peaks = PotSettings(rate=sections.rate, **_shared(fitting, PotSettings))
        yield sections.rate is not None, lambda: analyse_pot(record, peaks, analysis)
    else:
        why = say("peaks over a threshold need a whole year's daily or finer floods")
        refuse(changed_among(sections, ["--rate"]), why)
    if sections.trend or any(notice.code == "trend" for notice in analysis.warnings):
        change = TrendSettings(**_shared(fitting, TrendSettings, "minima"))
        yield sections.trend, lambda: analyse_trend(record, change)


def _with_checks(result: Result, sections: Sections = _NO_SECTIONS) -> Contents:
    """A result, with the tests and further analyses that a report on one station adds."""
    if not isinstance(result, Analysis | B17CAnalysis):
        return Contents.of(_shown(result))
    beside: list[View[Any]] = []
    notices = []
    # Bulletin 17C can work with too few exact, gauged peaks to test.
    with suppress(InputError):
        minima = isinstance(result, Analysis) and result.settings.minima
        beside.append(ChecksBesideFit(screen(result.record, ScreeningSettings(minima)), True))
    for asked, analyse in _further(result, sections) if isinstance(result, Analysis) else ():
        try:
            beside.append(_shown(analyse()))
        except InputError as error:
            if asked:
                raise
            message = say("A further analysis is left out: {reason}", reason=error.args[0])
            notices.append(Notice("section-left-out", message))
    return Contents(_shown(result), beside, warnings=tuple(notices))


def report_on(result: Result, target: str | PathLike[str], title_block: TitleBlock) -> None:
    """What `Result.report` does."""
    check_format(Path(target))
    write(_with_checks(result), target, title_block)


def _with_pair(contents: Contents, request: Request) -> Contents:
    sections, records = request.sections, contents.main.records()
    if len(records) != 2 or len(contents.main.pages()) != 2 or request.fitting.minima:
        if sections.pair_leads:
            raise OptionError(
                say(
                    "[[--pair]], [[--all-years]] and [[--joint]] are for the floods of two "
                    "stations; choose two with [[--station]]"
                )
            )
        return contents
    shared = _shared(request.fitting, PairSettings, "interval")
    settings = PairSettings(all_years=sections.all_years, joint=sections.joint, **shared)
    try:
        pair = _shown(analyse_pair(records[0], records[1], settings))
    except InputError as error:
        if sections.pair_leads:
            raise
        message = say("The two stations are not analysed together: {reason}", reason=error.args[0])
        return replace(contents, warnings=(Notice("not-a-pair", message),))
    if not sections.pair_leads:
        # How two stations go together means little until each has been seen.
        return replace(contents, after=[pair])
    if not sections.all_years:
        return replace(contents, leading=Leading(pair, pair.remark_in_chapter()))
    remark = say(
        "The design values of this report are those of chapter 1, from both records together. For "
        "comparison, the chapters that follow fit each station alone, by another method, and so "
        "give other figures."
    )
    on_pages = say("For comparison with chapter 1, this page takes the station alone.")
    return replace(contents, leading=Leading(pair, remark, on_pages))


def _wants_bulletin(request: Request) -> bool:
    return request.sections.b17c or bool(changed_flags(request.bulletin, SHARED_WITH_B17C))


def _refuse_beside_bulletin(request: Request) -> None:
    idle = changed_flags(request.fitting, SHARED_WITH_B17C) + changed_flags(
        request.sections, ["b17c", "data"]
    )
    refuse(idle, say("this report follows Bulletin 17C"))


def _rainfall(data: Any, request: Request) -> Contents:
    also = ("interval", "distributions", "methods")
    idle = changed_flags(request.fitting, (*_OF_EVERY_ANALYSIS, *also))
    idle += changed_flags(request.sections, ["idf"])
    idle += changed_flags(request.bulletin, SHARED_WITH_B17C)
    refuse(idle, say("this report gives rainfall intensities"))
    shared = _shared(request.fitting, IdfSettings, *also)
    model = "separate" if shared.keys() & {"distributions", "methods"} else "joint"
    settings = IdfSettings(durations=request.reading.durations, model=model, **shared)
    reading = replace(request.reading, durations=())
    maxima = read_maxima(data, request.names, reading, settings)
    return Contents(_shown(analyse_idf(maxima, settings)))


def _read(station: Record | FailedStation) -> Record:
    if isinstance(station, FailedStation):
        raise InputError(station.reason)
    return station


def contents_of_records(
    found: Sequence[Record | FailedStation], request: Request, progress: Progress = no_progress
) -> Contents:
    sections = request.sections
    refuse(changed_among(sections, ["--data"]), say("there is no .psf file"))
    if sections.idf:
        return _rainfall(pick_stations(list(found), (), say("the input"))[0], request)
    if _wants_bulletin(request):
        _refuse_beside_bulletin(request)
        (record,) = pick_stations(list(found), (), say("the input"))
        return _with_checks(analyse_b17c(record, request.bulletin))
    if len(request.reading.durations) > 1 and len({one.station for one in found}) == 1:
        refuse(changed_flags(sections), say("several durations are given"))
        by_duration = iter(found)
        durations = analyse_durations(
            lambda one: replace(_read(next(by_duration)), dated=None),
            request.reading,
            request.fitting,
        )
        return Contents(_shown(durations))
    with progress(say("Fitting"), len(found)) as advance:
        region = analyse_region(found, request.fitting, request.workers, advance)
    if len(found) == 1:
        if region.failed:
            raise InputError(region.failed[0].reason)
        return _with_pair(_with_checks(region.analysed[0], sections), request)
    given = [*changed_flags(sections), *changed_flags(request.fitting)]
    why = say("a report on several stations gives only each one's answer")
    refuse([flag for flag in given if flag in _OF_EVIDENCE], why)
    beside = []
    if sections.trend:
        change = TrendSettings(**_shared(request.fitting, TrendSettings, "minima"))
        beside.append(_shown(analyse_trends(found, change, workers=request.workers)))
    return _with_pair(Contents(_shown(region), beside), request)


def contents_of_files(
    files: Sequence[str],
    request: Request,
    progress: Progress = no_progress,
    passed_over: Sequence[str] = (),
) -> Contents:
    """`passed_over` are the other files of their folders, which the report names."""
    alone = len(files) == 1
    bulletin = _wants_bulletin(request) or is_psf(files[0])
    if not alone and (bulletin or request.sections.idf):
        raise OptionError(
            say("this kind of report takes one file, and there are {count}", count=len(files))
        )
    if bulletin:
        _refuse_beside_bulletin(request)
        results, read = analyse_b17c_file(
            files[0], request.bulletin, request.names, request.reading, request.sections.data
        )
        return replace(_with_checks(as_result(results, request.bulletin)), files=read)
    chooses_a_column = request.reading.value_column is not None
    if request.sections.idf or (
        alone and not chooses_a_column and is_idf_file(files[0], request.reading)
    ):
        return replace(_rainfall(files[0], request), files=files)

    def read_with(reading: ReadOptions) -> list[Record | FailedStation]:
        with progress(say("Reading"), len(files)) as advance:
            one_station = alone or len(request.names) == 1
            return read_files(files, request.names, reading, one_station, advance)

    found = noting_files(each_duration(read_with, request.reading), passed_over)
    return replace(contents_of_records(found, request, progress), files=files)
