"""`hydrofreq grid`: files in, one whole file out."""

import math
import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import hydrofreq
from hydrofreq.methods.grid import files
from hydrofreq.methods.grid.plots import map_of_file
from hydrofreq.methods.grid.reader import StoredVariable
from hydrofreq.methods.grid.tiles import shape_of, tiles
from hydrofreq.presentation.view import view_of
from hydrofreq.readers.records import extremes

xr = pytest.importorskip("xarray")
# Some builds of netCDF4 say on import that NumPy has changed, which is harmless.
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")

EXAMPLES = Path(__file__).parents[2] / "examples"
RAIN, REACHES = EXAMPLES / "rain.nc", EXAMPLES / "reaches.nc"
RESULTS = ["estimate", "lower", "upper", "n", "status", "doubts", "parameter_shape"]


def projected(years=8, calendar="360_day", shape=(3, 4)):
    """A daily field on a rotated grid, as a regional climate model writes one."""
    times = xr.date_range("2031", periods=360 * years, calendar=calendar, use_cftime=True)
    values = np.random.default_rng(5).gamma(0.5, 8, (len(times), *shape)).astype(np.float32)
    values[:, 0, 0] = np.nan
    rlat, rlon = np.arange(shape[0]) * 0.5, np.arange(shape[1]) * 0.5
    return xr.Dataset(
        {
            "pr": (("time", "rlat", "rlon"), values, {"units": "mm d-1", "grid_mapping": "pole"}),
            "pole": ((), 0, {"grid_mapping_name": "rotated_latitude_longitude"}),
            "rlat_bnds": (("rlat", "nv"), rlat[:, None] + [-0.25, 0.25]),
        },
        {
            "time": times,
            "rlat": ("rlat", rlat, {"bounds": "rlat_bnds"}),
            "rlon": rlon,
            "lat": (("rlat", "rlon"), 50 + rlat[:, None] + 0.1 * rlon, {"units": "degrees_north"}),
        },
    )


def save(dataset, path, **options):
    if path.suffix == ".zarr":
        dataset.to_zarr(path, consolidated=False, **options)
    else:
        dataset.to_netcdf(path, **options)
    return path


def load(path):
    return xr.load_dataset(path, engine="zarr" if path.suffix == ".zarr" else None)


def same(path, expected):
    xr.testing.assert_equal(load(path)[RESULTS], expected[RESULTS])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    output = tmp_path_factory.mktemp("plain") / "out.nc"
    return xr.load_dataset(hydrofreq.fit_grid(REACHES, output, return_periods=100).output)


@pytest.mark.parametrize(("source", "target"), [("in.nc", "out.zarr"), ("in.zarr", "out.nc")])
def test_a_file_gives_what_its_array_gives(source, target, run, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "REGION_VALUES", 70)
    dataset, output = projected(6), tmp_path / target
    chunks = {"pr": {"chunks": (1000, 2, 2)}} if source.endswith("zarr") else {}
    path = save(dataset, tmp_path / source, encoding=chunks)
    assert run("grid", path, "-o", output, "-T", "10,100", "--duration", "2d").exit_code == 0
    same(output, hydrofreq.fit_array(dataset.pr, return_periods=[10, 100], duration="2d"))
    found = load(output)
    assert found.estimate.dims == ("rlat", "rlon", "return_period")
    assert found[found.estimate.grid_mapping].attrs == dataset.pole.attrs
    assert_array_equal(found[found.rlat.bounds], dataset.rlat_bnds)
    assert (found.upper.units, found.lat.units, found.status.dtype) == ("mm", "degrees_north", "i1")
    assert [found.attrs[key] for key in ("distribution", "method", "calendar", "duration")] == [
        "gev", "lmom", "360_day", "2d"
    ]  # fmt: skip
    assert np.isnan(found.estimate[0, 0]).all()
    assert {one.name for one in tmp_path.iterdir()} == {source, target}


def test_files_join_in_time_whatever_their_order_and_epochs(tmp_path):
    dataset = projected()
    parts = [dataset.isel(time=part) for part in (slice(1900, None), slice(500), slice(500, 1900))]
    paths = [save(part, tmp_path / f"{i}.nc") for i, part in enumerate(parts)]
    options = {"year_start": 10, "duration": "5d", "return_periods": 100}
    result = hydrofreq.fit_grid(paths, tmp_path / "out.nc", jobs=2, **options)
    same(result.output, hydrofreq.fit_array(dataset.pr, **options))


