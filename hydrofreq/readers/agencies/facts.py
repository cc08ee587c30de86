"""What the agencies' readers share: facts from the lines above a table, and rows set aside."""

from __future__ import annotations

import re
from collections.abc import Iterable

from hydrofreq.core.record import Omission
from hydrofreq.readers.layout.table import Table
from hydrofreq.readers.records.origin import Origin
from hydrofreq.readers.source.document import Document

OCTOBER = 10


def stated(document: Document, key: str) -> str | None:
    """What follows `key`, a regular expression, and a separator at the start of a line."""
    pattern = rf'^[#\s",]{{0,20}}(?:{key})[ "]{{0,20}}[:;,\t](.*)$'
    match = re.search(pattern, document.head[:20_000], re.MULTILINE | re.IGNORECASE)
    return (match[1].strip(' \t";,') or None) if match else None


def mentions(document: Document, pattern: str) -> bool:
    """Whether a line near the start matches. The pattern is lower-case and has no accents."""
    return bool(re.search(pattern, document.folded_head, re.MULTILINE))


def named(name: str | None) -> dict[str, str]:
    return {"name": name} if name else {}


def of_levels(origin: Origin) -> Origin:
    return origin.warning("stage-values", "The values are water levels, not discharges.")


def omitting_others(origin: Origin, table: Table, kept: Iterable[int], reason: str) -> Origin:
    """The origin, with one omission that stands for all the rows not kept."""
    others = set(range(len(table.rows))).difference(kept)
    if not others:
        return origin
    reason += f" ({len(others):,} from here on)"
    return origin.omitting([Omission(table.place(min(others)), reason)])
