"""What is believed of a curve before its record is seen."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class ShapePrior:
    """A normal prior on a curve's shape, skew or L-skewness."""

    mean: float
    sd: float


@dataclass(frozen=True)
class FloodPrior:
    """A normal prior on the flood of one return period."""

    return_period: float
    mean: float
    sd: float
