"""Annual tables as people save them. Every record here is invented."""

import subprocess
import sys

import pytest

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.record import FailedStation
from hydrofreq.readers import ReadOptions, pick_stations, read_stations, read_table, read_text

YEARS = [1961, 1962, 1963]
FLOODS = [1453.5, 914.0, 87.25]

SAME_RECORD = {
    "plain": "year,peak\n1961,1453.5\n1962,914\n1963,87.25",
    "no header": "1961,1453.5\n1962,914\n1963,87.25",
    "newest first": "year,peak\n1963,87.25\n1962,914\n1961,1453.5",
    "value first": "Q,Year\n1453.5,1961\n914,1962\n87.25,1963",
    "value first, no header": "1453.5,1961\n914,1962\n87.25,1963",
    "Spanish": "AÑO;GASTO MÁXIMO\n1961;1.453,5\n1962;914\n1963;87,25",
    "French": "Année\tDébit_Max\tPluie\n1961\t1 453,5\t3\n1962\t914\t4\n1963\t87,25\t5",
    "Portuguese": "Ano;Cota (cm);Vazão\n1961;310;1453,5\n1962;250;914\n1963;90;87,25",
    "unknown words": "Rok,Przepływ\n1961,1453.5\n1962,914\n1963,87.25",
    "quoted thousands": 'year,peak\n1961,"1,453.5"\n1962,914\n1963,87.25',
    "quoted decimal comma": 'year,peak\n1961,"1453,5"\n1962,914\n1963,"87,25"',
    "sep line": "sep=;\nyear;peak\n1961;1453.5\n1962;914\n1963;87.25",
    "spaces": "Water Year Peak flow (cfs)\n1961 1453.5\n1962 914\n1963 87.25",
    "spaces and decimal commas": "1961 1453,5\n1962 914\n1963 87,25",
    "aligned": "Year   Stage   Flow\n1961     3.1 1453.5\n1962            914\n1963     1.0  87.25",
    "title of two words": "Peak flows\n1961 1453.5\n1962 914\n1963 87.25",
    "title with years": "Floods of 1961 to 1963\n\nyear q\n1961 1453.5\n1962 914\n1963 87.25",
    "markdown": "| year | q |\n|---|--:|\n| 1961 | 1453.5 |\n| 1962 | 914 |\n| 1963 | 87.25 |",
    "spans": "year,peak\n1961-62,1453.5\n1962/63,914\n1963-1964,87.25",
    "two year columns": "A title\n1961 1962 1453.500\n1962 1963 914.000\n1963 1964 87.250",
    "years as floats": "year,peak\n1961.0,1453.5\n1962.0,914\n1963.0,87.25",
    "1 January": "date,peak\n1961-01-01,1453.5\n1962-01-01,914\n1963-01-01,87.25",
    "dates, order moot": "fecha,q\n03/04/1961,1453.5\n05/06/1962,914\n07/08/1963,87.25",
    "named months": 'date,q\n3 Mar 1961,1453.5\n"May 6, 1962",914\n7 de agosto de 1963,87.25',
    "day numbers": "date,q\n22400,1453.5\n22800,914\n23200,87.25",
    "year of the date": "year,month,day,q\n1961,3,4,1453.5\n1962,,,914\n1963,8,1,87.25",
    "date without year": "AÑO,FECHA,MAXIMA EN 24 HS. PRECIPITACION (mm)\n"
    "1961,30/08,1453.5\n1962,02/06,914\n1963,15/07,87.25",
    "serial numbers": "No.,Year,Flow\n1,1961,1453.5\n2,1962,914\n3,1963,87.25",
    "data-frame index": ",year,x\n0,1961,1453.5\n1,1962,914\n2,1963,87.25",
    "hash for number": "#,Year,Flow\n1,1961,1453.5\n2,1962,914\n3,1963,87.25",
    "peak beside mean": "year,mean flow,peak flow\n1961,5,1453.5\n1962,6,914\n1963,7,87.25",
    "gage height": "Year,Gage Height (ft),Flow (cfs)\n1961,5,1453.5\n1962,6,914\n1963,7,87.25",
    "facts above": "Station,1234\nArea,530\n\nyear,peak\n1961,1453.5\n1962,914\n1963,87.25",
    "notes below": "year,peak\n1961,1453.5\n1962,914\n1963,87.25\n,\nMean,818.25\nSource: mine,",
    "units row": "year,peak\n,m3/s\n1961,1453.5\n1962,914\n1963,87.25",
    "two header rows": "Year,Peak,\n,flow,stage\n1961,1453.5,3\n1962,914,2\n1963,87.25,1",
    "units in cells": "year,peak\n1961,1453.5 m3/s\n1962,914 m3/s\n1963,87.25 m3/s",
    "comments": '# a 5" pipe\nyear,peak\n1961,1453.5\n# moved\n1962,914\n1963,87.25',
    "header again": "year,peak\n1961,1453.5\n\nyear,peak\n1962,914\n1963,87.25",
    "stray quote": 'year,peak,note\n1961,1453.5,"\n1962,914,\n1963,87.25,"',
    "note on two lines": 'year,peak,note\n1961,1453.5,"a\nb"\n1962,914,\n1963,87.25,',
    "missing": "year,q\n1959,NA\n1960,\n1961,1453.5\n1962,914\n1963,87.25\n1964,-999\n1965,NULO",
    "blocks": "Year,Peak,,Year,Peak\n1961,1453.5,,1963,87.25\n1962,914,,,",
    "periods": "Periodo,Q\n1961-1962,1453.5\n1962-1963,914\n1963-1964,87.25",
    "across the page": "Year,1961,1962,1963,1964,1965\nPeak,1453.5,914,87.25,,",
}


