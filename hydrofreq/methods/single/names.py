"""What fits, their limits and their priors are called, on the screen and in a report."""

from collections.abc import Iterator

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import say
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.methods.single.options import AVERAGE
from hydrofreq.methods.single.result import Fit
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.render.tables import describe_interval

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
    shapes = {"t3": say("L-skewness"), "skew": say("skew"), "shape": say("shape")}
    given = [
        (title, settings.shape_prior) for name, title in shapes.items() if name in fit.parameters
    ]
    for what, prior in [
        *given,
        *(
            (say("{period}-year value", period=number(one.return_period)), one)
            for one in settings.flood_priors
        ),
    ]:
        if prior:
            yield say(
                "Prior on the {what}: normal, with mean {mean} and standard deviation {sd}.",
                what=what,
                mean=number(prior.mean, 8),
                sd=number(prior.sd, 8),
            )
