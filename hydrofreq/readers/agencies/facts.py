"""Facts from the lines above an agency's table."""

from __future__ import annotations

import re

from hydrofreq.readers.document import Document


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
