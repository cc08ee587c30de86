import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.intervals import Fitted, LimitRequest, confidence_limits


def misses(name, method, parameters, n, samples, kind="auto"):
    """How often the true 100-year flood is below the lower limit, and above the upper."""
    family = FAMILIES[name]
    truth = family.curve(*np.array(parameters, float))
    ordered = np.sort(truth.isf(np.random.default_rng(2024).random((samples, n))))
    estimate = family.fit(method, ordered)
    good = estimate.converged
    fitted = Fitted(family, method, estimate.curve.take(good), Observations(ordered[good]))
    limits = confidence_limits(fitted, np.array([0.01]), LimitRequest(kind))
    return np.mean(limits.lower > truth.isf(0.01)), np.mean(limits.upper < truth.isf(0.01))


@pytest.mark.parametrize("n", [10, 30])
@pytest.mark.parametrize("method", FAMILIES["gumbel"].estimators)
def test_gumbel_limits_miss_five_percent_each_side(method, n):
    assert misses("gumbel", method, (1000, 300), n, 20000) == pytest.approx((0.05, 0.05), abs=0.01)


@pytest.mark.parametrize(
    ("name", "method", "parameters"),
    [
        ("gev", "lmom", (1000, 300, 0.15)),
        ("glo", "lmom", (1000, 200, 0.2)),
        ("ln3", "lmom", (1000, 300, 0.5)),
        ("pe3", "lmom", (1000, 300, 1.0)),
        ("lp3", "mom", (3, 0.25, 0.2)),
        ("gpa", "lmom", (500, 300, -0.1)),
        ("weibull", "lmom", (100, 800, 1.5)),
        ("ln2", "ml", (7, 0.5)),
        ("normal", "mom", (1000, 200)),
        ("exponential", "lmom", (500, 300)),
    ],
)
def test_generalised_pivots_miss_five_percent_each_side(name, method, parameters):
    assert misses(name, method, parameters, 15, 4000) == pytest.approx((0.05, 0.05), abs=0.02)


@pytest.mark.parametrize("gamma", [0, 0.5, 1])
def test_castillo_limits_cover(gamma):
    assert sum(misses("castillo", "tail-ls", (0, 0.25, gamma, 1000), 30, 2000)) <= 0.15


@pytest.mark.parametrize("method", ["mom", "ml", "pome", "lmom"])
def test_asymptotic_variances_hold_in_long_records(method):
    found = misses("gumbel", method, (1000, 300), 500, 5000, "asymptotic")
    assert sum(found) == pytest.approx(0.1, abs=0.015)


def test_bootstrap_limits_of_a_two_parameter_family_cover():
    assert misses("ln2", "mom", (7, 0.3), 30, 800, "bootstrap") == pytest.approx(
        (0.05, 0.05), abs=0.025
    )


def flood(values, dist, method, **options):
    result = hydrofreq.fit(values, dist=dist, method=method, return_periods=[100], **options)
    return result.selected.design_floods[0], result


def test_asymptotic_limits_follow_equation_5_9():
    found, _ = flood(STATIONS["Mezcala"], "gumbel", "mom", interval="asymptotic", level=0.95)
    half_width = 1.959964 * 468.4593 * np.sqrt((1.168 + 0.192 * 4.600149 + 1.1 * 4.600149**2) / 15)
    assert found[1:] == pytest.approx(3453.714 + half_width * np.array([0, -1, 1]), rel=1e-6)


def test_lognormal_pivot_is_close_to_the_noncentral_t_limits():
    logs = stats.norm.ppf((np.arange(25) + 0.5) / 25)
    found, _ = flood(np.exp(logs), "ln2", "ml")
    exact = logs.std(ddof=1) * stats.nct.ppf([0.05, 0.95], 24, 5 * stats.norm.isf(0.01)) / 5
    assert_allclose(np.log(found[2:]), exact, rtol=0.03)


THROUGH_A_FLOOD = {
    "gev": (lambda s, k: stats.genextreme(-k, 0, s), [0.6, 0.1]),
    "pe3": (lambda s, k: stats.pearson3(k, 0, s), [0.7, 0.5]),
    "weibull": (lambda s, k: stats.weibull_min(k, 0, s), [1.7, 2.5]),
    "gumbel": (lambda s: stats.gumbel_r(0, s), [0.6]),
}


@pytest.mark.parametrize("name", THROUGH_A_FLOOD)
def test_profile_limits_are_where_the_deviance_is_chi_square(name):
    values = STATIONS["Tennessee"] / 80
    found, result = flood(values, name, "ml", interval="profile")
    curve, start = THROUGH_A_FLOOD[name]
    for limit in found[2:]:

        def deviance(point, limit=limit):
            trial = curve(*point)
            value = -trial.logpdf(values - limit + trial.isf(0.01)).sum()
            return 2 * (value + result.selected.log_likelihood) if np.isfinite(value) else 1e9

        scales = start[0] * np.array([1, 1.5])
        best = min(
            optimize.minimize(deviance, [s, *start[1:]], method="Nelder-Mead").fun for s in scales
        )
        assert best == pytest.approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


def test_gamma_profile_limits():
    values = STATIONS["Mezcala"]
    found, result = flood(values, "gamma", "ml")
    for limit in found[2:]:
        shapes = np.geomspace(1, 50, 4000)[:, None]
        profile = stats.gamma.logpdf(values, shapes, 0, limit / stats.gamma.isf(0.01, shapes)).sum(
            1
        )
        assert 2 * (result.selected.log_likelihood - profile.max()) == pytest.approx(
            2.70554, abs=1e-3
        )


def test_failed_resamples_are_counted_and_reported():
    _, result = flood(STATIONS["Tennessee"][::3], "kappa", "lmom")
    interval = result.selected.interval
    assert interval.method == "bootstrap"
    assert 0 < interval.failed_resamples < interval.resamples
    assert f"{interval.failed_resamples} of 1000" in " ".join(w.message for w in result.warnings)


def test_a_kind_that_the_fit_lacks_is_replaced_in_the_open():
    _, result = flood(STATIONS["Mezcala"], "gev", "lmom", interval="asymptotic")
    assert result.selected.interval.method == "pivotal"
    assert "interval-replaced" in {notice.code for notice in result.warnings}


@pytest.mark.parametrize("factor", [1e-3, 1e6])
@pytest.mark.parametrize("options", [{}, {"method": "ml"}, {"dist": "gamma"}, {"minima": True}])
def test_units_scale_every_flood_and_limit(factor, options):
    values = STATIONS["Canton"]
    plain, scaled = (hydrofreq.fit(k * values, all_limits=True, **options) for k in (1, factor))
    assert [fit.name for fit in plain.fits] == [fit.name for fit in scaled.fits]
    for first, second in zip(plain.fits, scaled.fits, strict=True):
        expected, found = (
            np.array([f[1:] for f in fit.design_floods], float) for fit in (first, second)
        )
        assert_allclose(found, factor * expected, rtol=2e-5)


@pytest.mark.parametrize(
    ("name", "kind"), [("gev", "auto"), ("gumbel", "auto"), ("gev", "bootstrap")]
)
def test_limits_of_a_very_long_record_take_little_memory(name, kind):
    family, ordered = FAMILIES[name], np.sort(np.random.default_rng(1).gumbel(size=(1, 10_000)))
    fitted = Fitted(family, "lmom", family.fit("lmom", ordered).curve, Observations(ordered))
    tracemalloc.start()
    limits = confidence_limits(fitted, np.array([0.01]), LimitRequest(kind))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 140e6
    assert limits.lower == pytest.approx(limits.upper, rel=0.1)
