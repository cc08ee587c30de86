from pathlib import Path

import numpy as np
import pytest
import thesis
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

from hydrofreq.core.errors import OptionError
from hydrofreq.distributions.gumbel import GUMBEL, reduced_variate
from hydrofreq.fitting.bivariate import diagnostics
from hydrofreq.fitting.bivariate.curves import MODELS, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, draw_reduced
from hydrofreq.fitting.bivariate.entropy import expected_log_term
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.likelihood import PairLikelihood
from hydrofreq.fitting.bivariate.limits import joint_limits
from hydrofreq.fitting.bivariate.records import on_common_years, pair_sample
from hydrofreq.intervals.limits import LimitRequest
from hydrofreq.numerics.newton import by_differences

AEP = np.array([0.01])
Q100 = reduced_variate(AEP)
FITS = [
    ("bev11", "pome", "logistic", (0, 0)),
    ("bev11", "ml", "logistic", (3, 12)),
    ("bev11", "ml", "mixed", (0, 5)),
    ("bev22", "ml", "logistic", (4, 9)),
]


def simulated(seed, m, rows, common, alone=(0, 0)):
    rng = np.random.default_rng(seed)
    return PairSample(
        *draw_reduced(rng, m, (rows, common)), *(rng.gumbel(size=(rows, n)) for n in alone)
    )


def table(estimate):
    return np.hstack([*estimate.margins[0].in_order(), *estimate.margins[1].in_order(), estimate.m])


def sample_of(gauges, row):
    records = gauges[row["station_1"]], gauges[row["station_2"]]
    return pair_sample(*(records if row.get("all_years") == "TRUE" else on_common_years(*records)))


def expected(row):
    return [[float(row[name]) for name in ("loc_1", "scale_1", "loc_2", "scale_2", "m")]]


@pytest.mark.parametrize("row", thesis.reference("bev11_pome"))
def test_entropy_matches_a_general_solver(gauges, row):
    estimate = fit_joint("bev11", "pome", sample_of(gauges, row))
    assert_allclose(table(estimate), expected(row), rtol=1e-4)
    assert estimate.zmin[0] == pytest.approx(float(row["zmin"]), abs=6e-5)


@pytest.mark.parametrize("row", thesis.reference("bev11_ml"))
def test_likelihood_matches_evd(gauges, row):
    estimate = fit_joint("bev11", "ml", sample_of(gauges, row))
    assert estimate.log_likelihood[0] >= float(row["loglik"]) - 6e-5  # its rounding
    if float(row["m"]) > 1:
        assert_allclose(table(estimate), expected(row), rtol=1e-4)
    else:
        assert estimate.m == 1


