"""Giving two records the same years, so that one year's name means the same months in both."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.years import MONTH_NAMES, describe_year, name_shift


def named_like(record: Record, other: Record) -> Record:
    """`record`, with its years named as `other`'s are where both start in the same month.

    It is returned as it is where they do not (see `why_years_differ`), or where either is unknown.
    """
    month = record.year_start
    if month is None or month != other.year_start or record.years is None:
        return record
    shift = name_shift(month, other.named_by_end) - name_shift(month, record.named_by_end)
    if not shift:
        return record
    choice = record.choice.shifted(shift)
    note = {"year": describe_year(month, other.named_by_end)}
    return replace(
        record,
        years=record.years + shift,
        named_by_end=other.named_by_end,
        source=record.source and replace(record.source, inferred=record.source.inferred | note),
        choice=choice,
        dated=record.dated
        and replace(record.dated, named_by_end=other.named_by_end, choice=choice),
        omitted=tuple(
            gone if gone.year is None else replace(gone, year=gone.year + shift)
            for gone in record.omitted
        ),
        intervals=tuple(replace(flood, year=flood.year + shift) for flood in record.intervals),
        perception=tuple(
            replace(one, first_year=one.first_year + shift, last_year=one.last_year + shift)
            for one in record.perception
        ),
    )


def why_years_differ(record: Record, other: Record) -> str | None:
    """Why no renaming can make two records' years the same; None if it can, or it is not known."""
    if not (record.year_start and other.year_start) or record.year_start == other.year_start:
        return None
    fixed = [one.year_start for one in (record, other) if one.year_start and not _has_dates(one)]
    advice = say("Neither gives the dates by which its values could be put in the other's years.")
    if len(fixed) < 2:
        month = fixed[0] if fixed else max(record.year_start, other.year_start)
        advice = say("Read both with [[--year-start {month}]].", month=month)
    return say(
        "The years of {one} start in {first} and those of {other} in {second}, so values of the "
        "same year may belong to different events. {advice}",
        one=record.station,
        first=MONTH_NAMES[record.year_start - 1],
        other=other.station,
        second=MONTH_NAMES[other.year_start - 1],
        advice=advice,
    )


def _has_dates(record: Record) -> bool:
    """Whether reading it again could put its values in other years."""
    notes = record.source.inferred if record.source else {}
    return record.dated is not None or not notes.keys().isdisjoint({"date column", "series"})
