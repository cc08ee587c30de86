"""What is believed of a curve before its record is seen."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array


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


@dataclass(frozen=True)
class Priors:
    """What a user adds. `wet_share` of the years are not zero, and are what the curve describes."""

    shape: ShapePrior | None = None
    floods: tuple[FloodPrior, ...] = ()
    wet_share: float = 1.0

    def aep_of(self, prior: FloodPrior) -> float:
        return 1 / (prior.return_period * self.wet_share)


@dataclass(frozen=True)
class RiverPrior:
    """A Student prior, of 8 degrees of freedom, on the L-skewness of annual maxima."""

    mean: float
    scale: float

    def logpdf(self, t3: Array) -> Array:
        """Up to a constant."""
        return -4.5 * np.log1p(np.square((t3 - self.mean) / self.scale) / 8)


# benchmarks/average_prior.py derives these.
RIVERS = ShapePrior(0.22, 0.10)
FOR_ESTIMATES = RiverPrior(0.22, 0.13)
FOR_LIMITS = RiverPrior(0.22, 0.25)
FAMILY_ODDS = {"gev": 1.0, "glo": 1.0, "ln3": 1.0}


def normal_logpdf(prior: ShapePrior | FloodPrior, value: Array) -> Array:
    """Up to a constant."""
    return -0.5 * np.square((value - prior.mean) / prior.sd)
