"""A workbook's bytes, changed so that calamine shows what it would otherwise hide.

Calamine gives an error such as #DIV/0!, and a formula with no saved result, as an empty cell. It
also holds a sheet as a full rectangle, however few cells are filled.
"""

from __future__ import annotations

import html
import io
import math
import re
import zipfile
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.core.arrays import Integers, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.source.limits import LIMITS, check_limit

UNCALCULATED = "#FORMULA_NEVER_CALCULATED!"
ANY_SHEET = ""

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Z]+)(\d{1,12})[\"'][^<>]*(?<!/)>")
_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>(?:\s[^<>]*)?)(?<!/)>"
    rb"(?P<content>(?:[^<]*+<(?!/?(?P=prefix)c[\s>]))*+[^<]*+)</(?P=prefix)c>"
)
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?:>|\s(?![^<>]*\br=))")
_SHARED_TEXT_END = re.compile(rb"</(?:\w+:)?si>")
_ODS_SPACES = re.compile(rb"text:c=[\"']\d{4}")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_SUSPECT = re.compile(rb"<f[\s/>]|:f[\s/>]|t=[\"']e[\"']")
_RESULT = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?(?<!/)>([^<]*)")
_FROM_1904 = re.compile(rb"date1904=[\"'](?:1|true)|<table:null-date[^<>]*[\"']1904-01-01")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"-repeated=[\"'](\d{1,12})")
_ODS_FORMULA = re.compile(rb"<table:table-cell(\s[^<>]*?\btable:formula=[^<>]*?)(/?)>")

# BIFF8 records BOOLERR and FORMULA that hold an error, and DATE1904 ([MS-XLS] 2.4).
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(...\x00)..([\x00\x07\x0f\x17\x1d\x24\x2a])(\x01)"
    rb"|\x06\x00..(...\x00)..(\x02)\x00([\x00\x07\x0f\x17\x1d\x24\x2a])\x00\x00\x00\xff\xff",
    re.DOTALL,
)
# NUMBER, RK, LABELSST, BOOLERR and MULRK, each with its row and column; and the type of BLANK.
_XLS_CELL = re.compile(
    rb"(?:\x03\x02\x0e|\x7e\x02\x0a|\xfd\x00\x0a|\x05\x02\x08|\xbd\x00[^\x00])\x00(...\x00)",
    re.DOTALL,
)
_XLS_SHEET, _XLS_TEXT = b"\x09\x08\x10\x00\x00\x06\x10\x00", b"\xfd\x00\x0a\x00"
_XLS_BLANK = b"\x01\x02"
_XLS_FROM_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00(?:\x0e|\xda|\xb7)")
_XLS_ERRORS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?",
    0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip

# A stray cell is one of a few that lie this many empty rows or columns beyond all the others.
_FAR_ROWS, _FAR_COLUMNS = 10_000, 200
_MOST_STRAYS, _STRAYS_ALWAYS_FEW = 100, 4
# A workbook's rectangles may hold this many cells, and this many more for each that is filled.
_FREE_CELLS, _CELLS_PER_FILLED = 4_000_000, 30
_BYTES_PER_CELL, _BYTES_PER_FILLED = 40, 100
_LONGEST_XLS_TEXT = 100_000
_PIECE = 1 << 22


@dataclass(eq=False)
class Repaired:
    """`strays` names the cells removed from each sheet. `errors` are those of an xls file, by row
    and column; they now read as true or false.

    `size` is the file's when unpacked. `cells` counts those of the sheets' rectangles, `filled`
    those that hold something, and `text_bytes` is the most that their texts can take.
    """

    data: bytes
    size: int
    from_1904: bool = False
    uncalculated: bool = False
    strays: dict[str, list[str]] = field(default_factory=dict)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    cells: int = 0
    filled: int = 0
    text_bytes: float = 0

    @property
    def most_memory(self) -> float:
        return _BYTES_PER_CELL * self.cells + _BYTES_PER_FILLED * self.filled + self.text_bytes

    def add_sheet(self, path: str, rows: int, columns: int, filled: int) -> None:
        """Count a sheet, and refuse the workbook if it is mostly empty space or past a limit."""
        self.cells += rows * columns
        self.filled += filled
        most = min(LIMITS["cells"], _FREE_CELLS + _CELLS_PER_FILLED * self.filled)
        if rows > LIMITS["rows"] or columns > LIMITS["columns"] or self.cells > most:
            raise InputError(
                say(
                    "{path} is too large: a sheet reaches as far as cell {cell}. Clear any stray "
                    "cells out there, or keep only the stations and columns that you need.",
                    path=path,
                    cell=cell_name(rows - 1, columns - 1),
                )
            )


