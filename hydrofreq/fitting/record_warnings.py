"""Warnings about a record, whatever is fitted to it. Their codes are listed in `warnings`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.defaults import FAR_ABOVE_THE_REST, REACH_OF_A_RECORD, SHORT_RECORD
from hydrofreq.core.digits import number
from hydrofreq.core.floods import extrapolated, has_datum
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.years import year_spans
from hydrofreq.fitting import order_tests
from hydrofreq.fitting.batches import bounded_at_zero as bounded_at_zero

_CLEAR_EVIDENCE = 0.01
_LONG_GAP = 15


def about_record(
    record: Record,
    periods: Sequence[float],
    years: int | None = None,
    zeros: int = 0,
    minima: bool = False,
) -> Iterator[Notice]:
    """`years` is the span of the information used, where history makes it more than the record.

    Extrapolation is warned of only for `periods` that were asked for; tables mark the usual ones.
    """
    years = years or record.n
    if years < SHORT_RECORD:
        message = say(
            "{years} years is a short record: one more extreme year could change these figures "
            "greatly.",
            years=years,
        )
        if not (minima or record.extreme == "min" or has_datum(record)):
            advice = say("[[hydrofreq network]] borrows from other stations.")
            message = joined([message, advice], " ")
        yield Notice("short-record", message)
    beyond = [period for period in periods if extrapolated(period, years)]
    if beyond and tuple(periods) != defaults.RETURN_PERIODS:
        yield Notice(
            "extrapolation",
            say(
                "Return periods of {period} years and more are over {reach} times the {years} "
                "years observed: they rest on the distribution, not on the data.",
                period=number(beyond[0]),
                reach=REACH_OF_A_RECORD,
                years=years,
            ),
        )
    if zeros:
        yield Notice(
            "zero-flows",
            say(
                "The value is zero in {zeros} of the {years} years. The others were fitted, and "
                "their probabilities scaled by their share.",
                zeros=zeros,
                years=record.n,
            ),
        )


def origin_of(record: Record) -> float:
    """What sizes are measured from: zero or, where that is only a datum, the smallest value."""
    return float(record.values.min()) if has_datum(record) else 0.0


def largest_observed(record: Record, history: FloodYears | None = None) -> float:
    """A flood known only as a range counts at its lower end."""
    ranges = [flood.lower for flood in record.intervals]
    return float(max(record.values.max(), *ranges, *(history.lower if history else ()), -np.inf))


def from_reading(record: Record, history: FloodYears | None) -> list[Notice]:
    """The reader's warnings, less those of floods set aside where a fit has used them after all."""
    used = ("historic-peaks", "interval-peaks", "censored-peaks") if history else ()
    return [notice for notice in record.warnings if notice.code not in used]


def about_strays(record: Record, history: FloodYears | None = None) -> Iterator[Notice]:
    """Values that may be slips of the pen, or remembered floods posing as gauged ones."""
    if record.n < 2:
        return
    yield from _high_outlier(record)
    if record.years is None:
        return
    gaps = np.flatnonzero(np.diff(record.years[: max(2, record.n // 6) + 1]) > _LONG_GAP)
    early = record.years[: gaps[-1] + 1] if gaps.size else record.years[:0]
    stray = set(early.tolist()) - set(history.years[history.historic] if history else ())
    if not stray:
        return
    large = record.values[: len(early)] > np.median(record.values)
    if large.all() or record.years[len(early)] - early[-1] > 10 * _LONG_GAP:
        yield Notice(
            "isolated-years",
            say(
                "Counted as gauged, though long before the rest: {years}. A value recorded only "
                "for its size overstates the risk: give its period with [[--threshold]], at a "
                "value that it exceeded. Or is the year mistyped?",
                years=year_spans(stray),
            ),
        )


def _high_outlier(record: Record) -> Iterator[Notice]:
    origin, top = origin_of(record), int(record.values.argmax())
    others = [*np.delete(record.values, top).tolist(), *(one.lower for one in record.intervals)]
    first, second = record.values[top] - origin, max(others) - origin
    if not first > FAR_ABOVE_THE_REST * second > 0:
        return
    value = number(record.values[top])
    if record.years is not None:
        value = say("{value} in {year}", value=value, year=int(record.years[top]))
    if has_datum(record):
        message = say(
            "The largest value, {value}, stands {ratio:.0f} times as far above the smallest as "
            "the next does, and dominates every fit. Check it; if it is real, keep it.",
            value=value,
            ratio=first / second,
        )
    else:
        message = say(
            "The largest value, {value}, is {ratio:.0f} times the next, and dominates every "
            "fit. Check it; if it is real, keep it.",
            value=value,
            ratio=first / second,
        )
    yield Notice("high-outlier", message)


def about_flows(record: Record, flows: Sequence[float]) -> Iterator[Notice]:
    """1,500 is two flows. Where the first is implausibly small, it was probably meant as one."""
    for thousands, rest in pairwise(flows):
        whole = 1000 * thousands + rest
        digits = thousands % 1 == rest % 1 == 0 and thousands >= 1 and 0 <= rest < 1000
        if digits and thousands < record.values.min() and whole <= 10 * record.values.max():
            yield Notice(
                "comma-in-flow",
                say(
                    "Commas separate values, so {first:g} and {second:g} were taken as two. If "
                    "one was meant, give [[--flow {whole:.0f}]].",
                    first=thousands,
                    second=rest,
                    whole=whole,
                ),
            )


def about_order(records: Sequence[Record]) -> list[list[Notice]]:
    """A clear trend or break in each of some records of one length; nothing without years."""
    found: list[list[Notice]] = [[] for _ in records]
    if all(record.years is None for record in records):
        return found
    values = np.array([record.values for record in records])
    z, trend_p = order_tests.mann_kendall(values)
    split, _, break_p = order_tests.pettitt(values)
    for row, record in enumerate(records):
        if record.years is None:
            continue
        trend, step = trend_p[row] < _CLEAR_EVIDENCE, break_p[row] < _CLEAR_EVIDENCE
        if trend and step:
            step = _more_like_a_step(record.years, record.values, int(split[row]))
        if trend and not step:
            found[row].append(Notice("trend", _trend(z[row] > 0, float(trend_p[row]))))
        if step:
            message = say(
                "The values change level after {year} (Pettitt p = {p:.1g}). The fits assume "
                "that the past is like the future; see [[hydrofreq check]].",
                year=int(record.years[split[row]]),
                p=float(break_p[row]),
            )
            found[row].append(Notice("break", message))
    return found


def _more_like_a_step(years: Integers, values: Array, split: int) -> bool:
    """One change in time passes both tests. It is named for the shape that follows the ranks."""
    ranks = np.searchsorted(np.sort(values), values)
    _, with_step, with_line = np.corrcoef([ranks, years > years[split], years])[0]
    return bool(abs(with_step) > abs(with_line))


def _trend(rising: bool, p: float) -> str:
    if rising:
        finding = say("The values rise with time (Mann-Kendall p = {p:.1g}).", p=p)
    else:
        finding = say("The values fall with time (Mann-Kendall p = {p:.1g}).", p=p)
    return say(
        "{finding} The fits assume that the past is like the future; [[hydrofreq trend]] lets "
        "the curve change with time.",
        finding=finding,
    )
