"""Agreement with R's lmom 3.2 and evd 2.3, and with SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from thesis import HARD_SAMPLES, STATIONS, reference

import hydrofreq
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.numerics.moments import lmoment_ratios


def test_sample_lmoments_match_lmom():
    for row in reference("lmoments_q100"):
        ours = np.ravel(lmoment_ratios(np.sort(STATIONS[row["station"]]), 4))
        assert_allclose(ours, [float(row[key]) for key in ("l1", "l2", "t3", "t4")], rtol=1e-6)


@pytest.mark.parametrize(
    "name", ["gev", "glo", "ln3", "pe3", "lp3", "gpa", "gamma", "weibull", "kappa", "wakeby"]
)
def test_lmoment_floods_match_lmom(name):
    for row in reference("lmoments_q100"):
        estimate = FAMILIES[name].fit("lmom", STATIONS[row["station"]])
        expected = row["gno" if name == "ln3" else name]
        assert estimate.converged == bool(expected)
        if expected:
            assert estimate.curve.isf(0.01) == pytest.approx(float(expected), rel=5e-5)


@pytest.mark.parametrize("row", reference("gev_ml"), ids=lambda row: row["station"])
def test_gev_likelihood_reaches_evd_and_flags_tails_without_a_mean(row):
    result = hydrofreq.fit(STATIONS[row["station"]], dist="gev", method="ml", interval="none")
    (fit,) = result.fits
    assert fit.log_likelihood >= float(row["loglik"]) - 5e-5
    assert (result.selected is None) == (float(row["xi"]) > 1)
    assert (fit.objection is not None) == (float(row["xi"]) > 1)


def gev_fits(name):
    result = hydrofreq.fit(HARD_SAMPLES[name]["values"], dist="gev", method=["ml", "lmom"])
    fits = {fit.method: fit for fit in result.fits}
    assert fits["lmom"].q100 == pytest.approx(HARD_SAMPLES[name]["gev_lmom_q100"], rel=1e-4)
    return fits["ml"], {notice.code for notice in result.warnings}


def test_an_ordinary_record_in_raw_units():
    fit, _ = gev_fits("ordinary_40_years")
    found = {**fit.parameters, "q100": fit.q100}
    assert found == pytest.approx(HARD_SAMPLES["ordinary_40_years"]["gev_ml"], rel=2e-4)


def test_a_tied_minimum_fails_in_the_open():
    fit, _ = gev_fits("tied_minimum")
    assert set(fit.to_dict()) == {"distribution", "method", "status", "reason"}
    assert "no interior maximum" in fit.reason


def test_two_right_fits_that_differ_are_reported():
    fit, codes = gev_fits("short_heavy_tail")
    assert fit.parameters["shape"] == pytest.approx(0.938, abs=5e-4)
    assert fit.q100 == pytest.approx(33800, rel=2e-3)
    assert "fits-disagree" in codes


IN_SCIPY = {
    "gumbel": lambda loc, scale: stats.gumbel_r(loc, scale),
    "gev": lambda loc, scale, shape: stats.genextreme(-shape, loc, scale),
    "glo": lambda loc, scale, shape: stats.fisk(1 / shape, loc - scale / shape, scale / shape),
    "ln2": lambda meanlog, sdlog: stats.lognorm(sdlog, 0, np.exp(meanlog)),
    "ln3": lambda loc, scale, shape: stats.lognorm(shape, loc - scale / shape, scale / shape),
    "pe3": lambda mean, sd, skew: stats.pearson3(skew, mean, sd),
    "gamma": lambda scale, shape: stats.gamma(shape, 0, scale),
    "gpa": lambda loc, scale, shape: stats.genpareto(shape, loc, scale),
    "weibull": lambda loc, scale, shape: stats.weibull_min(shape, loc, scale),
    "kappa": lambda loc, scale, shape, h: stats.kappa4(h, -shape, loc, scale),
    "normal": stats.norm,
    "exponential": stats.expon,
}
RECORD = STATIONS["Canton"]


def parameters_of(name, method, values=RECORD):
    return np.ravel(list(FAMILIES[name].fit(method, values).curve.parameters().values()))


@pytest.mark.parametrize("name", IN_SCIPY)
def test_curves_match_scipy(name):
    parameters = parameters_of(name, "lmom", STATIONS["Mezcala"])
    ours, theirs = FAMILIES[name].curve(*parameters), IN_SCIPY[name](*parameters)
    x = theirs.isf([0.9, 0.5, 0.01, 1e-4])
    assert_allclose(ours.isf([0.9, 0.5, 0.01, 1e-4]), x, rtol=1e-8)
    assert_allclose(ours.logpdf(x), theirs.logpdf(x), rtol=1e-8)


@pytest.mark.parametrize("name", [n for n in IN_SCIPY if "mom" in FAMILIES[n].estimators])
def test_moment_fits_have_the_sample_moments(name):
    count = FAMILIES[name].free_parameters
    sample = RECORD.mean(), RECORD.var(ddof=1), stats.skew(RECORD, bias=False)
    assert_allclose(
        IN_SCIPY[name](*parameters_of(name, "mom")).stats("mvs")[:count], sample[:count], rtol=1e-7
    )


@pytest.mark.parametrize("name", [n for n in IN_SCIPY if "ml" in FAMILIES[n].estimators])
def test_no_general_optimiser_improves_a_likelihood_fit(name):
    values = STATIONS["Papaloapan"] / 1000
    found = parameters_of(name, "ml", values)

    def deviance(parameters):
        return -IN_SCIPY[name](*parameters).logpdf(values).sum()

    with np.errstate(all="ignore"):
        assert optimize.minimize(deviance, found, method="Nelder-Mead").fun > deviance(found) - 1e-6


def test_generalised_likelihood_maximises_the_posterior():
    def deviance(parameters):
        prior = stats.beta(6, 9, -0.5).logpdf(-parameters[2])
        return -IN_SCIPY["gev"](*parameters).logpdf(RECORD / 1000).sum() - prior

    best = optimize.minimize(deviance, [2, 0.6, 0.1], method="Nelder-Mead", tol=1e-9).x
    assert_allclose(parameters_of("gev", "gml", RECORD / 1000), best, rtol=1e-5)


@pytest.mark.parametrize("n", [20, 40])
def test_gev_maxima_are_global_among_shapes(n):
    """The profile over a grid of shapes, found by a plain simplex, is never above our maximum."""
    random = np.random.default_rng(n)
    for shape in (-0.4, 0.0, 0.5):
        values = stats.genextreme(-shape, 3000, 900).rvs(n, random_state=random)
        estimate = FAMILIES["gev"].fit("ml", values)
        z = (values - values.mean()) / values.std()
        ours = -estimate.curve.logpdf(values).sum() - n * np.log(values.std())
        for trial in (-0.9, -0.5, -0.2, 0.2, 0.6, 1.2):

            def deviance(point, trial=trial, z=z):
                w = 1 + trial * (z - point[0]) / np.exp(point[1])
                if w.min() <= 0:
                    return 1e9
                return n * point[1] + ((1 + 1 / trial) * np.log(w) + w ** (-1 / trial)).sum()

            assert optimize.minimize(deviance, [0, 1.7], method="Nelder-Mead").fun > ours - 1e-6


@pytest.mark.parametrize("name", ["gumbel-mixture", "tcev"])
def test_two_populations_never_fit_worse_than_one_nor_collapse(name):
    for values in STATIONS.values():
        curve = FAMILIES[name].fit("ml", values).curve
        single = stats.gumbel_r.logpdf(values, *stats.gumbel_r.fit(values)).sum()
        assert curve.logpdf(values).sum() >= single - 1e-6
        assert 1 <= curve.scale2 / curve.scale1 <= 20 + 1e-9


def test_a_population_of_one_flood_is_not_selected():
    result = hydrofreq.fit(STATIONS["Apaola"], dist="gumbel-mixture")
    assert result.selected is None
    assert "single flood" in result.fits[0].objection


def test_a_local_maximum_that_the_edge_beats_is_no_gev_fit():
    values = np.array([79, 80, 81, 105, 111, 112, 120, 122], float)
    shape, loc, scale = stats.genextreme.fit(values, -1.8, loc=82, scale=7)
    reach = np.mean(values.max() - values)
    edge = stats.expon.logpdf(values.max() - values, 0, reach).sum()
    assert shape < 0.9
    assert stats.genextreme.logpdf(values, shape, loc, scale).sum() < edge
    assert not FAMILIES["gev"].fit("ml", values).converged
