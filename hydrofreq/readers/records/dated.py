"""Daily, sub-daily and monthly series, reduced to one value for each year that is well covered."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import DatedSeries, Omission, Record
from hydrofreq.core.years import days_in_year, describe_year, year_of
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.annual import Place, doubts
from hydrofreq.readers.records.origin import Origin, StationFault

MONTH = 31 * DAY
DAILY_MEANS = Notice(
    "daily-means",
    "These are maxima of daily values. Daily means are lower than instantaneous peaks, most of "
    "all in small catchments, and so are the design floods fitted to them.",
)
_MONTHLY = Notice(
    "monthly-values",
    "Each year's value is the largest of its months. That is the annual maximum only if the "
    "monthly values are maxima, not means or totals.",
)


def time_step(times: Array, groups: Integers | None = None) -> int | None:
    """The usual seconds between readings, MONTH if monthly, or None for scattered events."""
    seconds = times.astype(np.int64)
    if groups is not None:
        seconds = seconds + groups * 10**12
    gaps = np.diff(np.sort(seconds))
    gaps = gaps[(gaps > 0) & (gaps < 10**11)]
    if not len(gaps):
        return None
    usual = int(np.sort(gaps)[(len(gaps) - 1) // 2])
    if usual <= DAY:
        return usual
    return MONTH if np.mean((gaps >= 28 * DAY) & (gaps <= MONTH)) > 0.6 else None


def reduced_record(
    origin: Origin, station: str, values: Array, times: Array, place: Place, step: int
) -> Record:
    """`values` is NaN where missing. `step` is the file's, for a station too short to show one."""
    definition = (origin.first_month, origin.named_by_end)
    listed = year_of([times.min(), times.max()], *definition).tolist() if len(times) else [0, -1]
    step = time_step(times) or step
    values, origin = _without_sentinel(values, origin)
    rows, omitted = _one_per_time(origin, values, times, place, step)
    origin = origin.noting(_describe(origin, step, len(rows), int(np.isnan(values).sum())))
    times, values = times[rows], values[rows]

    years, starts = np.unique(year_of(times, *definition), return_index=True)
    extremes = (np.minimum if origin.options.minima else np.maximum).reduceat(values, starts)
    covered, once_a_day = _covered_periods(times, starts, step)
    length = np.full(len(years), 12) if step == MONTH else days_in_year(years, *definition)
    kept = covered >= _coverage(origin.options, step) * length - 1e-9

    noun = "months" if step == MONTH else "days"
    for i in np.flatnonzero(~kept):
        reason = f"only {covered[i]} of {length[i]} {noun} have {'enough ' * (step < DAY)}values"
        omitted.append(Omission(f"year {years[i]}", reason, int(years[i]), float(extremes[i])))
    empty = sorted(set(range(listed[0], listed[1] + 1)) - set(years.tolist()))
    omitted += [Omission(f"year {year}", "no values", year) for year in empty]
    omitted.sort(key=lambda omission: omission.year or 0)
    warnings = _step_warnings(origin, step, years[kept & once_a_day])
    warnings += _dropped_warnings(origin, years, extremes, kept)
    dated = (
        None
        if step == MONTH
        else DatedSeries(times, values, step, *definition, origin.options.minima)
    )
    return origin.record(
        station,
        extremes[kept],
        omitted,
        warnings + doubts(extremes[kept]),
        years=years[kept],
        dated=dated,
        extreme="min" if origin.options.minima else "max",
        year_start=origin.first_month,
    )


def _covered_periods(times: Array, starts: Integers, step: int) -> tuple[Integers, Mask]:
    """How many days or months of each year count, and which years mostly have one reading in each.

    A day counts if its readings span half as long as is usual that year. Counting the readings
    would fail loggers that record seldom while the river is steady.
    """
    periods = times.astype("datetime64[M]" if step == MONTH else "datetime64[D]").astype(np.int64)
    firsts = np.flatnonzero(np.diff(periods, prepend=periods[:1] - 1))
    year_starts = np.searchsorted(firsts, starts)
    if step >= DAY or not len(times):
        return np.diff(year_starts, append=len(firsts)), np.ones(len(starts), dtype=bool)
    spans = (times[np.append(firsts[1:], len(times)) - 1] - times[firsts]).astype(np.int64)
    by_year = np.split(spans, year_starts[1:])
    usual = np.array([np.median(year) for year in by_year])
    covered = [(2 * year >= span).sum() for year, span in zip(by_year, usual, strict=True)]
    return np.array(covered), usual == 0


