"""One station's analysis, as `fit` prints it and as other commands reuse it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from hydrofreq.core.digits import ABSENT, figure, number
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import terms_of
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.names import (
    RULE_TITLES,
    describe_fit,
    describe_limits,
    describe_priors,
)
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.methods.durations.names import season_note, statistic_name
from hydrofreq.methods.single.plots import draw_frequency
from hydrofreq.methods.single.result import Analysis
from hydrofreq.render import tables
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings

_SIGNED_SHAPES = ("gev", "glo", "gpa", "ln3", "kappa")


def _at_own_maximum(fit: Fit) -> bool:
    return fit.method == "ml" and fit.distribution in FAMILIES


def score_text(value: float | None, places: int) -> str:
    """A tail fit can be so far from the small floods that its scores are astronomical."""
    return f"{value:.{places}f}" if value is not None and abs(value) < 1e6 else figure(value)


def _aicc(fit: Fit) -> str:
    if fit.aicc is None:
        return ABSENT
    return f"{'' if _at_own_maximum(fit) else '~'}{score_text(fit.aicc, 1)}"


def comparison_blocks(analysis: Analysis) -> list[Block]:
    """The single fits, with the best of them marked."""
    singles = [fit for fit in analysis.fits if fit.distribution != AVERAGE]
    fits, digits = [fit for fit in singles if fit.reason is None], analysis.record.digits
    rows = [
        [
            fit.name + " !" * (not fit.selectable),
            figure(fit.standard_error),
            _aicc(fit),
            score_text(fit.anderson_darling, 2),
            figure(fit.q100, digits),
            tables.parameter_list(fit.parameters, digits),
        ]
        for fit in fits
    ]
    averaged = len(singles) < len(analysis.fits)
    best = next((fit for fit in fits if fit.selectable), None) if averaged else analysis.selected
    marked = next((row for row, fit in enumerate(fits) if fit is best), None)
    rule = RULE_TITLES[analysis.ranked_by]
    title = say("Fits, ranked by {rule}", rule=rule)
    notes = fit_remarks(analysis.fits) + ([_legend(fits, analysis)] if fits else [])
    if averaged:
        title = say("Single fits, for comparison, ranked by {rule}", rule=rule)
    if averaged and best:
        notes.insert(
            0, say("*: closest to the record, which does not make it the best for rare events.")
        )
    columns = [say("Fit"), say("SE"), say("AICc"), say("A2"), say("100-year"), say("Parameters")]
    return [
        Heading(title),
        *([Table(columns, rows, "lrrrrl", marked)] if rows else []),
        Notes(notes),
    ]


def fit_remarks(
    fits: Sequence[Fit], name_of: Callable[[Fit], str] = lambda fit: fit.name
) -> list[str]:
    """What must be said of single fits; those with the same thing to say share a line."""
    sharing: dict[tuple[str, str], list[str]] = {}
    for fit in fits:
        remarks = [("note", note) for note in fit.notes]
        for kind, text in (*remarks, ("objection", fit.objection), ("failure", fit.reason)):
            if text:
                sharing.setdefault((kind, text), []).append(name_of(fit))
    return [_remark(kind, joined(fits), text) for (kind, text), fits in sharing.items()]


def _remark(kind: str, fits: str, text: str) -> str:
    if kind == "objection":
        return say("! {fits} cannot be selected: {why}.", fits=fits, why=text)
    if kind == "failure":
        return say("{fits} failed: {why}.", fits=fits, why=text)
    return say("{fits}: {note}.", fits=fits, note=text)


def _legend(fits: Sequence[Fit], analysis: Analysis) -> str:
    parts = [say("SE: standard error of fit. A2: Anderson-Darling.")]
    if any(not _at_own_maximum(fit) and fit.aicc is not None for fit in fits):
        parts.append(say("~: a guide only, as AICc holds for ml fits."))
    if any(fit.aicc is None or fit.anderson_darling is None for fit in fits):
        parts.append(say("{mark}: does not apply.", mark=ABSENT))
    if any(fit.distribution in _SIGNED_SHAPES for fit in fits):
        parts.append(say("shape > 0 is a heavy tail."))
    if analysis.settings.minima:
        mirrored = {fit.distribution: None for fit in fits if FAMILIES[fit.distribution].mirrors}
        if mirrored:
            parts.append(
                say(
                    "The parameters of {names} describe the negated values.", names=joined(mirrored)
                )
            )
    return joined(parts, " ")


def design_table(analysis: Analysis, fit: Fit, caption: str | None = None) -> Table:
    record, minima = analysis.record, analysis.settings.minima
    event, floods = terms_of(record, minima).event, fit.design_floods
    table = tables.flood_table(
        floods, record.unit, analysis.life, event, digits=record.digits, caption=caption
    )
    labels = [statistic_name(record, minima, flood.return_period) or "" for flood in floods]
    if not any(labels):
        return table
    rows = [[label, *row] for label, row in zip(labels, table.rows, strict=True)]
    return replace(table, columns=[say("Name"), *table.columns], rows=rows, align="l" + table.align)


def design_notes(analysis: Analysis, fit: Fit) -> list[str]:
    season = season_note(analysis.record)
    return [
        *describe_limits(fit),
        *describe_priors(fit, analysis.settings),
        *filter(None, [season]),
    ]


def design_blocks(analysis: Analysis, fit: Fit) -> list[Block]:
    design = terms_of(analysis.record, analysis.settings.minima).design
    notes = design_notes(analysis, fit)
    if fit.distribution == AVERAGE:
        parameters = tables.parameter_list(fit.parameters, analysis.record.digits)
        notes.append(say("Curve: {parameters}", parameters=parameters))
    if fit.distribution == AVERAGE and not analysis.settings.shape_prior:
        notes.append(say("Its L-skewness, t3, is drawn towards that of long river records."))
    if fit.effective_draws and (fit.distribution != AVERAGE or analysis.settings.has_priors):
        notes.append(say("Effective draws: {draws:,}.", draws=fit.effective_draws))
    return [
        Heading(say("{design}: {fit}", design=design, fit=describe_fit(fit))),
        design_table(analysis, fit),
        Notes(notes),
    ]


def flow_blocks(analysis: Analysis) -> list[Block]:
    return tables.flow_blocks(analysis.flows, analysis.life, terms_of(analysis.record).value)


def tail_type_blocks(types: Mapping[str, float | None] | None) -> list[Block]:
    if not types:
        return []
    rows = [
        [name, say("failed") if value is None else figure(value)] for name, value in types.items()
    ]
    notes = [say("Castillo's criterion, for a two-parameter curve of each type; lower is better.")]
    if "bounded" not in types:
        notes.append(say("A bounded tail is tried only when an upper bound is given."))
    table = Table([say("Type"), say("Criterion")], rows, "lr", 0)
    return [Heading(say("Types of tail")), table, Notes(notes)]


def extra_blocks(analysis: Analysis) -> list[Block]:
    """What --all-limits and --tail-types add."""
    others = [fit for fit in analysis.fits if fit.interval and fit is not analysis.selected]
    blocks = [block for fit in others for block in design_blocks(analysis, fit)]
    return blocks + tail_type_blocks(analysis.tail_types)


def history_blocks(analysis: Analysis) -> list[Block]:
    """What is used beyond exact gauged values."""
    lines = []
    if (known := analysis.history) is not None:
        lines.append(
            say(
                "With history, {years} years ({first}-{last}). Historic peaks: {historic}. Years "
                "known only within bounds: {bounded}.",
                years=known.n,
                first=int(known.years[0]),
                last=int(known.years[-1]),
                historic=int(known.historic.sum()),
                bounded=int((~known.exact).sum()),
            )
        )
    if (floor := analysis.settings.censor_below) is not None:
        lines.append(
            say(
                "Values under {floor} ({count} of them) count only as being under it.",
                floor=number(floor, 8),
                count=int((analysis.record.values < floor).sum()),
            )
        )
    return [Notes(lines)] if lines else []


def fit_blocks(analysis: Analysis) -> list[Block]:
    selected = analysis.selected
    return [
        Heading(analysis.station, level=1),
        Paragraph(tables.describe_record(analysis.record)),
        *history_blocks(analysis),
        *comparison_blocks(analysis),
        *(design_blocks(analysis, selected) if selected else []),
        *flow_blocks(analysis),
        *extra_blocks(analysis),
        Warnings(analysis.warnings),
    ]


def fit_view(analysis: Analysis) -> View:
    return View(
        "fit",
        analysis.settings.to_dict(),
        payload=lambda: {"stations": [analysis.to_dict()]},
        rows=analysis.to_rows,
        blocks=partial(fit_blocks, analysis),
        warnings=analysis.warnings,
        draw_on=None if analysis.reason else partial(draw_frequency, analysis=analysis),
        design_rows=analysis.design_rows,
    )
