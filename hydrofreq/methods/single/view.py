"""One station's analysis, as `fit` and its report show it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.single.result import Analysis
from hydrofreq.presentation import fits, plots
from hydrofreq.presentation.answer import Answer
from hydrofreq.presentation.design import flow_table
from hydrofreq.presentation.fit_methods import how_to_compare, methods_of
from hydrofreq.presentation.table import Part
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Heading, Notes, Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class FitView(View[Analysis], shows=Analysis):
    command = "fit"

    def what_was_read(self) -> list[Part]:
        return [*super().what_was_read(), _history(self.result)]

    def answer(self) -> Answer | str:
        return fits.answer_of(self.result)

    def lead(self) -> Iterator[Part]:
        analysis = self.result
        if analysis.selected is None:
            return
        yield fits.fit_design_table(analysis, analysis.selected, self.in_report)
        if self.in_report:
            yield _history(analysis)
        yield self.plot(
            say("The record and the frequency curve at {station}", station=analysis.station)
        )
        record = analysis.record
        yield flow_table(analysis.flows, analysis.life, terms_of(record).value, record.unit)

    def evidence(self) -> Iterator[Part]:
        analysis = self.result
        comparison = fits.comparison_table(analysis, self.in_report)
        if self.in_report and len(comparison.rows) > 1:
            yield Heading(say("Comparison of curves"))
            yield Paragraph(how_to_compare(analysis))
        yield comparison
        yield from fits.other_design_tables(analysis, self.in_report)
        yield fits.tail_type_table(analysis.tail_types)
        if analysis.selected:
            caption = say("The record in time, and its values against those of the curve")
            yield Plot(self._draw_diagnostics, caption)

    def error(self) -> str | None:
        return self.result.reason

    def methods(self) -> list[Method]:
        return methods_of(self.result)

    def draw_on(self, axes: Axes) -> None:
        plots.draw_frequency(axes, self.result)

    def _draw_diagnostics(self, figure: Figure) -> None:
        in_time, against_fit = figure.subplots(1, 2, width_ratios=[3, 2])
        plots.draw_record(in_time, self.result.record, self.result.settings.minima)
        plots.draw_quantiles(against_fit, self.result)


def _history(analysis: Analysis) -> Notes:
    """What is used beyond exact gauged values."""
    lines = []
    if (known := analysis.history) is not None:
        lines.append(
            say(
                "With history, {years} years ({first}-{last}). Historic peaks: {historic}. Years "
                "known only within bounds: {bounded}.",
                years=known.n,
                first=int(known.years[0]),
                last=int(known.years[-1]),
                historic=int(known.historic.sum()),
                bounded=int((~known.exact).sum()),
            )
        )
    if (floor := analysis.settings.censor_below) is not None:
        lines.append(
            say(
                "Values under {floor} ({count} of them) count only as being under it.",
                floor=number(floor, 8),
                count=int((analysis.record.values < floor).sum()),
            )
        )
    return Notes(lines)
