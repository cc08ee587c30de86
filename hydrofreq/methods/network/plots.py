"""A site's curve alone and with the network, the map, and the test of hidden gauges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.network.result import NetworkSite, UngaugedTest
from hydrofreq.render.document import printable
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
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_GREY = "#b5b5b5"
_MOST_NAMED = 12


def draw_curves(axes: Axes, site: NetworkSite) -> None:
    record, points = site.record, site.points
    longest = longest_shown(site.settings.return_periods, record.n + 1)
    limits = limits_label(site.settings.level)
    if site.gauged:
        draw_observed(axes, on_paper(1 / points.aep), points.values)
    band = site.flood_curve.band(longest)
    periods, estimate, _, upper = np.array(band, float).T
    label = say("With the network")
    axes.plot(on_paper(periods), estimate, color=MAIN, lw=2.4, zorder=4, label=label)
    draw_band(axes, band, limits)
    top = max(min(np.nanmax(upper), 3 * estimate[-1]), record.values.max(initial=0))
    if site.alone_curve:
        periods, alone, *ends = np.array(site.alone_curve.band(longest), float).T
        axes.plot(on_paper(periods), alone, "--", color=OTHERS[0], lw=1.5, label=say("Alone"))
        lines = axes.plot(on_paper(periods), np.transpose(ends), ":", color=OTHERS[0], lw=1)
        lines[0].set_label(say("{limits} alone", limits=limits))
        top = max(top, alone[-1])
    axes.set_ylim(0, 1.1 * top or 1)
    probability_paper(axes, longest)
    terms = terms_of(record)
    axes.set_ylabel(with_unit(say("Annual maximum {value}", value=terms.value), record.unit))
    set_title(axes, say("{design} at {station}", design=terms.design, station=site.station))
    axes.legend(loc="upper left")


def _eastward(longitude: Array, all_of_them: Array) -> Array:
    """Across the date line, longitudes run on past 180."""
    spans = [np.nanmax(one) - np.nanmin(one) for one in (all_of_them, all_of_them % 360)]
    return longitude % 360 if spans[1] < spans[0] - 1e-6 else longitude


def _as_map(axes: Axes, latitudes: Array) -> None:
    axes.set_aspect(1 / max(0.2, np.cos(np.radians(np.nanmean(latitudes)))), adjustable="datalim")
    axes.set_xlabel(say("Longitude"))
    axes.set_ylabel(say("Latitude"))
    axes.locator_params(nbins=5)


def _name(axes: Axes, name: str, x: float, y: float) -> None:
    offset = {"xytext": (5, 4), "textcoords": "offset points"}
    axes.annotate(printable(name)[:24], (x, y), fontsize=7.5, **offset)  # type: ignore[arg-type]


def placed_lenders(site: NetworkSite) -> list[tuple[str, float, float, float]]:
    """Each one's name, weight, latitude and longitude; none if the site itself has no place."""
    return [
        (one.station, one.weight, one.latitude, one.longitude)
        for one in site.neighbours
        if None not in (site.latitude, site.longitude)
        and one.latitude is not None
        and one.longitude is not None
    ]


def draw_lenders(axes: Axes, site: NetworkSite) -> None:
    """A line to each gauge that lent most, as thick as its weight."""
    names, weights, *places = zip(*placed_lenders(site), strict=True)
    north, east = np.c_[[site.latitude, site.longitude], places].astype(float)
    east = _eastward(east, east)
    for name, weight, x, y in zip(names, weights, east[1:], north[1:], strict=True):
        axes.plot([east[0], x], [north[0], y], color=MAIN, lw=0.5 + 12 * weight, alpha=0.45)
        _name(axes, name, x, y)
    axes.plot(east[1:], north[1:], "o", color=MAIN)
    axes.plot(east[0], north[0], "o" if site.gauged else "^", color=OTHERS[0], ms=9)
    axes.margins(0.25)
    _as_map(axes, north)
    axes.set_title(say("Gauges that lent most"))


def draw_map(axes: Axes, sites: Sequence[NetworkSite], gauges: Array) -> None:
    """Sites that have a place, coloured by their floods, among the `gauges`' coordinates."""
    from matplotlib.colors import LogNorm

    north, east = np.array([(site.latitude, site.longitude) for site in sites], float).T
    every = np.r_[east, gauges[:, 1]]
    east, floods = _eastward(east, every), np.array([s.headline_flood.estimate for s in sites])
    size = float(np.clip(6000 / len(every), 5, 45))
    many = len(every) > 500
    axes.scatter(
        _eastward(gauges[:, 1], every), gauges[:, 0], size / 3, _GREY, lw=0, rasterized=many
    )
    positive = floods[floods > 0] if floods.any() else np.ones(1)
    scale = LogNorm(positive.min() / 1.05, positive.max() * 1.05)
    gauged = np.array([site.gauged for site in sites])
    kinds = (gauged, "o", size, 0, say("Gauged")), (~gauged, "^", size + 25, 0.6, say("Ungauged"))
    for chosen, marker, area, edge, label in kinds:
        if chosen.any():
            marks = axes.scatter(
                east[chosen],
                north[chosen],
                area,
                floods[chosen],
                marker=marker,
                norm=scale,
                edgecolors=INK,
                lw=edge,
                label=label,
                rasterized=many,
            )
    if len(sites) <= _MOST_NAMED:
        for site, x, y in zip(sites, east, north, strict=True):
            _name(axes, site.station, x, y)
    if not gauged.all():
        axes.legend(loc="best")
    record, period = sites[0].record, number(sites[0].settings.headline_period)
    flood = say("{period}-year {event}", period=period, event=terms_of(record).event)
    bar = axes.figure.colorbar(marks, ax=axes, label=with_unit(flood, record.unit), shrink=0.8)
    _plain_ticks(bar.ax.yaxis, positive)
    _as_map(axes, north)
    axes.set_title(say("The network"))


def _plain_ticks(axis: Axis, values: Array) -> None:
    from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter

    reach = values.max() / values.min()
    steps = (1,) if reach > 1000 else (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=steps) if reach > 5 else AutoLocator())
    axis.set_major_formatter(lambda value, _: number(value))
    axis.set_minor_formatter(NullFormatter())


def draw_hidden(axes: Axes, test: UngaugedTest, unit: str | None) -> None:
    observed, estimate = np.array([(one.observed, one.estimate) for one in test.stations]).T
    ends = np.array([min(*observed, *estimate) / 1.3, max(*observed, *estimate) * 1.3])
    axes.loglog(ends, ends, color=INK, lw=1)
    size = float(np.clip(60 / np.sqrt(test.gauges), 2, 6))
    axes.loglog(observed, estimate, "o", color=MAIN, ms=size, mew=0, alpha=0.7)
    for axis in (axes.xaxis, axes.yaxis):
        _plain_ticks(axis, ends)
    axes.set_xlabel(with_unit(say("Observed median"), unit))
    axes.set_ylabel(with_unit(say("Estimated with the gauge hidden"), unit))
    axes.set_title(say("Gauges hidden in turn"))
