"""PeakFQ specification (.psf) files, versions 7 and 8, with the peak file that each names."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.history import year_spans
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.readers import read_stations, read_text
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import find_station

# PeakFQ writes infinity as 1E+20, and takes any threshold from this size up for it.
_HUGE = 1e12
_BULLETIN_17B_MAP_ERROR = 0.55

_CHOICES: dict[str, dict[str, Any]] = {
    "skewopt": {
        "station": "station",
        "weighted": "weighted",
        "regional": "regional",
        "generalized": "regional",
    },
    "lotype": {"mgbt": "mgbt", "fixed": "fixed", "fixe": "fixed", "gbt": "gbt", "none": "none"},
    "weightopt": {"hwn": "hwn", "inv": "inv", "erl": "erl"},
    "urb/reg": {"yes": True, "no": False},
}
_NUMBERS = {"genskew", "skewse", "lothresh", "begyear", "endyear"}
_YEAR_LINES = {
    "pcpt_thresh": "PCPT_Thresh FIRST LAST LOWER UPPER",
    "interval": "Interval YEAR LOWER UPPER",
    "peak": "Peak YEAR FLOW",
}
# These name the peak file, label or place a station, or repeat what its thresholds say.
_NO_BEARING = {"i", "histperiod", "latitude", "longitude", "plotname"}


class _Line(NamedTuple):
    place: str
    keyword: str
    words: list[str]
    text: str


@dataclass(frozen=True, eq=False)
class SpecifiedStation:
    """A record as its block amends it, and the block's choices by Bulletin 17C setting."""

    record: Record
    choices: dict[str, Any]


def is_psf(path: str) -> bool:
    return path.lower().endswith(".psf")


def read_psf(
    path: str,
    options: ReadOptions,
    data: str | None = None,
    thresholds: Sequence[PerceptionPeriod] = (),
) -> tuple[list[SpecifiedStation | FailedStation], str]:
    """A station for each block, and the path of the peak file: `data`, or the one named.

    `thresholds` are periods that will be added later, whose peaks must not be left out.
    """
    header, blocks = _split(path, read_text(path, ReadOptions(encoding=options.encoding)))
    data = data or _find_data(path, header)
    records = read_stations(data, options)
    blocks = blocks or [(record.station, []) for record in records]
    stations: list[SpecifiedStation | FailedStation] = []
    uses: Counter[str] = Counter()
    for name, lines in blocks:
        uses[name] += 1
        title = name if uses[name] == 1 else f"{name} ({uses[name]})"
        try:
            record = find_station(records, name, data)
            if isinstance(record, FailedStation):
                raise InputError(record.reason)
            stations.append(_apply(replace(record, station=title), header + lines, thresholds))
        except InputError as error:
            stations.append(FailedStation(title, str(error), path))
    return stations, data


def _split(path: str, text: str) -> tuple[list[_Line], list[tuple[str, list[_Line]]]]:
    """The lines that hold for every station, then each station's own."""
    header: list[_Line] = []
    blocks: list[tuple[str, list[_Line]]] = []
    for number, written in enumerate(text.split("\n"), 1):
        words = written.partition("'")[0].split()
        if not words:
            continue
        line = _Line(f"{path}, line {number}", words[0].lower(), words[1:], written.strip())
        if line.keyword == "station":
            if not line.words:
                raise InputError(f"{line.place}: Station has no id. Write the id after it.")
            blocks.append((line.words[0], []))
        else:
            (blocks[-1][1] if blocks and line.keyword not in ("i", "o") else header).append(line)
    return header, blocks


def _find_data(path: str, header: Sequence[_Line]) -> str:
    """A .psf usually comes from Windows, and from another folder than the one it is in now."""
    inputs = [line for line in header if line.keyword == "i" and len(line.words) > 1]
    if not inputs:
        raise InputError(
            f"{path} names no peak file. Add a line like `I ASCI peaks.txt`, or give --data FILE."
        )
    line, folder = inputs[-1], Path(path).parent
    # An apostrophe starts a comment, unless it is part of the name.
    for name in (line.text.split(None, 2)[2], " ".join(line.words[1:])):
        named = PureWindowsPath(name.strip("\"'"))
        for parts in (named.parts, (named.name,), Path(name).parts):
            if found := _whatever_the_case(folder, parts):
                return str(found)
    raise InputError(
        f"{line.place}: the peak file {quote(named.name)} is not beside {Path(path).name}. "
        "Put it there, or give --data FILE."
    )


