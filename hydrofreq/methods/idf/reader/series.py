"""Annual maxima by duration from a dated series of rain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.digits import number, percent
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import Record
from hydrofreq.core.series import DatedSeries
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.windows import DAY, HOUR, MINUTE, Duration, Season
from hydrofreq.core.years import year_of
from hydrofreq.methods.idf.maxima import RainMaxima, once_each
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.readers.records.dated import as_depths
from hydrofreq.readers.records.reduction import reduce_again

WARNING_CODES = {
    "unlike-rain": "A series of rain is seldom dry, or goes below zero.",
    "unlisted-dry": "Steps that a series does not list were taken as dry, outages included.",
}

_USUAL = [MINUTE * n for n in (5, 10, 15, 30)] + [HOUR * n for n in (1, 2, 3, 6, 12, 24)]
_LONGER = [DAY * n for n in (2, 3, 5, 7)]
_FEWEST_USUAL = 5
_SELDOM_DRY = 0.1
_MOST_STEPS = 60_000_000


def usual_durations(step: int) -> list[Duration]:
    """Those up to a day that are whole numbers of steps, and longer ones if that leaves few."""
    fitting = [seconds for seconds in _USUAL if seconds % step == 0]
    if len(fitting) < _FEWEST_USUAL:
        fitting += [seconds for seconds in _LONGER if seconds % step == 0]
    if len(fitting) < _FEWEST_USUAL:
        fitting = [step * n for n in (1, 2, 3, 6, 12, 24)]
    return list(map(Duration, fitting))


def series_maxima(record: Record, season: Season | None, settings: IdfSettings) -> RainMaxima:
    if record.quantity not in (None, "rain"):
        raise InputError(
            say(
                "{place} holds {what}, not rainfall; choose another [[--value-column]], or give "
                "[[--quantity rain]] if it is rain",
                place=record.label,
                what=QUANTITIES[record.quantity or ""],
            )
        )
    if record.dated is None:
        raise InputError(
            say(
                "{place} is neither a daily or finer series nor a table by duration. A table "
                "needs a column of years, and others headed by their durations, such as 10min "
                "and 24h",
                place=record.label,
            )
        )
    for_tables = ("--duration-unit", *(() if settings.unlisted_dry else ("--step",)))
    refuse(
        changed_among(settings, for_tables),
        say("a series shows its own step, and holds depths unless its [[--unit]] is a rate"),
    )
    series = replace(record.dated, quantity="rain")
    notices: list[Notice] = []
    # Rain that the file does not name has not yet been looked at as rain.
    if record.quantity is None and (
        depths := as_depths(series, series.meaning, [record.column or ""])
    ):
        series, notices = depths
    if settings.unlisted_dry and len(series.times):
        series, notice = _with_dry_steps(record, series, settings.step)
        notices.append(notice)
    record = replace(record, quantity="rain", dated=series)
    durations = settings.measured_durations(series.step_seconds) or usual_durations(
        series.step_seconds
    )
    season = season or record.season
    _check_durations(record, durations, series.step_seconds, season)
    if series.meaning.rate is None and not series.meaning.summed:
        raise InputError(
            say(
                "{place}: the rate {unit!r} is not understood; give a [[--unit]] such as mm/h",
                place=record.label,
                unit=series.unit,
            )
        )
    records = [
        reduce_again(record, one, season, minima=False, across_gaps=True) for one in durations
    ]
    maxima = _side_by_side(records, durations, Duration(series.step_seconds))
    notices += [*_merged_warnings(records, durations), *_about_values(series)]
    return replace(maxima, gauge=replace(maxima.gauge, warnings=tuple(notices)), series=series)


def _check_durations(
    record: Record, durations: Sequence[Duration], step: int, season: Season | None
) -> None:
    """As `check_window` does, but naming this command's own option."""
    for duration in durations:
        if duration.seconds < step:
            raise InputError(
                say(
                    "{place}: the duration {duration} is shorter than the time step, {step}. Give "
                    "[[--hour-ratio]] or [[--ratios]] to estimate it, or choose others, such as "
                    "[[--durations {step},{longer}]].",
                    place=record.label,
                    duration=duration,
                    step=Duration(step),
                    longer=Duration(2 * step),
                )
            )
        if duration.seconds % step:
            problem = say("not a whole number of time steps of {step}", step=Duration(step))
        elif season and duration.seconds > season.days * DAY:
            problem = say("longer than the season {season}", season=season)
        else:
            continue
        raise InputError(
            say(
                "{place}: the duration {duration} is {problem}. Choose others, such as "
                "[[--durations {step},{longer}]].",
                place=record.label,
                duration=duration,
                problem=problem,
                step=Duration(step),
                longer=Duration(2 * step),
            )
        )


