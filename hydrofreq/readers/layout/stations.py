"""Which columns of a table name the station."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.years import year_of
from hydrofreq.readers.cells.dates import is_date
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.vocabulary import MEASURES, heading
from hydrofreq.readers.layout.evidence import variety
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import SEARCHED_COLUMNS
from hydrofreq.readers.layout.timing import Timing
from hydrofreq.readers.source.grid import carry_forward, is_data

_TIMES = ("year", "date", "month", "day", "time")
_DURATION = re.compile("(?i)dura[ctç]|dur[eé]e|dauer")


def named_station_column(table: TextTable) -> int | None:
    """The column whose header says that it holds stations."""
    found = [
        i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if _names_stations(table, i)
    ]
    return _most_varied(table, found)


def _names_stations(table: TextTable, column: int) -> bool:
    header = table.header[column]
    meaning = heading(header)
    if not meaning.means("station") or not meaning.meanings <= {
        "station",
        "label",
        "index",
        "flag",
    }:
        return False
    if re.search(r"\b(?:type|status|flag)", header.lower().replace("_", " ")):
        return False
    # Over a column of dates, "gauge_id" labels the rest of the header.
    if all(is_date(cell) and not cell.isdecimal() for cell in table.sample(column, 5)):
        return False
    if not meaning.named:
        return True
    # "Station 2" heads a station's values, and "Weather office station number" its id.
    cells = table.column(column)
    return meaning.means("label", "index") and all(cells) and 5 * _runs(cells) <= len(cells)


def station_columns(
    table: TextTable, timing: Timing, taken: set[int], named: int | None
) -> list[int]:
    """The columns that explain why years or dates repeat, or that name the one station."""
    free = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in taken]
    found = [] if named is None else [named]
    if found and not any(_may_be_labels(table, timing, i, True) for i in free):
        return found
    if timing.when is not None:
        when = timing.when.astype("int64").tolist()
        if _repeats(when):
            if found and _distinct_share(table, found, when) > 0.9:
                return found
            return _key(table, timing, free, found, when) or found
        if timing.times is not None and not found and _are_scattered(timing.times):
            # Each station's floods fall on days of their own, but in the same years.
            years = year_of(timing.times, 1).tolist()
            if _repeats(years, 0.6):
                blocks = [i for i in free if 5 * _runs(table.column(i)) <= len(years)]
                found = _key(table, timing, blocks, [], years, 0.7)
    if found:
        return found
    lone = _most_varied(table, [i for i in free if _names_the_rows(table, timing, i)])
    return [] if lone is None else [lone]


def row_name_columns(table: TextTable, taken: set[int], named: int | None) -> list[int]:
    """What tells the rows apart, where each is a station with its years across the page."""
    free = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in taken]
    position = [i for i in free if heading(table.header[i]).only("coordinate")][:2]
    if named is not None:
        first = [named]
    elif len(table.rows) < 2 or 0 not in free:
        return []
    elif len(position) == 2 and position[0] == 0:
        return position
    else:
        first = [0]
    keys = (first, *([*first, i] for i in free if i not in first))
    count = len(table.rows)
    return next((sorted(key) for key in keys if len(set(table.joined(key))) == count), first)


def _key(
    table: TextTable,
    timing: Timing,
    free: list[int],
    found: list[int],
    when: list[int],
    share: float = 0.9,
) -> list[int]:
    """One more column, or else two, with which no time is repeated."""
    free = [i for i in free if i not in found]
    labels = [i for i in free if _may_be_labels(table, timing, i, True)]
    # Where either would do, a name is likelier than a number that counts the rows of each.
    labels.sort(key=lambda i: (not _is_label(table, i), -len(set(table.column(i)))))
    keys = [sorted([*found, i]) for i in labels]
    shares = [_distinct_share(table, key, when) for key in keys]
    if max(shares, default=0) < 0.9999 and not found:
        position = [i for i in free if heading(table.header[i]).only("coordinate")][:2]
        blocks = [i for i in free if i not in labels and _is_in_blocks(table, i)]
        # A constant adds nothing to a station's name.
        leading = sorted(i for i in {*labels, *blocks} if variety(table, i) > 1)[:5]
        more = [*map(list, itertools.combinations(leading, 2)), *([i] for i in blocks)]
        more += [position] * (len(position) == 2)
        keys, shares = keys + more, shares + [_distinct_share(table, key, when) for key in more]
    # Two places may share a name, so only a key that leaves nothing repeated is sure.
    best = max(shares, default=0)
    needed = max(share, best - (0.0001 if best > 0.9999 else 0.02))
    return next((key for key, own in zip(keys, shares, strict=True) if own > needed), [])


def _is_in_blocks(table: TextTable, column: int) -> bool:
    """Whether a column is filled, and keeps one value for many rows, as a station's number does."""
    meaning = heading(table.header[column])
    # Each duration of a table of maxima is a record of its own.
    times = () if _DURATION.search(table.header[column]) else _TIMES
    if meaning.quantity or meaning.means("flag", "unit", "coordinate", "value", "peak", *times):
        return False
    cells = table.column(column)
    return 5 * _runs(cells) <= len(cells) and not any(map(is_missing, set(cells)))


def _are_scattered(times: Array) -> bool:
    """Whether there are too few to be readings of a daily series."""
    days = np.unique(times[~np.isnat(times)][:2000]).astype("datetime64[D]").astype(np.int64)
    return 50 * len(np.unique(days // 365)) > len(days)


def _repeats(when: list[int], share: float = 0.9) -> bool:
    return len(set(when)) < share * len(when)


def _distinct_share(table: TextTable, key: list[int], when: list[int]) -> float:
    """The share of the rows that these columns and the time tell apart."""
    names = table.joined(key)
    if len(set(names)) == len(names) or not any(names):
        return 0.0
    # A name may be written only on its first row.
    return len(set(zip(carry_forward(names), when, strict=True))) / len(when)


def _runs(cells: Sequence[str]) -> int:
    return sum(1 for _ in itertools.groupby(cells))


def _is_label(table: TextTable, column: int) -> bool:
    meaning = heading(table.header[column])
    return meaning.means("label") and meaning.only("label", "index", "flag")


def _may_be_labels(table: TextTable, timing: Timing, column: int, repeats: bool) -> bool:
    meaning = heading(table.header[column])
    coded = column == 0 and table.header[0].lower() == "code" and repeats
    if coded or _is_label(table, column) or meaning.only("parameter"):
        return True
    if meaning.means("flag", "unit", *MEASURES) or meaning.only("date", "month", "day", "time"):
        return False
    cells = [cell for cell in table.sample(column) if cell]
    if sum(map(is_data, cells)) <= len(cells) / 2:
        return True
    leads = column < min(timing.columns.values(), default=0)
    if meaning.means("index") and not meaning.means("label"):
        return leads and 5 * _runs(table.column(column)) < len(table.rows)
    return leads and all(map(str.isdecimal, cells)) and (repeats or not table.has_header)


def _names_the_rows(table: TextTable, timing: Timing, column: int) -> bool:
    labelled = _is_label(table, column)
    if heading(table.header[column]).only("parameter"):
        return False
    if not (labelled or (column == 0 and _may_be_labels(table, timing, 0, False))):
        return False
    cells = table.column(column)
    count = len(set(cells))
    return any(cells) and 2 * count <= len(cells) and (labelled or _runs(cells) == count)


def _most_varied(table: TextTable, columns: list[int]) -> int | None:
    if len(columns) < 2:
        return columns[0] if columns else None
    return max(columns, key=lambda i: len(set(table.column(i))))
