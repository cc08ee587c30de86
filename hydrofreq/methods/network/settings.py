"""What the user asked of a network."""

from __future__ import annotations

from dataclasses import dataclass

from hydrofreq.core import shared_options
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

    return_periods: tuple[float, ...] = option_field(shared_options.RETURN_PERIODS)
    level: float = option_field(shared_options.LEVEL)
    validate: bool = option_field(
        Option(
            "--validate",
            "Also hide gauges in turn, and cut long records short, to show how well it does here.",
            switch,
            common=True,
        )
    )
    flows: tuple[float, ...] = option_field(shared_options.FLOWS)
    life: int | None = option_field(shared_options.LIFE)
    factor: float | None = option_field(FACTOR)
    seed: int = option_field(shared_options.SEED)

    @property
    def headline_period(self) -> float:
        return self.return_periods[headline(self.return_periods)]
