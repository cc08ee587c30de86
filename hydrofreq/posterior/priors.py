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
        spread = 8 * self.scale**2
        return -4.5 * np.log(spread + np.square(t3 - self.mean))


# The centre and the true spread of real rivers, from benchmarks/average_prior.py.
RIVERS = ShapePrior(0.24, 0.10)
FOR_ESTIMATES = RiverPrior(RIVERS.mean, 0.11)
# The prior that gives the best estimates would put the upper limit too low on heavy tails.
FOR_LIMITS = RiverPrior(RIVERS.mean, 0.24)


def normal_logpdf(prior: ShapePrior | FloodPrior, value: Array) -> Array:
    """Up to a constant."""
    return -0.5 * np.square((value - prior.mean) / prior.sd)
