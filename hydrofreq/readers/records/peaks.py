"""Annual peaks that carry USGS qualification codes, ranges or perception thresholds."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.annual import one_per_year
from hydrofreq.readers.records.origin import Origin
from hydrofreq.readers.records.warnings import doubts

_EXCLUDED = {"3": "dam failure (code 3)", "O": "opportunistic value (code O)"}
_CODE_WARNINGS = (
    ("censored-peaks", {"4"}, "Peaks known only to be less than the value used (code 4)"),
    ("censored-peaks", {"8"}, "Peaks known only to be greater than the value used (code 8)"),
    ("regulated-peaks", {"6", "C"}, "Peaks affected by regulation or urbanisation (code 6 or C)"),
)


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
    origin: Origin,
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
    warnings += _warnings([peaks[i] for i in sample], intervals, omitted) + doubts(values[sample])
    if since := [f"{p.year} since {p.highest_since}" for p in kept if p.highest_since]:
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
        return "no discharge"
    return next((_EXCLUDED[code] for code in peak.codes if code in _EXCLUDED), None)


def _warnings(
    sample: list[Peak], intervals: Sequence[FloodInterval], omitted: list[Omission]
) -> list[Notice]:
    excluded = [omission.year for omission in omitted if omission.value is not None]
    groups: list[tuple[str, str, Sequence[int | None]]] = [
        (
            "historic-peaks",
            "Historic peaks, which are not part of the systematic sample",
            [interval.year for interval in intervals if interval.historic],
        ),
        (
            "interval-peaks",
            "Floods known only by a range or a threshold, and not among the exact values",
            [interval.year for interval in intervals if not interval.historic],
        ),
        ("excluded-peaks", "Left out as a dam failure or opportunistic (code 3 or O)", excluded),
        *(
            (code, text, [peak.year for peak in sample if marks.intersection(peak.codes)])
            for code, marks, text in _CODE_WARNINGS
        ),
    ]
    return [Notice(code, f"{text}: {_spans(years)}.") for code, text, years in groups if years]


def _spans(years: Sequence[int | None]) -> str:
    runs: list[list[int]] = []
    for year in sorted(year for year in years if year is not None):
        if runs and year <= runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return list_some([str(first) if first == last else f"{first}-{last}" for first, last in runs])
