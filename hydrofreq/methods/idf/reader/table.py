"""Annual maxima from a table by duration, whether it holds depths or intensities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Omission, PassedOver, Record
from hydrofreq.core.windows import DAY, MINUTE, Duration
from hydrofreq.methods.idf.maxima import RainMaxima, duration_name, hours_of
from hydrofreq.methods.idf.reader import headers
from hydrofreq.methods.idf.reader.layout import Cell, Layout, year_in
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.cells.dates import NO_YEAR
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.values import parse_columns, with_cell_warnings
from hydrofreq.readers.records.origin import FileMetadata, StationFault
from hydrofreq.readers.records.warnings import doubts
from hydrofreq.readers.source.document import OpenedFile

WARNING_CODES = {
    "depth-decreases": "In a table of rain, a year has less at a longer duration than a shorter.",
    "dry-years": "Years of a table of rain with only zeros were taken as missing.",
    "minutes-assumed": "A table's durations have no unit, and were taken as minutes.",
    "per-hour-assumed": "A table's intensities have no unit, and were taken as per hour.",
    "ranked-rows": "A table of rain is sorted by size, so its rows may not be years.",
}

_CLEAR_MAJORITY = 0.85
_CELLS_NAMED = 6


@dataclass(frozen=True, eq=False)
class _Grid:
    """`values` is (durations, years), as written. `cells` has the place of each."""

    layout: Layout
    durations: list[Duration]
    years: list[int] | None
    values: Array
    cells: dict[tuple[int, int], Cell]


def _fault(layout: Layout, cell: Cell, fault: str) -> InputError:
    table = layout.table
    return InputError(
        say("{path}, {place}: {fault}", path=table.path, place=table.place(cell.row), fault=fault)
    )


def _durations(layout: Layout, given: str | None) -> tuple[dict[str, Duration], list[Notice]]:
    table, notices = layout.table, []
    bare = [label for label in layout.labels if not headers.stated_seconds(label)]
    if given and not bare:
        raise InputError(
            say("{path} gives its durations' units; leave out [[--duration-unit]]", path=table.path)
        )
    words = {headers.unknown_word(label)[:2]: label for label in bare}
    if len(words) > 1:
        raise InputError(
            say(
                "{path}: the durations {labels} seem to be in different units, which are not "
                "known. Write them as 5min, 6h or 2d, in the file or in [[--names]]",
                path=table.path,
                labels=list_some([quote(label) for label in words.values()]),
            )
        )
    unit = given
    if len(bare) == len(layout.labels):
        unit = unit or headers.time_unit(layout.about_durations) or headers.time_unit(table.title)
        if unit is None and headers.looks_like_minutes(bare):
            unit = "min"
            message = say(
                "The durations, {labels}, were taken as minutes. If they are not, give "
                "[[--duration-unit]].",
                labels=list_some(bare),
            )
            notices.append(Notice("minutes-assumed", message))
    found = {}
    for label in layout.labels:
        count = headers.bare_number(label)
        if label in bare and count and unit is None:
            raise InputError(
                say(
                    "{path}: is the duration {label} in minutes, hours or days? Write it as 5min, "
                    "6h or 2d, or give [[--duration-unit]] as min, h or d",
                    path=table.path,
                    label=quote(label),
                )
            )
        seconds = headers.stated_seconds(label) or (count or 0) * headers.SECONDS[unit or "min"]
        if not MINUTE <= seconds <= 366 * DAY:
            cell = next(cell for cell in layout.cells if cell.duration == label)
            fault = say("{label} is not a duration; write it as 5min, 6h or 2d", label=quote(label))
            raise _fault(layout, cell, fault)
        # 0.083 or 0.0833 hours is five minutes.
        whole = MINUTE * round(seconds / MINUTE)
        found[label] = Duration(whole if abs(seconds - whole) < 0.05 * whole else round(seconds))
    return found, notices


def _year(layout: Layout, cell: Cell) -> int:
    """Without years, a row's number stands for one."""
    if cell.year is None:
        return cell.row
    if (year := year_in(cell.year)) == NO_YEAR:
        year = int(cell.year) if cell.year.isdecimal() and len(cell.year) < 4 else NO_YEAR
    if year == NO_YEAR:
        fault = say("{cell} is not a year; correct it, or remove the row", cell=quote(cell.year))
        raise _fault(layout, cell, fault)
    return year


