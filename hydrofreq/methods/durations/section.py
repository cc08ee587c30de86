"""Several durations as a report shows them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hydrofreq.core.digits import figure, number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.durations import view
from hydrofreq.methods.durations.names import season_note
from hydrofreq.methods.durations.plots import draw_curves
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.render.document import Block, Plot, Section, Table
from hydrofreq.render.tables import amount, duration_in_words, titled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_WITH_LIMITS = 3


def durations_section(result: DurationAnalysis) -> Section:
    def draw(page: Figure) -> None:
        draw_curves(page.subplots(), result)

    station = result.station
    caption = say("{design} at {station}", design=view.shared_terms(result).design, station=station)
    full = view.design_blocks(result, say("{design}, with their limits", design=caption))
    lead: list[Block] = []
    if full:
        legend = say("The frequency curve of each duration at {station}", station=station)
        lead = [_by_duration(result, caption), *full[1:], Plot(draw, legend)]
    evidence = [view.fit_table(result, say("The curve used for each duration")), *full[:1]]
    parts = [analysis._section() for analysis in result.analyses]
    windows = say(
        "For each duration a window was moved through the record one time step at a time, and "
        "each year's extreme was taken. A window lies wholly inside its year or season, and one "
        "with a gap is not used. Each duration was then fitted on its own."
    )
    return Section(
        station,
        _answer(result),
        lead,
        [*evidence, *view.further_blocks(result)],
        result.warnings,
        [windows, *dict.fromkeys(text for part in parts for text in part.method)],
        list(dict.fromkeys(key for part in parts for key in part.references)),
    )


def _by_duration(result: DurationAnalysis, caption: str) -> Table:
    """A column for each duration, with the limits beside each estimate where there is room."""
    periods = result.settings.return_periods
    columns = {say("Return period"): [number(period) for period in periods]}
    for one in result.analyses:
        if one.selected and one.record.duration:
            digits, cells = one.record.digits, []
            for flood in one.selected.design_floods:
                estimate, lower, upper = (figure(value, digits) for value in flood[1:])
                if one.selected.interval and len(result.analyses) <= _MOST_WITH_LIMITS:
                    span = say("{first} to {last}", first=lower, last=upper)
                    estimate = f"{estimate} ({span})"
                cells.append(estimate)
            columns[titled(duration_in_words(one.record.duration), one.record.unit)] = cells
    rows = list(zip(*columns.values(), strict=True))
    align = "r" * len(columns)
    return Table(list(columns), rows, align, caption=caption, headline=headline(periods))


def _answer(result: DurationAnalysis) -> str:
    periods = result.settings.return_periods
    chosen = headline(periods)
    values = [
        say(
            "{estimate} over {duration}",
            estimate=amount(one.selected.design_floods[chosen].estimate, one.record),
            duration=duration_in_words(one.record.duration),
        )
        for one in result.analyses
        if one.selected and one.record.duration
    ]
    if not values:
        return say("No curve could be selected for this record; the warnings say why.")
    answer = say(
        "The {period}-year {event} at {station} is {values}.",
        period=number(periods[chosen]),
        event=view.shared_terms(result).event,
        station=result.station,
        values=joined(values),
    )
    return joined(filter(None, [answer, season_note(result.analyses[0].record)]), " ")