def test_a_step_stamped_at_its_end_belongs_to_the_year_that_it_began_in(tmp_path):
    dataset = projected(6)
    days = np.arange(dataset.sizes["time"])
    described = {"units": "days since 2031-01-01", "calendar": "360_day", "bounds": "time_bnds"}
    late = dataset.assign_coords(time=("time", days + 1, described))
    late["time_bnds"] = ("time", "nv"), days[:, None] + [0, 1]
    options = {"min_coverage": 1, "return_periods": 100}
    hydrofreq.fit_grid(save(late, tmp_path / "in.nc"), tmp_path / "out.nc", **options)
    same(tmp_path / "out.nc", hydrofreq.fit_array(dataset.pr, **options))


def test_the_summary_and_the_map(run, run_json, tmp_path):
    output = tmp_path / "out.nc"
    summary = run_json("grid", RAIN, "-o", output, "-T", "10,100", "--plot", tmp_path / "map.svg")
    found = xr.load_dataset(output)
    assert (summary["statuses"]["ok"], summary["statuses"]["no_data"]) == (253, 99)
    assert summary["ranges"][1]["greatest"] == found.estimate.max()
    assert "100-year rainfall" in (tmp_path / "map.svg").read_text(encoding="utf-8")
    shown = map_of_file(output, 1)
    assert_array_equal(shown.values, found.estimate.sel(return_period=100))
    assert (shown.x[0, 3], shown.y[2, 0]) == (found.lon[3], found.lat[2])
    assert run("grid", RAIN, "-o", output, "--strict").exit_code == 0
    text = run("grid", RAIN, "-o", output, "--strict", "-T", "1000")
    assert (text.exit_code, "flood" in text.stdout) == (3, False)


@pytest.mark.parametrize(
    "change",
    [
        lambda rain: rain.expand_dims(member=["a", "b"]),
        lambda rain: rain.drop_vars(["lat", "lon"]),
        lambda rain: rain.isel(lat=0),
        lambda rain: rain.isel(lat=[0]),
        lambda rain: rain.isel(lat=0, lon=0),
        lambda rain: rain.stack(reach=["lat", "lon"]).reset_index("reach"),
    ],
)
def test_any_shape_is_written_and_drawn(change, run, tmp_path):
    dataset = change(xr.load_dataset(RAIN)[["rain"]])
    source, output = save(dataset, tmp_path / "in.nc"), tmp_path / "out.nc"
    assert run("grid", source, "-o", output, "-T", 50, "--plot", tmp_path / "m.svg").exit_code == 0
    same(output, hydrofreq.fit_array(dataset.rain, return_periods=50))
    assert "50-year" in (tmp_path / "m.svg").read_text(encoding="utf-8")


def test_a_variable_of_an_open_file_keeps_its_mask():
    with pytest.importorskip("netCDF4").Dataset(RAIN) as file:
        assert (hydrofreq.fit_array(file["rain"], 0, interval="none").n == 0).sum() == 99


def test_a_report_gives_the_range(tmp_path):
    result = hydrofreq.fit_grid(RAIN, tmp_path / "out.nc", return_periods=100)
    assert str(view_of(result).answer()) == (
        "The 100-year rainfall ranges from 86.41 to 420.1 mm across the cells."
    )


@pytest.mark.parametrize(
    "option",
    [
        "--dist gumbel", "--method mom", "--select average", "-T 7", "--aep 0.2", "--level 0.8",
        "--interval none", "--seed 3", "--minima", "--year-start 10", "--min-coverage 0.1",
        "--duration 3d", "--season 1-3", "--unit cfs",
    ],
)  # fmt: skip
def test_each_option_changes_the_result(option, plain, run, tmp_path):
    assert run("grid", REACHES, "-o", tmp_path / "o.nc", "-T", 100, *option.split()).exit_code == 0
    other = load(tmp_path / "o.nc")
    assert not plain.equals(other) or plain.upper.units != other.upper.units


def cut_short(path, share):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    return [path]


def scribbled(path):
    content = bytearray(path.read_bytes())
    content[-9000:-6000] = bytes(3000)
    path.write_bytes(content)
    return [path]


def rain():
    return xr.load_dataset(RAIN)


def classic(path):
    return save(rain().drop_encoding(), path, format="NETCDF3_CLASSIC")


