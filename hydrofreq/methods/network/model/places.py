"""Distances between sites, and who is near whom. A site with no place is far from all others."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from hydrofreq.core.arrays import Array, Integers, Mask

EARTH_RADIUS_KM = 6371.0


def on_globe(latitude: Array, longitude: Array) -> Array:
    """(sites, 3) km from the Earth's centre. Chords keep every covariance valid on a sphere."""
    north, east = np.radians(latitude), np.radians(longitude)
    points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return EARTH_RADIUS_KM * np.where(np.isnan(points).any(axis=1, keepdims=True), np.nan, points)


def is_placed(places: Array) -> Mask:
    return np.isfinite(places[..., 0])


def squared_distances(first: Array, second: Array) -> Array:
    """Between every one of (..., a, axes) points and every one of (..., b, axes)."""
    total = np.einsum("...i,...i", first, first)[..., :, None] - 2 * first @ second.swapaxes(-1, -2)
    total += np.einsum("...i,...i", second, second)[..., None, :]
    return np.maximum(total, 0, out=total)


def distances(first: Array, second: Array) -> Array:
    """In km, and infinite where a place is not known."""
    found = np.sqrt(squared_distances(first, second))
    found[np.isnan(found)] = np.inf
    return found


def nearest(sites: Array, gauges: Array, own: Integers, count: int, fallback: Integers) -> Integers:
    """(sites, count) gauges, nearest first and never the site's `own`, which is −1 if it has none.

    Where places are lacking, gauges are taken in the order of `fallback`, which lists them all.
    """
    found = np.tile(fallback[: count + 1], (len(sites), 1))
    known, asked = np.flatnonzero(is_placed(gauges)), is_placed(sites)
    if known.size and asked.any():
        reach = min(count + 1, known.size)
        _, near = KDTree(gauges[known]).query(sites[asked], np.arange(1, reach + 1))
        found[asked, :reach] = known[near]
        found[asked, reach:] = fallback[~np.isin(fallback, known)][: found.shape[1] - reach]
    others = np.argsort(found == own[:, None], axis=1, kind="stable")[:, :count]
    return np.take_along_axis(found, others, axis=1)


def compact_blocks(places: Array, most: int) -> list[Integers]:
    """Groups of at most so many neighbouring gauges, by halving along the longest axis."""
    pending, blocks = [np.arange(len(places))], []
    filled = np.nan_to_num(places, nan=EARTH_RADIUS_KM)
    while pending:
        block = pending.pop()
        if len(block) <= most:
            blocks.append(block)
            continue
        along = filled[block, filled[block].var(axis=0).argmax()]
        pending += np.array_split(block[np.argsort(along, kind="stable")], 2)
    return blocks
