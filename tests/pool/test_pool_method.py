import json

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hydrofreq.core.record import Record
from hydrofreq.methods.pool.analysis import analyse_pool
from hydrofreq.methods.pool.model import growth, measures
from hydrofreq.methods.pool.model.sites import Region, SiteSummary, mean_correlation
from hydrofreq.methods.pool.reader import read_sites
from hydrofreq.methods.pool.settings import PoolSettings
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.readers.options import ReadOptions

PEER_NAMES = {"ln3": "gno", "gumbel": "gum", "kappa": "kap", "wakeby": "wak"}
QUICK = PoolSettings(return_periods=(10, 100), simulations=200)


def invented(seed, sites=8, years=30, correlation=0.0, scales=0.3):
    """Gumbel records with mean 1, of standard deviation `scales`."""
    random = np.random.default_rng(seed)
    shared, own = random.standard_normal(years), random.standard_normal((sites, years))
    scores = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
    flows = 1 + np.reshape(scales, (-1, 1)) * standard_gumbel(stats.norm.cdf(scores))
    return [Record(f"s{i}", row, np.arange(years) + 1950) for i, row in enumerate(flows)]


def standard_gumbel(probability):
    return (-np.log(-np.log(probability)) - np.euler_gamma) * np.sqrt(6) / np.pi


@pytest.mark.parametrize("name", ["cascades", "appalach", "maxwind"])
def test_agrees_with_lmomrfa(public, name):
    peer = json.loads((public / "regions/regional_expected.json").read_text())
    expected = peer["regions"][name]
    sites = read_sites(str(public / f"regions/{name}.csv"), ReadOptions())
    result = analyse_pool(sites, PoolSettings(return_periods=(100,), simulations=peer["nsim"]))

    assert [site.station for site in result.sites] == expected["sites"]
    assert [site.discordancy for site in result.sites] == pytest.approx(expected["D"], rel=1e-8)
    assert result.critical_discordancy == pytest.approx(expected["D_critical"]["10%"], abs=1e-4)
    assert result.lmoments | {"mean": 1} == pytest.approx(expected["regional_lmoments"])
    assert result.heterogeneity.observed == pytest.approx(expected["V_observed"])
    xi, alpha, k, h = expected["simulated_kappa"].values()
    assert list(result.heterogeneity.parameters.values()) == pytest.approx(
        [xi, alpha, -k, h], abs=1e-5
    )
    for family in growth.DISTRIBUTIONS:
        curve = growth.growth_curve(family, np.array(list(result.lmoments.values())))
        # lmom's rational approximations are good to about 1e-4.
        assert curve.ppf(peer["non_exceedance_probabilities"]) == pytest.approx(
            expected["growth_curves"][PEER_NAMES.get(family, family)]["growth"], rel=1e-4
        )

    found = dict(zip(("H1", "H2", "H3"), result.heterogeneity.h, strict=True))
    for fit in result.fits:
        key = PEER_NAMES.get(fit.distribution, fit.distribution)
        assert fit.tau_4 == pytest.approx(expected["t4_fitted"][key], abs=1e-3)
        found[key] = fit.z
    for key, value in expected["monte_carlo"]["mean_over_10_seeds"].items():
        # A score from M simulations has variance (1 + score²/2)/M; the peer's mean adds a tenth.
        spread = np.sqrt(1.1 * (1 + value**2 / 2) / peer["nsim"])
        assert found[key] == pytest.approx(value, abs=3.5 * spread)


@pytest.mark.parametrize(
    ("sites", "printed"), [(5, 1.333), (6, 1.648), (7, 1.917), (10, 2.491), (14, 2.971), (15, 3)]
)
def test_critical_discordancy_is_hosking_and_wallis_table_3_1(sites, printed):
    assert measures.critical_discordancy(sites) == pytest.approx(printed, abs=5e-4)


@given(st.integers(0, 10_000), st.integers(5, 40))
def test_discordancy_is_a_scaled_mahalanobis_distance(seed, sites):
    ratios = np.random.default_rng(seed).uniform(0.1, 0.4, (sites, 4))
    centred = ratios[:, :3] - ratios[:, :3].mean(axis=0)
    direct = sites / 3 * np.diag(centred @ np.linalg.inv(centred.T @ centred) @ centred.T)
    assert measures.discordancy(Region(np.full(sites, 30), ratios)) == pytest.approx(direct)


