"""Flood-frequency analysis: design floods with confidence limits.

The names in `__all__` are the public API. They load on first use, so the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

__all__ = [
    "Analysis",
    "DesignFlood",
    "FailedStation",
    "Fit",
    "HydrofreqError",
    "InputError",
    "OptionError",
    "Record",
    "check",
    "count_distribution",
    "distribution",
    "fit",
    "fit_b17c",
    "fit_counts",
    "fit_pair",
    "fit_pot",
    "fit_region",
    "pool",
    "read",
    "read_all",
    "simulate",
]

if TYPE_CHECKING:
    from hydrofreq.api import (
        check,
        distribution,
        fit,
        fit_b17c,
        fit_counts,
        fit_pair,
        fit_pot,
        fit_region,
        pool,
        read,
        read_all,
        simulate,
    )
    from hydrofreq.core.errors import HydrofreqError, InputError, OptionError
    from hydrofreq.core.floods import DesignFlood
    from hydrofreq.core.record import FailedStation, Record
    from hydrofreq.methods.counts.model import count_distribution
    from hydrofreq.methods.single.result import Analysis, Fit


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hydrofreq' has no attribute {name!r}")
    return getattr(import_module("hydrofreq.api"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
