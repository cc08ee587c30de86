"""Data in memory gets the inference and the doubts that a file does."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import InputError, OptionError, Record
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record, as_records

PEAKS = [310.0, 420, 275, 505, 390, 640, 350, 455, 298, 720]
YEARS = list(range(2001, 2011))


def codes(record):
    return [notice.code for notice in record.warnings]


def relabelled(labels):
    return lambda series: series.set_axis(labels(series.index))


DAILY_FORMS = {
    "dates": lambda series: series,
    "ISO text": relabelled(lambda days: days.strftime("%Y-%m-%d")),
    "day first": relabelled(lambda days: days.strftime("%d/%m/%Y")),
    "integers": relabelled(lambda days: days.strftime("%Y%m%d").astype(int)),
    "datetime.date": relabelled(lambda days: days.date),
    "periods": relabelled(lambda days: days.to_period("D")),
    "time zone": relabelled(lambda days: days.tz_localize("Pacific/Auckland")),
    "reversed": lambda series: series[::-1],
    "nullable": lambda series: series.astype("Float64"),
    "text values": lambda series: series.astype(str),
    "dict": lambda series: series.to_dict(),
    "one column": lambda series: series.to_frame(),
    "two columns": lambda series: series.reset_index(),
    "with a stage": lambda series: series.to_frame().assign(stage_m=1.5).rename_axis(None),
    "dict of columns": lambda series: {"date": series.index, "flow": series.to_numpy()},
    "levels": relabelled(
        lambda days: pd.MultiIndex.from_arrays(
            [days.year, days.month, days.day], names=["year", "month", "day"]
        )
    ),
}


@pytest.mark.parametrize("form", DAILY_FORMS)
def test_a_daily_series_however_it_is_labelled(daily, form):
    record = as_record(DAILY_FORMS[form](daily))
    expected = daily.groupby(daily.index.year).max()
    assert record.years.tolist() == expected.index.tolist()
    assert record.values.tolist() == expected.tolist()
    assert codes(record) == ["daily-means"]


def test_text_dates_give_the_flood_of_an_independent_fit(daily):
    text = DAILY_FORMS["ISO text"](daily)
    fit = hydrofreq.fit(text, dist="gev", method="lmom", interval="none").selected
    assert fit.q100 == pytest.approx(328.3, abs=0.05)
    fit = hydrofreq.fit(text, year_start=10, dist="gumbel", method="lmom", interval="none").selected
    assert fit.q100 == pytest.approx(389.90, abs=0.005)


def test_dates_given_beside_an_array(daily):
    assert as_record(daily.to_numpy(), daily.index.to_numpy()).n == 10
    assert as_record(daily.tolist(), list(daily.index.to_pydatetime())).n == 10


def test_a_long_bare_array_is_questioned(daily):
    assert codes(as_record(daily.to_numpy())) == ["suspect-value"]


@pytest.mark.parametrize(
    "index",
    [
        YEARS,
        np.array(YEARS, float),
        np.array(YEARS) + 0.5,
        [str(year) for year in YEARS],
        [f"{year}/{year + 1}" for year in YEARS],
        pd.period_range("2001", periods=10, freq="Y"),
        pd.date_range("2001", periods=10, freq="YE"),
        [datetime.date(year, 3, year % 9 + 1) for year in YEARS],
    ],
)
def test_annual_labels(index):
    record = as_record(pd.Series(PEAKS, index)[::-1])
    assert (record.years.tolist(), record.values.tolist(), codes(record)) == (YEARS, PEAKS, [])


def test_periods_tell_their_year():
    record = as_record(pd.Series(PEAKS, pd.period_range("2001", periods=10, freq="Y-SEP")))
    assert (record.first_year, record.year_start, record.named_by_end) == (2001, 10, True)


@pytest.mark.parametrize(
    "index",
    [
        range(10),
        range(1200, 1210),
        range(5000, 5100, 10),
        list("abcdefghij"),
        pd.Index(YEARS, name="row"),
    ],
)
def test_row_labels_are_not_years(index):
    assert as_record(pd.Series(PEAKS, index)).years is None


def test_labels_that_may_be_years_or_rows():
    index = pd.Index(range(2080, 2090))
    assert codes(as_record(pd.Series(PEAKS, index))) == ["index-as-years"]
    assert codes(as_record(pd.Series(PEAKS, index.rename("year")))) == []
    assert as_record(pd.Series(PEAKS, (index - 880).rename("year"))).first_year == 1200


def test_a_data_array(daily):
    xarray = pytest.importorskip("xarray")
    peaks = xarray.DataArray(PEAKS, {"year": YEARS}, "year", "q", {"units": "m3 s-1"})
    record = as_record(peaks)
    assert (record.station, record.years.tolist(), record.unit) == ("q", YEARS, "m3/s")
    assert as_record(peaks.expand_dims(site=["a"])).values.tolist() == PEAKS
    assert as_record(daily.to_xarray()).n == 10


def test_a_name_is_read_as_a_header_is():
    record = as_record(pd.Series(PEAKS, YEARS, name="rain_mm"))
    assert (record.quantity, record.unit) == ("rain", "mm")
    peaks = pd.Series(PEAKS, YEARS, name="peak")
    assert codes(as_record(peaks, reading=ReadOptions(minima=True))) == ["maxima-as-minima"]


def test_missing_values_and_marks():
    given = np.array([*PEAKS[:8], np.nan, -999])
    record = as_record(given, YEARS)
    assert record.values.tolist() == PEAKS[:8]
    assert sorted(codes(record)) == ["missing-values", "negative-values"]
    assert given[-1] == -999
    assert as_record(np.ma.masked_greater(PEAKS, 700)).n == 9
    assert as_record([*PEAKS, None, pd.NA]).n == 10


@pytest.mark.parametrize(
    ("data", "years", "words"),
    [
        ([1, 2, "x"], None, "position 2: 'x' is not a finite number"),
        ([1, np.inf], None, "position 1"),
        ([True, False], None, "not a finite number"),
        ([[1, 2], [3, 4]], None, "shape"),
        ([[1, 2], [3]], None, "position 0"),
        ([1, 2], [1990], "1 years for 2 values"),
        ([1, 2], [1990, 1990.5], "1990.5 is not a year"),
        ([1, 2], [1990, 1990], "the year 1990 is repeated"),
        ([1, 2, 3], ["1990-01-05", "1991-02-30", "1992-01-01"], "position 1"),
        ([1, 2, 3], ["01/02/1990", "01/03/1990", "01/04/1990"], "could be"),
        (pd.Series([1, 2, 3], [1990, np.nan, 1992]), None, "position 1"),
        (pd.DataFrame({"Alta": PEAKS, "Baja": PEAKS}, YEARS), None, "holds 2 stations"),
    ],
)
def test_refusals(data, years, words):
    with pytest.raises(InputError, match=words):
        as_record(data, years)


def test_paths(faults):
    assert (
        as_record(faults / "daily.csv", reading=ReadOptions(durations="3d")).duration.minutes
        == 4320
    )
    found = as_records([str(faults / "daily.csv"), faults / "absent.csv", PEAKS])
    assert [type(one).__name__ for one in found] == ["Record", "FailedStation", "Record"]


@pytest.mark.parametrize(
    "option",
    [{"year_start": 10}, {"durations": "7d"}, {"season": "1-3"}, {"min_coverage": 1.0}],
)
def test_a_record_obeys_as_its_series_would(daily, option):
    series, reading = daily.drop(daily.index[500]), ReadOptions(**option)
    record = as_record(series)
    again = as_record(record, reading=reading).values.tolist()
    assert again == as_record(series, reading=reading).values.tolist() != record.values.tolist()


@pytest.mark.parametrize("data", [PEAKS, Record("river", PEAKS, YEARS)])
def test_annual_values_obey_or_refuse(data):
    record = as_record(data, reading=ReadOptions(unit="mm", quantity="rain"))
    assert (record.unit, record.quantity) == ("mm", "rain")
    for option in ({"year_start": 10}, {"sheet": "1"}, {"value_column": "q"}):
        with pytest.raises(OptionError, match="would do nothing"):
            as_record(data, reading=ReadOptions(**option))
    with pytest.raises(InputError, match="needs a daily"):
        as_record(data, reading=ReadOptions(durations="7d"))


def test_a_record_puts_its_years_in_order():
    record = Record("river", [3, 1, 2], [2003.0, 2001, 2002], codes=(("c",), ("a",), ("b",)))
    assert (record.years.tolist(), record.values.tolist()) == ([2001, 2002, 2003], [1, 2, 3])
    assert record.codes == (("a",), ("b",), ("c",))


@pytest.mark.parametrize(
    "fields",
    [
        {"values": [1, np.nan]},
        {"values": [[1, 2]]},
        {"years": [2001, 2001]},
        {"years": [2001]},
        {"years": [2001, 2001.5]},
        {"codes": ((),)},
        {"quantity": "flood"},
        {"duration": "week"},
    ],
)
def test_a_record_refuses(fields):
    with pytest.raises(InputError, match=f"station river: `{next(iter(fields))}`"):
        Record(**{"station": "river", "values": [1, 2]} | fields)


def test_a_record_prints_in_a_line_and_pickles(daily):
    record = pickle.loads(pickle.dumps(as_record(daily, reading=ReadOptions(durations="1d"))))
    least, most = daily.groupby(daily.index.year).max().agg(["min", "max"])
    assert repr(record) == (
        f"<Record 'flow_m3s': 10 annual maxima, duration 1d, 2011-2020, from {least:g} to "
        f"{most:g} (m3/s)>"
    )


def test_a_station_s_name_is_not_its_quantity():
    frame = pd.DataFrame({"Wind River": PEAKS, "Rain Creek": PEAKS, "Alta (cfs)": PEAKS})
    assert [record.quantity for record in as_records(frame)] == [None, None, "flow"]


def test_levels_without_names(daily):
    both = as_records(pd.concat({"A": daily[:"2015"], "B": daily["2016":]}))
    assert [(record.station, record.n) for record in both] == [("A", 5), ("B", 5)]
    monthly = daily.groupby([daily.index.year, daily.index.month]).max()
    assert as_record(monthly).values.tolist() == as_record(daily).values.tolist()


def test_stations_in_a_data_array():
    xarray = pytest.importorskip("xarray")
    peaks = xarray.DataArray([PEAKS, PEAKS], {"site": ["a", "b"], "year": YEARS}, ("site", "year"))
    for data in (peaks, peaks.T, peaks.to_dataset(name="q")):
        found = [(record.station, record.years.tolist()) for record in as_records(data)]
        assert found == [("a", YEARS), ("b", YEARS)]
