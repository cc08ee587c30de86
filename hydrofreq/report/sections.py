"""The sections of a report on a station, a pair or a region. The answer comes first."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hydrofreq import __version__
from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice
from hydrofreq.methods.b17c import view as b17c
from hydrofreq.methods.b17c.plots import draw_b17c
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.methods.pair import view as pair
from hydrofreq.methods.pair.plots import draw_pair
from hydrofreq.methods.pot.plots import draw_pot
from hydrofreq.methods.pot.view import pot_blocks
from hydrofreq.methods.region import view as region
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.screening.view import verdict_blocks
from hydrofreq.methods.series.view import record_blocks
from hydrofreq.methods.single import view as fit
from hydrofreq.methods.single.plots import draw_frequency, draw_quantiles, draw_record
from hydrofreq.methods.single.result import Analysis, Fit
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Plot, Table, Warnings
from hydrofreq.render.report_files import STATION_ANCHOR, Report
from hydrofreq.report.citations import method_blocks
from hydrofreq.report.contents import MOST_STATIONS_IN_FULL, Chapter, Dossier

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Part = tuple[str, list[Block]]


@dataclass(frozen=True)
class Provenance:
    """What is needed to make the report again. `checksums` is SHA-256 by path."""

    command: str
    checksums: Mapping[str, str]


def _verdict(analysis: Analysis | B17CAnalysis, chosen: Fit, minima: bool) -> Paragraph:
    flood = chosen.design_floods[headline([one.return_period for one in chosen.design_floods])]
    unit = f" {analysis.record.unit}" if analysis.record.unit else ""
    text = (
        f"The {number(flood.return_period)}-year {'low flow' if minima else 'flood'} is "
        f"{figure(flood.estimate)}{unit}"
    )
    if chosen.interval and flood.lower is not None and flood.upper is not None:
        level = percent(chosen.interval.level)
        text += f", with {level} limits of {figure(flood.lower)} and {figure(flood.upper)}"
    basis = f"{analysis.record.n} annual values"
    if (known := analysis.history) and known.n != analysis.record.n:
        basis = f"{known.n} years, {known.exact.sum()} of them with a measured peak"
    return Paragraph(f"{text}. It rests on {basis}.")


def _plots(analysis: Analysis, minima: bool) -> list[Block]:
    shown = analysis.selected or analysis.fits[0]

    def diagnostics(figure: Figure) -> None:
        figure.set_figheight(3.3)
        left, right = figure.subplots(1, 2, width_ratios=(2, 3))
        draw_quantiles(left, analysis, shown)
        draw_record(right, analysis.record, minima)

    return [
        Plot(
            lambda figure: draw_frequency(figure.subplots(), analysis, minima),
            "The record on Gumbel paper, with the selected curve, its limits and its rivals.",
        ),
        Plot(
            diagnostics, f"Observed values against those of {shown.name}; and the record in order."
        ),
    ]


def _parts(chapter: Chapter, settings: FitSettings, with_plots: bool) -> Iterator[Part]:
    analysis, minima = chapter.analysis, settings.minima
    plots: list[Block] = []
    if isinstance(analysis, B17CAnalysis):
        answer = [_verdict(analysis, analysis.fit, minima), *b17c.design_blocks(analysis)]
        years = Paragraph(b17c.describe_years(analysis))
        working: Part = (
            "The fit",
            [years, *b17c.history_blocks(analysis), *b17c.curve_blocks(analysis)],
        )
        caption = "The curve and the record, with low outliers, ranges and perception thresholds."
        plots = [Plot(lambda figure: draw_b17c(figure, analysis), caption)]
    else:
        answer = fit.history_blocks(analysis)
        if chosen := analysis.selected:
            answer = [_verdict(analysis, chosen, minima), *answer]
            answer += fit.design_blocks(analysis, chosen, minima) + fit.flow_blocks(analysis)
        comparison = fit.comparison_blocks(analysis, settings)
        working = "Comparison", [*comparison, *fit.extra_blocks(analysis, settings)]
        plots = _plots(analysis, minima)

    yield "Answer", [*answer, Warnings(analysis.warnings)]
    read: list[Block] = [
        block for block in record_blocks(analysis.record)[1:] if not isinstance(block, Warnings)
    ]
    yield (
        "The record",
        read if analysis.record.omitted else [*read, Notes(["Nothing was left out."])],
    )
    if chapter.screening:
        yield "Checks", verdict_blocks(chapter.screening)
    yield working
    if with_plots:
        yield "Plots", plots
    if pot := chapter.pot:
        own = [notice for notice in pot.warnings if notice not in analysis.warnings]
        plot = Plot(
            lambda figure: draw_pot(figure, pot), "The curve, and how it depends on the threshold."
        )
        yield "Peaks over a threshold", [*pot_blocks(pot)[1:], Warnings(own), plot]
    elif chapter.without_pot:
        yield "Peaks over a threshold", [Paragraph(f"Not analysed: {chapter.without_pot}")]


def _section(title: str, blocks: Sequence[Block]) -> list[Block]:
    return [Heading(title, 1, title.lower().replace(" ", "-")), *blocks]


def _station_section(
    anchor: str, chapter: Chapter, settings: FitSettings, plots: bool
) -> list[Block]:
    """A station among several: its parts go a level down."""
    blocks: list[Block] = [Heading(chapter.analysis.station, 1, anchor)]
    for title, part in _parts(chapter, settings, plots):
        blocks.append(Heading(title))
        blocks += [replace(one, level=3) if isinstance(one, Heading) else one for one in part]
    return blocks


def _as_region(dossier: Dossier) -> RegionAnalysis:
    return RegionAnalysis(
        tuple(one for one in dossier.results if not isinstance(one, B17CAnalysis))
    )


def _index(dossier: Dossier, settings: FitSettings, anchors: Sequence[str | None]) -> list[Block]:
    by_bulletin = [one for one in dossier.results if isinstance(one, B17CAnalysis)]
    whole = _as_region(dossier)
    if by_bulletin:
        results = [one for one in dossier.results if not isinstance(one, Analysis)]
        summary = b17c.summary_blocks(results, by_bulletin[0].settings)[1:]
        blocks = [replace(one, links=anchors) if isinstance(one, Table) else one for one in summary]
    else:
        blocks = [
            Paragraph(region.describe_region(whole)),
            *reversed(region.summary_blocks(whole, settings, anchors)),  # the key before the index
            *region.failure_blocks(whole.failed),
            Plot(
                lambda figure: region.draw_growth_curves(figure.subplots(), whole, settings),
                "Each station's selected curve, over the mean of its record.",
            ),
        ]
    if not dossier.in_full:
        brief = (
            f"With over {MOST_STATIONS_IN_FULL} stations, their plots are left out. For those, "
            "make a report on some of them with --station."
        )
        blocks.insert(1, Notes([brief]))
    return [*blocks, Warnings(dossier.warnings)]


def _opening(
    dossier: Dossier, settings: FitSettings, anchors: Sequence[str | None]
) -> list[list[Block]]:
    """What comes before the stations' own sections, where there are several."""
    if (both := dossier.pair) is None:
        return [_section("Answer", _index(dossier, settings, anchors))]
    answer = [pair.record_facts(both), *pair.answer_blocks(both), Warnings(both.warnings)]
    caption = "The pairs of floods with contours of joint return period, and each station's curves."
    plot = Plot(lambda figure: draw_pair(figure, both), caption)
    alone = Paragraph("The sections below take each station alone, with its whole record.")
    return [
        _section("Answer", answer),
        _section("The pair", [*pair.detail_blocks(both), plot, alone]),
    ]