def codes(record):
    return [notice.code for notice in record.warnings]


@pytest.mark.parametrize("name", SAME_RECORD)
def test_everyday_variations_give_the_same_record(read, name):
    record = read(SAME_RECORD[name])
    assert (record.years.tolist(), record.values.tolist()) == (YEARS, FLOODS)
    assert record.station == ("1234" if name == "facts above" else "river")
    assert not record.warnings


@pytest.mark.parametrize("name", SAME_RECORD)
def test_the_options_of_a_plan_state_the_same_plan(read, name):
    found = read(SAME_RECORD[name], explain=True)
    words = found.source.plan.options
    stated = {words[i][2:].replace("-", "_"): words[i + 1] for i in range(0, len(words), 2)}
    again = read(SAME_RECORD[name], **stated)
    assert (again.years.tolist(), again.values.tolist()) == (YEARS, FLOODS)
    assert (again.station, again.unit) == (found.station, found.unit)


@pytest.mark.parametrize(
    "text",
    [
        "1453.5\n914\n87.25",
        "1453,5\n914\n87,25",
        "gastos\n1453,5\n914,0\n87,25",
        "Peak flow, m3/s\n1453,5\n914,0\n87,25",
        "A title\n\npeak\n1 453.5\nNA\n914\n87.25\nFrom the yearbook",
        "Year,Rio Claro\n1,1453.5\n2,914\n3,87.25",
        "1,1453.5\n2,914\n3,87.25",
    ],
)
def test_values_without_years(read, text):
    record = read(text)
    assert (record.years, record.values.tolist()) == (None, FLOODS)


def test_floods_that_look_like_years_stay_floods(read, read_all):
    assert read("1950\n2010\n1870").values.tolist() == [1950, 2010, 1870]
    assert read("1961,1950\n1962,2010\n1963,1870").values.tolist() == [1950, 2010, 1870]
    assert len(read_all("Alta,Baja\n1950,3\n2010,4\n1870,5")) == 2


@pytest.mark.parametrize("values", [[5, 9, 2, 4, 20], range(1961, 1970), [3, 4] * 200])
def test_a_column_that_is_hardly_annual_floods_is_warned_of(read, values):
    assert codes(read("\n".join(map(str, values)))) == ["suspect-value"]


