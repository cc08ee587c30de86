"""One station's analysis as a report shows it, in words for a client."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.names import RULE_TITLES, describe_fit, describe_parameters
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.methods.durations.names import statistic_name
from hydrofreq.methods.single import plots, view
from hydrofreq.methods.single.result import Analysis
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Plot, Section, Table
from hydrofreq.render.tables import amount, duration_in_words, titled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Cited = tuple[str, list[str]]

AVERAGE_IN_FULL = say(
    "GEV: generalised extreme value. GLO: generalised logistic. LN3: three-parameter lognormal."
)


def fit_section(analysis: Analysis) -> Section:
    fit = analysis.selected
    evidence = [
        *_comparison(analysis),
        *_other_tables(analysis),
        *view.tail_type_blocks(analysis.tail_types),
    ]
    if fit is None:
        answer = say("No curve could be selected for this record; the warnings say why.")
        return Section(analysis.station, answer, (), evidence, analysis.warnings)
    method, references = _method(analysis, fit)
    return Section(
        analysis.station,
        _answer(analysis, fit),
        _lead(analysis, fit),
        [*evidence, _diagnostics(analysis, fit)],
        analysis.warnings,
        method,
        references,
    )


def _duration(record: Record) -> Duration | None:
    """A depth of rain means nothing without its duration, which may be the gauge's own step."""
    if record.duration or record.quantity != "rain" or record.dated is None:
        return record.duration
    step = record.dated.step_seconds
    return Duration(int(step)) if step <= DAY else None


def _answer(analysis: Analysis, fit: Fit) -> str:
    record = analysis.record
    flood = fit.design_floods[headline([one.return_period for one in fit.design_floods])]
    estimate, lower, upper = (amount(value, record) for value in flood[1:])
    values = {
        "period": number(flood.return_period),
        "event": terms_of(record, analysis.settings.minima).event,
        "station": analysis.station,
        "estimate": estimate,
    }
    if name := statistic_name(record, analysis.settings.minima, flood.return_period):
        values["event"] = say("{event} ({name})", event=values["event"], name=name)
    elif duration := _duration(record):
        time = duration_in_words(duration)
        values["event"] = say("{event} over {time}", event=values["event"], time=time)
    if record.season:
        season = record.season.in_words
        values["event"] = say("{event} from {season}", event=values["event"], season=season)
    if fit.interval is None or flood.lower is None or flood.upper is None:
        return say("The {period}-year {event} at {station} is {estimate}.", **values)
    return say(
        "The {period}-year {event} at {station} is {estimate}, with {level} limits of {lower} "
        "and {upper}.",
        level=percent(fit.interval.level),
        lower=lower,
        upper=upper,
        **values,
    )


def _design(analysis: Analysis, fit: Fit) -> list[Block]:
    caption = say(
        "{design} at {station}: {fit}",
        design=terms_of(analysis.record, analysis.settings.minima).design,
        station=analysis.station,
        fit=describe_fit(fit),
    )
    notes = view.design_notes(analysis, fit)
    if fit.distribution == AVERAGE:
        notes.insert(0, AVERAGE_IN_FULL)
    return [view.design_table(analysis, fit, caption), Notes(notes)]


def _lead(analysis: Analysis, fit: Fit) -> list[Block]:
    def draw(page: Figure) -> None:
        plots.draw_frequency(page.subplots(), analysis)

    caption = say("The record and the frequency curve at {station}", station=analysis.station)
    return [
        *_design(analysis, fit),
        *view.history_blocks(analysis),
        Plot(draw, caption),
        *view.flow_blocks(analysis),
    ]


def _other_tables(analysis: Analysis) -> list[Block]:
    others = [fit for fit in analysis.fits if fit.interval and fit is not analysis.selected]
    return [block for fit in others for block in _design(analysis, fit)]


def _comparison(analysis: Analysis) -> list[Block]:
    record = analysis.record
    fits = [fit for fit in analysis.fits if fit.reason is None]
    event = terms_of(record, analysis.settings.minima).event
    columns = [
        say("Distribution and method"),
        titled(say("Standard error of fit"), record.unit),
        say("Anderson-Darling"),
        titled(say("100-year {event}", event=event), record.unit),
        say("Parameters"),
    ]
    rows = [
        [
            capitalised(describe_fit(fit)),
            figure(fit.standard_error),
            view.score_text(fit.anderson_darling, 2),
            figure(fit.q100, record.digits),
            describe_parameters(fit, record.digits),
        ]
        for fit in fits
    ]
    if analysis.ranked_by == "aicc":
        columns[2] = say("AICc")
        for row, fit in zip(rows, fits, strict=True):
            row[2] = view.score_text(fit.aicc, 1)
    marked = next((row for row, fit in enumerate(fits) if fit is analysis.selected), None)
    caption = say("The curves fitted at {station}; the one used is marked", station=record.station)
    align = "lrrrl"
    if all(row[2] == ABSENT for row in rows):
        columns, *rows = ([*row[:2], *row[3:]] for row in (columns, *rows))
        align = "lrrl"
    remarks = view.fit_remarks(analysis.fits, describe_fit)
    return [
        Heading(say("Comparison of curves")),
        *([Paragraph(_how_to_compare(analysis))] if len(rows) > 1 else []),
        *([Table(columns, rows, align, marked, caption=caption)] if rows else []),
        Notes([capitalised(remark.removeprefix("! ")) for remark in remarks]),
    ]


