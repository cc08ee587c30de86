"""A year's definition, minima, and the values that are dropped on a guess."""

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.history import flood_years
from hydrofreq.core.record import FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.alignment import named_like, why_years_differ

DAYS = pd.date_range("1990-10-01", "2000-09-30")
# Lowest on 1 October, with one deep drought in the autumn of 1995.
SEASONAL = pd.Series(10 - 6 * np.cos(2 * np.pi * (DAYS.day_of_year - 274) / 365.25), DAYS).round(3)
SEASONAL["1995-09-20":"1995-10-10"] = 0.5


def codes(record):
    return [notice.code for notice in record.warnings]


def design(data, period, **options):
    result = hydrofreq.fit(data, minima=True, return_periods=period, interval="none", **options)
    return result.selected.design_floods[0].estimate


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "river.csv").write_text(text)
        return tmp_path / "river.csv"

    return save


@pytest.fixture
def usgs_daily(saved):
    rows = [f"USGS\t01\t{day:%Y-%m-%d}\t{flow}\tA" for day, flow in SEASONAL.items()]
    header = "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd"
    return saved("\n".join([header, *rows]))


def test_usgs_low_flows_take_the_climatic_year(usgs_daily):
    record = hydrofreq.read(usgs_daily, minima=True)
    assert (record.year_start, record.named_by_end) == (4, True)
    assert record.years[record.values == 0.5].tolist() == [1996]
    assert "minima-at-year-edge" not in codes(record)
    floods = hydrofreq.read(usgs_daily)
    assert floods.year_start == 10
    assert as_record(floods, reading=ReadOptions(minima=True, durations="7d")).year_start == 4


@pytest.mark.parametrize(("season", "year"), [("7-9", 1995), ("9-11", 1995), ("9-2", 1996)])
def test_a_usgs_season_is_named_by_the_year_that_it_ends_in(usgs_daily, season, year):
    record = hydrofreq.read(usgs_daily, minima=True, season=season)
    assert record.years[record.values == 0.5].tolist() == [year]


def test_one_drought_in_two_years_is_warned_of_and_the_advice_works():
    record = as_record(SEASONAL, reading=ReadOptions(minima=True, year_start=10))
    assert (record.values == 0.5).sum() == 2
    assert codes(record) == ["minima-at-year-edge"]
    assert "year_start=4" in record.warnings[0].message
    record = as_record(SEASONAL, reading=ReadOptions(minima=True, year_start=4))
    assert (record.values == 0.5).sum() == 1
    assert "minima-at-year-edge" not in codes(record)


def test_a_single_drought_across_the_new_year_is_enough():
    series = SEASONAL["1991":"1999"].copy()
    assert codes(as_record(series, reading=ReadOptions(minima=True))) == []
    series["1992-12-20":"1993-01-10"] = 0.2
    (notice,) = as_record(series, reading=ReadOptions(minima=True)).warnings
    assert "1992-1993" in notice.message


def test_years_are_renamed_to_match(faults):
    short = hydrofreq.read(faults / "short_dated.csv", year_start=10)
    long = hydrofreq.read(faults / "usgs_peaks.rdb")
    renamed = named_like(short, long)
    _, own, other = np.intersect1d(renamed.years, long.years, return_indices=True)
    assert np.corrcoef(renamed.values[own], long.values[other])[0, 1] > 0.9
    assert named_like(renamed, short).years.tolist() == short.years.tolist()
    assert why_years_differ(short, long) is None


def test_history_is_renamed_with_the_values():
    history = {
        "intervals": (FloodInterval(1900, 9, 9),),
        "perception": (PerceptionPeriod(1890, 1949, 8),),
        "omitted": (Omission("line 3", "no value", 1951),),
    }
    record = Record("a", [1], [1950], year_start=10, **history)
    renamed = named_like(record, Record("b", [1], [1950], year_start=10, named_by_end=True))
    assert (renamed.intervals[0].year, renamed.omitted[0].year) == (1901, 1952)
    assert renamed.perception == (PerceptionPeriod(1891, 1950, 8),)
    assert named_like(record, Record("c", [1], [1950])) is record


def test_years_that_cannot_be_matched(faults):
    calendar, water = (hydrofreq.read(faults / name) for name in ("daily.csv", "usgs_peaks.rdb"))
    assert "year_start=10" in why_years_differ(calendar, water)
    assert "Neither" in why_years_differ(Record("a", [1], [1950], year_start=1), water)
    assert hydrofreq.read(faults / "usgs_peaks.rdb", year_start=1).year_start == 10


def test_keep_larger_keeps_the_drought(faults):
    with pytest.raises(hydrofreq.InputError, match="keeps the smaller"):
        hydrofreq.read(faults / "low_repeated.csv", minima=True)
    record = hydrofreq.read(faults / "low_repeated.csv", minima=True, keep_larger=True)
    assert codes(record) == ["repeated-year"]
    assert design(record, 100, dist="lp3", method="mom") == pytest.approx(0.132, abs=5e-4)


def test_a_repeated_day_keeps_the_more_extreme_value():
    series = pd.concat([SEASONAL, pd.Series([0.1, 99], pd.to_datetime(["1993-06-06"] * 2))])
    for minima, expected in ((True, 0.1), (False, 99)):
        record = as_record(series, reading=ReadOptions(minima=minima, keep_larger=True))
        assert expected in record.values
        assert "repeated-times" in codes(record)


def test_a_clock_put_back_is_no_fault():
    hours = pd.date_range("2001", "2003", freq="60min", tz="Europe/Madrid")[:-1]
    record = as_record(pd.Series(np.arange(len(hours)) % 7 + 1.0, hours))
    assert (record.n, codes(record)) == (2, [])


