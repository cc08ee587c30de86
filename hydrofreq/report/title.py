"""The title block: what the report is, and of what."""

from __future__ import annotations

from typing import Any

from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import View

_MOST_NAMED = 2


def title_of(view: View[Any]) -> str:
    if title := view.report_title():
        return title
    quantities = {record.quantity or "flow" for record in view.records()}
    if quantities <= {"flow"}:
        low = view.settings().get("minima")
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


def title_facts(view: View[Any], block: TitleBlock) -> list[tuple[str, str]]:
    records = view.records()
    names = dict.fromkeys(record.station for record in records)
    count = len({station.station for station in view.pages()} | set(names))
    subject = [(say("Stations"), str(count))] if count else []
    if count == len(names) == 1:
        subject = [(say("Station"), records[0].station), *station_facts(records[0])]
    elif count == len(names) == _MOST_NAMED:
        subject = [(say("Stations"), "; ".join(names))]
    given = [
        (say("Project"), block.project),
        *subject,
        (say("Prepared by"), block.author),
        (say("Date"), block.date),
    ]
    return [(label, text) for label, text in given if text]
