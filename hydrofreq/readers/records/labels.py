"""What the labels of values in memory are: years, dates, or only the names of rows."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.readers.cells.dates import NO_YEAR, parse_dates, parse_years
from hydrofreq.readers.cells.vocabulary import heading, month_number

WARNING_CODES = {"index-as-years": "An unnamed index that may only number rows was taken as years."}
_EARLIEST_YEAR, _EARLIEST_GAUGE, _LATEST_PROJECTION = 1000, 1800, 2101


@dataclass(frozen=True, eq=False)
class Labels:
    """Years, or times (datetime64[s]), or neither. Periods also tell how their year is defined."""

    years: Integers | None = None
    times: Array | None = None
    year_start: int | None = None
    named_by_end: bool = False
    warnings: tuple[Notice, ...] = ()
    offsets: Integers | None = None


def read_labels(labels: Any, where: str, date_order: str | None, stated: bool = False) -> Labels:
    """`stated` labels were given as the years, and are refused if they are not years or dates."""
    name = getattr(labels, "name", None)
    meaning = heading(name if isinstance(name, str) else "")
    labels = getattr(labels, "array", labels)
    if hasattr(labels, "to_timestamp"):
        return _of_periods(labels, where)
    if getattr(labels, "tz", None) is not None:
        local, universal = (
            np.asarray(t, "M8[s]") for t in (labels.tz_localize(None), labels.tz_convert(None))
        )
        return replace(
            _of_times(local, labels, where), offsets=(local - universal).astype(np.int64)
        )
    given = np.asarray(labels)
    if given.ndim != 1:
        raise InputError(
            say(
                "{where}: the years have shape {shape}; give one for each value",
                where=where,
                shape=given.shape,
            )
        )
    if not len(given):
        return Labels(np.empty(0, np.int64) if stated else None)
    if given.dtype.kind == "O":
        if hasattr(given[0], "to_timestamp"):
            import pandas as pd

            return _of_periods(pd.PeriodIndex(given), where)
        given = _of_objects(given, where)
    if given.dtype.kind == "M":
        return _of_times(given, labels, where)
    timely = stated or meaning.means("year", "date", "time")
    if given.dtype.kind in "iuf":
        counts_rows = meaning.only("index", "label") and not timely
        return Labels() if counts_rows else _of_numbers(given, where, stated, timely)
    return _of_text([str(cell).strip() for cell in given.tolist()], where, date_order, timely)


def _of_periods(periods: Any, where: str) -> Labels:
    kind, _, last_month = periods.freqstr.partition("-")
    if kind in ("A", "Y") and not periods.isna().any():
        month = (month_number(last_month) or 12) % 12 + 1
        return Labels(np.asarray(periods.year, np.int64), None, month, month > 1)
    return _of_times(np.asarray(periods.to_timestamp()), periods, where)


def _of_objects(objects: Array, where: str) -> Array:
    """Dates and numbers as arrays of their own kind. A date keeps the time on its own clock."""
    items = objects.tolist()
    if all(isinstance(item, int | float | np.number) for item in items):
        return objects.astype(float)
    if not any(hasattr(item, "timetuple") for item in items[:10]):
        return objects
    if calendar := getattr(items[0], "calendar", None):
        if len({item.year for item in items}) == len(items):
            return np.array([item.year for item in items])
        if calendar in ("360_day", "all_leap", "366_day"):
            raise InputError(
                say(
                    "{where}: the {calendar} calendar has days that no real year has. Convert it "
                    "to the standard calendar, or give annual values.",
                    where=where,
                    calendar=calendar,
                )
            )
    # Of pandas's objects, only a missing time is unequal to itself.
    texts = [
        item.isoformat()[:19] if hasattr(item, "isoformat") and item == item else "NaT"
        for item in items
    ]
    return np.array(texts, "datetime64[s]")


def _of_times(times: Array, labels: Any, where: str) -> Labels:
    if (unknown := np.isnat(times)).any():
        raise _not_a_time(where, int(unknown.argmax()), list(labels)[unknown.argmax()])
    if np.datetime_data(times.dtype)[0] == "Y":
        return Labels(times.astype(np.int64) + 1970)
    return Labels(times=times.astype("datetime64[s]", copy=False))


def _of_text(cells: list[str], where: str, date_order: str | None, timely: bool) -> Labels:
    years = parse_years(cells[:400])
    if np.mean(years >= (0 if timely else _EARLIEST_YEAR)) > 0.5:
        years = parse_years(cells)
        if (odd := years == NO_YEAR).any():
            raise _not_a_time(where, int(odd.argmax()), cells[odd.argmax()])
        return Labels(years)
    dates = parse_dates(cells, date_order)
    if not timely and np.isnat(dates.times).mean() > 0.5:
        return Labels()
    labels = replace(_of_times(dates.times, cells, where), offsets=dates.offsets)
    if dates.other is not None and (differ := dates.other != dates.times).any():
        row = int(differ.argmax())
        # Either reading puts a date in the same calendar year.
        if len(set(dates.times.astype("datetime64[Y]").tolist())) < len(cells):
            raise InputError(
                say(
                    "{where}: {cell!r} could be {one} or {other}. Give the labels as dates, or "
                    "as text such as 1962-09-30.",
                    where=where,
                    cell=cells[row],
                    one=dates.times[row].astype("datetime64[D]"),
                    other=dates.other[row].astype("datetime64[D]"),
                )
            )
    return labels


def _of_numbers(numbers: Array, where: str, stated: bool, timely: bool) -> Labels:
    finite = numbers[np.isfinite(numbers)]
    least, most = (finite.min(), finite.max()) if len(finite) else (0, 0)
    if least >= 180_000 and (finite % 1 == 0).all() and len(finite) == len(numbers):
        dates = parse_dates([f"{number:.0f}" for number in numbers.tolist()], None).times
        if not np.isnat(dates).any():
            return Labels(times=dates)
    gauged = _EARLIEST_GAUGE <= least <= _LATEST_PROJECTION
    reaches_gauges = least >= _EARLIEST_YEAR and 1850 <= most <= _LATEST_PROJECTION
    if not (stated or gauged or reaches_gauges or (timely and _EARLIEST_YEAR <= least < 10_000)):
        return Labels()
    odd = ~np.isfinite(numbers)
    # A decimal year, such as 1990.5, names its year so long as no other label shares it.
    if stated or len(set(np.floor(finite).tolist())) < len(finite):
        odd[~odd] = finite % 1 != 0
    if odd.any():
        raise _not_a_time(where, int(odd.argmax()), numbers[odd.argmax()].item())
    years = np.floor(numbers).astype(np.int64)
    usual = least >= _EARLIEST_GAUGE and most <= datetime.date.today().year + 1
    if timely or usual:
        return Labels(years)
    message = say(
        "The index, {first} to {last}, was taken as the years. If it only numbers the rows, give "
        "the values alone; if it holds years, name it year.",
        first=years.min(),
        last=years.max(),
    )
    return Labels(years, warnings=(Notice("index-as-years", message),))


def _not_a_time(where: str, position: int, label: object) -> InputError:
    return InputError(
        say(
            "{where}, position {position}: {label!r} is not a year or a date; give whole numbers "
            "such as 1962, or dates such as 1962-09-30",
            where=where,
            position=position,
            label=label,
        )
    )
