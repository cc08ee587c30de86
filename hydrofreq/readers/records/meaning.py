"""What values mean: from their name, their attributes, their unit, the options and themselves."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import say
from hydrofreq.core.options import refuse
from hydrofreq.core.series import DEPTH, INSTANT, MEAN, RATE, RUNNING_TOTAL, Meaning
from hydrofreq.core.steps import MONTH
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.units import has_time, parse_unit, rain_rate
from hydrofreq.readers.cells.units import measures, unit_quantity, usual_unit
from hydrofreq.readers.cells.vocabulary import heading, plain
from hydrofreq.readers.cf import CALENDAR, NOTICES
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.records.running import Resets, find_resets

# Names that mean this only as the variables of models, and so are not in the vocabulary.
_MODEL_NAMES = {
    "rain": r"tp|a?pcp|prate|mtpr|avg_tprate|rainf\w*|rainn?c|precip\w+|rx\d+day",
    "flow": r"dis\d*|rivo|water_volume_transport\w*",
    "wind": r"sfcwind\w*|si10|i10fg|fg10",
}
_CELL_METHOD = re.compile(r"\b(?:valid_)?time: *(?:\w+: *)*(point|mean|sum|max|min)")
_KINDS = {"point": INSTANT, "mean": MEAN, "sum": DEPTH, "max": "max", "min": "min"}
_ANNUAL_WORDS = {
    MEAN: r"(?:annual|yearly) (?:mean|average)|(?:mean|average) annual",
    DEPTH: r"(?:annual|yearly) (?:total|sum)|total annual",
}
_RATE_WORDS = re.compile(r"intensi[td]|(?<![a-z])(?:rain|p)?rate(?![a-z])|flux")
_TOTAL_WORDS = re.compile(r"cumul|kumul|running|(?<![a-z])(?:accum|acum|cum)(?![a-z])")


def words_of(name: Any, attributes: Mapping[str, Any]) -> list[str]:
    """All that names a variable, the surest first."""
    keys = ("standard_name", "long_name", "GRIB_stepType")
    standard, long, step_type = (str(attributes.get(key) or "") for key in keys)
    return [words for words in (standard, long, str(name or ""), step_type) if words]


def meaning_of(name: Any, attributes: Mapping[str, Any]) -> Meaning:
    """What a variable's name and CF attributes say. A header is a name without attributes."""
    unit = usual_unit(str(attributes.get("units") or "")) or heading(str(name or "")).unit
    names = words_of(name, attributes)
    found = ["flow"] if unit_quantity(unit) == "flow" else map(_quantity_named, names)
    quantity = next((one for one in found if one and _may_be_in(unit, one)), None)
    methods = _CELL_METHOD.findall(re.sub(r"\(.*?\)", "", str(attributes.get("cell_methods", ""))))
    words = plain(" ".join(names)).replace("_", " ")
    said = (kind for kind, pattern in _ANNUAL_WORDS.items() if re.search(pattern, words))
    kind = None if re.search(r"max|min|peak|flood", words) else next(said, None)
    return Meaning(quantity, unit, _KINDS[methods[-1]] if methods else kind)


def _quantity_named(words: str) -> str | None:
    known = (one for one, names in _MODEL_NAMES.items() if re.fullmatch(names, words.lower()))
    return next(known, None) or heading(words).quantity


def _may_be_in(unit: str | None, quantity: str) -> bool:
    if unit is None or unit_quantity(unit) is None or measures(unit, quantity):
        return True
    return quantity in ("rain", "flow") and rain_rate(unit) is not None


def described(origin: FileMetadata, name: Any, attributes: Mapping[str, Any]) -> FileMetadata:
    """The origin of a variable with these CF attributes."""
    meaning = meaning_of(name, attributes)
    return replace(
        origin,
        quantity=meaning.quantity or origin.quantity,
        unit=meaning.unit or origin.unit,
        kind=meaning.kind or origin.kind,
        calendar=attributes.get(CALENDAR, origin.calendar),
        warnings=(*origin.warnings, *attributes.get(NOTICES, ())),
        names=(*origin.names, *words_of(name, attributes)),
    )


def as_stated(meaning: Meaning, names: list[str], options: ReadOptions) -> Meaning:
    """The meaning of a dated series, once the options have had their say."""
    quantity, unit = options.quantity or meaning.quantity, options.unit or meaning.unit
    if options.values is None:
        rate = quantity == "rain" and _RATE_WORDS.search(plain(" ".join(names)))
        return Meaning(quantity, unit, RATE if rate else meaning.kind).settled()
    if quantity not in (None, "rain"):
        why = say(
            "the values are {what}; if they are rain, give [[--quantity rain]]",
            what=QUANTITIES[quantity or ""],
        )
        refuse(["--values"], why)
    if options.values == "intensity":
        return Meaning("rain", unit if not unit or has_time(unit) else f"{unit}/h", RATE)
    if has_time(unit):
        unit = (rain_rate(unit) or [None])[0]
    return Meaning("rain", unit, DEPTH if options.values == DEPTH else RUNNING_TOTAL)


def may_be_running(meaning: Meaning, step: int, options: ReadOptions) -> bool:
    """Whether the values themselves must be asked."""
    if options.values:
        return options.values == RUNNING_TOTAL
    unit = parse_unit(meaning.unit)
    like_rain = meaning.quantity is None and unit is not None and unit.depth in ("mm", "in")
    return step != MONTH and (meaning.summed or (like_rain and not has_time(meaning.unit)))


def resets_of(
    sample: Array, seconds: Integers, step: int, calendar: str, meaning: Meaning, names: list[str]
) -> Resets | None:
    """How running totals start again, or None if these (rows, times) values are no such thing."""
    hinted = bool(_TOTAL_WORDS.search(plain(" ".join(names))))
    return find_resets(sample, seconds, step, calendar, meaning.kind == RUNNING_TOTAL, hinted)
