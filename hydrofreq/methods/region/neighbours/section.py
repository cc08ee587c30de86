"""A neighbour study, as a report shows it."""

from __future__ import annotations

from hydrofreq.core.messages import say
from hydrofreq.methods.region.neighbours.result import (
    CONTENDERS,
    NeighbourStudy,
)
from hydrofreq.methods.region.neighbours.view import draw_errors, unpaired_blocks
from hydrofreq.render.document import (
    Block,
    Plot,
    Section,
    Table,
)


def neighbours_section(study: NeighbourStudy) -> Section:
    answer = say(
        "Fitting a station jointly with its neighbour follows the record more closely than fitting "
        "it alone at {closer} of the {paired} stations that have a neighbour.",
        closer=study.wins()["by_station"][CONTENDERS[0]],
        paired=len(study.stations),
    )
    rows = [
        [
            best.comparison.station,
            best.neighbour,
            str(best.pair.n_common),
            f"{best.pair.correlation:.2f}",
            say("joint") if best.comparison.selected.distribution == "bev11" else say("alone"),
        ]
        for best in study.stations
    ]
    columns = [
        say("Station"),
        say("Neighbour"),
        say("Common years"),
        say("Correlation"),
        say("Closer fit"),
    ]
    lead: list[Block] = [
        Table(columns, rows, "llrrl", caption=say("Each station's best neighbour")),
        Plot(
            lambda page: draw_errors(page.subplots(), study),
            say("How closely each station is fitted with and without its neighbour"),
        ),
    ]
    method = say(
        "Each pair's common years were fitted by a bivariate Gumbel distribution, by maximum "
        "entropy, and each station's by the Gumbel distribution alone (Domínguez Esquivel, 1995). "
        "A closer fit to those years does not show a better design value."
    )
    return Section(
        say("Neighbouring stations"),
        answer,
        lead if rows else (),
        unpaired_blocks(study),
        study.warnings,
        [method],
        ["dominguez1995"],
    )
