"""A region's results: a summary row for each station."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline, with_factor
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.result import Result
from hydrofreq.presentation import names
from hydrofreq.presentation.answer import Answer, Measure
from hydrofreq.presentation.design import estimate_columns, factor_columns
from hydrofreq.presentation.fits import headline_column
from hydrofreq.presentation.plots import draw_scaled_curves
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.stations import (
    StationsView,
    answer_of_many,
    flow_cells,
    flow_columns,
    risk_note,
    station_table,
)
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import view_of
from hydrofreq.render.batch_warnings import stations_by_code
from hydrofreq.render.document import Notes, Paragraph, Warnings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST_TO_TABULATE, _MOST_PERIODS = 9, 10
_MOST_COLUMNS_NAMED = 3


def _fit_of(station: FittedRecord) -> Fit:
    assert station.selected is not None, "a station without an answer has failed"
    return station.selected


def _tally(counts: Iterable[tuple[str, int]]) -> str:
    return ", ".join(f"{name} ({count})" for name, count in counts)


class RegionView(StationsView[RegionAnalysis], shows=RegionAnalysis):
    command = "region"

    def title(self) -> str:
        return say("Region")

    def _differ(self, attribute: str) -> bool:
        return len({getattr(record, attribute) for record in self.records()}) > 1

    def count(self) -> str:
        if not self._differ("duration"):
            return super().count()
        return say(
            "Records, one for each station and duration: {analysed} analysed, {failed} failed.",
            analysed=len(self.result.analysed),
            failed=len(self.result.failed),
        )

    def what_was_read(self) -> list[Part]:
        records, lines = self.records(), []
        if len(records) == 1:
            lines.append(describe_record(records[0]))
        elif columns := Counter(record.column for record in records if record.column):
            named = [repr(name) for name, _ in columns.most_common(_MOST_COLUMNS_NAMED)]
            if len(columns) > len(named):
                named.append("...")
            lines.append(say("Read from: {columns}.", columns=joined(named)))
        return [Paragraph(self.count()), Notes([*lines, *what_was_not_read(*records)])]

    def answer(self) -> str:
        settings = self.result.settings
        answers = [
            Answer.of(
                one.record, _fit_of(one).design_floods, settings.level, minima=settings.minima
            )
            for one in self.result.analysed
        ]
        return answer_of_many(answers, len(self.result.failed))

    def lead(self) -> Sequence[Part]:
        return self.summary(self._table())

    def evidence(self) -> Iterator[Part]:
        if self.in_report:
            yield self._every_period()
        elif study := self.result.neighbours:
            yield from (one for one in view_of(study).blocks() if not isinstance(one, Warnings))

    @cached_property
    def _fits_used(self) -> Counter[str]:
        return Counter(_fit_of(one).name for one in self.result.analysed)

    def _row(self, station: FittedRecord) -> Row:
        record, fit = station.record, _fit_of(station)
        flood = fit.design_floods[station.headline].to_dict()
        return with_factor(flood, station.settings.factor) | {
            "station": record.station,
            "n": record.n,
            "period": "" if record.years is None else f"{record.first_year}-{record.last_year}",
            "fit": capitalised(fit.title) if self.in_report else fit.name,
            "duration": record.duration or "",
            "unit": record.unit or "",
            "digits": record.digits,
            "lp3": station.beside and station.beside.design_floods[station.headline].estimate,
        }

    def _columns(self) -> Iterator[Column]:
        settings, records = self.result.settings, self.records()
        yield Column("n", "n", Kind.COUNT, full_title=say("Years of record"))
        if self.in_report:
            yield Column("period", say("Period"), Kind.COUNT)
        if len(self._fits_used) > 1:
            yield Column("fit", say("Selected fit"), full_title=say("Distribution and method"))
        if self._differ("duration"):
            yield Column("duration", say("Duration"), Kind.COUNT)
        measure = Measure(say("value"), minima=settings.minima)
        if records and not self._differ("unit") and not self._differ("quantity"):
            measure = Measure.of(records[0], settings.minima)
        yield headline_column(settings.return_periods, measure, self.in_report)
        yield from estimate_columns("")[1:]
        yield from factor_columns(settings.factor)
        yield Column("lp3", say("LP3"), Kind.VALUE, optional=True)
        if self._differ("unit"):
            yield Column("unit", say("Unit"))
        yield from flow_columns(settings.flows)

    def _table(self) -> Table:
        region, settings = self.result, self.result.settings
        columns, notes = list(self._columns()), [self._how_found()]
        if any(one.beside for one in region.analysed):
            notes.append(say("LP3: log-Pearson III by moments alone, which US permits name."))
        warned = stations_by_code(region.analysed)
        key = {code: index + 1 for index, code in enumerate(warned)}
        rows = {
            one: self._row(one)
            | flow_cells(one.flows)
            | {"warnings": ",".join(map(str, sorted({key[w.code] for w in one.warnings})))}
            for one in region.analysed
        }
        if self.in_report:
            if settings.rule == AVERAGE and not settings.minima:
                notes.append(names.AVERAGE_IN_FULL)
            notes += what_was_not_read(*self.records())
            title = say("Summary of the stations")
            return station_table(region.stations, columns, rows.__getitem__, title, notes)
        if len(self._fits_used) > 1:
            ranked = sorted(self._fits_used.items(), key=lambda item: (-item[1], item[0]))
            notes.append(say("Selected: {fits}.", fits=_tally(ranked)))
        if warned:
            kinds = [(f"{key[code]}={code}", len(stations)) for code, stations in warned.items()]
            notes.append(say("Warnings (stations): {kinds}.", kinds=_tally(kinds)))
        if settings.all_limits or settings.tail_types:
            notes.append(say("Every fit's limits, and types of tail, are in the JSON output."))
        columns.append(Column("warnings", say("Warnings")))
        return station_table(region.stations, columns, rows.__getitem__, notes=notes)

    def _how_found(self) -> str | None:
        """What the figures are, and how they were found."""
        settings, records = self.result.settings, self.records()
        if not records:
            return None
        kinds = {(one.quantity, one.duration, one.season): one for one in records}.values()
        if self._differ("duration"):
            kinds = [replace(one, duration=None) for one in kinds]  # type: ignore[assignment]
        what = joined(dict.fromkeys(terms_of(one, settings.minima).design for one in kinds))
        if records[0].unit and not self._differ("unit"):
            what = say("{design} in {unit}", design=what, unit=records[0].unit)
        if len(self._fits_used) > 1 and settings.rule != AVERAGE:
            how = say("the fit selected by {rule}", rule=names.RULE_TITLES[settings.rule])
        else:
            how = joined(dict.fromkeys(_fit_of(one).title for one in self.result.analysed))
        notes = [say("{what}: {how}.", what=what, how=how)]
        if settings.interval != "none":
            level = percent(settings.level)
            notes.append(
                say("{level} limits, which cover the choice among those families.", level=level)
                if settings.rule == AVERAGE
                else say("{level} limits, which assume the selected distribution.", level=level)
            )
        if settings.life:
            period = settings.return_periods[headline(settings.return_periods, settings.minima)]
            notes.append(risk_note(period, settings.life))
        return joined(notes, " ")

    def _every_period(self) -> Table | None:
        """All the estimates together, where there are too many stations to leaf through."""
        region, periods = self.result, self.result.settings.return_periods
        kinds = {(one.unit, terms_of(one, region.settings.minima).design) for one in self.records()}
        many = len(region.stations) >= _FEWEST_TO_TABULATE
        if not (many and len(kinds) == 1 and 1 < len(periods) <= _MOST_PERIODS):
            return None

        def row(station: FittedRecord) -> Row:
            floods = _fit_of(station).design_floods
            return self._row(station) | {str(one.return_period): one.estimate for one in floods}

        unit, design = kinds.pop()
        columns = [Column(str(period), number(period), Kind.VALUE) for period in periods]
        title = say("{design}, by return period in years", design=names.titled(design, unit))
        return station_table(region.stations, columns, row, title)

    def failures(self) -> list[str]:
        study = self.result.neighbours
        return [one.reason for one in (*self.result.failed, *(study.failed_pairs if study else ()))]

    def payload(self) -> Row:
        study = self.result.neighbours
        return super().payload() | ({"neighbours": study.to_dict()} if study else {})

    def rows(self) -> Iterable[Row]:
        """The study of neighbours stands alone."""
        return (self.result.neighbours or self.result).to_rows()

    def draw_on(self, axes: Axes) -> None:
        settings = self.result.settings
        fitted = [(one.record, _fit_of(one).curve) for one in self.result.analysed]
        draw_scaled_curves(axes, fitted, settings.return_periods, settings.minima)

    def chapters(self) -> list[Result]:
        return [self.result.neighbours] if self.result.neighbours else []
