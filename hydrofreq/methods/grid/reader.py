"""One variable of NetCDF files or Zarr stores that follow each other in time."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import HydrofreqError, InputError
from hydrofreq.core.extras import how_to_install
from hydrofreq.core.files import cause_of
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.grid.analysis import check_numbers, wrong_flows
from hydrofreq.methods.grid.frame import frame_of
from hydrofreq.methods.grid.reduction import RULED_OUT
from hydrofreq.methods.grid.settings import Selection
from hydrofreq.methods.grid.tiles import Tile, shape_of
from hydrofreq.methods.grid.times import (
    read_times,
    sampled_dimensions,
    time_coordinate,
    time_dimensions,
)
from hydrofreq.readers.cf import variable_with_bounds
from hydrofreq.readers.cf.packing import Packing
from hydrofreq.readers.cf.times import CalendarDates, is_counted

_ZARR_MARKS = ("zarr.json", ".zgroup")


def is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS) if path.is_dir() else False


def require_extra(zarr: bool) -> None:
    for module in ("xarray", "cftime", *(("zarr", "dask") if zarr else ("netCDF4",))):
        if find_spec(module) is None:
            raise InputError(
                say(
                    "grid files need {module}. {advice}",
                    module=module,
                    advice=how_to_install("grid"),
                )
            )


@contextmanager
def opened(path: Path, skipped: Sequence[str] = (), as_stored: bool = False) -> Iterator[Any]:
    """A Dataset whose values are read only when they are used. Times stay as numbers."""
    if not path.exists():
        raise InputError(say("there is no file {path}; check its name", path=path))
    if path.is_dir() and not is_zarr(path):
        raise InputError(
            say(
                "{path} is a folder and not a Zarr store; name its files, as {path}/*.nc", path=path
            )
        )
    require_extra(is_zarr(path))
    import xarray as xr

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Failed to open Zarr store with consolidated")
            warnings.filterwarnings("ignore", ".* has multiple fill values")
            dataset = xr.open_dataset(
                path,
                engine="zarr" if is_zarr(path) else "netcdf4",
                decode_times=False,
                decode_timedelta=False,
                mask_and_scale=not as_stored,
                cache=False,
                drop_variables=list(skipped),
            )
        with dataset:
            yield dataset
    except (HydrofreqError, MemoryError, BrokenPipeError):
        raise
    except Exception as error:  # each codec has errors of its own
        raise _damaged(path, cause_of(error)) from None


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        say(
            "cannot read {path}: it is damaged, or is not NetCDF or Zarr ({cause}); get it again, "
            "or for a table of stations use [[hydrofreq region]]",
            path=path,
            cause=cause,
        )
    )


def _check_whole(path: Path, dataset: Any) -> None:
    """The NetCDF library reads zeros past the end of a classic file that was cut short."""
    if path.is_dir():
        return
    with path.open("rb") as file:
        magic = file.read(4)
    if not magic.startswith(b"CDF"):
        return
    stored = sum(
        one.size * np.dtype(one.encoding.get("dtype", one.dtype)).itemsize
        for one in dataset.variables.values()
        if one.dtype.kind in "iuf"
    )
    whole = path.stat().st_size >= stored
    if whole and magic != b"CDF\x05":
        from scipy.io import netcdf_file

        try:
            with path.open("rb") as file:
                netcdf_file(file, mmap=True).close()
        except (ValueError, IndexError, TypeError):
            whole = False
    if not whole:
        raise _damaged(path, say("it ends too soon"))


@dataclass(frozen=True)
class StoredVariable:
    """Where the values are: all that a worker needs to read some. Files start at `firsts`.

    The last `pooled` of the `dims` are of an ensemble's members, and the others of the cells.
    """

    name: str
    dim: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    chunks: tuple[int, ...]
    time_chunk: int
    paths: tuple[Path, ...]
    firsts: tuple[int, ...]
    others: tuple[str, ...]
    pooled: int

    @property
    def cells(self) -> dict[str, int]:
        return dict(list(zip(self.dims, self.shape, strict=True))[: len(self.dims) - self.pooled])

    def read(self, tile: Tile, first: int, stop: int) -> Array:
        """(*tile, steps) values. No file stays open, so that a process can safely fork."""
        parts = []
        for path, begin, end in zip(self.paths, self.firsts, self.firsts[1:], strict=False):
            if begin < stop and end > first:
                steps = slice(max(first, begin) - begin, min(stop, end) - begin)
                box = dict(zip(self.dims, tile, strict=True)) | {self.dim: steps}
                with opened(path, self.others, as_stored=True) as dataset:
                    variable = dataset.variables[self.name].isel(box).load()
                held = variable.transpose(*self.dims, self.dim).values
                parts.append(Packing.of(variable.attrs, held.dtype).decoded(held, RULED_OUT))
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)

    def read_flows(self, path: Path, name: str, region: Tile) -> Array:
        """Another variable, for some cells."""
        with opened(path, as_stored=True) as dataset:
            box = dict(zip(self.cells, region, strict=True))
            variable = _on_cells(dataset.variables[name], self.cells)
            variable = variable.isel(box, missing_dims="ignore").load()
        held = variable.set_dims(dict(zip(self.cells, shape_of(region), strict=True))).values
        return Packing.of(variable.attrs, held.dtype).decoded(held)


def _on_cells(variable: Any, cells: Mapping[str, int]) -> Any:
    """Without the dimensions of one step that a single forecast may have."""
    return variable.isel(
        {dim: 0 for dim, size in variable.sizes.items() if size == 1 and dim not in cells}
    )


@dataclass(frozen=True)
class GridSource:
    """`frame` is a Dataset of what places the cells: coordinates, their bounds and the mapping."""

    stored: StoredVariable
    attributes: dict[str, Any]
    times: CalendarDates | Array | None
    frame: Any
    where: str

    @property
    def steps(self) -> int:
        return self.stored.firsts[-1]


def read_source(paths: Sequence[Path], selection: Selection, flow: str | None) -> GridSource:
    """Everything but the values. Files are put in order of time, and must share one grid."""
    first = _read_one(paths[0], selection, flow)
    if len(paths) == 1:
        return first
    parts = [first]
    for path in paths[1:]:
        part = _read_one(path, replace(selection, variable=first.stored.name), None)
        _check_alike(first, part)
        parts.append(replace(part, frame=None))
    every: list[Any] = [part.times for part in parts]
    times: CalendarDates | Array | None = None
    if isinstance(first.times, CalendarDates):
        order = np.argsort([one.seconds[0] for one in every], kind="stable").tolist()
        parts = [parts[index] for index in order]
        seconds = np.concatenate([every[index].seconds for index in order])
        times = CalendarDates(seconds, first.times.calendar)
    elif first.times is not None:
        times = np.concatenate(every)
    stored = replace(
        first.stored,
        paths=tuple(part.stored.paths[0] for part in parts),
        firsts=tuple(np.cumsum([0, *(part.steps for part in parts)]).tolist()),
    )
    where = say("{path} and the other files", path=paths[0])
    return replace(first, stored=stored, times=times, where=where)


def _read_one(path: Path, selection: Selection, flow: str | None) -> GridSource:
    with opened(path) as dataset:
        _check_whole(path, dataset)
        name = _chosen_variable(dataset, selection, path, flow)
        array, where = dataset[name], say("{path}, variable {name}", path=path, name=name)
        _refuse_own_times(dataset, array, path)
        dim, *pooled = sampled_dimensions(array, selection.dims, where)
        check_numbers(array, where)
        cells = {one: size for one, size in array.sizes.items() if one not in (dim, *pooled)}
        dims = (*cells, *pooled)
        if flow:
            _check_flows(dataset, flow, cells, path)
        stored_as = array.encoding.get("chunksizes") or array.encoding.get("chunks")
        chunks = dict(zip(array.dims, stored_as or [1] * array.ndim, strict=True))
        stored = StoredVariable(
            name,
            dim,
            dims,
            tuple(array.sizes[one] for one in dims),
            tuple(chunks[one] for one in dims),
            min(chunks[dim], array.sizes[dim]),
            (path.absolute(),),
            (0, array.sizes[dim]),
            tuple(one for one in dataset.variables if one != name),
            len(pooled),
        )
        times = read_times(time_coordinate(variable_with_bounds(dataset, name), dim), where)
        return GridSource(
            stored, dict(array.attrs), times, frame_of(dataset, array, (dim, *pooled)), where
        )


def _refuse_own_times(dataset: Any, array: Any, path: Path) -> None:
    """Stations that share one array, or have a row of times each, are no field."""
    ragged = any(
        one.attrs.get("sample_dimension") in array.dims
        or ("instance_dimension" in one.attrs and set(one.dims) <= set(array.dims))
        for one in dataset.variables.values()
    )
    rows_of_times = any(one.ndim > 1 and is_counted(one.attrs) for one in array.coords.values())
    if ragged or (rows_of_times and not time_dimensions(array)):
        raise InputError(
            say(
                "{path}: its stations have times of their own; give it to [[hydrofreq region]]",
                path=path,
            )
        )


def _check_flows(dataset: Any, name: str, cells: Mapping[str, int], path: Path) -> None:
    if name not in dataset.variables:
        raise InputError(
            say(
                "{path}: it has no variable {name!r}; give [[--flow]] a number, or one of {names}",
                path=path,
                name=name,
                names=joined(map(str, dataset.data_vars)),
            )
        )
    flows = _on_cells(dataset.variables[name], cells)
    if flows.dtype.kind not in "iuf" or not set(flows.dims) <= cells.keys():
        raise wrong_flows(say("{path}, variable {name}", path=path, name=name))


def _chosen_variable(dataset: Any, selection: Selection, path: Path, flow: str | None) -> str:
    bounds = {one.attrs.get("bounds") for one in dataset.variables.values()}
    numeric = [
        name
        for name, one in dataset.data_vars.items()
        if one.dtype.kind in "iuf" and one.ndim and name not in bounds
        if not str(name).endswith(("_bnds", "_bounds"))
    ]
    if selection.variable in dataset.data_vars:
        return str(selection.variable)
    timed = [
        name
        for name in numeric
        if set(selection.dims[:1]) & set(dataset[name].dims) or time_dimensions(dataset[name])
    ]
    candidates = [name for name in timed if name != flow] or timed or numeric
    if not candidates:
        raise InputError(say("{path}: it has no variable of numbers; check the file", path=path))
    if selection.variable is None and (len(candidates) == 1 or not timed):
        return candidates[0]
    problem = (
        say("it has several variables that could be fitted")
        if selection.variable is None
        else say("it has no variable {name!r}", name=selection.variable)
    )
    raise InputError(
        say(
            "{path}: {problem}; choose from {names}, as with [[--variable {first}]]",
            path=path,
            problem=problem,
            names=joined(candidates),
            first=candidates[0],
        )
    )


def _check_alike(first: GridSource, other: GridSource) -> None:
    ours, theirs = (
        dict(zip(one.stored.dims, one.stored.shape, strict=True)) for one in (first, other)
    )
    same_places = all(
        name in other.frame.coords and one.variable.equals(other.frame.variables[name])
        for name, one in first.frame.coords.items()
        if one.ndim
    )
    calendars = {getattr(one.times, "calendar", one.times is None) for one in (first, other)}
    if ours != theirs or not same_places:
        difference = say("its cells differ")
    elif first.attributes.get("units") != other.attributes.get("units"):
        difference = say("its units differ")
    elif len(calendars) > 1:
        difference = say("its calendar differs")
    elif first.stored.paths == other.stored.paths:
        difference = say("it is the same file")
    else:
        return
    raise InputError(
        say(
            "{other} cannot follow {first}, as {difference}; give files that are stretches of "
            "time of one field",
            other=other.where,
            first=first.where,
            difference=difference,
        )
    )
