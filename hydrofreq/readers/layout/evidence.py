"""The one table of evidence: what speaks for or against each role that a column could play.

A clue is worth some points. A column's score for a role is the sum of the clues that hold of it,
and it can take the role only if that is above zero. Two readings whose scores differ by less than
MARGIN are rivals.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.readers.cells.dates import is_clock, is_short_span, is_span
from hydrofreq.readers.cells.units import unit_quantity
from hydrofreq.readers.cells.vocabulary import (
    MEASURES,
    HeaderMeaning,
    heading,
    is_doubtful,
    month_number,
    names_a_variable,
    names_minima,
)
from hydrofreq.readers.layout.profile import EXAMINED, TIME_WORDS, Profile
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.grid import is_data

MARGIN = 3
# How strongly a header's words claim the values. An unknown name rivals both of its neighbours.
CLAIMS = {"flow": 200, "value": 150, "rain": 100, "level": 100}
CLAIMS |= {"weather": 52, "name": 50, "unknown": 48, "aside": 20}

_DAY_OF_YEAR = ("doy", "yday", "jday", "julian", "julian day", "day of year", "day_of_year")
_SNOW = re.compile("(?i)snow|neige|nieve")
_NOT_VALUES = (*TIME_WORDS, "station", "label", "index", "unit", "flag", "parameter")


@dataclass(frozen=True)
class Clue:
    points: int
    reason: str
    holds: Callable[..., Any]


def claim(meaning: HeaderMeaning, header: str = "") -> str:
    """The key of CLAIMS for a header, or for a cell that says what its row measures."""
    quantity = meaning.quantity or unit_quantity(meaning.unit)
    name = "name" if meaning.meanings <= {"label", "station"} else "unknown"
    summed = meaning.means("total") and meaning.quantity not in ("rain", "flow")
    if summed or meaning.means("flag", "other", "coordinate"):
        if quantity == "flow" and _SNOW.search(header):
            return "flow"
        unknown = names_a_variable(header) or (meaning.named and not meaning.quantity)
        return "unknown" if unknown else "aside"
    if meaning.means("flow") and quantity == "rain" and not meaning.unit:
        return "flow"
    bare = not (meaning.quantity or meaning.named) and quantity in (None, "rain")
    if bare and meaning.means("peak", "value"):
        return "flow" if meaning.means("peak") and not meaning.means("lesser") else "value"
    if quantity:
        return quantity if quantity in CLAIMS else "weather"
    return name if meaning.named or not meaning.meanings else "aside"


def may_be_values(c: Profile) -> bool:
    if not c.meaning.named and c.says(*_NOT_VALUES) and c.name != "data":
        per_period = c.meaning.quantity or c.meaning.unit
        if c.says("flag", "unit", "date") or not per_period:
            return False
    return c.numbers or c.says_only("flow", "peak", "value", "instant", "daily")


class Rivals:
    """The columns that could be the values, against which each of them is weighed.

    `constant` are those that keep one value for each station.
    """

    def __init__(self, columns: list[Profile], constant: set[int], options: ReadOptions) -> None:
        self.columns, self.constant, self.options = columns, constant, options
        self.claims = {c.index: claim(c.meaning, c.header) for c in columns}
        self.kinds = set(self.claims.values())
        self.plain = [c for c in columns if not c.meaning.named]

    @cached_property
    def stations(self) -> int:
        """How many are headed by names and hold measurements, up to the two that matter."""
        named = (c for c in self.columns if c.meaning.named and c.varies and not c.bookkeeping)
        return sum(1 for _ in zip(named, range(2), strict=False))

    @cached_property
    def rain(self) -> list[Profile]:
        return [c for c in self.columns if c.meaning.quantity == "rain"]

    def any_plain(self, test: Callable[[Profile], Any]) -> bool:
        return any(map(test, self.plain))


def _is_believed(c: Profile) -> bool:
    """A header's unit, or a whole word such as "flow", is believed. A Q may be a quality."""
    if c.meaning.unit or c.header[:1].isdecimal():
        return True
    spelled = not c.meaning.named and all(len(word) > 2 for word in c.words)
    return spelled and bool(c.meaning.quantity or c.says("peak", "value"))