def test_discordancy_is_withheld_where_it_says_nothing():
    flat = [SiteSummary(str(i), 30, 9, 0.2 + i / 99, 0.1 + i * i / 99, 0.15) for i in range(6)]
    assert {site.discordancy for site in analyse_pool(flat, QUICK).sites} == {None}
    assert analyse_pool(invented(1, sites=4), QUICK).critical_discordancy is None


@given(st.floats(-0.4, 0.85))
def test_lkurtosis_matches_the_closed_forms(t_3):
    assert growth.lkurtosis("glo", t_3) == pytest.approx((1 + 5 * t_3**2) / 6, abs=1e-6)
    assert growth.lkurtosis("gpa", t_3) == pytest.approx(t_3 * (1 + 5 * t_3) / (5 + t_3), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "t_3", "tau_4"),
    [
        ("ln3", 0, 30 / np.pi * np.arctan(np.sqrt(2)) - 9),
        ("pe3", 0, 30 / np.pi * np.arctan(np.sqrt(2)) - 9),
        ("pe3", 1 / 3, 1 / 6),
        ("gev", np.log2(9 / 8), 16 - 10 * np.log2(3)),
    ],
)
def test_lkurtosis_of_the_normal_exponential_and_gumbel(name, t_3, tau_4):
    assert growth.lkurtosis(name, t_3) == pytest.approx(tau_4, abs=1e-7)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8])
def test_correlation_is_recovered_from_partly_shared_years(correlation):
    records = invented(3, years=1500, correlation=correlation)
    staggered = [(r.years[60 * i :], r.values[60 * i :]) for i, r in enumerate(records)]
    assert mean_correlation(staggered) == pytest.approx(correlation, abs=0.03)
    assert mean_correlation([(r.years + 1500 * i, r.values) for i, r in enumerate(records)]) is None


@hypothesis.settings(max_examples=8)
@given(st.permutations(range(6)), st.integers(0, 99))
def test_the_order_of_sites_changes_nothing(order, seed):
    records = invented(seed, sites=6, years=12, correlation=0.3)
    first = analyse_pool(records, QUICK).to_dict()
    second = analyse_pool([records[i] for i in order], QUICK).to_dict()
    assert second["region"] == first["region"]
    assert second["stations"] == [first["stations"][i] for i in order]


def test_a_change_of_unit_scales_only_that_site():
    records = invented(4)
    scaled = [Record("s0", 1e6 * records[0].values, records[0].years), *records[1:]]
    before, after = analyse_pool(records, QUICK), analyse_pool(scaled, QUICK)
    assert np.array(after.growth_curve) == pytest.approx(np.array(before.growth_curve))
    assert after.sites[0].design_floods[1][1:] == pytest.approx(
        1e6 * np.array(before.sites[0].design_floods[1][1:])
    )


def test_real_differences_between_sites_are_measured():
    scales = np.linspace(0.15, 0.4, 40)
    result = analyse_pool(invented(5, sites=40, years=80, scales=scales), QUICK)
    assert result.heterogeneity.verdict == "definitely heterogeneous"
    lcv = scales * np.sqrt(6) / np.pi * np.log(2)
    assert result.assumptions.t_spread == pytest.approx(lcv.std(ddof=1), rel=0.15)


def test_correlation_widens_the_limits():
    dated = invented(6, sites=20, correlation=0.8)
    undated = [Record(record.station, record.values) for record in dated]
    wide, narrow = (analyse_pool(sites, QUICK) for sites in (dated, undated))
    assert wide.growth_curve[1].estimate == narrow.growth_curve[1].estimate
    assert wide.growth_curve[1].rmse > 1.5 * narrow.growth_curve[1].rmse
    assert "correlation-unknown" in {notice.code for notice in narrow.warnings}


def test_limits_cover_the_true_floods():
    scales, inside = np.linspace(0.22, 0.34, 8), []
    for seed in range(60):
        settings = PoolSettings("gev", (100,), simulations=200, seed=seed)
        result = analyse_pool(invented(seed, correlation=0.4, scales=scales), settings)
        for site, truth in zip(result.sites, 1 + scales * standard_gumbel(0.99), strict=True):
            inside.append(site.design_floods[0].lower < truth < site.design_floods[0].upper)
    assert np.mean(inside) == pytest.approx(0.9, abs=0.07)


