"""The units that headers, titles and cells name."""

from __future__ import annotations

import re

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
_PER = {"day": r"d(?:ay|ia)?", "h": r"h(?:r|our|ora)?", "min": r"min", "s": r"s(?:ec)?"}
_RATES = {
    f"{depth}/{time}": rf"{written}(?:(?: ?/ ?|_| per ){per}|[ .]{per}\^?[-−]1)"
    for depth, written in (("mm", "mm"), ("in", "in(?:ch(?:es)?)?"))
    for time, per in _PER.items()
}
_RATES["mm/day"] += "|mmd(?:ay|ia)"
_RATES["kg m-2 s-1"] = r"kg[ ./]?m\^?[-−]?2[ ./]?s(?:\^?[-−]1)?"
_OTHER_UNITS = {
    **_RATES,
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

# Folding turns 10³ into 103.
_THOUSANDS = r"(?:[(\[x×]|in )\s*(?:10\^?3|1,?000)(?!\d)|thousand|miles de"
_TENTHS = r"(?<![\d.,])(?:0[.,]1|1/10) ?(?=[a-z°])|tenths? of|decim[ao]s de|dixiemes? de|zehntel"

_QUANTITIES = {
    **dict.fromkeys(_FLOW_UNITS, "flow"),
    **dict.fromkeys(("mm", "in", *_RATES), "rain"),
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
    if not ANY_UNIT.search(folded):
        return None
    return _scaled(next(u for u, pattern in _UNITS.items() if re.search(pattern, folded)), folded)


def _scaled(unit: str, folded: str) -> str:
    if unit in ("m3/s", "ft3/s"):
        return f"1000 {unit}" if re.search(_THOUSANDS, folded) else unit
    return f"0.1 {unit}" if re.search(_TENTHS, folded) else unit


def find_unit_of(quantity: str, text: str) -> str | None:
    """The unit of this quantity in a title, provided that it names only one."""
    folded, found = fold(text), []
    if not ANY_UNIT.search(folded):
        return None
    for unit in (unit for unit, measured in _QUANTITIES.items() if measured == quantity):
        rest, count = re.subn(_UNITS[unit], " ", folded)
        found += [unit if quantity == "flow" else _scaled(unit, folded)] * bool(count)
        folded = rest
    return found[0] if len(found) == 1 else None


def unit_quantity(unit: str | None) -> str | None:
    """What a unit most often measures."""
    return _QUANTITIES.get(_unscaled(unit))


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
