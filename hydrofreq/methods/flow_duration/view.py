"""Flow-duration curves, as the command and its report show them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import has_datum
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.rows import Row, row_of
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.core.years import MONTH_NAMES
from hydrofreq.methods.flow_duration import plots
from hydrofreq.methods.flow_duration.model import RESAMPLES
from hydrofreq.methods.flow_duration.result import DurationCurve, FlowDuration, FlowDurationStudy
from hydrofreq.methods.flow_duration.settings import USUAL_PERCENTAGES, FlowDurationSettings
from hydrofreq.presentation.answer import Measure, sentences
from hydrofreq.presentation.design import estimate_columns
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.stations import (
    StationsView,
    station_table,
)
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Notes, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE = say("Flow duration")
_MEAN, _HARMONIC_MEAN = say("Mean"), say("Harmonic mean")
_METHOD = Method(
    say(
        "Every reading was weighted by the time that it stands for, and each calendar month by its "
        "share of the year, so that gaps do not tilt the curve. Years with too little data were "
        "left out. The limits come from {count:,} records made by drawing whole years at random, "
        "and assume that one year does not depend on the last. The harmonic mean is that of the "
        "flows above zero, times their share of the time.",
        count=RESAMPLES,
    ),
    ["searcy1959", "hesterberg2015", "rossman1990"],
)


def _name(exceeded: float) -> str:
    return f"Q{number(exceeded, 8)}"


def _summary_columns(settings: FlowDurationSettings, digits: int = 4) -> list[Column]:
    """For tables with a row for each curve, which have no room for all the usual percentages."""
    shown = (5, 50, 90, 95) if settings.exceeded == USUAL_PERCENTAGES else settings.exceeded
    titles = {"mean": _MEAN} | {_name(one): _name(one) for one in shown}
    columns = [Column(key, title, Kind.VALUE, digits=digits) for key, title in titles.items()]
    harmonic = Column("harmonic_mean", say("Harmonic"), Kind.VALUE, full_title=_HARMONIC_MEAN)
    return [*columns, replace(harmonic, digits=digits, optional=True)]


def _summary_row(curve: DurationCurve) -> Row:
    flows = {_name(one.exceeded): one.flow for one in curve.percentiles}
    return row_of(curve, "mean", "harmonic_mean") | flows


class FlowDurationView(View[FlowDuration], shows=FlowDuration):
    command = "flow-duration"

    @property
    def _measure(self) -> Measure:
        record = self.result.record
        return Measure(terms_of(record).value, record.unit, record.digits)

    def report_title(self) -> str:
        return _TITLE

    def what_was_read(self) -> list[Part]:
        record = self.result.record
        years = say_count(record.n, "{count} year", "{count} years")
        return [Paragraph(describe_record(record, years)), Notes(what_was_not_read(record))]

    def answer(self) -> str:
        quoted, measure, season = self.result.headline, self._measure, self.result.record.season
        words = {
            "name": _name(quoted.exceeded),
            "value": measure.event,
            "share": number(quoted.exceeded, 8),
            "time": say("the time from {season}", season=season.in_words)
            if season
            else say("the time"),
            "station": self.result.station,
            "flow": measure.amount(quoted.flow),
        }
        if quoted.lower is None:
            return say(
                "{name} at {station}, the {value} equalled or exceeded {share}% of {time}, is "
                "{flow}.",
                **words,
            )
        return say(
            "{name} at {station}, the {value} equalled or exceeded {share}% of {time}, is {flow}, "
            "with {level} limits of {lower} and {upper}.",
            level=percent(self.result.settings.level),
            lower=figure(quoted.lower, measure.digits),
            upper=figure(quoted.upper, measure.digits),
            **words,
        )

    def lead(self) -> Iterator[Part]:
        result, measure = self.result, self._measure
        flow, *limits = estimate_columns(measure.event, measure.unit, measure.digits)
        share = Column("exceeded", say("Time exceeded (%)"), Kind.GIVEN)
        note = say(
            "{level} limits, from resampling whole years.", level=percent(result.settings.level)
        )
        yield Table(
            [share, replace(flow, key="flow"), *limits],
            result.curve.to_rows(),
            say("Flow-duration curve"),
            [None if result.headline.lower is None else note],
            headline=result.settings.headline,
        )
        yield Facts(list(self._facts()))
        yield self.plot(say("Flow-duration curve at {station}", station=result.station))

    def _facts(self) -> Iterator[tuple[str, str]]:
        curve = self.result.curve
        yield _MEAN, self._measure.amount(curve.mean)
        if curve.harmonic_mean is not None:
            yield _HARMONIC_MEAN, self._measure.amount(curve.harmonic_mean)
        if not has_datum(self.result.record):
            yield say("Time with no flow"), percent(curve.zero_share)
        yield say("Time with no value"), percent(self.result.missing_share)

    def evidence(self) -> Iterator[Part]:
        if months := self.result.months:
            rows = [
                {"month": capitalised(MONTH_NAMES[(one.month or 1) - 1])} | _summary_row(one)
                for one in months
            ]
            columns = _summary_columns(self.result.settings, self._measure.digits)
            note = say("Each month's limits are in the CSV and JSON output.")
            notes = [] if self.in_report else [note]
            yield Table([Column("month", say("Month")), *columns], rows, say("By month"), notes)

    def data(self) -> list[Part]:
        record = self.result.record
        assert record.years is not None
        rows = [
            {"year": year, "mean": mean}
            for year, mean in zip(record.years.tolist(), record.values.tolist(), strict=True)
        ]
        mean = Column("mean", _MEAN, Kind.VALUE, unit=record.unit, digits=record.digits)
        columns = [Column("year", say("Year"), Kind.COUNT), mean]
        return [Table(columns, rows, say("The years used, and the mean of each"))]

    def methods(self) -> list[Method]:
        return [_METHOD]

    def draw_on(self, axes: Axes) -> None:
        plots.draw_station(axes, self.result)


class FlowDurationStudyView(StationsView[FlowDurationStudy], shows=FlowDurationStudy):
    command = "flow-duration"

    def title(self) -> str:
        return _TITLE

    def report_title(self) -> str:
        return _TITLE

    def answer(self) -> str:
        analysed = self.result.analysed
        if len(analysed) < 2:
            return sentences(*(FlowDurationView(one).answer() for one in analysed)) or say(
                "No station has a result."
            )
        name = _name(analysed[0].headline.exceeded)
        if len({one.record.unit for one in analysed}) > 1:
            return say("The table gives each station's {name}; their units differ.", name=name)
        low, high = (pick(analysed, key=lambda one: one.headline.flow) for pick in (min, max))
        measure = Measure.of(low.record)
        return say(
            "{name} runs from {low} at {lowest} to {high} at {highest}.",
            name=name,
            low=measure.amount(low.headline.flow),
            lowest=low.station,
            high=measure.amount(high.headline.flow),
            highest=high.station,
        )

    def lead(self) -> Sequence[Part]:
        def row(one: FlowDuration) -> Row:
            return row_of(one.record, "station", "n", "unit", "digits") | _summary_row(one.curve)

        columns = [
            Column("n", say("Years"), Kind.COUNT),
            *_summary_columns(self.result.settings),
            Column("unit", say("Unit"), optional=True),
        ]
        note = say("The limits, and any other percentages and months, are in the CSV and JSON.")
        notes = [] if self.in_report else [note]
        table = station_table(
            self.result.stations, columns, row, say("Flow-duration curves"), notes
        )
        return self.summary(table)

    def methods(self) -> list[Method]:
        return [_METHOD]

    def can_draw(self) -> bool:
        return bool(self.result.analysed)

    def draw_on(self, axes: Axes) -> None:
        plots.draw_stations(axes, self.result.analysed)
