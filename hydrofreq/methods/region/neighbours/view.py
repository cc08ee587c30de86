"""A neighbour study, as Tables 5.7 to 5.14 of Domínguez Esquivel (1995)."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import figure, percent
from hydrofreq.core.messages import say
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.region.neighbours.result import (
    CONTENDERS,
    FittedPair,
    NeighbourStudy,
    StationComparison,
)
from hydrofreq.render.document import (
    Block,
    Heading,
    Notes,
    Paragraph,
    Table,
    View,
    Warnings,
)
from hydrofreq.render.figures import INK, draw_observed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _short(fit: Fit) -> str:
    return "bev11" if fit.distribution == "bev11" else fit.method


_TITLES = ("bev11", *(name.split()[1] for name in CONTENDERS[1:]))
_LEGEND = say("bev11: the joint fit by maximum entropy. mom, ml, pome: Gumbel, fitted alone.")


def _by_pair(
    study: NeighbourStudy,
    of_pair: Callable[[FittedPair], list[str]],
    of_station: Callable[[StationComparison], list[str]],
) -> list[list[str]]:
    """Two rows for each pair; what belongs to the pair stands in the first."""
    rows = []
    for number, pair in enumerate(study.pairs, 1):
        (first, second), shared = pair.stations, of_pair(pair)
        rows.append([str(number), first.station, *shared, *of_station(first)])
        rows.append(["", second.station, *[""] * len(shared), *of_station(second)])
    return rows


def _share_blocks(study: NeighbourStudy) -> list[Block]:
    wins = study.wins()
    rows = [[name] for name in CONTENDERS]
    for counts in (wins["by_station"], wins["by_pair"]):
        for row in rows:
            row += [str(counts[row[0]]), percent(counts[row[0]] / sum(counts.values()))]
    return [
        Heading(say("How often each method has the least standard error")),
        Table(
            [say("Fit"), say("Stations"), say("Share"), say("Places in pairs"), say("Share")],
            rows,
            "lrrrr",
        ),
        Notes(
            [
                say(
                    "A station counts once, in its best pair; under places, once in every pair. "
                    "Winning shows a closer fit to these years, not a better design value."
                )
            ]
        ),
    ]


def _station_blocks(study: NeighbourStudy) -> list[Block]:
    number_of = {pair: str(number) for number, pair in enumerate(study.pairs, 1)}
    rows = []
    for best in study.stations:
        comparison = best.comparison
        alone, chosen = comparison.best_alone, comparison.selected
        errors = [figure(comparison.fits[0].standard_error), figure(alone.standard_error)]
        numbers = [*chosen.parameters.values(), chosen.q100]
        outcome = [
            alone.method,
            _short(chosen),
            *(figure(one, comparison.digits) for one in numbers),
        ]
        rows.append([comparison.station, number_of[best.pair], *errors, *outcome])
    titles = [
        say("Pair"),
        say("SE bev11"),
        say("SE alone"),
        say("By"),
        say("Best"),
        "loc",
        "scale",
        say("100-year"),
    ]
    return [
        Heading(say("Selection for each station")),
        Table([say("Station"), *titles], rows, "lrrrllrrr"),
        Notes(
            [
                say(
                    "Each station is judged in the pair with the strongest evidence of "
                    "correlation, on that pair's common years: standard errors of different years "
                    "cannot be compared."
                )
            ]
        ),
    ]


def _error_blocks(study: NeighbourStudy) -> list[Block]:
    rows = _by_pair(
        study,
        lambda pair: [str(pair.n_common), f"{pair.correlation:.2f}", f"{pair.m:.2f}"],
        lambda one: [*(figure(fit.standard_error) for fit in one.fits), _short(one.selected)],
    )
    return [
        Heading(say("Standard errors of fit, and the selection in each pair")),
        Table(
            [say("Pair"), say("Station"), "n", "r", "m", *_TITLES, say("Best")], rows, "rlrrrrrrrl"
        ),
        Notes([say("n: common years. r: correlation. {legend}", legend=_LEGEND)]),
    ]


def _parameter_table(study: NeighbourStudy, name: str) -> Table:
    rows = _by_pair(
        study,
        lambda _: [],
        lambda one: [figure(fit.parameters[name], one.digits) for fit in one.fits],
    )
    return Table([say("Pair"), say("Station"), *_TITLES], rows, "rlrrrr")


def _parameter_blocks(study: NeighbourStudy) -> list[Block]:
    return [
        Heading(say("Locations")),
        _parameter_table(study, "loc"),
        Heading(say("Scales")),
        _parameter_table(study, "scale"),
    ]


def neighbour_blocks(study: NeighbourStudy) -> list[Block]:
    """The shares first, then the tables behind them. The study's warnings are not among them."""
    paired = len(study.stations)
    counts = say(
        "Pairs: {pairs}. Stations paired: {paired} of {count}.",
        pairs=len(study.pairs),
        paired=paired,
        count=paired + len(study.unpaired),
    )
    blocks: list[Block] = [
        Heading(say("Neighbours"), level=1),
        Paragraph(counts),
    ]
    if study.pairs:
        for part in (_share_blocks, _error_blocks, _station_blocks, _parameter_blocks):
            blocks += part(study)
    return blocks + unpaired_blocks(study)


def unpaired_blocks(study: NeighbourStudy) -> list[Block]:
    blocks: list[Block] = []
    for title, noun, failures in (
        (say("Pairs that could not be fitted"), say("Pair"), study.failed_pairs),
        (say("Stations without a neighbour"), say("Station"), study.unpaired),
    ):
        if failures:
            rows = [[failure.station, failure.reason] for failure in failures]
            blocks += [Heading(title), Table([noun, say("Reason")], rows, "ll", caption=title)]
    return blocks


def draw_errors(axes: Axes, study: NeighbourStudy) -> None:
    errors = [
        (
            best.pair.correlation,
            best.comparison.fits[0].standard_error,
            best.comparison.best_alone.standard_error,
        )
        for best in study.stations
    ]
    correlation, joint, alone = np.array(errors, float).T
    draw_observed(axes, correlation, joint / alone)
    axes.axhline(1, color=INK, lw=0.8, ls="--")
    axes.set_xlabel(say("Correlation with the neighbour"))
    axes.set_ylabel(say("Standard error of fit, joint over best alone"))
    axes.set_title(say("Below the line, the joint fit is the closer"))


def neighbours_view(study: NeighbourStudy) -> View:
    return View(
        "region",
        {},
        payload=lambda: {"neighbours": study.to_dict()},
        rows=study.to_rows,
        blocks=lambda: [*neighbour_blocks(study), Warnings(study.warnings)],
        warnings=study.warnings,
        draw_on=(lambda axes: draw_errors(axes, study)) if study.stations else None,
    )