def _side_by_side(
    records: Sequence[Record], durations: Sequence[Duration], step: Duration
) -> RainMaxima:
    own_years = [record.years for record in records if record.years is not None]
    years = np.unique(np.concatenate(own_years))
    depths = np.full((len(records), len(years)), np.nan)
    for row, (record, own) in enumerate(zip(records, own_years, strict=True)):
        depths[row, np.searchsorted(years, own)] = record.values
    fullest = max(records, key=lambda record: record.n)
    gauge = replace(fullest, values=np.empty(0), years=None, dated=None, duration=None)
    return RainMaxima(gauge, tuple(durations), years, depths, step)


def _merged_warnings(records: Sequence[Record], durations: Sequence[Duration]) -> list[Notice]:
    shared = [one for one in records[0].warnings if all(one in other.warnings for other in records)]
    own = ([one for one in record.warnings if one not in shared] for record in records)
    return [*shared, *once_each(durations, own)]


def _with_dry_steps(
    record: Record, series: DatedSeries, given: Duration | None
) -> tuple[DatedSeries, Notice]:
    """Every step from the first reading to the last, except in years that have none."""
    seconds = series.times.astype("datetime64[s]").astype(np.int64)
    own = int(np.gcd.reduce(np.diff(seconds), initial=DAY))
    step = given.seconds if given else own
    if step > own and not series.meaning.summed:
        raise InputError(
            say(
                "{place}: its values are rates, which cannot be added up into steps of {step}; "
                "give depths, or leave out [[--step]]",
                place=record.label,
                step=Duration(step),
            )
        )
    if step < MINUTE or (seconds[-1] - seconds[0]) // step > _MOST_STEPS:
        raise InputError(
            say(
                "{place}: its times have no regular step; give one to add them up in, such as "
                "[[--step 5min]]",
                place=record.label,
            )
        )
    values = np.bincount(seconds // step - seconds[0] // step, series.values)
    times = (step * (seconds[0] // step + np.arange(len(values)))).astype("datetime64[s]")
    listed = np.isin(year_of(times, series.year_start), year_of(series.times, series.year_start))
    waits = np.diff(seconds, append=seconds[-1])
    message = say(
        "Steps without a value were taken as dry, except in years that have none at all. The "
        "longest such spell is {days} days, from {date}; if the gauge was out of order then, "
        "that year's maxima may be too low.",
        days=number(waits.max() / DAY, 2),
        date=str(series.times[waits.argmax()].astype("datetime64[D]")),
    )
    filled = replace(series, times=times[listed], values=values[listed], step_seconds=step)
    return filled, Notice("unlisted-dry", message)


def _about_values(series: DatedSeries) -> Iterator[Notice]:
    values = series.values
    if len(values) and (dry := np.count_nonzero(values == 0) / len(values)) < _SELDOM_DRY:
        message = say(
            "Only {share} of the steps are dry. Each value was taken as the rain in its own step: "
            "for running totals give [[--values running-total]].",
            share=percent(dry, 2),
        )
        yield Notice("unlike-rain", message)
    if negative := int(np.count_nonzero(values < 0)):
        message = say(
            "Negative values ({count:,} in all) went into the sums. If they mark gaps, empty "
            "those cells.",
            count=negative,
        )
        yield Notice("unlike-rain", message)
