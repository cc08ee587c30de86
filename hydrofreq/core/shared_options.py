"""The options that several commands share, so that each has one spelling and one meaning."""

from __future__ import annotations

import math
import re
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    at_least,
    chance,
    check_level,
    check_periods,
    finite_real,
    real,
    several,
    switch,
    whole,
)
from hydrofreq.core.record import LONGEST_HISTORY, PerceptionPeriod

_HISTORICAL_PERIOD = re.compile(r"(-?\d{1,6})(?:[-–](-?\d{1,6}))?:(.+)")


def _period_of_chance(value: Any) -> float:
    return float(f"{1 / chance(value):.12g}")


def _perception_period(value: Any) -> PerceptionPeriod:
    """1890-1929:18000, or (1890, 1929, 18000) with perhaps an upper flow as well."""
    if isinstance(value, PerceptionPeriod):
        return value
    if isinstance(value, str):
        match = _HISTORICAL_PERIOD.fullmatch(value.replace(" ", ""))
        value = (match[1], match[2] or match[1], match[3]) if match else ()
    if len(parts := several(value)) not in (3, 4):
        raise ValueError(say("give the first year, the last and the flow, as in 1890-1929:18000"))
    period = PerceptionPeriod(whole(parts[0]), whole(parts[1]), *map(real, parts[2:]))
    if not 0 < period.lower < math.inf:
        raise ValueError(say("give a flow above zero, such as 18000"))
    if period.first_year > period.last_year:
        raise ValueError(say("it ends before it begins; give the earlier year first"))
    if period.last_year - period.first_year >= LONGEST_HISTORY:
        raise ValueError(say("it is too long; give at most {most:,} years", most=LONGEST_HISTORY))
    return period


RETURN_PERIODS = Option(
    "--return-periods",
    "Return periods, in years.",
    real,
    defaults.RETURN_PERIODS,
    "YEARS,...",
    aliases=("-T",),
    common=True,
    commas=True,
    check=check_periods,
    other_form=Option(
        "--aep",
        "The same as annual exceedance probabilities, such as 0.01 or 1%.",
        _period_of_chance,
        metavar="CHANCE,...",
        commas=True,
    ),
)
LEVEL = Option(
    "--level",
    "Two-sided confidence level.",
    real,
    defaults.LEVEL,
    "SHARE",
    common=True,
    check=check_level,
)
SEED = Option("--seed", "Seed for all simulation.", at_least(0), defaults.SEED, "N")
INTERVAL = Option(
    "--interval",
    "Kind of limits: pivotal, profile, asymptotic, bootstrap, none, or auto for the "
    "best-calibrated that the fit has.",
    default="auto",
    metavar="KIND",
    choices=defaults.INTERVAL_KINDS,
)
ALL_LIMITS = Option("--all-limits", "Give limits for every fit, not only the selected one.", switch)
PLOTTING_POSITION = Option(
    "--plotting-position",
    f"One of {', '.join(defaults.PLOTTING_POSITIONS)}.",
    default="weibull",
    metavar="NAME",
    choices=defaults.PLOTTING_POSITIONS,
)
MINIMA = Option(
    "--minima",
    "Take the annual minima, as for low flows; with [[--duration 7d]], the 7Q10.",
    switch,
    common=True,
)
FLOWS = Option(
    "--flow",
    "Give the return period of these flows.",
    finite_real,
    metavar="Q,...",
    commas=True,
    common=True,
)
LIFE = Option("--life", "Give the risk over a design life.", at_least(1), metavar="YEARS")
THRESHOLDS = Option(
    "--threshold",
    "A historical period and its perception threshold: every flood above Q is in the record, such "
    "as 1890-1929:18000; repeatable.",
    _perception_period,
    metavar="FIRST-LAST:Q",
    many=True,
)
