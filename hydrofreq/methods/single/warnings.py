"""The warnings that go with a frequency analysis."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.core.digits import number
from hydrofreq.core.floods import headline
from hydrofreq.core.history import FloodYears, year_spans
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.screening import order_tests
from hydrofreq.methods.single.result import Fit
from hydrofreq.methods.single.settings import FitSettings

_SHORT_RECORD = 30
_REACH_OF_A_RECORD = 5
_WIDE_DISAGREEMENT = 1.5
_FAR_ABOVE_RECORD = 5
_WIDE_LIMITS = 2.5
_CLEAR_EVIDENCE = 0.01
_FAR_ABOVE_THE_REST = 5
_LONG_GAP = 15


def about_record(
    record: Record, periods: Sequence[float], years: int | None = None, zeros: int = 0
) -> Iterator[Notice]:
    """`years` is the span of the information used, where history makes it more than the record."""
    years = years or record.n
    if years < _SHORT_RECORD:
        yield Notice(
            "short-record",
            f"{years} years is a short record: one more extreme year could change these figures "
            "greatly. A neighbouring station or a regional analysis can help.",
        )
    beyond = [period for period in periods if period > _REACH_OF_A_RECORD * years]
    if beyond:
        yield Notice(
            "extrapolation",
            f"Return periods of {number(beyond[0])} years and more are over {_REACH_OF_A_RECORD} "
            f"times the {years} years observed: they rest on the distribution, not on the data.",
        )
    if zeros:
        yield Notice(
            "zero-flows",
            f"{zeros} of the {record.n} values are zero. The others were fitted, and their "
            "probabilities scaled by their share; the limits take that share as known.",
        )


def from_reading(record: Record, history: FloodYears | None) -> list[Notice]:
    """The reader's warnings, less those of floods set aside where a fit has used them after all."""
    used = ("historic-peaks", "interval-peaks", "censored-peaks") if history else ()
    return [notice for notice in record.warnings if notice.code not in used]


