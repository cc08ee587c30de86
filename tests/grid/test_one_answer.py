"""One series gives one answer, as a CSV, a pandas Series, a NetCDF station and a grid's cell."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hydrofreq
from hydrofreq import InputError
from hydrofreq.methods.grid.status import Doubt
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records import extremes

xr, netCDF4 = pytest.importorskip("xarray"), pytest.importorskip("netCDF4")
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")

# Gumbel by moments depends on every year's value, and is quick.
FIT = {"dist": "gumbel", "method": "mom", "interval": "none", "return_periods": [2, 100]}
FLOW = {"units": "m3 s-1"}
DAYS = np.arange(6 * 365)
FLOWS = np.random.default_rng(1).lognormal(2, 0.8, len(DAYS)).round(2)
PEAKS = FLOWS.reshape(6, 365).max(axis=1)
NOLEAP = {"units": "days since 2001-01-01", "calendar": "noleap"}


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(
        "hydrofreq.readers.agencies.netcdf.in_own_process", lambda _, call, *given: call(*given)
    )


def write(path, stored, attributes, times=DAYS, clock=NOLEAP, name="v", bounds=None):
    """The numbers go into the file as they are."""
    with netCDF4.Dataset(path, "w") as file:
        for dimension, size in {"time": len(times), "cell": 1, "nv": 2}.items():
            file.createDimension(dimension, size)
        file.createVariable("time", "f8", "time")[:] = times
        file["time"].setncatts(clock)
        if bounds is not None:
            file.createVariable("time_bnds", "f8", ("time", "nv"))[:] = bounds
            file["time"].bounds = "time_bnds"
        attributes = dict(attributes)
        fill = attributes.pop("_FillValue", None)
        variable = file.createVariable(name, stored.dtype, ("time", "cell"), fill_value=fill)
        variable[:] = stored[:, None]
        variable.setncatts(attributes)
    return path


def everywhere(path, annual, name="v", arrays=True, **options):
    """Check the file as a station and a grid, and its variable too. Gives each one's warnings."""
    expected = hydrofreq.fit_array(annual, **FIT, minima=options.get("minima", False)).estimate
    station = hydrofreq.read(path, **options)
    assert_allclose(station.values, annual, rtol=1e-6)
    grid = hydrofreq.fit_grid(path, path.with_name("out.nc"), **FIT, **options)
    assert_allclose(grid.totals.mean, expected, rtol=1e-6)
    for decoded in (True, False) if arrays else ():
        array = xr.load_dataset(path, decode_cf=decoded)[name]
        assert_allclose(hydrofreq.fit(array, **FIT, **options).record.values, annual, rtol=1e-6)
        assert_allclose(hydrofreq.fit_array(array, **FIT, **options).estimate[0], expected, 1e-6)
    return [{notice.code for notice in one.warnings} for one in (station, grid)]


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    calendar=st.sampled_from(["standard", "standard", "noleap", "360_day"]),
    hours=st.tuples(*[st.sampled_from([6, 12, 24])] * 2),
    unit=st.sampled_from(["m3 s-1", "mm", "mm per hour", "kg m-2 d-1"]),
    packing=st.sampled_from([None, (0.01, 0.0), (0.01, 300.0)]),
    days=st.integers(1, 5),
    absent=st.booleans(),
    seed=st.integers(0, 999),
)
def test_one_series_in_every_form(calendar, hours, unit, packing, days, absent, seed, tmp_path):
    random, lengths = np.random.default_rng(seed), {"noleap": 365, "360_day": 360}
    edges = 24 * np.cumsum([0, *(lengths.get(calendar, 365 + (i == 3)) for i in range(6))])
    change = 24 * random.integers(400, 1800)
    starts = np.r_[0 : change : hours[0], change : edges[-1] : hours[1]]
    steps = np.diff(starts, append=edges[-1])
    values = random.gamma(0.7, 9, len(starts)).round(2)
    values[(random.random(len(values)) < 0.01) & (abs(starts - change) > 400)] = np.nan

    # The reference holds each value for its hours, and slides a window over those.
    per_hour = {"mm": 1 / steps, "kg m-2 d-1": 1 / 24, "m3 s-1": 1 / (24 * days)}.get(unit, 1)
    hourly = pd.Series(np.repeat(values * per_hour, steps))
    annual = [hourly[a:b].rolling(24 * days).sum().max() for a, b in pairwise(edges)]

    if absent:
        starts, values = starts[~np.isnan(values)], values[~np.isnan(values)]
    name, stored, attributes = "flow" if unit == "m3 s-1" else "rain", values, {"units": unit}
    if packing:
        stored = np.nan_to_num(np.round((values - packing[1]) / packing[0]), nan=-32768).astype(
            "i2"
        )
        attributes |= {"scale_factor": packing[0], "add_offset": packing[1], "_FillValue": -32768}
    clock = {"units": "hours since 2001-01-01", "calendar": calendar}
    path = write(tmp_path / "in.nc", stored, attributes, starts, clock, name)
    everywhere(path, annual, name, duration=f"{days}d")

    if calendar == "standard":
        times = pd.Timestamp("2001") + pd.to_timedelta(starts, "h")
        series = pd.Series(values, times, name=f"{name} ({unit})").rename_axis("time")
        series.to_csv(tmp_path / "in.csv")
        for form in (series, tmp_path / "in.csv"):
            assert_allclose(
                as_record(form, reading=ReadOptions(durations=f"{days}d")).values, annual
            )
    if name == "rain":
        # `idf` also uses a window with a gap, if what it holds is already the maximum.
        filled = hourly.fillna(0)
        annual = [filled[a:b].rolling(24 * days).sum().max() for a, b in pairwise(edges)]
        curves = hydrofreq.fit_idf(path, durations=[f"{days}d", "6d"], model="separate", **FIT)
        assert_allclose(curves.maxima.depths[0], annual, rtol=1e-6)


