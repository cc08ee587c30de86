"""A network's answers: one site in full, or a row for each of many."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from hydrofreq.core.floods import headline
from hydrofreq.core.messages import codes_of, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, row_of
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.network import plots, wording
from hydrofreq.methods.network.result import NetworkAnalysis, NetworkSite
from hydrofreq.methods.network.site_view import YEARS, SiteView, answer_at, whole_years
from hydrofreq.presentation.answer import Measure
from hydrofreq.presentation.design import estimate_columns, factor_columns
from hydrofreq.presentation.fits import headline_column
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.stations import (
    StationsView,
    answer_of_many,
    failure_blocks,
    flow_cells,
    flow_columns,
    risk_note,
    station_table,
)
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method
from hydrofreq.render.document import Heading, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class NetworkView(StationsView[NetworkAnalysis], shows=NetworkAnalysis):
    command = "network"

    @property
    def _only(self) -> SiteView | None:
        first, *others = self.result.stations
        return (
            None if others or isinstance(first, FailedStation) else SiteView(first, self.in_report)
        )

    def title(self) -> str:
        return self._only.title() if self._only else say("Network")

    def records(self) -> Sequence[Record]:
        return (self._only and self._only.records()) or self.result.records

    def inputs(self) -> dict[str, str | None]:
        sources = (record.source for record in self.result.records)
        files: dict[str, str | None] = {one.path: one.sha256 for one in sources if one}
        return files | ({path: None} if (path := self.result.network.sites_path) else {})

    def what_was_read(self) -> list[Part]:
        lines = [
            *wording.network_lines(self.result.network),
            *what_was_not_read(*self.result.records),
        ]
        if self._only:
            return [*self._only.what_was_read(), Notes(lines)]
        count = say_count(
            len(self.result.stations),
            "{count} site: {gauged} gauged, {ungauged} ungauged, {failed} failed.",
            "{count} sites: {gauged} gauged, {ungauged} ungauged, {failed} failed.",
            gauged=sum(site.gauged for site in self.result.analysed),
            ungauged=sum(not site.gauged for site in self.result.analysed),
            failed=len(self.result.failed),
        )
        return [Paragraph(count), Notes(lines)]

    def answer(self) -> str:
        if self._only:
            return self._only.answer()
        return answer_of_many(list(map(answer_at, self.result.analysed)), len(self.result.failed))

    def lead(self) -> Iterable[Part]:
        if self._only:
            return self._only.lead()
        if not self.result.analysed:
            return [self._table(), *failure_blocks(self.result.failed)]
        caption = say("The sites") if self._placed() else say("The site with the shortest record")
        return self.summary(self._table(), caption)

    def evidence(self) -> Iterator[Part]:
        result, only = self.result, self._only
        if only:
            yield from only.evidence()
            if plots.placed_lenders(site := only.result):
                caption = say("The gauges that lent most; a thicker line is a greater weight")
                yield Plot(lambda figure: plots.draw_lenders(figure.subplots(), site), caption)
        if self.in_report and only:
            yield Heading(say("The network"))
            yield Notes(wording.network_lines(result.network))
        if result.validation and (
            lines := wording.validation_lines(result.validation, result.settings.level)
        ):
            yield Heading(say("Tests on this network"))
            yield Notes(lines)
            if test := result.validation.ungauged:
                unit, caption = result.records[0].unit, say("Median floods of hidden gauges")
                yield Plot(lambda figure: plots.draw_hidden(figure.subplots(), test, unit), caption)

    def _row(self, site: NetworkSite) -> Row:
        row = site.design_rows()[headline(site.settings.return_periods)]
        row |= flow_cells(site.flows)
        return row | {
            "station": site.station,
            "n": site.record.n,
            "worth": whole_years(site),
            "lender": site.neighbours[0].station,
            "digits": site.record.digits,
        }

    def _table(self) -> Table:
        result, settings = self.result, self.result.settings
        measure = Measure.of(result.records[0])
        columns = [
            YEARS,
            Column("worth", say("Worth"), Kind.COUNT, full_title=say("Equivalent years")),
            headline_column(settings.return_periods, measure, self.in_report),
            *estimate_columns("")[1:],
            Column(
                "predictive", say("Expected"), Kind.VALUE, full_title=say("Expected probability")
            ),
            *factor_columns(settings.factor),
            Column("alone_estimate", say("Alone"), Kind.VALUE),
        ]
        columns += flow_columns(settings.flows)
        if self.in_report:
            columns.append(Column("lender", say("Lent most")))
        what = terms_of(result.records[0]).design
        if measure.unit:
            what = say("{design} in {unit}", design=what, unit=measure.unit)
        notes = [
            say("{what}, with the network and from each record alone.", what=what),
            say("Equivalent years (worth): the record that alone would give as good an answer."),
            *wording.table_notes(settings.level),
        ]
        if settings.life:
            notes.append(risk_note(settings.headline_period, settings.life))
        if self.in_report:
            notes += wording.network_lines(result.network)
        else:
            notes.append(
                say("[[--station NAME]] shows one site in full, with the gauges that lent most.")
            )
        caption = say("Summary of the stations") if self.in_report else None
        return station_table(result.stations, columns, self._row, caption, notes)

    def payload(self) -> Row:
        return super().payload() | self.result.about_network()

    def features(self) -> Iterator[Row]:
        """A point for each site, with flat properties, which is what a GIS can map."""
        for site in self.result.stations:
            if isinstance(site, FailedStation):
                yield {"type": "Feature", "geometry": None, "properties": site.to_dict()}
                continue
            point = {"type": "Point", "coordinates": [site.longitude, site.latitude]}
            geometry = None if None in point["coordinates"] else point
            yield {"type": "Feature", "geometry": geometry, "properties": _properties(site)}

    def _placed(self) -> list[NetworkSite]:
        return [
            site for site in self.result.analysed if None not in (site.latitude, site.longitude)
        ]

    def _shortest(self) -> NetworkSite:
        """Of those that have a curve alone to compare, if any has."""
        return min(self.result.analysed, key=lambda site: (site.alone is None, site.record.n))

    def can_draw(self) -> bool:
        return bool(self.result.analysed)

    def draw_on(self, axes: Axes) -> None:
        if self._only or not self._placed():
            plots.draw_curves(axes, self._shortest())
        else:
            plots.draw_map(axes, self._placed(), self.result.network.coordinates)

    def draw(self, figure: Figure) -> None:
        if self._only:
            self._only.draw(figure)
        elif self._placed():
            figure.set_size_inches(11.5, 4.8)
            chart, curves = figure.subplots(1, 2)
            self.draw_on(chart)
            plots.draw_curves(curves, self._shortest())
        else:
            super().draw(figure)

    def report_title(self) -> str:
        return say("Flood frequency from a network of gauges")

    def methods(self) -> Sequence[Method]:
        return wording.METHODS

    def pages(self) -> Sequence[NetworkSite | FailedStation]:
        return () if self._only else self.result.stations


def _properties(site: NetworkSite) -> Row:
    """A flood's fields end in its return period: estimate_100."""
    found = {"station": site.station, "status": "ok", "n": site.record.n, "unit": site.record.unit}
    found |= row_of(site, "gauged", "equivalent_years", "index_flood")
    found["neighbours"] = ";".join(one.station for one in site.neighbours)
    found["warnings"] = codes_of(site.warnings)
    for row in site.design_rows():
        period, _ = row.pop("return_period"), row.pop("aep")
        found |= {f"{key}_{period}": value for key, value in row.items()}
    return found | {f"return_period_of_{one.flow:g}": one.return_period for one in site.flows}
