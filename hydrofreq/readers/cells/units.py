"""The units that headers, titles and cells name."""

from __future__ import annotations

import math
import re

from hydrofreq.core.units import PER, TIMES, parse_unit
from hydrofreq.readers.cells.words import fold

_SECOND = r"(?:s(?:e[cgk]|n)?|d(?:e?t|etik|tk))"
_FLOW_UNITS = {
    "1000 ft3/s": r"kcfs|(?:1,?000|thousands?(?: of)?)[ _]?(?:cfs|ft\^?3/s)",
    "m3/s": rf"m(?:\^|\*\*|\.)?3[ _]?(?:/|per|p|\.)?[ _]?{_SECOND}(?:[\^.]?[-−.]?1)?|mcs|mc/s|cms"
    r"|cumecs?|cubic met(?:er|re)s? per second",
    "ft3/s": r"cfs|cusecs?|(?:ft|pies)\^?3[ _]?/?[ _]?s(?:ec)?|cubic f(?:ee|oo)t per second",
    "ML/day": r"ml[ _]?(?:/|per)?[ _]?d(?:ay)?|(?<=\()ml(?=\))",
    "l/s": r"l(?:ts?)?/s(?:e[cgk])?|lps|l ?s\^?-1",
}
_FLOW_SIZES = {"m3/s": 1.0, "ft3/s": 0.3048**3}
_TIME = rf"(?:{'|'.join(TIMES)})"
_DIVIDED = rf"(?: ?/ ?|[ _](?:{PER})[ _])(?:\d+[ _]?)?{_TIME}|[ ._]?{_TIME}\^?[-−]1"
_RATE = "rate"
_OTHER_UNITS = {
    "kg m-2 s-1": r"kg[ ./]?m\^?[-−]?2[ ./]?s(?:\^?[-−]1)?",
    _RATE: rf"(?:mm|mill?imet(?:er|re|ro)s?|in(?:ch(?:es)?)?|(?:kg|l)/m\^?2)(?:{_DIVIDED}|_{_TIME})"
    r"|mm(?:day|dia|hr?)",
    "acre-ft": r"ac(?:re)?[-_ .]?f(?:ee|oo)?t",
    "mm": r"mm|mill?imet(?:er|re|ro)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"(?<!\d)m(?![-−^]+\d)|msnm|masl|maod|mahd|met(?:er|re)s|metros",
    "ft": r"ft|feet",
    "in": r"inch(?:es)?|(?<=[(\[])in(?=[)\]])|(?<=_)in$",
    "m/s": r"m/s",
    "km/h": r"km/h",
    "mph": r"mph",
    "knots": r"knots|kts",
    "km2": r"km\^?2",
    "hm3": r"hm\^?3",
    "°C": r"° ?c|deg(?:rees?)?[ _]?c|celsius|(?<=\()c(?=\))|(?<=max_|min_|avg_|ean_|emp_|ure_)c$",
    "°F": r"° ?f|deg(?:rees?)?[ _]?f|fahrenheit",
}
_UNITS = {
    unit: rf"(?<![a-z/])(?:{pattern})(?![a-z0-9/])"
    for unit, pattern in (_FLOW_UNITS | _OTHER_UNITS).items()
}
ANY_UNIT = re.compile(
    rf"(?<![a-z/])(?:{'|'.join((_FLOW_UNITS | _OTHER_UNITS).values())})(?![a-z0-9/])"
)

_BRACKETED = re.compile(r"[(\[](.*(?:/|-1|per ).*)[)\]]")
# Folding turns 10³ into 103.
_THOUSANDS = r"(?:[(\[x×]|in )\s*(?:10\^?3|1,?000)(?!\d)|thousand|miles de"
_TENTHS = r"(?<![\d.,])(?:0[.,]1|1/10) ?(?=[a-z°])|tenths? of|decim[ao]s de|dixiemes? de|zehntel"