def _is_small_station(c: Profile, rivals: Rivals) -> bool:
    """A gauge may read 2, 3 and 4, or nothing but 0. A code stays the same for months."""
    if c.derived:
        return False
    proper = c.header.istitle() or (c.header.isupper() and not c.header.isalpha())
    # One code marks most rows, and no one flood does.
    commonest = np.unique(c.known, return_counts=True)[1].max()
    spread = not re.search(r"\d", c.name) and len(c.name) > 2 and commonest < 0.6 * len(c.known)
    if not c.is_name:
        return c.meaning.named and spread and rivals.stations > 0
    return rivals.stations >= (1 if proper or spread else 2)


def _is_bare_peak(c: Profile) -> bool:
    return c.says("peak") and not (c.meaning.quantity or c.meaning.named)


def _is_qualified(c: Profile, rivals: Rivals) -> bool:
    """Flow (m3/s) before Flow trend, and precip before sqrt_precip."""

    def has_own_words(one: Profile) -> bool:
        return one.meaning.named or (one.meaning.is_flow and one.says("rain", "other"))

    return has_own_words(c) and rivals.any_plain(
        lambda other: (
            not has_own_words(other)
            and rivals.claims[other.index] == rivals.claims[c.index]
            and (other.meaning.unit or other.name in c.words or "obs" in other.name)
        )
    )


def _names_stations(c: Profile) -> bool:
    if not c.says("station") or not c.meaning.meanings <= {"station", "label", "index", "flag"}:
        return False
    # Over a column of dates, "gauge_id" labels the rest of the header.
    if re.search(r"(?<![a-z])(?:type|status|flag)", c.name) or (c.dates and not c.numbers):
        return False
    # "Station 2" heads a station's values, and "Weather office station number" its id.
    return not c.meaning.named or (c.says("label", "index") and not c.empty and c.in_blocks)


def _is_label(c: Profile) -> bool:
    return c.says("label") and c.says_only("label", "index", "flag")


def _may_label(c: Profile) -> bool:
    return not (c.empty or c.says("flag", "unit", *MEASURES) or c.says_only(*TIME_WORDS))


def _holds_words(c: Profile) -> bool:
    return not c.mostly(is_data, 0.51)


def _holds_years(c: Profile) -> bool:
    # Under a header of its own, a column might be a station whose floods are near 2,000.
    return c.within(1500, 2200, 0.75) and (not c.header or c.usual_step <= 2)


_HEADER, _BOTH = say("its header"), say("its header and its cells")
_NUMBERED = say("whole numbers that repeat")

