"""The warnings that go with a Bulletin 17C analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.digits import number
from hydrofreq.core.floods import headline
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import terms_of
from hydrofreq.fitting import record_warnings, warnings
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.low_outliers import FEWEST_PEAKS
from hydrofreq.methods.b17c.model.ema import LEAST_SKEW
from hydrofreq.methods.b17c.model.procedure import MomentFit
from hydrofreq.methods.b17c.reader.choices import card_keywords, describe_card
from hydrofreq.methods.b17c.settings import B17CSettings

WARNING_CODES = {
    "regulated-dropped": "Regulated or urban peaks (codes 6 and C) were left out.",
    "few-gauged-years": "There are fewer gauged years than the 10 that Bulletin 17C asks for.",
    "mostly-censored": "Half the gauged years are zeros, or more than half are low outliers.",
    "below-low-threshold": "A design value lies where the curve was not fitted to the record.",
    "skew-at-bound": "The skew is held at -1.41, the least that Bulletin 17C allows.",
    "skews-disagree": "The station and regional skews are more than 0.5 apart.",
    "skew-taken-as-exact": "The regional skew has no error, so the limits are too narrow.",
    "skew-error-assumed": "A .psf gives no SkewSE, and 0.55 was taken.",
    "flood-above-bound": "A recorded value is larger than the fitted curve allows.",
    "limits-approximate": "The covariance behind the limits has no exact solution.",
    "psf-ignored": "A line of a .psf has no effect.",
    "psf-versions-differ": "PeakFQ 7 and 8 read this study differently, and 7 was followed.",
    "i-card-ignored": "Something on the I card of a WATSTORE file was not used.",
    "option-ignored": "An option could have no effect on this file or this analysis.",
    "years-dropped": "Some years, or their peaks, were not used.",
}

_SKEWS_APART = 0.5


def with_overridden(record: Record, settings: B17CSettings) -> Record:
    """For what a user gave. A .psf routinely holds a regional skew that it does not use."""
    if not settings.overridden:
        return record
    message = say(
        "[[{flag}]] has no effect, as {why}.",
        flag=settings.overridden[0],
        why=say("[[--skew station]] uses the record's own skew alone")
        if settings.skew == "station"
        else say("the regional skew is used alone"),
    )
    return replace(record, warnings=(*record.warnings, Notice("option-ignored", message)))


def with_unused_card(record: Record) -> Record:
    """For a peak file analysed without a .psf."""
    if not (card := card_keywords(record)):
        return record
    message = say(
        "The file's I card ({card}) was not used, as in PeakFQ 8. To follow it as PeakFQ 7 does, "
        "analyse a .psf whose line `I ASCI` names this file.",
        card=describe_card(card),
    )
    return replace(record, warnings=(*record.warnings, Notice("i-card-ignored", message)))


def about_b17c(
    record: Record, known: FloodYears, estimate: MomentFit, fit: Fit, limits_solved: bool
) -> Iterator[Notice]:
    yield from record_warnings.from_reading(record, known)
    yield from known.warnings
    periods = [flood.return_period for flood in fit.design_floods]
    yield from record_warnings.about_record(record, periods, known.n)
    yield from record_warnings.about_strays(record, known)
    if record.n >= defaults.MIN_VALUES and np.ptp(record.values):
        yield from record_warnings.about_order([record])[0]
    yield from _about_gauged_years(known, estimate)
    yield from _about_skew(estimate)
    yield from _about_curve(known, estimate, fit, record)
    if not limits_solved:
        yield Notice(
            "limits-approximate",
            say(
                "So much of the record is censored that the covariance behind the limits has no "
                "exact solution. The limits are rough, and other programs may differ by several "
                "percent."
            ),
        )
    yield from warnings.about_limits(fit)


def _about_gauged_years(known: FloodYears, estimate: MomentFit) -> Iterator[Notice]:
    low, gauged = estimate.low_outliers, known.systematic
    if (years := int(gauged.sum())) < FEWEST_PEAKS:
        sentences = [
            say_count(
                years,
                "{count} gauged year is fewer than the {least} that Bulletin 17C asks for.",
                "{count} gauged years are fewer than the {least} that Bulletin 17C asks for.",
                least=FEWEST_PEAKS,
            )
        ]
        if low.test == "mgbt":
            sentences.append(say("They are too few to test for low outliers."))
        if known.historic.sum() >= FEWEST_PEAKS:
            sentences.append(
                say(
                    "If peaks with a perception threshold were gauged, add a column historic of no."
                )
            )
        yield Notice("few-gauged-years", joined(sentences, " "))
    censored = np.count_nonzero(gauged & (known.upper < low.cut))
    zeros = np.count_nonzero(gauged & (known.upper == 0))
    if 2 * censored > years or (zeros and zeros >= years // 2):
        yield Notice(
            "mostly-censored",
            say(
                "{censored} of the {years} gauged years are zeros or low outliers. The curve rests "
                "on the few others, and its limits may be too narrow.",
                censored=censored,
                years=years,
            ),
        )


def _about_skew(estimate: MomentFit) -> Iterator[Notice]:
    station, regional = float(estimate.station_moments[2]), estimate.regional
    if estimate.moments[2] <= LEAST_SKEW + 1e-9:
        yield Notice(
            "skew-at-bound",
            say(
                "The skew is held at {skew}, the least that the method allows. The curve is nearly "
                "flat for rare events and may understate them; a regional skew can help.",
                skew=LEAST_SKEW,
            ),
        )
    if regional and abs(station - regional.skew) > _SKEWS_APART:
        yield Notice(
            "skews-disagree",
            say(
                "The station skew, {station:.2f}, is over {gap} from the regional skew, "
                "{regional:.2f}. Check the record, and that the region's value suits this basin.",
                station=station,
                gap=_SKEWS_APART,
                regional=regional.skew,
            ),
        )
    if regional and not regional.mse:
        yield Notice(
            "skew-taken-as-exact",
            say(
                "The limits take the regional skew as exact, and so are too narrow. Give its error "
                "with [[--regional-skew-se]]."
            ),
        )


def _about_curve(
    known: FloodYears, estimate: MomentFit, fit: Fit, record: Record
) -> Iterator[Notice]:
    assert fit.curve is not None
    answer = fit.design_floods[headline([flood.return_period for flood in fit.design_floods])]
    threshold, largest = estimate.low_outliers.threshold, known.lower.max()
    if under := [flood for flood in fit.design_floods if flood.estimate < threshold]:
        yield Notice(
            "below-low-threshold",
            say(
                "The estimates for {period} years and less lie under the low-outlier threshold, "
                "{threshold}, where the curve was not fitted to the record.",
                period=number(under[-1].return_period),
                threshold=number(threshold, record.digits),
            ),
        )
    if fit.curve.sf(largest) == 0:
        yield Notice(
            "flood-above-bound",
            say(
                "The largest peak, {peak}, is above anything that the fitted curve allows, so the "
                "curve understates rare events. Review the skew and the low outliers.",
                peak=number(largest, record.digits),
            ),
        )
    yield from warnings.about_size(
        answer.estimate, largest, terms_of(record).event, answer.return_period
    )
