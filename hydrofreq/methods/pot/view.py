"""Peaks over a threshold, as `pot` and its report show them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.fitting.partial_duration.frequent import is_frequent
from hydrofreq.methods.pot import plots, tables
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.presentation.answer import Answer
from hydrofreq.presentation.design import flow_table
from hydrofreq.presentation.frequent import METHOD_OF_FREQUENT, frequent_table, with_frequency
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Part
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Heading, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MODEL = say(
    "Every independent peak above a threshold is used, and not only each year's largest (Lang "
    "and others, 1999). The amounts by which the peaks exceed the threshold are fitted by "
    "maximum likelihood, with an exponential or a generalised Pareto distribution (Coles, "
    "2001). The number of peaks a year is taken as Poisson unless a test of its dispersion "
    "rejects that (Cunnane, 1979). Together these give the chance that a year's largest value "
    "exceeds any level."
)
_LIMITS = say(
    "The confidence limits for the peaks are generalised pivots (Weerahandi, 1993), found by "
    "simulation. They allow for doubt in the number of peaks as well as in their sizes."
)


class PotView(View[PotAnalysis], shows=PotAnalysis):
    command = "pot"

    def what_was_read(self) -> list[Part]:
        record = self.result.record
        maxima = say("Annual maxima: {record}", record=describe_record(record))
        observed = Paragraph(tables.time_observed(self.result))
        return [observed, Notes([maxima, *what_was_not_read(record)])]

    def answer(self) -> Answer:
        result, settings = self.result, self.result.settings
        answer = Answer.of(result.record, result.selected.design_floods, settings.level)
        answer = replace(answer, measure=tables.measure_of(result))
        if is_frequent(answer.flood.return_period):
            return with_frequency(answer)
        basis = say("From {count} peaks over a threshold", count=len(result.peaks))
        return replace(answer, basis=basis, no_lower=say("one under the threshold"))

    def lead(self) -> Iterator[Part]:
        result, settings = self.result, self.result.settings
        measure = tables.measure_of(result)
        yield frequent_table(result.design_rows(), measure, settings.level, settings.life)
        yield tables.annual_table(result)
        yield self.plot(say("The peaks, and the frequency curve fitted to them with its limits."))
        yield flow_table(result.flows, settings.life, result.terms.value, result.record.unit)

    def evidence(self) -> Iterator[Part]:
        yield tables.maxima_table(self.result, self.in_report)
        yield Heading(say("The peaks"))
        yield tables.peak_facts(self.result, self.in_report)
        yield tables.fit_table(self.result, self.in_report)
        yield Plot(
            self._draw_stability,
            say("How the results depend on the threshold. The dotted line is the one used."),
        )

    def report_title(self) -> str:
        return say("Peaks over a threshold")

    def methods(self) -> Iterator[Method]:
        yield Method(_MODEL, ["coles2001", "cunnane1979", "lang1999"])
        yield Method(_LIMITS, ["weerahandi1993"])
        if is_frequent(self.result.settings.return_periods[0]):
            yield METHOD_OF_FREQUENT

    def remark_on_first_page(self, chapter: int) -> str:
        answer = self.answer()
        return say(
            "As a check, peaks over a threshold give a {period}-year {event} of {estimate} "
            "(chapter {chapter}).",
            period=number(answer.flood.return_period),
            event=answer.measure.event,
            estimate=answer.measure.amount(answer.flood.estimate),
            chapter=chapter,
        )

    def remark_in_chapter(self) -> str:
        return say(
            "This is a check by another method, on other values of the same record. The design "
            "values of this report are those of chapter 1."
        )

    def draw_on(self, axes: Axes) -> None:
        plots.draw_curve(axes, self.result)

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(8.5, 7.8)
        grid = figure.add_gridspec(2, 3, height_ratios=(5, 3))
        self.draw_on(figure.add_subplot(grid[0, :]))
        plots.draw_stability([figure.add_subplot(grid[1, i]) for i in range(3)], self.result)

    def _draw_stability(self, figure: Figure) -> None:
        figure.set_size_inches(8.5, 2.7)
        plots.draw_stability(figure.subplots(1, 3), self.result)
