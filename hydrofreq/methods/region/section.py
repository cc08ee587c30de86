"""The opening of a report on a region: a summary table, and a figure of all its stations."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from hydrofreq.core.digits import figure, number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.fitting.names import describe_fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.methods.region import view
from hydrofreq.methods.region.plots import draw_growth_curves
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.section import AVERAGE_IN_FULL
from hydrofreq.render.document import Block, Notes, Plot, Section
from hydrofreq.render.tables import amount, titled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FITS_ABOVE_THE_FIGURE = 20
_FEWEST_TO_TABULATE, _MOST_PERIODS = 9, 10


def _span(analysis: Analysis) -> str:
    record = analysis.record
    return "" if record.years is None else f"{record.first_year}-{record.last_year}"


def _fit(analysis: Analysis) -> str:
    fit = analysis.selected
    return capitalised(describe_fit(fit)) if fit else say("none selected")


def _answer(region: RegionAnalysis) -> str:
    shown = headline(region.settings.return_periods)
    floods = [
        (one.selected.design_floods[shown].estimate, one) for one in region.analysed if one.selected
    ]
    kinds = {(one.record.unit, one.record.quantity, one.record.duration) for _, one in floods}
    if len(floods) < 2 or len(kinds) > 1:
        return view.describe_region(region)
    (low, lowest), (high, highest) = (pick(floods, key=lambda one: one[0]) for pick in (min, max))
    answer = say(
        "Across the {count} stations, the {period}-year {event} runs from {low} at {lowest} to "
        "{high} at {highest}.",
        count=len(floods),
        period=number(region.settings.return_periods[shown]),
        event=terms_of(lowest.record, region.settings.minima).event,
        low=amount(low, lowest.record),
        lowest=lowest.station,
        high=amount(high, highest.record),
        highest=highest.station,
    )
    return joined([answer, _without_result(len(region.stations) - len(floods))], " ").strip()


def _without_result(count: int) -> str:
    if not count:
        return ""
    return say_count(count, "{count} more has no result.", "{count} more have no result.")


def _flood_columns(region: RegionAnalysis) -> list[view.Column]:
    """As on a terminal, with the estimate's title in full."""
    settings = region.settings
    period = number(settings.return_periods[headline(settings.return_periods)])
    kinds = {
        (terms_of(one.record, settings.minima).event, one.record.unit) for one in region.analysed
    }
    columns = view.flood_columns(region)
    if len(kinds) != 1:
        return columns
    event, unit = kinds.pop()
    short = say("{period}-year", period=period)
    full = titled(say("{period}-year {event}", period=period, event=event), unit)
    return [(full if title == short else title, side, cell) for title, side, cell in columns]


def _every_period(region: RegionAnalysis) -> list[Block]:
    """All the estimates together, where there are too many stations to leaf through."""
    periods = region.settings.return_periods
    kinds = {
        (one.record.unit, terms_of(one.record, region.settings.minima).design)
        for one in region.analysed
    }
    if (
        len(region.stations) < _FEWEST_TO_TABULATE
        or len(kinds) != 1
        or not 1 < len(periods) <= _MOST_PERIODS
    ):
        return []

    def estimate(index: int, one: Analysis) -> str:
        flood = one.selected.design_floods[index] if one.selected else None
        return figure(flood.estimate if flood else None, one.record.digits)

    columns: list[view.Column] = [
        (number(period), "r", partial(estimate, index)) for index, period in enumerate(periods)
    ]
    unit, design = kinds.pop()
    caption = say("{design}, by return period in years", design=titled(design, unit))
    return [replace(view.station_table(region, columns), caption=caption)]


def region_section(region: RegionAnalysis) -> Section:
    def draw(page: Figure) -> None:
        draw_growth_curves(page.subplots(), region)

    columns: list[view.Column] = [
        (say("Years of record"), "r", lambda one: str(one.record.n)),
        (say("Period"), "r", _span),
        *([(say("Distribution and method"), "l", _fit)] if view.fits_differ(region) else []),
        *_flood_columns(region),
    ]
    table = replace(view.station_table(region, columns), caption=say("Summary of the stations"))
    notes = [*view.table_notes(region), *[AVERAGE_IN_FULL] * (region.settings.rule == AVERAGE)]
    summary: list[Block] = [table, Notes(notes)]
    plot = Plot(draw, say("Each station's curve, divided by the mean of its record"))
    short = len(region.stations) <= _FITS_ABOVE_THE_FIGURE
    return Section(
        say("{count} stations", count=len(region.stations)),
        _answer(region),
        [*summary, plot] if short else [plot, *summary],
        _every_period(region),
    )
