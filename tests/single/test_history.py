"""Historical and censored floods in `fit`."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.core.record import FloodInterval, Record
from hydrofreq.distributions.likelihood import Observations, maximise_likelihood
from hydrofreq.distributions.registry import FAMILIES

VALUES = STATIONS["Toahayana"]
GAUGED = Record("river", VALUES, np.arange(1950, 1950 + len(VALUES)))
HISTORIC = (
    FloodInterval(1900, 3500, 3500, historic=True),
    FloodInterval(1920, 2800, 3300, historic=True),
)
REMEMBERED = replace(GAUGED, intervals=HISTORIC)
PERIOD = [(1880, 1949, 2500)]


@pytest.mark.parametrize("name", [name for name in FAMILIES if FAMILIES[name].takes_censoring])
def test_with_nothing_censored_it_is_the_ordinary_fit(name):
    family = FAMILIES[name]
    nothing = Observations(np.sort(VALUES)[None], *np.array([-np.inf, np.inf, 40.0])[:, None, None])
    censored = maximise_likelihood(family.curve, nothing, family.likelihood_shapes).curve
    assert_allclose(censored.isf(0.01)[0], family.fit("ml", VALUES).curve.isf(0.01), rtol=1e-5)


@pytest.mark.parametrize(("name", "peer"), [("gumbel", stats.gumbel_r), ("gev", stats.genextreme)])
def test_censored_fit_matches_scipy(name, peer):
    fit = hydrofreq.fit(REMEMBERED, dist=name, method="ml", thresholds=PERIOD).selected
    data = stats.CensoredData(
        np.append(VALUES, 3500) / 1000, left=[2.5] * 68, interval=[[2.8, 3.3]]
    )
    guess = [-0.1] if name == "gev" else []
    assert fit.q100 == pytest.approx(
        1000 * peer.isf(0.01, *peer.fit(data, *guess, loc=0.7, scale=0.4)), rel=1e-3
    )
    assert fit.interval.method == "profile"


def test_estimators_that_cannot_use_history_say_so():
    result = hydrofreq.fit(REMEMBERED, thresholds=PERIOD)
    assert {fit.name for fit in result.fits if not fit.reason} >= {"gumbel ml", "gev ml", "glo ml"}
    assert all(
        "cannot use historical" in fit.reason
        for fit in result.fits
        if fit.method not in ("ml", "bayes")
    )
    assert result.to_dict()["history"] == {"years": 93, "historic_peaks": 2, "censored_years": 69}


def test_a_historic_peak_without_its_period_is_left_out_with_advice():
    result = hydrofreq.fit(REMEMBERED)
    assert result.selected.q100 == hydrofreq.fit(GAUGED).selected.q100
    (message,) = (notice.message for notice in result.warnings if notice.code == "history-unused")
    assert "1900-1949:2800" in message


def test_a_less_than_peak_is_censored_unless_the_user_objects():
    coded = replace(GAUGED, codes=(("4",),) + ((),) * (len(VALUES) - 1))
    assert hydrofreq.fit(coded, select="se").selected.method == "ml"
    assert (
        hydrofreq.fit(coded, systematic_only=True).selected.q100
        == hydrofreq.fit(GAUGED).selected.q100
    )


@pytest.mark.parametrize("name", ["gumbel", "gev", "glo"])
def test_a_known_historical_period_lowers_the_error(name):
    family, random = FAMILIES[name], np.random.default_rng(5)
    truth = family.curve.of(*(1000, 300, 0.1)[: family.free_parameters])
    gauged, threshold = truth.isf(random.random((400, 30))), truth.isf(0.02)
    above = random.binomial(100, 0.02, (400, 1))
    ranges = np.tile([[-np.inf, threshold], [threshold, np.inf]], (400, 1, 1))
    history = Observations(gauged, ranges[:, 0], ranges[:, 1], np.hstack([100 - above, above]))
    alone, helped = (
        np.sqrt(np.nanmean((estimate.curve.isf(0.01) - truth.isf(0.01)) ** 2))
        for estimate in (
            family.fit("ml", gauged),
            maximise_likelihood(family.curve, history, family.likelihood_shapes),
        )
    )
    assert helped < 0.85 * alone


def test_anderson_darling_gives_way_to_aicc():
    result = hydrofreq.fit(REMEMBERED, thresholds=PERIOD, select="ad")
    assert result.selected.aicc == min(fit.aicc for fit in result.fits if fit.selectable)
    assert "rule-replaced" in {notice.code for notice in result.warnings}
