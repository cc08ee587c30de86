"""The one list of works that reports and the manual cite. Keys are surname and year."""

import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from hydrofreq.core.messages import say


@cache
def works_by_standing() -> dict[str, dict[str, str]]:
    """Those that were read, those checked against a record, and the rest."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def works() -> dict[str, str]:
    return dict(sorted(work for group in works_by_standing().values() for work in group.items()))


def references(keys: Iterable[str]) -> list[str]:
    """In the order of their keys, which is by author."""
    wanted = {works()[key] for key in keys}
    return [_worded(entry) for entry in works().values() if entry in wanted]


def _worded(entry: str) -> str:
    """Only the words that join the authors change with the language; a title never does."""
    authors, bracket, rest = entry.partition(" (")
    first, conjunction, last = authors.rpartition(" and ")
    if last == "others":
        authors = say("{authors} and others", authors=first)
    elif conjunction:
        authors = say("{first} and {second}", first=first, second=last)
    return f"{authors}{bracket}{rest}"
