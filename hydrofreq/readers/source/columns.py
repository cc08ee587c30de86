"""The cells of a long text as NumPy arrays of offsets, with no Python object for any of them."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.readers.source.document import Irregular

_NEWLINE, _SPACE, _QUOTE, _ZERO = b'\n "0'
_PADDING = bytes(64)
_LONGEST_NUMBER = 32
# Up to 15 digits and a power of ten are both exact, so their quotient is rounded as float() would.
_EXACT_DIGITS = 15
_POWERS = 10.0 ** np.arange(_LONGEST_NUMBER + 1)
_LOW_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# How digits run together in a compact date, by their number: 200103101200.
_COMPACT = {6: (4, 2), 8: (4, 2, 2), 10: (4, 2, 2, 2), 12: (4, *[2] * 4), 14: (4, *[2] * 5)}

Pattern = list[bytes | int]
"""A time's spelling: literal bytes, and counts of digits, of which 0 stands for one or two."""


@dataclass(frozen=True, eq=False)
class CellSpans:
    """One column of a block of lines: where each trimmed cell starts and ends in `data`."""

    data: Array
    starts: Integers
    ends: Integers

    def text(self, row: int) -> bytes:
        return self.data[self.starts[row] : self.ends[row]].tobytes()

    def select(self, rows: Integers | Mask) -> CellSpans:
        return CellSpans(self.data, self.starts[rows], self.ends[rows])

    def keys(self) -> Array:
        """A number for each cell, the same for the same text."""
        words = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))
        lengths = self.ends - self.starts
        keys = words[self.starts] & _LOW_BYTES[np.minimum(lengths, 8)]
        for offset in range(8, int(lengths.max(initial=0)), 8):
            word = words[np.minimum(self.starts + offset, self.ends)]
            word &= _LOW_BYTES[np.clip(lengths - offset, 0, 8)]
            keys = np.where(
                lengths > offset, (keys ^ (keys >> np.uint64(29))) * _MIXER + word, keys
            )
        return keys

    def unusual(self) -> Mask:
        """CellSpans that may be marks and not measurements: words, negative numbers and nines."""
        first, second = self.data[self.starts], self.data[self.starts + 1]
        nines = (first == ord("9")) & (second == ord("9")) & (self.data[self.starts + 2] == first)
        return (first - _ZERO > 9) | (self.data[self.ends - 1] - _ZERO > 9) | nines

    def numbers(self, mark: str) -> Array:
        """The values of cells such as -12.5 and 1e-05, and NaN for any other."""
        negative = self.data[self.starts] == ord("-")
        starts = self.starts + negative
        lengths = np.minimum(self.ends - starts, _LONGEST_NUMBER).astype(np.int8)
        whole = np.zeros(len(starts))
        digits, decimals, marks = np.zeros((3, len(starts)), np.int8)
        for offset in range(min(int(lengths.max()), _EXACT_DIGITS + 1)):
            byte, inside = self.data[offset:].take(starts), lengths > offset
            digit = (byte - _ZERO <= 9) & inside
            whole = np.where(digit, whole * 10 + (byte - _ZERO), whole)
            digits += digit
            decimals += digit & (marks > 0)
            marks += (byte == ord(mark)) & inside
        plain = (digits + marks == lengths) & (marks <= 1) & (digits > 0)
        plain &= digits <= _EXACT_DIGITS
        values = np.where(plain, np.where(negative, -whole, whole) / _POWERS[decimals], np.nan)
        if (long := ~plain & (digits > 0) & (lengths < _LONGEST_NUMBER)).any():
            values[long] = self.select(long)._cast(mark)
        return values

    def _cast(self, mark: str) -> Array:
        offsets = np.arange(_LONGEST_NUMBER)
        text = self.data[self.starts[:, None] + offsets]
        text[offsets >= (self.ends - self.starts)[:, None]] = 0
        if text.tobytes().translate(None, b"\x000123456789+-eE" + mark.encode()):
            raise Irregular
        text[text == ord(mark)] = ord(".")
        try:
            values: Array = text.view(f"S{_LONGEST_NUMBER}").ravel().astype(float)
        except ValueError:
            raise Irregular from None
        return np.where(np.isfinite(values), values, np.nan)

    def parts(self, pattern: Pattern) -> list[Array]:
        """The numbers in cells that are all spelt as `pattern`. They are put together by
        arithmetic, as NumPy's cast of text to a time crashes on an impossible date."""
        at, offset = self.starts, 0
        sound = np.ones(len(at), dtype=bool)
        parts: list[Array] = []
        for piece in pattern:
            if isinstance(piece, bytes):
                sound &= self.data[offset:].take(at) == piece[0]
                offset += 1
                continue
            number = np.zeros(len(at), np.int16)
            for _ in range(piece or 1):
                digit = self.data[offset:].take(at) - _ZERO
                sound &= digit <= 9
                number, offset = number * 10 + digit, offset + 1
            if not piece:
                digit = self.data[offset:].take(at) - _ZERO
                number, at = np.where(digit <= 9, number * 10 + digit, number), at + (digit <= 9)
            parts.append(number)
        if not (sound & (at + offset == self.ends)).all():
            raise Irregular
        return parts


