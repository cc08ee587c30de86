"""What headers mean. The words themselves are in vocabulary.toml."""

from __future__ import annotations

import functools
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.readers.cells.units import ANY_UNIT, unit_quantity
from hydrofreq.readers.cells.units import find_unit as find_unit
from hydrofreq.readers.cells.units import is_unit as is_unit
from hydrofreq.readers.cells.units import without_unit as without_unit
from hydrofreq.readers.cells.words import fold

# Letters that have no accent to drop, as they are typed on other keyboards.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "æ": "ae", "ð": "d"})
_LISTS = ("months", "missing", "trace", "summary", "low", "worked", "sure", "doubtful")
_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def plain(text: str) -> str:
    """Text as the vocabulary is looked up."""
    folded = fold(text)
    return folded if folded.isascii() else folded.translate(_PLAIN_LETTERS)


def _cells(key: str) -> frozenset[str]:
    listed = "|".join(words[key] for words in _LANGUAGES.values() if key in words)
    return frozenset(cell.strip() for cell in plain(listed).split("|"))


_MEANING = {
    word: meaning
    for language in reversed(_LANGUAGES.values())
    for meaning, words in language.items()
    if meaning not in _LISTS
    for word in plain(words).split()
}
_WORDS_BY_LANGUAGE = [
    {word for key in language.keys() - set(_LISTS) for word in plain(language[key]).split()}
    for language in _LANGUAGES.values()
]
MONTHS = {
    name: month
    for language in _LANGUAGES.values()
    for month, names in enumerate(language["months"], 1)
    for name in plain(names).split()
}
MISSING_WORDS, TRACE_WORDS, _SUMMARIES = _cells("missing"), _cells("trace"), _cells("summary")
_LOW_WORDS, _WORKED_WORDS = (set(" ".join(_cells(key)).split()) for key in ("low", "worked"))
_SURE_WORDS = frozenset(" ".join(_cells("sure")).split())
_DOUBTFUL_WORDS = frozenset(" ".join(_cells("doubtful")).split())
_CODE = re.compile(r"[A-Z]{0,3}\d{3,}")
_SPREAD = re.compile(r"std?\.? ?dev\w*|desv[\w. ]*|skew\w*")
_SHORT_PARTS = frozenset(("max", "min", "sea", "avg", "dag", "ars", "air", "id", "nr"))
_GLUED = re.compile(r"(?<![a-z])([a-z]+?)(m\^?3|(?:cfs|cms|cumecs?|mm|cm|ft)(?![a-z]))")
_QUANTITIES = {
    "rain": "rain",
    "flow": "flow",
    "wind": "wind",
    "temperature": "temperature",
    "stage": "level",
}
QUANTITY_WORDS = tuple(_QUANTITIES)
MEASURES = (*QUANTITY_WORDS, "peak", "value", "lesser", "coordinate", "other", "total")
# The min of "5 min" is no minimum, and the h of "24 h" no height.
_DURATION = re.compile(
    r"(?<![a-z\d.])(\d+)[ _-]?(?:min(?:ute|uto)?s?|h(?:ou)?rs?|h|horas?|days?|dias?)\b"
)
_ANY_DURATION = re.compile(
    r"(?<!\d)\d{1,4}[ _-]?(?:min[a-z]*|mn|h|hrs?|ho[u]?r[a-z]*|heures?|std|or[ae]|d|days?|dias?"
    r"|jours?|tage?|giorn[oi])(?![a-z\d])"
)


@dataclass(frozen=True)
class HeaderMeaning:
    """A header taken apart. `named` means that it has words of its own, as a station's has."""

    meanings: frozenset[str]
    unit: str | None
    named: bool

    def means(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)

    def only(self, *meanings: str) -> bool:
        """Whether it means one of these and nothing else."""
        return bool(self.meanings) and not self.named and self.meanings <= set(meanings)

    @property
    def is_flow(self) -> bool:
        return self.means("flow") or unit_quantity(self.unit) == "flow"

    @functools.cached_property
    def quantity(self) -> str | None:
        """What its words, or a unit of flow, say is measured. A depth of rain is rain."""
        if unit_quantity(self.unit) == "flow":
            return "flow"
        if self.means("flow") and self.means("stage") and unit_quantity(self.unit) != "rain":
            return "level"
        return next((name for word, name in _QUANTITIES.items() if self.means(word)), None)


