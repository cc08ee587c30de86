"""The 14 families of Escalante (2017), Table 3, with their parameters as named there."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import check_choice
from hydrofreq.distributions.counts.distribution import CountDistribution
from hydrofreq.distributions.counts.series import Binomial, NegativeBinomial, Poisson, PowerSeries

_PARAMETERS = {
    "poisson": ("lambda",),
    "binomial": ("q", "m"),
    "negative-binomial": ("r", "beta"),
    "geometric": ("beta",),
    "logarithmic": ("beta",),
}
_TITLES = {
    "poisson": say("Poisson"),
    "binomial": say("binomial"),
    "negative-binomial": say("negative binomial"),
    "geometric": say("geometric"),
    "logarithmic": say("logarithmic"),
}
_FIXED_R = {"geometric": 1.0, "logarithmic": 0.0}
_LARGEST = 1e12


@dataclass(frozen=True)
class CountFamily:
    """`zero` says whether the chance of zero is the series' own, nothing, or the parameter p0."""

    name: str
    kind: str
    zero: Literal["plain", "truncated", "modified"]

    @property
    def parameters(self) -> tuple[str, ...]:
        own = _PARAMETERS[self.kind]
        return (*own, "p0") if self.zero == "modified" else own

    @property
    def title(self) -> str:
        if self.zero == "modified":
            return say("zero-modified {family}", family=_TITLES[self.kind])
        if self.zero == "truncated" and self.kind != "logarithmic":
            return say("zero-truncated {family}", family=_TITLES[self.kind])
        return _TITLES[self.kind]

    @property
    def least_r(self) -> float:
        return 0.0 if self.zero == "plain" else -1.0

    def at(self, values: dict[str, float]) -> CountDistribution:
        """The member with these parameters, which are not checked."""
        series: PowerSeries
        if self.kind == "poisson":
            series = Poisson(values["lambda"])
        elif self.kind == "binomial":
            series = Binomial(values["q"], int(values["m"]))
        else:
            series = NegativeBinomial(values.get("r", _FIXED_R.get(self.kind, 0)), values["beta"])
        log_p0 = math.log(values["p0"]) if values.get("p0") else -math.inf
        return CountDistribution(
            self.name,
            {name: values[name] for name in self.parameters},
            series,
            series.log_p0 if self.zero == "plain" else log_p0,
        )


FAMILIES = {
    family.name: family
    for family in (
        CountFamily("poisson", "poisson", "plain"),
        CountFamily("zt-poisson", "poisson", "truncated"),
        CountFamily("zm-poisson", "poisson", "modified"),
        CountFamily("binomial", "binomial", "plain"),
        CountFamily("zt-binomial", "binomial", "truncated"),
        CountFamily("zm-binomial", "binomial", "modified"),
        CountFamily("negative-binomial", "negative-binomial", "plain"),
        CountFamily("etnb", "negative-binomial", "truncated"),
        CountFamily("zm-etnb", "negative-binomial", "modified"),
        CountFamily("geometric", "geometric", "plain"),
        CountFamily("zt-geometric", "geometric", "truncated"),
        CountFamily("zm-geometric", "geometric", "modified"),
        CountFamily("logarithmic", "logarithmic", "truncated"),
        CountFamily("zm-logarithmic", "logarithmic", "modified"),
    )
}


def count_distribution(name: str, **parameters: float) -> CountDistribution:
    """A distribution of class (a, b), such as `count_distribution("poisson", lam=2.4)`.

    The parameters are `lambda` (or `lam`), `q` and `m`, `r` and `beta`, and `p0` for zm- forms.

    >>> import hydrofreq
    >>> round(float(hydrofreq.count_distribution("poisson", lam=2).pmf(0)), 3)
    0.135
    """
    check_choice(say("distribution"), str(name), FAMILIES)
    family = FAMILIES[name]
    given = ["lambda" if key == "lam" else key for key in parameters]
    if sorted(given) != sorted(family.parameters):
        raise OptionError(
            say(
                "{name} takes {wanted}, and was given {given}",
                name=name,
                wanted=", ".join(family.parameters),
                given=", ".join(parameters) or say("nothing"),
            )
        )
    pairs = zip(given, parameters.values(), strict=True)
    return family.at({key: _checked(family, key, value) for key, value in pairs})


def _checked(family: CountFamily, name: str, value: Any) -> float:
    x = float(value) if isinstance(value, Real) and abs(float(value)) <= _LARGEST else math.nan
    least_r = say("a number above -1, other than 0") if family.least_r else say("a number above 0")
    allowed, wanted = {
        "q": (0 < x < 1, say("a number between 0 and 1")),
        "m": (x >= 1 and x % 1 == 0, say("a whole number from 1 up")),
        "p0": (0 <= x < 1, say("a number from 0 to below 1")),
        "r": (x > family.least_r and x != 0, least_r),
    }.get(name, (x > 0, say("a number above 0, up to {most:g}", most=_LARGEST)))
    if not allowed:
        raise OptionError(
            say(
                "{name} of {family} is {given!r}; give {wanted}",
                name=name,
                family=family.name,
                given=value,
                wanted=wanted,
            )
        )
    return int(x) if name == "m" else x
