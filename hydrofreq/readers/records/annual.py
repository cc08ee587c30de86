"""A record from rows that each hold one year's value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.years import MONTH_NAMES, describe_year, year_of
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.origin import Origin, StationFault

Place = Callable[[int], str]
"""Names the place in the file of the value at an index."""

_NINES = (999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)


def annual_record(
    origin: Origin,
    station: str,
    values: Array,
    years: Integers | None,
    place: Place,
    advice: str = "",
) -> Record:
    """`values` is NaN where missing. `advice` is a further remedy for a repeated year."""
    missing = np.isnan(values)
    omitted = [
        Omission(place(i), "no value", None if years is None else int(years[i]))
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
        warnings = _undated_doubts(values)
    return origin.record(station, values, omitted, warnings + doubts(values), years=years)


def dated_annual_record(
    origin: Origin, station: str, values: Array, times: Array, place: Place
) -> Record:
    """Annual values that carry the date of the flood in place of a year."""
    definition = (origin.first_month, origin.named_by_end)
    years = year_of(times, *definition)
    origin = replace(origin, year_start=definition[0]).noting({"year": describe_year(*definition)})
    present = ~np.isnan(values)
    advice = _year_start_advice(times[present]) if _repeats(years[present]) else ""
    return annual_record(origin, station, values, years, place, advice)


def one_per_year(
    origin: Origin, years: Integers, values: Array, rows: Integers, place: Place, advice: str = ""
) -> tuple[Integers, list[Omission], list[Notice]]:
    """Those of `rows` that remain, in order of year, when each repeated year is settled."""
    if (years[rows[1:]] > years[rows[:-1]]).all():
        return rows, [], []
    rows = rows[np.lexsort((-values[rows], years[rows]))]
    first = np.diff(years[rows], prepend=years[rows[0]] - 1) != 0
    winners = rows[first][np.cumsum(first) - 1]
    omitted = []
    for row, winner in zip(rows[~first].tolist(), winners[~first].tolist(), strict=True):
        same = values[row] == values[winner]
        if not same and not origin.options.keep_larger:
            one, other = sorted((row, winner))
            raise StationFault(
                f"{place(one)} and {place(other)}: the year {years[row]} is repeated, with "
                f"{values[one]:.10g} and {values[other]:.10g}. {advice}"
                "Remove one, or give --keep-larger."
            )
        reason = f"the same as {place(winner)}" if same else f"{place(winner)} is larger"
        omitted.append(
            Omission(place(row), f"repeated year: {reason}", int(years[row]), float(values[row]))
        )
    listed = list_some(sorted({int(year) for year in years[rows[~first]]}))
    notice = Notice("repeated-year", f"Only one value was kept for each repeated year: {listed}.")
    return rows[first], omitted, [notice] if omitted else []


def doubts(values: Array) -> list[Notice]:
    """Warnings about values that are kept but may be marks for a gap."""
    if not len(values):
        return []
    warnings = []
    if (smallest := values.min()) < 0:
        message = (
            f"Negative values were kept: {(values < 0).sum()}, down to {smallest:g}. "
            "If they mark missing years, empty those cells."
        )
        warnings.append(Notice("negative-values", message))
    if (largest := values.max()) in _NINES and not (values[values < largest] > largest / 2).any():
        message = f"{largest:g} was kept as a value. If it marks a gap, empty those cells."
        warnings.append(Notice("suspect-value", message))
    return warnings


def _undated_doubts(values: Array) -> list[Notice]:
    """Without years, nothing else shows that a column is not one of annual values."""
    if len(values) >= 365:
        message = (
            f"All {len(values):,} values were taken as annual ones. If they are daily, add a "
            "column of dates."
        )
    elif len(values) >= 5 and values[-1] > 0 and abs(values[:-1].sum() / values[-1] - 1) < 1e-6:
        message = f"The last value, {values[-1]:g}, is the sum of the others. Remove a total."
    elif len(values) >= 5 and values[0] > 1500 and (np.diff(values) == 1).all():
        message = "The values are consecutive years, not floods. Is a column missing?"
    else:
        return []
    return [Notice("suspect-value", message)]


def _repeats(years: Integers) -> bool:
    return len(set(years.tolist())) < len(years)


def _year_start_advice(times: Array) -> str:
    for month in (10, 9, 7, 6, 4, 1, 11, 8, 5, 12, 3, 2):
        if not _repeats(year_of(times, month)):
            return (
                f"Years from {MONTH_NAMES[month - 1]} would each hold one value: if these are "
                f"such years, give --year-start {month}. "
            )
    return ""
