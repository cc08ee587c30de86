"""Annual peaks that carry USGS qualification codes, ranges or perception thresholds."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.core.years import year_spans
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.annual import one_per_year
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.records.warnings import doubts

WARNING_CODES = {
    "historic-peaks": "Historic peaks are kept apart from the systematic sample.",
    "interval-peaks": "Floods known only as a range are kept apart from the exact values.",
    "excluded-peaks": "Peaks of a dam failure, or opportunistic ones, were left out.",
    "censored-peaks": "Peaks are known only to be less, or greater, than the value used.",
    "regulated-peaks": "Peaks are affected by regulation or urbanisation.",
}
_EXCLUDED = {"3": say("dam failure (code 3)"), "O": say("opportunistic value (code O)")}


@dataclass(frozen=True)
class Peak:
    """A row of a peak file. `value` is NaN if missing; `interval` takes it out of the sample."""

    place: str
    year: int
    value: float
    codes: tuple[str, ...] = ()
    interval: FloodInterval | None = None
    highest_since: str = ""


def split_codes(text: str) -> tuple[str, ...]:
    """Codes, whether separated (2,5,8) or run together (4Bm)."""
    return tuple(re.findall(r"B[dm]?|[0-9A-Z]", re.sub(r"\.0\b", "", text)))


def coded_peak(
    place: str, year: int, value: float, codes: tuple[str, ...], highest_since: str = ""
) -> Peak:
    """A peak as its codes class it (Bulletin 17C): code 7 is historic."""
    interval = None
    if "7" in codes and not math.isnan(value):
        lower, upper = 0.0 if "4" in codes else value, math.inf if "8" in codes else value
        interval = FloodInterval(year, lower, upper, codes, historic=True)
    return Peak(place, year, value, codes, interval, highest_since)


def peak_record(
    origin: FileMetadata,
    station: str,
    peaks: Sequence[Peak],
    perception: Sequence[PerceptionPeriod] = (),
) -> Record:
    reasons = [_reason_to_omit(peak) for peak in peaks]
    omitted = [
        Omission(peak.place, reason, peak.year, None if math.isnan(peak.value) else peak.value)
        for peak, reason in zip(peaks, reasons, strict=True)
        if reason
    ]
    years = np.array([peak.year for peak in peaks], dtype=np.int64)
    values = np.array([peak.value for peak in peaks], dtype=float)
    usable = np.flatnonzero([reason is None for reason in reasons])
    rows, repeats, warnings = one_per_year(origin, years, values, usable, lambda i: peaks[i].place)
    kept = [peaks[i] for i in rows]
    sample = [i for i in rows.tolist() if peaks[i].interval is None]
    intervals = tuple(peak.interval for peak in kept if peak.interval)
    warnings += about_peaks([(peaks[i].year, peaks[i].codes) for i in sample], intervals, omitted)
    warnings += doubts(values[sample], origin.measured)
    since = [
        say("{year} since {earlier}", year=peak.year, earlier=peak.highest_since)
        for peak in kept
        if peak.highest_since
    ]
    if since:
        origin = origin.noting({"highest peaks": list_some(since)})
    return origin.record(
        station,
        values[sample],
        omitted + repeats,
        warnings,
        years=years[sample],
        codes=tuple(peaks[i].codes for i in sample) if any(p.codes for p in peaks) else None,
        intervals=intervals,
        perception=tuple(perception),
    )


def _reason_to_omit(peak: Peak) -> str | None:
    if math.isnan(peak.value):
        return say("no discharge")
    return next((_EXCLUDED[code] for code in peak.codes if code in _EXCLUDED), None)


def about_peaks(
    sample: list[tuple[int, tuple[str, ...]]],
    intervals: Sequence[FloodInterval],
    omitted: list[Omission],
) -> Iterator[Notice]:
    """`sample` has the year and the codes of each systematic peak."""

    def coded(*codes: str) -> str:
        return year_spans(year for year, own in sample if set(codes).intersection(own))

    if years := year_spans(flood.year for flood in intervals if flood.historic):
        message = say(
            "Historic peaks, which are not part of the systematic sample: {years}.", years=years
        )
        yield Notice("historic-peaks", message)
    if years := year_spans(flood.year for flood in intervals if not flood.historic):
        message = say(
            "Floods known only by a range or a threshold, and not among the exact values: {years}.",
            years=years,
        )
        yield Notice("interval-peaks", message)
    if years := year_spans(gone.year or 0 for gone in omitted if gone.value is not None):
        message = say(
            "Left out as a dam failure or opportunistic (code 3 or O): {years}.", years=years
        )
        yield Notice("excluded-peaks", message)
    if years := coded("4"):
        message = say(
            "Peaks known only to be less than the value used (code 4): {years}.", years=years
        )
        yield Notice("censored-peaks", message)
    if years := coded("8"):
        message = say(
            "Peaks known only to be greater than the value used (code 8): {years}.", years=years
        )
        yield Notice("censored-peaks", message)
    if years := coded("6", "C"):
        message = say(
            "Peaks affected by regulation or urbanisation (code 6 or C): {years}.", years=years
        )
        yield Notice("regulated-peaks", message)
    if years := coded("1"):
        message = say(
            "Peaks that are daily means (code 1), and so lower than the instantaneous peak: "
            "{years}.",
            years=years,
        )
        yield Notice("daily-means", message)
