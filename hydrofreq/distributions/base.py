"""What every distribution offers, and the two patterns that most of them follow."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.numerics.roots import find_root

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import ArrayLike

Self = TypeVar("Self", bound="Distribution")


def _evaluate(formula: Callable[[Array], Array], argument: ArrayLike) -> Array:
    # Formulas reach their limits through infinities on purpose.
    with np.errstate(all="ignore"):
        return np.asarray(formula(np.asarray(argument, float)))[()]


def _rebuilt(curve: type[Self], *values: Any) -> Self:
    return curve(*(np.float64(value) if isinstance(value, float) else value for value in values))


@dataclass(frozen=True, eq=False)
class Distribution(ABC):
    """One curve, or a batch of them whose parameters are (rows, 1) columns.

    A subclass lists its parameters as fields and supplies the underscored formulas. The upper
    tail is primary, so that rare floods keep their digits.
    """

    @abstractmethod
    def _isf(self, aep: Array) -> Array: ...

    @abstractmethod
    def _sf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    def _cdf(self, x: Array) -> Array:
        return 1 - self._sf(x)

    def isf(self, aep: ArrayLike) -> Array:
        """The value that is exceeded with probability `aep`."""
        return _evaluate(self._isf, aep)

    def ppf(self, probability: ArrayLike) -> Array:
        """The quantile function."""
        return self.isf(1 - np.asarray(probability, float))

    def sf(self, x: ArrayLike) -> Array:
        """The probability of exceeding `x`."""
        return _evaluate(self._sf, x)

    def cdf(self, x: ArrayLike) -> Array:
        """The distribution function."""
        return _evaluate(self._cdf, x)

    def logpdf(self, x: ArrayLike) -> Array:
        """The logarithm of the density; −inf outside the support."""
        return _evaluate(self._logpdf, x)

    def pdf(self, x: ArrayLike) -> Array:
        """The density."""
        return np.exp(self.logpdf(x))

    def parameters(self) -> dict[str, Array]:
        """The parameters by name."""
        return dict(vars(self))

    def is_valid(self) -> Mask:
        """Whether the parameters lie in the family's range."""
        return np.asarray(True)

    def has_mean(self) -> Mask:
        """Whether the upper tail is light enough for the mean to exist."""
        return np.asarray(True)

    def special_cases(self) -> dict[str, Mask]:
        """Remarks for the user, each with the rows that it is true of."""
        return {}

    def map(self: Self, change: Callable[[Array], Array]) -> Self:
        """The same family with `change` applied to every parameter."""
        return replace(self, **{name: change(value) for name, value in self.parameters().items()})

    def __reduce__(self) -> tuple[Any, ...]:
        # NumPy's scalars are slow to pickle, and a region's workers send back thousands of curves.
        values = vars(self).values()
        return _rebuilt, (type(self), *(float(v) if isinstance(v, float) else v for v in values))

    def take(self: Self, rows: Any) -> Self:
        """Some rows of a batch."""
        return self.map(lambda value: value[rows])


class LocationScale(Distribution):
    """A family whose fields are a location, a scale and perhaps a shape, in that order.

    Where `log_base` is set, they describe the logarithm of the flow to that base.
    """

    log_base: ClassVar[float | None] = None

    @abstractmethod
    def _standard_isf(self, aep: Array, /) -> Array: ...

    @abstractmethod
    def _standard_sf(self, z: Array, /) -> Array: ...

    @abstractmethod
    def _standard_cdf(self, z: Array, /) -> Array: ...

    @abstractmethod
    def _standard_logpdf(self, z: Array, /) -> Array: ...

    @classmethod
    def of(cls, *parameters: ArrayLike) -> Any:
        """Build from location, scale and shape, whatever the family calls them."""
        return cls(*(np.asarray(value, float) for value in parameters))

    @classmethod
    def linearise(cls, x: Array) -> Array:
        """Flows on the axis along which the family shifts and stretches."""
        if cls.log_base is None:
            return x
        return np.log(np.maximum(x, 0.0)) / np.log(cls.log_base)

    @classmethod
    def restore(cls, t: Array) -> Array:
        """The inverse of `linearise`."""
        return t if cls.log_base is None else np.exp(t * np.log(cls.log_base))

    def in_order(self) -> tuple[Array, ...]:
        """Location, scale and, if there is one, shape."""
        return tuple(self.parameters().values())

    def standard_isf(self, aep: ArrayLike) -> Array:
        """The frequency factor: the quantile at location 0 and scale 1, on the linear axis."""
        return _evaluate(self._standard_isf, aep)

    def _standardise(self, x: Array) -> Array:
        loc, scale, *_ = self.in_order()
        return (self.linearise(x) - loc) / scale

    def _isf(self, aep: Array) -> Array:
        loc, scale, *_ = self.in_order()
        return self.restore(loc + scale * self._standard_isf(aep))

    def _sf(self, x: Array) -> Array:
        return self._standard_sf(self._standardise(x))

    def _cdf(self, x: Array) -> Array:
        return self._standard_cdf(self._standardise(x))

    def _logpdf(self, x: Array) -> Array:
        density = self._standard_logpdf(self._standardise(x)) - np.log(self.in_order()[1])
        if self.log_base is None:
            return density
        return np.where(x > 0, density - np.log(x * np.log(self.log_base)), -np.inf)

    def is_valid(self) -> Mask:
        return self.in_order()[1] > 0


class QuantileDefined(Distribution):
    """A family with a formula for its quantile only; the rest follows by inversion.

    Formulas take both tail probabilities, `below` + `above` = 1, so either end stays exact.
    """

    _LOGIT_REACH: ClassVar[float] = 120.0

    @abstractmethod
    def _quantile(self, below: Array, above: Array) -> Array: ...

    @abstractmethod
    def _sparsity(self, below: Array, above: Array) -> Array:
        """The quantile's derivative with respect to probability: one over the density."""

    def _logit(self, x: Array) -> Array:
        def excess(logit: Array) -> Array:
            return self._quantile(expit(logit), expit(-logit)) - x

        reach = np.asarray(self._LOGIT_REACH)
        logit = find_root(excess, -reach, reach)
        return np.where(excess(-reach) > 0, -np.inf, np.where(excess(reach) < 0, np.inf, logit))

    def _isf(self, aep: Array) -> Array:
        return self._quantile(1 - aep, aep)

    def _sf(self, x: Array) -> Array:
        return expit(-self._logit(x))

    def _cdf(self, x: Array) -> Array:
        return expit(self._logit(x))

    def _logpdf(self, x: Array) -> Array:
        logit = self._logit(x)
        return np.where(
            np.isinf(logit), -np.inf, -np.log(self._sparsity(expit(logit), expit(-logit)))
        )
