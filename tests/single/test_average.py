"""The average as a user meets it."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats
from thesis import STATIONS

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.fitting.batches import exact_batch
from hydrofreq.fitting.bayesian import posterior_floods
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.presentation.view import view_of

MEZCALA = STATIONS["Mezcala"]
EVEN = np.arange(1, 81) / 81


def average(values, **options):
    """Only one single fit is run beside it, to save time."""
    return hydrofreq.fit(values, dist="gumbel", method="mom", select="average", **options)


def table(result):
    return np.array([[*one[1:], one.predictive] for one in result.selected.design_floods])


def warning(result, code):
    return " ".join(notice.message for notice in result.warnings if notice.code == code)


def by_hand(period, l1, l2, t3, w_gev, w_glo, w_ln3):
    """The recipe of docs/methods/average.md, with Hosking and Wallis's (1997) approximations."""
    f = 1 - 1 / period
    c = 2 / (3 + t3) - math.log(2) / math.log(3)
    k = 7.8590 * c + 2.9554 * c**2
    gev = (1 - (-math.log(f)) ** k / math.gamma(1 + k)) / (1 - 2**-k)
    glo = ((period - 1) ** t3 * math.sin(math.pi * t3) / (math.pi * t3) - 1) / t3
    s = t3 * (2.0466534 - 3.6544371 * t3**2 + 1.8396733 * t3**4 - 0.20360244 * t3**6)
    s /= 1 - 2.0182173 * t3**2 + 1.2420401 * t3**4 - 0.21741801 * t3**6
    ln3 = (math.exp(s * NormalDist().inv_cdf(f) - s**2 / 2) - 1) / math.erf(s / 2)
    return l1 + l2 * (w_gev * gev + w_glo * glo + w_ln3 * ln3)


@pytest.mark.parametrize("station", ["Mezcala", "Apaola", "Tennessee"])
def test_six_numbers_give_every_flood(station):
    fit = average(STATIONS[station]).selected
    twin = hydrofreq.distribution("average", **fit.parameters)
    for flood in fit.design_floods:
        assert twin.isf(flood.aep) == pytest.approx(flood.estimate, rel=1e-12)
        assert by_hand(flood.return_period, **fit.parameters) == pytest.approx(flood.estimate, 3e-3)


@given(st.floats(-0.33, 0.8), st.floats(0, 1), st.floats(0, 1), st.floats(1e-4, 0.999))
def test_the_curve_is_a_distribution(t3, first, second, aep):
    weights = {"w_gev": first, "w_glo": (1 - first) * second, "w_ln3": (1 - first) * (1 - second)}
    curve = hydrofreq.distribution("average", l1=10, l2=2, t3=t3, **weights)
    x, step = curve.isf(aep), 1e-4 * min(aep, 1 - aep)
    assert curve.sf(x) == pytest.approx(aep, rel=1e-5)
    assert curve.cdf(x) == pytest.approx(1 - aep, rel=1e-5)
    slope = (curve.isf(aep - step) - curve.isf(aep + step)) / (2 * step)
    assert curve.pdf(x) * slope == pytest.approx(1, rel=1e-3)


def test_the_curve_has_its_own_lmoments_and_ends():
    curve = hydrofreq.distribution("average", l1=10, l2=2, t3=0.2, w_gev=0.5, w_glo=0.2, w_ln3=0.3)
    sample = curve.ppf((np.arange(200_000) + 0.5) / 200_000)
    share = (np.arange(200_000) + 0.5) / 200_000
    l1, l2, l3 = (np.mean(sample * special.eval_sh_legendre(order, share)) for order in range(3))
    assert_allclose([l1, l2, l3 / l2], [10, 2, 0.2], rtol=1e-3)
    assert (curve.cdf(-1e6), curve.pdf(-1e6), curve.sf(np.inf)) == (0, 0, 0)


@pytest.mark.parametrize(
    "change", [{"w_gev": 0.9}, {"l2": 0}, {"t3": 0.99}, {"loc": 1}, {"p_zero": 1}]
)
def test_impossible_parameters_are_refused(change):
    usual = {"l1": 10, "l2": 2, "t3": 0.2, "w_gev": 0.5, "w_glo": 0.2, "w_ln3": 0.3}
    with pytest.raises(OptionError):
        hydrofreq.distribution("average", **usual | change)


