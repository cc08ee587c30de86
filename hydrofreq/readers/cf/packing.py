"""From stored numbers to values: fills, packing and valid ranges (CF sections 2.5.1 and 8.1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import Notice, say_count

WARNING_CODES = {"out-of-range": "Values outside a NetCDF variable's valid range were left out."}
ATTRIBUTES = frozenset(
    ("scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned")
) | {"valid_range", "valid_min", "valid_max"}

# What the NetCDF library leaves where nothing was written. Bytes have no value to spare for it.
_UNWRITTEN = {
    "i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295,
    "i8": -9223372036854775806, "u8": 18446744073709551614,
    "f4": 9.969209968386869e36, "f8": 9.969209968386869e36,
}  # fmt: skip


@dataclass(frozen=True)
class Packing:
    """`fills` and `unwritten` are as the numbers are held, and `low` and `high` are real values."""

    held_as: np.dtype[Any]
    packed: bool
    scale: float
    offset: float
    fills: tuple[float, ...]
    unwritten: float | None
    low: float
    high: float
    zero: float
    """Values nearer to zero than this are what packing has made of it."""

    @classmethod
    def of(
        cls, attributes: Mapping[str, Any], dtype: Any, encoding: Mapping[str, Any] | None = None
    ) -> Packing:
        """An `encoding` holds what xarray has applied already."""
        known = {**(encoding or {}), **attributes}
        dtype, packed = np.dtype(dtype), not {"scale_factor", "add_offset"}.isdisjoint(attributes)
        stored = dtype if packed else np.dtype(known.get("dtype", dtype))
        # A factor of 0.01 in single precision is meant as 0.01.
        scale, offset = (
            float(str(next(iter(_numbers(known.get(key))), default)))
            for key, default in (("scale_factor", 1), ("add_offset", 0))
        )
        unsigned = stored.kind == "i" and str(known.get("_Unsigned")).lower() == "true"

        def read(key: str, source: Mapping[str, Any] = attributes) -> Array:
            given = _numbers(source.get(key))
            return (
                given % 2.0 ** (8 * stored.itemsize)
                if unsigned and given.dtype.kind == "i"
                else given
            )

        unwritten = None if "_FillValue" in known else _UNWRITTEN.get(stored.str[1:])
        if unwritten is not None and stored != dtype:
            unwritten = unwritten * scale + offset
        ends = read("valid_range") if read("valid_range").size == 2 else None
        limits = (
            [ends[:1], ends[1:]] if ends is not None else [read("valid_min"), read("valid_max")]
        )
        return cls(
            np.dtype(f"u{dtype.itemsize}") if unsigned and dtype.kind == "i" else dtype,
            packed,
            scale,
            offset,
            (*read("_FillValue").tolist(), *read("missing_value").tolist()),
            unwritten,
            *_real_range(limits, stored, scale, offset, unsigned),
            abs(scale) / 2 if offset and stored.kind in "iu" and offset % scale else 0.0,
        )

    @np.errstate(all="ignore")
    def unpacked(self, held: Array) -> tuple[Array, Mask | None, Mask | None]:
        """The values, with NaN for declared fills; and any that are unwritten, or out of range."""
        held = held if held.dtype.kind == self.held_as.kind else held.astype(self.held_as)
        values = held if held.dtype.kind == "f" else held.astype(float)
        if self.packed:
            values = values.astype(float, copy=False) * self.scale
            values += self.offset
        for fill in set(self.fills):
            if not np.isnan(fill) and (filled := held == fill).any():
                values = np.where(filled, np.nan, values)
        if self.zero:
            values = np.where(np.abs(values) <= self.zero, 0, values)
        unwritten = outside = None
        if self.unwritten is not None and (found := held == self.unwritten).any():
            unwritten = found & ~np.isnan(values)
        if self.low > -np.inf or self.high < np.inf:
            outside = (values < self.low) | (values > self.high)
            outside = outside if unwritten is None else outside & ~unwritten
        return values, unwritten, outside

    def decoded(self, held: Array, mark: float = np.nan) -> Array:
        """The values, with `mark` for each that the file rules out and has not declared a fill."""
        values, *ruled_out = self.unpacked(held)
        for mask in ruled_out:
            if mask is not None and mask.any():
                values = np.where(mask, mark, values)
        return values

    def notices(self, held: Array) -> list[Notice]:
        """A warning that counts the values outside the valid range."""
        if self.low == -np.inf and self.high == np.inf:
            return []
        values, _, outside = self.unpacked(held)
        if outside is None or not outside.any():
            return []
        message = say_count(
            int(outside.sum()),
            "{count} value, {extreme:g}, is outside the variable's valid range, and was left out. "
            "If it is real, remove valid_range, valid_min or valid_max.",
            "{count:,} values, such as {extreme:g}, are outside the variable's valid range, and "
            "were left out. If they are real, remove valid_range, valid_min or valid_max.",
            extreme=float(values[outside].max()),
        )
        return [Notice("out-of-range", message)]


def _numbers(attribute: Any) -> Array:
    """Some writers give numbers as text. What is neither is passed over."""
    given = np.ravel(() if attribute is None else attribute)
    if given.dtype.kind in "iuf":
        return given
    try:
        return np.array(" ".join(map(str, given)).replace(",", " ").split(), float)
    except ValueError:
        return np.empty(0)


def _real_range(
    limits: list[Array], stored: np.dtype[Any], scale: float, offset: float, unsigned: bool
) -> tuple[float, float]:
    """CF wants a range of the stored type. Where it is of another, it is often in real units.

    A range that is empty, as when its end has overflowed, rules out nothing.
    """
    low, high = (
        float(one[0]) if one.size else end
        for one, end in zip(limits, (-np.inf, np.inf), strict=True)
    )
    if not low < high:
        return -np.inf, np.inf
    kinds = {one.dtype for one in limits if one.size}
    as_packed = sorted((low * scale + offset, high * scale + offset))
    if unsigned or kinds <= {stored}:
        low, high = as_packed
    elif stored.kind == "f" or any(kind.kind != "f" for kind in kinds):
        low, high = min(low, as_packed[0]), max(high, as_packed[1])
    slack = abs(scale) / 2 if stored.kind in "iu" else 0
    return low - slack - 1e-7 * abs(low), high + slack + 1e-7 * abs(high)


def as_written(values: Array) -> Array:
    """In double precision. Single is read as it was typed: 12.3, not 12.300000190734863."""
    wide = values.astype(float)
    if values.dtype != np.float32:
        return wide
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(wide))), 0, 22)
        short = np.round(wide * scale) / scale
        return np.where(short.astype(np.float32) == values, short, wide)