def _whatever_the_case(place: Path, parts: Sequence[str]) -> Path | None:
    with suppress(OSError, ValueError, StopIteration):
        for part in parts:
            if (place / part).exists():
                place /= part
            else:
                place = next(p for p in sorted(place.iterdir()) if p.name.lower() == part.lower())
        return place if place.is_file() else None
    return None


def _numbers(line: _Line, count: int, form: str, years: int = 0) -> list[float]:
    """The first `count` words as numbers, of which the first `years` are whole."""
    try:
        found = [float(word.lower().replace("d", "e")) for word in line.words[:count]]
    except ValueError:
        found = []
    whole = all(abs(year) < 1e6 and year % 1 == 0 for year in found[:years])
    if len(found) < count or any(map(math.isnan, found)) or not whole:
        raise InputError(f"{line.place}: cannot read {quote(line.text)}. Write it as {form}.")
    return [math.inf if value >= _HUGE else value for value in found]


def _apply(
    record: Record, lines: Sequence[_Line], thresholds: Sequence[PerceptionPeriod]
) -> SpecifiedStation:
    said: dict[str, Any] = {}
    edits, unknown = [], []
    for line in lines:
        first = line.words[0].lower() if line.words else ""
        if line.keyword in _YEAR_LINES:
            edits.append(line)
        elif line.keyword in _NUMBERS:
            (said[line.keyword],) = _numbers(line, 1, f"{line.text.split()[0]} NUMBER")
        elif line.keyword in _CHOICES:
            if first not in _CHOICES[line.keyword]:
                allowed = ", ".join(_CHOICES[line.keyword])
                raise InputError(f"{line.place}: cannot read {quote(line.text)}. Use {allowed}.")
            said[line.keyword] = _CHOICES[line.keyword][first]
        elif line.keyword == "o" and line.text.lower().split()[1:] != ["ema", "no"]:
            said |= _output_option(line)
        elif line.keyword not in _NO_BEARING and (line.keyword, first) != ("analyze", "ema"):
            unknown.append(f"{quote(line.text)} ({line.place.rpartition(', ')[2]})")
    notices = []
    if unknown:
        message = f"These lines of the .psf have no effect here: {list_some(unknown, 5)}."
        notices.append(Notice("psf-ignored", message))
    choices = _choices(said, record, notices)
    record = _amend(record, edits, said, thresholds)
    return SpecifiedStation(replace(record, warnings=(*record.warnings, *notices)), choices)


def _output_option(line: _Line) -> dict[str, float]:
    """Of the O lines, which mostly name PeakFQ's own files, two bear on the numbers."""
    words = [word.lower() for word in line.words]
    if words[:1] == ["confinterval"]:
        return {"level": _numbers(line._replace(words=words[1:]), 1, "O ConfInterval 0.9")[0]}
    if words[:2] == ["plot", "position"]:
        return {"position": _numbers(line._replace(words=words[2:]), 1, "O Plot Position 0")[0]}
    return {}


def _choices(said: dict[str, Any], record: Record, notices: list[Notice]) -> dict[str, Any]:
    # Where the .psf is silent, PeakFQ 7 takes the regional skew from the peak file's I card.
    card = record.source.inferred if record.source else {}
    for key, name in (("genskew", "regional skew"), ("skewse", "regional skew standard error")):
        with suppress(KeyError, ValueError):
            said.setdefault(key, float(card[name]))
    if "genskew" in said and "skewse" not in said and said.get("skewopt") != "station":
        said["skewse"] = _BULLETIN_17B_MAP_ERROR
        message = (
            "The .psf gives no SkewSE, so 0.55 is assumed, the error of Bulletin 17B's national "
            "map. Give the regional study's own with --regional-skew-mse."
        )
        notices.append(Notice("skew-error-assumed", message))
    fixed = said.get("lothresh", 0.0)
    test = said.get("lotype", "fixed" if fixed > 0 else None)
    if fixed > 0 and test != "fixed":
        message = f"LoThresh {fixed:g} in the .psf has no effect, as LOType is not FIXED."
        notices.append(Notice("psf-ignored", message))
    choices = {
        "skew": said.get("skewopt"),
        "regional_skew": said.get("genskew"),
        "regional_skew_mse": said["skewse"] * abs(said["skewse"]) if "skewse" in said else None,
        "weighting": said.get("weightopt"),
        "low_outliers": test if test != "fixed" else None if fixed > 0 else "none",
        "low_outlier_threshold": fixed if test == "fixed" and fixed > 0 else None,
        "keep_regulated": said.get("urb/reg"),
        "level": said.get("level"),
        "plotting_position": said.get("position"),
    }
    return {name: value for name, value in choices.items() if value is not None}


