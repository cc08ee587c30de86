"""Any table to stations: it is reshaped, planned, and each station's cells become a record."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission, Record
from hydrofreq.core.steps import MONTH
from hydrofreq.core.windows import DAY
from hydrofreq.readers.cells.numbers import is_missing
from hydrofreq.readers.cells.units import find_unit, unit_quantity, without_unit
from hydrofreq.readers.cells.vocabulary import is_doubtful
from hydrofreq.readers.cells.words import fold, quote
from hydrofreq.readers.layout import reshape, sparse
from hydrofreq.readers.layout.across import cell_times
from hydrofreq.readers.layout.description import describe_plan
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.planning import make_plan
from hydrofreq.readers.layout.quantity import unit_of_cells, with_quantity
from hydrofreq.readers.layout.refusals import no_time
from hydrofreq.readers.layout.rows import (
    in_vacant_years,
    of_one_measure,
    rows_with_a_time,
    without_timeless,
)
from hydrofreq.readers.layout.stations import (
    Group,
    group_rows,
    rows_of_each,
    unguard,
    with_name_warnings,
)
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.values import (
    Cell,
    Cells,
    parse_values,
    with_cell_warnings,
    with_odd_cells_quoted,
)
from hydrofreq.readers.pick import DURATIONS_AS_STATIONS
from hydrofreq.readers.records.annual import Place, annual_record, dated_annual_record
from hydrofreq.readers.records.censored import censored_record
from hydrofreq.readers.records.dated import reduced_record
from hydrofreq.readers.records.doubtful import with_suspect_extremes
from hydrofreq.readers.records.origin import FileMetadata, Station, StationFault
from hydrofreq.readers.records.station_marks import without_marks


def read_general(
    origin: FileMetadata, table: InputTable, value: int | None = None, station: int | None = None
) -> list[Station]:
    """An agency's reader passes the columns that its layout fixes. Options overrule them."""
    if not table.rows:
        raise InputError(say("{path} has a header but no values under it.", path=table.path))
    options, found = origin.options, table
    table = reshape.upright(reshape.as_stated(table, options), options)
    table = reshape.stack_blocks(table, options.value_column)
    if value is None:
        origin, table = of_one_measure(origin, reshape.with_years_of_pages(table))
    if station is None and (blocks := reshape.with_durations_of_blocks(table)) is not table:
        origin, table, station = _of_durations(origin), blocks, len(table.header)
    origin, table = reshape.with_usual_dates(origin, table)
    planning = origin
    if table.noun == "column":
        # What ran across the page now runs down it, and each of its rows is a column.
        across = "stations" if len(table.header) > 2 and not options.value_column else None
        turned = replace(options, across=across, station_column=None)
        planning = replace(origin, document=replace(origin.document, options=turned))
    plan = make_plan(planning, table, value, station)
    origin = origin.omitting(table.omitted).passing_over(rows=len(table.omitted))
    cells, origin = parse_values(describe_plan(origin, plan), plan)
    rows, origin = rows_with_a_time(origin, plan)
    if options.explain:
        from hydrofreq.readers.layout.explain import explained

        origin = replace(origin, plan=explained(origin, plan, found, cells.mark))
    times, step = plan.timing.times, plan.step
    if plan.band and plan.dated_band:
        times, step = cell_times(plan.band, plan.timing)
    stations = []
    described: dict[tuple[object, str | None], FileMetadata] = {}
    for (name, chosen, spellings), columns in _split_stations(origin, plan, rows):
        unit = unguard(plan.others["unit"].column[chosen[0]]) if "unit" in plan.others else None
        values = plan.columns[plan.numeric[columns][0]]
        # The names of stations say nothing of their values.
        same = values.meaning if plan.wide and values.is_name else values.index
        own_unit = unit_of_cells(table, values.index) if plan.wide else None
        if (key := (same, unit or own_unit)) not in described:
            described[key] = with_quantity(origin, table, values.index, plan.headers_name, unit)
        own = replace(described[key], column=values.header) if plan.wide else described[key]
        own = with_name_warnings(own, name, spellings)
        for cause, kind in _by_cause(cells, chosen):
            built = own.attempt(name, _build, cells, kind, columns, times, step)
            stations.append(
                replace(built, cause=cause) if cause and isinstance(built, Record) else built
            )
    return stations


