"""A trend analysis of one station, and a study of many, as `trend` and its report show them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.methods.trend import plots, wording
from hydrofreq.methods.trend.model.curves import FORMS
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE
from hydrofreq.methods.trend.result import TrendAnalysis, TrendStudy
from hydrofreq.presentation.answer import Answer, sentences
from hydrofreq.presentation.beside import beside
from hydrofreq.presentation.design import design_table, estimate_columns, factor_columns, flow_table
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.stations import StationsView, failure_blocks, station_table
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Heading, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BESIDE_CHAPTER_ONE = say(
    "The figures without change come from another method of fitting than those of "
    "chapter 1, and serve only for comparison. If there is no change, chapter 1 stands."
)


class TrendView(View[TrendAnalysis], shows=TrendAnalysis):
    command = "trend"

    def answer(self) -> str:
        analysis, settings = self.result, self.result.settings
        basis, contrast = say("Without change"), None
        if analysis.selected is not analysis.stationary:
            usual = analysis.stationary.design_floods[analysis.headline].estimate
            basis = capitalised(wording.where(analysis))
            contrast = say(
                "The stationary fit gives {value}.", value=wording.measure(analysis).amount(usual)
            )
        answer = Answer.of(
            analysis.record,
            analysis.design_floods,
            settings.level,
            minima=settings.minima,
            factor=settings.factor,
            basis=basis,
        )
        return sentences(wording.describe_evidence(analysis), answer, contrast)

    def lead(self) -> Iterator[Part]:
        analysis = self.result
        yield self._design_table()
        driver = wording.driver(analysis)
        yield self.plot(
            say("The record against {driver}, with the fitted quantiles", driver=driver)
        )
        yield flow_table(
            analysis.flows, None, terms_of(analysis.record).value, analysis.record.unit
        )
        yield from self._design_life()

    def evidence(self) -> Iterator[Part]:
        analysis = self.result
        fit = wording.describe_fit(analysis.changing, self.in_report)
        if analysis.selected is analysis.stationary:
            yield Heading(say("If changing: {fit}", fit=fit))
        else:
            yield Heading(say("The change: {fit}", fit=fit))
        yield Facts(wording.describe_change(analysis))
        yield Notes(
            [wording.describe_ratio(analysis, *one) for one in analysis.probability_ratios.items()]
        )
        yield self._forms_table()
        if analysis.settings.all_limits:
            rows = [
                {"fit": wording.describe_fit(fit)} | fit.design_floods[analysis.headline].to_dict()
                for fit in analysis.fits
                if fit.design_floods
            ]
            title = say(
                "{period}-year", period=number(analysis.settings.return_periods[analysis.headline])
            )
            floods = estimate_columns(title, digits=wording.measure(analysis).digits)
            yield Table([Column("fit", say("Fit")), *floods], rows, say("Every fit"))
        yield Plot(
            lambda figure: plots.draw_residuals(figure.subplots(), analysis),
            say("Residuals on Gumbel paper; a sound fit keeps them near the line"),
        )

    def _design_table(self) -> Table:
        """The answer, and beside it the stationary fit or the best changing one."""
        analysis, measure = self.result, wording.measure(self.result)
        other, heading = analysis.stationary, say("Stationary")
        if analysis.selected is other:
            other, heading = analysis.changing, say("If changing")
        title = say(
            "{design} {where}: {fit}",
            design=terms_of(analysis.record, measure.minima).design,
            where=wording.where(analysis),
            fit=wording.describe_fit(analysis.selected, self.in_report),
        )
        notes = [
            wording.describe_limits(analysis),
            wording.describe_stationary(analysis, self.in_report),
        ]
        table = design_table(
            analysis.design_floods, measure, title, [sentences(*notes)], years=analysis.record.n
        )
        return beside(table, other.design_floods, heading, measure.digits)

    def _design_life(self) -> Iterator[Table]:
        analysis, measure = self.result, wording.measure(self.result)
        if not (years := analysis.sample.life_years):
            return
        life, risk = analysis.life_entry(), say("Risk over the life")
        columns = [
            Column("risk", risk, Kind.PROBABILITY),
            *estimate_columns(say("design life level"), measure.unit, measure.digits),
            *factor_columns(measure.factor, measure.digits),
        ]
        yield Table(
            columns,
            life["levels"],
            say("Design life, {first}-{last}", first=years[0], last=years[-1]),
        )
        value = capitalised(terms_of(analysis.record).value)
        columns = [Column("flow", value, Kind.GIVEN, unit=measure.unit)]
        columns += [replace(one, kind=Kind.PROBABILITY) for one in estimate_columns(risk)]
        yield Table(columns, life["risks"], say("Risk of the given values over the design life"))

    def _forms_table(self) -> Table:
        """AICc for every fit, and the likelihood ratio of each form's best."""
        analysis = self.result
        rows: dict[str, Row] = {
            form: {"form": capitalised(wording.FORM_TITLES[form]) if self.in_report else form}
            for form in FORMS
        }
        unused: dict[str, list[str]] = {}
        for fit in analysis.fits:
            rows[fit.model][fit.distribution] = None if fit.objection else fit.aicc
            if why := fit.reason or fit.objection:
                name = f"{wording.SHORT_NAMES[fit.distribution]} {fit.model}"
                unused.setdefault(why, []).append(name)
        for form, test in analysis.tests.items():
            rows[form] |= {"deviance": test.deviance, "p_value": test.p_value}
        columns = [
            Column("form", say("Form")),
            *(
                Column(family, f"AICc {wording.SHORT_NAMES[family]}", Kind.SCORE, digits=1)
                for family in dict(analysis.settings.kinds)
            ),
            Column("deviance", say("Deviance"), Kind.SCORE, digits=2),
            Column("p_value", "p", Kind.P_VALUE),
        ]
        notes = [
            say("Not used, as {why}: {fits}.", why=why, fits=joined(names))
            for why, names in unused.items()
        ]
        title, chosen = say("Forms compared (lower AICc is better)"), analysis.selected.model
        return Table(
            columns,
            [*rows.values()],
            title,
            [wording.THE_TEST, *notes],
            chosen=[*FORMS].index(chosen),
        )

    def draw_on(self, axes: Axes) -> None:
        plots.draw_quantiles(axes, self.result)

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(7.5, 7.6)
        above, below = figure.subplots(2, height_ratios=[3, 2])
        self.draw_on(above)
        plots.draw_residuals(below, self.result)

    def report_title(self) -> str:
        return say("Change with {driver}", driver=wording.driver(self.result))

    def methods(self) -> Iterator[Method]:
        return wording.methods(self.result.settings, many=False)

    def remark_on_first_page(self, chapter: int) -> str | None:
        analysis, measure = self.result, wording.measure(self.result)
        if analysis.selected is analysis.stationary:
            return None
        flood = analysis.design_floods[analysis.headline]
        return say(
            "This figure assumes no change with time, but the record shows a clear change. "
            "Allowing for it, the {period}-year {event} {where} is {estimate} (chapter {chapter}).",
            period=number(flood.return_period),
            event=measure.event,
            where=wording.where(analysis),
            estimate=measure.amount(flood.estimate),
            chapter=chapter,
        )

    def remark_in_chapter(self) -> str:
        return _BESIDE_CHAPTER_ONE


