"""Where the header, the dates and the years are found. Every record here is invented."""

import numpy as np
import pandas as pd
import pytest

DAYS = pd.date_range("2003-01-01", "2004-12-31")
DAILY = pd.Series(np.random.default_rng(15).gamma(2, 9, len(DAYS)).round(1), DAYS)
MAXIMA = DAILY.groupby(DAYS.year).max().to_dict()
MONTHLY = DAILY.resample("MS").max()
MONTHS = "Jan Feb Mar Apr Mei Jun Jul Agt Sep Okt Nov Des".split()  # noqa: SIM905


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def codes(record):
    return [notice.code for notice in record.warnings]


def lines(spelling, series=DAILY):
    return "\n".join(f"{time:{spelling}}{value}" for time, value in series.items())


def page(year, above="Tahun {year}"):
    rows = [above.format(year=year), ",".join(["Tgl", *MONTHS])]
    for day in range(1, 32):
        cells = [DAILY.get(f"{year}-{month:02}-{day:02}", "") for month in range(1, 13)]
        rows.append(",".join(map(str, [day, *cells])))
    return "\n".join([*rows, ",".join(["Jumlah", *["999"] * 12]), ""])


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("time,q\n", "%Y%m%d07,"),
        ("time,q\n", "%Y%m%d0730,"),
        ("time,q\n", "%Y%m%dT073000Z,"),
        ("date-hours,q\n", "%d/%m/%Y 6.00,"),
        ("zz,q\n", "%Y%m%d,"),
        ("日付,流量\n", "%Y年%m月%d日,"),
        ("year,month,cc,q\n", "%Y,%m,%d,"),
        ("aa,bb,cc,q\n", "%Y,%m,%d,"),
        ("# date q\n", "%Y-%m-%d\t"),
        ("% date q\n", "%Y-%m-%d "),
        ("date;q\n", "%Y-%m-%d\t"),
        ("year month day hour zz\n", "%Y %m %d 12\t"),
        ("built,date,q\n", "1968-04-15,%Y-%m-%d,"),
        ("site,depth,since\nA,3,1968-04-15\n\nsite,date,q\n", "A,%Y-%m-%d,"),
    ],
)
def test_one_series_in_many_layouts(read, header, spelling):
    assert by_year(read(header + lines(spelling))) == MAXIMA


def test_hours_and_minutes_with_no_header(read):
    hours = DAILY.resample("6h").ffill()
    assert by_year(read(lines("%Y %m %d %H %M ", hours))) == MAXIMA


@pytest.mark.parametrize("spelling", ["%Y%m,", "%b-%y,", "%YM%m,", "%y.%b,"])
def test_months_in_one_cell(read, spelling):
    assert by_year(read("date,q\n" + lines(spelling, MONTHLY))) == MAXIMA


def test_a_year_written_once(read):
    rows = [f"{t.year if t.month == 1 else ''},{t.month},{value}" for t, value in MONTHLY.items()]
    assert by_year(read("\n".join(["year,month,q", *rows]))) == MAXIMA


def test_months_in_any_order_and_under_a_common_word(read):
    matrix = pd.DataFrame(MONTHLY.to_numpy().reshape(2, 12), [2003, 2004], MONTHS)
    record = read(matrix.sort_index(axis=1).add_prefix("rain_").rename_axis("year").to_csv())
    assert (by_year(record), record.year_start) == (MAXIMA, 1)


def test_the_pages_of_a_yearbook(read):
    assert by_year(read(page(2003) + page(2004))) == MAXIMA


def test_a_page_without_its_year_stops_and_the_remedy_reads_it(read, refusal):
    assert "as in Year 1962" in refusal(page(2003) + page(2004, ""))
    assert by_year(read(page(2003) + page(2004, "Year {year}"))) == MAXIMA


def test_dates_across_the_page(read_all):
    text = pd.DataFrame({"Alta": DAILY, "Baja": DAILY + 1}).T.rename_axis("site").to_csv()
    alta, baja = read_all(text.replace(" 00:00:00", ""))
    assert (alta.station, by_year(alta), baja.station) == ("Alta", MAXIMA, "Baja")


def test_hours_across_the_page(read):
    rows = [",".join(["year,month,date", *(f"h{hour}" for hour in range(1, 25))])]
    rows += [f"{t:%Y,%m,%d},{'0,' * 23}{value}" for t, value in DAILY.items()]
    record = read("\n".join(rows))
    assert (by_year(record), str(record.dated.times[23])) == (MAXIMA, "2003-01-01T23:00:00")


