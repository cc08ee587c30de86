"""The likelihood, its limits and the design measures, against SciPy, R and brute force."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import hydrofreq
from hydrofreq.methods.trend.comparison import compare
from hydrofreq.methods.trend.model import quantities
from hydrofreq.methods.trend.model.evidence import q_values
from hydrofreq.methods.trend.model.likelihood import fit_models
from hydrofreq.methods.trend.model.profile import profile
from hydrofreq.methods.trend.sample import sample_of
from hydrofreq.methods.trend.settings import TrendSettings

KINDS = TrendSettings().kinds
YEARS = np.delete(np.arange(1950, 2015), [7, 8, 9, 30, 31])
NOISE = stats.genextreme(-0.1).rvs(60, random_state=np.random.default_rng(5))
FLOODS = (100 + 30 * NOISE) * np.exp(0.012 * (YEARS - 1950))


def trend(values=FLOODS, years=YEARS, **options):
    return hydrofreq.fit_trend(values, years, **{"return_periods": 100} | options)


def fit_of(result, distribution, model):
    return next(f for f in result.fits if (f.distribution, f.model) == (distribution, model))


def frozen(distribution, p, t):
    """SciPy's distribution, `t` after the x that the parameters `p` belong to."""
    growth = np.exp(p.get("rate", 0) * t)
    loc = (p["loc"] + p.get("loc_slope", 0) * t) * growth
    scale = p["scale"] * growth * np.exp(p.get("log_scale_slope", 0) * t)
    if distribution == "glo":  # with a positive shape, a shifted log-logistic
        return stats.fisk(1 / p["shape"], loc - scale / p["shape"], scale / p["shape"])
    return stats.genextreme(-p.get("shape", 0), loc, scale)


@pytest.fixture(scope="module")
def result():
    return trend()


@pytest.mark.parametrize(("distribution", "model"), KINDS)
def test_each_fit_is_scipys_likelihood_at_its_summit(result, distribution, model):
    fit = fit_of(result, distribution, model)

    def height(**changes):
        return frozen(distribution, fit.parameters | changes, YEARS - 2014).logpdf(FLOODS).sum()

    assert fit.log_likelihood == pytest.approx(height(), abs=1e-8)
    for name, value in fit.parameters.items():
        assert max(height(**{name: value * f}) for f in (0.999, 1.001)) < fit.log_likelihood
    flood = frozen(distribution, fit.parameters, 0).isf(0.01)
    assert fit.design_floods[0].estimate == pytest.approx(flood)
    assert fit.curve.annual_chance(flood) == pytest.approx(0.01)
    k = len(fit.parameters)
    assert fit.aicc == pytest.approx(-2 * height() + 2 * k + 2 * k * (k + 1) / (60 - k - 1))
    if model != "stationary":
        nested = fit_of(result, distribution, "stationary")
        deviance = 2 * (fit.log_likelihood - nested.log_likelihood)
        assert fit.p_value == pytest.approx(stats.chi2.sf(deviance, k - len(nested.parameters)))


def test_derivatives_match_differences():
    models = fit_models(FLOODS[None], YEARS[None] * 1.0, KINDS)
    rows, points = np.arange(len(KINDS)), models.points + 0.03 * models.free
    gradient, hessian = models.derivatives(points, rows)
    for i, step in enumerate(np.eye(5) * 1e-5):
        free = models.free[:, i]
        rise = models.negative_log_likelihood(points + step, rows) - models.negative_log_likelihood(
            points - step, rows
        )
        bend = (
            models.derivatives(points + step, rows)[0] - models.derivatives(points - step, rows)[0]
        )
        assert gradient[free, i] == pytest.approx(rise[free] / 2e-5, abs=1e-3)
        both = models.free & free[:, None]
        assert hessian[:, i][both] == pytest.approx(bend[both] / 2e-5, rel=1e-4, abs=1e-3)


