"""A record's annual values from its dated series, for one duration, season and extreme."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import DatedSeries, Omission, Record
from hydrofreq.core.windows import DAY, HOUR, Duration, Season
from hydrofreq.core.years import MONTH_NAMES, describe_year
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import MONTH, YearlyExtremes, year_bounds, yearly_extremes
from hydrofreq.readers.records.origin import StationFault, no_dated_series
from hydrofreq.readers.records.units import rain_rate
from hydrofreq.readers.records.warnings import REDUCTION_CODES, about_reduction

_APRIL = 4


def reduce_again(
    record: Record,
    duration: Duration | None = None,
    season: Season | None = None,
    *,
    minima: bool | None = None,
    year_start: int | None = None,
    min_coverage: float | None = None,
    across_gaps: bool = False,
) -> Record:
    """The record as it would have been read with this duration and season.

    The keywords stay as the record was read unless they are given. Rain is summed over the
    duration, and any other quantity averaged. Raises InputError where it cannot be done.

    With `across_gaps`, a window with a gap is used if what it holds is already the year's maximum.
    """
    series = record.dated
    try:
        if series is None:
            raise StationFault(no_dated_series("--season" if duration is None else "--duration"))
        if year_start is not None:
            series = replace(series, year_start=year_start, usual_year_start=None)
        if minima is not None:
            series = replace(series, reduced_to_minima=minima)
        if min_coverage is not None:
            series = replace(series, min_coverage=min_coverage)
        bare = replace(
            record,
            omitted=tuple(gone for gone in record.omitted if gone.year is None),
            warnings=tuple(one for one in record.warnings if one.code not in REDUCTION_CODES),
        )
        listed = [gone.year for gone in record.omitted if gone.year is not None]
        again = with_extremes(bare, series, duration, season, across_gaps)
    except StationFault as fault:
        raise InputError(say("{where}: {fault}", where=record.label, fault=fault.args[0])) from None
    same_years = (again.year_start, season) == (record.year_start, record.season)
    return with_empty_years(again, listed) if same_years else again


def with_extremes(
    record: Record,
    series: DatedSeries,
    duration: Duration | None,
    season: Season | None,
    across_gaps: bool = False,
) -> Record:
    """Fill a record from its series, adding to its notes, its warnings and what it left out."""
    check_window(series.step_seconds, duration, season)
    series = replace(series, year_start=_first_month(series, season))
    unit, share = series.unit or record.unit, _coverage(series)
    rate = rain_rate(unit) if duration and record.quantity == "rain" else None
    summed = record.quantity == "rain" and not rate
    found = yearly_extremes(series, duration, season, summed)
    if rate and duration:
        unit, scale = rate[0], duration.seconds / rate[1]
        found = replace(found, values=found.values * scale, across_gaps=found.across_gaps * scale)
    if across_gaps:
        found = replace(found, values=np.fmax(found.values, found.across_gaps))
    kept = found.covering(share)

    omitted = [_omission(found, i, series, duration, share) for i in np.flatnonzero(~kept).tolist()]
    record = replace(
        record,
        values=found.values[kept],
        years=found.years[kept],
        unit=unit,
        omitted=(*omitted, *record.omitted),
        dated=None if series.step_seconds == MONTH else series,
        extreme="min" if series.reduced_to_minima else "max",
        year_start=series.year_start,
        named_by_end=series.named_by_end,
        duration=duration,
        season=season,
    )
    if source := record.source:
        notes = {name: text for name, text in source.inferred.items() if name != "window"}
        source = replace(source, inferred=notes | _describe(record, series, share))
    warnings = (*record.warnings, *about_reduction(record, series, found, kept))
    record = replace(record, source=source, warnings=warnings)
    if not len(series.times):
        return record
    years, _, _ = year_bounds(series, series.times[0], series.times[-1], season)
    return with_empty_years(record, years.tolist())


def with_empty_years(record: Record, listed: list[int]) -> Record:
    """List as left out each of these years of which nothing else is said."""
    assert record.years is not None
    known = {*record.years.tolist(), *(gone.year for gone in record.omitted)}
    empty = [Omission.of_year(year, say("no values")) for year in listed if year not in known]
    if not empty:
        return record
    omitted = sorted([*record.omitted, *empty], key=lambda gone: gone.year or 0)
    return replace(record, omitted=tuple(omitted))


def _first_month(series: DatedSeries, season: Season | None) -> int:
    """A year never begins inside its season, and USGS low flows take the climatic year."""
    usual = series.usual_year_start
    if season is None:
        climatic = usual and series.named_by_end and series.reduced_to_minima
        return _APRIL if climatic else usual or series.year_start
    if not season.is_cut_by(usual or series.year_start):
        return usual or series.year_start
    if usual is None and series.year_start != season.first[0]:
        raise StationFault(
            say(
                "a year that starts in {month} would cut the season {season} in two. "
                "Leave out [[--year-start]].",
                month=MONTH_NAMES[series.year_start - 1],
                season=season,
            )
        )
    return season.first[0] if season.crosses_new_year else 1


def check_window(step: int, duration: Duration | None, season: Season | None) -> None:
    if step == MONTH and duration:
        raise StationFault(
            say("[[--duration]] needs daily or shorter steps, and the values are monthly.")
        )
    if step == MONTH and season and not season.whole_months:
        raise StationFault(
            say("the values are monthly, so give whole months, as in [[--season 7-9]].")
        )
    if duration is None:
        return
    if duration.seconds < step:
        raise StationFault(
            say(
                "the duration {duration} is shorter than the time step, {step}. Give "
                "[[--duration {step}]] or longer, or a series with shorter steps.",
                duration=duration,
                step=Duration(step),
            )
        )
    if duration.seconds % step:
        raise StationFault(
            say(
                "the duration {duration} is not a whole number of time steps of {step}. Give "
                "one that is, such as [[--duration {near}]].",
                duration=duration,
                step=Duration(step),
                near=Duration(round(duration.seconds / step) * step),
            )
        )
    if season and duration.seconds > season.days * DAY:
        raise StationFault(
            say(
                "the duration {duration} is longer than the season {season}. Shorten "
                "[[--duration]] or lengthen [[--season]].",
                duration=duration,
                season=season,
            )
        )


def _coverage(series: DatedSeries) -> float:
    """One absent month may be the flood season, so the default share asks for every month."""
    strict = series.step_seconds == MONTH and series.min_coverage >= ReadOptions.min_coverage
    return 1.0 if strict else series.min_coverage


def _omission(
    found: YearlyExtremes, i: int, series: DatedSeries, duration: Duration | None, share: float
) -> Omission:
    step, value = int(found.steps[i]), float(found.values[i])
    counts = {"covered": int(found.covered[i]), "periods": int(found.periods[i])}
    if duration and duration.seconds % step:
        reason = say("its time step, {step}, does not fit the duration", step=Duration(step))
    elif found.covered[i] >= share * found.periods[i]:
        reason = say("no window of {duration} is without a gap", duration=duration)
    elif step == MONTH:
        reason = say("only {covered} of {periods} months have values", **counts)
    elif step == DAY and (duration or series.step_seconds == DAY):
        reason = say("only {covered} of {periods} days have values", **counts)
    elif duration:
        reason = say("only {covered:,} of {periods:,} time steps have values", **counts)
    else:
        reason = say("only {covered} of {periods} days have enough values", **counts)
    return Omission.of_year(int(found.years[i]), reason, None if np.isnan(value) else value)


def _describe(record: Record, series: DatedSeries, share: float) -> dict[str, str]:
    step, count = series.step_seconds, len(series.values)
    readings = {
        MONTH: say("{count:,} monthly values", count=count),
        DAY: say("{count:,} daily values", count=count),
        HOUR: say("{count:,} hourly values", count=count),
    }.get(step) or say("{count:,} {minutes:g}-minute values", count=count, minutes=step / 60)
    if step == MONTH and count > len(np.unique(series.times.astype("datetime64[M]"))):
        readings = say("{count:,} values, several to a month", count=count)
    notes: dict[str, str] = {
        "series": say("annual minima of {readings}", readings=readings)
        if series.reduced_to_minima
        else say("annual maxima of {readings}", readings=readings),
        "year": describe_year(series.year_start, series.named_by_end),
        "coverage": _describe_coverage(step == MONTH, record.season is not None, 100 * share),
    }
    if record.duration:
        notes["window"] = (
            say("moving sum over {duration}", duration=record.duration)
            if record.quantity == "rain"
            else say("moving mean over {duration}", duration=record.duration)
        )
    return notes


def _describe_coverage(monthly: bool, seasonal: bool, percent: float) -> str:
    if seasonal:
        return say("at least {percent:g}% of the season", percent=percent)
    if not monthly:
        return say("at least {percent:g}% of a year's days", percent=percent)
    if percent < 100:
        return say("at least {percent:g}% of a year's months", percent=percent)
    return say("all 12 months of a year")
