"""Limits far above real use, so that a wrong file is refused before it fills the memory."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say

LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 500_000_000,
    "bytes in a line": 20_000_000,
    "rows": 10_000_000,
    "columns": 100_000,
    "cells": 60_000_000,
    "files": 20_000,
}
_PIECE = 1 << 22


def check_limit(path: str, what: str, count: int) -> None:
    if count <= LIMITS[what]:
        return
    most = LIMITS[what]
    amounts = {
        "bytes": say("{most:,} bytes", most=most),
        "bytes when unpacked": say("{most:,} bytes when unpacked", most=most),
        "bytes in a line": say("{most:,} bytes in one line", most=most),
        "rows": say("{most:,} rows", most=most),
        "columns": say("{most:,} columns", most=most),
        "cells": say("{most:,} cells", most=most),
        "files": say("{most:,} files", most=most),
    }
    raise InputError(
        say(
            "{path} is too large: it has more than {amount}. Split it, or keep only the stations "
            "and columns that you need.",
            path=path,
            amount=amounts[what],
        )
    )


def read_within_limits(stream: Any, path: str, what: str, already: int = 0) -> bytes:
    """A stream's bytes, which with those `already` read are held to the limit `what`.

    They are read in pieces, as a stated size may be untrue, and a table's rows, cells and lines are
    measured as they come.
    """
    content = io.BytesIO()
    rows = cells = line_start = 0
    piece = stream.read(_PIECE)
    # Binary formats have no lines, and JSON may be all on one.
    is_table = b"\x00" not in piece[:4096] and not piece[:100].lstrip().startswith((b"{", b"["))
    while piece:
        start = content.tell()
        check_limit(path, what, already + start + len(piece))
        if is_table:
            rows += _most_of(b"\n\r", piece)
            check_limit(path, "rows", rows)
            separators = _most_of(b",;\t|", piece)
            cells += separators
            check_limit(path, "cells", cells)
            if (last_end := max(piece.rfind(b"\n"), piece.rfind(b"\r"))) >= 0:
                line_start = start + last_end
            else:
                check_limit(path, "columns", separators)
                check_limit(path, "bytes in a line", start + len(piece) - line_start)
        content.write(piece)
        piece = stream.read(_PIECE)
    return content.getvalue()


def _most_of(marks: bytes, piece: bytes) -> int:
    letters = np.frombuffer(piece, np.uint8)
    return max(int(np.count_nonzero(letters == mark)) for mark in marks)


@contextmanager
def memory_explained(path: str) -> Iterator[None]:
    """A file inside the limits may still be too much for a small machine."""
    try:
        yield
    except MemoryError:
        raise InputError(
            say(
                "{path} is too large for the memory that is free. Split it, or keep only the "
                "stations and columns that you need.",
                path=path,
            )
        ) from None
