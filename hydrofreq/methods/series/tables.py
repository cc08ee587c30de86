"""The tables of a record: its values, its ranges and what was left out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Omission, Record
from hydrofreq.render.document import Table
from hydrofreq.render.tables import titled

_SHORTEST_COLUMN = 4
_TABLE_WIDTH = 78
_DIGITS = 8


def digits_shown(record: Record) -> int:
    """Every digit that was read, but not every digit of a mean."""
    return record.digits + 1 if record.duration else _DIGITS


def duration_table(records: Sequence[Record]) -> Table:
    columns = [
        dict(zip(one.years.tolist(), _aligned(one), strict=True))
        for one in records
        if one.years is not None
    ]
    years = sorted({year for column in columns for year in column})
    rows = [[str(year), *(column.get(year, ABSENT) for column in columns)] for year in years]
    titles = [say("Year"), *(str(record.duration) for record in records)]
    return Table(titles, rows, "r" * len(titles))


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
    """The values in as many side-by-side columns as fit, read downwards."""
    labels = range(1, record.n + 1) if record.years is None else record.years
    columns: dict[str, list[str]] = {
        say("No.") if record.years is None else say("Year"): [str(label) for label in labels],
        titled(say("Value"), record.unit): _aligned(record),
    }
    if record.codes and any(record.codes):
        columns[say("Codes")] = [",".join(codes) for codes in record.codes]
    width = sum(max(len(title), *map(len, cells)) + 2 for title, cells in columns.items()) + 2
    most = max(1, min(_TABLE_WIDTH // width, record.n // _SHORTEST_COLUMN))
    height = math.ceil(record.n / most)
    parts = [
        (title, [*cells, *[""] * height][start : start + height])
        for start in range(0, record.n, height)
        for title, cells in {**columns, "": [""] * record.n}.items()
    ][:-1]
    titles = [title for title, _ in parts]
    rows = list(zip(*(cells for _, cells in parts), strict=True))
    return Table(titles, rows, "r" * len(titles))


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
        [
            str(flood.year),
            flow_range(flood.lower, flood.upper),
            say("historic") if flood.historic else say("not marked historic"),
            ",".join(flood.codes) or ABSENT,
        ]
        for flood in record.intervals
    ]
    return Table([say("Year"), say("Value"), say("Kind"), say("Codes")], rows, "rrll")


def omission_table(omitted: Sequence[Omission], digits: int) -> Table:
    """Consecutive years that lack a value for the same reason share a row."""
    runs: list[list[Omission]] = []
    for omission in omitted:
        if runs and _continues(runs[-1][-1], omission):
            runs[-1].append(omission)
        else:
            runs.append([omission])
    rows = [
        [
            span(run[0].year, run[-1].year),
            number(run[0].value, digits),
            _reason(run),
        ]
        for run in runs
    ]
    return Table([say("Year"), say("Value"), say("Reason")], rows, "rrl")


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
