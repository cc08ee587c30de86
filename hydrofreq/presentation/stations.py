"""Many stations at once: a row for each, the range of their answers, and those that failed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from hydrofreq.core.digits import number
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import FailedStation
from hydrofreq.core.rows import Row
from hydrofreq.presentation.answer import Answer, sentences
from hydrofreq.presentation.table import Column, Table
from hydrofreq.render.document import Block, Heading, Notes, Plot

Analysed = TypeVar("Analysed")

STATION = Column("station", say("Station"))
_ROWS_ABOVE_THE_FIGURE = 20


def station_table(
    stations: Sequence[Analysed | FailedStation],
    columns: Sequence[Column],
    row_of: Callable[[Analysed], Row],
    title: str | None = None,
    notes: Sequence[str | None] = (),
) -> Table:
    """`row_of` gives a station's name under "station". One that failed says so beside its own."""
    rows = [
        {"station": one.station, columns[0].key: say("failed")}
        if isinstance(one, FailedStation)
        else row_of(one)
        for one in stations
    ]
    return Table([STATION, *columns], rows, title, notes, by_station=True)


def summary_and_plot(table: Table, plot: Plot) -> list[Table | Plot]:
    """A long table would push the figure off a report's first page."""
    return [table, plot] if len(table.rows) <= _ROWS_ABOVE_THE_FIGURE else [plot, table]


def answer_of_many(answers: Sequence[Answer], failed: int = 0) -> str:
    """One station's answer, or the range of several that are of one kind."""
    others = say_count(failed, "{count} more has no result.", "{count} more have no result.")
    if not answers:
        return say("No station has a result.")
    if len({(str(one.event), one.measure.unit, one.flood.return_period) for one in answers}) > 1:
        answer = say(
            "The table gives each {period}-year value; they differ in kind or in unit.",
            period=number(answers[0].flood.return_period),
        )
        return sentences(answer, others if failed else None)
    low, high = (pick(answers, key=lambda one: one.flood.estimate) for pick in (min, max))
    answer = say(
        "Across the {count} stations, the {period}-year {event} runs from {low} at {lowest} to "
        "{high} at {highest}.",
        count=len(answers),
        period=number(low.flood.return_period),
        event=low.event or low.measure.event,
        low=low.measure.amount(low.flood.estimate),
        lowest=low.station,
        high=high.measure.amount(high.flood.estimate),
        highest=high.station,
    )
    return sentences(answer if len(answers) > 1 else low, others if failed else None)


def failure_blocks(failed: Sequence[FailedStation]) -> list[Block]:
    lines = [joined([one.station, one.reason], ": ") for one in failed]
    return [Heading(say("Stations without a result")), Notes(lines)] if lines else []