def halves(path, change):
    first, second = rain().isel(year=slice(25)), rain().isel(year=slice(25, None))
    return [save(first, path), save(change(second), path.with_name("second.nc"))]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: [path], "there is no file"),
        (lambda path: [EXAMPLES / "daily.csv"], "not NetCDF or Zarr"),
        (lambda path: [EXAMPLES], "not a Zarr store"),
        (lambda path: cut_short(save(rain(), path), 0.7), "damaged"),
        (lambda path: cut_short(classic(path), 0.7), "ends too soon"),
        (lambda path: cut_short(classic(path), 0.999), "ends too soon"),
        (lambda path: scribbled(save(rain(), path)), "damaged"),
        (lambda path: [save(rain().assign(snow=rain().rain), path)], "choose from rain, snow"),
        (lambda path: [save(rain().isel(year=0), path)], "no time axis"),
        (lambda path: [save(rain().isel(year=slice(4)), path)], "too few years"),
        (lambda path: [RAIN, RAIN], "the same file"),
        (lambda path: [RAIN, save(rain(), path)], "1971 is there 2 times"),
        (
            lambda path: halves(path, lambda one: one.isel(lat=slice(None, None, -1))),
            "cells differ",
        ),
        (lambda path: halves(path, lambda one: one.rain.assign_attrs(units="in")), "units differ"),
    ],
)
def test_bad_input_is_explained_and_an_earlier_output_stays(make, words, run, tmp_path):
    output = tmp_path / "out.nc"
    output.write_text("earlier")
    result = run("grid", *make(tmp_path / "in.nc"), "-o", output)
    assert (result.exit_code, words in result.stderr) == (1, True), result.stderr
    assert output.read_text() == "earlier"
    assert not list(tmp_path.glob(".*"))


def test_nothing_but_a_result_is_written_over(run, tmp_path):
    store, folder = save(rain(), tmp_path / "in.zarr"), tmp_path / "mine.zarr"
    folder.mkdir()
    for output, status in ((store, 2), (store / "a.nc", 2), (tmp_path / "a.csv", 2), (folder, 1)):
        assert run("grid", store, "-o", output).exit_code == status
    for period in (10, 20):
        assert run("grid", store, "-o", tmp_path / "out.zarr", "-T", period).exit_code == 0
    assert load(tmp_path / "out.zarr").return_period.values.tolist() == [20]
    assert {one.name for one in tmp_path.iterdir()} == {"in.zarr", "mine.zarr", "out.zarr"}


def test_memory_follows_the_region_and_not_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(extremes, "VALUES_AT_ONCE", 100_000)
    path = save(projected(6, shape=(30, 40)), tmp_path / "in.nc")
    tracemalloc.start()
    hydrofreq.fit_grid(path, tmp_path / "out.nc", interval="none", return_periods=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 4


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(1, 15)), max_size=3), st.integers(1, 300))
def test_tiles_cover_each_cell_once(axes, most):
    shape, chunks = [size for size, _ in axes], [chunk for _, chunk in axes]
    covered = np.zeros(shape, int)
    for tile in tiles(shape, chunks, most):
        covered[tile] += 1
        assert math.prod(shape_of(tile)) <= most
    assert (covered == 1).all()


def test_a_killed_worker_changes_nothing(run, tmp_path, local_cluster):
    distributed = pytest.importorskip("distributed")
    killed, dataset = tmp_path / "killed", projected(12)
    source = save(dataset, tmp_path / "in.nc")

    def die_at_the_second_reading():
        read, count = StoredVariable.read, iter(range(99))

        def reading(*arguments):
            if next(count) == 1:
                killed.touch()
                os._exit(1)
            return read(*arguments)

        StoredVariable.read = reading

    address = local_cluster(2).scheduler_address
    with distributed.Client(address, set_as_default=False) as client:
        client.run(die_at_the_second_reading, workers=[min(client.nthreads())])
    result = run("grid", source, "-o", tmp_path / "out.nc", "-T", 100, "--scheduler", address)
    assert (result.exit_code, killed.exists()) == (0, True)
    expected = hydrofreq.fit_array(dataset.pr, return_periods=100)
    same(tmp_path / "out.nc", expected)


def test_an_interrupted_run_leaves_nothing(run, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(StoredVariable, "read", interrupt)
    for name in ("out.nc", "out.zarr"):
        assert run("grid", RAIN, "-o", tmp_path / name).exit_code == 130
    assert not list(tmp_path.iterdir())
