"""Tables that give floods as ranges, with perception thresholds, historic flags or peak codes."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import replace

from hydrofreq.core.arrays import Integers
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FloodInterval, PerceptionPeriod, Record
from hydrofreq.core.years import year_spans
from hydrofreq.readers.cells.numbers import parse_number
from hydrofreq.readers.cells.vocabulary import heading, without_unit
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, StationFault
from hydrofreq.readers.records.peaks import Peak, coded_peak, peak_record, split_codes

WARNING_CODES = {
    "unknown-years": "Years under a threshold hold a mark such as n/a, which has two meanings."
}
_FLOW = r"(?:flow|q|peak|discharge|interval|value)?"
_THRESHOLD = r"(?:perception|perceptionthreshold|threshold|thresh|pcpt|t)"
_LOW, _HIGH = r"(?:lower|low|lo)(?:bound|limit)?", r"(?:upper|high|up|hi)(?:bound|limit)?"
_HEADERS = {
    "lower": rf"{_FLOW}{_LOW}|{_LOW}{_FLOW}|ql",
    "upper": rf"{_FLOW}{_HIGH}|{_HIGH}{_FLOW}|qu",
    "perception_lower": rf"{_THRESHOLD}{_LOW}|{_LOW}{_THRESHOLD}|tl|perception(?:threshold)?",
    "perception_upper": rf"{_THRESHOLD}{_HIGH}|{_HIGH}{_THRESHOLD}|tu",
    "historic": r"(?:is)?historic(?:al|o|a)?|historique",
    "codes": r"peak(?:cd|codes?)",
}
_INFINITY = re.compile(r"\+?(?:inf|infinity|∞|1\.?0*d\+?\d\d)", re.IGNORECASE)
_YES = {"true", "yes", "y", "1", "1.0", "x", "h", "historic", "si", "sim", "oui"}
_NO = {"false", "no", "n", "0", "0.0", "nao", "non"}
# PeakFQ writes infinity as 1E+20.
_HUGE = 1e20


def censoring_columns(table: InputTable) -> dict[str, int]:
    """The columns that say more of a flood than its size, by role."""
    found: dict[str, int] = {}
    for index, header in enumerate(table.header[:50]):
        name = re.sub(r"[^a-z0-9]|(?:cfs|m3s|cms)$", "", fold(without_unit(header)))
        for role, pattern in _HEADERS.items():
            if re.fullmatch(pattern, name):
                found.setdefault(role, index)
    # One of the pair alone, or both beside a third such as Middle, are names of stations.
    if not {"lower", "upper"} <= found.keys() or table.find("middle") is not None:
        found.pop("lower", None)
        found.pop("upper", None)
    # Low and High, with nothing else of a flood's range, are each year's least and greatest.
    names = {fold(without_unit(table.header[i])) for i in found.values()}
    others = (heading(name) for i, name in enumerate(table.header) if i not in found.values())
    if names == {"low", "high"} and not any(one.only("flow", "peak", "value") for one in others):
        return {}
    return found


def censored_record(
    origin: FileMetadata,
    station: str,
    table: InputTable,
    rows: Integers,
    years: Integers,
    columns: dict[str, int],
    mark: str,
) -> Record:
    """`columns` is from `censoring_columns`, with "value" where the table has one."""
    peaks = []
    seen: dict[int, tuple[float, float]] = {}
    blanks: dict[Peak, str] = {}
    for row, year in zip(rows.tolist(), years.tolist(), strict=True):
        place = table.place(row)
        bounds = {
            role: _bound(table, row, column, mark)
            for role, column in columns.items()
            if role not in ("historic", "codes")
        }
        perceived = _range(bounds, "perception_lower", "perception_upper", place)
        if perceived and seen.setdefault(year, perceived) != perceived:
            raise StationFault(
                say(
                    "{place}: {year} has two perception ranges. Remove one.", place=place, year=year
                )
            )
        cells = {role: table.rows[row][column] for role, column in columns.items()}
        peak = _peak(place, year, bounds, cells, threshold=perceived[0] if perceived else 0.0)
        if not (perceived and math.isnan(peak.value)):
            peaks.append(peak)
        elif 0 < perceived[0] < math.inf:
            blanks[peak] = cells.get("value", cells.get("lower", ""))
    unknown, notices = _unknown_years(blanks, table.column(columns.get("perception_lower", 0)))
    for peak in unknown:
        seen.pop(peak.year, None)
    origin = replace(origin, warnings=(*origin.warnings, *notices))
    return peak_record(origin, station, peaks + unknown, _periods(seen))


def _unknown_years(
    blanks: dict[Peak, str], thresholds: list[str]
) -> tuple[list[Peak], list[Notice]]:
    """Of the years with a threshold and no flood, those of which nothing is known.

    An empty cell, or else the commonest mark, means that the flood stayed below the threshold.
    """
    counts = Counter(blanks.values())
    usual = "" if "" in counts else max(counts, key=counts.__getitem__, default="")
    if unknown := [peak for peak, mark in blanks.items() if mark != usual]:
        message = say(
            "Nothing is assumed of {years}, marked {mark}. If a year's flood stayed below its "
            "threshold, empty the cell.",
            years=year_spans(peak.year for peak in unknown),
            mark=quote(blanks[unknown[0]]),
        )
        return unknown, [Notice("unknown-years", message)]
    # R and pandas write NA or NaN in every empty cell, the thresholds' too.
    if any(map(str.isalnum, usual)) and usual not in thresholds:
        message = say(
            "The years marked {mark} are counted as below their threshold: {years}. If nothing "
            "is known of a year, remove its row.",
            years=year_spans(peak.year for peak in blanks),
            mark=quote(usual),
        )
        return [], [Notice("unknown-years", message)]
    return [], []


def _bound(table: InputTable, row: int, column: int, mark: str) -> float:
    cell = table.rows[row][column]
    value = math.inf if _INFINITY.fullmatch(cell) else parse_number(cell, mark)
    if value is None:
        raise StationFault(table.not_a_number(row, column))
    return math.inf if value >= _HUGE else value


def _range(bounds: dict[str, float], low: str, high: str, place: str) -> tuple[float, float] | None:
    """A pair of bounds, open at an end that is blank; None if both are."""
    lower, upper = bounds.get(low, math.nan), bounds.get(high, math.nan)
    if math.isnan(lower) and math.isnan(upper):
        return None
    lower, upper = 0.0 if math.isnan(lower) else lower, math.inf if math.isnan(upper) else upper
    if lower > upper:
        raise StationFault(
            say(
                "{place}: {low} {lower:g} is above {high} {upper:g}. Swap them.",
                place=place,
                low=low,
                lower=lower,
                high=high,
                upper=upper,
            )
        )
    return lower, upper


def _peak(
    place: str, year: int, bounds: dict[str, float], cells: dict[str, str], threshold: float
) -> Peak:
    value, codes = bounds.get("value", math.nan), split_codes(cells.get("codes", ""))
    stated = _range(bounds, "lower", "upper", place)
    lower, upper = stated or (value, value)
    if math.isinf(lower):
        raise StationFault(
            say("{place}: a flood cannot be infinite. Leave the cell empty.", place=place)
        )
    if value < lower or value > upper:
        raise StationFault(
            say(
                "{place}: the value {value:g} is outside its range, {lower:g} to {upper:g}. "
                "Correct one of them.",
                place=place,
                value=value,
                lower=lower,
                upper=upper,
            )
        )
    if math.isnan(lower) or (lower, upper) == (0, math.inf):
        return Peak(place, year, math.nan, codes)
    historic = _flag(cells.get("historic", ""), place)
    if lower == upper and not historic and (threshold == 0 or (historic is None and "7" in codes)):
        return coded_peak(place, year, lower, codes)
    if historic is None:
        historic = lower == upper or "7" in codes
    interval = FloodInterval(year, lower, upper, codes, historic)
    return Peak(place, year, lower if math.isinf(upper) else upper, codes, interval)


def _flag(cell: str, place: str) -> bool | None:
    word = fold(cell)
    if word and word not in _YES | _NO:
        raise StationFault(
            say("{place}: historic is {cell}. Write yes or no.", place=place, cell=quote(cell))
        )
    return word in _YES if word else None


def _periods(ranges: dict[int, tuple[float, float]]) -> list[PerceptionPeriod]:
    periods: list[PerceptionPeriod] = []
    for year, bounds in sorted(ranges.items()):
        continues = ranges.get(year - 1) == bounds
        first = periods.pop().first_year if continues else year
        periods.append(PerceptionPeriod(first, year, *bounds))
    return periods
