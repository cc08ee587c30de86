"""From files to a file, a region of the grid at a time, so that memory does not grow with it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid import attributes
from hydrofreq.methods.grid.analysis import CellFitter
from hydrofreq.methods.grid.field import Field, describe_field
from hydrofreq.methods.grid.frame import for_gis
from hydrofreq.methods.grid.model import table_width, unpacked
from hydrofreq.methods.grid.reader import GridSource, StoredVariable, read_source
from hydrofreq.methods.grid.reduction import YEARLY, Stretch, count_ruled_out, reduce_years
from hydrofreq.methods.grid.result import GridFit
from hydrofreq.methods.grid.settings import GridSettings, Selection
from hydrofreq.methods.grid.status import STATUS_TITLES, CellTotals, Doubt
from hydrofreq.methods.grid.tiles import Tile, shape_of, tiles, within
from hydrofreq.methods.grid.writer import OutputVariable, check_output, staged_writer
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import VALUES_AT_ONCE, Reduction
from hydrofreq.readers.records.running import Resets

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
    source = read_source(paths, selection, settings.flow_variable)
    stored, cells, field = source.stored, source.stored.cells, _field_of(source, reading)
    attributes.check_free_names([*cells, *source.frame.variables], field, settings, source.where)
    frame, variables = _layout(source, field, settings, selection.gis)
    years = field.year_count * field.members
    held = years * (YEARLY.itemsize // 8 if field.reduction else 1)
    most = max(1, REGION_VALUES // max(held, table_width(settings)))
    regions = tiles(tuple(cells.values()), stored.chunks[: len(cells)], most)
    fitter = CellFitter.of(field, settings)

    work = math.prod(cells.values()) * years * (2 if field.reduction else 1)
    with staged_writer(output) as writer, progress(work) as advance:

        def fit_region(region: Tile) -> tuple[CellTotals, int]:
            values = _years_of(region, stored, field, workers, may_spawn, advance)
            name = settings.flow_variable
            flows = stored.read_flows(paths[0], name, region) if name else None
            table = fitter.in_parallel(
                values, workers, flows, may_spawn, lambda done: advance(done * years)
            )
            fits = unpacked(table, settings)
            writer.write(region, fits, variables)
            return CellTotals.of(fits), count_ruled_out(values)

        writer.create(frame, variables, shape_of(regions[0]))
        totals, ruled_out = zip(*map(fit_region, regions), strict=True)
        field = field.with_ruled_out(sum(ruled_out))
        result = GridFit(settings, field, sum(totals[1:], totals[0]), cells, tuple(paths), output)
        _require_a_fit(result.totals, source.where)
        described = attributes.global_attributes(field, settings, result.warnings)
        history = [described["history"], source.frame.attrs.get("history")]
        described["history"] = "\n".join(filter(None, history))
        described["input_files"] = "\n".join(path.name for path in stored.paths)
        writer.finish(source.frame.attrs | described)
    return result


def _field_of(source: GridSource, reading: ReadOptions) -> Field:
    stored = source.stored
    members = math.prod(stored.shape[len(stored.cells) :])
    field = describe_field(
        stored.name, source.attributes, source.steps, source.times, reading, source.where, members
    )
    if field.sampling is None:
        return field
    tile, steps = field.sampling.part(stored.shape)
    return field.with_resets(field.sampling.resets(stored.read(tile, 0, steps)), reading)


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


def _layout(
    source: GridSource, field: Field, settings: GridSettings, gis: bool
) -> tuple[Any, dict[str, OutputVariable]]:
    """The result's coordinates, as a Dataset, and its variables."""
    cells, own = source.stored.cells, attributes.own_coordinates(settings)
    frame, order = source.frame.assign_coords(own), list(cells)
    mapping = source.attributes.get("grid_mapping")
    for name in own:
        frame[name].encoding["_FillValue"] = None
    if gis:
        frame, order, mapping = for_gis(frame, order, mapping)
    described, variables = attributes.variable_attributes(field, settings), {}
    for name, found in unpacked(np.zeros(table_width(settings)), settings).items():
        along = {attributes.last_dimension(name): size for size in found.shape}
        sizes, dims = cells | along, (*along, *order) if gis else (*order, *along)
        variables[name] = OutputVariable(
            tuple(map(list(sizes).index, dims)),
            dims,
            tuple(sizes[dim] for dim in dims),
            found.dtype,
            described[name] | ({"grid_mapping": mapping} if mapping else {}),
        )
    return frame, variables


@dataclass(frozen=True)
class _Reading:
    """A worker's task: some years of some cells. `position` is that of the first of the years."""

    tile: Tile
    part: Tile
    position: int
    years: tuple[Stretch, ...]


def _years_of(
    region: Tile,
    stored: StoredVariable,
    field: Field,
    workers: Workers,
    may_spawn: bool,
    advance: Advance,
) -> Array:
    """A region's annual values or reduced years, those of all its members, along the last axis."""
    box = (*region, *(slice(0, size) for size in stored.shape[len(region) :]))
    rule, shape = field.reduction, shape_of(box)
    if rule is None:
        return stored.read(box, 0, field.steps).reshape(*shape_of(region), -1)
    # A task takes whole stored chunks where it can, so that each is unpacked once.
    together = max(1, stored.time_chunk // max(len(one.year.seconds) for one in field.years))
    most = max(1, 2 * VALUES_AT_ONCE // max(stored.time_chunk, rule.held_for_a_row))
    tasks = [
        _Reading(within(box, part), part, position, field.years[position : position + together])
        for part in tiles(shape, stored.chunks, most)
        for position in range(0, len(field.years), together)
    ]
    reduced = np.empty((*shape, len(field.years)), YEARLY)
    heavy = may_spawn and math.prod(shape) * field.steps > _WORTH_PROCESSES
    for index, found in workers.run(partial(_reduce, stored, rule, field.resets), tasks, heavy):
        task = tasks[index]
        reduced[(*task.part, slice(task.position, task.position + found.shape[-1]))] = found
        advance(found.size)
    return reduced.reshape(*shape_of(region), -1)


def _reduce(
    stored: StoredVariable, rule: Reduction, resets: Resets | None, task: _Reading
) -> Array:
    cells, begin = shape_of(task.tile), min(one.first for one in task.years)
    rows, held = math.prod(cells), None
    if len(task.years) > 1:
        held = stored.read(task.tile, begin, max(one.stop for one in task.years)).reshape(rows, -1)

    def read(first: int, stop: int) -> Array:
        if held is None:
            return stored.read(task.tile, first, stop).reshape(rows, -1)
        return held[:, first - begin : stop - begin]

    return reduce_years(read, rule, resets, task.years, rows).reshape(*cells, -1)
