"""The figure of a whole region."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Record
from hydrofreq.distributions.base import Distribution
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.render.document import printable
from hydrofreq.render.figures import INK, MAIN, OTHERS, on_paper, probability_paper

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NAMED_CURVES = 4


def draw_growth_curves(axes: Axes, region: RegionAnalysis) -> None:
    fitted = [(one.record, one.selected.curve) for one in region.analysed if one.selected]
    draw_scaled_curves(axes, fitted, region.settings.return_periods, region.settings.minima)


def draw_scaled_curves(
    axes: Axes,
    fitted: Sequence[tuple[Record, Distribution | None]],
    asked: Sequence[float],
    minima: bool = False,
) -> None:
    """Every curve over its record's mean, so that the odd ones stand out."""
    periods = np.geomspace(1.05, max(100.0, min(1000.0, max(asked))), 60)
    aep = 1 - 1 / periods if minima else 1 / periods
    named = [
        (curve.isf(aep) / record.values.mean(), record.station)
        for record, curve in fitted
        if curve and record.n and record.values.mean() > 0
    ]
    x, curves = on_paper(periods), [curve for curve, _ in named]
    if curves:
        median = np.median(curves, axis=0)
        oddest = sorted(named, key=lambda pair: -abs(pair[0][-1] - median[-1]))
        others = [curve for curve, _ in oddest[_NAMED_CURVES:]]
        if others:
            opacity = max(0.05, min(0.7, 3 / len(curves) ** 0.6))
            axes.plot([], [], color=MAIN, lw=0.8, label=str(say("Each station")))
            style = {"lw": 0.8, "alpha": opacity, "rasterized": len(curves) > 100}
            axes.plot(x, np.transpose(others), color=MAIN, **style)  # type: ignore[arg-type]
            axes.plot(x, median, color=INK, lw=2, zorder=4, label=str(say("Median")))
        for (curve, name), colour in zip(oddest[:_NAMED_CURVES], OTHERS, strict=False):
            axes.plot(x, curve, color=colour, lw=1.3, label=printable(name).lstrip("_")[:40])
        low, high = np.min(curves), min(np.max(curves), 2.5 * median.max())
        axes.set_ylim(0 if low < high / 2 else low, high + 0.03 * (high - low))
        axes.legend(loc="upper right" if minima else "upper left")
    probability_paper(axes, periods[-1], periods[0])
    axes.set_ylabel(say("Value / mean of the record"))
    axes.set_title(
        say_count(
            len(curves), "Growth curve of {count} station", "Growth curves of {count} stations"
        )
    )
