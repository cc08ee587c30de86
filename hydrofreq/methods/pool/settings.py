"""What the user asked of a pooled analysis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hydrofreq.core import shared_options
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    Settings,
    between,
    option_field,
    real,
)
from hydrofreq.distributions.registry import family_named
from hydrofreq.methods.pool.model.growth import DISTRIBUTIONS


def _index_flood(value: Any) -> float:
    if not 0 < (mean := real(value)) < 1e100:
        raise ValueError(say("give the mean of the site's annual maxima, a number above 0"))
    return mean


@dataclass(frozen=True)
class PoolSettings(Settings):
    """The options of `pool`. With no `distribution`, the Z statistic chooses."""

    distribution: str | None = option_field(
        Option(
            "--dist",
            f"Growth curve: one of {', '.join(DISTRIBUTIONS)}.  [default: the smallest |Z|]",
            lambda name: family_named(str(name)).name,
            metavar="NAME",
            common=True,
            choices=DISTRIBUTIONS,
        )
    )
    return_periods: tuple[float, ...] = option_field(shared_options.RETURN_PERIODS)
    level: float = option_field(shared_options.LEVEL)
    index_flood: float | None = option_field(
        Option(
            "--index-flood",
            "Give the floods of an ungauged site whose mean annual flood is Q.",
            _index_flood,
            metavar="Q",
            common=True,
        )
    )
    simulations: int = option_field(
        Option(
            "--simulations",
            "Regions to simulate, for the tests and for the limits.",
            between(100, 20_000),
            2000,
            "N",
        )
    )
    seed: int = option_field(shared_options.SEED)
    flows: tuple[float, ...] = option_field(
        shared_options.FLOWS, help="Give the return period of these flows at each site."
    )
    life: int | None = option_field(shared_options.LIFE)
    factor: float | None = option_field(FACTOR)
