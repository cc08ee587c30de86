"""One variable of NetCDF files or Zarr stores that follow each other in time."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import HydrofreqError, InputError
from hydrofreq.core.files import cause_of
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.grid.analysis import check_numbers
from hydrofreq.methods.grid.labelled import time_dimension
from hydrofreq.methods.grid.settings import Selection
from hydrofreq.methods.grid.tiles import Tile, shape_of
from hydrofreq.methods.grid.times import CalendarDates, read_times, time_coordinate, time_dimensions

_ZARR_MARKS = ("zarr.json", ".zgroup")
_PLACES = ("lat", "lon", "latitude", "longitude")


def is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS) if path.is_dir() else False


def require_extra(zarr: bool) -> None:
    for module in ("xarray", "cftime", *(("zarr", "dask") if zarr else ("netCDF4",))):
        if find_spec(module) is None:
            raise InputError(
                say(
                    "grid files need {module}; in the project's folder, run: pip install '.[grid]'",
                    module=module,
                )
            )


@contextmanager
def opened(path: Path, skipped: Sequence[str] = ()) -> Iterator[Any]:
    """A Dataset whose values are unpacked and masked as they are read. Times stay as numbers."""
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
    """Where the values are: all that a worker needs to read some. Files start at `firsts`."""

    name: str
    dim: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    chunks: tuple[int, ...]
    time_chunk: int
    paths: tuple[Path, ...]
    firsts: tuple[int, ...]
    others: tuple[str, ...]

    def read(self, tile: Tile, first: int, stop: int) -> Array:
        """(steps, *tile) values. No file stays open, so that a process can safely fork."""
        parts = []
        for path, begin, end in zip(self.paths, self.firsts, self.firsts[1:], strict=False):
            if begin < stop and end > first:
                steps = slice(max(first, begin) - begin, min(stop, end) - begin)
                box = dict(zip(self.dims, tile, strict=True)) | {self.dim: steps}
                with opened(path, self.others) as dataset:
                    variable = dataset.variables[self.name].isel(box).load()
                parts.append(variable.transpose(self.dim, *self.dims).values)
        values = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return values.reshape(stop - first, *shape_of(tile))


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


def read_source(paths: Sequence[Path], selection: Selection) -> GridSource:
    """Everything but the values. Files are put in order of time, and must share one grid."""
    first = _read_one(paths[0], selection)
    if len(paths) == 1:
        return first
    parts = [first]
    for path in paths[1:]:
        part = _read_one(path, Selection(first.stored.name, first.stored.dim))
        _check_alike(first, part)
        parts.append(replace(part, frame=None))
    every: list[Any] = [part.times for part in parts]
    times: CalendarDates | Array | None = None
    if isinstance(first.times, CalendarDates):
        parts.sort(key=lambda part: (part.times.months[0], part.times.into_month[0]))  # type: ignore[union-attr]
        times = CalendarDates.end_to_end([part.times for part in parts])  # type: ignore[misc]
    elif first.times is not None:
        times = np.concatenate(every)
    stored = replace(
        first.stored,
        paths=tuple(part.stored.paths[0] for part in parts),
        firsts=tuple(np.cumsum([0, *(part.steps for part in parts)]).tolist()),
    )
    where = say("{path} and the other files", path=paths[0])
    return replace(first, stored=stored, times=times, where=where)


def _read_one(path: Path, selection: Selection) -> GridSource:
    with opened(path) as dataset:
        _check_whole(path, dataset)
        name = _chosen_variable(dataset, selection, path)
        array, where = dataset[name], say("{path}, variable {name}", path=path, name=name)
        dim = time_dimension(array, selection.dim, where)
        check_numbers(array, where)
        dims = tuple(one for one in array.dims if one != dim)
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
        )
        times = read_times(_at_start_of_step(dataset, time_coordinate(array, dim)), where)
        return GridSource(stored, dict(array.attrs), times, _frame(dataset, array, dim), where)


def _at_start_of_step(dataset: Any, time: Any) -> Any:
    """Models often stamp a mean or a total with the end of its step, which may be next year."""
    bounds = None if time is None else dataset.variables.get(time.attrs.get("bounds"))
    if bounds is None or bounds.shape != (time.size, 2):
        return time
    starts, ends = np.sort(bounds.values).T
    stamped_at_end = (time.values == ends).all() and (np.diff(starts) > 0).all()
    return time.copy(data=starts) if stamped_at_end else time


def _chosen_variable(dataset: Any, selection: Selection, path: Path) -> str:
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
        if selection.dim in dataset[name].dims or time_dimensions(dataset[name])
    ]
    candidates = timed or numeric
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


def _frame(dataset: Any, array: Any, dim: str) -> Any:
    import xarray as xr

    places = [
        name
        for name, one in dataset.data_vars.items()
        if set(one.dims) <= set(array.dims)
        if name in _PLACES or one.attrs.get("standard_name") in _PLACES or "cf_role" in one.attrs
    ]
    coords = [name for name in [*array.coords, *places] if dim not in dataset[name].dims]
    helpers = str(array.attrs.get("grid_mapping", "")).replace(":", " ").split()
    helpers += [dataset[name].attrs.get("bounds") for name in coords]
    beside = [name for name in helpers if name in dataset.variables and name not in coords]

    def kept(name: str) -> Any:
        variable = dataset.variables[name].to_base_variable()
        variable = variable.isel({dim: 0}, missing_dims="ignore").compute()
        variable.encoding = {"_FillValue": None} if variable.dtype.kind == "f" else {}
        return variable

    return xr.Dataset({name: kept(name) for name in beside}, {name: kept(name) for name in coords})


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
