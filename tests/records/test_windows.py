"""Durations and seasons, against pandas's rolling windows and values planted on known days."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq import InputError, OptionError, read
from hydrofreq.core.windows import Duration, Season
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.reduction import reduce_again

DAYS = pd.date_range("1999-01-01", "2002-12-31")


def reduced(series, **options):
    return as_record(series, reading=ReadOptions(**options))


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def codes(record):
    return [notice.code for notice in record.warnings]


def steady(value=1.0, name="flow", index=DAYS):
    return pd.Series(value, index, name=name)


@given(
    st.integers(1, 20),
    st.integers(1, 12),
    st.integers(1, 11),
    st.booleans(),
    st.sampled_from(["flow", "rain"]),
    st.integers(0, 999),
)
def test_windows_agree_with_pandas(days, first, months, minima, quantity, seed):
    random = np.random.default_rng(seed)
    series = steady(random.gamma(2, 9, len(DAYS)).round(2), quantity)
    series[random.random(len(DAYS)) < 0.04] = np.nan
    expected = {}
    for year in range(1998, 2003):
        start = pd.Timestamp(year, first, 1)
        part = series.reindex(pd.date_range(start, start + pd.DateOffset(months=months))[:-1])
        windows = part.rolling(days).sum() / (1 if quantity == "rain" else days)
        if part.notna().mean() >= 0.95 and windows.notna().any():
            expected[year] = windows.min() if minima else windows.max()
    season = f"{first}-{(first + months - 2) % 12 + 1}"
    record = reduced(series, durations=f"{days}d", season=season, minima=minima, min_coverage=0.95)
    assert by_year(record) == pytest.approx(expected)


def test_a_window_stays_inside_its_year():
    series = steady()
    series["1999-12-31":"2000-01-01"] = [11, 21]
    assert by_year(reduced(series, durations="2d")) == {1999: 6, 2000: 11, 2001: 1, 2002: 1}
    assert by_year(reduced(series, durations="2d", year_start=10))[1999] == 16


def test_a_window_with_a_gap_is_not_used_but_is_spoken_of():
    rain = steady(0.0, "rain")
    rain["2000-06-01":"2000-06-03"] = [30, np.nan, 50]
    rain["2000-09-01"] = 20
    for series in (rain, rain.dropna()):
        record = reduced(series, durations="3d")
        assert by_year(record)[2000] == 50
        assert codes(record) == ["broken-windows"]
        assert "2000 (80 against 50)" in record.warnings[0].message
    bridged = reduce_again(record, record.duration, across_gaps=True)
    assert (by_year(bridged)[2000], codes(bridged)) == (80, [])


def test_scattered_gaps():
    series = steady()
    series.iloc[400:700:12] = np.nan
    assert codes(reduced(series, durations="11d", minima=True)) == ["broken-windows"]
    series = steady()
    series.iloc[365:731:12] = np.nan
    record = reduced(series, durations="30d")
    assert [(gone.year, gone.reason) for gone in record.omitted] == [
        (2000, "no window of 30d is without a gap")
    ]
    assert codes(record) == ["incomplete-years"]


def test_coverage_is_judged_within_the_season():
    series = steady()
    series["2000-01":"2000-05"] = series["2001-07-01":"2001-07-10"] = np.nan
    record = reduced(series, season="7-9")
    assert record.years.tolist() == [1999, 2000, 2002]
    assert record.omitted[0].reason == "only 82 of 92 days have values"


def test_a_season_includes_both_its_ends_and_a_leap_day():
    series = steady()
    series[["2000-02-29", "2001-03-01", "2001-12-15", "2002-12-14"]] = [5, 6, 7, 8]
    record = reduced(series, season="12-15:02-29")
    assert by_year(record) == {1999: 5, 2000: 1, 2001: 7}
    assert record.year_start == 12


def test_dry_windows_are_exactly_zero():
    series = steady(np.random.default_rng(1).gamma(2, 1e5, len(DAYS)))
    series["2001-08-01":"2001-08-07"] = 0
    assert by_year(reduced(series, durations="7d", minima=True))[2001] == 0


def test_an_unknown_quantity_takes_the_mean_and_says_so():
    record = reduced(steady(2.0, None), durations="3d")
    assert (record.values[0], codes(record)) == (2, ["mean-assumed"])
    record = reduced(steady(2.0, None), durations="3d", quantity="rain")
    assert (record.values[0], codes(record)) == (6, [])


def test_rain_given_as_a_rate_becomes_a_depth():
    steps = pd.date_range("2001", "2002", freq="30min")[:-1]
    record = reduced(steady(4.0, "rain", steps), durations="2h", unit="mm/h")
    assert (record.values[0], record.unit) == (8, "mm")
    assert reduce_again(record, Duration.parse("6h")).values[0] == 24
    assert reduce_again(record).unit == "mm/h"


def test_a_step_that_changes_over_the_years():
    parts = [("1999", "2000", "1D"), ("2000", "2001", "60min"), ("2001", "2003", "15min")]
    indexes = [pd.date_range(first, last, freq=step)[:-1] for first, last, step in parts]
    rain = pd.concat([steady(1.0, "rain", index) for index in indexes])
    assert by_year(reduced(rain, durations="1d")) == {1999: 1, 2000: 24, 2001: 96, 2002: 96}
    record = reduced(rain, durations="30min")
    assert by_year(record) == {2001: 2, 2002: 2}
    assert "1h, does not fit" in record.omitted[1].reason


def test_clocks_that_drift_and_extra_readings():
    hours = pd.date_range("2001", "2002", freq="60min")[:-1]
    drift = pd.to_timedelta(np.random.default_rng(0).integers(0, 9, len(hours)), "s")
    assert by_year(reduced(steady(1.0, "rain", hours + drift), durations="6h")) == {2001: 6}
    extra = hours.append(pd.DatetimeIndex(["2001-05-05 10:10"]))
    assert by_year(reduced(steady(1.0, "rain", extra), durations="6h")) == {2001: 7}
    assert by_year(reduced(steady(1.0, "flow", extra), durations="6h")) == {2001: 1}


def test_a_list_of_wet_steps_is_not_taken_for_a_whole_series():
    steps = pd.date_range("2001", "2002", freq="60min")[:-1]
    assert reduced(steady(1.0, "rain", steps[steps.hour < 5]), durations="2h").n == 0


@pytest.mark.parametrize(
    ("step", "options", "words"),
    [
        ("1D", {"durations": "6h"}, "shorter than the time step, 1d"),
        ("1D", {"durations": "36h"}, "not a whole number"),
        ("1D", {"durations": "60d", "season": "7"}, "longer than the season"),
        ("1D", {"season": "9-11", "year_start": 10}, "would cut the season"),
        ("MS", {"durations": "31d"}, "monthly"),
        ("MS", {"season": "06-15:09-15"}, "whole months"),
        ("YS", {"durations": "7d"}, "needs a daily or sub-daily series"),
        ("YS", {"season": "7-9"}, "needs a daily or sub-daily series"),
    ],
)
def test_refusals(step, options, words):
    with pytest.raises(InputError, match=words):
        reduced(steady(index=pd.date_range("1999", "2003", freq=step)), **options)


def test_a_season_of_monthly_values():
    months = pd.date_range("2000", periods=24, freq="MS")
    assert by_year(reduced(steady(np.arange(24.0), index=months), season="3-5")) == {
        2000: 4,
        2001: 16,
    }


@pytest.mark.parametrize("name", ["low_repeated.csv", "short_dated.csv", "usgs_peaks.rdb"])
def test_annual_files_refuse_a_window_and_question_a_coverage(faults, name):
    options = {"keep_larger": True, "year_start": 10}
    for window in ({"duration": "7d"}, {"season": "7-9"}):
        with pytest.raises(InputError, match="needs a daily"):
            read(faults / name, **options, **window)
    notices = read(faults / name, min_coverage=0.5, **options).warnings
    assert any(one.code == "option-ignored" and "coverage" in one.message for one in notices)


def test_one_record_has_one_duration(faults):
    with pytest.raises(OptionError, match="takes one"):
        read(faults / "daily.csv", duration="1d,7d")


@pytest.mark.parametrize("minima", [False, True])
def test_reducing_again_is_reading_again(daily, minima):
    series = daily.mask((daily.index.year == 2013) | (daily.index > "2020-09"))
    first = reduced(series, durations="3d", season="11-2", min_coverage=0.8)
    again = reduce_again(first, Duration.parse("7d"), Season.parse("6-10"), minima=minima)
    fresh = reduced(series, durations="7d", season="6-10", min_coverage=0.8, minima=minima)
    for name in ("omitted", "warnings", "source", "year_start", "extreme"):
        assert getattr(again, name) == getattr(fresh, name)
    assert by_year(again) == by_year(fresh)