def test_monthly_means_are_not_low_flows(faults):
    assert "monthly-values" in codes(hydrofreq.read(faults / "monthly_means.csv", minima=True))


def test_minima_taken_as_maxima(run, faults):
    path = faults / "low_repeated.csv"
    assert "minima-as-maxima" in codes(as_record(path, reading=ReadOptions(keep_larger=True)))
    record = hydrofreq.read(path, keep_larger=True)
    assert "minima-as-maxima" in codes(as_record(record))
    assert "minima-as-maxima" not in codes(as_record(record, reading=ReadOptions(minima=True)))
    assert "taken as maxima" not in run("series", path, "--keep-larger").stderr


def test_one_frost_is_real(faults):
    record = hydrofreq.read(faults / "one_frost.csv", minima=True)
    assert record.values.min() == -2.4
    assert design(record, 100, dist="gev", method="lmom") == pytest.approx(-4.488, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "value", "days", "kept"),
    [
        ("flow", -1, 1, False),
        ("flow", -2.4, 1, True),
        ("flow", -2.4, 9, False),
        ("temperature", -1, 2, True),
        ("temperature", -100, 1, False),
        ("level", -3, 1, True),
        (None, -9.9, 1, False),
    ],
)
def test_a_lone_negative_number(name, value, days, kept):
    series = SEASONAL.rename(name)
    series.iloc[600 : 600 + days] = value
    record = as_record(series, reading=ReadOptions(minima=True))
    assert (value in record.values, "gap-mark" in codes(record)) == (kept, not kept)


def test_the_advice_keeps_a_real_negative_number():
    series = SEASONAL.copy()
    series.iloc[600] = -1
    assert "quantity='other'" in as_record(series).warnings[0].message
    assert -1 in as_record(series, reading=ReadOptions(minima=True, quantity="other")).values


def test_scattered_minus_ones_are_traces_of_rain():
    rain = pd.Series(np.resize([0, -1, 4, 0, 9], 365), pd.date_range("2001", periods=365))
    record = as_record(rain.rename("rain"), reading=ReadOptions(durations="5d"))
    assert (record.values.tolist(), codes(record)) == ([13], ["trace-mark"])


def history(*marks, blank=""):
    rows = [f"{1950 + i},{mark},1800" for i, mark in enumerate(marks)]
    return "\n".join(["year,peak,perception", *rows, f"1990,700,{blank}", f"1991,900,{blank}"])


@pytest.mark.parametrize(
    ("text", "below", "warned"),
    [
        (history("", "n/a", ""), [1950, 1952], True),
        (history("-", "?", "-"), [1950, 1952], True),
        (history("", "", ""), [1950, 1951, 1952], False),
        (history("NA", "NA", "NA", blank="NA"), [1950, 1951, 1952], False),
        (history("n/a", "n/a", "n/a"), [1950, 1951, 1952], True),
    ],
)
def test_a_year_of_no_information_is_not_below_the_threshold(saved, text, below, warned):
    record = hydrofreq.read(saved(text))
    known = flood_years(record)
    assert known.years[known.below].tolist() == below
    assert ("unknown-years" in codes(record)) == warned


def test_a_listed_blank_under_a_given_threshold_is_questioned():
    record = as_record([np.nan, 5, 6, 7], [1953, 1990, 1991, 1992])
    assert codes(flood_years(record, [PerceptionPeriod(1950, 1959, 9)])) == [
        "blank-below-threshold"
    ]


@pytest.mark.parametrize(("above", "warned"), [(2, False), (3, False), (4, True)])
def test_a_threshold_that_the_gauge_contradicts(above, warned):
    """Fisher's chances are 0.080, 0.022 and 0.0060 that all fall in 40 years of 140."""
    record = Record("river", [20] * above + [1] * (40 - above), np.arange(1981, 2021))
    known = flood_years(record, [PerceptionPeriod(1881, 1980, 10)])
    assert codes(known) == ["threshold-contradicted"] * warned


@pytest.mark.parametrize(("scale", "largest"), [(1, 16), (400, 9999)])
def test_nines_far_above_a_series_mark_gaps(scale, largest):
    series = SEASONAL["1991":"1999"] * scale
    series.iloc[[600, 900]] = [8888, 9999]
    record = as_record(series)
    assert (record.values.max(), "gap-mark" in codes(record)) == (largest, scale == 1)


def test_many_repeats_point_to_several_stations():
    with pytest.raises(hydrofreq.InputError, match=r"10 of 20 rows.*station_column"):
        as_record(range(20), [*range(1990, 2000)] * 2)


def test_minima_that_keep_to_one_side_of_the_edge():
    series = SEASONAL["1991":"1999"].copy()
    series[(series.index.month == 1) & (series.index.day == 10)] = 0.2
    assert codes(as_record(series, reading=ReadOptions(minima=True))) == ["minima-at-year-edge"]


def test_an_hour_repeated_by_day_is_no_clock_change():
    hours = pd.date_range("2001", "2002", freq="60min")[:-1]
    series = pd.concat([pd.Series(1.0, hours), pd.Series(9.0, [pd.Timestamp("2001-06-01 14:00")])])
    assert codes(as_record(series)) == ["repeated-times"]


def test_ranges_and_historic_peaks_without_a_threshold(saved):
    rows = "1900,90,,,0,yes\n1950,,20,30,0,no\n1951,10,,,0,\n"
    record = hydrofreq.read(saved("year,peak,lower,upper,perception,historic\n" + rows))
    assert codes(record) == ["historic-peaks", "interval-peaks"]
    assert codes(flood_years(record)) == ["historic-as-gauged"]
