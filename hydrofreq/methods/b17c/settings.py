"""What the user asked of a Bulletin 17C analysis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    Settings,
    check_choice,
    given_flags,
    option_field,
    real,
    switch,
    word,
)
from hydrofreq.core.record import PerceptionPeriod, Record
from hydrofreq.core.shared_options import (
    FLOWS,
    LEVEL,
    LIFE,
    PLOTTING_POSITION,
    RETURN_PERIODS,
    THRESHOLDS,
)
from hydrofreq.methods.b17c.model.procedure import RegionalSkew
from hydrofreq.methods.b17c.model.skew import WEIGHTINGS

SKEW_OPTIONS = ("station", "weighted", "regional")
LOW_OUTLIER_TESTS = ("mgbt", "gbt", "none")
_WIDEST_SKEW, _WIDEST_MSE = 3, 100
_SKEW_FLAGS = {
    "regional_skew": "--regional-skew",
    "regional_skew_mse": "--regional-skew-mse",
    "weighting": "--weighting",
}


def _squared(value: Any) -> float:
    if not 0 <= (error := real(value)) <= _WIDEST_MSE**0.5:
        raise ValueError(say("give a standard error from 0 up, such as 0.35"))
    return error * error


def _name_or_constant(value: Any) -> str | float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return word(value)


@dataclass(frozen=True)
class B17CSettings(Settings):
    """The options of `b17c`. None leaves a choice to the .psf, or else to its default.

    `plotting_position` is a name, or the constant a of (i − a)/(n + 1 − 2a). `extend_from` is
    what the user gave until that is read, and then the long station's Record.
    """

    skew: str | None = option_field(
        Option(
            "--skew",
            "Skew to use: station, weighted or regional.  [default: weighted if there is a "
            "regional skew, else station]",
            metavar="KIND",
            choices=SKEW_OPTIONS,
        )
    )
    regional_skew: float | None = option_field(
        Option("--regional-skew", "Regional skew of log10 flow.", real, metavar="G", common=True)
    )
    regional_skew_mse: float | None = option_field(
        Option(
            "--regional-skew-mse",
            "The regional skew's mean square error.",
            real,
            metavar="MSE",
            other_form=Option(
                "--regional-skew-se",
                "The same as a standard error, the root of the MSE.",
                _squared,
                metavar="SE",
                common=True,
            ),
        )
    )
    weighting: str | None = option_field(
        Option(
            "--weighting",
            "How skews are weighted: hwn (PeakFQ 7.5 and 8), inv (PeakFQ up to 7.4.1) or erl "
            "(HEC-SSP 2.3).  [default: hwn]",
            metavar="NAME",
            choices=WEIGHTINGS,
        )
    )
    low_outliers: str | None = option_field(
        Option(
            "--low-outliers",
            "mgbt, the multiple Grubbs-Beck test; gbt, Bulletin 17B's single test; or none.  "
            "[default: mgbt]",
            metavar="TEST",
            choices=LOW_OUTLIER_TESTS,
        )
    )
    low_outlier_threshold: float | None = option_field(
        Option(
            "--low-outlier-threshold",
            "Take peaks below Q as low outliers, in place of the test.",
            real,
            metavar="Q",
        )
    )
    thresholds: tuple[PerceptionPeriod, ...] = option_field(THRESHOLDS)
    keep_regulated: bool = option_field(
        Option("--keep-regulated", "Use regulated and urban peaks (codes 6 and C).", switch)
    )
    return_periods: tuple[float, ...] = option_field(RETURN_PERIODS)
    level: float | None = option_field(
        LEVEL, default=None, help=f"{LEVEL.help}  [default: {defaults.LEVEL}]"
    )
    plotting_position: str | float | None = option_field(
        PLOTTING_POSITION,
        default=None,
        help=f"{PLOTTING_POSITION.help}  [default: weibull]",
        parse=_name_or_constant,
        choices=(),
        completions=defaults.PLOTTING_POSITIONS,
    )
    extend_from: Any = option_field(
        Option(
            "--extend-from",
            "Lengthen the record by MOVE.3 from a long one: a station of the file, or a file.",
            lambda given: given,
            metavar="LONG",
            common=True,
        )
    )
    flows: tuple[float, ...] = option_field(FLOWS)
    life: int | None = option_field(LIFE)
    factor: float | None = option_field(FACTOR)

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.plotting_position, str):
            names = defaults.PLOTTING_POSITIONS
            check_choice(say("plotting position"), self.plotting_position, names)
        _check_range(say("plotting position"), self.position_constant, 0, 0.5)
        _check_range(say("regional skew"), self.regional_skew, -_WIDEST_SKEW, _WIDEST_SKEW)
        mse = self.regional_skew_mse
        _check_range(say("regional skew's mean square error"), mse, 0, _WIDEST_MSE)
        if (fixed := self.low_outlier_threshold) is None:
            return
        if not 0 <= fixed < math.inf:
            raise OptionError(
                say("low-outlier threshold {flow:g} is not a flow; give 0 or more", flow=fixed)
            )
        if self.low_outliers:
            raise OptionError(
                say(
                    "[[--low-outlier-threshold]] takes the place of [[--low-outliers]]; give one "
                    "of them"
                )
            )

    @property
    def one_station_flags(self) -> list[str]:
        """The options given that hold a flow, and so can be true of only one river."""
        flows = {
            "--threshold": self.thresholds,
            "--flow": self.flows,
            "--low-outlier-threshold": self.low_outlier_threshold,
        }
        return given_flags(flows)

    @property
    def overridden(self) -> list[str]:
        """Flags that the choice of skew leaves unused, as when only --skew is varied."""
        if self.skew == "station":
            return [flag for name, flag in _SKEW_FLAGS.items() if getattr(self, name) is not None]
        alone = self.skew == "regional" or self.regional_skew_mse == 0
        return ["--weighting"] if self.weighting and alone else []

    @property
    def confidence(self) -> float:
        return defaults.LEVEL if self.level is None else self.level

    @property
    def position_constant(self) -> float:
        if isinstance(self.plotting_position, str):
            return defaults.PLOTTING_POSITIONS[self.plotting_position]
        return self.plotting_position or 0.0

    @property
    def low_outlier_test(self) -> str:
        if self.low_outlier_threshold is None:
            return self.low_outliers or "mgbt"
        return "fixed" if self.low_outlier_threshold else "none"

    def regional(self) -> RegionalSkew | None:
        """The regional skew and its use; None for the station's skew alone."""
        skew, mse = self.regional_skew, self.regional_skew_mse
        if self.skew == "station" or (self.skew, skew, mse, self.weighting) == (None,) * 4:
            return None
        if skew is None:
            raise OptionError(
                say(
                    "this choice of skew needs the regional skew; give [[--regional-skew]], "
                    "or use [[--skew station]]"
                )
            )
        if self.skew == "regional" or mse == 0:
            return RegionalSkew(skew, mse or 0.0, None)
        if mse is None:
            raise OptionError(
                say(
                    "a weighted skew needs the regional skew's error, as [[--regional-skew-se]] or "
                    "[[--regional-skew-mse]]; or use [[--skew regional]]"
                )
            )
        return RegionalSkew(skew, mse, self.weighting or "hwn")

    def over(self, choices: Mapping[str, Any]) -> B17CSettings:
        """These settings, with a .psf's choices wherever they are silent."""
        taken = {
            name: value
            for name, value in choices.items()
            if getattr(self, name) is None or getattr(self, name) is False
        }
        if self.low_outliers or self.low_outlier_threshold is not None:
            taken.pop("low_outliers", None)
            taken.pop("low_outlier_threshold", None)
        asks_for_region = any(getattr(self, name) is not None for name in _SKEW_FLAGS)
        if self.weighting or (asks_for_region and taken.get("skew") == "station"):
            taken.pop("skew", None)
        if self.regional_skew is None and "regional_skew" not in taken:
            taken.pop("regional_skew_mse", None)
            taken.pop("weighting", None)
        return replace(self, **taken)

    def to_dict(self) -> dict[str, Any]:
        long = self.extend_from
        name = long.station if isinstance(long, Record) else long and str(long)
        return asdict(replace(self, extend_from=name))


def _check_range(what: str, value: float | None, least: float, most: float) -> None:
    if value is not None and not least <= value <= most:
        raise OptionError(
            say(
                "{what} {value:g} is out of range; give {least:g} to {most:g}",
                what=what,
                value=value,
                least=least,
                most=most,
            )
        )
