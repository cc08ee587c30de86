"""The options of `flow-duration`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hydrofreq.core import shared_options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, Settings, option_field, real, rising, switch

USUAL_PERCENTAGES = (1.0, 5.0, 10.0, 20.0, 30.0, 50.0, 70.0, 80.0, 90.0, 95.0, 99.0)


def _percentage(value: Any) -> float:
    given = real(value.strip().upper().strip("Q%") if isinstance(value, str) else value)
    if not 0 < given < 100:
        raise ValueError(say("give a percentage between 0 and 100, such as 95 for Q95"))
    return given


@dataclass(frozen=True)
class FlowDurationSettings(Settings):
    exceeded: tuple[float, ...] = option_field(
        Option(
            "--exceeded",
            "Percentages of the time: 95 gives Q95, the flow equalled or exceeded 95% of the time.",
            _percentage,
            USUAL_PERCENTAGES,
            "PERCENT,...",
            commas=True,
            common=True,
            check=rising,
        )
    )
    monthly: bool = option_field(
        Option("--monthly", "Also give the curve of each calendar month.", switch, common=True)
    )
    level: float = option_field(shared_options.LEVEL)
    seed: int = option_field(shared_options.SEED)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.exceeded:
            raise OptionError(say("no percentage is given; try [[--exceeded 5,50,95]]"))

    @property
    def headline(self) -> int:
        """The position of Q95, or of the percentage nearest to it."""
        return min(range(len(self.exceeded)), key=lambda i: abs(self.exceeded[i] - 95))
