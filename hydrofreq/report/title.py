"""The title block: what the report is, and of what."""

from __future__ import annotations

from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.render.document import Section
from hydrofreq.report.contents import Contents, StationAnalysis
from hydrofreq.report.settings import TitleBlock

_MOST_NAMED = 2


def title_of(contents: Contents, section: Section) -> str:
    main = contents.main
    if not (contents.stations or isinstance(main, StationAnalysis | DurationAnalysis)):
        return section.title
    quantities = {record.quantity or "flow" for record in contents.records}
    if quantities == {"flow"}:
        low = getattr(getattr(main, "settings", None), "minima", False)
        return say("Low-flow frequency analysis") if low else say("Flood frequency analysis")
    what = QUANTITIES[quantities.pop() if len(quantities) == 1 else "other"]
    return capitalised(say("{quantity} frequency analysis", quantity=what))


def _span(record: Record) -> str:
    years = say_count(record.n, "{count} year", "{count} years")
    span = years if record.years is None else f"{years}, {record.first_year}-{record.last_year}"
    historic = any(flood.historic for flood in record.intervals)
    return say("{span}, and historic peaks", span=span) if historic else span


def station_facts(record: Record) -> list[tuple[str, str]]:
    """The river's name where the file has one beside the station's number, and its years."""
    name = record.source.inferred.get("name") if record.source else None
    return [
        *([(say("Name"), name)] if name and name != record.station else []),
        (say("Record"), _span(record)),
        *([] if record.unit else [(say("Unit"), say("not stated"))]),
    ]


def title_facts(contents: Contents, block: TitleBlock) -> list[tuple[str, str]]:
    records = contents.records
    if isinstance(contents.main, IdfAnalysis):
        maxima = contents.main.maxima
        records = [maxima.record(maxima.counts.index(max(maxima.counts)))]
    names = dict.fromkeys(record.station for record in records)
    subject = [(say("Stations"), str(len(contents.stations)))] if contents.stations else []
    if 0 < len(names) <= _MOST_NAMED and len(contents.stations) <= len(records):
        subject = [(say("Stations") if len(names) > 1 else say("Station"), "; ".join(names))]
        if len(names) == 1:
            subject += station_facts(records[0])
    given = [
        (say("Project"), block.project),
        *subject,
        (say("Prepared by"), block.author),
        (say("Date"), block.date),
    ]
    return [(label, text) for label, text in given if text]