def spoilt(mark, scale=1, kind="f4"):
    stored = FLOWS / scale
    stored[[40, 900]] = mark
    return (stored.round() if scale != 1 else stored).astype(kind)


@pytest.mark.parametrize(
    ("stored", "attributes", "code"),
    [
        (spoilt(1200), {"valid_range": np.float32([0, 1000])}, "out-of-range"),
        (spoilt(1200), {"valid_max": np.float32(1000)}, "out-of-range"),
        (
            spoilt(2e5, 0.01, "i4"),
            {"scale_factor": 0.01, "valid_max": np.int32(1e5)},
            "out-of-range",
        ),
        (spoilt(0, 0.01, "i4"), {"scale_factor": 0.01, "valid_range": np.float32([0, 1000])}, None),
        (
            spoilt(0, 0.01, "i4"),
            {"scale_factor": 0.01, "valid_range": np.int32([0, -(2**31)])},
            None,
        ),
        (spoilt(65535, 0.01, "u2"), {"scale_factor": np.float32(0.01)}, None),
        (
            spoilt(65535, 0.005, "u2").view("i2"),
            {"scale_factor": 0.005, "_Unsigned": "true", "_FillValue": -1},
            None,
        ),
        (spoilt(777), {"missing_value": np.float32(777)}, None),
        (spoilt(9999), {}, "gap-mark"),
        (spoilt(999.9), {}, "gap-mark"),
        (spoilt(1e20), {}, "gap-mark"),
        (spoilt(-1), {}, "gap-mark"),
    ],
)
def test_fills_ranges_and_marks(stored, attributes, code, tmp_path):
    for warned in everywhere(write(tmp_path / "in.nc", stored, FLOW | attributes), PEAKS):
        assert code is None or code in warned


def test_what_a_range_removes_is_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(extremes, "VALUES_AT_ONCE", 39)
    path = write(tmp_path / "in.nc", spoilt(1200), FLOW | {"valid_max": np.float32(1000)})
    grid = hydrofreq.fit_grid(path, tmp_path / "out.nc", duration="5d", **FIT)
    for result in (hydrofreq.read(path), grid):
        assert [str(one.message)[:8] for one in result.warnings if one.code == "out-of-range"] == [
            "2 values"
        ]


def test_a_flood_of_999_is_real_beside_larger_ones(tmp_path):
    flows, peaks = FLOWS.copy(), PEAKS.copy()
    flows[[40, 900]] = peaks[[0, 2]] = 999, 1500
    for warned in everywhere(write(tmp_path / "in.nc", flows, FLOW), peaks):
        assert "gap-mark" not in warned


def test_packing_leaves_dry_days_dry(tmp_path):
    scale, offset = 0.038, 1252.93
    stored = np.round((np.where(DAYS < 9, 0, FLOWS) - offset) / scale).astype("i4")
    lows = (stored * scale + offset).reshape(6, 365).min(axis=1)
    lows[0] = 0
    path = write(tmp_path / "in.nc", stored, FLOW | {"scale_factor": scale, "add_offset": offset})
    assert hydrofreq.read(path, minima=True).values == pytest.approx(lows, abs=0)
    assert hydrofreq.fit_grid(path, tmp_path / "o.nc", minima=True, **FIT).totals.doubts[
        Doubt.ZEROS
    ]
    assert hydrofreq.fit_array([-3e-15, 2, 3, 5, 4, 7], minima=True, dist="lp3").parameters[
        "p_zero"
    ] == pytest.approx(1 / 6)


@pytest.mark.parametrize(
    ("name", "attributes", "factor"),
    [
        ("pluie", {}, 1),
        ("chuva", {"units": "mm"}, 1),
        ("prate", {"units": "Kg/m^2/s"}, 86400),
        ("mtpr", {"units": "kg m**-2 s**-1", "long_name": "Mean total precipitation rate"}, 86400),
    ],
)
def test_rain_in_other_words(name, attributes, factor, tmp_path):
    years = FLOWS.reshape(6, 365)
    path = write(tmp_path / "in.nc", FLOWS / factor, attributes, name=name)
    everywhere(path, (years[:, 1:] + years[:, :-1]).max(axis=1), name, duration="2d")


