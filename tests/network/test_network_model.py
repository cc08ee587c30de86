"""The mathematics of `network`, against identities, dense algebra and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import expit

from hydrofreq.distributions.lognormal import Lognormal3
from hydrofreq.methods.network.model import places, summaries
from hydrofreq.methods.network.model.copula import _FOLLOWING, _STEPS, Copula
from hydrofreq.methods.network.model.correlation import Correlogram, Wetness
from hydrofreq.methods.network.model.field import Field
from hydrofreq.methods.network.model.floods import FloodRequest, floods_at
from hydrofreq.methods.network.model.kernel import Block, Catchments, Expectation, Kernel, _evidence
from hydrofreq.methods.network.model.loans import Loan, loan_to
from hydrofreq.methods.network.model.network import Network
from hydrofreq.methods.network.model.sites import Sites, repeated_rivers
from hydrofreq.posterior.families import MEMBERS

REQUEST = FloodRequest((2.0, 100.0), 2, 0.9, 1)
PRIOR = np.array([5.0, -0.9, 0.02])


def lognormal_network(seed, gauges=12, years=40, correlation=0.7):
    """Floods whose logarithms have a deviation of 0.5 about the medians, which are returned too."""
    random = np.random.default_rng(seed)
    area = np.exp(random.normal(5, 1, gauges))
    medians = area**0.75 * np.exp(random.normal(0, 0.3, gauges))
    scores = correlation**0.5 * random.normal(size=years)
    scores = scores + (1 - correlation) ** 0.5 * random.normal(size=(gauges, years))
    coordinates = random.uniform(40, 41, (gauges, 2))
    flows = medians[:, None] * np.exp(0.5 * scores)
    return Sites(
        flows, np.ones(gauges, bool), coordinates, area[:, None], np.array([True])
    ), medians


def answer(sites, row):
    return floods_at([loan_to(Network(sites, sites.can_lend), row)], REQUEST)[0]


def catchments(random, count):
    located = places.on_globe(*random.uniform(40, 42, (2, count)))
    return Catchments(located, random.normal(size=(count, 2)))


def test_a_degree_of_latitude_is_111_km_and_the_date_line_is_no_barrier():
    located = places.on_globe(np.array([0, 1, 0, 0, np.nan]), np.array([10, 10, 179.5, -179.5, 3]))
    apart = places.distances(located, located)
    assert [apart[0, 1], apart[2, 3]] == pytest.approx([111.19, 111.19], abs=0.01)
    assert np.isinf(apart[4]).all()


@given(st.integers(0, 1000), st.integers(3, 12), st.floats(0, 1))
def test_neighbours_are_distinct_and_never_the_site_itself(seed, count, blank):
    random = np.random.default_rng(seed)
    located = places.on_globe(*random.integers(0, 3, (2, count)).astype(float))
    located[random.random(count) < blank] = np.nan
    rows = np.arange(count)
    found = places.nearest(located, located, rows, count - 1, random.permutation(count))
    assert (np.sort(np.c_[found, rows]) == rows).all()


@pytest.mark.parametrize("member", MEMBERS.values(), ids=MEMBERS)
def test_a_long_sample_has_the_summaries_of_its_curve(member):
    curve = summaries.curves_of(member, PRIOR)
    sample = curve.isf((np.arange(200_000) + 0.5) / 200_000)
    found = summaries.of_records(np.maximum(sample, 1e-9)[None])[0]
    assert found == pytest.approx(PRIOR, abs=0.01)


@pytest.mark.parametrize("member", MEMBERS.values(), ids=MEMBERS)
def test_the_jacobian_of_the_summaries_is_their_numerical_one(member):
    step = 0.02
    points = np.array([2.0, -0.5, 0.2]) + step * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
    curves = member.model.curve.of(points[:, 0], np.exp(points[:, 1]), points[:, 2])
    found, log_jacobian = summaries.of_curves(member, curves, np.zeros(1))
    slopes = (np.array(found)[:, 1:4] - np.array(found)[:, 4:]) / (2 * step)
    assert np.log(abs(np.linalg.det(slopes))) == pytest.approx(log_jacobian[0], abs=0.02)


def test_the_gradient_of_the_evidence_is_its_numerical_one():
    random = np.random.default_rng(1)
    block = Block(catchments(random, 15), random.normal(size=15), 0.1 * np.eye(15))
    apart = places.distances(block.catchments.places, block.catchments.places)
    logs, shrunk = np.log([0.1, 0.3, 0.2, 0.1, 50, 200, 1.5, 3]), np.array([True, False])

    def evidence(logs):
        return _evidence(Kernel.from_logs(logs), block, apart, shrunk)

    numerical = [(evidence(logs + h)[0] - evidence(logs - h)[0]) / 2e-5 for h in 1e-5 * np.eye(8)]
    assert evidence(logs)[1] == pytest.approx(numerical, abs=1e-5)


def test_a_small_field_is_the_dense_gaussian_process_with_each_gauge_left_out():
    """Rasmussen and Williams (2006), equation 5.12."""
    random, count = np.random.default_rng(2), 20
    gauges, values, rows = catchments(random, count), random.normal(size=count), np.arange(count)
    kernel = Kernel(0.1, 0.3, 0.2, 0.1, 50, 200, np.array([1.5, 3]))
    expected, noise = Expectation(0.0, 2.0, 0.5, 0.3, 0.0), 0.05
    field = Field.learn(
        gauges, values, lambda _: noise * np.eye(count), [rows], expected, np.zeros(2), kernel
    )
    others = np.array([np.delete(rows, row) for row in rows])
    found = field.predict(gauges, rows, others, noise * np.eye(count - 1))
    dense = kernel.between(gauges, gauges) + 4 + 0.1 * gauges.descriptors @ gauges.descriptors.T
    inverse = np.linalg.inv(dense + (kernel.nugget + noise) * np.eye(count))
    assert found.mean == pytest.approx(values - inverse @ values / np.diag(inverse), abs=1e-4)
    assert found.variance + noise == pytest.approx(1 / np.diag(inverse), abs=1e-4)
    assert (found.weights * values[others]).sum(axis=1) == pytest.approx(found.mean, abs=1e-4)


def test_the_correlogram_is_recovered():
    distance = np.linspace(5, 900, 400)
    truth = Correlogram(0.8, 0.1, 100.0, 0.1)
    found = Correlogram.fitted(distance, truth(distance), np.full(400, 40))
    assert found(distance) == pytest.approx(truth(distance), abs=0.03)


def test_the_copula_is_a_mixture_of_normal_densities():
    random, rho, lent = np.random.default_rng(3), 0.7, 30.0
    signal, values = random.normal(size=6), random.random(6)
    copula = Copula([Wetness(rho * signal, np.full(6, rho**2), lent, np.ones(1))])
    curves = Lognormal3.of([[0.4, 0.5, 0.7]], [[0.3, 0.4, 0.5]], [[0.1, 0.3, 0.2]])
    found = copula.log_density(curves, values[None], np.array([0]))[0]
    scores = stats.norm.ppf(curves.cdf(values[:, None])).T
    errors = np.array([np.ones(6), signal / 2**0.5, (signal**2 - 1) / 6**0.5])
    total = 0
    for step, following in zip(_STEPS, np.tanh(np.arctanh(rho) + _FOLLOWING), strict=True):
        spread = (1 - following**2) * np.eye(6) + following**2 / lent * errors.T @ errors
        total += stats.norm.pdf(step) * stats.multivariate_normal(following * signal, spread).pdf(
            scores
        )
    wanted = np.log(total) - stats.norm.logpdf(scores).sum(axis=1)
    assert found - found[0] == pytest.approx(wanted - wanted[0], abs=0.03)


def test_with_no_record_the_median_has_the_priors_own_limits():
    (found,) = floods_at(
        [Loan(np.empty(0), None, PRIOR, np.array([0.5, 0.2, 0.05]), 8, 0, 0, 0)], REQUEST
    )
    limits = np.exp(stats.t(8, PRIOR[0], 0.5).interval(0.9))
    assert found.estimate[0] == pytest.approx(np.exp(PRIOR[0]), rel=0.01)
    assert [found.lower[0], found.upper[0]] == pytest.approx(limits, rel=0.02)


@pytest.mark.parametrize("years", [3, 7])
def test_the_posterior_is_that_of_plain_monte_carlo(years):
    """Records under five years take one sampler, and longer ones another."""
    flows = np.array([95.0, 130, 160, 190, 240, 300, 410])[:years]
    scale, random = np.array([0.4, 0.25, 0.06]), np.random.default_rng(4)
    draws = PRIOR[:, None] + scale[:, None] * random.standard_t(8, (3, 40_000))
    draws = draws[:, np.abs(draws[2] + 0.8 * expit(draws[1]) - 0.285) < 0.6]
    floods, weights = [], []
    for member in MEMBERS.values():
        curves = summaries.curves_of(member, draws)
        terms = curves.pdf(flows[:, None])
        if years > 4:
            terms[0] = curves.cdf(flows[1])  # as in `fit`, the smallest tenth is censored
        floods.append(curves.isf(0.01))
        weights.append(np.nan_to_num(terms.prod(axis=0)))
    order = np.argsort(np.hstack(floods))
    below = np.hstack(weights)[order].cumsum()
    wanted = np.interp([0.05, 0.95], below / below[-1], np.hstack(floods)[order])
    (found,) = floods_at([Loan(flows, None, PRIOR, scale, 8, years, 0, years)], REQUEST)
    assert [found.lower[1], found.upper[1]] == pytest.approx(wanted, rel=0.025)


def test_a_record_of_dry_years_is_raised_by_its_neighbours():
    sites, _ = lognormal_network(5, correlation=0.9)
    driest = np.argsort(np.log(sites.flows[1:]).mean(axis=0))[:20:2]
    flows = sites.flows.copy()
    flows[0, np.setdiff1d(np.arange(40), driest)] = np.nan
    whole, short = np.median(sites.flows[0]), np.nanmedian(flows[0])
    found = answer(replace(sites, flows=flows), 0)
    assert short < 0.8 * whole
    assert abs(np.log(found.estimate[0] / whole)) < 0.5 * np.log(whole / short)
    assert found.lower[0] < whole < found.upper[0]


def test_a_gauge_in_another_unit_does_not_spoil_its_neighbours():
    sites, _ = lognormal_network(6)
    flows = sites.flows.copy()
    flows[0] = np.nan
    before = answer(replace(sites, flows=flows), 0).estimate
    flows[1] *= 35.3
    assert answer(replace(sites, flows=flows), 0).estimate == pytest.approx(before, rel=0.15)


def test_a_blank_area_widens_the_limits_of_an_ungauged_site():
    sites, _ = lognormal_network(7)
    sites.flows[0] = np.nan
    known = answer(sites, 0)
    sites.descriptors[0] = np.nan
    blank = answer(sites, 0)
    assert blank.upper[0] / blank.lower[0] > 2 * known.upper[0] / known.lower[0]


def test_a_repeated_river_is_found_in_any_unit_and_close_neighbours_are_not():
    sites, _ = lognormal_network(8, correlation=0.98)
    assert repeated_rivers(sites) == {}
    sites.flows[3], sites.flows[7] = sites.flows[5], np.round(sites.flows[2] * 35.315)
    sites.flows[3, :25], sites.flows[7, -4:] = np.nan, np.nan
    assert repeated_rivers(sites) == {3: 5, 7: 2}


def test_a_network_of_several_blocks_predicts_as_well_as_its_scatter_allows():
    sites, medians = lognormal_network(9, gauges=270, correlation=0.3)
    network = Network(sites, sites.can_lend)
    errors = network.means[:, 0] - np.log(medians)
    assert errors.std() == pytest.approx(0.3, abs=0.04)
    assert network.departures[:, 0].std() == pytest.approx(1, abs=0.1)
