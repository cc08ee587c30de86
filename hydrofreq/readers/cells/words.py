"""Comparing and quoting the words in a file."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from hydrofreq.core.messages import joined, say


def fold(text: str) -> str:
    """Text without case, accents or surplus spaces, for comparing."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def quote(cell: str) -> str:
    """A cell as a message shows it: short, and with control characters made visible."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def list_some(items: Sequence[object], limit: int = 12) -> str:
    """The first few items, and how many more there are."""
    shown = joined(item if isinstance(item, str) else str(item) for item in items[:limit])
    if len(items) <= limit:
        return shown
    return say("{items} and {count:,} more", items=shown, count=len(items) - limit)
