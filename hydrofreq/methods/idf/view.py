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
from hydrofreq.core.rows import Row
from hydrofreq.core.windows import HOUR
from hydrofreq.fitting.partial_duration.frequent import is_frequent
from hydrofreq.methods.idf import plots, tables
from hydrofreq.methods.idf.curves import JointCurves
from hydrofreq.methods.idf.maxima import duration_name, duration_names
from hydrofreq.methods.idf.reader import canada
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.presentation.answer import Answer, Measure, sentences
from hydrofreq.presentation.frequent import METHOD_OF_FREQUENT, with_frequency
from hydrofreq.presentation.names import describe_interval, duration_in_words
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Part
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MODELS = {
    "joint": Method(
        say(
            "The annual maximum intensities of all durations are fitted together, by maximum "
            "likelihood, with a generalised extreme-value distribution whose scale falls with "
            "duration (Koutsoyiannis and others, 1998). Its curves cannot cross. One storm often "
            "gives a year's maxima at several durations, so the confidence limits come from "
            "resampling whole years (Efron and Tibshirani, 1993)."
        ),
        ["koutsoyiannis1998", "efron1993"],
    ),
    "separate": Method(
        say(
            "The annual maximum rainfall of each duration is fitted on its own. Nothing ties one "
            "duration's curve to the next, so they are checked for crossing."
        )
    ),
}
_STORMS = {
    "blocks": Method(
        say(
            "The design storm is built by alternating blocks (Chow and others, 1988): it holds the "
            "design depth of every shorter duration round its peak."
        ),
        ["chow1988"],
    ),
    "chicago": Method(
        say(
            "The design storm is a Chicago storm (Keifer and Chu, 1957): it holds the design depth "
            "of every shorter duration round its peak."
        ),
        ["keifer1957"],
    ),
}
_PATTERN = say(
    "The design storm shares out the design depth of its whole length by a given pattern. Its "
    "shorter bursts may be above or below their own design depths."
)
_CORRECTION = say(
    "A gauge that is read at fixed times splits the heaviest rain between readings. The maxima "
    "were raised to allow for that, by n/(n - 1/8) for a duration of n readings (Weiss, 1964)."
)
_DAY_FACTOR = say("For one day, the factor is the one that goes with the ratios.")
_WARMING = say(
    "Rain is raised for each degree of global warming by 15% up to 1 hour, falling to 8% from 24 "
    "hours, compounded (Australian Rainfall and Runoff, version 4.2). These rates were drawn up "
    "for Australia."
)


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
        """Of the duration nearest to the storm's length, or else to an hour."""
        result, settings = self.result, self.result.settings
        wanted = settings.storm.seconds if settings.storm else HOUR
        one = min(result.durations, key=lambda one: abs(math.log(one.duration.seconds / wanted)))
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
        if one.allowance is None:
            return sentences(answer)
        factored = say(
            "With {allowance}, it is {value}.",
            allowance=tables.describe_allowance(settings),
            value=measure.amount(depth.estimate * one.allowance),
        )
        return sentences(answer, factored)

    def lead(self) -> Iterator[Part]:
        yield tables.design_table(self.result, list(self._notes()), depths=True)
        yield self.plot(say("Design intensity against duration, with the annual maxima."))

    def evidence(self) -> Iterator[Part]:
        result = self.result
        yield tables.design_table(result, depths=False)
        if result.storms:
            yield tables.storm_table(result)
            yield Plot(
                lambda page: plots.draw_storm(page.subplots(), result), say("The design storm.")
            )
        yield Facts(list(self._facts()))
        yield tables.equation_table(result)

    def _notes(self) -> Iterator[str]:
        result, maxima = self.result, self.result.maxima
        joint = isinstance(result.curves, JointCurves)
        intervals = dict.fromkeys(one.interval for one in result.durations if one.interval)
        if result.frequent:
            yield say(
                "A return period of 1 or less is the mean time between storms (the average "
                "recurrence interval), from the partial duration series, with any limits from the "
                "ranks of its peaks. A longer one is 1/(annual chance)."
            )
        if not result.settings.annual_periods:
            if intervals:
                yield say(
                    "Under each figure are its {level} limits.",
                    level=percent(result.settings.level),
                )
        elif intervals and joint:
            yield say(
                "Under each figure are its {level} limits, from resampling whole years; they "
                "assume this model.",
                level=percent(result.settings.level),
            )
        elif intervals:
            kinds = joined(dict.fromkeys(map(describe_interval, intervals)), " ")
            yield say("Under each figure: {kinds}", kinds=kinds)
        if result.settings.has_allowance:
            yield say(
                "x: the figure with {allowance}.",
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
            yield say("Shorter rain"), self._ratios()

    def _ratios(self) -> str:
        ratios = self.result.ratios
        assert ratios is not None
        if ratios.hour_ratio is None:
            return ratios.title
        return say(
            "{ratios}, with a 1-hour depth of {share} of the 24-hour one",
            ratios=ratios.title,
            share=percent(ratios.hour_ratio),
        )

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

    def design_rows(self) -> list[Row]:
        return self.result.design_rows()

    def draw_on(self, axes: Axes) -> None:
        plots.draw_curves(axes, self.result)

    def draw(self, figure: Figure) -> None:
        plots.draw_idf(figure, self.result)

    def report_title(self) -> str:
        return say("Rainfall intensity, duration and frequency")

    def data(self) -> list[Part]:
        return [tables.maxima_table(self.result.observed)]

    def methods(self) -> Iterator[Method]:
        result, settings = self.result, self.result.settings
        if settings.annual_periods:
            yield _MODELS[settings.model]
        if result.frequent:
            yield METHOD_OF_FREQUENT
        if result.corrected:
            daily = result.ratios and result.fixed_interval_factors[0] == result.ratios.day_factor
            yield Method(sentences(_CORRECTION, _DAY_FACTOR if daily else None), ["weiss1964"])
        if result.ratios:
            text = say(
                "Rain of under {anchor} was not measured. It is a share of the design depth of "
                "that duration, the same at every return period, by {ratios}.",
                anchor=duration_name(result.maxima.durations[0]),
                ratios=self._ratios(),
            )
            cited = {"bell": ["bell1969"], "chen": ["chen1983"]}
            yield Method(text, cited.get(settings.ratios or "", ()))
        if settings.warming:
            yield Method(_WARMING)
        if result.storms:
            yield Method(_PATTERN) if result.pattern else _STORMS[settings.storm_shape]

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
