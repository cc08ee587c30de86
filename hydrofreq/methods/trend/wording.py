"""The sentences that the screen and the report share."""

from __future__ import annotations

from hydrofreq.core.digits import ABSENT, digits_for, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import terms_of
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE
from hydrofreq.methods.trend.result import Measured, TrendAnalysis, TrendFit

FORM_TITLES = {
    "stationary": say("stationary"),
    "location": say("changing location"),
    "location-scale": say("changing location and scale"),
    "proportional": say("changing in proportion"),
}
SHORT_NAMES = {"gumbel": "Gumbel", "gev": "GEV", "glo": "GLO"}


def describe_fit(fit: TrendFit, in_full: bool = False) -> str:
    family = FAMILIES[fit.distribution].title if in_full else SHORT_NAMES[fit.distribution]
    return joined([family, FORM_TITLES[fit.model]])


def digits_of(analysis: TrendAnalysis) -> int:
    return max(analysis.record.digits, digits_for(one.estimate for one in analysis.design_floods))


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
        "{estimate} ({level} limits {lower} to {upper})",
        estimate=estimate,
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


def describe_answer(analysis: TrendAnalysis) -> str:
    quoted, digits = headline(analysis.settings.return_periods), digits_of(analysis)
    period, estimate, lower, upper = analysis.design_floods[quoted]
    values = {
        "period": number(period),
        "event": terms_of(analysis.record, analysis.settings.minima).event,
        "value": with_limits(
            analysis,
            _in_unit(analysis, figure(estimate, digits)),
            figure(lower, digits),
            figure(upper, digits),
        ),
    }
    if analysis.selected is analysis.stationary:
        answer = say("The stationary {period}-year {event} is {value}.", **values)
    else:
        answer = say(
            "The {period}-year {event} {where} is {value}, against {stationary} without change.",
            where=where(analysis),
            stationary=figure(analysis.stationary.design_floods[quoted].estimate, digits),
            **values,
        )
    return joined([describe_evidence(analysis), answer], " ")


def signed(value: float | None, share: bool) -> str:
    if value is None:
        return ABSENT
    return "+" * (value > 0) + (percent(value) if share else number(value, 3))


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
        "value": _in_unit(analysis, number(flow, digits_of(analysis) if not analysis.flows else 8)),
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


def describe_test() -> str:
    return say(
        "Deviance sets each form's best fit against the best stationary one. Change is clear if "
        "the smallest p, corrected for the forms tried and the record's length, is below "
        "{significance:g}. The answer quotes that corrected p.",
        significance=SIGNIFICANCE,
    )


def describe_limits(analysis: TrendAnalysis) -> list[str]:
    interval = analysis.selected.interval
    if interval is None:
        return []
    level = percent(interval.level)
    if interval.method == "profile":
        return [say("{level} limits by profile likelihood; each assumes its fit.", level=level)]
    if analysis.settings.model != "auto":
        return [
            say(
                "{level} limits allow for the choice of distribution, and assume the form.",
                level=level,
            )
        ]
    return [
        say(
            "{level} limits allow for the choice of distribution and, for the answer, of form.",
            level=level,
        )
    ]
