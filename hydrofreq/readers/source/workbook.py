"""One sheet of an xlsx, xls or ods workbook as rows of text."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.readers.cells.numbers import Exact
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.source.grid import Grid, Row, is_data, spread
from hydrofreq.readers.source.limits import check_limit

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Z]+)(\d{1,12})[\"'][^<>]*(?<!/)>")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"-repeated=[\"'](\d{1,12})")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheet(data: bytes, path: str, sheet: str | None) -> tuple[Grid, str]:
    """The named sheet, or the only one with data, and its name."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            _check_archive(data, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_find_sheet(book.sheet_names, sheet, path)]
        sheets = {name: _rows(book.get_sheet_by_name(name), path) for name in names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}). If it is an archive, unpack it; "
            "if it is damaged or has a password, save it again as xlsx or CSV."
        ) from None
    name = _sheet_with_data(sheets, path)
    return Grid(sheets[name], range(1, len(sheets[name]) + 1), None, from_workbook=True), name


def _find_sheet(names: list[str], wanted: str, path: str) -> str:
    for name in names:
        if fold(name) == fold(wanted):
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    listed = list_some([quote(name) for name in names])
    raise InputError(f"{path} has no sheet {quote(wanted)}. Give --sheet one of {listed}.")


def _sheet_with_data(sheets: dict[str, list[Row]], path: str) -> str:
    counts = {
        name: sum(any(map(is_data, row)) for row in spread(rows, 200))
        for name, rows in sheets.items()
    }
    if not any(counts.values()):
        raise InputError(f"{path} holds no numbers. It needs a column of values.")
    # A cover sheet may have a few numbers, but not enough for a record.
    names = [name for name, count in counts.items() if count >= min(5, max(counts.values()))]
    if len(names) > 1:
        listed = list_some([quote(name) for name in names])
        raise InputError(f"{path} has data on several sheets: {listed}. Choose with --sheet NAME.")
    return names[0]


def _rows(sheet: Any, path: str) -> list[Row]:
    if sheet.end is None:
        return []
    _check_extent(path, sheet.end[0] + 1, sheet.end[1] + 1)
    return [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell)
    if isinstance(cell, int | float):
        return Exact(repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).strip()


def _check_archive(data: bytes, path: str) -> None:
    """Refuse before opening: a sheet is held as a full rectangle, however few cells it fills."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_limit(path, "bytes when unpacked", sum(i.file_size for i in archive.infolist()))
        for name in archive.namelist():
            if name == "content.xml":
                _check_ods(archive.read(name), path)
            elif name.endswith(".xml"):
                _check_xlsx(archive.read(name), path)


def _check_xlsx(xml: bytes, path: str) -> None:
    rows, letters = 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = 0
    for letter in max(letters, key=lambda name: (len(name), name), default=b"")[:8]:
        columns = columns * 26 + letter - ord("A") + 1
    _check_extent(path, rows, columns)


def _check_ods(xml: bytes, path: str) -> None:
    row = column = widest = 0
    for part in _ODS_PART.finditer(xml):
        repeat = _ODS_REPEAT.search(part[2])
        count = int(repeat[1]) if repeat else 1
        if part[1] == b"table":
            row = widest = 0
        elif part[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in part[2]:
                widest = max(widest, column)
                _check_extent(path, row, widest)


def _check_extent(path: str, rows: int, columns: int) -> None:
    check_limit(path, "rows", rows)
    check_limit(path, "columns", columns)
    check_limit(path, "cells", rows * columns)
