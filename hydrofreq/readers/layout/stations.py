"""Which columns name the station of each row, and which headers are the names of stations."""

from __future__ import annotations

import itertools
from collections import Counter

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells.column import Column, Text
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import HeaderMeaning, may_be_a_place, share_a_language
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.evidence import ranked
from hydrofreq.readers.layout.profile import EXAMINED, TIME_WORDS, Profile
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.timing import Timing
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.decode import ASSUMED_ENCODING

WARNING_CODES = {
    "station-spellings": "Rows under names that differ only in spelling were read as one station.",
    "encoding-assumed": "A station's name looks as if it were in another code page.",
}
_PLACE_WORDS = ("rio", "river", "riviere", "basin", "catchment")
_FEATURES = (*_PLACE_WORDS, "creek", "brook", "lake", "bridge", "dam", "weir", "falls")

Group = tuple[str, Integers, list[str]]
"""A station's name, its rows, and the names in the file that differ from it only in spelling."""


def with_places_as_names(columns: list[Profile]) -> list[Profile]:
    """Among the names of stations, Piena, Max and Wind River are three more."""
    words = [c for c in columns if c.header and not c.is_name and not c.says("flag", "index")]
    words = [c for c in words if _is_measured(c)]
    if not words or any(
        c.meaning.is_flow and (c.meaning.unit or not may_be_a_place(c.header)) for c in words
    ):
        return columns
    # In lower case, only a word such as medio between alto and baixo is taken for a name.
    lesser = all(c.meaning.meanings <= {"lesser"} for c in words)
    names = [c for c in columns if c.is_name and (lesser or not c.header[0].islower())]
    names = [c for c in names if c.index >= EXAMINED or _is_measured(c)]
    # Beside Highest, MHW is an abbreviation; beside PIENA, ARNO is a name.
    spelled = [
        c for c in names if not (c.header.isupper() and c.header.isalpha() and len(c.header) < 4)
    ]
    times = [c.header for c in columns[:40] if c.says_only("year", "date")]
    meant = sum(
        bool(c.meaning.unit or any(share_a_language(time, c.header) for time in times))
        for c in words
        if c.meaning.quantity
    )
    sure = any(
        (c.meaning.quantity or c.says("peak", "value"))
        and not (c.meaning.named or may_be_a_place(c.header))
        for c in words
    )
    uses = Counter(c.header for c in columns)

    def is_place(c: Profile) -> bool:
        last, title = c.name.split()[-1], without_unit(c.header).istitle()
        place = last in _FEATURES or (c.meaning.named and any(o.is_proper_name for o in names))
        if place and " " in c.name and title and not c.meaning.unit:
            return True
        if not names or uses[c.header] > 1 or c.summarises(names):
            return False
        misnamed = title and (c.name == "max" or c.says_only("month", "day", "time", "label"))
        return (
            names[0].index < c.index < names[-1].index
            or c.name in _PLACE_WORDS
            or (misnamed and len(names) > 1)
            or (may_be_a_place(c.header) and not sure and len(spelled) > meant)
        )

    places = {c.index for c in words if is_place(c)}
    return [
        Profile(c.table, c.index, HeaderMeaning(frozenset(), c.meaning.unit, named=True))
        if c.index in places
        else c
        for c in columns
    ]


def _is_measured(c: Profile) -> bool:
    if not c.numbers or not c.varies or c.dates:
        return False
    timed = c.says(*TIME_WORDS, "station")
    if c.within(1500, 2300, 1) and (timed or c.usual_step <= 2):
        return False
    return not (timed and c.within(0, 366, 1)) and not c.bookkeeping


def named_key(free: list[Profile]) -> list[Profile]:
    """The column whose header says that it holds stations; all those that the user so names."""
    named = [c for score, c in ranked("station", free) if score >= 50]
    stated = [c for c in named if c.index in c.table.stated]
    return sorted(stated, key=lambda c: c.index) or sorted(named, key=lambda c: -c.variety)[:1]


def find_key(free: list[Profile], named: list[Profile], timing: Timing) -> list[Profile]:
    """The columns that explain why years or dates repeat, or that name the one station."""
    when, enough = timing.when, 0.9
    if when is not None and timing.times is not None and not named and _are_scattered(when):
        # Each station's floods fall on days of their own, but in the same years.
        years = year_of(when[~np.isnat(when)], 1)
        if len(years) == len(when) and _told_apart([], years) < 0.6 < _told_apart([], when):
            when, enough, free = years, 0.7, [c for c in free if c.in_blocks]
    if when is not None and _told_apart(named, when) < 0.9:
        scored = ranked("key", free)
        singles = [c for _, c in sorted(scored, key=lambda one: (-one[0], -one[1].variety))]
        keys = [[*named, c] for c in singles]
        if not named:
            # A constant adds nothing to a station's name.
            leading = sorted((c for c in singles if c.variety > 1), key=lambda c: c.index)[:5]
            keys += [*map(list, itertools.combinations(leading, 2)), _position(free)]
        shares: list[float] = []
        for key in keys:
            shares.append(_told_apart(key, when) if key else 0)
            if shares[-1] == 1:
                break
        # Two places may share a name, so only a key that leaves nothing repeated is sure.
        best = max(shares, default=0)
        needed = max(enough, best - (0.0001 if best > 0.9999 else 0.02))
        for key, share in zip(keys, shares, strict=False):
            if share > needed:
                return sorted(key, key=lambda c: c.index)
    return (
        named
        or [c for _, c in sorted(ranked("station", free), key=lambda one: -one[1].variety)][:1]
    )


