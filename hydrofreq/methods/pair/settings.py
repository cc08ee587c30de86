"""What the user asked of a pair, checked once."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.options import check_choice
from hydrofreq.methods.pair.model.curves import MODELS
from hydrofreq.methods.pair.model.dependence import DEPENDENCES
from hydrofreq.methods.pair.model.fitting import METHODS
from hydrofreq.methods.single.settings import FitSettings


@dataclass(frozen=True)
class PairSettings:
    """The options of `pair`. An empty `method` becomes pome where that applies, and else ml."""

    model: str = "bev11"
    method: str = ""
    dependence: str = "logistic"
    all_years: bool = False
    flows: tuple[tuple[float, ...], ...] = ()
    joint: bool = False
    select: str = "se"
    return_periods: tuple[float, ...] = defaults.RETURN_PERIODS
    level: float = defaults.LEVEL
    interval: str = "auto"
    all_limits: bool = False
    seed: int = defaults.SEED

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        check_choice("kind of dependence", self.dependence, DEPENDENCES)
        object.__setattr__(self, "method", self._method())
        object.__setattr__(self, "return_periods", self.for_stations.return_periods)
        if self.all_years and self.select != "se":
            raise OptionError(
                "--all-years selects the joint fit, since no score on one record can judge a fit "
                "to two; leave out --select"
            )
        for flows in self.flows:
            if len(flows) != 2 or not all(map(math.isfinite, flows)):
                raise OptionError(
                    f"--flows {','.join(f'{flow:g}' for flow in flows)} is not a pair of flows; "
                    "give one for each station, such as 4000,2000"
                )

    def _method(self) -> str:
        needs_likelihood = {
            f"--model {self.model}": self.model != "bev11",
            f"--dependence {self.dependence}": self.dependence != "logistic",
            "--all-years": self.all_years,
        }
        obstacles = [option for option, given in needs_likelihood.items() if given]
        if not self.method:
            return "ml" if obstacles else "pome"
        check_choice("method for a pair", self.method, METHODS)
        if self.method == "pome" and obstacles:
            raise OptionError(
                f"--method pome cannot be used with {' or '.join(obstacles)}: it fits only the "
                "logistic bev11 on common years; use --method ml"
            )
        return self.method

    @property
    def for_stations(self) -> FitSettings:
        """The settings that a pair shares with `fit`."""
        return FitSettings(
            select=self.select,
            return_periods=self.return_periods,
            level=self.level,
            interval=self.interval,
            all_limits=self.all_limits,
            seed=self.seed,
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
