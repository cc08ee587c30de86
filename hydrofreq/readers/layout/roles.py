"""Which columns of a table hold the values, by what they are called and by what they hold."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from enum import IntEnum

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.dates import parse_year
from hydrofreq.readers.cells.numbers import is_missing, is_number
from hydrofreq.readers.cells.units import unit_quantity, without_unit
from hydrofreq.readers.cells.vocabulary import (
    HeaderMeaning,
    month_number,
    names_a_variable,
    names_minima,
)
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.evidence import (
    are_proportional,
    filled,
    holds_numbers,
    is_aside,
    is_derived,
    is_no_measurement,
)
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.wide import is_proper_name, places_among, stations_named_like_headers
from hydrofreq.readers.options import ReadOptions

_NEVER_VALUES = ("year", "date", "month", "day", "time", "station", "label", "index", "unit")
_RUNNING = re.compile(r"cumul|(?<![a-z])a?c?cum(?![a-z])")
_SNOW = re.compile("snow|neige|nieve")

Meanings = dict[int, HeaderMeaning]


class Rank(IntEnum):
    """How strongly a header claims to be of the values to analyse."""

    OTHER = 0
    UNKNOWN = 1
    WEATHER = 2
    RAIN_OR_LEVEL = 3
    VALUE = 4
    FLOW = 5


def rank(meaning: HeaderMeaning) -> Rank:
    quantity = _quantity(meaning)
    summed = meaning.means("total") and meaning.quantity not in ("rain", "flow")
    if summed or meaning.means("flag", "other", "coordinate"):
        return Rank.UNKNOWN if meaning.named and not meaning.quantity else Rank.OTHER
    if quantity == "flow":
        return Rank.FLOW
    plain = meaning.quantity is None and quantity in (None, "rain")
    if meaning.means("peak", "value") and plain and not meaning.named:
        return Rank.FLOW if meaning.means("peak") and not meaning.means("lesser") else Rank.VALUE
    if quantity:
        return Rank.RAIN_OR_LEVEL if quantity in ("rain", "level") else Rank.WEATHER
    return Rank.UNKNOWN if meaning.named or not meaning.meanings else Rank.OTHER


def _quantity(meaning: HeaderMeaning) -> str | None:
    return meaning.quantity or unit_quantity(meaning.unit)


def value_columns(
    table: TextTable,
    taken: set[int],
    stations: Sequence[int],
    may_be_wide: bool,
    options: ReadOptions,
) -> list[int]:
    """The column of values, or one for each station of a wide table."""
    free = [i for i in range(len(table.header)) if i not in taken]
    meanings = {i: table.meaning(i) for i in free}
    if may_be_wide and _are_lettered(table, free):
        return free
    candidates = [i for i in free if _is_candidate(table, i, meanings[i])]
    dismissed = {
        i for i in candidates[:200] if len(candidates) > 1 and _is_dismissed(table, i, stations)
    }
    numeric = [i for i in candidates if i not in dismissed] or candidates
    if any(rank(meanings[i]) >= Rank.VALUE and holds_numbers(table, i) for i in numeric[:3]):
        numeric = [i for i in numeric if not _holds_only_words(table, i)]
    _refuse_without_values(table, free, numeric)
    if may_be_wide:
        names = [i for i in numeric if _is_a_name(meanings[i])]
        extra = stations_named_like_headers(table, free, names)
        extra += places_among(table, free, names)
        meanings |= {i: HeaderMeaning(frozenset(), meanings[i].unit, named=True) for i in extra}
        numeric = sorted({*numeric, *extra})
    if asked := [
        i for i in numeric if options.quantity and _quantity(meanings[i]) == options.quantity
    ]:
        # Stations' names say nothing of the quantity, unless one has its unit.
        numeric = numeric if all(_is_a_name(meanings[i]) for i in asked) else asked
    measures = [i for i in numeric if meanings[i].is_flow or not meanings[i].named]
    lows = [i for i in measures if options.minima and names_minima(table.header[i])]
    best = _in_one_unit(table, _best(table, lows or numeric, meanings), meanings)
    if len(best) == 1 and rank(meanings[best[0]]) == Rank.UNKNOWN:
        known = [i for i in numeric if names_a_variable(table.header[i])]
        if known:
            raise ambiguous_values(table, sorted({*best, *known}))
    if may_be_wide and all(_is_a_name(meanings[i]) for i in best):
        # A unit under one station's name does not make its neighbours something else.
        bare = (i for i in numeric if _is_a_name(meanings[i]) and meanings[i].unit is None)
        best = sorted({*best, *bare})
    elif not lows and (rivals := _rivals(table, numeric, best, meanings)):
        best = sorted({*best, *rivals})
        # Among Donau and Isar, Regen is a river and not rain.
        if may_be_wide and len(rivals) > 1 and all(is_proper_name(table.header[i]) for i in best):
            return best
        raise ambiguous_values(table, best)
    if len(best) == 1 and not (may_be_wide and _has_numbered_neighbour(table, best[0], free)):
        return best
    if may_be_wide and _are_stations(table, best, meanings):
        spoilt = (
            i for i in free if i not in dismissed and _is_like_a_station(table, i, meanings[i])
        )
        return sorted({*best, *spoilt})
    raise ambiguous_values(table, best)


def ambiguous_values(table: TextTable, columns: Sequence[int]) -> InputError:
    if not table.has_header and len(columns) >= 12:
        # One month or one day of a matrix would pass for a record.
        return InputError(
            say(
                "{path} has {count} columns of numbers and no header. Add a line above them that "
                "names each column's month, day or station.",
                path=table.path,
                count=len(columns),
            )
        )

    def show(i: int) -> str:
        if table.header[i]:
            return say("{name} (column {number})", name=table.describe(i), number=i + 1)
        first = next((cell for cell in table.column(i) if cell), "")
        return say("column {number} (which starts {cell})", number=i + 1, cell=quote(first))

    shown = [show(i) for i in columns[:12]] + [""] * (len(columns) - 12)
    return InputError(
        say(
            "{path}: the values could be in {columns}. Choose with [[--value-column]].",
            path=table.path,
            columns=list_some(shown),
        )
    )


def _refuse_without_values(table: TextTable, free: list[int], numeric: list[int]) -> None:
    if sum(month_number(table.header[i].rpartition(" ")[2]) is not None for i in numeric[:80]) > 5:
        raise InputError(
            say(
                "{path} has columns of months, but not all twelve beside a column of years. "
                "Add what is lacking.",
                path=table.path,
            )
        )
    if numeric:
        return
    columns = list_some([table.describe(i) for i in range(len(table.header))])
    message = say(
        "{path} has no column of values among {columns}.", path=table.path, columns=columns
    )
    if others := [i for i in free[:200] if holds_numbers(table, i)]:
        message = say(
            "{fault} If they are in {columns}, give [[--value-column]].",
            fault=message,
            columns=list_some([table.describe(i) for i in others]),
        )
    raise InputError(message)


def _is_candidate(table: TextTable, column: int, meaning: HeaderMeaning) -> bool:
    if not meaning.named and meaning.means("flag", "parameter", *_NEVER_VALUES):
        per_period = meaning.quantity is not None or meaning.unit is not None
        if table.header[column].lower() == "data":
            return True
        if meaning.means("flag", "unit", "date") or not per_period:
            return False
    if meaning.only("flow", "peak", "value", "instant", "daily"):
        return True
    return holds_numbers(table, column)


def _holds_only_words(table: TextTable, column: int) -> bool:
    cells = filled(table, column, 20)
    return len(cells) >= 20 and not any(map(is_number, cells))


def _is_dismissed(table: TextTable, column: int, stations: Sequence[int]) -> bool:
    """A header's unit, or a whole word such as "flow", is believed. A Q may be a quality."""
    meaning, header = table.meaning(column), table.header[column]
    # "Month of peak flow" names a flow, but its column holds none.
    dates = not meaning.named and meaning.means("month", "day", "time")
    if dates and all(0 <= parse_year(cell) <= 31 for cell in filled(table, column)):
        return True
    if not header and table.has_header and is_aside(table, column):
        return True
    spelled = not meaning.named and all(len(w) > 2 for w in re.findall(r"[^\W_]+", header))
    if meaning.unit or (spelled and (meaning.quantity or meaning.means("peak", "value"))):
        return False
    if header[:1].isdecimal() or (is_proper_name(header) and set(filled(table, column)) <= {"0"}):
        return False
    return is_no_measurement(table, column, stations)


