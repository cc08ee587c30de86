"""The default for low flows, and the guards on minima."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import hydrofreq
from hydrofreq.fitting.batches import exact_batch
from hydrofreq.fitting.bayesian import candidates_for
from hydrofreq.fitting.settings import FitSettings

# A river that never ran dry, whose closest curve has a negative 10-year flow.
FLOWS = np.r_[
    [0.34, 3.8, 3.33, 0.37, 0.36, 0.72, 1.95, 6.24, 0.23, 4.88],
    [3.16, 5.33, 3.64, 0.64, 0.44, 0.12, 2.29, 0.9, 3.44, 0.19],
]


def low(values, **options):
    return hydrofreq.fit(values, minima=True, **options)


def table(fit):
    return np.array([flood[1:] for flood in fit.design_floods], float)


def said(result):
    return {notice.code: str(notice.message) for notice in result.warnings}


def three_quantiles(values, chance):
    """With SciPy alone; the L-scale is half the mean difference between two values."""
    n, mean, logs = len(values), values.mean(), np.log10(values)
    lcv = np.abs(values - values[:, None]).sum() / (2 * n * (n - 1)) / mean
    a = optimize.brentq(lambda a: special.beta(a + 0.5, 0.5) / np.pi - lcv, 0.01, 1000)
    k = -np.log(2) / np.log(1 - lcv)
    skew = stats.skew(logs, bias=False)
    return (
        stats.gamma(a, scale=mean / a).ppf(chance),
        stats.weibull_min(k, scale=mean / special.gamma(1 + 1 / k)).ppf(chance),
        10 ** stats.pearson3(skew, logs.mean(), logs.std(ddof=1)).ppf(chance),
    )


def test_the_default_is_the_mean_of_three_quantiles_with_lp3_beside_it():
    result = low(FLOWS, return_periods=[2, 10, 50])
    each = three_quantiles(FLOWS, np.array([0.5, 0.1, 0.02]))
    assert_allclose(table(result.selected)[:, 0], np.mean(each, axis=0), rtol=1e-8)
    assert_allclose(table(result.beside)[:, 0], each[2], rtol=1e-8)
    assert "The 10-year low flow" in str(result) and "0.2181" in str(result).split("Single")[0]
    old = low(FLOWS, return_periods=10, select="se")
    assert table(old.selected)[0, 0] == pytest.approx(-0.047, abs=5e-4)


def test_dry_years_take_their_share_and_the_curve_can_be_rebuilt():
    fit = low([*FLOWS, 0, 0], return_periods=[2, 5, 20]).selected
    wet = (np.array([1 / 2, 1 / 5]) - 2 / 22) / (20 / 22)
    assert_allclose(table(fit)[:, 0], [*np.mean(three_quantiles(FLOWS, wet), axis=0), 0], rtol=1e-8)
    curve = hydrofreq.distribution(fit.distribution, **fit.parameters)
    assert_allclose(curve.cdf(table(fit)[:2, 0]), [1 / 2, 1 / 5])
    assert curve.pdf(1.0) == pytest.approx((curve.cdf(1.001) - curve.cdf(0.999)) / 0.002, rel=1e-4)


@settings(max_examples=15)
@given(st.lists(st.floats(1e-3, 1e3), min_size=6, max_size=25, unique=True), st.integers(0, 3))
def test_no_figure_is_negative_or_rises_with_the_return_period(flows, dry):
    found = table(low(flows + [0.0] * dry, dist="lp3", method="mom", select="average").selected)
    assert (found >= 0).all() and (np.diff(found, axis=0) <= 0).all()
    assert (found[:, 1] <= found[:, 0]).all() and (found[:, 0] <= found[:, 2]).all()


def test_a_station_gets_the_same_digits_in_a_region():
    stations = {"a": FLOWS, "b": FLOWS[::-1] + 1, "level": FLOWS - 1}
    region = hydrofreq.fit_region(stations, minima=True)
    for one, values in zip(region.stations, stations.values(), strict=True):
        assert one.selected.to_dict() == low(values).selected.to_dict()
    assert [one.selected.is_average for one in region.stations] == [True, True, False]


@pytest.mark.parametrize("population", [stats.weibull_min(2), stats.lognorm(0.5)])
def test_the_limits_hold_the_true_flow_nine_times_in_ten(population):
    asked, periods = FitSettings(minima=True), np.array([10.0])
    batch = exact_batch(population.rvs((500, 20), random_state=1), minima=True)
    limits = candidates_for(batch, asked)[0].limits(np.arange(500), periods, asked.request)
    truth = population.ppf(0.1)
    assert 0.85 < np.mean((limits.lower < truth) & (truth < limits.upper)) < 0.95


def test_a_river_that_is_nearly_always_dry_is_said_to_be():
    with pytest.raises(hydrofreq.InputError, match="zero at every return period"):
        low([0] * 20 + [0.2, 0.5])


def test_minima_that_may_be_negative_have_no_average():
    with pytest.raises(hydrofreq.InputError, match="cannot be negative"):
        low(FLOWS, quantity="temperature", select="average")
    with pytest.raises(hydrofreq.OptionError, match="takes no prior"):
        low(FLOWS, shape_prior=(0.1, 0.1))


def test_years_far_below_the_rest_are_named_and_kept():
    flows = pd.Series(np.linspace(626, 1500, 20), index=range(2001, 2021))
    assert "low-outlier" not in said(low(flows)) | said(low(FLOWS)) | said(low([*FLOWS, 0]))
    flows[[2003, 2011]] = 17, 9
    result = low(flows, dist="lp3", method="mom", interval="none")
    assert "17 in 2003, 9 in 2011" in said(result)["low-outlier"]
    assert result.record.n == 20
    flows[[2003, 2011]] = 0, 900
    assert "0 in 2003" in said(low(flows))["low-outlier"]


def test_a_long_gap_in_the_drought_is_named():
    days = pd.date_range("2000-01-01", "2011-12-31")
    flows = pd.Series(
        3 + 2 * np.cos((days.day_of_year - 50) / 58.1) + days.year % 5 / 9, index=days
    )
    assert "gap-in-season" not in said(low(flows, duration="7d"))
    flows["2004-08-01":"2004-09-04"] = np.nan
    assert "2004" in said(low(flows, duration="7d"))["gap-in-season"]


def test_a_flow_that_is_zero_only_by_bad_luck_is_mostly_within_its_limits():
    """Dry in 5% of years, but in two of the ten observed: the true 10-year flow is not zero."""
    river, request = stats.gamma(2), FitSettings(minima=True)
    samples = river.rvs((300, 10), random_state=4)
    samples[:, :2] = 0
    average = candidates_for(exact_batch(samples, 2, minima=True), request)[0]
    limits = average.limits(np.arange(300), np.array([10.0]), request.request)
    assert np.mean(limits.upper >= river.ppf(0.05 / 0.95)) > 0.7


def test_the_limits_of_a_positive_family_are_not_negative():
    result = low(FLOWS, dist="lp3", method="mom", interval="bootstrap")
    assert table(result.selected).min() == 0
    assert "negative-flow" not in {notice.code for notice in result.warnings}


@pytest.mark.parametrize(
    ("options", "advised"), [({}, True), ({"minima": True}, False), ({"quantity": "level"}, False)]
)
def test_a_network_is_advised_only_for_what_it_can_fit(options, advised):
    warnings = hydrofreq.fit(FLOWS, **options).warnings
    (short,) = (notice for notice in warnings if notice.code == "short-record")
    assert ("network" in str(short.message)) == advised


def test_an_estimate_at_its_lower_limit_is_explained():
    above_a_base_flow = 7 + stats.expon(scale=15).ppf(np.arange(1, 45) / 45)
    assert "its own lower limit" in " ".join(str(low(above_a_base_flow)).split())
    assert "its own lower limit" not in " ".join(str(low(FLOWS)).split())
