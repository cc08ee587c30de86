"""Which columns of a table name the station and hold the values."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.readers.cells.dates import is_date, parse_year, parse_years
from hydrofreq.readers.cells.numbers import is_missing, is_number
from hydrofreq.readers.cells.vocabulary import Heading, heading, month_number, names_minima
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.layout.timing import SEARCHED_COLUMNS, Timing
from hydrofreq.readers.layout.wide import stations_named_like_headers
from hydrofreq.readers.source.grid import is_data

_NEVER_VALUES = ("year", "date", "month", "day", "time", "station", "label", "index", "unit")
_MEASURES = (
    "flow",
    "peak",
    "value",
    "stage",
    "rain",
    "lesser",
    "other",
    "wind",
    "temperature",
    "coordinate",
)


def named_station_column(table: Table) -> int | None:
    """The column whose header says that it holds stations."""
    headings = list(enumerate(map(heading, table.header[:SEARCHED_COLUMNS])))
    found = [
        i
        for i, meaning in headings
        if meaning.only("station", "label", "index", "flag")
        and meaning.means("station")
        and not re.search(r"\b(?:type|status|flag)", table.header[i].lower().replace("_", " "))
        # Over a column of dates, "gauge_id" labels the rest of the header.
        and not all(is_date(cell) and not cell.isdecimal() for cell in table.sample(i, 5))
    ]
    return _most_varied(table, found)


def unnamed_station_column(table: Table, timing: Timing, taken: set[int]) -> int | None:
    """A column of labels that explains why years or dates repeat, or that names the one station."""
    free = [i for i in range(min(len(table.header), SEARCHED_COLUMNS)) if i not in taken]
    when = timing.when
    repeats = when is not None and len(set(when.tolist())) < 0.9 * len(when)
    found = []
    for i in free:
        meaning = heading(table.header[i])
        labelled = meaning.means("label") and meaning.only("label", "index", "flag")
        coded = i == 0 and table.header[i].lower() == "code" and repeats
        if not (labelled or coded or _may_be_labels(table, i, meaning, timing, repeats)):
            continue
        cells = table.column(i)
        count, runs = len(set(cells)), sum(1 for _ in itertools.groupby(cells))
        if when is not None and repeats:
            fits = count < len(cells) and _distinct_pairs(cells, when.tolist()) > 0.9 * len(cells)
        else:
            fits = 2 * count <= len(cells) and (labelled or (i == 0 and runs == count))
        if fits and any(cells):
            found.append(i)
    return _most_varied(table, found)


def _distinct_pairs(cells: list[str], times: list[object]) -> int:
    return len(set(zip(cells, times, strict=True)))


def _may_be_labels(table: Table, i: int, meaning: Heading, timing: Timing, repeats: bool) -> bool:
    if meaning.means("flag", "unit", *_MEASURES):
        return False
    cells = [cell for cell in table.sample(i) if cell]
    if sum(map(is_data, cells)) <= len(cells) / 2:
        return True
    leads = i < min(timing.columns.values(), default=0)
    return leads and all(map(str.isdecimal, cells)) and (repeats or not table.has_header)


def _most_varied(table: Table, columns: list[int]) -> int | None:
    if len(columns) < 2:
        return columns[0] if columns else None
    return max(columns, key=lambda i: len(set(table.column(i))))


def value_columns(
    table: Table, taken: set[int], may_be_wide: bool, minima: bool = False
) -> list[int]:
    """The column of values, or one for each station of a wide table."""
    free = [i for i in range(len(table.header)) if i not in taken]
    meanings = {i: heading(table.header[i]) for i in free}
    numeric = [i for i in free if _is_candidate(table, i, meanings[i])]
    for is_no_measure in (_numbers_the_rows, _dates_the_flood):
        numeric = [i for i in numeric if not is_no_measure(table, i, meanings[i])] or numeric
    if not numeric:
        raise InputError(
            f"{table.path} has no column of values among "
            f"{list_some([table.describe(i) for i in range(len(table.header))])}. "
            "If one of them holds the values, give --value-column."
        )
    if sum(month_number(table.header[i]) is not None for i in numeric[:80]) > 5:
        raise InputError(
            f"{table.path} has columns of months, but not all twelve beside a column of years. "
            "Complete it, or choose one column with --value-column."
        )
    if may_be_wide:
        named = [i for i in numeric if _is_a_name(meanings[i])]
        extra = stations_named_like_headers(table, free, named)
        meanings |= {i: Heading(frozenset(), meanings[i].unit, named=True) for i in extra}
        numeric = sorted({*numeric, *extra})
    measures = [i for i in numeric if meanings[i].is_flow or not meanings[i].named]
    lows = [i for i in measures if minima and names_minima(table.header[i])]
    best = _best(lows or numeric, meanings)
    if may_be_wide and all(_is_a_name(meanings[i]) for i in best):
        # A unit under one station's name does not make its neighbours something else.
        bare = (i for i in numeric if _is_a_name(meanings[i]) and meanings[i].unit is None)
        best = sorted({*best, *bare})
    if len(best) == 1 and not (may_be_wide and _has_numbered_neighbour(table, best[0], free)):
        return best
    names = [table.header[i] for i in best]
    stations = all(meanings[i].named or not meanings[i].meanings for i in best) and all(names)
    if may_be_wide and stations and len(set(names)) == len(names):
        return sorted({*best, *(i for i in free if _is_like_a_station(table, i, meanings[i]))})
    if may_be_wide and all(len(name) == 1 for name in names) and len(set(names)) == len(names):
        return best
    raise ambiguous_values(table, best)


def ambiguous_values(table: Table, columns: Sequence[int]) -> InputError:
    def show(i: int) -> str:
        first = next((cell for cell in table.column(i) if cell), "")
        return (
            f"{table.describe(i)} (column {i + 1})"
            if table.header[i]
            else (f"column {i + 1} (which starts {quote(first)})")
        )

    shown = [show(i) for i in columns[:12]] + [""] * (len(columns) - 12)
    return InputError(
        f"{table.path}: the values could be in {list_some(shown)}. Choose with --value-column."
    )


def _is_a_name(meaning: Heading) -> bool:
    return meaning.named and meaning.meanings <= {"label", "station"}


def _has_numbered_neighbour(table: Table, column: int, free: list[int]) -> bool:
    """Whether this column and another, though it be empty, are headed by station numbers."""
    numbered = [i for i in free if table.header[i].isdecimal()]
    return column in numbered and len(numbered) > 1


def _is_candidate(table: Table, column: int, meaning: Heading) -> bool:
    if not meaning.named and meaning.means("flag", *_NEVER_VALUES):
        per_period = meaning.means("flow", "stage", "rain") or meaning.unit is not None
        if meaning.means("flag", "unit", "date") or not per_period:
            return meaning.only("date") and table.header[column].lower() == "data"
    if meaning.only("flow", "peak", "value", "instant", "daily"):
        return True
    cells = [cell for cell in table.sample(column, 20) if not is_missing(cell)]
    cells = cells or [cell for cell in table.column(column) if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) >= len(cells) > 0


def _is_like_a_station(table: Table, column: int, meaning: Heading) -> bool:
    """A station with no values, or mostly spoilt ones, must not vanish from a wide table."""
    if not _is_a_name(meaning):
        return False
    cells = [cell for cell in table.column(column) if not is_missing(cell)]
    return not cells or any(map(is_number, cells))


def _numbers_the_rows(table: Table, column: int, meaning: Heading) -> bool:
    if meaning.means(*_MEASURES) or table.rows[0][column] not in ("0", "1"):
        return False
    numbers = parse_years(table.column(column))
    return (
        len(numbers) > 2
        and numbers.max() > 1
        and bool(((np.diff(numbers) == 1) | (numbers[1:] == numbers[0])).all())
    )


def _dates_the_flood(table: Table, column: int, meaning: Heading) -> bool:
    """A header such as "month of peak flow" names a flow, but its column holds none."""
    if meaning.named or not meaning.means("month", "day", "time"):
        return False
    cells = [cell for cell in table.sample(column) if not is_missing(cell)]
    return all(0 <= parse_year(cell) <= 31 for cell in cells)


def _best(columns: list[int], meanings: dict[int, Heading]) -> list[int]:
    """Discharge before anything else, and among discharges the peak."""

    def plain(m: Heading) -> bool:
        return not m.means(
            "stage", "rain", "other", "flag", "wind", "temperature", "coordinate"
        ) and m.unit not in ("m", "ft", "cm")

    def rank(m: Heading) -> int:
        if m.is_flow and plain(m):
            return 5
        if m.means("peak", "value") and plain(m) and not m.named:
            return 5 if m.means("peak") and not m.means("lesser") else 4
        if (m.named and not m.means("stage", "rain")) or not m.meanings:
            return 3
        return 2 if m.means("rain") else int(m.means("stage"))

    top = max(rank(meanings[i]) for i in columns)
    best = [i for i in columns if rank(meanings[i]) == top]
    if top == 3 and len(best) > 1:
        # Media Luna and Level Creek are stations like their neighbours.
        return [i for i in columns if meanings[i].named or i in best]
    if all(meanings[i].named for i in best):
        return best
    for meaning, wanted in (("lesser", False), ("instant", True), ("daily", False)):
        best = [i for i in best if meanings[i].means(meaning) == wanted] or best
    # A bare "peak" beside a "flow" may be a level.
    flows = any(meanings[i].is_flow for i in best)
    return [i for i in best if meanings[i].means("peak") and meanings[i].is_flow == flows] or best