def _coverage(options: ReadOptions, step: int) -> float:
    """One absent month may be the flood season, so the default share asks for all twelve."""
    strict = step == MONTH and options.min_coverage >= ReadOptions.min_coverage
    return 1.0 if strict else options.min_coverage


def _without_sentinel(values: Array, origin: Origin) -> tuple[Array, Origin]:
    """A lone negative number, such as -1 or -100, marks gaps; a real negative series varies."""
    negative = np.unique(values[values < 0])
    if len(negative) != 1 or negative[0] > -1:
        return values, origin
    note = {"missing mark": f"{negative[0]:g}"}
    return np.where(values < 0, np.nan, values), origin.noting(note)


def _one_per_time(
    origin: Origin, values: Array, times: Array, place: Place, step: int
) -> tuple[Integers, list[Omission]]:
    rows = np.flatnonzero(~np.isnan(values))
    if (times[rows[1:]] > times[rows[:-1]]).all():
        return rows, []
    rows = rows[np.lexsort((-values[rows], times[rows]))]
    again = np.flatnonzero(times[rows[1:]] == times[rows[:-1]]) + 1
    if not len(again):
        return rows, []
    differing = again[values[rows[again]] != values[rows[again - 1]]]
    # A clock that is put back repeats an hour once a year.
    clock_change = step < DAY and len(differing) <= max(3600 // step, len(rows) / 1000)
    if len(differing) and not (origin.options.keep_larger or clock_change):
        one, other = sorted(rows[differing[0] - 1 : differing[0] + 1].tolist())
        when = str(times[one]).replace("T00:00:00", "").replace("T", " ")
        raise StationFault(
            f"{place(one)} and {place(other)}: {when} is repeated, with {values[one]:.10g} and "
            f"{values[other]:.10g}. If the rows are of several stations, give --station-column; "
            "otherwise remove one, or give --keep-larger."
        )
    reason = f"repeated times ({len(again):,} from here on): the larger value of each was kept"
    return np.delete(rows, again), [Omission(place(int(rows[again].min())), reason)]


def _describe(origin: Origin, step: int, count: int, missing: int) -> dict[str, str]:
    kind = {MONTH: "monthly", DAY: "daily", 3600: "hourly"}.get(step, f"{step / 60:g}-minute")
    extreme = "minima" if origin.options.minima else "maxima"
    share = _coverage(origin.options, step)
    coverage = f"at least {100 * share:g}% of a year's {'months' if step == MONTH else 'days'}"
    return {
        "series": f"annual {extreme} of {count:,} {kind} values"
        + (f" ({missing:,} missing)" if missing else ""),
        "year": describe_year(origin.first_month, origin.named_by_end),
        "coverage": "all 12 months of a year" if step == MONTH and share == 1 else coverage,
    }


def _step_warnings(origin: Origin, step: int, once_a_day: Integers) -> list[Notice]:
    """`statistic` is set where the header or the title says that the values are not means."""
    if origin.options.minima or "statistic" in origin.inferred:
        return []
    if step < DAY and len(once_a_day):
        message = (
            f"Most days have a single reading in {list_some(once_a_day.tolist())}. The maxima of "
            "those years are likely to be lower than their instantaneous peaks."
        )
        return [Notice(DAILY_MEANS.code, message)]
    return {DAY: [DAILY_MEANS], MONTH: [_MONTHLY]}.get(step, [])


def _dropped_warnings(origin: Origin, years: Integers, extremes: Array, kept: Mask) -> list[Notice]:
    if kept.all():
        return []
    message = (
        f"Left out for too little data: {list_some(years[~kept].tolist())}. "
        "A lower --min-coverage keeps such years."
    )
    warnings = [Notice("incomplete-years", message)]
    if not kept.any():
        return warnings
    sign, kind = (-1, "a low value") if origin.options.minima else (1, "a large flood")
    large = ~kept & (sign * extremes > np.median(sign * extremes[kept]))
    if large.any():
        order = np.flatnonzero(large)[np.argsort(-sign * extremes[large])]
        listed = list_some([f"{years[i]} ({extremes[i]:g})" for i in order], 6)
        message = (
            f"A year left out held {kind}, beyond the median of those kept: {listed}. "
            "Leaving it out may understate the risk."
        )
        warnings.append(Notice("large-flood-dropped", message))
    return warnings
