import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from thesis import STATIONS

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.fitting.warnings import about_limits

MEZCALA = STATIONS["Mezcala"]


def codes(result):
    return {notice.code for notice in result.warnings}


def floods(fit):
    return np.array([flood[1:] for flood in fit.design_floods], float)


def test_the_usual_comparison():
    names = {fit.name for fit in hydrofreq.fit(MEZCALA).fits}
    gumbel = {f"gumbel {method}" for method in ("mom", "ml", "pome", "lmom")}
    others = {"castillo tail-ls", "gev lmom", "glo lmom", "ln3 lmom", "pe3 lmom", "lp3 mom"}
    assert names == {"average bayes"} | gumbel | others


@pytest.mark.parametrize(
    ("rule", "score"), [("se", "standard_error"), ("aicc", "aicc"), ("ad", "anderson_darling")]
)
def test_fits_are_ranked_and_selected_by_the_rule(rule, score):
    result = hydrofreq.fit(STATIONS["Tennessee"], select=rule)
    scores = [getattr(fit, score) for fit in result.fits]
    assert scores == sorted(scores)
    assert result.selected is result.fits[0]
    assert [fit for fit in result.fits if fit.interval] == [result.selected]


def test_scores_match_scipy():
    fit = hydrofreq.fit(MEZCALA, dist="gumbel", method="ml").selected
    log_likelihood = stats.gumbel_r.logpdf(MEZCALA, *stats.gumbel_r.fit(MEZCALA)).sum()
    assert fit.aicc == pytest.approx(-2 * log_likelihood + 4 + 12 / 12)
    theirs = stats.goodness_of_fit(stats.gumbel_r, MEZCALA, statistic="ad", n_mc_samples=1)
    assert fit.anderson_darling == pytest.approx(theirs.statistic)


def test_plotting_position_changes_the_standard_error():
    fit = hydrofreq.fit(
        MEZCALA, dist="gumbel", method="mom", plotting_position="gringorten"
    ).selected
    fitted = stats.gumbel_r.ppf((np.arange(1, 16) - 0.44) / 15.12, *fit.parameters.values())
    assert fit.standard_error == pytest.approx(
        np.sqrt(((np.sort(MEZCALA) - fitted) ** 2).sum() / 13)
    )


def test_a_curve_that_ends_below_the_record_is_not_selected():
    values = [*np.linspace(90, 100, 18), 20, 40, 60, 112]
    result = hydrofreq.fit(values, dist=["gpa", "gumbel"], method="lmom")
    assert result.fits[0].distribution == "gpa"
    assert "upper bound" in result.fits[0].objection
    assert result.selected.distribution == "gumbel"


def test_castillo_is_never_selected_silently():
    result = hydrofreq.fit(STATIONS["Apaola"], select="se")
    assert result.selected.distribution == "castillo"
    assert {"tail-fit-selected", "fits-disagree", "far-above-record", "wide-limits"} <= codes(
        result
    )


def test_a_long_quiet_record_has_no_warnings():
    assert not hydrofreq.fit(STATIONS["Tennessee"], return_periods=[10, 100]).warnings


@pytest.mark.parametrize("dist", ["gumbel", "lp3"])
def test_zero_flows_go_through_conditional_probability(dist):
    options = {"dist": dist, "method": "mom"}
    dry = hydrofreq.fit([*MEZCALA, 0, 0, 0, 0, 0], return_periods=[1.2, 10, 100], **options)
    wet = hydrofreq.fit(MEZCALA, return_periods=[7.5, 75], **options)
    (estimate, lower, upper), *rarer = floods(dry.selected)
    assert_allclose(rarer, floods(wet.selected))
    # Five dry years in twenty leave it open whether one in six is dry.
    assert estimate == lower == 0 < upper < min(MEZCALA) * 1.2
    assert dry.selected.parameters["p_zero"] == 0.25
    assert "zero-flows" in codes(dry)


def test_log_families_refuse_negative_values():
    result = hydrofreq.fit(MEZCALA - 1000)
    assert {fit.name for fit in result.fits if fit.reason} == {"lp3 mom"}


@pytest.mark.parametrize("dist", ["gumbel", "gev", "castillo"])
def test_low_flows_are_floods_reflected(dist):
    low = hydrofreq.fit(MEZCALA, dist=dist, minima=True).selected
    high = hydrofreq.fit(-MEZCALA, dist=dist).selected
    assert_allclose(floods(low), -floods(high)[:, [0, 2, 1]], rtol=1e-6)
    assert low.standard_error == pytest.approx(high.standard_error)


