"""Every family, by name. Options, help and the contract tests all read this."""

import difflib
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.distributions import (
    exponential,
    gamma,
    gev,
    gumbel,
    kappa,
    logistic,
    lognormal,
    low_flow,
    normal,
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
from hydrofreq.distributions.names import EVERYDAY_SPELLINGS, spelling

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
        normal.NORMAL,
        exponential.EXPONENTIAL,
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
    "mom": say("moments"),
    "ml": say("maximum likelihood"),
    "pome": say("maximum entropy"),
    "lmom": say("L-moments"),
    "gml": say("generalised maximum likelihood"),
    "bayes": say("Bayesian inference"),
    "ls": say("least squares"),
    "tail-ls": say("the tail criterion"),
    "incomplete-means": say("incomplete means"),
    "mixed-mom": say("mixed moments"),
    "letter-values": say("letter values"),
    "log-mom": say("moments of logarithms"),
    "log-ls": say("least squares on logarithms"),
    "variance": say("mean, Gini index and variance"),
    "median": say("mean, Gini index and median"),
    "log-mean": say("mean, Gini index and mean logarithm"),
    "log-variance": say("mean, Gini index and variance of logarithms"),
}


def family_named(name: str) -> Family:
    """A family by its own name or an everyday one, in English or Spanish and in any case."""
    if name in FAMILIES:
        return FAMILIES[name]
    spellings = {spelling(own): own for own in FAMILIES} | EVERYDAY_SPELLINGS
    if (typed := spelling(str(name))) in spellings:
        return FAMILIES[spellings[typed]]
    names = ", ".join(FAMILIES)
    if near := difflib.get_close_matches(typed, spellings, 1):
        raise OptionError(
            say(
                "there is no distribution {name!r}; did you mean {near}? Choose from {names}",
                name=name,
                near=spellings[near[0]],
                names=names,
            )
        )
    raise OptionError(
        say("there is no distribution {name!r}; choose from {names}", name=name, names=names)
    )


def curve_named(name: str, parameters: Mapping[str, float]) -> Distribution:
    """One curve of a family, from parameters that a user gave."""
    family = low_flow.LOW_FLOW_AVERAGE
    curve_type = family.curve if name == family.name else family_named(name).curve
    given = ", ".join(f"{key}={value}" for key, value in parameters.items()) or say("none")
    try:
        curve = curve_type(**{key: np.float64(value) for key, value in parameters.items()})
    except (TypeError, ValueError):
        wanted = ", ".join(field.name for field in fields(curve_type))
        raise OptionError(
            say(
                "{name} takes the parameters {wanted}; given: {given}",
                name=name,
                wanted=wanted,
                given=given,
            )
        ) from None
    if not (np.isfinite(list(curve.parameters().values())).all() and curve.is_valid()):
        raise OptionError(
            say("{given} is outside the range of {name}'s parameters", given=given, name=name)
        )
    return curve
