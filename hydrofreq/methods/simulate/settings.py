"""What a study samples from, and what it tries on the samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hydrofreq.core import defaults
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.options import check_choice
from hydrofreq.core.record import Record
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.registry import FAMILIES, curve_named
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.model import METHODS, MODELS
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.single.compare import analyse
from hydrofreq.methods.single.settings import FitSettings

POPULATIONS = (*FAMILIES, *MODELS)
_LONGEST_RECORD = 10_000
_MOST_SAMPLES = 10**8

# The populations of the thesis's Tables 4.2 and 4.3.
_THESIS = {
    "gumbel": {"loc": 179.688, "scale": 50.088},
    "bev11": {"loc1": 179.688, "scale1": 50.088, "loc2": 539.064, "scale2": 150.283, "m": 2.0},
}


class Key(NamedTuple):
    """`quantity` is a parameter's name or "flood"; `station` is 1 or 2 in a pair."""

    estimator: str
    quantity: str
    station: int | None = None
    return_period: float | None = None


@dataclass(frozen=True)
class Population:
    """A family with its parameters. Those of a pair end in 1 or 2, apart from m."""

    name: str
    parameters: dict[str, float]

    def __post_init__(self) -> None:
        check_choice("population", self.name, POPULATIONS)
        if self.is_pair:
            wanted = [f"{name}{i}" for i in (1, 2) for name in self._margin_names(i)] + ["m"]
            if set(wanted) != set(self.parameters):
                raise OptionError(f"{self.name} takes the parameters {', '.join(wanted)}")
            if not 1 <= self.parameters["m"] <= 50:
                raise OptionError(f"m is {self.parameters['m']:g}; give 1 (independence) to 50")
        self.curves  # noqa: B018 (building them checks the parameters)

    @classmethod
    def given(cls, name: str | None, parameters: Mapping[str, float] | None) -> Population:
        """Parameters not given for gumbel or bev11 are those of the thesis's study."""
        name = name or "gumbel"
        return cls(name, _THESIS.get(name, {}) | dict(parameters or {}))

    @classmethod
    def fitted(cls, name: str | None, records: Sequence[Record]) -> Population:
        """The selected fit to one record, or the joint fit to two."""
        if len(records) == 2:
            model = name or "bev11"
            check_choice("model for two stations", model, MODELS)
            pair = analyse_pair(
                records[0], records[1], PairSettings(model=model, method="ml", interval="none")
            )
            parameters = {
                f"{key}{index + 1}": value
                for index, fit in enumerate(pair.margins)
                for key, value in fit.parameters.items()
            }
            return cls(model, parameters | {"m": pair.joint.m})
        if name in MODELS:
            raise OptionError(f"{name} is fitted to two stations; give --station twice")
        settings = FitSettings((name,) if name else (), interval="none", systematic_only=True)
        fit = analyse(records[0], settings).selected
        if fit is None or "p_zero" in fit.parameters:
            raise InputError(
                f"{records[0].label}: no fit can serve as a population, as none can be selected "
                "or the record has zeros; give --population and --parameters without the file"
            )
        return cls(fit.distribution, dict(fit.parameters))

    @property
    def is_pair(self) -> bool:
        return self.name in MODELS

    def _margin_names(self, station: int) -> tuple[str, ...]:
        return ("loc", "scale", "shape")[: MODELS[self.name][station - 1].free_parameters]

    @cached_property
    def curves(self) -> list[Distribution]:
        """Each station's true distribution."""
        if not self.is_pair:
            return [curve_named(self.name, self.parameters)]
        return [
            curve_named(
                family.name, {key: self.parameters[f"{key}{i}"] for key in self._margin_names(i)}
            )
            for i, family in enumerate(MODELS[self.name], start=1)
        ]


@dataclass(frozen=True)
class Design:
    """The options of `simulate`. In a pair, the second station has `neighbour_years`, if given."""

    population: Population
    sizes: tuple[int, ...] = (30,)
    samples: int = 2000
    neighbour_years: int | None = None
    distributions: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    return_periods: tuple[float, ...] = (defaults.HEADLINE_PERIOD,)
    level: float = defaults.LEVEL
    interval: str = "auto"
    seed: int = defaults.SEED

    def __post_init__(self) -> None:
        object.__setattr__(self, "sizes", tuple(sorted(set(self.sizes))))
        object.__setattr__(self, "return_periods", self.fitting.return_periods)
        least = max(
            defaults.MIN_VALUES, *(family.free_parameters + 1 for family, _ in self.candidates)
        )
        for size in (*self.sizes, self.neighbour_years or least):
            if not least <= size <= _LONGEST_RECORD:
                raise OptionError(
                    f"a record of {size} years is out of range; give {least} to {_LONGEST_RECORD:,}"
                )
        if not 10 <= self.samples <= _MOST_SAMPLES:
            raise OptionError(f"--samples is {self.samples}; give 10 to {_MOST_SAMPLES:,}")
        if self.neighbour_years is not None:
            if not self.population.is_pair:
                raise OptionError("--neighbour-years needs a pair, such as --population bev11")
            if self.neighbour_years < max(self.sizes):
                raise OptionError(f"--neighbour-years must be at least the size, {max(self.sizes)}")

    @cached_property
    def fitting(self) -> FitSettings:
        """How each station is fitted alone. A pair is set beside its own margins' families."""
        name, parameters = self.population.name, self.population.parameters
        distributions, methods = self.distributions, self.methods
        if name in MODELS and not distributions:
            distributions = tuple(family.name for family in MODELS[name])
            methods = methods or (
                FAMILIES["gumbel"].default_methods if name == "bev11" else ("lmom", "ml")
            )
        elif not distributions and not FAMILIES[name].default_methods:
            distributions = (name,)
        return FitSettings(
            distributions,
            methods,
            return_periods=self.return_periods,
            level=self.level,
            interval=self.interval,
            seed=self.seed,
            lower_bound=parameters.get("lower"),
            upper_bound=parameters.get("upper"),
        )

    @cached_property
    def candidates(self) -> list[tuple[Family, str]]:
        return self.fitting.candidates()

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
        name = self.population.name
        true_family = MODELS[name][0].name if name in MODELS else name
        family, method = max(
            self.candidates, key=lambda pair: (pair[0].name == true_family, pair[1] == "ml")
        )
        return f"{family.name} {method}"

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "population"}
