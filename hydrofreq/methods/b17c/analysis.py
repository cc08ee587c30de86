"""Bulletin 17C for one record, or for every station of a file or a PeakFQ specification."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core import defaults
from hydrofreq.core.digits import counted
from hydrofreq.core.errors import HydrofreqError, InputError, OptionError
from hydrofreq.core.floods import DesignFlood, Interval, Points, design_floods
from hydrofreq.core.history import FloodYears, flood_years, plotting_positions, year_spans
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Omission, Record
from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.methods.b17c.model.procedure import Estimate, NoFit, fit_curve, screen
from hydrofreq.methods.b17c.reader import SpecifiedStation, is_psf, read_psf
from hydrofreq.methods.b17c.result import B17CAnalysis, named_moments
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.b17c.warnings import about_b17c
from hydrofreq.methods.single.result import Fit
from hydrofreq.readers import read_stations
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import find_station

__all__ = ["B17CAnalysis", "B17CSettings", "analyse_b17c", "analyse_b17c_file"]

_REGULATED = {"6", "C"}
_BAND_POINTS = 60
_DEFAULTS, _AS_INFERRED = B17CSettings(), ReadOptions()


def analyse_b17c(
    record: Record, settings: B17CSettings = _DEFAULTS, with_band: bool = False
) -> B17CAnalysis:
    """`with_band` adds limits along the whole curve, for a plot."""
    regional = settings.regional()
    if not settings.keep_regulated:
        record = _without_regulated(record)
    known = flood_years(record, settings.thresholds)
    _require_usable(record, known)
    low = screen(known, settings.low_outlier_test, settings.low_outlier_threshold or 0.0)
    try:
        estimate = fit_curve(known, low, regional)
    except NoFit as failure:
        raise InputError(f"{record.label}: {failure}") from None

    parameters = named_moments(estimate.moments)
    curve = LogPearsonIII(*map(np.asarray, parameters.values()))
    floods, solved = _floods(curve, estimate, settings.return_periods, settings.confidence)
    q100 = float(curve.isf(1 / defaults.HEADLINE_PERIOD))
    if not all(0 < flow < np.inf for flow in (q100, *(flood.estimate for flood in floods))):
        raise InputError(
            f"{record.label}: the peaks span too many orders of magnitude for the curve to give "
            "finite floods. Check the record for marks that stand for missing values."
        )
    interval = Interval("ema", settings.confidence)
    fit = Fit(
        "lp3", "ema", None, curve, parameters, q100=q100, interval=interval, design_floods=floods
    )
    warnings = tuple(about_b17c(record, known, estimate, fit, solved))
    points = Points(*plotting_positions(known, settings.position_constant))
    band: Sequence[DesignFlood] = ()
    if with_band:
        band, _ = _floods(curve, estimate, _band_periods(points, settings), settings.confidence)
    return B17CAnalysis(record, settings, fit, warnings, estimate, known, points, band)


def _floods(
    curve: LogPearsonIII, estimate: Estimate, periods: Sequence[float], level: float
) -> tuple[Sequence[DesignFlood], bool]:
    aep = 1 / np.array(periods)
    limits = estimate.limits(aep, level)
    with np.errstate(all="ignore"):
        lower, upper = 10**limits.lower, 10**limits.upper
    return design_floods(periods, curve.isf(aep), lower, upper), limits.solved


def _band_periods(points: Points, settings: B17CSettings) -> list[float]:
    aep = np.r_[points.aep, 1 / np.array(settings.return_periods), 0.99, 0.01]
    return (1 / ndtr(np.linspace(ndtri(aep.max()), ndtri(aep.min()), _BAND_POINTS))).tolist()


def _without_regulated(record: Record) -> Record:
    """Bulletin 17C is for natural flows, so PeakFQ leaves out codes 6 and C unless told not to."""
    keep = np.array([_REGULATED.isdisjoint(codes) for codes in record.codes or ()], bool)
    gone = {f.year: f.lower for f in record.intervals if not _REGULATED.isdisjoint(f.codes)}
    if record.codes and record.years is not None:
        gone |= zip(record.years[~keep].tolist(), record.values[~keep].tolist(), strict=True)
        codes = tuple(codes for codes, kept in zip(record.codes, keep, strict=True) if kept)
        record = replace(record, values=record.values[keep], years=record.years[keep], codes=codes)
    if not gone:
        return record
    reason = "regulated or urbanised (code 6 or C)"
    notice = Notice(
        "regulated-dropped",
        f"Left out as {reason}: {year_spans(gone)}. --keep-regulated uses them.",
    )
    return replace(
        record,
        intervals=tuple(flood for flood in record.intervals if flood.year not in gone),
        omitted=(*record.omitted, *(Omission(str(y), reason, y, q) for y, q in gone.items())),
        warnings=(*(n for n in record.warnings if n.code != "regulated-peaks"), notice),
    )


def _require_usable(record: Record, known: FloodYears) -> None:
    if (known.lower < 0).any():
        row = int(known.lower.argmin())
        where = f"value {row + 1}" if record.years is None else f"the peak of {known.years[row]}"
        raise InputError(
            f"{record.label}: {where} is {known.lower[row]:g}, and log-Pearson III takes no "
            "negative flow. If it marks a missing year, empty that cell."
        )
    if (count := int(known.recorded.sum())) < defaults.MIN_VALUES:
        notices = (*record.warnings, *known.warnings)
        causes = [notice.message for notice in notices if notice.code.endswith("-dropped")]
        hint = "; `hydrofreq series` shows what was left out" if record.omitted else ""
        advice = " ".join(causes) or f"Supply a longer record{hint}."
        raise InputError(
            f"{record.label}: {counted(count, 'usable peak')}, and at least "
            f"{defaults.MIN_VALUES} are needed. {advice}"
        )


def analyse_b17c_file(
    path: str,
    settings: B17CSettings = _DEFAULTS,
    names: Sequence[str] = (),
    reading: ReadOptions = _AS_INFERRED,
    data: str | None = None,
    with_band: bool = False,
) -> tuple[list[B17CAnalysis | FailedStation], list[str]]:
    """Every station of a file, or those named, and the paths of the files that were read.

    `settings` override a .psf, and `data` takes the place of the peak file that it names.
    """
    stations: list[SpecifiedStation | FailedStation]
    if is_psf(path):
        stations, data = read_psf(path, reading, data, settings.thresholds)
    elif data:
        raise OptionError(f"--data is for a .psf file, and {path} is not one; leave it out")
    else:
        settings.regional()
        stations = [
            station if isinstance(station, FailedStation) else SpecifiedStation(station, {})
            for station in read_stations(path, reading)
        ]
    results = [
        station
        if isinstance(station, FailedStation)
        else _attempt(station, settings, path, with_band)
        for station in _named(stations, names, path)
    ]
    return results, [path, data] if data else [path]


def _named(
    stations: list[SpecifiedStation | FailedStation], names: Sequence[str], path: str
) -> list[SpecifiedStation | FailedStation]:
    records = [one if isinstance(one, FailedStation) else one.record for one in stations]
    rows = dict.fromkeys(records.index(find_station(records, name, path)) for name in names)
    return [stations[row] for row in rows] or stations


def _attempt(
    station: SpecifiedStation, settings: B17CSettings, path: str, with_band: bool
) -> B17CAnalysis | FailedStation:
    name = station.record.station
    try:
        return analyse_b17c(station.record, settings.over(station.choices), with_band)
    except HydrofreqError as error:
        # What a .psf gets wrong about one station is a fault of the input, not of usage.
        where = f"{path}, station {name}: " if isinstance(error, OptionError) else ""
        return FailedStation(name, f"{where}{error}", path)