_QUANTITIES = {
    **dict.fromkeys(_FLOW_UNITS, "flow"),
    **dict.fromkeys(("mm", "in", "kg m-2 s-1"), "rain"),
    **dict.fromkeys(("m", "cm", "ft"), "level"),
    **dict.fromkeys(("m/s", "km/h", "mph", "knots"), "wind"),
    **dict.fromkeys(("°C", "°F"), "temperature"),
}
_ALSO = {
    "level": ("mm", "in"),
    "rain": ("cm", "m"),
    "flow": ("mm", "mm/day", "mm/h", "in", "hm3", "acre-ft"),
}


def find_unit(text: str) -> str | None:
    """The unit that a header names, in its usual spelling."""
    folded = fold(text)
    if (bracketed := _BRACKETED.search(folded)) and (rate := _rate_of_rain(bracketed[1])):
        return rate
    if not ANY_UNIT.search(folded):
        return None
    unit, found = next((u, m) for u, pattern in _UNITS.items() if (m := re.search(pattern, folded)))
    return _scaled(_spelled_rate(found[0]) if unit == _RATE else unit, folded)


def _rate_of_rain(text: str) -> str | None:
    """The usual spelling of a unit that is by its grammar a rate of rain, and not a speed."""
    unit = parse_unit(text)
    if unit is None or not unit.rate or (unit.depth in ("m", "cm") and unit.seconds == 1):
        return None
    return "kg m-2 s-1" if unit.rate == "mm/s" and "kg" in text else unit.rate


def _spelled_rate(written: str) -> str:
    """Of mm_h or mmday, where the slash is understood."""
    divided = re.sub(r"^(mm|.*(?=_))_?", r"\1/", written)
    return _rate_of_rain(written) or _rate_of_rain(divided) or written


def usual_unit(written: str) -> str | None:
    """A CF unit in its usual spelling, if it has one: m s-1 is m/s, and kg m-2 of water is mm."""
    unit = parse_unit(written)
    if unit and unit.depth and (usual := unit.rate if unit.seconds else unit.depth):
        return _rate_of_rain(fold(written)) or usual
    if unit and unit.length == 3 and unit.seconds == 1:
        flows = (name for name, size in _FLOW_SIZES.items() if math.isclose(size, unit.size))
        return next(flows, None) or find_unit(written) or written
    return find_unit(written) if is_unit(written) else written.strip() or None


def _scaled(unit: str, folded: str) -> str:
    if unit in ("m3/s", "ft3/s"):
        return f"1000 {unit}" if re.search(_THOUSANDS, folded) else unit
    return f"0.1 {unit}" if re.search(_TENTHS, folded) else unit


def find_unit_of(quantity: str, text: str) -> str | None:
    """The unit of this quantity in a title, provided that it names only one."""
    folded = fold(text)
    found: list[str] = []
    if not ANY_UNIT.search(folded):
        return None
    if quantity == "rain":
        found += {_spelled_rate(written) for written in re.findall(_UNITS[_RATE], folded)}
        folded = re.sub(_UNITS[_RATE], " ", folded)
    for unit in (unit for unit, measured in _QUANTITIES.items() if measured == quantity):
        rest, count = re.subn(_UNITS[unit], " ", folded)
        if count:
            found.append(unit if quantity == "flow" else _scaled(unit, folded))
        folded = rest
    return found[0] if len(found) == 1 else None


def unit_quantity(unit: str | None) -> str | None:
    """What a unit most often measures."""
    return _QUANTITIES.get(_unscaled(unit)) or ("rain" if unit and _rate_of_rain(unit) else None)


def measures(unit: str, quantity: str) -> bool:
    """Whether a quantity is ever given in this unit."""
    return unit_quantity(unit) == quantity or _unscaled(unit) in _ALSO.get(quantity, ())


def _unscaled(unit: str | None) -> str:
    return (unit or "").removeprefix("1000 ").removeprefix("0.1 ")


def is_unit(cell: str) -> bool:
    return bool(ANY_UNIT.fullmatch(fold(cell).strip("()[] ")))


def without_unit(header: str) -> str:
    """A header less the bracketed unit at its end."""
    match = re.fullmatch(r"(.+?)\s*([(\[][^(\[]*[)\]])", header)
    return match[1] if match and is_unit(match[2]) else header
