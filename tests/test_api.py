"""The Python functions give what their commands give."""

import json

import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.messages import in_shell
from hydrofreq.render.data import plain


def same(result, output):
    return json.loads(json.dumps(plain(result))) == output


def test_pair(run_json, data):
    table = pd.read_csv(data / "sinaloa.csv").pivot(
        index="year", columns="station", values="peak_m3s"
    )
    result = hydrofreq.fit_pair(table.Urique, table.Chinipas, all_years=True, flows=[(600, 2500)])
    options = ["--station", "Urique", "--station", "Chinipas", "--all-years", "--flows", "600,2500"]
    assert same(
        result.to_dict()["joint"], run_json("pair", data / "sinaloa.csv", *options)["joint"]
    )
    assert set(result.to_frame().station) == {"Urique", "Chinipas"}


def test_b17c(run_json, data):
    file = data / "mezcala.csv"
    result = hydrofreq.fit_b17c(
        hydrofreq.read(file),
        regional_skew=-0.2,
        regional_skew_mse=0.3,
        thresholds=[(1900, 1961, 4000)],
    )
    options = ["--regional-skew", -0.2, "--regional-skew-mse", 0.3, "--threshold", "1900-1961:4000"]
    assert same([result.to_dict()], run_json("b17c", file, *options)["stations"])


def test_pot(run_json, data):
    file = data.parent / "examples" / "daily.csv"
    result = hydrofreq.fit_pot(hydrofreq.read(file), above=120, dist="gpa")
    with in_shell():
        entry = result.to_dict()
    assert same([entry], run_json("pot", file, "--above", 120, "--dist", "gpa")["stations"])


def test_pool(run_json, data):
    result = hydrofreq.pool(hydrofreq.read_all(data / "sinaloa.csv"), dist="gev", simulations=200)
    output = run_json("pool", data / "sinaloa.csv", "--dist", "gev", "--simulations", 200)
    assert same(result.to_dict()["region"], output["region"])
    with pytest.raises(hydrofreq.OptionError):
        hydrofreq.pool()


def test_counts():
    (fit,) = hydrofreq.fit_counts({0: 5, 1: 9, 2: 6, 3: 4}, dist="poisson", method="ml").fits
    assert fit.parameters["lambda"] == pytest.approx(33 / 24)
    assert hydrofreq.count_distribution("poisson", **fit.parameters).mean == pytest.approx(33 / 24)


def test_a_long_data_frame_is_read_as_its_file_is(data):
    from_file = hydrofreq.fit_region(hydrofreq.read_all(data / "sinaloa.csv"), interval="none")
    table = pd.read_csv(data / "sinaloa.csv")
    for frame in (table, table.set_index("year")):
        assert hydrofreq.fit_region(frame, interval="none").to_dict() == from_file.to_dict()


@pytest.mark.parametrize("minima", [False, True])
def test_daily_values_give_the_extreme_that_was_asked_for(run_json, data, minima):
    file = data.parent / "examples" / "daily.csv"
    record = hydrofreq.read(file)
    series = pd.Series(record.dated.values, pd.to_datetime(record.dated.times))
    expected = run_json("series", file, *["--minima"] * minima)["stations"][0]["values"]
    assert hydrofreq.fit(series, minima=minima).record.values.tolist() == expected
    assert hydrofreq.fit(record, minima=minima).record.values.tolist() == expected
    with pytest.raises(hydrofreq.InputError, match="minima=False"):
        hydrofreq.fit(hydrofreq.read(file, minima=True))


def test_a_mark_for_a_gap_is_questioned():
    assert hydrofreq.fit([5, 7, 9, 6, 12, -999]).warnings[0].code == "negative-values"
