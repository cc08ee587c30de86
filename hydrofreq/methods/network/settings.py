"""What the user asked of a network."""

from __future__ import annotations

from dataclasses import dataclass

from hydrofreq.core import options
from hydrofreq.core.floods import FACTOR, headline
from hydrofreq.core.options import (
    Option,
    Settings,
    option_field,
    switch,
)


@dataclass(frozen=True)
class NetworkSettings(Settings):
    """The options of `network`."""

    return_periods: tuple[float, ...] = option_field(options.RETURN_PERIODS)
    level: float = option_field(options.LEVEL)
    validate: bool = option_field(
        Option(
            "--validate",
            "Also hide gauges in turn, and cut long records short, to show how well it does here.",
            switch,
            common=True,
        )
    )
    flows: tuple[float, ...] = option_field(options.FLOWS)
    life: int | None = option_field(options.LIFE)
    factor: float | None = option_field(FACTOR)
    seed: int = option_field(options.SEED)

    @property
    def headline_period(self) -> float:
        return self.return_periods[headline(self.return_periods)]
