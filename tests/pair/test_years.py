"""Years are matched by what they mean, and not by their names."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrofreq as hf
from hydrofreq.core.years import year_begins
from hydrofreq.methods.region.neighbours.analysis import analyse_neighbours
from hydrofreq.readers.records.matching import named_alike

FAULTS = Path(__file__).parent / "faults"
DATED, USGS = FAULTS / "short_dated.csv", FAULTS / "usgs_peaks.rdb"


@pytest.mark.parametrize("short", [DATED, FAULTS / "short_end_years.csv"])
@pytest.mark.parametrize("order", [1, -1])
def test_water_years_named_by_start_and_by_end(run_json, short, order):
    files = [short, USGS][::order]
    result = run_json("pair", *files, "--year-start", 10, "--all-years", "--interval", "none")
    station, joint = result["stations"][::order][0], result["joint"]
    assert (joint["correlation"], joint["m"]) == pytest.approx((0.952, 4.511), abs=5e-4)
    assert station["fits"][0]["design_floods"][5]["estimate"] == pytest.approx(6729, abs=0.5)
    if short == DATED:
        assert "years-differ" not in [warning["code"] for warning in station["warnings"]]


def test_the_advice_on_differing_years_works(run):
    command = (
        "pair",
        Path(__file__).parents[2] / "examples" / "daily.csv",
        USGS,
        "--interval",
        "none",
    )
    assert "Read both with --year-start 10" in run(*command).stderr
    followed = run(*command, "--year-start", 10)
    assert followed.exit_code == 0 and "years of" not in followed.stderr


def test_neighbours_and_pool_match_years_too():
    records = [hf.read(DATED, year_start=10), hf.read(USGS)]
    (pair,) = analyse_neighbours(records).pairs
    assert pair.correlation == pytest.approx(0.952, abs=5e-4)
    assert hf.pool(records, simulations=100).assumptions.correlation > 0.6
    study = analyse_neighbours([replace(records[0], year_start=9), records[1]])
    assert "years-differ" in [notice.code for notice in study.warnings]


@given(st.lists(st.tuples(st.integers(1, 12), st.booleans()), min_size=2, max_size=2))
def test_like_named_years_overlap_by_half_or_more(definitions):
    def first_month(record):
        day = year_begins(record.years[0], record.year_start, record.named_by_end)
        return day.astype("datetime64[M]").astype(int)

    records = [
        hf.Record("a", np.arange(5.0), np.arange(2000, 2005), year_start=month, named_by_end=by_end)
        for month, by_end in definitions
    ]
    one, other = named = named_alike(records)
    assert list(map(first_month, named)) == list(map(first_month, records))
    apart = first_month(one) - first_month(other) - 12 * (one.years[0] - other.years[0])
    assert abs(apart) <= 6
