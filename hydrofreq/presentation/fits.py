"""A record's fits in tables: the design values of one, and the comparison of them all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised, statistic_name, terms_of
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.presentation import names
from hydrofreq.presentation.answer import Answer, Measure, headline_of
from hydrofreq.presentation.design import design_table
from hydrofreq.presentation.table import Column, Kind, Table

_SIGNED_SHAPES = ("gev", "glo", "gpa", "ln3", "kappa")
_AICC = Column("aicc", say("AICc"), Kind.SCORE, digits=1)
_AT_ITS_LOWER_LIMIT = say(
    "Where the estimate is its own lower limit, it errs low: the record's driest years level off "
    "more than the average does."
)


def answer_of(fitted: FittedRecord, basis: str | None = None) -> Answer | str:
    if (fit := fitted.selected) is None:
        return say("No curve could be selected for this record.")
    level = fit.interval.level if fit.interval else None
    minima, factor = fitted.settings.minima, fitted.settings.factor
    return Answer.of(
        fitted.record, fit.design_floods, level, minima=minima, factor=factor, basis=basis
    )


def fit_design_table(fitted: FittedRecord, fit: Fit, in_report: bool = False) -> Table:
    """One fit's design values, with what must be said of them."""
    record, settings = fitted.record, fitted.settings
    rows = [
        one.to_dict() | {"name": statistic_name(record, settings.minima, one.return_period)}
        for one in fit.design_floods
    ]
    measure = Measure.of(record, settings.minima, settings.factor)
    if fit is fitted.selected and fitted.beside:
        for row, flood in zip(rows, fitted.beside.design_floods, strict=True):
            row["lp3"] = flood.estimate
    words = {"design": terms_of(record, settings.minima).design, "fit": fit.title}
    title = say("{design}: {fit}", **words)
    if in_report:
        title = say("{design} at {station}: {fit}", station=record.station, **words)
    return design_table(
        rows,
        measure,
        title,
        _design_notes(fitted, fit, in_report),
        years=fitted.years,
        life=settings.life,
        before=[Column("name", say("Name"), optional=True)],
        after=[Column("lp3", say("LP3"), Kind.VALUE, digits=measure.digits, optional=True)],
    )


def other_design_tables(fitted: FittedRecord, in_report: bool = False) -> list[Table]:
    """What --all-limits adds."""
    others = (fit for fit in fitted.fits if fit.interval and fit is not fitted.selected)
    return [fit_design_table(fitted, fit, in_report) for fit in others]


def _design_notes(fitted: FittedRecord, fit: Fit, in_report: bool) -> list[str | None]:
    settings, averaged = fitted.settings, fit.distribution == AVERAGE
    notes = [names.describe_limits(fit)]
    if fit.diagnostics:
        expected = say(
            "Expected probability: the value that has this annual chance once the uncertainty "
            "of the curve itself is counted."
        )
        brief = say("Expected probability: allows for the uncertainty of the curve itself.")
        notes.append(expected if in_report else brief)
    notes += [*names.describe_priors(fit, settings), names.season_note(fitted.record)]
    if fit is fitted.selected and fitted.beside:
        notes.append(say("LP3: log-Pearson III by moments alone, which US permits name."))
        if any(flood.lower == flood.estimate > 0 for flood in fit.design_floods):
            notes.append(_AT_ITS_LOWER_LIMIT)
    if in_report:
        return [*notes, names.AVERAGE_IN_FULL] if averaged else notes
    if averaged:
        parameters = names.parameter_list(fit.parameters, fitted.record.digits)
        notes.append(say("Curve: {parameters}", parameters=parameters))
    if fit.effective_draws and (not averaged or settings.has_priors):
        notes.append(say("Effective draws: {draws:,}.", draws=fit.effective_draws))
    return notes


def headline_column(periods: Sequence[float], measure: Measure, in_report: bool = False) -> Column:
    """The key `estimate`, titled by the headline period: 100-year."""
    period = number(periods[headline(periods, measure.minima)])
    return Column(
        "estimate",
        say("{period}-year", period=period),
        Kind.VALUE,
        unit=measure.unit if in_report else None,
        digits=measure.digits,
        full_title=say("{period}-year {event}", period=period, event=measure.event),
    )


def fit_row(fit: Fit, measure: Measure, in_report: bool = False) -> Row:
    """A fit in a comparison: fit, standard_error, aicc, anderson_darling, estimate, parameters."""
    name = fit.name if fit.selectable else f"{fit.name} !"
    parameters: Mapping[str, float] | str = fit.parameters
    if in_report and fit.distribution == "lp3":
        parts = names.describe_parameters(fit.parameters, measure.digits)
        parameters = say("of log₁₀: {parts}", parts=parts)
    floods = fit.design_floods
    return {
        "fit": capitalised(fit.title) if in_report else name,
        "standard_error": fit.standard_error,
        "aicc": fit.aicc,
        "anderson_darling": fit.anderson_darling,
        "estimate": headline_of(floods, measure.minima).estimate if floods else None,
        "parameters": parameters,
    }


