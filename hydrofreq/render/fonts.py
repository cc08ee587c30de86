"""Fonts for names in scripts that the figures' own font lacks."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from hydrofreq.core.messages import Notice, say

if TYPE_CHECKING:
    from matplotlib.artist import Artist

WARNING_CODES = {"missing-font": "No installed font has some characters of a name in a figure."}


def _letters_of(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    with suppress(OSError, RuntimeError):
        font = FT2Font(path)
        if font.scalable:
            return frozenset(font.get_charmap())
    return frozenset()


@cache
def _usual_letters() -> frozenset[int]:
    from matplotlib import font_manager

    return _letters_of(font_manager.findfont("DejaVu Sans")) | {ord("\n")}


@cache
def _installed() -> list[tuple[str, frozenset[int]]]:
    """Looked up afresh, as Matplotlib's own list misses fonts installed after it. Plain first."""
    from matplotlib import font_manager

    def fancy(path: str) -> tuple[bool, str]:
        return any(word in path.lower() for word in ("bold", "italic", "oblique", "serif")), path

    return [(path, _letters_of(path)) for path in sorted(font_manager.findSystemFonts(), key=fancy)]


@cache
def _family_with(letter: str) -> str | None:
    from matplotlib import font_manager

    for path, letters in _installed():
        if ord(letter) in letters:
            font_manager.fontManager.addfont(path)
            return font_manager.FontProperties(fname=path).get_name()
    return None


def use_fallback_fonts(drawing: Artist) -> list[Notice]:
    """Give each text the installed fonts that it needs; warn of characters that none has."""
    from matplotlib.text import Text

    missing: dict[str, None] = {}
    for text in drawing.findobj(Text):
        words = text.get_text()
        if words.isascii():
            continue
        found = {one: _family_with(one) for one in words if ord(one) not in _usual_letters()}
        missing |= {letter: None for letter, family in found.items() if family is None}
        if families := dict.fromkeys(filter(None, found.values())):
            text.set_fontfamily([*text.get_fontfamily(), *families])
    if not missing:
        return []
    message = say(
        "No installed font has the characters {letters}, so the figure shows boxes for them. "
        "Install a font for that script, such as one of the Noto family.",
        letters="".join(missing)[:20],
    )
    return [Notice("missing-font", message)]
