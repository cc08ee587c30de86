"""Tables whose columns are years, months, days or hours, unfolded to one value a row."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.readers.cells.dates import (
    DAY,
    from_ordinals,
    from_parts,
    is_clock,
    parse_year,
    parse_years,
)
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import MONTHS, plain
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import month_numbers
from hydrofreq.readers.layout.timing import Timing
from hydrofreq.readers.records.dated import MONTH

_TWELVE = list(range(1, 13))


@dataclass(frozen=True)
class Matrix:
    """`across` is "years", "months", "days" or "hours"; `labels` gives each column's number."""

    across: str
    columns: list[int]
    labels: list[int]


def find_matrix(table: TextTable) -> Matrix | None:
    header = table.header
    if len(header) < 5:
        return None
    if months := _named_months(header[:80]):
        labels = list(months.values())
        # Only months in their own order, as from October, make a year of their own.
        if any((later - month) % 12 != 1 for month, later in itertools.pairwise(labels)):
            months = dict(sorted(months.items(), key=lambda item: item[1]))
        return Matrix("months", list(months), list(months.values()))
    initials = "".join(fold(name) if len(name) == 1 else "-" for name in header[:80])
    if found := re.search("[je]fmamjjasond", initials):
        return Matrix("months", list(range(*found.span())), _TWELVE)
    years = {i: year for i, name in enumerate(header) if (year := header_year(name))}
    steps = [later - year for year, later in itertools.pairwise(years.values())]
    if steps and max(steps) < 0:
        steps = [-step for step in steps]
    if len(years) >= 5 and min(steps) > 0 and 2 * steps.count(1) > len(steps):
        return Matrix("years", list(years), list(years.values()))
    return _numbered_columns(header[:120])


def _named_months(header: tuple[str, ...]) -> dict[int, int]:
    """The twelve columns headed Jan to Dec, or else rain_jan to rain_dec, if only one set is."""
    sets: dict[str, dict[int, int]] = {}
    for i, name in enumerate(header):
        words = re.findall(r"[^\W_]+", plain(without_unit(name)))
        named = [word for word in words if word in MONTHS]
        if len(named) == 1:
            sets.setdefault(" ".join(w for w in words if w not in named), {})[i] = MONTHS[named[0]]
    whole = {rest: found for rest, found in sets.items() if sorted(found.values()) == _TWELVE}
    return whole.get("") or (next(iter(whole.values())) if len(whole) == 1 else {})


def header_year(name: str) -> int | None:
    """The year of 1961, or of X1961 as a data frame spells it."""
    year = parse_year(re.sub(r"(?i)^(?:x|y|f|yr|year)?[_ ]?(?=\d{4}$)", "", name))
    return year if 1700 <= year <= 2200 else None


def _numbered_columns(header: tuple[str, ...]) -> Matrix | None:
    by_prefix: dict[str, dict[int, int]] = {}
    for i, name in enumerate(header):
        if match := re.fullmatch(r"(\D*)(\d{1,2})(?:st|nd|rd|th|日|\.0)?", fold(name)):
            by_prefix.setdefault(match[1].strip("_ "), {})[i] = int(match[2])
    for prefix, found in by_prefix.items():
        labels = list(found.values())
        if sorted(labels) == list(range(1, 32)):
            return Matrix("days", list(found), labels)
        if sorted(labels) == _TWELVE and prefix in ("", "m", "mes", "month", "mois"):
            return Matrix("months", list(found), labels)
        # Twenty-four stations may be numbered too.
        if prefix[:1] == "h" and labels in (list(range(24)), list(range(1, 25))):
            return Matrix("hours", list(found), list(range(24)))
    clocks = [i for i, name in enumerate(header) if is_clock(name)]
    return Matrix("hours", clocks, list(range(24))) if len(clocks) == 24 else None


def suits(matrix: Matrix, timing: Timing) -> bool:
    """Whether the rows supply the rest of the date. If not, the columns are numbered stations."""
    if matrix.across == "years":
        return timing.years is None and timing.times is None
    if matrix.across == "months":
        return timing.years is not None and "month" not in timing.columns
    if timing.times is None:
        return False
    if matrix.across == "hours":
        return True
    days = timing.times[~np.isnat(timing.times)].astype("datetime64[D]")
    return bool((days == days.astype("datetime64[M]")).all()) and len(
        np.unique(days.astype("datetime64[M]").astype(np.int64) % 12)
    ) > (len(days) > 1)


def cell_times(matrix: Matrix, table: TextTable, timing: Timing) -> tuple[Array, int]:
    """The time of every cell, (rows, columns), NaT for 31 April and the like; and the step."""
    labels = np.array(matrix.labels)
    if matrix.across == "hours":
        assert timing.times is not None
        return timing.times[:, None] + labels.astype("timedelta64[h]"), 3600
    if matrix.across == "days":
        assert timing.times is not None
        months = timing.times.astype("datetime64[M]").astype(np.int64)[:, None]
        return from_parts(months // 12 + 1970, months % 12 + 1, labels), DAY
    if matrix.across == "months":
        assert timing.years is not None
        # A row that starts in October runs on into the next calendar year.
        years, months = timing.years[:, None] + (labels < labels[0]), labels
    elif "month" in timing.columns:
        years, months = labels, month_numbers(table.column(timing.columns["month"]))[:, None]
    else:
        days = parse_years(table.column(timing.columns["ordinal"]))
        return from_ordinals(labels, days[:, None]), DAY
    if "day" in timing.columns:
        days = parse_years(table.column(timing.columns["day"]))
        return from_parts(years, months, days[:, None]), DAY
    return from_parts(years, months, np.array(1)), MONTH
