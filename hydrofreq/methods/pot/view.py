"""Peaks over a threshold, as `pot` prints them. Reports reuse the facts and the design table."""

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import DesignFlood, risk
from hydrofreq.core.messages import say, say_count
from hydrofreq.distributions.counts.families import FAMILIES as COUNT_FAMILIES
from hydrofreq.fitting.names import describe_fit
from hydrofreq.methods.pot.model import DISPERSION_LEVEL
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.methods.single.view import fit_remarks
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, Warnings
from hydrofreq.render.tables import describe_record, flow_blocks, parameter_list, risk_title, titled

_BELOW = say("below")
# What `fit` warns of in the figures that stand beside those from the peaks.
_DOUBTS_OF_MAXIMA = {
    "far-above-record": say("From maxima, the 100-year value is far above any observed."),
    "wide-limits": say("From maxima, the limits are very wide."),
    "negative-flow": say("From maxima, read negative figures as zero."),
}


def _observed(result: PotAnalysis) -> str:
    return say_count(
        result.exposure.missing_days,
        "{first} to {last}: {years:.1f} years, with {count} day missing",
        "{first} to {last}: {years:.1f} years, with {count} days missing",
        first=result.exposure.period[0],
        last=result.exposure.period[1],
        years=result.exposure.duration,
    )


def _threshold(result: PotAnalysis) -> str:
    value, listed = number(result.threshold, max(6, result.digits)), result.record.peaks
    if listed is not None and listed.threshold == result.threshold:
        return say("{value}, the file's own", value=value)
    if result.settings.rate is None:
        return say("{value}, as given", value=value)
    return say("{value}, set to give {rate:g} peaks a year", value=value, rate=result.settings.rate)


def _independence(result: PotAnalysis) -> str:
    if result.record.peaks is not None:
        return say("as judged by the agency that listed the peaks")
    return say(
        "peaks {days:g} or more days apart, with a fall between them to {share} of the smaller",
        days=result.settings.separation,
        share=percent(result.settings.trough),
    )


def _counts(result: PotAnalysis) -> str:
    counts, test = result.arrivals.counts, result.arrivals.test
    model = COUNT_FAMILIES[counts.name].title
    if test is None:
        return say("{model} (assumed: too few complete years with peaks to test)", model=model)
    return say(
        "{model} (variance/mean is {index:.2f} in {years} complete years; {chance}, so {verdict})",
        model=model,
        index=test.index,
        years=test.years,
        chance="p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}",
        verdict=say("Poisson is rejected")
        if test.p_value < DISPERSION_LEVEL
        else say("Poisson is kept"),
    )


def peak_facts(result: PotAnalysis) -> Facts:
    peaks = result.peaks
    largest = peaks.values.argmax()
    found = say(
        "{count}, or {rate} a year; the largest is {largest} on {date}",
        count=len(peaks),
        rate=number(result.arrivals.rate, 3),
        largest=number(peaks.values[largest], max(6, result.digits)),
        date=result.dates(peaks.times)[largest],
    )
    return Facts(
        [
            (say("Observed"), _observed(result)),
            (say("Threshold"), _threshold(result)),
            (say("Independence"), _independence(result)),
            (say("Peaks"), found),
            (say("Yearly counts"), _counts(result)),
        ]
    )


def _fit_blocks(result: PotAnalysis) -> list[Block]:
    fits = [fit for fit in result.fits if fit.reason is None]
    rows = [
        [
            fit.name if fit.selectable else f"{fit.name} !",
            figure(fit.standard_error),
            f"{fit.aicc:.1f}",
            figure(fit.q100, result.digits),
            parameter_list(fit.parameters, result.digits),
        ]
        for fit in fits
    ]
    legend = [say("SE: standard error of fit. loc is the threshold. shape > 0 is a heavy tail.")]
    several = len(result.fits) > 1
    columns = [say("Fit"), say("SE"), say("AICc"), say("100-year"), say("Parameters")]
    return [
        Heading(say("Fits to the peaks, ranked by AICc") if several else say("Fit to the peaks")),
        Table(columns, rows, "lrrrl", marked=0),
        Notes([*fit_remarks(result.fits), *legend]),
    ]


def design_table(result: PotAnalysis, caption: str | None = None) -> Table:
    """A design life's risk takes the place of the annual chance, to keep within 80 columns."""
    annual, life = result.annual_fit, result.settings.life
    chance = say("Annual chance")
    if life:
        chance = risk_title(life)
    columns = [say("Return period"), chance, say("Recurrence interval")]
    columns += [say("From peaks"), say("Lower"), say("Upper")]
    if annual:
        columns += [say("From maxima"), say("Lower"), say("Upper")]
    ours = {flood.return_period: flood for flood in result.selected.design_floods}
    theirs = {flood.return_period: flood for flood in annual.design_floods} if annual else {}
    rows = []
    for period in result.settings.return_periods:
        row = [number(period), percent(risk(1 / period, life) if life else 1 / period)]
        if flood := ours.get(period):
            row += [figure(result.recurrence_interval(period), 3)]
            row += _cells(flood, _BELOW, result.digits)
        else:
            row += [ABSENT, _BELOW, ABSENT, ABSENT]
        rows.append(row + (_cells(theirs.get(period), ABSENT, result.digits) if annual else []))
    return Table(columns, rows, "r" * len(columns), caption=caption)


def _cells(flood: DesignFlood | None, no_lower: str, digits: int) -> list[str]:
    if flood is None:
        return [ABSENT] * 3
    lower = no_lower if flood.lower is None else figure(flood.lower, digits)
    return [figure(flood.estimate, digits), lower, figure(flood.upper, digits)]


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


def design_notes(result: PotAnalysis) -> list[str]:
    notes = [
        say(
            "Return period: 1/(annual chance). Recurrence interval: mean years between peaks "
            "above the {event}.",
            event=result.terms.event,
        ),
        _scope_of_limits(result),
    ]
    whole = sum(flood.lower is not None for flood in result.selected.design_floods)
    if whole < len(result.settings.return_periods):
        notes.append(
            say(
                "{below}: under the threshold, and so out of range. The threshold's own return "
                "period is {years} years.",
                below=_BELOW,
                years=number(result.shortest_period, 3),
            )
        )
    if result.annual and result.annual_fit:
        codes = {notice.code for notice in result.annual.warnings}
        notes.append(
            say(
                "From maxima: {fit}, on {count} annual maxima.",
                fit=describe_fit(result.annual_fit),
                count=result.record.n,
            )
        )
        notes += [text for code, text in _DOUBTS_OF_MAXIMA.items() if code in codes]
    return notes


def pot_blocks(result: PotAnalysis) -> list[Block]:
    title = say(
        "{design}: {name} excesses",
        design=titled(result.terms.design, result.record.unit),
        name=EXCESS_TITLES[result.selected.distribution],
    )
    more: list[str] = [say("[[hydrofreq fit]] gives the working and the warnings for the maxima.")]
    return [
        Heading(result.station, level=1),
        Paragraph(say("Annual maxima: {record}", record=describe_record(result.record))),
        Heading(say("Peaks over a threshold")),
        peak_facts(result),
        *_fit_blocks(result),
        Heading(title),
        design_table(result),
        Notes(design_notes(result) + (more if result.annual_fit else [])),
        *flow_blocks(result.flows, result.settings.life, result.terms.value),
        Warnings(result.warnings),
    ]
