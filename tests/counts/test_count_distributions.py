import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from hydrofreq.core.errors import OptionError
from hydrofreq.distributions.counts.families import FAMILIES, count_distribution

K = np.arange(400)
VALUES = {"lambda": 2.4, "q": 0.35, "m": 9, "r": 1.7, "beta": 1.3, "p0": 0.3}
PEERS = {
    "poisson": stats.poisson(2.4),
    "binomial": stats.binom(9, 0.35),
    "negative-binomial": stats.nbinom(1.7, 1 / 2.3),
    "geometric": stats.nbinom(1, 1 / 2.3),
    "logarithmic": stats.logser(1.3 / 2.3),
}


def member(name, **changes):
    return count_distribution(name, **{k: (VALUES | changes)[k] for k in FAMILIES[name].parameters})


MEMBERS = [*map(member, FAMILIES), member("etnb", r=-0.6), member("zm-etnb", r=-0.3)]
every_member = pytest.mark.parametrize("counts", MEMBERS, ids=lambda counts: counts.name)


def by_convolution(counts, severity, length):
    total, power = np.zeros(length), np.eye(length)[0]
    for chance in counts.pmf(K):
        total += chance * power
        power = np.convolve(power, severity)[:length]
    return total


@pytest.mark.parametrize("name", FAMILIES)
def test_probabilities_are_scipys_with_the_chance_of_zero_changed(name):
    family = FAMILIES[name]
    expected = PEERS[family.kind].pmf(K[:60])
    if family.zero != "plain":
        p0 = 0.3 * (family.zero == "modified")
        expected = np.r_[p0, (1 - p0) * expected[1:] / (1 - expected[0])]
    assert member(name).pmf(K[:60]) == pytest.approx(expected, rel=1e-10, abs=0)


def test_etnb_with_negative_r_follows_table_2():
    k = K[1:50]
    expected = special.binom(k - 1.6, k) * (1.3 / 2.3) ** k / (2.3**-0.6 - 1)
    assert member("etnb", r=-0.6).pmf(k) == pytest.approx(expected, rel=1e-10, abs=0)


@every_member
def test_moments_tails_and_generating_function_are_sums_over_the_probabilities(counts):
    chances = counts.pmf(K)
    assert chances.sum() == pytest.approx(1, abs=1e-12)
    assert counts.mean == pytest.approx(chances @ K)
    assert counts.variance == pytest.approx(chances @ (K - counts.mean) ** 2)
    z = np.array([-1, -0.4, 0, 1e-9, 0.7, 1, 1.1])
    assert counts.pgf(z) == pytest.approx(z[:, None] ** K @ chances, rel=1e-9, abs=1e-15)
    assert counts.pgf(-0.4) == counts.pgf(z)[1]
    for k in (0, 1, 4, 30):
        assert np.exp(counts.log_tail(k)) == pytest.approx(chances[k:].sum(), rel=1e-8, abs=0)
    assert not counts.pmf([-1, 1.5]).any()


@every_member
def test_samples_match_their_probabilities(counts):
    drawn = counts.sample(100_000, seed=3)
    due = len(drawn) * counts.pmf(K)
    seen = np.bincount(drawn, minlength=len(K))
    assert not seen[due == 0].any()
    common = due > 20
    statistic = ((seen - due)[common] ** 2 / due[common]).sum()
    assert stats.chi2.sf(statistic, common.sum()) > 0.001
    assert (counts.sample(50, seed=3) == drawn[:50]).all()


@pytest.mark.parametrize("name", ["poisson", "zt-binomial", "negative-binomial"])
def test_samples_at_a_large_mean(name):
    counts = member(name, **{"lambda": 1e7, "m": 10**6, "r": 5000})
    drawn = counts.sample(20_000, seed=1)
    assert abs(drawn.mean() - counts.mean) < 4 * np.sqrt(counts.variance / len(drawn))
    assert drawn.var() == pytest.approx(counts.variance, rel=0.04)


@every_member
@pytest.mark.parametrize("severity", [[0, 0.5, 0.3, 0.2], [0.25, 0.1, 0, 0.4, 0.25], [1.0]])
def test_recursion_matches_direct_convolution(counts, severity):
    expected = by_convolution(counts, severity, 60)
    assert counts.compound(severity, 60) == pytest.approx(expected, rel=1e-9, abs=1e-30)


@given(
    st.sampled_from(list(FAMILIES)),
    st.lists(st.integers(0, 9), min_size=1, max_size=8).filter(any),
    st.floats(0.01, 0.99),
)
def test_recursion_matches_convolution_for_any_sizes(name, weights, share):
    counts, severity = member(name, q=share, beta=3 * share, m=40), np.array(weights) / sum(weights)
    expected = by_convolution(counts, severity, 120)
    assert counts.compound(severity, 120) == pytest.approx(expected, rel=1e-8, abs=1e-30)


@pytest.mark.parametrize("name", ["poisson", "zm-poisson", "etnb", "zm-binomial"])
def test_total_does_not_underflow_at_a_large_mean(name):
    counts = member(name, **{"lambda": 3000, "r": 2000, "m": 8000})
    total = counts.compound([0.1, 0.6, 0.3], 5000)
    assert total.sum() == pytest.approx(1, abs=1e-9)
    assert total @ np.arange(5000) == pytest.approx(1.2 * counts.mean, rel=1e-9)


def test_poisson_sum_of_logarithmic_sizes_is_negative_binomial():
    """The yearly total of damaged towers in Escalante (2017), 2.7.1."""
    sizes = count_distribution("logarithmic", beta=0.8288)
    total = count_distribution("poisson", lam=82.2).compound(sizes, 300)
    expected = stats.nbinom(82.2 / np.log(1.8288), 1 / 1.8288).pmf(np.arange(300))
    assert total == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: count_distribution("pascal", r=1), "choose from poisson"),
        (lambda: count_distribution("poisson"), "takes lambda"),
        (lambda: count_distribution("poisson", lam=1, **{"lambda": 1}), "takes lambda"),
        (lambda: count_distribution("poisson", lam=float("nan")), "above 0"),
        (lambda: count_distribution("poisson", lam="2"), "above 0"),
        (lambda: member("binomial", m=2.5), "whole number"),
        (lambda: member("binomial", q=1), "between 0 and 1"),
        (lambda: member("negative-binomial", r=-0.5), "above 0"),
        (lambda: member("etnb", r=0), "other than 0"),
        (lambda: member("zm-poisson", p0=1), "below 1"),
        (lambda: member("poisson").sample(-1), "size is -1"),
        (lambda: member("poisson").pgf(-2), "from -1 up"),
        (lambda: member("poisson").compound([0.5, 0.4], 9), "add up to 0.9"),
        (lambda: member("poisson").compound([1.5, -0.5], 9), "none negative"),
        (lambda: member("poisson").compound([0, 1], 0), "length is 0"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(OptionError, match=words):
        call()
