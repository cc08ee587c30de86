"""Doubts about a record's values, and about their reduction from a dated series."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.series import DEPTH, MEAN
from hydrofreq.core.steps import MONTH
from hydrofreq.core.units import has_time, parse_unit
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.readers.records.extremes import Reduction
from hydrofreq.readers.records.marks import is_high_mark, without_residues

WARNING_CODES = {
    "daily-means": "The maxima are of daily values, which are lower than instantaneous peaks.",
    "monthly-values": "The extremes are of monthly values, which may be means or totals.",
    "incomplete-years": "Years with too little data were left out.",
    "large-flood-dropped": "A year left out held a value beyond the median of those kept.",
    "broken-windows": "Windows with gaps were not used, and a year's extreme may be among them.",
    "mean-assumed": "The quantity is not known, so a duration took a moving mean and not a sum.",
    "minima-at-year-edge": "Minima fall where the year changes, so one low spell may count twice.",
    "maximum-at-year-edge": "The largest event spans the day on which the year changes.",
    "gap-in-season": "A long gap in the season of low values may hide a year's minimum.",
    "step-changes": "The time step of rain changes, so its maxima were taken over the longest.",
    "rain-unit": "The unit of rain is known neither as a depth nor as a rate.",
    "repeated-times": "A time was repeated with different values, and one was kept.",
    "negative-values": "Negative values may be marks for gaps.",
    "suspect-value": "A value may be a mark for a gap or a total, or the values may not be annual.",
}
REDUCTION_CODES = WARNING_CODES.keys() - {"repeated-times"}
"""The warnings that are made afresh whenever a series is reduced."""

DAILY_MEANS = Notice(
    "daily-means",
    say(
        "These are maxima of daily values. Daily means are lower than instantaneous peaks, most "
        "of all in small catchments, and so are the design values fitted to them."
    ),
)


def doubts(values: Array, quantity: str | None = None) -> list[Notice]:
    """Warnings about values that are kept but may be marks for a gap."""
    if not len(values):
        return []
    warnings = []
    smallest, largest = float(values.min()), float(values.max())
    if -1e-9 < smallest < 0:
        smallest = float((values := without_residues(values)).min())
    if smallest < 0 and not (quantity in ("level", "temperature") and _is_in_reach(values)):
        message = say(
            "Negative values were kept: {count}, down to {smallest:g}. If they mark missing "
            "years, empty those cells.",
            count=int((values < 0).sum()),
            smallest=smallest,
        )
        warnings.append(Notice("negative-values", message))
    if is_high_mark(largest) and is_suspect(largest, values[values < largest].max(initial=0)):
        message = say(
            "{value:g} was kept as a value. If it marks a gap, empty those cells.", value=largest
        )
        warnings.append(Notice("suspect-value", message))
    return warnings


def is_suspect(largest: Any, next_largest: Any) -> Any:
    """Whether the largest annual value looks like a mark, though it is kept."""
    return is_high_mark(largest) & (next_largest <= largest / 2)


@np.errstate(over="ignore")
def _is_in_reach(values: Array) -> bool:
    """Whether the lowest value is no further below the others than they are apart."""
    others = values[values > values.min()]
    return bool(len(others) and others.min() - values.min() <= others.max() - others.min())


@np.errstate(over="ignore", invalid="ignore")
def undated_doubts(values: Array) -> list[Notice]:
    """Without years, nothing else shows that a column is not one of annual values."""
    if len(values) >= 365:
        message = say(
            "All {count:,} values were taken as annual ones. If they are daily, give their dates.",
            count=len(values),
        )
    elif len(values) >= 5 and values[-1] > 0 and abs(values[:-1].sum() / values[-1] - 1) < 1e-6:
        message = say(
            "The last value, {value:g}, is the sum of the others. Remove a total.", value=values[-1]
        )
    elif len(values) >= 5 and values[0] > 1500 and (np.diff(values) == 1).all():
        message = say("The values are consecutive years, not measurements. Is a column missing?")
    else:
        return []
    return [Notice("suspect-value", message)]


def repeated_times(count: int, first: str, minima: bool) -> Notice:
    message = say_count(
        count,
        "{first} is repeated with different values; {kept}.",
        "{count:,} times are repeated with different values, from {first} on; {kept}.",
        first=first,
        kept=say("the smaller was kept") if minima else say("the larger was kept"),
    )
    return Notice("repeated-times", message)


def not_annual_extremes(kind: str | None, years: Any) -> list[Notice]:
    """For values that are given year by year, but are not each the extreme of one year."""
    if kind in (MEAN, DEPTH):
        message = (
            say("The values are described as annual means, and not as extremes.")
            if kind == MEAN
            else say("The values are described as annual totals, and not as extremes.")
        )
        return [Notice("suspect-value", message)]
    if years is None or len(years) < 5 or abs(years[-1] - years[0]) < 2 * (len(years) - 1):
        return []
    apart = np.diff(np.sort(years))
    if (span := int(apart.min())) < 2 or np.mean(apart == span) < 0.8:
        return []
    message = say(
        "The values are {span} years apart, and were taken as annual ones. If each is the extreme "
        "of {span} years, return periods count such spans: the 100-year value is then that of "
        "[[-T {period:.3g}]].",
        span=span,
        period=1 / (1 - 0.99**span),
    )
    return [Notice("suspect-value", message)]


def step_changes(longest: Duration) -> Notice:
    message = say(
        "The time step of the rain changes, so every year's maximum was taken over {duration}. "
        "Give [[--duration]] to confirm that, or for a shorter time in the years that allow it.",
        duration=longest,
    )
    return Notice("step-changes", message)


def about_rule(rule: Reduction, stated: bool) -> Iterator[Notice]:
    """The doubts that hold whatever the values. If `stated`, they are known not to be means."""
    peaked = rule.meaning.quantity not in ("rain", "temperature")
    if rule.duration:
        yield from _about_windows(rule, rule.duration)
    elif rule.step == MONTH and rule.minima:
        message = say(
            "Each year's value is the smallest of its months. That is the annual minimum only if "
            "the monthly values are minima; monthly means lie above a year's lowest day or week."
        )
        yield Notice("monthly-values", message)
    elif rule.step == MONTH and not stated:
        message = say(
            "Each year's value is the largest of its months. That is the annual maximum only if "
            "the monthly values are maxima, not means or totals."
        )
        yield Notice("monthly-values", message)
    elif rule.step == DAY and peaked and not (rule.minima or stated):
        yield DAILY_MEANS


def _about_windows(rule: Reduction, duration: Duration) -> Iterator[Notice]:
    meaning, unit = rule.meaning, rule.meaning.unit
    if meaning.quantity is None and rule.step < duration.seconds:
        message = say(
            "The data do not say what they measure, so each window's mean was taken, as for flows "
            "and levels. For the sum give [[--quantity rain]]; [[--quantity flow]] confirms "
            "the mean."
        )
        yield Notice("mean-assumed", message)
    if meaning.quantity != "rain" or parse_unit(unit) or (meaning.summed and not unit):
        return
    if meaning.summed:
        taken = say("The unit {unit!r} is not understood, and was taken as a depth.", unit=unit)
    elif has_time(unit):
        taken = say("The rate {unit!r} is not understood, so each window gave its mean.", unit=unit)
    else:
        taken = say("The values are intensities, and were taken to be for an hour.")
    advice = say("{taken} Give a [[--unit]] such as mm or mm/h.", taken=taken)
    yield Notice("rain-unit", advice)