def _best(table: TextTable, columns: list[int], meanings: Meanings) -> list[int]:
    """Discharge before anything else, and among discharges the peak."""
    top = max(rank(meanings[i]) for i in columns)
    best = [i for i in columns if rank(meanings[i]) == top]
    if Rank.UNKNOWN < top < Rank.VALUE:
        if len({meanings[i].quantity for i in best} - {None}) > 1:
            return best
        # Evaporation is in millimetres too.
        best = [i for i in best if meanings[i].quantity] or best
        best = [i for i in best if not _RUNNING.search(fold(table.header[i]))] or best
        best = _with_snow(table, best)
    if top == Rank.UNKNOWN or all(meanings[i].named for i in best):
        return best
    if len(best) > 1:
        best = [i for i in best if not is_derived(table, i)] or best
    for meaning, wanted in (("lesser", False), ("instant", True), ("daily", False)):
        best = [i for i in best if meanings[i].means(meaning) == wanted] or best
    if any(unit_quantity(meanings[i].unit) == "flow" for i in best):
        best = [i for i in best if unit_quantity(meanings[i].unit) != "rain"]
    # A bare "peak" beside a "flow" may be a level.
    flows = any(meanings[i].is_flow for i in best)
    best = [i for i in best if meanings[i].means("peak") and meanings[i].is_flow == flows] or best
    # Flow (m3/s) before what was derived from it, and Qobs before the parts of a model.
    plain = [i for i in best if not meanings[i].named]
    observed = [i for i in plain if "obs" in table.header[i].lower()]
    roots = {fold(table.header[i]) for i in plain}
    derived = all(roots & set(re.findall(r"[^\W_]+", fold(table.header[i]))) for i in best)
    return observed or (plain if derived or any(meanings[i].unit for i in plain) else best)