def _topics(dossier: Dossier) -> Iterator[str]:
    yield from ["pair"] * (dossier.pair is not None)
    for chapter in filter(None, dossier.chapters):
        yield from ["checks"] * (chapter.screening is not None) + ["pot"] * (
            chapter.pot is not None
        )
        if isinstance(chapter.analysis, B17CAnalysis):
            yield "b17c"
            continue
        yield from ["comparison"] + ["history"] * (chapter.analysis.history is not None)
        for one in chapter.analysis.fits:
            if one.reason is None:
                yield from (
                    one.distribution,
                    one.method,
                    one.interval.method if one.interval else "",
                )


def build_report(dossier: Dossier, settings: FitSettings, provenance: Provenance) -> Report:
    chapters = dossier.chapters
    if len(chapters) == 1 and chapters[0]:
        subject = chapters[0].analysis.station
        sections = [_section(*part) for part in _parts(chapters[0], settings, with_plots=True)]
    else:
        subject = pair.pair_title(dossier.pair) if dossier.pair else f"{len(chapters)} stations"
        # Anchors are numbers, so that no name can reach the markup.
        anchors = [f"{STATION_ANCHOR}{i + 1}" if one else None for i, one in enumerate(chapters)]
        sections = _opening(dossier, settings, anchors) + [
            _station_section(anchor, chapter, settings, dossier.in_full)
            for anchor, chapter in zip(anchors, chapters, strict=True)
            if anchor and chapter
        ]
    made = [
        ("Program", f"hydrofreq {__version__}"),
        ("Command", provenance.command),
        ("Seed", str(settings.seed)),
    ]
    inputs = [f"{checksum} {path}" for path, checksum in provenance.checksums.items()]
    sections += [
        _section("Methods", method_blocks(_topics(dossier))),
        _section("Provenance", [Facts(made), Heading("Inputs (SHA-256)"), Notes(inputs)]),
    ]
    return Report(f"{'Low-flow' if settings.minima else 'Flood'} frequency: {subject}", sections)


def report_warnings(dossier: Dossier) -> list[Notice]:
    """Every kind of warning that the report holds, for stderr."""
    chapters = [chapter for chapter in dossier.chapters if chapter]
    of_pots = [notice for chapter in chapters if chapter.pot for notice in chapter.pot.warnings]
    if len(dossier.results) == 1:
        return list(dict.fromkeys([*chapters[0].analysis.warnings, *of_pots]))
    of_stations = warnings_by_kind([chapter.analysis for chapter in chapters])
    others = [*dossier.warnings, *(dossier.pair.warnings if dossier.pair else ()), *of_pots]
    told = {notice.code for notice in of_stations}
    return of_stations + list({one.code: one for one in others if one.code not in told}.values())
