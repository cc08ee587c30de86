"""The result of a neighbour study, and its forms as a JSON object and tidy rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation
from hydrofreq.core.rows import JsonFields, Row, row_of
from hydrofreq.fitting import scores
from hydrofreq.fitting.bivariate.margins import OWN_METHODS
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.region.neighbours.search import evidence
from hydrofreq.methods.result import Result

CONTENDERS = ("bev11 pome", *(f"gumbel {method}" for method in OWN_METHODS))

_COLUMNS = (
    *("station", "status", "unit", "neighbour", "best_pair", "n_common", "correlation", "m"),
    *("distribution", "method", "selected", "loc", "scale", "standard_error", "q100", "reason"),
)


@dataclass(frozen=True, eq=False)
class StationComparison:
    """One station's `CONTENDERS`, all fitted and scored on the common years of one pair."""

    station: str
    unit: str | None
    fits: tuple[Fit, ...]
    digits: int

    @property
    def selected(self) -> Fit:
        return self.fits[scores.ranked(self.fits, "se")[0]]

    @property
    def best_alone(self) -> Fit:
        return self.fits[1 + scores.ranked(self.fits[1:], "se")[0]]

    def to_dict(self) -> Row:
        names = ("distribution", "method", "parameters", "standard_error", "q100")
        fits = [row_of(fit, *names) for fit in self.fits]
        selected = self.selected.identity
        return {"station": self.station, "unit": self.unit, "selected": selected, "fits": fits}


@dataclass(frozen=True, eq=False)
class FittedPair(JsonFields):
    """Two stations, with BEV11 fitted by maximum entropy to their common years."""

    stations: tuple[StationComparison, StationComparison]
    n_common: int
    correlation: float
    m: float
    zmin: float | None

    @property
    def evidence(self) -> float:
        return float(evidence(np.asarray(self.correlation), self.n_common))


@dataclass(frozen=True)
class BestPair:
    """A station as it is judged: within its best pair, on that pair's years alone."""

    pair: FittedPair
    side: int

    @property
    def comparison(self) -> StationComparison:
        return self.pair.stations[self.side]

    @property
    def neighbour(self) -> str:
        return self.pair.stations[1 - self.side].station

    def to_dict(self) -> Row:
        entry = {name: value for name, value in self.comparison.to_dict().items() if name != "fits"}
        return entry | {"neighbour": self.neighbour, "n_common": self.pair.n_common}


@dataclass(frozen=True, eq=False, repr=False)
class NeighbourStudy(Result):
    """Every station is in `stations` or in `unpaired`. `failed_pairs` go by both their names."""

    pairs: tuple[FittedPair, ...]
    stations: tuple[BestPair, ...]
    unpaired: tuple[FailedStation, ...]
    failed_pairs: tuple[FailedStation, ...]
    warnings: tuple[Notice, ...]

    def wins(self) -> dict[str, dict[str, int]]:
        """How often each method is selected: counting a station in each of its pairs, and once."""
        comparisons = {
            "by_pair": [comparison for pair in self.pairs for comparison in pair.stations],
            "by_station": [best.comparison for best in self.stations],
        }
        counts = {
            key: Counter(c.selected.name for c in group) for key, group in comparisons.items()
        }
        return {key: {name: count[name] for name in CONTENDERS} for key, count in counts.items()}

    def to_dict(self) -> Row:
        return row_of(self, *vars(self)) | {"wins": self.wins()}

    def to_rows(self) -> Iterator[Row]:
        """A row for each pair, station and fit; and one for each failure, with its reason."""
        judged = {best.comparison for best in self.stations}
        for pair in self.pairs:
            for comparison, other in (pair.stations, pair.stations[::-1]):
                known = vars(pair) | vars(comparison) | {"status": "ok", "neighbour": other.station}
                known["best_pair"], selected = comparison in judged, comparison.selected
                for fit in comparison.fits:
                    row = known | vars(fit) | dict(fit.parameters) | {"selected": fit is selected}
                    yield {name: row[name] for name in _COLUMNS}
        for failure in (*self.failed_pairs, *self.unpaired):
            yield dict.fromkeys(_COLUMNS) | failure.to_dict()
