import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special

from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.gumbel import Gumbel, reduced_sf
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, draw_reduced
from hydrofreq.fitting.bivariate.joint import EVENTS, JointDistribution

MARGINS = Gumbel.of(100, 30), GEV.of(500, 200, 0.15)
CASES = [("logistic", 1.0), ("logistic", 2.0), ("logistic", 50.0), ("mixed", 0.7)]


def pair(dependence, m, margins=MARGINS):
    return JointDistribution(margins, DEPENDENCES[dependence], np.array(m))


@pytest.mark.parametrize(("dependence", "m"), CASES)
def test_chances_and_sums_match_counts(dependence, m):
    joint = pair(dependence, m)
    variates = draw_reduced(np.random.default_rng(1), m, 400_000, dependence)
    x, y = (one.isf(reduced_sf(v)) for one, v in zip(MARGINS, variates, strict=True))
    happened = {
        "or": (x > 160) | (y > 900),
        "and": (x > 160) & (y > 900),
        "kendall": joint.chance("or", x, y) < joint.chance("or", 160.0, 900.0),
    }
    for event in EVENTS:
        assert joint.chance(event, 160.0, 900.0) == pytest.approx(happened[event].mean(), rel=0.04)
    aep = np.array([0.9, 0.5, 0.01])
    assert_allclose(joint.sum_isf(aep), np.quantile(x + y, 1 - aep), rtol=0.01)


def test_independent_chances_keep_their_digits():
    joint, flows = pair("logistic", 1.0), [one.isf(1e-9) for one in MARGINS]
    assert joint.chance("and", *flows) == pytest.approx(1e-18, rel=1e-6, abs=0)
    assert joint.chance("or", *flows) == pytest.approx(2e-9, rel=1e-6, abs=0)
    assert joint.chance("kendall", *flows) == pytest.approx(2e-18, rel=1e-6, abs=0)


def test_sum_of_independent_gumbels_has_its_bessel_distribution():
    aep = np.array([0.999, 0.5, 1e-2, 1e-6])
    root = 2 * np.exp(-pair("logistic", 1.0, (Gumbel.of(0, 1),) * 2).sum_isf(aep) / 2)
    assert_allclose(1 - root * special.k1(root), aep, rtol=1e-6)


@pytest.mark.parametrize("event", EVENTS)
@pytest.mark.parametrize(("dependence", "m"), CASES)
def test_most_likely_pairs_lie_on_their_contours(dependence, m, event):
    joint, aep = pair(dependence, m), np.array([0.999, 0.5, 0.01, 1e-9])
    assert_allclose(joint.chance(event, *joint.most_likely(event, aep)), aep, rtol=1e-6)


@pytest.mark.parametrize("event", EVENTS)
def test_most_likely_pair_matches_a_search_on_the_differenced_cdf(event):
    joint = pair("logistic", 2.0)

    def partner(x):
        return optimize.brentq(lambda y: joint.chance(event, x, y) - 0.01, 0, 1e5)

    def minus_density(x):
        corners = joint.chance("or", x + np.array([[-0.1], [0.1]]), partner(x) + np.array([-1, 1]))
        return np.diff(np.diff(corners), axis=0).item()

    x, y = (flow.item() for flow in joint.most_likely(event, np.array([0.01])))
    best = optimize.minimize_scalar(minus_density, bounds=(x - 5, x + 5)).x
    assert [x, y] == pytest.approx([best, partner(best)], rel=1e-4)


def test_a_flow_beyond_a_bound_is_never_exceeded():
    joint = pair("logistic", 2.0, (MARGINS[0], GEV.of(500, 200, -0.25)))
    assert joint.chance("and", 150.0, 2000.0) == 0
    assert joint.chance("or", 150.0, 2000.0) == pytest.approx(MARGINS[0].sf(150))