# fmt: off
ROLES: dict[str, list[Clue]] = {
    "date": [
        Clue(15, say("it holds dates"), lambda c: c.dates),
        Clue(15, _HEADER, lambda c: c.says(*TIME_WORDS) and c.dates),
        # Dates that cannot be read must stop the file, or days would pass for years.
        Clue(10, _HEADER, lambda c: not c.dates and c.name != "data"
             and (c.says_only("date") or (c.says_only("time") and (c.index == 0
             or len(c.column[0]) > 12)))
             and c.mostly(lambda cell: len(cell) > 4 and not is_span(cell) and not is_clock(cell))),
        Clue(-14, say("it has few cells"), lambda c: c.dates and c.sparse),
    ],
    "year": [
        Clue(30, _HEADER, lambda c: c.says("year") and c.says_only("year", "index")),
        Clue(25, _BOTH, lambda c: c.says("year", "date", "time") and not c.meaning.is_flow
             and (c.says_only("year", "date", "peak") or not c.says(*MEASURES))
             and (c.within(1000, 2200, 0.6) or c.mostly(is_short_span))),
        Clue(20, say("it holds years"), lambda c: c.mostly(is_span)),
        Clue(8, say("it holds years"), lambda c: _holds_years(c) and not c.last
             and not c.says("station", *MEASURES)),
        Clue(2, say("its numbers follow one another"), lambda c: c.within(1500, 2200, 1)
             and len(c.column) > 2 and c.usual_step == 1 and (c.index > 0 or not c.last)),
    ],
    "clock": [
        Clue(10, say("it holds times of day"), lambda c: c.mostly(is_clock)),
        Clue(10, _HEADER, lambda c: c.says("time") and c.mostly(is_clock)),
    ],
    "month": [
        Clue(20, _BOTH,
             lambda c: ((c.says("month") and c.says_only("month", "peak")) or c.name in ("mm", "m"))
             and (c.mostly(month_number) or c.within(1, 12))),
    ],
    "ordinal": [
        Clue(20, _BOTH, lambda c: c.within(1, 366)
             and (c.name in _DAY_OF_YEAR or (c.says_only("day") and c.within(32, 366, 0.5)))),
    ],
    "day": [
        Clue(20, _BOTH, lambda c: ((c.says("day") and c.says_only("day", "peak")) or c.name == "d"
             or (c.says_only("date") and c.name != "data")) and c.within(1, 31, 0.75)),
    ],
    "minute": [Clue(20, _BOTH, lambda c: c.name in ("minute", "minuto") and c.within(0, 59))],
    "hour": [Clue(20, _BOTH, lambda c: c.says_only("time") and c.within(0, 24))],
    "unit": [Clue(20, _HEADER, lambda c: c.says_only("unit"))],
    "flag": [
        Clue(20, say("it marks some values as doubtful"),
             lambda c: not (c.numbers or c.dates) and len(c.column.kinds) < 200
             and (c.says("flag") or c.meaning.named) and any(map(is_doubtful, c.column.kinds))),
    ],
    # A column that names the station, whether or not the times repeat.
    "station": [
        Clue(50, _HEADER, _names_stations),
        Clue(20, _BOTH, lambda c: _is_label(c) and not c.empty and c.repeats),
        Clue(10, say("it comes first, and keeps each name for a block of rows"),
             lambda c: c.index == 0 and _may_label(c) and not c.says_only("parameter")
             and (_holds_words(c) or (not c.table.has_header and c.mostly(str.isdecimal, 1)))
             and c.repeats and c.runs == len(c.column.kinds) and not c.last),
    ],
    # A column that could be why the times repeat.
    "key": [
        Clue(20, _HEADER, lambda c: _is_label(c) or (c.index == 0 and c.name == "code")),
        Clue(10, say("it holds names"),
             lambda c: (_may_label(c) or c.says("parameter")) and _holds_words(c)),
        Clue(5, _NUMBERED, lambda c: _may_label(c) and c.mostly(str.isdecimal, 1) and c.repeats
             and c.index < 3 and not c.says("index") and not c.last),
        # Each duration of a table of maxima is a record of its own.
        Clue(3, say("it keeps each value for a block of rows"), lambda c: not c.empty
             and not (c.meaning.quantity or c.says("flag", "unit", "coordinate", "value", "peak"))
             and (not c.says(*TIME_WORDS) or re.search("dura[ct]|duree|dauer", c.name))
             and not c.dates and c.in_blocks and not c.last),
    ],
}

# Added to a column's claim. Each clue is given the column and its rivals.
VALUES = [
    Clue(1000, say("[[--names]] says so"), lambda c, r: c.index in c.table.stated
         and (c.meaning.quantity or c.says("peak", "value"))),
    Clue(600, say("it is the quantity asked for"), lambda c, r: r.options.quantity
         and c.quantity == r.options.quantity and not c.is_name),
    Clue(300, say("it holds minima"), lambda c, r: r.options.minima
         and (c.meaning.is_flow or not c.meaning.named) and names_minima(c.header)),
    Clue(-3, say("only its unit says what it is"),
         lambda c, r: r.claims[c.index] in ("rain", "level")
         and not c.meaning.quantity),
    Clue(-9, say("it is a running total, or repeats a value for months"), lambda c, r: c.quantity
         and re.search(r"cumul|(?<![a-z])a?c?cum(?![a-z])", c.name)),
    # Beside rain, Rhine may head a river's flows, and a bare max and min may be temperatures.
    Clue(48, say("it may be a river's name"),
         lambda c, r: r.claims[c.index] == "name" and c.is_proper_name
         and "weather" not in r.kinds
         and r.any_plain(lambda o: r.claims[o.index] in ("rain", "level"))),
    Clue(-100, say("it may be a temperature"),
         lambda c, r: _is_bare_peak(c) and not c.meaning.unit and r.rain
         and not r.options.minima and r.any_plain(lambda o: names_minima(o.header))),
    Clue(-100, say("it has few cells"),
         lambda c, r: c.says("flow") and unit_quantity(c.meaning.unit) == "rain"
         and any(len(o.known) > 2 * len(c.known) for o in r.rain)),
    Clue(-5000, say("it holds a constant, a row number, a rank or a time"),
         lambda c, r: (not _is_believed(c) and (c.bookkeeping or c.index in r.constant))
         or (c.index in r.constant and c.quantity == "level")),
    Clue(-5000, say("it holds a few whole numbers, as codes are"),
         lambda c, r: not _is_believed(c) and c.codes and not _is_small_station(c, r)),
    Clue(-5000, say("it tells the time"),
         lambda c, r: not c.meaning.named and c.says("month", "day", "time")
         and c.within(0, 31, 1)),
    Clue(-5000, say("it has few cells"),
         lambda c, r: not c.header and c.table.has_header and c.sparse),
    Clue(-5000, say("it holds no numbers"),
         lambda c, r: not c.numbers and len(c.column.filled) >= 20
         and not any(map(is_data, c.column.filled))),
]

