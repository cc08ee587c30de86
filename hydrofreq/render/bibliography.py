"""The one list of works that reports and the manual cite. Keys are surname and year."""

import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path


@cache
def works() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def references(keys: Iterable[str]) -> list[str]:
    """In the bibliography's own order, which is by author."""
    wanted = {works()[key] for key in keys}
    return [entry for entry in works().values() if entry in wanted]
