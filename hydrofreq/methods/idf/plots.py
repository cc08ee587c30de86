"""The log-log chart of intensity against duration, and the design storm."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.methods.idf.maxima import duration_name, hours_of
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.render.figures import (
    INK,
    MAIN,
    OTHERS,
    plain_log_ticks,
    set_title,
    shade,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES = len(OTHERS) + 1
_MOST_TICKS_ON_A_LINE = 7


def draw_idf(figure: Figure, result: IdfAnalysis) -> None:
    if not result.storms:
        figure.set_size_inches(7.5, 5.6)
        draw_curves(figure.subplots(), result)
        return
    figure.set_size_inches(7.5, 8)
    curves, storm = figure.subplots(2, 1, height_ratios=(2, 1))
    draw_curves(curves, result)
    draw_storm(storm, result)


def draw_curves(axes: Axes, result: IdfAnalysis) -> None:
    """The curve nearest to 100 years stands out, with its limits."""
    from matplotlib.ticker import NullLocator

    maxima, periods = result.maxima, np.array(result.settings.return_periods)
    durations = sorted({*maxima.durations, *(one.duration for one in result.durations)})
    marks, main = hours_of(durations), headline(periods.tolist())
    hours = np.union1d(marks, np.geomspace(marks[0], marks[-1], 80))
    curves = result.depths(hours, periods) / hours[:, None]
    colours = iter(OTHERS * len(periods))
    for index in reversed(range(len(periods))):
        axes.plot(
            hours,
            curves[:, index],
            color=MAIN if index == main else next(colours),
            lw=2.2 if index == main else 1.2,
            ls="-" if index == main or index >= len(periods) - _MOST_CURVES else "--",
            marker="_" if len(marks) == 1 else "",
            ms=30,
            label=say("{period}-year", period=number(periods[index])),
        )
    if result.settings.interval != "none":
        _, _, lower, upper = np.array([one.intensities[main] for one in result.durations], float).T
        label = say(
            "{level} limits, {period}-year",
            level=percent(result.settings.level),
            period=number(periods[main]),
        )
        shown = hours_of([one.duration for one in result.durations])
        if len(shown) == len(marks) > 1:
            shade(axes, shown, lower, upper, label)
        else:
            axes.vlines(shown, lower, upper, color=MAIN, alpha=0.25, lw=7, label=label)
    observed = np.where(maxima.intensities > 0, maxima.intensities, np.nan)
    at = np.repeat(maxima.hours, observed.shape[1])
    style: dict[str, Any] = {
        "ms": 3.5,
        "mfc": "none",
        "mec": INK,
        "mew": 0.6,
        "alpha": 0.55,
        "zorder": 1.8,
    }
    axes.plot(at, observed.ravel(), "o", label=say("Annual maxima"), **style)

    axes.set(xscale="log", yscale="log")
    ticks = [0]
    for index in range(1, len(marks)):
        if np.log(marks[index] / marks[ticks[-1]]) > np.log(marks[-1] / marks[0]) / 22:
            ticks.append(index)
    gap = "\n" if len(ticks) > _MOST_TICKS_ON_A_LINE else " "
    names = [str(duration_name(durations[index])).replace(" ", gap) for index in ticks]
    axes.set_xticks(marks[ticks], names)
    axes.xaxis.set_minor_locator(NullLocator())
    plain_log_ticks(axes)
    axes.set_xlabel(say("Duration"))
    axes.set_ylabel(with_unit(say("Intensity"), maxima.intensity_unit or say("per hour")))
    set_title(axes, say("{station}: intensity, duration and frequency", station=result.station))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_storm(axes: Axes, result: IdfAnalysis) -> None:
    storm = result.storms[headline(result.settings.return_periods)]
    edges = np.arange(len(storm.depths) + 1) * storm.step.minutes
    axes.stairs(storm.depths, edges, fill=True, color=MAIN, label=say("Design storm"))
    if storm.factored is not None:
        axes.stairs(storm.factored, edges, color=OTHERS[0], lw=1.5, label=say("With allowance"))
        axes.legend()
    axes.set_xlim(0, edges[-1])
    axes.set_xlabel(say("Minutes from the start"))
    axes.set_ylabel(with_unit(say("Rain in {step}", step=duration_name(storm.step)), result.unit))
    set_title(axes, say("{period}-year design storm", period=number(storm.return_period)))
