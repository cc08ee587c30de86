"""The warnings that go with a frequency analysis: about the record, the fits and their limits."""

from collections.abc import Iterable, Iterator, Sequence

from hydrofreq.core.defaults import HEADLINE_PERIOD, RETURN_PERIODS, WIDE_DISAGREEMENT, WIDE_LIMITS
from hydrofreq.core.digits import number
from hydrofreq.core.floods import has_datum, headline
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.terms import terms_of
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.batches import bounded_at_zero
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.posterior_warnings import about_posterior, about_rivals
from hydrofreq.fitting.record_warnings import largest_observed, origin_of
from hydrofreq.fitting.settings import FitSettings

WARNING_CODES = {
    "option-ignored": "An option could have no effect on this file or this analysis.",
    "short-record": "The record has fewer than 30 years.",
    "extrapolation": "A return period is far beyond the years observed.",
    "zero-flows": "Some years are zero.",
    "high-outlier": "The largest value is over five times the next.",
    "low-outlier": "The lowest minima lie far below the rest.",
    "isolated-years": "Early values stand far apart from the rest, and may be historical floods.",
    "trend": "The values rise or fall with time (Mann-Kendall p below 0.01).",
    "break": "The values change level at some year (Pettitt p below 0.01).",
    "history-unused": "Historic or inexact peaks were left out.",
    "comma-in-flow": "Two given flows look like one number with a thousands comma.",
    "rule-replaced": "The selection rule does not apply to censored years; AICc was used.",
    "fits-disagree": "The largest design value among the fits is over 1.5 times the smallest.",
    "no-selection": "No fit can be selected.",
    "tail-fit-selected": "The selected fit follows the most extreme few values.",
    "few-in-population": "One of two populations rests on fewer than ten floods.",
    "rival-maximum": "A two-population fit has another solution, nearly as likely and far from it.",
    "poor-fit": "The fitted distribution, or every family of the average, does not suit the data.",
    "largest-unexplained": "The largest value is improbably large under a Bayesian fit's curve.",
    "shape-at-limit": "A Bayesian fit's shape presses against the end of its allowed range.",
    "single-fits-higher": "The three-parameter fits give far larger values than the average.",
    "prior-conflict": "The record and a prior disagree, and the answer lies between them.",
    "far-above-record": "The design value is over five times the largest observed.",
    "negative-flow": "An estimate or a limit is negative, although no observed value is.",
    "interval-replaced": "The fit has no limits of the kind asked for, so another kind is given.",
    "limits-too-narrow": "Bootstrap limits of a fit with many parameters miss too often.",
    "resamples-failed": "Some resamples could not be fitted, and are not in the limits.",
    "estimate-outside-limits": "A limit was moved out to meet the estimate.",
    "limits-missing": "A limit is unbounded or could not be found.",
    "wide-limits": "The upper limit is over 2.5 times the estimate.",
}

FEW_IN_POPULATION = 10
_FAR_ABOVE_RECORD = 5
_RIVAL_APART = 0.1
_FLOOD = say("flood")


# A warning is left out where one of these has already reported its cause.
_ALREADY_SAID_BY = {
    "single-fits-higher": {"high-outlier", "largest-unexplained", "prior-conflict"},
    "fits-disagree": {"high-outlier", "low-outlier"},
    "estimate-outside-limits": {"low-outlier"},
    "poor-fit": {"high-outlier"},
}


_OUTLIERS = ("largest-unexplained", "high-outlier")


