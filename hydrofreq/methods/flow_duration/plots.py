"""Flow-duration curves on normal probability paper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.floods import has_datum
from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.core.years import MONTH_NAMES
from hydrofreq.methods.flow_duration.result import DurationCurve, FlowDuration
from hydrofreq.render import figures
from hydrofreq.render.document import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TICKS = np.array([0.1, 1, 5, 10, 30, 50, 70, 90, 95, 99, 99.9])


def _outline(curve: DurationCurve) -> Array:
    """Places on the paper, flows, and lower and upper limits."""
    points = [(one.exceeded, one.flow, one.lower, one.upper) for one in curve.outline]
    exceeded, *flows = np.array(points, float).T
    return np.array([ndtri(exceeded / 100), *flows])


def _paper(axes: Axes, shown: Sequence[FlowDuration], flows: Array) -> None:
    axes.set_xticks(ndtri(_TICKS / 100), [number(tick) for tick in _TICKS])
    axes.set_xlim(*ndtri(_TICKS[[0, -1]] / 100))
    axes.set_xlabel(say("Time equalled or exceeded (%)"))
    positive = flows[flows > 0]
    if positive.size and flows.min() >= 0 and not any(has_datum(one.record) for one in shown):
        axes.set_yscale("log")
        axes.set_ylim(positive.min() / 1.5, positive.max() * 1.5)
        figures.plain_log_ticks(axes)


def draw_station(axes: Axes, result: FlowDuration) -> None:
    from matplotlib import colormaps

    places, flows, lower, upper = _outline(result.curve)
    drawn = [flows]
    for curve in result.months:
        month = (curve.month or 1) - 1
        drawn.append(_outline(curve)[1])
        shade, name = colormaps["turbo"](month / 11), capitalised(MONTH_NAMES[month])
        axes.plot(places, drawn[-1], color=shade, lw=0.9, label=name)
    colour = figures.INK if result.months else figures.MAIN
    axes.plot(places, flows, color=colour, lw=2, label=say("All the time"))
    if np.isfinite(lower).all():
        figures.shade(
            axes, places, lower, upper, figures.limits_label(result.settings.level), colour
        )
    _paper(axes, [result], np.concatenate(drawn))
    axes.set_ylabel(figures.with_unit(terms_of(result.record).value, result.record.unit))
    figures.set_title(axes, say("Flow-duration curve at {station}", station=result.station))
    axes.legend(ncols=2 if result.months else 1)


def draw_stations(axes: Axes, results: Sequence[FlowDuration]) -> None:
    """Each over its mean, so that rivers of any size and unit can be compared."""
    colours = (figures.MAIN, *figures.OTHERS)
    named, drawn = len(results) <= len(colours), [np.ones(1)]
    for index, result in enumerate(one for one in results if one.curve.mean > 0):
        places, flows, *_ = _outline(result.curve)
        drawn.append(flows / result.curve.mean)
        colour, alpha = (colours[index], 1.0) if named else (figures.MAIN, 0.3)
        axes.plot(places, drawn[-1], color=colour, alpha=alpha, label=printable(result.station))
    _paper(axes, results, np.concatenate(drawn))
    axes.set_ylabel(say("Multiple of the mean"))
    figures.set_title(axes, say("Flow-duration curves"))
    if named and len(drawn) > 1:
        axes.legend()