def test_weibull_low_flows_come_from_its_lower_tail():
    result = hydrofreq.fit(
        STATIONS["Tennessee"], dist="weibull", method="ml", minima=True, return_periods=10
    )
    loc, scale, shape = result.selected.parameters.values()
    (flood,) = result.selected.design_floods
    assert flood.estimate == pytest.approx(stats.weibull_min.ppf(0.1, shape, loc, scale))
    assert flood.lower < flood.estimate < flood.upper < np.median(STATIONS["Tennessee"])


def test_the_return_period_of_a_flow_inverts_the_design_flood():
    options = {"dist": "gumbel", "method": "ml", "return_periods": 50}
    (flood,) = hydrofreq.fit(MEZCALA, **options).selected.design_floods
    result = hydrofreq.fit(MEZCALA, flows=flood[1:], life=25, **options)
    at_estimate, at_lower, at_upper = result.flows
    assert at_estimate.return_period == pytest.approx(50)
    assert (at_lower.upper, at_upper.lower) == pytest.approx((50, 50), rel=2e-3)
    assert result.to_dict()["flows"][0]["risk"] == pytest.approx(1 - 0.98**25)


def test_trends_and_breaks_are_warned_of_only_where_years_are_known():
    values = STATIONS["Tennessee"]  # printed in order of size
    assert not {"trend", "break"} & codes(hydrofreq.fit(values))
    assert {"trend", "break"} & codes(hydrofreq.fit(values, years=range(1875, 1932))) == {"trend"}
    stepped = np.random.default_rng(4).gumbel(100, 20, 60) + np.repeat([0, 80], 30)
    assert {"trend", "break"} & codes(hydrofreq.fit(stepped, years=range(1950, 2010))) == {"break"}


def test_a_series_brings_its_name_years_and_gaps():
    series = pd.Series([*MEZCALA, np.nan], index=range(1977, 1961, -1), name="Balsas")
    result = hydrofreq.fit(series)
    assert (result.station, result.record.n, result.record.first_year) == ("Balsas", 15, 1963)
    assert "missing-values" in codes(result)
    assert len(result.to_frame()) == 11 * 10
    assert hydrofreq.fit(pd.Series(MEZCALA)).record.years is None