@settings(max_examples=6)
@given(st.floats(-1e5, 1e5), st.sampled_from([1e-3, 35.3147, 1e6]))
def test_datum_and_unit_change_nothing(datum, factor):
    moved = average((MEZCALA + datum) * factor, quantity="level", return_periods=[2, 100])
    usual = average(MEZCALA, return_periods=[2, 100])
    assert_allclose(table(moved) / factor - datum, table(usual), rtol=1e-6)


def test_zeros_scale_the_probabilities_and_the_flood_prior():
    dry = average([*MEZCALA, *[0] * 5], return_periods=[1.2, 100], flood_prior=(200, 4000, 300))
    wet = average(MEZCALA, return_periods=75, flood_prior=(150, 4000, 300))
    assert_allclose(table(dry)[1], table(wet)[0], rtol=1e-6)
    assert table(dry)[0, [0, 1, 3]].tolist() == [0, 0, 0]
    twin = hydrofreq.distribution("average", **dry.selected.parameters)
    assert twin.isf(0.01) == pytest.approx(dry.selected.q100)


def test_it_does_not_follow_one_large_flood():
    result = hydrofreq.fit(STATIONS["Apaola"])
    assert 0.7 < result.selected.q100 / STATIONS["Apaola"].max() < 1.5
    assert not warning(result, "far-above-record")


def test_tiny_floods_do_not_set_the_tail():
    large = stats.expon(scale=100).ppf(EVEN[::2])
    tiny, tinier = (average([*large, *np.geomspace(least, 0.5, 15)]) for least in (0.1, 1e-9))
    assert_allclose(table(tiny), table(tinier), rtol=1e-9)
    assert tiny.selected.q100 < 2 * large.max()


def test_a_long_record_overrules_the_prior():
    truth = stats.genextreme(-0.35, 100, 30)
    result = average(truth.ppf((np.arange(2000) + 0.5) / 2000), return_periods=100)
    assert result.selected.q100 == pytest.approx(truth.isf(0.01), rel=0.02)
    assert result.selected.parameters["w_ln3"] < 0.01


def test_error_and_coverage_on_a_heavy_tail():
    truth = stats.genextreme(-0.25, 100, 30)
    samples = truth.ppf(np.random.default_rng(3).random((300, 30)))
    found, flood = (
        posterior_floods("average", exact_batch(samples), FitSettings(), [100]),
        truth.isf(0.01),
    )
    assert np.sqrt(np.mean((found.estimate / flood - 1) ** 2)) < 0.25
    assert np.mean((found.lower < flood) & (flood < found.upper)) > 0.9


def test_the_seed_hardly_matters():
    limits = [
        table(average(STATIONS["Apaola"], return_periods=100, seed=seed)) for seed in range(5)
    ]
    assert (np.ptp(limits, axis=0) / np.min(limits, axis=0)).max() < 0.03


def test_a_quiet_history_lowers_the_upper_limit():
    years, options = range(1962, 1977), {"return_periods": 100}
    alone = table(average(MEZCALA, years=years, **options))
    helped = table(average(MEZCALA, years=years, thresholds=[(1800, 1961, 4000)], **options))
    assert helped[0, 2] < 0.6 * alone[0, 2]


def test_a_threshold_that_the_gauged_years_contradict_is_warned_of_once():
    result = average(MEZCALA, years=range(1962, 1977), thresholds=[(1862, 1961, 1500)])
    assert [notice.code for notice in result.warnings].count("threshold-contradicted") == 1


def test_censored_values_count_only_as_being_small():
    changed = np.where(MEZCALA < 1200, [0, 7, 1100] * 5, MEZCALA)
    first, second = (average(values, censor_below=1200) for values in (MEZCALA, changed))
    assert_allclose(table(first), table(second), rtol=1e-9)
    with pytest.raises(InputError, match="leaves 1 of the values"):
        average(MEZCALA, censor_below=MEZCALA.max())


def test_censoring_reaches_maximum_likelihood_too():
    kept = MEZCALA[MEZCALA >= 1200] / 1000

    def deviance(point):
        curve = stats.gumbel_r(*point)
        return -curve.logpdf(kept).sum() - (15 - len(kept)) * curve.logcdf(1.2)

    best = optimize.minimize(deviance, [1.3, 0.5], method="Nelder-Mead", tol=1e-7).x
    fit = hydrofreq.fit(MEZCALA, dist="gumbel", method="ml", censor_below=1200, interval="none")
    assert_allclose(list(fit.selected.parameters.values()), 1000 * best, rtol=1e-4)


