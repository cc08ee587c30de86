"""The map of one return period: a grid's cells, or a network's reaches as points."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.grid.frame import axis_of
from hydrofreq.methods.grid.reader import opened
from hydrofreq.render.document import printable, typeset
from hydrofreq.render.figures import MAIN, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PER_SIDE = 1200
_MOST_POINTS = 200_000
_NO_FIT = "#e6e6e6"


@dataclass(frozen=True)
class Map:
    """Values on a mesh (rows, columns), at points, or with no `y` along a line of cells."""

    values: Array
    x: Array
    y: Array | None
    x_label: str
    y_label: str = ""
    in_degrees: bool = False
    remarks: tuple[str, ...] = ()


def _strides(shape: tuple[int, ...]) -> tuple[list[slice], tuple[str, ...]]:
    """No more cells than a page can show, and a remark if some are passed over."""
    most = _MOST_POINTS if len(shape) == 1 else _MOST_PER_SIDE
    steps = [math.ceil(length / most) for length in shape]
    every = math.prod(steps)
    remarks = (say("one cell in {count}", count=every),) if every > 1 else ()
    return [slice(None, None, step) for step in steps], remarks


def map_of_array(estimates: Array) -> Map:
    """An array has no coordinates; one of more than two axes shows its first layer."""
    layer = np.atleast_1d(estimates[(0,) * max(estimates.ndim - 2, 0)])
    strides, remarks = _strides(layer.shape)
    if estimates.ndim > 2:
        remarks += (say("first layer"),)
    *y, x = (np.arange(size)[part] for size, part in zip(layer.shape, strides, strict=True))
    if not y:
        return Map(layer[strides[0]], x, None, say("Cell"), remarks=remarks)
    return Map(layer[tuple(strides)], x, y[0], say("Column"), say("Row"), remarks=remarks)


def _axis(estimate: Any, axis: str) -> Any:
    """A coordinate that runs east, or north. A grid's own axes are preferred."""
    found = [
        one
        for key, one in estimate.coords.items()
        if axis_of(key, one.attrs) == axis
        if one.ndim and one.dtype.kind in "iuf"
    ]
    return min(found, key=lambda one: one.ndim, default=None)


def _label(coordinate: Any) -> str:
    unit = coordinate.attrs.get("units")
    return f"{coordinate.name} ({unit})".replace("_", " ") if unit else str(coordinate.name)


def map_of_file(path: Path, position: int) -> Map:
    with opened(path) as dataset:
        estimate = dataset["estimate"].isel(return_period=position)
        x, y = _axis(estimate, "X"), _axis(estimate, "Y")
        placed = x is not None and y is not None
        shown = list(dict.fromkeys([*y.dims, *x.dims]) if placed else estimate.dims[-2:])
        layer = {dim: 0 for dim in estimate.dims if dim not in shown}
        strides, remarks = _strides(tuple(estimate.sizes[dim] for dim in shown))
        remarks += tuple(f"{dim} = {estimate[dim].values[0]}" for dim in layer)
        if not placed:  # positions, since identifiers need not be in order
            estimate = estimate.assign_coords({dim: range(estimate.sizes[dim]) for dim in shown})
        estimate = estimate.isel(layer | dict(zip(shown, strides, strict=True))).load()
    values = np.atleast_1d(estimate.transpose(*shown).values)
    if not placed and len(shown) < 2:
        along = estimate[shown[0]].values if shown else np.zeros(1)
        return Map(values, along, None, say("Cell"), remarks=remarks)
    x, y = (estimate[name] for name in ((x.name, y.name) if placed else shown[::-1]))
    east, north = (one.broadcast_like(estimate).transpose(*shown).values for one in (x, y))
    in_degrees = str(y.name).lower().startswith(("lat", "rlat"))
    if in_degrees and east.ndim == 2 and np.isfinite(east).all():
        east = np.unwrap(np.unwrap(east, period=360), period=360, axis=0)
    return Map(values, east, north, _label(x), _label(y), in_degrees, remarks)


def draw(axes: Axes, shown: Map, title: str, label: str) -> None:
    set_title(axes, str(joined([title, *shown.remarks], "; ")))
    label = typeset(printable(label))
    axes.set_xlabel(printable(shown.x_label))
    if shown.y is None:
        axes.plot(shown.x, shown.values, ".", color=MAIN, ms=3, rasterized=True)
        axes.set_ylabel(label)
        return
    colours = _colour_scale(shown.values)
    placed = np.isfinite(shown.x).all() and np.isfinite(shown.y).all()
    if shown.values.ndim == 2 and placed and min(shown.values.shape) > 1:
        drawn: Any = axes.pcolormesh(shown.x, shown.y, shown.values, shading="nearest", **colours)
    else:
        x, y = (
            (shown.x, shown.y)
            if shown.x.ndim == shown.values.ndim
            else np.meshgrid(shown.x, shown.y)
        )
        size = float(np.clip(20_000 / shown.values.size, 0.3, 40))
        drawn = axes.scatter(x, y, size, shown.values, lw=0, plotnonfinite=True, **colours)
    axes.set_ylabel(printable(shown.y_label))
    axes.grid(False)
    latitude = np.clip(np.nanmean(shown.y), -75, 75)
    if shown.in_degrees:
        adjust: Any = "box" if shown.values.ndim == 2 else "datalim"
        axes.set_aspect(1 / math.cos(math.radians(latitude)), adjust)
    low, high = drawn.get_clim()
    beyond = bool((shown.values < low).any()), bool((shown.values > high).any())
    extend = {(True, True): "both", (True, False): "min", (False, True): "max"}.get(beyond)
    if np.isnan(shown.values).any():
        label = str(say("{label}; grey: no fit", label=label))
    axes.figure.colorbar(drawn, ax=axes, label=label, extend=extend or "neither")


def _colour_scale(values: Array) -> dict[str, Any]:
    """A few wild cells must not wash out the rest, and rivers differ by powers of ten."""
    from matplotlib import colormaps, colors

    known = values[np.isfinite(values)]
    low, high = np.percentile(known, [0.5, 99.5], method="nearest") if known.size else (0, 1)
    scale = colors.LogNorm if 0 < 100 * low < high else colors.Normalize
    palette = colormaps["viridis"].with_extremes(bad=_NO_FIT)
    return {"norm": scale(low, high), "cmap": palette, "rasterized": True}
