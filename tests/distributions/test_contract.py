"""What every family and estimator in the registry must do."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES

SIGNED = (-0.3, -1e-9, 0.0, 1e-5, 0.25)
SKEWS = (-1.2, -1e-3, 0.0, 1e-7, 3e-3, 1.2)
LOWER, UPPER = 0.0, 30000.0
POPULATIONS = {
    "gumbel": [(1000, 300)],
    "castillo": [(0, 0.2, 0, 1000), (0, 0.2, 1e-9, 1000), (0, 0.3, 0.6, 1000), (0, 0.2, 1.5, 1000)],
    "gev": [(1000, 300, shape) for shape in SIGNED],
    "glo": [(1000, 200, shape) for shape in SIGNED],
    "ln2": [(7, 0.5)],
    "ln3": [(1000, 300, 2 * shape) for shape in SIGNED],
    "pe3": [(1000, 300, skew) for skew in SKEWS],
    "lp3": [(3, 0.15, skew / 2) for skew in SKEWS],
    "gamma": [(400, 0.7), (200, 5), (5, 200)],
    "gpa": [(500, 300, shape / 2) for shape in SIGNED],
    "weibull": [(200, 800, 1.6), (100, 1000, 5)],
    "normal": [(1000, 200)],
    "exponential": [(500, 300)],
    "kappa": [(1000, 300, s, h) for s, h in ((0.1, -0.5), (-0.2, 0.4), (0, 0.5), (0.1, 0), (0, 0))],
    "wakeby": [(300, 2000, 3, 200, 0.15), (300, 1500, 4, 300, -0.1)],
    "gumbel-mixture": [(800, 200, 2500, 600, 0.8)],
    "tcev": [(1000, 200, -500, 900)],
    "tukey-gh": [
        (1000, 400, 0.4, 0),
        (1000, 300, 0.3, 0.1),
        (1000, 200, 0, 0.1),
        (1000, 200, -0.2, 0),
    ],
    "quantile-beta": [(1000, 1.4, 0.85, 0)],
    "quantile-beta-shifted": [(1000, 1.4, 0.85, 300)],
    "castillo-v": [(0, 0.2, 0, 1000, 1)],
    "castillo-v2": [(0.3, 0.05, 0, 1000, 2)],
    "castillo-general": [(0, 0.3, 0.6, 1000, 0), (1, 0.3, 0.4, 500, 1), (0.8, 0.2, 0.5, 500, 2)],
    "castillo-lower": [(-1.25, 0.4, 1, 1, LOWER, 1000)],
    "castillo-upper": [(0, 0.3, 0.8, 1, UPPER, 1000)],
    "castillo-bounded": [(0, 0.1, 0.8, -10, LOWER, UPPER)],
    "castillo-tangent": [(0, 0.1, 0.8, -10, LOWER, UPPER)],
}
AEP = np.array([0.99, 0.9, 0.6, 0.5, 0.1, 0.01, 1e-4, 1e-7])


def curve_of(name, parameters):
    return FAMILIES[name].curve(*np.array(parameters, float))


each_curve = pytest.mark.parametrize(
    "curve",
    [
        pytest.param(curve_of(name, parameters), id=f"{name}{parameters}")
        for name in FAMILIES
        for parameters in POPULATIONS[name]
    ],
)
ESTIMATORS = [(name, method) for name in FAMILIES for method in FAMILIES[name].estimators]
each_estimator = pytest.mark.parametrize(("name", "method"), ESTIMATORS)


def floods(rows, n=30, seed=1):
    return curve_of("gev", (1000, 250, 0.1)).isf(np.random.default_rng(seed).random((rows, n)))


def test_every_method_has_a_title():
    assert {"bayes", *(method for _, method in ESTIMATORS)} == set(METHOD_TITLES)


@each_curve
def test_quantile_and_distribution_function_invert_each_other(curve):
    x = curve.isf(AEP)
    assert_allclose(curve.sf(x), AEP, rtol=1e-6)
    assert_allclose(curve.cdf(x), 1 - AEP, rtol=1e-6)


@each_curve
def test_density_is_the_derivative(curve):
    aep = AEP[:-1]
    width = curve.isf(aep * (1 - 1e-5)) - curve.isf(aep * (1 + 1e-5))
    assert_allclose(curve.pdf(curve.isf(aep)), 2e-5 * aep / width, rtol=2e-5)


@each_curve
def test_quantiles_rise_between_the_ends_of_the_support(curve):
    x = curve.isf(np.concatenate([[1], np.linspace(0.999, 0.001, 500), [1e-6, 0]]))
    assert (x[1:] > x[:-1]).all()


@each_curve
def test_far_tails_are_numbers(curve):
    assert_allclose(curve.cdf([-1e12, 1e300]), [0, 1], atol=1e-12)
    assert_allclose(curve.pdf([-1e12, 1e15]), 0, atol=1e-12)


@each_estimator
@pytest.mark.parametrize("factor", [1e-3, 35.3147, 1e6])
def test_a_change_of_units_changes_nothing_else(name, method, factor):
    family, sample = FAMILIES[name], floods(8)
    plain = family.with_bounds(LOWER, UPPER).fit(method, sample)
    scaled = family.with_bounds(LOWER, factor * UPPER).fit(method, factor * sample)
    assert plain.converged.any()
    assert_allclose(scaled.curve.isf([0.5, 0.01]), factor * plain.curve.isf([0.5, 0.01]), rtol=2e-6)


@each_estimator
def test_a_batch_equals_its_rows(name, method):
    family, sample = FAMILIES[name].with_bounds(LOWER, UPPER), floods(7, n=21)
    sample[3] = 5.0
    together = family.fit(method, sample)
    assert not together.converged[3]
    for row, values in enumerate(sample):
        for key, alone in family.fit(method, values).curve.parameters().items():
            assert_array_equal(alone, together.curve.parameters()[key][row])


def test_leading_axes_are_kept():
    estimate = FAMILIES["gev"].fit("lmom", floods(6).reshape(2, 3, 30))
    assert estimate.converged.shape == (2, 3)
    assert estimate.curve.isf([0.1, 0.01]).shape == (2, 3, 2)


@each_estimator
def test_large_samples_recover_the_population(name, method):
    # Evenly spread probabilities stand for a far larger random sample.
    n = 2**14
    weibull_positions = method in ("tail-ls", "ls", "log-ls", "letter-values")
    aep = np.arange(1, n + 1) / (n + 1) if weibull_positions else (np.arange(n) + 0.5) / n
    populations = POPULATIONS[name][: 1 if method == "log-mom" else None]
    if name == "gev" and method == "mom":
        populations = populations[:-1]  # the sample skew of a heavy tail converges too slowly
    for parameters in populations:
        truth = curve_of(name, parameters)
        fitted = FAMILIES[name].with_bounds(LOWER, UPPER).fit(method, truth.isf(aep)).curve
        assert_allclose(
            fitted.isf([0.8, 0.5, 0.1, 0.01]), truth.isf([0.8, 0.5, 0.1, 0.01]), rtol=0.01
        )
        if not name.startswith("castillo"):  # whose parameters are relative to the sample
            found = np.ravel(list(fitted.parameters().values()))
            size = np.where(np.abs(parameters) < 10, np.maximum(np.abs(parameters), 1), 1000)
            assert (np.abs(found - parameters) < 0.03 * size).all(), (parameters, found)


@each_estimator
@pytest.mark.parametrize("n", [6, 11])
def test_a_fit_is_a_proper_curve_or_a_failure(name, method, n):
    """Wild samples, in one batch: constant, tied, zero, negative, or spanning nine decades."""
    random = np.random.default_rng(n)
    least = random.choice([-3, 0, 1, 20], (40, 1))
    most = np.minimum(least + random.choice([0, 1, 3, 10, 43], (40, 1)), 40)
    samples = 1.7 ** random.integers(least, most + 1, (40, n)) - 1
    estimate = FAMILIES[name].with_bounds(-1.0, 1e10).fit(method, np.sort(samples))
    x = estimate.curve.take(np.flatnonzero(estimate.converged)).isf([0.9, 0.5, 0.1])
    assert not np.isnan(x).any()
    assert (x[:, 1:] >= x[:, :-1]).all()
    if not estimate.converged.all():
        assert np.isnan(
            np.hstack(list(estimate.curve.parameters().values()))[~estimate.converged]
        ).all()
        assert estimate.failure
