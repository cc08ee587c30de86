"""Bulletin 17C for one record, or for every station of a file or a PeakFQ specification."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.errors import HydrofreqError, InputError, OptionError
from hydrofreq.core.floods import Interval, Points, require_scalable
from hydrofreq.core.history import FloodYears, flood_years, plotting_positions
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import FailedStation, Omission, Record
from hydrofreq.core.rows import Row
from hydrofreq.core.years import year_spans
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.record_warnings import about_flows
from hydrofreq.methods.b17c.curve import B17CCurve, named_moments
from hydrofreq.methods.b17c.extension import about_extension, extend
from hydrofreq.methods.b17c.model.procedure import fit_curve, screen_low_outliers
from hydrofreq.methods.b17c.reader import is_psf, read_psf
from hydrofreq.methods.b17c.reader.peaks import REGULATED_CODES
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.b17c.warnings import about_b17c, with_overridden, with_unused_card
from hydrofreq.readers import read_stations
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import named_stations, pick_stations
from hydrofreq.readers.records.selection import as_asked

_DEFAULTS, _AS_INFERRED = B17CSettings(), ReadOptions()


def analyse_b17c(record: Record, settings: B17CSettings = _DEFAULTS) -> B17CAnalysis:
    regional = settings.regional()
    require_scalable(record, settings.factor)
    record = _without_regulated(record, settings)
    known = flood_years(record, settings.thresholds)
    _require_usable(record, known)
    screening = settings.low_outlier_test, settings.low_outlier_threshold or 0.0
    low, extension = screen_low_outliers(known, *screening), None
    warnings: list[Notice] = []
    if settings.extend_from is not None:
        settings = replace(settings, extend_from=_long_record(settings.extend_from))
        extension = extend(record, known, _without_regulated(settings.extend_from, settings))
        warnings += about_extension(extension, known, low.cut)
        known = extension.added_to(known)
        low = screen_low_outliers(known, *screening)
    try:
        estimate = fit_curve(known, low, regional)
    except InputError as error:
        reason = say("{place}: {reason}", place=record.label, reason=error.args[0])
        raise InputError(reason) from None

    curve = B17CCurve(estimate, settings.confidence)
    floods, solved = curve.solve(settings.return_periods)
    q100 = float(curve.distribution.isf(1 / defaults.HEADLINE_PERIOD))
    if not all(0 < flow < np.inf for flow in (q100, *(flood.estimate for flood in floods))):
        raise InputError(
            say(
                "{station}: the peaks span too many orders of magnitude for the curve to be "
                "finite. Check the record for marks that stand for missing values.",
                station=record.label,
            )
        )
    fit = Fit(
        "lp3",
        "ema",
        curve=curve.distribution,
        parameters=named_moments(estimate.moments),
        q100=q100,
        interval=Interval("ema", settings.confidence),
        design_floods=floods,
    )
    warnings += about_b17c(record, known, estimate, fit, solved)
    warnings += about_flows(record, settings.flows)
    points = Points(*plotting_positions(known, settings.position_constant))
    flows = curve.frequencies(settings.flows, max(settings.return_periods))
    return B17CAnalysis(
        record, settings, fit, tuple(warnings), estimate, known, points, flows, extension
    )


def _without_regulated(record: Record, settings: B17CSettings) -> Record:
    """Bulletin 17C is for natural flows, so PeakFQ leaves out codes 6 and C unless told not to."""
    if settings.keep_regulated:
        return record
    keep = np.array([REGULATED_CODES.isdisjoint(codes) for codes in record.codes or ()], bool)
    gone = {f.year: f.lower for f in record.intervals if not REGULATED_CODES.isdisjoint(f.codes)}
    if record.codes and record.years is not None:
        gone |= zip(record.years[~keep].tolist(), record.values[~keep].tolist(), strict=True)
        codes = tuple(codes for codes, kept in zip(record.codes, keep, strict=True) if kept)
        record = replace(record, values=record.values[keep], years=record.years[keep], codes=codes)
    if not gone:
        return record
    reason = say("regulated or urbanised (code 6 or C)")
    notice = Notice(
        "regulated-dropped",
        say(
            "Left out as regulated or urbanised (code 6 or C): {years}. [[--keep-regulated]] uses "
            "them.",
            years=year_spans(gone),
        ),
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
        where = say("the peak of {year}", year=int(known.years[row]))
        raise InputError(
            say(
                "{station}: {where} is {value:g}, and log-Pearson III takes no negative value. If "
                "it marks a missing year, empty that cell.",
                station=record.label,
                where=say("value {place}", place=row + 1) if record.years is None else where,
                value=float(known.lower[row]),
            )
        )
    if (count := int(known.recorded.sum())) < defaults.MIN_VALUES:
        notices = (*record.warnings, *known.warnings)
        causes = [notice.message for notice in notices if notice.code.endswith("-dropped")]
        advice = say("Supply a longer record.")
        if record.omitted:
            advice = say("Supply a longer record; [[hydrofreq series]] shows what was left out.")
        raise InputError(
            say_count(
                count,
                "{station}: {count} usable peak, and at least {least} are needed. {advice}",
                "{station}: {count} usable peaks, and at least {least} are needed. {advice}",
                station=record.label,
                least=defaults.MIN_VALUES,
                advice=joined(causes, " ") if causes else advice,
            )
        )


def analyse_b17c_file(
    path: str,
    settings: B17CSettings = _DEFAULTS,
    names: Sequence[str] = (),
    reading: ReadOptions = _AS_INFERRED,
    data: str | None = None,
) -> tuple[list[B17CAnalysis | FailedStation], list[str]]:
    """Every station of a file, or those named, and the paths of the files that were read.

    `settings` override a .psf, and `data` takes the place of the peak file that it names.
    """
    stations, choices, data = _read(path, settings, reading, data)
    inputs, chosen = [path, data] if data else [path], named_stations(stations, names, path)
    if settings.extend_from is not None:
        long = _long_record(settings.extend_from, stations, path, reading)
        settings = replace(settings, extend_from=long)
        inputs += [long.path] if long.path and long.path not in inputs else []
        if long in chosen and (names or len(chosen) == 1):
            raise OptionError(
                say(
                    "{name} cannot be extended from itself; give [[--extend-from]] another station",
                    name=long.station,
                )
            )
        chosen = [one for one in chosen if one is not long]
    if len(chosen) > 1 and (flags := settings.one_station_flags):
        raise OptionError(
            say(
                "[[{flag}]] states a flow of one river, and {count:,} stations would be analysed. "
                "Choose one with [[--station NAME]], or give each its own in a .psf or a table",
                flag=flags[0],
                count=len(chosen),
            )
        )
    results = [
        one
        if isinstance(one, FailedStation)
        else _analyse(one, settings, choices.get(as_read), path)
        for as_read, one in zip(chosen, as_asked(chosen, reading), strict=True)
    ]
    return results, inputs


def _read(
    path: str, settings: B17CSettings, reading: ReadOptions, data: str | None
) -> tuple[list[Record | FailedStation], dict[Record, Row], str | None]:
    """The stations, a .psf's choices for each, and its peak file."""
    if is_psf(path):
        found, data = read_psf(path, reading, data, settings.thresholds)
        choices = {one.record: one.choices for one in found if not isinstance(one, FailedStation)}
        return (
            [one if isinstance(one, FailedStation) else one.record for one in found],
            choices,
            data,
        )
    if data:
        raise OptionError(
            say("[[--data]] is for a .psf file, and {path} is not one; leave it out", path=path)
        )
    settings.regional()  # a fault of usage, which no one station should be blamed for
    return read_stations(path, reading), {}, None


