"""Plots of a pair: its common years under contours of return period, and each station's curves."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.presentation.plots import draw_frequency
from hydrofreq.render.document import printable
from hydrofreq.render.figures import INK, MAIN, OTHERS, draw_observed, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLES = {
    "or": say("OR return periods: either value is exceeded"),
    "and": say("AND return periods: both values are exceeded"),
}
_CONTOURS = (2, 10, 100, 1000)


def _extent(result: PairAnalysis, side: int) -> tuple[float, float]:
    """From below the record to beyond the last contour, unless a heavy tail puts that far off."""
    values = (result.sample.common_x, result.sample.common_y)[side]
    marked = [one.flows[side] for one in result.flows]
    rarest = float(result.joint.distribution.margins[side].isf(0.25 / _CONTOURS[-1]))
    reach = values.min() + 6 * np.ptp(values)
    high = max(values.max(), min(max([rarest, *marked]), reach))
    low = values.min() - 0.08 * (high - values.min())
    return max(low, 0) if values.min() > 0 else low, high + 0.04 * (high - low)


def draw_contours(axes: Axes, result: PairAnalysis, event: str, legend: bool = True) -> None:
    """The common years, under the return periods of an event: "or" or "and"."""
    distribution = result.joint.distribution
    (left, right), (bottom, top) = _extent(result, 0), _extent(result, 1)
    draw_observed(axes, result.sample.common_x[0], result.sample.common_y[0], say("Common years"))
    likeliest = distribution.most_likely(event, 1 / np.array(_CONTOURS))
    for period, corner in zip(_CONTOURS, np.transpose(likeliest), strict=True):
        x, y = distribution.contour(event, 1 / period)
        if event == "or":  # its arms run on without end
            x, y = np.r_[x[0], x, max(x[-1], right)], np.r_[max(y[0], top), y, y[-1]]
        axes.plot(x, y, color=MAIN, lw=1.3)
        label = say("{period} years", period=number(period))
        axes.annotate(label, corner, (5, 5), textcoords="offset points", color=MAIN, size=8.5)
    axes.plot(*likeliest, "D", color=MAIN, ms=4.5, label=say("Most likely pair"))
    if result.flows:
        given = np.transpose([one.flows for one in result.flows])
        axes.plot(*given, "X", color=OTHERS[0], mec=INK, mew=0.5, ms=8, label=say("Values given"))
    first, second = (
        with_unit(textwrap.shorten(printable(one.station), 55), one.unit) for one in result.records
    )
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=first, ylabel=second)
    axes.set_title(textwrap.fill(str(_TITLES[event]), 46))
    if legend:
        axes.legend(loc="lower right", framealpha=0.95)


def draw_both_contours(figure: Figure, result: PairAnalysis) -> None:
    figure.set_size_inches(9, 3.9)
    either, both = figure.subplots(1, 2)
    draw_contours(either, result, "or")
    draw_contours(both, result, "and", legend=False)


def draw_pair(figure: Figure, result: PairAnalysis) -> None:
    figure.set_size_inches(11.5, 9.5)
    (either, both), curves = figure.subplots(2, 2)
    draw_contours(either, result, "or")
    draw_contours(both, result, "and", legend=False)
    for axes, analysis in zip(curves, result.stations, strict=True):
        draw_frequency(axes, analysis)
        axes.tick_params("x", labelsize=8)
