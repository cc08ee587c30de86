"""Naming several records' years alike, so that the same storm falls under the same name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.years import describe_year
from hydrofreq.readers.records.alignment import named_like, why_years_differ


def named_alike(records: Sequence[Record]) -> list[Record]:
    """The records, with like-named years overlapping as far as their definitions allow.

    The months in which their years start are set on a circle, which is cut at its widest gap.
    Years that start between the cut and January are named by their end.
    """
    months = sorted({one.year_start for one in records if one.year_start})
    if not months:
        return list(records)
    gaps = [months[0] + 12 - months[-1], *(b - a for a, b in pairwise(months))]
    cut = months[gaps.index(max(gaps))]
    if cut == months[0] and (cut == 1 or not any(one.named_by_end for one in records)):
        cut = 13
    return [
        named_like(one, replace(one, named_by_end=one.year_start >= cut)) if one.year_start else one
        for one in records
    ]


def doubt_about_years(first: Record, second: Record) -> str | None:
    """Why one name may not mean the same months in both records, if it may not."""
    for stated, bare in ((first, second), (second, first)):
        if stated.year_start and stated.year_start > 1 and bare.year_start is None:
            return say(
                "The years of {stated} run {definition}, and {bare} does not say how its own are "
                "defined. They are matched by name; if they are named otherwise, renumber them, or "
                "give each value's date.",
                stated=stated.station,
                definition=describe_year(stated.year_start, stated.named_by_end),
                bare=bare.station,
            )
    return why_years_differ(first, second)
