"""What the lines above a table say: the station, the quantity, the unit and the columns' legend."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator, Sequence

from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.units import find_unit, find_unit_of, measures
from hydrofreq.readers.cells.vocabulary import HeaderMeaning, heading, quantities_in
from hydrofreq.readers.source.grid import Row, is_data

_LONGEST = 120
_KEY_AND_VALUE = re.compile(r"([^:=\t]{2,40}?)\s*[:=\t][\s:=]*([^\t]+)")


class Preamble:
    """`facts` are its lines such as "Unit: mm", as the meaning of the key and the value."""

    def __init__(self, rows: Sequence[Row]) -> None:
        cells = [[cell[:300] for cell in row[:20] if cell] for row in rows[:_LONGEST]]
        self.lines = ["\t".join(row).lstrip("#/*%! \t") for row in cells]
        self.facts = [(heading(key), value) for key, value in self._pairs(cells)]
        # Each of thousands of stations asks the same.
        self.quantity, self.unit = functools.cache(self._quantity), functools.cache(self._unit)

    def _pairs(self, cells: list[list[str]]) -> Iterator[tuple[str, str]]:
        for line, (row, below) in zip(self.lines, itertools.pairwise([*cells, []]), strict=True):
            keys = [heading(cell) for cell in row[:2]]
            if len(below) >= len(row) > 1 and all(
                key.means("station", "parameter") for key in keys
            ):
                # Keys on one line, and their values on the next.
                yield from zip(row, below, strict=False)
            elif match := _KEY_AND_VALUE.match(line):
                yield match[1], match[2].strip(" \"',;")
            elif len(words := line.split()) == 2 and heading(words[0]).only("unit"):
                yield words[0], words[1]

    def station(self) -> str | None:
        """The station's name, or else its number, provided that only one is given."""
        stated = [
            (key, re.split(r"\s{3,}", value)[0])
            for key, value in self.facts
            if key.means("station") and key.only("station", "label", "index", "flag")
            if not is_missing(value) and not value.endswith(":")
        ]
        if len({key for key, _ in stated}) < len(set(stated)) - 1:
            return None
        names = [value for key, value in stated if key.only("station", "label")]
        names = [name for name in names if not is_data(name)] or [value for _, value in stated]
        return names[0] if names and len(names[0]) <= 80 else None

    def gloss(self, header: str) -> HeaderMeaning | None:
        """What a legend such as "RR: rain in 0.1 mm" says of a column."""
        if not 0 < len(header) <= 20:
            return None
        entry = rf"(?:^|[;\t] ?|^[\d-]+\s+){re.escape(header)}\s*(?:[:=]| is )\s*([^;]+)"
        found = (re.search(entry, line) for line in self.lines if header in line)
        return next((heading(match[1].replace("\t", " ")) for match in found if match), None)

    def _quantity(self, unit: str | None) -> str | None:
        """The one quantity that is named, and that could be given in this unit."""
        stated = [value for key, value in self.facts if key.means("parameter")]
        # A gauge's height above the sea is a fact about it, and not what it measures.
        titles = [line for line in self.lines if not self._is_of_the_site(line)]
        for lines in (stated, titles[:1], titles):
            named = quantities_in(" ".join(lines))
            named = {each for each in named if not unit or measures(unit, each)}
            if named - {"level"} == {"rain"}:
                return "rain"
            if len(named) == 1:
                return named.pop()
        return None

    @functools.cached_property
    def stated_unit(self) -> str | None:
        stated = {find_unit(value) for key, value in self.facts if key.only("unit", "value")}
        return stated.pop() if len(stated) == 1 else None

    def _unit(self, quantity: str | None) -> str | None:
        """The one unit of this quantity that is named. Unless it is known, it is a flow."""
        lines = self.lines
        if quantity not in (None, "flow"):
            lines = [line for line in lines if not self._is_of_the_site(line)]
        return find_unit_of(quantity or "flow", " ".join(lines))

    @staticmethod
    def _is_of_the_site(line: str) -> bool:
        match = _KEY_AND_VALUE.match(line)
        if not match:
            return False
        key = heading(match[1])
        numeric = bool(re.match(r"[-+]?\d", match[2]))
        return numeric or key.means("station", "label", "coordinate")
