"""From records to the batches that estimators take, historical floods included."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betaincinv

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import Points, has_datum
from hydrofreq.core.history import FloodYears, flood_years, plotting_positions
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.years import year_spans
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.numerics.moments import exceedance_positions
from hydrofreq.posterior.samples import known_ranges

# Simulated limits take memory in proportion to the length of the record.
_MOST_VALUES = 100_000


@dataclass(frozen=True)
class Batch:
    """Records of one length with the same number of zero flows, or one record with its history.

    `observations` leaves the zeros out, and `points` has them in.
    """

    observations: Observations
    points: Points
    years: int
    zeros: int = 0
    minima: bool = False
    history: FloodYears | None = None
    warnings: tuple[Notice, ...] = ()

    def __len__(self) -> int:
        return len(self.observations.exact)

    @property
    def censored(self) -> bool:
        return self.observations.years is not None

    def exceedance(self, periods: Array) -> Array:
        """The chance that a year's value is above the design value."""
        return 1 - 1 / periods if self.minima else 1 / periods


def require_fittable(record: Record, minima: bool = False) -> None:
    """Refuse a record that no frequency curve could honestly be fitted to."""
    least = defaults.MIN_VALUES
    if record.n < least:
        problem = say_count(
            record.n,
            "{record}: only {count} annual value, and at least {least} are needed; supply a "
            "longer record",
            "{record}: only {count} annual values, and at least {least} are needed; supply a "
            "longer record",
            record=record.label,
            least=least,
        )
        if record.omitted:
            problem = say(
                "{problem}; [[hydrofreq series]] shows what was left out", problem=problem
            )
        raise InputError(problem)
    if record.n > _MOST_VALUES:
        raise InputError(
            say(
                "{record}: {count:,} annual values, and the most that can be analysed is "
                "{most:,}; if they are daily values, give them with their dates",
                record=record.label,
                count=record.n,
                most=_MOST_VALUES,
            )
        )
    if record.values.min() == record.values.max():
        raise InputError(
            say(
                "{record}: all {count} values are {value:g}, so there is no spread to fit; check "
                "that the right column was read ([[--value-column]])",
                record=record.label,
                count=record.n,
                value=record.values[0],
            )
        )
    wet = record.values[record.values != 0] if count_zeros(record) else record.values
    if minima and len(wet) < least and 2 * len(wet) <= record.n:
        raise InputError(
            say(
                "{record}: the minimum is zero in {zeros} of the {count} years, so it is zero at "
                "every return period from 2 years up, and there is no curve to fit",
                record=record.label,
                zeros=record.n - len(wet),
                count=record.n,
            )
        )
    if len(wet) < least or wet.min() == wet.max():
        raise InputError(
            say(
                "{record}: {zeros} of the {count} values are zero, and at least {least} other, "
                "unequal values are needed; supply a longer record",
                record=record.label,
                zeros=record.n - len(wet),
                count=record.n,
                least=least,
            )
        )


def bounded_at_zero(record: Record) -> bool:
    """Whether a negative value is impossible. A level's zero is only a datum."""
    return not has_datum(record) and record.values.min(initial=0) >= 0


def count_zeros(record: Record) -> int:
    """Dry years. Where values may be negative, zero is a value like any other."""
    return int(np.count_nonzero(record.values == 0)) if bounded_at_zero(record) else 0


def dry_share_limits(zeros: int, years: int, level: float) -> tuple[float, float]:
    """Jeffreys limits on the share of dry years (Brown, Cai and DasGupta, 2001)."""
    least, most = betaincinv(zeros + 0.5, years - zeros + 0.5, [(1 - level) / 2, (1 + level) / 2])
    return float(least), float(most)


def exact_batch(
    samples: Array, zeros: int = 0, position_constant: float = 0.0, minima: bool = False
) -> Batch:
    """(rows, n) samples, each with so many zero flows."""
    ordered, n = np.sort(samples), samples.shape[1]
    points = Points(ordered, exceedance_positions(n, position_constant))
    return Batch(Observations(np.ascontiguousarray(ordered[:, zeros:])), points, n, zeros, minima)


def gauged_batch(records: Sequence[Record], settings: FitSettings) -> Batch:
    """The systematic values of records that are alike in length and in zeros."""
    samples = np.array([record.values for record in records])
    return exact_batch(
        samples, count_zeros(records[0]), settings.position_constant, settings.minima
    )


def has_history(record: Record, settings: FitSettings) -> bool:
    """Whether anything is known beyond exact gauged peaks, and may be used."""
    if settings.systematic_only or settings.minima:
        return False
    bounds_only = any("4" in codes or "8" in codes for codes in record.codes or ())
    return bool(settings.thresholds or record.intervals or record.perception or bounds_only)


