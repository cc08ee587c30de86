"""The sheets of data in an xlsx, xls or ods workbook, as rows of cells."""

from __future__ import annotations

import datetime
import io
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.readers.cells.numbers import Exact
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.grid import Grid, is_data, spread
from hydrofreq.readers.source.isolated import Crashed, in_own_process
from hydrofreq.readers.source.repair import (
    ANY_SHEET,
    UNCALCULATED,
    Repaired,
    cell_name,
    repair_archive,
    repair_xls,
)

Rows = list[list[str]]
Loaded = tuple[dict[str, Rows], set[str], list[str]]
"""The sheets that were read, the names of the hidden ones, and those of the sheets not read."""

_ZIP = b"PK\x03\x04"
# A cover sheet may have a few numbers, but not enough for a record.
_FEWEST_ROWS = 5
_FEWEST_ROWS_OF_ALL = 2
# Calamine ends the whole process if it runs out of memory. A workbook is allowed this much, and so
# much more for each byte of its content; one that may need more is opened in a process of its own.
_SAFE_BYTES = 500_000_000
_BYTES_PER_BYTE = 30
_SECONDS = 600
_DAYS_FROM_1900_TO_1904 = 1462
# Smaller numbers under a heading of dates are years, and larger ones are YYYYMMDD.
_DAY_NUMBERS = (2400, 100_000)


@dataclass(frozen=True, eq=False)
class Workbook:
    """`passed_over` names the other sheets, except those known to be empty."""

    sheets: dict[str, Grid]
    passed_over: tuple[str, ...]
    facts: dict[str, str]
    warnings: tuple[Notice, ...]


def read_workbook(data: bytes, path: str, options: ReadOptions, every: bool) -> Workbook:
    """The named sheet, or else the visible ones with data: if `every`, however short."""
    with _damage_explained(path):
        repaired = repair_archive(data, path) if data.startswith(_ZIP) else repair_xls(data)
    sheets, hidden, unread = _load_safely(repaired, path, options.sheet, every)
    counts = {
        name: sum(any(map(_holds_value, row)) for row in spread(rows, 200))
        for name, rows in sheets.items()
    }
    names = _sheets_with_data(counts, hidden, path, _FEWEST_ROWS_OF_ALL if every else _FEWEST_ROWS)
    facts = {}
    if unused := [quote(name) for name in sheets if name in hidden and counts[name]]:
        facts["hidden sheets not used"] = list_some(unused)
    warnings = _hidden_sheet_warnings(counts, hidden, names[0])
    for name in names:
        if repaired.from_1904:
            _count_days_from_1900(sheets[name], options.year_column)
        strays = repaired.strays.get(name, repaired.strays.get(ANY_SHEET, []))
        warnings += _stray_cell_warnings(strays)
        if repaired.uncalculated:
            where = path if len(names) == 1 else f"{path} ({name})"
            may_mislead = len(names) == 1 and options.value_column is None
            warnings += _formula_warnings(sheets[name], where, may_mislead)
    grids = {
        name: Grid(list(sheets[name]), range(1, len(sheets[name]) + 1), None, from_workbook=True)
        for name in names
    }
    others = (*(name for name, rows in sheets.items() if rows and name not in grids), *unread)
    return Workbook(grids, others, facts, tuple(dict.fromkeys(warnings)))


def _load_safely(repaired: Repaired, path: str, wanted: str | None, every: bool) -> Loaded:
    memory = _SAFE_BYTES + _BYTES_PER_BYTE * repaired.size
    if repaired.most_memory <= memory and _is_free(int(repaired.most_memory)):
        return _load(repaired, path, wanted, every)
    try:
        return cast(
            Loaded, in_own_process(_SECONDS, _load, repaired, path, wanted, every, memory=memory)
        )
    except Crashed:
        raise InputError(
            say(
                "{path} is too large: its cells need more memory than is free, or than the limit "
                "of {most:,} MB for a workbook of its size. Clear any stray cells and long texts, "
                "or save the table as CSV.",
                path=path,
                most=memory // 1_000_000,
            )
        ) from None


def _is_free(size: int) -> bool:
    try:
        np.empty(size, np.uint8)  # Reserved and never touched, which costs nothing.
    except MemoryError:
        return False
    return True


def _load(repaired: Repaired, path: str, wanted: str | None, every: bool) -> Loaded:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _damage_explained(path):
        book = CalamineWorkbook.from_filelike(io.BytesIO(repaired.data))
        names = book.sheet_names
        hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
        # A sheet that is really called "all" is meant.
        if wanted is not None and (not every or fold(wanted) in map(fold, names)):
            names, hidden = [_find_sheet(names, wanted, path)], set()
        sheets = {name: _rows(book.get_sheet_by_name(name), repaired) for name in names}
        return sheets, hidden, [name for name in book.sheet_names if name not in sheets]


