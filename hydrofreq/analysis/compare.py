"""Fit the candidates to records, compare them, select one and give it limits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq import defaults
from hydrofreq.analysis import cautions, scores
from hydrofreq.analysis.results import (
    Analysis,
    DesignFlood,
    Fit,
    FlowFrequency,
    Interval,
    Points,
    design_floods,
    finite,
)
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.analysis.trial import Batch, Trial
from hydrofreq.arrays import Array
from hydrofreq.distributions.castillo.iterated import tail_types
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.errors import InputError
from hydrofreq.numerics.moments import exceedance_positions
from hydrofreq.record import FailedStation, Record


def require_fittable(record: Record) -> None:
    """Refuse a record that no frequency curve could honestly be fitted to."""
    least = defaults.MIN_VALUES
    if record.n < least:
        dropped = "; `hydrofreq series` shows what was left out" if record.omitted else ""
        raise InputError(
            f"{record.label}: only {record.n} annual value{'s' * (record.n != 1)}, and at least "
            f"{least} are needed; supply a longer record{dropped}"
        )
    if record.values.min() == record.values.max():
        raise InputError(
            f"{record.label}: all {record.n} values are {record.values[0]:g}, so there is no "
            "spread to fit; check that the right column was read (--value-column)"
        )
    wet = record.values[record.values != 0] if count_zeros(record) else record.values
    if len(wet) < least or wet.min() == wet.max():
        raise InputError(
            f"{record.label}: {record.n - len(wet)} of the {record.n} values are zero, and at "
            f"least {least} other, unequal values are needed; supply a longer record"
        )


def count_zeros(record: Record) -> int:
    """Dry years. In a record with negative values, zero is a value like any other."""
    return int(np.count_nonzero(record.values == 0)) if record.values.min() == 0 else 0


def band_periods(settings: FitSettings) -> Array:
    """Return periods close enough together to draw a curve and its limits through."""
    top = np.log(max(*settings.return_periods, 1e4 if settings.flows else 100.0))
    return 1 / reduced_sf(np.linspace(-1.55, top, 36))


def analyse(record: Record, settings: FitSettings, with_band: bool = False) -> Analysis:
    """One station. `with_band` adds the selected fit's limits along its whole curve, for plots."""
    (result,) = analyse_many([record], settings, with_band)
    if isinstance(result, FailedStation):
        raise InputError(result.reason)
    return result


def analyse_many(
    records: Sequence[Record], settings: FitSettings, with_band: bool = False
) -> list[Analysis | FailedStation]:
    """Many stations, in order. Alike records share batches, which changes none of their numbers."""
    results: dict[int, Analysis | FailedStation] = {}
    alike = defaultdict(list)
    for index, record in enumerate(records):
        try:
            require_fittable(record)
            alike[record.n, count_zeros(record), record.values.min() < 0].append(index)
        except InputError as error:
            results[index] = FailedStation(record.station, str(error), record.path)

    for (n, zeros, _), indices in alike.items():
        group = [records[index] for index in indices]
        ordered = np.sort([record.values for record in group])
        points = Points(ordered, exceedance_positions(n, settings.position_constant))
        observations = Observations(np.ascontiguousarray(ordered[:, zeros:]))
        batch = Batch(observations, points, n, zeros, settings.minima)
        results.update(zip(indices, _compare(group, batch, settings, with_band), strict=True))
    return [results[index] for index in range(len(records))]


