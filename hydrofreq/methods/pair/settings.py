"""What the user asked of a pair, checked once."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from hydrofreq.core import shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    Settings,
    given_flags,
    option_field,
    real,
    refuse_without_limits,
    several,
    switch,
)
from hydrofreq.fitting.bivariate.curves import MODELS
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES
from hydrofreq.fitting.bivariate.fitting import METHODS
from hydrofreq.fitting.scores import SCORE_OF_RULE
from hydrofreq.fitting.settings import FitSettings


def _two_flows(value: Any) -> tuple[float, ...]:
    flows = tuple(map(real, value.split(",") if isinstance(value, str) else several(value)))
    if len(flows) != 2 or not all(map(math.isfinite, flows)):
        raise ValueError(say("that is not a pair; give one for each station, such as 4000,2000"))
    return flows


ALL_YEARS = Option(
    "--all-years", "Use both whole records, so that the longer helps the shorter.", switch
)
JOINT = Option(
    "--joint", "Give the most likely pairs of flows, and the flood below a confluence.", switch
)


@dataclass(frozen=True)
class PairSettings(Settings):
    """The options of `pair`. No `method` becomes pome where that applies, and else ml."""

    model: str = option_field(
        Option(
            "--model",
            "Margins: bev11 is Gumbel at both stations, bev12 GEV at the second, bev22 GEV at "
            "both.",
            default="bev11",
            metavar="NAME",
            choices=MODELS,
        )
    )
    method: str = option_field(
        Option(
            "--method",
            "Estimator of the joint fit.  [default: pome for the logistic bev11 on common years, "
            "else ml]",
            choices=METHODS,
        )
    )
    dependence: str = option_field(
        Option(
            "--dependence",
            "Model of the dependence: logistic or mixed.",
            default="logistic",
            metavar="NAME",
            choices=DEPENDENCES,
        )
    )
    all_years: bool = option_field(ALL_YEARS, common=True)
    flows: tuple[tuple[float, ...], ...] = option_field(
        Option(
            "--flows",
            "Give the joint return periods of a flow at each station; repeatable.",
            _two_flows,
            metavar="Q1,Q2",
            many=True,
            common=True,
        )
    )
    joint: bool = option_field(JOINT, common=True)
    select: str = option_field(
        Option(
            "--select",
            "Select by standard error of fit, AICc or Anderson-Darling.",
            default="se",
            choices=SCORE_OF_RULE,
        )
    )
    return_periods: tuple[float, ...] = option_field(shared_options.RETURN_PERIODS)
    level: float = option_field(shared_options.LEVEL)
    interval: str = option_field(shared_options.INTERVAL)
    all_limits: bool = option_field(shared_options.ALL_LIMITS)
    seed: int = option_field(shared_options.SEED)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "method", self._method())
        if self.all_years and self.select != "se":
            raise OptionError(
                say(
                    "[[--all-years]] selects the joint fit, since no score on one record can judge "
                    "a fit to two; leave out [[--select]]"
                )
            )
        refuse_without_limits(self, "--level", "--all-limits")

    def _method(self) -> str:
        needs_likelihood = {
            f"--model {self.model}": self.model != "bev11",
            f"--dependence {self.dependence}": self.dependence != "logistic",
            "--all-years": self.all_years,
        }
        obstacles = given_flags(needs_likelihood)
        if self.method == "pome" and obstacles:
            raise OptionError(
                say(
                    "[[--method pome]] cannot be used with [[{option}]]: it fits only the logistic "
                    "bev11 on common years; use [[--method ml]]",
                    option=obstacles[0],
                )
            )
        return self.method or ("ml" if obstacles else "pome")

    @property
    def for_stations(self) -> FitSettings:
        """The settings that a pair shares with `fit`. The rule is named, so there is no average."""
        return FitSettings(
            select=self.select,
            return_periods=self.return_periods,
            level=self.level,
            interval=self.interval,
            all_limits=self.all_limits,
            seed=self.seed,
            factor=self.factor,
        )
