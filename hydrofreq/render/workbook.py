"""A result as an Excel workbook. Numbers are numbers, and text is never a formula or a link."""

from __future__ import annotations

import io
import json
import math
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from hydrofreq.core.rows import Row
from hydrofreq.render.data import plain
from hydrofreq.render.document import printable

_MOST_ROWS = 1_048_575
_WIDEST_COLUMN, _ROWS_MEASURED = 70, 200
# A workbook must say when it was made; a fixed time keeps its bytes the same.
_NO_DATE = datetime(2000, 1, 1, tzinfo=UTC)


def _cell(value: Any) -> Any:
    value = plain(value)
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    return printable(value) if isinstance(value, str) else value


def _shown_width(value: Any) -> int:
    return 11 if isinstance(value, float) and math.isfinite(value) else len(str(value or ""))


def _add_sheet(book: Any, name: str, rows: Sequence[Row]) -> None:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8f0f9"})
    for part, first in enumerate(range(0, len(rows), _MOST_ROWS)):
        sheet = book.add_worksheet(f"{name} {part + 1}" if part else str(name))
        cells = [
            [_cell(row.get(key)) for key in columns] for row in rows[first : first + _MOST_ROWS]
        ]
        for index, column in enumerate(zip(columns, *cells[:_ROWS_MEASURED], strict=True)):
            sheet.set_column(index, index, min(_WIDEST_COLUMN, max(map(_shown_width, column)) + 3))
        sheet.write_row(0, 0, list(map(printable, columns)), header)
        for index, values in enumerate(cells, 1):
            sheet.write_row(index, 0, values)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(cells), len(columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    return sheet.write_string(row, column, text, *style)


def to_workbook(sheets: Iterable[tuple[str, Iterable[Row]]]) -> bytes:
    """Each sheet is a name and its rows. One without rows is left out."""
    import xlsxwriter

    class Book(xlsxwriter.Workbook):
        def add_worksheet(self, name: str) -> Any:
            # Left alone, XlsxWriter takes text such as =1 or {=1} for a formula.
            sheet = super().add_worksheet(name)
            sheet.add_write_handler(str, _write_text)
            return sheet

    content = io.BytesIO()
    with Book(content, {"in_memory": True}) as book:
        book.set_properties({"created": _NO_DATE})
        for name, rows in sheets:
            _add_sheet(book, name, list(rows))
    return content.getvalue()
