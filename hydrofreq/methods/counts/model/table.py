"""Observed counts as a table of frequencies, and how well a distribution accounts for them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import PassedOver
from hydrofreq.distributions.counts.distribution import CountDistribution

LARGEST_COUNT = 10_000
# Cochran's (1954) least expectation for a tail. The usual 5 leaves a short record no test at all.
LEAST_EXPECTED = 1.0
_LARGEST_FREQUENCY = 10**12
_OPEN_CLASS = re.compile(
    r"(?:>=|≥) ?(\d+)|(\d+) ?(?:\+|or more|o m[aá]s|ou mais|ou plus)", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class CountTable:
    """`frequencies[k]` years had k events. With `open_ended`, the last class is k or more."""

    frequencies: Integers
    open_ended: bool = False
    name: str = "counts"
    path: str | None = None
    years: tuple[int, int] | None = None
    warnings: tuple[Notice, ...] = ()
    passed_over: PassedOver = PassedOver()

    @property
    def n(self) -> int:
        return int(self.frequencies.sum())

    @property
    def largest(self) -> int:
        return len(self.frequencies) - 1

    @property
    def zeros(self) -> int:
        return int(self.frequencies[0])

    @property
    def total(self) -> float:
        """The number of events. Here and in the moments, an open class counts as its least k."""
        return float(np.arange(self.largest + 1.0) @ self.frequencies)

    @property
    def mean(self) -> float:
        return self.total / self.n

    @property
    def variance(self) -> float:
        """With the divisor n, as the estimators need it."""
        return float((np.arange(self.largest + 1) - self.mean) ** 2 @ self.frequencies) / self.n

    @property
    def factorial_ratio(self) -> float:
        """The mean of k(k − 1) over the mean of k."""
        k = np.arange(self.largest + 1.0)
        return float(k * (k - 1) @ self.frequencies) / self.total

    def log_likelihood(self, distribution: CountDistribution) -> float:
        seen = np.flatnonzero(self.frequencies)
        terms = distribution.logpmf(seen)
        if self.open_ended:
            terms[-1] = distribution.log_tail(self.largest)
        return float(self.frequencies[seen] @ terms)

    def expected(self, distribution: CountDistribution) -> Array:
        """For each class. The last takes the whole tail, so that they add up to n."""
        chances = distribution.pmf(np.arange(self.largest + 1))
        chances[-1] = math.exp(distribution.log_tail(self.largest))
        return self.n * chances


def open_class(k: Any) -> int | None:
    """The least count of a class written like 6+."""
    match = _OPEN_CLASS.fullmatch(k.strip()) if isinstance(k, str) else None
    return int(match[1] or match[2]) if match else None


def whole(place: str, value: Any, largest: int = LARGEST_COUNT) -> int:
    """`value` as a count, or an error that starts with `place`."""
    try:
        count = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            say("{place}: {value!r} is not a count; give a whole number", place=place, value=value)
        ) from None
    if not (0 <= count <= largest and count % 1 == 0):
        message = say(
            "{place}: {value:.10g} is not a count; give a whole number from 0 to {largest:,}",
            place=place,
            value=count,
            largest=largest,
        )
        if count > 0 and largest == LARGEST_COUNT:
            message = say(
                "{fault}. For flows, use [[hydrofreq fit]] or [[hydrofreq pot]].", fault=message
            )
        raise InputError(message)
    return int(count)


def tally_counts(counts: Iterable[tuple[str, Any]]) -> CountTable:
    """From each year's place and count."""
    checked = np.array([whole(place, count) for place, count in counts], np.int64)
    return CountTable(np.bincount(checked, minlength=1))


def tally_classes(classes: Iterable[tuple[str, Any, Any]]) -> CountTable:
    """From each class's place, k and frequency."""
    found: dict[int, int] = {}
    opened: dict[int, str] = {}
    for place, label, frequency in classes:
        least = open_class(label)
        k = whole(place, label if least is None else least)
        if k in found:
            raise InputError(
                say("{place}: k = {k} is repeated; give each k once", place=place, k=k)
            )
        found[k] = whole(place, frequency, _LARGEST_FREQUENCY)
        if least is not None:
            opened[k] = place
    for k, place in opened.items():
        if k < max(found):
            raise InputError(
                say(
                    "{place}: {k}+ takes in k = {last}; only the last may be open",
                    place=place,
                    k=k,
                    last=max(found),
                )
            )
    largest = max((k for k in found if found[k]), default=0)
    frequencies = np.array([found.get(k, 0) for k in range(largest + 1)], np.int64)
    return CountTable(frequencies, open_ended=largest in opened)


@dataclass(frozen=True)
class ChiSquare:
    """Pearson's test. With no degree of freedom left there is no `p_value`."""

    statistic: float
    degrees_of_freedom: int
    p_value: float | None


def chi_square(
    observed: Integers, expected: Array, fitted: int, least: float = LEAST_EXPECTED
) -> ChiSquare:
    """Classes are pooled from the largest k down until each expects `least`.

    What is left at the bottom joins the class above it. `fitted` is the number of parameters.
    """
    pools, pool = [], np.zeros(2)
    for cell in np.column_stack([observed, expected])[::-1]:
        pool = pool + cell
        if pool[1] > least * (1 - 1e-9):
            pools.append(pool)
            pool = np.zeros(2)
    pools[-1] += pool
    seen, due = np.transpose(pools)
    statistic, freedom = float(((seen - due) ** 2 / due).sum()), max(0, len(pools) - 1 - fitted)
    return ChiSquare(statistic, freedom, float(chdtrc(freedom, statistic)) if freedom else None)
