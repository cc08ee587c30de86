"""Cutting a grid into parts that fit in memory and follow the way that it is stored."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product

Tile = tuple[slice, ...]


def tiles(shape: Sequence[int], chunks: Sequence[int], most: int) -> list[Tile]:
    """Boxes of at most `most` cells, made of whole stored chunks where those are small enough."""
    size = [min(chunk, length) for chunk, length in zip(chunks, shape, strict=True)]
    for axis in range(len(size)):
        others = math.prod(size) // size[axis]
        size[axis] = max(1, min(size[axis], most // others))
    for axis in reversed(range(len(size))):
        size[axis] = min(shape[axis], size[axis] * max(1, most // math.prod(size)))
    cuts = (
        [slice(first, min(first + step, length)) for first in range(0, length, step)]
        for length, step in zip(shape, size, strict=True)
    )
    return list(product(*cuts))


def shape_of(tile: Tile) -> tuple[int, ...]:
    return tuple(side.stop - side.start for side in tile)


def within(outer: Tile, inner: Tile) -> Tile:
    """Where a tile of a tile lies in the whole grid."""
    return tuple(
        slice(side.start + part.start, side.start + part.stop)
        for side, part in zip(outer, inner, strict=True)
    )
