"""The return period of a flow in each cell, pooled ensembles, and output for a GIS."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.methods.grid import files
from hydrofreq.methods.grid.status import Doubt

xr = pytest.importorskip("xarray")
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")

QUICK = {"interval": "none", "return_periods": [10, 100]}
PEAKS = np.random.default_rng(2).gumbel(100, 30, (30, 4, 3))


def mapped():
    coords = {"year": range(1981, 2011), "lon": [10, 10.5, 11, 11.5], "lat": [40, 40.5, 41]}
    flood = xr.DataArray(100 + 10 * np.arange(12.0).reshape(3, 4), dims=("lat", "lon"))
    flood[0, 0] = np.nan
    return xr.Dataset({"dis": (list(coords), PEAKS), "flood": flood}, coords, {"history": "made"})


@pytest.mark.parametrize(
    "options",
    [
        {"dist": "gev", "method": "lmom"},
        {"dist": "lp3", "method": "mom", "minima": True},
        {"dist": "gumbel", "method": "lmom", "minima": True},
        {"select": "average"},
    ],
)
def test_a_flow_has_the_return_period_that_fit_gives(options):
    values = PEAKS[:, :2, 0].T.copy()
    values[1, :3] = 0
    found = hydrofreq.fit_array(values, flows=[70, 150], **QUICK, **options)
    for cell, series in enumerate(values):
        flows = hydrofreq.fit(series, flows=[70, 150], **QUICK, **options).flows
        assert_allclose(found.flow_return_period[cell], [one.return_period for one in flows], 1e-6)
    assert {"flow_return_period_70", "flow_return_period_150"} < set(found.to_frame())


def test_each_cell_may_have_its_own_flow(tmp_path, monkeypatch, run):
    monkeypatch.setattr(files, "REGION_VALUES", 100)
    dataset, output = mapped(), tmp_path / "out.nc"
    levels = hydrofreq.fit_array(dataset.dis, **QUICK).estimate.sel(return_period=100, drop=True)
    for array in (dataset.dis, dataset.dis.chunk(lon=2)):
        assert_allclose(hydrofreq.fit_array(array, flows=levels.T, **QUICK).flow_return_period, 100)
    assert_allclose(
        hydrofreq.fit_array(PEAKS, 0, flows=levels.values, **QUICK).flow_return_period, 100
    )

    dataset.to_netcdf(source := tmp_path / "in.nc")
    shown = run("grid", source, "-o", output, "--flow", "flood", "--interval", "none")
    expected = hydrofreq.fit_array(dataset.dis, flows=dataset.flood, **QUICK).flow_return_period
    xr.testing.assert_equal(xr.load_dataset(output).flow_return_period, expected)
    assert (np.isnan(expected).sum(), "Longest return period" in shown.stdout) == (1, True)
    for flow, words in (("snow", "no variable 'snow'"), ("dis", "one number for each cell")):
        assert words in run("grid", source, "-o", output, "--flow", flow).stderr
    with pytest.raises(InputError, match="one number for each cell"):
        hydrofreq.fit_array(dataset.dis, flows=levels[::-1])
    with pytest.raises(OptionError, match="either numbers"):
        hydrofreq.fit_grid(source, output, flows="flood,100")


@pytest.mark.parametrize("daily", [False, True])
def test_an_ensemble_is_pooled(daily, tmp_path):
    times = pd.date_range("2001", "2004-12-31", freq="D" if daily else "YS")
    values = np.random.default_rng(1).gumbel(100, 30, (3, len(times), 2))
    array = xr.DataArray(values, {"member": [1, 2, 3], "time": times}, ("member", "time", "x"), "q")
    annual = array.groupby("time.year").max().values.reshape(12, 2)
    expected = hydrofreq.fit_array(annual, 0, **QUICK).estimate
    array.to_netcdf(tmp_path / "in.nc")
    hydrofreq.fit_grid(tmp_path / "in.nc", tmp_path / "out.nc", dim="time,member", **QUICK)
    for found in (
        xr.load_dataset(tmp_path / "out.nc"),
        hydrofreq.fit_array(array, dim=["member", "time"], **QUICK),
        hydrofreq.fit_array(array.chunk(member=1), dim="time,member", **QUICK),
    ):
        assert_allclose(found.estimate, expected)
        assert (found.n.values.tolist(), "member" in found.coords) == ([12, 12], False)


@pytest.mark.parametrize("name", ["out.nc", "out.zarr"])
def test_gis_stores_a_band_for_each_return_period(name, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "REGION_VALUES", 100)
    mapped().to_netcdf(tmp_path / "in.nc")
    result = hydrofreq.fit_grid(
        tmp_path / "in.nc", tmp_path / name, gis=True, flows=[99, 150], **QUICK
    )
    found = xr.load_dataset(result.output, engine="zarr" if "zarr" in name else None)
    assert found.estimate.dims == ("return_period", "lat", "lon")
    assert found.flow_return_period.dims == ("flow", "lat", "lon")
    assert_array_equal(found.estimate, hydrofreq.fit_array(PEAKS, 0, **QUICK).estimate.T)
    assert (found.lat.units, found.lon.axis, found.n.grid_mapping) == ("degrees_north", "X", "crs")
    assert found.history.endswith("return levels of dis\nmade")


def test_stations_keep_their_positions(tmp_path):
    positions = {
        "geo_x": ("id", [6, 7, 8], {"units": "degree_east"}),
        "geo_y": ("id", [1, 2, 4], {"units": "degree_north"}),
    }
    dataset = xr.Dataset({"q": (("year", "id"), PEAKS[:, 0]), **positions})
    dataset.assign_attrs(featureType="timeSeries").to_netcdf(tmp_path / "in.nc")
    found = xr.load_dataset(
        hydrofreq.fit_grid(tmp_path / "in.nc", tmp_path / "o.nc", **QUICK).output
    )
    assert (found.estimate.geo_y.values.tolist(), found.featureType) == ([1, 2, 4], "timeSeries")


def test_a_negative_low_flow_is_flagged():
    lows = np.linspace(0.5, 10, 30)
    found = hydrofreq.fit_array([lows, lows + 100], minima=True, dist="gumbel", **QUICK)
    assert found.estimate[0, 0] > 0 > found.estimate[0, 1]
    assert (found.doubts & Doubt.NEGATIVE_ESTIMATE).tolist() == [Doubt.NEGATIVE_ESTIMATE, 0]
    assert "negative-flow" in {notice.code for notice in found.warnings}


def test_an_annual_9999_is_doubted_as_at_a_station():
    values = PEAKS[:, :2, 0].T.copy()
    values[0, :2] = 9999
    assert (hydrofreq.fit_array(values, **QUICK).doubts & Doubt.SUSPECT_VALUE).tolist() == [4096, 0]


def test_a_report_in_place_of_the_grid(run, tmp_path):
    mapped().to_netcdf(source := tmp_path / "in.nc")
    report = tmp_path / "map.html"
    assert (
        run("grid", source, "-o", report, "--title", "Alder", "--interval", "none").exit_code == 0
    )
    assert all(
        words in report.read_text("utf-8") for words in ("Alder", "ranges from", "in each cell")
    )
    assert run("grid", source, "-o", report, "--gis").exit_code == 2


def test_files_whose_step_changes(tmp_path):
    hours = pd.date_range("2001", "2011", freq="6h")[:-1]
    flows = pd.Series(
        np.random.default_rng(1).lognormal(2, 1, len(hours)), hours.rename("time"), name="q"
    )
    parts = [flows[:"2003"].resample("D").mean(), flows["2004":]]
    paths = [tmp_path / "daily.nc", tmp_path / "later.nc"]
    for part, path in zip(parts, paths, strict=True):
        part.to_xarray().to_netcdf(path)
    weekly = hydrofreq.fit_grid(paths, tmp_path / "out.nc", duration="7d", **QUICK)
    annual = hydrofreq.fit(pd.concat(parts), duration="7d", dist="gumbel", **QUICK).record.values
    assert weekly.totals.lengths == {10}
    assert_allclose(weekly.totals.mean, hydrofreq.fit_array(annual, **QUICK).estimate)
    short = hydrofreq.fit_grid(paths, tmp_path / "out.nc", duration="12h", **QUICK)
    assert "longer than 12h: 2001-2003" in short.warnings[0].message
