"""USGS WATSTORE cards, the fixed-column input of PeakFQ (Flynn et al. 2006, appendix B)."""

from __future__ import annotations

import re

from hydrofreq.readers.agencies.usgs import PeakRow, peak_stations, usgs_origin
from hydrofreq.readers.cells.words import quote
from hydrofreq.readers.records.origin import Station
from hydrofreq.readers.records.peaks import split_codes
from hydrofreq.readers.source.document import Document
from hydrofreq.readers.source.limits import check_limit

_PEAK_CARD = re.compile(r"^3[\w. -]{14} [12]\d{3}[ \d]{4}[ \d.]{7}|^3\d{15}[12]\d{3}[ \d]{4}", re.M)
_CARD_TYPES = "3NHIZY24*"
# The I card's eight-column fields, from column 17.
_OPTIONS = (
    "regional skew",
    "historic period",
    "high threshold",
    "low threshold",
    "gage base",
    "regional skew standard error",
)


def read(document: Document) -> list[Station] | None:
    if not _is_watstore(document):
        return None
    origin = usgs_origin(document, "USGS WATSTORE")
    check_limit(document.path, "rows", document.text.count("\n"))
    peaks: dict[str, list[PeakRow]] = {}
    facts: dict[str, dict[str, str]] = {}
    for number, card in enumerate(document.text.split("\n"), 1):
        if not card.strip() or card[0] in "#*":
            continue
        kind, site = card[0], card[1:16].strip()
        if kind not in _CARD_TYPES:
            raise origin.error(
                f", line {number}: {quote(card)} is not a WATSTORE card, whose first column is "
                f"one of {' '.join(_CARD_TYPES)}. Correct or remove the line."
            )
        if kind == "3":
            peaks.setdefault(site, []).append(_peak(card, number))
        elif kind == "N":
            facts.setdefault(site, {})["name"] = card[16:64].strip()
        elif kind == "I":
            facts.setdefault(site, {}).update(_options(card))
    return peak_stations(origin, peaks, facts)


def _is_watstore(document: Document) -> bool:
    if document.sheet or not _PEAK_CARD.search(document.head[:20_000]):
        return False
    cards = [line for line in document.head.split("\n")[:50] if line.strip() and line[0] != "#"]
    return sum(card[0] in _CARD_TYPES for card in cards) >= 0.8 * len(cards)


def _peak(card: str, number: int) -> PeakRow:
    year, month, flow, codes, since = (
        card[start:end].strip() for start, end in ((16, 20), (20, 22), (24, 31), (31, 43), (55, 59))
    )
    return PeakRow(f"line {number}", year, month, flow, split_codes(codes), since)


def _options(card: str) -> dict[str, str]:
    fields = {name: card[16 + 8 * i : 24 + 8 * i] for i, name in enumerate(_OPTIONS)}
    fields |= {"station options": card[64:69], "begin year": card[70:74], "end year": card[74:78]}
    return {name: text.strip() for name, text in fields.items() if text.strip()}
