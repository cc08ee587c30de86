"""The alternating-block design storm (Chow, Maidment and Mays, 1988, section 14.4)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row
from hydrofreq.core.windows import HOUR, Duration
from hydrofreq.methods.idf.curves import IdfCurves

_MOST_BLOCKS = 20_000


@dataclass(frozen=True, eq=False)
class DesignStorm:
    """`depths` is the rain in each block, in time order."""

    return_period: float
    step: Duration
    depths: Array

    def blocks(self) -> list[Row]:
        step, totals = self.step.minutes, self.depths.cumsum().tolist()
        return [
            {
                "start_minutes": index * step,
                "end_minutes": (index + 1) * step,
                "depth": depth,
                "intensity": depth * 60 / step,
                "cumulative_depth": totals[index],
            }
            for index, depth in enumerate(self.depths.tolist())
        ]


def alternating_blocks(totals: Array) -> Array:
    """From the design depths of 1, 2, 3... blocks. The first increment goes in the middle, and the
    rest to its right and left in turn, so that the storm holds the design depth of every length."""
    order = np.arange(len(totals))
    places = (len(totals) - 1) // 2 + np.where(order % 2, 1, -1) * ((order + 1) // 2)
    return np.diff(totals, prepend=0)[places.argsort()]


def design_storms(
    curves: IdfCurves, periods: Array, length: Duration, step: Duration
) -> tuple[DesignStorm, ...]:
    count, rest = divmod(length.seconds, step.seconds)
    if rest or count > _MOST_BLOCKS:
        raise OptionError(
            say(
                "a storm of {length} cannot be cut into blocks of {step}; give a [[--storm-step]] "
                "that divides it, into at most {most:,}",
                length=length,
                step=step,
                most=_MOST_BLOCKS,
            )
        )
    totals = curves.depths(np.arange(1, count + 1) * step.seconds / HOUR, periods).T
    for period, total in zip(periods, totals, strict=True):
        if (falls := np.flatnonzero(np.diff(total) < -1e-9 * total[1:])).size:
            raise InputError(
                say(
                    "there is no {period:g}-year storm of {length}, as the design depth falls "
                    "after {turn}; give a shorter [[--storm]], or [[--model joint]] within the "
                    "fitted durations",
                    period=period,
                    length=length,
                    turn=Duration(step.seconds * int(falls[0] + 1)),
                )
            )
    return tuple(
        DesignStorm(period, step, np.maximum(alternating_blocks(total), 0))
        for period, total in zip(periods.tolist(), totals, strict=True)
    )
