"""Random records written in random dialects and workbook formats read back as themselves."""

import contextlib
import csv
import datetime
import io

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq.core.errors import InputError

HEADERS = [
    ("Station", "Year", "Peak flow"),
    ("ESTACIÓN", "AÑO", "GASTO MÁXIMO"),
    ("posto", "ano", "vazão"),
    ("Station", "Année", "Débit"),
]
YEAR_SPELLINGS = [
    str,
    lambda year: f"{year}-{(year + 1) % 100:02}",
    lambda year: f"{year}/{year + 1}",
    lambda year: f"{year}-01-01",
    lambda year: f"31/12/{year}",
    lambda year: f"7-Mar-{year}",
]
NAMES = ["007", "12", "La Peña", "São João", "NA", "Río 3, alto", "1950"]
floods = st.lists(st.integers(0, 9_000_000).map(lambda n: n / 100), min_size=5, max_size=20)


@st.composite
def saved_records(draw):
    def choose(*choices):
        return draw(st.sampled_from(choices))

    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True))
    records = {name: dict(enumerate(draw(floods), draw(st.integers(1850, 2000)))) for name in names}
    shape = choose("long", "wide") if len(names) > 1 else choose("long", "single", "bare")
    decimal, grouping = choose((".", ""), (",", ""), (".", ","), (",", "."), (",", "\u00a0"))
    year, gap = choose(*YEAR_SPELLINGS), choose("", "NA", "NULO", "-999", "-9999")

    def number(value):
        return gap if value is None else f"{value:,.2f}".translate({44: grouping, 46: decimal})

    header = list(choose(*HEADERS))
    if shape == "wide":
        years = sorted({y for record in records.values() for y in record})
        header = [header[1], *names]
        rows = [[year(y), *(number(records[name].get(y)) for name in names)] for y in years]
    else:
        rows = [
            [name, year(y), number(record.get(y))]
            for name, record in records.items()
            for y in [*record, max(record) + 1]
        ]
    if shape in ("single", "bare"):
        header, rows = header[1:], [row[1:] for row in rows]
        records = {"river": records[names[0]]}
    rows = rows[:: choose(1, -1)]
    rows.insert(draw(st.integers(0, len(rows))), choose([], [""] * len(header)))
    units = choose([], [[""] * (len(header) - 1) + ["m³/s"]])
    rows = rows if shape == "bare" else [header, *units, *rows]
    title = choose([], [["Annual floods, 1950 to 2020"], []], [["Gauge 12"], ["Area: 530 km2"]])
    notes = choose([], [[], ["Source: yearbook of 1999"]], [["* estimated"]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=choose(",", ";", "\t"),
        lineterminator=choose("\n", "\r\n", "\r"),
        quoting=choose(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(title + rows + notes)
    encoding = choose("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")
    return text.getvalue().encode(encoding), records


@settings(max_examples=200)
@given(saved_records())
def test_any_dialect_reads_as_the_record_that_was_written(read_all, case):
    content, records = case
    found = {s.station: dict(zip(s.years, s.values, strict=True)) for s in read_all(content)}
    assert found == records


CELLS = ["year", "date", "q", "station", "lower", "upper", "month", "unit", "A", "", "NA", "#", '"']
CELLS += ["1961", "1962", "1961-62", "2000-01-01", "01/02/2000", "1", "2.5", "1,453", "-1", "inf"]


@settings(max_examples=200)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6), st.sampled_from(",;\t "))
def test_a_jumble_is_read_or_refused_and_never_crashes(read_all, rows, delimiter):
    with contextlib.suppress(InputError):
        assert read_all("\n".join(delimiter.join(row) for row in rows))


def workbook(sheets, kind="xlsx"):
    content = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.save(content)
    else:
        with pd.ExcelWriter(content, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return content.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_with_a_cover_sheet_and_numbers_stored_as_text(read, kind):
    rows = [["A title"], [], ["", "Año", "Gasto"], ["", 1961, 1.453], ["", "1962", "974,25"]]
    record = read(workbook({"Notes": [["Read me"]], "Data": rows}, kind))
    assert (record.years.tolist(), record.values.tolist()) == ([1961, 1962], [1.453, 974.25])
    assert record.source.inferred["sheet"] == "Data"


def test_several_sheets_need_a_choice(read, refusal):
    rows = [["date", "q"], [datetime.date(1961, 1, 1), 3], [datetime.datetime(1962, 5, 1, 9), 4]]
    content = workbook({"Alta": [[1], [2]], "Baja": rows})
    assert "'Alta', 'Baja'. Choose with --sheet" in refusal(content)
    assert read(content, sheet="baja").years.tolist() == [1961, 1962]
    assert "no sheet 'x'" in refusal(content, sheet="x")


def test_all_sheets(read_all, refusal):
    years, alta, baja = range(1981, 1991), [3.5, 9.5] * 5, [7.5, 2.5] * 5

    def rows(years, values):
        return [["year", "flow"], *map(list, zip(years, values, strict=False))]

    content = workbook({"Alta": rows(years, alta), "Baja": rows(years, baja)})
    assert "--sheet all" in refusal(content)
    found = read_all(content, sheet="all")
    assert [(one.station, one.values.tolist()) for one in found] == [("Alta", alta), ("Baja", baja)]
    content = workbook({"1981-1985": rows(years[:5], alta), "1986-1990": rows(years[5:], alta[5:])})
    assert read_all(content)[0].values.tolist() == alta
