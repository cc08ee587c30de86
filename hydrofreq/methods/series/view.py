"""Records as they were read: values, what was inferred, and what was left out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.core.years import describe_year
from hydrofreq.methods.series import tables
from hydrofreq.methods.series.data import csv_rows, json_entry
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.records.durations import warnings_by_duration
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table, View, Warnings

_MOST_IN_FULL = 3
# A layout's name is a machine value. These are the ones that are words, and not proper names.
_LAYOUTS = {
    "table": say("table"),
    "table by duration": say("table by duration"),
    "NRFA annual maxima (.AM)": say("NRFA annual maxima (.AM)"),
    "NRFA peaks over threshold (.PT)": say("NRFA peaks over threshold (.PT)"),
    "NRFA time series": say("NRFA time series"),
    "USGS peak RDB": say("USGS peak RDB"),
    "USGS time-series RDB": say("USGS time-series RDB"),
}
# The labels of `Source.inferred`, whose keys are fixed for programs.
_LABELS = {
    "begin year": say("Begin year"),
    "columns not used": say("Columns not used"),
    "corrections": say("Corrections"),
    "coverage": say("Coverage"),
    "date column": say("Date column"),
    "date order": say("Date order"),
    "decimal mark": say("Decimal mark"),
    "duration": say("Duration"),
    "encoding": say("Encoding"),
    "end year": say("End year"),
    "file": say("File"),
    "files not used": say("Files not used"),
    "floods of 1 October": say("Floods of 1 October"),
    "format": say("Format"),
    "gage base": say("Gage base"),
    "hidden sheets not used": say("Hidden sheets not used"),
    "high threshold": say("High threshold"),
    "highest peaks": say("Highest peaks"),
    "historic period": say("Historic period"),
    "layout": say("Layout"),
    "low threshold": say("Low threshold"),
    "measure": say("Measure"),
    "missing mark": say("Missing mark"),
    "missing values": say("Missing values"),
    "name": say("Name"),
    "quantity": say("Quantity"),
    "record period": say("Record period"),
    "regional skew standard error": say("Regional skew standard error"),
    "regional skew": say("Regional skew"),
    "rejected years": say("Rejected years"),
    "rows used": say("Rows used"),
    "season": say("Season"),
    "series": say("Series"),
    "sheet": say("Sheet"),
    "station column": say("Station column"),
    "station options": say("Station options"),
    "statistic": say("Statistic"),
    "table": say("Table"),
    "traces of rain": say("Traces of rain"),
    "traces": say("Traces"),
    "unit": say("Unit"),
    "unpacked file": say("Unpacked file"),
    "value column": say("Value column"),
    "window": say("Window"),
    "year column": say("Year column"),
    "year": say("Year"),
}


def series_view(stations: Sequence[Record | FailedStation], reading: ReadOptions) -> View:
    """The records of one station's several durations stand next to each other in `stations`."""
    records = [station for station in stations if isinstance(station, Record)]
    groups = [list(own) for _, own in groupby(records, lambda record: record.station)]
    merged = [replace(own[0], warnings=_warnings(own)) if own[1:] else own[0] for own in groups]
    alone = len(groups) == 1 and len(records) == len(stations)
    warnings = merged[0].warnings if alone else warnings_by_kind(merged)

    def blocks() -> list[Block]:
        if len(groups) > _MOST_IN_FULL or len(records) < len(stations):
            return [*_overview(stations, records), Warnings(warnings)]
        return [block for own in groups for block in record_blocks(*own)]

    return View(
        "series",
        reading.to_dict(),
        payload=lambda: {"stations": map(json_entry, stations)},
        rows=lambda: csv_rows(records),
        blocks=blocks,
        warnings=warnings,
        failures=[station.reason for station in stations if isinstance(station, FailedStation)],
    )


def _warnings(records: Sequence[Record]) -> tuple[Notice, ...]:
    return warnings_by_duration([(record.duration, record.warnings) for record in records])


