"""Many stations' trend analyses: a row for each."""

from __future__ import annotations

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.screening.view import p_text
from hydrofreq.methods.stations import failure_blocks
from hydrofreq.methods.trend import plots, wording
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE
from hydrofreq.methods.trend.result import TrendAnalysis, TrendStudy
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View


def describe_study(study: TrendStudy) -> str:
    clear = [one for one in study.analysed if one.clear]
    rising = sum(one.median_change > 0 for one in clear)
    return say(
        "Change is clear at {clear} of {count} stations: rising at {rising}, and falling at "
        "{falling}.",
        clear=len(clear),
        count=len(study.analysed),
        rising=rising,
        falling=len(clear) - rising,
    )


def study_table(study: TrendStudy, in_full: bool = False, caption: str | None = None) -> Table:
    quoted = headline(study.settings.return_periods)
    units = {one.record.unit for one in study.analysed}

    def row(one: TrendAnalysis | FailedStation) -> list[str]:
        if isinstance(one, FailedStation):
            return [one.station, ABSENT, say("failed"), *[ABSENT] * 5, ""]
        floods = (*one.design_floods[quoted][1:], one.stationary.design_floods[quoted].estimate)
        form = wording.FORM_TITLES[one.selected.model] if in_full else one.selected.model
        figures = [figure(value, wording.digits_of(one)) for value in floods]
        at, unit = number(one.at), one.record.unit or ""
        return [one.station, p_text(one.q_value), form, at, *figures, unit]

    period = say("{period}-year", period=number(study.settings.return_periods[quoted]))
    columns = [say("Station"), "q", say("Form"), say("At"), period, say("Lower"), say("Upper")]
    columns += [say("Stationary"), say("Unit")]
    width = len(columns) - (len(units) < 2)
    rows = [row(one)[:width] for one in study.stations]
    return Table(columns[:width], rows, "lrlrrrrrl"[:width], caption=caption)


def study_notes(study: TrendStudy) -> list[str]:
    notes = [
        say(
            "Clear means q < {rate:g}, so that on average at most {share} of the changes found "
            "are chance. A station that passes alone may not pass among many.",
            rate=SIGNIFICANCE,
            share=percent(SIGNIFICANCE),
        )
    ]
    units = {one.record.unit for one in study.analysed}
    if len(units) == 1 and (unit := units.pop()):
        notes.append(say("Values are in {unit}.", unit=unit))
    return notes + [line for one in study.analysed[:1] for line in wording.describe_limits(one)]


def study_blocks(study: TrendStudy) -> list[Block]:
    notes = [
        *study_notes(study),
        say(
            "Stationary is the best stationary fit by maximum likelihood. [[hydrofreq region]] "
            "averages several families, and may differ; without clear change, prefer its answer."
        ),
    ]
    settings = study.settings
    if settings.flows or settings.life or settings.all_limits or settings.versus is not None:
        notes.append(say("The rest of what was asked is in JSON and CSV output."))
    return [
        Heading(say("Trends"), level=1),
        Paragraph(describe_study(study), answer=True),
        study_table(study),
        Notes(notes),
        *failure_blocks(study.failed),
    ]


def study_view(study: TrendStudy) -> View:
    return View(
        "trend",
        study.settings.to_dict(),
        payload=lambda: {"stations": (station.to_dict() for station in study.stations)},
        rows=study.to_rows,
        blocks=lambda: study_blocks(study),
        warnings=study.warnings,
        failures=[station.reason for station in study.failed],
        draw_on=lambda axes: plots.draw_changes(axes, study),
        design_rows=lambda: (row for one in study.analysed for row in one.design_rows()),
    )
