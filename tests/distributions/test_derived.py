"""Dry years, reflection, censoring and the existence of a mean, each against its definition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from hydrofreq.distributions.derived import Reflected, WithZeros
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.registry import FAMILIES, curve_named

GUMBEL = curve_named("gumbel", {"loc": 100, "scale": 20})
IN_SCIPY = stats.gumbel_r(100, 20)


def test_dry_years_scale_the_chances_of_the_wet_ones():
    river = WithZeros(GUMBEL, 0.2)
    assert_allclose(river.isf([0.008, 0.4, 0.8, 0.9]), [*IN_SCIPY.isf([0.01, 0.5]), 0, 0])
    assert_allclose(river.sf(150), 0.8 * IN_SCIPY.sf(150))
    assert_allclose(river.pdf([0, 150]), [0.2, 0.8 * IN_SCIPY.pdf(150)])


def test_a_reflected_gumbel_is_the_gumbel_for_minima():
    low, expected = Reflected(GUMBEL), stats.gumbel_l(-100, 20)
    assert_allclose(low.ppf([0.01, 0.7]), expected.ppf([0.01, 0.7]))
    assert_allclose([low.cdf(-150), low.pdf(-150)], [expected.cdf(-150), expected.pdf(-150)])


def test_reflection_turns_a_bound_over():
    twin = FAMILIES["castillo-lower"].with_bounds(5.0, None).for_reflected_flows()
    assert (twin.name, twin.bounds) == ("castillo-upper", {"upper": -5.0})


def test_each_censored_year_counts_once():
    ranges = np.array([[-np.inf, 170]]), np.array([[140, 200.0]]), np.array([[30, 2]])
    found = Observations(np.array([[90, 120.0]]), *ranges).log_likelihood(GUMBEL)
    between = IN_SCIPY.cdf(200) - IN_SCIPY.cdf(170)
    expected = IN_SCIPY.logpdf([90, 120]).sum() + 30 * IN_SCIPY.logcdf(140) + 2 * np.log(between)
    assert_allclose(found, expected)


@pytest.mark.parametrize(
    ("name", "parameters", "key", "edge"),
    [
        ("gev", {"loc": 0, "scale": 1}, "shape", 1),
        ("glo", {"loc": 0, "scale": 1}, "shape", 1),
        ("gpa", {"loc": 0, "scale": 1}, "shape", 1),
        ("kappa", {"loc": 0, "scale": 1, "h": 0.3}, "shape", 1),
        ("lp3", {"mean": 2, "sd": 0.5}, "skew", 4 / np.log(10)),
    ],
)
def test_the_mean_is_lost_where_the_tail_falls_as_one_over_x(name, parameters, key, edge):
    for factor, has_mean in ((0.95, True), (1.05, False)):
        curve = curve_named(name, parameters | {key: factor * edge})
        aep = np.array([1e-150, 1e-200])
        near, far = curve.isf(aep) * aep
        assert (far < near) == curve.has_mean() == has_mean
