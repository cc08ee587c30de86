"""What the user asked of a Monte Carlo study, and the design that it amounts to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from hydrofreq.core import defaults, shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.options import (
    Option,
    Settings,
    between,
    given_flags,
    option_field,
    real,
    refuse,
    refuse_without_limits,
    rising,
    whole,
    word,
)
from hydrofreq.core.record import Record
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.registry import FAMILIES, family_named
from hydrofreq.fitting.bivariate import METHODS, MODELS
from hydrofreq.fitting.options import AVERAGE, DIST, METHOD
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.simulate.population import Population

SELECTED_BY = "selected by "
"""With a rule's name after it, the name of that rule as an estimator."""

_USUAL_SIZE, _LONGEST_RECORD = 30, 10_000


def _population_name(value: Any) -> str:
    return name if (name := word(value)) in (*MODELS, AVERAGE) else family_named(name).name


def _parameters(value: Any) -> dict[str, float]:
    if isinstance(value, str):
        value = [entry.split("=") for entry in value.replace(",", " ").split()]
    try:
        return {name: real(number) for name, number in dict(value).items()}
    except (TypeError, ValueError):
        raise ValueError(say("give names with numbers, as in loc=100,scale=30")) from None


@dataclass(frozen=True)
class SimulationSettings(Settings):
    """The options of `simulate`. In a pair, the second station has `neighbour_years`, if given."""

    family: str | None = option_field(
        Option(
            "--population",
            "What to sample from: any name that [[--dist]] takes, or bev11, bev12 or bev22 for a "
            "pair.  [default: the fit to the record given, else gumbel]",
            _population_name,
            metavar="NAME",
            completions=(*FAMILIES, AVERAGE, *MODELS),
            common=True,
        )
    )
    parameters: Mapping[str, float] | None = option_field(
        Option(
            "--parameters",
            "Its parameters, named as `fit` prints them; for a pair loc1, scale1, loc2, scale2, m.",
            _parameters,
            metavar="NAME=X,...",
            common=True,
        )
    )
    sizes: tuple[int, ...] = option_field(
        Option(
            "--sizes",
            f"Years in a sample.  [default: as many as the record has, else {_USUAL_SIZE}]",
            whole,
            metavar="N,...",
            common=True,
            commas=True,
            check=rising,
        )
    )
    samples: int = option_field(
        Option("--samples", "Samples of each size.", between(10, 10**8), 2000, "N", common=True)
    )
    neighbour_years: int | None = option_field(
        Option(
            "--neighbour-years", "Years at a pair's second station, if more.", whole, metavar="N"
        )
    )
    distributions: tuple[str, ...] = option_field(DIST)
    methods: tuple[str, ...] = option_field(METHOD)
    return_periods: tuple[float, ...] = option_field(
        shared_options.RETURN_PERIODS, default=(defaults.HEADLINE_PERIOD,)
    )
    level: float = option_field(shared_options.LEVEL)
    interval: str = option_field(shared_options.INTERVAL)
    seed: int = option_field(shared_options.SEED)

    def design(self, records: Sequence[Record] = ()) -> Design:
        """The study of the population that is named, or of one fitted to one record or two."""
        if not records:
            population, size = Population.given(self.family, self.parameters), _USUAL_SIZE
        elif len(records) > 2:
            raise OptionError(
                say("a population is fitted to one station or two; leave out the rest")
            )
        else:
            refuse(
                given_flags({"--parameters": self.parameters}), say("they are fitted to the record")
            )
            population = Population.fitted(self.family, records)
            size = min(record.n for record in records)
        asked: dict[str, Any] = vars(self) | {"sizes": self.sizes or (size,)}
        return Design(**asked, population=population)


@dataclass(frozen=True)
class Design(SimulationSettings):
    """Settings with their population, and the fits that are tried on its samples."""

    population: Population = field(kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        least = max([defaults.MIN_VALUES, *(one.free_parameters + 1 for one, _ in self.candidates)])
        for size in (*self.sizes, self.neighbour_years or least):
            if not least <= size <= _LONGEST_RECORD:
                raise OptionError(
                    say(
                        "a record of {size} is out of range; give {least} to {most:,}",
                        size=say_count(size, "{count} year", "{count} years"),
                        least=least,
                        most=_LONGEST_RECORD,
                    )
                )
        if self.neighbour_years is not None:
            if not self.population.is_pair:
                raise OptionError(
                    say("[[--neighbour-years]] needs a pair, such as [[--population bev11]]")
                )
            if self.neighbour_years < self.sizes[-1]:
                raise OptionError(
                    say(
                        "[[--neighbour-years]] must be at least the size, {size}",
                        size=self.sizes[-1],
                    )
                )
        refuse_without_limits(self, "--level")
        if not self.candidates:
            refuse(
                given_flags({"--method": self.methods}), say("the average has a method of its own")
            )
            if self.interval not in ("auto", "none"):
                refuse(["--interval"], say("the average has limits of its own"))

    @cached_property
    def fitting(self) -> FitSettings:
        """How each station is fitted alone. A pair is set beside its own margins' families."""
        name, parameters = self.population.name, self.population.parameters
        distributions = tuple(one for one in self.distributions if one != AVERAGE)
        methods = self.methods
        if name in MODELS and not distributions:
            distributions = tuple(family.name for family in MODELS[name])
            methods = methods or (
                FAMILIES["gumbel"].default_methods if name == "bev11" else ("lmom", "ml")
            )
        elif not distributions and name in FAMILIES and not FAMILIES[name].default_methods:
            distributions = (name,)
        return FitSettings(
            distributions,
            methods,
            select="se",
            return_periods=self.return_periods,
            level=self.level,
            interval=self.interval,
            seed=self.seed,
            lower_bound=parameters.get("lower"),
            upper_bound=parameters.get("upper"),
        )

    @cached_property
    def candidates(self) -> list[tuple[Family, str]]:
        """The single fits. There are none where the average alone is asked for."""
        return [] if set(self.distributions) == {AVERAGE} else self.fitting.candidates()

    @property
    def compares_rules(self) -> bool:
        return len(self.candidates) > 1 and not self.population.is_pair

    @property
    def tries_average(self) -> bool:
        """As in `fit`, naming a fit leaves the average out. It is far slower than most."""
        if {AVERAGE, "all"} & set(self.distributions):
            return True
        return not (self.distributions or self.methods or self.population.is_pair)

    @property
    def joint_methods(self) -> list[str]:
        """Maximum entropy fits only bev11, and only on common years."""
        possible = (
            METHODS if self.population.name == "bev11" and not self.neighbour_years else ("ml",)
        )
        return [method for method in possible if method in (self.methods or possible)]

    @cached_property
    def reference(self) -> str:
        """The yardstick of efficiency: the true family, by likelihood if that is among the fits."""
        if not self.candidates or (self.population.name == AVERAGE and self.tries_average):
            return SELECTED_BY + AVERAGE
        name = self.population.name
        true_family = MODELS[name][0].name if name in MODELS else name
        family, method = max(
            self.candidates, key=lambda pair: (pair[0].name == true_family, pair[1] == "ml")
        )
        return f"{family.name} {method}"

    def to_dict(self) -> dict[str, Any]:
        """The population has an entry of its own in the result."""
        apart = ("family", "parameters")
        return {name: value for name, value in super().to_dict().items() if name not in apart}