@pytest.mark.parametrize("row", thesis.rows_of(Path(__file__).with_name("evd.csv")))
def test_every_model_matches_evd_on_common_and_on_all_years(gauges, row):
    estimate = fit_joint(row["model"], "ml", sample_of(gauges, row), row["dependence"])
    assert -1e-5 < estimate.log_likelihood[0] - float(row["loglik"]) < 1e-4
    assert estimate.m.item() == pytest.approx(float(row["m"]), rel=1e-3)
    for side, margin in enumerate(estimate.margins, 1):
        for name, value in margin.parameters().items():
            assert value.item() == pytest.approx(float(row[f"{name}_{side}"]), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("m", [1, 1.001, 1.7, 8, 50])
def test_closed_form_of_the_last_constraint(m):
    def integrand(v):  # V is Gamma(2) with probability 1/m, and else Gamma(1)
        return np.log(m - 1 + v) * np.exp(-v) * (v + m - 1) / m

    assert expected_log_term(np.array(m))[0] == pytest.approx(integrate.quad(integrand, 0, 60)[0])


@pytest.mark.parametrize("dependence", DEPENDENCES)
@pytest.mark.parametrize("model", MODELS)
def test_derivatives_match_differences(model, dependence):
    likelihood = PairLikelihood.of(model, simulated(1, 2, 3, 20, (3, 5)), dependence)
    points = 0.05 * np.random.default_rng(2).normal(size=(3, len(likelihood.bounds()[0])))
    points[:, -1], rows = 0.6, np.arange(3)
    approximate = by_differences(likelihood.value)(points, rows)
    for ours, theirs in zip(likelihood.derivatives(points, rows), approximate, strict=True):
        assert_allclose(ours, theirs, atol=1e-4)


@pytest.mark.parametrize(
    ("dependence", "m", "exponent"),
    [
        ("logistic", 1, lambda u, v: u + v),
        ("logistic", 2.5, lambda u, v: (u**2.5 + v**2.5) ** 0.4),
        ("mixed", 0, lambda u, v: u + v),
        ("mixed", 0.8, lambda u, v: u + v - 0.8 / (1 / u + 1 / v)),
    ],
)
def test_draws_follow_equations_3_70_and_3_72(dependence, m, exponent):
    x, y = draw_reduced(np.random.default_rng(3), m, 200_000, dependence)
    for a, b in [(0, 0), (-1, 1), (2, 0.5), (3, 3), (30, 1)]:
        chance = np.exp(-exponent(np.exp(-a), np.exp(-b)))
        assert np.mean((x <= a) & (y <= b)) == pytest.approx(chance, abs=0.004)
    tau = DEPENDENCES[dependence].kendall_tau(np.array(m))
    assert stats.kendalltau(x, y)[0] == pytest.approx(tau, abs=0.005)


@given(st.integers(0, 1000), st.sampled_from(FITS), st.sampled_from([1e-3, 1e6]))
def test_order_units_and_batch_change_nothing(seed, fit, factor):
    model, method, dependence, alone = fit
    sample = simulated(seed, 1 + seed % 4, 2, 25, alone)
    found = fit_joint(model, method, sample, dependence)
    x, y, only_x, only_y = vars(sample).values()
    turned = PairSample(factor * y, x + 7, factor * only_y, only_x + 7)
    other = fit_joint(model, method, turned, dependence)
    assert_allclose(other.m, found.m, rtol=1e-6, atol=1e-6)
    assert_allclose(other.margins[1].isf(AEP), found.margins[0].isf(AEP) + 7, rtol=1e-6)
    assert_allclose(other.margins[0].isf(AEP), found.margins[1].isf(AEP) * factor, rtol=1e-6)
    by_itself = fit_joint(model, method, sample.take([1]), dependence)
    assert_array_equal(table(by_itself), table(found)[1:])


@pytest.mark.parametrize("method", ["pome", "ml"])
def test_a_constant_row_fails_alone_and_a_copy_is_capped(method):
    x, y = draw_reduced(np.random.default_rng(4), 2, (3, 20))
    x[0], y[1] = 0.1, 3 * x[1] + 2
    sample = PairSample.common(x, y)
    estimate = fit_joint("bev11", method, sample)
    assert estimate.converged.tolist() == [False, True, True]
    assert np.isnan(table(estimate)[0]).all()
    assert estimate.m[1] == 50
    for limits in joint_limits("bev11", method, sample, estimate, AEP, LimitRequest()):
        assert np.isfinite(limits.upper[:, 0]).tolist() == [False, True, True]


def test_entropy_does_not_stop_at_a_false_minimum_on_very_close_records():
    sample = simulated(0, 30, 5000, 6)
    ratio = fit_joint("bev11", "pome", sample).m / fit_joint("bev11", "ml", sample).m
    assert ratio.min() > 0.5


def test_entropy_refuses_years_that_it_would_ignore():
    with pytest.raises(OptionError, match="common years"):
        fit_joint("bev11", "pome", simulated(0, 2, 1, 10, (0, 4)))


@pytest.mark.parametrize(
    ("method", "m", "common", "alone"), [("pome", 2, 20, (0, 0)), ("ml", 3, 15, (0, 45))]
)
def test_pivotal_limits_miss_as_often_as_they_claim(method, m, common, alone):
    sample = simulated(5, m, 5000, common, alone)
    estimate = fit_joint("bev11", method, sample)
    assert estimate.converged.all()
    for limits in joint_limits("bev11", method, sample, estimate, AEP, LimitRequest()):
        misses = [np.mean(limits.lower > Q100), np.mean(limits.upper < Q100)]
        assert misses == pytest.approx([0.05, 0.05], abs=0.02)


def test_a_long_record_helps_a_short_one_about_as_much_as_is_printed():
    sample = simulated(6, 3, 3000, 15, (0, 45))
    estimate = fit_joint("bev11", "ml", sample)
    curves = estimate.margins[0], GUMBEL.fit("ml", sample.common_x).curve
    joint, alone = (np.mean(np.square(curve.isf(AEP) - Q100)) for curve in curves)
    assert 0.6 < np.sqrt(joint / alone) < 0.75
    typical = sample.take([np.abs(estimate.m - 3).argmin()])
    years = diagnostics.equivalent_years("bev11", typical, fit_joint("bev11", "ml", typical), 0.01)
    assert years == pytest.approx([15 * alone / joint, 60], rel=0.2)


def test_profile_limits_are_where_a_general_solver_finds_the_deviance():
    sample = simulated(7, 2, 1, 30, (0, 15))
    estimate = fit_joint("bev22", "ml", sample)
    limits = joint_limits("bev22", "ml", sample, estimate, AEP, LimitRequest())[0]
    likelihood, row = PairLikelihood.of("bev22", sample, "logistic"), np.array([0])
    best = likelihood.point(estimate.margins, estimate.m)

    def drop(point):
        with np.errstate(all="ignore"):
            value = likelihood.value(point[None], row) - likelihood.value(best, row)
        return np.nan_to_num(value[0], nan=1e3, posinf=1e3)

    def excess(point, flood):
        return likelihood.margins[0].curve(point[None]).isf(AEP).item() - flood

    for flood in (limits.lower.item(), limits.upper.item()):
        held = {"type": "eq", "fun": excess, "args": [flood]}
        found = optimize.minimize(drop, best[0], method="SLSQP", constraints=held, tol=1e-10)
        assert 2 * found.fun == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_independence_test_respects_the_boundary():
    p = diagnostics.independence_p("bev11", simulated(8, 1, 3000, 30))
    assert np.mean(p < 0.05) == pytest.approx(0.05, abs=0.015)
    assert 0.4 < np.mean(p == 1) < 0.7


@given(st.integers(0, 1000))
def test_correlations_match_scipy_with_ties(seed):
    x, y = np.round(draw_reduced(np.random.default_rng(seed), 1.5, 25))
    assert diagnostics.kendall_tau(x, y) == pytest.approx(stats.kendalltau(x, y)[0])
    assert diagnostics.correlation(x, y) == pytest.approx(stats.pearsonr(x, y)[0])


def test_ranks_reject_dependence_in_the_wrong_tail_but_not_ties():
    x, y = draw_reduced(np.random.default_rng(9), 2.5, 150)
    assert diagnostics.dependence_fit_p(np.round(x), np.round(y), "logistic", 1) > 0.05
    assert diagnostics.dependence_fit_p(-x, -y, "logistic", 1) < 0.01
