"""Fit the candidates to records, compare them, select one and give it limits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import Points
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.castillo.iterated import tail_types
from hydrofreq.fitting import record_warnings, scores, warnings
from hydrofreq.fitting.batches import (
    Batch,
    batch_of,
    count_zeros,
    gauged_batch,
    has_history,
    require_fittable,
)
from hydrofreq.fitting.bayesian import candidates_for
from hydrofreq.fitting.curve import FittedCurve
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.single.result import Analysis


def analyse(record: Record, settings: FitSettings) -> Analysis:
    """One station."""
    (result,) = analyse_many([record], settings)
    if isinstance(result, FailedStation):
        raise InputError(result.reason)
    return result


def analyse_many(
    records: Sequence[Record], settings: FitSettings
) -> list[Analysis | FailedStation]:
    """Many stations, in order. Alike records share batches, which changes none of their numbers."""
    results: dict[int, Analysis | FailedStation] = {}
    alike = defaultdict(list)
    for index, record in enumerate(records):
        try:
            require_fittable(record)
            _require_extreme(record, settings.minima)
            if has_history(record, settings) or settings.censor_below is not None:
                (results[index],) = _compare([record], batch_of(record, settings), settings)
            else:
                alike[record.n, count_zeros(record), record.values.min() < 0].append(index)
        except InputError as error:
            results[index] = FailedStation.of(record, error)

    for indices in alike.values():
        group = [records[index] for index in indices]
        analyses = _compare(group, gauged_batch(group, settings), settings)
        results.update(zip(indices, analyses, strict=True))
    return [results[index] for index in range(len(records))]


def _require_extreme(record: Record, minima: bool) -> None:
    if record.dated and record.dated.reduced_to_minima != minima:
        raise InputError(
            say(
                "{record}: its daily values were reduced to the other extreme; read the file "
                "with minima={minima}",
                record=record.label,
                minima=minima,
            )
        )


def _fit_and_select(
    batch: Batch, settings: FitSettings, rule: str
) -> list[tuple[list[Fit], Fit | None]]:
    """For each row, its fits in order of merit and the one selected."""
    candidates = candidates_for(batch, settings)
    by_candidate = [candidate.fits(settings.return_periods) for candidate in candidates]
    by_station = [list(fits) for fits in zip(*by_candidate, strict=True)]
    chosen = [scores.best_selectable(fits, rule) for fits in by_station]

    for position, candidate in enumerate(candidates if settings.interval != "none" else ()):
        rows = [
            row
            for row, fit in enumerate(by_candidate[position])
            if chosen[row] == position or (settings.all_limits and fit.reason is None)
        ]
        limited = candidate.floods(rows, settings.return_periods, settings.request) if rows else []
        for row, (interval, floods) in zip(rows, limited, strict=True):
            fit = by_station[row][position]
            by_station[row][position] = replace(fit, interval=interval, design_floods=floods)
    return [
        (
            [fits[index] for index in scores.ranked(fits, rule)],
            None if choice is None else fits[choice],
        )
        for fits, choice in zip(by_station, chosen, strict=True)
    ]


def _compare(records: list[Record], batch: Batch, settings: FitSettings) -> list[Analysis]:
    rule = settings.rule
    if batch.censored and rule == "ad":
        rule = "aicc"
        why = say(
            "Anderson-Darling does not apply to censored years, so the fit is selected by AICc."
        )
        batch = replace(batch, warnings=(*batch.warnings, Notice("rule-replaced", why)))

    order_warnings = record_warnings.about_order(records)
    analyses = []
    for row, (fits, selected) in enumerate(_fit_and_select(batch, settings, rule)):
        record = records[row]
        notices = (
            *record_warnings.from_reading(record, batch.history),
            *batch.warnings,
            *record_warnings.about_record(
                record, settings.return_periods, batch.years, batch.zeros
            ),
            *(() if settings.minima else record_warnings.about_strays(record, batch.history)),
            *order_warnings[row],
            *warnings.about_fits(record, fits, selected, settings),
            *record_warnings.about_flows(record, settings.flows),
        )
        curve = FittedCurve(record, settings, selected) if selected else None
        types = None
        if settings.tail_types:
            types = _rank_tail_types(batch.observations.exact[row], settings.upper_bound)
        analyses.append(
            Analysis(
                record,
                tuple(fits),
                selected,
                notices,
                Points(batch.points.values[row], batch.points.aep),
                flows=curve.frequencies(settings.flows, settings.return_periods[-1])
                if curve
                else (),
                life=settings.life,
                tail_types=types,
                history=batch.history,
                ranked_by=scores.ranking_of(rule),
                settings=settings,
                flood_curve=curve,
            )
        )
    return analyses


def _rank_tail_types(ordered: Array, upper_bound: float | None) -> dict[str, float | None]:
    """None marks a type that cannot be fitted, as none can to values that are not positive."""
    minima = tail_types(ordered[None], upper_bound)
    found = [(finite(value.item()), name) for name, value in minima.items()]
    return {name: value for value, name in sorted(found, key=lambda pair: (pair[0] is None, pair))}
