"""The language that people read, and the gettext catalogues that hold each one's sentences."""

from __future__ import annotations

import json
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
    token = _chosen.set(_known(language) if language else current_language())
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

    forms = parse_po((CATALOGUES / f"{language}.po").read_text(encoding="utf-8"))
    rule = re.search(r"plural=([^;]+)", forms.pop("")[0])
    return Catalogue(forms, gettext.c2py(rule[1] if rule else "n != 1"))


def parse_po(text: str) -> dict[str, list[str]]:
    """Entries that are empty or marked fuzzy are left out, as gettext leaves them."""
    forms = {}
    for entry in re.split(r"\n\s*\n", text):
        fields = [
            (keyword, "".join(map(json.loads, lines.strip().splitlines())))
            for keyword, lines in re.findall(r'(?m)^(msg\w+)(?:\[\d\])? ((?:".*"\n?)+)', entry)
        ]
        translations = [words for keyword, words in fields if keyword == "msgstr"]
        if translations and all(translations) and not re.search(r"(?m)^#,.*fuzzy", entry):
            forms[dict(fields)["msgid"]] = translations
    return forms
