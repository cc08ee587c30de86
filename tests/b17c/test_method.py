"""The method against identities, SciPy's distributions and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FloodInterval, PerceptionPeriod, Record
from hydrofreq.fitting.low_outliers import multiple_grubbs_beck
from hydrofreq.methods.b17c.analysis import analyse_b17c
from hydrofreq.methods.b17c.model.covariance import SMALL_SKEW, standard_covariance
from hydrofreq.methods.b17c.model.ema import Ranges, expected_moments
from hydrofreq.methods.b17c.model.skew import censored_mse, uncensored_mse
from hydrofreq.methods.b17c.model.truncated import truncated_moments
from hydrofreq.methods.b17c.settings import B17CSettings


def peaks(n, skew=0.0, seed=1, sd=0.25):
    return 10 ** stats.pearson3.rvs(skew, 3, sd, size=n, random_state=seed)


def regular(n):
    return np.geomspace(400, 2500, n)


def gauge(values, **fields):
    return Record("river", np.asarray(values, float), 1950 + np.arange(len(values)), **fields)


def codes(result):
    return [notice.code for notice in result.warnings]


@pytest.mark.parametrize("skew", [-1.4, -0.3, 0.0, 0.0005, 0.05, 1.2])
@pytest.mark.parametrize("ends", [(-np.inf, -0.7), (-0.5, 1.1), (1.2, np.inf), (-np.inf, np.inf)])
def test_truncated_moments_match_quadrature(skew, ends):
    chance, moments = truncated_moments(*np.array([*ends, skew])[:, None], 6)
    bound = -2 / skew if skew else 0
    lower = max(ends[0], bound if skew > 0 else -35, -35)
    upper = min(ends[1], bound if skew < 0 else 35, 35)
    z = np.linspace(lower, upper, 40001)
    sums = integrate.simpson(z ** np.arange(7)[:, None] * stats.pearson3.pdf(z, skew), x=z)
    assert chance[0] == pytest.approx(sums[0], abs=1e-5)
    assert moments[0] == pytest.approx(sums[1:] / sums[0], rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("skew", [-SMALL_SKEW, SMALL_SKEW])
@pytest.mark.parametrize("ends", [(2.4, 14), (-1.0, 14), (-14, 2.4)])
def test_sixth_moments_keep_their_digits_near_zero_skew(skew, ends):
    chance, moments = truncated_moments(*np.array([*ends, skew])[:, None], 6)
    sixth, _ = integrate.quad(lambda z: z**6 * stats.pearson3.pdf(z, skew), *ends, epsrel=1e-12)
    assert moments[0, 5] == pytest.approx(sixth / chance[0], rel=1e-11)


def test_a_range_beyond_the_bound_counts_as_its_nearer_end():
    chance, moments = truncated_moments(np.array([3.0]), np.array([np.inf]), np.array([-1.0]), 3)
    assert (chance[0], *moments[0]) == (0, 3, 9, 27)


def test_with_nothing_censored_the_fit_is_the_moments_of_the_logarithms():
    values = peaks(40, 0.4)
    logs = np.log10(values)
    fit = analyse_b17c(gauge(values), B17CSettings(low_outliers="none")).fit
    expected = logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)
    assert tuple(fit.parameters.values()) == pytest.approx(expected)
    for flood in fit.design_floods:
        log_flood = stats.pearson3.isf(flood.aep, expected[2], *expected[:2])
        assert flood.estimate == pytest.approx(10**log_flood)


def test_with_nothing_censored_the_skews_are_weighted_by_their_errors():
    settings = B17CSettings(regional_skew=-0.3, regional_skew_mse=0.12, low_outliers="none")
    estimate = analyse_b17c(gauge(peaks(50, 0.5)), settings).estimate
    skew = estimate.station_moments[2]
    mse = 10 ** (-0.33 + 0.08 * abs(skew) - (0.94 - 0.26 * abs(skew)) * np.log10(5))  # 17B, eq. 6
    assert estimate.moments[2] == pytest.approx((0.12 * skew - 0.3 * mse) / (0.12 + mse))


def test_a_large_censored_sample_gives_back_its_moments():
    logs = stats.pearson3.ppf((np.arange(20000) + 0.5) / 20000, 0.6, 3, 0.3)
    below = Ranges(np.array([-np.inf]), np.array([3.1]), np.array([(logs < 3.1).sum()]))
    assert expected_moments(logs[logs >= 3.1], below) == pytest.approx([3, 0.09, 0.6], abs=0.01)


def test_covariance_of_a_long_record_is_that_of_sample_moments():
    gauged = Ranges(np.array([-np.inf]), np.array([np.inf]), np.array([10**6]))
    covariance, solved = standard_covariance(gauged, np.array([[3, 0.09, 0.8]]))
    skew_variance = 6 + 9 * 0.8**2 + 15 / 8 * 0.8**4  # Bobée (1973)
    assert solved.all()
    assert np.diag(covariance[0]) * 1e6 == pytest.approx([1, 2.96, skew_variance], rel=1e-3)


def test_history_lowers_the_error_and_the_limits_hold():
    truth, errors, held = 3 + 0.25 * stats.pearson3.isf(0.01, 0.2), [], []
    settings = B17CSettings(return_periods=(100,), low_outliers="none")
    with_period = replace(settings, thresholds=(PerceptionPeriod(1800, 1949, 3000),))
    for seed in range(80):
        values = peaks(180, 0.2, seed)
        old = [FloodInterval(1800 + i, q, q, historic=True) for i, q in enumerate(values[:150])]
        record = gauge(values[150:])
        alone = analyse_b17c(record, settings).fit.design_floods[0]
        record = replace(record, intervals=tuple(flood for flood in old if flood.lower > 3000))
        both = analyse_b17c(record, with_period).fit.design_floods[0]
        errors.append(np.log10([alone.estimate, both.estimate]) - truth)
        held.append(both.lower < 10**truth < both.upper)
    alone, both = np.sqrt(np.mean(np.square(errors), axis=0))
    assert both < 0.7 * alone
    assert 0.8 <= np.mean(held) <= 0.98


@given(st.integers(0, 999), st.integers(5, 60), st.floats(-2, 2), st.floats(0, 0.7), st.booleans())
def test_any_record_gives_ordered_floods_or_a_reason(seed, n, skew, dry, weighted):
    values = peaks(n, skew, seed, sd=0.5)
    values[: int(dry * n)] = 0
    settings = B17CSettings(regional_skew=0, regional_skew_mse=0.2) if weighted else B17CSettings()
    try:
        result = analyse_b17c(gauge(values), settings)
    except InputError as error:
        assert np.count_nonzero(values) < 6 or "converge" in str(error)
        return
    _, estimate, lower, upper = np.array(result.fit.design_floods, float).T
    assert (np.diff(estimate) >= 0).all()
    assert not (lower > estimate * 1.001).any() and not (upper < estimate).any()
    assert result.estimate.low_outliers.count >= int(dry * n)


@given(st.floats(1e-3, 1e4))
def test_a_change_of_unit_changes_nothing_else(factor):
    values = np.r_[0, 12, peaks(35, -0.3)]
    settings = B17CSettings(regional_skew=0.1, regional_skew_mse=0.15)
    one, other = (analyse_b17c(gauge(values * k), settings).fit for k in (1, factor))
    scaled = np.array(one.design_floods)[:, 1:] * factor
    assert np.array(other.design_floods)[:, 1:] == pytest.approx(scaled, rel=1e-5)


def test_limits_do_not_depend_on_which_other_periods_are_asked_for():
    record = gauge(np.r_[0, 0, peaks(14, -1.0)])
    alone = analyse_b17c(record, B17CSettings(return_periods=(500,))).fit.design_floods[0]
    assert alone == pytest.approx(analyse_b17c(record).fit.design_floods[7])


def test_p_values_are_uniform_for_lognormal_peaks():
    found = np.array([multiple_grubbs_beck(peaks(40, 0, seed)).p_values for seed in range(500)])
    assert (found[:, [0, 5, 19]] < 0.1).mean(axis=0) == pytest.approx(0.1, abs=0.04)


@pytest.mark.parametrize(
    ("values", "count", "test"),
    [
        (regular(30), 0, "mgbt"),
        ([5, 6, 7, *regular(30)], 3, "mgbt"),
        ([0, 0, *regular(30)], 2, "mgbt"),
        ([1, *regular(8)], 0, "mgbt"),  # too short to test
        ([0, 1, *regular(7)], 1, "mgbt"),
        ([0] * 9 + [1, *regular(4)], 9, "mgbt"),  # too few positive peaks
        ([0] * 15 + [1, *regular(12)], 16, "gbt"),
        ([0] * 15 + [*regular(12)], 15, "gbt"),
        ([7] * 20, 0, "mgbt"),
        ([1] + [7] * 20, 1, "mgbt"),
    ],
)
def test_zeros_short_records_and_ties(values, count, test):
    found = multiple_grubbs_beck(np.array(values, float))
    assert (found.count, found.test) == (count, test)
    assert found.threshold == (sorted(values)[count] if count else 0)


def test_the_size_of_a_low_outlier_does_not_matter():
    one, other = (analyse_b17c(gauge([low, *regular(30)])).fit for low in (0, 3))
    assert one.design_floods == other.design_floods


def test_zeros_are_censored_even_without_a_test():
    low = analyse_b17c(gauge([0, 2, *regular(30)]), B17CSettings(low_outliers="none")).estimate
    assert (low.low_outliers.count, low.low_outliers.threshold) == (1, 2)


def test_a_skew_at_its_bound_is_warned_of():
    result = analyse_b17c(gauge([1, 2, *regular(30)]), B17CSettings(low_outliers="none"))
    assert result.fit.parameters["skew"] == -1.41
    assert "skew-at-bound" in codes(result)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([1, 2, 3], "at least 5"),
        ([0] * 12, "there are 0"),
        ([0] * 12 + [4, 9], "there are 2"),
        ([7] * 12, "are equal"),
        ([-99, *regular(12)], "peak of 1950 is -99"),
    ],
)
def test_hopeless_records_say_why(values, words):
    with pytest.raises(InputError, match=words):
        analyse_b17c(gauge(values))


@pytest.mark.parametrize(
    ("code", "values", "options"),
    [
        ("few-gauged-years", regular(8), {}),
        ("mostly-censored", [0] * 15 + [*regular(12)], {}),
        ("below-low-threshold", regular(30), {"low_outlier_threshold": 1200}),
        ("skews-disagree", regular(30), {"regional_skew": 0.6, "regional_skew_mse": 0.1}),
        ("skew-taken-as-exact", regular(30), {"regional_skew": 0.1, "skew": "regional"}),
        ("flood-above-bound", [*regular(30), 9000], {"regional_skew": -1.4, "skew": "regional"}),
        ("limits-approximate", regular(20), {"low_outlier_threshold": 1800}),
    ],
)
def test_each_doubt_is_raised_only_where_it_applies(code, values, options):
    assert code in codes(analyse_b17c(gauge(values), B17CSettings(**options)))
    assert code not in codes(analyse_b17c(gauge(regular(30))))


def test_censoring_raises_the_skews_error_as_it_does_in_simulation():
    random, cut, skews = np.random.default_rng(1), -0.5, []
    for logs in stats.pearson3.rvs(0.3, size=(250, 1000), random_state=random):
        below = Ranges(np.array([-np.inf]), np.array([cut]), np.array([(logs < cut).sum()]))
        skews.append([expected_moments(logs[logs >= cut], below)[2], stats.skew(logs)])
    censored, whole = np.var(skews, axis=0)
    seen = Ranges(np.array([cut]), np.array([np.inf]), np.array([150]))
    ratio = censored_mse(seen, np.array([[0, 1, 0.3]])) / uncensored_mse(150, np.array(0.3))
    assert ratio[0] == pytest.approx(censored / whole, rel=0.25)
