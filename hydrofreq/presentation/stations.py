"""Many stations at once: a row for each, the range of their answers, and those that failed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import FlowFrequency, risk
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row
from hydrofreq.presentation.answer import Answer, sentences
from hydrofreq.presentation.design import quoted_period
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Shown, View
from hydrofreq.render.document import Block, Heading, Notes, Paragraph

Analysed = TypeVar("Analysed")

STATION = Column("station", say("Station"))
_ROWS_ABOVE_THE_FIGURE = 20
_SCALED_CURVES = say("Each station's curve, divided by the mean of its record")


class StationsView(View[Shown]):
    """Of a result whose `stations` are each `analysed` or `failed`. A report gives each a page."""

    def records(self) -> Sequence[Record]:
        return [one.record for one in self._result.analysed]

    def count(self) -> str:
        return say_count(
            len(self._result.stations),
            "{count} station: {analysed} analysed, {failed} failed.",
            "{count} stations: {analysed} analysed, {failed} failed.",
            analysed=len(self._result.analysed),
            failed=len(self._result.failed),
        )

    def what_was_read(self) -> Iterable[Part]:
        return [Paragraph(self.count()), Notes(what_was_not_read(*self.records()))]

    def summary(self, table: Table, caption: str = _SCALED_CURVES) -> Sequence[Part]:
        """The `lead`: with the failures on a terminal, and in a report with the plot."""
        if not self.in_report:
            return [table, *failure_blocks(self._result.failed)]
        # A long table would push the figure off the first page.
        plot = self.plot(caption)
        return [table, plot] if len(table.rows) <= _ROWS_ABOVE_THE_FIGURE else [plot, table]

    def failures(self) -> list[str]:
        return [one.reason for one in self._result.failed]

    def payload(self) -> Row:
        return {"stations": (one.to_dict() for one in self._result.stations)}

    def pages(self) -> Sequence[Any]:
        return self._result.stations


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


def flow_columns(flows: Sequence[float]) -> Iterator[Column]:
    """For the cells of `flow_cells`."""
    for flow in flows:
        title = say("Return period of {flow}", flow=number(flow, 8))
        yield Column(f"period of {flow}", title, Kind.PERIOD, absent=say("never"))


def flow_cells(flows: Sequence[FlowFrequency]) -> Row:
    return {f"period of {one.flow}": quoted_period(one.return_period) for one in flows}


def risk_note(period: float, life: int) -> str:
    return say_count(
        life,
        "The chance of passing it within {count} year is {risk}.",
        "The chance of passing it within {count} years is {risk}.",
        risk=percent(risk(1 / period, life)),
    )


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
