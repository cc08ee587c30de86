"""A Bulletin 17C analysis, as a report tells it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.b17c import view
from hydrofreq.methods.b17c.plots import CURVE_TITLES, draw_curve, draw_years
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.methods.region.plots import draw_scaled_curves
from hydrofreq.render.document import Block, Notes, Paragraph, Plot, Section, Table
from hydrofreq.render.tables import amount, titled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REFERENCES = ("england2019", "cohn1997", "cohn2001", "cohn2013")
_FITS_ABOVE_THE_FIGURE = 20


def _method(analyses: Sequence[B17CAnalysis]) -> list[str]:
    paragraphs: list[str] = [
        say(
            "The log-Pearson III distribution was fitted as Bulletin 17C lays down (England and "
            "others, 2019), by the Expected Moments Algorithm (Cohn and others, 1997). It uses "
            "years that are known only to lie in a range beside those that were measured. The "
            "confidence limits follow Cohn and others (2001), and assume this distribution. "
            "hydrofreq is not USGS software."
        )
    ]
    if any(one.estimate.low_outliers.test == "mgbt" for one in analyses):
        paragraphs.append(
            say(
                "Small peaks can bend the upper end of the curve. Any that the multiple "
                "Grubbs-Beck test singles out (Cohn and others, 2013) count only as lying below "
                "the smallest peak that is kept."
            )
        )
    if any(one.weighting for one in analyses):
        paragraphs.append(
            say(
                "A single record gives an unsteady skew, so it was averaged with a regional skew, "
                "each weighted by how well it is known."
            )
        )
    return paragraphs


def _answer(result: B17CAnalysis) -> str:
    record, floods = result.record, result.fit.design_floods
    flood = floods[headline(result.settings.return_periods)]
    estimate, lower, upper = (amount(value, record) for value in flood[1:])
    values = {
        "period": number(flood.return_period),
        "event": terms_of(record).event,
        "station": result.station,
        "estimate": estimate,
    }
    if flood.lower is None or flood.upper is None:
        return say(
            "By Bulletin 17C, the {period}-year {event} at {station} is {estimate}.", **values
        )
    return say(
        "By Bulletin 17C, the {period}-year {event} at {station} is {estimate}, with {level} "
        "confidence limits of {lower} to {upper}.",
        level=percent(result.settings.confidence),
        lower=lower,
        upper=upper,
        **values,
    )


def _skew_and_outliers(result: B17CAnalysis) -> str:
    """What a reviewer looks for first, and all of the working that a station among many gets."""
    return say(
        "{curve} of {skew:.3f}. Years used: {years}. Low outliers: {count}.",
        curve=CURVE_TITLES[result.skew_option],
        skew=result.fit.parameters["skew"],
        years=result.history.n,
        count=result.estimate.low_outliers.count,
    )


def _lead(result: B17CAnalysis) -> list[Block]:
    values = {"station": result.station, "level": percent(result.settings.confidence)}
    caption = say(
        "{design} at {station} by Bulletin 17C, with {level} confidence limits",
        design=terms_of(result.record).design,
        **values,
    )
    legend = say(
        "The log-Pearson III curve of {station} with its {level} confidence limits",
        **values,
    )
    return [
        view.design_table(result, caption),
        Notes([_skew_and_outliers(result)]),
        Plot(lambda page: draw_curve(page.subplots(), result), legend),
    ]


def _evidence(result: B17CAnalysis) -> list[Block]:
    def draw(page: Figure) -> None:
        page.set_figheight(2.8)
        draw_years(page.subplots(), result)

    years = Plot(draw, say("The record of {station}, year by year", station=result.station))
    moments = say(
        "The curve follows from three moments of the values' logarithms: their mean, standard "
        "deviation and skew."
    )
    return [
        Paragraph(moments),
        *view.record_blocks(result)[1:],
        *view.moment_blocks(result),
        years,
        *view.history_blocks(result),
    ]


def station_section(result: B17CAnalysis) -> Section:
    return Section(
        say("{station}: Bulletin 17C analysis", station=result.station),
        _answer(result),
        _lead(result),
        _evidence(result),
        result.warnings,
        _method([result]),
        _REFERENCES,
    )


def _study_answer(study: B17CStudy) -> str:
    shown = headline(study.settings.return_periods)
    floods = [(one.fit.design_floods[shown].estimate, one.record) for one in study.analysed]
    counted = say(
        "Bulletin 17C gives a frequency curve at {analysed} of the {count} stations.",
        analysed=len(study.analysed),
        count=len(study.stations),
    )
    if len(floods) < 2 or len({(record.unit, record.quantity) for _, record in floods}) > 1:
        return counted
    (low, lowest), (high, highest) = (pick(floods, key=lambda one: one[0]) for pick in (min, max))
    return say(
        "{region} The {period}-year {event} runs from {low} at {lowest} to {high} at {highest}.",
        region=counted,
        period=number(study.settings.return_periods[shown]),
        event=terms_of(lowest).event,
        low=amount(low, lowest),
        lowest=lowest.station,
        high=amount(high, highest),
        highest=highest.station,
    )


def study_section(study: B17CStudy) -> Section:
    """The summary alone: a report gives each station a page, with its curve and its warnings."""

    def draw(page: Figure) -> None:
        fitted = [(one.record, one.fit.curve) for one in study.analysed]
        draw_scaled_curves(page.subplots(), fitted, study.settings.return_periods)

    summary = view.summary_blocks(study.stations, study.settings)[1:2]
    if len(units := {one.record.unit for one in study.analysed}) == 1:
        first = study.analysed[0]
        caption = say(
            "{design} by Bulletin 17C, with {level} confidence limits",
            design=titled(terms_of(first.record).design, units.pop()),
            level=percent(first.settings.confidence),
        )
        summary = [replace(one, caption=caption) for one in summary if isinstance(one, Table)]
    plot = Plot(draw, say("Each station's curve, divided by the mean of its record"))
    return Section(
        say("Bulletin 17C analysis"),
        _study_answer(study),
        [*summary, plot] if len(study.stations) <= _FITS_ABOVE_THE_FIGURE else [plot, *summary],
        method=_method(study.analysed),
        references=_REFERENCES,
    )