def said_once(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Of several warnings with one cause, the one that names it."""
    found = tuple(notices)
    codes = {notice.code for notice in found}
    return tuple(one for one in found if codes.isdisjoint(_ALREADY_SAID_BY.get(one.code, ())))


def with_advice_on_kinds(notices: Sequence[Notice]) -> tuple[Notice, ...]:
    """The last warning of an outlier also says how to fit floods of two kinds."""
    last = next((notice for notice in reversed(notices) if notice.code in _OUTLIERS), None)
    if last is None:
        return tuple(notices)
    advice = say(
        "[[hydrofreq fit]] can fit a mixed population: say which flood is which with [[--cause]], "
        "a repeated [[--season]] or [[--second-population]], or try [[--dist gumbel-mixture]]."
    )
    advised = Notice(last.code, joined([last.message, advice], " "))
    return tuple(advised if notice is last else notice for notice in notices)


def about_fits(
    record: Record,
    fits: Sequence[Fit],
    selected: Fit | None,
    settings: FitSettings,
    history: FloodYears | None = None,
) -> Iterator[Notice]:
    event = terms_of(record, settings.minima).event
    at = headline(settings.return_periods, settings.minima)
    if selected is None or not selected.is_average:
        yield from _disagreement(fits, at, event, record)
    elif selected.distribution == AVERAGE:
        yield from about_rivals(record, selected, fits, at)
    for side in settings.unused_bounds:
        why = say("only fits such as [[--dist castillo-{side}]] take a bound", side=side)
        message = say("[[{flag}]] has no effect, as {why}.", flag=f"--{side}-bound", why=why)
        yield Notice("option-ignored", message)
    if selected is None:
        yield from _no_selection(fits)
        return
    if selected.objective is not None:
        yield Notice(
            "tail-fit-selected",
            say(
                "The selected fit, {fit}, follows the most extreme few values and tends to "
                "overstate rare events. Weigh it against the others, or try [[--select ad]].",
                fit=selected.title,
            ),
        )
    yield from about_posterior(record, selected, settings)
    yield from _about_populations(record, selected, at, settings.minima)
    if not settings.minima:
        period, estimate = selected.design_floods[at][:2]
        largest = largest_observed(record, history)
        yield from about_size(estimate, largest, event, period, origin_of(record))
    yield from about_negative(record, selected)
    yield from about_limits(selected, settings.interval, settings.minima, origin_of(record))


def about_negative(record: Record, fit: Fit) -> Iterator[Notice]:
    lowest = min(min(flood.estimate, flood.lower or 0) for flood in fit.design_floods)
    if lowest < 0 and bounded_at_zero(record):
        yield Notice(
            "negative-flow",
            say(
                "Some figures are negative, as the curve ({fit}) is not bounded at zero. Read "
                "them as zero, or choose a family that is bounded, such as [[--dist lp3]].",
                fit=fit.title,
            ),
        )


def _about_populations(record: Record, fit: Fit, at: int, minima: bool) -> Iterator[Notice]:
    if fit.populations is None:
        return
    if (fewest := min(fit.populations.sizes)) < FEW_IN_POPULATION:
        message = say(
            "One population rests on only {count} of the values, and the rare events rest on it. "
            "If you know which floods are which, say so with [[--cause]] or "
            "[[--second-population]].",
            count=fewest,
        )
        yield Notice("few-in-population", message)
    for period, estimate, *_ in (fit.design_floods[at], fit.design_floods[-1]):
        aep = 1 - 1 / period if minima else 1 / period
        others = [float(rival.isf(aep)) for rival in fit.populations.rivals]
        apart = _RIVAL_APART * abs(estimate - origin_of(record))
        if far := [other for other in others if abs(other - estimate) > apart]:
            message = say(
                "The likelihood has a rival solution, nearly as high, which puts the {period}-year "
                "value at {other} and not {estimate}. The record cannot choose between them, and "
                "the limits do not cover that choice.",
                period=number(period),
                other=number(max(far, key=lambda other: abs(other - estimate)), record.digits),
                estimate=number(estimate, record.digits),
            )
            yield Notice("rival-maximum", message)
            return


def _no_selection(fits: Sequence[Fit]) -> Iterator[Notice]:
    if all(fit.reason for fit in fits):
        return
    first = fits[0]
    yield Notice(
        "no-selection",
        say(
            "No fit can be selected ({fit}: {why}). Try another [[--dist]] or [[--method]].",
            fit=first.title,
            why=first.reason or first.objection or say("it has no score under this rule"),
        ),
    )


def about_size(
    estimate: float | None,
    largest: float,
    event: str = _FLOOD,
    period: float = HEADLINE_PERIOD,
    origin: float = 0.0,
) -> Iterator[Notice]:
    """The flood of `period` years against the `largest` observed, both measured from `origin`."""
    if estimate is None or not estimate - origin > _FAR_ABOVE_RECORD * (largest - origin) > 0:
        return
    words = {"period": number(period), "value": number(estimate), "largest": number(largest)}
    if origin:
        message = say(
            "The {period}-year {event}, {value}, is far above the largest observed ({largest}). "
            "Do not use it without other evidence.",
            event=event,
            **words,
        )
    else:
        message = say(
            "The {period}-year {event}, {value}, is {ratio} times the largest observed "
            "({largest}). Do not use it without other evidence.",
            event=event,
            ratio=number(estimate / largest, 2),
            **words,
        )
    yield Notice("far-above-record", message)


def _disagreement(fits: Sequence[Fit], at: int, event: str, record: Record) -> Iterator[Notice]:
    floods = {fit.design_floods[at].estimate: fit for fit in fits if fit.selectable}
    least, most = min(floods, default=0), max(floods, default=0)
    size = max(abs(least), abs(most))
    if has_datum(record):
        size = max(most, record.values.max()) - min(least, record.values.min())
    if most - least > (1 - 1 / WIDE_DISAGREEMENT) * size:
        yield Notice(
            "fits-disagree",
            say(
                "The fits disagree: the {period}-year {event} runs from {least} ({low_fit}) to "
                "{most} ({high_fit}). The limits do not cover the choice of distribution.",
                period=number(floods[most].design_floods[at].return_period),
                event=event,
                least=number(least, record.digits),
                low_fit=floods[least].title,
                most=number(most, record.digits),
                high_fit=floods[most].title,
            ),
        )


def about_limits(
    fit: Fit, asked: str = "auto", minima: bool = False, origin: float = 0.0
) -> Iterator[Notice]:
    interval = fit.interval
    if interval is None:
        return
    if asked not in ("auto", interval.method):
        yield Notice(
            "interval-replaced",
            say(
                "This fit ({fit}) has no {asked} limits, so {given} limits are given.",
                fit=fit.title,
                asked=asked,
                given=interval.method,
            ),
        )
    family = FAMILIES.get(fit.distribution)
    if interval.method == "bootstrap" and family and family.parameter_count(fit.method) > 3:
        yield Notice(
            "limits-too-narrow",
            say(
                "The limits of this fit ({fit}) are too narrow. With so many parameters, the "
                "true value lies above a bootstrap's upper limit up to several times as often as "
                "it should.",
                fit=fit.title,
            ),
        )
    if interval.failed_resamples:
        yield Notice(
            "resamples-failed",
            say(
                "{failed} of {resamples} resamples could not be fitted and are not in the limits.",
                failed=interval.failed_resamples,
                resamples=interval.resamples,
            ),
        )
    yield from _about_reach(fit, minima, origin)


def _about_reach(fit: Fit, minima: bool, origin: float) -> Iterator[Notice]:
    floods = fit.design_floods
    stretched = [f.return_period for f in floods if f.estimate and f.estimate in (f.lower, f.upper)]
    periods = tuple(flood.return_period for flood in floods)
    # Far below the record, the average of low flows is often more cautious than its lower limit.
    unasked = minima and fit.is_average and periods == RETURN_PERIODS
    if stretched and (not unasked or periods[headline(periods, minima)] in stretched):
        yield Notice(
            "estimate-outside-limits",
            say(
                "At T = {periods} the estimate ({fit}) lay outside its own limits, which were "
                "moved out to meet it. The record as a whole does not support that estimate; "
                "prefer another fit.",
                periods=joined(map(number, stretched)),
                fit=fit.title,
            ),
        )
    missing = [f.return_period for f in floods if f.lower is None or f.upper is None]
    if missing:
        yield Notice(
            "limits-missing",
            say(
                "A limit is unbounded or could not be found at T = {periods}: the record says "
                "too little about this distribution's tail.",
                periods=joined(map(number, missing)),
            ),
        )
    flood = floods[headline(periods)]
    if minima or flood.upper is None:
        return
    upper, estimate = flood.upper - origin, flood.estimate - origin
    if upper > WIDE_LIMITS * estimate > 0:
        words = {"period": number(flood.return_period), "ratio": upper / estimate}
        finding = say(
            "The upper limit at {period} years is {ratio:.1f} times the estimate", **words
        )
        if origin:
            finding = say("The upper limit at {period} years is far above the estimate", **words)
        yield Notice(
            "wide-limits",
            say(
                "{finding}, because the record cannot rule out a much heavier tail. Narrower "
                "limits would fail more often than they claim.",
                finding=finding,
            ),
        )
