"""Which rows of a long table belong to which station."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.decode import ASSUMED_ENCODING
from hydrofreq.readers.source.grid import carry_forward

WARNING_CODES = {
    "station-spellings": "Rows under names that differ only in spelling were read as one station.",
    "encoding-assumed": "A station's name looks as if it were in another code page.",
}

Group = tuple[str, Integers, list[str]]
"""A station's name, its rows, and the names in the file that differ from it only in spelling."""


def group_rows(
    origin: FileMetadata, table: TextTable, columns: list[int], rows: Integers, when: Array | None
) -> list[Group]:
    """Names that differ only in case, accents or a full stop are one station, unless they share
    a year or a date in `when`."""
    members: dict[str, list[int]] = {}
    for name, row in zip(_names(origin, table, columns, rows.tolist()), rows.tolist(), strict=True):
        members.setdefault(name, []).append(row)
    alike: dict[str, list[str]] = {}
    for name in members:
        alike.setdefault(fold(name).rstrip("."), []).append(name)
    groups: list[Group] = []
    for names in alike.values():
        if len(names) > 1 and when is not None:
            joined = np.sort(np.concatenate([members[name] for name in names]))
            if len(np.unique(when[joined])) == len(joined):
                usual = max(names, key=lambda name: len(members[name]))
                groups.append((unguard(usual), joined, [name for name in names if name != usual]))
                continue
        groups += [(unguard(name), np.array(members[name]), []) for name in names]
    return groups


def _names(
    origin: FileMetadata, table: TextTable, columns: list[int], rows: list[int]
) -> list[str]:
    cells = table.joined(columns)
    names = [cells[i] for i in rows]
    if all(names):
        return names
    given = [name for name in names if name]
    # A name written once, or in a merged cell, heads the rows below it.
    if names[0] and len(set(given)) == len(given):
        return carry_forward(names)
    if not given:
        return [origin.default_station] * len(names)
    raise InputError(
        say(
            "{path}, {place}: {column} is empty. Name the station on every row.",
            path=table.path,
            place=table.place(rows[names.index("")]),
            column=table.describe(columns[0]),
        )
    )


def unguard(name: str) -> str:
    """A name less the apostrophe that kept a spreadsheet from running it as a formula."""
    return name[1:] if name[:1] == "'" and name[1:2] in ("=", "+", "-", "@") else name


def with_name_warnings(origin: FileMetadata, name: str, spellings: list[str]) -> FileMetadata:
    if spellings:
        listed = list_some([quote(spelling) for spelling in spellings])
        message = say(
            "Rows under {names} were read as this station's. If they are not, rename them.",
            names=listed,
        )
        origin = origin.warning("station-spellings", message)
    if name.isascii() or origin.document.inferred.get("encoding") != ASSUMED_ENCODING:
        return origin
    if 2 * sum(not letter.isascii() for letter in name) > len(name):
        message = say(
            "The station's name looks garbled. Give the file's code page with [[--encoding]]."
        )
        origin = origin.warning("encoding-assumed", message)
    return origin
