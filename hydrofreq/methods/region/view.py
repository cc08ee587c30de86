"""A region's results: a summary row for each station."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline, risk
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.terms import terms_of
from hydrofreq.fitting.names import RULE_TITLES, describe_fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.methods.region.plots import draw_growth_curves
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.stations import failure_blocks
from hydrofreq.render.batch_warnings import stations_by_code
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record

Column = tuple[str, str, Callable[[Analysis], str]]
"""A title, an alignment, and the cell of each station that has a result."""


def station_table(region: RegionAnalysis, columns: Sequence[Column]) -> Table:
    def row(station: Analysis | FailedStation) -> list[str]:
        if isinstance(station, FailedStation):
            return [station.station, say("failed"), *[""] * (len(columns) - 1)]
        return [station.station, *(cell(station) for _, _, cell in columns)]

    titles = [say("Station"), *(title for title, _, _ in columns)]
    align = "l" + "".join(side for _, side, _ in columns)
    return Table(titles, list(map(row, region.stations)), align)


def fits_differ(region: RegionAnalysis) -> bool:
    """Whether a table needs a column to name each station's fit."""
    names = {one.selected and one.selected.name for one in region.analysed}
    return len(names) > 1 or None in names


def _durations_differ(region: RegionAnalysis) -> bool:
    return len({one.record.duration for one in region.analysed}) > 1


def flood_columns(region: RegionAnalysis) -> list[Column]:
    """The headline flood with its limits, the unit if there are several, and the given flows."""
    settings = region.settings
    shown = headline(settings.return_periods)

    def part(name: str) -> Callable[[Analysis], str]:
        def cell(one: Analysis) -> str:
            flood = one.selected.design_floods[shown] if one.selected else None
            return figure(getattr(flood, name, None), one.record.digits)

        return cell

    def rarity(index: int) -> Callable[[Analysis], str]:
        def cell(one: Analysis) -> str:
            if not one.flows:
                return ABSENT
            period = one.flows[index].return_period
            return say("never") if period is None else figure(period, 3)

        return cell

    title = say("{period}-year", period=number(settings.return_periods[shown]))
    columns: list[Column] = [(title, "r", part("estimate"))]
    if _durations_differ(region):
        columns.insert(0, (say("Duration"), "r", lambda one: str(one.record.duration or "")))
    if settings.interval != "none":
        columns += [(say("Lower"), "r", part("lower")), (say("Upper"), "r", part("upper"))]
    if len({one.record.unit for one in region.analysed}) > 1:
        columns.append((say("Unit"), "l", lambda one: one.record.unit or ""))
    for index, flow in enumerate(settings.flows):
        columns.append((say("Return period of {flow}", flow=number(flow, 8)), "r", rarity(index)))
    return columns


def table_notes(region: RegionAnalysis) -> list[str]:
    """What the figures are, and how they were found."""
    settings, analysed = region.settings, region.analysed
    if not analysed:
        return []

    several = _durations_differ(region)

    def design(record: Record) -> str:
        return terms_of(
            replace(record, duration=None) if several else record, settings.minima
        ).design

    designs = dict.fromkeys(design(one.record) for one in analysed)
    what, units = joined(designs), {one.record.unit for one in analysed}
    if len(units) == 1 and (unit := units.pop()):
        what = say("{design} in {unit}", design=what, unit=unit)
    if fits_differ(region) and settings.rule != AVERAGE:
        how = say("the fit selected by {rule}", rule=RULE_TITLES[settings.rule])
    else:
        how = joined(dict.fromkeys(describe_fit(one.selected) for one in analysed if one.selected))
    notes = [say("{what}: {how}.", what=what, how=how)]
    if settings.interval != "none":
        level = percent(settings.level)
        notes.append(
            say("{level} limits, which cover the choice among those families.", level=level)
            if settings.rule == AVERAGE
            else say("{level} limits, which assume the selected distribution.", level=level)
        )
    if settings.life:
        period = settings.return_periods[headline(settings.return_periods)]
        notes.append(
            say(
                "The chance of passing it within {years} years is {risk}.",
                years=settings.life,
                risk=percent(risk(1 / period, settings.life)),
            )
        )
    return [joined(notes, " ")]


