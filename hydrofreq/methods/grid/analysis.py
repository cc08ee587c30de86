"""Fitting an array of any size: in this process's threads, in other processes, or lazily."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.core.workers import Workers, available_cores
from hydrofreq.methods.grid.field import Field, describe_field
from hydrofreq.methods.grid.model import cells_per_task, fit_cells, table_width
from hydrofreq.methods.grid.reduction import well_covered
from hydrofreq.methods.grid.result import ArrayFit
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import Reduction

# Quicker fits than these take less time than sending their numbers to another process.
_SLOW_TASK_CELLS = 4096


@dataclass(frozen=True)
class CellFitter:
    """Fits annual values or, given a `reduction`, what `reduce_years` gives."""

    settings: GridSettings
    signed: bool
    reduction: Reduction | None
    chosen: tuple[bool, ...]

    @classmethod
    def of(cls, field: Field, settings: GridSettings) -> CellFitter:
        return cls(settings, field.signed, field.reduction, field.chosen * field.members)

    def fit(self, task: tuple[Array, Array | None]) -> Array:
        """Of (cells, years) values, and any (cells, flows) whose return periods are wanted."""
        values, flows = task
        if self.chosen:
            values = values[:, np.array(self.chosen)]
        if self.reduction:
            values, doubts = well_covered(values, self.reduction)
        else:
            values, doubts = np.ma.filled(_as_floats(values), np.nan), np.zeros(1, int)
        return fit_cells(values, doubts, self.settings, self.signed, flows)

    def _flows(self, flows: Any, cells: tuple[int, ...]) -> Array:
        """A row for each cell, of its own flow or else of the numbers in the settings."""
        given = np.array(self.settings.flows, float) if flows is None else flows.reshape(-1, 1)
        return np.broadcast_to(given, (int(np.prod(cells)), len(self.settings.flows)))

    def in_parallel(
        self,
        values: Array,
        workers: Workers,
        flows: Array | None = None,
        may_spawn: bool = False,
        advance: Callable[[int], None] = lambda cells: None,
    ) -> Array:
        """Processes start only if asked for or `may_spawn`, as a script must allow for them."""
        cells, size = values.shape[:-1], cells_per_task(self.settings)
        rows = values.reshape(-1, values.shape[-1])
        asked = self._flows(flows, cells) if self.settings.flows else None
        tasks = [
            (rows[first : first + size], None if asked is None else asked[first : first + size])
            for first in range(0, len(rows), size)
        ]
        slow = size <= _SLOW_TASK_CELLS
        if workers.scheduler or (slow and (workers.jobs or may_spawn)):
            done: Iterator[tuple[int, Array]] = workers.run(self.fit, tasks, heavy=True)
        else:
            done = _in_threads(self.fit, tasks, workers.jobs or available_cores())
        table = np.empty((len(rows), table_width(self.settings)))
        for index, part in done:
            table[index * size : index * size + len(part)] = part
            advance(len(part))
        return table.reshape(*cells, table.shape[1])

    def lazily(self, values: Any, workers: Workers, flows: Any = None) -> Any:
        refuse(changed_flags(workers), say("Dask computes this input with its own scheduler"))
        values = whole_along_last(values)
        chunks = (*values.chunks[:-1], (table_width(self.settings),))
        if flows is not None:
            import dask.array

            flows = dask.array.asarray(flows[..., None]).rechunk((*chunks[:-1], 1))
        return values.map_blocks(partial(_fit_block, self), flows, chunks=chunks, meta=np.empty(0))


def _fit_block(fitter: CellFitter, block: Array, flows: Array | None) -> Array:
    return fitter.in_parallel(block, Workers(jobs=1), flows)


def _as_floats(values: Array) -> Array:
    return values if values.dtype.kind == "f" else values.astype(float)


def _in_threads(
    function: Callable[[Any], Array], tasks: Sequence[Any], jobs: int
) -> Iterator[tuple[int, Array]]:
    if min(jobs, len(tasks)) < 2:
        yield from enumerate(map(function, tasks))
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from enumerate(pool.map(function, tasks))
    finally:
        pool.shutdown(cancel_futures=True)


def is_lazy(values: Any) -> bool:
    return hasattr(values, "map_blocks") and hasattr(values, "dask")


def whole_along_last(values: Any) -> Any:
    """A Dask array with one chunk on its last axis, cut finer on the others if that is too big."""
    whole = values.rechunk({values.ndim - 1: -1})
    if np.prod(whole.chunksize) * whole.itemsize <= 2**27:
        return whole
    return values.rechunk((*["auto"] * (values.ndim - 1), -1))


def check_numbers(values: Any, where: str) -> None:
    if values.dtype.kind not in "iuf":
        raise InputError(
            say(
                "{where}: the values are of type {kind}; give numbers, with NaN for a missing year",
                where=where,
                kind=str(values.dtype),
            )
        )
    if 0 in values.shape or not values.shape:
        raise InputError(
            say(
                "{where}: its shape is {shape}, so it holds no series; give one with an axis of "
                "years",
                where=where,
                shape=str(tuple(values.shape)),
            )
        )


def check_axis(values: Any, axis: int) -> None:
    if not isinstance(axis, int | np.integer) or not -values.ndim <= axis < values.ndim:
        raise OptionError(
            say(
                "[[--axis]] cannot be {axis!r}, as the array's shape is {shape}; give the axis "
                "of years",
                axis=axis,
                shape=str(values.shape),
            )
        )


def analyse_array(
    values: Any,
    axis: int,
    settings: GridSettings,
    reading: ReadOptions,
    workers: Workers,
    flows: Any,
) -> ArrayFit:
    """A NumPy, masked or Dask array of annual values. `flows` has one for each cell, or is None."""
    where = say("the array")
    if hasattr(values, "iloc"):
        raise InputError(
            say(
                "a pandas table does not say which way its years run; give `.to_numpy()` with "
                "[[--axis]], or use [[hydrofreq region]]"
            )
        )
    if not is_lazy(values):
        values = _as_array(values, where)
    check_numbers(values, where)
    check_axis(values, axis)
    values = np.moveaxis(values, axis, -1)
    field = describe_field(None, {}, values.shape[-1], None, reading, where)
    fitter = CellFitter.of(field, settings)
    fit = fitter.lazily if is_lazy(values) else fitter.in_parallel
    if flows is None and settings.flow_variable:
        refuse(["--flow"], say("an array has no variables; give numbers, or an array of them"))
    if flows is not None:
        flows = np.ma.filled(_as_floats(_as_array(flows, where)), np.nan)
        if flows.shape != values.shape[:-1]:
            raise wrong_flows(where)
    return ArrayFit(settings, field, fit(values, workers, flows))


def wrong_flows(where: str) -> InputError:
    return InputError(
        say(
            "{where}: [[--flow]] needs one number for each cell, on the same dimensions and with "
            "no others; select one time of it first",
            where=where,
        )
    )


def _as_array(values: Any, where: str) -> Array:
    try:
        # A variable of an open NetCDF file gives its mask only when it is indexed.
        array = np.ma.asarray(values[...] if hasattr(values, "shape") else values)
        return array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError):
        raise InputError(
            say(
                "{where}: it is not a block of numbers; give every series the same length, with "
                "NaN for a missing year. For a file, use [[hydrofreq grid]]",
                where=where,
            )
        ) from None