def test_a_zero_is_kept_and_a_gap_is_listed(read):
    record = read("year,q\n1961,0\n1962,-9999\n1963,4")
    assert record.values.tolist() == [0, 4]
    assert [(o.place, o.year) for o in record.omitted] == [("line 3", 1962)]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("year,q\n1961,-3\n1962,4", "negative-values"),
        ("year,q\n1961,9999\n1962,4", "suspect-value"),
        ("year,stage (m)\n1961,3\n1962,4", "stage-values"),
        ("year,q,remark\n1861,30,Historic\n1962,4,", "historic-remark"),
        ("year,q\n1961,3\nStation B\nyear,q\n1962,4", "stacked-tables"),
        ("year,q\n1961,3\n1962,4\n,7", "rows-left-out"),
        ("year,q\n1961,3\n1961,3\n1962,4", "repeated-year"),
        ("date,q\n19-Mar-61,3\n20-Mar-62,4", "two-digit-years"),
    ],
)
def test_doubts_are_warned_of(read, text, code):
    record = read(text)
    assert (record.n, codes(record)) == (2, [code])


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("peak_m3s", "m3/s"),
        ("peak_kcfs", "1000 ft3/s"),
        ("Q [m³/s]", "m3/s"),
        ("Discharge* (cumecs)", "m3/s"),
        ("Valeur (en l/s)", "l/s"),
        ("flow_cfs", "ft3/s"),
        ("Flow (10³ m³/s)", "1000 m3/s"),
        ("peak", None),
    ],
)
def test_the_unit_comes_from_the_header(read, header, unit):
    assert read(f"year,{header}\n1961,3\n1962,4").unit == unit
    assert read(f"year,{header}\n1961,3\n1962,4", unit="x").unit == "x"


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["30.300", "29.100", "25.500"], [30.3, 29.1, 25.5]),
        (["1.453", "914", "870"], [1453, 914, 870]),
        (["1,453", "914", "870"], [1453, 914, 870]),
        (["1,453", "2", "3"], [1.453, 2, 3]),
        (["1,453", "0,914", "2,870"], [1.453, 0.914, 2.87]),
        (["1.453.000", "914.000", "870.000"], [1453000, 914000, 870000]),
    ],
)
def test_three_digits_after_a_mark(read, cells, values):
    rows = [f"{year}\t{cell}" for year, cell in zip(YEARS, cells, strict=True)]
    assert read("\n".join(rows)).values.tolist() == values