def describe_region(region: RegionAnalysis) -> str:
    if _durations_differ(region):
        return say(
            "Records, one for each station and duration: {analysed} analysed, {failed} failed.",
            analysed=len(region.analysed),
            failed=len(region.failed),
        )
    return say_count(
        len(region.stations),
        "{count} station: {analysed} analysed, {failed} failed.",
        "{count} stations: {analysed} analysed, {failed} failed.",
        analysed=len(region.analysed),
        failed=len(region.failed),
    )


def _what_was_read(region: RegionAnalysis) -> list[str]:
    if len(region.analysed) == 1:
        return [describe_record(region.analysed[0].record)]
    columns = Counter(one.record.column for one in region.analysed if one.record.column)
    if not columns:
        return []
    named = [repr(name) for name, _ in columns.most_common(3)] + ["..."] * (len(columns) > 3)
    return [say("Read from: {columns}.", columns=joined(named))]


def _tally(counts: Sequence[tuple[str, int]]) -> str:
    return ", ".join(f"{name} ({count})" for name, count in counts)


def _summary_blocks(region: RegionAnalysis) -> list[Block]:
    settings, warned = region.settings, stations_by_code(region.analysed)
    key = {code: index + 1 for index, code in enumerate(warned)}

    def marks(one: Analysis) -> str:
        return ",".join(map(str, sorted({key[notice.code] for notice in one.warnings})))

    columns: list[Column] = [("n", "r", lambda one: str(one.record.n))]
    notes = [*table_notes(region), *_what_was_read(region)]
    if fits_differ(region):
        none = say("none selected")
        columns.append(
            (say("Selected fit"), "l", lambda one: one.selected.name if one.selected else none)
        )
        wins = Counter(one.selected.name for one in region.analysed if one.selected)
        ranked = sorted(wins.items(), key=lambda item: (-item[1], item[0]))
        notes += [say("Selected: {fits}.", fits=_tally(ranked))] * bool(wins)
    if warned:
        kinds = [(f"{key[code]}={code}", len(stations)) for code, stations in warned.items()]
        notes.append(say("Warnings (stations): {kinds}.", kinds=_tally(kinds)))
    if settings.all_limits or settings.tail_types:
        notes.append(say("Every fit's limits, and types of tail, are in the JSON output."))
    columns += [*flood_columns(region), (say("Warnings"), "l", marks)]
    return [station_table(region, columns), Notes(notes)]


def _blocks(region: RegionAnalysis) -> list[Block]:
    return [
        Heading(say("Region"), level=1),
        Paragraph(describe_region(region)),
        *_summary_blocks(region),
        *failure_blocks(region.failed),
        *neighbour_study_blocks(region),
        Warnings(region.warnings),
    ]


def neighbour_study_blocks(region: RegionAnalysis) -> list[Block]:
    if region.neighbours is None:
        return []
    from hydrofreq.methods.pair.neighbours_view import neighbour_blocks

    return list(neighbour_blocks(region.neighbours))


def region_view(region: RegionAnalysis) -> View:
    """In CSV the study of neighbours stands alone."""
    study = region.neighbours

    def payload() -> dict[str, Any]:
        stations = {"stations": (station.to_dict() for station in region.stations)}
        return stations | ({"neighbours": study.to_dict()} if study else {})

    return View(
        "region",
        region.settings.to_dict(),
        payload=payload,
        rows=study.to_rows if study else region.to_rows,
        design_rows=region.design_rows,
        blocks=lambda: _blocks(region),
        warnings=region.warnings,
        failures=[one.reason for one in (*region.failed, *(study.failed_pairs if study else ()))],
        draw_on=lambda axes: draw_growth_curves(axes, region),
    )
