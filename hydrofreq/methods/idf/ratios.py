"""Rain of durations that a gauge cannot see, as shares of the 24-hour depth.

Each method lends only its shape in duration. The growth with return period is the gauge's own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.windows import HOUR, MINUTE, Duration

HERSHFIELD = 1.13
"""The wettest 24 hours of a year over its wettest day between readings."""

USUAL_DURATIONS = [Duration(n * MINUTE) for n in (5, 10, 15, 30, 60, 120, 180, 360, 720)]
_CETESB_DAY_FACTOR = 1.14
_CETESB_MINUTES = (5, 10, 15, 20, 25, 30, 60, 120, 240, 360, 480, 600, 720, 1440)
_CETESB = (0.106, 0.168, 0.218, 0.252, 0.283, 0.311, 0.42, 0.52, 0.63, 0.72, 0.78, 0.82, 0.85, 1)
# Campos-Aranda's polynomials for Chen's chart: a₁, b and c in rising powers of the hour ratio.
_CHEN = (
    (-2.297536, 100.0389, -432.5438, 1256.228, -1028.902),
    (-9.845761, 96.94864, -341.4349, 757.9172, -598.7461),
    (-0.06498345, 5.069294, -16.08111, 29.0960, -20.06288),
)
# Beyond these, a method's depth falls with duration or its chart ends.
_HOUR_RATIOS = {"bell": (0.08, 0.75), "chen": (0.1, 0.6), "temez": (0.1, 0.6)}
TITLES = {
    "bell": say("Bell's ratios"),
    "chen": say("Chen's ratios"),
    "cetesb": say("the CETESB ratios"),
    "temez": say("Témez's ratios"),
    "one-third": say("the one-third rule"),
}

Shape = Callable[[Array], Array]
"""Depth against hours, in any unit."""


def bell(hours: Array) -> Array:
    """Over the 1-hour depth, from 5 to 120 minutes (Bell, 1969)."""
    return 0.54 * (60 * hours) ** 0.25 - 0.5


def chen(hours: Array, hour_ratio: float) -> Array:
    """Over the 1-hour depth (Chen, 1983)."""
    a, b, c = (np.polynomial.polynomial.polyval(hour_ratio, terms) for terms in _CHEN)
    return a * hours / (60 * hours + b) ** c


def temez(hours: Array, torrentiality: float) -> Array:
    """Over the depth of a day between readings, given I₁/Id (Spain's instruction 5.2-IC)."""
    return hours / 24 * torrentiality ** _temez_exponent(hours)


def _temez_exponent(hours: Array | float) -> Array:
    return (28**0.1 - np.power(hours, 0.1)) / (28**0.1 - 1)


def temez_hour_ratio(torrentiality: float) -> float:
    return float(torrentiality ** (1 - _temez_exponent(24.0)) / 24)


def one_third(hours: Array) -> Array:
    """Over the 24-hour depth: the rule of the India Meteorological Department."""
    return np.cbrt(hours / 24)


def log_log(hours: Array, known: Sequence[float], depths: Sequence[float]) -> Array:
    return np.exp(np.interp(np.log(hours), np.log(known), np.log(depths)))


def _bell_to_a_day(hours: Array, hour_ratio: float) -> Array:
    """A straight log-log line carries Bell's ratios on from 2 hours, where they end."""
    one, two = bell(np.array([1.0, 2.0])).tolist()
    return np.where(hours <= 2, bell(hours), log_log(hours, [2, 24], [two, one / hour_ratio]))


@dataclass(frozen=True, eq=False)
class Ratios:
    """A method's `shape`, from the duration `shortest` to 24 hours.

    `day_factor` turns the maxima of a gauge that is read daily into 24-hour ones.
    """

    title: str
    shape: Shape
    hour_ratio: float | None = None
    day_factor: float = HERSHFIELD
    shortest: Duration = USUAL_DURATIONS[0]

    def shares(self, hours: Array) -> Array:
        """Of the 24-hour depth. Under the shortest duration, the intensity is constant.

        A given hour ratio is met exactly, which the published formulas miss by up to 30%. The shape
        is kept below an hour, and stretched in logarithms above.
        """
        within = np.maximum(hours, self.shortest.seconds / HOUR)
        day = self.shape(np.array([24.0]))
        shares, own = self.shape(within) / day, self.shape(np.ones(1)) / day
        if (ratio := self.hour_ratio) is not None:
            stretched = shares ** (np.log(ratio) / np.log(own))
            shares = np.where(within < 1, shares * ratio / own, stretched)
        return shares * hours / within


def named_ratios(name: str, hour_ratio: float | None, hourly: bool = False) -> Ratios:
    """`hourly` says that the 1-hour depth is known, which is all that Bell's ratios need."""
    title = TITLES[name]
    if name == "bell" and hourly:
        return Ratios(title, bell)
    if name == "one-third":
        return Ratios(title, one_third, hour_ratio)
    if name == "cetesb":
        shape = partial(log_log, known=np.divide(_CETESB_MINUTES, 60).tolist(), depths=_CETESB)
        return Ratios(title, shape, hour_ratio, _CETESB_DAY_FACTOR)
    hour_ratio = _require_hour_ratio(name, hour_ratio)
    if name == "bell":
        return Ratios(title, partial(_bell_to_a_day, hour_ratio=hour_ratio), hour_ratio)
    if name == "chen":
        return Ratios(title, partial(chen, hour_ratio=hour_ratio), hour_ratio)
    torrentiality = float((24 * hour_ratio) ** (1 / (1 - _temez_exponent(24.0))))
    shape = partial(temez, torrentiality=torrentiality)
    return Ratios(title, shape, hour_ratio, shape(np.array([24.0])).item())


def _require_hour_ratio(name: str, hour_ratio: float | None) -> float:
    least, most = _HOUR_RATIOS[name]
    if hour_ratio is None or not least <= hour_ratio <= most:
        raise OptionError(
            say(
                "{method} need [[--hour-ratio]], the 1-hour depth over the 24-hour one, from "
                "{least} to {most}. Take it from a recording gauge nearby or a national map: it is "
                "about 0.15 where the wettest days are steady rain, and 0.5 where they are "
                "thunderstorms",
                method=TITLES[name],
                least=least,
                most=most,
            )
        )
    return hour_ratio
