"""Intensity-duration-frequency curves, as `idf` prints them. Reports reuse the tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import DesignFlood
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.fitting.names import describe_fit
from hydrofreq.methods.idf.curves import JointCurves
from hydrofreq.methods.idf.equations import PowerLaw
from hydrofreq.methods.idf.maxima import duration_name
from hydrofreq.methods.idf.reader import canada
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, Warnings
from hydrofreq.render.tables import describe_interval, describe_record, titled

# Rain is not known to four digits, and three let six return periods fit in 80 columns.
DIGITS = 3
_MOST_BLOCKS_SHOWN = 48


def what_was_read(result: IdfAnalysis) -> str:
    maxima = result.maxima
    longest = maxima.record(maxima.counts.index(max(maxima.counts)))
    record = describe_record(replace(longest, duration=None, omitted=()))
    return say_count(
        len(maxima.durations),
        "{count} duration, with {record}",
        "{count} durations, with up to {record}",
        record=record,
    )


def _model(result: IdfAnalysis) -> str:
    if not isinstance(result.curves, JointCurves):
        names: dict[str, list[str]] = {}
        for one in result.durations:
            assert one.fit is not None
            names.setdefault(describe_fit(one.fit), []).append(duration_name(one.duration))
        fits = [
            say("{fit} ({durations})", fit=fit, durations=joined(at)) if len(names) > 1 else fit
            for fit, at in names.items()
        ]
        return say("each duration separately: {fits}", fits=joined(fits, "; "))
    found = result.curves.fit.parameters
    return say(
        "one GEV for all durations, by maximum likelihood: scale = {sigma0}/(d + {theta})^{eta} "
        "with d in hours, location = {mu_tilde} times the scale, shape = {shape} (> 0 is a heavy "
        "tail)",
        **{name: number(value) for name, value in found.items()},
    )


def idf_facts(result: IdfAnalysis) -> Facts:
    maxima, pairs = result.maxima, []
    if held := maxima.gauge.source and maxima.gauge.source.inferred.get("values"):
        pairs.append((say("Read as"), held))
    if maxima.step:
        pairs.append((say("Step"), duration_name(maxima.step)))
    if result.settings.correct_fixed_interval:
        factors = [
            say(
                "{duration} by {factor:.3f}",
                duration=duration_name(one.duration),
                factor=one.factor,
            )
            for one in result.durations
            if one.factor >= 1.0005
        ]
        listed = say("maxima multiplied for fixed intervals: {factors}", factors=joined(factors))
        pairs.append((say("Corrected"), listed if factors else say("for fixed intervals")))
    if [one.duration for one in result.durations] != list(maxima.durations):
        pairs.append((say("Fitted to"), joined(map(duration_name, maxima.durations))))
    return Facts([*pairs, (say("Model"), _model(result))])


def _period_titles(periods: Sequence[float]) -> list[str]:
    return [say("{period}-year", period=number(period)) for period in periods]


def _range(flood: DesignFlood) -> str:
    lower, upper = (
        "?" if limit is None else figure(limit, DIGITS) for limit in (flood.lower, flood.upper)
    )
    return f"{lower}-{upper}"


def design_table(result: IdfAnalysis, *, depths: bool, caption: str | None = None) -> Table:
    """A row for each duration, with its limits in a row beneath."""
    rows = []
    for one in result.durations:
        floods = one.depths if depths else one.intensities
        estimates = [figure(flood.estimate, DIGITS) for flood in floods]
        rows.append([duration_name(one.duration), *estimates])
        if one.interval:
            rows.append([say("limits"), *map(_range, floods)])
    columns = [say("Duration"), *_period_titles(result.settings.return_periods)]
    return Table(columns, rows, "r" * len(columns), caption=caption)


def design_title(result: IdfAnalysis, *, depths: bool) -> str:
    what = titled(say("design depth"), result.unit)
    if not depths:
        what = titled(say("design intensity"), result.maxima.intensity_unit or say("per hour"))
    if season := result.maxima.gauge.season:
        return say("{design} within the season {season}", design=what, season=season)
    return what


def limit_notes(result: IdfAnalysis) -> list[str]:
    intervals = list(dict.fromkeys(one.interval for one in result.durations if one.interval))
    notes: list[str] = []
    if intervals and isinstance(result.curves, JointCurves):
        notes.append(
            say(
                "Under each figure are its {level} limits, from resampling whole years; they "
                "assume this model.",
                level=percent(result.settings.level),
            )
        )
    elif intervals:
        kinds = joined(dict.fromkeys(map(describe_interval, intervals)), " ")
        notes.append(say("Under each figure: {kinds}", kinds=kinds))
    if len(set(result.maxima.counts)) > 1:
        counts = zip(result.maxima.durations, result.maxima.counts, strict=True)
        fewer = [
            joined([duration_name(duration), f"({n})"], " ")
            for duration, n in counts
            if n < max(result.maxima.counts)
        ]
        notes.append(say("Durations with fewer years: {durations}.", durations=joined(fewer)))
    return notes


def _beyond_rounding(law: PowerLaw) -> float | None:
    """Curves without an offset are a power law, whose error is then 0 and not 1e-14."""
    return law.standard_error and (law.standard_error if law.largest_error > 1e-9 else 0.0)


def equation_blocks(result: IdfAnalysis, caption: str | None = None) -> list[Block]:
    if (found := result.equation) is None:
        return []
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
    laws = result.power_laws
    rows = [
        ["A", *(figure(law.A) for law in laws)],
        ["B", *(f"{law.B:.3f}" for law in laws)],
        [say("Standard error"), *(figure(_beyond_rounding(law), 2) for law in laws)],
        [say("Mean error"), *(f"{law.mean_error:.1%}" for law in laws)],
        [say("Largest error"), *(f"{law.largest_error:.1%}" for law in laws)],
    ]
    columns = [say("i = A d^B, d in hours"), *_period_titles([law.return_period for law in laws])]
    reach = say(
        "The equations hold from {shortest} to {longest}.",
        shortest=duration_name(result.maxima.durations[0]),
        longest=duration_name(result.maxima.durations[-1]),
    )
    table = Table(columns, rows, "l" + "r" * len(laws), caption=caption)
    return [Paragraph(general), table, Notes([reach])]


def storm_title(result: IdfAnalysis) -> str:
    assert result.settings.storm is not None
    return say(
        "Design storm of {length}: {depth} in each block of {step}",
        length=duration_name(result.settings.storm),
        depth=joined(filter(None, [say("rain"), result.unit and f"({result.unit})"]), " "),
        step=duration_name(result.storms[0].step),
    )


def storm_blocks(result: IdfAnalysis, caption: str | None = None) -> list[Block]:
    """A long storm is shown by the blocks round its peak."""
    storms, step = result.storms, result.storms[0].step.minutes
    count = len(storms[0].depths)
    first = max(0, (count - _MOST_BLOCKS_SHOWN) // 2)
    rows = [
        [f"{i * step:g}-{(i + 1) * step:g}", *(figure(storm.depths[i], DIGITS) for storm in storms)]
        for i in range(count)[first : first + _MOST_BLOCKS_SHOWN]
    ]
    notes = [say("Only the central blocks are shown; CSV output has all {count}.", count=count)]
    rows.append([say("Whole storm"), *(figure(storm.depths.sum(), DIGITS) for storm in storms)])
    columns = [say("Minutes"), *_period_titles(result.settings.return_periods)]
    table = Table(columns, rows, "r" * len(columns), caption=caption)
    return [table, Notes(notes if count > _MOST_BLOCKS_SHOWN else [])]


def _official_note(result: IdfAnalysis) -> list[str]:
    source = result.maxima.gauge.source
    if source is None or source.layout != canada.LAYOUT or result.settings.model != "joint":
        return []
    return [
        say(
            "These differ from the file's own tables, which come from [[--model separate]] "
            "[[--dist gumbel]] [[--method mom]]."
        )
    ]


def idf_blocks(result: IdfAnalysis) -> list[Block]:
    equations = equation_blocks(result)
    return [
        Heading(result.station, level=1),
        Paragraph(what_was_read(result)),
        idf_facts(result),
        Heading(design_title(result, depths=True)),
        design_table(result, depths=True),
        Heading(design_title(result, depths=False)),
        design_table(result, depths=False),
        Notes(limit_notes(result) + _official_note(result)),
        *([Heading(say("Equations for the intensity")), *equations] if equations else []),
        *([Heading(storm_title(result)), *storm_blocks(result)] if result.storms else []),
        Warnings(result.warnings),
    ]
