"""Intensity-duration-frequency curves, for a report."""

from __future__ import annotations

import math
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.windows import HOUR
from hydrofreq.methods.idf import view
from hydrofreq.methods.idf.maxima import duration_name
from hydrofreq.methods.idf.plots import draw_curves, draw_storm
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.render.document import Block, Notes, Plot, Section, Table
from hydrofreq.render.tables import titled

_JOINT = say(
    "The annual maximum intensities of all durations are fitted together, by maximum likelihood, "
    "with a generalised extreme-value distribution whose scale falls with duration (Koutsoyiannis "
    "and others, 1998). Its curves cannot cross. One storm often gives a year's maxima at several "
    "durations, so the confidence limits come from resampling whole years (Efron and Tibshirani, "
    "1993)."
)
_SEPARATE = say(
    "The annual maximum rainfall of each duration is fitted on its own. Nothing ties one "
    "duration's curve to the next, so they are checked for crossing."
)
_CORRECTION = say(
    "A gauge that is read at fixed times splits the heaviest rain between readings. The maxima "
    "were raised to allow for that, by n/(n - 1/8) for a duration of n readings (Weiss, 1964)."
)
_STORM = say(
    "The design storm is built by alternating blocks (Chow and others, 1988): it holds the design "
    "depth of every shorter duration round its peak."
)


def _answer(result: IdfAnalysis) -> str:
    """Of the duration nearest to an hour."""
    one = min(result.durations, key=lambda one: abs(math.log(one.duration.seconds / HOUR)))
    depth = one.depths[headline(result.settings.return_periods)]

    def amount(value: float) -> str:
        return joined(filter(None, [figure(value, view.DIGITS), result.unit]), " ")

    values = {
        "station": result.station,
        "period": number(depth.return_period),
        "duration": duration_name(one.duration),
        "depth": amount(depth.estimate),
    }
    if depth.lower is None or depth.upper is None:
        return say("At {station}, the {period}-year rainfall in {duration} is {depth}.", **values)
    return say(
        "At {station}, the {period}-year rainfall in {duration} is {depth}, with {level} "
        "confidence limits of {lower} and {upper}.",
        level=percent(result.settings.level),
        lower=amount(depth.lower),
        upper=amount(depth.upper),
        **values,
    )


def _maxima_table(result: IdfAnalysis) -> Table:
    observed = result.observed
    count = observed.depths.shape[1]
    labels = range(1, count + 1) if observed.years is None else observed.years.tolist()
    decimals = max(len(number(depth).partition(".")[2]) for depth in observed.depths.flat)
    rows = [
        [str(label), *(ABSENT if math.isnan(one) else f"{one:.{decimals}f}" for one in depths)]
        for label, depths in zip(labels, observed.depths.T.tolist(), strict=True)
    ]
    first = say("Row") if observed.years is None else say("Year")
    columns = [first, *map(duration_name, observed.durations)]
    caption = titled(say("annual maximum depths, as recorded"), result.unit)
    return Table(columns, rows, "r" * len(columns), caption=caption)


def idf_section(result: IdfAnalysis) -> Section:
    def table(depths: bool) -> Table:
        caption = view.design_title(result, depths=depths)
        shown = view.design_table(result, depths=depths, caption=caption)
        limits = [index for index, row in enumerate(shown.rows) if row[0] == say("limits")]
        return replace(shown, minor=limits)

    settings = result.settings
    evidence: list[Block] = [
        table(depths=True),
        view.idf_facts(result),
        *view.equation_blocks(result, say("A power law for each return period")),
    ]
    method = (
        {_JOINT: ["koutsoyiannis1998", "efron1993"]}
        if settings.model == "joint"
        else {_SEPARATE: []}
    )
    if settings.correct_fixed_interval:
        method[_CORRECTION] = ["weiss1964"]
    if result.storms:
        method[_STORM] = ["chow1988"]
        evidence += view.storm_blocks(result, view.storm_title(result))
        evidence.append(
            Plot(lambda drawing: draw_storm(drawing.subplots(), result), say("The design storm."))
        )
    return Section(
        say("Rainfall intensity, duration and frequency"),
        _answer(result),
        lead=[
            table(depths=False),
            Notes(view.limit_notes(result)),
            Plot(
                lambda drawing: draw_curves(drawing.subplots(), result),
                say("Design intensity against duration, with the annual maxima."),
            ),
        ],
        evidence=evidence,
        warnings=result.warnings,
        method=list(method),
        references=[key for keys in method.values() for key in keys],
        data=[_maxima_table(result)],
    )
