"""The way in: fit the candidates to records, compare them, select one and give it limits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import (
    DesignFlood,
    FloodCurve,
    FlowFrequency,
    Points,
    has_datum,
    headline,
    require_scalable,
)
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.castillo.iterated import tail_types
from hydrofreq.fitting import low_flows, record_warnings, scores, warnings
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


@dataclass(frozen=True, eq=False, repr=False)
class FittedRecord:
    """One station's fits and the one `selected` as the answer.

    `fits` holds the average, if there is one, and then the single fits, best first. `flood_curve`
    gives the answer and its limits at any return period.
    """

    record: Record
    fits: tuple[Fit, ...]
    selected: Fit | None
    warnings: tuple[Notice, ...]
    points: Points
    flows: tuple[FlowFrequency, ...] = ()
    life: int | None = None
    tail_types: Mapping[str, float | None] | None = None
    history: FloodYears | None = None
    ranked_by: str = "se"
    settings: FitSettings = field(default_factory=FitSettings)
    flood_curve: FloodCurve | None = None

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def years(self) -> int:
        """The years of which something is known, historical ones included."""
        return self.history.n if self.history else self.record.n

    @property
    def headline(self) -> int:
        """The position, among any fit's design floods, of the one to quote."""
        return headline(self.settings.return_periods, self.settings.minima)

    @property
    def beside(self) -> Fit | None:
        """The fit to show beside the average of low flows: the one that US permits name."""
        if not (self.settings.minima and self.selected and self.selected.is_average):
            return None
        return next((fit for fit in self.fits if fit.name == "lp3 mom" and not fit.reason), None)

    @property
    def band(self) -> Sequence[DesignFlood]:
        """The answer and its limits at return periods close enough together to draw."""
        return self.flood_curve.band(self.settings.return_periods[-1]) if self.flood_curve else ()

    @property
    def reason(self) -> str | None:
        """Why the station has no answer, if it has none."""
        if self.selected:
            return None
        unscored = say("it has no score under this rule")
        causes = (
            say("{fit}: {why}", fit=fit.name, why=fit.reason or fit.objection or unscored)
            for fit in self.fits[:3]
        )
        words = {"record": self.record.label, "causes": joined(causes, "; ")}
        if all(fit.reason for fit in self.fits):
            return say(
                "{record}: every fit failed ({causes}); try another [[--dist]] or [[--method]]",
                **words,
            )
        return say(
            "{record}: no fit can be selected ({causes}); try another [[--dist]] or [[--method]]",
            **words,
        )


def fit_record(record: Record, settings: FitSettings) -> FittedRecord:
    """One station. A record that cannot be fitted at all raises InputError."""
    (result,) = fit_records([record], settings)
    if isinstance(result, FailedStation):
        raise InputError(result.reason)
    return result


def fit_records(
    records: Sequence[Record], settings: FitSettings
) -> list[FittedRecord | FailedStation]:
    """Many stations, in order. Alike records share batches, which changes none of their numbers."""
    results: dict[int, FittedRecord | FailedStation] = {}
    alike = defaultdict(list)
    for index, record in enumerate(records):
        try:
            require_fittable(record, settings.minima)
            _require_extreme(record, settings.minima)
            require_scalable(record, settings.factor)
            if has_history(record, settings) or settings.censor_below is not None:
                (results[index],) = _compare([record], batch_of(record, settings), settings)
            else:
                signs = record.values.min() < 0, has_datum(record)
                own = low_flows.settings_for(record, settings)
                alike[own, record.n, count_zeros(record), signs].append(index)
        except InputError as error:
            results[index] = FailedStation.of(record, error)

    for (own, *_), indices in alike.items():
        group = [records[index] for index in indices]
        fitted = _compare(group, gauged_batch(group, own), own)
        results.update(zip(indices, fitted, strict=True))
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
    batch: Batch, settings: FitSettings, rule: str, datum: bool
) -> list[tuple[list[Fit], Fit | None]]:
    """For each row, its fits in order of merit and the one selected."""
    candidates = candidates_for(batch, settings, outlined=True)
    by_candidate = [candidate.fits(settings.return_periods) for candidate in candidates]
    for position, candidate in enumerate(candidates):
        family = candidate.family
        if datum and family.depends_on_datum and family.name not in settings.distributions:
            by_candidate[position] = list(map(_barred_for_levels, by_candidate[position]))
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


def _barred_for_levels(fit: Fit) -> Fit:
    why = say("its answer depends on where the zero of the scale is put")
    return replace(fit, objection=why) if fit.selectable else fit


def _compare(records: list[Record], batch: Batch, settings: FitSettings) -> list[FittedRecord]:
    rule = settings.rule
    if batch.censored and rule == "ad":
        rule = "aicc"
        why = say(
            "Anderson-Darling does not apply to censored years, so the fit is selected by AICc."
        )
        batch = replace(batch, warnings=(*batch.warnings, Notice("rule-replaced", why)))

    order_warnings = record_warnings.about_order(records)
    selections = _fit_and_select(batch, settings, rule, has_datum(records[0]))
    fitted = []
    for row, (record, (fits, selected)) in enumerate(zip(records, selections, strict=True)):
        if settings.minima:
            strays = low_flows.about_lowest(record)
        else:
            strays = record_warnings.about_strays(record, batch.history)
        notices: tuple[Notice, ...] = (
            *record_warnings.from_reading(record, batch.history),
            *batch.warnings,
            *record_warnings.about_record(
                record, settings.return_periods, batch.years, batch.zeros, settings.minima
            ),
            *strays,
            *order_warnings[row],
            *warnings.about_fits(record, fits, selected, settings, batch.history),
            *record_warnings.about_flows(record, settings.flows),
        )
        if selected is None or selected.populations is None:
            notices = warnings.with_advice_on_kinds(notices)
        curve = FittedCurve(record, settings, selected) if selected else None
        flows = curve.frequencies(settings.flows, settings.return_periods[-1]) if curve else ()
        types = None
        if settings.tail_types:
            types = _rank_tail_types(batch.observations.exact[row], settings.upper_bound)
        fitted.append(
            FittedRecord(
                record,
                tuple(fits),
                selected,
                warnings.said_once(notices),
                Points(batch.points.values[row], batch.points.aep),
                flows=flows,
                life=settings.life,
                tail_types=types,
                history=batch.history,
                ranked_by=scores.ranking_of(rule),
                settings=settings,
                flood_curve=curve,
            )
        )
    return fitted


def _rank_tail_types(ordered: Array, upper_bound: float | None) -> dict[str, float | None]:
    """None marks a type that cannot be fitted, as none can to values that are not positive."""
    minima = tail_types(ordered[None], upper_bound)
    found = [(finite(value.item()), name) for name, value in minima.items()]
    return {name: value for value, name in sorted(found, key=lambda pair: (pair[0] is None, pair))}
