"""The record in time, with any trend or break that was found, and its correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.methods.screening.result import Screening
from hydrofreq.presentation.plots import draw_record
from hydrofreq.render.figures import INK, MAIN, OTHERS, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_in_time(axes: Axes, screening: Screening) -> None:
    record = screening.record
    draw_record(axes, record, screening.settings.minima)
    set_title(axes, record.station)
    if record.years is None:
        return
    found = {test.test: test.details for test in screening.failed}
    ends = record.years[[0, -1]]
    if trend := found.get("mann-kendall"):
        slope = trend["sen_slope"]
        line = np.median(record.values - slope * record.years) + slope * ends
        axes.plot(ends, line, color=OTHERS[0], lw=1.5, label=say("Sen's slope"))
    if step := found.get("pettitt"):
        years = [ends[0], step["year"] + 0.5, step["year"] + 0.5, ends[1]]
        medians = np.repeat([step["median_before"], step["median_after"]], 2)
        axes.plot(years, medians, color=OTHERS[1], lw=1.5, label=say("Pettitt's break"))
    axes.legend(loc="upper right", ncols=3)


def draw_screening(figure: Figure, screening: Screening) -> None:
    lags = next((test.details["lags"] for test in screening.tests if "lags" in test.details), None)
    if lags:
        figure.set_figheight(max(3.9, figure.get_figheight()))  # room for both axes' labels
    in_time, *others = figure.subplots(
        2 if lags else 1, squeeze=False, height_ratios=(3, 2) if lags else None
    )[:, 0]
    draw_in_time(in_time, screening)
    if lags:
        lag, r, lower, upper = np.transpose([list(entry.values()) for entry in lags])
        (axes,) = others
        axes.bar(lag, r, color=MAIN, width=0.5)
        axes.plot(lag, lower, "--_", color=INK, lw=0.9, label=say("Anderson's 95% limits"))
        axes.plot(lag, upper, "--_", color=INK, lw=0.9)
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.set_xlabel(say("Lag (years)"))
        axes.set(ylabel=say("Serial correlation"), ylim=(-1, 1))
        axes.legend(loc="lower left")