def cell_name(row: int, column: int) -> str:
    """A1 for row 0 and column 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def repair_xls(data: bytes) -> Repaired:
    patched, errors = bytearray(data), {}
    for record in _XLS_ERROR.finditer(data):
        place, code, kind = (1, 2, 3) if record[1] else (4, 6, 5)
        row, column = np.frombuffer(record[place], "<u2").tolist()
        errors[row, column] = _XLS_ERRORS[record[code][0]]
        patched[record.start(code)] = 1
        patched[record.start(kind)] -= 1
    records = list(_XLS_CELL.finditer(data))
    rows, columns = np.frombuffer(b"".join(r[1] for r in records), "<u2").reshape(-1, 2).T
    strays = _xls_strays(records, rows, columns)
    for record in strays:
        patched[record.start() : record.start() + 2] = _XLS_BLANK
    names = [cell_name(*np.frombuffer(record[1], "<u2").tolist()) for record in strays]
    repaired = Repaired(bytes(patched), len(data), bool(_XLS_FROM_1904.search(data)))
    repaired.strays, repaired.errors = {ANY_SHEET: names}, errors
    kept = ~np.isin([one.start() for one in records], [one.start() for one in strays])
    # Which sheet a cell is on is not known here, so each is taken to be as large as any can be.
    repaired.cells = max(1, data.count(_XLS_SHEET)) * (int(rows[kept].max(initial=0)) + 1) * 256
    repaired.text_bytes = data.count(_XLS_TEXT) * min(len(data), _LONGEST_XLS_TEXT)
    return repaired


def _xls_strays(
    records: list[re.Match[bytes]], rows: Integers, columns: Integers
) -> list[re.Match[bytes]]:
    """The few cells so far down that, with the columns in use, they would fill the memory."""
    if not records:
        return []
    far = _beyond_gap(rows.astype(np.int64), _FAR_ROWS)
    # A run of numbers is a row of the table, or other bytes that happen to look like one.
    single = np.array([record[0][0] != 0xBD for record in records])
    if not far.any() or columns[single].max(initial=0) < 30:
        return []
    return [records[i] for i in np.flatnonzero(far & single)]


def repair_archive(data: bytes, path: str) -> Repaired:
    """An xlsx or ods file. One that would fill the memory is refused."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        check_limit(path, "bytes when unpacked", size)
        check_limit(path, "files", len(archive.infolist()))
        parts = {name: archive.read(name) for name in archive.namelist()}
    book = parts.get("xl/workbook.xml") or parts.get("content.xml", b"")
    repaired = Repaired(data, size, bool(_FROM_1904.search(book)))
    repaired.text_bytes = _most_shared_text(parts) if book else math.inf
    changed = {}
    for name, xml in parts.items():
        if name == "content.xml":
            _measure_ods(repaired, xml, path)
            changed[name] = _ODS_FORMULA.sub(_ods_formula_shown, xml)
        elif name.endswith(".xml"):
            xml, strays = _without_strays(repaired, xml, path)
            if strays:
                repaired.strays[_sheet_name(parts, name)] = strays
            changed[name] = _with_errors_as_text(xml, b"fullCalcOnLoad" in book)
    changed = {name: xml for name, xml in changed.items() if xml != parts[name]}
    if changed:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, xml in (parts | changed).items():
                archive.writestr(name, xml)
        repaired.data = packed.getvalue()
        repaired.uncalculated = any(UNCALCULATED.encode() in xml for xml in changed.values())
    return repaired


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"[\s:]" + name + rb"=([\"'])(.*?)\1", tag)
    return found[2] if found else b""


def _sheet_name(parts: dict[str, bytes], part: str) -> str:
    links = re.findall(rb"<[^<>]*>", parts.get("xl/_rels/workbook.xml.rels", b""))
    ending = part.removeprefix("xl/").encode()
    keys = [_attribute(tag, b"Id") for tag in links if _attribute(tag, b"Target").endswith(ending)]
    sheets = re.findall(rb"<(?:\w+:)?sheet\s[^<>]*>", parts.get("xl/workbook.xml", b""))
    name = next((_attribute(tag, b"name") for tag in sheets if _attribute(tag, b"id") in keys), b"")
    return html.unescape(name.decode("utf-8", "replace"))


def _most_shared_text(parts: dict[str, bytes]) -> int:
    """A text that is stored once is copied into each cell that shows it."""
    shared = b"".join(xml for name, xml in parts.items() if "sharedstrings" in name.lower())
    ends = np.fromiter((end.start() for end in _SHARED_TEXT_END.finditer(shared)), np.int64)
    uses = sum(xml.count(b'"s"') + xml.count(b"'s'") for xml in parts.values())
    return uses * int(np.diff(ends, prepend=0).max(initial=0))


