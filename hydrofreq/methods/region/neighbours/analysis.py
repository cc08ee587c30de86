"""Chapter 5 of Domínguez Esquivel (1995): BEV11 against each station's own fits, over a region."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.fitting.bivariate.curves import PairSample
from hydrofreq.fitting.bivariate.dependence import LARGEST_M
from hydrofreq.fitting.bivariate.diagnostics import correlation
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.margins import station_candidates
from hydrofreq.fitting.bivariate.records import (
    FEW_COMMON_YEARS,
    on_common_years,
    require_few_zeros,
    require_pairable,
)
from hydrofreq.methods.region.neighbours.result import (
    BestPair,
    FittedPair,
    NeighbourStudy,
    StationComparison,
)
from hydrofreq.methods.region.neighbours.search import best_neighbours
from hydrofreq.readers.records.matching import doubt_about_years, named_alike

_CHANCE = 0.05

Indices = tuple[int, int]


def analyse_neighbours(
    records: Sequence[Record], pairs: Sequence[Indices] | None = None
) -> NeighbourStudy:
    """`pairs` are positions in `records`; without them, each station gets its best neighbour.

    Stations are listed by name, so the order of `records` changes nothing.
    """
    records = named_alike(records)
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
    best_pairs: dict[int, BestPair] = {}
    for indices, pair in sorted(fitted.items(), key=lambda item: -round(item[1].evidence, 7)):
        for side, index in enumerate(indices):
            best_pairs.setdefault(index, BestPair(pair, side))
    unpaired = tuple(
        FailedStation(
            records[i].station, reasons.get(i, say("it is in no pair given")), records[i].path
        )
        for i in order
        if i not in best_pairs
    )
    return NeighbourStudy(
        tuple(fitted.values()),
        tuple(best_pairs[index] for index in order if index in best_pairs),
        unpaired,
        tuple(failures.values()),
        tuple(_warnings(records, fitted, best_pairs, candidates)),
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
            reasons[index] = error.args[0]
    best, counts = best_neighbours([records[index] for index in eligible])
    for place in np.flatnonzero(best < 0):
        reasons[eligible[place]] = (
            say(
                "no station that shares {years} years with it is positively correlated",
                years=FEW_COMMON_YEARS,
            )
            if counts[place]
            else say("no station shares {years} years with it", years=FEW_COMMON_YEARS)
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
            outcomes[indices] = error.args[0]
    for group in by_length.values():
        outcomes.update(zip(group, _fit_batch(list(group.values())), strict=True))

    fitted, failures = {}, {}
    for indices in pairs:
        if isinstance(outcome := outcomes[indices], FittedPair):
            fitted[indices] = outcome
        else:
            failures[indices] = FailedStation(_names(records, indices), outcome)
    return fitted, failures


def _fit_batch(pairs: list[tuple[Record, Record]]) -> Iterator[FittedPair | str]:
    values = [np.array([pair[side].values for pair in pairs], float) for side in (0, 1)]
    estimate = fit_joint("bev11", "pome", PairSample.common(*values))
    assert estimate.zmin is not None
    candidates = [
        station_candidates("bev11", "pome", estimate, side, values[side]) for side in (0, 1)
    ]
    fits = [
        list(zip(*(candidate.fits(()) for candidate in side), strict=True)) for side in candidates
    ]
    correlations = correlation(*values)
    for row, pair in enumerate(pairs):
        first, second = (
            StationComparison(record.station, record.unit, side[row], record.digits)
            for record, side in zip(pair, fits, strict=True)
        )
        if failed := [fit for fit in (*first.fits, *second.fits) if fit.reason]:
            yield say(
                "{fit} failed on their common years: {reason}",
                fit=failed[0].name,
                reason=failed[0].reason,
            )
        else:
            numbers = float(correlations[row]), float(estimate.m[row, 0])
            yield FittedPair((first, second), pair[0].n, *numbers, finite(estimate.zmin[row]))


def _names(records: Sequence[Record], indices: Indices) -> str:
    first, second = (records[index].station for index in indices)
    return say("{first} and {second}", first=first, second=second)


def _warnings(
    records: Sequence[Record],
    fitted: dict[Indices, FittedPair],
    best_pairs: dict[int, BestPair],
    candidates: dict[int, int],
) -> Iterator[Notice]:
    """One warning of each kind, with a count."""
    by_luck = sum(
        ndtr(-best.pair.evidence) * candidates.get(index, 1) > _CHANCE
        for index, best in best_pairs.items()
    )
    if by_luck:
        message = say(
            "For {count} of the {paired} stations paired, the correlation with the neighbour could "
            "be chance.",
            count=int(by_luck),
            paired=len(best_pairs),
        )
        if candidates:
            message = say(
                "{finding} This allows for how many were tried; distance plays no part in the "
                "choice.",
                finding=message,
            )
        yield Notice("weak-dependence", message)
    if capped := [indices for indices, pair in fitted.items() if pair.m >= LARGEST_M]:
        yield Notice(
            "dependence-capped",
            say(
                "m is held at {most:g}, as the records are almost copies of each other, in {count} "
                "of the pairs, such as {example}.",
                most=LARGEST_M,
                count=len(capped),
                example=_names(records, capped[0]),
            ),
        )
    if doubts := [why for i, j in fitted if (why := doubt_about_years(records[i], records[j]))]:
        yield Notice(
            "years-differ",
            say(
                "In {count} of the pairs the years may not be the same periods. {example}",
                count=len(doubts),
                example=doubts[0],
            ),
        )
