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
from hydrofreq.render.document import Plot, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def durations_section(result: DurationAnalysis) -> Section:
    def draw(page: Figure) -> None:
        draw_curves(page.subplots(), result)

    station = result.station
    caption = say("{design} at {station}", design=view.shared_terms(result).design, station=station)
    lead = view.design_blocks(result, caption)
    if lead:
        lead.append(
            Plot(draw, say("The frequency curve of each duration at {station}", station=station))
        )
    evidence = view.fit_table(result, say("The curve used for each duration"))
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
        [evidence, *view.further_blocks(result)],
        result.warnings,
        [windows, *dict.fromkeys(text for part in parts for text in part.method)],
        list(dict.fromkeys(key for part in parts for key in part.references)),
    )


def _answer(result: DurationAnalysis) -> str:
    periods = result.settings.return_periods
    chosen = headline(periods)
    values = [
        say(
            "{estimate} over {duration}",
            estimate=f"{figure(one.selected.design_floods[chosen].estimate, one.record.digits)} "
            f"{one.record.unit or ''}".strip(),
            duration=one.record.duration,
        )
        for one in result.analyses
        if one.selected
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
