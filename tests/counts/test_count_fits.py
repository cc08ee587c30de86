"""Tables 5 to 8 are those of Escalante (2017)."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from hydrofreq import fit_counts
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.distributions.counts.families import FAMILIES, count_distribution
from hydrofreq.methods.counts.model.table import chi_square

TOWERS = dict(enumerate([182, 41, 16, 3, 1, 1], start=1))
CLAIMS = dict(enumerate([370412, 46545, 3935, 317, 28, 3]))
KICKS = dict(enumerate([109, 65, 22, 3, 1]))
HURRICANES = dict(enumerate([5, 11, 14, 7, 2, 5, 3]))


def opened(table):
    return {f"{k}+" if k == max(table) else k: n for k, n in table.items()}


def fit(counts, name, method="ml", **options):
    return fit_counts(counts, dist=name, method=method, **options).fits[0]


# The paper estimates with the last class exact; its ln L and p take it as open, and pool nothing.
# Table 6's ETNB is the moment fit. Table 8's negative-binomial column is misprinted.
# fmt: off
PRINTED = [
    (TOWERS, "zt-geometric", "ml", [0.3730], [177.72, 48.28, 13.11, 3.56, 0.97, 0.36], -195.6195, 0.5478),  # noqa: E501
    (TOWERS, "logarithmic", "ml", [0.8288], [183.18, 41.51, 12.54, 4.26, 1.55, 0.96], -195.0311, 0.8195),  # noqa: E501
    (CLAIMS, "zm-etnb", "mom", [1.1310, 0.0860, 0.8793], [370412, 46547.79, 3926.84, 324.49, 26.53, 2.35], -171133.0, 0.7985),  # noqa: E501
    (CLAIMS, "zm-geometric", "ml", [0.0918, 0.8793], [370412, 46555.16, 3913.64, 329, 27.66, 2.54], -171133.1, 0.8872),  # noqa: E501
    (KICKS, "zm-poisson", "ml", [0.6181, 0.545], [109, 65.76, 20.32, 4.19, 0.74], -205.9738, 0.7483),  # noqa: E501
    (KICKS, "poisson", "ml", [0.61], [108.67, 66.29, 20.22, 4.11, 0.71], -205.9796, 0.8964),
    (HURRICANES, "poisson", "ml", [2.3617], [4.43, 10.46, 12.36, 9.73, 5.74, 2.71, 1.57], -86.7285, 0.2391),  # noqa: E501
    (HURRICANES, "negative-binomial", "ml", [11.5516, 0.2044], [5.48, 10.75, 11.45], -85.9068, 0.2894),  # noqa: E501
]
# fmt: on


@pytest.mark.parametrize(("table", "name", "method", "values", "due", "log_l", "p"), PRINTED)
def test_the_papers_examples(table, name, method, values, due, log_l, p):
    found, first = fit(table, name, method), min(table)
    assert list(found.parameters.values()) == pytest.approx(values, abs=1e-4)
    assert found.expected[first : first + len(due)] == pytest.approx(due, abs=0.006)
    tally = fit_counts(opened(table), dist="poisson", method="mom").tally
    last_digit = 0.05 if table is CLAIMS else 1e-4
    assert tally.log_likelihood(found.curve) == pytest.approx(log_l, abs=last_digit)
    unpooled = chi_square(tally.frequencies, found.expected, len(values), least=0)
    # Every printed p is that of a statistic with two decimals, so it is those that can be compared.
    printed = stats.chi2.isf(p, unpooled.degrees_of_freedom)
    assert printed == pytest.approx(round(printed, 2), abs=5e-4)
    assert unpooled.statistic == pytest.approx(printed, abs=0.01)


def test_a_class_is_open_only_where_it_is_written_so():
    assert fit(KICKS, "poisson").log_likelihood == pytest.approx(-206.1067, abs=1e-4)
    assert fit(opened(KICKS), "poisson", "mom").log_likelihood == pytest.approx(-205.9796, abs=1e-4)


def test_etnb_by_likelihood_on_table_6():
    found = fit(CLAIMS, "zm-etnb").parameters
    assert (found["r"], found["beta"]) == pytest.approx((1.1544, 0.0850), abs=1e-4)


def test_open_likelihood_is_maximised():
    seen = np.array(list(HURRICANES.values()))

    def loss(point):
        peer = stats.nbinom(np.exp(point[0]), 1 / (1 + np.exp(point[1])))
        return -seen @ np.r_[peer.logpmf(np.arange(6)), peer.logsf(5)]

    best = optimize.minimize(loss, [2, -1], method="Nelder-Mead", tol=1e-9)
    found = fit(opened(HURRICANES), "negative-binomial")
    assert list(found.parameters.values()) == pytest.approx(np.exp(best.x), rel=1e-4)
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-8)


@pytest.mark.parametrize("method", ["mom", "ml"])
@pytest.mark.parametrize(("name", "r"), [*((name, 1.7) for name in FAMILIES), ("etnb", -0.6)])
def test_exact_frequencies_give_back_the_parameters(name, r, method):
    values = {"lambda": 2.4, "q": 0.35, "m": 30, "r": r, "beta": 1.3, "p0": 0.3}
    truth = {key: values[key] for key in FAMILIES[name].parameters}
    frequencies = np.round(1e10 * count_distribution(name, **truth).pmf(np.arange(80)))
    found = fit(dict(enumerate(frequencies)), name, method)
    assert found.parameters == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_unknown_m_is_the_best_of_all_whole_numbers(seed):
    counts = np.random.default_rng(seed).binomial(12, 0.5, 40)
    m = np.arange(counts.max(), 500)[:, None]
    heights = stats.binom.logpmf(counts, m, counts.mean() / m).sum(axis=1)
    found = fit(counts, "binomial")
    assert found.parameters["m"] == m[heights.argmax(), 0]
    assert found.aic == pytest.approx(4 - 2 * heights.max())


def test_known_m_is_not_counted_as_a_parameter():
    found = fit(HURRICANES, "binomial", trials=12)
    assert found.parameters == pytest.approx({"q": 111 / 47 / 12, "m": 12})
    assert found.aic == pytest.approx(2 - 2 * found.log_likelihood)


def test_sparse_classes_are_pooled():
    found = fit(KICKS, "poisson")
    due = 200 * np.r_[stats.poisson.pmf([0, 1, 2], 0.61), stats.poisson.sf(2, 0.61)]
    assert found.test.degrees_of_freedom == 2
    assert found.p_value == pytest.approx(stats.chisquare([109, 65, 22, 4], due, ddof=1).pvalue)


@pytest.mark.parametrize("method", ["mom", "ml"])
@pytest.mark.parametrize(
    ("counts", "name", "words"),
    [
        ([2, 3, 2, 3, 2, 1], "negative-binomial", "not over-dispersed"),
        ([2, 3, 2, 3, 2, 1], "etnb", "not over-dispersed"),
        ({0: 3, 2: 3}, "negative-binomial", "not over-dispersed"),
        ({0: 3, 2: 3}, "binomial", "not under-dispersed"),
        (HURRICANES, "logarithmic", "zero is not allowed"),
        ({0: 4, 1: 5}, "zm-poisson", "no count is above 1"),
        ([3] * 6, "binomial", "every count is 3"),
        ({0: 4, "3+": 5}, "zm-geometric", "open class"),
        ({0: 4, "1+": 5}, "negative-binomial", "too few classes"),
    ],
)
def test_a_family_that_does_not_apply_says_why(counts, name, words, method):
    entry = fit(counts, name, method).to_dict()
    assert set(entry) == {"distribution", "method", "status", "reason"}
    assert words in entry["reason"]


@settings(max_examples=12)
@given(st.lists(st.integers(0, 12), min_size=5, max_size=40).filter(any))
def test_likelihood_fits_are_never_below_moment_fits_or_nested_families(counts):
    result = fit_counts(counts)
    json.dumps(result.to_dict(), allow_nan=False)
    heights = {f.name: f.log_likelihood for f in result.fits if f.reason is None}
    pairs = [(f"{name} ml", f"{name} mom") for name in FAMILIES]
    pairs += [("negative-binomial ml", "geometric ml"), ("zm-etnb ml", "zm-logarithmic ml")]
    pairs += [("binomial ml", "poisson ml"), ("zm-poisson ml", "poisson ml")]
    for wider, narrower in pairs:
        if wider in heights and narrower in heights:
            assert heights[wider] >= heights[narrower] - 1e-7
    for found in result.fits:
        assert found.reason or found.expected.sum() == pytest.approx(len(counts))


@pytest.mark.parametrize(
    ("counts", "options", "error", "words"),
    [
        ([1, 2, 2.5, 1, 0], {}, InputError, r"counts\[2\]: 2.5"),
        ([1, 2, None, 1, 0], {}, InputError, "None is not a count"),
        (np.ones((5, 2)), {}, InputError, "one count for each year"),
        (7, {}, InputError, "one count for each year"),
        ([0] * 9, {}, InputError, "all 9 counts are 0"),
        ([], {}, InputError, "only 0 counts"),
        ({0: 5, "1+": 3, 2: 1}, {}, InputError, "only the last may be open"),
        (KICKS, {"trials": 3}, InputError, "`trials=4` or more"),
        (KICKS, {"trials": 9, "dist": "poisson"}, OptionError, "dist='binomial'"),
        (KICKS, {"method": "lmom"}, OptionError, "choose from mom, ml|Choose from mom, ml"),
    ],
)
def test_bad_input_is_named(counts, options, error, words):
    with pytest.raises(error, match=words):
        fit_counts(counts, **options)