@settings(max_examples=6)
@given(st.integers(-9, 9), st.integers(-1900, 6000))
def test_units_and_the_origin_of_years_change_nothing(result, power, shift):
    moved = trend(FLOODS * 10.0**power, YEARS + shift)
    assert moved.p_value == pytest.approx(result.p_value, rel=1e-6)
    expected = np.array(result.design_floods[0][1:]) * 10.0**power
    assert moved.design_floods[0][1:] == pytest.approx(expected, rel=1e-5, abs=0)


def test_a_high_datum_does_not_trouble_the_additive_forms():
    low, high = (trend(FLOODS / 100 + datum, model="location") for datum in (0, 1523))
    assert np.subtract(high.design_floods[0][1:], 1523) == pytest.approx(
        low.design_floods[0][1:], rel=1e-4
    )


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(15, 50), st.floats(-0.4, 0.6), st.floats(-30, 30))
def test_a_form_is_never_below_one_that_it_contains(seed, n, shape, rise):
    x = np.linspace(0, 1, n)
    values = 40 + rise * x + stats.genextreme(-shape).rvs(n, random_state=seed)
    heights = fit_models(values[None], x[None], KINDS).log_likelihood().reshape(3, 4)
    assert np.isfinite(heights[0]).all()
    assert not (heights[:, 1:] < heights[:, :1] - 1e-6).any()
    assert not (heights[:, 2] < heights[:, 1] - 1e-6).any()


def test_profile_limits_lie_where_the_deviance_is_chi_square():
    found = trend(dist="gev", model="location", interval="profile", level=0.95)
    p = found.selected.parameters
    for limit in found.design_floods[0][2:]:

        def misfit(free, limit=limit):
            slope, log_scale, shape = free
            scale = np.exp(log_scale)
            loc = limit - scale * np.expm1(-shape * np.log(-np.log(0.99))) / shape
            y = 1 + shape * (FLOODS - loc - slope * (YEARS - 2014)) / scale
            inside = y.min() > 0
            return (
                (log_scale + (1 + 1 / shape) * np.log(y) + y ** (-1 / shape)).sum()
                if inside
                else 1e9
            )

        starts = ([p["loc_slope"], np.log(p["scale"]), shape] for shape in (-0.05, 0.1, 0.4))
        least = min(optimize.minimize(misfit, one, method="Nelder-Mead").fun for one in starts)
        assert 2 * (found.selected.log_likelihood + least) == pytest.approx(3.841, abs=0.02)


def test_shifted_limits_are_nearly_exact_for_the_gumbel():
    """The flat-prior posterior has exact coverage in a location-scale family (Lawless, 1982)."""
    values = FLOODS[:15]
    models = fit_models(values[None], YEARS[None, :15] * 1.0, [("gumbel", "stationary")])
    profiles = profile(models, quantities.flood, np.array([[1960, 0.01]]), 0.9)
    shifted, plain = (
        one.limits(np.zeros((1, 1), int), np.ones((1, 1)), 0.9)[:, 0]
        for one in (profiles, profiles.unshifted())
    )
    loc, scale = np.meshgrid(np.linspace(40, 180, 400), np.geomspace(5, 150, 400))
    z = (values - loc[..., None]) / scale[..., None]
    mass = np.exp((-z - np.exp(-z)).sum(axis=-1) - 15 * np.log(scale))
    flood = loc - scale * np.log(-np.log(0.99))
    assert [mass[flood < q].sum() / mass.sum() for q in shifted] == pytest.approx(
        [0.05, 0.95], abs=0.003
    )
    assert mass[flood < plain[1]].sum() / mass.sum() < 0.935


def test_the_answers_limits_average_forms_and_span_families():
    found = trend(FLOODS * np.exp(-0.008 * (YEARS - 1950)), all_limits=True)
    models, limits = found.curve.models, np.array(found.design_floods[0][2:])
    profiles = profile(models, quantities.flood, np.tile([2014, 0.01], (12, 1)), 0.9)
    tails = []
    own = [KINDS.index((found.selected.distribution, "stationary"))]
    for rows in map(np.array, (range(4, 8), range(8, 12), own)):
        weights = np.exp([-fit_of(found, *KINDS[row]).aicc / 2 for row in rows])
        with np.errstate(all="ignore"):
            tails.append(profiles.below(limits[:, None], rows) @ weights / weights.sum())
    assert found.selected.model == "stationary"
    assert np.max(tails, axis=0)[0] == pytest.approx(0.05, abs=0.003)
    assert np.min(tails, axis=0)[1] == pytest.approx(0.95, abs=0.003)


