"""What is known of each year's flood, historical years included, and where each flood plots.

England et al. (2019), Bulletin 17C: a year has a range in which its flood lay, and a perception
range, the flows that would have been recorded had they come.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.flood_years import FloodYears as FloodYears
from hydrofreq.core.history_warnings import about_thresholds, about_years
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import LONGEST_HISTORY, FloodInterval, PerceptionPeriod, Record
from hydrofreq.core.years import year_runs, year_spans

_GAUGED_RUN = 10

Range = tuple[float, float]


def flood_years(record: Record, thresholds: Sequence[PerceptionPeriod] = ()) -> FloodYears:
    """Join a record's peaks, its own perception ranges and the user's historical periods.

    The record's own ranges hold for every year that they cover. `thresholds` hold for historical
    floods and for years without a peak, and leave gauged years alone. Where periods overlap, the
    later one holds.
    """
    if record.years is None and (thresholds or record.perception or record.intervals):
        raise InputError(
            say(
                "{where}: a historical period needs to know which years were gauged, and the "
                "record has no years. Add a column of years, or leave out [[--threshold]].",
                where=record.label,
            )
        )
    floods = _floods(record)
    stated, added = _by_year(record, record.perception), _by_year(record, thresholds)
    unmarked = _unmarked_history(record, floods, stated, added)
    remembered = (*unmarked, *_ranges_beyond_gauge(record, stated))
    floods |= {year: replace(floods[year], historic=True) for year in remembered}
    floods |= {year: replace(floods[year], historic=False) for year in _above_base(record, stated)}
    _require_periods(record, floods, stated.keys() | added.keys())

    left_out = {gone.year for gone in record.omitted if gone.value is not None} - floods.keys()
    unseen = _listed_as_unseen(record, stated)
    rows, dropped = [], []
    for year in sorted(floods.keys() | stated.keys() | added.keys()):
        flood = floods.get(year)
        if flood is None or flood.historic:
            seen = added.get(year) or stated[year]
        else:
            seen = stated.get(year) or _gauged_perception(flood)
        if flood and math.isfinite(seen[0]):
            rows.append((year, flood.lower, flood.upper, *seen, flood.historic, year not in unseen))
        elif flood or (year in left_out and 0 < seen[0] < math.inf):
            dropped.append(year)
        elif 0 < seen[0] < math.inf:
            rows.append((year, 0.0, seen[0], *seen, False, False))

    table = np.array(rows, float).reshape(-1, 7).T
    known = FloodYears(
        table[0].astype(np.int64), table[1], table[2], table[3], table[4], *(table[5:] > 0)
    )
    warnings = (
        *about_years(known, unmarked, dropped),
        *about_thresholds(record, known, thresholds),
    )
    return replace(known, warnings=warnings)


def _floods(record: Record) -> dict[int, FloodInterval]:
    years = range(1, record.n + 1) if record.years is None else record.years.tolist()
    floods = {
        year: FloodInterval(year, 0.0 if "4" in codes else peak, math.inf if "8" in codes else peak)
        for year, peak, codes in zip(
            years, record.values.tolist(), record.codes or [()] * record.n, strict=True
        )
    }
    return floods | {flood.year: flood for flood in record.intervals}


def _by_year(record: Record, periods: Sequence[PerceptionPeriod]) -> dict[int, Range]:
    ranges: dict[int, Range] = {}
    for period in periods:
        years = range(period.first_year, period.last_year + 1)
        if not 0 < len(years) <= LONGEST_HISTORY or not 0 <= period.lower <= period.upper:
            raise InputError(
                say(
                    "{where}: {first}-{last} with a threshold of {threshold:g} is not a perception "
                    "period. Give the earlier year first, at most {most:,} years, and a threshold "
                    "from 0 to its upper limit.",
                    where=record.label,
                    first=period.first_year,
                    last=period.last_year,
                    threshold=period.lower,
                    most=LONGEST_HISTORY,
                )
            )
        if not (chosen := [year for year in years if year in record.choice]):
            raise InputError(
                say(
                    "{where}: the historical period {first}-{last} is outside the years chosen; "
                    "add it to [[--years]], or leave out its [[--threshold]]",
                    where=record.label,
                    first=period.first_year,
                    last=period.last_year,
                )
            )
        ranges |= dict.fromkeys(chosen, (period.lower, period.upper))
    return ranges


def _gauged_perception(flood: FloodInterval) -> Range:
    """A gauge that could say only "less than" or "more than" could not measure beyond that."""
    return (
        flood.upper if flood.lower == 0 and math.isfinite(flood.upper) else 0.0,
        flood.lower if math.isinf(flood.upper) and flood.lower > 0 else math.inf,
    )


def _unmarked_history(
    record: Record,
    floods: dict[int, FloodInterval],
    stated: dict[int, Range],
    added: dict[int, Range],
) -> list[int]:
    """Floods that a file without codes lists for a historical period.

    They stand apart from the gauged years, and all reach the threshold. Counting them as gauged
    would put them in the low-outlier test and make them plot as common floods.
    """
    if record.codes is not None or not added:
        return []

    def remembered(year: int) -> bool:
        return year in added and year not in stated and floods[year].upper >= added[year][0] > 0

    runs = year_runs(year for year, flood in floods.items() if not flood.historic)
    apart = [run for run in runs if all(map(remembered, run))]
    return [year for run in apart for year in run] if len(apart) < len(runs) else []


def _ranges_beyond_gauge(record: Record, stated: dict[int, Range]) -> list[int]:
    """Floods given as a range, with a threshold, before or after the gauged years."""
    first, last = record.first_year or 0, record.last_year or 0
    return [
        flood.year
        for flood in record.intervals
        if flood.lower > 0 and stated.get(flood.year, (0,))[0] > 0 and not first < flood.year < last
    ]


def _above_base(record: Record, stated: dict[int, Range]) -> list[int]:
    """A threshold that every year passes for a decade is a gauge's base, and not history."""
    years = (
        f.year for f in record.intervals if "7" not in f.codes and f.year in stated and f.lower
    )
    return [year for run in year_runs(years) if len(run) >= _GAUGED_RUN for year in run]


