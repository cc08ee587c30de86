"""Limits far above real use, so that a wrong file is refused before it fills the memory."""

from __future__ import annotations

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say

LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 500_000_000,
    "rows": 10_000_000,
    "columns": 100_000,
    "cells": 60_000_000,
    "files": 20_000,
}


def check_limit(path: str, what: str, count: int) -> None:
    if count <= LIMITS[what]:
        return
    most = LIMITS[what]
    amounts = {
        "bytes": say("{most:,} bytes", most=most),
        "bytes when unpacked": say("{most:,} bytes when unpacked", most=most),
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