@pytest.mark.parametrize(
    ("text", "words", "option", "first"),
    [
        ("year\tq\n1961\t1,453\n1962\t2,914", "1453 or 1.453", {"decimal": ","}, 1.453),
        ("year;q\n1961;1.453\n1962;2.914", "--decimal", {"decimal": ","}, 1453),
        ("year,q_cfs,q_m3s\n1961,35,1\n1962,70,2", "'q_m3s'", {"value_column": "Q_M3S"}, 1),
        ("year,q,year,q\n1961,1,1962,8\n1962,2,1961,9", "(column 4)", {"value_column": "4"}, 9),
        ("year,peak,flow\n1961,3,70\n1962,4,80", "'flow'", {"value_column": "flow"}, 70),
        ("1961,35,7\n1962,70,2", "--value-column", {"value_column": "3"}, 7),
        ("year,q\n1961,3\n1962,4\n1961,5", "line 2 and line 4", {"keep_larger": True}, 5),
        (
            "date,q\n1961-01-15,3\n1961-11-20,4\n1963-02-01,5",
            "--year-start 10",
            {"year_start": 10},
            3,
        ),
    ],
)
def test_an_ambiguity_stops_and_its_option_settles_it(read, refusal, text, words, option, first):
    assert words in refusal(text)
    assert read(text, **option).values[0] == first


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("year,peak\n", "no numbers"),
        (bytes(range(256)) * 4, "binary"),
        ("year,q\n1961,3\n1962,abc\n1963,5", "line 3: 'abc' in 'q'"),
        ("year,q\n1961,abc\n1962,4\n1963,5", "line 2: 'abc'"),
        ("year,q\n1961,3\n1962,4\n1963,abc", "line 4: 'abc'"),
        ("1961,abc\n1962,4\n1963,5", "line 1: 'abc'"),
        ("q\n3\nabc\n4\n5\n6", "line 3: 'abc'"),
        ("q\nabc\n3\n4\n5\n6", "line 2: 'abc'"),
        ("q\n3\n4\n5\n6O", "line 5: '6O'"),
        ("year,q\n1961,3\n1962,inf\n1963,5", "'inf'"),
        ("year,q\n1961,3\n1962,1e999\n1963,5", "'1e999'"),
        ("year,q\n1961,3\n19x2,4\n1963,5", "line 3: '19x2'"),
        ("year,q\n19x1,3\n1962,4\n1963,5", "line 2: '19x1'"),
        ("q\n#DIV/0!\n3\n4", "line 2: '#DIV/0!'"),
        ("year,q\n1961,3\n1962,4\n2963,5", "line 4: '2963'"),
        ("time,q\n946684800,3\n946771200,4", "is not a date"),
        ("day,Jan,Feb,Mar,Apr,May,Jun\n1,5,5,5,5,5,5\n2,6,6,6,6,6,6", "columns of months"),
        ("1O5\n3\n4\n5", "line 1: '1O5'"),
        ("year,q\n1961,3\n1962,4\n196,5", "line 4: '196'"),
        ("year,q\n1961,3\n,4\n1963,5", "line 3"),
        ("year,q\n1961,3\n1962,1,453\n1963,5", "more cells"),
        ("year,q\n1961,3,5\n1962,4,5\n1963,5,5", "more cells"),
        ("year a b c\n1961 1 2 3\n1962 10 200\n1963 100 20 3", "which are missing"),
        ("year,q,unit\n1961,3,cfs\n1962,4,m3/s", "units differ"),
        ("<!DOCTYPE html>\n<p>404</p>", "web page"),
        ('{"a": [1, 2]}', "JSON"),
    ],
)
def test_bad_input_is_named(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "station,year,q\n007,1961,1.5\n007,1962,2\nLa Peña,1961,3\nLa Peña,1962,4",
        "year,q,Estación\n1961,1.5,007\n1961,3,La Peña\n1962,2,007\n1962,4,La Peña",
        "007,1961,1.5\n007,1962,2\nLa Peña,1961,3\nLa Peña,1962,4",
        "station,year,q\n007,1961,1.5\n,1962,2\nLa Peña,1961,3\n,1962,4",
        "station year q\n007 1961 1.5\n007 1962 2\nLa Peña 1961 3\nLa Peña 1962 4",
        "year,007 (m3/s),La Peña (m3/s)\n1961,1.5,3\n1962,2,4",
        "embalse,año,gasto\n007,1961,1.5\n007,1962,2\nLa Peña,1971,3\nLa Peña,1972,4",
        "site,index,speed\n007,1,1.5\n007,2,2\nLa Peña,1,3\nLa Peña,2,4",
        "station,1961,1962,1963,1964,1965\n007,1.5,2,,,\nLa Peña,3,4,,,",
    ],
)
def test_long_and_wide_tables(read_all, text):
    found = {record.station: record.values.tolist() for record in read_all(text)}
    assert found == {"007": [1.5, 2], "La Peña": [3, 4]}


def test_a_header_of_station_numbers_over_uneven_columns(read_all):
    first, second = read_all("5100200\t5100300\n1.5\t3\n2\t4\n\t5")
    assert (first.station, first.n, first.omitted) == ("5100200", 2, ())
    assert second.values.tolist() == [3, 4, 5]


@pytest.mark.parametrize("name", ["Flood Creek", "Media Luna", "Level Lake", "Station 2"])
def test_a_station_named_like_a_header_keeps_its_column(read_all, name):
    stations = read_all(f"year,Alta,{name},Baja\n1961,1,3,5\n1962,2,4,6")
    assert [record.station for record in stations] == ["Alta", name, "Baja"]


