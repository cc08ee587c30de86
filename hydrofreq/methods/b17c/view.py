"""A Bulletin 17C analysis of one station or several, as `b17c` and its report show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hydrofreq.core.digits import percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import terms_of
from hydrofreq.core.years import year_spans
from hydrofreq.methods.b17c import plots, tables
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.presentation import stations
from hydrofreq.presentation.answer import Answer, Measure
from hydrofreq.presentation.design import design_table, estimate_columns, factor_columns, flow_table
from hydrofreq.presentation.fits import headline_column
from hydrofreq.presentation.plots import draw_scaled_curves
from hydrofreq.presentation.table import Column, Kind, Part
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Paragraph, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_EXPECTED_MOMENTS = say(
    "The log-Pearson III distribution was fitted as Bulletin 17C lays down (England and "
    "others, 2019), by the Expected Moments Algorithm (Cohn and others, 1997). It uses "
    "years that are known only to lie in a range beside those that were measured. The "
    "confidence limits follow Cohn and others (2001), and assume this distribution. "
    "hydrofreq is not USGS software."
)
_LOW_OUTLIERS = say(
    "Small peaks can bend the upper end of the curve. Any that the multiple "
    "Grubbs-Beck test singles out (Cohn and others, 2013) count only as lying below "
    "the smallest peak that is kept."
)
_WEIGHTED_SKEW = say(
    "A single record gives an unsteady skew, so it was averaged with a regional skew, "
    "each weighted by how well it is known."
)
_EXTENSION = say(
    "The record was extended from a long-term station by MOVE.3 (Vogel and Stedinger, 1985). The "
    "long record improves the mean and the variance of the logarithms (Matalas and Jacobs, 1964). "
    "As many years were added as that improvement is worth, and they then count as gauged."
)


def _applied(given: B17CSettings, analyses: Sequence[B17CAnalysis]) -> Row:
    """A .psf sets these two for all its stations at once."""
    shared = analyses[0].settings if analyses else given
    position = shared.plotting_position or "weibull"
    return given.to_dict() | {"level": shared.confidence, "plotting_position": position}


def _caveat(settings: B17CSettings) -> str:
    return say(
        "{level} limits; they assume this distribution. This is not USGS software.",
        level=percent(settings.confidence),
    )


class B17CView(View[B17CAnalysis], shows=B17CAnalysis):
    command = "b17c"

    def what_was_read(self) -> list[Part]:
        return [*super().what_was_read(), tables.years_used(self.result)]

    def answer(self) -> Answer:
        result, settings = self.result, self.result.settings
        basis = say("By Bulletin 17C")
        if result.extension:
            long = result.extension.record.station
            basis = say("By Bulletin 17C, with the record extended from {station}", station=long)
        floods, level = result.fit.design_floods, settings.confidence
        return Answer.of(result.record, floods, level, factor=settings.factor, basis=basis)

    def lead(self) -> Iterator[Part]:
        result, settings, terms = self.result, self.result.settings, terms_of(self.result.record)
        yield design_table(
            result.fit.design_floods,
            Measure.of(result.record, factor=settings.factor),
            say(
                "{design}: log-Pearson III by expected moments (Bulletin 17C)", design=terms.design
            ),
            list(self._notes()),
            years=result.history.n,
            life=settings.life,
        )
        yield self.plot(
            say(
                "The log-Pearson III curve of {station} with its {level} confidence limits",
                station=result.station,
                level=percent(settings.confidence),
            )
        )
        yield flow_table(result.flows, settings.life, terms.value, result.record.unit)

    def _notes(self) -> Iterator[str]:
        result, low = self.result, self.result.estimate.low_outliers
        yield _caveat(result.settings)
        if not self.in_report:
            return
        # What a reviewer looks for first, and all the working that a station among many gets.
        yield say(
            "{curve} of {skew:.3f}. Years used: {years}. Low outliers: {count}.",
            curve=plots.CURVE_TITLES[result.skew_option],
            skew=result.fit.parameters["skew"],
            years=result.history.n,
            count=low.count,
        )
        if result.extension:
            added = year_spans(result.extension.years.tolist())
            yield say("Added by MOVE.3, and not gauged: {years}.", years=added)

    def evidence(self) -> Iterator[Part]:
        result = self.result
        if self.in_report:
            moments = say(
                "The curve follows from three moments of the values' logarithms: their mean, "
                "standard deviation and skew."
            )
            yield from (Paragraph(moments), tables.years_used(result))
        yield from tables.moment_parts(result)
        yield Plot(
            self._draw_years, say("The record of {station}, year by year", station=result.station)
        )
        yield tables.extension_table(result)
        yield tables.threshold_table(result.history)
        yield tables.historic_table(result)

    def methods(self) -> Iterator[Method]:
        yield Method(_EXPECTED_MOMENTS, ["england2019", "cohn1997", "cohn2001"])
        if self.result.estimate.low_outliers.test == "mgbt":
            yield Method(_LOW_OUTLIERS, ["cohn2013"])
        if self.result.weighting:
            yield Method(_WEIGHTED_SKEW)
        if self.result.extension:
            yield Method(_EXTENSION, ["matalas1964", "vogel1985"])

    def inputs(self) -> dict[str, str | None]:
        long = self.result.extension and self.result.extension.record.source
        return super().inputs() | ({long.path: long.sha256} if long else {})

    def settings(self) -> Row:
        return _applied(self.result.settings, [self.result])

    def design_rows(self) -> list[Row]:
        return [{"station": self.result.station} | row for row in self.result.design_rows()]

    def draw_on(self, axes: Axes) -> None:
        plots.draw_curve(axes, self.result)

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(7.5, 7.2)
        curve_axes, record_axes = figure.subplots(2, 1, height_ratios=[2.1, 1])
        plots.draw_curve(curve_axes, self.result)
        plots.draw_years(record_axes, self.result)

    def _draw_years(self, figure: Figure) -> None:
        figure.set_figheight(2.8)
        plots.draw_years(figure.subplots(), self.result)


class B17CStudyView(stations.StationsView[B17CStudy], shows=B17CStudy):
    """The summary, and then each station."""

    command = "b17c"

    def _views(self) -> list[B17CView]:
        return list(map(B17CView, self.result.analysed))

    def title(self) -> str:
        count = len(self.result.stations)
        return say_count(count, "Summary of {count} station", "Summary of {count} stations")

    def what_was_read(self) -> list[Part]:
        return []

    def answer(self) -> str:
        answers = [view.answer() for view in self._views()]
        return stations.answer_of_many(answers, len(self.result.failed))

    def lead(self) -> Sequence[Part]:
        study, settings, records = self.result, self.result.settings, self.records()
        alike = len({(record.unit, record.quantity) for record in records}) == 1
        measure = Measure.of(records[0]) if alike else Measure(say("value"))
        columns = [
            Column("years", say("Years"), Kind.COUNT),
            Column("low_outliers", say("Low outliers"), Kind.COUNT),
            Column("skew", say("Skew"), Kind.SCORE, digits=3),
            headline_column(settings.return_periods, measure, self.in_report),
            *estimate_columns("")[1:],
            *factor_columns(settings.factor),
        ]
        notes = [_caveat(one.settings) for one in study.analysed[:1]]
        title = say(
            "{design} by Bulletin 17C",
            design=terms_of(records[0]).design if alike else say("Design values"),
        )
        table = stations.station_table(study.stations, columns, _summary_row, title, notes)
        return self.summary(table)

    def evidence(self) -> list[Part]:
        return [] if self.in_report else [one for view in self._views() for one in view.blocks()]

    def warnings_in_text(self) -> tuple[()]:
        """Each station gives its own."""
        return ()

    def settings(self) -> Row:
        return _applied(self.result.settings, self.result.analysed)

    def design_rows(self) -> list[Row]:
        return [row for view in self._views() for row in view.design_rows()]

    def can_draw(self) -> bool:
        return False

    def draw_on(self, axes: Axes) -> None:
        fitted = [(one.record, one.fit.curve) for one in self.result.analysed]
        draw_scaled_curves(axes, fitted, self.result.settings.return_periods)


def _summary_row(result: B17CAnalysis) -> Row:
    return result.design_rows()[headline(result.settings.return_periods)] | {
        "station": result.station,
        "years": result.history.n,
        "low_outliers": result.estimate.low_outliers.count,
        "skew": result.fit.parameters["skew"],
        "digits": result.record.digits,
    }