def batch_of(record: Record, settings: FitSettings) -> Batch:
    """One record, with all that may be used of what is known about it."""
    if has_history(record, settings):
        batch = _historical_batch(record, settings)
    else:
        batch = gauged_batch([record], settings)
    if settings.censor_below is None:
        return batch
    return _censored_below(batch, settings.censor_below, record)


def _censored_below(batch: Batch, floor: float, record: Record) -> Batch:
    """Every year under `floor`, dry ones included, becomes known only to be under it."""
    known, points = batch.observations, batch.points
    if floor <= points.values.min() and (known.upper is None or floor <= known.upper.min()):
        return batch
    exact = known.exact[0][known.exact[0] >= floor]
    if len(exact) < defaults.MIN_VALUES or exact[0] == exact[-1]:
        raise InputError(
            say(
                "{record}: [[--censor-below {floor}]] leaves {count} of the values, and at least "
                "{least} unequal ones are needed; give a lower value",
                record=record.label,
                floor=number(floor, 10),
                count=len(exact),
                least=defaults.MIN_VALUES,
            )
        )
    lower, upper, years = (part[0] for part in known_ranges(known))
    kept = upper > floor
    under = batch.years - len(exact) - years[kept].sum()
    ranges = np.r_[lower[kept], -np.inf], np.r_[upper[kept], floor], np.r_[years[kept], under]
    shown = points.values[0] >= floor
    return replace(
        batch,
        observations=Observations(exact[None], *(part[None] for part in ranges)),
        points=Points(points.values[:, shown], points.aep[shown]),
        zeros=0,
    )


def _historical_batch(record: Record, settings: FitSettings) -> Batch:
    """One record with its ranges and thresholds, which only a likelihood can use."""
    record, warnings = _without_unplaced_history(record, settings)
    known = flood_years(record, settings.thresholds)
    warnings += known.warnings
    if known.exact.all() and known.n == record.n:
        return replace(gauged_batch([record], settings), warnings=warnings)

    if has_datum(record) and (known.lower[known.exact] <= 0).any():
        raise InputError(
            say(
                "{record}: a fit with historical floods needs every value above zero; measure "
                "them from a lower datum, or give [[--systematic-only]]",
                record=record.label,
            )
        )
    wet = known.exact & (known.upper != 0)
    exact = np.sort(known.lower[wet])
    if len(exact) < defaults.MIN_VALUES or exact[0] == exact[-1] or exact[0] < 0:
        raise InputError(
            say(
                "{record}: {count} peaks are known exactly; a fit with historical floods needs "
                "{least} or more, unequal and positive. Try [[--systematic-only]].",
                record=record.label,
                count=len(exact),
                least=defaults.MIN_VALUES,
            )
        )
    if dry := int(np.count_nonzero(known.upper == 0)):
        message = say_count(
            dry,
            "{count} year of zero is taken as known only to be below {least}.",
            "{count} years of zero are taken as known only to be below {least}.",
            least=number(exact[0]),
        )
        warnings += (Notice("zero-flows", message),)
    lower = np.where(known.lower == 0, -np.inf, known.lower)[~wet]
    upper = np.where(known.upper == 0, exact[0], known.upper)[~wet]
    ranges, years = np.unique([lower, upper], axis=1, return_counts=True)

    values, aep = plotting_positions(known, settings.position_constant)
    observations = Observations(exact[None], ranges[:1], ranges[1:], years[None])
    return Batch(observations, Points(values[None], aep), known.n, history=known, warnings=warnings)


def _without_unplaced_history(
    record: Record, settings: FitSettings
) -> tuple[Record, tuple[Notice, ...]]:
    """A historic peak means nothing without the period that it was the largest of."""
    periods = (*settings.thresholds, *record.perception)
    placed = tuple(
        flood
        for flood in record.intervals
        if not flood.historic or any(p.first_year <= flood.year <= p.last_year for p in periods)
    )
    if len(placed) == len(record.intervals):
        return record, ()
    left = sorted(set(record.intervals) - set(placed), key=lambda flood: flood.year)
    first, last = left[0].year, left[-1].year
    if record.first_year is not None and last < record.first_year:
        last = record.first_year - 1
    message = say(
        "Historic peaks not used, as no threshold period covers them: {years}. Say in which years "
        "every flood above some flow would have been recorded, such as "
        "[[--threshold {first}-{last}:{flow}]]. Begin when such floods would first have been "
        "noticed, which is usually before the first one known.",
        years=year_spans(flood.year for flood in left),
        first=first,
        last=last,
        flow=number(min(flood.lower or flood.upper for flood in left), 10),
    )
    return replace(record, intervals=placed), (Notice("history-unused", message),)