@pytest.mark.parametrize(
    ("data", "years", "words"),
    [
        ([1, 2, 3, 4], None, "only 4"),
        (range(300000), None, "300,000 annual values"),
        ([7] * 9, None, "all 9 values are 7"),
        ([0] * 9 + [1, 2], None, "9 of the 11 values are zero"),
        ([1, 2, 3, 4, np.inf], None, "position 4"),
        (["a"] * 6, None, "not a finite number"),
        (np.ones((3, 9)), None, "shape"),
        (range(6), [2000] * 6, "2000 is repeated"),
        (range(6), [2000], "1 years for 6"),
    ],
)
def test_bad_data_is_refused(data, years, words):
    with pytest.raises(InputError, match=words):
        hydrofreq.fit(data, years)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"return_periods": [1]}, "more than 1"),
        ({"return_periods": [np.nan]}, "out of range"),
        ({"level": 90}, "0.9"),
        ({"dist": "cauchy"}, "choose from"),
        ({"dist": "glo", "method": "pome"}, "lmom, ml"),
        ({"method": "letter-values"}, "tukey-gh"),
        ({"dist": "castillo-upper"}, "upper_bound"),
        ({"lower_bound": 5, "upper_bound": 4}, "below"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(OptionError, match=words):
        hydrofreq.fit(MEZCALA, **options)


@pytest.mark.parametrize(
    "parameters", [{"loc": 1}, {"loc": 1, "scale": -1}, {"loc": np.nan, "scale": 1}]
)
def test_bad_parameters_are_refused(parameters):
    with pytest.raises(OptionError):
        hydrofreq.distribution("gumbel", **parameters)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_absurd_magnitudes_give_a_result_or_a_failure(size):
    for fit in hydrofreq.fit(MEZCALA * size).fits:
        assert fit.reason or np.isfinite(floods(fit)[:, 0]).all()


def test_a_slipped_decimal_point_is_named_with_its_year():
    result = hydrofreq.fit([*MEZCALA, 159940], range(1962, 1978))
    assert "159940 in 1977" in next(w.message for w in result.warnings if w.code == "high-outlier")


@pytest.mark.parametrize(
    ("early", "thresholds", "warned"),
    [
        ({1879: 5000, 1923: 4000}, [], True),
        ({1879: 5000, 1923: 4000}, [(1850, 1961, 6000)], True),
        ({1879: 5000, 1923: 4000}, [(1850, 1961, 3000)], False),
        ({1192: 900}, [], True),
        ({1930: 900, 1931: 1800}, [], False),
    ],
)
def test_floods_from_long_before_the_gauge_are_questioned(early, thresholds, warned):
    years = [*early, *range(1962, 1977)]
    result = hydrofreq.fit([*early.values(), *MEZCALA], years, thresholds=thresholds)
    assert ("isolated-years" in codes(result)) == warned


def test_an_estimate_that_its_limits_exclude_is_warned_of():
    values = [*stats.gumbel_r(1000, 200).ppf(np.arange(1, 110) / 110), 6000]
    result = hydrofreq.fit(values, dist="castillo", return_periods=100)
    (flood,) = result.selected.design_floods
    assert flood.upper == flood.estimate
    assert "estimate-outside-limits" in codes(result)


def test_a_bound_that_no_fit_uses_is_not_ignored_silently():
    assert "option-ignored" in codes(hydrofreq.fit(MEZCALA, upper_bound=9000))
    bounded = hydrofreq.fit(MEZCALA, dist="CASTILLO-upper", upper_bound=9000, interval="none")
    assert bounded.selected.curve.isf(0.0) == pytest.approx(9000)


@pytest.mark.parametrize(("sign", "word"), [(1, "rise"), (-1, "fall")])
def test_the_trend_warning_says_which_way_and_what_to_do(sign, word):
    values = np.sort(MEZCALA)[::sign]
    result = hydrofreq.fit(values, range(1962, 1977), dist="gumbel", method="mom")
    (message,) = (notice.message for notice in result.warnings if notice.code == "trend")
    assert f"values {word} with time" in message
    assert "fit_trend" in message


def test_the_share_of_zeros_counts_as_a_parameter():
    values = np.sort([*MEZCALA, 0, 0, 0, 0, 0])
    fit = hydrofreq.fit(values, dist="gumbel", method="ml").selected
    wet = stats.gumbel_r(*stats.gumbel_r.fit(MEZCALA))
    log_likelihood = wet.logpdf(MEZCALA).sum() + 5 * np.log(0.25) + 15 * np.log(0.75)
    assert fit.log_likelihood == pytest.approx(log_likelihood)
    assert fit.aicc == pytest.approx(-2 * log_likelihood + 2 * 3 * 20 / (20 - 3 - 1))
    fitted = np.nan_to_num(wet.isf(np.arange(20, 0, -1) / 21 / 0.75))
    assert fit.standard_error == pytest.approx(np.sqrt(((values - fitted) ** 2).sum() / 17))


def test_how_often_a_river_is_dry_has_binomial_limits():
    values = [0] * 6 + list(stats.lognorm(0.7).ppf(np.arange(1, 35) / 35))
    result = hydrofreq.fit(
        values, minima=True, flows=0, dist="lp3", method="mom", return_periods=10
    )
    (dry,) = result.flows
    assert dry.return_period == pytest.approx(40 / 6)
    assert (dry.upper, dry.lower) == pytest.approx(1 / stats.beta(6.5, 34.5).ppf([0.05, 0.95]))
    (flow,) = result.selected.design_floods
    assert flow.lower == flow.estimate == 0 < flow.upper


@pytest.mark.parametrize(("flows", "hinted"), [("1,500", True), ("900,950", False), ("2", False)])
def test_a_thousands_comma_in_a_flow_gets_a_hint(flows, hinted):
    result = hydrofreq.fit(MEZCALA, flows=flows, dist="gumbel", method="mom")
    assert ("comma-in-flow" in codes(result)) == hinted


@pytest.mark.parametrize(
    ("code", "values", "options"),
    [
        ("extrapolation", MEZCALA, {"return_periods": 100}),
        ("negative-flow", MEZCALA, {"dist": "normal", "minima": True}),
        ("interval-replaced", MEZCALA, {"dist": "gev", "method": "lmom", "interval": "profile"}),
        (
            "no-selection",
            [*np.linspace(90, 100, 18), 20, 40, 60, 112],
            {"dist": "gpa", "method": "lmom"},
        ),
        ("limits-too-narrow", MEZCALA, {"dist": "kappa", "return_periods": 100}),
        ("resamples-failed", MEZCALA, {"dist": "kappa", "return_periods": 100}),
    ],
)
def test_warnings(code, values, options):
    assert code in codes(hydrofreq.fit(values, **options))


def test_a_limit_that_was_not_found_is_warned_of():
    fit = hydrofreq.fit(MEZCALA, dist="gumbel", method="ml").selected
    unbounded = replace(fit, design_floods=[hydrofreq.DesignFlood(100, 3400, 2800, None)])
    assert [notice.code for notice in about_limits(unbounded)] == ["limits-missing"]


def test_a_result_survives_pickling_with_its_curve():
    result = pickle.loads(pickle.dumps(hydrofreq.fit(MEZCALA, return_periods=[10, 100])))
    assert result.flood_curve.floods([100])[0] == result.selected.design_floods[1]
    assert list(result.design_frame().return_period) == [10, 100]
    assert len(result.band) > 30
