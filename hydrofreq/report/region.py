"""What a report on many stations adds to their summary: the ones that need attention."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hydrofreq.core.messages import joined, say, say_count, without_advice
from hydrofreq.core.record import FailedStation
from hydrofreq.core.terms import capitalised
from hydrofreq.render.document import Block, InputTable, Notes, Paragraph
from hydrofreq.report.wording import for_a_client

# Nearly every station has these, so they single none out. Its own page still gives them.
_ROUTINE = {
    "extrapolation",
    "fits-disagree",
    "short-record",
    "low-outliers",
    "rejected-years",
    "daily-means",
}
_VERY_SHORT = 15
_TOPICS = {
    "trend": say("a trend"),
    "break": say("a change of level"),
    "high-outlier": say("one value far above the rest"),
    "far-above-record": say("an estimate far above the record"),
    "wide-limits": say("very wide limits"),
    "largest-unexplained": say("a largest value that the curve does not explain"),
    "single-fits-higher": say("other curves give much larger values"),
    "prior-conflict": say("a record at odds with the prior"),
    "poor-fit": say("a poor fit"),
    "incomplete-years": say("years left out for too little data"),
    "large-flood-dropped": say("a large value in a year left out"),
    "regulated-peaks": say("regulated or urban peaks"),
    "history-unused": say("historic peaks not used"),
    "zero-flows": say("years of zero"),
    "negative-flow": say("negative figures"),
    "tail-fit-selected": say("a fit that tends to overstate rare events"),
    "discordant-gauge": say("floods unlike the network's"),
    "outside-descriptors": say("outside the gauges' range"),
    "far-from-gauges": say("far from every gauge"),
    "isolated-years": say("isolated early years"),
}


def anchor_of(index: int) -> str:
    """A number, so that no name can reach the markup."""
    return f"station-{index + 1}"


def heading_of(name: str) -> str:
    """After a chapter's number, a station's number alone would read as part of it."""
    return say("Station {name}", name=name) if name[:1].isdigit() else name


def links_to(stations: Sequence[Any]) -> list[str | None]:
    """The anchor of each station's page."""
    return [
        None if isinstance(one, FailedStation) else anchor_of(i) for i, one in enumerate(stations)
    ]


def _concerns(analysis: Any) -> list[str]:
    found = {
        notice.code: _TOPICS.get(notice.code) or for_a_client(notice).removesuffix(".")
        for notice in analysis.warnings
        if notice.code not in _ROUTINE and not notice.accepted
    }
    if 0 < (years := analysis.record.n) < _VERY_SHORT:
        return [say_count(years, "only {count} year", "only {count} years"), *found.values()]
    return list(found.values())


def attention_blocks(stations: Sequence[Any]) -> list[Block]:
    rows = []
    links: list[str | None] = []
    for index, one in enumerate(stations):
        if isinstance(one, FailedStation):
            rows.append(
                [one.station, say("No result: {reason}", reason=without_advice(one.reason))]
            )
            links.append(None)
        elif concerns := _concerns(one):
            rows.append([one.station, capitalised(joined(concerns, "; "))])
            links.append(anchor_of(index))
    if not rows:
        return [Paragraph(say("None stands out. Each station's page gives its own doubts."))]
    caption = say("Stations that need attention")
    return [
        InputTable([say("Station"), say("Why")], rows, "ll", links=links, caption=caption),
        Notes([say("Each station's page gives all its doubts in full.")]),
    ]
