"""Results for programs: JSON and CSV."""

import csv
import json
import math
from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import Any

from hydrofreq import __version__
from hydrofreq.core.windows import Duration, Season
from hydrofreq.render.document import printable

SCHEMA = 1
_FORMULA_STARTS = ("=", "+", "-", "@")
_INDENTED_DEPTH = 4

_encode = json.JSONEncoder(allow_nan=False).encode


def plain(value: Any) -> Any:
    """JSON's own types throughout, with null for NaN and infinity."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Duration | Season):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _one_line(value: Any) -> str:
    try:
        return _encode(value)
    except (TypeError, ValueError):
        return _encode(plain(value))


def _pieces(value: Any, depth: int) -> Iterator[str]:
    """Indented down to the list of a station's fits, then a line for each.

    That keeps a region's file readable line by line, and leaves the bulk to the fast encoder.
    """
    is_mapping = isinstance(value, dict)
    if isinstance(value, Iterator):
        items: Iterable[Any] = value
    elif isinstance(value, dict | list | tuple) and depth < _INDENTED_DEPTH:
        items = value.values() if isinstance(value, dict) else value
        if not any(isinstance(item, dict | list | tuple | Iterator) for item in items):
            yield _one_line(value)
            return
    else:
        yield _one_line(value)
        return
    indent, separator = "\n" + "  " * (depth + 1), ""
    keys = iter(value) if is_mapping else None
    yield "{" if is_mapping else "["
    for item in items:
        yield separator + indent + (f"{_encode(str(next(keys)))}: " if keys else "")
        yield from _pieces(item, depth + 1)
        separator = ","
    yield indent[:-2] + ("}" if is_mapping else "]")


def to_json(command: str, settings: dict[str, Any], payload: dict[str, Any]) -> str:
    """A payload may hold a generator in place of a long list."""
    head = {"schema": SCHEMA, "command": command, "version": __version__}
    return "".join(_pieces(head | {"settings": settings} | payload, 0)) + "\n"


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run these as formulas; its own mark for text is the apostrophe.
        guard = "'" if value.lstrip().startswith(_FORMULA_STARTS) else ""
        return guard + printable(value)
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else None
    return str(value).lower() if isinstance(value, bool) else value


def to_csv(rows: Iterable[dict[str, Any]]) -> str:
    """Columns are in the order in which they first appear; a row may leave some out."""
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="")
    columns: dict[str, None] = {}
    widths: list[int] = []
    above: list[Any] = []
    cells: list[Any] = []
    for row in rows:
        if not row.keys() <= columns.keys():
            columns |= dict.fromkeys(row)
            above = cells = [None] * len(columns)
        # Most cells of a tidy table repeat the one above, and need not be written out again.
        values = list(map(row.get, columns))
        cells = [
            cell if value is old else _cell(value)
            for value, old, cell in zip(values, above, cells, strict=True)
        ]
        above = values
        writer.writerow(cells)
        widths.append(len(cells))
    for index, width in enumerate(widths):
        lines[index] += "," * (len(columns) - width)
    writer.writerow(map(_cell, columns))
    header = lines.pop()
    return "\n".join([header, *lines, ""])
