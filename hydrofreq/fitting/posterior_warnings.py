"""Warnings about a Bayesian fit. Their codes are listed in `warnings`."""

from collections.abc import Iterator, Sequence
from statistics import median

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Record
from hydrofreq.fitting.fit import Diagnostics, Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.posterior.priors import RIVERS

_CONFLICT = 0.025
_CROWDED = 0.1
_FAR_HIGHER = 1.4
_IN_THE_TAIL = 10  # years
_SHAPED = ("gev", "glo", "ln3", "pe3", "lp3")
# Under 1 record in 100 from the families themselves passes these: the best of three, and one alone.
_POOR_AVERAGE, _POOR_FAMILY = 0.6, 1.1


def about_posterior(record: Record, fit: Fit, settings: FitSettings) -> Iterator[Notice]:
    if (found := fit.diagnostics) is None:
        return
    if found.misfit > (_POOR_AVERAGE if fit.distribution == AVERAGE else _POOR_FAMILY):
        subject = say("None of GEV, GLO and LN3 fits the record well")
        if fit.distribution != AVERAGE:
            subject = say("This distribution does not fit the record well")
        yield Notice(
            "poor-fit",
            say(
                "{finding} (Anderson-Darling A2 = {score:.2f}). Look at the plot for two kinds "
                "of event, a ceiling or a change in time. If the small values are the cause, "
                "[[--censor-below]] sets them aside.",
                finding=subject,
                score=found.misfit,
            ),
        )
    if found.unexplained is not None:
        yield Notice(
            "largest-unexplained",
            say(
                "The largest value, {value}, lies far above the curve: under 1 record in 20 "
                "would hold one so large. If it is real, it may be another kind of event, and "
                "the estimates too low; give weight to the upper limits.",
                value=number(found.unexplained, record.digits),
            ),
        )
    elif found.unexplained_second is not None:
        yield Notice(
            "largest-unexplained",
            say(
                "Two values of {value} or more lie far above the curve: under 1 record in 20 "
                "would hold two so large. They may be another kind of event, and the estimates "
                "too low; give weight to the upper limits.",
                value=number(found.unexplained_second, record.digits),
            ),
        )
    if found.at_shape_limit > _CROWDED:
        yield Notice(
            "shape-at-limit",
            say(
                "The posterior crowds against the end of the range allowed for the shape, so "
                "these figures depend on that range. Give a [[--shape-prior]], or try another "
                "[[--dist]]."
            ),
        )
    on_shape, *on_floods = found.conflict
    if abs(on_shape - 0.5) > 0.5 - _CONFLICT:
        yield Notice("prior-conflict", _shape_conflict(found, settings))
    for prior, chance in zip(settings.flood_priors, on_floods, strict=True):
        if abs(chance - 0.5) > 0.5 - _CONFLICT:
            values = {"period": number(prior.return_period), "mean": number(prior.mean, 8)}
            if chance > 0.5:
                finding = say(
                    "The record puts the {period}-year value well above {mean}.", **values
                )
            else:
                finding = say(
                    "The record puts the {period}-year value well below {mean}.", **values
                )
            yield Notice(
                "prior-conflict",
                say(
                    "{finding} The answer is a compromise that neither it nor [[--flood-prior]] "
                    "supports; check the prior and its unit.",
                    finding=finding,
                ),
            )


def about_rivals(record: Record, average: Fit, fits: Sequence[Fit], at: int) -> Iterator[Notice]:
    """The fits that take their tail from this record alone may lie far above the average."""
    period, estimate = average.design_floods[at][:2]
    shaped = [fit for fit in fits if fit.distribution in _SHAPED and fit.reason is None]
    if len(shaped) < 3 or period < _IN_THE_TAIL:
        return
    # Measured from the median, so that the datum does not matter.
    typical = median(fit.design_floods[at].estimate for fit in shaped)
    middle = median(record.values.tolist())
    if typical - middle > _FAR_HIGHER * (estimate - middle) > 0:
        yield Notice(
            "single-fits-higher",
            say(
                "Fits that take their tail from this record alone put the {period}-year value "
                "near {typical}, against the average's {estimate}. They follow its few largest "
                "values, which is usually a mistake, but is right where such events are common "
                "in the region. Give weight to the upper limits.",
                period=number(period),
                typical=number(typical, record.digits),
                estimate=number(estimate, record.digits),
            ),
        )


def _shape_conflict(found: Diagnostics, settings: FitSettings) -> str:
    if settings.shape_prior:
        return say(
            "The record suggests a shape of {shape:.2f}, far from the {mean:g} of "
            "[[--shape-prior]]. The answer is a compromise that neither supports; check the prior "
            "and its sign.",
            shape=found.shape,
            mean=settings.shape_prior.mean,
        )
    if found.shape > RIVERS.mean:
        return say(
            "The record is more skewed than nearly all rivers (L-skewness {shape:.2f}, against "
            "{mean:.2f}), and the prior pulls the estimates down. Give weight to the upper "
            "limits, or state a regional value with [[--shape-prior]].",
            shape=found.shape,
            mean=RIVERS.mean,
        )
    return say(
        "The record is less skewed than nearly all rivers (L-skewness {shape:.2f}, against "
        "{mean:.2f}), and the prior pulls the estimates up. Is there a ceiling on the values, "
        "such as a reservoir? [[--shape-prior]] replaces the prior.",
        shape=found.shape,
        mean=RIVERS.mean,
    )
