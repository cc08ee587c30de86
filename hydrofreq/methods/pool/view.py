"""A pooled analysis, as `pool` and its report show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number
from hydrofreq.core.floods import headline, with_factor
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool import evidence, plots
from hydrofreq.methods.pool.curve import PooledFlood
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.presentation.answer import Answer, Measure, sentences
from hydrofreq.presentation.design import (
    design_table,
    estimate_columns,
    factor_columns,
    flow_table,
    mark_periods,
)
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.stations import STATION, failure_blocks
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SITE_TABLES = 3
_RMSE = Column("rmse", say("RMSE"), Kind.PERIOD)
_METHODS = (
    say(
        "The sites were pooled by the index-flood method of Hosking and Wallis (1997). Each record "
        "is divided by its own mean, and one growth curve is fitted to them all by L-moments. A "
        "site's design value is its mean times the growth factor."
    ),
    say(
        "Simulated regions of like sites show whether the real ones differ by more than chance "
        "(H), and which distributions fit them (Z). The confidence limits come from simulated "
        "regions that are as varied and as correlated as this one. They assume the distribution."
    ),
)


class PoolView(View[PoolAnalysis], shows=PoolAnalysis):
    command = "pool"
    of_one_record = False

    def title(self) -> str:
        return say("Pooled region")

    report_title = title

    def what_was_read(self) -> list[Part]:
        return [
            Paragraph(evidence.describe_region(self.result)),
            Notes(what_was_not_read(*(site.record or site.summary for site in self.result.sites))),
        ]

    def _measure(self) -> Measure:
        """The sites' unit, if they share one."""
        unit, *others = self.result.units
        return Measure(
            self.result.terms.event, None if others else unit, factor=self.result.settings.factor
        )

    def answer(self) -> str:
        result, level = self.result, self.result.settings.level
        shown = headline(result.settings.return_periods)
        times = Measure(result.terms.event, say("times the site's mean"), 3)
        site = say("each of the {count} sites", count=len(result.sites))
        growth = Answer(result.growth_curve[shown].design_flood, times, site, level)
        if not result.ungauged:
            return sentences(growth)
        flood = result.ungauged[shown].design_flood
        return sentences(Answer(flood, self._measure(), say("the ungauged site"), level), growth)

    def lead(self) -> Iterator[Part]:
        result, periods = self.result, self.result.settings.return_periods
        if result.ungauged:
            title = say(
                "Ungauged site with a mean {event} of {mean}",
                event=result.terms.event,
                mean=number(result.settings.index_flood, 6),
            )
            caveat = say("The error of that mean itself is not included.")
            yield self._by_period(result.ungauged, self._measure(), title, [caveat])
        few = len(periods) <= _MOST_SITE_TABLES
        yield from map(self._at_each_site, range(len(periods)) if few else [headline(periods)])
        notes = [
            say("Each is the site's mean times the growth factor; its limits cover errors in both.")
        ]
        if not (few or self.in_report):
            notes.append(
                say(
                    "For other periods, give up to {most} with [[-T]]; CSV and JSON have all.",
                    most=_MOST_SITE_TABLES,
                )
            )
        yield Notes([joined(notes, " ")])
        yield self.plot(say("The region's growth curve, with each record divided by its own mean"))
        yield self._flows()

    def evidence(self) -> Iterator[Part]:
        result = self.result
        if self.in_report:
            yield Paragraph(evidence.describe_region(result))
        family = FAMILIES[result.selected.distribution].title
        title = say("Growth curve: {family} by regional L-moments", family=family)
        growth = Measure(say("{event} / mean", event=result.terms.event))
        yield self._by_period(result.growth_curve, growth, title, evidence.describe_limits(result))
        yield evidence.site_table(result)
        yield evidence.heterogeneity_table(result)
        yield evidence.fit_table(result, self.in_report)
        yield Plot(
            lambda page: plots.draw_ratio_diagram(page.subplots(), result),
            say("The shape of each site's record, beside those that the distributions can take"),
        )
        yield from failure_blocks(result.failed)
        if not self.in_report:
            yield Notes(
                [
                    say(
                        "[[hydrofreq network]] needs no homogeneous region: it lends to each site, "
                        "gauged or not, from those most like it."
                    )
                ]
            )

    def _by_period(
        self, floods: Sequence[PooledFlood], measure: Measure, title: str, notes: list[str]
    ) -> Table:
        result = self.result
        rows = [flood.to_dict() for flood in floods]
        table = design_table(rows, measure, title, notes, life=result.settings.life, after=[_RMSE])
        beyond = say(
            "^: extrapolated to over a fifth of the {years} station-years.",
            years=result.station_years,
        )
        return mark_periods(table, result.extrapolated, beyond)

    def _at_each_site(self, place: int) -> Table:
        result, measure = self.result, self._measure()
        rows = [
            {"station": site.station, "unit": site.summary.unit, "digits": site.digits}
            | with_factor(site.design_floods[place].to_dict(), measure.factor)
            for site in result.sites
        ]
        columns = [
            STATION,
            *estimate_columns(measure.event, measure.unit),
            *factor_columns(measure.factor),
            _RMSE,
        ]
        if len(result.units) > 1:
            columns.append(Column("unit", say("Unit"), absent=say("not stated")))
        period = number(result.settings.return_periods[place])
        return Table(
            columns,
            rows,
            say("The {period}-year {event} at each site", period=period, event=measure.event),
        )

    def _flows(self) -> Table | None:
        result = self.result
        named = [(say("ungauged"), one) for one in result.ungauged_flows]
        named += [(site.station, one) for site in result.sites for one in site.flows]
        flows = [one for _, one in named]
        table = flow_table(flows, result.settings.life, result.terms.value, self._measure().unit)
        if table is None:
            return None
        rows = [{**row, "station": name} for row, (name, _) in zip(table.rows, named, strict=True)]
        return replace(table, columns=[STATION, *table.columns], rows=rows)

    def warnings(self) -> list[Notice]:
        """The region's, then one of each kind from its sites."""
        by_name = sorted(self.result.sites, key=lambda site: site.station)
        return [*self.result.warnings, *warnings_by_kind(by_name)]

    def failures(self) -> list[str]:
        return [station.reason for station in self.result.failed]

    def draw_on(self, axes: Axes) -> None:
        plots.draw_growth_curve(axes, self.result)

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(13, 5)
        ratios, growth = figure.subplots(1, 2, width_ratios=(3, 4))
        plots.draw_ratio_diagram(ratios, self.result)
        self.draw_on(growth)

    def methods(self) -> list[Method]:
        return [Method(text, ["hosking1997"]) for text in _METHODS]

    def records(self) -> list[Record]:
        return [site.record for site in self.result.sites if site.record]
