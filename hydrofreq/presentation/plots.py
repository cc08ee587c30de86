"""Plots that several methods draw: frequency and growth curves, and a record in time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.history import plotted_rows
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.records import FittedRecord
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
    spread_low_values,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("--", "-.", ":")
_NAMED_CURVES = 4


def _quantity(record: Record, minima: bool) -> str:
    value = terms_of(record).value
    if minima:
        return with_unit(say("Annual minimum {value}", value=value), record.unit)
    return with_unit(say("Annual maximum {value}", value=value), record.unit)


def _rivals(analysis: FittedRecord) -> list[Fit]:
    """The best fit of each other family; or, where there is one family, its other methods."""
    others = [fit for fit in analysis.fits if fit.curve and fit is not analysis.selected]
    others.sort(key=lambda fit: fit is not analysis.beside)
    families = {analysis.selected.distribution} if analysis.selected else set()
    rivals = []
    for fit in others:
        if fit.distribution not in families:
            families.add(fit.distribution)
            rivals.append(fit)
    return rivals if len(families) > 2 else others


def _draw_points(axes: Axes, analysis: FittedRecord, periods: Array) -> None:
    values, known = analysis.points.values, analysis.history
    historic = np.zeros(len(values), bool)
    if known:
        # Censoring takes points from the low end only.
        historic = known.historic[plotted_rows(known)][-len(values) :]
    position = on_paper(periods)
    draw_observed(axes, position[~historic], values[~historic])
    if historic.any():
        marks = position[historic], values[historic], "D"
        axes.plot(*marks, color=INK, ms=5, zorder=5, label=say("Historic"))


def _labelled_rivals(analysis: FittedRecord) -> list[tuple[str, Fit]]:
    rivals = _rivals(analysis)[: len(_DASHES)]
    families = [fit.distribution for fit in (analysis.selected, *rivals) if fit]

    def label(fit: Fit) -> str:
        # The method too would make the legend wide enough to cover the record.
        brief = families.count(fit.distribution) == 1 and fit.distribution in FAMILIES
        return FAMILIES[fit.distribution].title if brief else fit.title

    return [(label(fit), fit) for fit in rivals]


def draw_frequency(
    axes: Axes, analysis: FittedRecord, others: Sequence[tuple[str, Fit]] = ()
) -> None:
    """On Gumbel paper: the record, the selected curve with its band, and rivals or `others`."""
    points, selected, minima = analysis.points, analysis.selected, analysis.settings.minima
    observed_periods = 1 / (1 - points.aep if minima else points.aep)
    longest = longest_shown(analysis.settings.return_periods, observed_periods.max())
    shortest = min(1.01, observed_periods.min())
    if analysis.settings.censor_below is not None:
        shortest = observed_periods.min()
    x = np.linspace(on_paper(shortest), on_paper(longest), 200)
    aep = 1 - reduced_sf(x) if minima else reduced_sf(x)

    _draw_points(axes, analysis, observed_periods)
    shown = [points.values]
    if selected and selected.curve:
        curve = selected.curve.isf(aep)
        shown.append(curve[x >= on_paper(2)] if minima else curve)
        label = capitalised(selected.title)
        axes.plot(x, curve, color=MAIN, lw=2.4, zorder=4, label=label)
        if analysis.flood_curve and selected.interval:
            draw_band(
                axes, analysis.flood_curve.band(longest), limits_label(selected.interval.level)
            )
    styles = zip(cycle(OTHERS), cycle(_DASHES))
    for (name, fit), (colour, dashes) in zip(
        others or _labelled_rivals(analysis), styles, strict=False
    ):
        assert fit.curve is not None
        label = printable(capitalised(name)).lstrip("_")
        axes.plot(x, fit.curve.isf(aep), dashes, color=colour, lw=1, alpha=0.75, label=label)

    # The record and the chosen curve set the scale; a wild limit or rival may run off the page.
    low, high = min(map(np.min, shown)), max(map(np.max, shown))
    high = min(high, low + 8 * np.ptp(points.values))
    floor = 0 if points.values.min() >= 0 and low < 0.5 * high else low - 0.15 * (high - low)
    axes.set_ylim(floor, high + (0.1 if minima else 0.15) * (high - low))
    if minima:
        spread_low_values(axes, low, high)
    probability_paper(axes, longest, shortest)
    axes.set_ylabel(_quantity(analysis.record, minima))
    design = terms_of(analysis.record, minima).design
    set_title(axes, say("{design} at {station}", design=design, station=analysis.station))
    axes.legend(loc="upper right" if minima else "upper left")


def draw_quantiles(axes: Axes, analysis: FittedRecord) -> None:
    fit = analysis.selected
    assert fit is not None and fit.curve is not None
    fitted, observed = fit.curve.isf(analysis.points.aep), analysis.points.values
    ends = [min(fitted.min(), observed.min()), max(fitted.max(), observed.max())]
    axes.plot(ends, ends, color=MAIN, lw=1.2)
    draw_observed(axes, fitted, observed)
    axes.set_xlabel(with_unit(say("Fitted"), analysis.record.unit))
    axes.set_ylabel(with_unit(say("Observed"), analysis.record.unit))
    axes.locator_params(nbins=5)
    axes.set_title(say("Observed against fitted"))


def draw_record(axes: Axes, record: Record, minima: bool = False) -> None:
    position = np.arange(1, record.n + 1) if record.years is None else record.years
    low, high = record.values.min(), record.values.max()
    # Levels far above their datum would all look alike, drawn from zero.
    foot = 0 if 0 <= low < 0.5 * high else low - 0.15 * (high - low)
    axes.vlines(position, foot, record.values, color=MAIN, lw=max(0.8, min(4, 110 / record.n)))
    axes.axhline(np.median(record.values), color=INK, lw=0.8, ls="--", label=say("Median"))
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=7)  # type: ignore[call-arg]
    axes.set_xlabel(say("Position in the file") if record.years is None else say("Year"))
    axes.set_ylabel(_quantity(record, minima))
    axes.set_ylim(foot, high + 0.2 * (high - foot))
    axes.set_title(say("The record"))
    axes.legend(loc="upper right")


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
            axes.plot([], [], color=MAIN, lw=0.8, label=say("Each station"))
            style = {"lw": 0.8, "alpha": opacity, "rasterized": len(curves) > 100}
            axes.plot(x, np.transpose(others), color=MAIN, **style)  # type: ignore[arg-type]
            axes.plot(x, median, color=INK, lw=2, zorder=4, label=say("Median"))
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
