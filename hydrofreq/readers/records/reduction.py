"""A record's annual values from its dated series, for one duration, season and extreme."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.series import DatedSeries, Year, common_step
from hydrofreq.core.steps import MONTH, steps_of
from hydrofreq.core.windows import DAY, HOUR, Duration, Season
from hydrofreq.core.years import EVERY_YEAR, MONTH_NAMES, describe_year
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import Extremes, Reduction
from hydrofreq.readers.records.marks import without_residues
from hydrofreq.readers.records.origin import StationFault, no_dated_series
from hydrofreq.readers.records.warnings import REDUCTION_CODES, about_rule, step_changes
from hydrofreq.readers.records.year_warnings import Reduced, about_years

_APRIL = 4
NOT_CHOSEN = say("not among the years chosen")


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
            omitted=tuple(
                gone
                for gone in record.omitted
                if gone.year is None or gone.year not in record.choice
            ),
            warnings=tuple(one for one in record.warnings if one.code not in REDUCTION_CODES),
        )
        listed = [gone.year for gone in record.omitted if gone.year is not None]
        again = with_extremes(bare, series, duration, season, across_gaps)
    except StationFault as fault:
        raise InputError(say("{where}: {fault}", where=record.label, fault=fault.args[0])) from None
    same_years = (again.year_start, season) == (record.year_start, record.season)
    return with_empty_years(again, listed) if same_years else again


def is_as_read(record: Record) -> bool:
    """Values that were since converted or trimmed must not give way to those of the series."""
    afresh = reduce_again(record, record.duration, record.season)
    return not afresh.n or np.array_equal(afresh.values, record.values)


def with_extremes(
    record: Record,
    series: DatedSeries,
    duration: Duration | None,
    season: Season | None,
    across_gaps: bool = False,
) -> Record:
    """Fill a record from its series, adding to its notes, its warnings and what it left out."""
    series = replace(
        series,
        year_start=_first_month(series, season),
        quantity=record.quantity,
        unit=series.unit or record.unit,
    )
    if record.choice != series.choice:
        others = [year.name for year in series.years(season) if year.name not in record.choice]
        gone = (Omission.of_year(year, NOT_CHOSEN) for year in others)
        record = replace(record, omitted=(*gone, *record.omitted))
    if record.choice != EVERY_YEAR:
        series = series.in_years(record.choice)
    every, minima = series.years(season), series.reduced_to_minima
    years = [year for year in every if len(year.seconds)]
    asked = Reduction(
        series.step_seconds, series.meaning, minima, series.min_coverage, duration, series.calendar
    )
    stated = record.source is not None and "statistic" in record.source.inferred
    rule, notices = planned(asked, years, season, stated)
    found = rule.of_station(series.values, years)
    values = np.fmax(found.values, found.across_gaps) if across_gaps else found.values
    found = found._replace(values=without_residues(values))
    kept, names = found.covering(rule.min_coverage), np.array([one.name for one in years], np.int64)

    omitted = [_omission(found, i, names[i], rule) for i in np.flatnonzero(~kept).tolist()]
    record = replace(
        record,
        values=found.values[kept],
        years=names[kept],
        unit=rule.unit,
        omitted=(*omitted, *record.omitted),
        dated=None if series.step_seconds == MONTH else series,
        extreme="min" if minima else "max",
        year_start=series.year_start,
        named_by_end=series.named_by_end,
        duration=rule.duration,
        season=season,
    )
    if source := record.source:
        notes = {name: text for name, text in source.inferred.items() if name != "window"}
        source = replace(source, inferred=notes | _describe(series, rule, season))
    notices += about_years(Reduced(record, series, rule, years, names, found, kept), stated)
    record = replace(record, source=source, warnings=(*record.warnings, *notices))
    return with_empty_years(record, [year.name for year in every])


def planned(
    asked: Reduction, years: list[Year], season: Season | None, stated: bool
) -> tuple[Reduction, list[Notice]]:
    """The reduction as it will be made, of a station or a field, and the doubts that it raises.

    `stated` means that the values are said to be the extremes of their steps, and not means.
    """
    rule, step, notices = asked, asked.step, []
    if asked.duration and asked.duration.seconds % step and step != MONTH:
        # Uneven readings have no step that a duration must fit.
        uneven = (steps_of(year.seconds, step, asked.meaning.is_rain).uneven for year in years)
        step = 1 if any(uneven) else step
    check_window(step, asked.duration, season)
    # One absent month may be the flood season, so the default share asks for every month.
    if step == MONTH and asked.min_coverage >= ReadOptions.min_coverage:
        rule = replace(rule, min_coverage=1.0)
    rain = asked.meaning.is_rain and not asked.duration
    if rain and (common := common_step(years, step, asked.min_coverage)):
        rule = replace(rule, duration=Duration(common))
        notices.append(step_changes(Duration(common)))
    return rule, [*notices, *about_rule(rule, stated)]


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


def _omission(found: Extremes, i: int, year: int, rule: Reduction) -> Omission:
    step, value, duration = int(found.steps[i]), float(found.values[i]), rule.duration
    counts = {"covered": int(found.covered[i]), "periods": int(found.periods[i])}
    if duration and duration.seconds % step:
        reason = say("its time step, {step}, does not fit the duration", step=Duration(step))
    elif found.covered[i] >= rule.min_coverage * found.periods[i]:
        reason = say("no window of {duration} is without a gap", duration=duration)
    elif step == MONTH:
        reason = say("only {covered} of {periods} months have values", **counts)
    elif step == DAY and (duration or rule.step == DAY):
        reason = say("only {covered} of {periods} days have values", **counts)
    elif duration:
        reason = say("only {covered:,} of {periods:,} time steps have values", **counts)
    else:
        reason = say("only {covered} of {periods} days have enough values", **counts)
    return Omission.of_year(int(year), reason, None if np.isnan(value) else value)


def describe_readings(rule: Reduction, count: int, several_a_month: bool = False) -> str:
    readings = {
        MONTH: say("{count:,} monthly values", count=count),
        DAY: say("{count:,} daily values", count=count),
        HOUR: say("{count:,} hourly values", count=count),
    }.get(rule.step) or say(
        "{count:,} {minutes:g}-minute values", count=count, minutes=rule.step / 60
    )
    if several_a_month:
        readings = say("{count:,} values, several to a month", count=count)
    if rule.minima:
        return say("annual minima of {readings}", readings=readings)
    return say("annual maxima of {readings}", readings=readings)


def describe_window(rule: Reduction) -> str:
    if rule.meaning.summed or rule.meaning.rate:
        return say("moving sum over {duration}", duration=rule.duration)
    return say("moving mean over {duration}", duration=rule.duration)


def _describe(series: DatedSeries, rule: Reduction, season: Season | None) -> dict[str, str]:
    monthly, count = rule.step == MONTH, len(series.values)
    several = monthly and count > len(np.unique(series.times.astype("datetime64[M]")))
    notes = {
        "series": describe_readings(rule, count, several),
        "year": describe_year(series.year_start, series.named_by_end),
        "coverage": _describe_coverage(monthly, season is not None, 100 * rule.min_coverage),
    }
    return notes | ({"window": describe_window(rule)} if rule.duration else {})


def _describe_coverage(monthly: bool, seasonal: bool, percent: float) -> str:
    if seasonal:
        return say("at least {percent:g}% of the season", percent=percent)
    if not monthly:
        return say("at least {percent:g}% of a year's days", percent=percent)
    if percent < 100:
        return say("at least {percent:g}% of a year's months", percent=percent)
    return say("all 12 months of a year")
