"""Several durations in one table."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import risk
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import Terms, capitalised, terms_of
from hydrofreq.fitting.names import describe_fit, describe_limits, describe_priors
from hydrofreq.methods.durations.names import season_note, statistic_name
from hydrofreq.methods.durations.plots import draw_curves
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.methods.durations.volumes import volume_scale
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.view import extra_blocks, flow_blocks
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record, risk_title, titled


def durations_view(result: DurationAnalysis) -> View:
    answered = any(analysis.selected for analysis in result.analyses)
    return View(
        "fit",
        result.settings.to_dict(),
        payload=result.to_dict,
        rows=result.to_rows,
        blocks=partial(_blocks, result),
        warnings=result.warnings,
        failures=[
            joined([str(one.record.duration), one.reason], ": ")
            for one in result.analyses
            if one.reason
        ],
        draw_on=partial(draw_curves, result=result) if answered else None,
        design_rows=result.design_rows,
    )


def shared_terms(result: DurationAnalysis) -> Terms:
    return terms_of(replace(result.analyses[0].record, duration=None), result.settings.minima)


def _blocks(result: DurationAnalysis) -> list[Block]:
    return [
        Heading(result.station, level=1),
        Paragraph(describe_record(replace(result.analyses[0].record, duration=None))),
        Heading(say("Fits")),
        fit_table(result),
        Heading(shared_terms(result).design),
        *design_blocks(result),
        *further_blocks(result),
        Warnings(result.warnings),
    ]


def fit_table(result: DurationAnalysis, caption: str | None = None) -> Table:
    rows = [
        [
            str(one.record.duration),
            str(one.record.n),
            capitalised(describe_fit(one.selected)) if one.selected else say("none selected"),
        ]
        for one in result.analyses
    ]
    return Table([say("Duration"), say("Years"), say("Curve")], rows, "rrl", caption=caption)


def design_blocks(result: DurationAnalysis, caption: str | None = None) -> list[Block]:
    rows = [row for analysis in result.analyses for row in _design_rows(result, analysis)]
    if not rows:
        return []
    columns = [title for title in rows[0] if any(row[title] != ABSENT for row in rows)]
    cells = [[row[title] for title in columns] for row in rows]
    record = result.analyses[0].record
    notes = [
        say("Each value is a total over its duration.")
        if record.quantity == "rain"
        else say("Each value is a mean over its duration."),
        season_note(record),
        *dict.fromkeys(
            note
            for fit in filter(None, (one.selected for one in result.analyses))
            # The table has no column of expected-probability values to explain.
            for note in (
                *describe_limits(replace(fit, diagnostics=None)),
                *describe_priors(fit, result.settings),
            )
        ),
    ]
    table = Table(columns, cells, "r" * len(columns), caption=caption)
    return [table, Notes([note for note in notes if note])]


def _design_rows(result: DurationAnalysis, analysis: Analysis) -> list[dict[str, str]]:
    record, life = analysis.record, result.settings.life
    scale, digits = volume_scale(record), record.digits
    terms = shared_terms(result)
    rows = []
    for flood in analysis.selected.design_floods if analysis.selected else ():
        name = statistic_name(record, result.settings.minima, flood.return_period)
        row: dict[str, str] = {
            say("Duration"): str(record.duration),
            say("Return period"): number(flood.return_period),
            say("Name"): name or ABSENT,
            titled(terms.value, record.unit): figure(flood.estimate, digits),
            say("Lower"): figure(flood.lower, digits),
            say("Upper"): figure(flood.upper, digits),
        }
        if scale:
            row[titled(say("volume"), scale.unit)] = figure(scale.of(flood.estimate), digits)
        if life:
            row[risk_title(life)] = percent(risk(flood.aep, life))
        rows.append(row)
    return rows


def further_blocks(result: DurationAnalysis) -> list[Block]:
    """What --flow, --all-limits and --tail-types add, under each duration."""
    blocks: list[Block] = []
    for analysis in result.analyses:
        if own := [*flow_blocks(analysis), *extra_blocks(analysis)]:
            blocks += [Heading(say("Duration {duration}", duration=analysis.record.duration)), *own]
    return blocks