@contextmanager
def _damage_explained(path: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise InputError(
            say(
                "{path} cannot be opened as a workbook ({reason}). If it is damaged or has a "
                "password, save it again as xlsx or CSV.",
                path=path,
                reason=str(error),
            )
        ) from None


def _holds_value(cell: str) -> bool:
    return cell == UNCALCULATED or is_data(cell)


def _find_sheet(names: list[str], wanted: str, path: str) -> str:
    for name in names:
        if fold(name) == fold(wanted):
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(
        say(
            "{path} has no sheet {name}. Give [[--sheet]] one of {names}.",
            path=path,
            name=quote(wanted),
            names=list_some([quote(name) for name in names]),
        )
    )


def _sheets_with_data(
    counts: dict[str, int], hidden: set[str], path: str, fewest: int
) -> list[str]:
    if not any(counts.values()):
        raise InputError(say("{path} holds no numbers. It needs a column of values.", path=path))
    visible = {name: count for name, count in counts.items() if count and name not in hidden}
    if not visible:
        raise InputError(
            say(
                "{path} has numbers only on hidden sheets: {names}. To read one, give "
                "[[--sheet NAME]].",
                path=path,
                names=list_some([quote(name) for name, count in counts.items() if count]),
            )
        )
    enough = min(fewest, max(visible.values()))
    return [name for name, count in visible.items() if count >= enough]


def _hidden_sheet_warnings(counts: dict[str, int], hidden: set[str], read: str) -> list[Notice]:
    fuller = [name for name in counts if name in hidden and counts[name] >= _FEWEST_ROWS]
    if not fuller or counts[read] >= _FEWEST_ROWS:
        return []
    message = say(
        "The visible sheet {sheet} was read, but a hidden one has more rows: {names}. To read it, "
        "give [[--sheet NAME]].",
        sheet=quote(read),
        names=list_some([quote(name) for name in fuller]),
    )
    return [Notice("hidden-sheet", message)]


def _stray_cell_warnings(cells: list[str]) -> list[Notice]:
    message = say(
        "Cells far from the table were left out: {cells}. Clear them, or move them into it.",
        cells=list_some(cells),
    )
    return [Notice("stray-cells", message)] if cells else []


def _formula_warnings(rows: Rows, path: str, may_mislead: bool) -> list[Notice]:
    cells = [(i, j) for i, row in enumerate(rows) for j, c in enumerate(row) if c == UNCALCULATED]
    if not cells:
        return []
    message = say(
        "{path} has formulas whose results were never saved: {cells}. Open it in a spreadsheet, "
        "recalculate it and save it.",
        path=path,
        cells=list_some([cell_name(*cell) for cell in cells], 4),
    )
    # A whole column of them may be the one that is wanted, and another would be read in its place.
    if may_mislead and max(Counter(j for _, j in cells).values()) >= _FEWEST_ROWS:
        raise InputError(message)
    return [Notice("uncalculated-formulas", message)]


def _count_days_from_1900(rows: Rows, named: str | None) -> None:
    """Move the day numbers that are not formatted as dates to the usual epoch."""
    dated = {int(named) - 1} if named and named.isdecimal() else set()
    for row in rows:
        for j, cell in enumerate(row):
            if isinstance(cell, Exact):
                if j in dated and _DAY_NUMBERS[0] < float(cell) < _DAY_NUMBERS[1]:
                    row[j] = _text(float(cell) + _DAYS_FROM_1900_TO_1904)
            elif cell and not cell[0].isdecimal() and _heads_dates(cell, named):
                dated.add(j)


def _heads_dates(cell: str, named: str | None) -> bool:
    meaning = heading(cell)
    return fold(cell) == fold(named or "") or meaning.only("date", "time", "day")


def _rows(sheet: Any, repaired: Repaired) -> Rows:
    if sheet.end is None:
        return []
    cells = sheet.to_python(skip_empty_area=False)
    for (i, j), error in repaired.errors.items():
        if i < len(cells) and j < len(cells[i]) and isinstance(cells[i][j], bool):
            cells[i][j] = error
    # In place, so that a sheet is never held twice.
    for row in cells:
        if row.count("") < len(row):
            row[:] = [_text(cell) for cell in row]
    return cast(Rows, cells)


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell)
    if isinstance(cell, int | float):
        return Exact(repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).strip()
