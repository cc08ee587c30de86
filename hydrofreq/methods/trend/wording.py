"""The sentences that the screen and the report share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, digits_for, number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE
from hydrofreq.methods.trend.result import Measured, TrendAnalysis, TrendFit
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.presentation.answer import Measure
from hydrofreq.presentation.view import Method

FORM_TITLES = {
    "stationary": say("stationary"),
    "location": say("changing location"),
    "location-scale": say("changing location and scale"),
    "proportional": say("changing in proportion"),
}
SHORT_NAMES = {"gumbel": "Gumbel", "gev": "GEV", "glo": "GLO"}
THE_TEST = say(
    "Deviance sets each form's best fit against the best stationary one. Change is clear if "
    "the smallest p, corrected for the forms tried and the record's length, is below "
    "{significance:g}. The answer quotes that corrected p.",
    significance=SIGNIFICANCE,
)


def describe_fit(fit: TrendFit, in_full: bool = False) -> str:
    family = FAMILIES[fit.distribution].title if in_full else SHORT_NAMES[fit.distribution]
    return joined([family, FORM_TITLES[fit.model]])


def measure(analysis: TrendAnalysis) -> Measure:
    plain = Measure.of(analysis.record, analysis.settings.minima, analysis.settings.factor)
    needed = digits_for(one.estimate for one in analysis.design_floods)
    return replace(plain, digits=max(plain.digits, needed))


def driver(analysis: TrendAnalysis) -> str:
    return analysis.covariate or say("time")


def where(analysis: TrendAnalysis, x: float | None = None) -> str:
    """In 1989, or at gmst = 0.62."""
    text = analysis.sample.describe(analysis.at if x is None else x)
    if analysis.covariate is None:
        return say("in {year}", year=text)
    if x is None and analysis.sample.at_year is not None:
        return say("at {value} (as in {year})", value=text, year=analysis.sample.at_year)
    return say("at {value}", value=text)


def with_limits(analysis: TrendAnalysis, estimate: str, lower: str, upper: str) -> str:
    if lower == upper == ABSENT:
        return estimate
    return say(
        "{text} ({level} limits {lower} to {upper})",
        text=estimate,
        level=percent(analysis.settings.level),
        lower=say("unknown") if lower == ABSENT else lower,
        upper=say("unknown") if upper == ABSENT else upper,
    )


def _in_unit(analysis: TrendAnalysis, text: str) -> str:
    return f"{text} {analysis.record.unit}" if analysis.record.unit else text


def describe_evidence(analysis: TrendAnalysis) -> str:
    p = analysis.p_value if analysis.q_value is None else analysis.q_value
    letter = "p" if analysis.q_value is None else "q"
    test = f"{letter} < 0.001" if p < 0.001 else f"{letter} = {p:.3f}"
    if analysis.clear:
        return say("Change with {driver} is clear ({test}).", driver=driver(analysis), test=test)
    return say(
        "There is no clear change with {driver} ({test}).", driver=driver(analysis), test=test
    )


def signed(value: float | None, share: bool) -> str:
    if value is None:
        return ABSENT
    text = percent(value) if share else number(value, 3)
    return f"+{text}" if value > 0 else text


def describe_change(analysis: TrendAnalysis) -> list[tuple[str, str]]:
    """What changes, and by how much, for each changing parameter."""
    titles = {"location": say("Location"), "scale": say("Scale"), "all": say("Every quantile")}
    lines = []
    for name, measured in analysis.change.items():
        estimate, lower, upper = (signed(value, name != "location") for value in measured)
        estimate = _in_unit(analysis, estimate) if name == "location" else estimate
        if analysis.covariate is None:
            rate = say("{change} per decade", change=estimate)
        else:
            rate = say("{change} per unit of {name}", change=estimate, name=analysis.covariate)
        lines.append((titles[name], with_limits(analysis, rate, lower, upper)))
    return lines


def describe_ratio(analysis: TrendAnalysis, flow: float, ratio: Measured) -> str:
    values = {
        "value": _in_unit(
            analysis, number(flow, 8 if analysis.flows else measure(analysis).digits)
        ),
        "where": where(analysis, analysis.at),
        "versus": where(analysis, analysis.sample.versus),
    }
    if not ratio.estimate:
        return say(
            "The chances of passing {value} {where} and {versus} cannot be compared: it is "
            "beyond the fitted curve's bound at one or both.",
            **values,
        )
    times = say("{ratio} times", ratio=number(ratio.estimate, 3))
    values["times"] = with_limits(analysis, times, number(ratio.lower, 3), number(ratio.upper, 3))
    if analysis.settings.minima:
        return say("Falling below {value} is {times} as likely {where} as {versus}.", **values)
    return say("Exceeding {value} is {times} as likely {where} as {versus}.", **values)


def describe_limits(analysis: TrendAnalysis) -> str | None:
    if (interval := analysis.selected.interval) is None:
        return None
    level = percent(interval.level)
    if interval.method == "profile":
        return say("{level} limits by profile likelihood; each assumes its fit.", level=level)
    if analysis.settings.model != "auto":
        return say(
            "{level} limits allow for the choice of distribution, and assume the form.", level=level
        )
    return say(
        "{level} limits allow for the choice of distribution and, for the answer, of form.",
        level=level,
    )


def describe_stationary(analysis: TrendAnalysis, in_report: bool) -> str:
    family = analysis.stationary.distribution
    if in_report:
        return say(
            "The stationary fit here is the {family} distribution by maximum likelihood. A "
            "stationary answer by another method, such as an average of distributions, may differ.",
            family=FAMILIES[family].title,
        )
    fit = say("The stationary fit is {family} by maximum likelihood.", family=SHORT_NAMES[family])
    advice = say("[[hydrofreq fit]] averages several families, and may differ.")
    if not analysis.clear:
        advice = say(
            "[[hydrofreq fit]] averages several families, and may differ; without clear change, "
            "prefer its answer."
        )
    return joined([fit, advice], " ")


def methods(settings: TrendSettings, many: bool) -> Iterator[Method]:
    forms = say(
        "Each distribution ({families}) was fitted by maximum likelihood in four forms: "
        "stationary; with a location that changes linearly; with the location and the "
        "logarithm of the scale changing linearly; and with both growing in proportion "
        "(Coles, 2001). Change was tested by the likelihood ratio of each form's best fit to "
        "the best stationary one. It is called clear at the 5% level, after allowing for the "
        "forms tried and the length of the record. The changing fit has the lowest AICc.",
        families=joined(FAMILIES[name].title for name in dict(settings.kinds)),
    )
    yield Method(forms, ["coles2001"])
    if settings.interval == "auto":
        limits = say(
            "Limits are from the profile likelihood, corrected for short records (DiCiccio "
            "and Martin, 1991) and averaged over the forms that were open to choice (Fletcher "
            "and Turek, 2012). They take in those of every distribution that the record does "
            "not rule out."
        )
        yield Method(limits, ["diciccio1991", "fletcher2011"])
    if many:
        discoveries = say(
            "The false discovery rate is held to 5% across the stations (Benjamini and "
            "Hochberg, 1995)."
        )
        yield Method(discoveries, ["benjamini1995"])
    elif settings.life:
        life = say(
            "The design life level is the value that has the stated risk of being passed at "
            "least once within the life (Rootzén and Katz, 2013)."
        )
        yield Method(life, ["rootzen2013"])
