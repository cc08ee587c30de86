"""ZRXP, the exchange format of KISTERS' WISKI: blocks of keywords, each over a series."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import named, of_quantity, refuse_columns
from hydrofreq.readers.agencies.series import readings_in, series_station
from hydrofreq.readers.cells.column import Text
from hydrofreq.readers.cells.numbers import parse_number
from hydrofreq.readers.cells.units import find_unit, unit_quantity
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.long import long_table
from hydrofreq.readers.layout.table import InputTable, Rows
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import SPACES, Grid, Row
from hydrofreq.readers.source.limits import check_limit

_KEYWORD = re.compile(
    r"(?:^#|[|;]\*[|;])(SANR|SNAME|SWATER|CNAME|CUNIT|RINVAL|LAYOUT|REXCHANGE|TSPATH)([^|;]*)"
)
_SIGNATURE = re.compile(r"^#(?:ZRXP|SSNR|SANR|SNAME|REXCHANGE|TSPATH|TZ).*[|;]\*[|;]", re.MULTILINE)
_USUAL_GAP = "-777"
_PARAMETERS = {"Q": "flow", "W": "level", "S": "level", "SG": "level", "N": "rain", "P": "rain"}


@dataclass
class _Block:
    keywords: dict[str, str] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    long: InputTable | None = None


def read(document: OpenedFile) -> list[Station] | None:
    if document.sheet or not _SIGNATURE.search(document.head[:5000]):
        return None
    refuse_columns(FileMetadata(document, "ZRXP"), marks_too=False)
    blocks = _one_long_block(document) or _blocks(document)
    if not blocks:
        raise InputError(say("{path} has a header but no values under it.", path=document.path))
    names = [_station_of(block) or document.stem for block in blocks]
    if len(set(names)) < len(names):
        # Several series of one station: each is called after its parameter too, or its line.
        names = [f"{n} {b.keywords.get('CNAME', '')}" for n, b in zip(names, blocks, strict=True)]
    if len(set(names)) < len(names):
        names = [f"{n.strip()} ({b.lines[0]})" for n, b in zip(names, blocks, strict=True)]
    return [_station(document, n, b) for n, b in zip(names, blocks, strict=True)]


def _station_of(block: _Block) -> str | None:
    keys = ("SANR", "SNAME", "REXCHANGE", "TSPATH")
    return next((block.keywords[key] for key in keys if key in block.keywords), None)


def _blocks(document: OpenedFile) -> list[_Block]:
    """A block that repeats the keywords of an earlier one continues it."""
    check_limit(document.path, "rows", document.text.count("\n"))
    blocks: dict[frozenset[tuple[str, str]], _Block] = {}
    keywords: dict[str, str] = {}
    block = None
    for number, line in enumerate(document.text.split("\n"), 1):
        if line.startswith("#"):
            if found := {k: v.strip() for k, v in _KEYWORD.findall(line) if v.strip("* ")}:
                keywords, block = found if block else keywords | found, None
        elif cells := line.split(None, 8):
            block = block or blocks.setdefault(frozenset(keywords.items()), _Block(keywords))
            block.rows.append(cells)
            block.lines.append(number)
    return list(blocks.values())


def _one_long_block(document: OpenedFile) -> list[_Block]:
    first = re.search(r"^\d.*", document.text, re.MULTILINE)
    if first is None or document.text.find("#", first.start()) >= 0:
        return []
    block = _blocks(replace(document, text=document.text[: first.end()]))[-1]

    def find(grid: Grid) -> InputTable | None:
        kept = [i for i, row in enumerate(grid.rows) if grid.lines[i] >= block.lines[0] and row]
        rows, header = [grid.rows[i] for i in kept], ("",) * len(block.rows[0])
        table = InputTable(document.path, header, rows, [grid.lines[i] for i in kept], SPACES)
        return table if all(len(row) == len(header) > 1 for row in rows) else None

    block.long = long_table(document, find, SPACES)
    return [block] if block.long else []


def _station(document: OpenedFile, station: str, block: _Block) -> Station:
    keywords = block.keywords
    layout = re.findall(r"\w+", keywords.get("LAYOUT", "timestamp,value").lower())
    if "forecast" in layout or not {"timestamp", "value"} <= set(layout):
        raise InputError(
            say(
                "{path} holds forecasts, or no readings: its LAYOUT is {layout}. Export the "
                "observed series.",
                path=document.path,
                layout=keywords["LAYOUT"],
            )
        )
    time, value = layout.index("timestamp"), layout.index("value")
    wanted = (time, value)
    if block.long and max(wanted) < len(block.long.header):
        columns, lines = [block.long.columns[i] for i in wanted], block.long.lines
    else:
        columns = [Text(["".join(row[i : i + 1]) for row in block.rows]) for i in wanted]
        lines = block.lines
    comma = "," in "".join(columns[1].spellings)
    mark = document.options.decimal or ("," if comma else ".")
    table = InputTable(document.path, ("timestamp", "value"), Rows(columns), lines, None, mark)
    written, parameter = keywords.get("CUNIT"), keywords.get("CNAME")
    unit = (written and find_unit(written)) or written
    name = ", ".join(keywords[key] for key in ("SNAME", "SWATER") if key in keywords)
    origin = FileMetadata(document, "ZRXP", unit=unit, column=parameter, inferred=named(name))
    stated = parameter and (_PARAMETERS.get(parameter) or heading(parameter).quantity)
    origin = of_quantity(origin, stated or unit_quantity(unit))
    origin, readings = readings_in(origin, table, 0, 1)
    gap = parse_number(keywords.get("RINVAL", _USUAL_GAP), ".")
    readings.values[readings.values == gap] = np.nan
    return series_station(origin, station, readings)
