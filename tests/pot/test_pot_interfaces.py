"""`pot`'s options, files of peaks, words and report section."""

import math
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest

import hydrofreq
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.record import ListedPeaks, Record
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.presentation.view import view_of
from hydrofreq.render.plain import to_text


@pytest.fixture
def daily(data):
    return data.parent / "examples" / "daily.csv"


@pytest.fixture
def record(daily):
    return hydrofreq.read(daily)


def with_series(record, values, **changes):
    """The series alone: without annual maxima, no time goes on fitting them."""
    dated = replace(record.dated, values=values)
    return replace(record, values=record.values[:0], years=record.years[:0], dated=dated, **changes)


def codes(result):
    return {notice.code for notice in result.warnings}


def test_the_table_shows_the_answer_of_fit_and_no_other(record):
    result = hydrofreq.fit_pot(record, return_periods=100)
    (flood,) = hydrofreq.fit(record, return_periods=100).selected.design_floods
    assert f"{flood.estimate:.1f}" in str(result)
    shown = result.to_dict()["annual_maxima_as_fit"]["design_floods"][0]
    assert shown["estimate"] == flood.estimate == result.to_rows()[-1]["estimate"]


def test_a_report_passes_its_own_answer(record):
    annual = hydrofreq.fit(record, dist="gumbel", method="mom", return_periods=100)
    view = view_of(analyse_pot(record, PotSettings(return_periods=(100,)), annual), in_report=True)
    text = to_text(view.blocks())
    assert f"{annual.selected.q100:.1f}" in text and "100-year flood" in str(view.answer())
    assert not re.search("--[a-z]|hydrofreq fit", text)


def test_a_flow_and_a_life(record):
    """Poisson counts and exponential excesses give 1 − exp(−rate·exp(−excess/mean))."""
    result = hydrofreq.fit_pot(record, above=150, flows=400, life=50, aep="1%")
    mean = result.peaks.values.mean() - 150
    chance = -math.expm1(-result.arrivals.rate * math.exp(-250 / mean))
    (flow,) = result.to_dict()["flows"]
    assert flow["aep"] == pytest.approx(chance)
    assert flow["risk"] == pytest.approx(1 - (1 - chance) ** 50)
    (at_lower,) = pickle.loads(pickle.dumps(result.curve)).floods([flow["lower"]])
    assert at_lower.upper == pytest.approx(400, rel=0.01)
    assert result.design_frame()["risk"].tolist() == pytest.approx([1 - 0.99**50])
    assert result.to_rows()[-1]["flow"] == 400
    with pytest.raises(InputError, match="under the threshold"):
        hydrofreq.fit_pot(record, above=150, flows=100)


def test_each_option_changes_the_result(run_json, daily):
    usual = run_json("pot", daily, "-T", 10)["stations"]
    for option in (
        "--above 150", "--rate 2", "--separation 40", "--trough 0.1", "--dist gpa", "--aep 0.5",
        "--level 0.8", "--seed 1", "--flow 300", "--life 5", "--year-start 7", "--min-coverage 0.5",
    ):  # fmt: skip
        assert run_json("pot", daily, "-T", 10, *option.split())["stations"] != usual, option


def test_the_old_spelling_teaches_the_new(run, daily):
    assert "--above" in run("pot", daily, "--threshold", 150, "-T", 10).stderr
    assert "historical" in run("pot", daily, "--threshold", "1890-1929:18000").stderr
    assert run("pot", daily, "--season", "7-9").exit_code == 2


def test_lake_levels_keep_their_digits_and_are_not_floods(record):
    lake = with_series(
        record, 1523 + record.dated.values / 400, quantity="level", unit="m", warnings=()
    )
    result = analyse_pot(lake, PotSettings(trough=1, return_periods=(10, 100)))
    assert f"{result.selected.q100:.2f}"[:6] in str(result)
    assert "flood" not in str(result).lower()


def test_warnings_of_the_series(record):
    values, times = record.dated.values, record.dated.times
    assert "low-threshold" in codes(
        analyse_pot(with_series(record, values), PotSettings(threshold=1))
    )
    assert "heavy-tail" in codes(analyse_pot(with_series(record, values**3)))
    assert "fits-disagree" in codes(analyse_pot(replace(record, values=3 * record.values)))
    kept = times.astype("datetime64[M]").astype(int) % 12 != 6
    kept[values.argmax() + 1] = False
    gappy = replace(record, dated=replace(record.dated, times=times[kept], values=values[kept]))
    assert {"uneven-seasons", "peak-beside-gap"} <= codes(analyse_pot(gappy))


@pytest.fixture
def listed():
    """Ten water years, of which 1993 is a gap and 1995 has no peak; two peaks in each other."""
    years = np.array([1990, 1991, 1992, 1994, 1996, 1997, 1998, 1999])
    days = [f"{year + 1}-{month}-15" for year in years for month in ("01", "03")]
    values = 20 + np.arange(1.0, 17) ** 1.5
    day = np.datetime64
    gaps = ((day("1993-10-01"), day("1994-09-30")),)
    peaks = ListedPeaks(
        np.array(days, "datetime64[s]"), values, 20.0, day("1990-10-01"), day("2000-09-30"), gaps
    )
    return Record("listed", values[1::2], years, year_start=10, peaks=peaks)


def test_listed_peaks_keep_their_threshold_and_their_quiet_years(listed):
    result = analyse_pot(listed)
    assert (result.threshold, len(result.peaks), result.exposure.missing_days) == (20, 16, 365)
    assert result.arrivals.rate == pytest.approx(16 / ((3653 - 365) / 365.25))
    assert result.arrivals.test.years == 9
    assert len(analyse_pot(listed, PotSettings(rate=1)).peaks) == 9
    assert analyse_pot(listed, PotSettings(rate=5)).threshold == 20


def test_listed_peaks_refuse_what_they_cannot_obey(listed):
    with pytest.raises(InputError, match="only the peaks above 20"):
        analyse_pot(listed, PotSettings(threshold=10))
    with pytest.raises(OptionError, match="already independent"):
        analyse_pot(listed, PotSettings(separation=3))
