"""From a file to a record of each kind of flood, and of the largest flood of each year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from os import PathLike
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.defaults import MIN_VALUES
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import has_datum
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.options import refuse
from hydrofreq.core.record import FailedStation, Omission, Record, Source
from hydrofreq.core.years import YearChoice, year_spans
from hydrofreq.methods.mixed.settings import KindSettings
from hydrofreq.readers import pick_stations
from hydrofreq.readers.memory import as_record, as_records
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.reduction import NOT_CHOSEN
from hydrofreq.readers.records.selection import as_asked, chosen, none_chosen

_MOST_KINDS = 6


@dataclass(frozen=True, eq=False)
class Kinds:
    """With `every_year`, each kind has its own maximum in each year of `annual`.

    Otherwise the kinds share out the values of `annual` among them.
    """

    annual: Record
    names: tuple[str, ...]
    records: tuple[Record, ...]
    every_year: bool
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class StationData:
    """A file or data in memory, which can be read again with other options, and its `station`."""

    data: Any
    station: str | None = None
    years: Any = None

    def record(self, reading: ReadOptions) -> Record:
        return as_record(self.data, self.years, reading=reading, station=self.station)

    def by_label(self, reading: ReadOptions, column: str) -> list[Record]:
        """The station's record of each cause that the column names."""
        if self.years is not None or not (hasattr(self.data, "columns") or _is_path(self.data)):
            raise InputError(say("[[--cause]] names a column, so give a file or a DataFrame"))
        found = as_records(self.data, replace(reading, cause_column=column, years=(), exclude=()))
        names = [] if self.station is None else [str(self.station)]
        where = str(self.data) if _is_path(self.data) else say("the table")
        (picked,) = pick_stations(list({one.station: one for one in found}.values()), names, where)
        records = []
        for one in (one for one in found if one.station == picked.station):
            if isinstance(one, FailedStation):
                raise InputError(one.reason)
            records.append(one)
        return as_asked(_in_chosen_years(records, reading.choice), reading)


def _in_chosen_years(records: Sequence[Record], choice: YearChoice) -> list[Record]:
    """A kind that came only in other years goes, and another keeps the account of those."""
    kept, gone = [], []
    for one in records:
        if one.years is None or choice.keeps(one.years).any():
            kept.append(chosen(one, choice))
        else:
            dated = zip(one.years.tolist(), one.values.tolist(), strict=True)
            gone += [Omission.of_year(year, NOT_CHOSEN, value) for year, value in dated]
    if not kept:
        raise none_chosen(records[0].label)
    return [replace(kept[0], omitted=(*kept[0].omitted, *gone)), *kept[1:]]


def _is_path(data: Any) -> bool:
    return isinstance(data, str | PathLike)


def read_kinds(source: StationData, reading: ReadOptions, asked: KindSettings) -> Kinds:
    if asked.second_population:
        return by_size(source.record(reading), asked.second_population)
    if not asked.causes:
        return _by_season(source, reading, asked)
    if len(asked.causes) == 1:
        records = source.by_label(reading, asked.causes[0])
        return _by_cause([str(record.cause) for record in records], records)
    if reading.value_column is not None:
        refuse(["--value-column"], say("[[--cause]] names the columns of peaks"))
    try:
        records = [source.record(replace(reading, value_column=column)) for column in asked.causes]
    except InputError as error:
        problem = say(
            "{problem} (Here [[--cause]] names the columns, in place of [[--value-column]].)",
            problem=error.args[0],
        )
        raise InputError(problem) from None
    names = [one.column or column for one, column in zip(records, asked.causes, strict=True)]
    return _by_cause(names, records)


def by_size(record: Record, count: int) -> Kinds:
    """The `count` largest floods are the second kind."""
    if record.n - count < MIN_VALUES:
        raise InputError(
            say(
                "{record}: [[--second-population {count}]] leaves fewer than {least} of the "
                "{years} values as ordinary floods; give a smaller number",
                record=record.label,
                count=count,
                least=MIN_VALUES,
                years=record.n,
            )
        )
    large = np.isin(np.arange(record.n), np.argsort(record.values, kind="stable")[-count:])
    records = _part_of(record, ~large), _part_of(record, large)
    return Kinds(record, (say("ordinary"), say("largest")), records, every_year=False)


def _part_of(record: Record, kept: Mask) -> Record:
    return _with_values(
        record, record.values[kept], None if record.years is None else record.years[kept]
    )


def _with_values(record: Record, values: Array, years: Integers | None) -> Record:
    return replace(record, values=values, years=years, codes=None, warnings=())


