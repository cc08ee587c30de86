"""From an xarray DataArray to a Dataset of fits. One that Dask backs stays lazy."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.steps import reader_of
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid import attributes
from hydrofreq.methods.grid.analysis import CellFitter, check_numbers, whole_along_last, wrong_flows
from hydrofreq.methods.grid.field import Field, describe_field
from hydrofreq.methods.grid.model import unpacked
from hydrofreq.methods.grid.reduction import (
    RULED_OUT,
    YEARLY,
    Stretch,
    count_ruled_out,
    reduce_years,
)
from hydrofreq.methods.grid.result import ArrayFit
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.times import read_times, sampled_dimensions, time_coordinate
from hydrofreq.readers.cf.packing import Packing
from hydrofreq.readers.cf.times import CalendarDates
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import Reduction
from hydrofreq.readers.records.running import Resets


def analyse_labelled(
    array: Any,
    named: tuple[str, ...],
    settings: GridSettings,
    reading: ReadOptions,
    workers: Workers,
    flows: Any,
) -> Any:
    """`flows` is an array with one for each cell, or None."""
    import xarray as xr

    name = None if array.name is None else str(array.name)
    where = say("variable {name}", name=name) if name else say("the array")
    check_numbers(array, where)
    dim, *pooled = sampled_dimensions(array, named, where)
    times = read_times(time_coordinate(array, dim), where)
    if isinstance(times, CalendarDates) and (np.diff(times.seconds) < 0).any():
        array = array.isel({dim: np.argsort(times.seconds, kind="stable")})
        times = read_times(time_coordinate(array, dim), where)
    members = math.prod(array.sizes[one] for one in pooled)
    field = describe_field(name, array.attrs, array.sizes[dim], times, reading, where, members)
    cells = {one: size for one, size in array.sizes.items() if one != dim and one not in pooled}
    coords = [key for key, one in array.coords.items() if set(one.dims) <= cells.keys()]
    attributes.check_free_names([*cells, *coords], field, settings, where)
    kept = array.drop_vars([key for key in array.coords if key not in coords]).coords
    if settings.flow_variable:
        flows = _flows_of_cells(
            flows, settings.flow_variable, xr.Dataset(coords=kept), cells, where
        )

    decode = partial(Packing.of(array.attrs, array.dtype, array.encoding).decoded, mark=RULED_OUT)
    order, pooled_shape = (*cells, *pooled, dim), (*cells.values(), members * field.year_count)
    fitter = CellFitter.of(field, settings)
    if array.chunks:
        values = array.transpose(*order).data.map_blocks(decode, meta=np.empty(0))
        table = fitter.lazily(_reduced_lazily(values, field).reshape(pooled_shape), workers, flows)
        notices = field.warnings
    else:
        field, values = _in_memory(array.variable, order, decode, field, reading)
        field = field.with_ruled_out(count_ruled_out(values))
        table = fitter.in_parallel(values.reshape(pooled_shape), workers, flows)
        notices = ArrayFit(settings, field, table).warnings

    mapping = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping")
    described = attributes.variable_attributes(field, settings)
    variables = {
        key: (
            [*cells, attributes.last_dimension(key)][: found.ndim],
            found,
            described[key] | ({"grid_mapping": mapping} if mapping else {}),
        )
        for key, found in unpacked(table, settings).items()
    }
    result = xr.Dataset(variables, kept, attributes.global_attributes(field, settings, notices))
    return result.assign_coords(attributes.own_coordinates(settings))


def _flows_of_cells(flows: Any, name: str, frame: Any, cells: dict[str, int], where: str) -> Array:
    """They are given, or else are the array's coordinate of this name."""
    import xarray as xr

    if flows is None and name not in frame.coords:
        raise InputError(
            say(
                "{where}: it has no coordinate {name!r}; give [[--flow]] a DataArray",
                where=where,
                name=name,
            )
        )
    try:
        flows = frame[name] if flows is None else flows
        flows = flows if hasattr(flows, "dims") else xr.DataArray(flows, dims=list(cells))
        xr.align(flows, frame, join="exact")
        held = flows.variable.set_dims(cells).values
    except ValueError:
        raise wrong_flows(where) from None
    if held.shape != tuple(cells.values()):
        raise wrong_flows(where)
    return Packing.of(flows.attrs, flows.dtype, flows.encoding).decoded(held)


def _in_memory(
    variable: Any, order: tuple[str, ...], decode: Any, field: Field, reading: ReadOptions
) -> tuple[Field, Array]:
    """Annual values or reduced years, along the last axis. An open file is read in slabs."""

    def part(*box: slice) -> Array:
        held = variable.isel(dict(zip(order, box, strict=True))).load()
        return decode(held.transpose(*order).values)

    shape = [variable.sizes[one] for one in order[:-1]]
    whole, rows = [slice(None)] * len(shape), math.prod(shape)
    if (rule := field.reduction) is None:
        return field, part(*whole, slice(None))
    if sampling := field.sampling:
        tile, steps = sampling.part(shape)
        field = field.with_resets(sampling.resets(part(*tile, slice(steps))), reading)

    def read(first: int, stop: int) -> Array:
        return part(*whole, slice(first, stop)).reshape(rows, -1)

    return field, reduce_years(read, rule, field.resets, field.years, rows)


def _reduced_lazily(values: Any, field: Field) -> Any:
    import dask

    if field.reduction is None:
        return values
    resets, parts = None, []
    if sampling := field.sampling:
        tile, steps = sampling.part(values.shape[:-1])
        resets = dask.delayed(sampling.resets)(values[(*tile, slice(steps))])
    for stretch in field.years:
        part = whole_along_last(values[..., stretch.first : stretch.stop])
        reduce, chunks = partial(_reduce_block, field.reduction, stretch), (*part.chunks[:-1], (1,))
        parts.append(
            part.map_blocks(reduce, resets=resets, chunks=chunks, meta=np.empty(0, YEARLY))
        )
    return np.concatenate(parts, axis=-1)


def _reduce_block(rule: Reduction, stretch: Stretch, block: Array, resets: Resets | None) -> Array:
    rows = block.reshape(-1, block.shape[-1])
    read = reader_of(rows, stretch.first)
    return reduce_years(read, rule, resets, [stretch], len(rows)).reshape(*block.shape[:-1], 1)
