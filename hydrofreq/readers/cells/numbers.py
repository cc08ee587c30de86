"""Numbers as people write them: decimal commas, grouped thousands and marks for no value."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.readers.cells.units import find_unit, is_unit
from hydrofreq.readers.cells.vocabulary import MISSING_WORDS, TRACE_WORDS, plain

SENTINELS = frozenset(
    {-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -999.999, -8888.0, -9999.0, -9999.9, -9999.99}
    | {-99999.0, -999999.0}
)
_GROUPING = " \u00a0\u202f\u2009'’"
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GROUPING}]\d{{3}})+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_TO_PLAIN = {
    ".": str.maketrans("", "", "," + _GROUPING),
    ",": str.maketrans(",", ".", "." + _GROUPING),
}
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d\s.,].{0,11})")

_LITTLE = re.compile(r"< ?0?[.,]\d+|0?[.,]0+ ?T")

# A letter needs a space before it, or 5E could be half an exponent. K, M and L could be units.
_FLAGGED = re.compile(r"(.*\d)(?: ?(?:\*{1,3}|[†‡#!)\]]|\([eE*]\))| [eEABP])")


class Exact(str):
    """A workbook's numeric cell as text. Its point is a decimal point, whatever the text has."""

    __slots__ = ()


@dataclass(frozen=True)
class DecimalMark:
    """A column's decimal mark, or None where it cannot be told. `doubt` is a cell with two
    readings on which the choice bears."""

    mark: str | None
    doubt: str | None = None


def is_missing(cell: str) -> bool:
    if cell[-1:].isdecimal():
        return False
    return not cell.strip("-–—.?*/_ ") or plain(cell) in MISSING_WORDS


def is_trace(cell: str) -> bool:
    """Whether a cell says that too little rain fell to be measured."""
    return plain(cell).rstrip(".") in TRACE_WORDS or bool(_LITTLE.fullmatch(cell))


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark, with or without a flag."""
    if cell.replace(".", "", 1).isdecimal():
        return True
    cell = _bare(unflagged(cell))
    return bool(_SPELLINGS["."].fullmatch(cell) or _SPELLINGS[","].fullmatch(cell))


def unflagged(cell: str) -> str:
    """A cell less a mark such as the * or E that follows an estimated value."""
    match = None if cell[-1:].isdecimal() else _FLAGGED.fullmatch(cell)
    return match[1] if match else cell


def unit_in(cell: str) -> str | None:
    """The unit written after the number in a cell."""
    match = _WITH_UNIT.fullmatch(cell)
    if match and match[2] == "%":
        return "%"
    return find_unit(match[2]) if match and is_unit(match[2]) else None


def parse_number(cell: str, mark: str) -> float | None:
    """A cell's value: NaN where it is marked as missing, None where it is no number."""
    value = _parse_cell(cell, mark)
    return math.nan if value in SENTINELS else value


def _parse_cell(cell: str, mark: str) -> float | None:
    if isinstance(cell, Exact) or (mark == "." and cell.replace(".", "", 1).isdecimal()):
        value = float(cell)
    elif _SPELLINGS[mark].fullmatch(bare := _bare(cell)):
        value = float(bare.translate(_TO_PLAIN[mark]))
    else:
        return math.nan if is_missing(cell) else None
    return value if math.isfinite(value) else None


def parse_numbers(cells: Sequence[str], mark: str) -> tuple[Array, Mask]:
    """A column's values, NaN where there is none, and which cells are not numbers."""
    if mark == "." and (quick := _parse_plain(cells)) is not None:
        return without_sentinels(quick), np.zeros(len(cells), dtype=bool)
    parsed = {cell: _parse_cell(cell, mark) for cell in set(cells)}
    lookup = {cell: math.inf if value is None else value for cell, value in parsed.items()}
    values = np.fromiter(map(lookup.__getitem__, cells), float, len(cells))
    wrong = np.isinf(values)
    values[wrong] = np.nan
    return without_sentinels(values), wrong


