"""Real agency files against the readings published beside them in expected.json."""

import json

import pytest

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FailedStation
from hydrofreq.readers import ReadOptions, read_stations

REFUSED = {"Nyons_Data.txt": "HBay"}


def options_for(reading):
    return ReadOptions(
        year_start=10 if "October" in reading else 1 if "calendar" in reading else None,
        min_coverage=0 if "any" in reading else 0.9,
        value_column="qc" if reading.endswith(" qc") else None,
    )


def summary(record):
    numbers = {"n": record.n, "first_year": record.first_year, "last_year": record.last_year}
    if record.n:
        numbers |= {"mean": record.values.mean(), "max": record.values.max()}
    return numbers


def test_every_reading_of_every_agency_file(public):
    files = json.loads((public / "agency" / "expected.json").read_text(encoding="utf-8"))
    assert len(files) >= 22
    for name, facts in files.items():
        path = public / "agency" / name
        if cause := next((word for end, word in REFUSED.items() if name.endswith(end)), None):
            with pytest.raises(InputError, match=cause):
                read_stations(path)
            continue
        for reading, expected in facts["readings"].items():
            # Flows that FLIKE's user censored are intervals, and not values.
            if "wrong" in reading or (name.endswith("_censoring.fld") and "all" in reading):
                continue
            stations = read_stations(path, options_for(reading))
            (record,) = [s for s in stations if len(stations) == 1 or s.station in reading.split()]
            found = summary(record)
            assert found == pytest.approx({key: expected.get(key) for key in found}, abs=6e-5), name
            if "daily_values" in facts:
                assert len(record.dated.values) == facts["daily_values"], name
            if "not stated" not in facts["unit"] and name.startswith(("nrfa", "ana", "grdc")):
                assert record.unit == facts["unit"], name


def test_every_usgs_peak_is_a_value_an_interval_or_an_omission(public):
    paths = [*(public / "b17c/watstore").iterdir(), *(public / "b17c/rdb").glob("peaks*")]
    assert paths
    for path in paths:
        rows = sum(line.startswith(("3", "USGS")) for line in path.read_text().splitlines())
        assert sum(s.n + len(s.intervals) + len(s.omitted) for s in read_stations(path)) == rows


def test_regional_files(public):
    winds = read_stations(public / "regions/maxwind.csv")
    assert (len(winds), sum(s.n for s in winds), winds[0].years) == (12, 330, None)
    path = public / "regions/feh1000.csv"
    assert [s.station for s in read_stations(path) if isinstance(s, FailedStation)] == ["38001"]
    stations = read_stations(path, ReadOptions(keep_larger=True))
    assert (len(stations), sum(len(s.omitted) for s in stations)) == (1000, 34)
