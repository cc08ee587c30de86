"""What the user asked for, checked once, and the list of fits that it amounts to."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core import defaults, shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import (
    Option,
    Settings,
    finite_real,
    given_flags,
    option_field,
    refuse,
    refuse_without_limits,
    switch,
)
from hydrofreq.core.record import PerceptionPeriod
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.registry import FAMILIES, family_named
from hydrofreq.fitting.options import (
    AVERAGE,
    BAYES,
    CENSOR_BELOW,
    DIST,
    FLOOD_PRIORS,
    METHOD,
    SELECT,
    SHAPE_PRIOR,
)
from hydrofreq.intervals import LimitRequest
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MODELS
from hydrofreq.posterior.priors import FloodPrior, ShapePrior


def _bound(side: str, help: str) -> Any:
    return option_field(Option(f"--{side}-bound", help, finite_real, metavar="Q"))


def _methods_of(family: Family) -> list[str]:
    return [*family.estimators, BAYES] if family.name in MODELS else list(family.estimators)


@dataclass(frozen=True)
class FitSettings(Settings):
    """The options of `fit`. Empty `distributions` and `methods` mean the usual comparison."""

    distributions: tuple[str, ...] = option_field(DIST)
    methods: tuple[str, ...] = option_field(METHOD)
    select: str | None = option_field(SELECT)
    return_periods: tuple[float, ...] = option_field(shared_options.RETURN_PERIODS)
    level: float = option_field(shared_options.LEVEL)
    interval: str = option_field(shared_options.INTERVAL)
    all_limits: bool = option_field(shared_options.ALL_LIMITS)
    seed: int = option_field(shared_options.SEED)
    plotting_position: str = option_field(shared_options.PLOTTING_POSITION)
    minima: bool = option_field(shared_options.MINIMA)
    lower_bound: float | None = _bound(
        "lower", "Known least flow, for Castillo's bounded forms and quantile-beta."
    )
    upper_bound: float | None = _bound(
        "upper", "Known greatest flow, for Castillo's bounded forms."
    )
    flows: tuple[float, ...] = option_field(shared_options.FLOWS)
    life: int | None = option_field(shared_options.LIFE, common=True)
    tail_types: bool = option_field(
        Option("--tail-types", "Rank Castillo's types of tail on this record.", switch)
    )
    thresholds: tuple[PerceptionPeriod, ...] = option_field(shared_options.THRESHOLDS)
    systematic_only: bool = option_field(
        Option(
            "--systematic-only",
            "Ignore historical floods, and take each gauged peak as exact.",
            switch,
        )
    )
    shape_prior: ShapePrior | None = option_field(SHAPE_PRIOR)
    flood_priors: tuple[FloodPrior, ...] = option_field(FLOOD_PRIORS)
    censor_below: float | None = option_field(CENSOR_BELOW)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        super().__post_init__()
        lower, upper = self.lower_bound, self.upper_bound
        if lower is not None and upper is not None and lower >= upper:
            raise OptionError(
                say(
                    "the lower bound {lower:g} must be below the upper, {upper:g}",
                    lower=lower,
                    upper=upper,
                )
            )
        self._refuse_conflicts()
        self._refuse_unused(self.candidates())

    def _refuse_conflicts(self) -> None:
        about_floods = {
            "--threshold": self.thresholds,
            "--tail-types": self.tail_types,
            "--censor-below": self.censor_below is not None,
            "--flood-prior": self.flood_priors,
        }
        for flag in given_flags(about_floods) if self.minima else ():
            raise OptionError(
                say(
                    "[[{flag}]] is about annual maxima; leave out either it or [[--minima]]",
                    flag=flag,
                )
            )
        if self.systematic_only and self.thresholds:
            raise OptionError(
                say("[[--systematic-only]] would ignore [[--threshold]]; leave out one of them")
            )
        if AVERAGE in self.distributions and self.rule != AVERAGE:
            refuse(["--dist average"], say("[[--select {rule}]] takes one fit", rule=self.rule))

    def _refuse_unused(self, candidates: list[tuple[Family, str]]) -> None:
        refuse_without_limits(self, "--all-limits")
        if self.rule == AVERAGE:
            if self.interval not in ("auto", "none") and not self.all_limits:
                refuse(["--interval"], say("the average has limits of its own"))
            if self.minima and self.shape_prior:
                refuse(["--shape-prior"], say("the average of low flows takes no prior"))
            _check_shape(self.shape_prior, LSKEWNESS_RANGE)
            return
        bayesian = [family for family, method in candidates if method == BAYES]
        priors = given_flags(
            {"--shape-prior": self.shape_prior, "--flood-prior": self.flood_priors}
        )
        if not bayesian:
            refuse(priors, say("only the average and [[--method bayes]] take a prior"))
        shaped = [family.name for family in bayesian if family.free_parameters > 2]
        if self.shape_prior and not shaped:
            refuse(["--shape-prior"], say("{name} has no shape", name=bayesian[0].name))
        if self.shape_prior and len(shaped) > 1:
            raise OptionError(
                say(
                    "[[--shape-prior]] means something else in each of {names}; choose one of "
                    "them with [[--dist]]",
                    names=joined(shaped),
                )
            )
        for name in shaped:
            _check_shape(self.shape_prior, MODELS[name].shapes)

    @property
    def unused_bounds(self) -> list[str]:
        """The sides whose bound was given and is used by no fit."""
        bounds = {"lower": self.lower_bound, "upper": self.upper_bound}
        if not (given := [side for side, bound in bounds.items() if bound is not None]):
            return []
        used = {side for family, _ in self.candidates() for side in family.bounds}
        if self.tail_types:
            used.add("upper")
        return [side for side in given if side not in used]

    @property
    def rule(self) -> str:
        """What gives the answer: the average, unless the user has named something else."""
        if self.select or AVERAGE in self.distributions:
            return self.select or AVERAGE
        named = self.distributions or self.methods or self.interval not in ("auto", "none")
        return "se" if named else AVERAGE

    @property
    def has_priors(self) -> bool:
        return bool(self.shape_prior or self.flood_priors)

    @property
    def request(self) -> LimitRequest:
        return LimitRequest(self.interval, self.level, self.seed)

    @property
    def position_constant(self) -> float:
        return defaults.PLOTTING_POSITIONS[self.plotting_position]

    @property
    def _named(self) -> list[str]:
        return [name for name in self.distributions if name != AVERAGE]

    def candidates(self, censored: bool = False) -> list[tuple[Family, str]]:
        """Each single fit to be tried: a family and a method. Censored years need a likelihood."""
        pairs = []
        for family in self._families():
            methods: Iterable[str] = family.estimators
            if self.methods:
                methods = [method for method in _methods_of(family) if method in self.methods]
            elif not self._named:
                methods = family.default_methods or list(methods)[:1]
                if censored and family.takes_censoring:
                    methods = dict.fromkeys([*methods, "ml"])
            if not methods and family.name in self.distributions:
                raise OptionError(
                    say(
                        "{family} cannot be fitted by {asked}; its methods are {methods}",
                        family=family.name,
                        asked=joined(self.methods),
                        methods=joined(_methods_of(family)),
                    )
                )
            pairs += [(family, method) for method in methods]
        for wanted in sorted(set(self.methods) - {method for _, method in pairs}):
            owners = [name for name, family in FAMILIES.items() if wanted in _methods_of(family)]
            raise OptionError(
                say(
                    "the method {method} needs one of these with [[--dist]]: {names}",
                    method=wanted,
                    names=joined(owners),
                )
            )
        return pairs

    def _families(self) -> list[Family]:
        named = {family_named(name).name for name in self._named if name != "all"}
        if not self._named:
            named = {name for name, family in FAMILIES.items() if family.default_methods}
            if self.minima:
                named.add("weibull")
        families = []
        for family in FAMILIES.values():
            bounded = family.with_bounds(self.lower_bound, self.upper_bound)
            missing = [side for side in family.needs_bounds if side not in bounded.bounds]
            if missing and family.name in named:
                flags = joined(say("[[--{side}-bound]]", side=side) for side in missing)
                raise OptionError(say("{family} needs {flags}", family=family.name, flags=flags))
            if not missing and (family.name in named or "all" in self.distributions):
                families.append(bounded)
        return families

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"select": self.rule}


def _check_shape(prior: ShapePrior | None, allowed: tuple[float, ...]) -> None:
    if prior and not allowed[0] < prior.mean < allowed[1]:
        raise OptionError(
            say(
                "the mean of [[--shape-prior]], {mean:g}, is out of range for this fit; give one "
                "between {least:g} and {most:g}",
                mean=prior.mean,
                least=allowed[0],
                most=allowed[1],
            )
        )
