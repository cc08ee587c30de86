"""A grid as a report shows it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from hydrofreq.core.digits import digits_for, number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.methods.grid import view
from hydrofreq.render.document import Block, Facts, Notes, Plot, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hydrofreq.methods.grid.result import CellsResult


def _draw(result: CellsResult, figure: Figure) -> None:
    view.draw_map(result, figure.subplots())


def grid_section(result: CellsResult) -> Section:
    settings, totals, field = result.settings, result.totals, result.field
    terms, position = field.terms(settings.minima), headline(result.return_periods)
    named = {"period": number(result.return_periods[position]), "event": terms.event}
    answer: str = say("No cell could be fitted.")
    lead: list[Block] = []
    if totals.fitted:
        least, most = totals.least[position], totals.most[position]
        digits = digits_for([least, most])
        answer = say(
            "The {period}-year {event} ranges from {least} to {most} across the cells.",
            least=number(least, digits),
            most=f"{number(most, digits)} {field.unit or ''}".strip(),
            **named,
        )
        lead = [
            view.range_table(result, view.range_title(result)),
            Plot(partial(_draw, result), say("The {period}-year {event} in each cell", **named)),
        ]
    facts = [
        (say("Values"), view.describe_values(field, settings.minima)),
        (say("Cells"), view.describe_cells(totals)),
    ]
    method = say(
        "Each cell's annual extremes were fitted on their own, with the {method}. Nothing is "
        "shared between neighbours, so part of the difference between them is sampling error. "
        "The years are taken to be independent and alike.",
        method=view.describe_method(settings),
    )
    return Section(
        terms.design,
        answer,
        lead,
        [Facts(facts), Notes(view.limit_notes(settings))],
        result.warnings,
        [method],
        ["hosking1997"] if settings.method == "lmom" else [],
    )