def _of_durations(origin: FileMetadata) -> FileMetadata:
    """For blocks of durations, once they have a column and no longer need --across."""
    if origin.options.across in ("durations", "stations"):
        options = replace(origin.options, across=None)
        return replace(origin, document=replace(origin.document, options=options))
    message = say(
        "The blocks are the durations of one gauge, and not stations. Choose one with "
        "[[--station]], or give [[--across durations]] to take each as a record."
    )
    return origin.warning(DURATIONS_AS_STATIONS, message)


def _split_stations(
    origin: FileMetadata, plan: Plan, rows: Integers
) -> Iterator[tuple[Group, slice]]:
    """Each station's name and rows, and its share of the value columns."""
    table = plan.table
    if plan.key:
        groups = group_rows(origin, table, plan.key, rows, plan.timing.when)
    else:
        # A lone column headed by a number is named after its station, as is one under a name.
        header = table.header[plan.values[0]] if len(plan.values) == 1 else ""
        name = header if header.isdecimal() else table.preamble.station()
        groups = [(origin.station or name or origin.default_station, rows, [])]
    for name, own, spellings in groups:
        if not plan.wide:
            yield (name, own, spellings), slice(None)
            continue
        for position, column in enumerate(plan.values):
            title = unguard(without_unit(table.header[column])) or str(column + 1)
            title = f"{name} {title}" if len(groups) > 1 else title
            yield (title, own, spellings), slice(position, position + 1)


def _by_cause(cells: Cells, rows: Integers) -> list[tuple[str | None, Integers]]:
    if (cause := cells.plan.others.get("cause")) is None:
        return [(None, rows)]
    spelling = {fold(label): label for label in reversed(cause.column.kinds)}
    kinds = rows_of_each(cause.column.recoded(lambda label: spelling[fold(label)]), rows)
    for unlabelled in (kinds.pop(label) for label in list(kinds) if is_missing(label)):
        if len(valued := unlabelled[~np.isnan(cells.values[unlabelled]).all(axis=1)]):
            raise InputError(
                say(
                    "{path}, {place}: {column} is empty. Name the kind of every flood.",
                    path=cause.table.path,
                    place=cause.table.place(valued[0]),
                    column=cause.table.describe(cause.index),
                )
            )
    return list(kinds.items())


