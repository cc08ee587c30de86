"""Flow-duration curves, against NumPy's percentiles and against records built to a known curve."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import hydrofreq
from hydrofreq.methods.flow_duration.model import Flows


def river(first="2001-01-01", last="2012-12-31", seed=1):
    days = pd.date_range(first, last)
    noise = np.random.default_rng(seed).normal(0, 0.4, len(days))
    return pd.Series(10 * np.exp(np.cos(days.day_of_year / 58.1) + noise), days, name="flow")


def flows_of(curve):
    return [one.flow for one in curve.percentiles]


def codes(result):
    return {notice.code for notice in result.warnings}


def test_a_whole_record_gives_plain_percentiles_and_means():
    flows = river()
    curve = hydrofreq.flow_duration(flows, exceeded=[5, 50, 95]).curve
    assert_allclose(flows_of(curve), np.percentile(flows, [95, 50, 5], method="hazen"))
    assert_allclose([curve.mean, curve.harmonic_mean], [flows.mean(), stats.hmean(flows)])
    assert all(one.lower < one.flow < one.upper for one in curve.percentiles)


def test_a_season_and_each_month_take_only_their_own_days():
    flows = river()
    summer = hydrofreq.flow_duration(flows, exceeded=95, season="7-9").curve
    expected = np.percentile(flows[flows.index.month.isin([7, 8, 9])], 5, method="hazen")
    assert_allclose(flows_of(summer), [expected])
    months = hydrofreq.flow_duration(flows, exceeded=50, monthly=True).months
    assert [one.month for one in months] == list(range(1, 13))
    assert_allclose([flows_of(one)[0] for one in months], flows.groupby(flows.index.month).median())


def test_zeros_are_counted_and_scale_the_harmonic_mean():
    flows = river().where(lambda flow: flow > 4, 0.0)
    curve, dry = hydrofreq.flow_duration(flows, exceeded=95).curve, (flows == 0).mean()
    assert_allclose(curve.zero_share, dry)
    assert_allclose(curve.harmonic_mean, stats.hmean(flows[flows > 0]) * (1 - dry))
    assert (curve.percentiles[0].flow, curve.percentiles[0].lower) == (0, 0)


def test_part_of_a_year_does_not_tilt_the_curve():
    longer = river(last="2013-02-28")
    whole, found = (hydrofreq.flow_duration(one) for one in (longer[:"2012"], longer))
    assert flows_of(found.curve) == flows_of(whole.curve)
    assert "incomplete-years" in codes(found)


def test_gaps_in_the_dry_season_do_not_tilt_it_either():
    flows = river()
    gapped = flows[~((flows.index.month == 7) & (flows.index.year > 2003))]
    whole, found = (hydrofreq.flow_duration(one, exceeded=90) for one in (flows, gapped))
    assert np.percentile(gapped, 10) > 1.05 * whole.headline.flow
    assert_allclose(found.headline.flow, whole.headline.flow, rtol=0.015)
    assert_allclose(found.missing_share, 1 - len(gapped) / len(flows))


def test_floods_logged_more_often_count_for_their_time_alone():
    hourly = river(last="2005-12-31").resample("h").ffill()
    logged = hourly[(hourly > 30) | (hourly.index.hour % 6 == 0)]
    found = hydrofreq.flow_duration(logged, exceeded=[10, 50]).curve
    assert logged.median() > 1.3 * hourly.median()
    assert_allclose(flows_of(found), np.percentile(hourly, [90, 50]), rtol=0.01)


def test_a_level_moves_with_its_datum():
    levels = np.log(river()) - 2
    low, high = (hydrofreq.flow_duration(levels + datum, quantity="level") for datum in (0, 100))
    for one, other in zip(low.curve.percentiles, high.curve.percentiles, strict=True):
        assert_allclose(np.add([one.flow, one.lower, one.upper], 100), [*vars(other).values()][1:])
    assert (low.curve.harmonic_mean, codes(low)) == (None, set())


def test_doubtful_records_are_warned_of():
    short = hydrofreq.flow_duration(river(last="2003-12-31"))
    assert ("few-years" in codes(short), short.headline.lower) == (True, None)
    assert "negative-flows" in codes(hydrofreq.flow_duration(river() - 3))
    summers = river()[lambda flows: flows.index.month.isin(range(4, 11))]
    assert "months-missing" in codes(hydrofreq.flow_duration(summers, min_coverage=0.5))
    with pytest.raises(hydrofreq.InputError, match="season"):
        hydrofreq.flow_duration(summers)
    assert hydrofreq.flow_duration(summers, season="4-10").missing_share == 0


@given(st.integers(0, 99), st.integers(5, 12))
def test_limits_hold_the_estimate(seed, years):
    values = np.random.default_rng(seed).lognormal(0, 1, 30 * years).round(1)
    flows = Flows.of(values, np.ones(len(values)), np.arange(len(values)) // 30)
    shares = np.array([0.001, 0.3, 0.95, 0.999])
    lower, upper = flows.limits(shares, 0.9, seed, on_logs=True)
    assert (lower >= 0).all()
    assert (lower <= flows.percentiles(shares)).all()
    assert (flows.percentiles(shares) <= upper).all()


def test_the_command_answers_each_station_and_lists_the_rest(run, run_json, data, tmp_path):
    river().to_csv(tmp_path / "alder.csv", index_label="date")
    (station,) = run_json("flow-duration", tmp_path / "alder.csv", "--exceeded", "5,50,95")[
        "stations"
    ]
    assert [list(one) for one in station["percentiles"]] == [
        ["exceeded", "flow", "lower", "upper"]
    ] * 3
    assert_allclose(station["harmonic_mean"], stats.hmean(river()))

    both = run("flow-duration", tmp_path / "alder.csv", data / "mezcala.csv", "--format", "csv")
    statuses = pd.read_csv(io.StringIO(both.stdout)).groupby("station").status.first()
    assert (both.exit_code, dict(statuses)) == (3, {"alder": "ok", "mezcala": "failed"})
    assert run("flow-duration", data / "mezcala.csv").exit_code == 1
    assert run("flow-duration", tmp_path / "alder.csv", "--exceeded", "100").exit_code == 2


def test_a_percentile_keeps_its_name():
    flows = pd.Series(np.arange(1.0, 366), pd.date_range("2001-01-01", "2001-12-31"))
    assert "Q99.999 at" in str(hydrofreq.flow_duration(flows, exceeded=99.999))