def _long_record(
    given: Any,
    stations: Sequence[Record | FailedStation] = (),
    path: str = "",
    reading: ReadOptions = _AS_INFERRED,
) -> Record:
    """A station among those read from `path`, or else the one station of a file or of data."""
    if not isinstance(given, str | int | PathLike):
        return as_record(given)
    name = str(given) if isinstance(given, int) else fspath(given)
    if stations and not Path(name).is_file():
        return pick_stations(stations, [name], path)[0]
    # Another file has a layout of its own, but its years must be cut in the same way.
    alike = ReadOptions(
        year_start=reading.year_start,
        min_coverage=reading.min_coverage,
        durations=reading.durations,
        season=reading.season,
        years=reading.years,
        exclude=reading.exclude,
    )
    if len(found := read_stations(name, alike)) > 1:
        raise InputError(
            say(
                "{path} holds {count:,} stations, and [[--extend-from]] takes one. Write the long "
                "record to a file of its own with [[hydrofreq series]].",
                path=name,
                count=len(found),
            )
        )
    return as_record(found[0])


def as_result(
    results: Sequence[B17CAnalysis | FailedStation], settings: B17CSettings
) -> B17CAnalysis | B17CStudy:
    """A lone station stands by itself, and its failure is an error."""
    if len(results) != 1:
        return B17CStudy(tuple(results), settings)
    if isinstance(results[0], FailedStation):
        raise InputError(results[0].reason)
    return results[0]


def _analyse(
    record: Record, settings: B17CSettings, choices: Row | None, path: str
) -> B17CAnalysis | FailedStation:
    """`choices` are a .psf's, where there is one."""
    name = record.station
    try:
        record = with_unused_card(record) if choices is None else record
        return analyse_b17c(with_overridden(record, settings), settings.over(choices or {}))
    except OptionError as error:
        # What a .psf gets wrong about one station is a fault of the input, not of usage.
        reason = say("{path}, station {name}: {reason}", path=path, name=name, reason=error.args[0])
        return FailedStation(name, reason, path)
    except HydrofreqError as error:
        return FailedStation(name, error.args[0], path)
