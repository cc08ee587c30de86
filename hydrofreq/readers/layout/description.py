"""Saying what was decided about a table, and warning of what follows from it."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.core.messages import joined, say
from hydrofreq.readers.cells.dates import NO_YEAR, is_span
from hydrofreq.readers.cells.vocabulary import heading, names_minima
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import Plan, given_years
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import SEARCHED_COLUMNS, has_short_spans
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "historic-remark": "An unused column seems to mark a flood as historic.",
    "named-rows": "The rows have names and no years, and may be a list of places.",
    "stage-values": "The values are water levels, and not discharges.",
    "two-digit-years": "The years have two digits, and their century was inferred.",
}


def describe_plan(origin: FileMetadata, table: TextTable, plan: Plan) -> FileMetadata:
    """The origin, with what the plan decided and the warnings that follow from it."""
    origin = _describe_values(origin, table, plan)
    if plan.stations:
        origin = origin.noting({"station column": joined(map(table.describe, plan.stations))})
    origin = _describe_years(_describe_dates(origin, table, plan), table, plan)
    used = {*plan.numeric, *plan.censoring.values(), *_time_columns(plan), *plan.stations}
    unused = [i for i in range(len(table.header)) if i not in used and i != plan.unit]
    if not plan.censoring and plan.step is None:
        origin = _warn_of_historic_remarks(origin, table, unused)
    if plan.timing.when is None and plan.matrix is None:
        origin = _warn_of_named_rows(origin, table, unused)
    names = [table.describe(i) for i in unused if table.header[i]]
    return origin.noting({"columns not used": list_some(names, 6)}) if names else origin


def _warn_of_named_rows(origin: FileMetadata, table: TextTable, unused: list[int]) -> FileMetadata:
    for column in (i for i in unused[:5] if not table.meaning(i).means("flag", "date", "year")):
        cells = table.sample(column, 200)
        names = {cell for cell in cells if cell[:1].isalpha() and not cell[-1].isdecimal()}
        if len(cells) >= 8 and len(names) > 0.9 * len(cells):
            message = say(
                "Each row has a name of its own in {column} and no year. The rows were read as the "
                "years of one station, which is wrong if they are a list of places.",
                column=table.describe(column),
            )
            return origin.warning("named-rows", message)
    return origin


def _warn_of_historic_remarks(
    origin: FileMetadata, table: TextTable, unused: list[int]
) -> FileMetadata:
    for column in (i for i in unused if i < SEARCHED_COLUMNS):
        coded = re.search(r"code|_cd|qualif", table.header[column], re.IGNORECASE)
        mark = re.compile(r"(?i)\bhist[oó]ri" + r"|(?<![\d.])7(?![\d.])" * bool(coded))
        if marked := {cell for cell in set(table.column(column)) if mark.search(cell)}:
            row = next(i for i, cells in enumerate(table.rows) if cells[column] in marked)
            message = say(
                "{cell} at {place} may mark a historic flood, but it was read as a gauged one. "
                "If it is historic, put yes in a column named historic.",
                cell=quote(table.rows[row][column]),
                place=table.place(row),
            )
            return origin.warning("historic-remark", message)
    return origin


def _time_columns(plan: Plan) -> list[int]:
    columns = plan.timing.columns
    roles = ["year", "end", "month", "day", "ordinal"] if plan.matrix else ["year", "end"]
    if plan.timing.times is not None:
        parts = ["date"] if plan.timing.spelling else ["year", "month", "day", "ordinal"]
        roles = [*parts, "clock", "hour", "minute"]
    return [columns[role] for role in roles if role in columns]


def _describe_columns(table: TextTable, plan: Plan) -> str:
    if plan.wide:
        return say("one for each station")
    if plan.matrix is None:
        return list_some([table.describe(i) for i in plan.numeric])
    ends = {"first": table.describe(plan.numeric[0]), "last": table.describe(plan.numeric[-1])}
    if plan.matrix.across == "years":
        return say("years across the page, {first} to {last}", **ends)
    if plan.matrix.across == "months":
        return say("months across the page, {first} to {last}", **ends)
    if plan.matrix.across == "hours":
        return say("hours across the page, {first} to {last}", **ends)
    return say("days across the page, {first} to {last}", **ends)


def _describe_values(origin: FileMetadata, table: TextTable, plan: Plan) -> FileMetadata:
    origin = origin.noting({"value column": _describe_columns(table, plan)})
    if plan.wide:
        return origin
    column = table.describe(plan.numeric[0])
    meaning = heading(table.title[-200:]) if plan.matrix else table.meaning(plan.numeric[0])
    if meaning.means("rain") and not meaning.is_flow and plan.step:
        origin = origin.noting({"statistic": say("rainfall totals")})
    elif meaning.means("peak", "instant") and (plan.step or plan.matrix):
        origin = origin.noting({"statistic": say("maxima")})
    lows = names_minima(table.header[plan.numeric[0]])
    if origin.options.minima and meaning.means("peak") and not lows:
        message = say("Minima were asked for, but {column} seems to hold maxima.", column=column)
        origin = origin.warning("maxima-as-minima", message)
    levels = meaning.quantity == "level" and not (meaning.named or plan.matrix)
    levels = levels and not re.search("(?i)sea|tide|surge", table.header[plan.numeric[0]])
    if levels and origin.options.quantity is None and origin.quantity in (None, "level"):
        message = say(
            "The values, from {column}, are water levels and not discharges.", column=column
        )
        origin = origin.warning("stage-values", message)
    return origin


def _describe_dates(origin: FileMetadata, table: TextTable, plan: Plan) -> FileMetadata:
    timing = plan.timing
    if columns := _time_columns(plan):
        label = "year column" if timing.times is None else "date column"
        origin = origin.noting({label: joined(map(table.describe, columns))})
    if timing.spelling and timing.spelling.order:
        order = say("day first") if timing.spelling.order == "dmy" else say("month first")
        origin = origin.noting({"date order": order})
    year = timing.columns.get("year")
    if timing.years is not None and year is not None and has_short_spans(table, year):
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


def _describe_years(origin: FileMetadata, table: TextTable, plan: Plan) -> FileMetadata:
    timing, matrix = plan.timing, plan.matrix
    if matrix and matrix.across == "months" and matrix.labels[0] != 1:
        return replace(origin, year_start=matrix.labels[0])
    if timing.year_start:
        return replace(origin, year_start=timing.year_start, named_by_end=timing.named_by_end)
    if timing.times is not None or plan.dated_matrix:
        return origin
    if timing.years is None and matrix is None:
        if (counted := timing.columns.get("count")) is None:
            return origin.noting({"year": say("none")})
        why = say("none ({column} only numbers the rows)", column=table.describe(counted))
        return origin.noting({"year": why})
    columns = _time_columns(plan)
    if "end" in timing.columns or any(map(is_span, table.sample(columns[0], 3) if columns else ())):
        return given_years(origin, say("as in the file, named by the year they start in"))
    return given_years(origin, say("as in the file"))
