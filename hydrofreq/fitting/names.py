"""What fits, their limits and their priors are called, on the screen and in a report."""

from collections.abc import Iterator

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.posterior.priors import FloodPrior, ShapePrior
from hydrofreq.render.tables import PARAMETER_TITLES, describe_interval

RULE_TITLES = {
    "se": say("standard error of fit"),
    "aicc": say("AICc"),
    "ad": say("Anderson-Darling A2"),
}
_JOINT_MODELS = {
    "bev11": say("bivariate Gumbel"),
    "bev12": say("bivariate Gumbel and GEV"),
    "bev22": say("bivariate GEV"),
}
_PARAMETERS = {
    **PARAMETER_TITLES,
    "meanlog": say("mean of logarithms"),
    "sdlog": say("standard deviation of logarithms"),
    "reference": say("reference value"),
    "weight": say("weight"),
    "l1": say("mean"),
    "l2": say("L-scale"),
    "t3": say("L-skewness"),
    "w_gev": say("weight of GEV"),
    "w_glo": say("weight of GLO"),
    "w_ln3": say("weight of LN3"),
    "p_zero": say("share of zeros"),
}


def describe_parameters(fit: Fit, digits: int) -> str:
    """In words, for a report."""
    parts = joined(
        say(
            "{name} {value}",
            name=_PARAMETERS.get(name, name),
            value=number(value, 3 if abs(value) < 1 else digits),
        )
        for name, value in fit.parameters.items()
    )
    return say("of log₁₀: {parts}", parts=parts) if fit.distribution == "lp3" else parts


def describe_fit(fit: Fit) -> str:
    if fit.distribution == AVERAGE:
        return say("average of GEV, GLO and LN3")
    family = FAMILIES.get(fit.distribution)
    return say(
        "{family} by {method}",
        family=family.title if family else _JOINT_MODELS.get(fit.distribution, fit.distribution),
        method=METHOD_TITLES.get(fit.method, fit.method),
    )


def describe_limits(fit: Fit) -> Iterator[str]:
    """What the columns beside the estimate mean."""
    if fit.interval and fit.distribution == AVERAGE:
        level = percent(fit.interval.level)
        yield say("{level} limits; they cover the choice among the three families.", level=level)
    elif fit.interval:
        yield describe_interval(fit.interval)
    if fit.diagnostics:
        yield say(
            "Expected probability: the value that has this annual chance once the uncertainty of "
            "the curve itself is counted."
        )


def describe_priors(fit: Fit, settings: FitSettings) -> Iterator[str]:
    """The priors that the user gave."""
    if fit.diagnostics is None:
        return
    given: list[tuple[str, ShapePrior | FloodPrior]] = [
        (_PARAMETERS[name], settings.shape_prior)
        for name in ("t3", "skew", "shape")
        if settings.shape_prior and name in fit.parameters
    ]
    for flood in settings.flood_priors:
        given.append((say("{period}-year value", period=number(flood.return_period)), flood))
    for what, prior in given:
        yield say(
            "Prior on the {what}: normal, with mean {mean} and standard deviation {sd}.",
            what=what,
            mean=number(prior.mean, 8),
            sd=number(prior.sd, 8),
        )
