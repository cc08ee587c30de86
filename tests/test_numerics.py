from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from hydrofreq.core.digits import figure, number
from hydrofreq.distributions import gev, lognormal, pearson
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.numerics.newton import minimise
from hydrofreq.numerics.roots import find_root, invert
from hydrofreq.numerics.sampling import ordered_exceedances


@given(st.lists(st.floats(-7.9, 26), min_size=1, max_size=9))
def test_roots_are_found_in_every_bracket(cubes):
    cubes = np.array(cubes)
    assert_allclose(find_root(lambda x: x**3 - cubes, -2.0, 3.0), np.cbrt(cubes), atol=1e-10)


def test_a_bracket_without_a_root_gives_nan():
    assert_allclose(find_root(lambda x: x - np.array([0.0, 0.5, 2.0]), 0.0, 1.0), [0, 0.5, np.nan])


def rosenbrock(points, rows):
    return (1 - points[:, 0]) ** 2 + 100 * (points[:, 1] - points[:, 0] ** 2) ** 2


def test_newton_follows_a_curved_valley_and_stops_at_bounds():
    starts = np.array([[-1.2, 1.0], [0.0, 3.0], [np.nan, 0.0]])
    free = minimise(rosenbrock, starts)
    assert free.converged.tolist() == [True, True, False]
    assert_allclose(free.point[:2], 1, atol=1e-4)
    assert_allclose(
        minimise(rosenbrock, starts[:1], upper=[0.5, 9]).point, [[0.5, 0.25]], atol=1e-6
    )


@pytest.mark.parametrize(
    "surface", [lambda p, _: p[:, 0] ** 2 - p[:, 1] ** 2, lambda p, _: p.sum(1)]
)
def test_a_saddle_or_a_slope_is_not_a_minimum(surface):
    assert not minimise(surface, np.array([[1.0, 0.0]])).converged.any()


@given(st.lists(st.integers(0, 1000), min_size=5, max_size=9, unique=True))
def test_lmoments_are_means_over_subsamples(values):
    values = sorted(values)
    _, l2, t3, t4 = np.ravel(lmoment_ratios(np.array(values, float), 4))
    for moment, signs in ((l2, (-1, 1)), (t3 * l2, (1, -2, 1)), (t4 * l2, (-1, 3, -3, 1))):
        direct = np.mean(list(combinations(values, len(signs))), axis=0) @ signs / len(signs)
        assert moment == pytest.approx(direct, abs=1e-9)


@pytest.mark.parametrize("n", [3, 5, 8, 30])
def test_draws_are_uniform_order_statistics(n):
    draws = 1 - ordered_exceedances(7, 4000, n)
    for rank in range(n):
        assert stats.kstest(draws[:, rank], stats.beta(rank + 1, n - rank).cdf).pvalue > 1e-3
    assert np.corrcoef(draws[:, 0], draws[:, -1])[0, 1] == pytest.approx(1 / n, abs=0.05)


@pytest.mark.parametrize(
    ("value", "in_column", "in_text"),
    [
        (0.04, "0.04000", "0.04"),
        (9.9996, "10.00", "10"),
        (90123.4, "90120", "90123"),
        (1500, "1500", "1500"),
        (-0.0, "0", "0"),
        (3.2e11, "3.20e+11", "3.20e+11"),
        (None, "-", "-"),
    ],
)
def test_digits(value, in_column, in_text):
    assert (figure(value), number(value)) == (in_column, in_text)


@pytest.mark.parametrize(
    ("lskewness", "lower", "upper"),
    [(gev.lskewness, -10.0, 0.9999), (lognormal.lskewness, -5.0, 5.0), (pearson.lskewness, 0, 100)],
)
def test_inversion_by_table_agrees_with_bracketing(lskewness, lower, upper):
    t3 = np.r_[np.linspace(-0.99, 0.99, 199), 0.0, 1e-7, 1.5, np.nan]
    bracketed = find_root(lambda shape: lskewness(shape) - t3, lower, upper)
    assert_allclose(invert(lskewness, t3, lower, upper), bracketed, rtol=1e-10, atol=1e-10)
