"""Every column is used or named, rivals stop the run, and any layout can be stated."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.readers import ReadOptions, read_stations
from hydrofreq.readers.cells import column

FAULTS = Path(__file__).with_name("faults")
EXPECTED = json.loads((FAULTS / "expected.json").read_text())
YEARS = list(range(1981, 2011))
A, B, C = np.random.default_rng(22).gumbel(80, 20, (3, 30)).round(1).tolist()
DAYS = pd.date_range("2003-01-01", "2004-12-31")
DAILY = np.random.default_rng(22).gamma(2, 9, len(DAYS)).round(1).tolist()


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def codes(record):
    return [notice.code for notice in record.warnings]


@pytest.mark.parametrize("name", EXPECTED)
def test_layouts_of_real_files_that_were_misread_or_refused(name):
    expected = dict(EXPECTED[name])
    stations = read_stations(FAULTS / name, ReadOptions(**expected.pop("options")))
    wanted, warning = expected.pop("station"), expected.pop("warning")
    (record,) = (one for one in stations if wanted in (None, one.station))
    assert len(stations) == expected.pop("stations")
    assert record.values.mean() == pytest.approx(expected.pop("mean"), abs=1e-4)
    assert {key: getattr(record, key) for key in expected} == expected
    assert warning is None or warning in codes(record)


def test_two_kinds_of_peak_are_rivals(read, refusal):
    text = (FAULTS / "two_kinds_of_flood.csv").read_text()
    assert "--cause 'Snowmelt peak (cfs),Rainfall peak (cfs)'" in refusal(text)
    record = read(text, value_column="snowmelt")
    assert record.values.max() == 5224
    assert record.summary()["unused_columns"] == ["Rainfall peak (cfs)"]


@pytest.mark.parametrize(
    "header",
    [
        "Ice jam flood,Rain flood",
        "snowmelt peak,rain peak",
        "Q_snow,Q_rain",
        "Snow peak (m3/s),Rain peak (m3/s)",
        "Peak,Zq peak",
    ],
)
def test_other_kinds_of_flood_are_not_dropped(refusal, header):
    assert "--value-column" in refusal(table(f"year,{header}", YEARS, A, B))


@pytest.mark.parametrize("header", ["ALTA,BAJA", "alta,baja", "Q_alta,Q_baja"])
def test_a_station_of_small_numbers_in_any_case(read_all, header):
    assert len(read_all(table(f"year,{header}", YEARS, A, [2, 3, 4] * 10))) == 2


def test_a_frame_of_months_is_one_station():
    cells = np.random.default_rng(1).gumbel(80, 20, (30, 12))
    for names, across in ((range(1, 13), None), (list("abcdefghijkl"), "months")):
        (record,) = hydrofreq.read_all(pd.DataFrame(cells, YEARS, names), across=across)
        assert record.values.tolist() == cells.max(axis=1).tolist()


def test_a_kind_of_flood_is_a_record_of_its_own(read_all, refusal):
    text = table("year,kind,peak", YEARS * 2, ["Snow", "snow "] * 15 + ["rain"] * 30, A + B)
    found = read_all(text, cause_column="kind")
    assert [(one.cause, one.values.tolist()) for one in found] == [("Snow", A), ("rain", B)]
    assert "line 62: 'kind' is empty" in refusal(text + "\n2011,,5", cause_column="kind")


def test_a_code_for_monthly_flows_is_no_unit(read):
    record = read((FAULTS / "monthly_flow_code.csv").read_text())
    assert (record.unit, record.quantity) == (None, "flow")


def test_daily_rows_are_taken_before_the_monthly_ones_beside_them(read):
    months = DAYS[DAYS.day == 1]
    kinds = ["QmnJ"] * len(DAYS) + ["QmM"] * 24
    record = read(table("date,value,grandeur", [*DAYS, *months], DAILY + [900.5] * 24, kinds))
    assert (record.dated.values.tolist(), record.passed_over.rows) == (DAILY, 24)


@pytest.mark.parametrize(("day", "warned"), [(np.argmax(DAILY[:365]), True), (400, False)])
def test_a_doubtful_flag_on_a_years_maximum_is_warned_of(read, day, warned):
    flags = ["Douteuse" if i == day else "Bonne" for i in range(len(DAYS))]
    record = read(table("date,value,qualification", DAYS, DAILY, flags))
    assert any("suspect: 2003 (" in notice.message for notice in record.warnings) == warned


def test_per_cent_is_a_unit(read):
    record = read(table("year,paved", YEARS, [f"{value}%" for value in A]))
    assert (record.values.tolist(), record.unit, codes(record)) == (A, "%", [])


def test_periods_are_years_or_dates():
    pytest.importorskip("pyarrow")
    assert hydrofreq.read(FAULTS / "period.parquet").years.tolist() == list(range(1971, 2006))
    frame = pd.DataFrame({"when": DAYS.to_period("D"), "flow": DAILY})
    assert hydrofreq.read(frame).dated.values.tolist() == DAILY


def test_a_data_frame_is_never_turned_into_text(monkeypatch):
    times = pd.date_range("2003-01-01", periods=50_000, freq="15min", tz="Europe/Paris")
    frame = pd.DataFrame({"time": times, "flow": np.random.default_rng(1).gamma(2, 9, len(times))})
    written, cell_of = [], column.cell_of
    monkeypatch.setattr(column, "cell_of", lambda item: written.append(item) or cell_of(item))
    record = hydrofreq.read(frame)
    assert np.array_equal(record.dated.values, frame["flow"])
    assert set(np.diff(record.dated.times).astype(int)) == {900}
    assert len(written) < 5000
    assert np.array_equal(
        hydrofreq.read(frame.set_index("time")["flow"]).dated.times, record.dated.times
    )


def test_endless_repeats_of_a_year_are_counted_and_not_listed(read):
    record = read("station,year,peak\n" + '"A 1",1990,1.5\n' * 40_000)
    assert (record.n, record.omitted[-1].reason) == (1, "34,999 more rows that repeat a year")


def test_every_column_of_numbers_is_used_or_named(read):
    text = table("No.,year,flow,stage,,note", range(30), YEARS, A, B, C, ["x"] * 30)
    record = read(text + "\nMean,,91.5,90.2,,")
    assert record.summary()["unused_columns"] == ["No.", "stage", "5"]
    assert record.passed_over.rows == 1


@pytest.mark.parametrize("count", [12, 13])
def test_twelve_columns_under_unknown_words_are_months_or_stations(read, read_all, refusal, count):
    cells = np.random.default_rng(1).gumbel(80, 20, (12, 30)).round(1)
    columns = [*cells, cells.max(axis=0)][:count]
    text = table(",".join(["year", *(f"Zq{x}" for x in "abcdefghijklm"[:count])]), YEARS, *columns)
    assert "--across months or --across stations" in refusal(text)
    assert read(text, across="months").values.tolist() == cells.max(axis=0).tolist()
    assert len(read_all(text, across="stations")) == count
    assert "--across hours does not fit" in refusal(text, across="hours")


@pytest.mark.parametrize("names", [range(5701, 5713), [f"{5 * 2**i}min" for i in range(12)]])
def test_twelve_numbered_gauges_or_durations_are_no_months(read_all, names):
    assert len(read_all(table(",".join(["year", *map(str, names)]), YEARS, *[A] * 12))) == 12


def test_columns_that_rise_in_every_row_may_be_durations(read_all):
    text = table("year,60,120,180", YEARS, *np.cumsum([A, B, C], axis=0).round(1))
    assert codes(read_all(text)[0]) == ["durations-as-stations"]
    assert codes(read_all(text, across="durations")[0]) == []
    assert codes(read_all(table("year,60,120,180", YEARS, A, B, C))[0]) == []


def test_durations_can_be_picked_but_are_no_region(write, run):
    path = write(table("Anno,15min,1ora,1giorno", YEARS, A, B, C))
    for command in ("region", "pool", "fit"):
        result = run(command, path)
        assert (result.exit_code, "--across durations" in result.stderr) == (1, True)
    assert hydrofreq.read(path, "1ora").values.tolist() == B
    assert run("region", path, "--across", "durations", "--dist", "gumbel").exit_code == 0


def test_columns_under_unknown_words_are_stations_with_a_warning(read_all):
    text = table("year,zqa,zqb", YEARS, A, B)
    assert codes(read_all(text)[0]) == ["stations-assumed"]
    assert codes(read_all(text, across="stations")[0]) == codes(read_all(text.title())[0]) == []


def test_a_peak_of_unknown_day_takes_the_vacant_water_year(read):
    record = read((FAULTS / "water_year_peaks_one_day_unknown.csv").read_text(), year_start=10)
    assert (record.values[1], record.years[1], codes(record)) == (1557, 1981, ["day-unknown"])


def test_months_counted_from_november_fall_on_their_days(read):
    record = read((FAULTS / "months_counted_from_november.csv").read_text(), value_column="6")
    assert (str(record.dated.times[0])[:10], codes(record)[0]) == ("2000-11-01", "months-counted")


def test_the_months_of_a_season_are_no_stations(read, refusal):
    text = table("rok,duben,květen,červen", YEARS, A, B, C)
    assert "--across months and a --season" in refusal(text)
    assert (
        read(text, across="months", season="4-6").values.tolist() == np.max([A, B, C], 0).tolist()
    )


def test_two_sensors_are_rivals_and_no_stations(refusal):
    assert "--value-column" in refusal(table("year,Zq rain,Zq rain by radar", YEARS, A, B))


def test_a_row_for_each_site_is_not_a_column_for_each(read_all, refusal):
    text = table("ID,Zqa,Zqb,Zqc", [7000 + i * i for i in range(30)], A, B, C)
    assert "list of stations" in refusal(text)
    assert read_all(text, across="years")[0].values.tolist() == [A[0], B[0], C[0]]


def test_blocks_side_by_side_need_no_header(read):
    text = table("", range(1, 16), YEARS[:15], A[:15], range(16, 31), YEARS[15:], A[15:])
    assert read(text).values.tolist() == A


@pytest.mark.parametrize(
    ("row", "code"), [("1990,oops", "odd-cells"), ("19x0,55.5", "rows-left-out")]
)
def test_one_odd_cell_costs_that_cell(read, row, code):
    record = read(table("year,q", YEARS, A).replace(f"1990,{A[9]}", row))
    assert (record.values.tolist(), codes(record)) == (A[:9] + A[10:], [code])
    assert "line 11" in record.warnings[0].message


@pytest.mark.parametrize("cell", [">500", "<5"])
def test_a_flood_known_only_by_a_bound_is_not_left_out(refusal, cell):
    assert f"line 2: {cell!r}" in refusal(table("year,q", YEARS, [cell, *A[1:]]))


def test_further_marks_for_a_gap(read, refusal):
    text = table("year,q", YEARS, ["Ice"] * 18 + [-7, 1990, *A[20:]])
    assert "--missing 'Ice'" in refusal(text)
    record = read(text, missing=("ice", "-7", 1990))
    assert (record.values.tolist(), codes(record)) == (A[20:], [])
    assert hydrofreq.read(["Ice", -7, *A], missing=["Ice", -7]).values.tolist() == A


def test_blanks_are_zeros_only_if_stated_or_of_rain(read):
    cells = [value if value > 20 else "" for value in DAILY]
    text = table("date,zq", DAYS, ["NA", *cells[1:]])
    assert (read(text).n, codes(read(text))[0]) == (0, "blanks-as-gaps")
    assert read(text, blank="zero").dated.values.tolist() == [cell or 0 for cell in cells[1:]]


def test_the_header_and_the_names_can_be_stated(read, refusal):
    text = table("7,8,9\n,,(cfs)", A, YEARS, B)
    record = read(text, header_row=1, names="-,year,flow")
    assert (record.values.tolist(), record.unit, record.passed_over.columns) == (B, "ft3/s", ("7",))
    assert "3 columns, and --names gives 4" in refusal(text, names="a,b,c,d")
    assert "--header-row 99" in refusal(text, header_row=99)


def test_no_advice_drops_the_floods_of_water_years(refusal):
    message = refusal("date,q\n1961-01-15,3\n1961-11-20,4\n1963-02-01,5")
    assert "--year-start 10" in message
    assert "--keep-larger" not in message


def explained_options(run, path, *options):
    result = run("series", path, "--explain", *options)
    return shlex.split(result.stdout.partition("As options")[2])


@pytest.mark.parametrize("name", ["blank_dry_days.csv", "sheet_for_each_station_and_year.xlsx"])
def test_the_options_that_explain_prints_can_be_pasted(run, name):
    options = explained_options(run, FAULTS / name)
    pasted, inferred = (run("series", FAULTS / name, "--format", "csv", *o) for o in (options, ()))
    assert "--header-row" in options
    assert (pasted.exit_code, pasted.stdout) == (0, inferred.stdout)


def test_explain_gives_each_columns_role_and_why(read):
    plan = read(table("year,zq,flow", YEARS, range(30), A), explain=True).source.plan
    assert [one.role for one in plan.columns] == ["year", "unused", "values"]
    assert "row number" in plan.columns[1].evidence
