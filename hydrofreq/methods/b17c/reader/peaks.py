"""A record as a .psf amends it: its thresholds, its own peaks and intervals, and its years."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.core.years import year_spans
from hydrofreq.methods.b17c.reader.lines import NO_HISTORY, Line
from hydrofreq.readers.cells.words import quote

YEAR_LINES = {
    "pcpt_thresh": "PCPT_Thresh FIRST LAST LOWER UPPER",
    "interval": "Interval YEAR LOWER UPPER",
    "peak": "Peak YEAR FLOW",
}
REGULATED_CODES = frozenset("6C")

Floods = dict[int, FloodInterval]


def amend(
    record: Record,
    lines: Sequence[Line],
    years: tuple[float, float],
    thresholds: Sequence[PerceptionPeriod],
) -> Record:
    """`years` are the first and the last to use. Peaks under `thresholds` are kept regardless."""
    floods = _floods(record)
    stated = [_period(line) for line in lines if line.keyword == "pcpt_thresh"]
    periods = [*record.perception, *stated]
    notices = list(_apply_edits(floods, lines, periods))
    left_out = [
        Omission(str(year), say("removed by the .psf"), year, flood.lower)
        for year, flood in _floods(record).items()
        if year not in floods
    ]
    periods = list(_between(periods, *years))
    for year in sorted(floods):
        inside = years[0] <= year <= years[1] and (not periods or _covering(periods, year))
        if not inside and not _covering(thresholds, year):
            reason = say("outside the .psf's years")
            left_out.append(Omission(str(year), reason, year, floods.pop(year).lower))
    if left_out:
        message = say(
            "Peaks left out, as the .psf removes them or covers other years: {years}.",
            years=year_spans(one.year for one in left_out if one.year is not None),
        )
        notices.append(Notice("years-dropped", message))
    if any(line.keyword == NO_HISTORY for line in lines):
        notices += _drop_history(floods, lines, left_out)
    return _rebuilt(replace(record, perception=tuple(periods)), floods, left_out, notices)


def _floods(record: Record) -> Floods:
    if record.years is None:
        raise InputError(
            say(
                "{station}: a .psf needs peaks with years. Add a column of years.",
                station=record.label,
            )
        )
    gauged = zip(
        record.years.tolist(), record.values.tolist(), record.codes or [()] * record.n, strict=True
    )
    return {flood.year: flood for flood in record.intervals} | {
        year: FloodInterval(year, peak, peak, codes) for year, peak, codes in gauged
    }


def _rebuilt(
    record: Record, floods: Floods, left_out: Sequence[Omission], notices: Sequence[Notice]
) -> Record:
    ordered = [floods[year] for year in sorted(floods)]
    sample = [flood for flood in ordered if flood.lower == flood.upper and not flood.historic]
    omitted = [one for one in record.omitted if one.year not in floods]
    # The reader's warnings about coded peaks lapse once the .psf has replaced them all.
    still_true = {
        "regulated-peaks": any(REGULATED_CODES.intersection(flood.codes) for flood in ordered),
        "excluded-peaks": any(one.value is not None for one in omitted),
    }
    return replace(
        record,
        values=np.array([flood.lower for flood in sample], float),
        years=np.array([flood.year for flood in sample], np.int64),
        codes=tuple(flood.codes for flood in sample),
        intervals=tuple(flood for flood in ordered if flood.lower != flood.upper or flood.historic),
        omitted=(*omitted, *left_out),
        warnings=(*(one for one in record.warnings if still_true.get(one.code, True)), *notices),
    )


def _period(line: Line) -> PerceptionPeriod:
    first, last, lower, upper = line.numbers(4, YEAR_LINES[line.keyword], years=2)
    if first > last or not 0 <= lower <= upper:
        raise InputError(
            say(
                "{place}: {line} runs backwards. Give the earlier year and the lower flow first, "
                "and no negative flow.",
                place=line.place,
                line=quote(line.text),
            )
        )
    return PerceptionPeriod(int(first), int(last), lower, upper)


def _between(
    periods: Sequence[PerceptionPeriod], first: float, last: float
) -> Iterator[PerceptionPeriod]:
    for period in periods:
        begins, ends = max(period.first_year, first), min(period.last_year, last)
        if begins <= ends:
            yield replace(period, first_year=int(begins), last_year=int(ends))


def _covering(periods: Sequence[PerceptionPeriod], year: int) -> PerceptionPeriod | None:
    return next((p for p in reversed(periods) if p.first_year <= year <= p.last_year), None)


def _by_year(lines: Sequence[Line], keyword: str) -> dict[int, Line]:
    """Of two such lines for one year, the later holds."""
    return {
        int(line.numbers(1, YEAR_LINES[keyword], years=1)[0]): line
        for line in lines
        if line.keyword == keyword
    }


def _apply_edits(
    floods: Floods, lines: Sequence[Line], periods: Sequence[PerceptionPeriod]
) -> Iterator[Notice]:
    """An Interval holds over a Peak whatever their order, and either over the peak's codes."""
    peaks, intervals = _by_year(lines, "peak"), _by_year(lines, "interval")
    for year, line in (peaks | intervals).items():
        old = floods.pop(year, None)
        if (bounds := _bounds(line)) is None:
            continue
        if old:
            historic = old.historic
        else:
            period = _covering(periods, year)
            coded = year in peaks and peaks[year].words[2:] in (["7"], ["H"])
            historic = coded or bool(bounds[0] > 0 and period and period.lower > 0)
        overridden = REGULATED_CODES | ({"4", "8"} if bounds[0] == bounds[1] else set())
        codes = tuple(code for code in (old.codes if old else ()) if code not in overridden)
        floods[year] = FloodInterval(year, *bounds, codes, historic)
    if both := [year for year in peaks if year in intervals and _bounds(peaks[year])]:
        yield Notice(
            "psf-ignored",
            say(
                "The .psf has both a Peak and an Interval for {years}. The Interval holds, as in "
                "PeakFQ 7 and 8.",
                years=year_spans(both),
            ),
        )


def _bounds(line: Line) -> tuple[float, float] | None:
    """None where the line removes the year's peak, as a negative one (by custom −8888) does."""
    is_peak = line.keyword == "peak"
    _, *flows = line.numbers(2 if is_peak else 3, YEAR_LINES[line.keyword], years=1)
    lower, upper = flows[0], flows[-1]
    if (is_peak and lower < 0) or (lower, upper) == (0, math.inf):
        return None
    if not 0 <= lower <= upper or math.isinf(lower):
        raise InputError(
            say(
                "{place}: {line} is not a flood. Give a finite lower flow from 0 up, and an upper "
                "one no smaller.",
                place=line.place,
                line=quote(line.text),
            )
        )
    return lower, upper


def _drop_history(floods: Floods, lines: Sequence[Line], left_out: list[Omission]) -> list[Notice]:
    """PeakFQ 7 then takes these years to have stayed below their thresholds. Intervals stand."""
    stated = _by_year(lines, "interval")
    years = [year for year, flood in floods.items() if flood.historic and year not in stated]
    reason = say("historic, and the .psf uses no historic period")
    left_out += [Omission(str(year), reason, None, floods.pop(year).lower) for year in years]
    message = say(
        "The historic peaks of {years} are not used, as in PeakFQ 7, because of the line 'NO "
        "Historic Period. PeakFQ 8 takes it for a comment; remove it to use them.",
        years=year_spans(years),
    )
    return [Notice("psf-versions-differ", message)] if years else []