class TrendStudyView(StationsView[TrendStudy], shows=TrendStudy):
    command = "trend"

    def title(self) -> str:
        return say("Trends")

    report_title = title

    def what_was_read(self) -> list[Part]:
        records = self.records()
        read = [
            say_count(len(records), "{count} station", "{count} stations"),
            say("{count} station-years", count=sum(one.n for one in records)),
        ]
        return [Paragraph(joined(read)), Notes(what_was_not_read(*records))]

    def answer(self) -> str:
        clear = [one for one in self.result.analysed if one.clear]
        rising = sum(one.median_change > 0 for one in clear)
        return say(
            "Change is clear at {clear} of {count} stations: rising at {rising}, and falling at "
            "{falling}.",
            clear=len(clear),
            count=len(self.result.analysed),
            rising=rising,
            falling=len(clear) - rising,
        )

    def lead(self) -> Iterator[Part]:
        study, settings = self.result, self.result.settings
        units = {record.unit for record in self.records()}
        period = settings.return_periods[headline(settings.return_periods, settings.minima)]
        columns = [
            Column("q_value", "q", Kind.P_VALUE),
            Column("model", say("Form")),
            Column("at", say("At"), Kind.GIVEN),
            *estimate_columns(
                say("{period}-year", period=number(period)),
                units.pop() if len(units) == 1 else None,
            ),
            *factor_columns(settings.factor),
            Column("stationary", say("Stationary"), Kind.VALUE),
            *([Column("unit", say("Unit"))] if units else []),
        ]
        title = say("Change at each station")
        yield station_table(study.stations, columns, self._row, title, list(self._notes()))
        yield self.plot(say("The fitted changes at all the stations"))

    def _row(self, analysis: TrendAnalysis) -> Row:
        row = list(analysis.design_rows())[analysis.headline]
        if self.in_report:
            row["model"] = wording.FORM_TITLES[row["model"]]
        digits = wording.measure(analysis).digits
        return row | {"q_value": analysis.q_value, "unit": analysis.record.unit, "digits": digits}

    def _notes(self) -> Iterator[str | None]:
        yield say(
            "Clear means q < {rate:g}, so that on average at most {share} of the changes found "
            "are chance. A station that passes alone may not pass among many.",
            rate=SIGNIFICANCE,
            share=percent(SIGNIFICANCE),
        )
        yield from map(wording.describe_limits, self.result.analysed[:1])
        if self.in_report:
            return
        yield say(
            "Stationary is the best stationary fit by maximum likelihood. [[hydrofreq region]] "
            "averages several families, and may differ; without clear change, prefer its answer."
        )
        settings = self.result.settings
        if settings.flows or settings.life or settings.all_limits or settings.versus is not None:
            yield say("The rest of what was asked is in JSON and CSV output.")

    def evidence(self) -> Sequence[Part]:
        return failure_blocks(self.result.failed)

    def pages(self) -> tuple[()]:
        return ()

    def draw_on(self, axes: Axes) -> None:
        plots.draw_changes(axes, self.result)

    def methods(self) -> Iterator[Method]:
        return wording.methods(self.result.settings, many=True)

    def remark_in_chapter(self) -> str:
        return _BESIDE_CHAPTER_ONE
