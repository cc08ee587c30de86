"""A Bulletin 17C analysis, as a report tells it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.b17c import view
from hydrofreq.methods.b17c.plots import draw_curve, draw_years
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.render.document import Block, Heading, Plot, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REFERENCES = ("england2019", "cohn1997", "cohn2001", "cohn2013")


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
    estimate, lower, upper = (figure(value, record.digits) for value in flood[1:])
    values = {
        "period": number(flood.return_period),
        "event": terms_of(record).event,
        "station": result.station,
        "estimate": f"{estimate} {record.unit}" if record.unit else estimate,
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
        Plot(lambda page: draw_curve(page.subplots(), result), legend),
    ]


def _evidence(result: B17CAnalysis) -> list[Block]:
    def draw(page: Figure) -> None:
        page.set_figheight(2.8)
        draw_years(page.subplots(), result)

    years = Plot(draw, say("The record of {station}, year by year", station=result.station))
    return [
        *view.record_blocks(result),
        years,
        *view.history_blocks(result),
        *view.moment_blocks(result),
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


def study_section(study: B17CStudy) -> Section:
    answer = say(
        "Bulletin 17C gives a frequency curve at {analysed} of the {count} stations.",
        analysed=len(study.analysed),
        count=len(study.stations),
    )
    evidence = [
        block
        for one in study.analysed
        for block in (Heading(one.station, level=1), *_lead(one), *_evidence(one))
    ]
    return Section(
        say("Bulletin 17C analysis"),
        answer,
        view.summary_blocks(study.stations, study.settings)[1:],
        evidence,
        study.warnings,
        _method(study.analysed),
        _REFERENCES,
    )
