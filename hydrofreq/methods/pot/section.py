"""Peaks over a threshold, for a report."""

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import capitalised
from hydrofreq.methods.pot.plots import draw_curve, draw_stability
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.methods.pot.view import design_notes, design_table, peak_facts
from hydrofreq.render.document import Notes, Plot, Section, Table
from hydrofreq.render.tables import flow_blocks, titled

_METHOD = (
    say(
        "Every independent peak above a threshold is used, and not only each year's largest (Lang "
        "and others, 1999). The amounts by which the peaks exceed the threshold are fitted by "
        "maximum likelihood, with an exponential or a generalised Pareto distribution (Coles, "
        "2001). The number of peaks a year is taken as Poisson unless a test of its dispersion "
        "rejects that (Cunnane, 1979). Together these give the chance that a year's largest value "
        "exceeds any level."
    ),
    say(
        "The confidence limits for the peaks are generalised pivots (Weerahandi, 1993), found by "
        "simulation. They allow for doubt in the number of peaks as well as in their sizes."
    ),
)


def _answer(result: PotAnalysis) -> str:
    floods = result.selected.design_floods
    if not floods:
        return say("Every return period asked for is shorter than that of the threshold.")
    flood = floods[headline([one.return_period for one in floods])]

    def amount(value: float | None) -> str:
        if value is None:
            return say("under the threshold")
        return joined(filter(None, [figure(value, result.digits), result.record.unit]), " ")

    return say(
        "From {count} peaks over a threshold, the {period}-year {event} is {estimate}, with "
        "{level} confidence limits of {lower} and {upper}.",
        count=len(result.peaks),
        period=number(flood.return_period),
        event=result.terms.event,
        estimate=amount(flood.estimate),
        level=percent(result.settings.level),
        lower=amount(flood.lower),
        upper=amount(flood.upper),
    )


def _fit_table(result: PotAnalysis) -> Table:
    fits = [fit for fit in result.fits if fit.reason is None]
    rows = [
        [
            capitalised(EXCESS_TITLES[fit.distribution]),
            figure(fit.parameters["scale"]),
            figure(fit.parameters["shape"], 3) if "shape" in fit.parameters else ABSENT,
            f"{fit.aicc:.1f}",
            figure(fit.q100, result.digits),
        ]
        for fit in fits
    ]
    columns = [
        say("Distribution"),
        titled(say("Scale"), result.record.unit),
        say("Shape"),
        say("AICc"),
    ]
    columns.append(titled(say("100-year {event}", event=result.terms.event), result.record.unit))
    caption = say("Fits to the excesses over the threshold. The first is selected.")
    return Table(columns, rows, "lrrrr", marked=0, caption=caption)


def pot_section(result: PotAnalysis) -> Section:
    caption = say(
        "{design} from peaks over a threshold",
        design=titled(result.terms.design, result.record.unit),
    )
    return Section(
        say("Peaks over a threshold"),
        _answer(result),
        lead=[
            design_table(result, caption),
            Notes(design_notes(result)),
            Plot(
                lambda drawing: draw_curve(drawing.subplots(), result),
                say("The peaks, and the frequency curve fitted to them with its limits."),
            ),
        ],
        evidence=[
            peak_facts(result),
            _fit_table(result),
            *flow_blocks(result.flows, result.settings.life, result.terms.value),
            Plot(
                lambda drawing: draw_stability(drawing, result),
                say("How the results depend on the threshold. The dotted line is the one used."),
            ),
        ],
        warnings=result.warnings,
        method=_METHOD,
        references=("coles2001", "cunnane1979", "lang1999", "weerahandi1993"),
    )
