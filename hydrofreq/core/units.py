"""Units of water, read by their grammar: kg m-2 s-1, Kg/m^2/s, mm per hour, mm/3h.

A kilogram or a litre of water is 0.001 m3, so each unit is a power of length over a time.
"""

from __future__ import annotations

import functools
import math
import re
import unicodedata
from dataclasses import dataclass

from hydrofreq.core.windows import DAY, HOUR, MINUTE

# The spellings of each symbol, with its size in metres to a power, or in seconds.
_LENGTHS = {
    r"mm|mill?imet(?:er|re|ro|ri)s?": (1e-3, 1),
    r"cm|centimet(?:er|re|ro|ri)s?": (1e-2, 1),
    r"m|met(?:er|re|ro|ri)s?": (1.0, 1),
    r"in|inch(?:es)?|pulgadas?": (0.0254, 1),
    r"ft|f(?:ee|oo)t": (0.3048, 1),
    r"kg|kilogram(?:me|o)?s?|l|lit(?:er|re|ro)s?": (1e-3, 3),
    r"g|gram(?:me|o)?s?": (1e-6, 3),
}
TIMES = {
    r"s|se[cgk]s?|seconde?s?|segundos?|sekunden?": 1,
    r"mins?|minut(?:e|en|o|i)s?": MINUTE,
    r"h|hrs?|hours?|horas?|heures?|stunden?|std|or[ae]|uur": HOUR,
    r"d|days?|dias?|jours?|tage?|giorn[oi]|dag": DAY,
    r"months?|mon|mes|mois|monat": 365.25 * DAY / 12,
    r"yr|years?|ano|jahr": 365.25 * DAY,
}
PER = "per|por|par|pro"
_DEPTH_NAMES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "0.1 mm": 1e-4, "0.01 in": 2.54e-4}
_TIME_NAMES = {1: "s", MINUTE: "min", HOUR: "h", DAY: "day"}
_IDLE = re.compile(
    r"\b(?:of|liquid|water|equivalent|h2o|rain(?:fall)?)\b|(?:/|\bper) ?(?:time ?)?step\b"
)
_FACTOR = re.compile(
    rf"(?P<per>/|(?:{PER})\b)|(?P<number>\d+(?:\.\d+)?(?:e-?\d+)?)"
    r"|(?P<word>[a-z]+)(?:\^?(?P<power>-?\d)(?!\d))?|(?P<inverse>\)\^?-1)|(?P<open>\()|[ .*·)]"
)


@dataclass(frozen=True)
class Unit:
    """`size` metres to the power `length`, in each `seconds`; None where it has no time."""

    size: float
    length: int
    seconds: float | None

    @property
    def depth(self) -> str | None:
        """The name of its length, where that is a usual one for rain."""
        names = (name for name, size in _DEPTH_NAMES.items() if math.isclose(size, self.size))
        return next(names, None) if self.length == 1 else None

    @property
    def rate(self) -> str | None:
        """Its usual spelling, where it is a depth in a time of up to a day."""
        if not (self.depth and self.seconds and 1 <= self.seconds <= DAY):
            return None
        whole = max(
            seconds for seconds in _TIME_NAMES if seconds == 1 or not self.seconds % seconds
        )
        count = "" if whole == self.seconds else f"{self.seconds / whole:g}"
        return f"{self.depth}/{count}{_TIME_NAMES[whole]}"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.lower())
    folded = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _IDLE.sub(" ", folded.replace("−", "-").replace("**", "^").replace("_", " "))


def _symbol(word: str) -> tuple[float, int] | None:
    """Its size and its power of length, which for a time is 0."""
    symbols = _LENGTHS | {pattern: (seconds, 0) for pattern, seconds in TIMES.items()}
    return next((one for pattern, one in symbols.items() if re.fullmatch(pattern, word)), None)


def _symbols(word: str) -> list[tuple[float, int]]:
    """One symbol, or two that are written together, as in mmh-1."""
    splits = [[word], *([word[:cut], word[cut:]] for cut in range(len(word) - 1, 0, -1))]
    for parts in splits:
        found = [symbol for part in parts if (symbol := _symbol(part))]
        if len(found) == len(parts):
            return found
    return []


@functools.lru_cache(maxsize=1024)
def parse_unit(text: str | None) -> Unit | None:
    """None for what is not such a unit. All that follows a slash divides, as in kg/m2s."""
    if not text or len(text) > 60 or _FACTOR.sub("", plain := _plain(text)):
        return None
    factors: list[tuple[float, int, int]] = []
    divides, count, group = False, 1.0, 0
    for token in _FACTOR.finditer(plain):
        if token["per"]:
            divides = True
        elif token["number"]:
            count = float(token["number"])
        elif token["open"]:
            group = len(factors)
        elif token["inverse"]:
            factors[group:] = [(size, length, -power) for size, length, power in factors[group:]]
        elif token["word"]:
            if not (symbols := _symbols(token["word"])) or not 1e-12 < count < 1e12:
                return None
            powers = [1] * (len(symbols) - 1) + [int(token["power"] or 1)]
            for (size, length), power in zip(symbols, powers, strict=True):
                factors.append((count * size, length, -abs(power) if divides else power))
                count = 1.0
    times = [(size, power) for size, length, power in factors if not length]
    if count != 1 or len(times) == len(factors) or [power for _, power in times] not in ([], [-1]):
        return None
    return Unit(
        math.prod(size**power for size, length, power in factors if length),
        sum(length * power for _, length, power in factors),
        times[0][0] if times else None,
    )


def has_time(text: str | None) -> bool:
    """Whether a unit is of something in a time, even one that is not understood."""
    if unit := parse_unit(text):
        return unit.seconds is not None
    return bool(re.search(rf"/|\b(?:{PER})\b|-1(?!\d)", _plain(text or "")))


def rain_rate(text: str | None) -> tuple[str, float] | None:
    """For a rate of rain, the unit of its depth, and the seconds in which a rate of 1 brings 1."""
    unit = parse_unit(text)
    if unit is None or unit.length != 1 or unit.seconds is None:
        return None
    return (unit.depth, unit.seconds) if unit.depth else ("mm", unit.seconds * 1e-3 / unit.size)
