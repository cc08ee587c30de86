"""What a field holds, and how its time steps become annual values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.core.record import Record
from hydrofreq.core.steps import MONTH
from hydrofreq.core.terms import Terms, terms_of
from hydrofreq.core.units import rain_rate
from hydrofreq.core.windows import DAY, Duration, Season, days_in_month
from hydrofreq.methods.grid import warnings
from hydrofreq.methods.grid.reduction import Reduction, Year
from hydrofreq.methods.grid.times import CalendarDates
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.dated import time_step
from hydrofreq.readers.records.origin import StationFault, other_extreme, relabelled
from hydrofreq.readers.records.reduction import check_window

_SHORTEST_YEAR = 330 * DAY
# Words of CF standard names and long names, and the short names of climate models.
_QUANTITIES = {
    "rain": r"precip|rainf|\brain\b|lluvia|^(pr|tp|prcp|ppt|rr|rx\dday)$",
    "flow": r"discharge|flow|water volume transport|caudal|gasto|^(q|dis\d*|qout)$",
    "temperature": r"temperatur|^(tas|tasmax|tasmin|t2m|tmax|tmin)$",
    "wind": r"wind|gust|viento",
    "level": r"water level|sea level$|\bstage\b|surface height|nivel",
}


@dataclass(frozen=True)
class Field:
    """`unit` is that of the annual values. `reduction` is None where they are given as such."""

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
    years: tuple[Year, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @property
    def signed(self) -> bool:
        return self.quantity in ("level", "temperature", "other")

    @property
    def year_count(self) -> int:
        return len(self.years) if self.reduction else self.steps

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
        }


def describe_field(
    name: str | None,
    attributes: Mapping[str, Any],
    steps: int,
    times: CalendarDates | Array | None,
    reading: ReadOptions,
    where: str,
) -> Field:
    """`attributes` are the variable's, and `times` come from `read_times`."""
    stated = str(attributes.get("units") or "") or None
    field = Field(
        name,
        steps,
        reading.unit or stated,
        reading.quantity or _quantity_of(name, attributes),
        warnings=tuple(relabelled(stated, reading.unit)),
    )
    if isinstance(times, CalendarDates):
        _check_order(times, where)
        if step := time_step(times.seconds.astype("datetime64[s]")):
            return _reduced(replace(field, calendar=times.calendar), times, step, reading, where)
        _check_annual(times, where)
        field = replace(field, first_year=int(times.months[0]) // 12)
        field = replace(field, last_year=int(times.months[-1]) // 12, calendar=times.calendar)
    elif times is not None:
        field = _with_years(field, times, where)
    flags = changed_flags(reading, ("unit", "quantity"))
    refuse(flags, say("the values have no daily, sub-daily or monthly dates"))
    notices = list(
        warnings.about_annual_values(steps, isinstance(times, CalendarDates), attributes)
    )
    statistics = re.findall(r"time: (min|max)", str(attributes.get("cell_methods", "")))
    notices += other_extreme(statistics[-1] if statistics else None, reading.minima)
    return replace(field, warnings=(*field.warnings, *notices))


def _quantity_of(name: str | None, attributes: Mapping[str, Any]) -> str | None:
    if re.fullmatch(r"(m|ft)\W*3\W*s(ec)?\W*1?|cfs|cumecs?", str(attributes.get("units", ""))):
        return "flow"
    for text in (attributes.get("standard_name"), attributes.get("long_name"), name):
        words = str(text or "").lower().replace("_", " ")
        for quantity, pattern in _QUANTITIES.items():
            if re.search(pattern, words):
                return quantity
    return None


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
    field: Field, dates: CalendarDates, step: int, reading: ReadOptions, where: str
) -> Field:
    duration, season = reading.duration, reading.season
    try:
        check_window(step, duration, season)
    except StationFault as fault:
        raise InputError(say("{where}: {fault}", where=where, fault=fault.args[0])) from None
    month = reading.year_start
    if season and month and month != season.first[0] and season.is_cut_by(month):
        raise OptionError(
            say(
                "the year would begin inside the season {season}; leave out [[--year-start]]",
                season=season,
            )
        )
    every_month = step == MONTH and reading.min_coverage >= ReadOptions.min_coverage
    share = 1.0 if every_month else reading.min_coverage
    reduction = Reduction(step, reading.minima, share, field.signed)
    if duration:
        width, (unit, factor) = duration.seconds // step, _per_step(field, step)
        reduction = replace(reduction, width=width, factor=factor or 1 / width)
        field = replace(field, unit=unit)
    years = tuple(_years(dates, step, reading, where))
    if not years:
        raise InputError(
            say("{where}: no time falls in [[--season {season}]]", where=where, season=season)
        )
    return replace(
        field,
        first_year=years[0].name,
        last_year=years[-1].name,
        year_start=month or (season.first[0] if season and season.crosses_new_year else 1),
        duration=duration,
        season=season,
        reduction=reduction,
        years=years,
        warnings=(*field.warnings, *warnings.about_steps(step, reading, field.quantity)),
    )


def _per_step(field: Field, step: int) -> tuple[str | None, float | None]:
    """For rain, the unit of its depth, and the depth that a value of 1 brings in a step."""
    if field.quantity != "rain":
        return field.unit, None
    rate = rain_rate(field.unit)
    return (rate[0], step / rate[1]) if rate else (field.unit, 1.0)


def _years(dates: CalendarDates, step: int, reading: ReadOptions, where: str) -> Iterator[Year]:
    for name in dates.years[:-1].tolist():
        begin, end, months = _bounds(dates, name, reading)
        first, stop = np.searchsorted(dates.seconds, [begin, end]).tolist()
        if first == stop:
            continue
        seconds = dates.seconds[first:stop]
        if step == MONTH:
            yield Year(name, first, seconds, dates.months[first:stop], months)
        elif step == DAY or not reading.duration:
            period = seconds // DAY
            if reading.duration:
                _check_even(np.diff(period) == 0, dates, first, where)
            yield Year(name, first, seconds, period, (end - begin) // DAY)
        else:
            _check_even(np.diff(seconds) % step != 0, dates, first, where)
            yield Year(name, first, seconds, seconds // step, (end - begin) // step)


def _bounds(dates: CalendarDates, year: int, reading: ReadOptions) -> tuple[int, int, int]:
    """Of the year or season that opens in `year`: its first second, its end, and its months."""
    season = reading.season
    if season is None:
        opening = 12 * year + (reading.year_start or 1) - 1
        return int(dates.start_of(opening)), int(dates.start_of(opening + 12)), 12
    opening = 12 * year + season.first[0] - 1
    closing = 12 * (year + season.crosses_new_year) + season.last[0] - 1
    begin = min(dates.start_of(opening) + (season.first[1] - 1) * DAY, dates.start_of(opening + 1))
    end = dates.start_of(closing + 1)
    # A month's last day is its last in every calendar, even one that has a 30 February.
    if season.last[1] < days_in_month(season.last[0]):
        end = min(end, dates.start_of(closing) + season.last[1] * DAY)
    return int(begin), int(end), closing - opening + 1


def _check_even(uneven: Array, dates: CalendarDates, first: int, where: str) -> None:
    for index in np.flatnonzero(uneven)[:1].tolist():
        raise InputError(
            say(
                "{where}: [[--duration]] needs equal time steps, and they change after {time}; "
                "resample the field to one step",
                where=where,
                time=dates.label(first + index),
            )
        )