def key_of_rows(free: list[Profile], named: list[Profile]) -> list[Profile]:
    """What tells the rows apart, where each is a station with its times across the page."""
    if not named and (not free or len(free[0].column) < 2 or free[0].index > 0):
        return []
    if not named and free[0] in _position(free):
        return _position(free)
    first = named or free[:1]
    keys = (sorted({*first, c}, key=lambda c: c.index) for c in [first[0], *free])
    return next((key for key in keys if len(names_in(key).kinds) == len(first[0].column)), first)


def _position(free: list[Profile]) -> list[Profile]:
    found = [c for c in free if c.says_only("coordinate")][:2]
    return found if len(found) == 2 else []


def _are_scattered(times: Array) -> bool:
    """Whether there are too few to be readings of a daily series."""
    days = np.unique(times[:2000][~np.isnat(times[:2000])].astype("datetime64[D]")).astype(np.int64)
    return len(times) < 500_000 and 50 * len(np.unique(days // 365)) > len(days)


def _told_apart(key: list[Profile], when: Array) -> float:
    """The share of the rows that these columns and the time tell apart."""
    cells = when.astype(np.int64)
    if key:
        names = _carried_down(names_in(key))
        if len(names.kinds) == len(names) > 1:
            return 0.0
        cells = cells.clip(-(10**11), 10**11) + names.codes.astype(np.int64) * 10**12
    if not (cells[1:] > cells[:-1]).all():
        cells.sort()
    return (1 + np.count_nonzero(cells[1:] != cells[:-1])) / len(cells)


def names_in(key: list[Profile]) -> Column:
    """Several columns as one. Whole numbers are joined by a point, as in 2.11."""
    if len(key) == 1:
        return key[0].column
    codes = np.zeros(1, np.int64)
    for c in key:
        combined = codes * len(c.column.kinds) + c.column.codes
        _, firsts, codes = np.unique(combined, return_index=True, return_inverse=True)
    parts = ([c.column[row] for c in key] for row in firsts.tolist())
    names = [("." if all(map(str.isdecimal, own)) else " ").join(own).strip() for own in parts]
    kinds, numbers = Text(names).coded
    return Column(kinds, numbers[codes])


def _carried_down(names: Column) -> Column:
    """A name written once, or in a merged cell, heads the rows below it."""
    if "" not in names.kinds:
        return names
    given = np.where(names.each(bool), np.arange(len(names)), 0)
    return Column(names.kinds, names.codes[np.maximum.accumulate(given)])


def rows_of_each(column: Column, rows: Integers) -> dict[str, Integers]:
    """These rows by their cell, in the order in which the cells first come."""
    codes = column.codes[rows]
    order = np.argsort(codes, kind="stable")
    edges = [0, *(np.flatnonzero(np.diff(codes[order])) + 1).tolist(), len(rows)]
    ordered = rows[order]
    parts = [ordered[start:end] for start, end in itertools.pairwise(edges)]
    return {column[own[0]]: own for own in sorted(parts, key=lambda own: own[0])}


def group_rows(
    origin: FileMetadata, table: InputTable, key: list[Profile], rows: Integers, when: Array | None
) -> list[Group]:
    """Names that differ only in case, accents or a full stop are one station, unless they share
    a year or a date in `when`."""
    names = names_in(key)
    members = rows_of_each(names, rows)
    if list(members) == [""]:
        return [(origin.default_station, rows, [])]
    if "" in members:
        if not names[rows[0]] or any(len(own) > 1 for name, own in members.items() if name):
            raise InputError(
                say(
                    "{path}, {place}: {column} is empty. Name the station on every row.",
                    path=table.path,
                    place=table.place(members[""][0]),
                    column=table.describe(key[0].index),
                )
            )
        kept = _carried_down(names.take(rows))
        members = {
            name: rows[own] for name, own in rows_of_each(kept, np.arange(len(rows))).items()
        }
    alike: dict[str, list[str]] = {}
    for name in members:
        alike.setdefault(fold(name).rstrip("."), []).append(name)
    groups: list[Group] = []
    for spellings in alike.values():
        if len(spellings) > 1 and when is not None:
            joined = np.sort(np.concatenate([members[name] for name in spellings]))
            if len(np.unique(when[joined])) == len(joined):
                usual = max(spellings, key=lambda name: len(members[name]))
                groups.append((unguard(usual), joined, [n for n in spellings if n != usual]))
                continue
        groups += [(unguard(name), members[name], []) for name in spellings]
    return groups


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
