"""Every family, by name. Options, help and the contract tests all read this."""

from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from hydrofreq.core.errors import OptionError
from hydrofreq.distributions import (
    gamma,
    gev,
    gumbel,
    kappa,
    logistic,
    lognormal,
    pareto,
    pearson,
    quantile_beta,
    tukey,
    two_population,
    wakeby,
    weibull,
)
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.castillo import bounded, iterated, power
from hydrofreq.distributions.family import Family

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        gumbel.GUMBEL,
        power.CASTILLO,
        gev.GEV_FAMILY,
        logistic.GLO_FAMILY,
        lognormal.LN2,
        lognormal.LN3,
        pearson.PE3,
        pearson.LP3,
        gamma.GAMMA,
        pareto.GPA_FAMILY,
        weibull.WEIBULL,
        kappa.KAPPA,
        wakeby.WAKEBY,
        two_population.MIXTURE,
        two_population.TCEV_FAMILY,
        tukey.TUKEY_GH,
        quantile_beta.QUANTILE_BETA,
        quantile_beta.SHIFTED_QUANTILE_BETA,
        iterated.CASTILLO_V,
        iterated.CASTILLO_V2,
        iterated.CASTILLO_GENERAL,
        bounded.CASTILLO_LOWER,
        bounded.CASTILLO_UPPER,
        bounded.CASTILLO_BOUNDED,
        bounded.CASTILLO_TANGENT,
    )
}

METHOD_TITLES = {
    "mom": "moments",
    "ml": "maximum likelihood",
    "pome": "maximum entropy",
    "lmom": "L-moments",
    "gml": "generalised maximum likelihood",
    "bayes": "Bayesian inference",
    "ls": "least squares",
    "tail-ls": "the tail criterion",
    "incomplete-means": "incomplete means",
    "mixed-mom": "mixed moments",
    "letter-values": "letter values",
    "log-mom": "moments of logarithms",
    "log-ls": "least squares on logarithms",
    "variance": "mean, Gini index and variance",
    "median": "mean, Gini index and median",
    "log-mean": "mean, Gini index and mean logarithm",
    "log-variance": "mean, Gini index and variance of logarithms",
}


def family_named(name: str) -> Family:
    try:
        return FAMILIES[name]
    except KeyError:
        raise OptionError(
            f"there is no distribution {name!r}; choose from {', '.join(FAMILIES)}"
        ) from None


def curve_named(name: str, parameters: Mapping[str, float]) -> Distribution:
    """One curve of a family, from parameters that a user gave."""
    curve_type = family_named(name).curve
    given = ", ".join(f"{key}={value}" for key, value in parameters.items()) or "none"
    try:
        curve = curve_type(**{key: np.float64(value) for key, value in parameters.items()})
    except (TypeError, ValueError):
        wanted = ", ".join(field.name for field in fields(curve_type))
        raise OptionError(f"{name} takes the parameters {wanted}; given: {given}") from None
    if not (np.isfinite(list(curve.parameters().values())).all() and curve.is_valid()):
        raise OptionError(f"{given} is outside the range of {name}'s parameters")
    return curve
