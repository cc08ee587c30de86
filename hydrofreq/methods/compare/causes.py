"""Why two runs may differ: what changed in the program, the settings and each record."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.digits import number
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.rows import JsonFields
from hydrofreq.core.years import year_spans
from hydrofreq.methods.compare.reader import Entry, Run, number_in, objects_in

_REVISIONS_SHOWN = 3
# Fields of a station that say how it was read or judged.
_CHOICES = {
    "station": say("the name"),
    "column": say("the column"),
    "at": say("the time or covariate"),
    "threshold": say("the threshold"),
    "selected": say("the selected fit"),
}


@dataclass(frozen=True)
class Cause(JsonFields):
    """A difference between the runs. Programs match on `code`, and people read `message`."""

    code: str
    message: str


def causes_in_common(old: Run, new: Run) -> Iterator[Cause]:
    if old.command != new.command:
        yield Cause("command", _changed(say("the command"), old.command, new.command))
    if old.version != new.version:
        yield Cause("version", _changed(say("the version"), old.version, new.version))
    # A release that lacks a setting had it off. Two commands have different ones of their own.
    either = {**old.settings, **new.settings} if old.command == new.command else {}
    for name in either or [name for name in old.settings if name in new.settings]:
        before, after = old.settings.get(name), new.settings.get(name)
        in_both = name in old.settings and name in new.settings
        if before != after and (in_both or before or after):
            title = say("the setting {name}", name=name)
            yield Cause("setting", _changed(title, _written(before), _written(after)))


def causes_at(old: Entry, new: Entry) -> Iterator[Cause]:
    yield from _about_years(old.fields, new.fields)
    if old.fields.get("extension") != new.fields.get("extension"):
        yield Cause("extension", say("the values added by MOVE.3 changed"))
    for name, title in _CHOICES.items():
        before, after = old.fields.get(name), new.fields.get(name)
        if before and after and _written(before) != _written(after):
            yield Cause(name, _changed(title, _written(before), _written(after)))


def _changed(what: str, before: str, after: str) -> str:
    return say("{what} changed from {before} to {after}", what=what, before=before, after=after)


def _written(value: Any) -> str:
    if value is None or value == []:
        return say("none")
    if isinstance(value, dict):
        return " ".join(map(_written, value.values()))
    if isinstance(value, list):
        return ",".join(map(_written, value))
    if isinstance(value, float):
        return number(value, 8)
    return value if isinstance(value, str) else json.dumps(value)


def values_by_year(fields: Mapping[str, Any]) -> dict[int, float] | None:
    """The annual values, with any historic floods. None where the output does not list them."""
    peaks = (peak for peak in objects_in(fields.get("peaks")) if not peak.get("added"))
    listed = {str(peak.get("year")): peak.get("lower") for peak in peaks}
    for annual in objects_in(fields.get("values_by_year")):
        listed |= annual
    return {
        int(year): value
        for year in listed
        if year.removeprefix("-").isdecimal() and (value := number_in(listed, year)) is not None
    } or None


def _about_years(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Cause]:
    before, after = values_by_year(old), values_by_year(new)
    if before is None or after is None:
        yield from _about_span(old, new)
        earlier, later = _depths(old), _depths(new)
        if years := {key[1] for key in earlier.keys() & later.keys() if earlier[key] != later[key]}:
            yield Cause("years-revised", say("{years} revised", years=year_spans(years)))
        return
    if added := after.keys() - before.keys():
        yield Cause("years-added", say("{years} added", years=year_spans(added)))
        year = max(after, key=after.__getitem__)
        if year in added and after[year] > max(before.values()):
            message = say(
                "{year} is the largest on record, at {value}",
                year=year,
                value=number(after[year], 8),
            )
            yield Cause("new-record", message)
    if removed := before.keys() - after.keys():
        yield Cause("years-removed", say("{years} removed", years=year_spans(removed)))
    common = sorted(before.keys() & after.keys())
    if revised := [y for y in common if not math.isclose(before[y], after[y], rel_tol=1e-9)]:
        each = [
            say(
                "{year} revised from {before} to {after}",
                year=year,
                before=number(before[year], 8),
                after=number(after[year], 8),
            )
            for year in revised
        ]
        all_together = say("{years} revised", years=year_spans(revised))
        yield Cause(
            "years-revised", joined(each) if len(each) <= _REVISIONS_SHOWN else all_together
        )


def _depths(fields: Mapping[str, Any]) -> dict[tuple[float | None, int], Any]:
    """A table of rainfall maxima, by duration and year."""
    return {
        (number_in(one, "minutes"), year): depth
        for one in objects_in(fields.get("annual_maxima"))
        if isinstance(one.get("years"), list) and isinstance(one.get("depths"), list)
        for year, depth in zip(one["years"], one["depths"], strict=False)
        if isinstance(year, int)
    }


def _about_span(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Cause]:
    """All that earlier releases tell of a record is its length and its first and last years."""
    spans = []
    for fields in (old, new):
        n, first, last = (number_in(fields, key) for key in ("n", "first_year", "last_year"))
        values = say_count(n or 0, "{count} value", "{count} values")
        spans.append(values if first is None else joined([values, f"({first}-{last})"], " "))
    if spans[0] != spans[1]:
        yield Cause("record", _changed(say("the record"), *spans))
