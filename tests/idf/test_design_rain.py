"""Rain from daily gauges, storm shapes, allowances and frequent events."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydrofreq
from hydrofreq.methods.idf import ratios, storm
from hydrofreq.methods.idf.warming import warming_factors

DAILY = Path(__file__).parents[2] / "examples" / "daily_rain.csv"
QUICK = {"interval": "none", "return_periods": 10}
GUMBEL = {"model": "separate", "dist": "gumbel", "method": "mom", **QUICK}


@pytest.fixture(scope="module")
def daily():
    return hydrofreq.read(DAILY)


@pytest.fixture
def reference(public):
    return json.loads((public / "design_rain" / "expected.json").read_text())


def by_minutes(result):
    return {one.duration.minutes: one.depths[0].estimate for one in result.durations}


def hours_and_depths(table):
    return np.array(list(table), float) / 60, list(table.values())


def said(result, code):
    return " ".join(str(one.message) for one in result.warnings if one.code == code)


def test_the_formulas_give_the_reference_values(reference):
    hours, depths = hours_and_depths(reference["bell"]["computed"]["T10"])
    assert 40 * (0.21 * np.log(10) + 0.52) * ratios.bell(hours) == pytest.approx(depths, abs=1e-3)
    chen = reference["chen"]["computed"]["new_york_T10_depth_in_by_polynomials"]
    hours, depths = hours_and_depths(chen)
    assert 2.15 * ratios.chen(hours, 0.413) == pytest.approx(depths, abs=1e-3)
    hours, depths = hours_and_depths(reference["temez"]["computed"]["depth"])
    assert 100 * ratios.temez(hours, 10) == pytest.approx(depths, abs=1e-3)
    hours, shares = hours_and_depths(reference["cetesb"]["published"]["share_of_24h"])
    assert ratios.named_ratios("cetesb", None).shares(hours) == pytest.approx(shares)
    guide = reference["climate"]["arr_4_2"]
    factors = warming_factors(np.array(guide["published"]["hours"]), 2.4)
    assert factors == pytest.approx(guide["computed"]["factors_at_2_4_degC"], abs=1e-4)
    assert factors == pytest.approx(guide["published"]["factors_SSP2_45_2090"], abs=0.011)


def test_the_chicago_storm_is_the_reference_one(reference):
    case = reference["chicago"]["computed"]
    depths = storm.chicago(
        lambda hours: hours * case["a"] / (60 * hours + case["b"]) ** case["c"],
        np.arange(25) / 12,
        case["r"],
    )
    assert depths == pytest.approx(case["step_depths_mm"], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "hour_ratio", "of_the_day"),
    [
        ("cetesb", None, {10: 19.152, 60: 47.88, 360: 82.08, 1440: 114}),
        ("Témez", ratios.temez_hour_ratio(10), {10: 18.049, 60: 41.667, 1440: 113.234}),
        ("one-third", None, {10: 1.13 * 19.079, 60: 1.13 * 34.668, 1440: 113}),
        (None, 0.4, {10: 45.2 * 18.476 / 40.258, 60: 45.2, 1440: 113}),
    ],
)
def test_the_factor_for_a_daily_gauge_is_applied_once(daily, name, hour_ratio, of_the_day):
    day = by_minutes(hydrofreq.fit_idf(daily, durations="1d", **GUMBEL))[1440]
    for correct in (False, True):
        options = {"ratios": name, "hour_ratio": hour_ratio, "correct_fixed_interval": correct}
        result = hydrofreq.fit_idf(daily, **options, **GUMBEL)
        found = {minutes: 100 * by_minutes(result)[minutes] / day for minutes in of_the_day}
        assert found == pytest.approx(of_the_day, abs=2e-3)
        assert "40%" in said(result, "borrowed-ratios") and not said(result, "fixed-interval")


def test_a_table_is_corrected_only_if_its_step_is_given(depths):
    table, options = depths[["24h"]], {"ratios": "cetesb", "values": "depth", **GUMBEL}
    sliding, read_daily = (hydrofreq.fit_idf(table, step=step, **options) for step in (None, "1d"))
    assert by_minutes(read_daily)[60] == pytest.approx(1.14 * by_minutes(sliding)[60])
    assert said(sliding, "step-unknown") and not said(read_daily, "step-unknown")


def test_borrowed_ratios_are_as_wrong_at_toronto_as_the_reference_says(public):
    path = next((public / "idf").glob("*TORONTO*"))
    observed = hydrofreq.fit_idf(path, **QUICK).observed
    table = pd.DataFrame({"24h": observed.depths[-1]}, pd.Index(observed.years, name="year"))
    errors = pd.read_csv(public / "design_rain" / "ratio_method_errors.csv")
    for name in ("cetesb", "one-third"):
        found = by_minutes(hydrofreq.fit_idf(table, ratios=name, values="depth", **GUMBEL))
        rows = errors[(errors.station == "toronto") & (errors.method == name.replace("-", "_"))]
        assert [found[one] for one in rows.duration_min] == pytest.approx(
            list(rows.method_mm), abs=0.01
        )


def test_an_hourly_gauge_needs_no_hour_ratio(hourly):
    found = by_minutes(hydrofreq.fit_idf(hourly, ratios="bell", durations="30min,1h", **QUICK))
    assert found[30] / found[60] == pytest.approx(30.66 / 40.258, abs=1e-4)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(list(ratios.TITLES)), st.floats(0.1, 0.6))
def test_every_method_meets_the_hour_ratio_with_rising_depth(name, hour_ratio):
    method, hours = ratios.named_ratios(name, hour_ratio), np.arange(1, 1441) / 60
    shares = method.shares(hours)
    assert shares[[59, -1]] == pytest.approx([hour_ratio, 1])
    assert (np.diff(shares) > 0).all() and (np.diff(shares / hours) < 1e-9).all()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(storm.SHAPES), st.floats(0, 1), st.integers(1, 40))
def test_a_storm_holds_its_depth_and_peaks_where_it_is_told(shape, peak, count):
    edges = np.arange(count + 1) / 6
    depths = storm.block_depths(np.cbrt, edges, shape, peak)
    assert depths.sum() == pytest.approx(np.cbrt(edges[-1]))
    assert abs(depths.argmax() + 0.5 - peak * count) <= 1
    largest = np.array(
        [np.convolve(depths, np.ones(n), "valid").max() for n in range(1, count + 1)]
    )
    assert (largest <= np.cbrt(edges[1:]) + 1e-9).all()
    assert shape == "chicago" or largest == pytest.approx(np.cbrt(edges[1:]))


@pytest.mark.parametrize(
    "text",
    [
        "10\n50\n30\n10\n",
        "minutes,rain (mm)\n0,1\n15,5\n30,3\n45,1\n",
        "time;increment\n15min;0,1\n30min;0,5\n45min;0,3\n1h;0,1\n",
        "time,share\n0,0\n0.25,0.1\n0.5,0.6\n0.75,0.9\n1,1\n",
        "hours,cumulative\n6,2\n12,12\n18,18\n24,20\n",
    ],
)
def test_a_pattern_in_any_form(example, tmp_path, text):
    (path := tmp_path / "pattern.csv").write_text(text)
    result = hydrofreq.fit_idf(example, storm="2h", storm_shape=path, **QUICK)
    expected = by_minutes(result)[120] * np.array([0.1, 0.5, 0.3, 0.1])
    assert result.storms[0].depths == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["duration,ratio\n10min,0.2\n1h,0.5\n", "minutes,mm\n10,16\n60,40\n1440,80\n"]
)
def test_the_users_table_of_ratios(daily, tmp_path, text):
    (path := tmp_path / "ratios.csv").write_text(text)
    found = by_minutes(hydrofreq.fit_idf(daily, ratios=path, **QUICK))
    assert min(found) == 10
    assert [found[10] / found[1440], found[60] / found[1440]] == pytest.approx([0.2, 0.5])


@pytest.mark.parametrize(
    ("keyword", "text", "message"),
    [
        ("ratios", "duration,ratio\n10min,5.1\n1h,2.3\n24h,1\n", "line 3: .* not of intensity"),
        ("ratios", "d,ratio\n10,0.2\n60,0.4\n", "has no unit"),
        ("ratios", "duration,ratio\n10min,17\n1h,42\n", "shares of the 24-hour"),
        ("storm_shape", "10,16\n20,40\n30,8\n", "one number or two"),
        ("storm_shape", "rain\n1\n2\n5\n", "cumulative or increment"),
        ("storm_shape", "rain\n1\n-2\n5\n", "line 3: '-2'"),
    ],
)
def test_a_doubtful_table_is_refused(daily, tmp_path, keyword, text, message):
    (path := tmp_path / "own.csv").write_text(text)
    with pytest.raises(hydrofreq.InputError, match=message):
        hydrofreq.fit_idf(daily, storm="1h", **{"ratios": "cetesb", keyword: path}, **QUICK)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ratios": "chen"}, "need `hour_ratio`"),
        ({"ratios": "chen", "hour_ratio": 0.7}, "from 0.1 to 0.6"),
        ({"ratios": "temez", "hour_ratio": 10}, "that is 0.3680"),
        ({"ratios": "cetseb"}, "did you mean cetesb"),
        ({"ratios": "cetesb", "durations": "2d"}, "would do nothing"),
        ({"ratios": "cetesb", "durations": "2min"}, "begin at 5min"),
        ({"durations": "1h"}, "`hour_ratio` or `ratios`"),
        ({"storm": "1h"}, "`hour_ratio` or `ratios`"),
        ({"storm_peak": 0.3}, "would do nothing"),
        ({"separation": 3}, "would do nothing"),
    ],
)
def test_an_option_is_obeyed_or_refused(daily, options, message):
    with pytest.raises(hydrofreq.HydrofreqError, match=message):
        hydrofreq.fit_idf(daily, **options, **QUICK)


def test_a_storm_finer_than_the_gauge_says_how_wrong_it_may_be(daily):
    result = hydrofreq.fit_idf(daily, storm="1h", storm_step="10min", **QUICK)
    message = said(result, "duration-extrapolated")
    assert "9 mm, where it is 29" in message and "`hour_ratio` or `ratios`" in message


def test_allowances_stand_beside_the_plain_figures(example):
    plain, raised = (
        hydrofreq.fit_idf(example, **QUICK, **more).to_frame()
        for more in ({}, {"warming": 2, "factor": 0.9})
    )
    assert raised[list(plain)].equals(plain) and list(raised)[: plain.shape[1]] == list(plain)
    rates = np.array([15, 15, 15, 15, 15, 12.8, 10.2, 8])
    assert list(raised["factored"] / raised["depth"]) == pytest.approx(0.9 * (1 + rates / 100) ** 2)


def test_a_culverts_storm_from_a_daily_gauge(run, tmp_path):
    asked = ("idf", DAILY, "--hour-ratio", 0.4, "-T", 25)
    asked += ("--storm", "2h", "--storm-step", "10min", "--warming", 2)
    blocks = pd.read_csv(io.StringIO(run(*asked, "--format", "csv").stdout))
    assert {*blocks["depth_unit"], *blocks["intensity_unit"]} == {"mm per 10min block", "mm/h"}
    # The peak rises at the rate of short rain, and the total at that of two hours.
    assert blocks["factored"].max() == pytest.approx(1.15**2 * blocks["depth"].max())
    assert blocks["factored"].sum() == pytest.approx(1.128**2 * blocks["depth"].sum())
    assert run(*asked, "--storm-shape", "chicago", "-o", tmp_path / "storm.html").exit_code == 0
    report = (tmp_path / "storm.html").read_text()
    for words in ("Keifer", "Whole storm", f"{blocks['factored'].sum():.1f} mm", "Australian"):
        assert words in report


def test_frequent_rain_is_that_of_storms_that_come_at_random():
    """Twenty storms a year, of two equal hours and an exponential depth with a mean of 10."""
    random = np.random.default_rng(6)
    times = pd.date_range("1961-01-01", "2020-12-31 23:00", freq="h")
    rain = np.zeros(len(times))
    starts = 72 * random.choice(len(times) // 72, 1200, replace=False)
    rain[starts] = rain[starts + 1] = random.exponential(5, 1200)
    series = pd.Series(rain, times, name="rain (mm)")
    result = hydrofreq.fit_idf(series, durations="1h,2h", return_periods=[0.25, 1], storm="2h")
    for one, mean in zip(result.durations, (5, 10), strict=True):
        for depth in one.depths:
            assert (
                depth.lower
                < mean * np.log(20 * depth.return_period)
                < depth.upper
                < 1.2 * depth.lower
            )
    assert result.storms[1].depths.sum() == pytest.approx(result.durations[1].depths[1].estimate)
    assert result.design_frame()["aep"][1] == pytest.approx(1 - np.exp(-1))
    assert "once a year on average" in repr(result).replace("\n", " ")


def test_frequent_rain_leaves_the_annual_figures_alone(daily, example):
    options = {"ratios": "cetesb", "interval": "none"}
    annual, both = (
        hydrofreq.fit_idf(daily, return_periods=periods, **options).to_frame()
        for periods in ([10], [0.5, 10])
    )
    assert both["depth"][1::2].tolist() == annual["depth"].tolist()
    assert both["per_year"].fillna(0).tolist()[:2] == [2, 0]
    with pytest.raises(hydrofreq.OptionError, match="dated series"):
        hydrofreq.fit_idf(example, return_periods=1)
