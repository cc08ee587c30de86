"""The tables of design rainfall, its equations, its storm and its annual maxima."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import DesignFlood, extrapolated
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row, finite
from hydrofreq.methods.idf.maxima import RainMaxima, duration_name
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.idf.storm import CHICAGO_PEAK
from hydrofreq.presentation.design import (
    EXTRAPOLATED,
    RETURN_PERIOD,
    estimate_columns,
    extrapolation_note,
)
from hydrofreq.presentation.names import titled
from hydrofreq.presentation.table import Column, Kind, Table

# Rain is not known to four digits, and three let six return periods fit in 80 columns.
DIGITS = 3
_MOST_BLOCKS_SHOWN = 48
_DURATION = Column("duration", say("Duration"), Kind.GIVEN)


def describe_allowance(settings: IdfSettings) -> str:
    warming = say("{degrees} °C of warming", degrees=number(settings.warming))
    factor = say("a factor of {factor}", factor=number(settings.factor, 8))
    if settings.warming and settings.factor:
        return say("{first} and {second}", first=warming, second=factor)
    return warming if settings.warming else factor


def _period_column(period: float, marked: bool = False) -> Column:
    title = say("{period}-year", period=number(period))
    return Column(
        str(period),
        joined([title, EXTRAPOLATED], "") if marked else title,
        Kind.VALUE,
        digits=DIGITS,
    )


def _range(depth: DesignFlood) -> str:
    return "-".join("?" if limit is None else figure(limit, DIGITS) for limit in depth[2:])


def _in_season(title: str, result: IdfAnalysis) -> str:
    season = result.maxima.gauge.season
    return (
        say("{design} within the season {season}", design=title, season=season) if season else title
    )


def one_period_table(result: IdfAnalysis, notes: Sequence[str]) -> Table:
    """With one return period, depths, limits and intensities fit side by side."""
    rows = [
        row | {"duration": duration_name(one.duration), "depth_estimate": row["depth"]}
        for one in result.durations
        for row in one.design()
    ]
    factored = Column("factored", say("With allowance"), Kind.VALUE, digits=DIGITS, optional=True)
    columns = [
        _DURATION,
        *estimate_columns(say("depth"), result.unit, DIGITS, prefix="depth_"),
        factored,
        Column(
            "intensity",
            say("Intensity"),
            Kind.VALUE,
            unit=result.maxima.intensity_unit or say("per hour"),
            digits=DIGITS,
        ),
        replace(factored, key="factored_intensity"),
    ]
    title = say("The {period}-year rainfall", period=number(result.settings.return_periods[0]))
    return Table(columns, rows, _in_season(title, result), notes)


def design_table(result: IdfAnalysis, notes: Sequence[str] = (), *, depths: bool) -> Table:
    """A row for each duration, and beneath it its limits and its figures with an allowance."""
    rows: list[Row] = []
    minor = []
    for one in result.durations:
        values = {
            str(each.return_period): each for each in (one.depths if depths else one.intensities)
        }
        rows.append(
            {"duration": duration_name(one.duration)}
            | {key: each.estimate for key, each in values.items()}
        )
        if one.interval:
            minor.append(len(rows))
            rows.append(
                {"duration": say("limits")} | {key: _range(each) for key, each in values.items()}
            )
        if one.allowance:
            rows.append(
                {"duration": f"x {one.allowance:.3f}"}
                | {key: each.estimate * one.allowance for key, each in values.items()}
            )
    title = titled(say("design depth"), result.unit)
    if not depths:
        title = titled(say("design intensity"), result.maxima.intensity_unit or say("per hour"))
    title = _in_season(title, result)
    years, periods = min(result.maxima.counts), result.settings.return_periods
    if depths and extrapolated(periods[-1], years):
        notes = [extrapolation_note(years), *notes]
    columns = [_period_column(period, extrapolated(period, years)) for period in periods]
    return Table([_DURATION, *columns], rows, title, notes, minor=minor)


def equation_table(result: IdfAnalysis) -> Table | None:
    if (found := result.equation) is None:
        return None
    formula = "i = {} T^{} / (d + {})^{}".format(
        *(number(value) for value in (found.k, found.m, round(found.c, 3), found.n))
    )
    general = say(
        "{formula}, with T in years and d in minutes, fitted to {what}. It misses the design "
        "intensities by {mean} on average, and {largest} at most.",
        formula=formula,
        what=say("the ranked observations")
        if result.settings.equation_from == "observations"
        else say("the design intensities"),
        mean=percent(round(found.mean_error, 4), 2),
        largest=percent(round(found.largest_error, 4), 2),
    )
    reach = say(
        "The equations hold from {shortest} to {longest}.",
        shortest=duration_name(result.known_durations[0]),
        longest=duration_name(result.known_durations[-1]),
    )
    rows = []
    for law in result.power_laws:
        # Curves without an offset are a power law, whose errors are then 0 and not 1e-14.
        errors = {
            key: value and round(value, 9) for key, value in vars(law).items() if "error" in key
        }
        rows.append(vars(law) | errors)
    columns = [
        RETURN_PERIOD,
        Column("A", "A", Kind.VALUE),
        Column("B", "B", Kind.SCORE, digits=3),
        Column("standard_error", say("Standard error"), Kind.VALUE, digits=2),
        Column("mean_error", say("Mean error"), Kind.PROBABILITY, digits=2),
        Column("largest_error", say("Largest error"), Kind.PROBABILITY, digits=2),
    ]
    title = say("Equations for the intensity: i = A d^B, with d in hours")
    return Table(columns, rows, title, [general, reach])


def _describe_shape(result: IdfAnalysis) -> str:
    peak = result.settings.storm_peak
    if pattern := result.pattern:
        kind = (
            say("a running total") if pattern.read_as_cumulative else say("the rain of each block")
        )
        return say("The pattern of {file}, read as {kind}.", file=pattern.name, kind=kind)
    if result.settings.storm_shape == "chicago":
        return say(
            "Chicago storm, with its peak at {share} of its length.",
            share=percent(CHICAGO_PEAK if peak is None else peak),
        )
    return say(
        "Alternating blocks, with the peak at {share} of the length.",
        share=percent(0.5 if peak is None else peak),
    )


def storm_table(result: IdfAnalysis) -> Table:
    """A long storm is shown by the blocks round its peak."""
    assert result.settings.storm is not None
    step, pattern = result.storms[0].step, result.storms[0].depths
    columns, depths = [], {}
    for storm in result.storms:
        columns.append(plain := _period_column(storm.return_period))
        depths[plain.key] = storm.depths
        if storm.factored is not None:
            columns.append(
                replace(plain, key=f"x{plain.key}", title=say("With allowance"), kind=Kind.LIMIT)
            )
            depths[f"x{plain.key}"] = storm.factored
    first = max(
        0, min(int(pattern.argmax()) - _MOST_BLOCKS_SHOWN // 2, len(pattern) - _MOST_BLOCKS_SHOWN)
    )
    rows = [
        {"minutes": f"{i * step.minutes:g}-{(i + 1) * step.minutes:g}"}
        | {key: each[i] for key, each in depths.items()}
        for i in range(len(pattern))[first : first + _MOST_BLOCKS_SHOWN]
    ]
    notes = [_describe_shape(result)]
    if len(rows) < len(pattern):
        notes.append(
            say(
                "Only the blocks round the peak are shown; CSV output has all {count}.",
                count=len(pattern),
            )
        )
    rows.append({"minutes": say("Whole storm")} | {key: each.sum() for key, each in depths.items()})
    title = say(
        "Design storm of {length}: {depth} in each block of {step}",
        length=duration_name(result.settings.storm),
        depth=joined(filter(None, [say("rain"), result.unit and f"({result.unit})"]), " "),
        step=duration_name(step),
    )
    return Table([Column("minutes", say("Minutes"), Kind.GIVEN), *columns], rows, title, notes)


def maxima_table(observed: RainMaxima) -> Table:
    labels = (
        range(1, observed.depths.shape[1] + 1)
        if observed.years is None
        else observed.years.tolist()
    )
    decimals = max(len(number(depth).partition(".")[2]) for depth in observed.depths.flat)
    columns = [
        Column(str(one), duration_name(one), Kind.SCORE, digits=decimals)
        for one in observed.durations
    ]
    rows = [
        {"year": label}
        | {one.key: finite(depth) for one, depth in zip(columns, depths, strict=True)}
        for label, depths in zip(labels, observed.depths.T, strict=True)
    ]
    year = Column("year", say("Row") if observed.years is None else say("Year"), Kind.COUNT)
    return Table(
        [year, *columns],
        rows,
        titled(say("annual maximum depths, as recorded"), observed.gauge.unit),
    )