def _compare(
    records: list[Record], batch: Batch, settings: FitSettings, with_band: bool
) -> list[Analysis]:
    trials = [Trial(family, method, batch) for family, method in settings.candidates()]
    by_trial = [trial.fits(settings.return_periods) for trial in trials]
    by_station = [list(fits) for fits in zip(*by_trial, strict=True)]
    chosen = [scores.best_selectable(fits, settings.select) for fits in by_station]

    bands: dict[int, tuple[DesignFlood, ...]] = {}
    extra = band_periods(settings) if with_band or settings.flows else np.empty(0)
    for position, trial in enumerate(trials if settings.interval != "none" else ()):
        rows = [
            row
            for row, fit in enumerate(by_trial[position])
            if chosen[row] == position or (settings.all_limits and fit.reason is None)
        ]
        for row, interval, floods in _with_limits(trial, rows, settings, extra):
            asked = len(settings.return_periods)
            fit = by_trial[position][row]
            by_station[row][position] = replace(
                fit, interval=interval, design_floods=floods[:asked]
            )
            if chosen[row] == position:
                bands[row] = floods[asked:]

    order_warnings = cautions.about_order(records)
    analyses = []
    for row, (record, fits, choice) in enumerate(zip(records, by_station, chosen, strict=True)):
        selected, band = None if choice is None else fits[choice], bands.get(row, ())
        warnings = (
            *record.warnings,
            *cautions.about_record(record, settings.return_periods, batch.years, batch.zeros),
            *order_warnings[row],
            *cautions.about_fits(record, fits, selected, settings),
        )
        analyses.append(
            Analysis(
                record,
                tuple(fits[index] for index in scores.ranked(fits, settings.select)),
                selected,
                warnings,
                Points(batch.points.values[row], batch.points.aep),
                band,
                tuple(
                    _frequency_of(flow, selected, band, settings)
                    for flow in settings.flows
                    if selected
                ),
                settings.life,
                _rank_tail_types(record, batch.observations.exact[row], settings)
                if settings.tail_types
                else None,
            )
        )
    return analyses


def _with_limits(
    trial: Trial, rows: list[int], settings: FitSettings, extra: Array
) -> list[tuple[int, Interval, tuple[DesignFlood, ...]]]:
    """For each of `rows`, the floods asked for and then those at the `extra` periods."""
    if not rows:
        return []
    periods = np.concatenate([settings.return_periods, extra])
    limits = trial.limits(np.array(rows), periods, settings.request)
    estimates = trial.curve.take(rows).isf(trial.batch.exceedance(periods))
    failed = limits.failed_resamples
    return [
        (
            row,
            Interval(
                limits.method,
                settings.level,
                limits.resamples,
                None if failed is None else int(failed[i]),
            ),
            design_floods(periods.tolist(), estimates[i], limits.lower[i], limits.upper[i]),
        )
        for i, row in enumerate(rows)
    ]


def _frequency_of(
    flow: float, fit: Fit, band: tuple[DesignFlood, ...], settings: FitSettings
) -> FlowFrequency:
    """The return period of a flow. Its limits are where the band's edges pass through that flow."""
    assert fit.curve is not None
    aep = float(fit.curve.cdf(flow) if settings.minima else fit.curve.sf(flow))
    sign = -1 if settings.minima else 1

    def crossing(edge: str) -> float | None:
        known = [
            (sign * getattr(f, edge), f.return_period) for f in band if getattr(f, edge) is not None
        ]
        if not known:
            return None
        flows, periods = np.transpose(known)
        log_period = np.interp(
            sign * flow, np.maximum.accumulate(flows), np.log(periods), np.nan, np.nan
        )
        return finite(np.exp(log_period))

    sooner, later = (crossing(edge) for edge in ("upper", "lower")[::sign])
    return FlowFrequency(flow, aep, finite(1 / aep) if aep else None, sooner, later)


def _rank_tail_types(
    record: Record, ordered: Array, settings: FitSettings
) -> dict[str, float | None]:
    if ordered[0] <= 0 or ordered[-1] >= (settings.upper_bound or np.inf):
        raise InputError(
            f"{record.label}: the values run from {ordered[0]:g} to {ordered[-1]:g}; --tail-types "
            "needs them positive, and below any --upper-bound"
        )
    minima = {
        name: finite(value.item())
        for name, value in tail_types(ordered[None], settings.upper_bound).items()
    }
    return dict(sorted(minima.items(), key=lambda item: (item[1] is None, item[1])))
