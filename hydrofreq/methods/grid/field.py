"""What a field holds, and how its time steps become annual values."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.calendars import months_of
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.core.record import Record
from hydrofreq.core.series import Meaning, years_of
from hydrofreq.core.terms import Terms, terms_of
from hydrofreq.core.windows import DAY, Duration, Season
from hydrofreq.methods.grid import warnings
from hydrofreq.methods.grid.reduction import Stretch
from hydrofreq.readers.cells.units import usual_unit
from hydrofreq.readers.cf.times import CalendarDates
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.dated import time_step
from hydrofreq.readers.records.extremes import Reduction
from hydrofreq.readers.records.marks import is_fill
from hydrofreq.readers.records.meaning import (
    as_stated,
    may_be_running,
    meaning_of,
    resets_of,
    words_of,
)
from hydrofreq.readers.records.origin import StationFault, other_extreme, relabelled
from hydrofreq.readers.records.reduction import planned
from hydrofreq.readers.records.running import TAKEN_AS_RUNNING, Resets
from hydrofreq.readers.records.selection import no_years, none_chosen
from hydrofreq.readers.records.warnings import not_annual_extremes

_SHORTEST_YEAR = 330 * DAY
_SAMPLED_CELLS, _SAMPLED_VALUES = 500, 1_000_000


@dataclass(frozen=True, eq=False)
class Sampling:
    """What to read of rain that may be a running total: a few cells, for the first `seconds`."""

    seconds: Array
    rule: Reduction
    meaning: Meaning
    names: list[str]

    def part(self, cells: Sequence[int]) -> tuple[tuple[slice, ...], int]:
        """Cells from all over the field, and a number of steps."""
        sides = max(1, sum(size > 1 for size in cells))
        each = max(1, round(_SAMPLED_CELLS ** (1 / sides)))
        strides = [math.ceil(size / each) for size in cells]
        tile = tuple(
            slice(step // 2, size, step) for step, size in zip(strides, cells, strict=True)
        )
        least = 400 if self.rule.step >= DAY else 2000
        return tile, min(len(self.seconds), max(least, _SAMPLED_VALUES // math.prod(cells)))

    def resets(self, sample: Array) -> Resets | None:
        sample = sample.reshape(-1, sample.shape[-1])
        sample, seconds = np.where(is_fill(sample), np.nan, sample), self.seconds[: sample.shape[1]]
        return resets_of(
            sample, seconds, self.rule.step, self.rule.calendar, self.meaning, self.names
        )


@dataclass(frozen=True)
class Field:
    """`unit` is that of the annual values. `reduction` is None where they are given as such.

    The years of `members` runs are pooled in each cell. Where only some annual values are to be
    used, `chosen` marks them.
    """

    name: str | None
    steps: int
    unit: str | None = None
    quantity: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    calendar: str | None = None
    year_start: int = 1
    duration: Duration | None = None
    season: Season | None = None
    reduction: Reduction | None = None
    years: tuple[Stretch, ...] = ()
    warnings: tuple[Notice, ...] = ()
    members: int = 1
    sampling: Sampling | None = None
    resets: Resets | None = None
    chosen: tuple[bool, ...] = ()
    years_excluded: tuple[int, ...] = ()

    @property
    def signed(self) -> bool:
        return Meaning(self.quantity).signed

    @property
    def year_count(self) -> int:
        return len(self.years) if self.reduction else self.steps

    def with_resets(self, resets: Resets | None, reading: ReadOptions) -> Field:
        """The field, once its sample has shown whether it holds running totals."""
        if resets is None or reading.values:
            return replace(self, resets=resets)
        return replace(self, resets=resets, warnings=(*self.warnings, TAKEN_AS_RUNNING))

    def with_ruled_out(self, count: int) -> Field:
        return replace(self, warnings=(*self.warnings, *warnings.about_ruled_out(count)))

    def terms(self, minima: bool) -> Terms:
        window: dict[str, Any] = {"duration": self.duration, "season": self.season}
        return terms_of(
            Record("", np.empty(0), quantity=self.quantity or "other", **window), minima
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "variable": self.name,
            "unit": self.unit,
            "quantity": self.quantity,
            "time_steps": self.steps,
            "first_year": self.first_year,
            "last_year": self.last_year,
            "calendar": self.calendar,
            "year_start": self.year_start if self.reduction else None,
            "min_coverage": self.reduction and self.reduction.min_coverage,
            "duration": self.duration and str(self.duration),
            "season": self.season and str(self.season),
            "years_excluded": list(self.years_excluded) or None,
            "members": self.members if self.members > 1 else None,
        }


def describe_field(
    name: str | None,
    attributes: Mapping[str, Any],
    steps: int,
    times: CalendarDates | Array | None,
    reading: ReadOptions,
    where: str,
    members: int = 1,
) -> Field:
    """`attributes` are the variable's, and `times` come from `read_times`."""
    meaning = meaning_of(name, attributes)
    # The output is a CF file too, so it keeps the input's spelling of the unit.
    meaning = replace(meaning, unit=str(attributes.get("units") or "") or meaning.unit)
    field = Field(
        name,
        steps,
        reading.unit or meaning.unit,
        reading.quantity or meaning.quantity,
        warnings=tuple(relabelled(usual_unit(meaning.unit or ""), reading.unit)),
        members=members,
    )
    years = times
    if isinstance(times, CalendarDates):
        _check_order(times, where)
        field = replace(field, calendar=times.calendar)
        if step := time_step(times.seconds.view("datetime64[s]")):
            return _reduced(field, meaning, words_of(name, attributes), times, step, reading, where)
        _check_annual(times, where)
        years = months_of(times.seconds, times.calendar) // 12 + 1970
        field = replace(field, first_year=int(years[0]), last_year=int(years[-1]))
    elif times is not None:
        field = _with_years(field, times, where)
    flags = changed_flags(reading, ("unit", "quantity", "years", "exclude"))
    refuse(flags, say("the values have no daily, sub-daily or monthly dates"))
    if reading.years or reading.exclude:
        field = _in_chosen_years(field, years, reading, where)
    notices = [
        *warnings.about_annual_values(steps, isinstance(times, CalendarDates)),
        *not_annual_extremes(meaning.kind, years if field.first_year is not None else None),
        *other_extreme(meaning.kind, reading.minima),
    ]
    return replace(field, warnings=(*field.warnings, *notices))


