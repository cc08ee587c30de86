"""A distribution of counts: a chance of zero, and a power series for the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.distributions.counts.compound import truncated_total
from hydrofreq.distributions.counts.series import PowerSeries

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MOST_TERMS = 2**24
# Below this, one minus the rest has too few digits left to stand for a tail.
_SMALL_TAIL = 1e-6
_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class CountDistribution:
    """A distribution of class (a, b), as `count_distribution` makes it."""

    name: str
    parameters: Mapping[str, float]
    series: PowerSeries = field(repr=False)
    log_p0: float = field(repr=False)

    @property
    def _positive(self) -> float:
        """The chance of a count above zero."""
        return -math.expm1(self.log_p0)

    @property
    def mean(self) -> float:
        return self._positive * self.series.truncated_mean

    @property
    def variance(self) -> float:
        return self.mean * (self.series.factorial_ratio + 1 - self.mean)

    def logpmf(self, k: ArrayLike) -> Array:
        """The logarithm of `pmf`."""
        k = _numbers("k", k)
        counts = np.isfinite(k) & (k >= 1) & (k == np.floor(k))
        terms = self.series.log_term(np.where(counts, k, 1.0)) - self.series.log_sum(1.0)
        elsewhere = np.where(k == 0, self.log_p0, -np.inf)
        return np.where(counts, terms + math.log(self._positive), elsewhere)[()]

    def pmf(self, k: ArrayLike) -> Array:
        """The chance of exactly `k` events."""
        return np.exp(self.logpmf(k))

    def log_tail(self, k: int) -> float:
        """The logarithm of the chance of `k` events or more."""
        rest = 1 - self.pmf(np.arange(k)).sum()
        if rest > _SMALL_TAIL:
            return math.log(rest)
        return float(np.logaddexp.reduce(np.concatenate(list(self._runs(max(k, 1))))))

    def _runs(self, first: int) -> Iterator[Array]:
        """Ever longer runs of log-probabilities from `first`, until they add nothing more."""
        size, largest = 64, -math.inf
        while size < _MOST_TERMS:
            run = self.logpmf(np.arange(first, first + size))
            yield run
            first, size, largest = first + size, 2 * size, max(largest, run.max())
            if first > self.series.truncated_mean and run[-1] <= largest - 45:
                return

    def pgf(self, z: ArrayLike) -> Array:
        """The generating function E[z^N], from z = −1 up; infinite where its series diverges."""
        z = _numbers("z", z)
        if not ((z >= -1) & np.isfinite(z)).all():
            raise OptionError(
                say("z is {z}; the generating function takes finite values from -1 up", z=z)
            )
        with np.errstate(over="ignore"):
            share = np.exp(self.series.log_sum(np.maximum(z, 0)) - self.series.log_sum(1.0))
        value = np.array(math.exp(self.log_p0) + self._positive * share)
        if (z < 0).any():
            chances = np.exp(np.concatenate(list(self._runs(1))))
            powers = np.arange(1, len(chances) + 1)
            value[z < 0] += [chances @ point**powers for point in z[z < 0]]
        return value[()]

    def sample(self, size: int, seed: int = defaults.SEED) -> Integers:
        """`size` random counts, by inversion (Escalante, 2017, section 3)."""
        _check_whole("size", size, 0)
        _check_whole("seed", seed, 0)
        uniform = np.random.default_rng(seed).random(size)
        # The counts far below a large mean have no chance that a float could hold.
        centre = self.series.truncated_mean
        spread = math.sqrt(max(0, centre * (self.series.factorial_ratio + 1 - centre)))
        first = max(1, int(centre - 40 * spread))
        below, highest = [np.array([math.exp(self.log_p0)])], uniform.max(initial=0)
        for run in self._runs(first):
            below.append(below[-1][-1] + np.cumsum(np.exp(run)))
            if below[-1][-1] > highest:
                break
        cumulative = np.concatenate(below)
        if cumulative[-1] < min(highest, 1 - _SUM_TOLERANCE):
            raise OptionError(
                say("{name} spreads over too many counts to sample; lower its mean", name=self)
            )
        place = np.searchsorted(cumulative, np.minimum(uniform, cumulative[-1] - 1e-16), "right")
        return np.where(place > 0, place + first - 1, 0).astype(np.int64)

    def compound(self, severity: ArrayLike | CountDistribution, length: int) -> Array:
        """The chances that the events' sizes add up to 0, 1, ..., `length` − 1.

        `severity` holds the chances that one event has size 0, 1, 2, ..., or is a distribution.
        """
        _check_whole("length", length, 1)
        if isinstance(severity, CountDistribution):
            severity = severity.pmf(np.arange(length))
        total = self._positive * truncated_total(self.series, _sizes(severity, length), length)
        total[0] += math.exp(self.log_p0)
        return total


def _numbers(name: str, values: Any) -> Array:
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        raise OptionError(
            say(
                "{name} is {given!r}; give a number or an array of numbers", name=name, given=values
            )
        ) from None
    if np.isnan(numbers).any():
        raise OptionError(say("{name} holds a missing value; give numbers only", name=name))
    return numbers


def _check_whole(name: str, value: Any, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise OptionError(
            say(
                "{name} is {given!r}; give a whole number from {least} up",
                name=name,
                given=value,
                least=least,
            )
        )


def _sizes(severity: ArrayLike, length: int) -> Array:
    """Sizes from `length` up cannot be part of a smaller total, so they may be left out."""
    chances = _numbers("severity", severity)
    if chances.ndim != 1 or not chances.size or (chances < 0).any():
        raise OptionError(
            say("severity must list the chances of sizes 0, 1, 2, ..., none negative")
        )
    total = chances.sum()
    if total > 1 + _SUM_TOLERANCE or (total < 1 - _SUM_TOLERANCE and len(chances) < length):
        raise OptionError(
            say("the chances in severity add up to {total:.7g}; they must add up to 1", total=total)
        )
    return np.minimum(chances[:length], 1.0)