def test_the_test_of_change_is_as_documented(result):
    best = {}
    for fit in result.fits:
        charged = 2 * fit.log_likelihood - 2 * ("shape" in fit.parameters)
        best[fit.model] = max(charged, best.get(fit.model, -np.inf))
    p_values = [
        stats.chi2.sf((best[form] - best["stationary"]) * (60 - 4 - added) / 60, added)
        for form, added in (("location", 1), ("location-scale", 2), ("proportional", 1))
    ]
    assert result.p_value == pytest.approx(3 * min(p_values), rel=1e-9, abs=0)
    assert result.selected is result.fits[0]


def test_stationary_records_seldom_seem_to_change():
    samples = stats.genextreme(-0.1, 5).rvs((300, 40), random_state=2)
    stations = [pd.Series(values, range(1980, 2020)) for values in samples]
    study = hydrofreq.fit_trend(stations, interval="none", return_periods=100)
    assert 0.01 <= np.mean([one.p_value < 0.05 for one in study.analysed]) <= 0.06
    assert not any(one.clear for one in study.analysed)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_q_values_match_scipy(p):
    assert q_values(np.array(p)) == pytest.approx(stats.false_discovery_control(p))


@pytest.mark.parametrize("distribution", ["gev", "glo"])
@pytest.mark.parametrize("model", ["location-scale", "proportional"])
def test_life_ratio_and_change_follow_from_the_parameters(distribution, model):
    options = {"life": 30, "extrapolate": True, "flows": 700, "risk": 0.2, "versus": 1960}
    found = trend(dist=distribution, model=model, interval="none", **options)
    p = found.selected.parameters
    life = frozen(distribution, p, np.arange(1, 31))
    assert found.life_risks[700].estimate == pytest.approx(1 - life.cdf(700).prod())
    assert life.cdf(found.life_levels[0.2].estimate).prod() == pytest.approx(0.8)
    now, then = frozen(distribution, p, np.array([0, -54])).sf(700)
    assert found.probability_ratios[700].estimate == pytest.approx(now / then)
    assert found.flows[0].return_period == pytest.approx(1 / now)
    change = {name: one.estimate for name, one in found.change.items()}
    if model == "proportional":
        assert change == pytest.approx({"all": np.expm1(10 * p["rate"])})
    else:
        scale = np.expm1(10 * p["log_scale_slope"])
        assert change == pytest.approx({"location": 10 * p["loc_slope"], "scale": scale})


def test_a_held_life_is_one_years_flood_with_its_limits():
    risk = 1 - 0.99**10
    found = trend(life=10, risk=risk)
    _, estimate, _, upper = flood = found.design_floods[0]
    assert found.life_levels[risk] == pytest.approx(flood[1:], rel=1e-3)
    risks = trend(life=10, flows=[estimate, upper]).life_risks
    assert (risks[estimate].estimate, risks[upper].upper) == pytest.approx((risk, risk), rel=0.03)


def test_minima_mirror_maxima():
    options = {"model": "location", "life": 5}
    high, low = trend(**options), trend(1000 - FLOODS, minima=True, **options)
    for mirrored, usual in (
        (low.design_floods[0][1:], high.design_floods[0][1:]),
        (low.life_levels[0.1], high.life_levels[0.1]),
    ):
        assert mirrored == pytest.approx(1000 - np.array(usual)[[0, 2, 1]], rel=1e-4)
    assert low.change["location"] == pytest.approx(
        -np.array(high.change["location"])[[0, 2, 1]], rel=1e-4
    )
    assert low.curve.annual_chance(low.design_floods[0].estimate) == pytest.approx(0.01)
    assert high.median_change > 0 > low.median_change


