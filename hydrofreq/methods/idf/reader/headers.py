"""The durations and the units of rain that a table's headers name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hydrofreq.core.windows import DAY, HOUR, MINUTE
from hydrofreq.readers.cells.words import fold

SECONDS = {"min": MINUTE, "h": HOUR, "d": DAY}
_TIME_WORDS = {
    "min": r"min(?:s|ut[a-z]*)?|mns?|menit",
    "h": r"h|hrs?|hs|hours?|horas?|heures?|std|stunden?|or[ae]|uur|uren|godz[a-z]*|jam|saat",
    "d": r"d|days?|dias?|j|jours?|tage?|giorn[oi]|gg|dag(?:en)?|dni|hari|gun",
}
_NUMBER = r"(?<![\d.,/])(\d{1,5}(?:[.,]\d+)?)(?:/([1-9]))?"
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d{1,3}):([0-5]\d)(?::00)?(?: ?h)?")
_WORDED = re.compile(rf"{_NUMBER}[ _-]?(?!y|an|mm|cm|in|st|nd|rd|th)([^\W\d_]+)\.?")
_DEPTH = r"mm|cm|inch(?:es)?|pulg(?:adas)?"
_TENTHS = r"(?:0[.,]1|1/10) ?mm|tenths"
_PER = r"[ _]?(?:/|per|por|par|\.)?[ _]?"
_RATES = {
    rf"(?<![a-z])({_DEPTH}|in(?=[ _]?(?:/|per))){_PER}(?:{words})(?:\^?-1)?(?![a-z])": SECONDS[name]
    for name, words in _TIME_WORDS.items()
}
_PER_HECTARE = r"l ?/ ?\(?s ?[/.*·x ] ?ha"
_MM_AN_HOUR_IN_LITRES = 0.36


@dataclass(frozen=True)
class RainUnit:
    """`depth` is mm, cm or in. A rate has `per_hour`, which turns it into that depth an hour."""

    depth: str
    per_hour: float | None = None


def rain_unit(text: str) -> RainUnit | None:
    folded = fold(text)
    if re.search(_PER_HECTARE, folded):
        return RainUnit("mm", _MM_AN_HOUR_IN_LITRES)
    scale = "0.1 " if re.search(_TENTHS, folded) else ""
    for pattern, seconds in _RATES.items():
        if match := re.search(pattern, folded):
            return RainUnit(scale + _spelled(match[1]), HOUR / seconds)
    match = re.search(rf"(?<![a-z])(?:{_DEPTH})(?![a-z])|(?<=[(\[_])in(?=[)\]]|$)|^in$", folded)
    return RainUnit(scale + _spelled(match[0])) if match else None


def _spelled(depth: str) -> str:
    return depth if depth in ("mm", "cm") else "in"


def _without_rain_unit(text: str) -> str:
    return re.sub("|".join([*_RATES, _PER_HECTARE, _TENTHS]), " ", fold(text))


def _without_brackets(text: str) -> str:
    return re.sub(r"[(\[].*?[)\]]", "", _without_rain_unit(text)).strip()


def _value(match: re.Match[str]) -> float:
    return float(match[1].replace(",", ".")) / int(match[2] or 1)


def stated_seconds(text: str) -> int | None:
    """Of 5min, 5', "P 24 h (mm)", 1-day, 1/2 hr, 1h30 or 1:30."""
    folded = _without_rain_unit(text)
    if match := _CLOCK.fullmatch(_without_brackets(text)):
        return int(match[1] or 0) * DAY + int(match[2]) * HOUR + int(match[3]) * MINUTE or None
    if match := re.search(r"(?<![\d.,])(\d\d?) ?h ?([0-5]\d)(?![\d.,])", folded):
        return int(match[1]) * HOUR + int(match[2]) * MINUTE
    for name, words in _TIME_WORDS.items():
        short = "|m|'|’" if name == "min" else ""
        if match := re.search(rf"{_NUMBER}[ _.(\[-]{{0,2}}(?:{words}{short})(?![a-z0-9])", folded):
            return round(_value(match) * SECONDS[name]) or None
    return None


def bare_number(text: str) -> float | None:
    """Of 30, d30, "30 (mm)" or "30 perc": a duration whose unit must be found elsewhere."""
    folded = _without_brackets(text)
    match = re.fullmatch(rf"[a-z]{{0,5}}[ _=]?{_NUMBER}(?:[ _]?(?:{_DEPTH}))?_?", folded)
    match = match or _WORDED.fullmatch(folded)
    return _value(match) or None if match else None


def unknown_word(label: str) -> str:
    """The word after a duration's number, if it is no unit that is known."""
    match = None if stated_seconds(label) else _WORDED.fullmatch(_without_brackets(label))
    return match[3] if match else ""


def looks_like_minutes(labels: Sequence[str]) -> bool:
    """5, 10, 30, 60, 120 are minutes. 1, 2, 6, 12 might be hours or days, and 1 to 12 months."""
    found = [bare_number(label) or 0.5 for label in labels]
    usual = all(one % 5 == 0 and one <= 7 * DAY / MINUTE for one in found)
    usual = usual and not any(map(unknown_word, labels))
    return usual and len(found) > 2 and any(one % 60 == 0 for one in found)


def time_unit(text: str) -> str | None:
    """min, h or d, if a title names just one of them. A lone d is the symbol for duration."""
    folded = re.sub(r"(?<![a-z(\[_])[dj](?![a-z])", " ", _without_rain_unit(text))
    folded = re.sub(r"\d[ -]?[a-z]+", " ", folded)
    found = [
        name
        for name, words in _TIME_WORDS.items()
        if re.search(rf"(?<![a-z])(?:{words})(?![a-z])", folded)
    ]
    return found[0] if len(found) == 1 else None


def are_durations(labels: Sequence[str]) -> bool:
    return all(map(stated_seconds, labels)) or looks_like_minutes(labels)


def closed_up(text: str) -> str:
    """5 min as 5min, so that a header parted by spaces has a word for each column."""
    return re.sub(rf"(?i)(?<=\d) (?=(?:{'|'.join(_TIME_WORDS.values())})\b)", "", text)


def names_depth(text: str) -> bool:
    return bool(re.search(r"depth|amount|altura|lamina|hauteur|hohe", fold(text)))


def names_duration(header: str) -> bool:
    return bool(re.search(r"dura[tc]|duree|dauer|^(?:minut[a-z]*|hours|horas)$", fold(header)))


def names_intensity(text: str) -> bool:
    return bool(re.search(r"intensi|(?<![a-z])rates?(?![a-z])", fold(text)))


def names_return_period(header: str) -> bool:
    pattern = r"return|retorno|retour|recurren|^(?:t|tr|rp|ari|aep)(?![a-z])"
    return bool(re.search(pattern, fold(header)))