def time_pattern(cells: list[bytes]) -> Pattern | None:
    """The spelling that all these cells share, if it could be that of a time or its part."""
    split = [re.findall(rb"\d+|\D", cell) for cell in cells]
    if len(set(map(len, split))) > 1 or not 0 < len(cells[0]) < 40:
        return None
    pattern: Pattern = []
    for pieces in zip(*split, strict=True):
        lengths = set(map(len, pieces))
        if not all(map(bytes.isdigit, pieces)):
            if len(set(pieces)) > 1:
                return None
            pattern.append(pieces[0])
        elif lengths <= {1, 2}:
            pattern.append(2 if lengths == {2} else 0)
        elif len(lengths) > 1:
            return None
        else:
            (length,) = lengths
            pattern += _COMPACT.get(length) or ([length] if length < 5 else [1] * length)
    return pattern


class Block:
    """Whole lines, each with `width` cells. A `delimiter` of " " is any run of spaces or tabs."""

    def __init__(self, text: str, delimiter: str, width: int) -> None:
        self._data = data = np.frombuffer(text.encode("utf-8", "replace") + _PADDING, np.uint8)
        newlines = data == _NEWLINE
        self.rows = int(np.count_nonzero(newlines))
        if spaced := delimiter == " ":
            edges = np.flatnonzero(np.diff(data > _SPACE, prepend=False))
            starts, ends = edges[0::2], edges[1::2]
        else:
            ends = np.flatnonzero(newlines | (data == ord(delimiter)))
        if len(ends) != self.rows * width:
            raise Irregular
        self._ends = np.ascontiguousarray(ends.reshape(-1, width).T, np.int32)
        self._starts = starts.reshape(-1, width).T.astype(np.int32) if spaced else None
        self._breaks = np.flatnonzero(newlines) if spaced else self._ends[-1]
        if self._starts is None:
            in_line = newlines[self._breaks].all()
        else:
            in_line = (self._starts[0, 1:] > self._breaks[:-1]).all()
        if not (in_line and (self._ends[-1] <= self._breaks).all()):
            raise Irregular

    def line(self, row: int) -> str:
        start = self._breaks[row - 1] + 1 if row else 0
        return self._data[start : self._breaks[row] + 1].tobytes().decode()

    def column(self, index: int) -> CellSpans:
        data, ends = self._data, self._ends[index].astype(np.intp)
        if self._starts is not None:
            starts = self._starts[index].astype(np.intp)
        else:
            before = self._ends[index - 1] if index else np.append(-1, self._breaks[:-1])
            starts = before.astype(np.intp) + 1
        for edge, inward, outside in ((starts, 1, 0), (ends, -1, -1)):
            for _ in range(len(_PADDING)):
                byte = data.take(edge + outside)
                trimmed = (byte == _SPACE) | (byte == _QUOTE)
                if not (trimmed.any() and (trimmed := trimmed & (starts < ends)).any()):
                    break
                edge += inward * trimmed
        return CellSpans(data, starts, ends)