def _numbers(layout: Layout, origin: FileMetadata) -> tuple[list[float], tuple[Notice, ...]]:
    """Each cell's value or NaN, read as in any table, and the warnings of odd ones."""
    columns = sorted({cell.column for cell in layout.cells})
    cells, origin = parse_columns(origin, layout.table, columns)
    rows = np.unique([cell.row for cell in layout.cells])
    try:
        origin = with_cell_warnings(origin, cells, rows, slice(None))
    except StationFault as fault:
        raise InputError(joined([layout.table.path, fault.args[0]])) from None
    by_column = dict(zip(columns, cells.values.T.tolist(), strict=True))
    return [by_column[cell.column][cell.row] for cell in layout.cells], origin.warnings


def _grid(
    layout: Layout, numbers: list[float], lengths: dict[str, Duration], options: ReadOptions
) -> _Grid:
    table = layout.table
    found: dict[tuple[Duration, int], tuple[float, Cell]] = {}
    for cell, value in zip(layout.cells, numbers, strict=True):
        if np.isnan(value):
            continue
        key = lengths[cell.duration], _year(layout, cell)
        if value < 0:
            fault = say(
                "{value:g} in {column} is negative; if it marks a gap, empty the cell",
                value=value,
                column=table.describe(cell.column),
            )
            raise _fault(layout, cell, fault)
        if key in found and not options.keep_larger:
            fault = say(
                "{year} has a second value for {duration}, after that of {other}. Remove one, or "
                "give [[--keep-larger]]; for several stations give [[--station-column]]",
                year=key[1],
                duration=key[0],
                other=joined(
                    [table.place(found[key][1].row), table.describe(found[key][1].column)]
                ),
            )
            raise _fault(layout, cell, fault)
        found[key] = max((value, cell), found.get(key, (value, cell)), key=lambda pair: pair[0])
    if not found:
        raise InputError(say("{path} has no values under its durations", path=table.path))
    durations, years = sorted(set(lengths.values())), sorted({year for _, year in found})
    values, cells = np.full((len(durations), len(years)), np.nan), {}
    columns = {year: column for column, year in enumerate(years)}
    for (duration, year), (value, cell) in found.items():
        place = durations.index(duration), columns[year]
        values[place], cells[place] = value, cell
    return _Grid(layout, durations, None if layout.cells[0].year is None else years, values, cells)


def _without_dry_years(grid: _Grid) -> tuple[_Grid, list[Omission]]:
    """No gauge has a year without rain: a row of zeros marks one that was not measured."""
    dry = np.nanmax(grid.values, axis=0) == 0
    if dry.all():
        return grid, []
    omitted = [
        Omission(
            grid.layout.table.place(grid.cells[int(np.nanargmax(grid.values[:, i])), i].row),
            say("no rain at any duration"),
            grid.years[i] if grid.years else None,
        )
        for i in np.flatnonzero(dry).tolist()
    ]
    kept = {old: new for new, old in enumerate(np.flatnonzero(~dry).tolist())}
    years = None if grid.years is None else [grid.years[old] for old in kept]
    cells = {(row, kept[old]): cell for (row, old), cell in grid.cells.items() if old in kept}
    return replace(grid, years=years, values=grid.values[:, ~dry], cells=cells), omitted


def _neighbours(grid: _Grid) -> Iterator[tuple[int, int, int]]:
    """Each year's column, with each two of its successive durations that have values."""
    for column, values in enumerate(grid.values.T):
        for short, long in pairwise(np.flatnonzero(~np.isnan(values)).tolist()):
            yield column, short, long


def _stated_unit(layout: Layout, gauge: Record, options: ReadOptions) -> headers.RainUnit | None:
    if options.unit:
        return headers.rain_unit(options.unit) or headers.RainUnit(options.unit)
    units = set(filter(None, map(headers.rain_unit, layout.about_values)))
    if len(units) > 1:
        raise InputError(
            say(
                "{path} gives its rain in several units; convert them to one",
                path=layout.table.path,
            )
        )
    others = map(headers.rain_unit, (layout.about_durations, layout.table.title))
    named = headers.rain_unit(gauge.station.replace("_mm_h", "_mm/h"))
    return next(filter(None, (*units, *others, named)), None)


def _holds_intensities(grid: _Grid, unit: headers.RainUnit | None, given: str | None) -> bool:
    """Depths cannot fall as the duration grows, and intensities seldom rise."""
    if given:
        return given == "intensity"
    layout = grid.layout
    said = None if unit is None else unit.per_hour is not None
    if not said and any(map(headers.names_intensity, layout.about_values)):
        said = True
    changes = [grid.values[b, year] - grid.values[a, year] for year, a, b in _neighbours(grid)]
    falls = np.array([change < 0 for change in changes if change])
    seen = None
    if len(falls) and max(falls.mean(), 1 - falls.mean()) >= _CLEAR_MAJORITY:
        seen = bool(falls.mean() > 0.5)
    if len({said, seen} - {None}) == 1:
        return bool(said or seen)
    raise InputError(
        say(
            "{path}: does it hold depths or intensities? {why} Give [[--values depth]] or "
            "[[--values intensity]]",
            path=layout.table.path,
            why=say("Neither its headers nor its values tell.")
            if said is None
            else say("Its headers say one, and the way its values change with duration the other."),
        )
    )


