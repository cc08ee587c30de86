"""Chapter 5 of Domínguez Esquivel (1995): BEV11 against each station's own fits, over a region."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, finite, frame
from hydrofreq.methods.pair.model.curves import PairSample
from hydrofreq.methods.pair.model.dependence import LARGEST_M
from hydrofreq.methods.pair.model.diagnostics import correlation
from hydrofreq.methods.pair.model.fitting import fit_joint
from hydrofreq.methods.pair.records import on_common_years, require_few_zeros, require_pairable
from hydrofreq.methods.pair.search import best_neighbours, evidence
from hydrofreq.methods.pair.stations import OWN_METHODS, station_trials
from hydrofreq.methods.pair.warnings import FEW_COMMON_YEARS, year_definitions
from hydrofreq.methods.single import scores
from hydrofreq.methods.single.result import Fit

if TYPE_CHECKING:
    import pandas as pd

CONTENDERS = ("bev11 pome", *(f"gumbel {method}" for method in OWN_METHODS))

_COLUMNS = (
    *("station", "status", "unit", "neighbour", "best_pair", "n_common", "correlation", "m"),
    *("distribution", "method", "selected", "loc", "scale", "standard_error", "q100", "reason"),
)
_CHANCE = 0.05


@dataclass(frozen=True, eq=False)
class Contest:
    """One station's `CONTENDERS`, all fitted and scored on the common years of one pair."""

    station: str
    unit: str | None
    fits: tuple[Fit, ...]

    @property
    def selected(self) -> Fit:
        return self.fits[scores.ranked(self.fits, "se")[0]]

    @property
    def best_alone(self) -> Fit:
        return self.fits[1 + scores.ranked(self.fits[1:], "se")[0]]

    def to_dict(self) -> Row:
        names = ("distribution", "method", "parameters", "standard_error", "q100")
        fits = [{name: getattr(fit, name) for name in names} for fit in self.fits]
        chosen = self.selected
        selected = {"distribution": chosen.distribution, "method": chosen.method}
        return {"station": self.station, "unit": self.unit, "selected": selected, "fits": fits}


@dataclass(frozen=True, eq=False)
class FittedPair:
    """Two stations, with BEV11 fitted by maximum entropy to their common years."""

    stations: tuple[Contest, Contest]
    n_common: int
    correlation: float
    m: float
    zmin: float | None

    @property
    def evidence(self) -> float:
        return float(evidence(np.asarray(self.correlation), self.n_common))

    def to_dict(self) -> Row:
        return vars(self) | {"stations": [station.to_dict() for station in self.stations]}


@dataclass(frozen=True)
class Verdict:
    """A station as it is judged: within its best pair, on that pair's years alone."""

    pair: FittedPair
    side: int

    @property
    def contest(self) -> Contest:
        return self.pair.stations[self.side]

    @property
    def neighbour(self) -> str:
        return self.pair.stations[1 - self.side].station

    def to_dict(self) -> Row:
        entry = {name: value for name, value in self.contest.to_dict().items() if name != "fits"}
        return entry | {"neighbour": self.neighbour, "n_common": self.pair.n_common}


@dataclass(frozen=True)
class NeighbourStudy:
    """Every station is in `stations` or in `unpaired`. `failed_pairs` go by both their names."""

    pairs: tuple[FittedPair, ...]
    stations: tuple[Verdict, ...]
    unpaired: tuple[FailedStation, ...]
    failed_pairs: tuple[FailedStation, ...]
    warnings: tuple[Notice, ...]

    def wins(self) -> dict[str, dict[str, int]]:
        """How often each method is selected: counting a station in each of its pairs, and once."""
        contests = {
            "by_pair": [contest for pair in self.pairs for contest in pair.stations],
            "by_station": [verdict.contest for verdict in self.stations],
        }
        counts = {key: Counter(c.selected.name for c in group) for key, group in contests.items()}
        return {key: {name: count[name] for name in CONTENDERS} for key, count in counts.items()}

    def to_dict(self) -> Row:
        parts = {name: [one.to_dict() for one in group] for name, group in vars(self).items()}
        return parts | {"wins": self.wins()}

    def to_rows(self) -> Iterator[Row]:
        """A row for each pair, station and fit; and one for each failure, with its reason."""
        best = {verdict.contest for verdict in self.stations}
        for pair in self.pairs:
            for contest, other in (pair.stations, pair.stations[::-1]):
                known = vars(pair) | vars(contest) | {"status": "ok", "neighbour": other.station}
                known["best_pair"], selected = contest in best, contest.selected
                for fit in contest.fits:
                    row = known | vars(fit) | dict(fit.parameters) | {"selected": fit is selected}
                    yield {name: row[name] for name in _COLUMNS}
        for failure in (*self.failed_pairs, *self.unpaired):
            yield dict.fromkeys(_COLUMNS) | failure.to_dict()

    def to_frame(self) -> pd.DataFrame:
        """The rows of CSV output."""
        return frame(self.to_rows())


Indices = tuple[int, int]


