"""Records as they were read: values, what was inferred, and what was left out."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.core.years import describe_year
from hydrofreq.methods.series import tables
from hydrofreq.methods.series.data import csv_rows, json_entry
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.stations import station_table
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import View
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.records.durations import warnings_by_duration
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Facts, Heading, Notes, Paragraph, Verbatim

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
    "blank cells": say("Blank cells"),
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
    "marks for a gap": say("Marks for a gap"),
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


class SeriesView(View[Sequence[Record | FailedStation]]):
    """The records of one station's several durations stand next to each other in the result."""

    command = "series"

    def __init__(self, stations: Sequence[Record | FailedStation], reading: ReadOptions) -> None:
        super().__init__(stations)
        self.reading = reading

    def records(self) -> list[Record]:
        return [station for station in self.result if isinstance(station, Record)]

    def _by_station(self) -> list[list[Record]]:
        return [list(own) for _, own in groupby(self.records(), lambda record: record.station)]

    def _alone(self) -> bool:
        return len(self._by_station()) == 1 and not self.failures()

    def title(self) -> str:
        count = len({station.station for station in self.result})
        if self._alone():
            return self.result[0].station
        return say_count(count, "{count} station", "{count:,} stations")

    def report_title(self) -> str:
        return say("The record")

    def what_was_read(self) -> Iterator[Part]:
        yield record_facts(self.records())
        yield Notes(what_was_not_read(*self.records()))

    def answer(self) -> str:
        records = self.records()
        if not self._alone() or not records[0].n:
            count = sum(own[0].n for own in self._by_station())
            return say_count(count, "{count} value was read.", "{count:,} values were read.")
        record = records[0]
        least, most = (
            number(end, tables.digits_shown(record)) for end in np.sort(record.values)[[0, -1]]
        )
        counted = record.counted
        if record.duration:
            counted = say("{event} over {time}", event=counted, time=record.duration)
        return say(
            "The record has {values}, from {least} to {most}.",
            values=counted,
            least=least,
            most=f"{most} {record.unit or ''}".strip(),
        )

    def lead(self) -> Iterator[Part]:
        stations = self._by_station()
        if self.in_report:
            yield from self.what_was_read()
        if len(stations) > _MOST_IN_FULL or self.failures():
            yield self._overview()
            return
        shared = record_facts(self.records()).pairs
        for own in stations:
            if len(stations) > 1:
                yield Heading(own[0].station, level=1)
                yield Facts([pair for pair in record_facts(own).pairs if pair not in shared])
            yield from record_tables(own)

    def evidence(self) -> Iterator[Part]:
        """What --explain adds: each distinct plan once."""
        if not self.reading.explain:
            return
        for plan in dict.fromkeys(one.source.plan for one in self.records() if one.source):
            if plan is None:
                yield Paragraph(say("This format has a fixed layout, so nothing was inferred."))
            else:
                yield tables.role_table(plan.columns)
                yield Facts([(say("As options"), Verbatim(shlex.join(plan.options)))])

    def _overview(self) -> Table:
        records = self.records()
        minima = all(record.extreme == "min" for record in records)

        def row(record: Record) -> Row:
            extreme = (min if minima else max)(record.values.tolist(), default=None)
            return {
                "station": record.station,
                "n": record.n,
                "duration": record.duration,
                "years": tables.span(record.first_year, record.last_year),
                "extreme": number(extreme, tables.digits_shown(record)),
                "left_out": len(record.omitted),
                "ranges": len(record.intervals),
            }

        columns = [
            Column("n", say("Values"), Kind.COUNT),
            Column("years", say("Years"), Kind.COUNT),
            Column("extreme", say("Smallest") if minima else say("Largest"), Kind.GIVEN),
            Column("left_out", say("Left out"), Kind.COUNT),
        ]
        if len({record.duration for record in records}) > 1:
            columns.insert(0, Column("duration", say("Duration"), Kind.COUNT))
        notes = []
        if any(record.intervals for record in records):
            columns.append(Column("ranges", say("Ranges"), Kind.COUNT))
            notes.append(say("Ranges: historic values, and those known only as a range."))
        if not self.in_report:
            notes.append(say("[[--station NAME]] shows a station's values and what was left out."))
        return station_table(self.result, columns, row, notes=notes)

    def warnings(self) -> Sequence[Notice]:
        merged = [
            replace(own[0], warnings=warnings_by_duration([(r.duration, r.warnings) for r in own]))
            if len(own) > 1
            else own[0]
            for own in self._by_station()
        ]
        return merged[0].warnings if self._alone() else warnings_by_kind(merged)

    def failures(self) -> list[str]:
        return [station.reason for station in self.result if isinstance(station, FailedStation)]

    def settings(self) -> Row:
        return self.reading.to_dict()

    def payload(self) -> Row:
        return {"stations": map(json_entry, self.result)}

    def rows(self) -> Iterable[Row]:
        return csv_rows(self.records())

    def data(self) -> list[Part]:
        return []


def record_facts(records: Sequence[Record]) -> Facts:
    """Those that the records share."""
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
        facts = {
            "file": Verbatim(source.path),
            "layout": _LAYOUTS.get(source.layout, source.layout),
        }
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


def record_tables(records: Sequence[Record]) -> list[Table]:
    """One station in full, from its record for each duration."""
    record = records[0]
    return [
        tables.duration_table(records) if len(records) > 1 else tables.value_table(record),
        tables.interval_table(record),
        tables.perception_table(record),
        tables.omission_table(tables.omissions(records), tables.digits_shown(record)),
    ]
