"""Why a table has no plan, or more than one, and the option that settles it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import refuse
from hydrofreq.readers.cells.vocabulary import month_number
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.stations import names_in
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.timing import WITHIN_YEAR, Timing
from hydrofreq.readers.options import ReadOptions

ACROSS_WORDS = {
    "stations": say("stations"),
    "years": say("years"),
    "months": say("months"),
    "days": say("days"),
    "hours": say("hours"),
}
_LIKE_A_DATE = re.compile(r"\d[-/. ]\w+[-/. ]\d|\d:\d\d|^(?:1[89]|20)\d\d[-/_]\w")


def between(plans: Sequence[Plan]) -> InputError:
    table = plans[0].table
    if not (band := next((plan for plan in plans if plan.band), None)):
        return ambiguous_values(table, sorted({i for plan in plans for i in plan.values}))
    return InputError(
        say(
            "{path}: the {count} columns from {first} to {last} could be {times} or stations. Give "
            "[[--across {option}]] or [[--across stations]].",
            path=table.path,
            count=len(band.values),
            first=table.describe(band.values[0]),
            last=table.describe(band.values[-1]),
            times=ACROSS_WORDS[band.across or ""],
            option=band.across,
        )
    )


def ambiguous_values(table: InputTable, columns: Sequence[int]) -> InputError:
    def show(i: int) -> str:
        if table.header[i]:
            return say("{name} (column {number})", name=table.describe(i), number=i + 1)
        first = next(iter(table.columns[i].filled), "")
        return say("column {number} (which starts {cell})", number=i + 1, cell=quote(first))

    message = say(
        "{path}: the values could be in {columns}. Choose with [[--value-column]].",
        path=table.path,
        columns=list_some([show(i) for i in columns[:12]] + [""] * (len(columns) - 12)),
    )
    meanings = [table.meaning(i) for i in columns]
    if (
        len(columns) < 4
        and all(one.means("peak") for one in meanings)
        and any(one.named for one in meanings)
    ):
        advice = say(
            "If they are floods of different kinds, [[hydrofreq fit]] combines them with "
            "[[--cause '{names}']].",
            names=",".join(table.header[i] for i in columns),
        )
    elif not table.has_header or any(one.named for one in meanings):
        advice = say("If each is a station, give [[--across stations]].")
    else:
        return InputError(message)
    return InputError(joined([message, advice], " "))


def refuse_value_with_across(options: ReadOptions) -> None:
    refuse(["--across"] if options.across else [], say("[[--value-column]] names one column"))


def refuse_band(options: ReadOptions, plan: Plan, count: int, found: bool) -> None:
    if not found:
        raise InputError(
            say(
                "{path}: [[--across {option}]] does not fit. It has {count} columns of values, and "
                "needs 12 months beside a year, 28 to 31 days beside a year and a month, or 24 "
                "hours beside a date. Say what the others are with [[--names]], as in "
                "[[--names year,month,-]].",
                path=plan.table.path,
                option=options.across,
                count=count,
            )
        )


def refuse_without_years(plan: Plan) -> None:
    table, count = plan.table, len(plan.table.lines)
    if plan.key and count > 2 and len(set(names_in(plan.key).kinds) - {""}) == count:
        raise _list_of_stations(plan.key[0])
    for c in plan.leading if count > 250 else ():
        if c.mostly(_LIKE_A_DATE.search) and c.variety > 125:
            raise InputError(
                say(
                    "{path}, {place}: {cell} in {column} seems to tell the time, but cannot be "
                    "read. Write whole dates, such as 1962-09-30 14:00.",
                    **_cell(c, 0),
                )
            )
    if count < 12 or any(month_number(name) for name in table.header[:40]):
        return
    within = [c for role, c in plan.timing.columns.items() if role in WITHIN_YEAR]
    for c in within + [c for c in plan.columns[:3] if c.mostly(month_number)]:
        if np.mean(np.diff(c.column.whole[:400]) == 1) > 0.7:
            raise InputError(
                say(
                    "{path} runs through the days or months in {column}, but names no years. Add a "
                    "column of years or of whole dates.",
                    **_cell(c, 0),
                )
            )


def names_of_rows(plan: Plan) -> Profile | None:
    """A column that gives each row a name or a number of its own, as a list of places does.

    Before columns that would be stations, a first column with a few names is enough.
    """
    for c in (c for c in plan.free[:5] if not c.says("flag", "date", "year") and not c.dates):
        cells = c.column.sample(200)
        named = (c.says("label", "station") and not c.bookkeeping) or not c.numbers
        enough = 2 if plan.wide and c.index == 0 else 0.9 * len(cells)
        if named and len(cells) >= (4 if plan.wide else 8) and len(set(cells) - {""}) > enough:
            return c
    return None


def refuse_rows_of_sites(plan: Plan) -> None:
    """A table with a row for each site is not one with a column for each."""
    if names := names_of_rows(plan):
        raise _list_of_stations(names)


def _list_of_stations(names: Profile) -> InputError:
    return InputError(
        say(
            "{path} has one row for each name in {column} and no years, so it is a list of "
            "stations and not of their records. Give a file with a value for each year, or "
            "[[--across years]] if each column is a year.",
            **_cell(names, 0),
        )
    )


def refuse_without_values(plan: Plan, candidates: list[Profile]) -> None:
    table = plan.table
    months = [c for c in candidates[:80] if month_number(c.header.rpartition(" ")[2])]
    if len(months) > 5 or len(months) == len(candidates) > 2:
        raise InputError(
            say(
                "{path} has columns of months, but not all twelve beside a column of years. "
                "Add what is lacking, or give [[--across months]] and a [[--season]].",
                path=table.path,
            )
        )
    if candidates:
        return
    columns = list_some([table.describe(i) for i in range(len(table.header))])
    message = say(
        "{path} has no column of values among {columns}.", path=table.path, columns=columns
    )
    if others := [c.index for c in plan.free[:200] if c.numbers]:
        message = say(
            "{fault} If they are in {columns}, give [[--value-column]].",
            fault=message,
            columns=list_some([table.describe(i) for i in others]),
        )
    raise InputError(message)


def refuse_ranges_without_years(plan: Plan, lacking: bool) -> None:
    if lacking:
        raise InputError(
            say(
                "{path} has columns for ranges, thresholds or historic floods, so it needs one row "
                "a year, and a column of years, headed year.",
                path=plan.table.path,
            )
        )


def ambiguous_dates(timing: Timing, other: Array) -> InputError:
    assert timing.times is not None
    days = [times.astype("datetime64[D]") for times in (timing.times, other)]
    row = int(np.argmax((days[0] != days[1]) & ~np.isnat(other)))
    return InputError(
        say(
            "{path}, {place}: {cell} could be {one} or {other}. Give [[--date-order dmy]] or "
            "[[--date-order mdy]].",
            one=str(days[0][row]),
            other=str(days[1][row]),
            **_cell(timing.columns["date"], row),
        )
    )


def no_time(plan: Plan, row: int) -> str:
    """What is wrong with a row whose year or date cannot be read."""
    timing, where = plan.timing, _cell(plan.timing.leading, row)
    if timing.times is None:
        fault = say("{place}: {cell} in {column} is not a year such as 1962 or 1961-62.", **where)
    else:
        roles = ["date"] if timing.spelling else ["year", "month", "day"]
        cells = (timing.columns[role].column[row] for role in roles if role in timing.columns)
        fault = say(
            "{place}: {cell} in {column} is not a date such as 1962-09-30, or is not written like "
            "the others.",
            **where | {"cell": quote(" ".join(cells))},
        )
    for c in plan.columns[:40]:
        if c is timing.leading or c.index in plan.values or c.repeats:
            continue
        if (c.dates or c.within(1500, 2200, 1)) and "" not in c.column.kinds:
            return say(
                "{fault} Correct it, or use {column} with [[--year-column {number}]].",
                fault=fault,
                column=plan.table.describe(c.index),
                number=c.index + 1,
            )
    return say("{fault} Correct it.", fault=fault)


def _cell(c: Profile, row: int) -> dict[str, Any]:
    table = c.table
    where = {"path": table.path, "place": table.place(row), "column": table.describe(c.index)}
    return where | {"cell": quote(c.column[row])}
