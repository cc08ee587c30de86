"""What the user asked of a Bulletin 17C analysis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.options import check_choice, check_level, check_periods
from hydrofreq.core.record import PerceptionPeriod
from hydrofreq.methods.b17c.model.procedure import RegionalSkew
from hydrofreq.methods.b17c.model.skew import WEIGHTINGS

SKEW_OPTIONS = ("station", "weighted", "regional")
LOW_OUTLIER_TESTS = ("mgbt", "none")
_WIDEST_SKEW, _WIDEST_MSE = 3, 100


@dataclass(frozen=True)
class B17CSettings:
    """The options of `b17c`. None leaves a choice to the .psf, or else to its default.

    `plotting_position` is a name, or the constant a of (i − a)/(n + 1 − 2a).
    """

    skew: str | None = None
    regional_skew: float | None = None
    regional_skew_mse: float | None = None
    weighting: str | None = None
    low_outliers: str | None = None
    low_outlier_threshold: float | None = None
    thresholds: tuple[PerceptionPeriod, ...] = ()
    keep_regulated: bool = False
    return_periods: tuple[float, ...] = defaults.RETURN_PERIODS
    level: float | None = None
    plotting_position: str | float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", check_periods(self.return_periods))
        check_level(self.confidence)
        check_choice("skew option", self.skew or "station", SKEW_OPTIONS)
        check_choice("weighting", self.weighting or "hwn", WEIGHTINGS)
        if self.low_outliers != "gbt":  # Bulletin 17B's test, which an old .psf may ask for
            check_choice("low-outlier test", self.low_outliers or "mgbt", LOW_OUTLIER_TESTS)
        if isinstance(self.plotting_position, str):
            check_choice("plotting position", self.plotting_position, defaults.PLOTTING_POSITIONS)
        _check_range("plotting position", self.position_constant, 0, 0.5)
        _check_range("regional skew", self.regional_skew, -_WIDEST_SKEW, _WIDEST_SKEW)
        _check_range("regional skew's mean square error", self.regional_skew_mse, 0, _WIDEST_MSE)
        if (fixed := self.low_outlier_threshold) is not None:
            if not 0 <= fixed < math.inf:
                raise OptionError(f"low-outlier threshold {fixed:g} is not a flow; give 0 or more")
            if self.low_outliers:
                raise OptionError(
                    "--low-outlier-threshold takes the place of --low-outliers; give one of them"
                )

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
                f"a {self.skew or 'weighted'} skew needs the regional skew; give --regional-skew, "
                "or use --skew station"
            )
        if self.skew == "regional" or mse == 0:
            return RegionalSkew(skew, mse or 0.0, None)
        if mse is None:
            raise OptionError(
                "a weighted skew needs --regional-skew-mse, the square of the regional skew's "
                "standard error; or use --skew regional"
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
        asks_for_weighting = self.regional_skew is not None or self.weighting
        if asks_for_weighting and taken.get("skew") == "station":
            del taken["skew"]
        if self.regional_skew is None and "regional_skew" not in taken:
            taken.pop("regional_skew_mse", None)
            taken.pop("weighting", None)
        return replace(self, **taken)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def _check_range(what: str, value: float | None, least: float, most: float) -> None:
    if value is not None and not least <= value <= most:
        raise OptionError(f"{what} {value:g} is out of range; give {least:g} to {most:g}")
