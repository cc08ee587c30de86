"""Results for programs: JSON and CSV."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from hydrofreq import __version__
from hydrofreq.core.rows import Row
from hydrofreq.core.windows import Duration, Season
from hydrofreq.render.document import printable

SCHEMA = 1
_FORMULA_STARTS = ("=", "+", "-", "@")
_INDENTED_DEPTH = 4
_PIECES_PER_WRITE = 2000
_MOST_IN_MEMORY = 16_000_000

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


def _in_lots(pieces: Iterable[str]) -> Iterator[str]:
    pieces = iter(pieces)
    while lot := "".join(islice(pieces, _PIECES_PER_WRITE)):
        yield lot


def json_pieces(command: str, settings: Row, payload: Row) -> Iterator[str]:
    """A payload may hold a generator in place of a long list, which is then never held whole."""
    head = {"schema": SCHEMA, "command": command, "version": __version__, "settings": settings}
    return _in_lots(chain(_pieces(head | payload, 0), "\n"))


def geojson_pieces(features: Iterable[Row]) -> Iterator[str]:
    collection = {"type": "FeatureCollection", "features": iter(features)}
    return _in_lots(chain(_pieces(collection, 0), "\n"))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run these as formulas; its own mark for text is the apostrophe.
        guard = "'" if value.lstrip().startswith(_FORMULA_STARTS) else ""
        return guard + printable(value)
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else None
    return str(value).lower() if isinstance(value, bool) else value


def _write_rows(rows: Iterable[Row], stream: IO[str]) -> tuple[list[str], list[int]]:
    """Returns the columns, and how many of them were known as each line was written."""
    writer = csv.writer(stream, lineterminator="\n")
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
    return list(columns), widths


def csv_pieces(rows: Iterable[Row]) -> Iterator[str]:
    """Columns are in the order in which they first appear; a row may leave some out.

    The header is known only after the last row, so a long table waits in a temporary file.
    """
    with SpooledTemporaryFile(_MOST_IN_MEMORY, "w+", encoding="utf-8", newline="\n") as body:
        columns, widths = _write_rows(rows, body)
        header = io.StringIO()
        csv.writer(header, lineterminator="\n").writerow(map(_cell, columns))
        yield header.getvalue()
        body.seek(0)
        yield from _in_lots(
            line if width == len(columns) else line[:-1] + "," * (len(columns) - width) + "\n"
            for line, width in zip(body, widths, strict=True)
        )