# Between columns that make one claim. Each clue outweighs all those below it.
SIBLINGS = [
    Clue(-512, say("it is a running total, or repeats a value for months"),
         lambda c, r: c.derived),
    Clue(-256, say("it holds means or minima"), lambda c, r: c.says("lesser")),
    Clue(128, say("it holds instantaneous values"), lambda c, r: c.says("instant")),
    Clue(-64, say("it holds daily values"), lambda c, r: c.says("daily")),
    Clue(-32, say("it is a flow as a depth"), lambda c, r: unit_quantity(c.meaning.unit) == "rain"
         and any(unit_quantity(o.meaning.unit) == "flow" for o in r.columns)),
    # A bare "peak" beside a "flow" may be a level.
    Clue(16, say("it holds peaks"), lambda c, r: c.says("peak")
         and (c.meaning.is_flow or not any(o.meaning.is_flow for o in r.columns))),
    Clue(8, say("it was observed"), lambda c, r: "obs" in c.name and not c.meaning.named),
    Clue(-4, say("a plainer header names the same"), _is_qualified),
    Clue(3, say("precipitation includes the rain and the snow"), lambda c, r: "precip" in c.name
         and not c.meaning.named and any(_SNOW.search(o.name) for o in r.columns)),
    Clue(-3, say("it repeats another column in other units"), lambda c, r: c.meaning.unit and any(
         o.index < c.index and o.meaning.unit not in (None, c.meaning.unit) and c.proportional_to(o)
         for o in r.columns[:20])),
]
# fmt: on


def points(clues: list[Clue], *about: Any) -> int:
    return sum(clue.points for clue in clues if clue.holds(*about))


def ranked(role: str, columns: list[Profile]) -> list[tuple[int, Profile]]:
    """The columns that could play a role, with their scores, the best and then the first."""
    scored = ((points(ROLES[role], c), c) for c in columns)
    return sorted((one for one in scored if one[0] > 0), key=lambda one: -one[0])


def value_scores(rivals: Rivals) -> dict[int, int]:
    """Each column's score as the values. Finer points only set it behind others of its claim."""
    scores = {
        c.index: CLAIMS[rivals.claims[c.index]]
        # Far into a wide table, a name over numbers needs no weighing.
        + (0 if c.index >= EXAMINED and c.is_name else points(VALUES, c, rivals))
        for c in rivals.columns
    }
    families: dict[tuple[int, str | None], list[Profile]] = {}
    for c in rivals.columns:
        if (kind := rivals.claims[c.index]) not in ("name", "unknown"):
            key = (scores[c.index], "flow" if kind == "flow" else c.quantity)
            families.setdefault(key, []).append(c)
    for family in families.values():
        if len(family) > 1 and not all(c.meaning.named for c in family):
            finer = {c.index: points(SIBLINGS, c, rivals) for c in family}
            best = max(finer.values())
            for index, own in finer.items():
                scores[index] -= min(best - own, 3 * MARGIN)
    first = max(rivals.columns, key=lambda c: scores[c.index])
    kinds = (
        c for c in rivals.columns[:EXAMINED] if scores[c.index] > 0 and _is_other_kind(c, first)
    )
    return scores | {c.index: scores[first.index] for c in kinds}


def _is_other_kind(c: Profile, first: Profile) -> bool:
    """Whether a column holds floods of another kind, as Ice jam flood does beside Rain flood."""
    shared = (word for word in c.words & first.words if not word.startswith("ma"))
    if (
        not any(heading(word).only("peak") for word in shared)
        or c.meaning.unit != first.meaning.unit
    ):
        return False
    if not (c.meaning.named or _SNOW.search(c.name)) or c.quantity not in (None, "flow"):
        return False
    both = ~np.isnan(c.values + first.values)
    own, other = c.values[both], first.values[both]
    # A bound or an adjustment of the same floods rises and falls with them.
    return bool(
        c.varies
        and both.sum() > 4
        and np.mean(own > other) > 0.1
        and not np.corrcoef(own, other)[0, 1] > 0.9
    )
