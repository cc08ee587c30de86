"""Design hydrographs: their volumes by sliding windows, and the Shasta River's reference values."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hydrofreq
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.methods.hydrograph import model
from hydrofreq.methods.hydrograph.analysis import observed_flood

DAILY = Path(__file__).parents[2] / "examples" / "daily.csv"
LP3 = {"dist": "lp3", "method": "mom", "interval": "none"}


def largest_mean(flows, steps):
    return pd.Series(flows).rolling(steps).mean().max()


@pytest.fixture(scope="module")
def shasta(public):
    return hydrofreq.read(public / "lowflow" / "shasta_yreka_daily.csv", year_start=10)


def test_shasta_gives_the_reference_blocks_and_volumes(shasta, public):
    expected = json.loads((public / "hydrographs" / "expected.json").read_text())
    (found,) = hydrofreq.design_hydrograph(shasta, **LP3).hydrographs
    blocks = expected["blocks_100_year_10_days_largest_first"]
    assert_allclose(found.flows[[4, 5, 3, 6, 2, 7, 1, 8, 0, 9]], blocks, atol=0.06)
    assert_allclose(found.volume, sum(blocks) * 86400 / 43560, rtol=1e-5)
    month = hydrofreq.design_hydrograph(shasta, length="30d", return_periods=[10, 100, 1000], **LP3)
    for one in month.hydrographs:
        for days, mean in expected["mean_flow_by_days"][str(one.return_period)].items():
            # Where the fitted volumes rise unevenly, as at 15 days, the smaller is raised.
            assert 0.9999 < largest_mean(one.flows, int(days)) / mean < 1.03


def test_every_flood_at_shasta_can_be_balanced(shasta):
    days, means = np.array([1, 3, 10]), np.array([10314.8, 7286.4, 3760.8])
    for year in shasta.years.tolist():
        observed, _ = observed_flood(shasta, Duration(DAY), days, year)
        flows = model.balanced(observed, days, days * means)
        assert_allclose(
            [largest_mean(flows, n) for n in days], means, rtol=0.002, err_msg=str(year)
        )


@given(st.lists(st.floats(1, 100), min_size=4, max_size=4), st.integers(0, 99))
def test_any_volumes_give_flows_that_are_not_negative_and_hold_them(volumes, seed):
    durations, volumes = np.array([1, 3, 10, 14]), np.array(volumes)
    observed = np.random.default_rng(seed).lognormal(0, 2, 14).round()
    observed[seed % 14] += 1
    reachable = model.attainable(durations, volumes)
    assert (reachable >= volumes * (1 - 1e-12)).all()
    balanced = model.balanced(observed, durations, volumes)
    assert_allclose([n * largest_mean(balanced, n) for n in durations], reachable, rtol=0.03)
    blocks = model.alternating_blocks(durations, volumes)
    assert min(blocks.min(), balanced.min()) >= 0
    assert all(
        n * largest_mean(blocks, n) > 0.999 * v for n, v in zip(durations, volumes, strict=True)
    )


def test_a_flood_that_already_has_the_volumes_is_only_scaled():
    observed, durations = np.array([2.0, 5, 20, 12, 7, 4, 3]), np.array([1, 3, 7])
    assert_allclose(model.balanced(observed, durations, 3 * np.array([20, 39, 53])), 3 * observed)


def test_curves_that_cross_are_warned_of():
    flows = pd.Series(0.1, pd.date_range("2001", "2012-12-31"), name="flow")
    for index, year in enumerate(range(2001, 2013)):
        flows[f"{year}-03-01" : f"{year}-03-03"] = 30.0 + index
    flows["2005-03-01":"2005-03-03"] = [0.1, 110, 0.1]
    result = hydrofreq.design_hydrograph(flows, length="3d", return_periods=1000, **LP3)
    assert "volumes-missed" in {notice.code for notice in result.warnings}
    assert result.hydrographs[0].flows.min() >= 0.1 - 1e-9  # the river never falls lower


def test_a_volume_that_misses_its_target_is_not_given_the_targets_limits():
    flows = pd.Series(0.1, pd.date_range("2001", "2012-12-31"), name="flow")
    for index, year in enumerate(range(2001, 2013)):
        flows[f"{year}-03-01" : f"{year}-03-03"] = 30.0 + index
    flows["2005-03-01":"2005-03-03"] = [0.1, 110, 0.1]
    for period, missed in ((2, False), (1000, True)):
        asked = {"length": "3d", "return_periods": period, "dist": "lp3", "method": "mom"}
        result = hydrofreq.design_hydrograph(flows, **asked)
        assert result.hydrographs[0].targets[-1].missed == missed
        assert ("limits on that volume" in " ".join(str(result).split())) != missed


def test_hourly_flows_give_hourly_steps_or_those_asked_for():
    daily = pd.read_csv(DAILY, header=1, index_col=0, parse_dates=True).iloc[:, 0]
    hourly = daily[:"2012"].resample("h").interpolate()
    for step, minutes in ((None, 60), ("6h", 360)):
        for pattern in (None, 2010):
            result = hydrofreq.design_hydrograph(
                hourly, length="3d", step=step, pattern=pattern, **LP3
            )
            (found,) = result.hydrographs
            assert (found.step_minutes, len(found.flows)) == (minutes, 3 * 1440 // minutes)
            day = hydrofreq.fit(hourly, duration="1d", **LP3).selected.q100
            assert_allclose(largest_mean(found.flows, 1440 // minutes), day, rtol=0.03)
            assert_allclose(found.volume, found.flows.sum() * minutes * 60 / 1e6)


def test_the_csv_opens_with_time_and_flow_and_has_the_allowance_beside_them(run):
    written = run("hydrograph", DAILY, "--length", "3d", "--factor", "1.2", "--format", "csv")
    table = pd.read_csv(io.StringIO(written.stdout))
    assert list(table)[:3] == ["hours", "flow", "factored"]
    assert table.hours.tolist() == [0, 24, 48]
    assert_allclose(table.flow.max(), hydrofreq.fit(DAILY, duration="1d").selected.q100)
    assert_allclose(table.factored, 1.2 * table.flow)


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--pattern", "1950"], 1, "one of 2006-2020"),
        (["--length", "36h"], 1, "give 2d"),
        (["--step", "1h"], 1, "a value every 1d"),
        (["--duration", "30d"], 2, "--length 30d"),
        (["--quantity", "rain"], 1, "hydrofreq idf"),
    ],
)
def test_refusals_name_their_remedy(run, options, status, words):
    result = run("hydrograph", DAILY, *options)
    assert (result.exit_code, words in " ".join(result.stderr.split())) == (status, True)


def test_a_pattern_that_loses_its_shape_is_warned_of():
    flows = pd.read_csv(DAILY, header=1, index_col=0, parse_dates=True).iloc[:, 0]
    flows["2010"] = 1.0
    flows["2010-06-01"] = 300.0
    result = hydrofreq.design_hydrograph(flows, pattern=2010, **LP3)
    assert "pattern-stretched" in {notice.code for notice in result.warnings}


def test_two_runs_are_compared_against_the_limits_of_the_volume():
    old, new = (
        hydrofreq.design_hydrograph(DAILY, length="3d", exclude=one) for one in (2015, None)
    )
    (station,) = hydrofreq.compare(old, new).stations
    volume = next(one for one in station.changes if one.quantity.part.endswith("volume"))
    assert (station.duration, volume.old.lower) == (None, old.hydrographs[0].volume_lower)
