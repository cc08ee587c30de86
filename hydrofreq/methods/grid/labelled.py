"""From an xarray DataArray to a Dataset of fits. One that Dask backs stays lazy."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid import attributes
from hydrofreq.methods.grid.analysis import CellFitter, check_numbers, is_lazy, whole_along_last
from hydrofreq.methods.grid.field import Field, describe_field
from hydrofreq.methods.grid.model import unpacked
from hydrofreq.methods.grid.reduction import Reduction, Year
from hydrofreq.methods.grid.result import ArrayFit
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.times import CalendarDates, read_times, time_coordinate, time_dimensions
from hydrofreq.readers.options import ReadOptions


def time_dimension(array: Any, dim: str | None, where: str) -> str:
    """The dimension that is named or, failing that, the one that is plainly time."""
    found = time_dimensions(array) if dim is None else [dim] * (dim in array.dims)
    if len(found) == 1:
        return found[0]
    dims = joined(map(str, array.dims)) or say("none")
    if dim is not None:
        problem = say("it has no dimension {dim!r}", dim=dim)
    elif found:
        problem = say("more than one of its dimensions could be time")
    else:
        problem = say("it has no time axis")
    raise InputError(
        say(
            "{where}: {problem}. Its dimensions are {dims}; name the one of years or times with "
            "[[--dim]]",
            where=where,
            problem=problem,
            dims=dims,
        )
    )


def analyse_labelled(
    array: Any, dim: str | None, settings: GridSettings, reading: ReadOptions, workers: Workers
) -> Any:
    import xarray as xr

    name = None if array.name is None else str(array.name)
    where = say("variable {name}", name=name) if name else say("the array")
    check_numbers(array, where)
    dim = time_dimension(array, dim, where)
    if {"scale_factor", "add_offset", "_FillValue", "missing_value"} & set(array.attrs):
        decoded = xr.decode_cf(xr.Dataset({"packed": array.variable}), decode_times=False)
        array = xr.DataArray(decoded["packed"].variable, array.coords, name=array.name)
    times = read_times(time_coordinate(array, dim), where)
    if isinstance(times, CalendarDates) and (np.diff(times.seconds) < 0).any():
        array = array.isel({dim: np.argsort(times.seconds, kind="stable")})
        times = read_times(time_coordinate(array, dim), where)
    field = describe_field(name, array.attrs, array.sizes[dim], times, reading, where)
    dims = [one for one in array.dims if one != dim]
    coords = [key for key, one in array.coords.items() if dim not in one.dims]
    attributes.check_free_names([*dims, *coords], field, settings, where)

    values = array.transpose(*dims, dim).data if array.chunks else _in_memory(array, dim, field)
    fitter = CellFitter.of(field, settings)
    if is_lazy(values):
        table, notices = fitter.lazily(_reduced_lazily(values, field), workers), field.warnings
    else:
        table = fitter.in_parallel(values, workers)
        notices = ArrayFit(settings, field, table).warnings

    mapping = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping")
    described = attributes.variable_attributes(field, settings)
    variables = {
        key: (
            [*dims, attributes.PERIOD][: found.ndim],
            found,
            described[key] | ({"grid_mapping": mapping} if mapping else {}),
        )
        for key, found in unpacked(table, settings).items()
    }
    kept = array.drop_vars([key for key in array.coords if key not in coords]).coords
    result = xr.Dataset(variables, kept, attributes.global_attributes(field, settings, notices))
    return result.assign_coords({attributes.PERIOD: attributes.period_coordinate(settings)})


def _in_memory(array: Any, dim: str, field: Field) -> Array:
    """Annual values or reduced years, along the last axis. An open file is read in slabs."""
    variable = array.variable
    if field.reduction is None:
        return variable.transpose(..., dim).values
    cells = tuple(size for name, size in variable.sizes.items() if name != dim)

    def read(first: int, stop: int) -> Array:
        return variable.isel({dim: slice(first, stop)}).load().transpose(dim, ...).values

    return field.reduction.of_years(read, field.years, cells)


def _reduced_lazily(values: Any, field: Field) -> Any:
    if field.reduction is None:
        return values
    parts = []
    for year in field.years:
        part = whole_along_last(values[..., year.first : year.stop])
        reduce = partial(_reduce_block, field.reduction, year)
        parts.append(part.map_blocks(reduce, chunks=(*part.chunks[:-1], (2,)), meta=np.empty(0)))
    return np.concatenate(parts, axis=-1)


def _reduce_block(reduction: Reduction, year: Year, block: Array) -> Array:
    def read(first: int, stop: int) -> Array:
        return np.moveaxis(block[..., first - year.first : stop - year.first], -1, 0)

    return reduction.of_years(read, [year], block.shape[:-1])