def _by_season(source: StationData, reading: ReadOptions, asked: KindSettings) -> Kinds:
    """A year that lacks a season has a gap, and not a season without a flood."""
    start = reading.year_start or _year_start(asked)
    records = [
        source.record(replace(reading, season=one, year_start=start)) for one in asked.seasons
    ]
    years = [_years_of(record) for record in records]
    common, warnings = reduce(np.intersect1d, years), []
    named = [gone.year for one in records for gone in one.omitted if gone.value is not None]
    if (partial := np.setdiff1d(np.concatenate(years), [*common, *filter(None, named)])).size:
        message = say(
            "Left out, as a season is missing: {years}.", years=year_spans(partial.tolist())
        )
        warnings.append(Notice("incomplete-years", message))
    kept = [_part_of(one, np.isin(own, common)) for one, own in zip(records, years, strict=True)]
    annual = replace(
        _annual(records, np.max([one.values for one in kept], axis=0), common), season=None
    )
    names = tuple(season.in_words for season in asked.seasons)
    return Kinds(annual, names, tuple(kept), every_year=True, warnings=tuple(warnings))


def _year_start(asked: KindSettings) -> int:
    """The month in which the first season begins, or else any that cuts no season in two."""
    for month in (*(season.first[0] for season in asked.seasons), *range(1, 13)):
        if not any(season.is_cut_by(month) for season in asked.seasons):
            return month
    raise InputError(
        say("a year must start on the first of a month; let one [[--season]] begin on such a day")
    )


def _by_cause(names: Sequence[str], records: Sequence[Record]) -> Kinds:
    """Which formula suits the data shows in whether a year ever has floods of two kinds."""
    _require_kinds(names, records)
    values = np.concatenate([record.values for record in records])
    if all(record.years is None for record in records) and records[0].cause is not None:
        return Kinds(_annual(records, values, None), tuple(names), tuple(records), False)
    listed = np.concatenate([_years_of(record) for record in records])
    years = np.unique(listed)
    if len(years) == len(listed):
        return Kinds(_annual(records, values, listed), tuple(names), tuple(records), False)

    table, warnings = np.zeros((len(records), len(years))), []
    for name, record, row in zip(names, records, table, strict=True):
        present = np.isin(years, _years_of(record))
        row[present] = record.values
        if not present.all():
            warnings.append(_about_absence(name, record, years[~present]))
    padded = tuple(_with_values(one, row, years) for one, row in zip(records, table, strict=True))
    annual = _annual(records, table.max(axis=0), years)
    return Kinds(annual, tuple(names), padded, every_year=True, warnings=tuple(warnings))


def _require_kinds(names: Sequence[str], records: Sequence[Record]) -> None:
    if len(set(names)) < len(names) or not 1 < len(names) <= _MOST_KINDS:
        raise InputError(
            say(
                "{record}: [[--cause]] gives these kinds: {names}. It needs from 2 to {most} "
                "different ones: name a column of causes, or a column of peaks for each cause",
                record=records[0].label,
                names=joined(names[: 2 * _MOST_KINDS]),
                most=_MOST_KINDS,
            )
        )
    if len(units := {record.unit for record in records if record.unit}) > 1:
        raise InputError(
            say(
                "{record}: the kinds of flood are in different units ({units}); convert one",
                record=records[0].label,
                units=joined(sorted(units)),
            )
        )


def _about_absence(name: str, record: Record, years: Integers) -> Notice:
    words = {"name": name, "years": year_spans(years.tolist())}
    if has_datum(record) or record.values.min() < 0:
        raise InputError(
            say(
                "{record}: {name} has no value in {years}, and zero cannot stand for none; give "
                "every kind a value in every year, or only each year's largest",
                record=record.label,
                **words,
            )
        )
    message = say(
        "{name} has no value in {years}, which is taken to mean that no such flood came. If it "
        "was only not measured, leave those years out with [[--exclude]].",
        **words,
    )
    return Notice("kind-absent", message)


def _years_of(record: Record) -> Integers:
    if record.years is None:
        raise InputError(
            say(
                "{record}: the peaks of different kinds are matched by their years; add a column "
                "of years",
                record=record.label,
            )
        )
    return record.years


def _annual(records: Sequence[Record], values: Array, years: Integers | None) -> Record:
    """The largest flood of each year, with all that the reader had to say of any kind."""
    first, columns = records[0], dict.fromkeys(one.column for one in records if one.column)
    # A year is left out once, however many kinds lack it, and not at all if another has a flood.
    used = set() if years is None else set(years.tolist())
    omitted = {gone.year or gone: gone for one in records for gone in one.omitted}
    return replace(
        _with_values(first, values, years),
        cause=None,
        column=" + ".join(columns) or None,
        source=first.source and _with_columns(first.source, list(columns)),
        omitted=tuple(gone for gone in omitted.values() if gone.year not in used),
        warnings=tuple(dict.fromkeys(notice for one in records for notice in one.warnings)),
    )


def _with_columns(source: Source, columns: Sequence[str]) -> Source:
    """Each kind's reading passed over the columns of the others."""
    if len(columns) < 2:
        return source
    unused = tuple(name for name in source.passed_over.columns if name not in columns)
    inferred = source.inferred | {"value column": joined(map(repr, columns))}
    inferred.pop("columns not used", None)
    return replace(
        source, inferred=inferred, passed_over=replace(source.passed_over, columns=unused)
    )
