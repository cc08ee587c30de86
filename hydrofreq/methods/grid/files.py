"""From files to a file, a region of the grid at a time, so that memory does not grow with it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid import attributes
from hydrofreq.methods.grid.analysis import CellFitter
from hydrofreq.methods.grid.field import Field, describe_field
from hydrofreq.methods.grid.model import table_width, unpacked
from hydrofreq.methods.grid.reader import GridSource, StoredVariable, read_source
from hydrofreq.methods.grid.reduction import VALUES_AT_ONCE, Reduction, Year
from hydrofreq.methods.grid.result import GridFit
from hydrofreq.methods.grid.settings import GridSettings, Selection
from hydrofreq.methods.grid.status import STATUS_TITLES, CellTotals, Doubt
from hydrofreq.methods.grid.tiles import Tile, shape_of, tiles, within
from hydrofreq.methods.grid.writer import OutputVariable, check_output, staged_writer
from hydrofreq.readers.options import ReadOptions

REGION_VALUES = 8_000_000
_WORTH_PROCESSES = 30_000_000

Advance = Callable[[int], None]
Progress = Callable[[int], AbstractContextManager[Advance]]
"""Given the work to be done, it yields a function that reports some as done."""


def analyse_files(
    paths: Sequence[Path],
    output: Path,
    selection: Selection,
    settings: GridSettings,
    reading: ReadOptions,
    workers: Workers,
    progress: Progress = lambda total: nullcontext(lambda done: None),
    may_spawn: bool = False,
) -> GridFit:
    """Only this process writes, so a worker that dies can do the file no harm."""
    check_output(output, paths)
    source = read_source(paths, selection)
    stored, where = source.stored, source.where
    field = describe_field(
        stored.name, source.attributes, source.steps, source.times, reading, where
    )
    attributes.check_free_names([*stored.dims, *source.frame.variables], field, settings, where)
    stages = 2 if field.reduction else 1
    most = REGION_VALUES // max(stages * field.year_count, table_width(settings))
    regions = tiles(stored.shape, stored.chunks, max(1, most))
    frame = source.frame.assign_coords({attributes.PERIOD: attributes.period_coordinate(settings)})
    frame[attributes.PERIOD].encoding["_FillValue"] = None
    fitter = CellFitter.of(field, settings)

    work = math.prod(stored.shape) * field.year_count * stages
    with staged_writer(output) as writer, progress(work) as advance:

        def fit_region(region: Tile) -> CellTotals:
            values = _years_of(region, stored, field, workers, may_spawn, advance)
            table = fitter.in_parallel(
                values, workers, may_spawn, lambda cells: advance(cells * field.year_count)
            )
            fits = unpacked(table, settings)
            writer.write(region, fits)
            return CellTotals.of(fits)

        writer.create(frame, _variables(source, field, settings), shape_of(regions[0]))
        totals = [fit_region(region) for region in regions]
        shape = dict(zip(stored.dims, stored.shape, strict=True))
        result = GridFit(settings, field, sum(totals[1:], totals[0]), shape, tuple(paths), output)
        _require_a_fit(result.totals, where)
        described = attributes.global_attributes(field, settings, result.warnings)
        writer.finish(described | {"input_files": "\n".join(path.name for path in stored.paths)})
    return result


def _require_a_fit(totals: CellTotals, where: str) -> None:
    if totals.fitted:
        return
    reasons = joined(STATUS_TITLES[status] for status, _ in totals.statuses.most_common())
    advice = (
        say("years had too little data; see [[--min-coverage]] and [[--season]]")
        if totals.doubts[Doubt.YEARS_LEFT_OUT]
        else say("check [[--variable]] and [[--dim]], and that there are 5 years or more")
    )
    raise InputError(
        say(
            "{where}: no cell can be fitted ({reasons}), so nothing is written; {advice}",
            where=where,
            reasons=reasons,
            advice=advice,
        )
    )


def _variables(
    source: GridSource, field: Field, settings: GridSettings
) -> dict[str, OutputVariable]:
    stored, described = source.stored, attributes.variable_attributes(field, settings)
    mapping = {key: source.attributes[key] for key in {"grid_mapping"} & set(source.attributes)}
    one_cell = unpacked(np.zeros(table_width(settings)), settings)
    return {
        name: OutputVariable(
            (*stored.dims, *[attributes.PERIOD] * found.ndim),
            (*stored.shape, *found.shape),
            found.dtype,
            described[name] | mapping,
        )
        for name, found in one_cell.items()
    }


@dataclass(frozen=True)
class _Reading:
    """A worker's task: some years of some cells. `position` is that of the first of the years."""

    tile: Tile
    part: Tile
    position: int
    years: tuple[Year, ...]


def _years_of(
    region: Tile,
    stored: StoredVariable,
    field: Field,
    workers: Workers,
    may_spawn: bool,
    advance: Advance,
) -> Array:
    """A region's annual values or reduced years, along the last axis."""
    reduction, shape = field.reduction, shape_of(region)
    if reduction is None:
        return np.moveaxis(stored.read(region, 0, field.steps), 0, -1)
    # A task takes whole stored chunks where it can, so that each is unpacked once.
    together = max(1, stored.time_chunk // max(len(year.seconds) for year in field.years))
    held = max(stored.time_chunk, 2 * reduction.width, 366 if reduction.by_daily_span else 1)
    tasks = [
        _Reading(within(region, part), part, position, field.years[position : position + together])
        for part in tiles(shape, stored.chunks, max(1, 2 * VALUES_AT_ONCE // held))
        for position in range(0, len(field.years), together)
    ]
    reduced = np.empty((*shape, 2 * len(field.years)))
    heavy = may_spawn and math.prod(shape) * field.steps > _WORTH_PROCESSES
    for index, found in workers.run(partial(_reduce, stored, reduction), tasks, heavy):
        task = tasks[index]
        reduced[(*task.part, slice(2 * task.position, 2 * task.position + found.shape[-1]))] = found
        advance(found.size // 2)
    return reduced


def _reduce(stored: StoredVariable, reduction: Reduction, task: _Reading) -> Array:
    cells, begin = shape_of(task.tile), task.years[0].first
    if len(task.years) == 1:
        return reduction.of_years(partial(stored.read, task.tile), task.years, cells)
    values = stored.read(task.tile, begin, task.years[-1].stop)
    return reduction.of_years(
        lambda first, stop: values[first - begin : stop - begin], task.years, cells
    )
