"""Tests of a record."""

from __future__ import annotations

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data
from hydrofreq.methods.screening.model import Screening, screen
from hydrofreq.readers.memory import as_record


def check(data: Data, years: ArrayLike | None = None) -> Screening:
    """Test a record for trend, breaks, dependence and outliers."""
    return screen(as_record(data, years))