def _overview(stations: Sequence[Record | FailedStation], records: Sequence[Record]) -> list[Block]:
    def column(cell: Callable[[Record], str], failed: str = ABSENT) -> list[str]:
        return [cell(one) if isinstance(one, Record) else failed for one in stations]

    minima = all(record.extreme == "min" for record in records)
    extreme = min if minima else max
    columns = {say("Station"): [station.station for station in stations]}
    if len({record.duration for record in records}) > 1:
        columns[say("Duration")] = column(lambda record: str(record.duration or ABSENT))
    columns |= {
        say("Values"): column(lambda record: str(record.n), say("failed")),
        say("Years"): column(lambda record: tables.span(record.first_year, record.last_year)),
        say("Smallest") if minima else say("Largest"): column(
            lambda record: number(
                extreme(record.values.tolist(), default=None), tables.digits_shown(record)
            )
        ),
        say("Left out"): column(lambda record: str(len(record.omitted))),
    }
    notes = [say("[[--station NAME]] shows a station's values and what was left out.")]
    if any(record.intervals for record in records):
        columns[say("Ranges")] = column(lambda record: str(len(record.intervals)))
        notes.insert(0, say("Ranges: historic values, and those known only as a range."))
    count = len({station.station for station in stations})
    rows = list(zip(*columns.values(), strict=True))
    return [
        Heading(say_count(count, "{count} station", "{count:,} stations"), level=1),
        _shared_facts(records),
        Table(list(columns), rows, "l" + "r" * (len(columns) - 1)),
        Notes(notes),
    ]


def _shared_facts(records: Sequence[Record]) -> Facts:
    first, *others = [_facts(record) for record in records] or [{}]
    return Facts(
        [
            (_LABELS.get(name) or capitalised(name), text)
            for name, text in first.items()
            if all(own.get(name) == text for own in others)
        ]
    )


def _facts(record: Record) -> dict[str, str]:
    source = record.source
    facts = {}
    if source:
        facts = {"file": source.path, "layout": _LAYOUTS.get(source.layout, source.layout)}
    facts["unit"] = record.unit or say("not stated")
    if record.quantity:
        facts["quantity"] = QUANTITIES[record.quantity]
    facts |= source.inferred if source else {}
    if record.year_start:
        facts["year"] = describe_year(record.year_start, record.named_by_end)
    if record.duration and "window" not in facts:
        facts["duration"] = str(record.duration)
    if record.season:
        facts["season"] = record.season.in_words
    return facts


def record_blocks(record: Record, *longer: Record) -> list[Block]:
    """One station in full. `longer` are its records for further durations."""
    records = (record, *longer)
    blocks: list[Block] = [Heading(record.station, level=1), _shared_facts(records)]
    blocks.append(Heading(_count(record)))
    if longer:
        rain = record.quantity == "rain"
        note = say("Totals over each duration.") if rain else say("Means over each duration.")
        blocks += [tables.duration_table(records), Notes([note])]
    elif record.n:
        blocks.append(tables.value_table(record))
    if record.intervals:
        blocks += [
            Heading(say("Values outside the systematic sample")),
            tables.interval_table(record),
        ]
    if record.perception:
        rows = [
            [
                tables.span(period.first_year, period.last_year),
                tables.flow_range(period.lower, period.upper),
            ]
            for period in record.perception
        ]
        table = Table([say("Years"), say("What would have been recorded")], rows, "ll")
        blocks += [Heading(say("Perception thresholds")), table]
    if omitted := tables.omissions(records):
        blocks += [
            Heading(say("Left out")),
            tables.omission_table(omitted, tables.digits_shown(record)),
        ]
    return [*blocks, Warnings(_warnings(records))]


def _count(record: Record) -> str:
    count = record.counted if record.n else say("No values")
    if record.first_year is None:
        return count
    return joined([count, tables.span(record.first_year, record.last_year)])
