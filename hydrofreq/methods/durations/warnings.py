"""Curves fitted one duration at a time can contradict each other."""

from __future__ import annotations

import math

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.methods.single.result import Analysis

WARNING_CODES = {
    "durations-cross": "The curves of two durations cross, so they cannot both be right there."
}
_ROUNDING = 1e-9


def crossing(shorter: Analysis, longer: Analysis) -> list[Notice]:
    """A longer window evens out the extreme mean, and holds at least as much water."""
    if not (shorter.selected and longer.selected):
        return []
    short, long = shorter.record.duration, longer.record.duration
    assert short and long
    ratio, quantity = long.seconds / short.seconds, longer.record.quantity
    periods = []
    for one, other in zip(
        shorter.selected.design_floods, longer.selected.design_floods, strict=True
    ):
        first, second = one.estimate, other.estimate
        slack = _ROUNDING * abs(first)
        if longer.settings.minima:
            crossed = second < first - slack
        elif quantity == "rain":
            crossed = second < first - slack or second > math.ceil(ratio) * first + slack
        else:
            crossed = second > first + slack or (quantity == "flow" and 0 < second * ratio < first)
        if crossed:
            periods.append(number(one.return_period))
    if not periods:
        return []
    message = say(
        "The curves for {short} and {long} contradict each other at return periods of {periods} "
        "years, as each was fitted alone. {advice}",
        advice=say("Use the safer of the two values there.")
        if shorter.selected.name == longer.selected.name
        else say("Fit one distribution to every duration, with [[--dist]] and [[--method]]."),
        short=short,
        long=long,
        periods=joined(periods),
    )
    return [Notice("durations-cross", message)]
