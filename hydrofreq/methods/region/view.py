"""A region's results: a summary row for each station."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import ABSENT, counted, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.pair.neighbours import NeighbourStudy
from hydrofreq.methods.pair.neighbours_view import neighbour_blocks
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.methods.single.view import RULE_TITLES
from hydrofreq.render.batch_warnings import stations_by_code, warnings_by_kind
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, printable
from hydrofreq.render.figures import INK, MAIN, OTHERS, on_paper, probability_paper

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def summary_blocks(
    region: RegionAnalysis, settings: FitSettings, links: Sequence[str | None] = ()
) -> list[Block]:
    warned = stations_by_code(region.analysed)
    key = {code: index + 1 for index, code in enumerate(warned)}
    shown = headline(settings.return_periods)
    units = {analysis.record.unit for analysis in region.analysed}

    def row(station: Analysis | FailedStation) -> list[str]:
        if isinstance(station, FailedStation):
            return [station.station, ABSENT, "failed", ABSENT, ABSENT, ABSENT, "", ""]
        fit = station.selected
        numbers = fit.design_floods[shown][1:] if fit else (None,) * 3
        marks = sorted({key[notice.code] for notice in station.warnings})
        return [
            station.station,
            str(station.record.n),
            fit.name if fit else "none selected",
            *map(figure, numbers),
            station.record.unit or "",
            ",".join(map(str, marks)),
        ]

    period = f"{number(settings.return_periods[shown])}-year"
    columns = ["Station", "n", "Selected fit", period, "Lower", "Upper", "Unit", "Warnings"]
    keep = [index for index, title in enumerate(columns) if title != "Unit" or len(units) > 1]
    rows = [[cells[index] for index in keep] for cells in map(row, region.stations)]
    notes = [f"Fits selected by {RULE_TITLES[settings.select]}."]
    if settings.interval != "none":
        notes[0] += f" {percent(settings.level)} limits, which assume the selected distribution."
    if len(units) == 1 and (unit := units.pop()):
        notes[0] += f" Flows in {unit}."
    if warned:
        entries = (f"{key[code]}={code} ({len(analyses)})" for code, analyses in warned.items())
        notes.append(f"Warnings (stations): {', '.join(entries)}.")
    wins = Counter(analysis.selected.name for analysis in region.analysed if analysis.selected)
    if wins:
        ranked = sorted(wins.items(), key=lambda item: (-item[1], item[0]))
        notes.append(f"Selected: {', '.join(f'{name} ({count})' for name, count in ranked)}.")
    align = "".join("lrlrrrll"[index] for index in keep)
    return [Table([columns[index] for index in keep], rows, align, links=links), Notes(notes)]


def failure_blocks(failed: Sequence[FailedStation]) -> list[Block]:
    lines = [f"{station.station}: {station.reason}" for station in failed]
    return [Heading("Stations without a result"), Notes(lines)] if lines else []


def describe_region(region: RegionAnalysis) -> str:
    outcome = f"{len(region.analysed)} analysed, {len(region.failed)} failed"
    return f"{counted(len(region.stations), 'station')}: {outcome}."


def region_blocks(region: RegionAnalysis, settings: FitSettings) -> list[Block]:
    return [
        Heading("Region", level=1),
        Paragraph(describe_region(region)),
        *summary_blocks(region, settings),
        *failure_blocks(region.failed),
    ]


def draw_growth_curves(axes: Axes, region: RegionAnalysis, settings: FitSettings) -> None:
    """Every selected curve over its record's mean, so that the odd ones stand out."""
    periods = np.geomspace(1.05, max(100.0, min(1000.0, settings.return_periods[-1])), 60)
    aep = 1 - 1 / periods if settings.minima else 1 / periods
    named = [
        (analysis.selected.curve.isf(aep) / analysis.record.values.mean(), analysis.station)
        for analysis in region.analysed
        if analysis.selected and analysis.selected.curve and analysis.record.values.mean() > 0
    ]
    curves = [curve for curve, _ in named]
    if curves:
        opacity = max(0.05, min(0.7, 3 / len(curves) ** 0.6))
        lines = axes.plot(
            on_paper(periods),
            np.transpose(curves),
            color=MAIN,
            lw=0.8,
            alpha=opacity,
            rasterized=len(curves) > 100,
        )
        lines[0].set_label("Each station's selected fit")
        median = np.median(curves, axis=0)
        axes.plot(on_paper(periods), median, color=INK, lw=2, label="Median")
        oddest = sorted(named, key=lambda pair: -abs(pair[0][-1] - median[-1]))
        for (curve, name), colour in zip(oddest, OTHERS[:4], strict=False):
            axes.plot(
                on_paper(periods),
                curve,
                color=colour,
                lw=1.3,
                label=printable(name).lstrip("_")[:40],
            )
        axes.set_ylim(0, 2.5 * median.max())
        axes.legend(loc="upper left").legend_handles[0].set_alpha(1)  # type: ignore[union-attr]
    probability_paper(axes, periods[-1], periods[0])
    axes.set_ylabel("Flow / mean of the record")
    axes.set_title(f"Growth curves of {counted(len(curves), 'station')}")


def region_view(region: RegionAnalysis, settings: FitSettings) -> View:
    return View(
        "region",
        settings.to_dict(),
        payload=lambda: {"stations": (station.to_dict() for station in region.stations)},
        rows=region.to_rows,
        blocks=lambda: region_blocks(region, settings),
        warnings=warnings_by_kind(region.analysed),
        failures=[station.reason for station in region.failed],
        draw=lambda figure: draw_growth_curves(figure.subplots(), region, settings),
    )


def with_neighbours(view: View, study: NeighbourStudy) -> View:
    """A region's view, with the study of its pairs added. In CSV the study stands alone."""
    return replace(
        view,
        payload=lambda: view.payload() | {"neighbours": study.to_dict()},
        rows=study.to_rows,
        blocks=lambda: [*view.blocks(), *neighbour_blocks(study)],
        warnings=[*view.warnings, *study.warnings],
        failures=[*view.failures, *(pair.reason for pair in study.failed_pairs)],
    )