def test_a_narrow_prior_is_obeyed():
    assert average(MEZCALA, shape_prior=(0.3, 0.002)).selected.parameters["t3"] == pytest.approx(
        0.3, abs=0.001
    )
    (flood,) = table(average(MEZCALA, flood_prior=(100, 4000, 20), return_periods=100))
    assert_allclose(flood[1:3], stats.norm(4000, 20).ppf([0.05, 0.95]), atol=3)


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (stats.lognorm(1.8).ppf(EVEN), {}, "more skewed"),
        (stats.genextreme(0.7, 100, 10).ppf(EVEN), {}, "less skewed"),
        (stats.gumbel_r(100, 30).ppf(EVEN), {"shape_prior": (0.5, 0.02)}, "shape of 0.1"),
        (MEZCALA, {"flood_prior": (100, 2000, 100)}, "well above 2000"),
        (MEZCALA, {"flood_prior": (10, 9000, 300)}, "well below 9000"),
    ],
)
def test_a_conflict_with_a_prior_is_warned_of(values, options, words):
    assert words in warning(average(values, **options), "prior-conflict")


def test_two_kinds_of_flood_fit_no_family():
    mixed = [*stats.norm(100, 10).ppf(EVEN[::2]), *stats.norm(400, 20).ppf(EVEN[::4])]
    assert "None of GEV" in warning(average(mixed), "poor-fit")
    years, period = range(1950, 2010), [(1900, 1949, 600)]
    assert warning(average(mixed, years=years, thresholds=period), "poor-fit")
    ordinary = average(stats.gumbel_r(100, 30).ppf(EVEN), flood_prior=(100, 240, 30))
    assert not warning(ordinary, "poor-fit") + warning(ordinary, "prior-conflict")


def test_a_flood_far_above_the_curve_is_warned_of():
    ordinary = stats.gumbel_r(100, 30).ppf(EVEN)
    assert "900" in warning(average([*ordinary, 900]), "largest-unexplained")
    assert not warning(average([*ordinary, 300]), "largest-unexplained")


def test_single_fits_far_above_the_average_are_warned_of_at_the_period_asked_for():
    result = hydrofreq.fit(
        stats.genextreme(-0.6, 100, 30).ppf(np.arange(0.5, 20) / 20), return_periods=500
    )
    assert "the 500-year value" in warning(result, "single-fits-higher")


def test_two_large_floods_that_the_average_discounts_are_warned_of():
    ordinary = stats.gumbel_r(100, 30).ppf(EVEN)
    result = hydrofreq.fit([*ordinary, 750, 800], return_periods=100)
    assert "Two values of 750" in warning(result, "largest-unexplained")
    assert not warning(result, "single-fits-higher")  # the same cause, said once
    assert not hydrofreq.fit(ordinary, return_periods=100).warnings


def test_a_skew_that_presses_on_its_bound_is_warned_of():
    options = {"dist": "pe3", "method": "bayes", "return_periods": 100}
    assert warning(hydrofreq.fit(stats.gamma(0.7).ppf(EVEN), **options), "shape-at-limit")
    assert not warning(hydrofreq.fit(stats.gamma(4).ppf(EVEN), **options), "shape-at-limit")


def test_rounding_is_no_misfit():
    assert not warning(average(stats.gumbel_r(10, 1).ppf(EVEN).round()), "poor-fit")


@pytest.mark.parametrize("values", [[1, 1, 1, 1, 2], [1] * 30 + [2, 3, 9]])
def test_too_few_effective_draws_is_a_failure_and_nothing_takes_its_place(values):
    result = average(values)
    assert "effective draws" in result.fits[0].reason
    assert result.selected is None
    assert "effective draws" in warning(result, "no-selection")


def test_the_report_names_the_method_and_its_sources():
    view = view_of(hydrofreq.fit(MEZCALA, unit="m3/s"))
    assert str(view.answer()).startswith("The 100-year flood at record is 4")
    cited = {key for method in view.methods() for key in method.references}
    assert {"hoeting1999", "bloschl2019"} <= cited
