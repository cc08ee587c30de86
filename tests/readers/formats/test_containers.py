"""Archives, Parquet and NetCDF."""

import bz2
import gzip
import io
import lzma
import os
import sys
import tarfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
from format_samples import DAYS, MAXIMA, PLAIN, SERIES, VALUES, by_year, codes, zipped

from hydrofreq.api.keywords import stations_from
from hydrofreq.core.errors import InputError
from hydrofreq.readers import ReadOptions, read_table
from hydrofreq.readers.folders import station_files
from hydrofreq.readers.source.isolated import Crashed, in_own_process
from hydrofreq.readers.source.limits import LIMITS


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Sound NetCDF files need no process of their own, which is slow to start."""
    monkeypatch.setattr(
        "hydrofreq.readers.agencies.netcdf.in_own_process", lambda _, call, *given: call(*given)
    )


def tarred(data):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("folder/alder.csv")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, tarred, lambda data: zipped({"a.csv": data})]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_file_is_read_and_held_to_the_limit(read, refusal, monkeypatch, pack):
    packed = pack(PLAIN.encode())
    assert by_year(read(packed)) == MAXIMA
    assert "download it again" in refusal(packed[: len(packed) // 2])
    monkeypatch.setitem(LIMITS, "bytes when unpacked", len(PLAIN) - 1)
    assert "when unpacked" in refusal(packed)


def test_the_limit_is_for_all_of_an_archives_files(refusal, monkeypatch):
    monkeypatch.setitem(LIMITS, "bytes when unpacked", 2 * len(PLAIN))
    files = {f"{name}.csv.gz": gzip.compress(PLAIN.encode()) for name in "abc"}
    assert "when unpacked" in refusal(zipped(files))


def test_archives_that_are_refused(refusal):
    assert "no files" in refusal(zipped({}))
    packed = PLAIN.encode()
    for _ in range(4):
        packed = gzip.compress(packed)
    assert "archives within archives" in refusal(packed)


def test_an_agencys_notes_are_passed_over_and_listed(read):
    files = {"Metadaten_Geographie.txt": "1;2", "__MACOSX/._a": "", "produkt.txt": SERIES["DWD"][0]}
    record = read(zipped(files))
    assert (record.station, by_year(record)) == ("9901", MAXIMA)
    assert record.passed_over.members == ("Metadaten_Geographie.txt",)


def test_an_archive_is_a_folder(read_all, tmp_path):
    stations = ["Ain_Sources.txt", "Leemet.csv", "licensee_weir.csv", "stations.txt"]
    files = dict.fromkeys(stations, PLAIN) | {"README.txt": "1 2", "plot.py": "x = 1"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    for found in (read_all(zipped(files)), stations_from(tmp_path, None, ReadOptions())):
        assert [one.station for one in found] == [name[:-4] for name in stations]
        assert found[0].passed_over.members == ("README.txt", "plot.py")


@pytest.mark.parametrize("ending", ["xlsx", "csv", "json"])
def test_our_own_output_in_a_folder_is_no_station(run, tmp_path, ending):
    (tmp_path / "alder.csv").write_text("\n".join(f"{1971 + i},{50 + i * i}" for i in range(12)))
    output = tmp_path / f"out.{ending}"
    for _ in range(2):
        done = run("region", tmp_path, "--dist", "gumbel", "--method", "lmom", "-o", output)
        assert done.exit_code == 0
    assert station_files([str(tmp_path)])[1] == [output.as_posix()]


@pytest.mark.parametrize(
    ("content", "limit"),
    [(b"12," * 3_000_000, "100,000 columns"), (b"x" * 30_000_000, "bytes in one line")],
    ids=["cells", "letters"],
)
def test_an_endless_line_is_refused_as_it_is_read(refusal, content, limit):
    assert limit in refusal(gzip.compress(b"year,peak\n" + content, 1))


def test_each_file_of_an_archive_gives_its_stations(read, read_all, refusal, write):
    packed = zipped(
        {"x/alder.csv": PLAIN, "y/alder.csv": PLAIN, "birch.csv": PLAIN, "bad.csv": "?"}
    )
    stations = read_all(packed)
    names = ["alder (x/alder.csv)", "alder (y/alder.csv)", "birch", "bad"]
    assert [each.station for each in stations] == names
    assert "river.csv/bad.csv" in stations[3].reason
    assert (read(packed, sheet="Birch").station, codes(read(packed, sheet="Birch"))) == (
        "birch",
        {"daily-means"},
    )
    assert "'birch.csv'" in refusal(packed, sheet="cedar")
    with pytest.raises(InputError, match="several files"):
        read_table(write(packed))


def test_a_workbook_in_an_archive_keeps_its_sheets(read):
    with pd.ExcelWriter(content := io.BytesIO(), engine="openpyxl") as writer:
        for name, flow in (("A", 3.5), ("B", 4.5)):
            pd.DataFrame({"year": [1961], "flow": [flow]}).to_excel(
                writer, sheet_name=name, index=False
            )
    assert by_year(read(zipped({"a.xlsx": content.getvalue()}), sheet="B")) == {1961: 4.5}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"date": DAYS, "flow": np.float32(VALUES)}),
        pd.DataFrame({"flow": VALUES}, pd.DatetimeIndex(DAYS)),
        pd.DataFrame(
            {"flow": VALUES}, pd.DatetimeIndex(DAYS, name="time") + pd.Timedelta("23h")
        ).tz_localize("-08:00"),
        pd.DataFrame({"flow": MAXIMA.values()}, pd.RangeIndex(2003, 2005, name="year")),
        pd.DataFrame({"flow": MAXIMA.values()}, pd.period_range("2003", "2004", freq="Y")),
        pd.DataFrame(
            {
                "station": pd.Categorical(["river"] * 3),
                "year": [2003, 2004, 2005],
                "flow": [41.5, 90.2, None],
                "tags": [[1], [], [2]],
            }
        ),
    ],
)
def test_parquet(read, frame):
    assert by_year(read(frame.to_parquet())) == MAXIMA
    assert by_year(read(gzip.compress(frame.to_parquet()))) == MAXIMA


def test_parquet_is_held_to_the_limits(refusal, monkeypatch):
    content = pd.DataFrame({"flow": VALUES}).to_parquet()
    assert "cannot be read as Parquet" in refusal(content[:-20])
    names = pd.Categorical.from_codes([0] * 20_000, ["long " * 6000])
    assert "when unpacked" in refusal(pd.DataFrame({"station": names, "flow": 1.5}).to_parquet())
    monkeypatch.setitem(LIMITS, "rows", 100)
    assert "100 rows" in refusal(content)


def netcdf(variables, kind="NETCDF4", days=None, **clock):
    """Each variable is its dimensions, its values and its attributes."""
    dataset = netCDF4.Dataset("memory.nc", "w", memory=1024, format=kind)
    clock = {"units": "days since 2003-01-01"} | clock
    days = np.arange(731.0) if days is None else days
    for name, (dimensions, values, attributes) in {
        "time": (["time"], days, clock),
        **variables,
    }.items():
        values = np.asanyarray(values)
        for dimension, size in zip(dimensions, values.shape, strict=True):
            if dimension not in dataset.dimensions:
                dataset.createDimension(dimension, size)
        variable = dataset.createVariable(
            name, str if values.dtype.kind == "U" else values.dtype, dimensions
        )
        variable.setncatts(attributes)
        variable[:] = values
    return bytes(dataset.close())


FLOW = {"units": "m3 s-1"}
ONE = {"q": (["time"], np.float32(VALUES), FLOW), "tas": (["time"], VALUES, {"units": "degC"})}


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf_series(read, kind):
    record = read(netcdf(ONE, kind))
    assert (by_year(record), record.column, record.quantity, record.unit) == (
        MAXIMA,
        "q",
        "flow",
        "m3/s",
    )
    assert read(zipped({"a.nc": netcdf(ONE, kind)}), value_column="tas").quantity == "temperature"


def test_netcdf_fill_values_are_gaps(read):
    values = np.ma.masked_greater(VALUES, 90)
    assert by_year(read(netcdf({"q": (["time"], values, FLOW)}))) == {2003: 41.5, 2004: 9}


@pytest.mark.parametrize(
    ("days", "clock"),
    [
        (np.arange(731.0) * 24, {"units": "hours since 2003-01-01 23:00:00 -08:00"}),
        (np.arange(731.0) + 731_217, {"units": "days since 0001-01-01", "calendar": "standard"}),
        (np.delete(np.arange(732.0), 0).clip(max=730) - 1, {"calendar": "noleap"}),
    ],
)
def test_netcdf_times_keep_their_day(read, days, clock):
    record = read(netcdf(ONE, days=days, **clock), keep_larger=True)
    assert by_year(record) == MAXIMA
    assert [str(time)[:10] for time in record.dated.times[[0, -1]]] == ["2003-01-01", "2004-12-31"]


def test_netcdf_stations_in_each_arrangement(read_all):
    both = np.array([VALUES, np.multiply(VALUES, 2)])
    role = {"cf_role": "timeseries_id"}
    names = {"label": (["site"], ["Alder", "Birch"], role)}
    letters = np.frombuffer(b"Alder\0Birch\0", "S1").reshape(2, 6)
    flat, days = (["time"], both.ravel(), FLOW), np.tile(np.arange(731.0), 2)
    counts = (["site"], [731, 731], {"sample_dimension": "time"})
    owners = (["time"], np.repeat([0, 1], 731), {"instance_dimension": "site"})
    for content in (
        netcdf({"q": (["site", "time"], both, FLOW), **names}),
        netcdf(
            {"q": (["time", "site"], both.T, FLOW), "station_name": (["site", "n"], letters, {})}
        ),
        netcdf({"q": flat, "row_size": counts, **names}, days=days),
        netcdf({"q": flat, "owner": owners, **names}, days=days),
    ):
        found = {each.station: each.values.tolist() for each in read_all(content)}
        assert found == {"Alder": [41.5, 90.2], "Birch": [83, 180.4]}


@pytest.mark.parametrize(
    ("name", "written", "quantity", "unit"),
    [
        ("pr", "mm d-1", "rain", "mm/day"),
        ("pr", "kg m-2", "rain", "mm"),
        ("pr", "kg m-2 s-1", "rain", "kg m-2 s-1"),
        ("wind_speed", "m s-1", "wind", "m/s"),
        ("qobs", "m**3 s**-1", "flow", "m3/s"),
    ],
)
def test_netcdf_units(read, name, written, quantity, unit):
    record = read(netcdf({name: (["time"], VALUES, {"units": written})}))
    assert (record.quantity, record.unit) == (quantity, unit)


def test_netcdf_years(read):
    variables = {"year": (["time"], [2003, 2004], {}), "q": (["time"], [41.5, 90.2], FLOW)}
    assert by_year(read(netcdf(variables, days=[0, 1], units="1"), value_column="q")) == MAXIMA


def test_netcdf_that_is_refused(refusal):
    assert "'q', 'q_sim'" in refusal(netcdf(ONE | {"q_sim": ONE["q"]}))
    assert "grid" in refusal(netcdf({"pr": (["time", "y", "x"], np.ones((731, 2, 2)), {})}))
    assert "all_leap" in refusal(netcdf(ONE, calendar="all_leap"))
    assert "cannot be read as NetCDF" in refusal(netcdf(ONE)[:600])


def test_netcdf_is_opened_where_a_crash_does_no_harm(read, refusal, monkeypatch):
    monkeypatch.undo()
    assert by_year(read(netcdf(ONE))) == MAXIMA
    assert "all_leap" in refusal(netcdf(ONE, calendar="all_leap"))
    with pytest.raises(Crashed):
        in_own_process(60, os._exit, 1)


def test_without_the_extra_the_message_gives_the_command(refusal, monkeypatch):
    contents = netcdf(ONE), pd.DataFrame({"flow": VALUES}).to_parquet()
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert all("pip install '.[formats]'" in refusal(content) for content in contents)
