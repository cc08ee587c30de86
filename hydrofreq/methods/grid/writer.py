"""Writing a grid's result a region at a time, to NetCDF or Zarr, whole or not at all."""

from __future__ import annotations

import os
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.files import cannot_write, check_targets, staging_path
from hydrofreq.core.messages import say
from hydrofreq.methods.grid.attributes import Attributes
from hydrofreq.methods.grid.reader import is_zarr, require_extra
from hydrofreq.methods.grid.tiles import Tile

_NETCDF_ENDINGS = (".nc", ".nc4", ".netcdf")


def check_output(output: Path, inputs: Sequence[Path]) -> None:
    zarr = output.suffix.lower() == ".zarr"
    if not zarr and output.suffix.lower() not in _NETCDF_ENDINGS:
        raise OptionError(say("cannot write {path}; end the name in .nc or .zarr", path=output))
    check_targets([output], inputs)
    target = output.resolve()
    if any(
        target.is_relative_to(one) or one.is_relative_to(target)
        for one in map(Path.resolve, inputs)
    ):
        raise OptionError(
            say("{path} is an input, and will not be overwritten; name another file", path=output)
        )
    if target.exists() and not (is_zarr(target) if zarr else target.is_file()):
        raise InputError(
            say("cannot write {path}: something else has that name; give another", path=output)
        )
    require_extra(zarr)


@dataclass(frozen=True)
class OutputVariable:
    """`axes` are those of the fits, in the order in which they are stored, as the rest is."""

    axes: tuple[int, ...]
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    attributes: Attributes


@dataclass(frozen=True)
class GridWriter:
    """Fills `path`, which is to become `output`. It opens the file afresh for every write."""

    path: Path
    output: Path

    @property
    def _zarr(self) -> bool:
        return self.output.suffix.lower() == ".zarr"

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="zarr")  # on the state of its own format
                yield
        except (OSError, RuntimeError) as error:
            raise cannot_write(self.output, error) from None

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with self._writing():
            if self._zarr:
                import zarr

                yield zarr.open_group(str(self.path), mode="r+")
            else:
                import netCDF4

                with netCDF4.Dataset(self.path, "a") as file:
                    yield file

    def create(
        self, frame: Any, variables: Mapping[str, OutputVariable], region: tuple[int, ...]
    ) -> None:
        """`frame` holds the coordinates, and `region` is the shape of the parts to be written."""
        with self._writing():
            if self._zarr:
                self._create_zarr(frame, variables, region)
                return
            extra = [name for name in frame.coords if name not in frame.dims]
            frame.reset_coords().to_netcdf(self.path, engine="netcdf4")
        with self._opened() as file:
            for name, one in variables.items():
                for dim, size in zip(one.dims, one.shape, strict=True):
                    if dim not in file.dimensions:
                        file.createDimension(dim, size)
                fill = np.nan if one.dtype.kind == "f" else False
                created = file.createVariable(name, one.dtype, one.dims, fill_value=fill)
                created.setncatts(
                    one.attributes | ({"coordinates": " ".join(extra)} if extra else {})
                )

    def _create_zarr(
        self, frame: Any, variables: Mapping[str, OutputVariable], region: tuple[int, ...]
    ) -> None:
        import dask.array

        # One return period to a chunk, since a map is what is read.
        empty = {
            name: (
                one.dims,
                dask.array.empty(
                    one.shape,
                    dtype=one.dtype,
                    chunks=tuple((*region, 1)[axis] for axis in one.axes),
                ),
                {key: np.asarray(value).tolist() for key, value in one.attributes.items()},
            )
            for name, one in variables.items()
        }
        # Version 2 of the format would take a zero, and so the status OK, for a gap.
        encoding = {
            name: {"_FillValue": None} for name, one in variables.items() if one.dtype.kind != "f"
        }
        frame.assign(empty).to_zarr(self.path, compute=False, consolidated=False, encoding=encoding)

    def write(
        self, tile: Tile, fits: Mapping[str, Array], variables: Mapping[str, OutputVariable]
    ) -> None:
        with self._opened() as file:
            for name, values in fits.items():
                axes = variables[name].axes
                place = [(*tile, slice(None))[axis] for axis in axes]
                file[name][(*place, ...)] = values.transpose(axes)

    def finish(self, attributes: Attributes) -> None:
        with self._opened() as file:
            if self._zarr:
                import zarr

                file.attrs.update(attributes)
                zarr.consolidate_metadata(str(self.path))
            else:
                file.setncatts(attributes)
        with self._writing():
            _move_into_place(self.path, self.output.resolve())


def _move_into_place(staged: Path, target: Path) -> None:
    if staged.is_file():
        with staged.open("rb+") as file:
            os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, staged)
    if not target.is_dir():
        staged.replace(target)
        return
    old = target.rename(staged.with_suffix(".old"))
    try:
        staged.rename(target)
    except BaseException:
        old.rename(target)
        raise
    shutil.rmtree(old)


@contextmanager
def staged_writer(output: Path) -> Iterator[GridWriter]:
    """Unless its `finish` is called, nothing is left and an earlier `output` stays as it was."""
    staged = staging_path(output.resolve())
    try:
        yield GridWriter(staged, output)
    finally:
        shutil.rmtree(staged, ignore_errors=True)
        with suppress(OSError):
            staged.unlink()