def analyse_neighbours(
    records: Sequence[Record], pairs: Sequence[Indices] | None = None
) -> NeighbourStudy:
    """`pairs` are positions in `records`; without them, each station gets its best neighbour.

    Stations are listed by name, so the order of `records` changes nothing.
    """
    order = sorted(
        range(len(records)),
        key=lambda i: (records[i].station, records[i].path or "", records[i].values.tolist()),
    )
    reasons: dict[int, str] = {}
    candidates: dict[int, int] = {}
    if pairs is None:
        pairs, candidates, reasons = _search(records, order)
    distinct: dict[frozenset[int], Indices] = {}
    for first, second in pairs:
        distinct.setdefault(frozenset((first, second)), (first, second))

    fitted, failures = _fit_pairs(records, list(distinct.values()))
    for indices, failure in failures.items():
        reasons.update(dict.fromkeys(indices, failure.reason))
    verdicts: dict[int, Verdict] = {}
    for indices, pair in sorted(fitted.items(), key=lambda item: -round(item[1].evidence, 7)):
        for side, index in enumerate(indices):
            verdicts.setdefault(index, Verdict(pair, side))
    unpaired = tuple(
        FailedStation(records[i].station, reasons.get(i, "it is in no pair given"), records[i].path)
        for i in order
        if i not in verdicts
    )
    return NeighbourStudy(
        tuple(fitted.values()),
        tuple(verdicts[index] for index in order if index in verdicts),
        unpaired,
        tuple(failures.values()),
        tuple(_cautions(records, fitted, verdicts, candidates)),
    )


def _search(
    records: Sequence[Record], order: list[int]
) -> tuple[list[Indices], dict[int, int], dict[int, str]]:
    """The pairs; how many each station had to choose from; and why some have no neighbour."""
    eligible, reasons = [], {}
    for index in order:
        try:
            require_pairable(records[index])
            require_few_zeros(records[index])
            eligible.append(index)
        except InputError as error:
            reasons[index] = str(error).removeprefix(f"{records[index].label}: ")
    best, counts = best_neighbours([records[index] for index in eligible])
    for place in np.flatnonzero(best < 0):
        reasons[eligible[place]] = (
            f"no station that shares {FEW_COMMON_YEARS} years with it is positively correlated"
            if counts[place]
            else f"no station shares {FEW_COMMON_YEARS} years with it"
        )
    places = {(min(pair), max(pair)) for pair in enumerate(best.tolist()) if pair[1] >= 0}
    pairs = [(eligible[first], eligible[second]) for first, second in sorted(places)]
    return pairs, dict(zip(eligible, counts.tolist(), strict=True)), reasons


def _fit_pairs(
    records: Sequence[Record], pairs: list[Indices]
) -> tuple[dict[Indices, FittedPair], dict[Indices, FailedStation]]:
    """Pairs with as many common years share a batch."""
    by_length: dict[int, dict[Indices, tuple[Record, Record]]] = defaultdict(dict)
    outcomes: dict[Indices, FittedPair | str] = {}
    for indices in pairs:
        try:
            common = on_common_years(records[indices[0]], records[indices[1]])
            for record in common:
                require_few_zeros(record)
            by_length[common[0].n][indices] = common
        except InputError as error:
            outcomes[indices] = str(error)
    for group in by_length.values():
        outcomes.update(zip(group, _fit_batch(list(group.values())), strict=True))

    fitted, failures = {}, {}
    for indices in pairs:
        if isinstance(outcome := outcomes[indices], FittedPair):
            fitted[indices] = outcome
        else:
            names = " and ".join(records[index].station for index in indices)
            failures[indices] = FailedStation(names, outcome)
    return fitted, failures


def _fit_batch(pairs: list[tuple[Record, Record]]) -> Iterator[FittedPair | str]:
    values = [np.array([pair[side].values for pair in pairs], float) for side in (0, 1)]
    estimate = fit_joint("bev11", "pome", PairSample.common(*values))
    assert estimate.zmin is not None
    trials = [station_trials("bev11", "pome", estimate, side, values[side]) for side in (0, 1)]
    fits = [list(zip(*(trial.fits(()) for trial in side), strict=True)) for side in trials]
    correlations = correlation(*values)
    for row, pair in enumerate(pairs):
        first, second = (
            Contest(record.station, record.unit, side[row])
            for record, side in zip(pair, fits, strict=True)
        )
        if failed := [fit for fit in (*first.fits, *second.fits) if fit.reason]:
            yield f"{failed[0].name} failed on their common years: {failed[0].reason}"
        else:
            numbers = float(correlations[row]), float(estimate.m[row, 0])
            yield FittedPair((first, second), pair[0].n, *numbers, finite(estimate.zmin[row]))


def _cautions(
    records: Sequence[Record],
    fitted: dict[Indices, FittedPair],
    verdicts: dict[int, Verdict],
    candidates: dict[int, int],
) -> Iterator[Notice]:
    """One warning of each kind, with a count."""
    by_luck = sum(
        ndtr(-verdict.pair.evidence) * candidates.get(index, 1) > _CHANCE
        for index, verdict in verdicts.items()
    )
    if by_luck:
        searched = ", given how many were tried. Distance plays no part in the choice"
        yield Notice(
            "weak-dependence",
            f"For {by_luck} of the {len(verdicts)} stations paired, the correlation with the "
            f"neighbour could be chance{searched if candidates else ''}.",
        )
    kinds = {
        "dependence-capped": (
            f"m is held at {LARGEST_M:g}, as the records are almost copies of each other",
            [indices for indices, pair in fitted.items() if pair.m >= LARGEST_M],
        ),
        "years-differ": (
            "The two stations' years may not be the same periods",
            [(i, j) for i, j in fitted if year_definitions(records[i], records[j])],
        ),
    }
    for code, (message, found) in kinds.items():
        if found:
            example = " and ".join(records[index].station for index in found[0])
            yield Notice(code, f"{message}, in {len(found)} of the pairs, such as {example}.")
