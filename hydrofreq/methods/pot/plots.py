"""The frequency curve from peaks over a threshold, above three aids to choosing the threshold."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.render.figures import (
    INK,
    MAIN,
    OTHERS,
    draw_band,
    draw_observed,
    limits_label,
    longest_shown,
    on_paper,
    probability_paper,
    set_title,
    shade,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_stability(panels: Iterable[Axes], result: PotAnalysis) -> None:
    excess, shape, flood = panels
    thresholds, means, shapes, floods, simple = map(np.array, zip(*result.stability, strict=True))
    unit, period = result.record.unit, number(result.settings.annual_headline)
    headline = say("{period}-year {event}", period=period, event=result.terms.event)

    _draw_with_limits(excess, thresholds, means, result, with_unit(say("Mean excess"), unit))
    _draw_with_limits(shape, thresholds, shapes, result, say("Pareto shape"))
    shape.axhline(0, color=OTHERS[0], lw=1.2, ls="--")
    _draw_with_limits(flood, thresholds, floods, result, with_unit(headline, unit))
    flood.plot(
        thresholds, simple, "--", color=OTHERS[0], lw=1.2, label=str(EXCESS_TITLES["exponential"])
    )
    # The estimates set the scale; a wild limit may run off the page.
    estimates = np.r_[floods[:, 0], simple, result.sample.ordered[-1]]
    flood.set_ylim(top=min(flood.get_ylim()[1], 2 * np.nanmax(estimates) - result.threshold))
    lowest = np.nanmin(np.r_[estimates, floods[:, 1]])
    flood.set_ylim(bottom=lowest - 0.1 * abs(lowest - result.threshold))
    flood.legend(loc="upper left")


def draw_curve(axes: Axes, result: PotAnalysis) -> None:
    points, band, selected = result.points, result.band, result.selected
    periods, estimates = np.array([flood[:2] for flood in band]).T
    longest = longest_shown(result.settings.return_periods, 1 / points.aep[-1])
    shown = points.aep < 1 / 1.01
    draw_observed(axes, on_paper(1 / points.aep[shown]), points.values[shown], say("Peaks"))
    label = say("From peaks: {name} (selected)", name=EXCESS_TITLES[selected.distribution])
    axes.plot(on_paper(periods), estimates, color=MAIN, lw=2.2, zorder=4, label=label)
    closed = [f._replace(lower=result.threshold) if f.lower is None else f for f in band]
    draw_band(axes, closed, limits_label(result.settings.level))
    for fit in result.fits[1:]:
        if fit.curve:
            floods = result.curve_of(fit, periods)
            label = say("From peaks: {name}", name=EXCESS_TITLES[fit.distribution])
            axes.plot(on_paper(periods), floods, "--", color=OTHERS[0], lw=1.2, label=label)
    if (annual := result.annual_fit) and annual.curve:
        label = say("From annual maxima")
        floods = annual.curve.isf(1 / periods)
        axes.plot(on_paper(periods), floods, "-.", color=OTHERS[1], lw=1.2, label=label)
    label = say("Threshold, {value}", value=number(result.threshold, result.digits))
    axes.axhline(result.threshold, color=INK, lw=0.8, ls=":", label=label)

    low, largest = result.threshold, points.values[-1]
    high = min(max(np.interp(longest, periods, estimates), largest), low + 3 * (largest - low))
    floor = 0 if 0 <= low < 0.5 * high else low - 0.15 * (high - low)
    axes.set_ylim(floor, high + 0.2 * (high - low))
    probability_paper(axes, longest)
    axes.set_ylabel(with_unit(capitalised(result.terms.event), result.record.unit))
    set_title(
        axes, say("{station}: frequency curve from peaks over a threshold", station=result.station)
    )
    axes.legend(loc="upper left")


def _draw_with_limits(
    axes: Axes, thresholds: Array, values: Array, result: PotAnalysis, title: str
) -> None:
    estimate, lower, upper = values.T
    shade(axes, thresholds, lower, upper)
    axes.plot(thresholds, estimate, ".-", color=MAIN, lw=1.2, ms=4, label=say("Pareto"))
    axes.axvline(result.threshold, color=INK, lw=0.8, ls=":")
    axes.set_xlabel(with_unit(say("Threshold"), result.record.unit))
    axes.set_title(title, fontsize=9.5)