def _how_to_compare(analysis: Analysis) -> str:
    scores = say(
        "Each score measures how far the record lies from a curve, so smaller is better. Curves "
        "that follow a record equally well can still part widely beyond it."
    )
    if analysis.selected is None or analysis.selected.distribution != AVERAGE:
        return scores
    average = say(
        "That is why the answer is an average of the generalised extreme value (GEV), generalised "
        "logistic (GLO) and three-parameter lognormal (LN3) distributions, and not the curve with "
        "the best score. The others are for comparison."
    )
    return joined([scores, average], " ")


def _diagnostics(analysis: Analysis, fit: Fit) -> Plot:
    def draw(page: Figure) -> None:
        in_time, against_fit = page.subplots(1, 2, width_ratios=[3, 2])
        plots.draw_record(in_time, analysis.record, analysis.settings.minima)
        plots.draw_quantiles(against_fit, analysis, fit)

    return Plot(draw, say("The record in time, and its values against those of the curve"))


def _selection(analysis: Analysis) -> Cited:
    if len(analysis.fits) == 1:
        text = say(
            "The distribution and the method of fitting were chosen by the analyst. The limits "
            "allow for the shortness of the record, but assume that the distribution is the true "
            "one."
        )
        return text, []
    text = say(
        "Several curves were fitted to the annual values, and the best by the {rule} was "
        "selected. The standard error of fit (Kite, 1988) measures how far the ranked values lie "
        "from a curve. The limits allow for the shortness of the record, but assume that the "
        "selected distribution is the true one.",
        rule=RULE_TITLES[analysis.ranked_by],
    )
    return text, ["kite1988"]


def _bayesian_method(analysis: Analysis, fit: Fit) -> list[Cited]:
    expected = say(
        "The expected-probability value (Beard, 1960) has the stated annual chance once the "
        "uncertainty of the curve is counted. It suits calculations of risk and of expected damage."
    )
    if fit.distribution != AVERAGE:
        one = say(
            "The distribution was fitted by Bayesian inference (Kuczera, 1999), with no prior "
            "knowledge beyond any stated under the table. The estimate is the curve at the "
            "posterior mean of its parameters, and the limits are percentiles of the posterior."
        )
        return [(one, ["kuczera1999"]), (expected, ["beard1960"])]
    average = say(
        "The curve is an average of the generalised extreme value (GEV), generalised logistic "
        "(GLO) and three-parameter lognormal (LN3) distributions (Hosking and Wallis, 1997), each "
        "weighted by its probability given the record (Hoeting and others, 1999). The smallest "
        "tenth of the values, or more where they crowd together, count only as being small. The "
        "limits allow for the shortness of the record and for the choice among the three."
    )
    parts = [(average, ["hosking1997", "hoeting1999"]), (expected, ["beard1960"])]
    if not analysis.settings.shape_prior:
        prior = say(
            "One record says little about how heavy its tail is, so the skewness is drawn towards "
            "that of about 2,500 long river records in Europe (Blöschl and others, 2019) and the "
            "United States; the longer the record, the less so. The limits use a prior about "
            "twice as wide."
        )
        parts.insert(1, (prior, ["bloschl2019"]))
    return parts


def _method(analysis: Analysis, fit: Fit) -> tuple[list[str], list[str]]:
    """The paragraphs of the appendix, and the works that they cite."""
    parts = _bayesian_method(analysis, fit) if fit.diagnostics else [_selection(analysis)]
    if analysis.history is not None:
        history = say(
            "Historical floods, and years known only to lie within bounds, enter the likelihood "
            "as in Stedinger and Cohn (1986), and are plotted as in Hirsch and Stedinger (1987)."
        )
        parts.append((history, ["stedinger1986", "hirsch1987"]))
    if "p_zero" in fit.parameters:
        zeros = say(
            "Years of zero were set aside, and the probabilities of the others scaled by their "
            "share of the record (Jennings and Benson, 1969)."
        )
        parts.append((zeros, ["jennings1969"]))
    return [text for text, _ in parts], [key for _, keys in parts for key in keys]
