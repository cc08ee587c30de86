"""The design values in the JSON of any command, from any release.

One rule finds them. A design value is an object that says how rare it is and holds an amount.
Where there are several fits, only the selected one gives answers.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any, NamedTuple

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row
from hydrofreq.readers.source.decode import STDIN, read_bytes
from hydrofreq.render.data import SCHEMA

# The field that says how rare a value is, and the fields that may then hold it.
_AMOUNTS = {
    "return_period": (
        *("estimate", "depth", "peak", "volume", "confluence"),
        *("factored", "factored_volume"),
    ),
    "exceeded": ("flow",),
    "risk": ("estimate",),
}
# These follow from another amount of the same object, and would say the same thing twice.
_IMPLIED_BY = {"volume": "estimate"}
# Names so general that they add nothing to the name of a value.
_PLAIN = {"stations", "fits", "durations", "design_floods", "design", "percentiles"}
_PLAIN |= {"hydrographs", "estimate", "depth", "flow"}


class Place(NamedTuple):
    """What a series of values belongs to. A value of a whole region has no station."""

    station: str | None = None
    duration: str | None = None
    season: str | None = None


class Quantity(NamedTuple):
    """`rarity` names the field that holds `at`; `part` is the rest of the way to the value."""

    part: str
    minutes: float | None
    rarity: str
    at: float


class Value(NamedTuple):
    estimate: float | None
    lower: float | None
    upper: float | None


@dataclass
class Entry:
    """A station's object in the JSON, and the design values and warnings found in it."""

    fields: Mapping[str, Any]
    values: dict[Quantity, Value] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)

    @property
    def failed(self) -> bool:
        return self.fields.get("status") == "failed" or not self.fields.get("selected", True)


@dataclass(frozen=True)
class Run:
    """One command's JSON output. `name` is its file."""

    name: str
    command: str
    version: str
    settings: Mapping[str, Any]
    entries: dict[Place, Entry]

    def to_dict(self) -> Row:
        return {"file": self.name, "command": self.command, "version": self.version}


def read_run(path: str) -> Run:
    return run_from_json(read_bytes(path), STDIN if path == "-" else path)


def run_from_json(text: str | bytes, name: str) -> Run:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            say(
                "{path} is not JSON, or is cut short (line {line}). Write it with "
                "[[-o NAME.json]].",
                path=name,
                line=getattr(error, "lineno", 1),
            )
        ) from None
    return run_from(document, name)


def run_from(document: Any, name: str) -> Run:
    kinds = {"schema": int, "command": str, "version": str, "settings": dict}
    if not isinstance(document, dict) or not all(
        isinstance(document.get(key), kind) for key, kind in kinds.items()
    ):
        raise InputError(
            say("{path} is not hydrofreq's output. Write that with [[-o NAME.json]].", path=name)
        )
    if document["schema"] > SCHEMA:
        raise InputError(
            say(
                "{path} is from hydrofreq {version}, in a later format. Upgrade to compare it.",
                path=name,
                version=document["version"],
            )
        )
    whole = Entry({})
    entries = {Place(): whole}
    body = {key: value for key, value in document.items() if key not in kinds}
    _search(body, whole, entries, (), None)
    if not any(entry.values or entry.failed for entry in entries.values()):
        raise InputError(
            say(
                "{path} is the output of {command}, and holds no design values to compare.",
                path=name,
                command=document["command"],
            )
        )
    return Run(name, document["command"], document["version"], document["settings"], entries)


def _search(
    node: Mapping[str, Any],
    entry: Entry,
    entries: dict[Place, Entry],
    path: tuple[str, ...],
    minutes: float | None,
) -> None:
    """Add what lies in and under `node` to its station's entry."""
    if not (entry.fields or path) and isinstance(node.get("station"), str):
        entry = Entry(node)
        entries[_free_place(node, entries)] = entry
    minutes = number_in(node, "minutes") or minutes
    for quantity, value in _values_in(node, path, minutes):
        # Values that nothing else tells apart are matched by their order.
        parts = chain([quantity.part], (f"{quantity.part} ({n})".strip() for n in count(2)))
        named = (quantity._replace(part=part) for part in parts)
        entry.values[next(one for one in named if one not in entry.values)] = value
    for notice in objects_in(node.get("warnings")):
        entry.warnings.setdefault(str(notice.get("code")), str(notice.get("message")))
    for key, child in _children(node):
        _search(child, entry, entries, path if key in _PLAIN else (*path, key), minutes)


def _free_place(node: Mapping[str, Any], taken: Mapping[Place, Entry]) -> Place:
    """Stations of one name, as from two files, are told apart by their order."""
    duration, season = (str(node[key]) if node.get(key) else None for key in Place._fields[1:])
    names = chain([node["station"]], (f"{node['station']} ({n})" for n in count(2)))
    return next(place for name in names if (place := Place(name, duration, season)) not in taken)


def _children(node: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """The objects under a node, less the fits that are there only for comparison."""
    fits, selected = objects_in(node.get("fits")), node.get("selected")
    if "selected" in node:
        fits = [
            fit for fit in fits if isinstance(selected, dict) and selected.items() <= fit.items()
        ]
    yield from (("fits", fit) for fit in fits[:1])
    answered = bool(fits) and "design_floods" in fits[0]
    for key, value in node.items():
        for child in objects_in(value) if key != "fits" else ():
            if not (answered and child.keys() & {"design_floods", "fits"}):
                yield key, child


def _values_in(
    node: Mapping[str, Any], path: tuple[str, ...], minutes: float | None
) -> Iterator[tuple[Quantity, Value]]:
    rarity = next((key for key in _AMOUNTS if number_in(node, key) is not None), None)
    if rarity is None:
        return
    for key in _AMOUNTS[rarity]:
        if key not in node or _IMPLIED_BY.get(key) in node:
            continue
        plain = key in _PLAIN
        prefix = "" if plain and f"{key}_lower" not in node else f"{key}_"
        value = Value(*(number_in(node, one) for one in (key, f"{prefix}lower", f"{prefix}upper")))
        if plain or value.estimate is not None:
            part = " ".join(path if plain else (*path, key))
            yield Quantity(part, minutes, rarity, node[rarity]), value


def objects_in(value: Any) -> list[dict[str, Any]]:
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, dict)]


def number_in(node: Mapping[str, Any], key: str) -> float | None:
    value = node.get(key)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value if is_number and abs(value) < 1e300 else None  # type: ignore[arg-type]
