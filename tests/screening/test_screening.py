from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.fitting import order_tests
from hydrofreq.methods.screening.result import WARNING_CODES
from hydrofreq.presentation.view import view_of

VALUES = STATIONS["Zopilote"]


def verdicts(values, years=None):
    years = np.arange(1950, 1950 + len(values)) if years is None else years
    return {test.test: test for test in hydrofreq.check(values, years).tests}


@given(st.lists(st.integers(1, 12), min_size=8, max_size=30).filter(lambda v: len(set(v)) > 2))
def test_trend_matches_scipy_with_ties(values):
    years = np.arange(len(values)) ** 2 + 1900
    found = verdicts(values, years)["mann-kendall"]
    assert found.details["sen_slope"] == pytest.approx(stats.theilslopes(values, years)[0])
    # SciPy has no continuity correction, which takes one from the score.
    score = np.triu(np.sign(np.subtract.outer(values, values))).sum()
    z = stats.norm.isf(stats.kendalltau(years, values, method="asymptotic").pvalue / 2)
    assert abs(found.statistic) == pytest.approx(z * (abs(score) - 1) / abs(score) if score else 0)


def test_pettitt_is_the_largest_mann_whitney_statistic():
    n = len(VALUES)
    u = [
        2 * stats.mannwhitneyu(VALUES[:k], VALUES[k:]).statistic - k * (n - k) for k in range(1, n)
    ]
    found = verdicts(VALUES)["pettitt"]
    assert (found.statistic, found.details["year"]) == (np.abs(u).max(), 1950 + np.abs(u).argmax())


def test_student_and_cramer_are_two_sample_t_tests():
    values = VALUES[:40]
    found = verdicts(values)
    assert (found["student"].statistic, found["student"].p_value) == pytest.approx(
        stats.ttest_ind(values[20:], values[:20])[:2]
    )
    assert found["cramer"].details["t30"] == pytest.approx(
        stats.ttest_ind(values[28:], values[:28])[0]
    )


def test_wald_wolfowitz_is_standardised_over_permutations():
    random = np.random.default_rng(3)
    z = [order_tests.wald_wolfowitz(random.permutation(VALUES[:12]))[0] for _ in range(4000)]
    assert (np.mean(z), np.std(z)) == pytest.approx((0, 1), abs=0.04)


def test_serial_correlation_pairs_values_by_year():
    values = np.array([1.0, 5, 2, 6, 3, 7, 4, 8])
    lag, r, _, upper = order_tests.correlogram(np.array([1, 2, 3, 4, 11, 12, 13, 14]), values)[0]
    centred = values - values.mean()
    pairs = np.delete(centred[1:] * centred[:-1], 3)
    assert (lag, r, upper) == pytest.approx((1, pairs.sum() / 42, (-1 + 1.96 * 5**0.5) / 6))


@pytest.mark.parametrize(("n", "printed"), [(10, 2.036), (30, 2.563), (100, 3.017)])
def test_outlier_limits_match_bulletin_17b_appendix_4(n, printed):
    assert verdicts(np.arange(1.0, n + 1))["high-outliers"].details["critical"] == pytest.approx(
        printed, abs=0.008
    )


def test_faults_are_found():
    sound = stats.gumbel_r(1000, 200).rvs(60, random_state=np.random.default_rng(1))
    stepped = verdicts(sound + 600 * (np.arange(60) >= 30))
    in_order = (
        "mann-kendall",
        "pettitt",
        "serial-correlation",
        "wald-wolfowitz",
        "helmert",
        "student",
        "cramer",
    )
    assert [stepped[name].passed for name in in_order] == [False] * 7
    assert stepped["pettitt"].details["year"] == pytest.approx(1979, abs=1)
    odd = verdicts([*sound, 20000, 50])
    assert odd["high-outliers"].details["years"] == [2010]
    assert odd["low-outliers"].details["values"] == [50]
    assert odd["multiple-grubbs-beck"].details["count"] == 1


def test_sound_records_fail_each_test_about_as_often_as_promised():
    samples = np.random.default_rng(9).gumbel(size=(1500, 40))
    p_values = [
        order_tests.mann_kendall(samples)[1],
        order_tests.pettitt(samples)[2],
        [order_tests.wald_wolfowitz(sample)[1] for sample in samples],
        [order_tests.last_part_against_rest(sample, 0.5)[1] for sample in samples],
    ]
    assert np.less(p_values, 0.05).mean(axis=1) == pytest.approx(0.045, abs=0.025)


def test_order_tests_are_skipped_without_years():
    tests = hydrofreq.check(STATIONS["Tennessee"]).tests
    assert [test.passed is None for test in tests] == [True] * 7 + [False] * 3


SOUND = stats.gumbel_r(1000, 200).rvs(60, random_state=np.random.default_rng(1))


@pytest.mark.parametrize(
    ("sign", "trend", "side"), [(1, "Rising", "higher"), (-1, "Falling", "lower")]
)
def test_verdicts_say_which_way_the_record_moves(sign, trend, side):
    values = SOUND + 2000 + sign * 15 * np.arange(60)
    found = verdicts(values)
    assert found["mann-kendall"].verdict.startswith(f"{trend} trend")
    assert found["mann-kendall"].details["sen_slope"] == pytest.approx(sign * 15, abs=3)
    assert found["student"].verdict == f"The second half is {side} than the first."
    assert found["cramer"].verdict.endswith(f"is {side} than the whole record.")
    assert all(sign * found[name].statistic > 0 for name in ("mann-kendall", "student", "cramer"))
    step = found["pettitt"].details
    assert sign * (step["median_after"] - step["median_before"]) > 0
    assert f"from {step['median_before']:.0f} to {step['median_after']:.0f}" in (
        found["pettitt"].verdict
    )
    fitted = hydrofreq.fit(values, range(1950, 2010), dist="gumbel", method="lmom", interval="none")
    (warning,) = (one.message for one in fitted.warnings if one.code == "trend")
    assert f"The values {'rise' if sign > 0 else 'fall'} with time" in warning


