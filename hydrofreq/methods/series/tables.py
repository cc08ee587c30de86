"""The tables of a record: its values, its ranges and what was left out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import ColumnRole, Omission, Record
from hydrofreq.presentation.table import Column, Kind, Table

_DIGITS = 8
_MOST_ALIKE = 4
_YEAR = Column("year", say("Year"), Kind.COUNT)
_VALUE = Column("value", say("Value"), Kind.GIVEN)


def digits_shown(record: Record) -> int:
    """Every digit that was read, but not every digit of a mean."""
    return record.digits + 1 if record.duration else _DIGITS


def _count(record: Record) -> str:
    count = record.counted if record.n else say("No values")
    if record.first_year is None:
        return count
    return joined([count, span(record.first_year, record.last_year)])


def duration_table(records: Sequence[Record]) -> Table:
    by_year = {
        str(one.duration): dict(zip(one.years.tolist(), _aligned(one), strict=True))
        for one in records
        if one.years is not None
    }
    years = sorted({year for values in by_year.values() for year in values})
    rows = [
        {"year": year} | {duration: values.get(year) for duration, values in by_year.items()}
        for year in years
    ]
    columns = [_YEAR, *(Column(duration, duration, Kind.GIVEN) for duration in by_year)]
    rain = records[0].quantity == "rain"
    note = say("Totals over each duration.") if rain else say("Means over each duration.")
    return Table(columns, rows, _count(records[0]), [note])


def omissions(records: Sequence[Record]) -> list[Omission]:
    """Of several durations, each reason once, with the durations that it holds for."""
    if len(records) == 1:
        return list(records[0].omitted)
    durations: dict[Omission, list[str]] = {}
    for record in records:
        for gone in record.omitted:
            durations.setdefault(replace(gone, value=None), []).append(str(record.duration))
    omitted = [
        gone
        if len(own) == len(records)
        else replace(gone, reason=joined([joined(own), gone.reason], ": "))
        for gone, own in durations.items()
    ]
    return sorted(omitted, key=lambda gone: gone.year or 0)


def value_table(record: Record) -> Table:
    labels = range(1, record.n + 1) if record.years is None else record.years.tolist()
    rows = [
        {"year": label, "value": value, "codes": ",".join(codes) or None}
        for label, value, codes in zip(
            labels, _aligned(record), record.codes or [()] * record.n, strict=True
        )
    ]
    columns = [
        replace(_YEAR, title=say("No.")) if record.years is None else _YEAR,
        replace(_VALUE, unit=record.unit),
        Column("codes", say("Codes"), absent="", optional=True),
    ]
    return Table(columns, rows, _count(record), folded=True)


def _aligned(record: Record) -> list[str]:
    """Every value with the decimals that the most precise one needs."""
    values, digits = record.values.tolist(), digits_shown(record)
    texts = [number(value, digits) for value in values]
    if any("e" in text for text in texts):
        return texts
    decimals = max(len(text.partition(".")[2]) for text in texts or [""])
    return [f"{value:.{decimals}f}" for value in values]


def interval_table(record: Record) -> Table:
    rows = [
        {
            "year": flood.year,
            "value": flow_range(flood.lower, flood.upper),
            "kind": say("historic") if flood.historic else say("not marked historic"),
            "codes": ",".join(flood.codes) or None,
        }
        for flood in record.intervals
    ]
    columns = [_YEAR, _VALUE, Column("kind", say("Kind")), Column("codes", say("Codes"))]
    return Table(columns, rows, say("Values outside the systematic sample"))


def perception_table(record: Record) -> Table:
    rows = [
        {"years": span(one.first_year, one.last_year), "seen": flow_range(one.lower, one.upper)}
        for one in record.perception
    ]
    columns = [Column("years", say("Years")), Column("seen", say("What would have been recorded"))]
    return Table(columns, rows, say("Perception thresholds"))


def role_table(roles: Sequence[ColumnRole]) -> Table:
    """A long run of columns with the same role, for the same reason, shares a row."""
    rows = []
    for _, alike in groupby(roles, lambda one: (one.title, one.evidence)):
        run = [vars(one) for one in alike]
        if len(run) > _MOST_ALIKE:
            ends = {
                key: say("{first} to {last}", first=run[0][key], last=run[-1][key])
                for key in ("position", "header")
            }
            run = [run[0] | ends]
        rows += run
    columns = [
        Column("position", say("Column"), Kind.COUNT),
        Column("header", say("Header")),
        Column("title", say("Role")),
        Column("evidence", say("Evidence")),
    ]
    return Table(columns, rows, say("How the table was read"))


def omission_table(omitted: Sequence[Omission], digits: int) -> Table:
    """Consecutive years that lack a value for the same reason share a row."""
    runs: list[list[Omission]] = []
    for omission in omitted:
        if runs and _continues(runs[-1][-1], omission):
            runs[-1].append(omission)
        else:
            runs.append([omission])
    rows = [
        {
            "year": span(run[0].year, run[-1].year),
            "value": number(run[0].value, digits),
            "reason": _reason(run),
        }
        for run in runs
    ]
    return Table([_YEAR, _VALUE, Column("reason", say("Reason"))], rows, say("Left out"))


def _continues(last: Omission, following: Omission) -> bool:
    if last.year is None or last.value is not None or following.value is not None:
        return False
    return (last.year + 1, last.reason) == (following.year, following.reason)


def _reason(run: Sequence[Omission]) -> str:
    first, last = run[0], run[-1]
    if first.year is not None and str(first.place) == Omission.of_year(first.year, "").place:
        return first.reason
    place = first.place
    if last.place != place:
        place = say("{first} to {last}", first=first.place, last=last.place)
    return say("{reason} ({place})", reason=first.reason, place=place)


def span(first: int | None, last: int | None) -> str:
    if first is None:
        return ABSENT
    return str(first) if first == last else f"{first}-{last}"


def flow_range(lower: float, upper: float) -> str:
    low, high = number(lower, _DIGITS), number(upper, _DIGITS)
    if math.isinf(lower):
        return say("none")
    if math.isinf(upper):
        return say("above {value}", value=low) if lower else say("all")
    if lower == upper:
        return low
    return (
        say("{first} to {last}", first=low, last=high)
        if lower
        else say("below {value}", value=high)
    )
