"""Stations of a wide table whose names are also words of headers, such as Rio, Max or Media."""

from __future__ import annotations

from collections import Counter

import numpy as np

from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_numbers
from hydrofreq.readers.cells.vocabulary import heading, without_unit
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled
from hydrofreq.readers.layout.table import Table

_PLACE_WORDS = ("rio", "river", "riviere", "basin", "catchment")
_FEATURES = ("creek", "brook", "lake", "bridge", "dam", "weir", "falls")


def stations_named_like_headers(table: Table, free: list[int], names: list[int]) -> list[int]:
    """The columns of `free` that are stations though their headers mean something else.

    `names` are the columns headed by plain names. A column that says it is a flow is the file's
    one series, and a row's total, mean or maximum is no station.
    """
    words = sorted(set(free) - set(names))
    if not words or any(heading(table.header[i]).is_flow for i in words):
        return []
    # In lower case, only a word such as medio between alto and baixo is taken for a name.
    plain = all(heading(table.header[i]).meanings <= {"lesser"} for i in words)
    names = [i for i in names if (plain or _is_proper(table.header[i])) and _varies(table, i)]
    if not names:
        return []
    uses = Counter(table.header)

    def stands_among_stations(i: int) -> bool:
        word = fold(without_unit(table.header[i]))
        if not word or uses[table.header[i]] > 1 or heading(table.header[i]).means("flag", "index"):
            return False
        # Ora and Hari mean an hour and a day, but no hour or day has decimals.
        misnamed = heading(word).only("month", "day", "time", "label") and len(names) > 1
        if misnamed and table.header[i].istitle() and not all(map(str.isdecimal, filled(table, i))):
            return True
        return (
            names[0] < i < names[-1] or word in _PLACE_WORDS or (word == "max" and len(names) > 1)
        )

    return [
        i
        for i in words
        if stands_among_stations(i) and _varies(table, i) and not _summarises(table, i, names)
    ]


def places_among(table: Table, columns: list[int], names: list[int]) -> list[int]:
    """Columns such as Wind River, or Level Park beside other stations."""
    neighbours = any(is_proper_name(without_unit(table.header[i])) for i in names)

    def is_place(header: str) -> bool:
        meaning, words = heading(header), fold(header).split()
        if meaning.is_flow or meaning.unit or not header.istitle() or len(words) < 2:
            return False
        return words[-1] in (*_PLACE_WORDS, *_FEATURES) or (neighbours and meaning.named)

    return [i for i in columns if is_place(table.header[i]) and _varies(table, i)]


def is_proper_name(header: str) -> bool:
    return len(header) > 2 and (header.istitle() or header.isdecimal())


def _summarises(table: Table, column: int, others: list[int]) -> bool:
    """Whether a column is, to within rounding, the sum, mean or maximum of others in its row."""
    if len(others) < 2:
        return False
    mark = table.decimal_of([column, *others]).mark or "."
    own, *rest = (parse_numbers(table.sample(i), mark)[0] for i in (column, *others))
    cells = np.ma.masked_invalid(rest)
    known = ~np.isnan(own)
    return any(
        np.allclose(summary.filled(0)[known], own[known], rtol=0.01)
        for summary in (cells.sum(0), cells.mean(0), cells.max(0))
    )


def _is_proper(header: str) -> bool:
    return header[:1].isupper() or header[:1].isdecimal()


def _varies(table: Table, column: int) -> bool:
    """Whether a column holds measurements, and not codes or a station's coordinates."""
    cells = [cell for cell in table.sample(column) if not is_missing(cell)]
    return 2 * len(set(filter(is_number, cells))) > len(cells)
