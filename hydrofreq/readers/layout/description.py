"""Saying what was decided about a table, and warning of what follows from it."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import joined, say
from hydrofreq.core.steps import MONTH
from hydrofreq.core.years import MONTH_NAMES
from hydrofreq.readers.cells.dates import NO_YEAR, is_short_span, is_span
from hydrofreq.readers.cells.vocabulary import heading, names_a_duration, names_minima
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import LEADING, Plan, given_years
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.refusals import ACROSS_WORDS, names_of_rows
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.pick import DURATIONS_AS_STATIONS
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "durations-as-stations": "Columns read as stations may be the durations of one gauge.",
    "historic-remark": "An unused column seems to mark a flood as historic.",
    "months-counted": "Month 1 is the first month of a hydrological year, and not January.",
    "named-rows": "The rows have names and no years, and may be a list of places.",
    "stage-values": "The values are water levels, and not discharges.",
    "stations-assumed": "Columns under unknown words were taken for stations.",
    "two-digit-years": "The years have two digits, and their century was inferred.",
}


def describe_plan(origin: FileMetadata, plan: Plan) -> FileMetadata:
    """The origin, with what the plan decided and the warnings that follow from it."""
    table, unused = plan.table, plan.free
    origin = _describe_values(origin, table, plan)
    if plan.key:
        origin = origin.noting(
            {"station column": joined(table.describe(c.index) for c in plan.key)}
        )
    origin = _describe_years(_describe_dates(origin, table, plan), table, plan)
    if not plan.censoring and plan.step is None:
        origin = _warn_of_historic_remarks(origin, table, unused[:LEADING])
    if plan.timing.when is None and plan.band is None and (names := names_of_rows(plan)):
        message = say(
            "Each row has a name of its own in {column} and no year. The rows were read as the "
            "years of one station, which is wrong if they are a list of places.",
            column=table.describe(names.index),
        )
        origin = origin.warning("named-rows", message)
    if plan.wide and not origin.options.across:
        origin = _doubting_stations(origin, [plan.columns[i] for i in plan.values])
    numbers = (c.header or str(c.index + 1) for c in unused if c.numbers and not c.dates)
    origin = origin.passing_over(columns=(*numbers, *table.skipped))
    headers = [table.describe(c.index) for c in unused if c.header]
    return origin.noting({"columns not used": list_some(headers, 6)}) if headers else origin


def _doubting_stations(origin: FileMetadata, columns: list[Profile]) -> FileMetadata:
    """Columns are stations without doubt only under names, numbers or a word for what they hold."""
    if _are_durations(columns):
        message = say(
            "The columns seem to be the durations of one gauge, and not stations. Use "
            "[[hydrofreq idf]], or give [[--across durations]] or [[--across stations]] to take "
            "each as a record."
        )
        return origin.warning(DURATIONS_AS_STATIONS, message)
    named = any(
        not c.header.islower() or c.meaning.meanings or re.search(r"\d{3}", c.name) for c in columns
    )
    if named and not _are_unlike(columns):
        return origin
    message = say(
        "The columns {names} were taken for stations, though nothing says that they are. If so, "
        "give [[--across stations]]; if not, choose one with [[--value-column]].",
        names=list_some([quote(c.header) for c in columns], 4),
    )
    return origin.warning("stations-assumed", message)


def _are_unlike(columns: list[Profile]) -> bool:
    """Whether some swing about zero, as anomalies and residuals do, and others never reach it."""
    below = [np.mean(c.known < 0) for c in columns[:12] if c.varies and len(c.known) >= 12]
    return 0 in below and any(0.3 < share < 0.7 for share in below)


def _are_durations(columns: list[Profile]) -> bool:
    """By their words; or by numbers far apart, over values that keep their order in every row."""
    if all(names_a_duration(c.header) for c in columns):
        return True
    found = [int(match[0]) for c in columns[:40] if (match := re.search(r"\d{1,5}", c.header))]
    if len(columns) < 3 or len(found) < len(columns) or max(found) < 3 * min(found):
        return False
    steps = np.diff([c.values for c in columns], axis=0)
    steps = steps[~np.isnan(steps) & (steps != 0)]
    numbered = max(found) - min(found) < len(found)
    return len(steps) >= 20 and not numbered and not 0.05 < np.mean(steps > 0) < 0.95


def _warn_of_historic_remarks(
    origin: FileMetadata, table: InputTable, unused: list[Profile]
) -> FileMetadata:
    for c in unused:
        coded = re.search(r"code|_cd|qualif", c.name)
        mark = re.compile(
            r"(?i)\bhist[oó]ri|(?<![\d.])7(?![\d.])" if coded else r"(?i)\bhist[oó]ri"
        )
        if (coded or not c.numbers) and (marked := c.column.each(mark.search)).any():
            message = say(
                "{cell} at {place} may mark a historic flood, but it was read as a gauged one. "
                "If it is historic, put yes in a column named historic.",
                cell=quote(c.column[int(marked.argmax())]),
                place=table.place(int(marked.argmax())),
            )
            return origin.warning("historic-remark", message)
    return origin


def _time_columns(plan: Plan) -> list[int]:
    columns = plan.timing.columns
    roles = ["year", "end", "month", "day", "ordinal"] if plan.band else ["year", "end"]
    if plan.timing.times is not None:
        parts = ["date"] if plan.timing.spelling else ["year", "month", "day", "ordinal"]
        roles = [*parts, "clock", "hour", "minute"]
    return [columns[role].index for role in roles if role in columns]


def _describe_columns(table: InputTable, plan: Plan) -> str:
    if plan.wide:
        return say("one for each station")
    if plan.band is None:
        return list_some([table.describe(i) for i in plan.numeric])
    ends = {"first": table.describe(plan.numeric[0]), "last": table.describe(plan.numeric[-1])}
    times = ACROSS_WORDS[plan.band.kind]
    return say("{times} across the page, {first} to {last}", times=times, **ends)


def _describe_values(origin: FileMetadata, table: InputTable, plan: Plan) -> FileMetadata:
    origin = origin.noting({"value column": _describe_columns(table, plan)})
    if plan.wide:
        return origin
    column = table.describe(plan.numeric[0])
    meaning = heading(table.title[-200:]) if plan.band else table.meaning(plan.numeric[0])
    # A month's total is not a day's, and keeps the warning for monthly values.
    if meaning.means("rain") and not meaning.is_flow and plan.step not in (None, MONTH):
        origin = origin.noting({"statistic": say("rainfall totals")})
    elif meaning.means("peak", "instant") and (plan.step or plan.band):
        origin = origin.noting({"statistic": say("maxima")})
    lows = names_minima(table.header[plan.numeric[0]])
    if origin.options.minima and meaning.means("peak") and not lows:
        message = say("Minima were asked for, but {column} seems to hold maxima.", column=column)
        origin = origin.warning("maxima-as-minima", message)
    levels = meaning.quantity == "level" and not (meaning.named or plan.band)
    levels = levels and not re.search("(?i)sea|tide|surge", table.header[plan.numeric[0]])
    if levels and origin.options.quantity is None and origin.quantity in (None, "level"):
        message = say(
            "The values, from {column}, are water levels and not discharges.", column=column
        )
        origin = origin.warning("stage-values", message)
    return origin


def _describe_dates(origin: FileMetadata, table: InputTable, plan: Plan) -> FileMetadata:
    timing = plan.timing
    if columns := _time_columns(plan):
        label = "year column" if timing.times is None else "date column"
        origin = origin.noting({label: joined(map(table.describe, columns))})
    if timing.spelling and timing.spelling.order:
        order = say("day first") if timing.spelling.order == "dmy" else say("month first")
        origin = origin.noting({"date order": order})
    year = timing.columns.get("year")
    if timing.years is not None and year is not None and year.mostly(is_short_span):
        known = timing.years[timing.years != NO_YEAR]
        message = say(
            "The years have two digits, and were read as {first} to {last}.",
            first=int(known.min()),
            last=int(known.max()),
        )
        origin = origin.warning("two-digit-years", message)
    if timing.spelling and timing.spelling.short_years:
        message = say(
            "The dates have two-digit years, which were placed in the last hundred years."
        )
        origin = origin.warning("two-digit-years", message)
    return origin


def _describe_years(origin: FileMetadata, table: InputTable, plan: Plan) -> FileMetadata:
    timing, band = plan.timing, plan.band
    if band and band.kind == "months" and band.labels[0] != 1:
        return replace(origin, year_start=int(band.labels[0]))
    if timing.year_start and timing.months_counted:
        message = say(
            "By their lengths, the months in {column} are counted from {month}, and were read so.",
            column=table.describe(timing.columns["month"].index),
            month=MONTH_NAMES[timing.year_start - 1],
        )
        origin = origin.warning("months-counted", message)
    if timing.year_start:
        return replace(origin, year_start=timing.year_start, named_by_end=timing.named_by_end)
    if timing.times is not None or plan.dated_band:
        return origin
    if timing.years is None and (band is None or not len(band.labels)):
        if (counted := timing.columns.get("count")) is None:
            return origin.noting({"year": say("none")})
        why = say("none ({column} only numbers the rows)", column=table.describe(counted.index))
        return origin.noting({"year": why})
    columns = _time_columns(plan)
    if "end" in timing.columns or any(map(is_span, table.sample(columns[0], 3) if columns else ())):
        return given_years(origin, say("as in the file, named by the year they start in"))
    return given_years(origin, say("as in the file"))
