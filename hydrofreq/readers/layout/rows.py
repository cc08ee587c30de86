"""Which rows are read: those of one measure, and those that have a time."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Omission
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells.dates import from_parts
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.cells.vocabulary import heading, is_summary
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.evidence import CLAIMS, MARGIN, claim
from hydrofreq.readers.layout.plan import LEADING, Plan
from hydrofreq.readers.layout.refusals import no_time
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.values import MOST_ODD
from hydrofreq.readers.records.origin import FileMetadata, StationFault
from hydrofreq.readers.source.document import Place

WARNING_CODES = {
    "rows-left-out": "A row with a value but no year or date was left out.",
    "stacked-tables": "Rows that may be of two stations were read as one.",
    "day-unknown": "A flood's day or month is not known, and it was put in the year that had none.",
}
# Beyond this many rows without a time, nobody reads the reasons.
_MOST_LISTED = 5000


def of_one_measure(origin: FileMetadata, table: InputTable) -> tuple[FileMetadata, InputTable]:
    """Where a column says what each row measures, only the rows of the measure that would be
    chosen if each had a column. Where none stands out, each becomes a station."""
    stated = origin.options.station_column
    key = None if stated is None else table.require(stated, "--station-column")
    for i, header in enumerate(table.header[:LEADING]):
        if i == key or not heading(header).means("parameter") or len(table.columns[i].kinds) > 100:
            continue
        column = table.columns[i]
        counts = dict(zip(column.kinds, np.bincount(column.codes).tolist(), strict=False))
        counts.pop("", None)
        if (best := _best_measure(counts, origin.options.quantity)) is None:
            continue
        quantity = origin.quantity or heading(best).quantity
        origin = replace(origin, quantity=quantity, unit=origin.unit or find_unit(best))
        if len(counts) == 1:
            return origin, table
        kept = np.isin(column.kinds, (best, ""))[column.codes]
        reason = say_count(
            int((~kept).sum()),
            "{count} row of {others}",
            "{count:,} rows of {others}, from here on",
            others=list_some([quote(name) for name in sorted(counts) if name != best], 4),
        )
        chosen = say("{name} in {column}", name=quote(best), column=table.describe(i))
        origin = origin.omitting([Omission(table.place(int(kept.argmin())), reason)])
        origin = origin.noting({"rows used": chosen}).passing_over(rows=int((~kept).sum()))
        return origin, table.select(np.flatnonzero(kept))
    return origin, table


def _best_measure(counts: dict[str, int], asked: str | None) -> str | None:
    def is_coarser(name: str) -> bool:
        """As monthly means are beside daily ones, under the same word or a like code."""
        own = heading(name)
        return not own.means("peak", "instant") and any(
            count > 5 * counts[name]
            and (
                heading(other).quantity == own.quantity is not None
                or (not heading(other).quantity and name[:2] == other[:2])
            )
            for other, count in counts.items()
        )

    finest = [name for name in counts if not is_coarser(name)]
    scores = {
        name: CLAIMS[claim(heading(name), name)] + 1000 * (heading(name).quantity == asked)
        for name in finest
        if heading(name).quantity
    }
    top = [name for name in scores if scores[name] > max(scores.values()) - MARGIN]
    if len(finest) == 1 and (top or len(counts) > 1):
        return finest[0]
    return top[0] if len(top) == 1 and scores[top[0]] >= CLAIMS["rain"] else None


def rows_with_a_time(origin: FileMetadata, plan: Plan) -> tuple[Integers, FileMetadata]:
    """Set aside subtitles and totals. Any other row without a time is left to its station."""
    table, unreadable = plan.table, plan.timing.unreadable
    keep = np.ones(len(table.rows), dtype=bool)
    if unreadable is None or not unreadable.any():
        return np.flatnonzero(keep), origin
    if unreadable.all():
        raise InputError(say("{path}, {fault}", path=table.path, fault=no_time(plan, 0)))
    first, last = np.flatnonzero(~unreadable)[[0, -1]]
    omitted, doubtful = [], []
    for i in np.flatnonzero(unreadable)[:_MOST_LISTED].tolist():
        row, text = table.rows[i], table.text(i)
        if not any(is_number(row[j]) for j in plan.numeric):
            reason = say("no year or date and no value: {text}", text=text)
            if first < i < last and heading(" ".join(row)).means("station"):
                message = say(
                    "Another station seems to start at {place} ({text}), but the rows below it "
                    "were read as the same one. Add a column of stations.",
                    place=table.place(i),
                    text=text,
                )
                origin = origin.warning("stacked-tables", message)
        elif _is_past_its_month(plan, i):
            reason = say("a day that the month does not have: {text}", text=text)
            if any(table.parse(row[j]) for j in plan.numeric):
                doubtful.append(i)
        elif any(map(is_summary, row)):
            reason = say("a summary row: {text}", text=text)
        elif not first < i < last and not row[plan.timing.leading.index][:1].isdecimal():
            reason = say("no year or date: {text}", text=text)
            doubtful.append(i)
        else:
            continue
        keep[i] = False
        omitted.append(Omission(table.place(i), reason))
    origin = _warn_of_rows(origin, table, doubtful).passing_over(rows=len(omitted))
    return np.flatnonzero(keep), origin.omitting(omitted)


def _is_past_its_month(plan: Plan, row: int) -> bool:
    """A matrix unfolded to a row for each cell keeps its 31 April."""
    columns = plan.timing.columns
    if plan.step is None or plan.timing.spelling or not columns.keys() >= {"year", "month", "day"}:
        return False
    year, month, day = (columns[role].column.whole[row] for role in ("year", "month", "day"))
    return bool(year > 0 and 29 <= day <= 31 and month in (2, 4, 6, 9, 11))


def _warn_of_rows(origin: FileMetadata, table: InputTable, rows: list[int]) -> FileMetadata:
    shown = [say("{place} ({text})", place=table.place(i), text=table.text(i)) for i in rows[:3]]
    listed = list_some([*shown, *[""] * (len(rows) - 3)], 3)
    message = say("Left out for want of a year or date: {rows}.", rows=listed)
    return origin.warning("rows-left-out", message) if rows else origin


def without_timeless(
    origin: FileMetadata, table: InputTable, rows: Integers, timeless: Mask, fault: Place
) -> tuple[Integers, FileMetadata]:
    """A few of a station's rows whose time cannot be read cost those rows, and many the station.
    `fault` says what is wrong with a row."""
    lost = rows[timeless].tolist()
    if len(lost) > MOST_ODD * len(rows):
        raise StationFault(fault(lost[0]))
    omitted = [
        Omission(table.place(i), say("no year or date: {text}", text=table.text(i)))
        for i in lost[:_MOST_LISTED]
    ]
    origin = _warn_of_rows(origin, table, lost).omitting(omitted).passing_over(rows=len(lost))
    return rows[~timeless], origin


def in_vacant_years(
    origin: FileMetadata, plan: Plan, rows: Integers, times: Array
) -> tuple[Array, FileMetadata]:
    """A flood dated 1982-00-00 lies in one of two water years, and the other has its own flood."""
    times, definition = times.copy(), (origin.first_month, origin.named_by_end)
    taken = set(year_of(times[~np.isnat(times)], *definition).tolist())
    for at in np.flatnonzero(np.isnat(times)).tolist():
        cell = plan.timing.columns.get("year", plan.timing.leading).column[rows[at]]
        if not (year := re.search(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)", cell)):
            continue
        ends = from_parts(np.array(int(year[0])), np.array([1, 12]), np.array([2, 30]))
        vacant = {
            name: end
            for name, end in zip(year_of(ends, *definition).tolist(), ends, strict=True)
            if name not in taken
        }
        if len(vacant) == 1:
            name, times[at] = vacant.popitem()
            taken.add(name)
            message = say(
                "The date at {place} ({text}) is incomplete. The value was counted in {year}, "
                "which has no other.",
                place=plan.table.place(rows[at]),
                text=plan.table.text(rows[at]),
                year=name,
            )
            origin = origin.warning("day-unknown", message)
    return times, origin
