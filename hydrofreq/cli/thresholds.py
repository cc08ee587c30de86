"""The option that states a historical period, shared by `b17c`, `fit` and `report`."""

from __future__ import annotations

import math
import re
from typing import Any

import click

from hydrofreq.core.record import LONGEST_HISTORY, PerceptionPeriod

_PERIOD = re.compile(r"(-?\d{1,6})(?:[-–](-?\d{1,6}))?:(.+)")


class _Threshold(click.ParamType):
    name = "threshold"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        match = _PERIOD.fullmatch(value.replace(" ", ""))
        if not match:
            self.fail(f"{value!r} is not FIRST-LAST:FLOW, such as 1890-1929:18000")
        first, last = int(match[1]), int(match[2] or match[1])
        try:
            flow = float(match[3])
        except ValueError:
            flow = math.nan
        if not 0 < flow < math.inf:
            self.fail(f"{match[3]!r} is not a flow; give a number above zero, such as 18000")
        if first > last:
            self.fail(f"{value!r} ends before it begins; give the earlier year first")
        if last - first >= LONGEST_HISTORY:
            self.fail(f"{value!r} is too long; give at most {LONGEST_HISTORY:,} years")
        return PerceptionPeriod(first, last, flow)


threshold_option = click.option(
    "--threshold",
    "thresholds",
    type=_Threshold(),
    metavar="FIRST-LAST:Q",
    multiple=True,
    help="A historical period, in which every flood above Q is in the file, such as "
    "1890-1929:18000; repeatable.",
)