def test_unnamed_months_are_known_by_their_total(read):
    months = np.random.default_rng(1).integers(0, 300, (3, 12))
    rows = [",".join(map(str, [1961 + i, *row, sum(row)])) for i, row in enumerate(months)]
    assert read("\n".join(rows)).values.tolist() == months.max(axis=1).tolist()


@pytest.mark.parametrize("back", [0, 1])
def test_a_column_of_water_years_beside_calendar_months(read, back):
    days = pd.date_range("2002-10-01", "2004-09-30")
    rows = [f"{t.year + (t.month > 9) - back},{t.month},{t.day},{t.day * 1.5}" for t in days]
    record = read("\n".join(["year,month,day,q", *rows]))
    assert record.years.tolist() == [2003 - back, 2004 - back]
    assert np.array_equal(record.dated.times, days.to_numpy())


def test_aligned_columns_with_a_gap_under_a_dated_title(read):
    rows = [f"{year}   {year % 7}.5   {year % 9}1.5   {year % 5}2.5" for year in range(1961, 1970)]
    rows[-1] = rows[-1][:7] + "   " + rows[-1][10:]
    record = read("\n".join(["Last updated 01-Dec-2023 10:47", "year  stage  flow   rain", *rows]))
    assert record.values.tolist() == [year % 9 * 10 + 1.5 for year in range(1961, 1970)]


@pytest.mark.parametrize("offset", [0, 0.5])
@pytest.mark.parametrize("header", ["", "year,level\n"])
def test_decimal_years(read, header, offset):
    months = [f"{2003 + (i + offset) / 12:.4f},{value}" for i, value in enumerate(MONTHLY)]
    assert by_year(read(header + "\n".join(months))) == MAXIMA
    places = DAYS.year + (DAYS.day_of_year - 1 + offset) / (365 + DAYS.is_leap_year)
    days = [f"{place:.4f},{value}" for place, value in zip(places, DAILY, strict=True)]
    assert np.array_equal(read(header + "\n".join(days)).dated.times, DAYS.to_numpy())


@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_time(read, scale):
    rows = [f"{int(time.timestamp()) * scale},{value}" for time, value in DAILY.items()]
    assert by_year(read("\n".join(["timestamp,q", *rows]))) == MAXIMA


def test_a_years_maximum_beside_its_days(read):
    rows = [f"{t:%Y-%m-%d},{value},{MAXIMA[t.year]}" for t, value in DAILY.items()]
    assert read("\n".join(["date,flow,max flow", *rows])).column == "flow"


@pytest.mark.parametrize(("cell", "warned"), [("0", False), ("7.5", True)])
def test_a_row_for_31_april_is_left_out(read, cell, warned):
    record = read(f"year,month,day,q\n2003,4,31,{cell}\n" + lines("%Y,%m,%d,"))
    assert (by_year(record), "rows-left-out" in codes(record)) == (MAXIMA, warned)


@pytest.mark.parametrize("spelling", ["%Y.%m", "%Y-%m"])
def test_months_across_the_page(read_all, spelling):
    frame = pd.DataFrame({"Alta": MONTHLY, "Baja": MONTHLY + 1}).set_axis(
        MONTHLY.index.strftime(spelling)
    )
    assert by_year(read_all(frame.T.rename_axis("lake").to_csv())[0]) == MAXIMA


def test_two_places_of_one_name(read_all):
    places = [(f"R{i}", f"Town {i % 59}") for i in range(60)]
    rows = [
        f"{region},{town},{year},{year / 7}" for region, town in places for year in (1961, 1962)
    ]
    assert [record.n for record in read_all("\n".join(["zz,name,year,q", *rows]))] == [2] * 60


def test_columns_headed_by_their_position(read_all):
    text = "lat,46.5,46.5\nlon,7.5,8.5\n" + lines("%Y-%m-%d,%j.5,")
    assert {record.station: by_year(record) for record in read_all(text)}["46.5 8.5"] == MAXIMA


def test_a_running_total_beside_the_rain(read):
    frame = pd.DataFrame({"total rain (mm)": DAILY.cumsum().round(1), "rain (mm)": DAILY})
    assert by_year(read(frame.rename_axis("date").to_csv())) == MAXIMA


def test_one_slip_of_the_decimal_mark(read):
    text = "date;q\n" + lines("%Y-%m-%d;") + "\n2005-01-01;"
    record = read(text + "4,5")
    assert (record.dated.values[-1], "number-format" in codes(record)) == (4.5, True)
    assert "'4,5000' (line 733)" in read(text + "4,5000").warnings[0].message


