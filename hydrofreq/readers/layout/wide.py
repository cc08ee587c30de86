"""Stations of a wide table whose names are also words of headers, such as Rio, Max or Media."""

from __future__ import annotations

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np

from hydrofreq.readers.cells.counted_time import are_decimal_years
from hydrofreq.readers.cells.dates import is_date, parse_year
from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_numbers
from hydrofreq.readers.cells.vocabulary import (
    heading,
    may_be_a_place,
    share_a_language,
    without_unit,
)
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled, is_no_measurement
from hydrofreq.readers.layout.table import TextTable

_PLACE_WORDS = ("rio", "river", "riviere", "basin", "catchment")
_FEATURES = ("creek", "brook", "lake", "bridge", "dam", "weir", "falls")


def stations_named_like_headers(table: TextTable, free: list[int], names: list[int]) -> list[int]:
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


def places_among(table: TextTable, columns: list[int], names: list[int]) -> list[int]:
    """Columns such as Wind River, or Level Park beside other stations."""
    neighbours = any(is_proper_name(without_unit(table.header[i])) for i in names)

    def is_place(header: str) -> bool:
        meaning, words = heading(header), fold(header).split()
        if meaning.is_flow or meaning.unit or not header.istitle() or len(words) < 2:
            return False
        return words[-1] in (*_PLACE_WORDS, *_FEATURES) or (neighbours and meaning.named)

    return [i for i in columns if is_place(table.header[i]) and _varies(table, i)]


def words_among_names(table: TextTable) -> list[int]:
    """Columns such as Quota or Piena that hold measurements beside stations with plain names.

    Beside a single name, a quantity in the language of the years or dates is taken at its word.
    """
    words = [i for i, header in enumerate(table.header) if may_be_a_place(header)]
    if not words:
        return []
    meanings = [heading(header) for header in table.header]
    if any(
        (each.quantity or each.means("peak", "value", "station")) and not each.named
        for i, each in enumerate(meanings)
        if i not in words
    ):
        return []
    # Beside Highest, MHW is an abbreviation; beside PIENA, ARNO is a name.
    capitals = all(table.header[i].isupper() for i in words)
    named = (
        i
        for i, header in enumerate(table.header)
        if meanings[i].named and not meanings[i].meanings and _is_proper(header)
        if (len(header) > 3 if capitals else not (header.isupper() and header.isalpha()))
    )
    names = list(itertools.islice((i for i in named if _is_a_series(table, i)), 20))
    if not names:
        return []
    words = [i for i in words if _holds_measurements(table, i) and not _summarises(table, i, names)]
    times = [
        header
        for header, each in zip(table.header, meanings, strict=True)
        if each.only("year", "date")
    ]
    meant = [
        i
        for i in words
        if meanings[i].quantity
        and (meanings[i].unit or any(share_a_language(t, table.header[i]) for t in times))
    ]
    if len(names) <= len(meant) or any(meanings[i].unit and meanings[i].is_flow for i in meant):
        return []
    return words


def as_plain_names(table: TextTable, columns: list[int]) -> TextTable:
    """The table with these columns under names that mean nothing."""
    header = [f"Place{i}" if i in columns else name for i, name in enumerate(table.header)]
    return replace(table, header=tuple(header))


def _is_a_series(table: TextTable, column: int) -> bool:
    """Whether a column under an unknown word holds measurements, and not the years."""
    years = all(1500 < parse_year(cell) < 2300 for cell in filled(table, column))
    return not years and _holds_measurements(table, column)


def _holds_measurements(table: TextTable, column: int) -> bool:
    cells = filled(table, column)
    if heading(table.header[column]).means("year", "date", "month", "day", "time", "station"):
        whole = [parse_year(cell) for cell in cells]
        timed = all(0 <= n <= 366 for n in whole) or all(1500 < n < 2300 for n in whole)
        if timed or are_decimal_years(cells) or any(map(is_date, cells)):
            return False
    numbers = set(filter(is_number, cells))
    # A rain gauge has many dry days.
    varied = 2 * len(numbers) > sum(bool(cell.strip("0.,")) for cell in cells)
    return varied and not is_no_measurement(table, column)


def is_proper_name(header: str) -> bool:
    return len(header) > 2 and (header.istitle() or header.isdecimal())


def _summarises(table: TextTable, column: int, others: list[int]) -> bool:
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


def _varies(table: TextTable, column: int) -> bool:
    """Whether a column holds measurements, and not codes or a station's coordinates."""
    cells = [cell for cell in table.sample(column) if not is_missing(cell)]
    return 2 * len(set(filter(is_number, cells))) > len(cells)