def test_the_running_totals_of_era5_land(tmp_path, monkeypatch):
    monkeypatch.setattr(extremes, "VALUES_AT_ONCE", 1000)
    rain = np.random.default_rng(3).gamma(0.1, 8, (len(DAYS), 8)).round(1) / 1000
    hours, clock = 3 + 3 * np.arange(rain.size), NOLEAP | {"units": "hours since 2001-01-01"}
    totals = rain.cumsum(axis=1).ravel()[:-1]
    path = write(tmp_path / "in.nc", totals, {"units": "m"}, hours[:-1], clock, "tp")
    years = pd.Series(rain.ravel()[:-1]).groupby(hours[:-1] // 8760)
    annual = years.apply(lambda one: one.rolling(8).sum().max()).to_numpy()
    for warned in everywhere(path, annual, "tp", duration="24h"):
        assert "running-total" in warned
    array = xr.load_dataset(path).tp
    lazy = hydrofreq.fit_array(array.chunk(), duration="24h", **FIT)
    assert_allclose(lazy.estimate[0], hydrofreq.fit_array(annual, **FIT).estimate)
    as_they_are = hydrofreq.fit_array(array, duration="24h", rain_values="depth", **FIT)
    assert (as_they_are.estimate > 3 * lazy.estimate).all()


def test_values_stamped_at_the_end_of_their_bounds(tmp_path):
    flows, peaks = FLOWS.copy(), PEAKS.copy()
    flows[364] = peaks[0] = 400
    path = write(tmp_path / "in.nc", flows, FLOW, DAYS + 1, bounds=DAYS[:, None] + [0, 1])
    everywhere(path, peaks, arrays=False)
    with xr.open_dataset(path) as dataset:
        assert_allclose(hydrofreq.fit(dataset, value_column="v", **FIT).record.values, peaks)
    years = 365 * np.arange(7)
    path = write(tmp_path / "in.nc", peaks, FLOW, years[1:], bounds=np.c_[years[:-1], years[1:]])
    assert hydrofreq.read(path).first_year == 2001


@pytest.mark.parametrize(
    ("attributes", "apart"),
    [
        ({"cell_methods": "time: sum"}, 1),
        ({"cell_methods": "time: mean (interval: 1 day)"}, 1),
        ({"long_name": "Annual mean discharge"}, 1),
        ({}, 5),
    ],
)
def test_values_that_are_not_annual_maxima(attributes, apart, tmp_path):
    path = write(tmp_path / "in.nc", PEAKS, FLOW | attributes, 365 * apart * np.arange(6))
    for warned in everywhere(path, PEAKS):
        assert "suspect-value" in warned


@pytest.mark.parametrize(("units", "count"), [("years", 1), ("months", 12)])
def test_years_since_and_a_flow_named_like_a_flag(units, count, tmp_path):
    clock = {"units": f"{units} since 1981-01-01", "calendar": "360_day"}
    path = write(tmp_path / "in.nc", PEAKS, FLOW, count * np.arange(6), clock, "max_q")
    everywhere(path, PEAKS, arrays=False)
    assert hydrofreq.read(path).last_year == 1986


def test_stations_with_times_of_their_own(tmp_path):
    days, flows = 365.25 * np.array([range(6), range(3, 9)]) + 150, np.array([PEAKS, 2 * PEAKS])
    clock = {"units": "days since 1981-01-01"}
    rows = xr.Dataset(
        {"q": (("station", "obs"), flows)}, {"time": (("station", "obs"), days, clock)}
    )
    ragged = xr.Dataset(
        {"q": ("obs", flows.ravel()), "size": ("station", [6, 6], {"sample_dimension": "obs"})},
        {"time": ("obs", days.ravel(), clock)},
    )
    for dataset in (rows, ragged):
        dataset.to_netcdf(path := tmp_path / "in.nc")
        first, second = hydrofreq.read_all(path)
        assert (first.first_year, second.first_year) == (1981, 1984)
        assert_allclose(second.values, 2 * PEAKS)
        with pytest.raises(InputError, match="times of their own"):
            hydrofreq.fit_grid(path, tmp_path / "out.nc")


def test_a_storm_that_the_new_year_cuts(tmp_path):
    rain = FLOWS.copy()
    rain[363:367] = 300
    array = xr.load_dataset(write(tmp_path / "in.nc", rain, {}, name="rain")).rain
    for month, flag in ((1, Doubt.MAXIMUM_AT_YEAR_EDGE), (7, 0)):
        found = hydrofreq.fit_array(array, duration="5d", year_start=month, **FIT)
        assert found.doubts.item() & Doubt.MAXIMUM_AT_YEAR_EDGE == flag
