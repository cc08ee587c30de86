"""The parts that limits are made of, where coverage alone would not show a slip."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.intervals import Fitted, LimitRequest, confidence_limits
from hydrofreq.intervals.asymptotic import GUMBEL_VARIANCES
from hydrofreq.intervals.limits import percentiles, percentiles_in_place


def fitted(name, method, samples):
    family, ordered = FAMILIES[name], np.sort(np.atleast_2d(samples))
    return Fitted(family, method, family.fit(method, ordered).curve, Observations(ordered))


@pytest.mark.parametrize("level", [0.8, 0.9, 0.95])
@pytest.mark.parametrize("missing", [0, 7])
def test_percentiles_take_the_weibull_positions(level, missing):
    draws = np.sort(np.random.default_rng(1).gumbel(size=250))
    found = percentiles(np.append(draws, [np.nan] * missing), LimitRequest(level=level))
    assert_allclose(found, np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], method="weibull"))


def test_asymptotic_variances_follow_from_theory():
    euler, ln2, zeta2 = np.euler_gamma, np.log(2), np.pi**2 / 6
    information = np.array([[1, euler - 1], [euler - 1, zeta2 + (1 - euler) ** 2]])
    (a, b), (_, c) = np.linalg.inv(information)
    assert_allclose(GUMBEL_VARIANCES["ml"], [a, 2 * b, c], atol=1e-4)

    # The influence of one value on the mean and on l₂ (Hosking, 1990), over the whole curve.
    p = (np.arange(400_000) + 0.5) / 400_000
    y = stats.gumbel_r.ppf(p)
    scale = (y * (2 * p - 1) - 2 * np.cumsum(y) / len(y)) / ln2
    (a, b), (_, c) = np.cov(y - euler * scale, scale)
    assert_allclose(GUMBEL_VARIANCES["lmom"], [a, 2 * b, c], atol=2e-3)


def test_studentised_limits_of_a_normal_are_the_noncentral_t_limits():
    sample = stats.norm.ppf((np.arange(12) + 0.5) / 12)
    found = confidence_limits(
        fitted("normal", "mom", sample), np.array([0.01]), LimitRequest("bootstrap")
    )
    exact = stats.nct.ppf([0.05, 0.95], 11, np.sqrt(12) * stats.norm.isf(0.01)) / np.sqrt(12)
    assert_allclose(np.ravel([found.lower, found.upper]), sample.std(ddof=1) * exact, rtol=0.03)


def test_limits_reach_an_estimate_that_rests_on_other_statistics():
    outlier = fitted("ln2", "mom", [*np.linspace(90, 110, 40), 5000])
    found = confidence_limits(outlier, np.array([0.01]), LimitRequest())
    assert found.upper == outlier.curve.isf(0.01)


@pytest.mark.parametrize(("name", "loc"), [("gev", 0), ("gev", 4), ("lp3", 4)])
def test_tabulated_limits_are_within_one_percent_even_near_zero(name, loc):
    batch = fitted(name, "lmom", np.random.default_rng(3).gumbel(loc, 1, (300, 15)))
    aep = np.array([0.6, 0.5, 1e-4])
    exact, tabulated = (
        confidence_limits(batch, aep, LimitRequest(tabulated=t)) for t in (False, True)
    )
    assert_allclose([tabulated.lower, tabulated.upper], [exact.lower, exact.upper], rtol=0.01)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.99])
def test_percentiles_by_partition_are_numpys(level):
    draws = np.random.default_rng(5).gumbel(size=(3, 5000))
    draws[2, :7] = np.nan
    shares = [(1 - level) / 2, (1 + level) / 2]
    for rows in (draws[:2], draws):
        expected = np.nanquantile(rows, shares, axis=1, method="weibull")
        assert_allclose(percentiles_in_place(rows.copy(), LimitRequest(level=level)), expected)
