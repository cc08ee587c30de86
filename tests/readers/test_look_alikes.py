"""Tables that resemble another kind of table. Every record here is invented."""

import pandas as pd
import pytest

from hydrofreq.methods.counts.reader import read_counts
from hydrofreq.readers import ReadOptions


def codes(record):
    return [notice.code for notice in record.warnings]


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def three_columns(header, third=(35, 77, 41)):
    rows = zip((1961, 1962, 1963), (100, 300, 200), (50, 40, 260), third, strict=True)
    return "\n".join([f"year,{header}", *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "header",
    [
        *(f"Alta,{name},Baja" for name in ("Rio", "Max", "Total", "Nivel", "Media", "Valor")),
        "Rio,Alta,Baja",
        "Alta,Baja,Río",
        "Max,Alta,Baja",
        "Alta,Baja,Max",
    ],
)
def test_a_station_named_by_a_header_word_is_kept(read_all, header):
    stations = read_all(three_columns(header))
    assert [record.station for record in stations] == header.split(",")
    assert stations[1].values.tolist() == [50, 40, 260]


def test_a_total_is_no_station(read_all):
    stations = read_all(three_columns("Alta,Total,Baja", third=(-50, -260, 60)))
    assert [record.station for record in stations] == ["Alta", "Baja"]


@pytest.mark.parametrize(
    ("header", "third", "values"),
    [
        ("Spring,Autumn,Max", (100, 300, 260), [100, 300, 260]),
        ("Peak,Weibull,Gringorten", (1, 5, 3), [100, 300, 200]),
        ("Pet,Discharge,Peti", (1, 5, 3), [50, 40, 260]),
    ],
)
def test_one_series_among_unknown_columns_stays_one(read, header, third, values):
    assert read(three_columns(header, third)).values.tolist() == values


@pytest.mark.parametrize("flow", ["gasto_max", "gasto"])
def test_the_month_of_a_flood_is_not_the_flood(read, flow):
    header = f"ano,mes_gasto_max,dia_gasto_max,hora_gasto_max,{flow},lect_gasto_max"
    record = read(f"{header}\n1961,9,30,6,410,3.1\n1962,8,2,18,95,1.7")
    assert by_year(record) == {1961: 410, 1962: 95}


def test_a_list_of_stations_is_refused(refusal, data):
    assert "list of stations" in refusal((data / "sites.csv").read_bytes())


def test_a_list_of_floods_on_one_line(read):
    assert read("410, 95.5, 300, 128, 77").values.tolist() == [410, 95.5, 300, 128, 77]


def test_a_few_dry_years_do_not_turn_thousands_into_decimals(read, refusal):
    record = read('year,q\n1961,"18,000"\n1962,95\n1963,"7,630"\n1964,"5,840"\n1965,60')
    assert record.values.tolist() == [18000, 95, 7630, 5840, 60]
    assert codes(record) == ["number-format"]
    assert "--decimal" in refusal("year;q\n1961;18.000\n1962;95\n1963;7.630\n1964;5.840\n1965;60")


@pytest.mark.parametrize("mark", ["*", " **", "†", " E", " e", " (e)", " B"])
@pytest.mark.parametrize("layout", ["year;q\n1961;1,5{0}\n1962;4\n1963;7{0}", "1.5{0}\n4\n7{0}"])
def test_a_marked_value_is_read_with_a_warning(read, layout, mark):
    record = read(layout.format(mark))
    assert (record.values.tolist(), codes(record)) == ([1.5, 4, 7], ["number-format"])
    assert repr(f"7{mark}") in record.warnings[0].message


@pytest.mark.parametrize("cell", ["5E", "5 K", "<5", "5(1)", "5?"])
def test_a_mark_that_may_change_the_value_is_refused(refusal, cell):
    assert f"line 3: {cell!r}" in refusal(f"year,q\n1961,3\n1962,{cell}\n1963,4")


@pytest.mark.parametrize("start", ["q\n1961,3 m3/s", "q (m3/s)\n1961,3"])
def test_a_cell_in_another_unit_is_refused(refusal, start):
    assert "line 3: '140 cfs'" in refusal(f"year,{start}\n1962,140 cfs\n1963,4 m3/s")


def test_days_that_a_spreadsheet_put_in_the_year_of_typing(read):
    record = read("año,fecha,q\n1961,2023-08-30,3\n1962,2023-08-29,4\n1963,2023-08-31,5")
    assert (by_year(record), codes(record)) == ({1961: 3, 1962: 4, 1963: 5}, [])


def test_only_the_marked_station_is_warned_of(read_all):
    assert [codes(r) for r in read_all("year,A,B\n1961,3,4*\n1962,5,6")] == [[], ["number-format"]]


def test_a_marked_count_is_warned_of(write):
    tally = read_counts(write("year,floods\n1961,3*\n1962,0"), ReadOptions())
    assert codes(tally) == ["number-format"]


@pytest.mark.parametrize("header", ["year,q\n", "Año hidrológico,caudal\n", ""])
@pytest.mark.parametrize("years", [range(1961, 1965), range(1995, 2004), range(1912, 1990)])
def test_two_digit_spans_keep_their_order(read, header, years):
    rows = [f"{year % 100:02}-{(year + 1) % 100:02},{year / 2}" for year in years]
    record = read(header + "\n".join(rows))
    assert by_year(record) == {year: year / 2 for year in years}
    assert codes(record) == ["two-digit-years"]


@pytest.mark.parametrize(("header", "spelling"), [("day", "%j"), ("month,day", "%m,%d")])
def test_days_down_the_page_and_years_across(read, header, spelling):
    rows = [f"{header},2001,2002,2003,2004,2005"]
    for day in pd.date_range("2001-01-01", "2001-12-31"):
        rows.append(f"{day:{spelling}},1,2,{day.day_of_year},4,5")
    assert by_year(read("\n".join(rows))) == {2001: 1, 2002: 2, 2003: 365, 2004: 4, 2005: 5}


def test_dates_with_weekdays(read):
    record = read("date\tq\nSunday, January 1, 1961\t3\nFriday, March 2, 1962\t4")
    assert by_year(record) == {1961: 3, 1962: 4}
