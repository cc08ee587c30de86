"""What fits and selection rules are called, on the screen and in a report."""

from hydrofreq.core.messages import say
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.methods.single.options import AVERAGE
from hydrofreq.methods.single.result import Fit

RULE_TITLES = {
    "se": say("standard error of fit"),
    "aicc": say("AICc"),
    "ad": say("Anderson-Darling A2"),
}


def describe_fit(fit: Fit) -> str:
    if fit.distribution == AVERAGE:
        return say("average of GEV, GLO and LN3")
    family = FAMILIES.get(fit.distribution)
    return say(
        "{family} by {method}",
        family=family.title if family else fit.distribution.upper(),
        method=METHOD_TITLES.get(fit.method, fit.method),
    )
