"""The joint model, its limits, the equations and the storm, against independent calculations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import hydrofreq
from hydrofreq.intervals.limits import LimitRequest
from hydrofreq.methods.idf import equations
from hydrofreq.methods.idf.limits import resample
from hydrofreq.methods.idf.model import DurationLikelihood, Scaling, fit_joint
from hydrofreq.methods.idf.storm import alternating_blocks
from hydrofreq.numerics.newton import by_differences

HOURS = np.array([5, 15, 60, 360, 1440]) / 60
PERIODS = np.array([2.0, 10.0, 100.0])


def curve(mu_tilde, sigma0, shape, theta, eta, hours=HOURS):
    scale = (sigma0 / (hours + theta) ** eta)[:, None]
    return stats.genextreme(-shape, mu_tilde * scale, scale)


def sample(seed, years=30, shape=0.1, theta=0.1, eta=0.75):
    chances = np.random.default_rng(seed).random((len(HOURS), years))
    return curve(3.5, 6, shape, theta, eta).ppf(chances)


def test_the_fit_is_the_maximum_of_scipys_likelihood_with_missing_cells():
    rain = sample(1)
    rain[0, :12] = np.nan
    fit = fit_joint(HOURS, rain)

    def cost(values):
        return -np.nansum(curve(*values).logpdf(rain))

    found = optimize.minimize(cost, [3.5, 6, 0.1, 0.1, 0.75], method="Nelder-Mead")
    assert list(fit.parameters.values()) == pytest.approx(found.x, abs=2e-3)
    assert -found.fun <= fit.log_likelihood == pytest.approx(-cost(fit.parameters.values()))
    between = np.array([0.75, 48])
    expected = curve(**fit.parameters, hours=between).isf(1 / PERIODS)
    assert fit.estimates(between, PERIODS) == pytest.approx(expected)


def test_derivatives_match_differences():
    scaling, rain = Scaling(HOURS), sample(2)
    rain[1, 3] = np.nan
    point, rows = np.array([[3.3, 1.7, 0.12, 0.9, 0.72]]), np.array([0])
    likelihood = DurationLikelihood(scaling, rain[None])
    exact, rough = (
        likelihood.derivatives(point, rows),
        by_differences(likelihood.value)(point, rows),
    )
    assert exact[0] == pytest.approx(rough[0], rel=1e-4, abs=1e-3)
    assert exact[1] == pytest.approx(rough[1], rel=1e-3, abs=1e-2)
    moved = [scaling.intensities(point + 1e-6 * way * np.eye(5), HOURS, PERIODS) for way in (1, -1)]
    slopes = np.moveaxis(np.log(moved[0] / moved[1]) / 2e-6, 0, -1)
    assert scaling.log_intensity_gradient(point, HOURS, PERIODS)[0] == pytest.approx(
        slopes, abs=1e-6
    )


@given(
    st.integers(0, 1000), st.sampled_from([-0.2, 0, 0.1, 0.3]), st.floats(0, 1), st.floats(0.3, 1.2)
)
def test_curves_never_cross_and_units_change_nothing(seed, shape, theta, eta):
    rain = sample(seed, 20, shape, theta, eta)
    hours = np.geomspace(HOURS[0], HOURS[-1], 40)
    found = fit_joint(HOURS, rain).estimates(hours, PERIODS)
    assert (np.diff(found, axis=0) <= 0).all()
    assert (np.diff(found * hours[:, None], axis=0) >= -1e-9).all()
    assert fit_joint(HOURS, rain / 25.4).estimates(hours, PERIODS) == pytest.approx(found / 25.4)


def test_one_duration_is_the_plain_gev(depths):
    (one,) = hydrofreq.fit_idf(depths, durations="1h", interval="none").durations
    shape, location, scale = stats.genextreme.fit(depths["1h"], 0, loc=20, scale=5)
    expected = stats.genextreme.isf(0.01, shape, location, scale)
    assert one.depths[-1].estimate == pytest.approx(expected, rel=1e-3)


def test_copies_of_a_duration_add_no_certainty():
    """Resampling each duration alone, or trusting the likelihood, would narrow these by √5."""
    row = sample(3, 60)[2:3]
    alone = resample(fit_joint(HOURS[2:3], row), LimitRequest()).limits(HOURS[2:3], PERIODS)
    copies = row * ((HOURS[2] + 0.1) / (HOURS[:, None] + 0.1)) ** 0.7
    together = resample(fit_joint(HOURS, copies), LimitRequest()).limits(HOURS[2:3], PERIODS)
    assert together == pytest.approx(alone, rel=5e-3)


def test_limits_of_a_long_record_approach_the_scatter_of_new_records():
    logs = np.log([fit_joint(HOURS, sample(k, 150)).estimates(HOURS, PERIODS) for k in range(120)])
    fit = fit_joint(HOURS, sample(500, 150))
    lower, upper = np.log(resample(fit, LimitRequest(), 500).limits(HOURS, PERIODS))
    assert np.mean((upper - lower) / logs.std(axis=0)) == pytest.approx(2 * 1.645, rel=0.15)


def test_the_upper_limit_of_a_rare_storm_is_the_further(depths):
    """The plain percentiles of the resamples are nearly even, and miss twice as often above."""
    for one in hydrofreq.fit_idf(depths, return_periods=100).durations:
        ((_, estimate, lower, upper),) = one.depths
        assert upper - estimate > 1.3 * (estimate - lower) > 0


def test_an_exact_equation_is_recovered():
    table = 900 * PERIODS**0.2 / (60 * HOURS[:, None] + 12) ** 0.8
    points = equations.design_points(HOURS, PERIODS, table)
    found = equations.general_equation(points, points * [[1], [1], [1.25]])
    assert (found.k, found.m, found.c, found.n) == pytest.approx((900, 0.2, 12, 0.8), rel=1e-5)
    assert (found.mean_error, found.largest_error) == pytest.approx((0.2, 0.2), rel=1e-5)


def test_charlottetowns_power_law():
    """Environment Canada, station 8300301, 2021: the 10-year rates of Table 2b, and Table 3."""
    hours = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440]) / 60
    depths = np.array([8.91, 12.43, 14.95, 19.7, 28.4, 42.8, 66.5, 82.3, 90.6])
    law = equations.power_law(hours, 10, depths / hours)
    assert (law.A, law.standard_error, 100 * law.mean_error) == pytest.approx(
        (27.5, 2.8, 6.8), abs=0.06
    )
    assert pytest.approx(-0.569, abs=0.001) == law.B


def test_blocks_alternate_from_the_middle():
    assert alternating_blocks(np.cumsum([6, 5, 4, 3, 2, 1])).tolist() == [2, 4, 6, 5, 3, 1]
    assert alternating_blocks(np.cumsum([5, 4, 3, 2, 1])).tolist() == [1, 3, 5, 4, 2]


@pytest.mark.parametrize("options", [{}, {"model": "separate", "dist": "gumbel", "method": "mom"}])
def test_a_storm_holds_the_design_depth_of_each_duration(depths, options):
    result = hydrofreq.fit_idf(depths, storm="2h", return_periods=25, interval="none", **options)
    rain = result.to_frame()["depth"]
    for one in result.durations[:6]:
        wettest = rain.rolling(round(one.duration.minutes / 5)).sum().max()
        assert wettest == pytest.approx(one.depths[0].estimate)


def test_separate_gumbel_is_the_frequency_factor_formula(depths):
    result = hydrofreq.fit_idf(depths, model="separate", dist="gumbel", method="mom", aep=0.01)
    factor = -np.sqrt(6) / np.pi * (np.euler_gamma + np.log(np.log(100 / 99)))
    table = result.design_frame()
    assert table["depth"].tolist() == pytest.approx(
        (depths.mean() + factor * depths.std()).tolist()
    )
    per_hour = table[["intensity", "lower", "upper"]].mul(table["minutes"] / 60, axis=0)
    assert per_hour.to_numpy() == pytest.approx(
        table[["depth", "depth_lower", "depth_upper"]].to_numpy()
    )


def test_maxima_piled_against_a_ceiling_have_no_fit(depths):
    with pytest.raises(hydrofreq.InputError, match="no maximum"):
        hydrofreq.fit_idf(depths[["1h"]].clip(upper=20), values="depth")


def test_resamples_with_almost_no_error_do_not_run_away(depths):
    """Without the one wet year, these are bounded, and seem to be known exactly."""
    table = depths.iloc[:12].clip(upper=depths.quantile(0.6), axis=1)
    table.iloc[0] = depths.max()
    for one in hydrofreq.fit_idf(table, return_periods=100).durations:
        assert one.depths[0].upper < 5 * one.depths[0].estimate


def test_limits_are_the_studentised_bootstraps():
    """Worked again with SciPy's density, by differences, for one duration of 25 years."""
    fit = fit_joint(HOURS[2:3], sample(6, 25)[2:3])
    found = resample(fit, LimitRequest(), 500)

    def log_density(point):
        scale = fit.typical * np.exp(point[1])
        return stats.genextreme.logpdf(fit.intensities[0], -point[2], point[0] * scale, scale)

    def slopes(function, point):
        steps = 1e-4 * np.eye(3)
        return np.array([function(point + h) - function(point - h) for h in steps]) / 2e-4

    scores = slopes(log_density, fit.point[:3])
    bread = np.linalg.inv(slopes(lambda p: slopes(log_density, p).sum(axis=1), fit.point[:3]))
    assert found.covariances[0, :3, :3] == pytest.approx(
        bread @ scores @ scores.T @ bread, rel=1e-3
    )

    def rain(points):
        scale = fit.typical * np.exp(points[..., 1])
        return stats.genextreme.isf(0.01, -points[..., 2], points[..., 0] * scale, scale)

    points = found.points[:, :3]
    rains, gradient = rain(points), slopes(rain, points).T
    errors = (
        np.einsum("mi,mij,mj->m", gradient, found.covariances[:, :3, :3], gradient) ** 0.5 / rains
    )
    steadied = np.maximum(errors[1:], errors[0] / 3)
    tail = stats.norm.cdf(np.sqrt(25 / 20) * stats.t.ppf(0.05, 20))
    low = np.quantile(np.log(rains[0] / rains[1:]) / steadied, tail, method="weibull")
    high = np.quantile((rains[0] / rains[1:] - 1) / steadied, 1 - tail, method="weibull")
    expected = rains[0] * np.array([np.exp(errors[0] * low), 1 + errors[0] * high])
    assert found.limits(HOURS[2:3], PERIODS[2:]).ravel() == pytest.approx(expected, rel=1e-4)


def test_observations_are_ranked_at_weibulls_positions(depths):
    points = equations.ranked_points(hydrofreq.fit_idf(depths, interval="none").maxima)
    assert points[:, 0] == pytest.approx([5, 37, 12 * depths["5min"].max()])


def test_the_corrected_maxima_are_the_ones_fitted(depths):
    plain, raised = (
        hydrofreq.fit_idf(
            depths, durations="1h", step="5min", interval="none", correct_fixed_interval=on
        )
        .durations[0]
        .depths[0]
        .estimate
        for on in (False, True)
    )
    assert raised / plain == pytest.approx(12 / (12 - 1 / 8))
