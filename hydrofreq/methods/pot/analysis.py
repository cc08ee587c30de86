"""Design floods from the peaks over a threshold, beside those from the annual maxima."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.digits import counted, number
from hydrofreq.core.errors import InputError
from hydrofreq.core.record import Record
from hydrofreq.methods.pot.fits import Exceedances
from hydrofreq.methods.pot.model import fit_arrivals
from hydrofreq.methods.pot.peaks import (
    Exposure,
    Peaks,
    exposure_of,
    independent_peaks,
    yearly_counts,
)
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.pot.warnings import about_pot
from hydrofreq.methods.single.compare import analyse
from hydrofreq.methods.single.result import Analysis

__all__ = ["PotAnalysis", "PotSettings", "analyse_pot"]

_FEWEST_DAYS = 330
_FEWEST_PEAKS = defaults.MIN_VALUES
_DEFAULTS = PotSettings()


def analyse_pot(
    record: Record, settings: PotSettings = _DEFAULTS, annual: Analysis | None = None
) -> PotAnalysis:
    """One station with a daily or finer series. `annual` saves analysing its maxima again."""
    exposure = _exposure(record)
    assert record.dated is not None
    candidates = independent_peaks(record.dated, settings.separation, settings.trough)
    threshold = _threshold(record, candidates, exposure, settings)
    peaks = candidates.above(threshold)
    if peaks.values.min() == peaks.values.max():
        raise InputError(
            f"{record.label}: all {len(peaks)} peaks are {peaks.values[0]:g}, so there is no "
            "spread to fit; lower the threshold, and check that the gauge does not stop there"
        )
    counts = yearly_counts(record.dated, exposure, peaks)
    complete = np.isin(exposure.years, () if record.years is None else record.years)
    complete &= exposure.shares > 0
    arrivals = fit_arrivals(
        len(peaks), exposure.duration, counts[complete], exposure.shares[complete]
    )
    sample = Exceedances(np.sort(peaks.values), threshold, arrivals, settings)
    fits = sample.compare()
    if fits[0].reason:
        raise InputError(
            f"{record.label}: gpa cannot be fitted to these {len(peaks)} peaks "
            f"({fits[0].reason}); try a lower threshold or --dist exponential"
        )
    result = PotAnalysis(
        record, candidates, exposure, counts, sample, fits, *_annual(record, settings, annual)
    )
    return replace(result, warnings=tuple(about_pot(result)))


def _exposure(record: Record) -> Exposure:
    if record.dated is None:
        raise InputError(
            f"{record.label}: peaks over a threshold need a daily or finer series with dates, and "
            "this is not one; for annual or monthly maxima use `hydrofreq fit`"
        )
    exposure = exposure_of(record.dated) if len(record.dated.values) else None
    if exposure is None or exposure.days < _FEWEST_DAYS:
        days = exposure.days if exposure else 0
        raise InputError(
            f"{record.label}: only {counted(days, 'day')} with values, and at least "
            f"{_FEWEST_DAYS} are needed to tell how often floods come; supply a longer record"
        )
    return exposure


def _threshold(record: Record, peaks: Peaks, exposure: Exposure, settings: PotSettings) -> float:
    """For a rate, the largest peak that is left out: the excesses over it are a fair sample."""
    levels, repeats = np.unique(peaks.values, return_counts=True)
    above = len(peaks) - np.cumsum(repeats)
    usable = np.flatnonzero(above >= _FEWEST_PEAKS)
    if settings.threshold is not None:
        found = len(peaks.above(settings.threshold))
        if found >= _FEWEST_PEAKS:
            return float(settings.threshold)
        if len(usable):
            raise InputError(
                f"{record.label}: only {counted(found, 'independent peak')} above "
                f"{settings.threshold:g} (the largest is {number(levels[-1])}), and at least "
                f"{_FEWEST_PEAKS} are needed; give --above {levels[usable[-1]]:.10g} or less, "
                "or a --rate"
            )
    if not len(usable):
        raise InputError(
            f"{record.label}: too few independent peaks of different sizes ({len(levels)}); supply "
            "a longer record, or ease the rule with a shorter --separation or a higher --trough"
        )
    assert settings.rate is not None
    misses = np.abs(above[usable] - settings.rate * exposure.duration)
    return float(levels[usable[misses.argmin()]])


def _annual(
    record: Record, settings: PotSettings, known: Analysis | None
) -> tuple[Analysis | None, str | None]:
    if record.n < defaults.MIN_VALUES:
        years = counted(record.n, "complete year")
        return None, f"the record has {years}, and they need {defaults.MIN_VALUES}"
    try:
        analysis = known or analyse(record, settings.annual)
    except InputError as error:
        return None, str(error).removeprefix(f"{record.label}: ")
    return analysis, None if analysis.selected else "no fit to them can be selected"
