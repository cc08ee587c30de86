"""The warnings that go with an analysis of peaks over a threshold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.defaults import WIDE_DISAGREEMENT
from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import has_datum, headline
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.series import on_one_step
from hydrofreq.fitting import record_warnings, warnings
from hydrofreq.fitting.partial_duration.frequent import is_frequent
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.readers.cells.words import list_some

WARNING_CODES = {
    "few-peaks": "There are fewer than 20 peaks over the threshold.",
    "rate-not-met": "The number of peaks a year is over 20% from the one asked for.",
    "low-threshold": "The series is above the threshold more than half the time.",
    "gaps": "Over 5% of the days are missing.",
    "uneven-seasons": "A calendar month was observed under 75% as often as another.",
    "peak-beside-gap": "A peak next to a gap may have been higher than recorded.",
    "tied-peaks": "Many peaks are equal, or the largest three are.",
    "poor-fit": "The fitted distribution, or every family of the average, does not suit the data.",
    "heavy-tail": "The shape fitted to the peaks is 0.5 or more.",
    "no-annual-comparison": "The annual maxima could not be fitted beside the peaks.",
}

_TOO_SHORT_FOR_DESIGN = 10
_FEW_PEAKS = 20
_RATE_MISSED = 0.2
_MANY_GAPS = 0.05
_THIN_MONTH = 0.75
_TIES_AT_THE_TOP = 3
_HEAVY_SHAPE = 0.5
_CHI_SQUARE_95 = 3.841


def about_pot(result: PotAnalysis) -> Iterator[Notice]:
    yield from _inherited(result)
    yield from _about_length(result)
    yield from _about_gaps(result)
    yield from _about_threshold(result)
    yield from _about_poor_fit(result)
    yield from _about_fits(result)
    yield from _about_limits(result)
    yield from record_warnings.about_flows(result.record, result.settings.flows)


def _about_limits(result: PotAnalysis) -> Iterator[Notice]:
    # A lower limit below the threshold is not a failure to find one.
    floods = [
        flood._replace(lower=result.threshold)
        for flood in result.selected.design_floods
        if not is_frequent(flood.return_period)
    ]
    if floods:
        origin = result.threshold if has_datum(result.record) else 0.0
        notices = warnings.about_limits(
            replace(result.selected, design_floods=floods), origin=origin
        )
        # `_about_poor_fit` tells of those, with advice that suits peaks.
        yield from (notice for notice in notices if notice.code != "estimate-outside-limits")


def _inherited(result: PotAnalysis) -> Iterator[Notice]:
    """The peaks come from every year, so what was said of incomplete ones is not true of them."""
    for notice in result.record.warnings:
        if notice.code == "large-flood-dropped" and result.annual_fit:
            message = say("Of the annual maxima only: {warning}", warning=notice.message)
            yield replace(notice, message=message)
        elif notice.code not in ("incomplete-years", "large-flood-dropped"):
            yield notice
    if result.annual:
        yield from (n for n in result.annual.warnings if n.code in ("trend", "break"))
    if result.annual_reason:
        yield Notice(
            "no-annual-comparison",
            say("There is no comparison with the annual maxima: {why}.", why=result.annual_reason),
        )


def _about_length(result: PotAnalysis) -> Iterator[Notice]:
    years, n = round(result.exposure.duration), len(result.peaks)
    for notice in record_warnings.about_record(
        result.record, result.settings.return_periods, years
    ):
        if notice.code == "short-record" and years < _TOO_SHORT_FOR_DESIGN:
            message = say(
                "{years} years is far too short to design from, however many peaks it holds: it "
                "may be all wet years or all dry ones, which the limits cannot allow for.",
                years=f"{result.exposure.duration:.1f}",
            )
            yield replace(notice, message=message)
        else:
            yield notice
    if n < _FEW_PEAKS:
        yield Notice(
            "few-peaks",
            say("{count} peaks say almost nothing about the shape of the tail.", count=n),
        )


def _about_gaps(result: PotAnalysis) -> Iterator[Notice]:
    exposure, peaks = result.exposure, result.peaks
    missing = exposure.missing_days / (exposure.days + exposure.missing_days)
    if missing > _MANY_GAPS:
        yield Notice(
            "gaps",
            say(
                "{share} of the days have no value, and are not counted as time observed. If the "
                "gauge tends to fail at the peaks, the design values are too low.",
                share=percent(missing, 2),
            ),
        )
    thin = np.flatnonzero(exposure.by_month < _THIN_MONTH * exposure.by_month.max())
    if len(thin):
        yield Notice(
            "uneven-seasons",
            say(
                "Some months were observed much less than others (numbers {months}). The rate of "
                "peaks is too low if they are the season of peaks, and too high if they are not.",
                months=list_some((thin + 1).tolist()),
            ),
        )
    if peaks.beside_gap.any():
        yield Notice(
            "peak-beside-gap",
            say(
                "Peaks next to a gap or to an end of the record may have been higher than "
                "recorded: {dates}.",
                dates=list_some(result.dates(peaks.times[peaks.beside_gap]), 4),
            ),
        )


def _about_threshold(result: PotAnalysis) -> Iterator[Notice]:
    asked, rate, n = result.settings.rate, result.arrivals.rate, len(result.peaks)
    if asked and abs(rate - asked) > max(_RATE_MISSED * asked, 0.51 / result.exposure.duration):
        yield Notice(
            "rate-not-met",
            say(
                "The {count} peaks come to {rate} a year, not {asked:g}: {why}, or the next ones "
                "are equal in size.",
                count=n,
                rate=number(rate, 3),
                asked=asked,
                why=say("a fit needs that many")
                if rate > asked
                else say("there are no more independent peaks"),
            ),
        )
    series = result.record.dated and on_one_step(result.record.dated)
    if series is not None and (above := float(np.mean(series.values > result.threshold))) > 0.5:
        yield Notice(
            "low-threshold",
            say(
                "The {value} is above the threshold {share} of the time, so the smaller peaks are "
                "not extremes and may distort the tail. Try a lower [[--rate]], and see the plot.",
                value=result.terms.value,
                share=percent(above, 2),
            ),
        )


def _about_poor_fit(result: PotAnalysis) -> Iterator[Notice]:
    sizes, repeats = np.unique(result.sample.ordered, return_counts=True)
    if repeats[-1] >= _TIES_AT_THE_TOP or 4 * len(sizes) < repeats.sum():
        yield Notice(
            "tied-peaks",
            say(
                "The {count} peaks have only {sizes} different sizes, with {ties} at the largest. "
                "Coarse rounding, or a gauge that cannot read higher, spoils the fit.",
                count=len(result.peaks),
                sizes=len(sizes),
                ties=int(repeats[-1]),
            ),
        )
    if result.settings.candidates == ["exponential"] and _clearly_heavier(result):
        yield Notice(
            "poor-fit",
            say(
                "The peaks have a heavier tail than the exponential (likelihood ratio, p < 0.05), "
                "so rare values and their limits are too low. Leave out [[--dist]]."
            ),
        )
    outside = [
        number(flood.return_period)
        for flood in result.selected.design_floods
        if flood.estimate in (flood.lower, flood.upper) and flood.estimate > result.threshold
    ]
    if outside:
        yield Notice(
            "poor-fit",
            say(
                "At T = {periods} the {name} estimate fell outside the limits, which were widened "
                "to hold it. The curve does not suit these peaks: try another threshold or "
                "[[--dist]], and see the plot.",
                periods=list_some(outside),
                name=EXCESS_TITLES[result.selected.distribution],
            ),
        )


def _clearly_heavier(result: PotAnalysis) -> bool:
    pareto, exponential = result.sample.pareto, result.selected.log_likelihood
    if pareto is None or exponential is None or pareto.shape <= 0:
        return False
    return 2 * (pareto.logpdf(result.sample.ordered).sum() - exponential) > _CHI_SQUARE_95


def _about_fits(result: PotAnalysis) -> Iterator[Notice]:
    if (shape := result.selected.parameters.get("shape", 0)) >= _HEAVY_SHAPE:
        yield Notice(
            "heavy-tail",
            say(
                "A shape of {shape} is a heavier tail than most records have. The threshold may "
                "be too low, or the peaks of two kinds; see the plot.",
                shape=number(shape, 2),
            ),
        )
    period, largest = result.settings.annual_headline, float(result.sample.ordered[-1])
    if (flood := result.flood_of(result.selected, period)) is None:
        return
    origin = result.threshold if has_datum(result.record) else 0.0
    yield from warnings.about_size(flood, largest, result.terms.event, period, origin)
    at = headline(result.settings.annual.return_periods)
    other = result.annual_fit.design_floods[at].estimate if result.annual_fit else None
    if (
        other is not None
        and max(flood, other) - origin > WIDE_DISAGREEMENT * (min(flood, other) - origin) > 0
    ):
        yield Notice(
            "fits-disagree",
            say(
                "The {period}-year {event} is {ours} from the peaks and {theirs} from the annual "
                "maxima. See in the plot whether it depends on the threshold.",
                period=number(period),
                event=result.terms.event,
                ours=number(flood, result.digits),
                theirs=number(other, result.digits),
            ),
        )
