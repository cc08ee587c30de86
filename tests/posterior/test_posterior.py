"""The sampler against exact results, and against plain quadrature with SciPy's densities."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.logistic import GLO
from hydrofreq.distributions.lognormal import Lognormal3
from hydrofreq.posterior.batch import PosteriorRequest, infer
from hydrofreq.posterior.checks import upper_anderson_darling
from hydrofreq.posterior.samples import with_small_values_censored

VALUES = np.sort(STATIONS["Tennessee"][::2]) / np.mean(STATIONS["Tennessee"])


def bayes(values, dist, **options):
    return hydrofreq.fit(values, dist=dist, method="bayes", return_periods=100, **options).selected


def on_grid(*axes):
    """Coordinates, as columns. Uneven counts keep the grid from lining up with a quantile."""
    return [one.reshape(-1, 1) for one in np.meshgrid(*(np.linspace(*axis) for axis in axes))]


def weights_of(log_density):
    weight = np.exp(log_density - log_density.max())
    return weight / weight.sum()


def tails(floods, weight):
    order = floods.argsort()
    return np.interp([0.05, 0.95], weight[order].cumsum() - weight[order] / 2, floods[order])


@pytest.mark.parametrize("level", [0.9, 0.6])
def test_the_lognormal_has_students_limits_and_prediction(level):
    logs, n = np.log(VALUES), len(VALUES)
    mean, sd = logs.mean(), logs.std(ddof=1)
    (flood,) = bayes(VALUES, "ln2", level=level).design_floods
    factors = stats.nct(n - 1, stats.norm.isf(0.01) * np.sqrt(n)).interval(level) / np.sqrt(n)
    assert_allclose([flood.lower, flood.upper], np.exp(mean + sd * factors), rtol=1e-3)
    predicted = np.exp(mean + sd * np.sqrt(1 + 1 / n) * stats.t(n - 1).isf(0.01))
    assert flood.predictive == pytest.approx(predicted, rel=1e-3)


@pytest.mark.parametrize("minima", [False, True])
def test_gumbel_matches_quadrature(minima):
    loc, log_scale = on_grid((1.5, 2.5, 151), (-2.1, -0.3, 149))
    curves = (stats.gumbel_l if minima else stats.gumbel_r)(loc, np.exp(log_scale))
    weight = weights_of(curves.logpdf(VALUES + 1).sum(axis=1))
    floods = curves.isf(0.99 if minima else 0.01)[:, 0]
    (flood,) = bayes(VALUES + 1, "gumbel", minima=minima).design_floods
    assert_allclose(flood[2:], tails(floods, weight), atol=0.003)
    assert (flood.predictive < flood.estimate) == minima
    chances = curves.cdf(flood.predictive) if minima else curves.sf(flood.predictive)
    assert weight @ chances[:, 0] == pytest.approx(0.01, rel=0.01)


@pytest.mark.parametrize(
    ("name", "peer", "axes"),
    [
        (
            "gev",
            lambda loc, scale, shape: stats.genextreme(-shape, loc, scale),
            [(0.65, 1.2, 31), (-2.1, -0.5, 29), (-1, 0.7, 41)],
        ),
        (
            "pe3",
            lambda mean, sd, skew: stats.pearson3(skew, mean, sd),
            [(0.75, 1.35, 31), (-1.9, -0.4, 29), (-1.95, 1.95, 40)],
        ),
    ],
)
def test_one_family_matches_quadrature(name, peer, axes):
    loc, log_scale, shape = on_grid(*axes)
    curves = peer(loc, np.exp(log_scale), shape)
    weight = weights_of(curves.logpdf(VALUES).sum(axis=1))
    fit = bayes(VALUES, name)
    found = list(fit.parameters.values())
    means = [weight @ one[:, 0] for one in (loc, log_scale, shape)]
    assert_allclose([found[0], np.log(found[1]), found[2]], means, atol=0.01)
    (flood,) = fit.design_floods
    assert_allclose(flood[2:], tails(curves.isf(0.01)[:, 0], weight), rtol=0.01)
    assert weight @ curves.sf(flood.predictive)[:, 0] == pytest.approx(0.01, rel=0.02)


def test_the_average_matches_quadrature_over_lmoments():
    l1, log_l2, t3 = on_grid((0.75, 1.45, 27), (-2.5, -0.7, 25), (-0.32, 0.7, 31))
    curves = [family.from_lmoments(l1, np.exp(log_l2), t3) for family in (GEV, GLO, Lognormal3)]
    kept = VALUES[3:]  # a tenth of 29
    with np.errstate(divide="ignore"):
        likelihood = np.array(
            [one.logpdf(kept).sum(axis=1) + 3 * np.log(one.cdf(kept[0])[:, 0]) for one in curves]
        )
    narrow, wide = (
        weights_of(likelihood + stats.t(8, 0.24, scale).logpdf(t3[:, 0])) for scale in (0.11, 0.24)
    )
    fit = hydrofreq.fit(VALUES, return_periods=100).selected
    found = list(fit.parameters.values())
    assert_allclose(found[2:], [narrow.sum(axis=0) @ t3[:, 0], *narrow.sum(axis=1)], atol=0.003)

    median, decadal, floods = (np.array([c.isf(p)[:, 0] for c in curves]) for p in (0.5, 0.1, 0.01))
    assert fit.curve.isf(0.5) == pytest.approx((narrow * median).sum(), rel=1e-3)
    rise = np.exp((narrow * np.log(decadal - median)).sum())
    assert fit.curve.isf(0.1) - fit.curve.isf(0.5) == pytest.approx(rise, rel=3e-3)
    (flood,) = fit.design_floods
    assert_allclose(flood[2:], tails(floods.ravel(), wide.ravel()), rtol=0.01)
    chance = (narrow * [one.sf(flood.predictive)[:, 0] for one in curves]).sum()
    assert chance == pytest.approx(0.01, rel=0.02)


def test_priors_and_ranges_match_quadrature():
    loc, log_scale, shape = on_grid((0.7, 1.15, 31), (-2.1, -0.7, 29), (-0.45, 0.4, 37))
    curves = stats.genextreme(-shape, loc, np.exp(log_scale))
    floods, kept = curves.isf(0.01)[:, 0], VALUES[VALUES >= 0.8]
    density = curves.logpdf(kept).sum(axis=1) + (29 - len(kept)) * curves.logcdf(0.8)[:, 0]
    density += 50 * curves.logcdf(2)[:, 0]
    density += stats.norm(0, 0.1).logpdf(shape[:, 0]) + stats.norm(2, 0.2).logpdf(floods)
    fit = bayes(
        hydrofreq.Record("river", VALUES, np.arange(1950, 1979)),
        "gev",
        thresholds=[(1900, 1949, 2)],
        censor_below=0.8,
        shape_prior=(0, 0.1),
        flood_prior=(100, 2, 0.2),
    )
    assert_allclose(fit.design_floods[0][2:], tails(floods, weights_of(density)), rtol=0.005)


@pytest.mark.parametrize("name", ["average", "lp3"])
def test_a_row_does_not_depend_on_its_neighbours(name):
    rows = 30 if name == "average" else 3
    samples = np.sort(np.exp(np.random.default_rng(1).normal(size=(rows, 21)) * 2))
    samples[1, :19] = samples[1, 0]
    request = PosteriorRequest(name, np.array([0.5, 0.01]), 0.9, 7)
    together = infer(request, Observations(samples))
    for row in (0, 2, rows - 1):
        alone = infer(request, Observations(samples[row : row + 1]))
        for field in ("lower", "upper", "predictive", "effective_draws", "misfit", "conflict"):
            assert_array_equal(getattr(alone, field)[0], getattr(together, field)[row])
        assert_array_equal(alone.curve.isf(0.01)[0], together.curve.isf(0.01)[row])


def test_small_values_are_censored_by_rank_and_by_crowding():
    ordinary, arid = np.arange(20.0), np.r_[np.linspace(0.001, 0.01, 8), 10 * np.arange(1, 13)]
    censored = with_small_values_censored(Observations(np.array([ordinary, arid])))
    assert censored.years.tolist() == [[2], [7]]
    assert censored.upper.tolist() == [[2], [0.01]]
    assert np.isnan(censored.exact).sum(axis=1).tolist() == [2, 7]


def test_years_already_censored_count_towards_the_tenth():
    exact, below = np.tile(np.arange(10.0, 37), (2, 1)), np.full((2, 1), -np.inf)
    known = Observations(exact, below, np.array([[9.0], [30.0]]), np.full((2, 1), 2))
    assert with_small_values_censored(known).years.tolist() == [[2, 1], [2, 3]]


def test_the_misfit_is_the_anderson_darling_integral_over_the_exact_values():
    below = np.array([0.05, 0.2, 0.25, 0.6, 0.7, 0.95])

    def integrand(z):
        return 6 * (np.mean(below <= z) - z) ** 2 / (z * (1 - z))

    expected = integrate.quad(integrand, 0.2, 1, points=below[2:])[0]
    assert upper_anderson_darling(np.r_[np.nan, below[1:]][None]).item() == pytest.approx(expected)


@pytest.mark.parametrize("step", [20, 30])
def test_coarse_rounding_does_not_raise_the_average(step):
    samples = np.random.default_rng(0).gumbel(100, 30, (40, 30))
    exact, rounded = (
        hydrofreq.fit_array(values, select="average", return_periods=100)
        for values in (samples, np.round(samples / step) * step)
    )
    assert rounded.estimate == pytest.approx(exact.estimate, rel=0.2)
    assert (rounded.upper < 1.5 * exact.upper).all()