def _in_chosen_years(field: Field, years: Any, reading: ReadOptions, where: str) -> Field:
    if field.first_year is None:
        raise no_years(where)
    years = np.asarray(years).astype(np.int64)
    if not (kept := reading.choice.keeps(years)).any():
        raise none_chosen(where)
    return replace(
        field,
        first_year=int(years[kept].min()),
        last_year=int(years[kept].max()),
        chosen=tuple(kept.tolist()),
        years_excluded=tuple(sorted(years[~kept].tolist())),
    )


def _with_years(field: Field, labels: Array, where: str) -> Field:
    years, counts = np.unique(labels, return_counts=True)
    if counts.max() > 1:
        raise InputError(
            say(
                "{where}: the year {year:g} is there {count} times; give each year once, or "
                "give the steps their dates",
                where=where,
                year=float(years[counts.argmax()]),
                count=int(counts.max()),
            )
        )
    if years[-1] > 1e5:
        raise InputError(
            say(
                "{where}: the time {value:.12g} is not a year and has no units; give it CF "
                "units, such as 'days since 1950-01-01'",
                where=where,
                value=float(years[-1]),
            )
        )
    if years[0] < 800:  # a count of the steps
        return field
    return replace(field, first_year=int(years[0]), last_year=int(years[-1]))


def _check_order(dates: CalendarDates, where: str) -> None:
    for index in np.flatnonzero(np.diff(dates.seconds) <= 0)[:1].tolist():
        raise InputError(
            say(
                "{where}: {later} comes after {earlier}; give each time once and in order, from "
                "one model run",
                where=where,
                later=dates.label(index + 1),
                earlier=dates.label(index),
            )
        )


def _check_annual(dates: CalendarDates, where: str) -> None:
    for index in np.flatnonzero(np.diff(dates.seconds) < _SHORTEST_YEAR)[:1].tolist():
        raise InputError(
            say(
                "{where}: the times are not annual, monthly, daily or sub-daily, as {earlier} is "
                "followed by {later}; reduce them to one value a year first",
                where=where,
                earlier=dates.label(index),
                later=dates.label(index + 1),
            )
        )


def _reduced(
    field: Field,
    read_as: Meaning,
    names: list[str],
    dates: CalendarDates,
    step: int,
    reading: ReadOptions,
    where: str,
) -> Field:
    season, month, seconds = reading.season, reading.year_start, dates.seconds
    if season and month and month != season.first[0] and season.is_cut_by(month):
        raise OptionError(
            say(
                "the year would begin inside the season {season}; leave out [[--year-start]]",
                season=season,
            )
        )
    month = month or (season.first[0] if season and season.crosses_new_year else 1)
    years = [
        one for one in years_of(seconds, dates.calendar, month, False, season) if len(one.seconds)
    ]
    excluded = tuple(year.name for year in years if year.name not in reading.choice)
    years = [year for year in years if year.name in reading.choice]
    if excluded and not years:
        raise none_chosen(where)
    meaning = as_stated(read_as, names, reading)
    asked = Reduction(
        step,
        meaning.settled(),
        reading.minima,
        reading.min_coverage,
        reading.duration,
        dates.calendar,
        timed=False,
    )
    stated = read_as.kind == ("min" if reading.minima else "max")
    try:
        rule, notices = planned(asked, years, season, stated)
    except StationFault as fault:
        raise InputError(say("{where}: {fault}", where=where, fault=fault.args[0])) from None
    if not years:
        raise InputError(
            say("{where}: no time falls in [[--season {season}]]", where=where, season=season)
        )
    notices += [*warnings.about_long_steps(rule, years), *warnings.about_low_seasons(reading)]
    running = meaning.quantity == "rain" and may_be_running(meaning, step, reading)
    edges = (
        None if season or year.name - 1 in excluded else rule.edge_before(year, seconds)
        for year in years
    )
    return replace(
        field,
        unit=rule.unit,
        quantity=meaning.quantity,
        first_year=years[0].name,
        last_year=years[-1].name,
        year_start=month,
        years_excluded=excluded,
        duration=rule.duration,
        season=season,
        reduction=rule,
        years=tuple(Stretch.of(*both, seconds, running) for both in zip(years, edges, strict=True)),
        warnings=(*field.warnings, *notices),
        sampling=Sampling(seconds, rule, meaning, names) if running else None,
    )