def _half_of_last_place(values: Array) -> float:
    known = values[~np.isnan(values)]
    places = next((p for p in range(6) if np.allclose(known, known.round(p), 0, 1e-9)), 6)
    return 0.5 / 10**places


def _about_order(grid: _Grid, to_depth: Array, rounding: float) -> Iterator[Notice]:
    """`rounding` is how far a written value may be from the true one."""
    table, depths = grid.layout.table, grid.values * to_depth[:, None]
    places = [
        say(
            "{place}, {year}: {depth} in {long} after {more} in {short}",
            place=table.place(grid.cells[long, year].row),
            year=grid.cells[long, year].year or table.describe(grid.cells[long, year].column),
            depth=number(depths[long, year]),
            long=duration_name(grid.durations[long]),
            more=number(depths[short, year]),
            short=duration_name(grid.durations[short]),
        )
        for year, short, long in _neighbours(grid)
        if depths[short, year] - depths[long, year]
        > max(rounding * to_depth[[short, long]].sum(), 1e-6 * depths[short, year])
    ]
    if places:
        more = [say("and {count} more", count=len(places) - _CELLS_NAMED)]
        message = say(
            "A longer duration has less rain than a shorter one, which cannot be: {cells}. The "
            "values were used as they stand; check them.",
            cells=joined(places[:_CELLS_NAMED] + more * (len(places) > _CELLS_NAMED), "; "),
        )
        yield Notice("depth-decreases", message)
    steps = np.diff(depths, axis=1)
    if steps.shape[1] >= 4 and not ((steps > 0).any() and (steps < 0).any()):
        message = say(
            "Every duration's values are in order of size. If they were sorted, the rows are not "
            "years and the limits are not sound. A table of design values cannot be fitted at all."
        )
        yield Notice("ranked-rows", message)


def table_maxima(
    layout: Layout, gauge: Record, document: OpenedFile, settings: IdfSettings
) -> RainMaxima:
    """`gauge` names the station and the file."""
    table, options = layout.table, document.options
    if layout.cells[0].year is None and any(map(headers.names_return_period, table.header)):
        raise InputError(
            say(
                "{path} has return periods, and so holds design values; give the annual maxima "
                "that they were fitted to, with a column of years",
                path=table.path,
            )
        )
    lengths, notices = _durations(layout, settings.duration_unit)
    numbers, odd = _numbers(layout, FileMetadata(document, quantity="rain"))
    notices += odd
    grid, unit = _grid(layout, numbers, lengths, options), _stated_unit(layout, gauge, options)
    grid, dry = _without_dry_years(grid)
    if dry:
        message = say(
            "Left out as not measured, for want of any rain at any duration: {years}.",
            years=list_some([one.year or one.place for one in dry]),
        )
        notices.append(Notice("dry-years", message))
    to_depth, held, rounding = np.ones(len(grid.durations)), say("depths"), 0.0
    if _holds_intensities(grid, unit, settings.values):
        per_hour = unit and unit.per_hour
        to_depth, held = hours_of(grid.durations) * (per_hour or 1), say("intensities")
        rounding = _half_of_last_place(grid.values)
        if not (per_hour or settings.values):
            message = say(
                "The values were taken as intensities per hour. To confirm that, or if they are "
                "not, give their unit, as in [[--unit mm/h]]."
            )
            notices.append(Notice("per-hour-assumed", message))
    notices += [*_about_order(grid, to_depth, rounding), *doubts(grid.values[grid.values >= 0])]
    source = gauge.source and replace(
        gauge.source,
        inferred=gauge.source.inferred | {"values": held},
        passed_over=gauge.passed_over + PassedOver(layout.unused_columns),
    )
    gauge = replace(
        gauge,
        unit=unit.depth if unit else None,
        source=source,
        omitted=(*table.omitted, *dry),
        warnings=(*gauge.warnings, *notices),
    )
    years = None if grid.years is None else np.array(grid.years, np.int64)
    depths = grid.values * to_depth[:, None]
    return RainMaxima(gauge, tuple(grid.durations), years, depths, settings.step)
