"""One station's trend analysis, as `trend` prints it."""

from __future__ import annotations

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.methods.screening.view import p_text
from hydrofreq.methods.trend import plots, wording
from hydrofreq.methods.trend.model.curves import FORMS
from hydrofreq.methods.trend.result import TrendAnalysis, TrendFit
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record, flow_blocks, titled


def forms_table(
    analysis: TrendAnalysis, in_full: bool = False, caption: str | None = None
) -> Table:
    """AICc for every fit, and the likelihood ratio of each form's best."""
    fits = {(fit.distribution, fit.model): fit for fit in analysis.fits}
    families = list(dict.fromkeys(family for family, _ in analysis.settings.kinds))

    def score(fit: TrendFit) -> str:
        return ABSENT if fit.aicc is None or fit.objection else f"{fit.aicc:.1f}"

    rows = []
    for form in FORMS:
        found = analysis.tests.get(form)
        test = [f"{found.deviance:.2f}", p_text(found.p_value)] if found else [ABSENT] * 2
        name = capitalised(wording.FORM_TITLES[form]) if in_full else form
        scores = [score(fits[family, form]) for family in families]
        rows.append([name, *scores, *(test if FORMS[form] else ["", ""])])
    columns = [
        say("Form"),
        *(f"AICc {wording.SHORT_NAMES[family]}" for family in families),
        say("Deviance"),
        "p",
    ]
    marked = list(FORMS).index(analysis.selected.model)
    return Table(columns, rows, "l" + "r" * (len(columns) - 1), marked, caption=caption)


def unused_fits(analysis: TrendAnalysis) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for fit in analysis.fits:
        if why := fit.reason or fit.objection:
            name = f"{wording.SHORT_NAMES[fit.distribution]} {fit.model}"
            by_reason.setdefault(why, []).append(name)
    return [
        say("Not used, as {why}: {fits}.", why=why, fits=", ".join(names))
        for why, names in by_reason.items()
    ]


def design_table(analysis: TrendAnalysis, caption: str | None = None) -> Table:
    """The answer, and beside it the stationary fit or the best changing one."""
    digits, floods = wording.digits_of(analysis), analysis.design_floods
    event = terms_of(analysis.record, analysis.settings.minima).event
    other, title = analysis.stationary, say("Stationary")
    if analysis.selected is analysis.stationary:
        other, title = analysis.changing, say("If changing")
    parts = 3 if analysis.selected.interval else 1
    limits = [say("Lower"), say("Upper")][: parts - 1]
    columns = [say("Return period"), titled(event, analysis.record.unit), *limits, title, *limits]
    rows = [
        [
            number(one.return_period),
            *(figure(value, digits) for flood in (one, beside) for value in flood[1 : parts + 1]),
        ]
        for one, beside in zip(floods, other.design_floods, strict=True)
    ]
    quoted = headline(analysis.settings.return_periods) if len(rows) > 1 else None
    return Table(columns, rows, "r" * len(columns), caption=caption, headline=quoted)


def design_title(analysis: TrendAnalysis, in_full: bool = False) -> str:
    design = terms_of(analysis.record, analysis.settings.minima).design
    fit = wording.describe_fit(analysis.selected, in_full)
    return say("{design} {where}: {fit}", design=design, where=wording.where(analysis), fit=fit)


def change_blocks(analysis: TrendAnalysis, in_full: bool = False) -> list[Block]:
    fit = wording.describe_fit(analysis.changing, in_full)
    title = say("The change: {fit}", fit=fit)
    if analysis.selected is analysis.stationary:
        title = say("If changing: {fit}", fit=fit)
    ratios = [
        wording.describe_ratio(analysis, *item) for item in analysis.probability_ratios.items()
    ]
    return [Heading(title), Facts(wording.describe_change(analysis)), Notes(ratios)]


def asked_blocks(analysis: TrendAnalysis) -> list[Block]:
    """The given values' return periods, and the design life."""
    value = terms_of(analysis.record, analysis.settings.minima).value
    blocks = flow_blocks(analysis.flows, value=value)
    if not (years := analysis.sample.life_years):
        return blocks
    title = say("Design life, {first}-{last}", first=years[0], last=years[-1])
    digits, unit = wording.digits_of(analysis), analysis.record.unit
    parts = 3 if analysis.selected.interval else 1
    limits = [say("Lower"), say("Upper")][: parts - 1]
    levels = [
        [percent(risk), *(figure(part, digits) for part in level[:parts])]
        for risk, level in analysis.life_levels.items()
    ]
    columns = [say("Risk over the life"), titled(say("design life level"), unit), *limits]
    blocks += [Heading(title), Table(columns, levels, "r" * len(columns), caption=title)]
    if risks := [
        [number(flow, 8), *map(percent, risk[:parts])] for flow, risk in analysis.life_risks.items()
    ]:
        columns = [titled(value, unit), say("Risk over the life"), *limits]
        caption = say("Risk of the given values over the design life")
        blocks.append(Table(columns, risks, "r" * len(columns), caption=caption))
    return blocks


def trend_blocks(analysis: TrendAnalysis) -> list[Block]:
    family = wording.SHORT_NAMES[analysis.stationary.distribution]
    advice = say("[[hydrofreq fit]] averages several families, and may differ.")
    if not analysis.clear:
        advice = say(
            "[[hydrofreq fit]] averages several families, and may differ; without clear change, "
            "prefer its answer."
        )
    beside = say("The stationary fit is {family} by maximum likelihood.", family=family)
    return [
        Heading(analysis.station, level=1),
        Paragraph(describe_record(analysis.record)),
        Paragraph(wording.describe_answer(analysis), answer=True),
        Heading(design_title(analysis)),
        design_table(analysis),
        Notes([joined([*wording.describe_limits(analysis), beside, advice], " ")]),
        *change_blocks(analysis),
        Heading(say("Forms compared (lower AICc is better)")),
        forms_table(analysis),
        Notes([wording.describe_test(), *unused_fits(analysis)]),
        *_other_limits(analysis),
        *asked_blocks(analysis),
        Warnings(analysis.warnings),
    ]


def _other_limits(analysis: TrendAnalysis) -> list[Block]:
    if not analysis.settings.all_limits:
        return []
    quoted, digits = headline(analysis.settings.return_periods), wording.digits_of(analysis)
    rows = [
        [wording.describe_fit(fit), *(figure(one, digits) for one in fit.design_floods[quoted][1:])]
        for fit in analysis.fits
        if fit.design_floods
    ]
    title = say("{period}-year", period=number(analysis.settings.return_periods[quoted]))
    return [
        Heading(say("Every fit")),
        Table([say("Fit"), title, say("Lower"), say("Upper")], rows, "lrrr"),
    ]


def trend_view(analysis: TrendAnalysis) -> View:
    return View(
        "trend",
        analysis.settings.to_dict(),
        payload=lambda: {"stations": [analysis.to_dict()]},
        rows=analysis.to_rows,
        blocks=lambda: trend_blocks(analysis),
        warnings=analysis.warnings,
        draw=lambda figure: plots.draw_trend(figure, analysis),
        draw_on=lambda axes: plots.draw_quantiles(axes, analysis),
        design_rows=analysis.design_rows,
    )
