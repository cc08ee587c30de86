"""Examples of Australian Rainfall and Runoff (2019, book 3) and of Viglione et al. (2013).

`computed` is an independent importance sampling; `published_flike` is FLIKE's own output.
"""

import json
from dataclasses import replace

import numpy as np
import pytest

import hydrofreq
from hydrofreq.core.record import FloodInterval
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.posterior.inference import family_posterior
from hydrofreq.posterior.priors import FloodPrior, Priors
from hydrofreq.posterior.summaries import limits

OPTIONS = {
    "hunter": {},
    "hunter_history": {"thresholds": [(1820, 1937, 12525)]},
    "hunter_skew_prior": {"shape_prior": (0, 0.3)},
    "wimmera_censored": {"censor_below": 54.4},
}
KEYS = ("at_mean_parameters", "lower5", "upper95")


def case_of(public, name):
    case = json.loads((public / "bayes" / "expected.json").read_text())["cases"][name]
    return case, hydrofreq.read(public / "bayes" / case["file"])


@pytest.mark.parametrize("name", OPTIONS)
def test_flike_examples(public, name):
    case, record = case_of(public, name)
    if "history" in case:
        record = replace(record, intervals=(FloodInterval(1820, 12525, np.inf, historic=True),))
    options = {"dist": case["distribution"], "method": "bayes", **OPTIONS[name]}
    fit = hydrofreq.fit(record, return_periods=[10, 50, 100, 500], **options).selected
    expected = zip(case["computed"]["quantiles"], case["published_flike"], strict=True)
    for flood, (computed, flike) in zip(fit.design_floods, expected, strict=True):
        assert flood[1:] == pytest.approx([computed[key] for key in KEYS], rel=0.015)
        assert flood.predictive == pytest.approx(computed["predictive"], rel=0.015)
        assert flood[1:] == pytest.approx([flike[key] for key in KEYS], rel=0.06)


@pytest.mark.parametrize(
    "name", ["kamp", "kamp_history", "kamp_quantile_prior", "kamp_history_quantile_prior"]
)
def test_kamp_once_the_prior_is_made_flat_in_the_scale(public, name):
    case, record = case_of(public, name)
    ranges = np.array([[-np.inf, 300, 348], [180, 300, 1], [240, 400, 1], [202.5, 337.5, 1]])
    known = Observations(
        np.sort(record.values)[None], *ranges.T[:, None] if "history" in case else ()
    )
    priors = Priors(floods=(FloodPrior(500, 480, 80),) * ("quantile_prior" in case))
    with np.errstate(all="ignore"):
        posterior = family_posterior("gev", known, priors, 1, 1024, 16384)
    weight = posterior.weight * posterior.parts[0].scale
    found = limits(posterior.parts, weight / weight.sum(), np.array([0.01, 0.001]), 0.9)
    expected = [[one[key] for one in case["computed"]["quantiles"]] for key in KEYS[1:]]
    assert posterior.restore(found)[:, 0] == pytest.approx(np.array(expected), rel=0.01)
