"""Dates and times written as bare digits, in the order that their header states."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import filled
from hydrofreq.readers.layout.table import TextTable

_STATED = re.compile(r"(?<![a-z])(yymmdd|ddmmyy(?:yy)?|mmddyy(?:yy)?|hhmm)(?![a-z])")
# A month's name leaves no doubt of the order.
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_NAMES = {f"{number:02}": name for number, name in enumerate(_MONTHS.split(), 1)}


def with_times_spelled_out(table: TextTable) -> TextTable:
    for i, header in enumerate(table.header[:10]):
        stated = _STATED.search(fold(header))
        if not stated or not all(map(str.isdecimal, filled(table, i))):
            continue
        spelled = {cell: _spelled(cell, stated[1]) for cell in set(table.column(i))}
        name = _STATED.sub("time" if stated[1] == "hhmm" else "date", fold(header))
        table = replace(
            table,
            header=(*table.header[:i], name if name.isalpha() else header, *table.header[i + 1 :]),
            rows=[(*row[:i], spelled[row[i]], *row[i + 1 :]) for row in table.rows],
        )
    return table


def _spelled(cell: str, pattern: str) -> str:
    if not cell.isdecimal() or len(cell) > len(pattern):
        return cell
    # A spreadsheet drops leading zeros.
    digits = cell.zfill(len(pattern))
    if pattern == "hhmm":
        return f"{digits[:2]}:{digits[2:]}"
    day, month, year = (digits[pattern.index(part) : pattern.rindex(part) + 1] for part in "dmy")
    return f"{day} {_NAMES[month]} {year}" if month in _NAMES else cell
