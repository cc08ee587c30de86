"""Intensity-duration-frequency curves, as `idf` and its report show them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.windows import HOUR
from hydrofreq.fitting.partial_duration.frequent import is_frequent
from hydrofreq.methods.idf import plots, tables, wording
from hydrofreq.methods.idf.curves import JointCurves
from hydrofreq.methods.idf.design import rainfall_of_storms
from hydrofreq.methods.idf.maxima import duration_name, duration_names
from hydrofreq.methods.idf.reader import canada
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.presentation.answer import Answer, Measure, sentences
from hydrofreq.presentation.frequent import with_frequency
from hydrofreq.presentation.names import describe_interval, duration_in_words
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Part
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CURVES = say("Design intensity against duration, with the annual maxima.")


class IdfView(View[IdfAnalysis], shows=IdfAnalysis):
    command = "idf"

    def records(self) -> list[Record]:
        """The duration with the most years stands for the gauge."""
        maxima = self.result.maxima
        return [replace(maxima.record(maxima.counts.index(max(maxima.counts))), duration=None)]

    def inputs(self) -> dict[str, str | None]:
        return super().inputs() | dict.fromkeys(self.result.settings.files)

    def what_was_read(self) -> list[Part]:
        (record,) = self.records()
        read = say_count(
            len(self.result.maxima.durations),
            "{count} duration, with {record}",
            "{count} durations, with up to {record}",
            record=describe_record(replace(record, omitted=())),
        )
        return [Paragraph(read), Notes(what_was_not_read(record))]

    def answer(self) -> str:
        """Of the storm, or else of the duration nearest to an hour."""
        result, settings = self.result, self.result.settings
        if settings.storm:
            one = rainfall_of_storms(result, settings.storm)
        else:
            one = min(result.durations, key=lambda one: abs(math.log(one.duration.seconds / HOUR)))
        depth = one.depths[headline(settings.return_periods)]
        measure = Measure(say("rainfall"), result.unit, tables.DIGITS)
        event = say(
            "{event} over {time}", event=measure.event, time=duration_in_words(one.duration)
        )
        if season := result.maxima.gauge.season:
            event = say("{event} from {season}", event=event, season=season.in_words)
        basis = (
            say("By {ratios}", ratios=result.ratios.title) if result.ratios and one.ratio else None
        )
        answer = Answer(depth, measure, result.station, settings.level, event, basis)
        if is_frequent(depth.return_period):
            answer = replace(with_frequency(answer), basis=basis or with_frequency(answer).basis)
        factored = None
        if one.allowance is not None:
            factored = say(
                "With {allowance}, it is {value}.",
                allowance=tables.describe_allowance(settings),
                value=measure.amount(depth.estimate * one.allowance),
            )
        return sentences(answer, factored)

    def lead(self) -> Iterator[Part]:
        result, notes = self.result, list(self._notes())
        if len(result.settings.return_periods) == 1:
            yield tables.one_period_table(result, notes)
        else:
            yield tables.design_table(result, notes, depths=True)
        if result.storms:
            yield Plot(
                lambda page: plots.draw_storm(page.subplots(), result), say("The design storm.")
            )
        else:
            yield self.plot(_CURVES)

    def evidence(self) -> Iterator[Part]:
        result = self.result
        if result.storms:
            yield tables.storm_table(result)
            yield self.plot(_CURVES)
        if len(result.settings.return_periods) > 1:
            yield tables.design_table(result, depths=False)
        yield Facts(list(self._facts()))
        yield tables.equation_table(result)

    def _notes(self) -> Iterator[str]:
        result, maxima = self.result, self.result.maxima
        joint, level = isinstance(result.curves, JointCurves), percent(result.settings.level)
        intervals = dict.fromkeys(one.interval for one in result.durations if one.interval)
        if intervals and not result.settings.annual_periods:
            yield say("{level} limits, from the ranks of the peaks.", level=level)
        elif intervals and joint:
            yield say(
                "{level} limits, from resampling whole years; they assume this model.", level=level
            )
        else:
            yield from dict.fromkeys(map(describe_interval, intervals))
        if result.frequent:
            yield say(
                "A return period of 1 or less is the mean time between storms (the average "
                "recurrence interval), from the partial duration series, with any limits from the "
                "ranks of its peaks. A longer one is 1/(annual chance)."
            )
        if result.settings.has_allowance:
            yield say(
                "Allowance: {allowance}.",
                allowance=tables.describe_allowance(result.settings),
            )
        if fewer := [
            joined([duration_name(duration), f"({n})"], " ")
            for duration, n in zip(maxima.durations, maxima.counts, strict=True)
            if n < max(maxima.counts)
        ]:
            yield say("Durations with fewer years: {durations}.", durations=joined(fewer))
        source = maxima.gauge.source
        if joint and not self.in_report and source and source.layout == canada.LAYOUT:
            yield say(
                "These differ from the file's own tables, which come from [[--model separate]] "
                "[[--dist gumbel]] [[--method mom]]."
            )

    def _facts(self) -> Iterator[tuple[str, str]]:
        result, maxima = self.result, self.result.maxima
        if held := maxima.gauge.source and maxima.gauge.source.inferred.get("values"):
            yield say("Read as"), held
        if maxima.step:
            yield say("Step"), duration_name(maxima.step)
        if result.corrected:
            factors = [
                say("{duration} by {factor:.3f}", duration=duration_name(duration), factor=factor)
                for duration, factor in zip(
                    maxima.durations, result.fixed_interval_factors, strict=True
                )
                if factor >= 1.0005
            ]
            listed = say(
                "maxima multiplied for fixed intervals: {factors}", factors=joined(factors)
            )
            yield say("Corrected"), listed if factors else say("for fixed intervals")
        if [one.duration for one in result.durations] != list(maxima.durations):
            yield say("Fitted to"), duration_names(maxima.durations)
        if result.settings.annual_periods:
            yield say("Model"), self._model()
        if result.ratios:
            yield say("Shorter rain"), wording.describe_ratios(result.ratios)

    def _model(self) -> str:
        curves = self.result.curves
        if isinstance(curves, JointCurves) and len(self.result.maxima.durations) == 1:
            return say(
                "GEV by maximum likelihood, shape = {shape} (> 0 is a heavy tail)",
                shape=number(curves.fit.parameters["shape"]),
            )
        if isinstance(curves, JointCurves):
            return say(
                "one GEV for all durations, by maximum likelihood: scale = {sigma0}/(d + "
                "{theta})^{eta} with d in hours, location = {mu_tilde} times the scale, shape = "
                "{shape} (> 0 is a heavy tail)",
                **{name: number(value) for name, value in curves.fit.parameters.items()},
            )
        names: dict[str, list[str]] = {}
        for duration, fit in zip(self.result.maxima.durations, curves.fits, strict=True):
            names.setdefault(fit.title, []).append(duration_name(duration))
        fits = [
            say("{fit} ({durations})", fit=fit, durations=joined(at)) if len(names) > 1 else fit
            for fit, at in names.items()
        ]
        return say("each duration separately: {fits}", fits=joined(fits, "; "))

    def draw_on(self, axes: Axes) -> None:
        plots.draw_curves(axes, self.result)

    def draw(self, figure: Figure) -> None:
        plots.draw_idf(figure, self.result)

    def report_title(self) -> str:
        return say("Rainfall intensity, duration and frequency")

    def data(self) -> list[Part]:
        return [tables.maxima_table(self.result.observed)]

    def methods(self) -> Iterator[Method]:
        return wording.methods(self.result)

    def remark_on_first_page(self, chapter: int) -> str:
        return say(
            "This is the rain of one duration. Chapter {chapter} gives intensities and depths for "
            "a range of durations.",
            chapter=chapter,
        )

    def warnings_on_first_page(self) -> list[Notice]:
        """A gauge read at fixed times understates the first page's rain as well as the curves'."""
        return [notice for notice in self.warnings() if notice.code == "fixed-interval"]

    def remark_in_chapter(self) -> str:
        return say(
            "These curves are fitted to all durations together, so they differ from chapter 1, "
            "which fits one duration alone. Use them where a design compares durations."
        )