def _without_strays(repaired: Repaired, xml: bytes, path: str) -> tuple[bytes, list[str]]:
    if b"sheetData" in xml and _UNPLACED_CELL.search(xml):
        repaired.text_bytes = math.inf
    rows, columns = _filled_cells(xml)
    if not len(rows):
        return xml, []
    far = _beyond_gap(rows, _FAR_ROWS) | _beyond_gap(columns, _FAR_COLUMNS)
    strays = [cell_name(int(rows[i]) - 1, int(columns[i]) - 1) for i in np.flatnonzero(far)]
    if strays:
        places = {name.encode() for name in strays}
        xml = _CELL.sub(lambda c: b"" if _attribute(c["attributes"], b"r") in places else c[0], xml)
        rows, columns = _filled_cells(xml)
    repaired.add_sheet(path, int(rows.max(initial=0)), int(columns.max(initial=0)), len(rows))
    return xml, strays


def _filled_cells(xml: bytes) -> tuple[Integers, Integers]:
    """Their rows and columns, from 1. The sheet is searched in pieces, which end between tags."""
    rows, columns, start = [np.empty(0, np.int64)], [np.empty(0, np.int64)], 0
    while start < len(xml):
        end = xml.find(b">", start + _PIECE) + 1 or len(xml)
        cells = _FILLED_CELL.findall(xml, start, end)
        numbers = {letters: _column_number(letters) for letters in {cell[0] for cell in cells}}
        rows.append(np.array([int(cell[1]) for cell in cells], np.int64))
        columns.append(np.array([numbers[cell[0]] for cell in cells], np.int64))
        start = end
    return np.concatenate(rows), np.concatenate(columns)


def _column_number(letters: bytes) -> int:
    return sum(26**power * (letter - ord("@")) for power, letter in enumerate(letters[:8][::-1]))


def _beyond_gap(positions: Integers, gap: int) -> Mask:
    few = min(_MOST_STRAYS, max(_STRAYS_ALWAYS_FEW, len(positions) // 4))
    last = np.sort(positions)[-few - 1 :]
    jumps = np.flatnonzero(np.diff(last) > gap)
    return positions > last[jumps[0] if len(jumps) else -1]


def _with_errors_as_text(xml: bytes, calculated_on_opening: bool) -> bytes:
    if not _SUSPECT.search(xml):
        return xml
    # Some programs save 0 as the result of every formula, and leave the rest to the spreadsheet.
    formulas = (cell[0] for cell in _CELL.finditer(xml) if _FORMULA.search(cell[0]))
    placeholders = calculated_on_opening and all(_result(cell) in (b"0", b"") for cell in formulas)

    def shown(cell: re.Match[bytes]) -> bytes:
        kind, result = _attribute(cell["attributes"], b"t"), _result(cell[0])
        blank = not result and kind not in (b"str", b"inlineStr")
        if kind == b"e":
            text = result or b"#VALUE!"
        elif (blank or (placeholders and result)) and _FORMULA.search(cell[0]):
            text = UNCALCULATED.encode()
        else:
            return cell[0]
        place = _attribute(cell["attributes"], b"r")
        opening = b'<~c r="%s" t="str">' % place if place else b'<~c t="str">'
        return (opening + b"<~v>%s</~v></~c>" % text).replace(b"~", cell["prefix"])

    return _CELL.sub(shown, xml)


def _result(cell: bytes) -> bytes:
    found = _RESULT.search(cell)
    return found[1] if found else b""


def _ods_formula_shown(cell: re.Match[bytes]) -> bytes:
    """An error's text is in the cell's paragraph, which an empty or zero value would override."""
    kept = b"".join(re.findall(rb"\stable:number-columns-repeated=[\"']\d+[\"']", cell[1]))
    opening = b'<table:table-cell%s office:value-type="string"' % kept
    if b'value-type="error"' in cell[1]:
        return opening + cell[2] + b">"
    if cell[2] and b"value" not in cell[1]:
        return opening + b' office:string-value="%s"/>' % UNCALCULATED.encode()
    return cell[0]


def _measure_ods(repaired: Repaired, xml: bytes, path: str) -> None:
    """A cell or a row may be written once, with the number of times that it is repeated."""
    if _ODS_SPACES.search(xml):
        repaired.text_bytes = math.inf
    row = column = height = last_row = last_column = filled = copies = 0
    start = 0
    for part in _ODS_PART.finditer(xml):
        repaired.text_bytes += copies * (part.start() - start)
        start, copies = part.start(), 0
        repeat = _ODS_REPEAT.search(part[2])
        count = int(repeat[1]) if repeat else 1
        if part[1] == b"table":
            repaired.add_sheet(path, last_row, last_column, filled)
            row = last_row = last_column = filled = 0
        elif part[1] == b"table-row":
            row, column, height = row + count, 0, count
        else:
            column += count
            if b"value" in part[2] or b"formula" in part[2]:
                copies = count * height
                last_row, last_column, filled = row, max(last_column, column), filled + copies
    repaired.text_bytes += copies * (len(xml) - start)
    repaired.add_sheet(path, last_row, last_column, filled)