@pytest.mark.parametrize("header", ["station,year,q\n", ""])
def test_a_station_called_long_keeps_its_first_rows(read, header):
    assert read(header + "Long,1961,3\nLong,1962,4\nLong,1963,5\nLong,1964,2").n == 4


def test_the_buddhist_era(read):
    rows = [f"{t.day}/{t.month}/{t.year + 543},{value}" for t, value in DAILY.items()]
    record = read("\n".join(["date,rain", *rows]))
    assert (by_year(record), codes(record)) == (MAXIMA, ["buddhist-era"])


def test_water_years_are_inferred_from_dated_maxima(read):
    days = [f"{year}-11-20" if year % 3 else f"{year + 1}-02-10" for year in range(1980, 2000)]
    text = "\n".join(["date,q", *(f"{day},{100 + i * i}" for i, day in enumerate(days))])
    record = read(text)
    assert (record.years.tolist(), record.year_start) == (list(range(1980, 2000)), 10)
    assert (codes(record), codes(read(text, year_start=9))) == (["year-start-inferred"], [])


def test_a_trace_is_no_flow(read):
    rows = lines("%Y-%m-%d,").split("\n")
    rows[5] = "2003-01-06,T"
    assert read("\n".join(["date,rain", *rows])).dated.values[5] == 0
    flows = read("\n".join(["date,flow", *rows]))
    assert (len(flows.dated.values), codes(flows)[0]) == (len(rows) - 1, "odd-cells")


def test_a_sum_beside_the_table(read):
    rows = [f"{row}," for row in lines("%Y-%m-%d,").split("\n")]
    rows[0] += "8355.5"
    assert by_year(read("\n".join(["date,zz,", *rows]))) == MAXIMA


def test_months_without_years_stop_and_the_remedy_reads_them(read, refusal):
    assert "Add a column of years" in refusal("month,q\n" + lines("%m,", MONTHLY))
    assert by_year(read("year,month,q\n" + lines("%Y,%m,", MONTHLY))) == MAXIMA


def test_times_that_cannot_be_read_do_not_pass_for_years(refusal):
    assert "is not a date" in refusal("id,time,q\n" + lines("A,{ms: %Y%j000000},", MONTHLY))
    assert "Write whole dates" in refusal("zz,q\n" + lines("%Y_%j,"))
    assert "Add a column of years" in refusal("zz,q\n" + lines("%B,", MONTHLY))


def test_dates_across_the_page_beside_a_position(read_all):
    index = pd.MultiIndex.from_tuples([(7.5, 46.5), (7.5, 47.5), (8.5, 46.5)], names=["lon", "lat"])
    text = pd.DataFrame([DAILY.to_numpy()] * 3, index, DAYS.strftime("%Y-%m-%d")).to_csv()
    assert {record.station: by_year(record) for record in read_all(text)}["7.5 47.5"] == MAXIMA


def test_a_matrix_without_a_header_is_offered_no_single_column(read, refusal):
    rows = [",".join(map(str, [year, *MONTHLY[str(year)]])) for year in (2003, 2004)]
    assert "--value-column" not in refusal("\n".join(rows))
    assert by_year(read("\n".join([",".join(["year", *MONTHS]), *rows]))) == MAXIMA


def test_part_of_a_matrix_is_offered_no_single_column(refusal):
    assert "--value-column" not in refusal("year,Jan,Feb,Mar,Apr,May,Jun\n1961,5,4,3,2,1,2\n")


def test_another_column_of_years_is_offered_only_if_there_is_one(read, refusal):
    assert "--year-column" not in refusal("year,q\n1961,3\n19x2,4\n1963,5")
    text = "year,q,zz\n1961,3,1961\n19x2,4,1962\n1963,5,1963"
    assert "--year-column 3" in refusal(text)
    assert by_year(read(text, year_column="3")) == {1961: 3, 1962: 4, 1963: 5}


def test_a_column_of_values_is_offered_only_if_there_is_one(read, refusal):
    assert "--value-column" not in refusal("year,note\n1961,a\n1962,b")
    text = "year,code\n1961,35\n1962,70"
    assert "'code', give --value-column" in refusal(text)
    assert by_year(read(text, value_column="code")) == {1961: 35, 1962: 70}


@pytest.mark.parametrize(
    ("above", "name"),
    [
        ("Messstellen-Name:;Alta\nMessstellen-Nr.:;153\n", "Alta"),
        ("Stationsnamn;Stationsnummer\nAlta;153\n", "Alta"),
        ("# Station: 153\n", "153"),
        ("Station elevation;310\n", "river"),
    ],
)
def test_the_station_named_above_the_table(read, above, name):
    assert read(f"{above}\nyear;q\n1961;3\n1962;4").station == name
