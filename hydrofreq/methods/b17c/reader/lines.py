"""The lines of a .psf, the stations that they belong to, and the peak file that they name."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.words import quote

# PeakFQ writes infinity as 1E+20, and takes any threshold from this size up for it.
_HUGE = 1e12
NO_HISTORY = "'no"
"""The one keyword that looks like a comment: 'NO Historic Period in use."""


class Line(NamedTuple):
    path: str
    number: int
    keyword: str
    words: list[str]
    text: str

    @property
    def place(self) -> str:
        return say("{path}, line {number}", path=self.path, number=self.number)

    @property
    def first_word(self) -> str:
        return self.words[0].lower() if self.words else ""

    def numbers(self, count: int, form: str, years: int = 0, skip: int = 0) -> list[float]:
        """After `skip` words, `count` numbers, of which the first `years` are whole."""
        try:
            found = [float(word.lower().replace("d", "e")) for word in self.words[skip:][:count]]
        except ValueError:
            found = []
        whole = all(abs(year) < 1e6 and year % 1 == 0 for year in found[:years])
        if len(found) < count or any(map(math.isnan, found)) or not whole:
            raise InputError(
                say(
                    "{place}: cannot read {line}. Write it as {form}.",
                    place=self.place,
                    line=quote(self.text),
                    form=form,
                )
            )
        return [math.inf if value >= _HUGE else value for value in found]


def split_blocks(path: str, text: str) -> tuple[list[Line], list[tuple[str, list[Line]]]]:
    """The lines that hold for every station, then each station's own."""
    header: list[Line] = []
    blocks: list[tuple[str, list[Line]]] = []
    for number, written in enumerate(text.split("\n"), 1):
        words = written.partition("'")[0].split()
        if blocks and re.match(r"\s*'NO\s+HISTORIC", written, re.I):
            words = [NO_HISTORY]
        if not words:
            continue
        line = Line(path, number, words[0].lower(), words[1:], written.strip())
        if line.keyword == "station":
            if not line.words:
                raise InputError(
                    say("{place}: Station has no id. Write the id after it.", place=line.place)
                )
            blocks.append((line.words[0], []))
        else:
            (blocks[-1][1] if blocks and line.keyword not in ("i", "o") else header).append(line)
    return header, blocks


def find_peak_file(path: str, header: Sequence[Line]) -> str:
    """A .psf usually comes from Windows, and from another folder than the one it is in now."""
    # Version 8's I INFO names a file of the stations' coordinates.
    inputs = [one for one in header if one.keyword == "i" and one.first_word != "info"]
    inputs = [line for line in inputs if len(line.words) > 1]
    if not inputs:
        raise InputError(
            say(
                "{path} names no peak file. Add a line like `I ASCI peaks.txt`, or give "
                "[[--data FILE]].",
                path=path,
            )
        )
    line, folder = inputs[-1], Path(path).parent
    # An apostrophe starts a comment, unless it is part of the name.
    for name in (line.text.split(None, 2)[2], " ".join(line.words[1:])):
        named = PureWindowsPath(name.strip("\"'"))
        for parts in (named.parts, (named.name,), Path(name).parts):
            if found := _whatever_the_case(folder, parts):
                return str(found)
    raise InputError(
        say(
            "{place}: the peak file {name} is not beside {psf}. Put it there, or give "
            "[[--data FILE]].",
            place=line.place,
            name=quote(named.name),
            psf=Path(path).name,
        )
    )


def _whatever_the_case(place: Path, parts: Sequence[str]) -> Path | None:
    with suppress(OSError, ValueError, StopIteration):
        for part in parts:
            if (place / part).exists():
                place /= part
            else:
                place = next(p for p in sorted(place.iterdir()) if p.name.lower() == part.lower())
        return place if place.is_file() else None
    return None