def comparison_table(fitted: FittedRecord, in_report: bool = False) -> Table:
    """The single fits, best first. One is marked only if it is the answer."""
    record, settings = fitted.record, fitted.settings
    measure = Measure.of(record, settings.minima)
    averaged = any(fit.is_average for fit in fitted.fits)
    shown = fitted.fits if in_report else [f for f in fitted.fits if not f.is_average]
    fits = [fit for fit in shown if fit.reason is None]
    rows = [fit_row(fit, measure, in_report) for fit in fits]
    anderson_darling = Column(
        "anderson_darling", say("A2"), Kind.SCORE, digits=2, full_title=say("Anderson-Darling")
    )
    rule = names.RULE_TITLES[fitted.ranked_by]
    # Beside the default answer they would take two lines for each fit.
    with_parameters = in_report or not averaged or bool(settings.distributions or settings.methods)
    notes: Sequence[str | None]
    if in_report:
        scores = [replace(_AICC if fitted.ranked_by == "aicc" else anderson_darling, optional=True)]
        title = say(
            "The curves fitted at {station}; the one used is marked", station=record.station
        )
        notes = fit_remarks(fitted.fits, in_report)
    else:
        scores = [_AICC, anderson_darling]
        for row, fit in zip(rows, fits, strict=True):
            if _aicc_is_a_guide(fit):
                row["aicc"] = f"~{_AICC.cell(row)}"
        title = say("Fits, ranked by {rule}", rule=rule)
        if averaged:
            title = say("Single fits, for comparison, ranked by {rule}", rule=rule)
        if with_parameters:
            notes = [
                *fit_remarks(fitted.fits),
                _legend(fits),
                *_about_parameters(fits, settings.minima),
            ]
        else:
            remarkable = [replace(fit, notes=()) for fit in fitted.fits]
            notes = [*fit_remarks(remarkable), _legend(fits)]
    columns = [
        Column("fit", say("Fit"), full_title=say("Distribution and method")),
        Column(
            "standard_error",
            say("SE"),
            Kind.VALUE,
            unit=record.unit if in_report else None,
            full_title=say("Standard error of fit"),
        ),
        *scores,
        headline_column(settings.return_periods, measure, in_report),
    ]
    if with_parameters:
        columns.append(
            Column("parameters", say("Parameters"), Kind.PARAMETERS, digits=record.digits)
        )
    chosen = next((row for row, fit in enumerate(fits) if fit is fitted.selected), None)
    return Table(columns, rows, title, notes, chosen=chosen)


def _aicc_is_a_guide(fit: Fit) -> bool:
    """It holds only at a family's own maximum of the likelihood."""
    return fit.aicc is not None and not (fit.method == "ml" and fit.distribution in FAMILIES)


def fit_remarks(fits: Sequence[Fit], in_report: bool = False) -> list[str]:
    """What must be said of single fits; those with the same thing to say share a line."""
    sharing: dict[tuple[Callable[[str, str], str], str], list[str]] = {}
    objection = _cannot_be_selected if in_report else _marked_objection
    for fit in fits:
        remarks = [(_note, note) for note in fit.notes]
        for word, text in (*remarks, (objection, fit.objection), (_failure, fit.reason)):
            if text:
                name = capitalised(fit.title) if in_report else fit.name
                sharing.setdefault((word, text), []).append(name)
    return [word(joined(fits), text) for (word, text), fits in sharing.items()]


def _note(fits: str, note: str) -> str:
    return say("{fits}: {note}.", fits=fits, note=note)


def _failure(fits: str, why: str) -> str:
    return say("{fits} failed: {why}.", fits=fits, why=why)


def _cannot_be_selected(fits: str, why: str) -> str:
    return say("{fits} cannot be selected: {why}.", fits=fits, why=why)


def _marked_objection(fits: str, why: str) -> str:
    return joined(["!", _cannot_be_selected(fits, why)], " ")


def _legend(fits: Sequence[Fit]) -> str | None:
    parts = [say("SE: standard error of fit. A2: Anderson-Darling.")]
    if any(map(_aicc_is_a_guide, fits)):
        parts.append(say("~: a guide only (not ml)."))
    if any(fit.aicc is None or fit.anderson_darling is None for fit in fits):
        parts.append(say("{mark}: does not apply.", mark=ABSENT))
    return joined(parts, " ") if fits else None


def _about_parameters(fits: Sequence[Fit], minima: bool) -> Iterator[str]:
    if any(fit.distribution in _SIGNED_SHAPES for fit in fits):
        yield say("shape > 0 is a heavy tail.")
    families = [FAMILIES.get(fit.distribution) for fit in fits]
    if minima and (mirrored := {one.name: None for one in families if one and one.mirrors}):
        yield say("The parameters of {names} describe the negated values.", names=joined(mirrored))


def tail_type_table(types: Mapping[str, float | None] | None) -> Table | None:
    """What --tail-types adds, best first."""
    if not types:
        return None
    columns = [
        Column("type", say("Type")),
        Column("objective", say("Criterion"), Kind.VALUE, absent=say("failed")),
    ]
    notes = [say("Castillo's criterion, for a two-parameter curve of each type; lower is better.")]
    if "bounded" not in types:
        notes.append(say("A bounded tail is tried only when an upper bound is given."))
    rows = [{"type": name, "objective": value} for name, value in types.items()]
    return Table(columns, rows, say("Types of tail"), notes)
