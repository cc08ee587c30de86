"""One distribution fitted by one method, as finished numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, Interval
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row, frame
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.low_flow import LOW_FLOW_AVERAGE
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.fitting.options import AVERAGE

if TYPE_CHECKING:
    import pandas as pd


FIT_COLUMNS = (
    "station",
    "status",
    "n",
    "unit",
    "distribution",
    "method",
    "selected",
    "standard_error",
    "log_likelihood",
    "aicc",
    "anderson_darling",
    "return_period",
    "aep",
    "estimate",
    "lower",
    "upper",
    "interval",
    "level",
    "reason",
    "warnings",
)


MIXED = "mixed"
AVERAGE_TITLES = {
    AVERAGE: say("average of GEV, GLO and LN3"),
    LOW_FLOW_AVERAGE.name: LOW_FLOW_AVERAGE.title,
}
_JOINT_MODELS = {
    "bev11": say("bivariate Gumbel"),
    "bev12": say("bivariate Gumbel and GEV"),
    "bev22": say("bivariate GEV"),
}


def _worded(message: str | None) -> str | None:
    return message and str(message)


@dataclass(frozen=True, slots=True)
class Diagnostics:
    """How far a Bayesian fit can be trusted; see `posterior.batch.Inference`. NaN is unknown."""

    effective_draws: int
    shape: float
    misfit: float
    conflict: tuple[float, ...]
    at_shape_limit: float
    unexplained: float | None
    """The largest value, if under 1 record in 20 from the curve would hold one so large."""
    unexplained_second: float | None
    outline: Array | None = field(default=None, compare=False)
    """Rows of return periods, estimates, lower and upper limits: what a plot needs of the draws."""


@dataclass(frozen=True)
class Populations:
    """How many floods each part of a two-population fit rests on, and its rivals' curves."""

    sizes: tuple[int, int]
    rivals: tuple[Distribution, ...]


@dataclass(frozen=True)
class Fit:
    """One distribution fitted by one method.

    A fit that failed has a `reason` and no numbers. One that converged but may not be selected
    has an `objection`.
    """

    distribution: str
    method: str
    reason: str | None = None
    curve: Distribution | None = field(default=None, repr=False)
    parameters: Mapping[str, float] = field(default_factory=dict)
    standard_error: float | None = None
    log_likelihood: float | None = None
    aicc: float | None = None
    anderson_darling: float | None = None
    objective: float | None = None
    q100: float | None = None
    objection: str | None = None
    notes: tuple[str, ...] = ()
    interval: Interval | None = None
    design_floods: Sequence[DesignFlood] = ()
    diagnostics: Diagnostics | None = field(default=None, repr=False)
    populations: Populations | None = field(default=None, repr=False)

    @property
    def effective_draws(self) -> int | None:
        """How many independent draws a Bayesian fit's weighted ones are worth."""
        return self.diagnostics.effective_draws if self.diagnostics else None

    @property
    def status(self) -> str:
        return "ok" if self.reason is None else "failed"

    @property
    def name(self) -> str:
        return f"{self.distribution} {self.method}"

    @property
    def is_average(self) -> bool:
        """Whether it is a mean of several fits, and so stands apart from their ranking."""
        return self.distribution in AVERAGE_TITLES

    @property
    def title(self) -> str:
        """Its name in words."""
        if self.is_average:
            return AVERAGE_TITLES[self.distribution]
        if self.distribution == MIXED:
            return say("the kinds of flood combined")
        family = FAMILIES.get(self.distribution)
        return say(
            "{family} by {method}",
            family=family.title
            if family
            else _JOINT_MODELS.get(self.distribution, self.distribution),
            method=METHOD_TITLES.get(self.method, self.method),
        )

    @property
    def identity(self) -> Row:
        return {"distribution": self.distribution, "method": self.method}

    @property
    def selectable(self) -> bool:
        return self.reason is None and self.objection is None

    def to_dict(self) -> Row:
        entry = self.identity | {"status": self.status}
        if self.reason is not None:
            return entry | {"reason": str(self.reason)}
        entry |= {
            "parameters": dict(self.parameters),
            "standard_error": self.standard_error,
            "log_likelihood": self.log_likelihood,
            "aicc": self.aicc,
            "anderson_darling": self.anderson_darling,
        }
        if self.objective is not None:
            entry["objective"] = self.objective
        if self.populations:
            entry["population_sizes"] = list(self.populations.sizes)
        if self.diagnostics:
            entry["effective_draws"] = self.effective_draws
        return entry | {
            "selectable": self.selectable,
            "objection": _worded(self.objection),
            "notes": [str(note) for note in self.notes],
            "interval": self.interval and self.interval.to_dict(),
            "design_floods": [flood.to_dict() for flood in self.design_floods],
        }

    def to_rows(self, station: Row) -> list[Row]:
        """A row for each return period, opening with the columns in `station`."""
        row = dict.fromkeys(FIT_COLUMNS) | station
        row |= {
            "status": self.status,
            "distribution": self.distribution,
            "method": self.method,
            "standard_error": self.standard_error,
            "log_likelihood": self.log_likelihood,
            "aicc": self.aicc,
            "anderson_darling": self.anderson_darling,
            "interval": self.interval and self.interval.method,
            "level": self.interval and self.interval.level,
            "reason": _worded(self.reason or self.objection),
        }
        return [row | flood.to_dict() for flood in self.design_floods] or [row]

    def to_frame(self) -> pd.DataFrame:
        """The design floods."""
        return frame(flood.to_dict() for flood in self.design_floods)
