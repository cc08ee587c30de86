"""The options of `grid`, and the one fit that they name."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

from hydrofreq.core import options, shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import (
    Option,
    Settings,
    given_flags,
    option_field,
    options_of,
    refuse,
    switch,
)
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.registry import FAMILIES, family_named
from hydrofreq.fitting.options import AVERAGE, BAYES, DIST, METHOD, SELECT, SHAPE_PRIOR
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals import available_kinds
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.priors import ShapePrior

_OF_FIT = options_of(FitSettings)

READING_FIELDS = (
    "unit",
    "year_start",
    "min_coverage",
    "quantity",
    "durations",
    "season",
    "values",
    "years",
    "exclude",
)
"""The reading options that apply to a grid."""


@dataclass(frozen=True)
class Selection:
    """Which values of a file to analyse, and how to store the result."""

    variable: str | None = option_field(
        Option(
            "--variable",
            "The variable to fit, if the file has several.",
            metavar="NAME",
            common=True,
        )
    )
    dims: tuple[str, ...] = option_field(
        Option(
            "--dim",
            "The dimension of years or times, if it is not plain. Others are pooled with it, as in "
            "time,member.",
            metavar="NAME,...",
            commas=True,
        )
    )
    gis: bool = option_field(
        Option(
            "--gis",
            "Store return_period first, for GDAL and QGIS: a band for each.",
            switch,
            common=True,
        )
    )


def _flow(given: Any) -> float | str:
    """A number, or else a variable's name."""
    try:
        float(given)
    except (TypeError, ValueError):
        if isinstance(given, str) and given.strip():
            return given.strip()
    return options.finite_real(given)


@dataclass(frozen=True)
class GridSettings(Settings):
    """Every cell gets the same fit: the GEV by L-moments, unless another is named."""

    distributions: tuple[str, ...] = option_field(
        DIST,
        help=f"One distribution: {', '.join(FAMILIES)}.  [default: gev]",
        completions=tuple(FAMILIES),
    )
    methods: tuple[str, ...] = option_field(
        METHOD,
        help=f"One estimator: {', '.join(METHOD.choices)}.  [default: lmom; mom for lp3]",
    )
    select: str | None = option_field(
        SELECT, help="Give the average of GEV, GLO and LN3, which is slower.", metavar=AVERAGE
    )
    return_periods: tuple[float, ...] = option_field(shared_options.RETURN_PERIODS)
    level: float = option_field(shared_options.LEVEL)
    interval: str = option_field(shared_options.INTERVAL)
    seed: int = option_field(shared_options.SEED)
    minima: bool = option_field(shared_options.MINIMA)
    lower_bound: float | None = option_field(_OF_FIT["lower_bound"])
    upper_bound: float | None = option_field(_OF_FIT["upper_bound"])
    shape_prior: ShapePrior | None = option_field(SHAPE_PRIOR)
    flows: tuple[float | str, ...] = option_field(
        shared_options.FLOWS,
        help="Give each cell the return period of these flows, or of its value of a variable.",
        parse=_flow,
        metavar="Q,...|VARIABLE",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        several = len(set(self.distributions)) > 1 or len(set(self.methods)) > 1
        if several or "all" in self.distributions or self.select not in (None, AVERAGE):
            raise OptionError(
                say(
                    "every cell gets the same fit; give one [[--dist]] and one [[--method]], or "
                    "[[--select average]]. To compare fits, use [[hydrofreq region]]"
                )
            )
        if self.flow_variable and len(self.flows) > 1:
            raise OptionError(say("give [[--flow]] either numbers or the name of one variable"))
        if self.distribution == AVERAGE:
            if self.minima:
                refuse(["--minima"], say("the average of a grid is for maxima; give a [[--dist]]"))
            named = {"--dist": {*self.distributions} - {AVERAGE}, "--method": self.method != BAYES}
            refuse(given_flags(named), say("the average is asked for"))
        for side in self.fitting.unused_bounds:
            why = say("only fits such as [[--dist castillo-{side}]] take a bound", side=side)
            refuse([f"--{side}-bound"], why)
        kinds = self._kinds_of_limits
        if self.fitting.interval not in ("auto", "none", *kinds):
            raise OptionError(
                say(
                    "this fit has no limits of the kind [[--interval {kind}]]; its kinds are "
                    "{kinds}",
                    kind=self.interval,
                    kinds=joined(kinds),
                )
            )

    @property
    def flow_variable(self) -> str | None:
        return next((flow for flow in self.flows if isinstance(flow, str)), None)

    @property
    def distribution(self) -> str:
        if self.select == AVERAGE or AVERAGE in self.distributions:
            return AVERAGE
        return family_named(self.distributions[0]).name if self.distributions else "gev"

    @property
    def method(self) -> str:
        if self.methods or self.distribution == AVERAGE:
            return self.methods[0] if self.methods else BAYES
        estimators = FAMILIES[self.distribution].estimators
        usual = self.distribution != "lp3" and "lmom" in estimators
        return "lmom" if usual else next(iter(estimators))

    @cached_property
    def fitting(self) -> FitSettings:
        """The settings under which `fit` gives a cell's numbers."""
        shared = {one.name: getattr(self, one.name) for one in fields(self)}
        shared["flows"] = ()
        if self.distribution == AVERAGE:
            shared.update(distributions=(), methods=(), select=AVERAGE)
        else:
            shared.update(distributions=(self.distribution,), methods=(self.method,))
        return FitSettings(**shared)

    @property
    def family(self) -> Family:
        """The family, which for the average is the first of its three."""
        name = "gev" if self.distribution == AVERAGE else self.distribution
        return FAMILIES[name].with_bounds(self.lower_bound, self.upper_bound)

    @property
    def _kinds_of_limits(self) -> list[str]:
        return ["posterior"] if self.method == BAYES else available_kinds(self.family, self.method)

    @property
    def limits(self) -> str:
        """The kind of limits that every cell has."""
        return self._kinds_of_limits[0] if self.interval == "auto" else self.interval

    @property
    def parameter_names(self) -> tuple[str, ...]:
        family = self.family.for_reflected_flows() if self.reflected else self.family
        curve = Average if self.distribution == AVERAGE else family.curve
        return (*(one.name for one in fields(curve)), "p_zero")

    @property
    def reflected(self) -> bool:
        """Whether the parameters describe the values with their signs changed."""
        return self.minima and self.family.mirrors

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"distributions": [self.distribution], "methods": [self.method]}