def test_statistics_of_a_record_worked_by_hand():
    # Ten rising values: S = 45 with variance 125, and K = 25 after the fifth.
    found = verdicts(np.arange(1.0, 11))
    z = 44 / 125**0.5
    assert found["mann-kendall"].statistic == pytest.approx(z)
    assert found["mann-kendall"].p_value == pytest.approx(2 * stats.norm.sf(z))
    assert found["pettitt"].p_value == pytest.approx(2 * np.exp(-6 * 625 / 1100))
    assert found["pettitt"].details == {"year": 1954, "median_before": 3, "median_after": 8}
    # Eight sequences and one change of side.
    assert (found["helmert"].statistic, found["helmert"].details["limit"]) == (7, 3)
    assert found["helmert"].p_value == pytest.approx(2 * stats.norm.sf(7 / 3))
    lags = found["serial-correlation"].details["lags"]
    assert [lag["lag"] for lag in lags] == [1, 2, 3]
    assert (lags[0]["r"], lags[0]["lower"]) == pytest.approx((0.7, (-1 - 1.96 * 8**0.5) / 9))
    logs = np.log(np.arange(1.0, 11))
    assert [found[f"{side}-outliers"].statistic for side in ("high", "low")] == pytest.approx(
        np.abs(stats.zscore(logs, ddof=1))[[-1, 0]]
    )


def test_wald_wolfowitz_has_its_exact_permutation_moments():
    values = np.array([1.0, 2, 4, 9, 20, 7])
    z = [order_tests.wald_wolfowitz(np.array(order))[0] for order in permutations(values)]
    assert (np.mean(z), np.std(z)) == pytest.approx((0, 1), abs=1e-12)
    z, p = order_tests.wald_wolfowitz(np.sort(values))
    assert p == pytest.approx(2 * stats.norm.sf(abs(z)))


def test_persistence_and_alternation_are_told_apart():
    slow, quick = (verdicts(SOUND + 900 * (np.arange(60) // run % 2)) for run in (10, 1))
    assert slow["helmert"].verdict.endswith("too long.")
    assert quick["helmert"].verdict.endswith("too short.")
    assert slow["wald-wolfowitz"].statistic > 2 > -2 > quick["wald-wolfowitz"].statistic


def test_cramer_quotes_the_stronger_of_its_two_parts():
    values = SOUND + 500 * (np.arange(60) >= 42)
    found = verdicts(values)["cramer"]
    assert found.details["t60"] == pytest.approx(stats.ttest_ind(values[24:], values[:24])[0])
    assert (found.statistic, found.verdict[:12]) == (found.details["t30"], "The last 30%")


def test_tests_pass_at_five_percent_and_a_tenth_of_the_lags():
    outcomes = set()
    for values in np.random.default_rng(4).gumbel(10, size=(60, 36)):
        found = verdicts(values)
        lags = found["serial-correlation"].details["lags"]
        outside = sum(lag["r"] < lag["lower"] or lag["r"] > lag["upper"] for lag in lags)
        assert found["serial-correlation"].passed == (outside <= 1)
        outcomes.add(outside)
        for test in found.values():
            assert test.p_value is None or test.passed == (test.p_value >= 0.05)
    assert outcomes >= {0, 1, 2}


def test_each_failed_test_is_a_warning():
    stepped = hydrofreq.check(SOUND + 600 * (np.arange(60) >= 30), range(1950, 2010))
    odd = hydrofreq.check([*SOUND, 20000, 50])
    codes = {notice.code for result in (stepped, odd) for notice in result.warnings}
    assert codes >= set(WARNING_CODES) == {test.test for test in odd.tests}


def test_minima_keep_their_droughts(run_json, tmp_path):
    path = tmp_path / "low.csv"
    path.write_text("year,q\n" + "".join(f"{1950 + i},{q}\n" for i, q in enumerate([*SOUND, 50])))
    for options, kept in (([], False), (["--minima"], True)):
        tests = run_json("check", path, *options)["stations"][0]["tests"]
        assert tests[8]["verdict"].endswith("keep it.") == kept


def test_lake_levels_keep_their_digits_and_are_not_floods():
    levels = 1523 + (SOUND + 600 * (np.arange(60) >= 30)) / 1000
    tests = hydrofreq.check(levels, range(1950, 2010), quantity="level").tests
    assert "from 1524.0" in tests[1].verdict
    assert "flood" not in " ".join(test.verdict for test in tests)


def test_the_result_shows_itself():
    from matplotlib.figure import Figure

    result = hydrofreq.check(SOUND + 15 * np.arange(60), range(1950, 2010))
    assert "Rising trend" in repr(result)
    assert "hydrofreq.fit_trend()" in repr(result)
    axes = Figure().subplots()
    result.plot(axes)
    line = next(line for line in axes.lines if line.get_label() == "Sen's slope")
    assert np.diff(line.get_ydata()) == pytest.approx(59 * result.tests[0].details["sen_slope"])
    assert "Trend (Mann-Kendall)" in str(view_of(result).answer())
    assert "no years" in str(view_of(hydrofreq.check(SOUND)).answer())


def test_a_value_is_an_outlier_just_when_its_statistic_passes_the_limit():
    logs = np.log(SOUND)
    for side, sign in (("high", 1), ("low", -1)):
        details = verdicts(SOUND)[f"{side}-outliers"].details
        limit = np.exp(logs.mean() + sign * details["critical"] * logs.std(ddof=1))
        assert details["threshold"] == pytest.approx(limit)