def test_years_of_no_flow_scale_the_chances():
    years, values = np.r_[1900:1940, YEARS], np.r_[np.zeros(40), FLOODS]
    dry = trend(values, years, return_periods=[1.5, 100], life=10, risk=1 - 0.99**10)
    assert dry.design_floods[0][1:] == (0, 0, 0)
    assert dry.design_floods[1][1:] == pytest.approx(trend(return_periods=60).design_floods[0][1:])
    assert next(iter(dry.life_levels.values())).estimate == pytest.approx(
        dry.design_floods[1].estimate
    )
    assert dry.curve.annual_chance(dry.design_floods[1].estimate) == pytest.approx(0.01)
    assert "zero-flows" in [notice.code for notice in dry.warnings]


def test_limits_on_a_ratio_span_the_families():
    options = {"model": "proportional", "flows": 300, "versus": 1960}
    _, lower, upper = trend(**options).probability_ratios[300]
    each = [
        trend(dist=name, **options).probability_ratios[300] for name in ("gumbel", "gev", "glo")
    ]
    assert lower <= min(one.lower for one in each[1:]) * (1 + 1e-9)
    assert upper >= max(one.upper for one in each[1:]) * (1 - 1e-9)


def test_a_family_without_a_stationary_fit_is_no_evidence_of_change():
    sample = sample_of(hydrofreq.Record("a", FLOODS, YEARS), None, TrendSettings())
    (comparison,) = compare([sample], TrendSettings())
    heights = np.array([-300.0] * 4 + [np.nan, -250, -250, -250] + [np.nan] * 4)
    assert replace(comparison, log_likelihood=heights).p_value == 1


REFERENCE_FORMS = {
    "stationary": "stationary",
    "loc_X": "location",
    "loc_X_logscale_X": "location-scale",
    "scalefit_X": "proportional",
}


@pytest.mark.parametrize(
    "name", ["fremantle", "port_pirie", "saddle_river", "congaree", "fort_collins", "port_jervis"]
)
def test_reference_models(public, name):
    """Fits by the R packages ismev and rwwa; Fremantle's are those of Coles (2001)."""
    case = json.loads((public / "trend/expected.json").read_text())["cases"][name]
    path, checked = public / "trend" / case["file"], 0
    for x, covariate in {"t": None, "cov": case["covariate"]}.items():
        if x == "cov" and covariate is None:
            continue
        options = {"value_column": case["value"], "covariate": covariate, "return_periods": 100}
        found = hydrofreq.fit_trend(path, interval="none", **options)
        for family in ("gumbel", "gev"):
            for key, model in REFERENCE_FORMS.items():
                if expected := case["models"].get(f"{family}_{key.replace('X', x)}"):
                    fit, checked = fit_of(found, family, model), checked + 1
                    assert fit.log_likelihood == pytest.approx(expected["loglik"], abs=0.001)
                    for level in expected["level_100yr"]:
                        at = level.get(covariate or "year", 0)
                        ours = fit.curve.fitted.flood(at, 0.01).item()
                        assert ours == pytest.approx(level["level"], rel=0.001)
    assert checked >= 7


def test_fremantles_profile_and_design_life(public):
    case = json.loads((public / "trend/expected.json").read_text())["cases"]["fremantle"]
    expected = case["models"]["gev_loc_t"]
    last, life = expected["level_100yr"][1], expected["design_life"]
    found = hydrofreq.fit_trend(
        public / "trend/fremantle.csv",
        value_column="sea_level_m",
        **{"dist": "gev", "model": "location", "interval": "profile", "level": 0.95},
        **{"return_periods": 100, "life": 50, "extrapolate": True, "flows": last["level"]},
    )
    assert found.design_floods[0][2:] == pytest.approx(last["profile95"], abs=0.001)
    assert found.life_levels[0.1].estimate == pytest.approx(
        life["design_life_level_risk_10pct"], rel=1e-4
    )
    assert found.life_risks[last["level"]].estimate == pytest.approx(
        life["risk_of_last_year_100yr_level"], rel=1e-3
    )
