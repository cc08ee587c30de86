"""Daily, sub-daily and monthly series: their step, their marks for gaps and repeated times."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import seconds_of
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.series import DEPTH, RUNNING_TOTAL, DatedSeries, Meaning, years_of
from hydrofreq.core.steps import MONTH
from hydrofreq.core.windows import DAY, HOUR
from hydrofreq.readers.records.annual import Place, keep_advice
from hydrofreq.readers.records.clocks import is_night, on_one_clock
from hydrofreq.readers.records.meaning import as_stated, may_be_running, resets_of
from hydrofreq.readers.records.origin import FileMetadata, StationFault
from hydrofreq.readers.records.reduction import with_empty_years, with_extremes
from hydrofreq.readers.records.running import TAKEN_AS_RUNNING, unplaced_rises
from hydrofreq.readers.records.station_marks import without_marks
from hydrofreq.readers.records.warnings import DAILY_MEANS, repeated_times

__all__ = ["DAILY_MEANS", "MONTH", "reduced_record", "time_step"]

_MOST_SAMPLED, _SAMPLED_TIME = 200_000, 3000 * DAY


def time_step(times: Array, groups: Integers | None = None) -> int | None:
    """The usual seconds between readings, MONTH if monthly, or None for scattered events."""
    seconds = times.astype("datetime64[s]", copy=False).view(np.int64)
    if groups is not None:
        seconds = seconds + groups * 10**12
    gaps = np.diff(seconds)
    if len(gaps) and gaps.min() < 0:
        gaps = np.diff(np.sort(seconds))
    if not (within := (gaps > 0) & (gaps < 10**11)).all():
        gaps = gaps[within]
    if not len(gaps):
        return None
    middle = (len(gaps) - 1) // 2
    if gaps.min() < gaps.max():
        gaps.partition(middle)
    if gaps[middle] <= DAY:
        return int(gaps[middle])
    return MONTH if np.mean((gaps >= 28 * DAY) & (gaps <= MONTH)) > 0.6 else None


def reduced_record(
    origin: FileMetadata,
    station: str,
    values: Array,
    times: Array,
    place: Place,
    step: int,
    offsets: Integers | None = None,
) -> Record:
    """`values` is NaN where missing. `step` is the file's, for a station too short to show one.

    `offsets` are the seconds by which each time is written ahead of UTC.
    """
    options = origin.options
    times = times.astype("datetime64[s]", copy=False)
    step = time_step(times) or step
    times = on_one_clock(times, offsets, step, origin.first_month)
    span = np.array([times.min(), times.max()]) if len(times) else times
    names = [*origin.names, origin.column or ""]
    meaning = as_stated(Meaning(origin.measured, origin.unit, origin.kind), names, options)
    origin = replace(origin, quantity=meaning.quantity)
    values, origin = without_marks(values, origin)
    if missing := int(np.count_nonzero(np.isnan(values))):
        origin = origin.noting({"missing values": f"{missing:,}"})
    omitted: list[Omission] = []
    if not (times[1:] > times[:-1]).all():
        rows, omitted, origin = _one_per_time(origin, values, times, place, step)
        times, values = times[rows], values[rows]
    elif missing:
        present = ~np.isnan(values)
        times, values = times[present], values[present]

    series = DatedSeries(
        times,
        values,
        step,
        origin.first_month,
        origin.named_by_end,
        options.minima,
        None if options.year_start else origin.first_month,
        options.min_coverage,
        meaning.unit,
        meaning.quantity,
        meaning.kind,
        origin.calendar,
    )
    if may_be_running(meaning, step, options) and (rises := as_depths(series, meaning, names)):
        series, notices = rises
        origin = replace(origin, quantity="rain", warnings=(*origin.warnings, *notices))
        origin = origin.noting({"statistic": say("the rises of a running total")})
    blank = origin.record(station, np.empty(0), omitted, dated=series, choice=options.choice)
    record = with_extremes(
        replace(blank, unit=series.unit), series, options.duration, options.season
    )
    if not missing:
        return record
    definition = (origin.calendar, record.year_start or 1, origin.named_by_end, options.season)
    listed = years_of(seconds_of(span, origin.calendar), *definition)
    return with_empty_years(record, [year.name for year in listed])


def as_depths(
    series: DatedSeries, meaning: Meaning, names: list[str]
) -> tuple[DatedSeries, list[Notice]] | None:
    """The rain of each step and the warnings about it, if the values are running totals."""
    totals, seconds, step = series.values[None], series.seconds, series.step_seconds
    sampled = min(_MOST_SAMPLED, _SAMPLED_TIME // step)
    resets = resets_of(
        totals[:, :sampled], seconds[:sampled], step, series.calendar, meaning, names
    )
    if resets is None or not len(seconds):
        return None
    (depths,) = resets.depths(totals, seconds, step)
    known = ~np.isnan(depths)
    series = replace(
        series, times=series.times[known], values=depths[known], quantity="rain", kind=DEPTH
    )
    guessed = [] if meaning.kind == RUNNING_TOTAL else [TAKEN_AS_RUNNING]
    return series, [*guessed, *unplaced_rises(totals[0], depths)]


def _one_per_time(
    origin: FileMetadata, values: Array, times: Array, place: Place, step: int
) -> tuple[Integers, list[Omission], FileMetadata]:
    """The rows with a value in order of time, and of each repeated time the more extreme."""
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(times[rows], kind="stable")]
    ordered = times[rows]
    again = np.flatnonzero(ordered[1:] == ordered[:-1]) + 1
    if not len(again):
        return rows, [], origin
    tied = np.union1d(again - 1, again)
    sign = 1 if origin.options.minima else -1
    rows[tied] = rows[tied][np.lexsort((sign * values[rows[tied]], ordered[tied]))]
    differing = again[values[rows[again]] != values[rows[again - 1]]]
    if len(differing):
        one, other = sorted(rows[differing[0] - 1 : differing[0] + 1].tolist())
        when = str(times[one]).replace("T00:00:00", "").replace("T", " ")
        if not _is_clock_change(ordered[differing], step):
            rare = step < DAY and len(differing) <= max(HOUR // step, len(rows) / 1000)
            if not (origin.options.keep_larger or rare):
                raise StationFault(
                    say(
                        "{one} and {other}: {when} is repeated, with {first:.10g} and "
                        "{second:.10g}. {advice}",
                        one=place(one),
                        other=place(other),
                        when=when,
                        first=values[one],
                        second=values[other],
                        advice=keep_advice(origin.options.minima, len(again), len(rows)),
                    )
                )
            origin = origin.with_notice(repeated_times(len(differing), when, origin.options.minima))
    reason = (
        say("repeated times ({count:,} from here on): the smaller was kept", count=len(again))
        if origin.options.minima
        else say("repeated times ({count:,} from here on): the larger was kept", count=len(again))
    )
    return np.delete(rows, again), [Omission(place(int(rows[again].min())), reason)], origin


def _is_clock_change(repeated: Array, step: int) -> bool:
    """A clock that is put back repeats one hour of the night, once a year."""
    hours = np.unique(repeated.astype("datetime64[h]")).astype(np.int64)
    at_night = is_night(hours * HOUR).all()
    return bool(step <= HOUR and at_night and (np.diff(hours) > 300 * 24).all())
