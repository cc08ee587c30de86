"""What a study samples from: a distribution that is given, or one fitted to records."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.distributions.base import Distribution
from hydrofreq.fitting.bivariate import LARGEST_M, MODELS
from hydrofreq.fitting.curve import curve_from
from hydrofreq.fitting.records import fit_record
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.settings import PairSettings

# The populations of Domínguez Esquivel (1995), Tables 4.2 and 4.3.
_THESIS = {
    "gumbel": {"loc": 179.688, "scale": 50.088},
    "bev11": {"loc1": 179.688, "scale1": 50.088, "loc2": 539.064, "scale2": 150.283, "m": 2.0},
}


@dataclass(frozen=True)
class Population:
    """A family with its parameters. Those of a pair end in 1 or 2, apart from m.

    `records` are those that it was fitted to, if any.
    """

    name: str
    parameters: dict[str, float]
    records: tuple[Record, ...] = ()

    def __post_init__(self) -> None:
        if self.is_pair:
            wanted = [f"{name}{i}" for i in (1, 2) for name in self._margin_names(i)] + ["m"]
            if set(wanted) != set(self.parameters):
                raise OptionError(
                    say(
                        "{model} takes the parameters {names}",
                        model=self.name,
                        names=joined(wanted),
                    )
                )
            if not 1 <= (m := self.parameters["m"]) <= LARGEST_M:
                raise OptionError(
                    say("m is {m:g}; give 1 (independence) to {most:g}", m=m, most=LARGEST_M)
                )
        self.curves  # noqa: B018 (building them checks the parameters)

    @classmethod
    def given(cls, name: str | None, parameters: Mapping[str, float] | None) -> Population:
        """Parameters not given for gumbel or bev11 are those of the thesis's study."""
        name = name or "gumbel"
        return cls(name, _THESIS.get(name, {}) | dict(parameters or {}))

    @classmethod
    def fitted(cls, name: str | None, records: Sequence[Record]) -> Population:
        """What `fit` answers for one record's gauged values, or the joint fit to two."""
        if len(records) == 2:
            return cls._fitted_to_pair(name or "bev11", *records)
        if name in MODELS:
            raise OptionError(
                say("{model} is fitted to two stations; give [[--station]] twice", model=name)
            )
        settings = FitSettings((name,) if name else (), interval="none", systematic_only=True)
        fit = fit_record(records[0], settings).selected
        if fit is None or "p_zero" in fit.parameters:
            raise InputError(
                say(
                    "{station}: no fit can serve as a population, as none can be selected or the "
                    "record has zeros; give [[--population]] and [[--parameters]] without it",
                    station=records[0].label,
                )
            )
        return cls(fit.distribution, dict(fit.parameters), tuple(records))

    @classmethod
    def _fitted_to_pair(cls, model: str, first: Record, second: Record) -> Population:
        if model not in MODELS:
            raise OptionError(
                say(
                    "{name} is fitted to one station; for two, choose from {names}",
                    name=model,
                    names=joined(MODELS),
                )
            )
        pair = analyse_pair(first, second, PairSettings(model=model, method="ml", interval="none"))
        parameters = {
            f"{key}{index}": value
            for index, fit in enumerate(pair.margins, 1)
            for key, value in fit.parameters.items()
        }
        return cls(model, parameters | {"m": pair.joint.m}, (first, second))

    @property
    def is_pair(self) -> bool:
        return self.name in MODELS

    def _margin_names(self, station: int) -> tuple[str, ...]:
        return ("loc", "scale", "shape")[: MODELS[self.name][station - 1].free_parameters]

    @cached_property
    def curves(self) -> list[Distribution]:
        """Each station's true distribution."""
        if not self.is_pair:
            return [curve_from(self.name, self.parameters)]
        return [
            curve_from(
                family.name, {key: self.parameters[f"{key}{i}"] for key in self._margin_names(i)}
            )
            for i, family in enumerate(MODELS[self.name], start=1)
        ]
