"""What the user asked of a comparison."""

from dataclasses import dataclass
from typing import Any

from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, Settings, option_field, real


def _share(given: Any) -> float:
    """5% or 0.05. A bare 5 could be meant either way, and is refused."""
    in_percent = isinstance(given, str) and given.strip().endswith("%")
    share = real(given.strip()[:-1]) / 100 if in_percent else real(given)
    if not 0 <= share < (float("inf") if in_percent else 1):
        raise ValueError(say("give a share of the old value, such as 5% or 0.05"))
    return share


@dataclass(frozen=True)
class CompareSettings(Settings):
    tolerance: float = option_field(
        Option(
            "--tolerance",
            "How far a design value may move, as a share of the old one, such as 5% or 0.05.",
            _share,
            0.05,
            "SHARE",
            common=True,
        )
    )
