"""What places a grid's cells, which its result keeps: coordinates, bounds and the mapping."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

_EAST = ("lon", "longitude", "x", "rlon", "projection_x_coordinate", "grid_longitude")
_NORTH = ("lat", "latitude", "y", "rlat", "projection_y_coordinate", "grid_latitude")
_DEGREES = {"X": ("longitude", "degrees_east"), "Y": ("latitude", "degrees_north")}


def axis_of(name: Any, attributes: Any) -> str | None:
    """X for a variable that runs east, Y for one that runs north, or None."""
    names = {str(name).lower(), attributes.get("standard_name")}
    degrees = re.fullmatch(r"degrees?_?([en])(?:ast|orth)?", str(attributes.get("units")).lower())
    for axis, words, letter in (("X", _EAST, "e"), ("Y", _NORTH, "n")):
        if names & {*words} or attributes.get("axis") == axis or (degrees and degrees[1] == letter):
            return axis
    return None


def frame_of(dataset: Any, array: Any, sampled: Sequence[str]) -> Any:
    """A Dataset, without the `sampled` dimensions. Its attributes are those that still hold."""
    import xarray as xr

    places = [
        name
        for name, one in dataset.data_vars.items()
        if set(one.dims) <= set(array.dims) and (axis_of(name, one.attrs) or "cf_role" in one.attrs)
    ]
    coords = [
        name for name in [*array.coords, *places] if set(sampled).isdisjoint(dataset[name].dims)
    ]
    helpers = str(array.attrs.get("grid_mapping", "")).replace(":", " ").split()
    helpers += [dataset[name].attrs.get("bounds") for name in coords]
    beside = [name for name in helpers if name in dataset.variables and name not in coords]

    def kept(name: str) -> Any:
        variable = dataset.variables[name].to_base_variable()
        variable = variable.isel(dict.fromkeys(sampled, 0), missing_dims="ignore").compute()
        variable.encoding = {"_FillValue": None} if variable.dtype.kind == "f" else {}
        return variable

    return xr.Dataset(
        {name: kept(name) for name in beside},
        {name: kept(name) for name in coords},
        {key: str(dataset.attrs[key]) for key in {"featureType", "history"} & {*dataset.attrs}},
    )


def for_gis(
    frame: Any, cells: Sequence[str], mapping: str | None
) -> tuple[Any, list[str], str | None]:
    """The frame, the order of the cells' dimensions and the mapping, as GDAL looks for them.

    Rows and columns come last. Plain latitudes and longitudes are marked as such.
    """
    frame = frame.copy()
    axes = {dim: axis_of(dim, frame[dim].attrs if dim in frame.coords else {}) for dim in cells}
    in_degrees = 0
    for dim, axis in axes.items():
        if axis and dim in frame.coords:
            attributes, (name, units) = frame[dim].attrs, _DEGREES[axis]
            attributes.setdefault("axis", axis)
            if dim.lower() in (name, name[:3]) or attributes.get("units") == units:
                attributes |= {"standard_name": name, "units": units}
                in_degrees += 1
    if in_degrees == 2 and mapping is None and "crs" not in frame.variables:
        mapping = "crs"
        frame[mapping] = (), np.int32(0), {"grid_mapping_name": "latitude_longitude"}
    return frame, sorted(cells, key=lambda dim: {None: 0, "Y": 1, "X": 2}[axes[dim]]), mapping
