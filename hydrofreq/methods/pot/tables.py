"""The tables of `pot`: its floods, those from the annual maxima, the peaks and their fits."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.digits import number, p_statement, percent
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.fitting.partial_duration.frequent import is_frequent
from hydrofreq.methods.pot.model import DISPERSION_LEVEL
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.presentation.answer import Measure
from hydrofreq.presentation.design import RETURN_PERIOD, design_table, estimate_columns
from hydrofreq.presentation.fits import fit_remarks, fit_row, headline_column
from hydrofreq.presentation.table import Column, Kind, Table
from hydrofreq.render.document import Facts

_BELOW = say("below")
# What `fit` warns of in the figures that stand beside those from the peaks.
_DOUBTS_OF_MAXIMA = {
    "far-above-record": say("From maxima, the estimate is far above any value observed."),
    "wide-limits": say("From maxima, the limits are very wide."),
    "negative-flow": say("From maxima, read negative figures as zero."),
}


def measure_of(result: PotAnalysis) -> Measure:
    return replace(Measure.of(result.record, factor=result.settings.factor), digits=result.digits)


def annual_table(result: PotAnalysis) -> Table | None:
    rows = [row for row in result.design_rows() if not is_frequent(row["return_period"])]
    if not rows:
        return None
    notes = [
        say(
            "Return period: 1/(annual chance). Recurrence interval: mean years between peaks "
            "above the {event}.",
            event=result.terms.event,
        ),
        _scope_of_limits(result),
    ]
    if any(row["lower"] is None for row in rows):
        notes.append(
            say(
                "{below}: under the threshold, and so out of range. The threshold's own return "
                "period is {years} years.",
                below=_BELOW,
                years=number(result.shortest_period, 3),
            )
        )
    name = EXCESS_TITLES[result.selected.distribution]
    table = design_table(
        rows,
        measure_of(result),
        say("{design}: {name} excesses", design=result.terms.design, name=name),
        notes,
        years=round(result.exposure.duration),
        life=result.settings.life,
        after=[Column("recurrence_interval", say("Recurrence interval"), Kind.PERIOD)],
    )
    columns = [
        replace(one, absent=_BELOW, optional=False) if one.key in ("estimate", "lower") else one
        for one in table.columns
    ]
    return replace(table, columns=columns)


def _scope_of_limits(result: PotAnalysis) -> str:
    level = percent(result.settings.level)
    if "gpa" not in result.settings.candidates:
        return say(
            "{level} limits, pivotal (by simulation), allow for the counts and the scale; they "
            "assume an exponential tail.",
            level=level,
        )
    if result.selected.distribution == "gpa":
        return say(
            "{level} limits, pivotal (by simulation), allow for the counts, scale and shape; they "
            "assume a Pareto tail.",
            level=level,
        )
    return say(
        "{level} limits, pivotal (by simulation), allow for the counts, scale and shape: the data "
        "cannot prove the tail exponential.",
        level=level,
    )


def maxima_table(result: PotAnalysis, in_report: bool) -> Table | None:
    """Each method checks the other."""
    if not (result.annual and result.annual_fit and result.settings.annual_periods):
        return None
    fit, digits = result.annual_fit, result.digits
    ours = {flood.return_period: flood.estimate for flood in result.selected.design_floods}
    rows = [one.to_dict() | {"peaks": ours.get(one.return_period)} for one in fit.design_floods]
    columns = [
        RETURN_PERIOD,
        Column("peaks", say("From peaks"), Kind.VALUE, digits=digits, absent=_BELOW),
        *estimate_columns(say("From maxima"), digits=digits),
    ]
    notes = [
        say("From maxima: {fit}, on {count} annual maxima.", fit=fit.title, count=result.record.n)
    ]
    notes += [_DOUBTS_OF_MAXIMA.get(notice.code, "") for notice in result.annual.warnings]
    if not in_report:
        notes.append(say("[[hydrofreq fit]] gives the working and the warnings for the maxima."))
    return Table(columns, rows, say("The annual maxima, for comparison"), notes)


def time_observed(result: PotAnalysis) -> str:
    exposure = result.exposure
    return say_count(
        exposure.missing_days,
        "{first} to {last}: {years:.1f} years, with {count} day missing",
        "{first} to {last}: {years:.1f} years, with {count} days missing",
        first=exposure.period[0],
        last=exposure.period[1],
        years=exposure.duration,
    )


def peak_facts(result: PotAnalysis, in_report: bool) -> Facts:
    peaks, settings = result.peaks, result.settings
    independence = say(
        "peaks {days:g} or more days apart, with a fall between them to {share} of the smaller",
        days=settings.separation,
        share=percent(settings.trough),
    )
    if result.record.peaks is not None:
        independence = say("as judged by the agency that listed the peaks")
    found = say(
        "{count}, or {rate} a year; the largest is {largest} on {date}",
        count=len(peaks),
        rate=number(result.arrivals.rate, 3),
        largest=number(peaks.values.max(), max(6, result.digits)),
        date=result.dates(peaks.times)[peaks.values.argmax()],
    )
    facts = [
        (say("Threshold"), _threshold(result)),
        (say("Independence"), independence),
        (say("Peaks"), found),
        (say("Yearly counts"), _counts(result)),
    ]
    return Facts([(say("Observed"), time_observed(result)), *facts] if in_report else facts)


def _threshold(result: PotAnalysis) -> str:
    value, listed = number(result.threshold, max(6, result.digits)), result.record.peaks
    if listed is not None and listed.threshold == result.threshold:
        return say("{value}, the file's own", value=value)
    if result.settings.rate is None:
        return say("{value}, as given", value=value)
    return say("{value}, set to give {rate:g} peaks a year", value=value, rate=result.settings.rate)


def _counts(result: PotAnalysis) -> str:
    model, test = FAMILIES[result.arrivals.counts.name].title, result.arrivals.test
    if test is None:
        return say("{model} (assumed: too few complete years with peaks to test)", model=model)
    rejected = test.p_value < DISPERSION_LEVEL
    return say(
        "{model} (variance/mean is {index:.2f} in {years} complete years; {chance}, so {verdict})",
        model=model,
        index=test.index,
        years=test.years,
        chance=p_statement(test.p_value),
        verdict=say("Poisson is rejected") if rejected else say("Poisson is kept"),
    )


def fit_table(result: PotAnalysis, in_report: bool) -> Table:
    measure, period = measure_of(result), result.settings.annual_headline
    rows = []
    for fit in result.fits:
        if fit.reason is None:
            row = fit_row(fit, measure, in_report) | {"estimate": result.flood_of(fit, period)}
            title = capitalised(EXCESS_TITLES[fit.distribution])
            rows.append(row | {"fit": title} if in_report else row)
    columns = [
        Column("fit", say("Fit"), full_title=say("Distribution")),
        Column("standard_error", say("SE"), Kind.VALUE, full_title=say("Standard error of fit")),
        Column("aicc", say("AICc"), Kind.SCORE, digits=1),
        headline_column([period], measure, in_report),
        Column("parameters", say("Parameters"), Kind.PARAMETERS, digits=result.digits),
    ]
    notes = fit_remarks(result.fits, in_report)
    if not in_report:
        notes.append(
            say("SE: standard error of fit. loc is the threshold. shape > 0 is a heavy tail.")
        )
    several = len(result.fits) > 1
    title = say("Fits to the peaks, ranked by AICc") if several else say("Fit to the peaks")
    return Table(columns, rows, title, notes, chosen=0)
