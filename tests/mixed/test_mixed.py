"""Floods of two kinds. The reference values were computed with SciPy, apart from hydrofreq."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import hydrofreq
from hydrofreq.distributions.gumbel import Gumbel
from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.methods.mixed.model import Combined

CYCLONE = Path(__file__).with_name("cyclone.csv")
TWO_COLUMNS = Path(__file__).with_name("two_kinds_of_flood.csv")
LP3 = {"dist": "lp3", "method": "mom"}
GUMBEL = {"dist": "gumbel", "method": "mom"}
EVEN = np.arange(1, 31) / 31


def table(fit):
    return np.array([flood[1:] for flood in fit.design_floods], float)


def said(result):
    return {notice.code: str(notice.message) for notice in result.warnings}


def assert_floods(fit, expected):
    assert_allclose(table(fit)[:, 0], list(expected.values()), atol=0.051)


@pytest.fixture(scope="module")
def expected(public):
    return json.loads((public / "mixed_populations" / "expected.json").read_text())


@pytest.mark.parametrize("count", [2, 3, 5])
def test_la_angostura(public, expected, count):
    path = public / "mixed_populations" / "la_angostura.csv"
    result = hydrofreq.fit(path, second_population=count, return_periods=[10, 100, 1e3, 1e4])
    by_count = expected["la_angostura"]["double_gumbel_by_k"]
    assert_floods(result.selected, by_count[str(count)]["mixture"])
    assert [one.n for one in result.populations] == [58 - count, count]
    assert "split-by-size" in said(result)
    assert (np.diff(table(result.selected), axis=0) > 0).all()
    if count == 2:
        assert result.other_splits[3][-1].estimate == pytest.approx(26700.5, abs=0.051)


def test_shasta_by_seasons_and_by_the_season_that_won(public, expected):
    shasta, asked = expected["shasta"], LP3 | {"return_periods": [2, 10, 100, 500]}
    path = public / "lowflow" / "shasta_yreka_daily.csv"
    result = hydrofreq.fit(path, season=["10-2", "3-9"], **asked)
    assert_floods(result.selected, shasta["right"]["product_of_every_year_fits"])
    assert_floods(result.fits[1], shasta["one_population"])
    assert_floods(result.populations[1].fit, shasta["spring"])
    assert "rho = 0.70" in said(result)["kinds-correlated"]

    record, winter = result.record, result.populations[0].flood_curve.record
    won = np.where(winter.values == record.values, "winter", "spring")
    labelled = pd.DataFrame({"year": record.years, "peak": record.values, "cause": won})
    mixture = hydrofreq.fit(labelled, cause="cause", **asked)
    assert_floods(mixture.selected, shasta["right"]["mixture_of_winner_fits"])


def test_a_column_of_peaks_for_each_cause(run, run_json):
    asked = "fit", TWO_COLUMNS, "--cause", "2,3", "--dist", "lp3", "--method", "mom", "-T", "100"
    (station,) = run_json(*asked, "--factor", "2", "--flow", "6884.5")["stations"]
    combined, single = (fit["design_floods"][0] for fit in station["fits"])
    assert station["selected"] == {"distribution": "mixed", "method": "product"}
    assert (combined["estimate"], single["estimate"]) == pytest.approx((6884.5, 6762.7), abs=0.051)
    assert combined["factored"] == 2 * combined["estimate"]
    assert station["flows"][0]["return_period"] == pytest.approx(100, rel=1e-3)
    assert [one["n"] for one in station["populations"]] == [40, 40]
    assert station["unused_columns"] == []
    lines = run(*asked, "--format", "csv").stdout.splitlines()
    assert lines[0].endswith(",population") and lines[-1].endswith("Rainfall peak (cfs)")


def test_the_shape_of_the_data_chooses_the_formula():
    snow, rain = stats.gumbel_r(100, 20).ppf(EVEN), stats.gumbel_r(300, 90).ppf(EVEN[2::5])
    fitted = [
        stats.gumbel_r(x.mean() - 0.45005 * x.std(ddof=1), 0.7797 * x.std(ddof=1))
        for x in (snow, rain)
    ]

    def frame(rain_years):
        columns = {"snow": pd.Series(snow, range(1971, 2001)), "rain": pd.Series(rain, rain_years)}
        return pd.DataFrame(columns).rename_axis("year").reset_index()

    both = hydrofreq.fit(frame(range(1971, 1977)), cause=["snow", "rain"], **GUMBEL)
    either = hydrofreq.fit(frame(range(2001, 2007)), cause=["snow", "rain"], **GUMBEL)
    below = [curve.cdf(150) for curve in fitted]
    assert both.selected.curve.cdf(150) == pytest.approx(below[0] * (0.8 + 0.2 * below[1]), 1e-4)
    assert either.selected.curve.cdf(150) == pytest.approx((5 * below[0] + below[1]) / 6, 1e-4)
    assert "1977-2000" in said(both)["kind-absent"]
    assert "few-in-population" in said(either)


def test_no_limit_of_a_flow_is_negative():
    flows = [*stats.gumbel_r(100, 20).ppf(EVEN), 0, 0, 0, 900, 1200]
    result = hydrofreq.fit(flows, second_population=2, return_periods=[1.01, 2])
    assert table(result.selected)[0].tolist() == [0, 0, 0]


def test_where_one_kind_rules_the_limits_are_its_own():
    large = stats.gumbel_r(1000, 200).ppf(EVEN)
    frame = pd.DataFrame({"year": range(1971, 2001), "a": large, "b": large[::-1] / 50})
    result = hydrofreq.fit(frame, cause="a,b", **GUMBEL)
    assert_allclose(
        table(result.selected), table(hydrofreq.fit(large, **GUMBEL).selected), rtol=2e-3
    )


@settings(max_examples=15)
@given(st.floats(1, 3), st.floats(-1.5, 1.5), st.floats(0.02, 0.98))
def test_a_product_lies_above_its_parts_and_a_mixture_between(mean, skew, share):
    parts, aep = (
        (Gumbel(100.0, 30.0), LogPearsonIII.of(mean, 0.2, skew)),
        np.array([0.9, 0.1, 1e-5]),
    )
    each = np.array([part.isf(aep) for part in parts])
    product, mixture = Combined(parts, None), Combined(parts, (share, 1 - share))
    assert (product.isf(aep) >= each.max(axis=0) * (1 - 1e-9)).all()
    assert (each.min(axis=0) <= mixture.isf(aep)).all() and (
        mixture.isf(aep) <= each.max(axis=0)
    ).all()
    for curve in (product, mixture):
        x = curve.isf(aep)
        assert_allclose(curve.sf(x), aep, rtol=1e-5)
        assert curve.pdf(x[1]) == pytest.approx(
            -np.diff(curve.sf(x[1] + [-1e-4, 1e-4])) / 2e-4, 1e-2
        )


def test_seasons_that_share_a_flood_or_leave_a_gap_are_warned_of():
    days = pd.date_range("2000-01-01", "2011-12-31")
    flows = pd.Series(np.random.default_rng(1).gamma(3, 10, len(days)), index=days)
    flows["2004-06-30":"2004-07-01"] = 400, 300
    result = hydrofreq.fit(flows, season=[(1, 6), (7, 11)], interval="none", **GUMBEL)
    assert "2004" in said(result)["flood-counted-twice"]
    assert "31 days" in said(result)["seasons-incomplete"]
    assert (
        hydrofreq.fit(flows, season=(1, 6), **GUMBEL).record.season
        == result.kind_settings.seasons[0]
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--season 10-3 --season 3-9", "overlap"),
        ("--second-population 1", "from 2 up"),
        ("--second-population 37", "smaller number"),
        ("--second-population 2 --dist lp3", "--dist gumbel"),
        ("--second-population 2 --cause kind", "give one of them"),
        ("--second-population 2 --minima", "leave out one"),
        ("--cause peak_m3s,peak_m3s", "different ones"),
    ],
)
def test_what_cannot_be_done_is_refused(run, options, words):
    result = run("fit", CYCLONE, *options.split())
    assert result.exit_code != 0 and words in result.stderr


def test_the_report_has_each_kind(tmp_path):
    hydrofreq.fit(CYCLONE, second_population=2, return_periods=100).report(tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert all(words in text for words in ("Ordinary", "3 largest", "Zou, G. Y."))


def test_the_warning_of_outliers_names_the_ways_to_fit_two_kinds(run):
    warnings = run("fit", CYCLONE).stderr
    assert warnings.count("warning:") == 1
    assert all(flag in warnings for flag in ("--cause", "--second-population", "gumbel-mixture"))


def test_a_fitted_mixture_says_what_it_rests_on_and_its_limits_never_fall():
    result = hydrofreq.fit(CYCLONE, dist="gumbel-mixture", return_periods=[50, 100, 1e4])
    assert result.selected.to_dict()["population_sizes"] == [38, 2]
    assert {"few-in-population", "rival-maximum"} <= said(result).keys()
    assert (np.diff(table(result.selected), axis=0) >= 0).all()


def _now_and_then():
    cyclone = np.where(np.arange(30) % 3 == 0, 300 + 900 * EVEN, np.nan)
    winter = np.roll(stats.gumbel_r(200, 40).ppf(EVEN), 7)
    return pd.DataFrame({"year": np.arange(1991, 2021), "winter": winter, "cyclone": cyclone})


def test_what_one_kind_lacks_or_passes_over_is_not_said_to_be_left_out(tmp_path):
    _now_and_then().round().to_csv(path := tmp_path / "kinds.csv", index=False)
    result = hydrofreq.fit(path, cause=["winter", "cyclone"], return_periods=100, **GUMBEL)
    assert result.record.n == 30 and not result.record.omitted
    result.report(tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert "'winter', 'cyclone'" in text and "not used" not in text.lower()
    assert "Each kind's floods" in text


def test_a_stray_kind_goes_with_its_year():
    floods = _now_and_then()
    kinds = np.where(floods.cyclone > 0, "cyclone", "winter").tolist()
    frame = pd.DataFrame({"year": floods.year, "peak": floods.iloc[:, 1:].max(axis=1)})
    frame["cause"] = [*kinds[:-1], "dam break"]
    result = hydrofreq.fit(frame, cause="cause", exclude="2020", **GUMBEL)
    without = hydrofreq.fit(frame[:-1], cause="cause", **GUMBEL)
    assert_allclose(table(result.selected), table(without.selected))
    assert result.to_dict()["years_excluded"] == [2020]


def test_kinds_can_come_through_a_pipe(run):
    asked = "--cause", "2,3", "--dist", "gumbel", "--format", "csv"
    piped = run("fit", "-", "--name", TWO_COLUMNS.stem, *asked, stdin=TWO_COLUMNS.read_text())
    assert piped.stdout == run("fit", TWO_COLUMNS, *asked).stdout != ""


def test_history_that_the_kinds_cannot_use_is_said_to_be_unused(data):
    result = hydrofreq.fit(data.parent / "examples" / "historical.csv", second_population=3)
    assert "history-unused" in said(result)
