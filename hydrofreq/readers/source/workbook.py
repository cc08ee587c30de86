"""One sheet of an xlsx, xls or ods workbook as rows of text."""

from __future__ import annotations

import datetime
import io
from collections import Counter
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.readers.cells.numbers import Exact
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.grid import Grid, is_data, spread
from hydrofreq.readers.source.repair import (
    ANY_SHEET,
    UNCALCULATED,
    Repaired,
    cell_name,
    check_extent,
    repair_archive,
    repair_xls,
)

Rows = list[list[str]]

_ZIP = b"PK\x03\x04"
# A cover sheet may have a few numbers, but not enough for a record.
_FEWEST_ROWS = 5
_DAYS_FROM_1900_TO_1904 = 1462
# Smaller numbers under a heading of dates are years, and larger ones are YYYYMMDD.
_DAY_NUMBERS = (2400, 100_000)


def read_sheet(
    data: bytes, path: str, options: ReadOptions
) -> tuple[Grid, dict[str, str], tuple[Notice, ...]]:
    """The named sheet, or the only visible one with data; what was decided; and doubts."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        repaired = repair_archive(data, path) if data.startswith(_ZIP) else repair_xls(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(repaired.data))
        names = book.sheet_names
        hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
        if options.sheet is not None:
            names, hidden = [_find_sheet(names, options.sheet, path)], set()
        sheets = {name: _rows(book.get_sheet_by_name(name), repaired, path) for name in names}
    except (InputError, KeyboardInterrupt):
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
    counts = {
        name: sum(any(map(_holds_value, row)) for row in spread(rows, 200))
        for name, rows in sheets.items()
    }
    name = _sheet_with_data(counts, hidden, path)
    rows, facts = sheets[name], {"sheet": name}
    if unused := [quote(other) for other in names if other in hidden and counts[other]]:
        facts["hidden sheets not used"] = list_some(unused)
    if repaired.from_1904:
        _count_days_from_1900(rows, options.year_column)
    warnings = [
        *_hidden_sheet_warnings(counts, hidden, name),
        *_stray_cell_warnings(repaired.strays.get(name, repaired.strays.get(ANY_SHEET, []))),
        *(_formula_warnings(rows, path, options) if repaired.uncalculated else ()),
    ]
    grid = Grid(list(rows), range(1, len(rows) + 1), None, from_workbook=True)
    return grid, facts, tuple(warnings)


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


def _sheet_with_data(counts: dict[str, int], hidden: set[str], path: str) -> str:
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
    enough = min(_FEWEST_ROWS, max(visible.values()))
    names = [name for name, count in visible.items() if count >= enough]
    if len(names) > 1:
        raise InputError(
            say(
                "{path} has data on several sheets: {names}. Choose with [[--sheet NAME]].",
                path=path,
                names=list_some([quote(name) for name in names]),
            )
        )
    return names[0]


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


def _formula_warnings(rows: Rows, path: str, options: ReadOptions) -> list[Notice]:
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
    if options.value_column is None and max(Counter(j for _, j in cells).values()) >= _FEWEST_ROWS:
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


def _rows(sheet: Any, repaired: Repaired, path: str) -> Rows:
    if sheet.end is None:
        return []
    check_extent(path, sheet.end[0] + 1, sheet.end[1] + 1)
    cells = sheet.to_python(skip_empty_area=False)
    for (i, j), error in repaired.errors.items():
        if i < len(cells) and j < len(cells[i]) and isinstance(cells[i][j], bool):
            cells[i][j] = error
    return [row if row.count("") == len(row) else [_text(c) for c in row] for row in cells]


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell)
    if isinstance(cell, int | float):
        return Exact(repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).strip()
