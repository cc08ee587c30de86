"""What a series means: its unit, running totals, its steps and its clock."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.core import series as dated
from hydrofreq.core.calendars import month_starts, months_of, real_times, seconds_of
from hydrofreq.core.units import has_time, rain_rate
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.cells.units import find_unit
from hydrofreq.readers.memory import as_record

HOURS = pd.date_range("2001", "2004", freq="h")[:-1]
DAYS = pd.date_range("2001", "2011")[:-1]


def reduced(series, **options):
    return as_record(series, reading=ReadOptions(**options))


def codes(record):
    return [notice.code for notice in record.warnings]


def showers(times=HOURS, seed=1):
    random = np.random.default_rng(seed)
    wet = np.repeat(random.random(len(times) // 6 + 1) < 0.08, 6)[: len(times)]
    return pd.Series((wet * random.gamma(0.6, 3, len(times))).round(1), times, name="rain (mm)")


def largest(series, steps, how="sum"):
    return series.groupby(series.index.year).apply(lambda one: one.rolling(steps).agg(how).max())


@pytest.mark.parametrize(
    ("spellings", "depth", "seconds"),
    [
        (
            "Kg/m^2/s|kg/m2s|kg s-1 m-2|kg/(m2 s)|kg/s/m2|kg m**-2 s**-1|kg m⁻² s⁻¹|mm/second",
            "mm",
            1,
        ),
        ("mm per hour|millimeters/hour|mmh-1|mm.hr-1|l/m2/h|mm/Stunde|mm_per_hour", "mm", 3600),
        ("mm/día|mm/jour|mm/Tag|mm d-1|kg m-2 day-1|mm/24h", "mm", 86400),
        ("mm/3h|mm (3 h)-1|mm/180 min", "mm", 10800),
        ("m s-1|ms-1|m of water equivalent s**-1", "m", 1),
        ("in/hr|inches per hour", "in", 3600),
        ("g cm-2 s-1", "cm", 1),
    ],
)
def test_rates_are_read_by_their_grammar(spellings, depth, seconds):
    for spelling in spellings.split("|"):
        assert rain_rate(spelling) == (depth, pytest.approx(seconds)), spelling


def test_what_is_no_rate():
    for unit in ("mm", "kg m-2", "kg/m2", "mm/timestep", "m of water equivalent", "1", None):
        assert (rain_rate(unit), has_time(unit)) == (None, False)
    assert [rain_rate(unit) for unit in ("m3 s-1", "m s-2", "mm/0h", "mm/pentad")] == [None] * 4


@pytest.mark.parametrize(
    "header", ["precip_mm_per_hour", "Rain (mm/hr)", "pluie [mm/heure]", "rain_mm_h", "rain rate"]
)
def test_a_rate_in_a_header(header):
    quarters = pd.date_range("2001", "2002", freq="15min")[:-1]
    assert (
        reduced(pd.Series(40.0, quarters, name=header), durations="1h", quantity="rain").values
        == 40
    )
    assert [find_unit(one) for one in ("rain_mm_24h", "P (mm/15 min)")] == ["mm", "mm/15min"]


def test_a_rate_that_is_not_understood_is_never_summed():
    record = reduced(pd.Series(2.0, HOURS, name="rain"), durations="6h", unit="mm/pentad")
    assert (record.values[0], record.unit, codes(record)) == (2, "mm/pentad", ["rain-unit"])
    with pytest.raises(InputError, match="not understood"):
        hydrofreq.fit_idf(showers(), unit="mm/pentad")


def test_values_states_the_meaning():
    steps = pd.date_range("2001", "2002", freq="30min")[:-1]
    as_rate = reduced(pd.Series(4.0, steps, name="x (mm)"), durations="2h", values="intensity")
    as_depth = reduced(pd.Series(4.0, steps, name="rain (mm/h)"), durations="2h", values="depth")
    assert [(one.values[0], one.unit) for one in (as_rate, as_depth)] == [(8, "mm"), (16, "mm")]
    with pytest.raises(OptionError, match="if they are rain"):
        reduced(pd.Series(4.0, steps, name="flow"), values="depth")
    with pytest.raises(InputError, match="needs a daily"):
        reduced(pd.Series([4.0, 5.0], [2001, 2002], name="rain"), values="depth")


RESETS = {
    "at midnight": HOURS.floor("D"),
    "after midnight": (HOURS - pd.Timedelta("1h")).floor("D"),
    "at nine": (HOURS - pd.Timedelta("9h")).floor("D"),
    "twice a day": (HOURS - pd.Timedelta("7h")).floor("12h"),
    "monthly": HOURS.to_period("M"),
    "yearly": HOURS.year,
    "never": np.zeros(len(HOURS)),
    "when emptied": np.arange(len(HOURS)) // 1000,
}


@pytest.mark.parametrize("resets", RESETS)
def test_running_totals_are_differenced(resets):
    rain = showers()
    totals = rain.groupby(RESETS[resets]).cumsum().round(1)
    record = reduced(totals, durations="24h")
    assert record.values == pytest.approx(largest(rain, 24))
    assert record.dated.values[1:] == pytest.approx(rain.loc[record.dated.times[1:]].to_numpy())
    assert "running-total" in codes(record)
    assert "running-total" not in codes(reduced(totals, values="running-total"))
    assert reduced(totals, values="depth").values == pytest.approx(largest(totals, 1))


def test_the_rise_over_a_gap_is_not_one_steps_rain():
    totals = showers().cumsum().drop(HOURS[5000:5500])
    assert reduced(totals).values == pytest.approx(largest(showers().drop(HOURS[5000:5501]), 1))


def test_a_weighing_gauge_jitters():
    jitter = np.random.default_rng(2).normal(0, 0.03, len(HOURS))
    totals = (50 + showers().cumsum() + jitter).round(2).rename("accumulated rain (mm)")
    assert reduced(totals, durations="24h").values == pytest.approx(largest(showers(), 24), abs=0.3)


def test_rain_that_is_no_running_total():
    daily = showers().resample("D").sum()
    spread = (daily / 24).reindex(HOURS, method="ffill")
    smooth = showers().resample("6h").mean().reindex(HOURS).interpolate()
    for rain in (showers(), daily, spread, smooth):
        assert "running-total" not in codes(reduced(rain.rename("precipitación acumulada (mm)")))


def test_idf_differences_rain_that_is_not_named():
    hours = pd.date_range("2001", "2008", freq="h")[:-1]
    rain = showers(hours)
    totals = rain.groupby(hours.date).cumsum().round(1).rename(None)
    options = {"durations": "1h,6h", "model": "separate", "dist": "gumbel", "interval": "none"}
    assert hydrofreq.fit_idf(totals, **options).maxima.depths[1] == pytest.approx(largest(rain, 6))


def test_rain_is_compared_over_its_longest_step():
    rain = showers()
    mixed = pd.concat([rain[:"2001"].resample("D").sum(), rain["2002":]])
    record = reduced(mixed)
    assert (str(record.duration), codes(record)) == ("1d", ["step-changes"])
    assert record.values == pytest.approx([mixed["2001"].max(), *largest(rain, 24)[1:]])
    assert dated.on_one_step(record.dated).values == pytest.approx(rain.resample("D").sum())
    daily = hydrofreq.fit_pot(rain.resample("D").sum()).peaks.values
    assert hydrofreq.fit_pot(mixed).peaks.values == pytest.approx(daily)


@pytest.mark.parametrize("steps", [("1h", "15min"), ("15min", "1h"), ("3h", "1h")])
@pytest.mark.parametrize("how", ["sum", "mean"])
def test_a_step_that_changes_within_a_year(steps, how):
    fine = pd.Series(0.0, pd.date_range("2012", "2013", freq="15min")[:-1])
    fine["2012-06-30 21:00":"2012-07-01 02:45"] = 2.5
    parts = zip((fine[:"2012-06"], fine["2012-07":]), steps, strict=True)
    mixed = pd.concat([part.resample(step).agg(how) for part, step in parts])
    record = reduced(mixed, durations="6h", quantity="rain" if how == "sum" else "flow")
    assert record.values == pytest.approx([60 if how == "sum" else 2.5])
    assert dated.intervals(record.dated).sum() == 366 * 86400


@pytest.mark.parametrize("logger", ["quickens in floods", "at random"])
@pytest.mark.parametrize("minima", [False, True])
def test_uneven_flows_are_weighted_by_time(logger, minima):
    random = np.random.default_rng(5)
    storms = (random.random(740) < 0.06) * random.gamma(0.9, 40, 740)
    daily = 1 + lfilter([1], [1, -0.7], storms) + lfilter([0.02], [1, -0.98], storms)
    times = pd.date_range("2001", "2003", freq="15min")[:-1]
    flow = pd.Series(np.interp(np.arange(len(times)) / 96, np.arange(740), daily), times, name="q")
    if logger == "at random":
        logged = flow[random.random(len(flow)) < np.where(flow > 15, 0.5, 0.08)]
    else:
        logged = flow[(np.arange(len(flow)) % 24 == 0) | (flow > 15)]
    sign = -1 if minima else 1
    expected = sign * largest(sign * flow, 7 * 96, "mean")
    assert reduced(logged, durations="7d", minima=minima).values == pytest.approx(
        expected, rel=5e-3
    )


@pytest.mark.parametrize("night", ["2010-03-27 23:00", "2010-10-30 23:00"])
@pytest.mark.parametrize("form", ["offsets", "no offsets", "pandas"])
def test_clocks_that_change(night, form, tmp_path):
    rain = pd.Series(0.0, pd.date_range("2010", periods=8760, freq="h", tz="Europe/Berlin"))
    first = rain.index.get_loc(pd.Timestamp(night, tz="Europe/Berlin"))
    rain.iloc[first : first + 6] = [10, 15, 20, 25, 15, 10]
    rain = rain.rename("rain (mm)").rename_axis("time")
    if form == "pandas":
        record = reduced(rain, durations="6h")
    else:
        (rain if form == "offsets" else rain.tz_localize(None)).to_csv(tmp_path / "rain.csv")
        record = hydrofreq.read(tmp_path / "rain.csv", duration="6h")
    assert (record.values.tolist(), codes(record), record.omitted) == ([95], [], ())


def test_a_storm_that_the_new_year_cuts():
    rain = showers(DAYS)
    rain["2004-12-30":"2005-01-02"] = [60, 75, 75, 60]
    for options, words in (({"durations": "5d"}, "start of 2005 holds 270"), ({}, "counts twice")):
        (notice,) = reduced(rain, **options).warnings
        assert (notice.code, words in notice.message) == ("maximum-at-year-edge", True)
    assert "maximum-at-year-edge" not in codes(reduced(rain, durations="5d", year_start=7))


def test_a_gap_in_the_dry_season_is_named():
    flow = pd.Series(5 + 4 * np.cos(2 * np.pi * (DAYS.day_of_year - 40) / 365), DAYS, name="flow")
    flow["2003-07-25":"2003-08-25"] = flow["2006-01-20":"2006-02-20"] = np.nan
    record = reduced(flow, durations="7d", minima=True)
    assert codes(record) == ["gap-in-season"]
    assert "of 2003 (32 days)." in record.warnings[0].message
    assert [str(time)[:10] for time in dated.gaps(record.dated)[0]] == ["2003-07-25", "2006-01-20"]


def test_residues_of_zero_are_dry_years():
    lows = np.random.default_rng(1).lognormal(0, 0.5, 30)
    options = {"minima": True, "dist": "lp3", "method": "mom", "interval": "none"}
    exact, *others = (
        hydrofreq.fit(np.r_[lows, [zero] * 5], **options) for zero in (0, -3e-15, 2.3e-13)
    )
    for other in others:
        assert (other.fits[0].parameters, codes(other)) == (exact.fits[0].parameters, codes(exact))


def test_maxima_of_five_years_are_not_annual():
    (notice,) = reduced(pd.Series(np.arange(1.0, 9), range(1950, 1990, 5))).warnings
    assert (notice.code, "20.4" in notice.message) == ("suspect-value", True)


def test_rows_that_hold_from_a_start_to_an_end():
    starts = np.array(["2001-01-01T00:00", "2001-01-01T00:03", "2001-01-01T00:05"], "M8[s]")
    ends = np.append(starts[1:], starts[-1] + 60)
    times, values, rows = dated.from_spans(starts, ends, np.array([6, np.nan, 1]), 60, depths=True)
    np.testing.assert_array_equal(values, [2, 2, 2, np.nan, np.nan, 1])
    assert (set(np.diff(times).astype(int)), rows.tolist()) == ({60}, [0, 0, 0, 1, 1, 2])


@given(st.sampled_from(["noleap", "360_day", "all_leap", "julian"]), st.integers(-9000, 9000))
def test_calendars_agree_with_cftime(calendar, month):
    cftime = pytest.importorskip("cftime")
    first = cftime.datetime(1970 + month // 12, month % 12 + 1, 1, calendar=calendar)
    second = cftime.date2num(first, "seconds since 1970-01-01", calendar)
    assert month_starts(month, calendar) == second
    assert months_of([second - 1, second], calendar).tolist() == [month - 1, month]
    if calendar != "all_leap":
        assert seconds_of(real_times(np.array([second]), calendar), calendar) == second


def test_a_total_that_is_listed_only_when_it_rises():
    rain = showers()
    record = reduced(rain.cumsum()[rain > 0], values="running-total", min_coverage=0)
    assert "rises across gaps" in record.warnings[0].message
    tips = pd.Series(0.2, rain.index[rain > 0], name="rain").cumsum()
    assert reduced(tips, values="running-total").dated.values == pytest.approx(
        [0.2] * (len(tips) - 1)
    )


def test_a_rate_that_is_listed_only_when_wet_does_not_last_until_the_next():
    wet = pd.Series(
        4.0, HOURS[np.random.default_rng(1).random(len(HOURS)) < 0.15], name="rain (mm/h)"
    )
    assert reduced(wet, durations="20h", min_coverage=0).n == 0
