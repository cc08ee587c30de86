"""The NRFA's WINFAP files: annual maxima (.AM) and peaks over a threshold (.PT)."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import ONE_DAY, Array, Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import ListedPeaks, Omission, Record
from hydrofreq.core.years import describe_year, year_begins, year_of
from hydrofreq.readers.agencies.columns import passing_over_others
from hydrofreq.readers.agencies.facts import OCTOBER, mentions, of_levels, refuse_columns
from hydrofreq.readers.agencies.nrfa import annual_water_days, water_days
from hydrofreq.readers.agencies.series import readings_in, rows_to_use
from hydrofreq.readers.cells.dates import parse_dates
from hydrofreq.readers.cells.numbers import parse_number
from hydrofreq.readers.cells.vocabulary import month_number
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import given_years
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.annual import annual_record
from hydrofreq.readers.records.origin import FileMetadata, Station, StationFault
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.limits import check_limit

_Lines = list[tuple[int, list[str]]]
_Span = tuple[np.datetime64, np.datetime64]
_COLUMNS = ("date", "flow", "stage")


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^\[(?:station number|(?:am|pot) (?:values|details))\]"):
        return None
    check_limit(document.path, "rows", document.text.count("\n"))
    sections = _sections(document.text)
    origin = FileMetadata(document, unit="m3/s", year_start=OCTOBER, quantity="flow", extreme="max")
    number = sections.get("station number")
    station = number[0][1][0] if number else document.stem
    if sections.get("am values"):
        origin = replace(origin, layout="NRFA annual maxima (.AM)", year_start=_start(sections))
        refuse_columns(origin, values_too=False)
        return [given_years(origin).attempt(station, _build_am, sections)]
    if sections.get("pot values"):
        origin = replace(origin, layout="NRFA peaks over threshold (.PT)")
        refuse_columns(origin)
        return [origin.attempt(station, _build_pt, sections)]
    raise InputError(
        say(
            "{path} is a WINFAP file without [AM Values] or [POT Values]. Give the station's .AM "
            "or .PT file.",
            path=document.path,
        )
    )


def _sections(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    current: _Lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if title := re.match(r"\s*\[(.*)\]", line):
            current = sections.setdefault(title[1].lower(), [])
        elif line.strip(" \t,"):
            current.append((number, [cell.strip() for cell in line.split(",")]))
    return sections


def _start(sections: dict[str, _Lines]) -> int:
    for _, cells in sections.get("am details", []):
        if cells[0].lower() == "year type":
            calendar = "calendar" in "".join(cells).lower()
            return month_number(cells[-1]) or (1 if calendar else OCTOBER)
    return OCTOBER


def _floods(origin: FileMetadata, lines: _Lines) -> tuple[FileMetadata, InputTable, Array, Array]:
    """The table of a section of values, with its times and the values that are wanted."""
    rows = [(*cells, "", "")[:3] for _, cells in lines]
    numbers = [number for number, _ in lines]
    table = InputTable(origin.document.path, _COLUMNS, list(rows), numbers, stated_decimal=".")
    column = table.require(origin.options.value_column or "flow", "--value-column")
    origin = passing_over_others(replace(origin, column=_COLUMNS[column]), table, [column], "DATE")
    origin, readings = readings_in(origin, table, 0, column)
    origin, kept = rows_to_use(origin, readings, np.arange(len(rows)))
    table, times, values = table.select(kept), readings.times[kept], readings.values[kept]
    if _COLUMNS[column] == "stage":
        return of_levels(replace(origin, unit="m")), table, times, values
    return origin, table, times, np.where(values < 0, np.nan, values)


def _dates(cells: list[tuple[int, str]]) -> Array:
    times = parse_dates([cell for _, cell in cells], "dmy").times
    if np.isnat(times).any():
        number, cell = cells[int(np.isnat(times).argmax())]
        raise StationFault(
            say("line {number}: {text} is not a date. Correct it.", number=number, text=quote(cell))
        )
    return times


def _build_am(origin: FileMetadata, station: str, sections: dict[str, _Lines]) -> Record:
    origin, table, times, flows = _floods(origin, sections["am values"])
    origin, days = annual_water_days(origin, times)
    years = year_of(days, origin.year_start or OCTOBER)
    rejected = np.zeros(len(years), dtype=bool)
    for first, last in _rejected_years(sections.get("am rejected", [])):
        rejected |= (years >= first) & (years <= last) & ~np.isnan(flows)
    origin = _without_rejected(origin, table, years, flows, rejected)
    kept = np.flatnonzero(~rejected)
    return annual_record(origin, station, flows[kept], years[kept], lambda i: table.place(kept[i]))


def _without_rejected(
    origin: FileMetadata, table: InputTable, years: Array, flows: Array, rejected: Mask
) -> FileMetadata:
    if not rejected.any():
        return origin
    reason = say("rejected by the NRFA")
    rows = np.flatnonzero(rejected).tolist()
    omitted = [Omission(table.place(i), reason, int(years[i]), float(flows[i])) for i in rows]
    message = say(
        "Left out because the NRFA rejects them: {years}.",
        years=list_some(np.unique(years[rejected]).tolist()),
    )
    return origin.omitting(omitted).warning("rejected-years", message)


def _rejected_years(lines: _Lines) -> list[tuple[int, int]]:
    ranges: list[tuple[int, int]] = []
    for number, cells in lines:
        years = [cell for cell in cells if cell]
        years *= 2 if len(years) == 1 else 1
        if len(years) % 2 or not all(re.fullmatch(r"\d{4}", year) for year in years):
            raise StationFault(
                say(
                    "line {number}: {text} is not a range of rejected years. Write it as "
                    "1970,1972.",
                    number=number,
                    text=quote(",".join(cells)),
                )
            )
        ranges += zip(map(int, years[::2]), map(int, years[1::2]), strict=True)
    return ranges


def _build_pt(origin: FileMetadata, station: str, sections: dict[str, _Lines]) -> Record:
    origin, table, times, flows = _floods(origin, sections["pot values"])
    threshold, period = _pot_details(sections.get("pot details", []))
    times = water_days(times)
    days, years = times.astype("datetime64[D]"), year_of(times, origin.first_month)
    unsound = _spans(sections.get("pot rejected", []))
    rejected = np.zeros(len(days), dtype=bool)
    for first, last in unsound:
        rejected |= (days >= first) & (days <= last) & ~np.isnan(flows)
    origin = _without_rejected(origin, table, years, flows, rejected)
    blank = np.flatnonzero(np.isnan(flows)).tolist()
    origin = origin.omitting([Omission(table.place(i), say("no value")) for i in blank])
    kept = np.flatnonzero(~rejected & ~np.isnan(flows))
    kept = kept[np.argsort(times[kept], kind="stable")]
    # A listed peak shows that the gauge was working, whatever the stated period.
    first, last = min(period[0], days.min()), max(period[1], days.max())
    if (first, last) != period:
        note = say("{first} to {last}, widened to hold every peak", first=first, last=last)
        origin = origin.noting({"record period": note})
    gaps = tuple(sorted(_spans(sections.get("pot gaps", [])) + unsound))
    peaks = ListedPeaks(times[kept], flows[kept], threshold, first, last, gaps)
    return _annual_maxima(origin, station, peaks)


def _pot_details(lines: _Lines) -> tuple[float, _Span]:
    details = {cells[0].lower(): (number, cells[1:]) for number, cells in lines}
    threshold = parse_number("".join(details.get("threshold", (0, []))[1][:1]), ".")
    if "record period" not in details or threshold is None or np.isnan(threshold):
        raise StationFault(
            say("[POT Details] lacks the Record Period or the Threshold. Download the file again.")
        )
    return threshold, _spans([details["record period"]])[0]


def _spans(lines: _Lines) -> list[_Span]:
    spans = []
    for number, cells in lines:
        first, last = _dates([(number, c) for c in (*cells, "", "")[:2]]).astype("datetime64[D]")
        if first > last:
            raise StationFault(
                say("line {number}: the period ends before it starts. Correct it.", number=number)
            )
        spans.append((first, last))
    return spans


def _annual_maxima(origin: FileMetadata, station: str, peaks: ListedPeaks) -> Record:
    """The largest peak of each year that was well enough gauged, and had a peak."""
    month = origin.first_month
    days = np.arange(peaks.first, peaks.last + ONE_DAY)
    gauged = np.ones(len(days), dtype=bool)
    for gap in peaks.gaps:
        gauged[np.searchsorted(days, gap[0]) : np.searchsorted(days, gap[1], "right")] = False
    first, last = year_of(days[[0, -1]], month).tolist()
    years = np.arange(first, last + 1)
    covered = np.bincount(year_of(days[gauged], month) - first, minlength=len(years))
    lengths = np.diff(year_begins(np.arange(first, last + 2), month)).astype(np.int64)
    maxima = np.full(len(years), np.nan)
    np.fmax.at(maxima, year_of(peaks.times, month) - first, peaks.values)
    whole = covered >= origin.options.min_coverage * lengths
    kept = whole & ~np.isnan(maxima)
    omitted = [
        Omission.of_year(
            int(years[i]),
            say("no peak above the threshold")
            if whole[i]
            else say(
                "only {count} of {length} days were gauged", count=covered[i], length=lengths[i]
            ),
            None if np.isnan(maxima[i]) else float(maxima[i]),
        )
        for i in np.flatnonzero(~kept).tolist()
    ]
    if (whole & ~kept).any():
        message = say(
            "No peak passed the threshold in {years}. The annual maxima lack those low years, and "
            "a fit to them is too high; the station's .AM file has them all.",
            years=list_some(years[whole & ~kept].tolist()),
        )
        origin = origin.warning("peakless-years", message)
    if not whole.all():
        message = say(
            "Left out of the annual maxima for gaps in the record: {years}. A lower "
            "[[--min-coverage]] keeps such years.",
            years=list_some(years[~whole].tolist()),
        )
        origin = origin.warning("incomplete-years", message)
    facts = {"year": describe_year(month), "threshold": f"{peaks.threshold:g}"}
    # The coverage has been applied, although the values are not a dated series.
    options = replace(origin.options, min_coverage=type(origin.options).min_coverage)
    origin = replace(origin, document=replace(origin.document, options=options), year_start=month)
    return origin.noting(facts).record(
        station, maxima[kept], omitted, years=years[kept], peaks=peaks
    )