def _build(
    origin: FileMetadata,
    station: str,
    cells: Cells,
    rows: Integers,
    columns: slice,
    times: Array | None,
    step: int | None,
) -> Record:
    plan, table, timeless = cells.plan, cells.plan.table, cells.plan.timing.unreadable
    if times is not None:
        times = times if len(rows) == len(times) else times[rows]
    if times is not None and step is None and not plan.censoring:
        present = ~np.isnat(times) & ~np.isnan(cells.values[rows, columns][:, 0])
        origin = sparse.with_water_years(origin, times[present])
        times, origin = in_vacant_years(origin, plan, rows, times)
    if timeless is not None and (lost := timeless[rows]).any():
        lost = np.isnat(times) if times is not None and step is None else lost
        rows, origin = without_timeless(origin, table, rows, lost, lambda i: no_time(plan, i))
        times = None if times is None else times[~lost]
    if "unit" in plan.others:
        _check_units(table, plan.others["unit"].index, rows)
    years = None if plan.timing.years is None else plan.timing.years[rows]
    if plan.censoring:
        assert years is not None
        return censored_record(origin, station, table, rows, years, plan.censoring, cells.mark)
    origin = with_cell_warnings(origin, cells, rows, columns)
    values = cells.values[rows, columns].ravel()
    width = len(values) // len(rows)
    if step is None and np.count_nonzero(values < -1) >= 3:
        values, origin = without_marks(values, origin)

    def place(index: int) -> str:
        return table.place(rows[index // width])

    if times is not None:
        blank = cells.states[rows, columns].ravel() == Cell.BLANK
        spelling = None if plan.band else plan.timing.spelling
        offsets = spelling.offsets[rows] if spelling and spelling.offsets is not None else None
        record = _of_dates(origin, station, values, times.ravel(), place, step, blank, offsets)
    else:
        if plan.band:
            years = np.tile(plan.band.labels, len(rows)) if len(plan.band.labels) else None
        if years is None and len(plan.values) > 1:
            values = values[: 1 + np.flatnonzero(~np.isnan(values)).max(initial=-1)]
        record = annual_record(origin, station, values, years, place)
    record = with_odd_cells_quoted(record, cells, rows, columns)
    if (when := years if times is None else times.ravel()) is None:
        return record
    for flag in plan.flags_of(plan.values[columns][0]):
        doubtful = flag.column.each(is_doubtful)[rows].repeat(width)
        record = with_suspect_extremes(record, when, values, doubtful)
    return record


def _of_dates(
    origin: FileMetadata,
    station: str,
    values: Array,
    times: Array,
    place: Place,
    step: int | None,
    blank: Array,
    offsets: Integers | None,
) -> Record:
    """What the spacing of the dates makes of the values: a series, or a flood for each year."""
    if (unreal := np.isnat(times)).any():
        reason = say("a value on a day that the month does not have")
        stray = np.flatnonzero(unreal & (values > 0)).tolist()
        origin = origin.omitting(
            [Omission(place(i), reason, None, float(values[i])) for i in stray]
        )
        real = np.flatnonzero(~unreal)
        rest = (values[real], times[real], lambda i: place(int(real[i])), step, blank[real], None)
        return _of_dates(origin, station, *rest)
    if step is None and sparse.one_a_month(times):
        times, step = times.astype("datetime64[M]"), MONTH
    elif step is None and (days := sparse.days_apart(times)):
        # A year's coverage is then counted in months.
        origin, step = sparse.with_coarse_step(origin, days), MONTH
    elif step in (None, DAY) and origin.measured == "rain":
        listed = ~(blank & np.isnan(values))
        if (dry := sparse.dry_days(values[listed], times[listed])) is not None:
            origin, step, offsets = sparse.with_dry_days(origin, len(dry)), DAY, None
            rows = np.flatnonzero(listed)
            values, times = np.append(values[rows], np.zeros(len(dry))), np.append(times[rows], dry)
            return reduced_record(
                origin, station, values, times, lambda i: place(int(rows[i])), step
            )
    if step is None:
        return dated_annual_record(origin, station, values, times, place)
    if step <= DAY and blank.any():
        origin = sparse.with_doubt_of_blanks(origin, values, blank)
    return reduced_record(origin, station, values, times, place, step, offsets)


def _check_units(table: InputTable, column: int, rows: Integers) -> None:
    units = {unit: own[0] for unit, own in rows_of_each(table.columns[column], rows).items()}
    named = sorted((i, unit) for unit, i in units.items() if unit == "m" or not is_missing(unit))
    if len(named) < 2:
        return
    (one, first), (other, second) = named[:2]
    places = {"one": table.place(one), "other": table.place(other)}
    cells = {"first": quote(first), "second": quote(second)}
    kinds = {unit_quantity(find_unit(unit)) for unit in (first, second)}
    if "flow" in kinds and kinds & {"level", "wind", "temperature"}:
        raise StationFault(
            say(
                "{one} and {other}: {first} and {second} are units of different quantities. Keep "
                "the rows of only one.",
                **places,
                **cells,
            )
        )
    raise StationFault(
        say(
            "{one} and {other}: the units differ, {first} and {second}. Convert the values to one "
            "unit.",
            **places,
            **cells,
        )
    )