def _with_snow(table: TextTable, columns: list[int]) -> list[int]:
    """Where rain, snow and precipitation each have a column, the last holds the other two."""
    if len(columns) != 2 or not any(_SNOW.search(fold(name)) for name in table.header[:80]):
        return columns
    whole = [i for i in columns if "precip" in fold(table.header[i])]
    return (
        whole if len(whole) == 1 and not any(table.meaning(i).named for i in columns) else columns
    )


def _in_one_unit(table: TextTable, columns: list[int], meanings: Meanings) -> list[int]:
    """The first of two columns that hold the same values in different units."""
    units = {meanings[i].unit for i in columns}
    if len(columns) == len(units - {None}) == 2 and are_proportional(table, *columns):
        return columns[:1]
    return columns


def _rivals(table: TextTable, numeric: list[int], best: list[int], meanings: Meanings) -> list[int]:
    """Columns of a lower rank that are as likely to be what is wanted."""
    ranks = {i: rank(meanings[i]) for i in numeric}
    top, others = ranks[best[0]], [i for i in numeric if i not in best]
    if top == Rank.FLOW and not meanings[best[0]].is_flow and not meanings[best[0]].unit:
        # Beside rain, a bare "max" and "min" are often temperatures.
        paired = any(names_minima(table.header[i]) for i in others)
        return [i for i in others if paired and meanings[i].quantity == "rain"]
    if top == Rank.FLOW and unit_quantity(meanings[best[0]].unit) == "rain":
        # A runoff worked out for some of a rain gauge's rows is not what the file is of.
        count = len(filled(table, best[0], 500))
        rain = (i for i in others if meanings[i].quantity == "rain")
        return [i for i in rain if len(filled(table, i, 500)) > 2 * count]
    unknown = [i for i in others if _is_a_name(meanings[i]) or not meanings[i].meanings]
    if top == Rank.WEATHER:
        return unknown
    if top == Rank.RAIN_OR_LEVEL and not any(ranks[i] == Rank.WEATHER for i in others):
        # A river's name may head its flows.
        return [i for i in unknown if is_proper_name(table.header[i]) and not meanings[i].unit]
    return []


def _is_a_name(meaning: HeaderMeaning) -> bool:
    return meaning.named and meaning.meanings <= {"label", "station"}


def _are_lettered(table: TextTable, free: list[int]) -> bool:
    """Whether the columns are headed A, B, C and so on, where H and Q mean nothing."""
    names = [table.header[i] for i in free]
    if len(names) < 3 or names[0] not in ("A", "a") or any(len(name) != 1 for name in names):
        return False
    return all(ord(b) == ord(a) + 1 for a, b in itertools.pairwise(names))


def _are_stations(table: TextTable, columns: list[int], meanings: Meanings) -> bool:
    names = [without_unit(table.header[i]) for i in columns]
    if not all(names) or len(set(names)) < len(names):
        return False
    if len({meanings[i].quantity for i in columns} - {None}) > 1 and rank(meanings[columns[0]]) > 1:
        return False
    return all(meanings[i].named or not meanings[i].meanings for i in columns)


def _has_numbered_neighbour(table: TextTable, column: int, free: list[int]) -> bool:
    """Whether this column and another, though it be empty, are headed by station numbers."""
    numbered = [i for i in free if table.header[i].isdecimal()]
    return column in numbered and len(numbered) > 1


def _is_like_a_station(table: TextTable, column: int, meaning: HeaderMeaning) -> bool:
    """A station with no values, or mostly spoilt ones, must not vanish from a wide table."""
    if not _is_a_name(meaning):
        return False
    if any(map(is_number, table.sample(column, 3))):
        return True
    cells = [cell for cell in table.column(column) if not is_missing(cell)]
    return not cells or any(map(is_number, cells))
