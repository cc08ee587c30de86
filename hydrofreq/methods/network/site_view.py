"""One site of a network: its floods, those from its record alone, and who lent most."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.network import plots, wording
from hydrofreq.methods.network.result import NetworkSite
from hydrofreq.presentation.answer import Answer, Measure, sentences
from hydrofreq.presentation.design import (
    RETURN_PERIOD,
    design_table,
    estimate_columns,
    flow_table,
)
from hydrofreq.presentation.reading import describe_record
from hydrofreq.presentation.stations import (
    STATION,
)
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

YEARS = Column("n", "n", Kind.COUNT, full_title=say("Years of record"))
_LENDER_COLUMNS = (
    STATION,
    Column("weight", say("Weight"), Kind.PROBABILITY, digits=2),
    Column("distance_km", say("Distance"), Kind.VALUE, unit="km", digits=3, optional=True),
    YEARS,
    Column("shared_years", say("Shared years"), Kind.COUNT, optional=True),
    Column("correlation", say("Correlation"), Kind.SCORE, digits=2, optional=True),
)


def answer_at(site: NetworkSite) -> Answer:
    settings = site.settings
    return Answer.of(
        site.record, site.selected.design_floods, settings.level, factor=settings.factor
    )


def whole_years(site: NetworkSite) -> str:
    return (
        number(site.equivalent_years, 1)
        if site.equivalent_years < 1
        else f"{site.equivalent_years:.0f}"
    )


class SiteView(View[NetworkSite], shows=NetworkSite):
    command = "network"

    def title(self) -> str:
        return self.result.station

    def records(self) -> list[Record]:
        return [self.result.record] if self.result.gauged else []

    def what_was_read(self) -> list[Part]:
        site = self.result
        return [Paragraph(describe_record(site.record) if site.gauged else say("No record."))]

    def answer(self) -> str:
        site, years = self.result, whole_years(self.result)
        worth = say(
            "Years of record: {own}; with the network, worth about {years}.",
            own=site.record.n,
            years=years,
        )
        return sentences(answer_at(site), worth)

    def lead(self) -> Iterator[Part]:
        site, record = self.result, self.result.record
        measure = Measure.of(record, factor=site.settings.factor)
        notes = [
            *wording.table_notes(site.settings.level),
            say("Index flood, the median: {flood}.", flood=measure.amount(site.index_flood)),
        ]
        words = {"design": terms_of(record).design, "station": site.station}
        title = say("{design} at {station}, with the network", **words)
        alone = []
        if self.in_report:
            # Among many sites, this is all that a report shows of one.
            alone = [Column("alone_estimate", say("Alone"), Kind.VALUE, optional=True)]
            lenders = joined(f"{one.station} ({percent(one.weight, 2)})" for one in site.neighbours)
            notes.append(say("Gauges that lent most: {gauges}.", gauges=lenders))
        life = site.settings.life
        yield design_table(site.design_rows(), measure, title, notes, life=life, after=alone)
        yield self.plot(say("The frequency curve at {station}", station=site.station))
        yield flow_table(site.flows, site.settings.life, terms_of(record).value, measure.unit)

    def evidence(self) -> Iterator[Part]:
        site = self.result
        if site.alone:
            columns = estimate_columns(say("alone"), site.record.unit, site.record.digits, "alone_")
            change = Column("change", say("Change with the network"), Kind.COUNT)
            rows = [row | {"change": _change(row)} for row in site.design_rows()]
            title = say("From its own record alone")
            yield Table([RETURN_PERIOD, *columns, change], rows, title)
        rows = [
            one.to_dict() | {"shared_years": one.shared_years if site.gauged else None}
            for one in site.neighbours
        ]
        yield Table(_LENDER_COLUMNS, rows, say("Gauges that lent most"))

    def methods(self) -> Sequence[Method]:
        return wording.METHODS

    def draw_on(self, axes: Axes) -> None:
        plots.draw_curves(axes, self.result)

    def draw(self, figure: Figure) -> None:
        if not plots.placed_lenders(self.result):
            return super().draw(figure)
        figure.set_size_inches(10.5, 4.8)
        curves, lenders = figure.subplots(1, 2, width_ratios=[3, 2])
        plots.draw_curves(curves, self.result)
        return plots.draw_lenders(lenders, self.result)


def _change(row: Row) -> str | None:
    if row["alone_estimate"] <= 0:
        return None
    change = round(100 * (row["estimate"] / row["alone_estimate"] - 1))
    return f"{change:+}%" if change else "0%"