def _amend(
    record: Record,
    edits: Sequence[_Line],
    said: dict[str, Any],
    thresholds: Sequence[PerceptionPeriod],
) -> Record:
    if record.years is None:
        raise InputError(f"{record.label}: a .psf needs peaks with years. Add a column of years.")
    floods = {flood.year: flood for flood in record.intervals}
    gauged = zip(
        record.years.tolist(), record.values.tolist(), record.codes or [()] * record.n, strict=True
    )
    floods |= {year: FloodInterval(year, peak, peak, codes) for year, peak, codes in gauged}
    periods = [
        *record.perception,
        *(_period(line) for line in edits if line.keyword == "pcpt_thresh"),
    ]
    left_out = []
    for line in edits:
        if line.keyword != "pcpt_thresh":
            left_out += _edit(floods, line, periods)

    first, last = said.get("begyear", -math.inf), said.get("endyear", math.inf)
    periods = list(_between(periods, first, last))
    for year in sorted(floods):
        stated = first <= year <= last and (not periods or _covering(periods, year))
        if not stated and not _covering(thresholds, year):
            left_out.append(
                Omission(str(year), "outside the .psf's years", year, floods.pop(year).lower)
            )
    gone = [
        omission.year
        for omission in left_out
        if omission.year is not None and omission.year not in floods
    ]
    message = f"Peaks left out, as the .psf removes them or covers other years: {year_spans(gone)}."

    ordered = [floods[year] for year in sorted(floods)]
    sample = [flood for flood in ordered if flood.lower == flood.upper and not flood.historic]
    return replace(
        record,
        values=np.array([flood.lower for flood in sample], float),
        years=np.array([flood.year for flood in sample], np.int64),
        codes=tuple(flood.codes for flood in sample),
        intervals=tuple(flood for flood in ordered if flood.lower != flood.upper or flood.historic),
        perception=tuple(periods),
        omitted=tuple(one for one in (*record.omitted, *left_out) if one.year not in floods),
        warnings=(*record.warnings, *([Notice("years-dropped", message)] if gone else [])),
    )


def _period(line: _Line) -> PerceptionPeriod:
    first, last, lower, upper = _numbers(line, 4, _YEAR_LINES[line.keyword], years=2)
    if first > last or not 0 <= lower <= upper:
        raise InputError(
            f"{line.place}: {quote(line.text)} runs backwards. Give the earlier year and the "
            "lower flow first, and no negative flow."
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


def _edit(
    floods: dict[int, FloodInterval], line: _Line, periods: Sequence[PerceptionPeriod]
) -> list[Omission]:
    """Apply a Peak or an Interval line. A negative peak, by custom −8888, removes the year's."""
    is_peak = line.keyword == "peak"
    when, *bounds = _numbers(line, 2 if is_peak else 3, _YEAR_LINES[line.keyword], years=1)
    year, lower, upper = int(when), bounds[0], bounds[-1]
    old = floods.pop(year, None)
    if (is_peak and lower < 0) or (lower, upper) == (0, math.inf):
        return [Omission(line.place, "removed by the .psf", year, old.lower)] if old else []
    if not 0 <= lower <= upper or math.isinf(lower):
        raise InputError(
            f"{line.place}: {quote(line.text)} is not a flood. Give a finite lower flow from 0 "
            "up, and an upper one no smaller."
        )
    if old is None:
        period = _covering(periods, year)
        old = FloodInterval(year, 0, 0, historic=bool(lower > 0 and period and period.lower > 0))
    # The line's own bounds replace whatever "less than" or "greater than" the codes said.
    codes = old.codes if lower < upper else tuple(c for c in old.codes if c not in ("4", "8"))
    floods[year] = replace(old, lower=lower, upper=upper, codes=codes)
    return []