def without_sentinels(values: Array) -> Array:
    """Among levels of -80 and -120 cm, -99 is one more."""
    negative = set(values[values < -50].tolist())
    readings = negative - SENTINELS
    for mark in negative & SENTINELS:
        if sum(1.5 * mark < reading < mark / 1.5 for reading in readings) < 2:
            values[values == mark] = np.nan
    return values


def _parse_plain(cells: Sequence[str]) -> Array | None:
    """The quick way, for a column of nothing but digits, points and minus signs."""
    if "".join(cells).encode("ascii", "replace").translate(None, b"0123456789.-"):
        return None
    try:
        values = np.array([cell or "nan" for cell in cells], dtype=float)
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def infer_decimal(cells: Iterable[str], delimiter: str | None) -> DecimalMark:
    """The decimal mark of some cells, from those that can be read in only one way."""
    votes = {".": 0, ",": 0}
    doubtful: list[str] = []
    plain = []
    for cell in cells:
        if isinstance(cell, Exact) or cell.isdecimal():
            plain.append(cell)
            continue
        if "." not in cell and "," not in cell:
            continue
        bare = _bare(unflagged(cell))
        marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(bare)]
        if len(marks) == 2:
            doubtful.append(bare)
        elif marks:
            votes[marks[0]] += 1
        if max(*votes.values(), len(doubtful) / 10) > 200:
            break
    if any(votes.values()):
        return DecimalMark("," if votes[","] > votes["."] else ".")
    doubtful = [cell for cell in doubtful if abs(float(cell.replace(",", "."))) != 999]
    return _settle(doubtful, plain, delimiter) if doubtful else DecimalMark(".")


def decimal_in(columns: Sequence[Sequence[str]], delimiter: str | None) -> DecimalMark:
    """The mark of several columns. Where commas part the cells and are in none, a point is a
    decimal point, however large the whole numbers of some other column are."""
    if delimiter == "," and len(columns) > 1:
        texts = ["".join(column) for column in columns]
        if not any("," in text for text in texts):
            columns = [column for column, text in zip(columns, texts, strict=True) if "." in text]
    return infer_decimal((cell for column in columns for cell in column), delimiter)


def _settle(doubtful: list[str], plain: list[str], delimiter: str | None) -> DecimalMark:
    """Decide between 1.234 and 1234 by the unmarked numbers beside them, or else by custom."""
    example = doubtful[0]
    seen, other = (".", ",") if "." in example else (",", ".")
    if any(other in cell for cell in doubtful):
        return DecimalMark(None, example)
    sizes = [float(cell) for cell in plain if float(cell) > 0]
    if sizes:
        size = statistics.median(sizes)
        as_decimals = [abs(float(cell.replace(",", "."))) for cell in doubtful]
        if size >= statistics.median(as_decimals) * math.sqrt(1000):
            if delimiter == seen:
                return DecimalMark(other)
            return DecimalMark(other if len(sizes) > 1 else None, example)
        # A dry year of 95 among floods of 18,000 proves nothing: who writes 18,000 for eighteen
        # writes 95,000 too.
        if size < 3 * max(as_decimals) and not any(cell.endswith("0") for cell in doubtful):
            return DecimalMark(seen)
    if seen == ".":
        return DecimalMark(None, example) if delimiter == ";" else DecimalMark(".")
    return DecimalMark({";": ",", ",": "."}.get(delimiter or ""), example)


def _bare(cell: str) -> str:
    """A cell less a typographic minus, a spreadsheet's text apostrophe and a trailing unit."""
    cell = cell.replace("−", "-").replace("．", ".").removeprefix("'")
    if cell[-1:].isdecimal():
        return cell
    match = _WITH_UNIT.fullmatch(cell)
    return match[1] if match and (match[2] == "%" or is_unit(match[2])) else cell
