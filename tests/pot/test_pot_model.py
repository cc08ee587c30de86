import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hydrofreq.distributions.counts.families import count_distribution
from hydrofreq.distributions.pareto import GPA
from hydrofreq.methods.pot.fits import Exceedances
from hydrofreq.methods.pot.model import (
    Arrivals,
    annual_floods,
    dispersion_test,
    fit_arrivals,
    fit_excesses,
)
from hydrofreq.methods.pot.settings import PotSettings

PERIODS = np.array([2, 10, 100, 1e4, 1e8])


def poisson(peaks, duration):
    return Arrivals(count_distribution("poisson", lam=peaks / duration), peaks, duration)


def pareto(shape):
    return GPA(*map(np.asarray, (100.0, 30.0, shape)))


@given(st.integers(10, 200), st.floats(-0.5, 0.8).filter(lambda shape: abs(shape) > 1e-3))
def test_poisson_counts_with_pareto_excesses_give_the_gev(peaks, shape):
    growth = (peaks / 10) ** shape
    gev = stats.genextreme(-shape, 100 + 30 * (growth - 1) / shape, 30 * growth)
    floods = annual_floods(pareto(shape), poisson(peaks, 10), PERIODS)
    assert floods == pytest.approx(gev.isf(1 / PERIODS), rel=1e-10)


def test_poisson_counts_with_exponential_excesses_give_the_gumbel():
    gumbel = stats.gumbel_r(100 + 30 * np.log(3), 30)
    floods = annual_floods(pareto(0.0), poisson(30, 10), PERIODS)
    assert floods == pytest.approx(gumbel.isf(1 / PERIODS), rel=1e-10)


@pytest.mark.parametrize(
    ("counts", "name"),
    [
        ([3, 1, 4, 2, 6, 3, 2, 0, 5, 4], "poisson"),
        ([0, 9, 1, 0, 8, 0, 2, 10, 0, 0], "negative-binomial"),
        ([3, 3, 2, 3, 4, 3, 3, 3, 3, 3], "binomial"),
        ([3] * 10, "binomial"),
    ],
)
def test_counts_model_and_the_annual_maximum_that_it_implies(counts, name):
    arrivals = fit_arrivals(30, 10, np.array(counts), np.ones(10))
    assert (arrivals.counts.name, arrivals.counts.mean) == (name, pytest.approx(3))
    floods = annual_floods(pareto(0.2), arrivals, PERIODS[:4])
    below = arrivals.counts.pgf(stats.genpareto.cdf(floods, 0.2, 100, 30))
    assert 1 / (1 - below) == pytest.approx(PERIODS[:4])
    assert arrivals.annual_chance(arrivals.frequency(PERIODS)) == pytest.approx(1 / PERIODS)


def test_dispersion_test_allows_for_partial_years():
    counts, shares = np.array([3, 1, 9, 2, 0, 4]), np.array([1, 0.9, 1, 0.95, 0.5, 1])
    peer = stats.chisquare(counts, counts.sum() * shares / shares.sum())
    test = dispersion_test(counts, shares)
    assert (test.index, test.p_value) == pytest.approx((peer.statistic / 5, 2 * peer.pvalue))


def test_a_flood_below_the_threshold_is_not_invented():
    # With half a peak a year, the threshold's own return period is 2.54 years.
    floods = annual_floods(pareto(0.1), poisson(10, 20), np.array([2.5, 2.6]))
    assert np.isnan(floods[0])
    assert 100 < floods[1] < 102


def test_pareto_fit_agrees_with_scipy():
    peaks = np.sort(stats.genpareto.rvs(0.2, 100, 30, 80, random_state=1))
    shape, _, scale = stats.genpareto.fit(peaks, floc=100)
    found = fit_excesses("gpa", peaks, 100.0)
    assert (found.scale, found.shape) == pytest.approx((scale, shape), rel=2e-3)


def test_limits_carry_the_uncertainty_of_the_rate():
    """At 1/(1 − 1/e) years the exponential flood is threshold + scale·ln(rate)."""
    peaks = 100 + stats.expon.ppf((np.arange(400) + 0.5) / 400)
    settings = PotSettings(distributions=("exponential",), return_periods=(1 / (1 - np.exp(-1)),))
    (flood,) = Exceedances(peaks, 100.0, poisson(400, 200), settings).compare()[0].design_floods
    spread = np.sqrt((1 + np.log(2) ** 2) / 400)
    assert flood.upper - flood.lower == pytest.approx(2 * 1.645 * spread, rel=0.03)


def test_uneven_years_widen_the_limits_even_where_the_poisson_is_kept():
    peaks = 100 + stats.expon.ppf((np.arange(18) + 0.5) / 18)

    def width(counts):
        arrivals = fit_arrivals(18, 6, np.array(counts), np.ones(6))
        assert arrivals.counts.name == "poisson"
        sample = Exceedances(peaks, 100.0, arrivals, PotSettings(return_periods=(3,)))
        (flood,) = sample.compare()[0].design_floods
        return flood.upper - flood.lower

    # If the scatter were ignored, the two would be the same.
    assert width([0, 6, 1, 5, 1, 5]) > 1.05 * width([3, 4, 2, 3, 5, 1])


@pytest.mark.parametrize(("years", "shape"), [(3, 0.1), (20, 0.2)])
def test_limits_cover_after_the_choice_of_distribution(years, shape):
    random, settings = np.random.default_rng(8), PotSettings(return_periods=(100,))
    truth = stats.genpareto.isf(-np.log(0.99) / 3, shape, 100, 30)
    covered = []
    for n in np.maximum(random.poisson(3 * years, 200), 5):
        peaks = np.sort(pareto(shape).isf(random.random(n)))
        (flood,) = Exceedances(peaks, 100.0, poisson(n, years), settings).compare()[0].design_floods
        covered.append((flood.lower or 100) <= truth <= flood.upper)
    assert 0.86 <= np.mean(covered) <= 0.97
