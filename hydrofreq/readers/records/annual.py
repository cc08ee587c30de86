"""A record from rows that each hold one year's value."""

from __future__ import annotations

import calendar
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.years import MONTH_NAMES, describe_year, year_of
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.origin import FileMetadata, StationFault
from hydrofreq.readers.records.warnings import doubts, undated_doubts

Place = Callable[[int], str]
"""Names the place in the file of the value at an index."""

WARNING_CODES = {"repeated-year": "A year was repeated, and only one of its values was kept."}
_MOST_LISTED = 5000


def annual_record(
    origin: FileMetadata,
    station: str,
    values: Array,
    years: Integers | None,
    place: Place,
    advice: str = "",
) -> Record:
    """`values` is NaN where missing. `advice` is the remedy for a repeated year, where keeping
    the larger value would drop real floods."""
    missing = np.isnan(values)
    omitted = [
        Omission(place(i), say("no value"), None if years is None else int(years[i]))
        for i in missing.nonzero()[0].tolist()
    ]
    kept = (~missing).nonzero()[0]
    warnings: list[Notice] = []
    if years is not None:
        kept, repeats, warnings = one_per_year(origin, years, values, kept, place, advice)
        omitted += repeats
        years = years[kept]
    values = values[kept]
    if years is None:
        warnings = undated_doubts(values)
    warnings += doubts(values, origin.measured)
    return origin.record(station, values, omitted, warnings, years=years)


def dated_annual_record(
    origin: FileMetadata, station: str, values: Array, times: Array, place: Place
) -> Record:
    """Annual values that carry the date of the flood in place of a year."""
    days = {str(day)[-5:] for day in times.astype("datetime64[D]")}
    if len(days) == 1 and len(times) > 2 and origin.year_start is None:
        origin = _labelled_by(origin, days.pop())
    elif origin.options.year_start or len(days) > 1:
        origin = replace(origin, year_start=origin.first_month)
    definition = (origin.year_start or origin.first_month, origin.named_by_end)
    years = year_of(times, *definition)
    origin = origin.noting({"year": describe_year(*definition)})
    present = ~np.isnan(values)
    advice = _year_start_advice(times[present]) if _repeats(years[present]) else ""
    return annual_record(origin, station, values, years, place, advice)


def _labelled_by(origin: FileMetadata, day: str) -> FileMetadata:
    """The same day of every year, as 09-30, is a label and not the date of a flood.

    The first of a month opens each year and the last closes it, as `resample` has them. The ends
    and the middle of the calendar year are used for years of any kind, and tell nothing.
    """
    month, date = map(int, day.split("-"))
    closes = date >= calendar.monthrange(2001, month)[1]
    told = (date == 1 or closes) and day not in ("01-01", "12-31", "07-01")
    own, asked = (month % 12 + 1 if closes else month), origin.options.year_start
    if asked == own or (asked and not told and day not in ("01-01", "12-31")):
        return replace(origin, year_start=asked)
    if asked:
        message = say(
            "[[--year-start]] has no effect: the file already gives one value for each year."
        )
        document = replace(origin.document, options=replace(origin.options, year_start=None))
        origin = replace(origin, document=document).warning("option-ignored", message)
    return replace(origin, year_start=own, named_by_end=closes) if told else origin


def one_per_year(
    origin: FileMetadata,
    years: Integers,
    values: Array,
    rows: Integers,
    place: Place,
    advice: str = "",
) -> tuple[Integers, list[Omission], list[Notice]]:
    """Those of `rows` that remain, in order of year, when each repeated year is settled."""
    if (years[rows[1:]] > years[rows[:-1]]).all():
        return rows, [], []
    minima = origin.options.minima or origin.extreme == "min"
    rows = rows[np.lexsort((values[rows] if minima else -values[rows], years[rows]))]
    first = np.diff(years[rows], prepend=years[rows[0]] - 1) != 0
    winners = rows[first][np.cumsum(first) - 1]
    remedy = keep_advice(minima, int((~first).sum()), len(rows))
    omitted = []
    # Those that differ come first, as only the first few thousand are listed.
    repeats = np.flatnonzero(~first)
    differs = values[rows[repeats]] != values[winners[repeats]]
    listed = np.sort(np.append(repeats[differs][:_MOST_LISTED], repeats[~differs][:_MOST_LISTED]))
    for row, winner in zip(rows[listed].tolist(), winners[listed].tolist(), strict=True):
        same = values[row] == values[winner]
        if not same and not origin.options.keep_larger:
            one, other = sorted((row, winner))
            raise StationFault(
                say(
                    "{one} and {other}: the year {year} is repeated, with {first:.10g} and "
                    "{second:.10g}. {advice}",
                    one=place(one),
                    other=place(other),
                    year=years[row],
                    first=values[one],
                    second=values[other],
                    advice=advice or remedy,
                )
            )
        if same:
            reason = say("repeated year: the same as {place}", place=place(winner))
        elif minima:
            reason = say("repeated year: {place} is smaller", place=place(winner))
        else:
            reason = say("repeated year: {place} is larger", place=place(winner))
        omitted.append(Omission(place(row), reason, int(years[row]), float(values[row])))
    if rest := len(repeats) - len(listed):
        reason = say("{count:,} more rows that repeat a year", count=rest)
        omitted.append(Omission(place(int(rows[repeats[-1]])), reason))
    repeated = list_some(np.unique(years[rows[repeats]]).tolist())
    notice = Notice(
        "repeated-year",
        say("Only the smallest value was kept for each repeated year: {years}.", years=repeated)
        if minima
        else say(
            "Only the largest value was kept for each repeated year: {years}.", years=repeated
        ),
    )
    return rows[first], omitted, [notice] if omitted else []


def keep_advice(minima: bool, repeats: int, rows: int) -> str:
    """Where many rows repeat, keeping the larger would more likely mix two stations."""
    if repeats > max(2, rows / 5):
        return say(
            "{repeats:,} of {rows:,} rows are repeats. If they are of several stations or "
            "quantities, name the column that tells them apart with [[--station-column]]. Only "
            "if they are all of one, give [[--keep-larger]].",
            repeats=repeats,
            rows=rows,
        )
    if minima:
        return say("Remove one, or give [[--keep-larger]], which for minima keeps the smaller.")
    return say("Remove one, or give [[--keep-larger]].")


def _repeats(years: Integers) -> bool:
    return len(set(years.tolist())) < len(years)


def _year_start_advice(times: Array) -> str:
    for month in (10, 9, 7, 6, 4, 1, 11, 8, 5, 12, 3, 2):
        if not _repeats(year_of(times, month)):
            return say(
                "Years from {name} would each hold one value: if these are such years, give "
                "[[--year-start {month}]].",
                name=MONTH_NAMES[month - 1],
                month=month,
            )
    return ""
