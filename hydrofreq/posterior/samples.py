"""Observations on the scale that the sampler works in, from 0 to 1."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.numerics.moments import lmoment_ratios

_SMALL_SHARE = 0.1
_INDISTINCT = 0.05
"""Values within so many L-scales of the smallest cannot be told from it at the scale of floods."""


@dataclass(frozen=True)
class Scaled:
    """Observations less (rows, 1) `origin`, over `span`. NaN stands for a value set aside."""

    observations: Observations
    origin: Array
    span: Array

    def restore(self, values: Array) -> Array:
        return self.origin + self.span * values


def transformed(observations: Observations, change: Callable[[Array], Array]) -> Observations:
    lower, upper = observations.lower, observations.upper
    if lower is None or upper is None:
        return Observations(change(observations.exact))
    return Observations(
        change(observations.exact), change(lower), change(upper), observations.years
    )


def known_ranges(observations: Observations) -> tuple[Array, ...]:
    """Their (rows, m) lower and upper ends, and the years in each; m may be zero."""
    parts = observations.lower, observations.upper, observations.years
    return tuple(observations.exact[:, :0] if part is None else part for part in parts)


def scaled(observations: Observations) -> Scaled:
    origin = np.fmin.reduce(observations.exact, axis=1, keepdims=True)
    span = observations.exact[:, -1:] - origin

    def rescale(values: Array) -> Array:
        # Rounding makes a change of datum or of unit give the very same draws.
        return ((values - origin) / span).astype(np.float32).astype(float)

    return Scaled(transformed(observations, rescale), origin, span)


def tied_runs(ordered: Array) -> tuple[Integers, Integers]:
    """For each value of sorted rows, the positions of the first and the last that equal it."""
    rank = np.arange(ordered.shape[1])
    apart = np.pad(np.diff(ordered) != 0, [(0, 0), (1, 1)], constant_values=True)
    first = np.maximum.accumulate(np.where(apart[:, :-1], rank, 0), axis=1)
    last = np.minimum.accumulate(np.where(apart[:, 1:], rank, rank[-1])[:, ::-1], axis=1)[:, ::-1]
    return first, last


def _with_ties_spread(exact: Array) -> Array:
    """Three or more equal values in the lower half, spread over the step that they were rounded to.

    Left equal, they draw a curve that starts there in a spike of density, and has a huge tail.
    """
    n = exact.shape[1]
    first, last = tied_runs(exact)
    padded = np.pad(exact, [(0, 0), (1, 1)], constant_values=(-np.inf, np.inf))
    below, above = (np.take_along_axis(padded, at, axis=1) for at in (first, last + 2))
    step = np.minimum(exact - below, above - exact)
    rounded = (last - first >= 2) & (first > 0) & (first < n / 2)
    place = (np.arange(n) - first + 0.5) / (last - first + 1) - 0.5
    return exact + np.where(rounded, step, 0.0) * place


def with_small_values_censored(observations: Observations) -> Observations:
    """Count the smallest tenth of each sorted row only as lying below the rest.

    A likelihood ties the upper tail to the lower end of the curve, so that a few tiny floods can
    set the 100-year flood of an arid river. Values that huddle at the lower end go too, up to half.
    """
    exact = observations.exact
    rows, n = exact.shape
    lower, upper, years = known_ranges(observations)
    already = (years * (upper <= exact[:, :1])).sum(axis=1, keepdims=True)
    huddled = exact - exact[:, :1] < _INDISTINCT * lmoment_ratios(exact, 2)[1]
    tenth = np.floor(_SMALL_SHARE * (n + already) + 0.5) - already
    count = np.maximum(tenth, huddled.sum(axis=1, keepdims=True) - 1)
    count = np.clip(count, 0, max(0, min(n // 2, n - defaults.MIN_VALUES))).astype(np.intp)
    exact = _with_ties_spread(exact)
    floor = np.take_along_axis(exact, count, axis=1)
    count = np.where(floor < exact[:, -1:], count, 0)
    floor = np.take_along_axis(exact, count, axis=1)
    return Observations(
        np.where(np.arange(n) < count, np.nan, exact),
        np.hstack([lower, np.full((rows, 1), -np.inf)]),
        np.hstack([upper, floor]),
        np.hstack([years, count]),
    )