def test_one_bad_station_does_not_stop_the_rest(read_all):
    stations = read_all("station,year,q\nA,1961,1\nA,1961,2\nB,1961,3\nB,1962,4\nC,1961,x")
    assert [isinstance(station, FailedStation) for station in stations] == [True, False, True]
    assert pick_stations(stations, ["b"], "f")[0].n == 2
    with pytest.raises(InputError, match="station A, line 2 and line 3"):
        pick_stations(stations, ["A"], "f")


def test_spellings_of_one_name_are_joined_unless_they_share_a_year(read, read_all):
    record = read("station,year,q\nPEÑA.,1961,1\nPeña,1962,2\nPeña,1963,3")
    assert (record.station, record.n, codes(record)) == ("Peña", 3, ["station-spellings"])
    assert len(read_all("station,year,q\nPena,1961,1\nPeña,1961,2")) == 2


def test_a_name_in_another_code_page_is_warned_of(read):
    content = "station,year,q\nВолга,1961,1".encode("cp1251")
    assert codes(read(content)) == ["encoding-assumed"]
    assert read(content, encoding="cp1251").station == "Волга"


def test_picking_stations(data):
    stations = read_stations(data / "papaloapan.csv")
    assert pick_stations(stations, ["CANTÓN"], "f")[0].station == "Canton"
    with pytest.raises(InputError, match=r"18 stations: Achotal.* and 6 more.*station"):
        pick_stations(stations, [], "f")
    with pytest.raises(InputError, match="Did you mean Canton"):
        pick_stations(stations, ["Camton"], "f")


def test_an_exact_name_wins(read_all):
    stations = read_all("station,q\nPeña,1\nPena,2")
    assert pick_stations(stations, ["Pena"], "f")[0].values[0] == 2
    with pytest.raises(InputError, match="exact spelling"):
        pick_stations(stations, ["pena"], "f")


def test_a_table_that_is_not_a_record(write):
    table = read_table(write("Floods a year\nk;n\n0;4\n1;2,5\n\n6+;1\n"))
    assert (table.header, table.column(0)) == (("k", "n"), ["0", "1", "6+"])
    assert (list(table.lines), table.number(1, 1)) == ([3, 4, 6], 2.5)
    with pytest.raises(InputError, match=r"line 6: '6\+'"):
        table.number(2, 0)


@pytest.mark.parametrize("last", [("Baja", "Seca"), ("Baja", "2001")])
def test_a_table_of_names(write, last):
    table = read_table(write(f"station,neighbour\nLa Alta,Baja\n{','.join(last)}\n"))
    assert (table.header, table.rows) == (("station", "neighbour"), [("La Alta", "Baja"), last])


@pytest.mark.parametrize("last", ["2+", ">=2", "≥2", "2 or more"])
def test_an_open_last_class_is_a_row_and_not_a_note(write, last):
    assert read_table(write(f"k,n\n0,5\n1,7\n{last},3\n")).rows[-1] == (last, "3")


def test_reading_imports_nothing_heavy(data):
    script = (
        "import sys, hydrofreq.readers as readers; readers.read_stations(sys.argv[1]); "
        "sys.exit(bool({'pandas', 'scipy', 'python_calamine'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script, data / "sinaloa.csv"]).returncode == 0


def test_text_is_decoded(write):
    assert read_text(write("año\r\n1".encode("utf-16"))) == "año\n1"
    assert read_text(write("Łódź".encode("cp1250")), ReadOptions(encoding="cp1250")) == "Łódź"


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_stations(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_stations(tmp_path)


@pytest.mark.parametrize(
    "option",
    [
        {"decimal": ";"},
        {"year_start": 13},
        {"min_coverage": 90},
        {"encoding": "hex"},
        {"date_order": "y"},
    ],
)
def test_wrong_options(option):
    with pytest.raises(OptionError):
        ReadOptions(**option)


@pytest.mark.parametrize("what", ["bytes", "rows", "columns", "cells"])
def test_limits(monkeypatch, refusal, what):
    from hydrofreq.readers.source.limits import LIMITS

    monkeypatch.setitem(LIMITS, what, 2)
    assert f"more than 2 {what}" in refusal("year,a,b\n1961,1,2\n1962,3,4\n1963,5,6\n")
