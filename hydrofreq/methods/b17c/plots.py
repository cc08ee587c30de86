"""The Bulletin 17C figure: the curve on log-normal paper, over the record and its thresholds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr, ndtri

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.digits import number
from hydrofreq.core.history import FloodYears, plotted_rows
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.render.figures import (
    INK,
    MAIN,
    OTHERS,
    draw_observed,
    label_probabilities,
    limits_label,
    longest_shown,
    set_title,
    shade,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HISTORIC, _LOW, _UNSEEN = OTHERS[0], OTHERS[5], OTHERS[3]
CURVE_TITLES = {
    "station": say("Log-Pearson III, station skew"),
    "weighted": say("Log-Pearson III, weighted skew"),
    "regional": say("Log-Pearson III, regional skew"),
}
_PERIOD_TICKS = (1.01, 1.25, 2, 5, 10, 25, 50, 100, 200, 500, *np.logspace(3, 9, 7).tolist())


def draw_curve(axes: Axes, result: B17CAnalysis) -> None:
    points, curve = result.points, result.fit.curve
    assert curve is not None
    longest = longest_shown(result.settings.return_periods, 1 / points.aep.min(), least=500)
    aep = np.r_[points.aep, 1 / min(result.settings.return_periods), 1 / longest, 0.99]
    band = result.flood_curve.between(aep.max(), aep.min())
    periods, _, lower, upper = np.array(band, float).T
    x = np.linspace(-ndtri(aep.max()), -ndtri(aep.min()), 200)
    flows = curve.isf(ndtr(-x))

    _draw_floods(axes, result, plotted_rows(result.history), -ndtri(points.aep), labelled=True)
    axes.plot(x, flows, color=MAIN, lw=2.2, zorder=4, label=CURVE_TITLES[result.skew_option])
    shade(axes, -ndtri(1 / periods), lower, upper, limits_label(result.settings.confidence))

    # The record and the curve set the scale; a wild limit may run off the page.
    least = points.values[points.values > 0].min()
    most = max(points.values.max(), flows.max())
    least = max(least / 10, min(least, flows.min()))
    _flow_axis(axes, result, least / _margin(least, most, 1.3), most * _margin(least, most, 2))
    _normal_paper(axes, x[0], x[-1])
    event = terms_of(result.record).event
    set_title(
        axes,
        say("{station}: {event} frequency by Bulletin 17C", station=result.station, event=event),
    )
    axes.legend(loc="upper left", framealpha=1)


def _draw_floods(
    axes: Axes, result: B17CAnalysis, rows: Integers, x: Array, labelled: bool = False
) -> None:
    """The floods in these rows of the history, each kind with its own mark."""
    known, low = result.history, result.estimate.low_outliers
    lower, upper, historic = known.lower[rows], known.upper[rows], known.historic[rows]
    added = result.added[rows]
    outlier, exact = upper < low.cut, lower == upper

    def name(label: str) -> str:
        return label if labelled else "_"

    def mark(chosen: Mask, flows: Array, style: str, label: str, **look: Any) -> None:
        if chosen.any():
            axes.plot(x[chosen], flows[chosen], style, ms=5, zorder=5, label=label, **look)

    if (gauged := exact & ~historic & ~outlier & ~added).any():
        draw_observed(axes, x[gauged], lower[gauged], name(say("Gauged")))
    mark(added, lower, "s", name(say("Added by MOVE.3")), color=OTHERS[2], mfc="none")
    mark(exact & historic & ~outlier, lower, "D", name(say("Historic")), color=_HISTORIC)
    mark(exact & outlier & (lower > 0), lower, "x", name(say("Low outlier")), color=_LOW)
    foot = {"transform": axes.get_xaxis_transform(), "clip_on": False}
    mark(upper == 0, lower, "x", name(say("Zero (on the axis)")), color=INK, **foot)
    mark(np.isinf(upper) & (lower > 0), lower, "^", name(say("Greater than")), color=OTHERS[1])
    mark(~exact & (lower == 0), upper, "v", say("Less than"), color=OTHERS[1])
    if (ranged := ~exact & (lower > 0) & np.isfinite(upper)).any():
        middle = np.sqrt(lower[ranged] * upper[ranged])
        reach = [middle - lower[ranged], upper[ranged] - middle]
        look: dict[str, Any] = {"fmt": "none", "ecolor": _HISTORIC, "capsize": 3, "zorder": 5}
        axes.errorbar(x[ranged], middle, reach, label=name(say("Interval")), **look)
    if low.count:
        label = name(
            say(
                "Low-outlier threshold, {flow}",
                flow=number(low.threshold, max(5, result.record.digits)),
            )
        )
        axes.axhline(low.threshold, color=_LOW, lw=1, ls="--", label=label)


def draw_years(axes: Axes, result: B17CAnalysis) -> None:
    known = result.history
    rows = np.flatnonzero(known.recorded)
    flows = np.r_[known.lower, known.upper, known.perception_lower]
    flows = flows[(flows > 0) & np.isfinite(flows)]
    margin = _margin(flows.min(), flows.max(), 1.5)
    bottom, top = flows.min() / margin, flows.max() * margin
    _draw_floods(axes, result, rows, known.years[rows])
    _shade_unseen(axes, known, bottom, top)
    _flow_axis(axes, result, bottom, top)
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=7)  # type: ignore[call-arg]
    axes.set_xlabel(say("Position in the file") if result.record.years is None else say("Year"))
    axes.set_title(say("The record"))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)


def _shade_unseen(axes: Axes, known: FloodYears, bottom: float, top: float) -> None:
    """Shade the flows that would have gone unrecorded, a block for each run of like years."""
    seen = np.c_[known.perception_lower, known.perception_upper]
    changes = (seen[1:] != seen[:-1]).any(axis=1) | (np.diff(known.years) > 1)
    label: str = say("Not perceived")
    for run in np.split(np.arange(known.n), np.flatnonzero(changes) + 1):
        span = [known.years[run[0]] - 0.5, known.years[run[-1]] + 0.5]
        for start, end in ((bottom, seen[run[0], 0]), (seen[run[0], 1], top)):
            if start < end:
                axes.fill_between(span, start, end, color=_UNSEEN, alpha=0.3, lw=0, label=label)
                label = "_"


def _margin(least: float, most: float, usual: float) -> float:
    """The factor to leave free beside the values: less where they hardly vary, as levels do."""
    return min(usual, (most / least) ** (usual / 5))


def _flow_axis(axes: Axes, result: B17CAnalysis, bottom: float, top: float) -> None:
    from matplotlib import ticker

    axes.set_yscale("log")
    axes.set_ylim(bottom, top)
    decades = np.log10(top / bottom)
    steps = (1,) if decades > 3 else (1, 2, 5) if decades > 1 else (1, 1.5, 2, 3, 5, 7)
    locator = ticker.LogLocator(subs=steps, numticks=12) if decades > 0.5 else ticker.MaxNLocator(6)
    axes.yaxis.set_major_locator(locator)
    axes.yaxis.set_major_formatter(lambda flow, _: number(flow, result.record.digits))
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    axes.set_ylabel(with_unit(say("Annual maximum"), result.record.unit))


def _normal_paper(axes: Axes, left: float, right: float) -> None:
    """Return period below and annual probability above. A curve with no skew is straight."""
    ticks: dict[float, float] = {}
    for period in _PERIOD_TICKS:
        x = -ndtri(1 / period)
        if left - 0.01 <= x <= right + 0.01 and all(x - t > (right - left) / 26 for t in ticks):
            ticks[x] = period
    axes.set_xlim(left - 0.1, right + 0.1)
    axes.set_xticks(list(ticks), [number(period) for period in ticks.values()])
    axes.set_xlabel(say("Return period (years)"))
    percentages = [number(100 / period, 2) for period in ticks.values()]
    label_probabilities(axes, np.array(list(ticks)), percentages)
