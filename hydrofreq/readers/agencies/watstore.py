"""USGS WATSTORE cards, the fixed-column input of PeakFQ (Flynn et al. 2006, appendix B)."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.readers.agencies.facts import refuse_columns
from hydrofreq.readers.agencies.usgs import peak_stations, usgs_origin
from hydrofreq.readers.cells.numbers import is_number, parse_number
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Row
from hydrofreq.readers.source.limits import check_limit

_PEAK_CARD = re.compile(r"^3[\w. -]{14} [12]\d{3}[ \d]{4}[ \d.]{7}|^3\d{15}[12]\d{3}[ \d]{4}", re.M)
_LAYOUT = "USGS WATSTORE"
_CARD_TYPES = "3NHIZY24*"
# A peak's year, month, flow, codes and "highest since".
_PEAK_FIELDS = ((16, 20), (20, 22), (24, 31), (31, 43), (55, 59))
# The stage at the peak and the year's highest, by their names in NWIS.
_STAGES = {"gage_ht": slice(43, 51), "ag_gage_ht": slice(67, 75)}
# The I card's eight-column fields, from column 17.
_OPTIONS = (
    "regional skew",
    "historic period",
    "high threshold",
    "low threshold",
    "gage base",
    "regional skew standard error",
)


@dataclass(frozen=True)
class ICard:
    """A station's I card. A field left blank is None; `options` are its letters, in order."""

    regional_skew: float | None
    historic_period: float | None
    high_threshold: float | None
    low_threshold: float | None
    gage_base: float | None
    regional_skew_se: float | None
    first_year: int | None
    last_year: int | None
    options: str


def i_card(record: Record) -> ICard:
    """The I card that came with a record, all blank if none did. The reader applies none of it."""
    facts = record.source.inferred if record.source and record.source.layout == _LAYOUT else {}

    def number(name: str) -> float | None:
        if name not in facts:
            return None
        value = parse_number(facts[name], ".")
        if value is None:
            raise InputError(
                say(
                    "{record}: {text} on the I card is not a number. Each of its fields has fixed "
                    "columns: correct the card, or remove it.",
                    record=record.label,
                    text=quote(facts[name]),
                )
            )
        return None if math.isnan(value) else value

    skew, period, high, low, base, error = map(number, _OPTIONS)
    first, last = (int(number(name) or 0) or None for name in ("begin year", "end year"))
    options = facts.get("station options", "").replace(" ", "").upper()
    return ICard(skew, period, high, low, base, error, first, last, options)


def read(document: OpenedFile) -> list[Station] | None:
    if not _is_watstore(document):
        return None
    origin = usgs_origin(document, _LAYOUT)
    refuse_columns(origin)
    check_limit(document.path, "rows", document.text.count("\n"))
    peaks: dict[int, Row] = {}
    stages: set[str] = set()
    facts: dict[str, dict[str, str]] = {}
    for number, card in enumerate(document.text.split("\n"), 1):
        if not card.strip() or card[0] in "#*":
            continue
        kind, site = card[0], card[1:16].strip()
        if kind not in _CARD_TYPES:
            raise InputError(
                say(
                    "{path}, line {number}: {text} is not a WATSTORE card, whose first column is "
                    "one of {kinds}. Correct or remove the line.",
                    path=document.path,
                    number=number,
                    text=quote(card),
                    kinds=" ".join(_CARD_TYPES),
                )
            )
        if kind == "3":
            peaks[number] = (site, *(card[start:end].strip() for start, end in _PEAK_FIELDS))
            stages.update(name for name, at in _STAGES.items() if is_number(card[at].strip()))
        elif kind == "N":
            facts.setdefault(site, {})["name"] = card[16:64].strip()
        elif kind == "I":
            facts.setdefault(site, {}).update(_options(card))
    origin = origin.passing_over(columns=tuple(name for name in _STAGES if name in stages))
    return peak_stations(origin, peaks, facts)


def _is_watstore(document: OpenedFile) -> bool:
    if document.sheet or not _PEAK_CARD.search(document.head[:20_000]):
        return False
    cards = [line for line in document.head.split("\n")[:50] if line.strip() and line[0] != "#"]
    return sum(card[0] in _CARD_TYPES for card in cards) >= 0.8 * len(cards)


def _options(card: str) -> dict[str, str]:
    fields = {name: card[16 + 8 * i : 24 + 8 * i] for i, name in enumerate(_OPTIONS)}
    fields |= {"station options": card[64:69], "begin year": card[70:74], "end year": card[74:78]}
    return {name: text.strip() for name, text in fields.items() if text.strip()}