def _listed_as_unseen(record: Record, stated: dict[int, Range]) -> set[int]:
    """Years without a peak that a table spells out as 0 to the threshold.

    A threshold under every gauged peak is instead the base of the gauge.
    """
    base = record.values.min() if record.n else math.inf
    return {
        flood.year
        for flood in record.intervals
        if flood.lower == 0
        and not flood.codes
        and not flood.historic
        and base < flood.upper == stated.get(flood.year, (0,))[0]
    }


def _require_periods(record: Record, floods: dict[int, FloodInterval], covered: set[int]) -> None:
    bare = [flood for flood in floods.values() if flood.historic and flood.year not in covered]
    if not bare:
        return
    years = [flood.year for flood in bare]
    last = max(years)
    gauged = [year for year, flood in floods.items() if not flood.historic]
    last = min((year for year in gauged if year > last), default=last + 1) - 1
    least = min(flood.lower or flood.upper for flood in bare)
    raise InputError(
        say(
            "{where}: no threshold period covers {peaks}. Say in which years every flood above "
            "some flow would have been recorded, such as [[--threshold {first}-{last}:{flow}]]. "
            "Begin when such floods would first have been noticed, which is usually before the "
            "first one known.",
            where=record.label,
            peaks=say_count(
                len(bare),
                "the historic peak of {years}",
                "the historic peaks of {years}",
                years=year_spans(years),
            ),
            first=min(years),
            last=last,
            flow=number(least, 10),
        )
    )


def _plotted_values(known: FloodYears) -> Array:
    """A range plots at its geometric middle, and "greater than" at its bound."""
    closed = np.isfinite(known.upper) & ~known.exact
    return np.where(closed, np.sqrt(known.lower * np.where(closed, known.upper, 0)), known.lower)


def plotted_rows(known: FloodYears) -> Integers:
    """The row of each point of `plotting_positions`. Years below a bound have no point."""
    rows = np.flatnonzero(~known.below)
    return rows[np.argsort(_plotted_values(known)[rows], kind="stable")]


def plotting_positions(known: FloodYears, constant: float = 0.0) -> tuple[Array, Array]:
    """Rising values and their exceedance probabilities, by Hirsch and Stedinger (1987).

    Without thresholds these are the usual (rank − a)/(n + 1 − 2a).
    """
    values = _plotted_values(known)[plotted_rows(known)]
    bounds = known.upper[known.below]
    aep = np.empty(len(values))
    end, above = len(values), 0.0
    for threshold in np.unique(np.r_[-np.inf, known.perception_lower, bounds])[::-1]:
        start = int(np.searchsorted(values, threshold))
        count = end - start
        if count:
            share = (1 - above) * count / (end + np.count_nonzero(bounds <= threshold))
            ranks = np.arange(count, 0, -1)
            aep[start:end] = above + share * (ranks - constant) / (count + 1 - 2 * constant)
            end, above = start, above + share
    return values, aep