def about_strays(record: Record, history: FloodYears | None = None) -> Iterator[Notice]:
    """Values that may be slips of the pen, or remembered floods posing as gauged ones."""
    if record.n < 2:
        return
    second, first = np.argsort(record.values)[-2:]
    if record.values[first] > _FAR_ABOVE_THE_REST * record.values[second] > 0:
        when = "" if record.years is None else f" in {record.years[first]}"
        yield Notice(
            "high-outlier",
            f"The largest value, {number(record.values[first])}{when}, is "
            f"{record.values[first] / record.values[second]:.0f} times the next, and dominates "
            "every fit. Check it; if it is real, keep it.",
        )
    if record.years is None:
        return
    gaps = np.flatnonzero(np.diff(record.years[: max(2, record.n // 6) + 1]) > _LONG_GAP)
    early = record.years[: gaps[-1] + 1] if gaps.size else record.years[:0]
    stray = set(early.tolist()) - set(history.years[history.historic] if history else ())
    large = record.values[: len(early)] > np.median(record.values)
    if stray and (large.all() or record.years[len(early)] - early[-1] > 10 * _LONG_GAP):
        yield Notice(
            "isolated-years",
            f"Counted as gauged, though long before the rest: {year_spans(stray)}. A flood "
            "recorded only for its size overstates the risk: give its period with "
            "--threshold, at a flow that it exceeded. Or is the year mistyped?",
        )


def about_order(records: Sequence[Record]) -> list[list[Notice]]:
    """A clear trend or break in each of some records of one length; nothing without years."""
    if all(record.years is None for record in records):
        return [[] for _ in records]
    values = np.array([record.values for record in records])
    (z, trend_p), (split, _, break_p) = (
        order_tests.mann_kendall(values),
        order_tests.pettitt(values),
    )
    found: list[list[Notice]] = [[] for _ in records]
    for row, record in enumerate(records):
        if record.years is None:
            continue
        advice = "The fits assume that the past is like the future; see `hydrofreq check`."
        if trend_p[row] < _CLEAR_EVIDENCE:
            way = "rise" if z[row] > 0 else "fall"
            message = f"The values {way} with time (Mann-Kendall p = {trend_p[row]:.1g})."
            found[row].append(Notice("trend", f"{message} {advice}"))
        if break_p[row] < _CLEAR_EVIDENCE:
            year = record.years[split[row]]
            message = f"The values change level after {year} (Pettitt p = {break_p[row]:.1g})."
            found[row].append(Notice("break", f"{message} {advice}"))
    return found


def about_fits(
    record: Record, fits: Sequence[Fit], selected: Fit | None, settings: FitSettings
) -> Iterator[Notice]:
    yield from _disagreement(fits, "low flow" if settings.minima else "flood")
    for side, bound in (("lower", settings.lower_bound), ("upper", settings.upper_bound)):
        used = settings.tail_types and side == "upper"
        if (
            bound is not None
            and not used
            and not any(side in f.bounds for f, _ in settings.candidates())
        ):
            yield Notice(
                "option-ignored",
                f"None of these fits uses --{side}-bound; --dist castillo-{side} does.",
            )
    if selected is None:
        for fit in [fit for fit in fits if fit.reason is None][:1]:
            why = fit.objection or "it has no score under this --select"
            yield Notice(
                "no-selection",
                f"No fit can be selected ({fit.name}: {why}). Try another --dist or --method.",
            )
        return
    if selected.objective is not None:
        yield Notice(
            "tail-fit-selected",
            f"The selected fit, {selected.name}, follows the most extreme few values and tends to "
            "overstate rare events. Weigh it against the others, or try --select ad.",
        )
    yield from about_size(selected.q100, np.abs(record.values).max())
    lowest = min(min(flood.estimate, flood.lower or 0) for flood in selected.design_floods)
    if lowest < 0 <= record.values.min():
        yield Notice(
            "negative-flow",
            f"Some figures of {selected.name} are negative, as it is not bounded at zero. Read "
            "them as zero, or choose a family that is bounded (--dist ln2, gamma or lp3).",
        )
    yield from about_limits(selected, settings.interval, settings.minima)


def about_size(q100: float | None, largest: float) -> Iterator[Notice]:
    if q100 is not None and q100 > _FAR_ABOVE_RECORD * largest > 0:
        yield Notice(
            "far-above-record",
            f"The 100-year flood, {number(q100)}, is {number(q100 / largest, 2)} times the "
            f"largest observed ({number(largest)}). Do not use it without other evidence.",
        )


def _disagreement(fits: Sequence[Fit], event: str) -> Iterator[Notice]:
    floods = sorted((fit.q100, fit.name) for fit in fits if fit.selectable and fit.q100 is not None)
    if not floods:
        return
    (least, low_name), (most, high_name) = floods[0], floods[-1]
    if most - least > (1 - 1 / _WIDE_DISAGREEMENT) * max(abs(least), abs(most)):
        yield Notice(
            "fits-disagree",
            f"The fits disagree: the 100-year {event} runs from {number(least)} ({low_name}) to "
            f"{number(most)} ({high_name}). The limits do not cover the choice of distribution.",
        )


def about_limits(fit: Fit, asked: str = "auto", minima: bool = False) -> Iterator[Notice]:
    interval = fit.interval
    if interval is None:
        return
    if asked not in ("auto", interval.method):
        yield Notice(
            "interval-replaced",
            f"{fit.name} has no {asked} limits here, so {interval.method} limits are given.",
        )
    family = FAMILIES.get(fit.distribution)
    if interval.method == "bootstrap" and family and family.parameter_count(fit.method) > 3:
        yield Notice(
            "limits-too-narrow",
            f"The limits of {fit.name} are too narrow. With so many parameters, the true flood "
            "lies above a bootstrap's upper limit up to several times as often as it should.",
        )
    if interval.failed_resamples:
        yield Notice(
            "resamples-failed",
            f"{interval.failed_resamples} of {interval.resamples} resamples could not be fitted "
            "and are not in the limits.",
        )
    stretched = [f for f in fit.design_floods if f.estimate and f.estimate in (f.lower, f.upper)]
    if stretched:
        yield Notice(
            "estimate-outside-limits",
            f"At T = {', '.join(number(f.return_period) for f in stretched)} the estimate of "
            f"{fit.name} lay outside its own limits, which were moved out to meet it. The record "
            "as a whole does not support that estimate; prefer another fit.",
        )
    missing = [f.return_period for f in fit.design_floods if f.lower is None or f.upper is None]
    if missing:
        yield Notice(
            "limits-missing",
            f"A limit is unbounded or could not be found at T = {', '.join(map(number, missing))}: "
            "the record says too little about this distribution's tail.",
        )
    flood = fit.design_floods[headline([flood.return_period for flood in fit.design_floods])]
    if not minima and flood.upper is not None and flood.upper > _WIDE_LIMITS * flood.estimate > 0:
        yield Notice(
            "wide-limits",
            f"The upper limit at {number(flood.return_period)} years is "
            f"{flood.upper / flood.estimate:.1f} times the estimate, because the record cannot "
            "rule out a much heavier tail. Narrower limits would fail more often than they claim.",
        )
