"""The shapes that pandas and xarray give, and advice followed in Python."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydrofreq

GUMBEL = {"dist": "gumbel", "method": "mom", "interval": "none"}


@pytest.fixture(scope="module")
def wide():
    values = np.random.default_rng(3).gumbel(300, 80, (12, 6)).round(1)
    return pd.DataFrame(values, range(1991, 2003), list("ABCDEF"))


def long(wide):
    return wide.stack().rename_axis(["year", "station"]).rename("flow")


@pytest.mark.parametrize(
    "shape",
    [
        lambda wide: wide.T,
        lambda wide: wide.reset_index(),
        lambda wide: long(wide).unstack("year"),
        lambda wide: long(wide).groupby("station"),
        lambda wide: long(wide).reset_index().groupby("station"),
        lambda wide: wide.assign(when=pd.to_datetime(wide.index.astype(str))).reset_index(
            drop=True
        ),
    ],
)
def test_stations_in_every_shape(wide, shape):
    found = {one.station: one.values.tolist() for one in hydrofreq.read_all(shape(wide))}
    assert found == wide.to_dict("list")


def test_stations_numbered_like_years_stay_stations(wide):
    numbered = wide.set_axis(range(2001, 2007), axis=1)
    for table in (numbered, numbered.reset_index(drop=True)):
        assert [one.n for one in hydrofreq.read_all(table)] == [12] * 6


def test_two_records_of_one_station_take_the_names_given(wide):
    record = hydrofreq.read(wide["A"])
    found = hydrofreq.read_all({"before": record, "after": record})
    assert [one.station for one in found] == ["before", "after"]


def test_advised_keywords_are_taken(data, wide, daily):
    with pytest.raises(hydrofreq.InputError, match="`station="):
        hydrofreq.fit(data / "papaloapan.csv")
    assert hydrofreq.fit(data / "papaloapan.csv", station="Canton", **GUMBEL).station == "Canton"
    assert hydrofreq.check(wide, station="B").record.values.tolist() == wide["B"].tolist()
    weekly = daily.resample("W", label="left").max()["2011":]
    with pytest.raises(hydrofreq.InputError, match="`keep_larger`"):
        hydrofreq.fit(weekly)
    record = hydrofreq.fit(weekly, keep_larger=True, **GUMBEL).record
    assert record.values.tolist() == weekly.resample("YE").max().tolist()
    pair = hydrofreq.fit_pair(wide, station=["C", "A"], interval="none")
    assert [one.station for one in pair.stations] == ["C", "A"]
    with pytest.raises(hydrofreq.InputError, match="no station 'Z'"):
        hydrofreq.fit(wide["A"], station="Z")


def test_resampled_water_years_are_matched(daily):
    by_start, by_end = daily.resample("YS-OCT").max(), daily.resample("YE-SEP").max()
    records = [hydrofreq.read(one) for one in (by_start, by_end)]
    assert [(one.year_start, one.named_by_end) for one in records] == [(10, False), (10, True)]
    noise = np.random.default_rng(1).uniform(0.95, 1.05, len(by_end))
    pair = hydrofreq.fit_pair(by_start, by_end * noise, interval="none")
    assert pair.joint.n_common == len(by_end)
    assert pair.joint.m > 3


@pytest.mark.parametrize("rule", ["YE", "YS", "YS-APR"])
def test_a_year_start_cannot_move_resampled_years(daily, rule):
    annual = daily.resample(rule).max()
    record = hydrofreq.read(annual, year_start=10)
    assert [notice.code for notice in record.warnings] == ["option-ignored"]
    assert record.years.tolist() == annual.index.year.tolist()


def test_changed_values_do_not_give_way_to_their_series(daily):
    record = hydrofreq.read(daily)
    converted = replace(record, values=35.3 * record.values)
    assert hydrofreq.read(converted, quantity="flow").values.tolist() == converted.values.tolist()
    with pytest.raises(hydrofreq.InputError, match="`duration` needs"):
        hydrofreq.read(converted, duration="3d")


@pytest.mark.parametrize(
    ("unit", "per_day", "depth"),
    [("kg m-2 s-1", 86400, "mm"), ("mm h-1", 24, "mm"), ("in/h", 24, "in"), ("kg m-2", 1, "mm")],
)
def test_a_rate_of_rain_becomes_a_depth(daily, unit, per_day, depth):
    xr = pytest.importorskip("xarray")
    rain = xr.DataArray(daily.rename_axis("time") / per_day, name="pr")
    rain.attrs = {"units": unit, "standard_name": "precipitation_flux"}
    expected = daily.groupby(daily.index.year).apply(lambda year: year.rolling(3).sum().max())
    cells = rain.expand_dims(site=["a", "b"])
    for record in (hydrofreq.read(rain, duration="3d"), *hydrofreq.read_all(cells, duration="3d")):
        assert (record.unit, record.values) == (depth, pytest.approx(expected.to_numpy()))


def test_a_dataset_and_a_grid_say_what_to_do(daily):
    xr = pytest.importorskip("xarray")
    flow = xr.DataArray(daily.rename_axis("time"))
    both = xr.Dataset({"flow": flow, "other": 2 * flow})
    with pytest.raises(hydrofreq.InputError, match="flow, other"):
        hydrofreq.fit(both)
    assert hydrofreq.read(both, value_column="other").values.max() == 2 * daily.max()
    with pytest.raises(hydrofreq.InputError, match="fit_array"):
        hydrofreq.fit_region(flow.expand_dims(x=2, y=2))


def test_value_counts_are_a_tally():
    floods = pd.Series([0, 1, 1, 2, 0, 1, 3, 1, 0, 2, 1, 4], name="floods")
    tally = floods.value_counts()
    for counts in (floods.rename("count"), tally, tally.sort_index(), tally.rename_axis(None)):
        fit = hydrofreq.fit_counts(counts, dist="poisson").selected
        assert fit.parameters["lambda"] == pytest.approx(floods.mean())


def test_a_list_or_a_dict_of_values_is_one_station(wide, tmp_path):
    for data in (wide["A"].tolist(), wide["A"].to_dict()):
        assert [one.n for one in hydrofreq.read_all(data)] == [12]
        said = hydrofreq.write_report(data, tmp_path / "report.md", **GUMBEL)
        assert "short-record" in [notice.code for notice in said]


def test_years_follow_a_column_that_was_sorted(wide):
    table = wide.reset_index(names="year")
    record = hydrofreq.check(table["A"].sort_values(), years=table["year"]).record
    assert record.values.tolist() == wide["A"].tolist()


def test_a_record_of_a_daily_series_gives_its_minima_too(daily):
    record = hydrofreq.fit(hydrofreq.read(daily), minima=True, **GUMBEL).record
    assert record.values.tolist() == daily.groupby(daily.index.year).min().tolist()


def test_a_data_array_as_a_file_holds_it(daily):
    xr = pytest.importorskip("xarray")
    packed = (100 * daily).round().mask(daily.index == "2013-01-05", 99999).to_numpy()
    days = ("obs", np.arange(len(daily)), {"units": f"days since {daily.index[0]:%Y-%m-%d}"})
    attributes = {"scale_factor": 0.01, "_FillValue": 99999.0, "cell_methods": "time: maximum"}
    record = hydrofreq.read(xr.DataArray(packed, {"time": days}, "obs", attrs=attributes))
    assert record.values == pytest.approx(daily.groupby(daily.index.year).max(), abs=0.01)
    assert record.warnings == ()
    lows = xr.DataArray(daily.resample("YS").min(), attrs={"cell_methods": "time: minimum"})
    assert "minima-as-maxima" in [one.code for one in hydrofreq.fit(lows, **GUMBEL).warnings]


def test_rows_by_name(wide):
    table = wide["A"].rename("flow").rename_axis("year").reset_index()
    for rows in (table.to_dict("records"), table.to_records(index=False)):
        record = hydrofreq.read(rows)
        assert (record.first_year, record.values.tolist()) == (1991, wide["A"].tolist())


def test_counts_by_year_show_the_years_that_have_none():
    years = [1990, 1991, 1994, 1995, 1996, 1997, 1998]
    floods = pd.Series([1, 2, 3, 1, 0, 2, 4], years, name="floods")
    for counts in (floods, floods.to_dict(), floods.rename_axis("year").reset_index()):
        result = hydrofreq.fit_counts(counts, dist="poisson")
        assert result.selected.parameters["lambda"] == pytest.approx(floods.mean())
        assert "missing-years" in [notice.code for notice in result.warnings]


def test_a_grid_defines_its_year_as_a_record_does(daily):
    xr = pytest.importorskip("xarray")
    fits = hydrofreq.fit_array(xr.DataArray(daily.rename_axis("time")), season="11-2")
    assert fits.attrs["year_start"] == hydrofreq.read(daily, season="11-2").year_start == 11
