"""The language that people read, and the gettext catalogues that hold each one's sentences."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hydrofreq.core.errors import OptionError

CATALOGUES = Path(__file__).parent.parent / "locale"
SOURCE_LANGUAGE = "en"

_FIELD = re.compile(r'(?:(msg\w+)(?:\[\d+\])?\s*)?"(.*)"')
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}

_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def languages() -> list[str]:
    return [SOURCE_LANGUAGE, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


@cache
def _known(name: str) -> str:
    """es, ES and es_MX.UTF-8 are all Spanish."""
    code = re.split(r"[-_.]", name.strip().lower())[0]
    if code != SOURCE_LANGUAGE and code not in languages():
        # Left untranslated: there is no language to translate it to.
        raise OptionError(f"there is no language {name!r}; choose from {', '.join(languages())}")
    return code


def current_language() -> str:
    return _chosen.get() or _known(os.environ.get("HYDROFREQ_LANG") or SOURCE_LANGUAGE)


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Show messages in this language. None leaves the choice as it is."""
    code = _known(language) if language else current_language()
    catalogue(code)  # a broken one is refused now, and not while its own error is being worded
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


@dataclass(frozen=True)
class Catalogue:
    """Each English sentence's translations: one, or one for each plural form."""

    forms: dict[str, list[str]]
    plural_form: Callable[[int], int]


@cache
def catalogue(language: str) -> Catalogue:
    """A .po file is read as it is, so that a new language needs no compiling."""
    if language == SOURCE_LANGUAGE:
        return Catalogue({}, lambda count: int(count != 1))
    import gettext

    path = CATALOGUES / f"{language}.po"
    try:
        forms = parse_po(path.read_text(encoding="utf-8-sig"))
        rule = re.search(r"plural=([^;]+)", forms.pop("", [""])[0])
        return Catalogue(forms, gettext.c2py(rule[1] if rule else "n != 1"))
    except ValueError as error:
        raise OptionError(f"cannot read {path}: {error}; save it as a UTF-8 .po file") from None


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text)


def parse_po(text: str) -> dict[str, list[str]]:
    """Entries that are empty or marked fuzzy are left out, as gettext leaves them.

    The header, whose English is "", counts even if it is fuzzy.
    """
    entries: list[list[list[str]]] = []
    fuzzy: set[int] = set()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#,") and "fuzzy" in line:
            fuzzy.add(len(entries))
        elif line.startswith("#~"):
            fuzzy.discard(len(entries))  # the flag was an obsolete entry's
        if not line or line.startswith(("#", "msgctxt")):
            continue
        field = _FIELD.fullmatch(line)
        if field and field[1] == "msgid":
            entries.append([])
        if not (field and entries):
            raise ValueError(f"line {number} is no part of an entry")
        if field[1]:
            entries[-1].append([field[1], ""])
        entries[-1][-1][1] += _unquoted(field[2])
    forms = {}
    for index, ((_, english), *fields) in enumerate(entries):
        translations = [words for keyword, words in fields if keyword == "msgstr"]
        if translations and all(translations) and not (english and index in fuzzy):
            forms[english] = translations
    return forms
