"""The years that the user has chosen, and the name that they have given, applied to records."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from hydrofreq.core.arrays import ONE_DAY
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, ListedPeaks, Omission, Record
from hydrofreq.core.years import EVERY_YEAR, YearChoice, year_begins, year_of
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.records.peaks import about_peaks
from hydrofreq.readers.records.reduction import NOT_CHOSEN, is_as_read, reduce_again
from hydrofreq.readers.records.warnings import doubts


def labels_or_choice(years: Any, reading: ReadOptions) -> tuple[Any, ReadOptions]:
    """In Python, `years` labels the values, unless it is text such as 1970-2020, which chooses."""
    return (None, replace(reading, years=(years,))) if isinstance(years, str) else (years, reading)


def in_chosen_years(stations: Iterable[Station], reading: ReadOptions) -> list[Station]:
    """A station that has none of them fails."""
    if (choice := reading.choice) == EVERY_YEAR:
        return list(stations)

    def attempt(station: Station) -> Station:
        try:
            return station if isinstance(station, FailedStation) else chosen(station, choice)
        except InputError as error:
            return FailedStation(station.station, error.args[0], station.path)

    return list(map(attempt, stations))


def chosen(record: Record, choice: YearChoice) -> Record:
    """The record without the other years, which its series and its history lose as well."""
    if choice == EVERY_YEAR:
        return record
    if record.years is None:
        raise no_years(record.label)
    if (both := record.choice & choice) != record.choice:
        again = record.dated is not None and is_as_read(record)
        cut = _cut(record, both)
        record = reduce_again(cut, record.duration, record.season) if again else cut
    has_readings = any(one and len(one.values) for one in (record.dated, record.peaks))
    if not (record.n or record.intervals or has_readings):
        raise none_chosen(record.label)
    return record


def no_years(where: str) -> InputError:
    return InputError(
        say(
            "{where}: the values have no years to choose among; give them their years, or leave "
            "out [[--years]] and [[--exclude]]",
            where=where,
        )
    )


def none_chosen(where: str) -> InputError:
    return InputError(
        say(
            "{where}: no value is in the years chosen; check [[--years]] and [[--exclude]]",
            where=where,
        )
    )


def _cut(record: Record, choice: YearChoice) -> Record:
    assert record.years is not None
    kept = choice.keeps(record.years)
    gone: dict[int, float | None] = {one.year: one.value for one in record.omitted if one.year}
    gone |= {flood.year: flood.lower for flood in record.intervals}
    gone |= zip(record.years.tolist(), record.values.tolist(), strict=True)
    cut = replace(
        record,
        choice=choice,
        values=record.values[kept],
        years=record.years[kept],
        codes=record.codes and tuple(compress(record.codes, kept)),
        intervals=tuple(flood for flood in record.intervals if flood.year in choice),
        perception=tuple(
            replace(period, first_year=first, last_year=last)
            for period in record.perception
            for first, last in (choice & YearChoice(((period.first_year, period.last_year),))).spans
        ),
        omitted=(
            *(Omission.of_year(y, NOT_CHOSEN, gone[y]) for y in sorted(gone) if y not in choice),
            *(one for one in record.omitted if one.year is None or one.year in choice),
        ),
        dated=record.dated and record.dated.in_years(choice),
        peaks=record.peaks and _cut_peaks(record, record.peaks, choice),
    )
    for about in (_about_values, _about_codes):
        cut = replace(cut, warnings=_renewed(record, cut, about))
    return cut


def _cut_peaks(record: Record, peaks: ListedPeaks, choice: YearChoice) -> ListedPeaks:
    """The other years become gaps, in which nobody watched."""
    definition = (record.year_start or 1, record.named_by_end)
    kept = choice.keeps(year_of(peaks.times, *definition))
    first, last = year_of([peaks.first, peaks.last], *definition).tolist()
    years = np.arange(first, last + 1)
    begins, ends = (year_begins(years[~choice.keeps(years)] + one, *definition) for one in (0, 1))
    gaps = (*peaks.gaps, *zip(begins, ends - ONE_DAY, strict=True))
    return replace(peaks, times=peaks.times[kept], values=peaks.values[kept], gaps=gaps)


def _about_values(record: Record) -> Iterable[Notice]:
    return doubts(record.values, record.quantity)


def _about_codes(record: Record) -> Iterable[Notice]:
    assert record.years is not None
    coded = list(zip(record.years.tolist(), record.codes or (), strict=False))
    return about_peaks(coded, record.intervals, record.unusable)


def _renewed(
    whole: Record, cut: Record, about: Callable[[Record], Iterable[Notice]]
) -> tuple[Notice, ...]:
    """A warning such as that of regulated peaks must not outlive the years that it was about."""
    stale = [notice for notice in about(whole) if notice in cut.warnings]
    fresh = [notice for notice in about(cut) if notice.code in {one.code for one in stale}]
    return (*(notice for notice in cut.warnings if notice not in stale), *fresh)


def _about_exclusions(records: Sequence[Record], reading: ReadOptions) -> Iterator[Notice]:
    """A year that no record has may have been mistyped."""
    years = {year for record in records for year in record.years_excluded}
    for span in reading.exclude:
        choice = YearChoice.of([span], [])
        if not any(year in choice for year in years):
            message = say("[[--exclude {span}]] names no year that has a value.", span=span)
            yield Notice("option-ignored", message)


def as_asked(stations: Sequence[Any], reading: ReadOptions) -> list[Any]:
    """The stations that are to be analysed, with any name given, and any doubt of the years."""
    records = [one for one in stations if isinstance(one, Record)] if reading.exclude else []
    if records and (notices := tuple(_about_exclusions(records, reading))):
        first = replace(records[0], warnings=tuple(dict.fromkeys((*records[0].warnings, *notices))))
        stations = [first if one is records[0] else one for one in stations]
    if reading.name is None:
        return list(stations)
    if (count := len({one.station for one in stations})) > 1:
        raise OptionError(
            say(
                "[[--name]] names one station, and there are {count:,}; choose it with "
                "[[--station]]",
                count=count,
            )
        )
    return [replace(one, station=reading.name) for one in stations]
