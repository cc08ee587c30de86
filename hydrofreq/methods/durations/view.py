"""Several durations in one table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import figure, number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import Terms, capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.durations.plots import draw_curves
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.presentation import design, fits, names
from hydrofreq.presentation.answer import Answer, sentences
from hydrofreq.presentation.fit_methods import methods_of
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.readers.records.volumes import volume_scale
from hydrofreq.render.document import Heading, Notes, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DURATION = Column("duration", say("Duration"), Kind.COUNT)
_MOST_WITH_LIMITS = 3


class DurationsView(View[DurationAnalysis], shows=DurationAnalysis):
    command = "fit"
    of_one_record = False

    def records(self) -> list[Record]:
        return [one.record for one in self.result.analyses]

    def _answered(self) -> list[tuple[Record, Fit]]:
        return [(one.record, one.selected) for one in self.result.analyses if one.selected]

    def _terms(self) -> Terms:
        return terms_of(replace(self.records()[0], duration=None), self.result.settings.minima)

    def what_was_read(self) -> list[Part]:
        record = replace(self.records()[0], duration=None)
        return [Paragraph(describe_record(record)), Notes(what_was_not_read(record))]

    def answer(self) -> str:
        settings, values = self.result.settings, []
        for record, fit in self._answered():
            assert record.duration is not None
            answer = Answer.of(record, fit.design_floods, settings.level, minima=settings.minima)
            value = say(
                "{estimate} over {duration}",
                estimate=answer.measure.amount(answer.flood.estimate),
                duration=names.duration_in_words(record.duration),
            )
            values.append(answer.with_limits(value))
        if not values:
            return say("No curve could be selected for this record.")
        sentence = say(
            "The {period}-year {event} at {station} is {values}.",
            period=number(answer.flood.return_period),
            event=self._terms().event,
            station=self.title(),
            values=joined(values),
        )
        return sentences(sentence, names.season_note(self.records()[0]))

    def lead(self) -> Iterator[Part]:
        if self._answered():
            yield self._by_duration() if self.in_report else self._design_table()
            station = self.result.station
            yield self.plot(
                say("The frequency curve of each duration at {station}", station=station)
            )

    def evidence(self) -> Iterator[Part]:
        rows = [
            {
                "duration": one.record.duration,
                "n": one.record.n,
                "fit": one.selected and capitalised(one.selected.title),
            }
            for one in self.result.analyses
        ]
        curve = Column("fit", say("Curve"), absent=say("none selected"))
        columns = [_DURATION, Column("n", say("Years"), Kind.COUNT), curve]
        yield Table(columns, rows, say("The curve used for each duration"))
        if self.in_report and self._answered():
            title = say("{design}, with their limits", design=self._title())
            yield replace(self._design_table(), title=title)
        for one in self.result.analyses:
            further = [
                design.flow_table(one.flows, one.life, self._terms().value, one.record.unit),
                *fits.other_design_tables(one, self.in_report),
                fits.tail_type_table(one.tail_types),
            ]
            if any(further):
                yield Heading(say("Duration {duration}", duration=one.record.duration))
                yield from further

    def _title(self) -> str:
        if not self.in_report:
            return self._terms().design
        return say("{design} at {station}", design=self._terms().design, station=self.title())

    def _notes(self) -> list[str | None]:
        record, chosen = self.records()[0], [fit for _, fit in self._answered()]
        priors = (
            note for fit in chosen for note in names.describe_priors(fit, self.result.settings)
        )
        return [
            say("Each value is a total over its duration.")
            if record.quantity == "rain"
            else say("Each value is a mean over its duration."),
            *dict.fromkeys([*map(names.describe_limits, chosen), *priors]),
        ]

    def _years(self) -> int:
        return min(one.years for one in self.result.analyses)

    def _design_table(self) -> Table:
        record, digits = self.records()[0], max(one.digits for one in self.records())
        columns = [
            _DURATION,
            design.RETURN_PERIOD,
            Column("statistic", say("Name"), optional=True),
            *design.estimate_columns(self._terms().value, record.unit, digits),
        ]
        columns += design.factor_columns(self.result.settings.factor, digits)
        if scale := volume_scale(record):
            title = capitalised(say("volume"))
            columns.append(Column("volume", title, Kind.VALUE, unit=scale.unit, digits=digits))
        columns += design.risk_columns(self.result.settings.life)
        table = Table(columns, self.result.design_rows(), self._title(), self._notes())
        return design.mark_extrapolated(table, self._years())

    def _by_duration(self) -> Table:
        """A column for each duration, with the limits beside each estimate where there is room."""
        settings = self.result.settings
        columns = [design.RETURN_PERIOD]
        rows: list[Row] = [{"return_period": period} for period in settings.return_periods]
        for record, fit in self._answered():
            assert record.duration is not None
            key, title = str(record.duration), names.duration_in_words(record.duration)
            columns.append(Column(key, title, Kind.VALUE, unit=record.unit))
            for row, flood in zip(rows, fit.design_floods, strict=True):
                estimate, lower, upper = (figure(value, record.digits) for value in flood[1:])
                row[key] = estimate
                if fit.interval and len(self.result.analyses) <= _MOST_WITH_LIMITS:
                    row[key] = f"{estimate} ({say('{first} to {last}', first=lower, last=upper)})"
        quoted = headline(settings.return_periods, settings.minima)
        table = Table(columns, rows, self._title(), self._notes(), headline=quoted)
        return design.mark_extrapolated(table, self._years())

    def failures(self) -> list[str]:
        failed = (one for one in self.result.analyses if one.reason)
        return [joined([str(one.record.duration), one.reason or ""], ": ") for one in failed]

    def can_draw(self) -> bool:
        return bool(self._answered())

    def draw_on(self, axes: Axes) -> None:
        draw_curves(axes, self.result)

    def methods(self) -> list[Method]:
        windows = say(
            "For each duration a window was moved through the record one time step at a time, and "
            "each year's extreme was taken. A window lies wholly inside its year or season, and "
            "one with a gap is not used. Each duration was then fitted on its own."
        )
        return [
            Method(windows),
            *(part for one in self.result.analyses for part in methods_of(one)),
        ]
