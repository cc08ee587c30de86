"""A neighbour study, as Tables 5.7 to 5.14 of Domínguez Esquivel (1995)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.region.neighbours.result import CONTENDERS, BestPair, NeighbourStudy
from hydrofreq.presentation.stations import STATION
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Paragraph
from hydrofreq.render.figures import INK, draw_observed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAIR, _BEST = Column("pair", say("Pair"), Kind.COUNT), Column("best", say("Best"))
_COMMON = Column("n_common", "n", Kind.COUNT, full_title=say("Common years"))
_CORRELATION = Column("correlation", "r", Kind.SCORE, digits=2, full_title=say("Correlation"))
_SHORT_NAMES = {name: "bev11" if "bev11" in name else name.split()[1] for name in CONTENDERS}
_BY_FIT = [Column(name, short, Kind.VALUE) for name, short in _SHORT_NAMES.items()]
_LEGEND = say("bev11: the joint fit by maximum entropy. mom, ml, pome: Gumbel, fitted alone.")


class NeighbourView(View[NeighbourStudy], shows=NeighbourStudy):
    command = "region"
    of_one_record = False

    def title(self) -> str:
        return say("Neighbours")

    def report_title(self) -> str:
        return say("Neighbouring stations")

    def what_was_read(self) -> list[Part]:
        study = self.result
        counts = say(
            "Pairs: {pairs}. Stations paired: {paired} of {count}.",
            pairs=len(study.pairs),
            paired=len(study.stations),
            count=len(study.stations) + len(study.unpaired),
        )
        return [Paragraph(counts)]

    def answer(self) -> str:
        return say(
            "Fitting a station jointly with its neighbour follows the record more closely than "
            "fitting it alone at {closer} of the {paired} stations that have a neighbour.",
            closer=self.result.wins()["by_station"][CONTENDERS[0]],
            paired=len(self.result.stations),
        )

    def lead(self) -> list[Part]:
        if not self.result.pairs:
            return []
        if not self.in_report:
            return [self._shares(), self._errors(), self._selection(), *self._parameters()]
        columns = [
            STATION,
            Column("neighbour", say("Neighbour")),
            _COMMON,
            _CORRELATION,
            Column("closer", say("Closer fit")),
        ]
        return [
            Table(
                columns,
                list(map(_station_row, self.result.stations)),
                say("Each station's best neighbour"),
            ),
            self.plot(say("How closely each station is fitted with and without its neighbour")),
        ]

    def evidence(self) -> Iterator[Part]:
        for title, noun, failures in (
            (say("Pairs that could not be fitted"), say("Pair"), self.result.failed_pairs),
            (say("Stations without a neighbour"), say("Station"), self.result.unpaired),
        ):
            rows = [{"station": one.station, "reason": one.reason} for one in failures]
            yield Table([Column("station", noun), Column("reason", say("Reason"))], rows, title)

    def _shares(self) -> Table:
        rows: list[Row] = [{"fit": name} for name in CONTENDERS]
        columns = [Column("fit", say("Fit"))]
        for key, title in (("by_station", say("Stations")), ("by_pair", say("Places in pairs"))):
            wins = self.result.wins()[key]
            columns += [
                Column(key, title, Kind.COUNT),
                Column(f"share_{key}", say("Share"), Kind.PROBABILITY),
            ]
            for row, count in zip(rows, wins.values(), strict=True):
                row |= {key: count, f"share_{key}": count / sum(wins.values())}
        note = say(
            "A station counts once, in its best pair; under places, once in every pair. "
            "Winning shows a closer fit to these years, not a better design value."
        )
        return Table(
            columns, rows, say("How often each method has the least standard error"), [note]
        )

    def _by_pair(self, value: Callable[[Fit], float | None], own_digits: bool) -> Iterator[Row]:
        """Two rows for each pair; what belongs to the pair stands in the first."""
        for number, pair in enumerate(self.result.pairs, 1):
            for one, shared in zip(pair.stations, (vars(pair) | {"pair": number}, {}), strict=True):
                row = {"station": one.station, "best": _SHORT_NAMES[one.selected.name]}
                digits = {"digits": one.digits} if own_digits else {}
                yield shared | row | digits | {fit.name: value(fit) for fit in one.fits}

    def _errors(self) -> Table:
        return Table(
            [
                _PAIR,
                STATION,
                _COMMON,
                _CORRELATION,
                Column("m", "m", Kind.SCORE, digits=2),
                *_BY_FIT,
                _BEST,
            ],
            list(self._by_pair(lambda fit: fit.standard_error, own_digits=False)),
            say("Standard errors of fit, and the selection in each pair"),
            [say("n: common years. r: correlation. {legend}", legend=_LEGEND)],
        )

    def _parameters(self) -> list[Table]:
        locations = self._by_pair(lambda fit: fit.parameters["loc"], own_digits=True)
        scales = self._by_pair(lambda fit: fit.parameters["scale"], own_digits=True)
        columns = [_PAIR, STATION, *_BY_FIT]
        return [
            Table(columns, [*locations], say("Locations")),
            Table(columns, [*scales], say("Scales")),
        ]

    def _selection(self) -> Table:
        numbers = {pair: number for number, pair in enumerate(self.result.pairs, 1)}
        columns = [
            STATION,
            _PAIR,
            Column("joint_error", say("SE bev11"), Kind.VALUE),
            Column("own_error", say("SE alone"), Kind.VALUE),
            Column("method", say("By")),
            _BEST,
            Column("loc", "loc", Kind.VALUE),
            Column("scale", "scale", Kind.VALUE),
            Column("q100", say("100-year"), Kind.VALUE),
        ]
        rows = [_station_row(best) | {"pair": numbers[best.pair]} for best in self.result.stations]
        note = say(
            "Each station is judged in the pair with the strongest evidence of "
            "correlation, on that pair's common years: standard errors of different years "
            "cannot be compared."
        )
        return Table(columns, rows, say("Selection for each station"), [note])

    def settings(self) -> Row:
        return {}

    def payload(self) -> Row:
        return {"neighbours": self.result.to_dict()}

    def can_draw(self) -> bool:
        return bool(self.result.stations)

    def draw_on(self, axes: Axes) -> None:
        rows = map(_station_row, self.result.stations)
        points = [(row["correlation"], row["joint_error"], row["own_error"]) for row in rows]
        correlation, joint, alone = np.array(points, float).T
        draw_observed(axes, correlation, joint / alone)
        axes.axhline(1, color=INK, lw=0.8, ls="--")
        axes.set_xlabel(say("Correlation with the neighbour"))
        axes.set_ylabel(say("Standard error of fit, joint over best alone"))
        axes.set_title(say("Below the line, the joint fit is the closer"))

    def methods(self) -> list[Method]:
        method = say(
            "Each pair's common years were fitted by a bivariate Gumbel distribution, by maximum "
            "entropy, and each station's by the Gumbel distribution alone (Domínguez Esquivel, "
            "1995). A closer fit to those years does not show a better design value."
        )
        return [Method(method, ["dominguez1995"])]


def _station_row(best: BestPair) -> Row:
    comparison = best.comparison
    chosen, alone = comparison.selected, comparison.best_alone
    return best.to_dict() | {
        **chosen.parameters,
        "correlation": best.pair.correlation,
        "joint_error": comparison.fits[0].standard_error,
        "own_error": alone.standard_error,
        "method": alone.method,
        "best": _SHORT_NAMES[chosen.name],
        "closer": say("alone") if chosen is alone else say("joint"),
        "q100": chosen.q100,
        "digits": comparison.digits,
    }
