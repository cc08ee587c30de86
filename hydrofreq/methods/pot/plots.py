"""The frequency curve from peaks over a threshold, above three aids to choosing the threshold."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number, percent
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.render.figures import (
    INK,
    MAIN,
    OTHERS,
    draw_band,
    draw_observed,
    on_paper,
    probability_paper,
    set_title,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_pot(figure: Figure, result: PotAnalysis) -> None:
    figure.set_size_inches(8.5, 7.8)
    grid = figure.add_gridspec(2, 3, height_ratios=(5, 3))
    _draw_curve(figure.add_subplot(grid[0, :]), result)
    excess, shape, flood = (figure.add_subplot(grid[1, column]) for column in range(3))
    thresholds, means, shapes, floods, simple = map(np.array, zip(*result.stability, strict=True))
    unit = result.record.unit

    _draw_ranged(excess, thresholds, means, result, with_unit("Mean excess", unit))
    _draw_ranged(shape, thresholds, shapes, result, "Pareto shape")
    shape.axhline(0, color=OTHERS[0], lw=1.2, ls="--")
    _draw_ranged(flood, thresholds, floods, result, with_unit("100-year flood", unit))
    flood.plot(thresholds, simple, "--", color=OTHERS[0], lw=1.2, label="exponential")
    # The estimates set the scale; a wild limit may run off the page.
    estimates = np.r_[floods[:, 0], simple, result.sample.ordered[-1]]
    flood.set_ylim(top=min(flood.get_ylim()[1], 2 * np.nanmax(estimates) - result.threshold))
    flood.set_ylim(bottom=0.9 * np.nanmin(np.r_[estimates, floods[:, 1]]))
    flood.legend(loc="upper left")


def _draw_curve(axes: Axes, result: PotAnalysis) -> None:
    points, band, selected = result.points, result.band, result.selected
    periods, estimates = np.array([flood[:2] for flood in band]).T
    shown = points.aep < 1 / 1.01
    draw_observed(axes, on_paper(1 / points.aep[shown]), points.values[shown], "Peaks")
    label = f"{selected.name} (selected)"
    axes.plot(on_paper(periods), estimates, color=MAIN, lw=2.2, zorder=4, label=label)
    closed = [f._replace(lower=result.threshold) if f.lower is None else f for f in band]
    draw_band(axes, closed, f"{percent(result.settings.level)} limits (pivotal)")
    for fit in result.fits[1:]:
        if fit.curve:
            floods = result.curve_of(fit, periods)
            axes.plot(on_paper(periods), floods, "--", color=OTHERS[0], lw=1.2, label=fit.name)
    if (annual := result.annual_fit) and annual.curve:
        label = f"Annual maxima: {annual.name}"
        floods = annual.curve.isf(1 / periods)
        axes.plot(on_paper(periods), floods, "-.", color=OTHERS[1], lw=1.2, label=label)
    label = f"Threshold, {number(result.threshold)}"
    axes.axhline(result.threshold, color=INK, lw=0.8, ls=":", label=label)

    low, largest = result.threshold, points.values[-1]
    high = min(max(estimates[-1], largest), low + 8 * (largest - low))
    floor = 0 if 0 <= low < 0.5 * high else low - 0.15 * (high - low)
    axes.set_ylim(floor, high + 0.35 * (high - low))
    probability_paper(axes, max(periods[-1], 1 / points.aep[-1]))
    axes.set_ylabel(with_unit("Flood", result.record.unit))
    set_title(axes, f"{result.station}: flood frequency from peaks over a threshold")
    axes.legend(loc="upper left")


def _draw_ranged(
    axes: Axes, thresholds: Array, ranged: Array, result: PotAnalysis, title: str
) -> None:
    estimate, lower, upper = ranged.T
    axes.fill_between(thresholds, lower, upper, color=MAIN, alpha=0.14, lw=0)
    axes.plot(thresholds, estimate, ".-", color=MAIN, lw=1.2, ms=4, label="gpa")
    axes.axvline(result.threshold, color=INK, lw=0.8, ls=":")
    axes.set_xlabel(with_unit("Threshold", result.record.unit))
    axes.set_title(title, fontsize=9.5)
