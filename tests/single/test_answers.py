"""What the answer speaks of, and what may not move it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from thesis import STATIONS

import hydrofreq
from hydrofreq.core.floods import design_floods, headline
from hydrofreq.core.record import FloodInterval, Record
from hydrofreq.distributions.family import Family
from hydrofreq.fitting import bayesian

MEZCALA = STATIONS["Mezcala"]
LEVELS = np.round(np.maximum(stats.gumbel_r(0.05, 0.2).rvs(35, random_state=3), 0), 1)


def said(result):
    return {notice.code: str(notice.message) for notice in result.warnings}


def table(floods):
    return np.array([flood[1:] for flood in floods], float)


def test_the_headline_is_the_period_asked_for():
    usual = [2, 10, 100, 1000]
    assert (headline(usual), headline(usual, minima=True), headline([200])) == (2, 1, 0)
    found = said(hydrofreq.fit(STATIONS["Apaola"], select="se", return_periods=500))
    assert "the 500-year flood" in found["fits-disagree"]


def test_only_periods_that_were_asked_for_are_warned_of():
    assert "extrapolation" not in said(hydrofreq.fit(MEZCALA))
    assert "1000 years" in said(hydrofreq.fit(MEZCALA, return_periods=[10, 1000]))["extrapolation"]


def test_a_flood_given_as_a_range_counts_as_observed():
    gauged = [20, 35, 48, 60, 75, 90, 110, 130, 150, 180, 200, 240]
    ranges = [(2013, 600, 900), (2014, 900, 1400), (2015, 1500, 2300), (2016, 3000, 4500)]
    intervals = tuple(FloodInterval(*flood) for flood in ranges)
    record = Record("river", gauged, np.arange(2001, 2013), intervals=intervals)
    result = hydrofreq.fit(record, return_periods=100)
    assert result.selected.q100 > 5 * 240
    assert "far-above-record" not in said(result)


@pytest.mark.parametrize("method", ["bayes", "ml"])
def test_a_flood_known_between_two_ends_is_held_by_both(method):
    """A narrow range is as good as the value, and far from "more than" or "less than" it."""
    gauged = Record("river", MEZCALA, np.arange(1960, 1960 + len(MEZCALA)))

    def flood(record):
        return hydrofreq.fit(record, dist="gumbel", method=method, return_periods=100).selected.q100

    ranges = tuple(FloodInterval(year, 2990, 3010) for year in range(2000, 2006))
    exact = flood(Record("river", [*MEZCALA, *[3000] * 6]))
    assert flood(replace(gauged, intervals=ranges)) == pytest.approx(exact, rel=0.002)


def test_a_flood_prior_on_lp3_is_in_flows_and_not_their_logarithms():
    prior = {"flood_prior": (100, 4000, 40), "return_periods": 100}
    (flood,) = hydrofreq.fit(MEZCALA, dist="lp3", method="bayes", **prior).selected.design_floods
    assert_allclose([flood.lower, flood.upper], stats.norm(4000, 40).interval(0.9), rtol=0.005)


def test_a_station_with_no_selectable_fit_has_failed(run, tmp_path):
    path = tmp_path / "heavy.csv"
    np.savetxt(path, stats.genextreme(-1.6, 100, 50).ppf(np.arange(1, 41) / 41), fmt="%.1f")
    asked = "--dist", "gev", "--method", "ml", "-T", "100", "--format", "json"
    for command in ("fit", "region"):
        result = run(command, path, *asked)
        assert result.exit_code != 0
        assert '"status": "failed"' in result.stdout and "no fit can be selected" in result.stdout


@settings(max_examples=4)
@given(st.sampled_from([10.0, -3.0, 0.25, 812.0]))
@pytest.mark.parametrize("options", [{}, {"select": "se"}, {"minima": True}])
def test_a_level_moves_with_its_datum_and_nothing_else(options, datum):
    low, high = (
        hydrofreq.fit(LEVELS + shift, quantity="level", return_periods=[2, 100], **options)
        for shift in (0, datum)
    )
    assert "p_zero" not in low.selected.parameters
    assert_allclose(
        table(high.selected.design_floods) - datum, table(low.selected.design_floods), atol=1e-4
    )
    assert said(low).keys() == said(high).keys()


@given(st.lists(st.floats(1, 100) | st.just(np.nan), min_size=4, max_size=4), st.booleans())
def test_limits_never_turn_back_as_events_get_rarer(limit, minima):
    periods, sign = np.array([100.0, 2, 1000, 10]), -1 if minima else 1
    floods = sorted(design_floods(periods, sign * periods, *sign * np.array([limit, limit])))
    found = [sign * flood.upper for flood in floods if flood.upper is not None]
    given_in_order = np.array(limit)[[1, 3, 0, 2]]
    assert found == np.maximum.accumulate(given_in_order[~np.isnan(given_in_order)]).tolist()


@pytest.mark.parametrize(
    "options",
    [{}, {"return_periods": 500}, {"dist": "gev", "method": "lmom"}, {"interval": "none"}],
)
def test_a_band_is_drawn_without_fitting_again(options, monkeypatch):
    result = hydrofreq.fit([*MEZCALA, 0, 0], **options)
    with monkeypatch.context() as patch:
        patch.setattr(bayesian, "infer", None)
        patch.setattr(Family, "fit", None)
        band = result.band
    exact = table(result.flood_curve.floods([flood.return_period for flood in band]))
    assert_allclose(table(band)[7:], exact[7:], rtol=0.02)  # the lower limit first leaps from zero


def test_an_allowance_stands_beside_the_plain_figures(run, run_json, data):
    asked = "fit", data / "mezcala.csv", "-T", "100"
    plain, factored = (
        run_json(*asked, *more)["stations"][0]["fits"][0]["design_floods"][0]
        for more in ((), ("--factor", "1.2"))
    )
    assert factored.items() > plain.items()
    assert factored["factored"] == pytest.approx(1.2 * plain["estimate"])
    assert factored["factored_upper"] == pytest.approx(1.2 * plain["upper"])
    header = run(*asked, "--factor", "1.2", "--format", "csv").stdout.splitlines()[0]
    assert header.endswith("predictive,factored,factored_lower,factored_upper")
    assert "above zero" in run(*asked, "--factor", "0").stderr
    with pytest.raises(hydrofreq.InputError, match="datum"):
        hydrofreq.fit(LEVELS, quantity="level", factor=1.2)
