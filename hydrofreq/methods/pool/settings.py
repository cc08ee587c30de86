"""What the user asked of a pooled analysis."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core import options
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, check_level, check_periods, option_field, real, whole
from hydrofreq.distributions.registry import family_named
from hydrofreq.methods.pool.model.growth import DISTRIBUTIONS

_FEWEST_SIMULATIONS, _MOST_SIMULATIONS = 100, 20_000


@dataclass(frozen=True)
class PoolSettings:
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
    return_periods: tuple[float, ...] = option_field(options.RETURN_PERIODS)
    level: float = option_field(options.LEVEL)
    index_flood: float | None = option_field(
        Option(
            "--index-flood",
            "Give the floods of an ungauged site whose mean annual flood is Q.",
            real,
            metavar="Q",
            common=True,
        )
    )
    simulations: int = option_field(
        Option(
            "--simulations",
            "Regions to simulate, for the tests and for the limits.",
            whole,
            2000,
            "N",
        )
    )
    seed: int = option_field(options.SEED)
    flows: tuple[float, ...] = option_field(
        options.FLOWS, help="Give the return period of these flows at each site."
    )
    life: int | None = option_field(options.LIFE)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", check_periods(self.return_periods))
        check_level(self.level)
        if self.index_flood is not None and not 0 < self.index_flood < 1e100:
            raise OptionError(
                say(
                    "index flood {value:g} is out of range; give the mean of the site's annual "
                    "maxima, a number above 0",
                    value=self.index_flood,
                )
            )
        if not _FEWEST_SIMULATIONS <= self.simulations <= _MOST_SIMULATIONS:
            raise OptionError(
                say(
                    "{count} simulations is out of range; give {least} to {most}",
                    count=self.simulations,
                    least=_FEWEST_SIMULATIONS,
                    most=_MOST_SIMULATIONS,
                )
            )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
