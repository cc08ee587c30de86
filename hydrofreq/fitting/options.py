"""The options that choose fits, and those that add knowledge from outside the record."""

from __future__ import annotations

from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, finite_real, several, word
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES, family_named
from hydrofreq.posterior.batch import AVERAGE as AVERAGE
from hydrofreq.posterior.priors import FloodPrior, ShapePrior

BAYES = "bayes"
ONE_RIVER_FLAGS = ("--threshold", "--flood-prior", "--censor-below")
"""Each states a flow, and so can be true of only one station and one duration."""


def _family_name(value: Any) -> str:
    return name if (name := word(value)) in ("all", AVERAGE) else family_named(name).name


def _normal(value: Any, count: int, advice: str) -> list[float]:
    """So many numbers, of which the last is a standard deviation."""
    parts = value.replace(":", ",").split(",") if isinstance(value, str) else several(value)
    if len(parts) != count:
        raise ValueError(advice)
    numbers = [finite_real(part) for part in parts]
    if numbers[-1] <= 0:
        raise ValueError(say("give a standard deviation above zero"))
    return numbers


def _shape_prior(value: Any) -> ShapePrior:
    if isinstance(value, ShapePrior):
        return value
    advice = say("give a mean and a standard deviation, as in 0.1,0.15")
    return ShapePrior(*_normal(value, 2, advice))


def _flood_prior(value: Any) -> FloodPrior:
    if isinstance(value, FloodPrior):
        return value
    advice = say("give a return period, a mean and a standard deviation, as in 500:480,80")
    prior = FloodPrior(*_normal(value, 3, advice))
    if not 1 < prior.return_period <= 1e9:
        raise ValueError(say("give a return period of more than 1 year before the colon"))
    return prior


DIST = Option(
    "--dist",
    f"Distribution, by all its methods; repeatable: {', '.join(FAMILIES)}, all.",
    _family_name,
    metavar="NAME",
    completions=(*FAMILIES, "all"),
    common=True,
    many=True,
    commas=True,
)
METHOD = Option(
    "--method",
    f"Estimator; repeatable: {', '.join(METHOD_TITLES)}.",
    metavar="NAME",
    choices=METHOD_TITLES,
    completions=METHOD_TITLES,
    common=True,
    many=True,
    commas=True,
)
SELECT = Option(
    "--select",
    "Answer with the average of three distributions, or with the best single fit by standard "
    "error, AICc or Anderson-Darling.  [default: average; se if a distribution, a method or a "
    "kind of limits is asked for, and for minima of levels and temperatures]",
    choices=tuple(dict.fromkeys([AVERAGE, *defaults.SELECTION_RULES])),
)
SHAPE_PRIOR = Option(
    "--shape-prior",
    "Normal prior on the shape of a Bayesian fit: the skew of pe3 and lp3, and the L-skewness of "
    "the average.",
    _shape_prior,
    metavar="MEAN,SD",
)
FLOOD_PRIORS = Option(
    "--flood-prior",
    "Normal prior on the T-year flood, such as 500:480,80; repeatable.",
    _flood_prior,
    metavar="T:MEAN,SD",
    many=True,
)
CENSOR_BELOW = Option(
    "--censor-below", "Count floods under Q only as being under it.", finite_real, metavar="Q"
)
