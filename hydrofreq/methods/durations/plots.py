"""The frequency curves of several durations on one sheet of probability paper."""

from __future__ import annotations

from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.presentation.names import duration_in_words
from hydrofreq.render import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_curves(axes: Axes, result: DurationAnalysis) -> None:
    """Each duration's observations, curve and limits, in a colour of its own."""
    minima = result.settings.minima
    observed = [1 / (1 - one.points.aep if minima else one.points.aep) for one in result.analyses]
    longest = figures.longest_shown(result.settings.return_periods, max(map(np.max, observed)))
    colours = cycle((figures.MAIN, *figures.OTHERS))
    shown = []
    for analysis, plotted, colour in zip(result.analyses, observed, colours, strict=False):
        points = analysis.points
        at = figures.on_paper(plotted)
        axes.plot(at, points.values, "o", ms=3.5, mfc="white", mec=colour, mew=0.9, zorder=5)
        shown += points.values.tolist()
        if analysis.flood_curve is None:
            continue
        band = analysis.flood_curve.band(longest)
        periods, estimates = np.array(band, float).T[:2]
        label = str(duration_in_words(analysis.record.duration)) if analysis.record.duration else ""
        axes.plot(figures.on_paper(periods), estimates, color=colour, lw=1.8, label=label)
        figures.draw_band(axes, band, "", colour)
        shown += estimates[(periods >= 2) & (periods <= longest)].tolist()
    record = result.analyses[0].record
    figures.probability_paper(axes, longest)
    margin = 0.05 * (max(shown) - min(shown))
    bottom = min(shown) - margin
    axes.set_ylim(max(bottom, 0) if min(shown) > 0 else bottom, max(shown) + margin)
    if minima:
        figures.spread_low_values(axes, min(shown), max(shown))
    axes.set_ylabel(figures.with_unit(terms_of(record).value, record.unit))
    design = terms_of(replace(record, duration=None, season=None), minima).design
    title = say("{design} at {station}", design=design, station=result.station)
    if record.season:
        title = say("{station}, from {season}", station=title, season=record.season.in_words)
    figures.set_title(axes, title)
    axes.legend(title=say("Duration"), loc="upper right" if minima else "upper left")
