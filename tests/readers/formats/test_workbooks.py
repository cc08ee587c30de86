"""What a workbook can hide: errors, formulas without results, sheets, its epoch and far cells."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from format_samples import codes, zipped
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from hydrofreq.readers import ReadOptions
from hydrofreq.readers.source.document import open_document
from hydrofreq.readers.source.limits import LIMITS

ROWS = [("year", "flow"), *((1971 + i, 200.5 + 7 * i) for i in range(8))]


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def xlsx(rows=ROWS, **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for name, value in cells.items():
        book.active[name] = value
    return book


def xls(rows=ROWS):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    return book


def ods(rows, last):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    lines = ["".join(map(cell, row)) for row in rows] + [cell(1979) + last]
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:spreadsheet><table:table table:name="Data">{table}'
            "</table:table></office:spreadsheet>",
        }
    )


@pytest.mark.parametrize(("error", "code"), [("#DIV/0!", 7), ("#REF!", 23), ("#VALUE!", 15)])
def test_an_error_is_refused_as_it_is_in_text(refusal, error, code):
    assert f"row 4: '{error}' in 'flow'" in refusal(saved(xlsx(B4=error)))
    book = xls()
    book.get_sheet(0).row(3).set_cell_error(1, code)
    assert f"row 4: '{error}' in 'flow'" in refusal(saved(book))
    cell = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        f'office:string-value="" calcext:value-type="error">'
        f"<text:p>{error}</text:p></table:table-cell>"
    )
    assert f"row 10: '{error}' in 'flow'" in refusal(ods(ROWS, cell))


def test_not_available_is_missing_and_an_error_elsewhere_is_harmless(read):
    assert read(saved(xlsx(B4="#N/A", C1="note", C3="#REF!"))).n == 7


def test_a_formula_without_a_result_is_never_a_gap(read, refusal):
    assert "row 4: '#FORMULA_NEVER_CALCULATED!'" in refusal(saved(xlsx(B4="=B3*2")))
    assert "row 10: '#FORMULA" in refusal(ods(ROWS, '<table:table-cell table:formula="of:=1"/>'))
    total = read(saved(xlsx(A10="Total", B10="=SUM(B2:B9)")))
    assert (total.n, "uncalculated-formulas" in codes(total)) == (8, True)


def test_a_column_of_such_formulas_is_not_passed_over(read, refusal):
    rows = [("year", "stage", "flow"), *((year, h, "=B2*9") for year, h in ROWS[1:])]
    assert "C2, C3, C4, C5 and 4 more" in refusal(saved(xlsx(rows)))
    assert read(saved(xlsx(rows)), value_column="stage").n == 8


@pytest.mark.parametrize("result", [0, 415.5])
def test_a_zero_that_stands_in_for_a_result(read, refusal, result):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
        sheet.write_formula("B4", "=B3*2+0.5", None, result)
    if result:
        assert read(content.getvalue()).values[2] == result
    else:
        assert "row 4: '#FORMULA" in refusal(content.getvalue())


def with_hidden(rows, state="hidden"):
    book = xlsx(rows)
    old = book.create_sheet("old")
    for year in range(1901, 1931):
        old.append((year, 5.5))
    old.sheet_state = state
    return saved(book)


def test_a_hidden_sheet_is_read_only_when_named(read, refusal):
    for state in ("hidden", "veryHidden"):
        record = read(with_hidden(ROWS, state))
        assert (record.n, codes(record)) == (8, set())
    short = read(with_hidden(ROWS[:4]))
    assert (short.n, codes(short)) == (3, {"hidden-sheet"})
    assert "only on hidden sheets: 'old'" in refusal(with_hidden([("A cover",)]))
    assert read(with_hidden(ROWS), sheet="old").n == 30


def test_day_numbers_count_from_the_workbooks_own_epoch(read):
    days = [datetime.date(1971 + i, 1, 1) for i in range(5)]
    numbers = [((day - datetime.date(1904, 1, 1)).days, 30_000 + day.year) for day in days]
    new, old = xlsx([("date", "flow"), *numbers]), xls([("date", "flow"), *numbers])
    formatted = xlsx([("date", "flow"), *((day, 30_000 + day.year) for day in days)])
    new.epoch = formatted.epoch = CALENDAR_MAC_1904
    old.dates_1904 = True
    for book in (new, old, formatted):
        record = read(saved(book))
        assert record.years.tolist() == [1971, 1972, 1973, 1974, 1975]
        assert (record.values - record.years == 30_000).all()


@pytest.mark.parametrize("cell", ["XFD1048576", "B900000", "XFD2"])
def test_a_stray_cell_is_named_and_the_table_is_read(read, cell):
    record = read(saved(xlsx(**{cell: 7})))
    assert (record.n, codes(record)) == (8, {"stray-cells"})
    assert cell in record.warnings[0].message


def test_several_stray_cells_cost_nothing(read):
    record = read(saved(xlsx(**{f"WQK{3501 + i}": 1 for i in range(6)})))
    assert (record.n, codes(record)) == (8, {"stray-cells"})


def test_cells_that_are_only_said_to_be_repeated_are_counted(refusal):
    cell = '<table:table-cell table:number-columns-repeated="{}" office:value-type="float" '
    assert "too large" in refusal(ods(ROWS, cell.format(10**9) + 'office:value="1"/>'))


def test_a_long_text_in_many_cells_is_refused_before_it_fills_the_memory(refusal):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, ["long " * 6000] * 20_000)
    assert "limit of" in refusal(content.getvalue())


def test_sheets_that_are_not_read_are_named(read, write):
    book = xlsx()
    book.create_sheet("Notes").append(["Typed in", 1999])
    book.create_sheet("Empty")
    assert read(saved(book)).passed_over.sheets == ("Notes",)
    book["Notes"].append(["Checked in", 2001])
    document = open_document(write(saved(book)), ReadOptions(sheet="all"))
    assert (list(document.sheets), document.passed_over.sheets) == (["Sheet", "Notes"], ())


def test_workbooks_that_are_refused(monkeypatch, refusal):
    far = {f"WQK{3501 + i}": 1 for i in range(30)}
    assert "as far as cell WQK3530" in refusal(saved(xlsx(**far)))
    assert "cannot be opened" in refusal(saved(xlsx())[:500])
    assert "cannot be opened" in refusal(zipped({"xl/workbook.xml": "<"}, zipfile.ZIP_STORED))
    monkeypatch.setitem(LIMITS, "bytes when unpacked", 1000)
    assert "when unpacked" in refusal(saved(xlsx()))


def test_an_option_for_another_kind_of_file_is_not_ignored_in_silence(read):
    assert codes(read("year,flow\n1961,3\n1962,4\n", sheet="x")) == {"option-ignored"}
    assert codes(read(saved(xlsx()), encoding="cp1250")) == {"option-ignored"}
