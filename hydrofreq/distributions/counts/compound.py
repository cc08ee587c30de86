"""The distribution of a total of events whose number is of class (a, b)."""

import math

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.counts.series import Binomial, PowerSeries

_RESCALE_ABOVE = 1e100


def truncated_total(series: PowerSeries, sizes: Array, length: int) -> Array:
    """The chances of totals below `length`, given one event or more.

    The chance of no event is mixed in afterwards: inside the recursion it would cancel against
    other terms and, at a large mean, leave nothing of them.
    """
    log_whole = float(series.log_sum(1.0))
    log_nothing = float(series.log_sum(sizes[0])) - log_whole
    if isinstance(series, Binomial):
        total = _sum_of_trials(series, sizes, length) / -math.expm1(series.log_p0)
        total[0] = math.exp(log_nothing)
        return total
    log_one = float(series.log_term(np.asarray(1.0))) - log_whole
    return _panjer(*series.ab, log_one, log_nothing, sizes, length)


def _panjer(
    a: float, b: float, log_one: float, log_nothing: float, sizes: Array, length: int
) -> Array:
    """Panjer's (1981) recursion, in the form of Sundt and Jewell (1981) for class (a, b; 1).

    It is linear, so it runs on values with a common factor taken out, which cannot underflow.
    """
    log_factor = max(log_one, log_nothing)
    scaled, one_event = np.zeros(length), math.exp(log_one - log_factor)
    scaled[0] = math.exp(log_nothing - log_factor)
    weighted = np.arange(len(sizes)) * sizes
    for total in range(1, length):
        reach = min(total, len(sizes) - 1)
        weights = a * sizes[1 : reach + 1] + b / total * weighted[1 : reach + 1]
        value = weights @ scaled[total - reach : total][::-1]
        if total < len(sizes):
            value += one_event * sizes[total]
        scaled[total] = value = max(value, 0) / (1 - a * sizes[0])
        if value > _RESCALE_ABOVE:
            scaled[: total + 1] /= value
            one_event, log_factor = one_event / value, log_factor + math.log(value)
    with np.errstate(divide="ignore"):
        return np.exp(np.log(scaled) + log_factor)


def _sum_of_trials(series: Binomial, sizes: Array, length: int) -> Array:
    """By repeated squaring: with a < 0 the recursion is unstable (Panjer and Wang, 1993)."""
    power = series.q * sizes
    power[0] += 1 - series.q
    total, trials = np.ones(1), series.m
    while trials:
        trials, odd = divmod(trials, 2)
        if odd:
            total = np.convolve(total, power)[:length]
        power = np.convolve(power, power)[:length]
    return np.pad(total, (0, length - len(total)))
