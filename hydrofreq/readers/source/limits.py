"""Limits far above real use, so that a wrong file is refused before it fills the memory."""

from __future__ import annotations

from hydrofreq.core.errors import InputError

LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 500_000_000,
    "rows": 10_000_000,
    "columns": 100_000,
    "cells": 60_000_000,
}


def check_limit(path: str, what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise InputError(
            f"{path} is too large: it has more than {LIMITS[what]:,} {what}. "
            "Split it, or keep only the stations and columns that you need."
        )