@functools.lru_cache(maxsize=65_536)
def heading(header: str) -> HeaderMeaning:
    if _CODE.fullmatch(header):
        return _shared_meaning(frozenset(), None, True)
    header = header[:200]
    text = _GLUED.sub(_unglue, plain(header))
    unit = find_unit(text)
    # The case of mAOD or ML/d divides no words.
    spaced = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])", " ", header))
    if spaced != text and unit in (None, own := find_unit(spaced)):
        text, unit = spaced, own
    text = _DURATION.sub(r"\1", ANY_UNIT.sub(" ", text))
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", text)) or re.findall(r"\w+", text)
    meanings = {meaning for word in words for meaning in _meanings(word)}
    known = frozenset(meaning for meaning in meanings if meaning and meaning != "filler")
    return _shared_meaning(known, unit, None in meanings)


# Thousands of stations' names mean the same.
_shared_meaning = functools.lru_cache(maxsize=1024)(HeaderMeaning)


def _unglue(match: re.Match[str]) -> str:
    """Qm3s and rainmm, with a space before the unit."""
    measured = ("flow", "peak") if match[2][:2] in ("m3", "m^") else (*QUANTITY_WORDS, "peak")
    known = any(meaning in measured for meaning in _meanings(match[1]))
    return f"{match[1]} {match[2]}" if known else match[0]


def _meanings(word: str) -> list[str | None]:
    """A word's meaning, or those of the known words of which it is wholly made."""
    if word in _MEANING:
        return [_MEANING[word]]
    if not (6 <= len(word) <= 40 and word.isalpha()):
        return [None]
    for cut in range(len(word) - 2, 2, -1):
        first, rest = word[:cut], word[cut:]
        if not _is_part(first):
            continue
        # Germanic compounds may be joined by an s.
        for tail in (rest, rest.removeprefix("s")):
            fits = _is_part(tail) or tail not in _MEANING
            if fits and None not in (others := _meanings(tail)):
                return [_MEANING[first], *others]
    return [None]


def _is_part(word: str) -> bool:
    return word in _MEANING and (len(word) > 3 or word in _SHORT_PARTS)


def quantities_in(text: str) -> set[str]:
    """The quantities that a title names. Its abbreviations may be anything, and do not count."""
    words = {word for word in re.findall(r"[^\W\d_]+", plain(text)) if len(word) > 3}
    found = (HeaderMeaning(frozenset(filter(None, _meanings(word))), None, False) for word in words)
    return {each.quantity for each in found if each.quantity}


def names_a_variable(header: str) -> bool:
    """Whether a header is of something else that is measured, such as snow, and not worked out."""
    words = re.findall(r"[^\W_]+", plain(header))
    return heading(header).only("other") and _WORKED_WORDS.isdisjoint(words)


def names_a_duration(header: str) -> bool:
    return bool(_ANY_DURATION.search(plain(header)))


def may_be_a_place(header: str) -> bool:
    """Whether a header is one capitalised word that is known, but could also name a station."""
    word = without_unit(header)
    if not (len(word) > 2 and word.isalpha() and word[0].isupper()):
        return False
    return not heading(word).named and plain(word) not in _SURE_WORDS


def share_a_language(one: str, other: str) -> bool:
    return any({plain(one), plain(other)} <= words for words in _WORDS_BY_LANGUAGE)


def names_minima(header: str) -> bool:
    """Whether a header is of low flows."""
    return not _LOW_WORDS.isdisjoint(re.findall(r"[a-z]+", plain(header)))


def is_doubtful(cell: str) -> bool:
    """Whether a flag says that its value is not to be trusted."""
    words = re.findall(r"[^\W_]+", plain(cell))
    return not _DOUBTFUL_WORDS.isdisjoint(words) and not {"not", "no", "non"} & set(words)


def is_summary(cell: str) -> bool:
    """Whether a cell labels a row of statistics, such as a total."""
    label = plain(cell).rstrip(".:")
    return label in _SUMMARIES or bool(_SPREAD.fullmatch(label))


def month_number(cell: str) -> int | None:
    return MONTHS.get(plain(without_unit(cell)).rstrip("."))
