import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.methods.screening import order_tests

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
