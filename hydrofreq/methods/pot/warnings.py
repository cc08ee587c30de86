"""The warnings that go with an analysis of peaks over a threshold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import Notice
from hydrofreq.core.years import MONTH_NAMES
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.single import warnings
from hydrofreq.readers.cells.words import list_some

_TOO_SHORT_FOR_DESIGN = 10
_FEW_PEAKS = 20
_RATE_MISSED = 0.2
_MANY_GAPS = 0.05
_THIN_MONTH = 0.75
_TIES_AT_THE_TOP = 3
_HEAVY_SHAPE = 0.5
_CHI_SQUARE_95 = 3.841
_WIDE_DISAGREEMENT = 1.5


def about_pot(result: PotAnalysis) -> Iterator[Notice]:
    yield from _inherited(result)
    yield from _about_length(result)
    yield from _about_gaps(result)
    yield from _about_threshold(result)
    yield from _about_misfit(result)
    yield from _about_fits(result)
    yield from _about_limits(result)


def _about_limits(result: PotAnalysis) -> Iterator[Notice]:
    # A lower limit below the threshold is not a failure to find one.
    floods = [flood._replace(lower=result.threshold) for flood in result.selected.design_floods]
    if floods:
        notices = warnings.about_limits(replace(result.selected, design_floods=floods))
        # `_about_misfit` tells of those, with advice that suits peaks.
        yield from (notice for notice in notices if notice.code != "estimate-outside-limits")


def _inherited(result: PotAnalysis) -> Iterator[Notice]:
    """The peaks come from every year, so what was said of incomplete ones is not true of them."""
    for notice in result.record.warnings:
        if notice.code == "large-flood-dropped" and result.annual_fit:
            yield Notice(notice.code, f"Of the annual maxima only: {notice.message}")
        elif notice.code not in ("incomplete-years", "large-flood-dropped"):
            yield notice
    if result.annual:
        yield from (n for n in result.annual.warnings if n.code in ("trend", "break"))
    if result.annual_reason:
        message = f"There is no comparison with the annual maxima: {result.annual_reason}."
        yield Notice("no-annual-comparison", message)


def _about_length(result: PotAnalysis) -> Iterator[Notice]:
    years, n = round(result.exposure.duration), len(result.peaks)
    for notice in warnings.about_record(result.record, result.settings.return_periods, years):
        if notice.code == "short-record" and years < _TOO_SHORT_FOR_DESIGN:
            yield Notice(
                notice.code,
                f"{number(result.exposure.duration, 2)} years is far too short to design from, "
                "however many peaks it holds: it may be all wet years or all dry ones, which the "
                "limits cannot allow for.",
            )
        else:
            yield notice
    if n < _FEW_PEAKS:
        yield Notice("few-peaks", f"{n} peaks say almost nothing about the shape of the tail.")


def _about_gaps(result: PotAnalysis) -> Iterator[Notice]:
    exposure, peaks = result.exposure, result.peaks
    missing = exposure.missing_days / (exposure.days + exposure.missing_days)
    if missing > _MANY_GAPS:
        yield Notice(
            "gaps",
            f"{percent(missing, 2)} of the days have no value, and are not counted as time "
            "observed. If the gauge tends to fail in floods, the design floods are too low.",
        )
    thin = np.flatnonzero(exposure.by_month < _THIN_MONTH * exposure.by_month.max())
    if len(thin):
        names = [MONTH_NAMES[month][:3] for month in thin]
        yield Notice(
            "uneven-seasons",
            f"Some months were observed much less than others ({', '.join(names)}). The rate of "
            "peaks is too low if they are the flood season, and too high if they are dry.",
        )
    if peaks.beside_gap.any():
        yield Notice(
            "peak-beside-gap",
            "Peaks next to a gap or to an end of the record may have been higher than recorded: "
            f"{list_some(result.dates(peaks.times[peaks.beside_gap]), 4)}.",
        )


def _about_threshold(result: PotAnalysis) -> Iterator[Notice]:
    asked, rate, n = result.settings.rate, result.arrivals.rate, len(result.peaks)
    if asked and abs(rate - asked) > max(_RATE_MISSED * asked, 0.51 / result.exposure.duration):
        why = "a fit needs that many" if rate > asked else "there are no more independent peaks"
        yield Notice(
            "rate-not-met",
            f"The {n} peaks come to {number(rate, 3)} a year, not {asked:g}: {why}, or the next "
            "ones are equal in size.",
        )
    assert result.record.dated is not None
    above = float(np.mean(result.record.dated.values > result.threshold))
    if above > 0.5:
        yield Notice(
            "low-threshold",
            f"The flow is above the threshold {percent(above, 2)} of the time, so the smaller "
            "peaks are not floods and may distort the tail. Try a lower --rate, and see --plot.",
        )


def _about_misfit(result: PotAnalysis) -> Iterator[Notice]:
    sizes, repeats = np.unique(result.sample.ordered, return_counts=True)
    if repeats[-1] >= _TIES_AT_THE_TOP or 4 * len(sizes) < repeats.sum():
        yield Notice(
            "tied-peaks",
            f"The {repeats.sum()} peaks have only {len(sizes)} different sizes, with {repeats[-1]} "
            "at the largest. Coarse rounding, or a gauge that cannot read higher, spoils the fit.",
        )
    if result.settings.candidates == ["exponential"] and _clearly_heavier(result):
        yield Notice(
            "poor-fit",
            "The peaks have a heavier tail than the exponential (likelihood ratio, p < 0.05), so "
            "rare floods and their limits are too low. Leave out --dist.",
        )
    outside = [
        flood.return_period
        for flood in result.selected.design_floods
        if flood.estimate in (flood.lower, flood.upper)
    ]
    if outside:
        yield Notice(
            "poor-fit",
            f"At T = {', '.join(map(number, outside))} the estimate of {result.selected.name} fell "
            "outside the limits, which were widened to hold it. The curve does not suit these "
            "peaks: try another threshold or --dist, and see --plot.",
        )


def _clearly_heavier(result: PotAnalysis) -> bool:
    pareto, exponential = result.sample.pareto, result.selected.log_likelihood
    if pareto is None or exponential is None or pareto.shape <= 0:
        return False
    return 2 * (pareto.logpdf(result.sample.ordered).sum() - exponential) > _CHI_SQUARE_95


def _about_fits(result: PotAnalysis) -> Iterator[Notice]:
    flood, largest = result.selected.q100, float(result.sample.ordered[-1])
    if (shape := result.selected.parameters.get("shape", 0)) >= _HEAVY_SHAPE:
        yield Notice(
            "heavy-tail",
            f"A shape of {number(shape, 2)} is a heavier tail than most rivers have. The threshold "
            "may be too low, or the floods of two kinds; see --plot.",
        )
    if flood is None:
        return
    yield from warnings.about_size(flood, largest)
    other = result.annual_fit.q100 if result.annual_fit else None
    if other is not None and max(flood, other) > _WIDE_DISAGREEMENT * min(flood, other) > 0:
        yield Notice(
            "fits-disagree",
            f"The 100-year flood is {number(flood)} from the peaks and {number(other)} from the "
            "annual maxima. See with --plot whether it depends on the threshold.",
        )
