"""A family of distributions together with its estimators: one entry of the registry."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import Distribution

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

NO_MAXIMUM = say("the likelihood has no interior maximum")
LSKEW_OUT_OF_RANGE = say("the record's L-skewness is outside the family's range")
SKEW_OUT_OF_RANGE = say("the record's skew is outside the family's range")


@dataclass(frozen=True)
class Estimate:
    """The fits to a batch of samples.

    An estimator marks a row as failed by leaving NaN among its parameters; `failure` says what
    that means. `doubts` are reasons not to select rows that did converge. `rivals` are other
    solutions, in the rows where they are nearly as likely.
    """

    curve: Distribution
    failure: str = say("the estimator has no solution for this record")
    objective: Array | None = None
    doubts: Mapping[str, Mask] = field(default_factory=dict)
    rivals: tuple[Distribution, ...] = ()

    @property
    def converged(self) -> Mask:
        """One flag for each sample."""
        good = self.curve.is_valid()
        for value in self.curve.parameters().values():
            good = good & np.isfinite(value)
        return good[..., 0]


Estimator = Callable[..., Estimate]
"""Takes (rows, n) samples, each sorted, and any bounds that its family accepts as keywords."""


def only_where(good: Mask, value: Array) -> Array:
    """`value` in the rows that are `good`, and the mark of failure in the others."""
    return np.where(good.reshape(-1, 1), value, np.nan)


@dataclass(frozen=True)
class ShapePivot:
    """How to draw generalised pivots: one-shape curves whose skew rises along `shapes`."""

    standard_isf: Callable[[Array, Array], Array]
    """(shape, exceedance probability) to the quantile at location 0 and scale 1."""
    shapes: tuple[float, float]
    on_logs: bool = False
    trim: int = 0
    """The order of the LH-moments matched; above 0, the smaller floods count for less."""


@dataclass(frozen=True, eq=False)
class Family:
    """Everything that the rest of the program knows about one family."""

    name: str
    title: str
    curve: type[Distribution]
    free_parameters: int
    estimators: Mapping[str, Estimator]
    default_methods: tuple[str, ...] = ()
    """The methods that `fit` compares when no family is named."""
    parameters_by_method: Mapping[str, int] = field(default_factory=dict)
    """The number of free parameters, for methods that hold some fixed."""
    positive_only: bool = False
    mirrors: bool = False
    """Whether low flows are fitted by reflection. Otherwise the curve's own lower tail is used."""
    pivot: ShapePivot | None = None
    likelihood_shapes: tuple[float, ...] | None = None
    """Where the likelihood is regular: the shape's range, or () if there is no shape."""
    takes_censoring: bool = False
    needs_bounds: tuple[str, ...] = ()
    takes_bounds: tuple[str, ...] = ()
    bounds: Mapping[str, float] = field(default_factory=dict)
    mirror_image: Callable[[], Family] | None = None
    """For a family bounded on one side, its twin that is bounded on the other."""

    @property
    def depends_on_datum(self) -> bool:
        """Whether adding a constant to the values does more than add it to the fitted curve."""
        return self.positive_only and "lower" not in self.bounds

    def parameter_count(self, method: str) -> int:
        return self.parameters_by_method.get(method, self.free_parameters)

    def with_bounds(self, lower: float | None, upper: float | None) -> Family:
        """This family, holding those of the user's bounds that it has a use for."""
        wanted = self.needs_bounds + self.takes_bounds
        given = {"lower": lower, "upper": upper}
        bounds = {name: value for name in wanted if (value := given[name]) is not None}
        return replace(self, bounds=bounds) if bounds else self

    def for_reflected_flows(self) -> Family:
        """The family to fit to −x: what the user bounded below is then bounded above."""
        if not self.bounds:
            return self
        lower, upper = (self.bounds.get(side) for side in ("upper", "lower"))
        twin = self.mirror_image() if self.mirror_image else self
        return twin.with_bounds(lower and -lower, upper and -upper)

    def fit(self, method: str, samples: ArrayLike) -> Estimate:
        """Fit every sample along the last axis. Parameters come back with shape (..., 1)."""
        values = np.asarray(samples, float)
        ordered = np.sort(values.reshape(-1, values.shape[-1]), axis=-1)
        usable = ordered[:, -1] > ordered[:, 0]
        with np.errstate(all="ignore"):
            estimate = self.estimators[method](ordered, **self.bounds)
            usable &= estimate.converged
        shape = (*values.shape[:-1], 1)
        curve = estimate.curve.map(lambda value: only_where(usable, value).reshape(shape))
        return replace(estimate, curve=curve)

    def refusal(self, ordered: Array) -> str | None:
        """Why this family cannot describe one sorted sample at all, if it cannot."""
        smallest, largest = ordered[0], ordered[-1]
        if len(ordered) <= self.free_parameters:
            return say(
                "its {parameters} parameters need more than {n} values",
                parameters=self.free_parameters,
                n=len(ordered),
            )
        if smallest <= self.bounds.get("lower", -np.inf) or largest >= self.bounds.get(
            "upper", np.inf
        ):
            return say("the record has a value at or beyond the bound given")
        if self.positive_only and smallest <= 0 and "lower" not in self.bounds:
            return say(
                "it needs positive values, and the record has {smallest:g}",
                smallest=float(smallest),
            )
        return None