@pytest.mark.parametrize("name", growth.DISTRIBUTIONS)
def test_every_family_gives_rising_floods_inside_limits(name):
    result = analyse_pool(invented(7), PoolSettings(name, (2, 10, 100), simulations=200))
    _, estimate, lower, upper, rmse = np.array(result.sites[0].design_floods).T
    assert result.selected.distribution == name
    assert (np.diff(estimate) > 0).all()
    assert ((lower < estimate) & (estimate < upper) & (rmse > 0)).all()


@pytest.mark.filterwarnings("error")
def test_a_region_whose_simulated_lcv_is_often_at_its_ceiling():
    sites = [SiteSummary(name, 20, 10, 0.99, 0.0, 0.15) for name in "ab"]
    result = analyse_pool(sites, QUICK)
    assert np.isfinite(result.heterogeneity.h).all()
    assert 0 < result.growth_curve[1].lower < result.growth_curve[1].upper


def test_limits_hold_an_estimate_that_short_skewed_records_bias():
    sites = [SiteSummary(f"s{i}", 6, 10, 0.5 + i / 1000, 0.6, 0.45) for i in range(30)]
    result = analyse_pool(sites, PoolSettings("gev", (2, 5, 100, 1000), simulations=200))
    for floods in (result.growth_curve, result.sites[0].design_floods):
        assert all(flood.lower <= flood.estimate <= flood.upper for flood in floods)
    assert "estimate-outside-limits" in {notice.code for notice in result.warnings}


def test_ratios_and_their_scatter_by_hand():
    sites = [SiteSummary("a", 10, 1, 0.2, 0.1, 0.10), SiteSummary("b", 30, 1, 0.24, 0.13, 0.14)]
    result = analyse_pool(sites, QUICK)
    assert (result.lmoments["t"], result.lmoments["t_3"]) == pytest.approx((0.23, 0.1225))
    # With weights w and 1 − w, a gap d gives V1 = d√(w(1 − w)), and V2 or V3 = 2dw(1 − w).
    expected = 0.04 * np.sqrt(3 / 16), 0.05 * 3 / 8, 0.05 * 3 / 8
    assert result.heterogeneity.observed == pytest.approx(expected)
    wider = analyse_pool([sites[0], SiteSummary("b", 30, 1, 0.24, 0.13, 0.10)], QUICK)
    assert wider.heterogeneity.observed[1:] == pytest.approx((0.05 * 3 / 8, 0.03 * 3 / 8))


def test_z_allows_for_the_bias_of_lkurtosis_in_short_records():
    """Sample L-kurtosis runs low here, so a family whose own equals it has too little."""
    t_3 = 0.45
    sites = [
        SiteSummary(str(i), 10, 1, 0.3, t_3, float(growth.lkurtosis("gev", t_3))) for i in range(40)
    ]
    curve = growth.growth_curve("gev", np.array([0.3, t_3]))
    samples = curve.ppf(np.random.default_rng(1).random((20000, 10)))
    ratios = lmoment_ratios(np.sort(samples), 4)[3]
    expected = (ratios.mean() - sites[0].t_4) / (ratios.std() / np.sqrt(40))
    result = analyse_pool(sites, PoolSettings("gev", (100,), simulations=500))
    assert expected < -1 and result.selected.z == pytest.approx(expected, rel=0.2)


def test_in_a_large_region_a_sites_limits_are_those_of_its_mean():
    """There the growth curve is all but exact, and the mean of a short record is skewed."""
    shape = {"t": 0.4, "t_3": 1 / 3, "t_4": 1 / 6}  # an exponential, from 0.2 with mean 1
    sites = [SiteSummary(str(i), 400, 1, **shape) for i in range(10)]
    short = SiteSummary("short", 5, 1, **shape)
    flood = analyse_pool([short, *sites], PoolSettings("pe3", (5,))).sites[0].design_floods[0]
    means = 0.2 + 0.8 * stats.gamma.ppf([0.95, 0.05], 5) / 5
    assert np.divide(flood[2:4], flood.estimate) == pytest.approx(1 / means, rel=0.05)
