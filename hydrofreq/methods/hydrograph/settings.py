"""The options of `hydrograph`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from hydrofreq.core import defaults, shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, option_field, options_of, whole
from hydrofreq.core.rows import Row, row_of
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.fitting.options import DIST, METHOD, SELECT, SHAPE_PRIOR
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.posterior.priors import ShapePrior


@dataclass(frozen=True)
class HydrographSettings:
    length: Duration = option_field(
        Option(
            "--length",
            "How long the hydrograph is, such as 10d or 48h.",
            Duration.parse,
            Duration(10 * DAY),
            "LENGTH",
            common=True,
        )
    )
    pattern: int | None = option_field(
        Option(
            "--pattern",
            "Take the shape of this year's largest flood, in place of alternating blocks.",
            whole,
            metavar="YEAR",
            common=True,
        )
    )
    durations: tuple[Duration, ...] = option_field(
        Option(
            "--duration",
            "Durations whose volumes it must hold, besides its length.  [default: 1d,3d,10d]",
            Duration.parse,
            metavar="LENGTH,...",
            commas=True,
        )
    )
    step: Duration | None = option_field(
        Option(
            "--step",
            "Time between its flows, such as 1h.  [default: that of the record]",
            Duration.parse,
            metavar="LENGTH",
        )
    )
    distributions: tuple[str, ...] = option_field(DIST)
    methods: tuple[str, ...] = option_field(METHOD)
    select: str | None = option_field(SELECT)
    return_periods: tuple[float, ...] = option_field(
        shared_options.RETURN_PERIODS, default=(float(defaults.HEADLINE_PERIOD),)
    )
    level: float = option_field(shared_options.LEVEL)
    interval: str = option_field(shared_options.INTERVAL)
    seed: int = option_field(shared_options.SEED)
    shape_prior: ShapePrior | None = option_field(SHAPE_PRIOR)
    factor: float | None = option_field(FACTOR, common=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", self.fitting.return_periods)
        if (longest := max(self.durations, default=self.length)) > self.length:
            raise OptionError(
                say(
                    "the duration {duration} is longer than the hydrograph; give "
                    "[[--length {duration}]], or leave that duration out",
                    duration=longest,
                )
            )

    @property
    def _of_fits(self) -> list[str]:
        return [name for name in options_of(FitSettings) if name in options_of(HydrographSettings)]

    @cached_property
    def fitting(self) -> FitSettings:
        return FitSettings(**{name: getattr(self, name) for name in self._of_fits})

    def to_dict(self) -> Row:
        fitting = self.fitting.to_dict()
        own = row_of(self, "length", "pattern", "durations", "step")
        return own | {name: fitting[name] for name in self._of_fits}
