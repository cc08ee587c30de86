"""What a user can ask of a trend analysis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    Settings,
    between,
    chance,
    changed_among,
    finite_real,
    option_field,
    refuse,
    refuse_without_limits,
    switch,
    whole,
    word,
)
from hydrofreq.core.shared_options import (
    ALL_LIMITS,
    FLOWS,
    INTERVAL,
    LEVEL,
    LIFE,
    MINIMA,
    RETURN_PERIODS,
)
from hydrofreq.distributions.registry import family_named
from hydrofreq.methods.trend.model.curves import FORMS, SHAPE_RANGES


def _family(name: Any) -> str:
    return "all" if word(name) == "all" else family_named(str(name)).name


@dataclass(frozen=True)
class TrendSettings(Settings):
    """`covariate` and `covariate_file` say where a covariate is read; without one, x is time."""

    covariate: str | None = option_field(
        Option(
            "--covariate",
            "Let the floods change with this column, and not with the year.",
            metavar="COLUMN",
            common=True,
        )
    )
    covariate_file: str | None = option_field(
        Option(
            "--covariate-file",
            "Take the covariate from this file, matched by year.",
            metavar="FILE",
            common=True,
        )
    )
    at: float | None = option_field(
        Option(
            "--at",
            "The year, or the covariate's value, of the design floods. Unless given, the last "
            "observed.",
            finite_real,
            metavar="X",
            common=True,
        )
    )
    versus: float | None = option_field(
        Option(
            "--versus",
            "Say how much likelier a flood is at [[--at]] than at this year or value. With a "
            "covariate, the first observed unless given.",
            finite_real,
            metavar="X",
        )
    )
    distributions: tuple[str, ...] = option_field(
        Option(
            "--dist",
            "Fit only these of gumbel, gev and glo; repeatable.",
            _family,
            metavar="NAME",
            choices=(*SHAPE_RANGES, "all"),
            commas=True,
        )
    )
    model: str = option_field(
        Option(
            "--model",
            "The form of the answer: stationary, location, location-scale, proportional, or auto "
            "for stationary unless change is clear.",
            default="auto",
            metavar="FORM",
            choices=("auto", *FORMS),
        )
    )
    return_periods: tuple[float, ...] = option_field(RETURN_PERIODS)
    level: float = option_field(LEVEL)
    interval: str = option_field(
        INTERVAL,
        help="Kind of limits: auto, which allows for the choice of form and distribution; "
        "profile, the plain profile likelihood of one fit; or none.",
        choices=("auto", "profile", "none"),
    )
    all_limits: bool = option_field(ALL_LIMITS)
    flows: tuple[float, ...] = option_field(FLOWS)
    life: int | None = option_field(
        LIFE,
        parse=between(1, 1000),
        help="Give the design life level, and the risk of each [[--flow]], over these years.",
    )
    life_start: int | None = option_field(
        Option(
            "--life-start",
            "First year of the design life. Unless given, the year after the record.",
            whole,
            metavar="YEAR",
        )
    )
    risks: tuple[float, ...] = option_field(
        Option(
            "--risk",
            "Chance that the design life level is passed within the life.",
            chance,
            (0.1,),
            "CHANCE,...",
            commas=True,
        )
    )
    extrapolate: bool = option_field(
        Option(
            "--extrapolate",
            "Carry a trend in time on through the design life. Otherwise it stops where the "
            "record does.",
            switch,
        )
    )
    minima: bool = option_field(MINIMA)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.life is None:
            of_life = changed_among(self, ("--life-start", "--risk", "--extrapolate"))
            refuse(of_life, say("no [[--life]] is given"))
        if self.covariate or self.covariate_file:
            why = say("the covariate's own future values are used")
            refuse(changed_among(self, ("--extrapolate",)), why)
        refuse_without_limits(self, "--level", "--all-limits")

    @property
    def kinds(self) -> list[tuple[str, str]]:
        """Each (distribution, form) to fit."""
        asked = self.distributions
        names = [name for name in SHAPE_RANGES if name in asked or "all" in asked or not asked]
        return [(name, form) for name in names for form in FORMS]
