"""What the user asked of an analysis of peaks over a threshold, checked once."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR, headline
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, Settings, finite_real, option_field, real
from hydrofreq.core.shared_options import FLOWS, LEVEL, LIFE, SEED
from hydrofreq.fitting.partial_duration.frequent import (
    PERIODS_WITH_FREQUENT,
    is_frequent,
)
from hydrofreq.fitting.partial_duration.peaks import SEPARATION, TROUGH
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals.limits import LimitRequest

EXCESS_TITLES = {"exponential": say("exponential"), "gpa": say("generalised Pareto")}
USUAL_RATE = 3.0


def _level_of_threshold(given: Any) -> float:
    if isinstance(given, str) and ":" in given:
        raise ValueError(say("peaks take no historical period; give one value, such as 150"))
    return finite_real(given)


ABOVE = Option(
    "--above",
    "Use the peaks above this value, in place of [[--rate]].",
    _level_of_threshold,
    metavar="Q",
    aliases=("--threshold",),
    common=True,
)
RATE = Option(
    "--rate",
    f"Set the threshold to give N peaks a year.  [default: {USUAL_RATE:g}]",
    real,
    metavar="N",
    common=True,
)


@dataclass(frozen=True)
class PotSettings(Settings):
    """The options of `pot`.

    With neither `threshold` nor `rate`, the rate is 3 peaks a year and `unset` is true: a file of
    peaks then keeps its own threshold.
    """

    threshold: float | None = option_field(ABOVE)
    rate: float | None = option_field(RATE)
    separation: float = option_field(SEPARATION)
    trough: float = option_field(TROUGH)
    distributions: tuple[str, ...] = option_field(
        Option(
            "--dist",
            "Distribution of the excesses: exponential or gpa.  [default: the lower AICc]",
            metavar="NAME",
            choices=EXCESS_TITLES,
            commas=True,
        )
    )
    return_periods: tuple[float, ...] = option_field(PERIODS_WITH_FREQUENT)
    level: float = option_field(LEVEL)
    seed: int = option_field(SEED)
    flows: tuple[float, ...] = option_field(FLOWS)
    life: int | None = option_field(LIFE)
    unset: bool = field(default=False, repr=False, compare=False)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.threshold is None and self.rate is None:
            object.__setattr__(self, "rate", USUAL_RATE)
            object.__setattr__(self, "unset", True)
        if self.threshold is not None and self.rate is not None:
            raise OptionError(
                say("[[--above]] and [[--rate]] both set the threshold; leave out one of them")
            )
        if self.rate is not None and not 0 < self.rate <= 100:
            raise OptionError(
                say(
                    "rate {rate:g} is out of range; give peaks a year, above 0 and at most 100 "
                    "(1 to 5 is usual)",
                    rate=self.rate,
                )
            )

    @property
    def candidates(self) -> list[str]:
        return [name for name in EXCESS_TITLES if name in (self.distributions or EXCESS_TITLES)]

    @property
    def request(self) -> LimitRequest:
        return LimitRequest("auto", self.level, self.seed)

    @property
    def annual_periods(self) -> tuple[float, ...]:
        """The return periods that are 1 over an annual chance."""
        return tuple(period for period in self.return_periods if not is_frequent(period))

    @property
    def annual_headline(self) -> float:
        """The return period at which fits and thresholds are compared."""
        periods = self.annual_periods or (defaults.HEADLINE_PERIOD,)
        return periods[headline(periods)]

    @property
    def annual(self) -> FitSettings:
        """How the annual maxima are analysed for comparison: as `fit` does by default."""
        periods = self.annual_periods or (self.annual_headline,)
        return FitSettings(return_periods=periods, level=self.level, seed=self.seed)
