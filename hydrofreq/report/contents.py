"""Everything that a report says, worked out before any of it is written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_flags, options_of, refuse
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.windows import DAY
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.b17c.analysis import analyse_b17c, analyse_b17c_file, as_result
from hydrofreq.methods.b17c.reader import is_psf
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.methods.counts.result import CountAnalysis
from hydrofreq.methods.durations.analysis import analyse_durations
from hydrofreq.methods.idf.analysis import analyse_idf
from hydrofreq.methods.idf.reader import is_idf_file, read_maxima
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.region.analysis import analyse_region
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.result import Result
from hydrofreq.methods.screening.analysis import screen
from hydrofreq.methods.screening.settings import ScreeningSettings
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.trend.analysis import analyse_trend, analyse_trends
from hydrofreq.methods.trend.result import TrendStudy
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.readers import ReadOptions, pick_stations
from hydrofreq.readers.folders import read_files
from hydrofreq.readers.records.durations import each_duration
from hydrofreq.report.settings import SHARED_WITH_B17C, Request, Sections

StationAnalysis = Analysis | B17CAnalysis
Station = StationAnalysis | FailedStation
Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

WARNING_CODES = {
    "not-a-pair": "A report's two stations could not be analysed together.",
    "section-left-out": "A report lacks a section that it would add, as that analysis failed.",
}

_OF_EVERY_ANALYSIS = ("return_periods", "level", "seed")
_OF_EVIDENCE = ("--rate", "--all-limits", "--tail-types")
_NO_SECTIONS = Sections()


def no_progress(label: str, length: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Contents:
    """`main` gives the answer, unless a pair is `leading`; those `beside` it get a chapter each."""

    main: Result
    beside: Sequence[Result] = ()
    leading: PairAnalysis | None = None
    warnings: tuple[Notice, ...] = ()
    files: Sequence[str] = field(default=())

    @property
    def stations(self) -> Sequence[Station]:
        """Those of a region, which get a page each."""
        return self.main.stations if isinstance(self.main, RegionAnalysis | B17CStudy) else ()

    @property
    def records(self) -> list[Record]:
        """Those that the analysis read, where it keeps them."""
        if self.stations:
            return [one.record for one in self.stations if not isinstance(one, FailedStation)]
        parts = getattr(self.main, "analyses", None) or [self.main]
        found = getattr(self.main, "records", None) or [
            getattr(one, "record", None) for one in parts
        ]
        return [one for one in found if isinstance(one, Record)]

    @property
    def inputs(self) -> dict[str, str | None]:
        """Each file that was read, with the checksum of its bytes where a record has it."""
        main, records = self.main, self.records
        if isinstance(main, IdfAnalysis):
            records = [main.maxima.gauge]
        elif isinstance(main, PoolAnalysis | TrendStudy):
            kept = (getattr(one, "record", None) for one in main.stations)
            records = [record for record in kept if record]
        counted = [main.tally.path] if isinstance(main, CountAnalysis) and main.tally.path else []
        sources = [record.source for record in records if record.source]
        return dict.fromkeys([*self.files, *counted]) | {one.path: one.sha256 for one in sources}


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
        refuse(["--rate"] * (sections.rate is not None), why)
    if sections.trend or any(notice.code == "trend" for notice in analysis.warnings):
        change = TrendSettings(**_shared(fitting, TrendSettings, "minima"))
        yield sections.trend, lambda: analyse_trend(record, change)


def around(result: Result, sections: Sections = _NO_SECTIONS) -> Contents:
    """A result, with the checks and further analyses that a report on one station adds."""
    if not isinstance(result, StationAnalysis):
        study = result.neighbours if isinstance(result, RegionAnalysis) else None
        return Contents(result, [study] if study else [])
    beside: list[Result] = []
    notices = []
    # Bulletin 17C can work with too few exact, gauged peaks to test.
    with suppress(InputError):
        minima = isinstance(result, Analysis) and result.settings.minima
        beside.append(screen(result.record, ScreeningSettings(minima)))
    for asked, analyse in _further(result, sections) if isinstance(result, Analysis) else ():
        try:
            beside.append(analyse())
        except InputError as error:
            if asked:
                raise
            message = say("A further analysis is left out: {reason}", reason=error.args[0])
            notices.append(Notice("section-left-out", message))
    return Contents(result, beside, warnings=tuple(notices))


def _with_pair(contents: Contents, request: Request) -> Contents:
    sections, records = request.sections, contents.records
    if len(records) != 2 or len(contents.stations) != 2 or request.fitting.minima:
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
        pair = analyse_pair(records[0], records[1], settings)
    except InputError as error:
        if sections.pair_leads:
            raise
        message = say("The two stations are not analysed together: {reason}", reason=error.args[0])
        return replace(contents, warnings=(Notice("not-a-pair", message),))
    if sections.pair_leads:
        return replace(contents, leading=pair)
    return replace(contents, beside=[*contents.beside, pair])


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
    return Contents(analyse_idf(read_maxima(data, request.names, reading, settings), settings))


def _read(station: Record | FailedStation) -> Record:
    if isinstance(station, FailedStation):
        raise InputError(station.reason)
    return station


def contents_of_records(
    found: Sequence[Record | FailedStation], request: Request, progress: Progress = no_progress
) -> Contents:
    sections = request.sections
    refuse(["--data"] * bool(sections.data), say("there is no .psf file"))
    if sections.idf:
        return _rainfall(pick_stations(list(found), (), say("the input"))[0], request)
    if _wants_bulletin(request):
        _refuse_beside_bulletin(request)
        (record,) = pick_stations(list(found), (), say("the input"))
        return around(analyse_b17c(record, request.bulletin))
    if len(request.reading.durations) > 1 and len({one.station for one in found}) == 1:
        refuse(changed_flags(sections), say("several durations are given"))
        by_duration = iter(found)
        return Contents(
            analyse_durations(
                lambda one: replace(_read(next(by_duration)), dated=None),
                request.reading,
                request.fitting,
            )
        )
    with progress(say("Fitting"), len(found)) as advance:
        region = analyse_region(found, request.fitting, request.workers, advance)
    if len(found) == 1:
        if region.failed:
            raise InputError(region.failed[0].reason)
        return _with_pair(around(region.analysed[0], sections), request)
    given = [*changed_flags(sections), *changed_flags(request.fitting)]
    why = say("a report on several stations gives only each one's answer")
    refuse([flag for flag in given if flag in _OF_EVIDENCE], why)
    beside = []
    if sections.trend:
        change = TrendSettings(**_shared(request.fitting, TrendSettings, "minima"))
        beside.append(analyse_trends(found, change, workers=request.workers))
    return _with_pair(Contents(region, beside), request)


def contents_of_files(
    files: Sequence[str], request: Request, progress: Progress = no_progress
) -> Contents:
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
        return replace(around(as_result(results, request.bulletin)), files=read)
    chooses_a_column = request.reading.value_column is not None
    if request.sections.idf or (
        alone and not chooses_a_column and is_idf_file(files[0], request.reading)
    ):
        return replace(_rainfall(files[0], request), files=files)

    def read_with(reading: ReadOptions) -> list[Record | FailedStation]:
        with progress(say("Reading"), len(files)) as advance:
            one_station = alone or len(request.names) == 1
            return read_files(files, request.names, reading, one_station, advance)

    found = each_duration(read_with, request.reading)
    return replace(contents_of_records(found, request, progress), files=files)
