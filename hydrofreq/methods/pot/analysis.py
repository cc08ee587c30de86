"""Design floods from the peaks over a threshold, beside those from the annual maxima."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import require_scalable
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import ListedPeaks, Record
from hydrofreq.core.series import on_one_step
from hydrofreq.core.years import days_in_year
from hydrofreq.distributions.pareto import GPA
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.partial_duration.exposure import (
    Exposure,
    days_watched,
    exposure_of,
    exposure_over,
    yearly_counts,
)
from hydrofreq.fitting.partial_duration.frequent import frequent_events
from hydrofreq.fitting.partial_duration.peaks import Peaks, independent_peaks
from hydrofreq.fitting.records import fit_record
from hydrofreq.methods.pot.fits import Exceedances, PeaksCurve
from hydrofreq.methods.pot.model import fit_arrivals
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.pot.stability import stability
from hydrofreq.methods.pot.warnings import about_pot
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.methods.single.result import Analysis

_FEWEST_DAYS = 330
_FEWEST_PEAKS = defaults.MIN_VALUES
_DEFAULTS = PotSettings()


def analyse_pot(
    record: Record, settings: PotSettings = _DEFAULTS, annual: Analysis | None = None
) -> PotAnalysis:
    """One station with a daily or finer series, or a list of peaks.

    `annual` is the station's analysis of its annual maxima, where one is shown beside this.
    """
    exposure = _exposure(record)
    require_scalable(record, settings.factor)
    if record.peaks is None:
        assert record.dated is not None
        candidates = independent_peaks(
            on_one_step(record.dated), settings.separation, settings.trough
        )
    else:
        listed = record.peaks
        settings = _for_listed_peaks(record, listed, settings)
        candidates = Peaks(listed.times, listed.values, np.zeros(len(listed.values), bool))
    threshold = _threshold(record, candidates, exposure, settings)
    _require_above(record, settings.flows, threshold)
    peaks = candidates.above(threshold)
    if peaks.values.min() == peaks.values.max():
        raise InputError(
            say(
                "{place}: all {count} peaks are {value:g}, so there is no spread to fit; lower "
                "the threshold, and check that the gauge does not stop there",
                place=record.label,
                count=len(peaks),
                value=peaks.values[0],
            )
        )
    counts = yearly_counts(exposure, peaks)
    complete = np.isin(exposure.years, () if record.years is None else record.years)
    if record.peaks is not None:
        # A year without a listed peak has no annual maximum, but its count of none is real.
        complete |= exposure.shares == 1
    complete &= exposure.shares > 0
    arrivals = fit_arrivals(
        len(peaks), exposure.duration, counts[complete], exposure.shares[complete]
    )
    sample = Exceedances(np.sort(peaks.values), threshold, arrivals, settings)
    selected, *others = sample.compare()
    if not isinstance(curve := selected.curve, GPA):
        raise InputError(
            say(
                "{place}: gpa cannot be fitted to these {count} peaks ({reason}); try a lower "
                "threshold or [[--dist exponential]]",
                place=record.label,
                count=len(peaks),
                reason=selected.reason,
            )
        )
    ranked = frequent_events(candidates, exposure, settings.return_periods, settings.level)
    frequent = [sample.on_curve(curve, event) for event in ranked]
    selected = replace(selected, design_floods=(*frequent, *selected.design_floods))
    _require_answer(record, selected, sample, len(candidates))
    annual, annual_reason = _annual(record, settings, annual)
    result = PotAnalysis(
        *(record, candidates, exposure, counts, sample, (selected, *others), annual, annual_reason),
        flows=PeaksCurve(sample, curve).frequencies(settings.flows, max(settings.return_periods)),
        stability=stability(candidates.values, sample),
        annual_by_standard_error=annual
        and fit_record(record, replace(settings.annual, select="se")),
    )
    return replace(result, warnings=tuple(about_pot(result)))


def _require_answer(record: Record, fit: Fit, sample: Exceedances, independent: int) -> None:
    if fit.design_floods:
        return
    if sample.settings.annual_periods:
        raise InputError(
            say(
                "{place}: the {period:g}-year value is under the threshold, {threshold:g}, where "
                "the fit says nothing; lower the threshold, or ask for a longer return period",
                place=record.label,
                period=sample.settings.annual_periods[-1],
                threshold=sample.threshold,
            )
        )
    raise InputError(
        say(
            "{place}: there are only {rate:.3g} independent peaks a year; ask for a longer return "
            "period",
            place=record.label,
            rate=independent / sample.arrivals.duration,
        )
    )


def _exposure(record: Record) -> Exposure:
    # Rain whose step changes is read over its longest step, which is no window of the user's.
    imposed = any(notice.code == "step-changes" for notice in record.warnings)
    if (record.duration and not imposed) or record.season:
        raise InputError(
            say(
                "{place}: peaks over a threshold are taken from the series itself, all year "
                "round; read it without [[--duration]] and [[--season]]",
                place=record.label,
            )
        )
    exposure: Exposure | None
    if record.peaks is not None:
        days = days_watched(record.peaks)
        exposure = exposure_over(days, record.year_start or 1, record.named_by_end)
    elif record.dated is not None:
        exposure = exposure_of(record.dated) if len(record.dated.values) else None
    else:
        raise InputError(
            say(
                "{place}: peaks over a threshold need a daily or finer series with dates, and "
                "this is not one; for annual or monthly maxima use [[hydrofreq fit]]",
                place=record.label,
            )
        )
    if exposure is not None:
        others = exposure.years[~record.choice.keeps(exposure.years)]
        unwanted = days_in_year(others, exposure.year_start, exposure.named_by_end).sum()
        exposure = replace(exposure, missing_days=exposure.missing_days - int(unwanted))
    if exposure is None or exposure.days < _FEWEST_DAYS:
        raise InputError(
            say_count(
                exposure.days if exposure else 0,
                "{place}: only {count} day with values, and at least {least} are needed to tell "
                "how often peaks come; supply a longer record",
                "{place}: only {count} days with values, and at least {least} are needed to tell "
                "how often peaks come; supply a longer record",
                place=record.label,
                least=_FEWEST_DAYS,
            )
        )
    return exposure


def _for_listed_peaks(record: Record, listed: ListedPeaks, settings: PotSettings) -> PotSettings:
    """The agency has tested its peaks for independence, and lists none under its threshold."""
    flags = changed_among(settings, ("--separation", "--trough"))
    refuse(flags, say("the file lists peaks that are already independent"))
    if settings.unset:
        return replace(settings, threshold=listed.threshold, rate=None, unset=False)
    if settings.threshold is not None and settings.threshold < listed.threshold:
        raise InputError(
            say(
                "{place}: the file lists only the peaks above {least:g}, so those above "
                "{asked:g} are not known; give [[--above {least:g}]] or more",
                place=record.label,
                least=listed.threshold,
                asked=settings.threshold,
            )
        )
    return settings


def _threshold(record: Record, peaks: Peaks, exposure: Exposure, settings: PotSettings) -> float:
    """For a rate, the largest peak that is left out: the excesses over it are a fair sample."""
    levels = np.unique(peaks.values)
    if record.peaks is not None:
        levels = np.r_[record.peaks.threshold, levels[levels > record.peaks.threshold]]
    above = len(peaks) - np.searchsorted(np.sort(peaks.values), levels, "right")
    usable = np.flatnonzero(above >= _FEWEST_PEAKS)
    if settings.threshold is not None:
        found = len(peaks.above(settings.threshold))
        if found >= _FEWEST_PEAKS:
            return float(settings.threshold)
        if len(usable):
            raise InputError(
                say(
                    "{place}: only {peaks} above {threshold:g} (the largest is {largest}), and "
                    "at least {least} are needed; give [[--above {highest:.10g}]] or less, or a "
                    "[[--rate]]",
                    place=record.label,
                    peaks=say_count(found, "{count} independent peak", "{count} independent peaks"),
                    threshold=settings.threshold,
                    largest=number(levels[-1], record.digits),
                    least=_FEWEST_PEAKS,
                    highest=levels[usable[-1]],
                )
            )
    if not len(usable):
        raise InputError(
            say(
                "{place}: too few peaks ({count}); supply a longer record",
                place=record.label,
                count=len(peaks),
            )
            if record.peaks is not None
            else say(
                "{place}: too few independent peaks of different sizes ({count}); supply a "
                "longer record, or ease the rule with a shorter [[--separation]] or a higher "
                "[[--trough]]. Levels, whose zero is arbitrary, need [[--trough 1]]",
                place=record.label,
                count=len(levels),
            )
        )
    assert settings.rate is not None
    misses = np.abs(above[usable] - settings.rate * exposure.duration)
    return float(levels[usable[misses.argmin()]])


def _require_above(record: Record, flows: tuple[float, ...], threshold: float) -> None:
    if flows and min(flows) < threshold:
        raise InputError(
            say(
                "{place}: [[--flow {flow:g}]] is under the threshold, {threshold:g}, where the "
                "peaks say nothing; lower the threshold with [[--above]], or use [[hydrofreq fit]]",
                place=record.label,
                flow=min(flows),
                threshold=threshold,
            )
        )


def _annual(
    record: Record, settings: PotSettings, known: Analysis | None
) -> tuple[Analysis | None, str | None]:
    if record.n < defaults.MIN_VALUES:
        return None, say_count(
            record.n,
            "the record has {count} complete year, and they need {least}",
            "the record has {count} complete years, and they need {least}",
            least=defaults.MIN_VALUES,
        )
    try:
        analysis = known or analyse(record, settings.annual)
    except InputError as error:
        return None, error.args[0]
    return analysis, None if analysis.selected else say("no fit to them can be selected")
