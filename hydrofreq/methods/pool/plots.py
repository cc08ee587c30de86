"""Plots of a pooled region: the L-moment ratio diagram and the growth curve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool.model.growth import CANDIDATES, lkurtosis
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.numerics.moments import exceedance_positions
from hydrofreq.render.document import printable
from hydrofreq.render.figures import (
    INK,
    MAIN,
    OTHERS,
    draw_band,
    limits_label,
    longest_shown,
    on_paper,
    probability_paper,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("--", "-.", ":")
_MOST_NAMED = 5
_CROWD = 150


def _line(name: str, result: PoolAnalysis) -> dict[str, Any]:
    """A family looks the same in both plots."""
    title = capitalised(FAMILIES[name].title)
    if name == result.selected.distribution:
        return {
            "color": MAIN,
            "lw": 2.2,
            "zorder": 4,
            "label": say("{family} (selected)", family=title),
        }
    index = CANDIDATES.index(name)
    return {
        "color": OTHERS[index],
        "ls": _DASHES[index % 3],
        "lw": 1.0,
        "zorder": 3,
        "label": title,
    }


def draw_ratio_diagram(axes: Axes, result: PoolAnalysis) -> None:
    sites = result.sites
    t_3, t_4 = np.array([site.summary.ratios[1:3] for site in sites]).T
    odd = np.array([site.discordant for site in sites])
    size = 4.5 if len(sites) < _CROWD else 2.2
    axes.plot(
        t_3[~odd], t_4[~odd], "o", ms=size, mfc="white", mec=INK, mew=size / 5, label=say("Site")
    )
    if odd.any():
        axes.plot(t_3[odd], t_4[odd], "x", ms=size + 1.5, color=OTHERS[0], label=say("Discordant"))
    near_edge = t_3.max() - 0.25 * np.ptp(t_3)
    for index in np.flatnonzero(odd) if odd.sum() <= _MOST_NAMED else ():
        station = printable(sites[index].station)
        side = -1 if t_3[index] > near_edge else 1
        axes.annotate(
            station if len(station) <= 25 else station[:22] + "...",
            (t_3[index], t_4[index]),
            (5 * side, 3),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            fontsize=8,
        )
    average = np.array([result.lmoments["t_3"], result.lmoments["t_4"]], float)
    axes.plot(*average, "D", ms=7, mfc=INK, mec="white", zorder=6, label=say("Weighted mean"))
    skews = np.linspace(max(t_3.min() - 0.08, -0.9), min(t_3.max() + 0.08, 0.95), 50)
    for name in CANDIDATES:
        axes.plot(skews, lkurtosis(name, skews), **_line(name, result))
    axes.set(xlabel=capitalised(say("L-skewness")), ylabel=say("L-kurtosis"))
    axes.set(title=say("L-moment ratios"))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_growth_curve(axes: Axes, result: PoolAnalysis) -> None:
    band = [flood.design_flood for flood in result.band]
    records = [site.record for site in result.sites if site.record]
    rarest = max((record.n / 0.56 for record in records), default=100)
    longest = longest_shown(result.settings.return_periods, rarest)
    shortest, longest = band[0].return_period, min(longest, band[-1].return_period)
    x = np.linspace(on_paper(shortest), on_paper(longest), 200)
    top = max(flood.estimate for flood in band if flood.return_period <= 1.2 * longest)
    if records:
        flows = np.concatenate(
            [np.sort(record.values) / record.values.mean() for record in records]
        )
        # Gringorten's positions, which suit this paper.
        aep = np.concatenate([exceedance_positions(record.n, 0.44) for record in records])
        crowded = len(records) > _CROWD
        (dots,) = axes.plot(on_paper(1 / aep), flows, "o", color=INK, mew=0, label=say("Observed"))
        dots.set(markersize=1.5 if crowded else 3, alpha=0.35, rasterized=crowded)
        top = max(top, min(flows.max(), 2 * top))
    for fit in result.fits:
        if fit.curve and (fit.accepted or fit is result.selected):
            axes.plot(x, fit.curve.isf(reduced_sf(x)), **_line(fit.distribution, result))
    draw_band(axes, band, limits_label(result.settings.level))
    axes.set_ylim(0, 1.2 * top)
    probability_paper(axes, longest, shortest)
    axes.set(
        ylabel=capitalised(say("{event} / mean of the site", event=result.terms.event)),
        title=say("Regional growth curve"),
    )
    axes.legend(loc="upper left")
