"""What the user asked of an analysis of peaks over a threshold, checked once."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.options import check_choice
from hydrofreq.methods.single.settings import FitSettings

EXCESS_TITLES = {"exponential": "exponential", "gpa": "generalised Pareto"}
USUAL_RATE = 3.0


@dataclass(frozen=True)
class PotSettings:
    """The options of `pot`. With neither `threshold` nor `rate`, the rate is 3 peaks a year."""

    threshold: float | None = None
    rate: float | None = None
    separation: float = 7.0
    trough: float = 0.75
    distributions: tuple[str, ...] = ()
    return_periods: tuple[float, ...] = defaults.RETURN_PERIODS
    level: float = defaults.LEVEL
    seed: int = defaults.SEED

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", self.annual.return_periods)
        for name in self.distributions:
            check_choice("distribution of excesses", name, EXCESS_TITLES)
        if self.threshold is None and self.rate is None:
            object.__setattr__(self, "rate", USUAL_RATE)
        if self.threshold is not None and self.rate is not None:
            raise OptionError("--above and --rate both set the threshold; leave out one of them")
        if self.threshold is not None and not math.isfinite(self.threshold):
            raise OptionError(f"threshold {self.threshold} is not a flow; give a finite number")
        if self.rate is not None and not 0 < self.rate <= 100:
            raise OptionError(
                f"rate {self.rate:g} is out of range; give peaks a year, above 0 and at most 100 "
                "(1 to 5 is usual)"
            )
        if not 0 <= self.separation <= 366:
            raise OptionError(
                f"separation {self.separation:g} is out of range; give days, from 0 to 366"
            )
        if not 0 < self.trough <= 1:
            raise OptionError(
                f"trough {self.trough:g} is out of range; give a share above 0 and at most 1 "
                "(75% is 0.75)"
            )

    @property
    def candidates(self) -> list[str]:
        return [name for name in EXCESS_TITLES if name in (self.distributions or EXCESS_TITLES)]

    @property
    def annual(self) -> FitSettings:
        """How the annual maxima are analysed for comparison: as `fit` does by default."""
        return FitSettings(return_periods=self.return_periods, level=self.level, seed=self.seed)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
